/* The drawing commands: polygons, lines and rectangles become jobs, with their costs.
 *
 * Most jobs are dropped unpainted, so this file decides how fast a headless run is. A job is
 * therefore written straight into the queue, field by field, and not read back whole. */
#include "gpu/ps1/internal.h"

#include <stdlib.h>

enum { COORDINATE_RANGE = 1 << COORDINATE_BITS };

TS_INLINE void decode_vertex(job_vertex *v, const ts_ps1_gpu *gpu, uint32_t position,
                             uint32_t color, uint32_t uv) {
    v->x = (int16_t)(ts_sign_extend(position, COORDINATE_BITS) + gpu->offset_x);
    v->y = (int16_t)(ts_sign_extend(position >> 16, COORDINATE_BITS) + gpu->offset_y);
    ts_store32(&v->attribute[RED], color & PARAMETER_MASK);
    ts_store16(&v->attribute[TEX_U], (uint16_t)uv);
}

TS_INLINE void begin_primitive(ts_ps1_gpu *gpu) {
    begin_draw(gpu, gpu->primitives_target, false);
    if (TS_UNLIKELY(!gpu->drawing_area_filled)) {
        ts_ps1_mark_filled(gpu, gpu->drawing_area, true);
        gpu->drawing_area_filled = true;
    }
}

TS_INLINE void bind_texture(ts_ps1_gpu *gpu, uint32_t clut) {
    if (gpu->draw.painted) {
        gpu->target_texture = gpu->reg.draw_mode + 1;
    }
    if (TS_UNLIKELY(gpu->reg.draw_mode & MODE_UPPER_VRAM)) {
        ts_unemulated(gpu->base.context, "a texture page in the second megabyte of VRAM");
    }
    if (gpu->brush.depth != TEXTURE_15BIT) {
        ts_ps1_load_clut(gpu, gpu->brush.depth, clut);
    }
}

/* Gives a job all but its geometry. Lines are always dithered, rectangles never, and polygons when
 * their colours are computed. */
TS_INLINE void set_state(gpu_job *j, const ts_ps1_gpu *gpu, job_kind kind, uint32_t command,
                         bool textured) {
    bool raw = textured && command & RENDER_RAW;
    bool gouraud = kind != JOB_RECTANGLE && command & RENDER_GOURAUD && !raw;
    bool computed = kind == JOB_TRIANGLE ? gouraud || (textured && !raw) : kind == JOB_LINE;
    *j = gpu->brush;
    j->kind = kind;
    j->depth = textured ? gpu->brush.depth : TEXTURE_NONE;
    j->blend = command & RENDER_BLENDED ? gpu->brush.blend : BLEND_NONE;
    j->raw = raw;
    j->gouraud = gouraud;
    j->dither = gpu->brush.dither && computed;
}

/* For the queue's next job: ts_ps1_submit, with a short cut for when nothing is special. */
TS_INLINE void submit(ts_ps1_gpu *gpu, const gpu_job *j, area extent, bool textured) {
    if (TS_UNLIKELY(!gpu->draw.painted || gpu->base.observer.on_pixel || gpu->caches.in_use ||
                    draws_over_cached_texels(gpu, j->bounds))) {
        ts_ps1_submit(gpu, *j, extent);
    } else if (!area_is_empty(j->bounds)) {
        if (textured) {
            remember_textured_job(&gpu->caches, j);
        }
        queue_accept_next(&gpu->queue);
    }
}

/* The adder of the drawing offset has 11 bits, so what falls below its range comes in on top. */
TS_INLINE area wrap_into_range(gpu_job *j, area extent) {
    if (TS_LIKELY(TS_MIN(extent.left, extent.top) >= -COORDINATE_RANGE / 2)) {
        return extent;
    }
    int right = extent.left < -COORDINATE_RANGE / 2 ? COORDINATE_RANGE : 0;
    int down = extent.top < -COORDINATE_RANGE / 2 ? COORDINATE_RANGE : 0;
    for (size_t i = 0; i < TS_COUNT(j->vertex); i++) {
        j->vertex[i].x = (int16_t)(j->vertex[i].x + right);
        j->vertex[i].y = (int16_t)(j->vertex[i].y + down);
    }
    return area_of(extent.left + right, extent.top + down, extent.right + right,
                   extent.bottom + down);
}

TS_INLINE int least(int a, int b, int c) {
    return TS_MIN(TS_MIN(a, b), c);
}

TS_INLINE int most(int a, int b, int c) {
    return TS_MAX(TS_MAX(a, b), c);
}

TS_INLINE area vertex_extent(const job_vertex *v) {
    return area_of(least(v[0].x, v[1].x, v[2].x), least(v[0].y, v[1].y, v[2].y),
                   most(v[0].x, v[1].x, v[2].x), most(v[0].y, v[1].y, v[2].y));
}

TS_INLINE bool is_oversized(area extent) {
    return area_width(extent) > MAX_PRIMITIVE_WIDTH || area_height(extent) > MAX_PRIMITIVE_HEIGHT;
}

static void cull(ts_ps1_gpu *gpu, gpu_job j, const char *kind, area extent) {
    if (gpu->base.observer.on_finding) {
        ts_ps1_lint_oversized(gpu, kind, extent);
    }
    if (gpu->base.observer.on_pixel && gpu->draw.painted) {
        extent.right++;
        extent.bottom++;
        ts_ps1_paint_watched(gpu, &j, extent, true);
    }
}

/* The halfwords of VRAM behind a range of texture coordinates, whose ends are both included. */
TS_INLINE area texture_source(const gpu_job *j, int u_low, int v_low, int u_high, int v_high) {
    if (j->keep_u != UINT8_MAX || u_low < 0 || u_high >= PAGE_SIZE) {
        u_low = j->force_u;
        u_high = j->force_u | j->keep_u;
    }
    if (j->keep_v != UINT8_MAX || v_low < 0 || v_high >= PAGE_SIZE) {
        v_low = j->force_v;
        v_high = j->force_v | j->keep_v;
    }
    int shift = texel_shift(j->depth);
    int x = j->page_column * PAGE_STEP_X;
    int y = j->page_row * PAGE_SIZE;
    return area_of(x + (u_low >> shift), y + v_low, x + (u_high >> shift) + 1, y + v_high + 1);
}

/* The share of `amount` that falls within the bounds, taking it to be spread over the extent. */
TS_INLINE uint32_t visible_share(const gpu_job *j, area extent, int amount) {
    uint32_t whole = area_size(extent);
    uint32_t part = area_size(j->bounds);
    return part == whole ? (uint32_t)amount : (uint32_t)((uint64_t)amount * part / whole);
}

TS_INLINE uint32_t sample_triangle(ts_ps1_gpu *gpu, gpu_job *j, area extent, uint32_t pixels) {
    int u[3];
    int v[3];
    for (int i = 0; i < 3; i++) {
        u[i] = j->vertex[i].attribute[TEX_U];
        v[i] = j->vertex[i].attribute[TEX_V];
    }
    j->source = texture_source(j, least(u[0], u[1], u[2]), least(v[0], v[1], v[2]),
                               most(u[0], u[1], u[2]), most(v[0], v[1], v[2]));
    int texels = abs((u[1] - u[0]) * (v[2] - v[0]) - (u[2] - u[0]) * (v[1] - v[0])) / 2;
    return ts_ps1_sample_texture(gpu, j, pixels, visible_share(j, extent, texels));
}

TS_INLINE void decode_polygon_vertex(job_vertex *v, const ts_ps1_gpu *gpu, const uint8_t *words,
                                     size_t index, bool textured) {
    size_t gouraud = (word_at(words, 0) & RENDER_GOURAUD) != 0;
    size_t at = index * (1 + gouraud + textured);
    decode_vertex(v, gpu, word_at(words, at + 1), word_at(words, at * gouraud),
                  textured ? word_at(words, at + 2) : 0);
}

/* Returns whether it is oversized. `*sampled` grows by the texture that it reads, for lint. */
TS_INLINE bool draw_triangle(ts_ps1_gpu *gpu, const uint8_t *words, size_t first, bool textured,
                             area *sampled) {
    gpu_job *j = queue_next(&gpu->queue);
    set_state(j, gpu, JOB_TRIANGLE, word_at(words, 0), textured);
    decode_polygon_vertex(&j->vertex[0], gpu, words, first, textured);
    decode_polygon_vertex(&j->vertex[1], gpu, words, first + 1, textured);
    decode_polygon_vertex(&j->vertex[2], gpu, words, first + 2, textured);
    area extent = vertex_extent(j->vertex);
    int doubled = abs(doubled_area(j->vertex));
    gpu->draw.cost += cost_of_triangle_setup(j);
    if (TS_UNLIKELY(is_oversized(extent))) {
        cull(gpu, *j, "polygon", extent);
        return true;
    }
    if (doubled == 0) {
        return false;
    }
    extent = wrap_into_range(j, extent);
    j->bounds = area_intersection(extent, gpu->drawing_area);
    if (!area_is_empty(j->bounds)) {
        uint32_t pixels = visible_share(j, extent, doubled / 2);
        uint32_t misses = textured ? sample_triangle(gpu, j, extent, pixels) : 0;
        if (textured && TS_UNLIKELY(gpu->base.observer.on_finding)) {
            *sampled = area_union(*sampled, j->source);
        }
        gpu->draw.cost += cost_of_pixels(j, pixels, (uint64_t)area_height(j->bounds), misses);
    }
    submit(gpu, j, extent, textured);
    return false;
}

static void record_polygon(ts_ps1_gpu *gpu, const uint8_t *words, bool oversized) {
    uint32_t command = word_at(words, 0);
    int count = command & RENDER_QUAD ? 4 : 3;
    gpu_job j;
    job_vertex v[4];
    set_state(&j, gpu, JOB_TRIANGLE, command, command & RENDER_TEXTURED);
    for (int i = 0; i < count; i++) {
        decode_polygon_vertex(&v[i], gpu, words, (size_t)i, command & RENDER_TEXTURED);
    }
    ts_ps1_record_draw(gpu, &(draw_summary){count == 4 ? "quad" : "triangle", TS_TOPOLOGY_STRIP, &j,
                                            v, count, oversized});
}

/* A quad is two triangles, and each is measured by itself. */
TS_INLINE void draw_polygon(ts_ps1_gpu *gpu, const uint8_t *words, bool textured) {
    uint32_t command = word_at(words, 0);
    begin_primitive(gpu);
    if (textured) {
        uint32_t page = word_at(words, command & RENDER_GOURAUD ? 5 : 4) >> 16;
        if ((page ^ gpu->reg.draw_mode) & MODE_OF_POLYGON) {
            ts_ps1_set_draw_mode(gpu, page, MODE_OF_POLYGON);
        }
        bind_texture(gpu, word_at(words, 2) >> 16);
    }
    area sampled = {0};
    bool oversized = false;
    for (size_t first = 0; first < (command & RENDER_QUAD ? 2U : 1U); first++) {
        oversized |= draw_triangle(gpu, words, first, textured, &sampled);
    }
    if (!area_is_empty(sampled)) {
        ts_ps1_lint_texture(gpu, gpu->brush.depth, sampled);
    }
    if (end_draw(gpu)) {
        record_polygon(gpu, words, oversized);
    }
}

void ts_ps1_draw_polygon(ts_ps1_gpu *gpu, const uint8_t *words) {
    if (word_at(words, 0) & RENDER_TEXTURED) {
        draw_polygon(gpu, words, true);
    } else {
        draw_polygon(gpu, words, false);
    }
}

TS_INLINE void decode_line(gpu_job *j, const ts_ps1_gpu *gpu, const uint8_t *words) {
    uint32_t command = word_at(words, 0);
    size_t gouraud = (command & RENDER_GOURAUD) != 0;
    set_state(j, gpu, JOB_LINE, command, false);
    decode_vertex(&j->vertex[0], gpu, word_at(words, 1), command, 0);
    decode_vertex(&j->vertex[1], gpu, word_at(words, 2 + gouraud), word_at(words, 2 * gouraud), 0);
    j->vertex[2].x = j->vertex[1].x;
    j->vertex[2].y = j->vertex[1].y;
}

void ts_ps1_draw_line(ts_ps1_gpu *gpu, const uint8_t *words) {
    begin_primitive(gpu);
    gpu_job *j = queue_next(&gpu->queue);
    decode_line(j, gpu, words);
    area extent = vertex_extent(j->vertex);
    bool oversized = is_oversized(extent);
    if (oversized) {
        cull(gpu, *j, "line", extent);
    } else {
        extent.right++;
        extent.bottom++;
        extent = wrap_into_range(j, extent);
        j->bounds = area_intersection(extent, gpu->drawing_area);
        int steps = TS_MAX(area_width(extent), area_height(extent));
        gpu->draw.cost += cost_of_pixels(j, (uint64_t)steps, 0, 0);
        submit(gpu, j, extent, false);
    }
    if (end_draw(gpu)) {
        gpu_job line;
        decode_line(&line, gpu, words);
        ts_ps1_record_draw(
            gpu, &(draw_summary){"line", TS_TOPOLOGY_LINES, &line, line.vertex, 2, oversized});
    }
}

static uint32_t sample_rectangle(ts_ps1_gpu *gpu, gpu_job *j) {
    int across = area_width(j->bounds) - 1;
    int down = area_height(j->bounds) - 1;
    int u = rectangle_u(j, j->bounds.left) - (j->flip_x ? across : 0);
    int v = rectangle_v(j, j->bounds.top) - (j->flip_y ? down : 0);
    j->source = texture_source(j, u, v, u + across, v + down);
    if (TS_UNLIKELY(gpu->base.observer.on_finding)) {
        ts_ps1_lint_texture(gpu, j->depth, j->source);
    }
    return ts_ps1_sample_texture(gpu, j, area_size(j->bounds), area_size(j->bounds));
}

/* The first two vertices become its opposite corners. */
TS_INLINE void decode_rectangle(gpu_job *j, const ts_ps1_gpu *gpu, const uint8_t *words) {
    static const uint32_t fixed_sizes[] = {0, 1 | 1 << 16, 8 | 8 << 16, 16 | 16 << 16};
    uint32_t command = word_at(words, 0);
    size_t textured = (command & RENDER_TEXTURED) != 0;
    uint32_t size = fixed_sizes[ts_bits(command, RENDER_SIZE_SHIFT, 2)];
    size = size ? size : word_at(words, 2 + textured);
    job_vertex *v = j->vertex;
    set_state(j, gpu, JOB_RECTANGLE, command, textured);
    decode_vertex(v, gpu, word_at(words, 1), command, textured ? word_at(words, 2) : 0);
    v[0].x = (int16_t)ts_sign_extend((uint32_t)v[0].x, COORDINATE_BITS);
    v[0].y = (int16_t)ts_sign_extend((uint32_t)v[0].y, COORDINATE_BITS);
    v[1].x = (int16_t)(v[0].x + (int)ts_bits(size, 0, 10));
    v[1].y = (int16_t)(v[0].y + (int)ts_bits(size, 16, 9));
}

void ts_ps1_draw_rectangle(ts_ps1_gpu *gpu, const uint8_t *words) {
    bool textured = word_at(words, 0) & RENDER_TEXTURED;
    begin_primitive(gpu);
    if (textured) {
        bind_texture(gpu, word_at(words, 2) >> 16);
    }
    gpu_job *j = queue_next(&gpu->queue);
    decode_rectangle(j, gpu, words);
    area extent = area_of(j->vertex[0].x, j->vertex[0].y, j->vertex[1].x, j->vertex[1].y);
    j->bounds = area_intersection(extent, gpu->drawing_area);
    if (!area_is_empty(j->bounds)) {
        uint32_t misses = textured ? sample_rectangle(gpu, j) : 0;
        gpu->draw.cost +=
            cost_of_pixels(j, area_size(j->bounds), (uint64_t)area_height(j->bounds), misses);
    }
    submit(gpu, j, extent, textured);
    if (end_draw(gpu)) {
        gpu_job rectangle;
        decode_rectangle(&rectangle, gpu, words);
        ts_ps1_record_draw(
            gpu, &(draw_summary){"rectangle", TS_TOPOLOGY_STRIP, &rectangle, NULL, 0, false});
    }
}
