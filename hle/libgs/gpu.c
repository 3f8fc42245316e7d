/* libgpu: the drawing and display environments, image transfers, and reading a TIM's header. */
#include "formats/tim.h"
#include "hle/bios/ps1/ports.h"
#include "hle/libgs/gs.h"

enum { RESET_MODE_MASK = 7, RESET_ALL = 0, RESET_LIBRARY = 3, FILL_ALIGNMENT = 64 };
enum { TPAGE_MASK = 0x9ff, AREA_BITS = 10 };

/* Bits of GP1(08h). */
enum { WIDTH_256, WIDTH_320, WIDTH_512, WIDTH_640, WIDTH_368 = 0x40 };
enum { DISPLAY_480 = 0x04, DISPLAY_PAL = 0x08, DISPLAY_24_BIT = 0x10, DISPLAY_INTERLACE = 0x20 };

/* The display's range, in video clocks across and lines down. */
enum {
    H_START = 608,
    H_MIN = 500,
    H_MAX = 3290,
    CLOCKS_PER_UNIT = 10,
    H_UNITS = 256,
    H_LEAST = 80
};
enum { V_MIN = 16, V_LINES = 240, V_LEAST = 2 };

static void forget_display(ts_libgs *gs) {
    ts_gs_dispenv none;
    memset(&none, UINT8_MAX, sizeof none);
    ts_gs_write(gs, gs->globals[TS_GS_LAST_DISPENV], &none, sizeof none);
}

void ts_gs_reset_graph(ts_libgs *gs, uint32_t mode) {
    mode &= RESET_MODE_MASK;
    ts_gs_cancel_jobs(gs);
    if (mode == RESET_ALL || mode == RESET_LIBRARY) {
        forget_display(gs);
    }
    if (mode == RESET_ALL) {
        ts_gs_gp1(gs, TS_GS_GP1_RESET, 0);
    } else {
        ts_gs_gp1(gs, TS_GS_GP1_ACKNOWLEDGE, 0);
        ts_gs_gp1(gs, TS_GS_GP1_RESET_FIFO, 0);
    }
}

static uint32_t reset_graph(ts_libgs *gs) {
    ts_gs_reset_graph(gs, ts_gs_argument(gs, 0));
    return 0;
}

static uint32_t area_corner(uint32_t code, int x, int y) {
    uint32_t column = (uint32_t)TS_CLAMP((int16_t)x, 0, TS_PS1_VRAM_WIDTH - 1);
    uint32_t row = (uint32_t)TS_CLAMP((int16_t)y, 0, TS_PS1_VRAM_HEIGHT - 1);
    return ts_gs_command(code, column | row << AREA_BITS);
}

static uint32_t texture_window(ts_gs_rect window) {
    uint32_t mask = (uint8_t)-window.w / 8U | (uint8_t)-window.h / 8U << 5;
    uint32_t offset = (uint8_t)window.x / 8U | (uint8_t)window.y / 8U << 5;
    return ts_gs_command(TS_GS_GP0_WINDOW, mask | offset << 10);
}

/* The fill command is quick, but only for aligned rectangles; others take a tile, which is subject
 * to the drawing offset. */
static bool build_fill(uint32_t words[3], ts_gs_rect rect, uint32_t color,
                       const int16_t offset[2]) {
    int width = TS_CLAMP(rect.w, 0, TS_PS1_VRAM_WIDTH - 1);
    bool aligned = rect.x % FILL_ALIGNMENT == 0 && width % FILL_ALIGNMENT == 0;
    words[0] = ts_gs_command(aligned ? TS_GS_GP0_FILL : TS_GS_GP0_TILE, color);
    words[1] =
        aligned ? ts_gs_xy(rect.x, rect.y) : ts_gs_xy(rect.x - offset[0], rect.y - offset[1]);
    words[2] = ts_gs_xy(width, TS_CLAMP(rect.h, 0, TS_PS1_VRAM_HEIGHT - 1));
    return aligned;
}

void ts_gs_put_drawenv(ts_libgs *gs, uint32_t address) {
    ts_gs_drawenv env;
    ts_gs_read(gs, address, &env, sizeof env);
    uint32_t *words = env.packet + 1;
    words[0] = area_corner(TS_GS_GP0_AREA_START, env.clip.x, env.clip.y);
    words[1] =
        area_corner(TS_GS_GP0_AREA_END, env.clip.x + env.clip.w - 1, env.clip.y + env.clip.h - 1);
    words[2] = ts_gs_offset_command(env.ofs[0], env.ofs[1]);
    words[3] =
        ts_gs_command(TS_GS_GP0_MODE, (env.tpage & TPAGE_MASK) | (env.dtd ? TS_GS_MODE_DITHER : 0) |
                                          (env.dfe ? TS_GS_MODE_DRAW_DISPLAYED : 0));
    words[4] = texture_window(env.tw);
    words[5] = ts_gs_command(TS_GS_GP0_MASK, 0);
    uint32_t count = 6;
    if (env.isbg) {
        build_fill(words + count, env.clip, ts_gs_rgb(env.color), env.ofs);
        count += 3;
    }
    env.packet[0] = ts_gs_command(count, TS_PS1_LIST_END);
    ts_gs_write(gs, address + (uint32_t)offsetof(ts_gs_drawenv, packet), env.packet, 4 + 4 * count);
    memcpy(gs->drawing_area, words, sizeof gs->drawing_area);
    ts_gs_send_words(gs, words, count);
}

static void set_display_range(ts_libgs *gs, ts_gs_rect screen, bool pal) {
    int left = H_START + screen.x * CLOCKS_PER_UNIT;
    int right = left + (screen.w ? screen.w : H_UNITS) * CLOCKS_PER_UNIT;
    left = TS_CLAMP(left, H_MIN, H_MAX);
    right = right < left + H_LEAST ? left + H_LEAST : TS_MIN(right, H_MAX);
    ts_gs_gp1(gs, TS_GS_GP1_H_RANGE, (uint32_t)(left | right << 12));

    int last = pal ? 312 : 258;
    int top = screen.y + (pal ? 19 : V_MIN);
    int bottom = top + (screen.h ? screen.h : V_LINES);
    top = TS_CLAMP(top, V_MIN, last - V_LEAST);
    bottom = TS_CLAMP(bottom, top + V_LEAST, last);
    ts_gs_gp1(gs, TS_GS_GP1_V_RANGE, (uint32_t)(top | bottom << 10));
}

static uint32_t display_mode(const ts_gs_dispenv *env, bool pal) {
    static const struct {
        int up_to;
        uint32_t bits;
    } widths[] = {{280, WIDTH_256},
                  {352, WIDTH_320},
                  {400, WIDTH_368},
                  {560, WIDTH_512},
                  {INT16_MAX, WIDTH_640}};
    size_t i = 0;
    while (env->disp.w > widths[i].up_to) {
        i++;
    }
    return widths[i].bits | (pal ? DISPLAY_PAL : 0) | (env->isrgb24 ? DISPLAY_24_BIT : 0) |
           (env->isinter ? DISPLAY_INTERLACE : 0) |
           (env->disp.h > (pal ? 288 : 256) ? DISPLAY_480 | DISPLAY_INTERLACE : 0);
}

/* Only what differs from the last call is sent, so a new video standard may not take effect yet. */
void ts_gs_put_dispenv(ts_libgs *gs, uint32_t address) {
    ts_gs_dispenv env;
    ts_gs_dispenv last;
    ts_gs_read(gs, address, &env, sizeof env);
    ts_gs_read(gs, gs->globals[TS_GS_LAST_DISPENV], &last, sizeof last);
    uint8_t video_mode = (uint8_t)ts_gs_get(gs, TS_GS_VIDEO_MODE);
    ts_gs_gp1(gs, TS_GS_GP1_START,
              ts_bits((uint32_t)env.disp.x, 0, AREA_BITS) |
                  ts_bits((uint32_t)env.disp.y, 0, AREA_BITS) << AREA_BITS);
    if (memcmp(&env.screen, &last.screen, sizeof env.screen) != 0) {
        env.pal = video_mode;
        set_display_range(gs, env.screen, video_mode == 1);
        last.screen = env.screen;
    }
    if (memcmp(&env, &last, sizeof env) != 0) {
        env.pal = video_mode;
        ts_gs_gp1(gs, TS_GS_GP1_MODE, display_mode(&env, video_mode == 1));
    }
    ts_gs_write8(gs, address + (uint32_t)offsetof(ts_gs_dispenv, pal), env.pal);
    ts_gs_write(gs, gs->globals[TS_GS_LAST_DISPENV], &env, sizeof env);
}

static uint32_t put_draw_env(ts_libgs *gs) {
    ts_gs_put_drawenv(gs, ts_gs_argument(gs, 0));
    return ts_gs_argument(gs, 0);
}

static uint32_t put_disp_env(ts_libgs *gs) {
    ts_gs_put_dispenv(gs, ts_gs_argument(gs, 0));
    return ts_gs_argument(gs, 0);
}

static uint32_t set_disp_mask(ts_libgs *gs) {
    bool blank = ts_gs_argument(gs, 0) == 0;
    if (blank) {
        forget_display(gs);
    }
    ts_gs_gp1(gs, TS_GS_GP1_BLANK, blank);
    return 0;
}

/* False if the rectangle is empty. */
static bool read_rect(ts_libgs *gs, ts_gs_rect *rect) {
    ts_gs_read(gs, ts_gs_argument(gs, 0), rect, sizeof *rect);
    rect->w = TS_MIN(rect->w, TS_PS1_VRAM_WIDTH);
    rect->h = TS_MIN(rect->h, TS_PS1_VRAM_HEIGHT);
    return rect->w > 0 && rect->h > 0;
}

static const uint8_t *view_pixels(ts_libgs *gs, ts_gs_rect *rect) {
    if (!read_rect(gs, rect)) {
        return NULL;
    }
    uint32_t address = ts_gs_argument(gs, 1);
    const uint8_t *pixels = ts_gs_view(gs, address, (uint64_t)rect->w * (uint64_t)rect->h * 2);
    if (!pixels) {
        ts_gs_warn(gs, "the %dx%d pixels at 0x%08x are not all in memory", rect->w, rect->h,
                   address);
    }
    return pixels;
}

static uint32_t load_image(ts_libgs *gs) {
    ts_gs_rect rect;
    const uint8_t *pixels = view_pixels(gs, &rect);
    if (pixels) {
        ts_gs_send_image(gs, rect, pixels);
    }
    return gs->queue.count;
}

static uint32_t store_image(ts_libgs *gs) {
    ts_gs_rect rect;
    if (view_pixels(gs, &rect)) {
        ts_gs_fetch_image(gs, rect, ts_gs_argument(gs, 1));
    }
    return gs->queue.count;
}

static uint32_t move_image(ts_libgs *gs) {
    ts_gs_rect rect;
    if (!read_rect(gs, &rect)) {
        return UINT32_MAX;
    }
    const uint32_t words[] = {ts_gs_command(TS_GS_GP0_COPY, 0), ts_gs_xy(rect.x, rect.y),
                              ts_gs_xy((int)ts_gs_argument(gs, 1), (int)ts_gs_argument(gs, 2)),
                              ts_gs_xy(rect.w, rect.h)};
    ts_gs_send_words(gs, words, TS_COUNT(words));
    return gs->queue.count;
}

/* A tile needs the whole of video memory as its drawing area for a moment. */
static uint32_t clear_image(ts_libgs *gs) {
    ts_gs_rect rect;
    read_rect(gs, &rect);
    const uint8_t color[3] = {(uint8_t)ts_gs_argument(gs, 1), (uint8_t)ts_gs_argument(gs, 2),
                              (uint8_t)ts_gs_argument(gs, 3)};
    uint32_t words[10] = {area_corner(TS_GS_GP0_AREA_START, 0, 0),
                          area_corner(TS_GS_GP0_AREA_END, INT16_MAX, INT16_MAX),
                          ts_gs_offset_command(0, 0), ts_gs_command(TS_GS_GP0_MASK, 0)};
    memcpy(words + 7, gs->drawing_area, sizeof gs->drawing_area);
    if (build_fill(words + 4, rect, ts_gs_rgb(color), (const int16_t[2]){0, 0})) {
        ts_gs_send_words(gs, words + 3, 4);
    } else {
        ts_gs_send_words(gs, words, TS_COUNT(words));
    }
    return gs->queue.count;
}

static uint32_t draw_otag(ts_libgs *gs) {
    ts_gs_send_list(gs, ts_gs_argument(gs, 0));
    return 0;
}

static uint32_t draw_prim(ts_libgs *gs) {
    uint32_t words[UINT8_MAX];
    uint32_t count = ts_gs_read32(gs, ts_gs_argument(gs, 0)) >> 24;
    ts_gs_read(gs, ts_gs_argument(gs, 0) + 4, words, (size_t)count * 4);
    ts_gs_send_words(gs, words, count);
    return 0;
}

static uint32_t draw_sync(ts_libgs *gs) {
    unsigned pending = ts_gs_pending_jobs(gs);
    return pending > 0 && ts_gs_argument(gs, 0) == 0 ? ts_gs_wait_for_jobs(gs) : pending;
}

static uint32_t draw_sync_callback(ts_libgs *gs) {
    if (ts_gs_argument(gs, 0) != 0) {
        ts_unemulated(gs->context, "DrawSyncCallback under the libgs shims");
    }
    return 0;
}

static uint32_t get_tpage(ts_libgs *gs) {
    return ts_gs_tpage(ts_gs_argument(gs, 0), ts_gs_argument(gs, 1), ts_gs_argument(gs, 2),
                       ts_gs_argument(gs, 3));
}

static uint32_t get_clut(ts_libgs *gs) {
    return ts_gs_clut(ts_gs_argument(gs, 0), ts_gs_argument(gs, 1));
}

/* Gives a block's rectangle, and the address of its data after it. */
static void describe_block(ts_libgs *gs, uint32_t block, uint32_t out) {
    ts_gs_rect rect;
    ts_gs_read(gs, block + 4, &rect, sizeof rect);
    ts_gs_write(gs, out, &rect, sizeof rect);
    ts_gs_write32(gs, out + (uint32_t)sizeof rect, block + TS_TIM_BLOCK_HEAD);
}

static uint32_t get_tim_info(ts_libgs *gs) {
    uint32_t flags = ts_gs_read32(gs, ts_gs_argument(gs, 0));
    uint32_t block = ts_gs_argument(gs, 0) + 4;
    uint32_t image = ts_gs_argument(gs, 1);
    ts_gs_write32(gs, image, flags);
    if (flags & TS_TIM_HAS_CLUT) {
        describe_block(gs, block, image + (uint32_t)offsetof(ts_gs_image, clut_rect));
        block += ts_gs_read32(gs, block) & ~3U;
    }
    describe_block(gs, block, image + (uint32_t)offsetof(ts_gs_image, pixel_rect));
    return 0;
}

const ts_gs_routine ts_gs_gpu_routines[] = {
    {"ResetGraph", 0x80027cb0, reset_graph, 400, TS_GS_VERIFIED, ""},
    {"PutDrawEnv", 0x80028724, put_draw_env, 2100, TS_GS_FUNCTION | TS_GS_QUEUES, "E"},
    {"PutDispEnv", 0x800288fc, put_disp_env, 1000, TS_GS_FUNCTION, "P"},
    {"SetDispMask", 0x800280b0, set_disp_mask, 100, TS_GS_VERIFIED, ""},
    {"LoadImage", 0x80028374, load_image, 1200, TS_GS_QUEUES, ""},
    {"StoreImage", 0x800283d8, store_image, 1200, TS_GS_QUEUES, ""},
    {"MoveImage", 0x8002843c, move_image, 900, TS_GS_QUEUES, ""},
    {"ClearImage", 0x800282e0, clear_image, 1000, TS_GS_QUEUES, ""},
    {"DrawOTag", 0, draw_otag, 700, TS_GS_QUEUES, ""},
    {"DrawPrim", 0, draw_prim, 400, TS_GS_QUEUES, ""},
    {"DrawSync", 0x8002814c, draw_sync, 250, TS_GS_NEEDS_CPU, ""},
    {"DrawSyncCallback", 0, draw_sync_callback, 40, 0, ""},
    {"GetTPage", 0x80027404, get_tpage, 150, TS_GS_FUNCTION, ""},
    {"GetClut", 0x800274cc, get_clut, 15, TS_GS_FUNCTION, ""},
    {"GsGetTimInfo", 0x8002297c, get_tim_info, 340, TS_GS_VERIFIED, "-I"},
    {0},
};
