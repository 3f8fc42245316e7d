/* The reference rasterizer: one pixel at a time, in plain integer arithmetic.
 *
 * A pixel passes through texture fetch, modulation, dithering, blending and the mask test. The
 * vector kernel must give the same bits. Copies, and whatever goes through the texture cache, are
 * painted only here. */
#include "gpu/ps1/job.h"

#include <stdlib.h>

typedef struct {
    canvas *canvas;
    const gpu_job *job;
    bool probing; /* note the texel instead of painting */
    bool covered;
    uint16_t texel;
} painter;

static uint16_t read_through_cache(painter *p, int x, int y) {
    int columns = cache_columns(p->job->depth);
    int column = x / CACHE_LINE_WIDTH;
    cache_line *line = &p->canvas->cache[(y * columns + column % columns) % CACHE_LINES];
    uint32_t first = vram_index(column * CACHE_LINE_WIDTH, y);
    if (line->tag != first + 1) {
        if (p->probing) {
            return p->canvas->vram[vram_index(x, y)];
        }
        line->tag = first + 1;
        memcpy(line->data, &p->canvas->vram[first], sizeof line->data);
    }
    return line->data[x % CACHE_LINE_WIDTH];
}

static uint16_t fetch_texel(painter *p, int u, int v) {
    const gpu_job *j = p->job;
    int x = j->page_column * PAGE_STEP_X + (u >> texel_shift(j->depth));
    int y = j->page_row * PAGE_SIZE + v;
    uint16_t word = j->cache == CACHE_BYPASSED ? p->canvas->vram[vram_index(x, y)]
                                               : read_through_cache(p, x, y);
    switch (j->depth) {
    case TEXTURE_4BIT:
        return p->canvas->clut[ts_bits(word, (u & 3) * 4, 4)];
    case TEXTURE_8BIT:
        return p->canvas->clut[ts_bits(word, (u & 1) * 8, 8)];
    default:
        return word;
    }
}

static int blend_channel(blend_mode mode, int back, int front) {
    switch (mode) {
    case BLEND_AVERAGE:
        return (back + front) / 2;
    case BLEND_ADD:
        return TS_MIN(back + front, CHANNEL_MAX);
    case BLEND_SUBTRACT:
        return TS_MAX(back - front, 0);
    case BLEND_ADD_QUARTER:
        return TS_MIN(back + front / 4, CHANNEL_MAX);
    default:
        return front;
    }
}

static void plot(painter *p, int x, int y, const uint8_t *attribute) {
    const gpu_job *j = p->job;
    bool textured = j->depth != TEXTURE_NONE;
    uint16_t texel = 0;
    if ((y & 1) == j->skipped_parity) {
        return;
    }
    if (textured) {
        texel = fetch_texel(p, (attribute[TEX_U] & j->keep_u) | j->force_u,
                            (attribute[TEX_V] & j->keep_v) | j->force_v);
    }
    if (p->probing) {
        p->covered = true;
        p->texel = texel;
        return;
    }
    uint16_t *pixel = &p->canvas->vram[vram_index(x, y)];
    if (j->cache == CACHE_PRIMED || (textured && texel == 0) ||
        (j->check_mask && *pixel & MASK_BIT)) {
        return;
    }
    blend_mode mode = !textured || texel & MASK_BIT ? j->blend : BLEND_NONE;
    int offset = j->dither ? *dither_offsets(x, y) : 0;
    int result = j->set_mask ? MASK_BIT : texel & MASK_BIT;
    for (int channel = RED; channel <= BLUE; channel++) {
        int front = (int)ts_bits(texel, channel * 5, 5);
        if (!j->raw) {
            int level = textured ? front * attribute[channel] >> 4 : attribute[channel];
            front = TS_CLAMP(level + offset, 0, UINT8_MAX) >> 3;
        }
        result |= blend_channel(mode, (int)ts_bits(*pixel, channel * 5, 5), front) << channel * 5;
    }
    *pixel = (uint16_t)result;
}

static int divide_down(int dividend, int divisor) {
    return dividend / divisor - (dividend % divisor < 0);
}

/* The first pixel at or to the right of an edge: left edges are drawn and right edges are not. */
static int edge_at(const job_vertex *from, const job_vertex *to, int y) {
    return from->x - divide_down((from->x - to->x) * (y - from->y), to->y - from->y);
}

static void order_by_y(const job_vertex **upper, const job_vertex **lower) {
    if ((*lower)->y < (*upper)->y) {
        const job_vertex *first = *lower;
        *lower = *upper;
        *upper = first;
    }
}

/* An attribute is a plane whose two slopes are cut to 12 fraction bits, towards zero. */
static void paint_triangle(painter *p) {
    const job_vertex *v = p->job->vertex;
    int64_t doubled = doubled_area(v);
    if (doubled == 0) {
        return;
    }
    int64_t per_x[ATTRIBUTES];
    int64_t per_y[ATTRIBUTES];
    for (int i = 0; i < ATTRIBUTES; i++) {
        int64_t to_1 = (int64_t)(v[1].attribute[i] - v[0].attribute[i]) * (1 << FRACTION_BITS);
        int64_t to_2 = (int64_t)(v[2].attribute[i] - v[0].attribute[i]) * (1 << FRACTION_BITS);
        per_x[i] = (to_1 * (v[2].y - v[0].y) - to_2 * (v[1].y - v[0].y)) / doubled;
        per_y[i] = (to_2 * (v[1].x - v[0].x) - to_1 * (v[2].x - v[0].x)) / doubled;
    }
    const job_vertex *anchor = leftmost_vertex(v);
    const job_vertex *top = &v[0];
    const job_vertex *middle = &v[1];
    const job_vertex *bottom = &v[2];
    order_by_y(&top, &middle);
    order_by_y(&middle, &bottom);
    order_by_y(&top, &middle);

    area bounds = p->job->bounds;
    for (int y = TS_MAX(top->y, bounds.top); y < TS_MIN(bottom->y, bounds.bottom); y++) {
        int one = edge_at(top, bottom, y);
        int other = y < middle->y ? edge_at(top, middle, y) : edge_at(middle, bottom, y);
        int right = TS_MIN(TS_MAX(one, other), bounds.right);
        for (int x = TS_MAX(TS_MIN(one, other), bounds.left); x < right; x++) {
            uint8_t attribute[ATTRIBUTES];
            for (int i = 0; i < ATTRIBUTES; i++) {
                int64_t change = per_x[i] * (x - anchor->x) + per_y[i] * (y - anchor->y);
                int64_t rounded = (change + (1 << (FRACTION_BITS - 1))) >> FRACTION_BITS;
                attribute[i] = (uint8_t)(anchor->attribute[i] + rounded);
            }
            plot(p, x, y, attribute);
        }
    }
}

/* A line runs from its left end and includes both. Halfway between two pixels it takes the left
 * one, or the one that is further along in y. */
static void paint_line(painter *p) {
    const job_vertex *from = &p->job->vertex[0];
    const job_vertex *to = &p->job->vertex[1];
    int steps = TS_MAX(abs(to->x - from->x), abs(to->y - from->y));
    if (from->x >= to->x && steps > 0) {
        to = from;
        from = &p->job->vertex[1];
    }
    int divisor = TS_MAX(steps, 1);
    int per_step[BLUE + 1];
    for (int i = RED; i <= BLUE; i++) {
        per_step[i] = (to->attribute[i] - from->attribute[i]) * (1 << FRACTION_BITS) / divisor;
    }
    for (int step = 0; step <= steps; step++) {
        int down = (2 * step * abs(to->y - from->y) + divisor) / (2 * divisor);
        int x = from->x + (2 * step * (to->x - from->x) + divisor - 1) / (2 * divisor);
        int y = from->y + (to->y < from->y ? -down : down);
        uint8_t attribute[ATTRIBUTES] = {0};
        for (int i = RED; i <= BLUE; i++) {
            int change = (per_step[i] * step + (1 << (FRACTION_BITS - 1))) >> FRACTION_BITS;
            attribute[i] = (uint8_t)(from->attribute[i] + change);
        }
        if (area_contains(p->job->bounds, area_of(x, y, x + 1, y + 1))) {
            plot(p, x, y, attribute);
        }
    }
}

static void paint_rectangle(painter *p) {
    const gpu_job *j = p->job;
    job_vertex at = j->vertex[0];
    for (int y = j->bounds.top; y < j->bounds.bottom; y++) {
        at.attribute[TEX_V] = rectangle_v(j, y);
        for (int x = j->bounds.left; x < j->bounds.right; x++) {
            at.attribute[TEX_U] = rectangle_u(j, x);
            plot(p, x, y, at.attribute);
        }
    }
}

void ts_ps1_read_row(const canvas *c, int x, int y, uint16_t *pixels, int count) {
    size_t first = (size_t)TS_MIN(count, VRAM_WIDTH - x);
    memcpy(pixels, &c->vram[vram_index(x, y)], first * sizeof *pixels);
    memcpy(pixels + first, &c->vram[vram_index(0, y)], ((size_t)count - first) * sizeof *pixels);
}

void ts_ps1_write_row(canvas *c, const gpu_job *j, int x, int y, const void *pixels, int count) {
    const uint8_t *bytes = pixels;
    if (!j->set_mask && !j->check_mask && x + count <= VRAM_WIDTH) {
        memcpy(&c->vram[vram_index(x, y)], bytes, (size_t)count * sizeof(uint16_t));
        return;
    }
    for (int i = 0; i < count; i++, bytes += sizeof(uint16_t)) {
        uint16_t *pixel = &c->vram[vram_index(x + i, y)];
        if (!j->check_mask || !(*pixel & MASK_BIT)) {
            *pixel = ts_load16(bytes) | (j->set_mask ? MASK_BIT : 0);
        }
    }
}

/* Each row is read whole before it is written, from the top down, so a copy that overlaps itself
 * smears downwards but not sideways. */
static void copy(canvas *c, const gpu_job *j) {
    uint16_t row[VRAM_WIDTH];
    int width = area_width(j->bounds);
    for (int y = 0; y < area_height(j->bounds); y++) {
        const uint16_t *from = &c->vram[vram_index(j->source.left, j->source.top + y)];
        if (j->source.right > VRAM_WIDTH || j->source.top == j->bounds.top) {
            ts_ps1_read_row(c, j->source.left, j->source.top + y, row, width);
            from = row;
        }
        ts_ps1_write_row(c, j, j->bounds.left, j->bounds.top + y, from, width);
    }
}

static void paint(painter *p) {
    const gpu_job *j = p->job;
    switch ((job_kind)j->kind) {
    case JOB_TRIANGLE:
        paint_triangle(p);
        break;
    case JOB_LINE:
        paint_line(p);
        break;
    case JOB_RECTANGLE:
        paint_rectangle(p);
        break;
    case JOB_COPY:
        copy(p->canvas, j);
        break;
    case JOB_LOAD_CLUT:
        p->canvas->clut_size = (uint16_t)area_width(j->source);
        ts_ps1_read_row(p->canvas, j->source.left, j->source.top, p->canvas->clut,
                        p->canvas->clut_size);
        break;
    case JOB_EMPTY_CACHE:
        memset(p->canvas->cache, 0, sizeof p->canvas->cache);
        break;
    }
}

void ts_ps1_paint_reference(canvas *c, const gpu_job *j) {
    paint(&(painter){.canvas = c, .job = j});
}

bool ts_ps1_covers(canvas *c, const gpu_job *j, int x, int y, uint16_t *texel) {
    gpu_job one_pixel = *j;
    one_pixel.bounds = area_of(x, y, x + 1, y + 1);
    one_pixel.skipped_parity = NO_PARITY;
    painter p = {.canvas = c, .job = &one_pixel, .probing = true};
    paint(&p);
    *texel = p.texel;
    return p.covered;
}

uint16_t ts_ps1_page_texel(canvas *c, const gpu_job *j, int u, int v) {
    return fetch_texel(&(painter){.canvas = c, .job = j, .probing = true}, u, v);
}
