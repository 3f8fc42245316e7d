/* Bad models and bad pointers: where the real library would hang or corrupt memory, a shim warns,
 * says where, and carries on. */
#include "tests/libgs/rig.h"

#define TRIANGLE 0x20000304, 0x204080c0, PAIR(1, 0), PAIR(1, 2)
#define PLACE(packet) "TMD at 0x80020000, object 0, packet " #packet ": "

static void expect_warning(const rig *r, const char *text) {
    if (!test_warned(r->context, text)) {
        fail_msg("no warning holds \"%s\"; the first is \"%s\"", text,
                 r->context->warnings.count ? r->context->warnings.items[0].text : "");
    }
}

static void test_bad_indices(void **state) {
    rig *r = *state;
    rig_model(r, 4,
              WORDS(TRIANGLE, 0x20000304, 0x204080c0, PAIR(1, 0), PAIR(1, 0xffff), 0x20000304,
                    0x204080c0, PAIR(9, 0), PAIR(1, 2), TRIANGLE));
    rig_sort(r, 0);
    rig_sort(r, 0);
    expect_warning(r, PLACE(1) "vertex index 65535, but the object has 4");
    expect_warning(r, PLACE(2) "normal index 9, but the object has 4");
    assert_int_equal(r->context->warnings.count, 2);
    assert_int_equal(rig_packet_bytes(r), 2 * 3 * 20);
}

static void test_runaway_packet_count(void **state) {
    rig *r = *state;
    rig_model(r, UINT32_MAX, WORDS(TRIANGLE, TRIANGLE));
    rig_sort(r, 0);
    expect_warning(r, PLACE(2) "unknown mode 0x00");
    assert_int_equal(rig_packet_bytes(r), 2 * 20);
}

static void test_runaway_run(void **state) {
    rig *r = *state;
    rig_model(r, 2, WORDS(TRIANGLE, TRIANGLE));
    poke_words(r, PRIMITIVES, WORDS(0x2000ffff));
    rig_sort(r, 0);
    expect_warning(r, PLACE(0) "a run of 65535 packets does not fit");
    assert_int_equal(rig_packet_bytes(r), 2 * 20);
}

static void test_packets_at_the_end_of_memory(void **state) {
    rig *r = *state;
    rig_model(r, 2, WORDS(TRIANGLE, TRIANGLE));
    poke_words(r, TMD + 28, WORDS(poke_words(r, 0x801fffe8, WORDS(TRIANGLE, 0x20000001))));
    CALL("GsLinkObject4", TMD + 12, HANDLE, 0);
    expect_warning(r, PLACE(1) "it lies past the end of memory");
}

static void test_full_packet_area(void **state) {
    rig *r = *state;
    rig_model(r, 3, WORDS(TRIANGLE, TRIANGLE, TRIANGLE));
    CALL("GsSetWorkBase", 0x80200000 - 44);
    rig_sort(r, 0);
    expect_warning(r, PLACE(2) "the packet area is full");
    assert_int_equal(CALL("GsGetWorkBase", 0), 0x80200000 - 4);
}

static void test_packets_stop_before_the_table(void **state) {
    rig *r = *state;
    rig_model(r, 2, WORDS(TRIANGLE, TRIANGLE));
    uint32_t first_entry = peek(r, TAGS);
    CALL("GsSetWorkBase", TAGS - 24);
    rig_sort(r, 0);
    expect_warning(r, PLACE(1) "the packet area is full");
    assert_int_equal(peek(r, TAGS), first_entry);
}

static void test_entry_outside_the_table(void **state) {
    rig *r = *state;
    rig_model(r, 1, WORDS(TRIANGLE));
    CALL("GsClearOt", 0, 0, poke_words(r, OT, WORDS(4, TAGS)));
    uint32_t beyond = peek(r, TAGS + 4 * 255);
    rig_sort(r, 0);
    expect_warning(r, PLACE(0) "entry 255 is outside the ordering table of 16");
    assert_int_equal(peek(r, TAGS + 4 * 15), PACKETS & TS_GS_LOW_24);
    assert_int_equal(peek(r, TAGS + 4 * 255), beyond);
}

static void test_looped_hierarchy(void **state) {
    rig *r = *state;
    CALL("GsInitCoordinate2", TMD + 80, TMD);
    CALL("GsInitCoordinate2", TMD, TMD + 80);
    CALL("GsGetLs", TMD, RESULT);
    expect_warning(r, "GsGetLs: the hierarchy above coordinate 0x80020000 is looped");
}

static void test_looped_table(void **state) {
    rig *r = *state;
    poke_words(r, TAGS, WORDS((TAGS + 8) & TS_GS_LOW_24));
    CALL("GsSortOt", OT, OT);
    expect_warning(r, "GsSortOt: the ordering table at 0x80011000 never ends");
    CALL("GsDrawOt", OT);
    expect_warning(r, "GsDrawOt: the ordering table is looped");
}

/* The sanitizers judge this one; the warnings show that the pointers were refused. */
static void test_wild_pointers(void **state) {
    static const uint32_t pointers[] = {0xfffffffc, 0x801ffffe, 0x1f8003fe, 0x1f801810, 0x807fffff};
    rig *r = *state;
    for (const ts_gs_routine *const *table = ts_gs_tables; *table; table++) {
        for (const ts_gs_routine *routine = *table; routine->name; routine++) {
            for (size_t i = 0; i < TS_COUNT(pointers) && !(routine->flags & TS_GS_NEEDS_CPU); i++) {
                CALL(routine->name, pointers[i], pointers[i], pointers[i], pointers[i],
                     pointers[i]);
            }
        }
    }
    expect_warning(r, "GsSortObject4: a read outside memory");
    expect_warning(r, "RotMatrix: a write outside memory");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(test_bad_indices),
        rig_test(test_runaway_packet_count),
        rig_test(test_runaway_run),
        rig_test(test_packets_at_the_end_of_memory),
        rig_test(test_full_packet_area),
        rig_test(test_packets_stop_before_the_table),
        rig_test(test_entry_outside_the_table),
        rig_test(test_looped_hierarchy),
        rig_test(test_looped_table),
        rig_test(test_wild_pointers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
