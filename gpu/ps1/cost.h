/* What the PlayStation GPU's work costs. Private to gpu/ps1/.
 *
 * "Fitted" figures come from the console log of gpu/bandwidth in JaCzekanski/ps1-tests. It times
 * only 320 by 240 areas, so the costs of setting a primitive up are estimates. */
#ifndef TS_GPU_PS1_COST_H
#define TS_GPU_PS1_COST_H

#include "gpu/ps1/job.h"

/* A tick is 1/256 of a CPU cycle. */
enum { TICK_BITS = 8, CYCLE = 1 << TICK_BITS };

enum {
    COST_PIXEL = 135,                      /* fitted: flat, or of a textured rectangle */
    COST_PIXEL_READ_BACK = 204,            /* fitted: blended or mask-tested */
    COST_PIXEL_INTERPOLATED = 270,         /* estimate: shaded or textured polygons, and lines */
    COST_ROW = 560,                        /* fitted */
    COST_CACHE_MISS = 8 * CYCLE,           /* fitted */
    COST_CLUT_ENTRY = CYCLE / 2,           /* estimate */
    COST_FILL_PIXEL = CYCLE / 16,          /* estimate */
    COST_FILL_ROW = 1840,                  /* fitted */
    COST_COPY_PIXEL = 343,                 /* fitted */
    COST_UPLOAD_WORD = 437,                /* fitted */
    COST_DOWNLOAD_WORD = 565,              /* fitted */
    COST_COMMAND = 8 * CYCLE,              /* estimate: any command that draws */
    COST_TRIANGLE = 24 * CYCLE,            /* estimate */
    COST_SLOPE_PER_ATTRIBUTE = 16 * CYCLE, /* estimate */
};

/* Reading the background hides behind the wait for texels. */
TS_INLINE uint64_t cost_of_pixels(const gpu_job *j, uint64_t pixels, uint64_t rows,
                                  uint64_t misses) {
    bool interpolated = j->kind == JOB_LINE ||
                        (j->kind == JOB_TRIANGLE && (j->gouraud || j->depth != TEXTURE_NONE));
    uint64_t cost =
        pixels * (interpolated ? COST_PIXEL_INTERPOLATED : COST_PIXEL) + misses * COST_CACHE_MISS;
    if (j->blend != BLEND_NONE || j->check_mask) {
        cost = TS_MAX(cost, pixels * COST_PIXEL_READ_BACK);
    }
    cost += rows * COST_ROW;
    return j->skipped_parity == NO_PARITY ? cost : cost / 2;
}

TS_INLINE uint64_t cost_of_triangle_setup(const gpu_job *j) {
    unsigned attributes = (j->gouraud ? 3 : 0) + (j->depth != TEXTURE_NONE ? 2 : 0);
    return COST_TRIANGLE + attributes * COST_SLOPE_PER_ATTRIBUTE;
}

TS_INLINE uint64_t cost_of_fill(const gpu_job *j, int width, int height) {
    uint64_t cost = (uint64_t)height * (uint64_t)(COST_FILL_ROW + width * COST_FILL_PIXEL);
    return j->skipped_parity == NO_PARITY ? cost : cost / 2;
}

#endif
