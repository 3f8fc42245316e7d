/* How long the console takes: the costs of the TA, ISP, TSP and write-out, and how they overlap. */
#ifndef TS_GPU_PVR2_TIMING_H
#define TS_GPU_PVR2_TIMING_H

#include "gpu/pvr2/ta.h"

/* In hundredths of a 10 ns clock. "Measured" is by fpgadc/dreamcast-tests on a console (ta-perf and
 * timemeas); "fitted" is this model's own term, chosen to suit those measurements. */
enum {
    TS_CLOCK = 100,
    TS_CPU_CYCLE = 50,

    TS_COST_TA_POLYGON = 690,       /* measured */
    TS_COST_TA_WORD = 105,          /* measured */
    TS_COST_TA_HEADER = 840,        /* measured */
    TS_COST_TA_NEXT_TRIANGLE = 150, /* fitted */
    TS_COST_TA_SPRITE = 310,        /* fitted */
    TS_COST_TA_STRIP_TILE = 168,    /* measured, less the cost of rows */
    TS_COST_TA_ARRAY_TILE = 198,    /* likewise */
    TS_COST_TA_TILE_ROW = 350,      /* fitted */
    TS_COST_TA_END = 8000,          /* measured */
    TS_COST_TA_END_TILE = 155,      /* measured */

    TS_COST_RENDER = 31800,      /* measured: 335 for a lone entry, less that entry */
    TS_COST_ENTRY = 1700,        /* measured */
    TS_COST_CLEAR = 14200,       /* measured */
    TS_COST_LIST = 2800,         /* measured: the mean of 20 to 31 */
    TS_COST_ISP_TRIANGLE = 1600, /* measured, as are the next four */
    TS_COST_ISP_SECOND = 1800,   /* of a strip */
    TS_COST_ISP_DEAR = 1900,     /* a sprite, or a strip's third and fifth */
    TS_COST_ISP_CHEAP = 1500,    /* a strip's fourth and sixth, or a culled one */
    TS_COST_ISP_LINE = 100,
    TS_COST_ISP_OVERLAP = 8500,  /* measured: work on objects that hides behind the fixed part */
    TS_COST_ISP_FIRST = 7000,    /* measured: the least that objects add */
    TS_COST_ISP_HANDOVER = 1000, /* fitted: for each polygon that is seen */
    TS_ISP_LEAD_SPANS = 450,     /* measured */

    TS_COST_SETUP_PLAIN = 3900, /* measured, as are the next fourteen */
    TS_COST_SETUP_TEXTURED = 4800,
    TS_COST_SETUP_PUNCH_THROUGH = 5800,
    TS_COST_SETUP_OFFSET = 1600,
    TS_COST_SETUP_DCALC = 500,
    TS_COST_SPAN_PLAIN = 470,
    TS_COST_SPAN_TEXTURED = 600,
    TS_COST_SPAN_OFFSET = 200,
    TS_COST_PIXEL = 101,
    TS_COST_PIXEL_BILINEAR = 111,
    TS_COST_PIXEL_MIPMAPPED = 137,
    TS_COST_PIXEL_WIDE = 200,
    TS_COST_PIXEL_UNTWIDDLED = 207,
    TS_COST_TEXEL_STEP = 28, /* for each texel between neighbouring pixels, from 2 to 8 */
    TS_COST_PIXEL_BLENDED_TEXTURE = 7,
    TS_COST_PIXEL_CONTENDED = 35, /* fitted: textures compete with the last tile's write-out */
    TS_COST_FIRST_SEEN = 3000,    /* fitted: the first polygon's set-up is not hidden */
    TS_COST_FIRST_TEXELS = 8500,  /* measured */
    TS_TSP_SETUP_SLOTS = 12,      /* measured: with more triangles on a line, set-up repeats */
    TS_PERCENT_UNHIDDEN = 20,     /* fitted: of the lesser of span time and pixel time */
    TS_PERCENT_CROWDED = 18,      /* fitted: what 32 triangles on a line add to each span */

    TS_COST_WRITE_16 = 104500, /* measured, as are the next three */
    TS_COST_WRITE_24 = 110500,
    TS_COST_WRITE_32 = 135700,
    TS_COST_DISPLAY_LINE = 30000,
};

/* When the TA's stages are next free, in hundredths of a clock of guest time. */
typedef struct ts_ta_clock {
    uint64_t left_fifo[TS_PVR2_FIFO_BLOCKS]; /* the last blocks, as a ring */
    unsigned oldest;
    uint64_t assembler, walker;
} ts_ta_clock;

/* Books a block that arrives at CPU cycle `when`, and returns the cycle at which it gets in. */
uint64_t ts_ta_clock_take(ts_ta_clock *clock, ts_ta_work work, uint64_t when);
uint64_t ts_ta_clock_done(const ts_ta_clock *clock);
unsigned ts_ta_clock_free(const ts_ta_clock *clock, uint64_t when, uint64_t *changes);

/* What shading with one triangle costs the TSP. */
typedef struct ts_tsp_rates {
    uint32_t setup, span, pixel;
} ts_tsp_rates;

typedef struct ts_pixel_count {
    uint32_t pixels, spans;
} ts_pixel_count;

/* `line_spans` is the number of spans on an average line of the pass. */
static inline uint32_t ts_tsp_cost(ts_tsp_rates rates, ts_pixel_count count, uint32_t line_spans) {
    enum { FULL = TS_PVR2_TILE - TS_TSP_SETUP_SLOTS };
    uint32_t crowd = line_spans > TS_TSP_SETUP_SLOTS ? line_spans - TS_TSP_SETUP_SLOTS : 0;
    uint32_t spans = count.spans * rates.span;
    uint32_t pixels = count.pixels * rates.pixel;
    uint32_t short_spans = (count.spans - count.pixels / TS_PVR2_TILE) * rates.span;
    uint32_t shading = TS_MIN(short_spans, pixels) * TS_PERCENT_UNHIDDEN / 100;
    if (crowd == 0) {
        return TS_MAX(rates.setup, shading + TS_MAX(spans, pixels));
    }
    shading += TS_MAX(spans + spans * TS_PERCENT_CROWDED / 100 * crowd / FULL, pixels);
    return TS_MAX(rates.setup, shading + TS_MIN(rates.setup, shading) * crowd / FULL);
}

/* The work of one region array entry. */
typedef struct ts_tile_work {
    uint64_t isp, tsp, write_out;
    uint32_t spans, polygons_seen, textured_pixels;
    uint64_t shaded; /* when the TSP has finished it; set by ts_render_clocks */
} ts_tile_work;

/* Clocks from STARTRENDER to each interrupt. */
typedef struct ts_render_time {
    uint64_t isp, tsp;
} ts_render_time;

ts_render_time ts_render_clocks(ts_tile_work *tiles, size_t count, const uint32_t *regs);

#endif
