/* The vector rasterizer for triangles, lines and rectangles: one pixel in each 16-bit lane.
 *
 * It gives the same bits as reference.c. The loops are written once, and compiled for each
 * combination of texture depth, shading, and whether the background matters. A span's last vector
 * writes back the pixels beyond its end unchanged. */
#include "gpu/ps1/edges.h"
#include "gpu/ps1/pipeline.h"
#include "gpu/ps1/plane.h"

#include <stdlib.h>

enum {
    NEUTRAL_COLOR = 0x808080,
    STACKED_WIDTH = 24, /* textured triangles up to this go two rows at a time */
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

TS_INLINE bool interpolates(variant is, int attribute) {
    return attribute <= BLUE ? is.shading == SHADE_GOURAUD
                             : attribute >= TEX_U && is.depth != TEXTURE_NONE;
}

#define EACH_INTERPOLATED(is, i) \
    _Pragma("GCC unroll 6") for (int(i) = 0; (i) < ATTRIBUTES; (i)++) if (interpolates(is, i))

/* A vector lies along one row, or, so that a narrow triangle fills it, holds a group of lanes from
 * each of several rows. `rows` is 1 or GROUPS, and constant. */
typedef struct {
    uint16_t *to[GROUPS];
    int from[GROUPS], end[GROUPS]; /* counted from the left of the bounds */
    uint64_t dither[GROUPS];
    int longest;
} spans;

#define EACH_ROW(i, rows) _Pragma("GCC unroll 4") for (int(i) = 0; (i) < (rows); (i)++)

TS_INLINE lanes splat_rows(const int *values, int rows) {
    lane_group groups[GROUPS];
    EACH_ROW(i, rows) {
        groups[i] = (lane_group){0} + (uint16_t)values[i];
    }
    return rows == 1 ? splat(values[0]) : join_groups(groups);
}

TS_INLINE lanes dither_of(const spans *s, int rows) {
    typedef uint64_t two_quads __attribute__((vector_size(16)));
    lane_group groups[GROUPS];
    EACH_ROW(i, rows) {
        groups[i] = (lane_group)((two_quads){0} + s->dither[i]);
    }
    return rows == 1 ? (lanes)((lane_quads){0} + s->dither[0]) : join_groups(groups);
}

TS_INLINE void write_spans(const pipeline *p, variant is, const spans *s, int rows, int done,
                           lanes inside, lanes texels, lanes front) {
    if (rows == 1) {
        write_pixels(p, is, s->to[0] + done, inside, texels, front);
        return;
    }
    lane_group groups[GROUPS];
    EACH_ROW(i, rows) {
        memcpy(&groups[i], s->to[i] + done, sizeof groups[i]);
    }
    split_groups(groups, compose(p, is, join_groups(groups), inside, texels, front));
    EACH_ROW(i, rows) {
        memcpy(s->to[i] + done, &groups[i], sizeof groups[i]);
    }
}

TS_INLINE void paint_spans(const pipeline *p, variant is, const plane *planes, const spans *s,
                           int rows) {
    const int width = LANES / rows;
    const lanes dither = dither_of(s, rows);
    const lanes end = splat_rows(s->end, rows);
    lanes x = splat_rows(s->from, rows) + (lane_numbers() & (uint16_t)(width - 1));
    lanes value[ATTRIBUTES];
    EACH_INTERPOLATED(is, i) {
        value[i] = evaluate(&planes[i], x);
    }
    for (int done = 0;;) {
        lanes texels = splat(0);
        if (is.depth != TEXTURE_NONE) {
            texels = fetch_texels(p, is, value[TEX_U] >> 8, value[TEX_V] >> 8,
                                  rows == 1 ? s->longest - done : LANES);
        }
        lanes color[] = {p->color[RED], p->color[GREEN], p->color[BLUE]};
        if (is.shading == SHADE_GOURAUD) {
            color[RED] = value[RED] >> 8;
            color[GREEN] = value[GREEN] >> 8;
            color[BLUE] = value[BLUE] >> 8;
        }
        write_spans(p, is, s, rows, done, less(x, end), texels, shade(is, texels, color, dither));
        done += width;
        if (done >= s->longest) {
            return;
        }
        x += (uint16_t)width;
        EACH_INTERPOLATED(is, i) {
            value[i] = width >= 16 ? value[i] + planes[i].per_vector : evaluate(&planes[i], x);
        }
    }
}

TS_INLINE void paint_plain_triangle(const pipeline *p, variant is, canvas *c, edge_walk walk) {
    lanes color = shade(is, splat(0), p->color, splat(0));
    for (int y = walk.bounds.top; y < walk.bounds.bottom; y++) {
        int left = 0;
        int right = 0;
        walk_row(&walk, y, &left, &right);
        if (left < right) {
            paint_plain_span(p, is, &c->vram[vram_index(left, y)], right - left, color);
        }
    }
}

TS_INLINE void paint_rows(const pipeline *p, variant is, canvas *c, edge_walk walk, plane *planes,
                          uint64_t dither_mask, int rows) {
    const area bounds = walk.bounds;
    EACH_INTERPOLATED(is, i) {
        lanes row_of_lane = lane_numbers() / (uint16_t)(LANES / rows);
        planes[i].row.high += rows == 1 ? splat(0) : planes[i].per_y.high * row_of_lane;
        planes[i].row.low += rows == 1 ? splat(0) : planes[i].per_y.low * row_of_lane;
        planes[i].per_y.high *= (uint16_t)rows;
        planes[i].per_y.low *= (uint16_t)rows;
    }
    for (int y = bounds.top; y < bounds.bottom; y += rows) {
        spans s;
        s.longest = 0;
        EACH_ROW(i, rows) {
            int left = 0;
            int right = 0;
            walk_row(&walk, y + i, &left, &right);
            right = i == 0 || y + i < bounds.bottom ? right : 0;
            s.to[i] = &c->vram[vram_index(left, y + i)];
            s.from[i] = left - bounds.left;
            s.end[i] = right - bounds.left;
            s.dither[i] = ts_load64(dither_offsets(left, y + i)) & dither_mask;
            s.longest = TS_MAX(s.longest, right - left);
        }
        if (rows > 1 || s.longest > 0) {
            paint_spans(p, is, planes, &s, rows);
        }
        EACH_INTERPOLATED(is, i) {
            planes[i].row.high += planes[i].per_y.high;
            planes[i].row.low += planes[i].per_y.low;
        }
    }
}

TS_INLINE void paint_triangle(variant is, canvas *c, const gpu_job *j) {
    edge_walk walk = begin_walk(j);
    pipeline p;
    set_up_pipeline(&p, is, c, j);
    if (is_one_color(is)) {
        paint_plain_triangle(&p, is, c, walk);
        return;
    }
    plane planes[ATTRIBUTES];
    if (interpolates(is, RED)) {
        set_up_planes(planes, j, RED, 3);
    }
    if (interpolates(is, TEX_U)) {
        set_up_planes(planes, j, TEX_U, 2);
    }
    uint64_t dither_mask = j->dither ? UINT64_MAX : 0;
    if (GROUPS == 2 && is.depth != TEXTURE_NONE && area_width(j->bounds) <= STACKED_WIDTH) {
        paint_rows(&p, is, c, walk, planes, dither_mask, GROUPS);
    } else {
        paint_rows(&p, is, c, walk, planes, dither_mask, 1);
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

/* With sanitizers or without optimisation the copies would take minutes to compile, so there one
 * function serves all variants. */
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SHARE_VARIANTS
#endif
#endif
#if defined(SHARE_VARIANTS) || defined(__SANITIZE_ADDRESS__) || !defined(__OPTIMIZE__)
#define PER_VARIANT static __attribute__((noinline))
#else
#define PER_VARIANT TS_INLINE
#endif

PER_VARIANT void paint_variant(variant is, canvas *c, const gpu_job *j) {
    if (is.shading != SHADE_GOURAUD && j->kind == JOB_RECTANGLE) {
        paint_rectangle(is, c, j);
    } else {
        paint_triangle(is, c, j);
    }
}

#define DEFINE_PAINTER(name, depth, shading, mixes)            \
    static void name(canvas *c, const gpu_job *j) {            \
        paint_variant((variant){depth, shading, mixes}, c, j); \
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
