/* Video modes, and the framebuffer as the CPU sees it. */
#include "runtime.h"

enum {
    FB_ENABLE = 1,
    FB_LINE_DOUBLE = 2,
    FB_FULL_CLOCK = 1 << 23,
    SPG_INTERLACE = 0x10,
    SPG_NTSC = 0x40,
    SPG_PAL = 0x80,
    SPG_SYNC_OUT = 0x100,
    VO_PCLK_DELAY = 0x160000,
    VO_PIXEL_DOUBLE = 0x100,
    VBLANK_OUT_LINE = 21,
};

typedef struct {
    uint16_t width, height;
    uint32_t fb_r_ctrl, control, load, hblank, vblank, sync_width, start_x, start_y;
} Timing;

/* clang-format off */
static const Timing timings[] = {
    [VIDEO_VGA] = {640, 480, FB_FULL_CLOCK, 0,
                   0x020c0359, 0x007e0345, 0x00280208, 0x03f1933f, 0xa8, 0x00280028},
    [VIDEO_VGA_LOW] = {320, 240, FB_FULL_CLOCK | FB_LINE_DOUBLE, 0,
                   0x020c0359, 0x007e0345, 0x00280208, 0x03f1933f, 0xa8, 0x00280028},
    [VIDEO_NTSC] = {640, 480, 0, SPG_NTSC | SPG_INTERLACE,
                   0x020c0359, 0x007e0345, 0x00240204, 0x07d6c63f, 0xa4, 0x00120012},
    [VIDEO_NTSC_LOW] = {320, 240, 0, SPG_NTSC,
                   0x01060359, 0x007e0345, 0x00120102, 0x03f1933f, 0xa4, 0x00120011},
    [VIDEO_PAL] = {640, 480, 0, SPG_PAL | SPG_INTERLACE,
                   0x0270035f, 0x008d034b, 0x002c026c, 0x07d6a53f, 0xae, 0x002e002d},
    [VIDEO_PAL_LOW] = {320, 240, 0, SPG_PAL,
                   0x0138035f, 0x008d034b, 0x00160134, 0x03f1f33f, 0xae, 0x002e002e},
};
/* clang-format on */

static const uint8_t pixel_bytes[] = {2, 2, 3, 4};

Video video;

void video_init(VideoMode mode, PixelFormat format) {
    const Timing *timing = &timings[mode];
    unsigned fields = timing->control & SPG_INTERLACE ? 2 : 1;
    video = (Video){timing->width, timing->height, timing->width * pixel_bytes[format], format};

    SPG_CONTROL = SPG_SYNC_OUT | timing->control;
    SPG_LOAD = timing->load;
    SPG_HBLANK = timing->hblank;
    SPG_VBLANK = timing->vblank;
    SPG_WIDTH = timing->sync_width;
    SPG_VBLANK_INT = VBLANK_OUT_LINE << 16 | (timing->vblank & 0x3ff) / fields;
    VO_STARTX = timing->start_x;
    VO_STARTY = timing->start_y;
    VO_BORDER_COL = 0;
    VO_CONTROL = VO_PCLK_DELAY | (video.width == 320 ? VO_PIXEL_DOUBLE : 0);

    /* A field reads every other row: the modulus steps over the other field's. */
    unsigned words = video.stride / 4;
    FB_R_SIZE = ((fields - 1) * words + 1) << 20 | (video.height / fields - 1) << 10 | (words - 1);
    video_show(0);
    FB_R_CTRL = timing->fb_r_ctrl | format << 2 | FB_ENABLE;
}

void video_show(uint32_t offset) {
    FB_R_SOF1 = offset;
    FB_R_SOF2 = offset + video.stride;
}

void video_wait(void) {
    SB_ISTNRM = IST_VBLANK_IN;
    holly_wait(IST_VBLANK_IN);
}

static uint32_t pixel_address(unsigned x, unsigned y) {
    return VRAM32 + FB_R_SOF1 + y * video.stride + x * pixel_bytes[video.format];
}

/* VRAM takes no single bytes, so a packed pixel goes through the two halfwords that hold it. */
void video_put(unsigned x, unsigned y, uint32_t pixel) {
    uint32_t address = pixel_address(x, y);
    if (video.format == PIXEL_888 && address & 1) {
        pixel = pixel << 8 | (REG16(--address) & 0xff);
    } else if (video.format == PIXEL_888) {
        pixel = (pixel & 0xffffff) | (uint32_t)(REG16(address + 2) >> 8) << 24;
    }
    REG16(address) = (uint16_t)pixel;
    if (video.format >= PIXEL_888) {
        REG16(address + 2) = (uint16_t)(pixel >> 16);
    }
}

uint32_t video_get(unsigned x, unsigned y) {
    uint32_t address = pixel_address(x, y);
    uint32_t pixel = REG16(address & ~1u);
    if (video.format >= PIXEL_888) {
        pixel |= (uint32_t)REG16((address & ~1u) + 2) << 16;
    }
    return video.format == PIXEL_888 ? pixel >> 8 * (address & 1) & 0xffffff : pixel;
}
