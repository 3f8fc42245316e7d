/* The screen and its two buffers. PSDIDX is the buffer that the GPU draws into, while the program
 * sorts what will be drawn into the other after the next swap. */
#include "cpu/r3000/r3000.h"
#include "hle/libgs/gs.h"

enum { MODE_INTERLACE = 1, MODE_GPU_OFFSET = 4, PAL_TOP = 24 };

#define FIELD(gs, global, type, field) ((gs)->globals[global] + (uint32_t)offsetof(type, field))

void ts_gs_buffer_origin(ts_libgs *gs, bool buffer, int origin[2]) {
    origin[0] = ts_gs_read16(gs, gs->globals[TS_GS_PSDOFSX] + 2U * buffer);
    origin[1] = ts_gs_read16(gs, gs->globals[TS_GS_PSDOFSY] + 2U * buffer);
}

static bool active_buffer(ts_libgs *gs) {
    return ts_gs_get(gs, TS_GS_PSDIDX) != 0;
}

static void apply_clip(ts_libgs *gs, uint32_t address) {
    ts_gs_rect clip;
    int origin[2];
    ts_gs_read(gs, address, &clip, sizeof clip);
    ts_gs_buffer_origin(gs, active_buffer(gs), origin);
    clip.x = (int16_t)(clip.x + origin[0]);
    clip.y = (int16_t)(clip.y + origin[1]);
    ts_gs_write(gs, FIELD(gs, TS_GS_DRAWENV, ts_gs_drawenv, clip), &clip, sizeof clip);
    ts_gs_put_drawenv(gs, gs->globals[TS_GS_DRAWENV]);
}

static void apply_offset(ts_libgs *gs, int x, int y) {
    bool by_gpu = ts_gs_get(gs, TS_GS_PSDGPU) != 0;
    int origin[2];
    ts_gs_buffer_origin(gs, by_gpu == active_buffer(gs), origin);
    x += origin[0];
    y += origin[1];
    ts_gs_set(gs, TS_GS_ORGOFSX, by_gpu ? 0 : x);
    ts_gs_set(gs, TS_GS_ORGOFSY, by_gpu ? 0 : y);
    if (by_gpu) {
        ts_gs_write32(gs, FIELD(gs, TS_GS_DRAWENV, ts_gs_drawenv, ofs), ts_gs_xy(x, y));
        ts_gs_put_drawenv(gs, gs->globals[TS_GS_DRAWENV]);
    } else {
        ts_gte_write(gs->gte, TS_GTE_OFX, (uint32_t)x << 16);
        ts_gte_write(gs->gte, TS_GTE_OFY, (uint32_t)y << 16);
    }
}

static uint32_t set_draw_buff_clip(ts_libgs *gs) {
    apply_clip(gs, gs->globals[TS_GS_CLIP2]);
    return 0;
}

static uint32_t set_draw_buff_offset(ts_libgs *gs) {
    uint32_t position = gs->globals[TS_GS_POSITION];
    apply_offset(gs, ts_gs_read16(gs, position), ts_gs_read16(gs, position + 2));
    return 0;
}

static uint32_t apply_buffer(ts_libgs *gs) {
    set_draw_buff_clip(gs);
    return set_draw_buff_offset(gs);
}

static void init_gpu(ts_libgs *gs, int width, int height) {
    uint32_t mode = ts_gs_argument(gs, 2);
    ts_gs_reset_graph(gs, 0);
    ts_gs_drawenv drawing;
    ts_gs_read(gs, gs->globals[TS_GS_DRAWENV], &drawing, sizeof drawing);
    drawing.ofs[0] = drawing.ofs[1] = 0;
    drawing.tw = (ts_gs_rect){0};
    drawing.tpage = 0;
    drawing.dtd = (uint8_t)ts_gs_argument(gs, 3);
    drawing.dfe = drawing.isbg = 0;
    ts_gs_write(gs, gs->globals[TS_GS_DRAWENV], &drawing, sizeof drawing);

    bool pal = ts_gs_get(gs, TS_GS_VIDEO_MODE) == 1;
    const ts_gs_dispenv display = {
        .disp = {0, 0, (int16_t)width, (int16_t)height},
        .screen = {.y = pal ? PAL_TOP : 0},
        .isinter = mode & MODE_INTERLACE,
        .isrgb24 = (uint8_t)ts_gs_argument(gs, 4),
    };
    ts_gs_write(gs, gs->globals[TS_GS_DISPENV], &display, offsetof(ts_gs_dispenv, pal));
    ts_gs_set(gs, TS_GS_PSDGPU, (int32_t)(mode & MODE_GPU_OFFSET));
    ts_gs_put_dispenv(gs, gs->globals[TS_GS_DISPENV]);
}

static void init_gte(ts_libgs *gs) {
    ts_gte *gte = gs->gte;
    if (gs->host && !gs->rehearsing) {
        ts_r3000_regs(gs->host->cpu)->sr |= TS_R3000_SR_CU2;
    }
    gte->zsf3 = TS_GS_ONE / 3 / 4;
    gte->zsf4 = TS_GS_ONE / 4 / 4;
    gte->h = 1000;
    gte->dqa = -4194;
    gte->dqb = 0x1400000;
    gte->ofx = gte->ofy = 0;
    memset(gte->transform[TS_GTE_CV_FC].t, 0, sizeof gte->transform[TS_GTE_CV_FC].t);
}

/* As in the library, a matrix's padding is that of GsIDMATRIX, which nothing sets. */
static void init_matrices(ts_libgs *gs, int width, int height) {
    ts_gs_matrix matrix = {.m33_sign =
                               ts_gs_read16(gs, FIELD(gs, TS_GS_IDMATRIX, ts_gs_matrix, m33_sign))};
    ts_gs_write_matrix(gs, gs->globals[TS_GS_LIGHTWSMATRIX], &matrix);
    ts_gs_write_matrix(gs, gs->globals[TS_GS_LIGHT_COLORS], &matrix);
    matrix.m[0][0] = matrix.m[1][1] = matrix.m[2][2] = TS_GS_ONE;
    ts_gs_write_matrix(gs, gs->globals[TS_GS_IDMATRIX], &matrix);
    /* Squeezes y so that the picture has the right shape on a 4:3 screen. */
    matrix.m[1][1] = (int16_t)(height * 4 * TS_GS_ONE / width / 3);
    ts_gs_write_matrix(gs, gs->globals[TS_GS_IDMATRIX2], &matrix);
}

static uint32_t init_graph(ts_libgs *gs) {
    int width = (uint16_t)ts_gs_argument(gs, 0);
    int height = (uint16_t)ts_gs_argument(gs, 1);
    if (width == 0) {
        ts_gs_warn(gs, "the screen has no width");
        return 0;
    }
    init_gpu(gs, width, height);
    init_gte(gs);
    init_matrices(gs, width, height);
    ts_gs_set(gs, TS_GS_HWD0, width);
    ts_gs_set(gs, TS_GS_VWD0, height);
    ts_gs_set(gs, TS_GS_PSDIDX, 0);
    ts_gs_set(gs, TS_GS_PSDCNT, 1);
    ts_gs_set(gs, TS_GS_POSITION, 0);
    const ts_gs_rect whole = {0, 0, (int16_t)width, (int16_t)height};
    ts_gs_write(gs, gs->globals[TS_GS_CLIP2], &whole, sizeof whole);
    for (uint32_t buffer = 0; buffer < 2; buffer++) {
        uint32_t packet = gs->globals[TS_GS_CLEAR_PACKETS] + buffer * 16;
        ts_gs_write8(gs, packet + 3, 3);
        ts_gs_write8(gs, packet + 7, TS_GS_GP0_FILL);
    }
    return apply_buffer(gs);
}

static int32_t pair(ts_libgs *gs, unsigned low, unsigned high) {
    return (int32_t)ts_gs_xy((int)ts_gs_argument(gs, low), (int)ts_gs_argument(gs, high));
}

static uint32_t def_disp_buff(ts_libgs *gs) {
    ts_gs_set(gs, TS_GS_PSDOFSX, pair(gs, 0, 2));
    ts_gs_set(gs, TS_GS_PSDOFSY, pair(gs, 1, 3));
    return apply_buffer(gs);
}

static uint32_t init_3d(ts_libgs *gs) {
    ts_gs_set(gs, TS_GS_POSITION,
              (int32_t)ts_gs_xy(ts_gs_get(gs, TS_GS_HWD0) / 2, ts_gs_get(gs, TS_GS_VWD0) / 2));
    ts_gs_set(gs, TS_GS_LIGHT_MODE, 0);
    return set_draw_buff_offset(gs);
}

static uint32_t swap_disp_buff(ts_libgs *gs) {
    int origin[2];
    ts_gs_buffer_origin(gs, active_buffer(gs), origin);
    ts_gs_write32(gs, FIELD(gs, TS_GS_DISPENV, ts_gs_dispenv, disp),
                  ts_gs_xy(origin[0], origin[1]));
    ts_gs_put_dispenv(gs, gs->globals[TS_GS_DISPENV]);
    ts_gs_gp1(gs, TS_GS_GP1_BLANK, 0);
    /* A count of 0 would mark every coordinate as changed. */
    int32_t count = ts_gs_plus(ts_gs_get(gs, TS_GS_PSDCNT), 1);
    ts_gs_set(gs, TS_GS_PSDCNT, count ? count : 1);
    ts_gs_set(gs, TS_GS_PSDIDX, !active_buffer(gs));
    return apply_buffer(gs);
}

static uint32_t get_active_buff(ts_libgs *gs) {
    return (uint32_t)ts_gs_get(gs, TS_GS_PSDIDX);
}

static uint32_t set_offset(ts_libgs *gs) {
    apply_offset(gs, (int16_t)ts_gs_argument(gs, 0), (int16_t)ts_gs_argument(gs, 1));
    return 0;
}

static uint32_t set_clip(ts_libgs *gs) {
    apply_clip(gs, ts_gs_argument(gs, 0));
    return 0;
}

static uint32_t set_clip_2d(ts_libgs *gs) {
    ts_gs_rect clip;
    ts_gs_read(gs, ts_gs_argument(gs, 0), &clip, sizeof clip);
    ts_gs_write(gs, gs->globals[TS_GS_CLIP2], &clip, sizeof clip);
    return 0;
}

static uint32_t set_origin(ts_libgs *gs) {
    ts_gs_set(gs, TS_GS_POSITION, pair(gs, 0, 1));
    return 0;
}

enum { APPLIES = TS_GS_VERIFIED | TS_GS_QUEUES };

const ts_gs_routine ts_gs_screen_routines[] = {
    {"GsInitGraph", 0x80020f3c, init_graph, 55000, TS_GS_VERIFIED, ""},
    {"GsDefDispBuff", 0x80021de0, def_disp_buff, 4400, APPLIES, ""},
    {"GsInit3D", 0x80021e80, init_3d, 2200, APPLIES, ""},
    {"GsSwapDispBuff", 0x80021920, swap_disp_buff, 6200, APPLIES, ""},
    {"GsGetActiveBuff", 0x8002153c, get_active_buff, 15, TS_GS_FUNCTION, ""},
    {"GsSetDrawBuffClip", 0x80021660, set_draw_buff_clip, 2200, APPLIES, ""},
    {"GsSetDrawBuffOffset", 0x8002154c, set_draw_buff_offset, 2200, APPLIES, ""},
    {"GsSetOffset", 0x800216f0, set_offset, 2200, APPLIES, ""},
    {"GsSetClip", 0x800217e8, set_clip, 2200, APPLIES, ""},
    {"GsSetClip2D", 0x80021868, set_clip_2d, 50, TS_GS_VERIFIED, ""},
    {"GsSetOrign", 0x800219d0, set_origin, 15, TS_GS_VERIFIED, ""},
    {0},
};
