/* The vector rasterizer for triangles, lines and rectangles: one pixel in each 16-bit lane.
 *
 * It gives the same bits as reference.c. The loops are written once, and compiled for each
 * combination of texture depth, shading, and whether the background matters. A span's last vector
 * writes back the pixels beyond its end unchanged. */
#include "gpu/ps1/pipeline.h"

#include <stdlib.h>

enum {
    NEUTRAL_COLOR = 0x808080,
    EDGE_BITS = 20,
    /* Rounds an edge up to the next pixel. The margin is more than the error of 511 steps, and
     * less than the 1/511 of a pixel by which an edge can miss one. */
    EDGE_BIAS = (1 << EDGE_BITS) - 1024,
};

TS_INLINE bool is_one_color(variant is) {
    return is.depth == TEXTURE_NONE && is.shading == SHADE_FLAT;
}

TS_INLINE void paint_plain_span(const pipeline *p, variant is, uint16_t *to, int count,
                                lanes color) {
    if (!is.mixes && count >= LANES) {
        for (int i = 0; i < count - LANES; i += LANES) {
            store_lanes(to + i, color | p->set_mask);
        }
        store_lanes(to + count - LANES, color | p->set_mask);
        return;
    }
    for (; count > LANES; count -= LANES, to += LANES) {
        write_pixels(p, is, to, splat(-1), splat(0), color);
    }
    write_pixels(p, is, to, less(lane_numbers(), splat(count)), splat(0), color);
}

/* ---- Rectangles ---- */

/* Paints the columns from `left` on for as long as their texels lie side by side, that is until
 * the window, the page or VRAM wraps, and returns where they end. */
TS_INLINE int paint_sprite_columns(const pipeline *p, variant is, canvas *c, const gpu_job *j,
                                   int left) {
    const int shift = texel_shift(is.depth);
    const int row_texels = VRAM_WIDTH << shift;
    const int window = ~j->keep_u & (j->keep_u + 1);
    const int u = rectangle_u(j, left);
    const int first = ((j->page_column * PAGE_STEP_X << shift) + ((u & j->keep_u) | j->force_u)) &
                      (row_texels - 1);
    const int side_by_side = TS_MIN(window - (u & (window - 1)), row_texels - first);
    const int width = TS_MIN(j->bounds.right - left, j->flip_x ? VRAM_WIDTH : side_by_side);
    const int step_v = j->flip_y ? -1 : 1;
    int v = rectangle_v(j, j->bounds.top);
    for (int y = j->bounds.top; y < j->bounds.bottom; y++, v += step_v) {
        uint16_t *to = &c->vram[vram_index(left, y)];
        const uint8_t *row = p->page + sizeof *to * vram_index(0, (v & j->keep_v) | j->force_v);
        for (int x = 0; x < width && (y & 1) != j->skipped_parity; x += LANES) {
            lanes texels =
                TS_UNLIKELY(j->flip_x)
                    ? fetch_texels(p, is, splat(u - x) - lane_numbers(), splat(v), width - x)
                    : load_texels(p, is, row, (unsigned)(first + x), width - x);
            write_pixels(p, is, to + x, less(lane_numbers(), splat(width - x)), texels,
                         shade(is, texels, p->color, splat(0)));
        }
    }
    return left + width;
}

TS_INLINE void paint_rectangle(variant is, canvas *c, const gpu_job *shared) {
    const gpu_job j = *shared; /* stores to VRAM cannot alias a copy */
    pipeline p;
    set_up_pipeline(&p, is, c, &j);
    if (is.depth != TEXTURE_NONE) {
        for (int x = j.bounds.left; x < j.bounds.right;) {
            x = paint_sprite_columns(&p, is, c, &j, x);
        }
        return;
    }
    lanes color = shade(is, splat(0), p.color, splat(0));
    for (int y = j.bounds.top; y < j.bounds.bottom; y++) {
        if ((y & 1) != j.skipped_parity) {
            paint_plain_span(&p, is, &c->vram[vram_index(j.bounds.left, y)], area_width(j.bounds),
                             color);
        }
    }
}

/* ---- Triangles ---- */

/* An attribute has 8 whole and 12 fraction bits, four more than a lane. The upper 16 may wrap, and
 * the lower four are summed apart, with room for the carries of a whole triangle. */
typedef struct {
    lanes high, low;
} wide_value;

typedef struct {
    wide_value row; /* at the left of the bounds */
    wide_value per_x, per_y;
    lanes per_vector; /* whole in the upper 16 bits if there are 16 lanes or more */
} plane;

typedef int32_t four_ints __attribute__((vector_size(16)));
typedef uint32_t four_words __attribute__((vector_size(16)));
typedef double four_doubles __attribute__((vector_size(32)));

TS_INLINE wide_value split(uint32_t value) {
    return (wide_value){splat((int)(value >> 4)), splat((int)(value & 15))};
}

TS_INLINE four_ints attributes_of(const job_vertex *v, int first) {
    const uint8_t *a = &v->attribute[first];
    return (four_ints){a[0], a[1], first == RED ? a[2] : 0, 0};
}

/* The operands fit in 31 bits, so a double's quotient is cut to the same integer as an int's. */
TS_INLINE four_words slopes(four_ints rise, int doubled) {
    four_doubles quotient =
        __builtin_convertvector(rise * (1 << FRACTION_BITS), four_doubles) / (double)doubled;
    return (four_words) __builtin_convertvector(quotient, four_ints);
}

/* Sets up the planes of the colour, or of the texture coordinates. */
TS_INLINE void set_up_planes(plane *planes, const gpu_job *j, int first, int count) {
    const job_vertex *v = j->vertex;
    const job_vertex *anchor = leftmost_vertex(v);
    four_ints to_1 = attributes_of(&v[1], first) - attributes_of(&v[0], first);
    four_ints to_2 = attributes_of(&v[2], first) - attributes_of(&v[0], first);
    four_words per_x = slopes(to_1 * (v[2].y - v[0].y) - to_2 * (v[1].y - v[0].y), doubled_area(v));
    four_words per_y = slopes(to_2 * (v[1].x - v[0].x) - to_1 * (v[2].x - v[0].x), doubled_area(v));
    four_words corner = ((four_words)attributes_of(anchor, first) << FRACTION_BITS) +
                        (1 << (FRACTION_BITS - 1)) +
                        per_x * (uint32_t)(j->bounds.left - anchor->x) +
                        per_y * (uint32_t)(j->bounds.top - anchor->y);
#pragma GCC unroll 3
    for (int i = 0; i < count; i++) {
        planes[first + i] = (plane){split(corner[i]), split(per_x[i]), split(per_y[i]),
                                    splat((int)(per_x[i] * LANES >> 4))};
    }
}

TS_INLINE bool interpolates(variant is, int attribute) {
    return attribute <= BLUE ? is.shading == SHADE_GOURAUD
                             : attribute >= TEX_U && is.depth != TEXTURE_NONE;
}

#define EACH_INTERPOLATED(is, i) \
    _Pragma("GCC unroll 6") for (int i = 0; (i) < ATTRIBUTES; (i)++) if (interpolates(is, i))

/* The upper 16 bits, at these distances from the left of the bounds. */
TS_INLINE lanes evaluate(const plane *a, lanes x) {
    return a->row.high + x * a->per_x.high + ((a->row.low + x * a->per_x.low) >> 4);
}

/* `from` and `end` count from the left of the bounds. */
TS_INLINE void paint_span(const pipeline *p, variant is, const plane *planes, uint16_t *to,
                          int from, int end, lanes dither) {
    lanes x = splat(from) + lane_numbers();
    lanes value[ATTRIBUTES];
    EACH_INTERPOLATED(is, i) {
        value[i] = evaluate(&planes[i], x);
    }
    for (;;) {
        lanes texels = splat(0);
        if (is.depth != TEXTURE_NONE) {
            texels = fetch_texels(p, is, value[TEX_U] >> 8, value[TEX_V] >> 8, end - from);
        }
        lanes color[] = {p->color[RED], p->color[GREEN], p->color[BLUE]};
        if (is.shading == SHADE_GOURAUD) {
            color[RED] = value[RED] >> 8;
            color[GREEN] = value[GREEN] >> 8;
            color[BLUE] = value[BLUE] >> 8;
        }
        write_pixels(p, is, to + from, less(x, splat(end)), texels,
                     shade(is, texels, color, dither));
        from += LANES;
        if (from >= end) {
            return;
        }
        x += LANES;
        EACH_INTERPOLATED(is, i) {
            value[i] = LANES >= 16 ? value[i] + planes[i].per_vector : evaluate(&planes[i], x);
        }
    }
}

typedef struct {
    int32_t x, step;
} edge;

/* A vertex as one number that sorts by y. */
TS_INLINE int32_t sort_key(const job_vertex *v) {
    return v->y * 65536 + (uint16_t)v->x;
}

/* The edge between two sort keys, at a row that it crosses. */
TS_INLINE edge edge_at(int32_t from, int32_t to, int y) {
    int32_t step = ((int16_t)to - (int16_t)from) * (1 << EDGE_BITS) / ((to >> 16) - (from >> 16));
    return (edge){(int16_t)from * (1 << EDGE_BITS) + EDGE_BIAS + step * (y - (from >> 16)), step};
}

TS_INLINE void paint_triangle(variant is, canvas *c, const gpu_job *j) {
    const area bounds = j->bounds;
    const int skipped_parity = j->skipped_parity;
    const uint64_t dither_mask = j->dither ? UINT64_MAX : 0;
    int32_t keys[] = {sort_key(&j->vertex[0]), sort_key(&j->vertex[1]), sort_key(&j->vertex[2])};
    int32_t top = TS_MIN(TS_MIN(keys[0], keys[1]), keys[2]);
    int32_t bottom = TS_MAX(TS_MAX(keys[0], keys[1]), keys[2]);
    int32_t middle = keys[0] + keys[1] + keys[2] - top - bottom;
    int turn = TS_MAX(middle >> 16, bounds.top);
    edge longest = edge_at(top, bottom, bounds.top);
    edge other = turn > bounds.top ? edge_at(top, middle, bounds.top) : (edge){0};
    edge lower = turn < bounds.bottom ? edge_at(middle, bottom, turn) : (edge){0};

    pipeline p;
    plane planes[ATTRIBUTES];
    set_up_pipeline(&p, is, c, j);
    lanes color = shade(is, splat(0), p.color, splat(0));
    if (interpolates(is, RED)) {
        set_up_planes(planes, j, RED, 3);
    }
    if (interpolates(is, TEX_U)) {
        set_up_planes(planes, j, TEX_U, 2);
    }
    for (int y = bounds.top; y < bounds.bottom; y++) {
        other.x = y == turn ? lower.x : other.x;
        other.step = y == turn ? lower.step : other.step;
        int left = TS_MAX(TS_MIN(longest.x, other.x) >> EDGE_BITS, bounds.left);
        int right = TS_MIN(TS_MAX(longest.x, other.x) >> EDGE_BITS, bounds.right);
        uint16_t *row = &c->vram[vram_index(0, y)];
        if ((y & 1) != skipped_parity && left < right) {
            if (is_one_color(is)) {
                paint_plain_span(&p, is, row + left, right - left, color);
            } else {
                lane_quads dither =
                    (lane_quads){0} + (ts_load64(dither_offsets(left, y)) & dither_mask);
                paint_span(&p, is, planes, row + bounds.left, left - bounds.left,
                           right - bounds.left, (lanes)dither);
            }
        }
        longest.x += longest.step;
        other.x += other.step;
        EACH_INTERPOLATED(is, i) {
            planes[i].row.high += planes[i].per_y.high;
            planes[i].row.low += planes[i].per_y.low;
        }
    }
}

/* ---- Lines ---- */

/* The margin settles ties. It is more than the error of 1023 steps, and less than the 1/2046 of a
 * pixel by which a line can miss the middle between two. */
enum { LINE_BITS = 32, LINE_MARGIN = 2048 };

/* The pixels are gathered into a vector and scattered again. */
static void paint_line(canvas *c, const gpu_job *j) {
    const variant is = {TEXTURE_NONE, SHADE_GOURAUD, true};
    const area bounds = j->bounds;
    const job_vertex *from = &j->vertex[0];
    const job_vertex *to = &j->vertex[1];
    const int steps = TS_MAX(abs(to->x - from->x), abs(to->y - from->y));
    if (from->x >= to->x && steps > 0) {
        to = from;
        from = &j->vertex[1];
    }
    const int divisor = TS_MAX(steps, 1);
    const int64_t one = (int64_t)1 << LINE_BITS;
    const int64_t step_x = (to->x - from->x) * one / divisor;
    const int64_t step_y = (to->y - from->y) * one / divisor;
    int64_t x = from->x * one + one / 2 - LINE_MARGIN;
    int64_t y = from->y * one + one / 2 + (step_y < 0 ? -LINE_MARGIN : LINE_MARGIN);

    pipeline p;
    plane planes[BLUE + 1];
    set_up_pipeline(&p, is, c, j);
    four_words per_step = slopes(attributes_of(to, RED) - attributes_of(from, RED), divisor);
    for (int i = RED; i <= BLUE; i++) {
        uint32_t start = (uint32_t)from->attribute[i] << FRACTION_BITS | 1 << (FRACTION_BITS - 1);
        planes[i] = (plane){.row = split(start), .per_x = split(per_step[i])};
    }
    for (int done = 0; done <= steps; done += LANES) {
        const int count = TS_MIN(steps + 1 - done, LANES);
        uint16_t *places[LANES];
        uint16_t pixels[LANES] = {0};
        int16_t dither[LANES] = {0};
        for (int i = 0; i < count; i++, x += step_x, y += step_y) {
            int column = (int)(x >> LINE_BITS);
            int row = (int)(y >> LINE_BITS);
            bool painted = (unsigned)(column - bounds.left) < (unsigned)area_width(bounds) &&
                           (unsigned)(row - bounds.top) < (unsigned)area_height(bounds) &&
                           (row & 1) != j->skipped_parity;
            places[i] = &c->vram[painted ? vram_index(column, row) : VRAM_WIDTH /* slack */];
            pixels[i] = *places[i];
            dither[i] = *dither_offsets(column, row);
        }
        lanes at = splat(done) + lane_numbers();
        lanes color[] = {evaluate(&planes[RED], at) >> 8, evaluate(&planes[GREEN], at) >> 8,
                         evaluate(&planes[BLUE], at) >> 8};
        write_pixels(&p, is, pixels, splat(-1), splat(0),
                     shade(is, splat(0), color, j->dither ? load_lanes(dither) : splat(0)));
        for (int i = 0; i < count; i++) {
            *places[i] = pixels[i];
        }
    }
}

/* ---- Choosing a variant ---- */

#define DEFINE_PAINTER(name, depth, shading, mixes)                   \
    static void name(canvas *c, const gpu_job *j) {                   \
        if ((shading) != SHADE_GOURAUD && j->kind == JOB_RECTANGLE) { \
            paint_rectangle((variant){depth, shading, mixes}, c, j);  \
        } else {                                                      \
            paint_triangle((variant){depth, shading, mixes}, c, j);   \
        }                                                             \
    }
#define DEFINE_PAIR(name, depth, shading)                \
    DEFINE_PAINTER(name##_opaque, depth, shading, false) \
    DEFINE_PAINTER(name##_mixed, depth, shading, true)
#define DEFINE_SHADED(name, depth)              \
    DEFINE_PAIR(name##_flat, depth, SHADE_FLAT) \
    DEFINE_PAIR(name##_gouraud, depth, SHADE_GOURAUD)
#define DEFINE_TEXTURED(name, depth) \
    DEFINE_PAIR(name##_raw, depth, SHADE_RAW) DEFINE_SHADED(name, depth)
#define PAIR(name) \
    { name##_opaque, name##_mixed }
#define TEXTURED(name) \
    { PAIR(name##_raw), PAIR(name##_flat), PAIR(name##_gouraud) }

DEFINE_TEXTURED(paint_4bit, TEXTURE_4BIT)
DEFINE_TEXTURED(paint_8bit, TEXTURE_8BIT)
DEFINE_TEXTURED(paint_15bit, TEXTURE_15BIT)
DEFINE_SHADED(paint_untextured, TEXTURE_NONE)

static shading shading_of(const gpu_job *j) {
    if (j->gouraud) {
        return SHADE_GOURAUD;
    }
    bool neutral = j->depth != TEXTURE_NONE && !j->dither &&
                   ts_load32(j->vertex[0].attribute) == NEUTRAL_COLOR;
    return j->raw || neutral ? SHADE_RAW : SHADE_FLAT;
}

paint_fn TS_KERNEL(ts_ps1_paint);

void TS_KERNEL(ts_ps1_paint)(canvas *c, const gpu_job *j) {
    static paint_fn *const painters[TEXTURE_NONE + 1][SHADE_GOURAUD + 1][2] = {
        TEXTURED(paint_4bit),
        TEXTURED(paint_8bit),
        TEXTURED(paint_15bit),
        {{NULL, NULL}, PAIR(paint_untextured_flat), PAIR(paint_untextured_gouraud)},
    };
    if (j->kind == JOB_LINE) {
        paint_line(c, j);
    } else {
        painters[j->depth][shading_of(j)][j->blend != BLEND_NONE || j->check_mask](c, j);
    }
}
