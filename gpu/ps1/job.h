/* The painting side of the PlayStation GPU: VRAM, the two caches, and jobs.
 *
 * A job is one operation on VRAM with all the state that it needs, so the rasterizers know nothing
 * of GP0, registers or time, and may run later or on another thread. Private to gpu/ps1/. */
#ifndef TS_GPU_PS1_JOB_H
#define TS_GPU_PS1_JOB_H

#include "core/base.h"

enum {
    VRAM_WIDTH = 1024,
    VRAM_HEIGHT = 512,
    /* The slack lets a vector run past the end of a row, and keeps the pixels of a column from
     * sharing two sets of the host's cache. */
    VRAM_PITCH = VRAM_WIDTH + 32,
    PAGE_STEP_X = 64,
    PAGE_SIZE = 256,   /* in texels, both ways */
    MASK_BIT = 0x8000, /* in a texel, this bit asks for blending */
    CHANNEL_MAX = 31,
    CLUT_ENTRIES = 256,
    CACHE_LINES = 256,
    CACHE_LINE_WIDTH = 4, /* halfwords */
    FRACTION_BITS = 12,   /* of interpolated colours and texture coordinates */
    NO_PARITY = 2,
};

typedef enum { TEXTURE_4BIT, TEXTURE_8BIT, TEXTURE_15BIT, TEXTURE_NONE } texture_depth;
typedef enum { BLEND_AVERAGE, BLEND_ADD, BLEND_SUBTRACT, BLEND_ADD_QUARTER, BLEND_NONE } blend_mode;
enum { RED, GREEN, BLUE, TEX_U = 4, TEX_V, ATTRIBUTES };

typedef enum {
    JOB_TRIANGLE,
    JOB_LINE,
    JOB_RECTANGLE, /* fills `bounds`; vertex 0 anchors the texture */
    JOB_COPY,      /* from `source` to `bounds` */
    JOB_LOAD_CLUT, /* from `source` */
    JOB_EMPTY_CACHE,
} job_kind;

typedef enum {
    CACHE_BYPASSED, /* the texture cache is known to agree with VRAM */
    CACHE_USED,
    CACHE_PRIMED, /* the job only fetches its texels into the cache, and paints nothing */
} cache_use;

/* Right and bottom are exclusive. What lies past the edge of VRAM wraps around. */
typedef struct {
    int16_t left, top, right, bottom;
} area;

typedef struct {
    int16_t x, y;
    uint8_t attribute[ATTRIBUTES];
} job_vertex;

typedef struct {
    uint8_t kind;           /* job_kind */
    uint8_t depth;          /* texture_depth */
    uint8_t blend;          /* blend_mode */
    uint8_t cache;          /* cache_use */
    uint8_t skipped_parity; /* rows of the field on display are left alone; or NO_PARITY */
    bool gouraud, raw, dither;
    bool set_mask, check_mask;
    bool flip_x, flip_y;
    uint8_t keep_u, keep_v, force_u, force_v; /* the texture window: coordinate & keep | force */
    uint8_t page_column, page_row;
    job_vertex vertex[3];
    area bounds; /* holds all that is written; only a copy's wraps sideways */
    area source; /* holds all that is read, other than the pixels under `bounds` */
} gpu_job;

typedef struct {
    uint32_t tag; /* the VRAM index of the line plus one, or 0 */
    uint16_t data[CACHE_LINE_WIDTH];
} cache_line;

typedef struct {
    uint16_t vram[VRAM_HEIGHT * VRAM_PITCH];
    uint16_t clut[CLUT_ENTRIES];
    uint16_t clut_size; /* of the last load */
    cache_line cache[CACHE_LINES];
} canvas;

/* ---- reference.c: the plain rasterizer, which defines what every job does ---- */

void ts_ps1_paint_reference(canvas *c, const gpu_job *j);
/* Whether the primitive covers (x, y), whatever its bounds, and with which texel. */
bool ts_ps1_covers(canvas *c, const gpu_job *j, int x, int y, uint16_t *texel);
/* The texel at (u, v) of the job's page, as VRAM and the CLUT cache have it. */
uint16_t ts_ps1_page_texel(canvas *c, const gpu_job *j, int u, int v);
/* Reads up to a row, wrapping. */
void ts_ps1_read_row(const canvas *c, int x, int y, uint16_t *pixels, int count);
/* Writes up to a row of unaligned halfwords, wrapping, under the job's mask settings. */
void ts_ps1_write_row(canvas *c, const gpu_job *j, int x, int y, const void *pixels, int count);

/* ---- raster_kernel.c: triangles, lines and rectangles that bypass the texture cache ---- */

typedef void paint_fn(canvas *c, const gpu_job *j);

/* ---- Small helpers ---- */

TS_INLINE area area_of(int left, int top, int right, int bottom) {
    return (area){(int16_t)left, (int16_t)top, (int16_t)right, (int16_t)bottom};
}

TS_INLINE int area_width(area a) {
    return a.right - a.left;
}

TS_INLINE int area_height(area a) {
    return a.bottom - a.top;
}

TS_INLINE uint32_t area_size(area a) {
    return (uint32_t)(area_width(a) * area_height(a));
}

TS_INLINE bool area_is_empty(area a) {
    return a.left >= a.right || a.top >= a.bottom;
}

TS_INLINE area area_intersection(area a, area b) {
    return area_of(TS_MAX(a.left, b.left), TS_MAX(a.top, b.top), TS_MIN(a.right, b.right),
                   TS_MIN(a.bottom, b.bottom));
}

/* `b` must not be empty. */
TS_INLINE area area_union(area a, area b) {
    return area_is_empty(a) ? b
                            : area_of(TS_MIN(a.left, b.left), TS_MIN(a.top, b.top),
                                      TS_MAX(a.right, b.right), TS_MAX(a.bottom, b.bottom));
}

TS_INLINE bool areas_overlap(area a, area b) {
    return !area_is_empty(area_intersection(a, b));
}

TS_INLINE bool area_contains(area outer, area inner) {
    return outer.left <= inner.left && outer.top <= inner.top && outer.right >= inner.right &&
           outer.bottom >= inner.bottom;
}

/* An area within VRAM that holds all of `a` once it has wrapped around. */
TS_INLINE area area_unwrapped(area a) {
    bool wide = a.right > VRAM_WIDTH;
    bool tall = a.bottom > VRAM_HEIGHT;
    return area_of(wide ? 0 : a.left, tall ? 0 : a.top, wide ? VRAM_WIDTH : a.right,
                   tall ? VRAM_HEIGHT : a.bottom);
}

/* Coordinates wrap around VRAM, with no carry from x to y. */
TS_INLINE uint32_t vram_index(int x, int y) {
    return (uint32_t)((y & (VRAM_HEIGHT - 1)) * VRAM_PITCH + (x & (VRAM_WIDTH - 1)));
}

/* log2 of the number of texels in a halfword. */
TS_INLINE int texel_shift(texture_depth depth) {
    return TEXTURE_15BIT - (int)depth;
}

TS_INLINE int clut_entries(texture_depth depth) {
    return depth == TEXTURE_4BIT ? 16 : depth == TEXTURE_8BIT ? CLUT_ENTRIES : 0;
}

/* The texture cache maps a block of 16 by 64 halfwords for 4-bit texels, else of 32 by 32. */
TS_INLINE int cache_columns(texture_depth depth) {
    return depth == TEXTURE_4BIT ? 4 : 8;
}

TS_INLINE area whole_cache_lines(area a) {
    return area_of(a.left & -CACHE_LINE_WIDTH, a.top,
                   (a.right + CACHE_LINE_WIDTH - 1) & -CACHE_LINE_WIDTH, a.bottom);
}

/* What is added to the 8-bit channels of four pixels from (x, y) on, before they are cut to 5. */
TS_INLINE const int16_t *dither_offsets(int x, int y) {
    static const int16_t rows[4][8] = {{-4, 0, -3, 1, -4, 0, -3, 1},
                                       {2, -2, 3, -1, 2, -2, 3, -1},
                                       {-3, 1, -4, 0, -3, 1, -4, 0},
                                       {3, -1, 2, -2, 3, -1, 2, -2}};
    return &rows[y & 3][x & 3];
}

/* Interpolation starts from the leftmost vertex, which shows in the rounding. Ties go to the later
 * vertex, except between the first and the third. */
TS_INLINE const job_vertex *leftmost_vertex(const job_vertex *v) {
    const job_vertex *of_first_two = v[1].x <= v[0].x ? &v[1] : &v[0];
    int tie = of_first_two == &v[1];
    return v[2].x < of_first_two->x + tie ? &v[2] : of_first_two;
}

/* Twice the triangle's area; positive when the vertices run clockwise on the screen. */
TS_INLINE int doubled_area(const job_vertex *v) {
    return (v[1].x - v[0].x) * (v[2].y - v[0].y) - (v[2].x - v[0].x) * (v[1].y - v[0].y);
}

/* A rectangle's texture coordinates at a pixel. Texels are fetched in pairs, so a flipped one
 * starts on the odd texel. */
TS_INLINE uint8_t rectangle_u(const gpu_job *j, int x) {
    int u = j->vertex[0].attribute[TEX_U];
    int along = x - j->vertex[0].x;
    return (uint8_t)(j->flip_x ? (u | 1) - along : u + along);
}

TS_INLINE uint8_t rectangle_v(const gpu_job *j, int y) {
    int along = y - j->vertex[0].y;
    return (uint8_t)(j->vertex[0].attribute[TEX_V] + (j->flip_y ? -along : along));
}

#endif
