/* The rectangles of the PlayStation's VRAM that a draw reads and writes, going by its state. */
#ifndef TS_FRONTEND_INSPECTOR_REGIONS_H
#define TS_FRONTEND_INSPECTOR_REGIONS_H

#include "core/draw.h"
#include "core/image.h"

typedef struct vram_region {
    const char *name;
    uint32_t color;
    ts_rect area;
} vram_region;

enum { MAX_VRAM_REGIONS = 5 };

/* Gives their number, which is 0 for a GPU whose memory has no rectangles. */
size_t find_vram_regions(const ts_draw *draw, vram_region regions[MAX_VRAM_REGIONS]);

#endif
