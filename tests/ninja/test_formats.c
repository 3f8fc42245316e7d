/* Model and texture files: good ones, the forms that people save, and bad ones. */
#include <ctype.h>

#include "formats/describe.h"
#include "formats/nj.h"
#include "formats/pvr.h"
#include "tests/ninja/bench.h"
#include "tests/ninja/sample.h"

static ts_bytes text_bytes(const char *text) {
    return (ts_bytes){(const uint8_t *)text, strlen(text)};
}

static void draw_file(bench *b, ts_nj_loader_fn *load, ts_bytes bytes, const char *routine) {
    ts_nj_file file = {0};
    ts_nj_census census;
    ts_error error = {0};
    bool loaded = load(&file, bytes, &error) && ts_nj_take_census(&file, &census, &error);
    assert_string_equal(error.message, "");
    assert_true(loaded);
    assert_memory_equal(&census, (&(ts_nj_census){2, 8, 3, 1}), sizeof census);
    assert_int_equal(file.motions.count, 1);
    assert_string_equal(ts_nj_texture_name(&file, 0), "Tile");
    memcpy(bench_at(b, TS_NJ_BASE), file.image.data, file.image.size);
    CALL(b, "njClearMatrix", {0});
    CALL(b, "njScale", {0}, {-1, 1, -1});
    CALL(b, "njTranslate", {0}, {0, 0, -10});
    CALL(b, routine, {file.root, file.motions.items[0]}, {3});
    bench_end_frame(b);
    ts_nj_free(&file);
}

static void test_nj_and_nja_give_the_same_parameters(void **state) {
    static const char *const routines[] = {"njCnkDrawObject", "njCnkDrawMotion",
                                           "njCnkEasyDrawMotion", "njCnkSimpleDrawObject"};
    bench *b = *state;
    ts_buffer binary = {0};
    uint32_t expected[BENCH_MAX_BLOCKS][8];
    sample_nj(&binary);
    ts_put_bytes(&binary, (uint8_t[100]){0}, 100);
    bench_load_textures(b);
    for (size_t i = 0; i < TS_COUNT(routines); i++) {
        draw_file(b, ts_nj_load, ts_buffer_bytes(&binary), routines[i]); /* for lasting materials */
        draw_file(b, ts_nj_load, ts_buffer_bytes(&binary), routines[i]);
        size_t blocks = b->blocks;
        assert_int_equal(blocks, i < 2 ? 14 : 11);
        assert_floats(b->ta[i < 2 ? 1 : 2] + 1, 110, 70, 0.1F);
        memcpy(expected, b->ta, sizeof expected);
        draw_file(b, ts_nja_load, text_bytes(sample_nja), routines[i]);
        assert_int_equal(b->blocks, blocks);
        assert_memory_equal(b->ta, expected, 32 * blocks);
    }
    assert_quiet(b);
    ts_buffer_free(&binary);
}

typedef enum form { UTF8_MARK, UTF16, CRLF, SHIFT_JIS, UPPER_CASE, SPACED, FORMS } form;

static void write_in_form(ts_buffer *text, form how) {
    static const char *const openings[FORMS] = {
        "\xef\xbb\xbf", "\xff\xfe", "", "// \x95\x5c\n/* \xe9 */", "", "\n\n"};
    bool quoted = false;
    ts_put_text(text, openings[how]);
    for (const char *at = sample_nja; *at; at++) {
        quoted ^= *at == '"';
        ts_put_text(text, how == CRLF && *at == '\n'    ? "\r"
                          : how == SPACED && *at == ',' ? " \t\n"
                                                        : "");
        ts_put_u8(text, (uint8_t)(how == UPPER_CASE && !quoted ? toupper(*at) : *at));
        ts_put_bytes(text, "", how == UTF16);
    }
    ts_put_text(text, how == CRLF ? "\x1a" : "");
}

static void test_text_in_any_form(void **state) {
    (void)state;
    ts_nj_file clean = {0};
    assert_true(ts_nja_load(&clean, text_bytes(sample_nja), NULL));
    for (form how = 0; how < FORMS; how++) {
        ts_buffer text = {0};
        ts_nj_file file = {0};
        write_in_form(&text, how);
        assert_true(ts_nja_load(&file, ts_buffer_bytes(&text), NULL));
        assert_int_equal(file.root, clean.root);
        assert_int_equal(file.image.size, clean.image.size);
        assert_memory_equal(file.image.data, clean.image.data, clean.image.size);
        ts_nj_free(&file);
        ts_buffer_free(&text);
    }
    ts_nj_free(&clean);
}

static void test_macros(void **state) {
    (void)state;
    static const uint16_t expected[] = {
        0x0304, 0x0305, 0x0b02, 0x0c03, 0x0038, 0x7fff, 0xc001, 0,
        0x6444, 0xffff, /* the plist */
        0x812c, 8,      7,      0x0080, 0x0803, 0x3ff0, 0x0304, 0x0102,
    };
    ts_nj_file file = {0};
    assert_true(
        ts_nja_load(&file,
                    text_bytes("PLIST p[] START CnkB_CP(3), CnkB_DP(3), CnkB_DA(FDA_275), "
                               "CnkB_EXP(FEXP_12), CnkO_P3(),"
                               "Pvn(1.0F, -0.5F, 0), CnkS_UVN_VN(FST_ENV|FST_FL|FST_IA), -1 END\n"
                               "VLIST v[] START CnkV_VN_NF(FW_MIDDLE|FV_CONT, 8), NFlagsW(7, "
                               "50.0F), NORM32(-1, 2, 3), D8888(1, 2, 3, 4) END\n"
                               "#define DEFAULT_OBJECT_NAME misspelled\n"),
                    NULL));
    assert_int_equal(file.image.size, sizeof expected);
    assert_memory_equal(file.image.data, expected, sizeof expected);
    ts_nj_free(&file);
}

static void assert_refused(ts_describe_fn *describe, ts_bytes bytes, const char *message) {
    json_t *info = json_object();
    ts_error error = {0};
    assert_false(describe(bytes, true, info, &error));
    assert_contains(error.message, message);
    json_decref(info);
}

static void test_bad_text_names_its_line(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"\n/*\n*/PLIST p[] START\nCnkQ(1)", "line 4: unknown macro 'CnkQ'"},
        {"PLIST p[] START\n1,\n", "line 3: the PLIST block has no END"},
        {"PLIST p[] START MDiff(1, 2, 3) END", "MDiff takes 4 values, not 3"},
        {"PLIST p[] START CnkS(FST_UA|FST_XX) END", "unknown flag 'FST_XX'"},
        {"PLIST p[] START 65536 END", "no 16-bit integer"},
        {"VLIST v[] START 0x123456789 END", "does not fit"},
        {"PLIST p[] START END\nPLIST P[] START END", "line 2: 'P' is defined twice"},
        {"CNKMODEL m[] START\nVList v,\nPList NULL, 0, 0, 0, 0 END", "line 2: 'v' is not defined"},
        {"CNKMODEL m[] START NULL END", "a CNKMODEL has 6 values, not 1"},
        {"OBJECT_START", "basic model"},
        {"PLIST p[] START ((((((((((((((((((((((((((((((((((((((1", "the limit of 32"},
        {"CNKOBJECT o[] START 0, NULL, 0, 0, 0, 0, 0, 0, 1, 1, 1, o, NULL END",
         "node 1: the tree loops"},
    };
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        assert_refused(ts_nja_describe, text_bytes(cases[i][0]), cases[i][1]);
    }
}

static void test_bad_binaries(void **state) {
    (void)state;
    enum { MODEL = 56 }; /* where the NJCM payload begins */
    static const struct {
        size_t offset;
        uint32_t value;
        const char *message;
    } cases[] = {
        {4, 0xfffffff0, "the NJTL block is cut short"},
        {12, 1000, "the texture list runs past the end"},
        {44, 0x7f7f, "POF0 lists a pointer outside its block"},
        {MODEL + 4, 5000, "node 0: bad model pointer"},
        {MODEL + 44, 2, "node 1: bad object pointer"},
        {MODEL + 156, 0x00050000, "node 0, vertex chunk 0: NJD_CV_VN holds more"},
    };
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        ts_buffer file = {0};
        sample_nj(&file);
        ts_store32(file.data + cases[i].offset, cases[i].value);
        assert_refused(ts_nj_describe, ts_buffer_bytes(&file), cases[i].message);
        ts_buffer_free(&file);
    }
}

static void test_chunk_listing(void **state) {
    (void)state;
    ts_buffer file = {0};
    json_t *info = json_object();
    sample_nj(&file);
    assert_true(ts_nj_describe(ts_buffer_bytes(&file), true, info, NULL));
    json_t *chunks = json_object_get(info, "chunks"), *last = json_array_get(chunks, 6);
    assert_int_equal(json_array_size(chunks), 7);
    assert_int_equal(json_integer_value(json_object_get(last, "node")), 1);
    assert_int_equal(json_integer_value(json_object_get(last, "chunk")), 1);
    assert_int_equal(json_integer_value(json_object_get(last, "offset")), 56 + 324);
    assert_string_equal(json_string_value(json_object_get(last, "name")), "NJD_CS");
    assert_string_equal(json_string_value(json_object_get(last, "content")),
                        "1 strips, 1 triangles, UA, DB");
    json_decref(info);
    ts_buffer_free(&file);
}

static void test_texture_headers(void **state) {
    (void)state;
    ts_buffer file = {0};
    ts_pvr_texture texture;
    sample_block(&file, "GBIX", "\x2a\0\0\0    ", 8);
    sample_tile(&file);
    ts_store32(file.data + 4, 0); /* tools wrote both lengths as 0 */
    ts_store32(file.data + 20, 0);
    assert_true(ts_pvr_parse(&texture, ts_buffer_bytes(&file), NULL));
    assert_int_equal(texture.global_index, 42);
    assert_ptr_equal(texture.data.data, file.data + 32);
    assert_refused(ts_pvr_describe, (ts_bytes){file.data, file.size - 1},
                   "needs 128 bytes and has 127");
    ts_store16(file.data + 28, 2048);
    assert_refused(ts_pvr_describe, ts_buffer_bytes(&file), "the limit of 1024");
    file.data[25] = 0x0e;
    assert_refused(ts_pvr_describe, ts_buffer_bytes(&file), "unknown texture data format 0x0e");

    ts_pvm archive;
    ts_buffer_truncate(&file, 0);
    sample_pvm(&file, (const char *[]){"one", "a name of twenty-eight bytes"}, 2);
    assert_true(ts_pvm_open(&archive, ts_buffer_bytes(&file), NULL));
    assert_true(ts_pvm_next(&archive, &texture, NULL) && ts_pvm_next(&archive, &texture, NULL));
    assert_string_equal(texture.name, "a name of twenty-eight bytes");
    assert_int_equal(texture.global_index, 101);
    assert_refused(ts_pvm_describe, (ts_bytes){file.data, file.size - 150},
                   "texture 1 of 2 is missing");
    ts_buffer_free(&file);
}

static void test_texture_memory(void **state) {
    bench *b = *state;
    ts_buffer file = {0};
    sample_pvm(&file, (const char *[]){"a", "b"}, 2);
    uint32_t archive = bench_put(b, file.data, file.size),
             records = bench_put(b, (uint8_t[204]){0}, 204);
    uint32_t names = bench_put(b, (uint8_t[48]){0}, 48);
    uint32_t first = WORDS(b, names, 0), second = WORDS(b, names + 24, 0);
    ts_buffer_free(&file);
    CALL(b, "njInitTexture", {records, 3});
    assert_int_equal(CALL(b, "njLoadTexturePvmMemory", {archive, first}).result, 1);
    assert_int_equal(CALL(b, "njLoadTexturePvmMemory", {archive, second}).result, 1);
    assert_int_equal(ts_load32(bench_at(b, second + 4)), 2);
    assert_int_equal(ts_load32(bench_at(b, names + 44)), records + 68);
    assert_int_equal(ts_load32(bench_at(b, records + 68)), 101);
    assert_int_equal(ts_load16(bench_at(b, records + 68 + 64)), 2);
    assert_int_equal(ts_load32(bench_at(b, records + 136)), 0xffffffff);
    CALL(b, "njReleaseTexture", {first});
    assert_int_equal(ts_load32(bench_at(b, records)), 100);
    CALL(b, "njReleaseTexture", {second});
    assert_int_equal(ts_load32(bench_at(b, records)), 0xffffffff);
    assert_quiet(b);

    CALL(b, "njSetTexture", {second});
    bench_draw(b, "", SQUARE(b, 41, FACING),
               PLIST(b, TEXTURE_0, UV_TRIANGLE(0), 8, 2, UV_TRIANGLE(0)));
    assert_int_equal(b->ta[0][0], 0x808c0012);
    assert_warned(
        b, "polygon chunk 1: NJD_CS_UVN is drawn without its texture: the texture is not loaded");
    assert_warned(b, "polygon chunk 3: NJD_CS_UVN is drawn without its texture: the texture list "
                     "has no such entry");
    assert_int_equal(CALL(b, "njLoadTexture", {first}).result, UINT32_MAX);
    assert_warned(b, "loading Ninja textures from the disc is not emulated");
    CALL(b, "njSetTextureMemorySize", {128});
    CALL(b, "njInitSystem", {0, 0, 1});
    assert_int_equal(CALL(b, "njLoadTexturePvmMemory", {archive, first}).result, UINT32_MAX);
    assert_warned(b, "128 bytes do not fit in the 128 of texture memory");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        BENCH_TEST(test_nj_and_nja_give_the_same_parameters),
        cmocka_unit_test(test_text_in_any_form),
        cmocka_unit_test(test_macros),
        cmocka_unit_test(test_bad_text_names_its_line),
        cmocka_unit_test(test_bad_binaries),
        cmocka_unit_test(test_chunk_listing),
        cmocka_unit_test(test_texture_headers),
        BENCH_TEST(test_texture_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
