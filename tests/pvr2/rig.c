#include "tests/pvr2/rig.h"

#include <stdlib.h>

static void note_interrupt(void *user, ts_pvr2_irq irq) {
    rig *r = user;
    r->raised |= (uint64_t)1 << irq;
    r->raised_at[irq] = r->context->sched.now;
}

rig *rig_create(const ts_options *options, uint32_t columns, uint32_t rows) {
    rig *r = calloc(1, sizeof *r);
    if (!r) {
        abort();
    }
    *r = (rig){.context = test_context(options), .columns = columns, .rows = rows};
    r->background = BLACK;
    r->background_depth = 1.0F / 1024;
    r->pvr = ts_pvr2_create(r->context);
    r->gpu = ts_pvr2_gpu(r->pvr);
    ts_pvr2_connect(r->pvr, note_interrupt, r);
    SET(r, TA_GLOB_TILE_CLIP,
        PUT(TS_TILE_CLIP_LAST_X, columns - 1) | PUT(TS_TILE_CLIP_LAST_Y, rows - 1));
    SET(r, TA_ALLOC_CTRL, 0x22222);
    SET(r, TA_OL_BASE, LISTS);
    SET(r, TA_OL_LIMIT, LISTS_END);
    SET(r, TA_NEXT_OPB_INIT, rig_bin(r, TS_LIST_COUNT, 0, 0));
    SET(r, TA_ISP_BASE, FIRST_POLYGON);
    SET(r, TA_ISP_LIMIT, PARAMETERS_END);
    SET(r, PARAM_BASE, PARAMETERS);
    SET(r, REGION_BASE, REGIONS);
    SET(r, FPU_PARAM_CFG, TS_PARAM_CFG_REGION_TYPE_2);
    SET(r, FB_W_CTRL, TS_PACK_8888);
    SET(r, FB_W_SOF1, FRAMEBUFFER);
    SET(r, FB_W_LINESTRIDE, columns * TS_PVR2_TILE * 4 / 8);
    SET(r, FB_X_CLIP, PUT(TS_FB_CLIP_MAX, columns * TS_PVR2_TILE - 1));
    SET(r, FB_Y_CLIP, PUT(TS_FB_CLIP_MAX, rows * TS_PVR2_TILE - 1));
    rig_begin(r);
    return r;
}

void rig_destroy(rig *r) {
    ts_gpu_destroy(r->gpu);
    ts_context_destroy(r->context);
    free(r);
}

static int set_up(void **state) {
    *state = rig_create(*state, 2, 2);
    return 0;
}

static int tear_down(void **state) {
    rig_destroy(*state);
    return 0;
}

int rig_run_tests(struct CMUnitTest *tests, size_t count) {
    ts_options options[] = {{.isa = TS_ISA_SCALAR, .threads = 1}, {.threads = 2}};
    int failed = 0;
    for (size_t i = 0; i < TS_COUNT(options); i++) {
        for (size_t test = 0; test < count; test++) {
            tests[test].setup_func = set_up;
            tests[test].teardown_func = tear_down;
            tests[test].initial_state = &options[i];
        }
        failed += _cmocka_run_group_tests(i ? "kernel" : "reference", tests, count, NULL, NULL);
    }
    return failed;
}

void rig_send(rig *r, const uint32_t *block) {
    r->context->sched.now = ts_pvr2_write_ta(r->pvr, block, r->tag, r->context->sched.now);
}

void rig_poke(rig *r, uint32_t address, const void *data, size_t size) {
    ts_pvr2_write_vram(r->pvr, TS_PVR2_VIEW_32, address, data, (uint32_t)size, r->tag);
}

uint32_t rig_peek(const rig *r, uint32_t address) {
    return ts_load32(ts_pvr2_vram(r->pvr) + address);
}

void rig_upload(rig *r, uint32_t offset, const void *data, size_t size) {
    ts_pvr2_write_vram(r->pvr, TS_PVR2_VIEW_64, TEXTURES + offset, data, (uint32_t)size, r->tag);
}

uint32_t rig_bin(const rig *r, ts_pvr2_list list, uint32_t column, uint32_t row) {
    return LISTS + ((list * r->rows + row) * r->columns + column) * BIN_BYTES;
}

void rig_begin(rig *r) {
    r->sent = 0;
    SET(r, TA_LIST_INIT, TS_PVR2_START);
}

void rig_header(rig *r, uint32_t pcw, uint32_t isp, uint32_t tsp, uint32_t tcw) {
    r->sent |= 1U << TS_PVR2_GET(pcw, TS_PCW_LIST);
    SEND(r, POLYGON | pcw, isp, tsp, tcw);
}

void rig_strip(rig *r, const corner *corners, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const corner *c = &corners[i];
        SEND(r, i + 1 < count ? VERTEX : LAST_VERTEX, F(c->x), F(c->y), F(c->z), F(c->u), F(c->v),
             c->base, c->offset);
    }
}

void rig_patch(rig *r, corner first, float width, float height, float u_range, float v_range) {
    corner corners[4] = {first, first, first, first};
    for (int i = 0; i < 4; i++) {
        corners[i].x += i & 1 ? width : 0;
        corners[i].u += i & 1 ? u_range : 0;
        corners[i].y += i & 2 ? height : 0;
        corners[i].v += i & 2 ? v_range : 0;
    }
    rig_strip(r, corners, 4);
}

void rig_rectangle(rig *r, float x, float y, float width, float height, float z, uint32_t color) {
    rig_patch(r, (corner){x, y, z, 0, 0, color, 0}, width, height, 1, 1);
}

void rig_sprite(rig *r, float x, float y, float width, float height, float z) {
    SEND(r, LAST_VERTEX, F(x), F(y), F(z), F(x + width), F(y), F(z), F(x + width));
    SEND(r, F(y + height), F(z), F(x), F(y + height), 0, 0, F(1), F(1) | F(1) >> 16);
}

void rig_sheet(rig *r, uint32_t list, float x, float y, float size, float z, uint32_t instruction) {
    for (int half = 0; half < 2; half++) {
        float apex = half ? size : 0;
        rig_header(r, list | (half && instruction ? TS_PCW_VOLUME : 0),
                   PUT(TS_ISP_VOLUME, half ? instruction : 0), 0, 0);
        SEND(r, LAST_VERTEX, F(x + apex), F(y + apex), F(z), F(x + size), F(y), F(z), F(x));
        SEND(r, F(y + size), F(z));
    }
}

void rig_end_list(rig *r) {
    SEND(r, 0);
}

void rig_prepare(rig *r) {
    for (uint32_t list = 0; list < TS_LIST_COUNT; list++) {
        if (!(r->sent >> list & 1)) {
            rig_header(r, PUT(TS_PCW_LIST, list), 0, 0, 0);
            rig_end_list(r);
        }
    }
    uint32_t z = F(r->background_depth);
    uint32_t color = r->background;
    POKE(r, PARAMETERS, 0, REPLACE, 0, 0, 0, z, color, F(64), 0, z, color, 0, F(64), z, color);
    SET(r, ISP_BACKGND_T, PUT(TS_BACKGND_SKIP, 1));
    SET(r, ISP_BACKGND_D, z);
    uint32_t count = r->columns * r->rows;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t x = i / r->rows;
        uint32_t y = i % r->rows;
        POKE(r, REGIONS + 24 * i,
             PUT(TS_REGION_TILE_X, x) | PUT(TS_REGION_TILE_Y, y) | r->region_flags |
                 (i + 1 == count ? TS_REGION_LAST : 0),
             rig_bin(r, 0, x, y), rig_bin(r, 1, x, y), rig_bin(r, 2, x, y), rig_bin(r, 3, x, y),
             rig_bin(r, 4, x, y));
    }
}

void rig_render(rig *r) {
    rig_prepare(r);
    SET(r, STARTRENDER, TS_PVR2_START);
    rig_begin(r);
}

void rig_settle(rig *r) {
    ts_sched *sched = &r->context->sched;
    while (ts_sched_next(sched) != TS_NEVER) {
        sched->now = TS_MAX(sched->now, ts_sched_next(sched));
        ts_sched_fire(sched);
    }
}

uint32_t rig_pixel(const rig *r, uint32_t x, uint32_t y) {
    return rig_peek(r, FRAMEBUFFER + (y * r->columns * TS_PVR2_TILE + x) * 4);
}

uint32_t rig_count(const rig *r, uint32_t color) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < r->columns * r->rows * TS_PVR2_TILE * TS_PVR2_TILE; i++) {
        count += rig_pixel(r, i, 0) == color;
    }
    return count;
}
