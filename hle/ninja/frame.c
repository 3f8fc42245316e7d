/* Lays out VRAM, feeds the TA, starts the render and flips the framebuffers. */
#include "hle/ninja/frame.h"

#include <stdlib.h>

enum {
    BANK_BYTES = TS_PVR2_VRAM_SIZE / 2,
    MAX_TILES = (640 / TS_PVR2_TILE) * (480 / TS_PVR2_TILE),
    REGION_WORDS = 1 + TS_LIST_COUNT,
    REGION_ARRAY = BANK_BYTES,
    OBJECT_LISTS = BANK_BYTES + 0x2000,
    OBJECT_BLOCK_CODE = 2, /* blocks of 16 words */
    OBJECT_BLOCK_BYTES = 64,
    BACKGROUND_BYTES = 64,
    MIN_PARAMETER_BYTES = 256 << 10,
    DEFAULT_TEXTURE_BYTES = 3 << 20,
    DMA_BLOCK_CYCLES = 11, /* measured on a console */

    VO_PCLK_DELAY = 0x160000,
    VO_PIXEL_DOUBLE = 0x100,
    ALL_HALF_OFFSETS = TS_HALF_OFFSET_FPU | TS_HALF_OFFSET_TSP | TS_HALF_OFFSET_TEXEL,
    FIRST_BURSTS = 0x7df77, /* the usual burst sizes of FPU_PARAM_CFG */
};

#define BACKGROUND_DEPTH 0x1p-19F /* behind the farthest clip plane, and still not read as 0 */
#define CULL_AREA 0x1p-10F

/* 858 x 525 at 27 MHz. */
static const struct {
    uint32_t offset, value;
} vga_timing[] = {
    {TS_PVR2_SPG_CONTROL, 0x00000100},    {TS_PVR2_SPG_LOAD, 0x020c0359},
    {TS_PVR2_SPG_HBLANK, 0x007e0345},     {TS_PVR2_SPG_VBLANK, 0x00280208},
    {TS_PVR2_SPG_WIDTH, 0x03f1933f},      {TS_PVR2_VO_STARTX, 0x000000a8},
    {TS_PVR2_SPG_VBLANK_INT, 0x00150208}, {TS_PVR2_VO_STARTY, 0x00280028},
};

static void set(ts_ninja_frame *frame, uint32_t offset, uint32_t value) {
    ts_pvr2_write_register(frame->pvr, offset, value, frame->tag);
}

/* The machine's video timing has to hear of these. */
static void set_video(ts_ninja_frame *frame, uint32_t offset, uint32_t value) {
    if (frame->host) {
        ts_dc_io_write(frame->host, TS_DC_PVR2_REGISTERS + offset, value);
    } else {
        set(frame, offset, value);
    }
}

static uint32_t framebuffer_bytes(const ts_ninja_frame *frame) {
    return frame->width * frame->height * frame->pixel_bytes;
}

/* Where the framebuffer begins in each bank, and so where the TA's memory ends. */
static uint32_t framebuffer_offset(const ts_ninja_frame *frame) {
    return BANK_BYTES - frame->texture_bytes / 2 - framebuffer_bytes(frame);
}

static uint32_t framebuffer(const ts_ninja_frame *frame, unsigned index) {
    return index * BANK_BYTES + framebuffer_offset(frame);
}

static uint32_t columns(const ts_ninja_frame *frame) {
    return frame->width / TS_PVR2_TILE;
}

static uint32_t rows(const ts_ninja_frame *frame) {
    return (frame->height + TS_PVR2_TILE - 1) / TS_PVR2_TILE;
}

static void flip(void *user) {
    ts_ninja_frame *frame = user;
    set(frame, TS_PVR2_FB_R_SOF1, framebuffer(frame, frame->target));
    frame->target ^= 1;
    frame->shown_vblank = frame->host ? frame->host->raised[TS_DC_VBLANK_IN] + 1 : 0;
}

static void start_render(void *user) {
    ts_ninja_frame *frame = user;
    set(frame, TS_PVR2_FB_W_SOF1, framebuffer(frame, frame->target));
    set(frame, TS_PVR2_STARTRENDER, TS_PVR2_START);
    if (frame->host) {
        ts_sched_at(&frame->context->sched, &frame->flip, ts_pvr2_render_done(frame->pvr));
    } else {
        flip(frame);
    }
}

void ts_ninja_frame_init(ts_ninja_frame *frame, ts_context *context, ts_pvr2 *pvr) {
    *frame = (ts_ninja_frame){.context = context, .pvr = pvr, .width = 640, .height = 480};
    frame->wanted_texture_bytes = DEFAULT_TEXTURE_BYTES;
    memset(frame->list_words, UINT8_MAX, sizeof frame->list_words);
    ts_event_init(&frame->start, start_render, frame);
    ts_event_init(&frame->flip, flip, frame);
}

void ts_ninja_frame_free(ts_ninja_frame *frame) {
    ts_sched_cancel(&frame->context->sched, &frame->start);
    ts_sched_cancel(&frame->context->sched, &frame->flip);
    for (int list = 0; list < TS_LIST_COUNT; list++) {
        free(frame->lists[list].items);
    }
}

static ts_pvr2_fb_depth depth_of(ts_pvr2_packmode format) {
    switch (format) {
    case TS_PACK_565:
        return TS_DEPTH_565;
    case TS_PACK_888:
        return TS_DEPTH_888;
    case TS_PACK_8888:
        return TS_DEPTH_0888;
    default:
        return TS_DEPTH_0555;
    }
}

static void set_up_display(ts_ninja_frame *frame, ts_pvr2_fb_depth depth) {
    for (size_t i = 0; i < TS_COUNT(vga_timing); i++) {
        set_video(frame, vga_timing[i].offset, vga_timing[i].value);
    }
    set_video(frame, TS_PVR2_VO_CONTROL,
              VO_PCLK_DELAY | (frame->width < 640 ? VO_PIXEL_DOUBLE : 0));
    set_video(frame, TS_PVR2_FB_R_SOF1, framebuffer(frame, frame->target ^ 1));
    set_video(frame, TS_PVR2_FB_R_SIZE,
              TS_PVR2_PUT(TS_FB_R_X_SIZE, frame->width * frame->pixel_bytes / 4 - 1) |
                  TS_PVR2_PUT(TS_FB_R_Y_SIZE, frame->height - 1) | TS_PVR2_PUT(TS_FB_R_MODULUS, 1));
    set_video(frame, TS_PVR2_FB_R_CTRL,
              TS_FB_R_ENABLE | TS_FB_R_FULL_VCLK | TS_PVR2_PUT(TS_FB_R_DEPTH, depth) |
                  (frame->height < 480 ? TS_FB_R_LINE_DOUBLE : 0));
}

static void set_up_renderer(ts_ninja_frame *frame, ts_pvr2_packmode format) {
    set(frame, TS_PVR2_FB_W_CTRL, format | (frame->pixel_bytes == 2 ? TS_FB_W_DITHER : 0));
    set(frame, TS_PVR2_FB_W_LINESTRIDE, frame->width * frame->pixel_bytes / 8);
    set(frame, TS_PVR2_FB_X_CLIP, TS_PVR2_PUT(TS_FB_CLIP_MAX, frame->width - 1));
    set(frame, TS_PVR2_FB_Y_CLIP, TS_PVR2_PUT(TS_FB_CLIP_MAX, frame->height - 1));
    set(frame, TS_PVR2_SCALER_CTL, TS_SCALER_UNITY);
    set(frame, TS_PVR2_HALF_OFFSET, ALL_HALF_OFFSETS);
    set(frame, TS_PVR2_FPU_CULL_VAL, ts_float_bits(CULL_AREA));
    set(frame, TS_PVR2_FPU_PARAM_CFG, TS_PARAM_CFG_REGION_TYPE_2 | FIRST_BURSTS);
    set(frame, TS_PVR2_PARAM_BASE, 0);
    set(frame, TS_PVR2_REGION_BASE, REGION_ARRAY);
    set(frame, TS_PVR2_ISP_BACKGND_D, ts_float_bits(BACKGROUND_DEPTH));
    set(frame, TS_PVR2_ISP_BACKGND_T,
        TS_PVR2_PUT(TS_BACKGND_SKIP, 1) |
            TS_PVR2_PUT(TS_BACKGND_TAG_ADDRESS,
                        (framebuffer_offset(frame) - BACKGROUND_BYTES) / 4));
}

void ts_ninja_frame_open(ts_ninja_frame *frame, ts_pvr2_packmode format, ts_tag tag) {
    static const uint8_t depth_bytes[] = {2, 2, 3, 4};
    frame->pixel_bytes = depth_bytes[depth_of(format)];
    uint32_t most = 2 * (BANK_BYTES - framebuffer_bytes(frame) - MIN_PARAMETER_BYTES);
    frame->texture_bytes = TS_MIN(frame->wanted_texture_bytes, most) & ~63U;
    frame->region_lists = UINT32_MAX;
    frame->tag = tag;
    frame->open = true;
    set_up_display(frame, depth_of(format));
    set_up_renderer(frame, format);
}

size_t ts_ninja_frame_blocks(const ts_ninja_frame *frame) {
    size_t blocks = 0;
    for (int list = 0; list < TS_LIST_COUNT; list++) {
        blocks += frame->lists[list].count;
    }
    return blocks;
}

bool ts_ninja_frame_busy(const ts_ninja_frame *frame) {
    return frame->host && (frame->start.pending || frame->flip.pending ||
                           frame->host->raised[TS_DC_VBLANK_IN] < frame->shown_vblank);
}

static void write_region_array(ts_ninja_frame *frame) {
    uint32_t entries[MAX_TILES][REGION_WORDS], tiles = columns(frame) * rows(frame);
    for (uint32_t tile = 0; tile < tiles; tile++) {
        entries[tile][0] = TS_PVR2_PUT(TS_REGION_TILE_X, tile % columns(frame)) |
                           TS_PVR2_PUT(TS_REGION_TILE_Y, tile / columns(frame)) |
                           (tile == tiles - 1 ? TS_REGION_LAST : 0);
        uint32_t block = OBJECT_LISTS + tile * OBJECT_BLOCK_BYTES;
        for (unsigned list = 0; list < TS_LIST_COUNT; list++) {
            bool used = ts_bits(frame->region_lists, list, 1);
            entries[tile][1 + list] = used ? block : TS_REGION_NO_LIST;
            block += used ? tiles * OBJECT_BLOCK_BYTES : 0;
        }
    }
    ts_pvr2_write_vram(frame->pvr, TS_PVR2_VIEW_32, REGION_ARRAY, entries,
                       tiles * sizeof entries[0], frame->tag);
}

static void write_background(ts_ninja_frame *frame) {
    uint32_t words[3 + 3 * 4] = {
        TS_PVR2_PUT(TS_ISP_COMPARE, TS_COMPARE_ALWAYS) | TS_ISP_GOURAUD,
        TS_PVR2_PUT(TS_TSP_SRC_BLEND, TS_BLEND_ONE) | TS_PVR2_PUT(TS_TSP_FOG, TS_FOG_NONE),
    };
    for (size_t corner = 0; corner < 3; corner++) {
        uint32_t *vertex = words + 3 + 4 * corner;
        vertex[0] = ts_float_bits(corner == 1 ? (float)frame->width : 0);
        vertex[1] = ts_float_bits(corner == 2 ? (float)frame->height : 0);
        vertex[2] = ts_float_bits(BACKGROUND_DEPTH);
        vertex[3] = frame->back_colors[corner];
    }
    ts_pvr2_write_vram(frame->pvr, TS_PVR2_VIEW_32, framebuffer_offset(frame) - BACKGROUND_BYTES,
                       words, sizeof words, frame->tag);
}

/* Only the lists that hold something get object blocks. */
static void start_lists(ts_ninja_frame *frame) {
    uint32_t used = 0, allocation = 0, end = OBJECT_LISTS;
    for (unsigned list = 0; list < TS_LIST_COUNT; list++) {
        if (frame->lists[list].count > 0) {
            used |= 1U << list;
            allocation |= TS_PVR2_PUT(TS_ALLOC_CTRL_OPB(list), OBJECT_BLOCK_CODE);
            end += columns(frame) * rows(frame) * OBJECT_BLOCK_BYTES;
        }
    }
    if (frame->region_lists != used) {
        frame->region_lists = used;
        write_region_array(frame);
    }
    set(frame, TS_PVR2_TA_GLOB_TILE_CLIP,
        TS_PVR2_PUT(TS_TILE_CLIP_LAST_X, columns(frame) - 1) |
            TS_PVR2_PUT(TS_TILE_CLIP_LAST_Y, rows(frame) - 1));
    set(frame, TS_PVR2_TA_ALLOC_CTRL, allocation);
    set(frame, TS_PVR2_TA_ISP_BASE, 0);
    set(frame, TS_PVR2_TA_ISP_LIMIT, framebuffer_offset(frame) - BACKGROUND_BYTES);
    set(frame, TS_PVR2_TA_OL_BASE, OBJECT_LISTS);
    set(frame, TS_PVR2_TA_OL_LIMIT, framebuffer(frame, 1) - 2 * OBJECT_BLOCK_BYTES);
    set(frame, TS_PVR2_TA_NEXT_OPB_INIT, end);
    set(frame, TS_PVR2_TA_LIST_INIT, TS_PVR2_START);
}

void ts_ninja_frame_send(ts_ninja_frame *frame, ts_tag tag) {
    frame->tag = tag;
    write_background(frame);
    start_lists(frame);
    uint64_t when = frame->context->sched.now;
    for (ts_pvr2_list list = 0; list < TS_LIST_COUNT; list++) {
        if (frame->lists[list].count > 0) {
            ts_ninja_frame_block(frame, list, tag); /* zeros end a list */
        }
        for (size_t i = 0; i < frame->lists[list].count && !ts_stopping(frame->context); i++) {
            const ts_ninja_block *block = &frame->lists[list].items[i];
            when = ts_pvr2_write_ta(frame->pvr, block->words, block->tag, when) + DMA_BLOCK_CYCLES;
        }
        frame->lists[list].count = 0;
    }
    if (frame->host) {
        ts_sched_at(&frame->context->sched, &frame->start,
                    TS_MAX(when, ts_pvr2_ta_done(frame->pvr)));
    } else {
        start_render(frame);
    }
}
