/* One call of a draw routine, as it goes from the tree down to the TA's parameters:
 *
 *   draw.c      walks the tree and each model's lists
 *   vertex.c    fills the vertex buffer
 *   material.c  keeps what the state chunks set, and makes the polygon header of it
 *   strip.c     culls and clips strips, and sends their vertices
 *   shade.c     lights them, by each family's own rules
 *   volume.c    sends modifier volumes */
#ifndef TS_HLE_NINJA_DRAW_H
#define TS_HLE_NINJA_DRAW_H

#include "hle/ninja/state.h"

typedef struct ts_ninja_draw {
    ts_ninja *ninja;
    ts_ninja_family family;
    uint32_t root; /* the object or model that the guest gave */
    ts_ninja_rig *rig;
    const ts_ninja_projection *projection;
    vec4 *matrix; /* of the present node */
    uint32_t work;
} ts_ninja_draw;

/* How the triangles of one strip chunk look. */
typedef struct ts_ninja_surface {
    unsigned flags; /* the chunk's, after the constant attributes */
    ts_pvr2_list list;
    unsigned color_type, volumes;
    bool textured, has_offset, environment;
    bool culls, lights_backs;
    bool blends_mipmaps; /* it needs a second pass for the trilinear filter */
    const ts_ninja_material *materials;
    vec4 diffuse[2];
    ts_tag tag;
} ts_ninja_surface;

/* A vertex's colours and texture coordinates. An intensity stands in the red channel. */
typedef struct ts_ninja_paint {
    vec4 base, offset;
    vec2 uv;
} ts_ninja_paint;

static inline bool ts_ninja_is_multi(ts_ninja_family family) {
    return family == TS_NINJA_EASY_MULTI || family == TS_NINJA_SIMPLE_MULTI;
}

static inline void ts_ninja_unpack(uint32_t argb, vec4 color) {
    for (unsigned i = 0; i < 4; i++) {
        color[i] = (float)ts_bits(argb, 24 - 8 * i, 8) / UINT8_MAX;
    }
}

/* Warns, and names the node and the chunk. */
void ts_ninja_warn_at(ts_ninja_draw *draw, const ts_nj_chunk *chunk, const char *format, ...)
    TS_PRINTF(3, 4);

/* False if the model cannot be drawn. */
bool ts_ninja_load_vertices(ts_ninja_draw *draw, const ts_nj_chunk *chunk);
/* The vertex whose index is stored at `index`; NULL, with a warning, if it cannot be drawn. */
ts_ninja_vertex *ts_ninja_vertex_at(ts_ninja_draw *draw, const ts_nj_chunk *chunk,
                                    const uint8_t *index);
void ts_ninja_turn_normal(ts_ninja_draw *draw, vec3 normal);

void ts_ninja_apply_state(ts_ninja_draw *draw, const ts_nj_chunk *chunk);
/* `sample` is a vertex of the chunk, which shows what kind they are. */
void ts_ninja_choose_surface(ts_ninja_draw *draw, const ts_nj_chunk *chunk,
                             const ts_ninja_vertex *sample, ts_ninja_surface *surface);
void ts_ninja_send_header(ts_ninja_draw *draw, const ts_ninja_surface *surface, bool second_pass);
/* The words that all of Ninja's polygons share. */
uint32_t ts_ninja_control_word(ts_pvr2_list list);
uint32_t ts_ninja_isp_word(void);
uint32_t ts_ninja_tsp_word(const ts_ninja *ninja, uint32_t tsp, ts_pvr2_list list);
uint32_t ts_ninja_default_tsp(void);

/* The colours that the header's intensities scale. */
void ts_ninja_face_color(const ts_ninja_draw *draw, const ts_ninja_surface *surface, vec4 color);
/* Sets the colours of `paint`, for one side of the surface and one volume. */
void ts_ninja_shade(ts_ninja_draw *draw, const ts_ninja_surface *surface, unsigned volume,
                    ts_ninja_vertex *vertex, bool back, ts_ninja_paint *paint);

void ts_ninja_draw_strips(ts_ninja_draw *draw, const ts_nj_chunk *chunk);
void ts_ninja_draw_volume(ts_ninja_draw *draw, const ts_nj_chunk *chunk);

#endif
