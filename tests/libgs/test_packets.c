/* GsSortObject4, one test for each of the 26 kinds of packet and then for each attribute.
 *
 * The inputs are laid out from the figures of the TMD specification, and the outputs from the GPU's
 * command formats. A lit colour is the packet's, or 0x808080 for a texture, times the share of the
 * light that the normal takes. The entry is the mean depth over 4: 1024 * 3 * 341 / 4096 = 255 for
 * a triangle, and 256 for a quad. */
#include "tests/libgs/rig.h"

enum { P0 = PAIR(0, 0), P1 = PAIR(100, 0), P2 = PAIR(0, 50), P3 = PAIR(100, 50) };
enum { UV0 = 0x7a400201, UV1 = 0x00850221, UV2 = 0x4201, UV3 = 0x4221 };
enum { C0 = 0x4080c0, C1 = 0x204060, C2 = 0x804020, C3 = 0x404080 };
enum { C0_HALF = 0x204060, C0_QUARTER = 0x102030, C0_THREE_QUARTERS = 0x306090 };
enum { TRIANGLE_ENTRY = 255, QUAD_ENTRY = 256 };

#define CODE(code, color) ((uint32_t)(code) << 24 | (color))
/* Normal n goes with vertex n in a Gouraud packet; a flat one uses normal 1. */
#define SMOOTH3 PAIR(0, 0), PAIR(1, 1), PAIR(2, 2)
#define SMOOTH4 SMOOTH3, PAIR(3, 3)
#define FLAT3 PAIR(1, 0), PAIR(1, 2)
#define FLAT4 FLAT3, 3
#define UNLIT3 PAIR(0, 1), 2
#define UNLIT4 PAIR(0, 1), PAIR(2, 3)

typedef struct example {
    const char *name;
    uint32_t entry;
    const uint32_t *in;
    size_t in_count;
    const uint32_t *out;
    size_t out_count;
    bool hangs_library;
} example;

/* clang-format off */
static const example examples[] = {
    {"flat triangle", 255, WORDS(0x20000304, CODE(0x20, C0), FLAT3),
     WORDS(CODE(0x20, C0_HALF), P0, P1, P2), false},
    {"flat quad", 256, WORDS(0x28000405, CODE(0x28, C0), FLAT4),
     WORDS(CODE(0x28, C0_HALF), P0, P1, P2, P3), false},
    {"Gouraud triangle", 255, WORDS(0x30000406, CODE(0x30, C0), SMOOTH3),
     WORDS(CODE(0x30, C0), P0, CODE(0x30, C0_HALF), P1, CODE(0x30, C0_QUARTER), P2), false},
    {"Gouraud quad", 256, WORDS(0x38000508, CODE(0x38, C0), SMOOTH4),
     WORDS(CODE(0x38, C0), P0, CODE(0x38, C0_HALF), P1, CODE(0x38, C0_QUARTER), P2,
           CODE(0x38, C0_THREE_QUARTERS), P3), false},
    {"flat textured triangle", 255, WORDS(0x24000507, UV0, UV1, UV2, FLAT3),
     WORDS(0x24404040, P0, UV0, P1, UV1, P2, UV2), false},
    {"flat textured quad", 256, WORDS(0x2c000709, UV0, UV1, UV2, UV3, FLAT4),
     WORDS(0x2c404040, P0, UV0, P1, UV1, P2, UV2, P3, UV3), false},
    {"Gouraud textured triangle", 255, WORDS(0x34000609, UV0, UV1, UV2, SMOOTH3),
     WORDS(0x34808080, P0, UV0, 0x34404040, P1, UV1, 0x34202020, P2, UV2), false},
    {"Gouraud textured quad", 256, WORDS(0x3c00080c, UV0, UV1, UV2, UV3, SMOOTH4),
     WORDS(0x3c808080, P0, UV0, 0x3c404040, P1, UV1, 0x3c202020, P2, UV2, 0x3c606060, P3, UV3),
     false},
    {"flat gradated triangle", 255, WORDS(0x20040506, CODE(0x20, C0), C1, C2, FLAT3),
     WORDS(CODE(0x30, C0_HALF), P0, 0x102030, P1, 0x402010, P2), false},
    {"flat gradated quad", 256, WORDS(0x28040708, CODE(0x28, C0), C1, C2, C3, FLAT4),
     WORDS(CODE(0x38, C0_HALF), P0, 0x102030, P1, 0x402010, P2, 0x202040, P3), true},
    {"Gouraud gradated triangle", 255, WORDS(0x30040606, CODE(0x30, C0), C1, C2, SMOOTH3),
     WORDS(CODE(0x30, C0), P0, 0x102030, P1, 0x201008, P2), false},
    {"Gouraud gradated quad", 256, WORDS(0x38040808, CODE(0x38, C0), C1, C2, C3, SMOOTH4),
     WORDS(CODE(0x38, C0), P0, 0x102030, P1, 0x201008, P2, 0x303060, P3), true},
    {"unlit flat triangle", 255, WORDS(0x21010304, CODE(0x21, C0), UNLIT3),
     WORDS(CODE(0x21, C0), P0, P1, P2), false},
    {"unlit flat quad", 256, WORDS(0x29010305, CODE(0x29, C0), UNLIT4),
     WORDS(CODE(0x29, C0), P0, P1, P2, P3), false},
    {"unlit Gouraud triangle", 255, WORDS(0x31010506, CODE(0x31, C0), C1, C2, UNLIT3),
     WORDS(CODE(0x31, C0), P0, C1, P1, C2, P2), false},
    {"unlit Gouraud quad", 256, WORDS(0x39010608, CODE(0x39, C0), C1, C2, C3, UNLIT4),
     WORDS(CODE(0x39, C0), P0, C1, P1, C2, P2, C3, P3), false},
    {"unlit flat textured triangle", 255, WORDS(0x25010607, UV0, UV1, UV2, C0, UNLIT3),
     WORDS(CODE(0x24, C0), P0, UV0, P1, UV1, P2, UV2), false},
    {"unlit flat textured quad", 256, WORDS(0x2d010709, UV0, UV1, UV2, UV3, C0, UNLIT4),
     WORDS(CODE(0x2c, C0), P0, UV0, P1, UV1, P2, UV2, P3, UV3), false},
    {"unlit Gouraud textured triangle", 255, WORDS(0x35010809, UV0, UV1, UV2, C0, C1, C2, UNLIT3),
     WORDS(CODE(0x34, C0), P0, UV0, C1, P1, UV1, C2, P2, UV2), false},
    {"unlit Gouraud textured quad", 256,
     WORDS(0x3d010a0c, UV0, UV1, UV2, UV3, C0, C1, C2, C3, UNLIT4),
     WORDS(CODE(0x3c, C0), P0, UV0, C1, P1, UV1, C2, P2, UV2, C3, P3, UV3), false},
    {"line", 256, WORDS(0x40010203, CODE(0x40, C0), PAIR(1, 2)),
     WORDS(CODE(0x40, C0), P1, P2), true},
    {"gradated line", 256, WORDS(0x50010304, CODE(0x50, C0), C1, PAIR(1, 2)),
     WORDS(CODE(0x50, C0), P1, C1, P2), true},
    {"sprite", 256, WORDS(0x64010305, PAIR(3, 0x85), UV0, PAIR(24, 12)),
     WORDS(0xe1000285, 0x64808080, P3, UV0, PAIR(24, 12)), true},
    {"1x1 sprite", 256, WORDS(0x6c010204, PAIR(3, 0x85), UV0),
     WORDS(0xe1000285, 0x6c808080, P3, UV0), true},
    {"8x8 sprite", 256, WORDS(0x74010204, PAIR(3, 0x85), UV0),
     WORDS(0xe1000285, 0x74808080, P3, UV0), true},
    {"16x16 sprite", 256, WORDS(0x7c010204, PAIR(3, 0x85), UV0),
     WORDS(0xe1000285, 0x7c808080, P3, UV0), true},
};
/* clang-format on */

/* The packet is there twice, so that a wrong size shows too. */
static void test_kind(void **state) {
    const example *kind = *state;
    rig_setup(state);
    rig *r = *state;
    uint32_t twice[24];
    memcpy(twice, kind->in, kind->in_count * 4);
    memcpy(twice + kind->in_count, kind->in, kind->in_count * 4);
    rig_model(r, 2, twice, kind->in_count * 2);
    rig_sort(r, 0);
    expect_packet(r, kind->entry, kind->out, kind->out_count);
    uint32_t size = 4 + 4 * (kind->in[0] & 0xff);
    assert_int_equal(rig_packet_bytes(r), 2 * size);
    assert_int_equal(peek(r, PACKETS + size) & TS_GS_LOW_24, PACKETS & TS_GS_LOW_24);
    assert_int_equal(peek(r, PACKETS) & TS_GS_LOW_24, (TAGS + 4 * kind->entry - 4) & TS_GS_LOW_24);
    assert_int_equal(r->context->warnings.count, kind->hangs_library);
    assert_int_equal(test_warned(r->context, kind->name), kind->hangs_library);
}

static void flat_triangle(rig *r) {
    rig_model(r, 1, WORDS(0x20000304, CODE(0x20, C0), FLAT3));
}

static void test_linking_counts_runs(void **state) {
    rig *r = *state;
    rig_model(r, 3, WORDS(0x20000304, C0, FLAT3, 0x20000304, C0, FLAT3, 0x22000304, C0, FLAT3));
    for (int again = 0; again < 2; again++) {
        assert_int_equal(peek(r, TMD + 4), 1);
        assert_int_equal(peek(r, TMD + 28), PRIMITIVES);
        assert_int_equal(peek(r, HANDLE + 8), TMD + 12);
        assert_int_equal(peek(r, PRIMITIVES), 0x20000002);
        assert_int_equal(peek(r, PRIMITIVES + 16), 0x20000304);
        assert_int_equal(peek(r, PRIMITIVES + 32), 0x22000001);
        CALL("GsMapModelingData", TMD + 4);
        CALL("GsLinkObject4", TMD + 12, HANDLE, 0);
    }
}

static void test_dropped_polygons(void **state) {
    rig *r = *state;
    rig_model(r, 1, WORDS(0x20020304, CODE(0x20, C0), PAIR(1, 0), PAIR(2, 1)));
    rig_sort(r, 0); /* faces away, and FCE does not help */
    flat_triangle(r);
    rig_sort(r, 1U << 31);
    rig_place(r, 0, 0, 256);
    rig_sort(r, 0);
    rig_place(r, 1848, 0, 1024);
    rig_sort(r, 0);
    assert_int_equal(rig_packet_bytes(r), 0);
    rig_place(r, 1846, 0, 1024);
    rig_sort(r, 0);
    expect_packet(r, 255, WORDS(CODE(0x20, C0_HALF), PAIR(923, 0), PAIR(1023, 0), PAIR(923, 50)));
}

static void test_offset_and_shift(void **state) {
    rig *r = *state;
    flat_triangle(r);
    CALL("GsClearOt", 55, 0, OT);
    CALL("GsSortObject4", HANDLE, OT, 2);
    expect_packet(r, (255 - 55) >> 2, WORDS(CODE(0x20, C0_HALF), P0, P1, P2));
}

static void test_lighting_off_and_blending(void **state) {
    rig *r = *state;
    flat_triangle(r);
    rig_sort(r, 1 << 6 | 1 << 30);
    expect_packet(r, TRIANGLE_ENTRY, WORDS(CODE(0x22, C0), P0, P1, P2));
    rig_model(r, 1, WORDS(0x3c00080c, UV0, UV1, UV2, UV3, SMOOTH4));
    rig_sort(r, 1 << 6);
    expect_packet(r, QUAD_ENTRY, WORDS(0x2d808080, P0, UV0, P1, UV1, P2, UV2, P3, UV3));
}

static void test_ambient_and_coloured_light(void **state) {
    rig *r = *state;
    flat_triangle(r);
    CALL("GsSetFlatLight", 0, PASS((ts_gs_light){{0, 0, 64}, {255, 0, 0}, 0}));
    CALL("GsSetAmbient", 0, 1024 + 15, 2048);
    rig_sort(r, 0);
    expect_packet(r, TRIANGLE_ENTRY, WORDS(0x20202060, P0, P1, P2));
    assert_int_equal(CALL("GsSetFlatLight", 0, PASS((ts_gs_light){.pad = 0})), UINT32_MAX);
}

/* The fog's share is (-256 * 32768 + 2^24) / 2^24, a half. */
static void test_fog(void **state) {
    static const struct {
        uint32_t mode, attribute;
        bool fogged;
    } cases[] = {{1, 0, true},       {2, 0, false},      {3, 0, false},
                 {1, 1 << 5, false}, {0, 1 << 3, false}, {0, 1 << 5 | 1 << 3, true}};
    rig *r = *state;
    flat_triangle(r);
    CALL("GsSetFogParam", PASS((ts_gs_fog){.dqa = -256, .dqb = 1 << 24, .color = {0, 0x40, 0xe0}}));
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        CALL("GsSetLightMode", cases[i].mode);
        rig_sort(r, cases[i].attribute);
        expect_packet(r, 255, WORDS(CODE(0x20, cases[i].fogged ? 0x804030 : C0_HALF), P0, P1, P2));
    }
}

static void test_subdivision(void **state) {
    rig *r = *state;
    rig_model(r, 1, WORDS(0x2c000709, UV0, UV1, UV2, UV3, FLAT4));
    rig_sort(r, 1 << 9);
    assert_int_equal(rig_packet_bytes(r), 4 * 40);
    expect_packet(r, QUAD_ENTRY,
                  WORDS(0x2c404040, P3, 0x7a404221, PAIR(50, 50), 0x00854211, PAIR(100, 25), 0x2221,
                        PAIR(50, 25), 0x2211));
    for (uint32_t depth = 1; depth <= 5; depth++) {
        rig_clear(r);
        flat_triangle(r);
        rig_sort(r, depth << 9);
        assert_int_equal(rig_packet_bytes(r), 20U << 2 * depth);
    }
}

/* From x = 120 to 220, so that the right half lies beyond the screen's edge at 160. */
static void test_subdivision_drops_what_is_off_screen(void **state) {
    rig *r = *state;
    rig_model(r, 1, WORDS(0x28000405, CODE(0x28, C0), FLAT4));
    rig_place(r, 240, 0, 1024);
    rig_sort(r, 2 << 9);
    assert_int_equal(rig_packet_bytes(r), 8 * 24);
}

static void note_origin(void *user, const ts_draw *draw) {
    ts_buffer *text = user;
    ts_put_format(text, "%s %x %d %s %d;", draw->origin.routine, draw->origin.model,
                  draw->origin.node, draw->origin.part_kind, draw->origin.part);
}

static void test_draws_name_their_packet(void **state) {
    rig *r = *state;
    ts_buffer text = {0};
    rig_model(r, 2, WORDS(0x20000304, CODE(0x20, C0), FLAT3, 0x28000405, CODE(0x28, C0), FLAT4));
    rig_sort(r, 0);
    r->gpu->observer = (ts_gpu_observer){.on_draw = note_origin, .user = &text};
    CALL("GsDrawOt", OT);
    assert_string_equal(ts_buffer_text(&text),
                        "GsSortObject4 8002000c 0 packet 1;GsSortObject4 8002000c 0 packet 0;");
    ts_buffer_free(&text);
}

int main(void) {
    static const struct CMUnitTest others[] = {
        rig_test(test_linking_counts_runs),
        rig_test(test_dropped_polygons),
        rig_test(test_offset_and_shift),
        rig_test(test_lighting_off_and_blending),
        rig_test(test_ambient_and_coloured_light),
        rig_test(test_fog),
        rig_test(test_subdivision),
        rig_test(test_subdivision_drops_what_is_off_screen),
        rig_test(test_draws_name_their_packet),
    };
    struct CMUnitTest tests[TS_COUNT(examples) + TS_COUNT(others)];
    for (size_t i = 0; i < TS_COUNT(examples); i++) {
        tests[i] = (struct CMUnitTest){examples[i].name, test_kind, NULL, rig_teardown,
                                       (void *)&examples[i]};
    }
    memcpy(tests + TS_COUNT(examples), others, sizeof others);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
