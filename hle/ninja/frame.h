/* The part of Ninja that owns the PowerVR2: video mode, VRAM layout, and the frame's five lists.
 *
 * The TA takes each list in one piece, so parameters are gathered until the frame ends. Bank 0 of
 * VRAM holds the parameters, bank 1 the region array and the object lists; then each has a
 * framebuffer, and the textures lie at the top of both. */
#ifndef TS_HLE_NINJA_FRAME_H
#define TS_HLE_NINJA_FRAME_H

#include "gpu/pvr2/pvr2.h"
#include "hle/bios/dreamcast/host.h"

/* 32 bytes for the TA. */
typedef struct ts_ninja_block {
    uint32_t words[TS_PVR2_BLOCK_WORDS];
    ts_tag tag;
} ts_ninja_block;

/* As many as would fill the console's RAM. */
enum { TS_NINJA_MAX_BLOCKS = 1 << 19 };

typedef struct ts_ninja_frame {
    ts_context *context;
    ts_pvr2 *pvr;
    ts_dc_host *host; /* NULL without a CPU: then nothing takes time */

    bool open;
    uint32_t width, height, pixel_bytes, vblanks;
    uint32_t texture_bytes, wanted_texture_bytes;
    uint32_t back_colors[3];

    TS_ARRAY(ts_ninja_block) lists[TS_LIST_COUNT];
    uint32_t list_words[TS_LIST_COUNT]; /* the guest's limits; UINT32_MAX for none */
    ts_ninja_block spare;               /* stands in when memory runs out */

    unsigned region_lists; /* a bit for each list that the region array points to */
    unsigned target;       /* the framebuffer that is not displayed */
    ts_tag tag;
    ts_event start, flip;
    uint64_t shown_vblank; /* the count of vertical blanks that frees the target */

    /* The routine that waits in njWaitVSync or njExitSystem, and for what. */
    const struct ts_ninja_routine *waiter;
    bool sent;
    uint64_t due_vblank;
} ts_ninja_frame;

void ts_ninja_frame_init(ts_ninja_frame *frame, ts_context *context, ts_pvr2 *pvr);
void ts_ninja_frame_free(ts_ninja_frame *frame);

/* Sets the video mode for `width` and `height`, and lays out VRAM. */
void ts_ninja_frame_open(ts_ninja_frame *frame, ts_pvr2_packmode format, ts_tag tag);

/* Appends a zeroed block to a list. The pointer is good until the next block. */
static inline uint32_t *ts_ninja_frame_block(ts_ninja_frame *frame, ts_pvr2_list list, ts_tag tag) {
    __typeof__(&frame->lists[0]) blocks = &frame->lists[list];
    ts_ninja_block *block =
        blocks->count < blocks->capacity ? &blocks->items[blocks->count++] : TS_ARRAY_PUSH(blocks);
    block = block ? block : &frame->spare;
    *block = (ts_ninja_block){.tag = tag};
    return block->words;
}

size_t ts_ninja_frame_blocks(const ts_ninja_frame *frame);

/* Whether the last frame that was sent has yet to reach the screen. */
bool ts_ninja_frame_busy(const ts_ninja_frame *frame);
/* Sends the lists to the TA and empties them. The render and the flip follow by themselves. */
void ts_ninja_frame_send(ts_ninja_frame *frame, ts_tag tag);

#endif
