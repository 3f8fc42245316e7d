/* TIM, the PlayStation's image format: a rectangle of video memory, and perhaps another that holds
 * its colour tables (CLUTs). */
#ifndef TS_FORMATS_TIM_H
#define TS_FORMATS_TIM_H

#include "core/error.h"
#include "core/reader.h"

enum { TS_TIM_ID = 0x10, TS_TIM_DEPTH_MASK = 7, TS_TIM_HAS_CLUT = 8, TS_TIM_BLOCK_HEAD = 12 };

/* The first three are also the GPU's texture depths. */
typedef enum ts_tim_depth {
    TS_TIM_4_BIT,
    TS_TIM_8_BIT,
    TS_TIM_15_BIT,
    TS_TIM_24_BIT,
    TS_TIM_MIXED, /* plain video memory */
} ts_tim_depth;

typedef struct ts_tim_block {
    uint16_t x, y, width, height; /* in halfwords of video memory */
    const uint8_t *data;
} ts_tim_block;

/* A checked file. It points into the caller's bytes. */
typedef struct ts_tim {
    ts_tim_depth depth;
    unsigned width, height; /* in pixels */
    bool has_clut;
    ts_tim_block clut, pixels;
} ts_tim;

bool ts_tim_parse(ts_bytes bytes, ts_tim *tim, ts_error *error);

static inline size_t ts_tim_block_size(const ts_tim_block *block) {
    return (size_t)block->width * block->height * 2;
}

#endif
