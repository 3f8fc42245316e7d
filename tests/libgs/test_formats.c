/* TMD, TIM, CPE, SYM, MAP and ECOFF: whole files, files as tools really write them, and bad ones.
 */
#include "formats/describe.h"
#include "formats/program.h"
#include "formats/tim.h"
#include "formats/tmd.h"
#include "tests/libgs/samples.h"
#include "tests/support/test.h"

static int64_t described(ts_describe_fn *describe, const ts_buffer *file, const char *key) {
    json_t *info = json_object();
    assert_true(describe(ts_buffer_bytes(file), true, info, NULL));
    int64_t value = json_integer_value(json_object_get(info, key));
    json_decref(info);
    return value;
}

static void test_tmd_in_both_fixp_states(void **state) {
    (void)state;
    for (int fixed = 0; fixed < 2; fixed++) {
        ts_buffer file = {0};
        sample_tmd(&file, fixed ? 0x8009500c : 0);
        ts_put_u64(&file, 0);
        assert_int_equal(described(ts_tmd_describe, &file, "nodes"), 2);
        assert_int_equal(described(ts_tmd_describe, &file, "vertices"), 8);
        assert_int_equal(described(ts_tmd_describe, &file, "triangles"), 2);
        ts_buffer_free(&file);
    }
}

static void test_tmd_defects_are_named(void **state) {
    static const struct {
        size_t offset;
        uint32_t word;
        const char *message;
    } defects[] = {
        {8, 1000, "the table of 1000 objects runs past"},
        {8, UINT32_MAX, "the limit is 65536"},
        {16, 0x20000000, "object 0: its 536870912 vertices at offset 100 run past"},
        {60, UINT32_MAX, "object 1: its 4294967295 packets pass the limit"},
        {56, 0xfffffff0, "object 1: packet 0: it runs past the end"},
        {68, 0x99000405, "object 0: packet 0: unknown mode 0x99"},
        {76, 1, "object 0: packet 0: normal index 1, but there are 1"},
        {96, 0x40000, "object 1: packet 0: vertex index 4, but there are 4"},
    };
    (void)state;
    for (size_t i = 0; i < TS_COUNT(defects); i++) {
        ts_buffer file = {0};
        ts_tmd tmd;
        ts_error error;
        sample_tmd(&file, 0);
        ts_store32(file.data + defects[i].offset, defects[i].word);
        assert_false(ts_tmd_parse(ts_buffer_bytes(&file), &tmd, &error));
        assert_contains(error.message, defects[i].message);
        ts_buffer_free(&file);
    }
}

static void test_tim_depths(void **state) {
    static const int widths[] = {48, 24, 12, 8};
    (void)state;
    for (uint32_t depth = 0; depth < TS_COUNT(widths); depth++) {
        ts_buffer file = {0};
        sample_tim(&file, depth);
        assert_int_equal(described(ts_tim_describe, &file, "width"), widths[depth]);
        assert_int_equal(described(ts_tim_describe, &file, "height"), 2);
        ts_buffer_free(&file);
    }
}

static void test_tim_length_words(void **state) {
    static const uint32_t lengths[] = {0, 8, 22, 32, UINT32_MAX};
    (void)state;
    ts_buffer file = {0};
    ts_tim tim;
    sample_tim(&file, TS_TIM_4_BIT);
    for (size_t i = 0; i < 2 * TS_COUNT(lengths); i++) {
        ts_store32(file.data + (i < TS_COUNT(lengths) ? 8 : 28), lengths[i % TS_COUNT(lengths)]);
        assert_true(ts_tim_parse(ts_buffer_bytes(&file), &tim, NULL));
        assert_ptr_equal(tim.pixels.data, file.data + 40);
    }
    /* A CLUT block that is padded, as its length word says. */
    ts_store32(file.data + 8, 20);
    ts_store32(file.data + 28, 60);
    ts_store16(file.data + 16, 2);
    assert_true(ts_tim_parse(ts_buffer_bytes(&file), &tim, NULL));
    assert_ptr_equal(tim.pixels.data, file.data + 40);
    ts_buffer_free(&file);
}

static uint32_t address_of(ts_symbols *symbols, const char *name) {
    const ts_symbol *symbol = ts_symbols_find(symbols, name);
    return symbol ? symbol->address : 0;
}

static void test_programs(void **state) {
    (void)state;
    ts_buffer file = {0};
    ts_program program;
    sample_cpe(&file);
    ts_program_init(&program, NULL);
    assert_true(ts_program_load(&program, ts_buffer_bytes(&file), NULL, TS_CONSOLE_AUTO, NULL));
    assert_int_equal(program.entry, 0x80010004);
    assert_int_equal(program.segments.items[0].address, 0x80010000);
    assert_memory_equal(program.segments.items[0].data, "ABCDEFGH", 8);
    assert_false(program.yaroze);

    ts_buffer_truncate(&file, 0);
    sample_ecoff(&file);
    assert_true(ts_ecoff_load(&program, ts_buffer_bytes(&file), NULL, NULL));
    assert_int_equal(program.segments.count, 2);
    assert_int_equal(program.gp, 0x80098000);
    assert_int_equal(address_of(program.symbols, "main"), program.entry);
    assert_true(program.yaroze);

    ts_error error;
    file.data[18] &= ~2;
    assert_false(ts_ecoff_load(&program, ts_buffer_bytes(&file), NULL, &error));
    assert_contains(error.message, "not a linked program");
    ts_program_free(&program);
    ts_buffer_free(&file);
}

static void test_sym(void **state) {
    (void)state;
    ts_buffer file = {0};
    ts_symbols *symbols = ts_symbols_create();
    sample_sym(&file);
    assert_true(ts_symbols_load(symbols, ts_buffer_bytes(&file), NULL));
    assert_int_equal(ts_symbols_count(symbols), 2);
    assert_int_equal(address_of(symbols, "VSync"), 0x80010040);
    ts_symbols_destroy(symbols);
    ts_buffer_free(&file);
}

static void test_map_in_utf8_and_utf16(void **state) {
    (void)state;
    for (int wide = 0; wide < 2; wide++) {
        ts_buffer file = {0};
        ts_put_text(&file, wide ? "\xff\xfe" : "\xef\xbb\xbf");
        for (const char *c = SAMPLE_MAP "\x1a"; *c; c++) {
            ts_put_bytes(&file, (const char[]){*c, 0}, 1 + (size_t)wide);
        }
        ts_symbols *symbols = ts_symbols_create();
        assert_true(ts_symbols_load(symbols, ts_buffer_bytes(&file), NULL));
        assert_int_equal(ts_symbols_count(symbols), 5);
        assert_int_equal(address_of(symbols, "psyq"), 0x800107fc);
        assert_int_equal(address_of(symbols, "gnu"), 0x801026d0);
        assert_int_equal(address_of(symbols, "Draw"), 0x80108828);
        assert_int_equal(address_of(symbols, "old"), 0x80045548);
        assert_int_equal(address_of(symbols, "listed"), 0x80012340);
        ts_symbols_destroy(symbols);
        ts_buffer_free(&file);
    }
}

static void test_cut_files_are_refused(void **state) {
    enum { ECOFF_LOADED = 164 };
    (void)state;
    ts_buffer files[4] = {0};
    sample_tmd(&files[0], 0);
    sample_tim(&files[1], TS_TIM_8_BIT);
    sample_cpe(&files[2]);
    sample_ecoff(&files[3]);
    ts_buffer_truncate(&files[3], ECOFF_LOADED);
    for (size_t i = 0; i < TS_COUNT(files); i++) {
        for (size_t size = 0; size <= files[i].size; size++) {
            ts_bytes cut = {files[i].data, size};
            ts_program program;
            ts_program_init(&program, NULL);
            bool accepted = i == 0   ? ts_tmd_parse(cut, &(ts_tmd){0}, NULL)
                            : i == 1 ? ts_tim_parse(cut, &(ts_tim){0}, NULL)
                                     : ts_program_load(&program, cut, NULL, TS_CONSOLE_AUTO, NULL);
            assert_int_equal(accepted, size == files[i].size);
            ts_program_free(&program);
        }
        ts_buffer_free(&files[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_tmd_in_both_fixp_states),
        cmocka_unit_test(test_tmd_defects_are_named),
        cmocka_unit_test(test_tim_depths),
        cmocka_unit_test(test_tim_length_words),
        cmocka_unit_test(test_programs),
        cmocka_unit_test(test_sym),
        cmocka_unit_test(test_map_in_utf8_and_utf16),
        cmocka_unit_test(test_cut_files_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
