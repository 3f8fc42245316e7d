/* The drawing commands: polygons, lines and rectangles become jobs, with their costs. */
#include "gpu/ps1/internal.h"

#include <stdlib.h>

enum { COORDINATE_RANGE = 1 << COORDINATE_BITS };

TS_INLINE job_vertex decode_vertex(const ts_ps1_gpu *gpu, uint32_t position, uint32_t color,
                                   uint32_t uv) {
    job_vertex v = {(int16_t)(ts_sign_extend(position, COORDINATE_BITS) + gpu->offset_x),
                    (int16_t)(ts_sign_extend(position >> 16, COORDINATE_BITS) + gpu->offset_y),
                    {0}};
    ts_store32(&v.attribute[RED], color & PARAMETER_MASK);
    ts_store16(&v.attribute[TEX_U], (uint16_t)uv);
    return v;
}

/* Begins a draw, and returns a job with its state. `clut` counts only with a texture. */
TS_INLINE gpu_job begin_primitive(ts_ps1_gpu *gpu, job_kind kind, uint32_t command, uint32_t clut) {
    gpu_job j = gpu->brush;
    j.kind = kind;
    begin_draw(gpu, gpu->drawing_area, false);
    if (!gpu->drawing_area_filled) {
        ts_ps1_mark_filled(gpu, gpu->drawing_area, true);
        gpu->drawing_area_filled = true;
    }
    if (!(command & RENDER_BLENDED)) {
        j.blend = BLEND_NONE;
    }
    if (kind == JOB_LINE || !(command & RENDER_TEXTURED)) {
        j.depth = TEXTURE_NONE;
        return j;
    }
    j.raw = command & RENDER_RAW;
    if (gpu->draw.painted) {
        gpu->target_texture = gpu->reg.draw_mode + 1;
    }
    if (TS_UNLIKELY(gpu->reg.draw_mode & MODE_UPPER_VRAM)) {
        ts_unemulated(gpu->base.context, "a texture page in the second megabyte of VRAM");
    }
    if (j.depth != TEXTURE_15BIT) {
        ts_ps1_load_clut(gpu, j.depth, clut);
    }
    return j;
}

/* The adder of the drawing offset has 11 bits, so what falls below its range comes in on top. */
TS_INLINE area wrap_into_range(gpu_job *j, area extent) {
    int right = extent.left < -COORDINATE_RANGE / 2 ? COORDINATE_RANGE : 0;
    int down = extent.top < -COORDINATE_RANGE / 2 ? COORDINATE_RANGE : 0;
    if (TS_LIKELY(!right && !down)) {
        return extent;
    }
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

static void cull(ts_ps1_gpu *gpu, const gpu_job *j, const char *kind, area extent) {
    if (gpu->base.observer.on_finding) {
        ts_ps1_lint_oversized(gpu, kind, extent);
    }
    if (gpu->base.observer.on_pixel && gpu->draw.painted) {
        extent.right++;
        extent.bottom++;
        ts_ps1_paint_watched(gpu, j, extent, true);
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
    uint32_t whole = (uint32_t)(area_width(extent) * area_height(extent));
    uint32_t part = job_pixels(j);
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

/* Returns whether it is oversized. `*sampled` grows by the texture that it reads. */
TS_INLINE bool draw_triangle(ts_ps1_gpu *gpu, gpu_job *j, const job_vertex *v, area *sampled) {
    memcpy(j->vertex, v, sizeof j->vertex);
    gpu->draw.cost += cost_of_triangle_setup(j);
    area extent = vertex_extent(v);
    if (TS_UNLIKELY(is_oversized(extent))) {
        cull(gpu, j, "polygon", extent);
        return true;
    }
    int doubled = abs(doubled_area(v));
    if (doubled == 0) {
        return false;
    }
    extent = wrap_into_range(j, extent);
    j->bounds = area_intersection(extent, gpu->drawing_area);
    if (!area_is_empty(j->bounds)) {
        uint32_t pixels = visible_share(j, extent, doubled / 2);
        uint32_t misses = 0;
        if (j->depth != TEXTURE_NONE) {
            misses = sample_triangle(gpu, j, extent, pixels);
            *sampled = area_union(*sampled, j->source);
        }
        gpu->draw.cost += cost_of_pixels(j, pixels, (uint64_t)area_height(j->bounds), misses);
    }
    submit(gpu, j, extent);
    return false;
}

void ts_ps1_draw_polygon(ts_ps1_gpu *gpu, const uint8_t *words) {
    uint32_t command = word_at(words, 0);
    size_t gouraud = (command & RENDER_GOURAUD) != 0;
    size_t textured = (command & RENDER_TEXTURED) != 0;
    size_t stride = 1 + gouraud + textured;
    int count = command & RENDER_QUAD ? 4 : 3;
    job_vertex v[4];
    for (int i = 0; i < count; i++) {
        size_t at = (size_t)i * stride;
        v[i] = decode_vertex(gpu, word_at(words, at + 1), word_at(words, at * gouraud),
                             textured ? word_at(words, at + 2) : 0);
    }
    if (textured) {
        ts_ps1_set_draw_mode(gpu, word_at(words, stride + 2) >> 16, MODE_OF_POLYGON);
    }
    gpu_job j = begin_primitive(gpu, JOB_TRIANGLE, command, word_at(words, 2) >> 16);
    j.gouraud = gouraud && !j.raw;
    j.dither = j.dither && !j.raw && (gouraud || textured);

    /* A quad is two triangles, and each is measured by itself. */
    area sampled = {0};
    bool oversized = false;
    for (int first = 0; first + 3 <= count; first++) {
        oversized |= draw_triangle(gpu, &j, &v[first], &sampled);
    }
    if (TS_UNLIKELY(gpu->base.observer.on_finding)) {
        ts_ps1_lint_texture(gpu, j.depth, sampled);
    }
    end_draw(gpu, &(draw_summary){count == 4 ? "quad" : "triangle", TS_TOPOLOGY_STRIP, &j, v, count,
                                  oversized});
}

void ts_ps1_draw_line(ts_ps1_gpu *gpu, const uint8_t *words) {
    uint32_t command = word_at(words, 0);
    gpu_job j = begin_primitive(gpu, JOB_LINE, command, 0);
    j.gouraud = command & RENDER_GOURAUD;
    j.vertex[0] = decode_vertex(gpu, word_at(words, 1), command, 0);
    j.vertex[1] = j.gouraud ? decode_vertex(gpu, word_at(words, 3), word_at(words, 2), 0)
                            : decode_vertex(gpu, word_at(words, 2), command, 0);
    j.vertex[2] = j.vertex[1];
    area extent = vertex_extent(j.vertex);
    bool oversized = is_oversized(extent);
    if (oversized) {
        cull(gpu, &j, "line", extent);
    } else {
        extent.right++;
        extent.bottom++;
        extent = wrap_into_range(&j, extent);
        j.bounds = area_intersection(extent, gpu->drawing_area);
        int steps = TS_MAX(area_width(extent), area_height(extent));
        gpu->draw.cost += cost_of_pixels(&j, (uint64_t)steps, 0, 0);
        submit(gpu, &j, extent);
    }
    end_draw(gpu, &(draw_summary){"line", TS_TOPOLOGY_LINES, &j, j.vertex, 2, oversized});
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
    return ts_ps1_sample_texture(gpu, j, job_pixels(j), job_pixels(j));
}

void ts_ps1_draw_rectangle(ts_ps1_gpu *gpu, const uint8_t *words) {
    static const uint8_t fixed_sizes[] = {0, 1, 8, 16};
    uint32_t command = word_at(words, 0);
    size_t textured = (command & RENDER_TEXTURED) != 0;
    uint32_t uv = textured ? word_at(words, 2) : 0;
    int width = fixed_sizes[ts_bits(command, RENDER_SIZE_SHIFT, 2)];
    int height = width;
    if (width == 0) {
        uint32_t size = word_at(words, 2 + textured);
        width = (int)ts_bits(size, 0, 10);
        height = (int)ts_bits(size, 16, 9);
    }
    gpu_job j = begin_primitive(gpu, JOB_RECTANGLE, command, uv >> 16);
    j.dither = false;
    job_vertex *corner = &j.vertex[0];
    *corner = decode_vertex(gpu, word_at(words, 1), command, uv);
    corner->x = (int16_t)ts_sign_extend((uint32_t)corner->x, COORDINATE_BITS);
    corner->y = (int16_t)ts_sign_extend((uint32_t)corner->y, COORDINATE_BITS);
    area extent = area_of(corner->x, corner->y, corner->x + width, corner->y + height);
    j.vertex[1].x = extent.right;
    j.vertex[1].y = extent.bottom;
    j.bounds = area_intersection(extent, gpu->drawing_area);
    if (!area_is_empty(j.bounds)) {
        uint32_t misses = textured ? sample_rectangle(gpu, &j) : 0;
        gpu->draw.cost +=
            cost_of_pixels(&j, job_pixels(&j), (uint64_t)area_height(j.bounds), misses);
    }
    submit(gpu, &j, extent);
    end_draw(gpu, &(draw_summary){"rectangle", TS_TOPOLOGY_STRIP, &j, NULL, 0, false});
}
