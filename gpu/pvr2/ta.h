/* The tile accelerator. ta.c turns parameters into polygons; binning.c writes those into VRAM.
 *
 * Every field is a uint32_t, so that snapshot.c can list them all alike. */
#ifndef TS_GPU_PVR2_TA_H
#define TS_GPU_PVR2_TA_H

#include "gpu/pvr2/pvr2.h"

enum {
    TS_TA_TILES = 608, /* the TA has list pointers for no more */
    TS_TA_MAX_VERTICES = 8,
    TS_TA_MAX_HEADER_WORDS = 5,
    TS_TA_MAX_VERTEX_WORDS = 11,
    TS_TA_LOGS = 4,
    TS_TA_MAX_LOGGED = TS_PVR2_VRAM_SIZE / 48, /* as many of the smallest polygon as VRAM holds */
};

typedef enum ts_ta_shape { TS_TA_NOTHING, TS_TA_STRIP, TS_TA_SPRITE, TS_TA_VOLUME } ts_ta_shape;

/* What the last header parameter said. */
typedef struct ts_ta_header {
    uint32_t shape; /* ts_ta_shape */
    uint32_t pcw;
    uint32_t words[TS_TA_MAX_HEADER_WORDS]; /* as they go into VRAM */
    uint32_t unused;                        /* no polygon has followed it yet */
} ts_ta_header;

/* The end of one tile's object list. */
typedef struct ts_ta_tile {
    uint32_t next;      /* the address of its next word */
    uint32_t last;      /* the entry before that, or 0 */
    uint32_t last_size; /* the words of each polygon of that entry */
} ts_ta_tile;

/* Tiles, both ends included. It is empty if a low end is above the high one. */
typedef struct ts_ta_box {
    int32_t left, top, right, bottom;
} ts_ta_box;

/* What VRAM does not say about a polygon. Only the debugger asks. */
typedef struct ts_ta_record {
    uint32_t offset; /* in words from the parameter base */
    uint32_t isp;    /* to notice when something else has taken its place */
    ts_tag tag;
    uint32_t strip;    /* the same for all polygons that were cut from one strip */
    uint32_t position; /* of its first vertex in that strip */
    uint32_t vertices;
    uint32_t cycles;
} ts_ta_record;

/* The polygons since one TA_LIST_INIT, in address order. */
typedef struct ts_ta_log {
    uint32_t base; /* TA_ISP_BASE */
    TS_ARRAY(ts_ta_record) records;
} ts_ta_log;

typedef struct ts_ta {
    uint32_t running; /* since TA_LIST_INIT, and until a reset or a reserved parameter */
    uint32_t list;    /* the open one, or TS_LIST_COUNT */
    uint32_t closed;  /* a bit for each list */
    uint32_t blamed;  /* a bit for each list that has been reported as left open */
    ts_tag list_tag;

    uint32_t parameter[2 * TS_PVR2_BLOCK_WORDS];
    uint32_t half_taken; /* its first 32 bytes are there */
    ts_tag parameter_tag;

    ts_ta_header header;
    uint32_t face[2];      /* the colours that intensities scale */
    uint32_t strip_length; /* as in TS_PCW_STRIP_LENGTH */
    uint32_t user_clip[4]; /* in the order of ts_ta_box */

    uint32_t vertices[TS_TA_MAX_VERTICES][TS_TA_MAX_VERTEX_WORDS];
    uint32_t vertex_count;
    uint32_t strip, strip_position;
    ts_tag strip_tag;
    uint32_t volume_open;
    uint32_t volume_box[4];

    uint32_t matrix[TS_LIST_COUNT + 1]; /* each list's first blocks, and the end of the last */
    uint32_t parameter_base;
    uint32_t next_block;
    uint32_t block_words, columns, rows, downward; /* of the open list */
    uint32_t overflowed;                           /* a bit for each kind that has been reported */
    ts_ta_tile tiles[TS_TA_TILES];

    ts_ta_log logs[TS_TA_LOGS]; /* the newest first */
} ts_ta;

/* The work that one parameter caused, for the timing model. */
typedef struct ts_ta_work {
    uint32_t assembly, walk; /* in hundredths of a clock */
    uint32_t closed;         /* a bit for the list that it ended */
} ts_ta_work;

void ts_ta_reset(ts_ta *ta);
/* TA_LIST_INIT, or TA_LIST_CONT if `continued`. */
void ts_ta_start(ts_pvr2 *pvr, bool continued);
ts_ta_work ts_ta_take(ts_pvr2 *pvr, const void *block, ts_tag tag);
/* Reports `list` as never closed, once. */
void ts_ta_blame_open_list(ts_pvr2 *pvr, ts_pvr2_list list, ts_tag tag);

/* A vertex's words after x, y and z, for each volume, as the ISP word gives them. */
static inline uint32_t ts_ta_skip(uint32_t isp) {
    if (!(isp & TS_ISP_TEXTURE)) {
        return 1;
    }
    return (isp & TS_ISP_UV16 ? 2 : 3) + (isp & TS_ISP_OFFSET ? 1 : 0);
}

/* binning.c */
void ts_ta_lay_out(ts_pvr2 *pvr, bool continued);
void ts_ta_open_list(ts_pvr2 *pvr, ts_pvr2_list list);
ts_ta_work ts_ta_close_list(ts_pvr2 *pvr);
/* Bins the first `count` of `vertices` as one polygon of the current header. */
ts_ta_work ts_ta_bin(ts_pvr2 *pvr, uint32_t count);
/* Adds `entry` to the list of each tile in the box. */
ts_ta_work ts_ta_bin_entry(ts_pvr2 *pvr, uint32_t entry, ts_ta_box box);
/* A word of TA_OL_POINTERS. */
uint32_t ts_ta_tile_pointer(const ts_ta *ta, uint32_t tile);

#endif
