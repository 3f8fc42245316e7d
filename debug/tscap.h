/* The .tscap format. docs/formats.md lays it out; these are its numbers, and its writer. */
#ifndef TS_DEBUG_TSCAP_H
#define TS_DEBUG_TSCAP_H

#include "debug/capture.h"

enum {
    TS_TSCAP_VERSION = 1,
    TS_TSCAP_HEADER_SIZE = 16,       /* magic, version, console */
    TS_TSCAP_BLOCK_HEADER_SIZE = 20, /* tag, frame, stored size, raw size, check */
    TS_TSCAP_INPUT_HEADER_SIZE = 13, /* port, address, tag, size */
    TS_TSCAP_PAGE_SIZE = 32 << 10,
    TS_TSCAP_PORT_STATS = 255, /* the last record of a frame */
    TS_TSCAP_WINDOW_LOG = 21,

    /* The limits, for a block's or a state's decompressed size and for all the names together. */
    TS_TSCAP_MAX_BLOCK = 64 << 20,
    TS_TSCAP_MAX_NAMES = 64 << 20,
    TS_TSCAP_MAX_LOCATIONS = 1 << 18,
};

typedef enum ts_tscap_block {
    TS_TSCAP_PAGES = 0x45474150,  /* "PAGE": the pages of a state that changed */
    TS_TSCAP_STATE = 0x54415453,  /* "STAT": a keyframe, as the places of its pages */
    TS_TSCAP_NAMES = 0x454d414e,  /* "NAME": origins and source lines */
    TS_TSCAP_INPUTS = 0x54504e49, /* "INPT": journal records, with more to come in this frame */
    TS_TSCAP_FRAME = 0x4d415246,  /* "FRAM": the last journal records of a frame */
    TS_TSCAP_END = 0x21444e45,    /* "END!" */
} ts_tscap_block;

enum { TS_TSCAP_NAME_ORIGIN, TS_TSCAP_NAME_LOCATION };

typedef struct ts_tscap_writer ts_tscap_writer;

ts_tscap_writer *ts_tscap_create(const char *path, ts_gpu *gpu, ts_locator locator,
                                 ts_error *error);
/* Makes sure that the file will say what the tag stands for. */
void ts_tscap_note_tag(ts_tscap_writer *writer, ts_tag tag);
/* Before the first input of each frame. */
void ts_tscap_begin_frame(ts_tscap_writer *writer);
void ts_tscap_add_input(ts_tscap_writer *writer, const ts_gpu_input *input);
/* After the GPU's frame has ended. False once writing has failed. */
bool ts_tscap_end_frame(ts_tscap_writer *writer, const ts_frame_stats *stats);
const char *ts_tscap_flush(ts_tscap_writer *writer);
bool ts_tscap_commit(ts_tscap_writer *writer, ts_error *error);
void ts_tscap_discard(ts_tscap_writer *writer);

#endif
