/* One scene at a time: the TA's set-up, the region array, the background, and page flipping. */
#include "scene.h"

#define REGION_LAST 0x80000000u
#define REGION_NO_LIST 0x80000000u
#define LIST_INIT_START 0x80000000u

enum {
    TILE = 32,
    BIN_BYTES = 64,
    BIN_SIZE_CODE = 2, /* 16 words */
    SOFTRESET_TA = 1,
    BACKGROUND_BYTES = 64,
    BACKGROUND_ONE_COLOR_WORD = 1 << 24,
    PARAM_CFG_SIX_WORD_REGIONS = 0x0027df77,
    FEED_CFG_DEFAULT = 0x00800408,
    SCALE_NONE = 0x400,
};

static const uint32_t list_interrupts[LIST_COUNT] = {
    IST_OPAQUE, IST_OPAQUE_MODIFIER, IST_TRANSLUCENT, IST_TRANSLUCENT_MODIFIER, IST_PUNCH_THROUGH};
static const uint8_t pack_modes[] = {
    [PIXEL_0555] = 0, [PIXEL_565] = 1, [PIXEL_888] = 4, [PIXEL_0888] = 5};

static uint32_t awaited;
static uint32_t hidden_framebuffer;
static uint32_t texture_top = TEXTURE_MEMORY;

/* The TA lays the first bins out list by list, and within a list row by row. */
static void write_region_array(unsigned lists, unsigned columns, unsigned rows) {
    volatile uint32_t *entry = &REG32(VRAM32 + REGION_ARRAY);
    unsigned tiles = columns * rows;
    for (unsigned tile = 0; tile < tiles; tile++) {
        *entry++ =
            (tile == tiles - 1 ? REGION_LAST : 0) | tile / columns << 8 | tile % columns << 2;
        uint32_t bin = OBJECT_LISTS + tile * BIN_BYTES;
        for (unsigned list = 0; list < LIST_COUNT; list++) {
            *entry++ = lists >> list & 1 ? bin : REGION_NO_LIST;
            bin += (lists >> list & 1) * tiles * BIN_BYTES;
        }
    }
}

void scene_init(unsigned lists) {
    unsigned columns = (video.width + TILE - 1) / TILE, rows = (video.height + TILE - 1) / TILE;
    uint32_t allocation = 0, bins_end = OBJECT_LISTS;
    awaited = 0;
    for (unsigned list = 0; list < LIST_COUNT; list++) {
        if (!(lists >> list & 1)) {
            continue;
        }
        allocation |= BIN_SIZE_CODE << 4 * list;
        awaited |= list_interrupts[list];
        bins_end += columns * rows * BIN_BYTES;
    }
    write_region_array(lists, columns, rows);

    SOFTRESET = SOFTRESET_TA;
    SOFTRESET = 0;
    TA_GLOB_TILE_CLIP = (rows - 1) << 16 | (columns - 1);
    TA_ALLOC_CTRL = allocation;
    TA_OL_BASE = OBJECT_LISTS;
    TA_OL_LIMIT = OBJECT_LISTS_END - BIN_BYTES;
    TA_NEXT_OPB_INIT = bins_end;
    TA_ISP_BASE = PARAMETERS + BACKGROUND_BYTES;
    TA_ISP_LIMIT = PARAMETERS_END;

    PARAM_BASE = PARAMETERS;
    REGION_BASE = REGION_ARRAY;
    FPU_PARAM_CFG = PARAM_CFG_SIX_WORD_REGIONS;
    ISP_FEED_CFG = FEED_CFG_DEFAULT;
    HALF_OFFSET = 7;
    SCALER_CTL = SCALE_NONE;
    FB_W_CTRL = pack_modes[video.format];
    FB_W_LINESTRIDE = video.stride / 8;
    FB_X_CLIP = (video.width - 1) << 16;
    FB_Y_CLIP = (video.height - 1) << 16;
    FB_W_SOF1 = hidden_framebuffer = FRAMEBUFFER1;
}

void scene_begin(void) {
    SB_ISTNRM = awaited;
    TA_LIST_INIT = LIST_INIT_START;
    (void)TA_LIST_INIT; /* the write must land before the first parameter */
    sq_map(TA_FIFO);
}

void scene_wait_lists(void) {
    holly_wait(awaited);
}

void scene_background(uint32_t color, float z) {
    volatile uint32_t *word = &REG32(VRAM32 + PARAMETERS);
    *word++ = ISP_ALWAYS;
    *word++ = TSP_OPAQUE;
    *word++ = 0;
    for (unsigned corner = 0; corner < 3; corner++) {
        *word++ = float_bits(corner == 1 ? (float)video.width : 0);
        *word++ = float_bits(corner == 2 ? (float)video.height : 0);
        *word++ = float_bits(z);
        *word++ = color;
    }
    ISP_BACKGND_T = BACKGROUND_ONE_COLOR_WORD;
    ISP_BACKGND_D = float_bits(z);
}

void scene_render(void) {
    SB_ISTNRM = IST_RENDER_TSP;
    STARTRENDER = 1;
    holly_wait(IST_RENDER_TSP);
}

void scene_flip(void) {
    video_wait();
    video_show(hidden_framebuffer);
    FB_W_SOF1 = hidden_framebuffer ^= FRAMEBUFFER0 ^ FRAMEBUFFER1;
}

void scene_finish(uint32_t background) {
    scene_wait_lists();
    scene_background(background, 0.0001f);
    scene_render();
    scene_flip();
}

uint32_t texture_allocate(size_t size) {
    uint32_t offset = texture_top;
    texture_top += (size + 31) & ~31u;
    return offset;
}

/* Moves bit n to bit 2n. */
static unsigned spread(unsigned bits) {
    bits = (bits | bits << 8) & 0x00ff00ff;
    bits = (bits | bits << 4) & 0x0f0f0f0f;
    bits = (bits | bits << 2) & 0x33333333;
    return (bits | bits << 1) & 0x55555555;
}

uint32_t texture_make(unsigned size, uint16_t (*texel)(unsigned u, unsigned v)) {
    uint32_t offset = texture_allocate(size * size * 2);
    for (unsigned v = 0; v < size; v++) {
        for (unsigned u = 0; u < size; u++) {
            REG16(VRAM64 + offset + 2 * (spread(u) << 1 | spread(v))) = texel(u, v);
        }
    }
    return offset;
}
