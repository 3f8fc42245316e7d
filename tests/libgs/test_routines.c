/* The routines around GsSortObject4: matrices, coordinates, views, tables, 2D and the screen. */
#include "formats/file.h"
#include "tests/libgs/rig.h"

enum { ONE = 4096, NODE = 80, COORD_T = 24, WORKM = 36 };

static void expect_rotation(rig *r, uint32_t address, const int16_t m[9]) {
    assert_memory_equal(ts_libgs_ram(r->gs) + address % TS_PS1_RAM_SIZE, m, 18);
}

static void expect_words(rig *r, uint32_t address, const uint32_t *words, size_t count) {
    for (uint32_t i = 0; i < count; i++) {
        assert_int_equal(peek(r, address + 4 * i), words[i]);
    }
}

#define ROTATION(...) ((const int16_t[9]){__VA_ARGS__})

/* sin 45 degrees is 2896, but the table's cosine is that of one step less: sin(511) is 2892. */
static void test_rotations(void **state) {
    rig *r = *state;
    CALL("RotMatrix", PASS((ts_gs_svector){{1024, 0, 0}, 0}), RESULT);
    expect_rotation(r, RESULT, ROTATION(ONE, 0, 0, 0, 0, -ONE, 0, ONE, 0));
    CALL("RotMatrixY", 1024, RESULT);
    expect_rotation(r, RESULT, ROTATION(0, ONE, 0, 0, 0, -ONE, -ONE, 0, 0));
    CALL("RotMatrix", PASS((ts_gs_svector){{0, 0, -512}, 0}), RESULT);
    expect_rotation(r, RESULT, ROTATION(2892, 2896, 0, -2896, 2892, 0, 0, 0, ONE));
    assert_int_equal(CALL("rcos", 512), 2896);
}

static void test_products(void **state) {
    rig *r = *state;
    const ts_gs_matrix a = {{{0, ONE, 0}, {2 * ONE, 0, 0}, {0, 0, -ONE / 2}}, 0, {1, 2, 3}};
    poke(r, HANDLE, &a, sizeof a);
    CALL("CompMatrix", HANDLE, HANDLE, RESULT);
    expect_rotation(r, RESULT, ROTATION(2 * ONE, 0, 0, 0, 2 * ONE, 0, 0, 0, ONE / 4));
    expect_words(r, RESULT + 20, WORDS(3, 4, 1));
    CALL("ApplyMatrixLV", HANDLE, PASS((ts_gs_vector){{1000000, -70000, 100001}}), RESULT);
    expect_words(r, RESULT, WORDS((uint32_t)-70000, 2000000, (uint32_t)-50001));
    CALL("ScaleMatrix", HANDLE, PASS((ts_gs_vector){{ONE / 2, 3 * ONE, -ONE}}));
    expect_rotation(r, HANDLE, ROTATION(0, 3 * ONE, 0, ONE, 0, 0, 0, 0, ONE / 2));
    /* 1000000 has 20 bits, and its top eight are 244: floor(512 * sqrt(244)) * 512 / 4096. */
    assert_int_equal(CALL("SquareRoot0", 1000000), 999);
}

static void test_matrix_stack(void **state) {
    rig *r = *state;
    CALL("PushMatrix", 0);
    rig_place(r, 1, 2, 3);
    CALL("PopMatrix", 0);
    assert_int_equal(ts_gte_read(r->gs->gte, TS_GTE_TRZ), 1024);
    CALL("PopMatrix", 0);
    assert_true(test_warned(r->context, "the stack is empty"));
}

static uint32_t world_x(rig *r, uint32_t node) {
    CALL("GsGetLw", node, RESULT);
    return peek(r, RESULT + 20);
}

static void test_coordinate_cache(void **state) {
    rig *r = *state;
    const uint32_t root = TMD;
    const uint32_t middle = TMD + NODE;
    const uint32_t leaf = TMD + 2 * NODE;
    CALL("GsInitCoordinate2", 0, root);
    CALL("GsInitCoordinate2", root, middle);
    CALL("GsInitCoordinate2", middle, leaf);
    poke_words(r, root + COORD_T, WORDS(100));
    poke_words(r, middle + COORD_T, WORDS(20));
    poke_words(r, leaf + COORD_T, WORDS(3));
    assert_int_equal(world_x(r, leaf), 123);
    assert_int_equal(peek(r, middle + WORKM + 20), 120);

    /* A change goes unseen until `flg` is cleared, and then below that node only after a swap. */
    poke_words(r, middle + COORD_T, WORDS(50));
    CALL("GsSwapDispBuff", 0);
    assert_int_equal(world_x(r, leaf), 123);
    poke_words(r, middle, WORDS(0));
    assert_int_equal(world_x(r, leaf), 153);
    poke_words(r, root + COORD_T, WORDS(700));
    poke_words(r, root, WORDS(0));
    assert_int_equal(world_x(r, leaf), 153);
    CALL("GsSwapDispBuff", 0);
    assert_int_equal(world_x(r, leaf), 753);
}

static void test_views(void **state) {
    rig *r = *state;
    uint32_t view = r->gs->globals[TS_GS_WSMATRIX];
    assert_int_equal(CALL("GsSetRefView2", PASS((ts_gs_rview2){.eye = {-1024, 0, 0}})), 0);
    expect_rotation(r, view, ROTATION(0, 0, -ONE, 0, ONE, 0, ONE, 0, 0));
    expect_words(r, view + 20, WORDS(0, 0, 1024));
    assert_int_equal(CALL("GsSetRefView2", PASS((ts_gs_rview2){.rz = 0})), 1);

    CALL("GsInitCoordinate2", 0, TMD);
    poke_words(r, TMD + COORD_T, WORDS(5, 6, 7));
    CALL("GsInitGraph", 640, 240, 4);
    CALL("GsSetRefView2", PASS((ts_gs_rview2){.target = {0, 0, 256}, .super = TMD}));
    expect_rotation(r, view, ROTATION(ONE, 0, 0, 0, ONE / 2, 0, 0, 0, ONE));
    expect_words(r, view + 20, WORDS((uint32_t)-5, (uint32_t)-3, (uint32_t)-7));
}

static void test_sprites(void **state) {
    rig *r = *state;
    ts_gs_sprite sprite = {1 << 24 | 1 << 28 | 1 << 30,
                           10,
                           20,
                           32,
                           16,
                           5,
                           8,
                           4,
                           64,
                           480,
                           {1, 2, 3},
                           0,
                           6,
                           2,
                           ONE,
                           ONE,
                           0};
    CALL("GsSortFastSprite", PASS(sprite), OT, 7);
    expect_packet(r, 7, WORDS(0xe10002a5, 0x66030201, PAIR(10, 20), 0x78040408, PAIR(32, 16)));
    CALL("GsSortSprite", PASS(sprite), OT, 7);
    expect_packet(r, 7, WORDS(0xe10002a5, 0x66030201, PAIR(4, 18), 0x78040408, PAIR(32, 16)));
    sprite.scalex = 2 * ONE;
    sprite.attribute |= 1 << 23;
    CALL("GsSortSprite", PASS(sprite), OT, 7);
    expect_packet(r, 7,
                  WORDS(0x2e030201, PAIR(-2, 18), 0x78040427, PAIR(62, 18), 0x00a50408,
                        PAIR(-2, 34), 0x1327, PAIR(62, 34), 0x1308));
}

/* When the GTE adds the offset, 2D items get that of the other buffer too. */
static void test_lines_and_boxes(void **state) {
    rig *r = *state;
    CALL("GsInitGraph", 320, 240, 0);
    CALL("GsDefDispBuff", 0, 0, 0, 240);
    uint32_t item = poke_words(r, ARGUMENT, WORDS(0, PAIR(1, 2), PAIR(30, 40), 0x04030201, 0x0605));
    CALL("GsSortLine", item, OT, 0);
    expect_packet(r, 0, WORDS(0xe1000200, 0x40030201, PAIR(1, 242), PAIR(30, 280)));
    CALL("GsSortGLine", item, OT, 0);
    expect_packet(r, 0, WORDS(0xe1000200, 0x50030201, PAIR(1, 242), 0x060504, PAIR(30, 280)));
    CALL("GsSwapDispBuff", 0);
    CALL("GsSortBoxFill", item, OT, 0);
    expect_packet(r, 0, WORDS(0xe1000200, 0x60030201, PAIR(1, 2), PAIR(30, 40)));
}

static uint16_t vram(rig *r, int x, int y) {
    return ts_ps1_gpu_vram_row(ts_ps1_gpu_of(r->gpu), y)[x];
}

static void test_tables_draw_from_the_top(void **state) {
    rig *r = *state;
    const uint32_t inner = poke_words(r, RESULT, WORDS(1, RESULT + 32));
    CALL("GsClearOt", 0, 5, inner);
    CALL("GsSortBoxFill", poke_words(r, ARGUMENT, WORDS(0, 0, PAIR(2, 1), 0xff00)), inner, 1);
    CALL("GsSortBoxFill", poke_words(r, ARGUMENT, WORDS(0, 0, PAIR(1, 1), 0xff)), OT, 4);
    CALL("GsSortBoxFill", poke_words(r, ARGUMENT, WORDS(0, 0, PAIR(3, 1), 0xff0000)), OT, 6);
    CALL("GsSortOt", inner, OT);
    CALL("GsSortClear", 255, 255, 255, OT);
    CALL("GsDrawOt", OT);
    const uint16_t expected[] = {0x001f, 0x03e0, 0x7c00, 0x7fff};
    for (int i = 0; i < 4; i++) {
        assert_int_equal(vram(r, 160 + i, 120), expected[i]);
    }
}

/* A map of a red and an empty cell, scrolled by 20, is red from x = 12 to 27 and every 32 on. */
static void test_background(void **state) {
    rig *r = *state;
    CALL("GsDefDispBuff", 0, 0, 0, 240);
    CALL("ClearImage", PASS((ts_gs_rect){512, 0, 16, 16}), 255, 0, 0);
    uint32_t cell = poke_words(r, RESULT + 32, WORDS(0, PAIR(0, 8)));
    uint32_t index = poke_words(r, RESULT + 48, WORDS(PAIR(0, 0xffff)));
    uint32_t map = poke_words(r, RESULT, WORDS(PAIR(0x1010, 2), 1, cell, index));
    uint32_t bg = poke_words(r, HANDLE, WORDS(2 << 24, 0, 0, PAIR(20, 0), 0, map));
    CALL("GsInitFixBg16", bg, TMD);
    CALL("GsSortFixBg16", bg, TMD, OT, 3);
    CALL("GsSwapDispBuff", 0);
    CALL("GsDrawOt", OT);
    for (int x = 0; x < 320; x++) {
        assert_int_equal(vram(r, x, 479), (x + 20) % 32 < 16 ? 0x1f : 0);
    }
}

static void test_images(void **state) {
    rig *r = *state;
    poke_words(r, TMD,
               WORDS(0x10, 8, 16, PAIR(32, 500), PAIR(2, 1), 0, 20, PAIR(640, 3), PAIR(3, 1),
                     PAIR(1, 2), 3));
    CALL("GsGetTimInfo", TMD + 4, RESULT);
    expect_words(r, RESULT,
                 WORDS(8, PAIR(640, 3), PAIR(3, 1), TMD + 36, PAIR(32, 500), PAIR(2, 1), TMD + 20));
    CALL("LoadImage", RESULT + 4, TMD + 36);
    CALL("MoveImage", RESULT + 4, 701, 9);
    CALL("StoreImage", PASS((ts_gs_rect){700, 9, 4, 1}), HANDLE);
    expect_words(r, HANDLE, WORDS(PAIR(0, 1), PAIR(2, 3)));
    assert_int_equal(CALL("GetTPage", 2, 1, 640, 256), 0x13a);
    assert_int_equal(CALL("GetClut", 32, 500), 500 * 64 + 2);
}

static void test_display_modes(void **state) {
    static const uint32_t sizes[][2] = {{256, 240}, {320, 240}, {512, 480}, {640, 240}};
    rig *r = *state;
    ts_image picture = {0};
    for (size_t i = 0; i < TS_COUNT(sizes); i++) {
        CALL("GsInitGraph", sizes[i][0], sizes[i][1], 4);
        CALL("GsSwapDispBuff", 0);
        assert_true(ts_gpu_picture(r->gpu, TS_VIEW_DISPLAY, &picture));
        assert_int_equal(picture.width, sizes[i][0]);
        assert_int_equal(picture.height, sizes[i][1]);
    }
    ts_image_free(&picture);
}

/* In the manual's table, the last column holds the routines that verify does not compare. */
static void test_the_manual_lists_each_routine(void **state) {
    (void)state;
    ts_buffer page = {0};
    assert_true(ts_file_read("docs/libgs.md", &page, NULL));
    const char *table = strstr(ts_buffer_text(&page), "| Group | Verified |");
    assert_non_null(table);
    for (const ts_gs_routine *const *group = ts_gs_tables; *group; group++) {
        for (const ts_gs_routine *routine = *group; routine->name; routine++) {
            char quoted[64];
            snprintf(quoted, sizeof quoted, "`%s`", routine->name);
            const char *found = strstr(table, quoted);
            bool verified = found && found[strcspn(found, "|") + 1] != '\n';
            if (!found || verified != (routine->flags & TS_GS_VERIFIED)) {
                fail_msg("%s is missing or in the wrong column", routine->name);
            }
        }
    }
    ts_buffer_free(&page);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(test_rotations),       rig_test(test_products),
        rig_test(test_matrix_stack),    rig_test(test_coordinate_cache),
        rig_test(test_views),           rig_test(test_sprites),
        rig_test(test_lines_and_boxes), rig_test(test_tables_draw_from_the_top),
        rig_test(test_background),      rig_test(test_images),
        rig_test(test_display_modes),   cmocka_unit_test(test_the_manual_lists_each_routine),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
