/* Polygons as they lie in VRAM: instruction words, then vertices. */
#ifndef TS_GPU_PVR2_POLYGON_H
#define TS_GPU_PVR2_POLYGON_H

#include "gpu/pvr2/float4.h"
#include "gpu/pvr2/vram.h"

/* What a render reads. Nothing changes it until all tiles are done. */
typedef struct ts_render_input {
    const uint32_t *regs;
    const ts_vram *vram;
    const uint8_t *sines; /* of a quarter circle in 256 steps and its end, for bump maps */
} ts_render_input;

typedef struct ts_polygon {
    const uint8_t *words;
    uint32_t object; /* its object list entry, with its own offset */
    uint8_t header_words, vertex_words;
    bool two_volumes;
} ts_polygon;

/* One triangle of a polygon, or a whole quad. */
typedef struct ts_triangle {
    uint32_t object;
    uint32_t index; /* within a strip */
} ts_triangle;

/* Where one volume's attributes are in a vertex, in bytes. An offset colour follows the base. */
typedef struct ts_vertex_form {
    uint32_t uv, base;
} ts_vertex_form;

static inline uint32_t ts_pvr2_parameter_base(uint32_t address) {
    return address & 0xf00000;
}

static inline uint32_t ts_object_offset(uint32_t object) {
    return TS_PVR2_GET(object, TS_OBJECT_OFFSET);
}

static inline bool ts_object_is_strip(uint32_t object) {
    return TS_PVR2_GET(object, TS_OBJECT_TYPE) < TS_OBJECT_TRIANGLES;
}

static inline bool ts_object_is_quad(uint32_t object) {
    return TS_PVR2_GET(object, TS_OBJECT_TYPE) == TS_OBJECT_QUADS;
}

static inline uint32_t ts_object_polygons(uint32_t object) {
    return ts_object_is_strip(object) ? 1 : TS_PVR2_GET(object, TS_OBJECT_COUNT) + 1;
}

TS_INLINE ts_polygon ts_polygon_at(const ts_render_input *input, uint32_t object) {
    bool two = (object & TS_OBJECT_SHADOW) &&
               !(TS_PVR2_REG(input->regs, FPU_SHAD_SCALE) & TS_SHAD_SCALE_INTENSITY);
    uint32_t address =
        ts_pvr2_parameter_base(TS_PVR2_REG(input->regs, PARAM_BASE)) + ts_object_offset(object) * 4;
    return (ts_polygon){input->vram->bytes + (address & TS_VRAM_MASK), object, two ? 5 : 3,
                        3 + (TS_PVR2_GET(object, TS_OBJECT_SKIP) << two), two};
}

/* The entry of the polygon that follows in an array. */
TS_INLINE uint32_t ts_polygon_next(const ts_polygon *polygon) {
    uint32_t size = polygon->header_words +
                    (ts_object_is_quad(polygon->object) ? 4 : 3) * polygon->vertex_words;
    return (polygon->object & ~TS_PVR2_PUT(TS_OBJECT_OFFSET, UINT32_MAX)) |
           TS_PVR2_PUT(TS_OBJECT_OFFSET, polygon->object + size);
}

TS_INLINE uint32_t ts_polygon_isp(const ts_polygon *polygon) {
    return ts_load32(polygon->words);
}

TS_INLINE uint32_t ts_polygon_tsp(const ts_polygon *polygon, size_t volume) {
    return ts_load32(polygon->words + 4 + 8 * volume);
}

TS_INLINE uint32_t ts_polygon_tcw(const ts_polygon *polygon, size_t volume) {
    return ts_load32(polygon->words + 8 + 8 * volume);
}

/* Its x, y and z come first. */
TS_INLINE const uint8_t *ts_polygon_vertex(const ts_polygon *polygon, size_t vertex) {
    return polygon->words + 4 * (polygon->header_words + vertex * polygon->vertex_words);
}

/* A strip's odd triangles take their first two corners the other way round. */
TS_INLINE const uint8_t *ts_polygon_corner(const ts_polygon *polygon, uint32_t triangle,
                                           uint32_t corner) {
    return ts_polygon_vertex(polygon, triangle + (corner < 2 ? corner ^ (triangle & 1) : corner));
}

TS_INLINE ts_vertex_form ts_vertex_form_of(uint32_t isp, uint32_t volume) {
    uint32_t uv_words = !(isp & TS_ISP_TEXTURE) ? 0 : isp & TS_ISP_UV16 ? 1 : 2;
    uint32_t first = 3 + volume * (uv_words + (isp & TS_ISP_OFFSET ? 2 : 1));
    return (ts_vertex_form){4 * first, 4 * (first + uv_words)};
}

/* u, v, 1 and 0. Short coordinates are the high halves of floats. */
TS_INLINE ts_float4 ts_vertex_uv(const uint8_t *vertex, ts_vertex_form form) {
    const ts_float4 rest = {0, 0, 1, 0};
    if (form.base - form.uv == 8) {
        return __builtin_shufflevector(ts_load4(vertex + form.uv), rest, 0, 1, 6, 7);
    }
    uint32_t both = form.base == form.uv ? 0 : ts_load32(vertex + form.uv);
    return (ts_float4){ts_float_from_bits(both >> 16 << 16), ts_float_from_bits(both << 16), 1, 0};
}

/* The background plane is a triangle that no list holds. */
static inline ts_triangle ts_background(const uint32_t *regs) {
    uint32_t tag = TS_PVR2_REG(regs, ISP_BACKGND_T);
    return (ts_triangle){TS_PVR2_PUT(TS_OBJECT_OFFSET, TS_PVR2_GET(tag, TS_BACKGND_TAG_ADDRESS)) |
                             TS_PVR2_PUT(TS_OBJECT_SKIP, TS_PVR2_GET(tag, TS_BACKGND_SKIP)) |
                             (tag & TS_BACKGND_SHADOW ? TS_OBJECT_SHADOW : 0),
                         TS_PVR2_GET(tag, TS_BACKGND_TAG_OFFSET)};
}

/* Multiplies red, green and blue by `scale` / 256. */
static inline uint32_t ts_pvr2_scale_rgb(uint32_t color, uint32_t scale) {
    return (color & 0xff000000) | ((color & 0xff00ff) * scale >> 8 & 0xff00ff) |
           ((color & 0xff00) * scale >> 8 & 0xff00);
}

#endif
