/* Text as people save it: the decoder, input scripts, manifests, and the filter for guest text. */
#include "debug/guest_text.h"
#include "debug/regress/manifest.h"
#include "formats/input.h"
#include "formats/text.h"
#include "tests/support/test.h"

#define BYTES(literal) ((ts_bytes){(const uint8_t *)(literal), sizeof(literal) - 1})

static ts_bytes bytes_of(const char *text) {
    return (ts_bytes){(const uint8_t *)text, strlen(text)};
}

static void every_encoding_gives_the_same_text(void **state) {
    (void)state;
    const ts_bytes forms[] = {
        BYTES("x\n\xc3\xa9\n"),
        BYTES("\xef\xbb\xbfx\r\n\xc3\xa9\r\n\x1a"),
        BYTES("x\r\xc3\xa9\r"),
        BYTES("x\r\r\n\xc3\xa9\n\0\0"),
        BYTES("\xff\xfex\0\r\0\n\0\xe9\0\n\0"),
        BYTES("\xfe\xff\0x\0\n\0\xe9\0\n"),
        BYTES("x\0\n\0\xe9\0\n\0"),
        BYTES("\0x\0\n\0\xe9\0\n"),
        BYTES("\xff\xfe\0\0x\0\0\0\n\0\0\0\xe9\0\0\0\n\0\0\0"),
    };
    ts_buffer text = {0};
    for (size_t i = 0; i < TS_COUNT(forms); i++) {
        assert_true(ts_text_decode(forms[i], &text, NULL));
        assert_string_equal(ts_buffer_text(&text), "x\n\xc3\xa9\n");
    }
    ts_error error;
    assert_false(ts_text_decode(BYTES("one\ntwo\0three"), &text, &error));
    assert_contains(error.message, "line 2");
    ts_buffer_free(&text);
}

static void a_script_holds_states_and_ranges(void **state) {
    (void)state;
    ts_input input = {0};
    assert_true(ts_input_parse(&input,
                               BYTES("# \x83\x5c \xe9\r\n\r\n8-9\tPAD2 Cross+\"up\" x=-128 "
                                     "rt=255\n 5: Start ; go\n7 none\n"),
                               NULL));
    ts_input_advance(&input, 4);
    assert_int_equal(input.pads[0].buttons, 0);
    ts_input_advance(&input, 6);
    assert_int_equal(input.pads[0].buttons, TS_BUTTON_START);
    ts_input_advance(&input, 9);
    assert_int_equal(input.pads[0].buttons, 0);
    ts_buffer line = {0};
    ts_input_put_line(&line, 9, 1, &input.pads[1]);
    assert_string_equal(ts_buffer_text(&line), "9 pad2 up a x=-128 rt=255\n");
    ts_input_advance(&input, 10);
    assert_memory_equal(&input.pads[1], &(ts_pad){0}, sizeof(ts_pad));
    ts_buffer_free(&line);
    ts_input_free(&input);
}

static void a_bad_script_names_its_line(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"1 a\n\n3 strat", "line 3: unknown button 'strat'"},
        {"start", "line 1: a line begins with a frame"},
        {"9-3 a", "cannot end a range"},
        {"1 x=200", "from -128 to 127"},
        {"1 pad5", "pad1 to pad4"},
    };
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        ts_input input = {0};
        ts_error error;
        assert_false(ts_input_parse(&input, bytes_of(cases[i][0]), &error));
        assert_contains(error.message, cases[i][1]);
        ts_input_free(&input);
    }
}

static void a_manifest_takes_what_editors_save(void **state) {
    (void)state;
    ts_buffer text = {0};
    ts_put_format(&text,
                  "\xef\xbb\xbf; caf\xe9\r\n\r\n [%0300d] ; long\r\n\tPROGRAM\t=\t\"my "
                  "game\\a.elf\" # it\r\n  Frames: 12 ; twelve\r\n"
                  "stdout = case #3\r\nload = a b.tim@80100000, c@d.tmd@0x80110000\r\nignore = "
                  "1,2,3,4; 5 6 7 8\r\nignore=0,0,1,1\r\n\x1a",
                  7);
    ts_manifest manifest = {0};
    assert_true(ts_manifest_parse(&manifest, ts_buffer_bytes(&text), "no/such/tests.ini", NULL));
    const ts_test *test = manifest.tests.items;
    assert_int_equal(strlen(test->name), 300);
    assert_string_equal(test->source.path, "no/such/my game/a.elf");
    assert_int_equal(test->frames, 12);
    assert_string_equal(test->texts.items[0], "case #3");
    assert_string_equal(test->source.loads.items[0], "no/such/a b.tim@80100000");
    assert_string_equal(test->source.loads.items[1], "no/such/c@d.tmd@0x80110000");
    assert_int_equal(test->ignored.count, 3);
    assert_int_equal(test->ignored.items[1].height, 8);
    ts_manifest_free(&manifest);
    ts_buffer_free(&text);
}

static void a_bad_manifest_names_its_line(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"[a]\nprogram=x\ntolerence=1",
         "m.ini: line 3: unknown key 'tolerence'; did you mean 'tolerance'?"},
        {"[a]\nframes=1\nframes=2", "line 3: frames was already given on line 2"},
        {"[a]\n[a]", "line 2: there is already a test [a]"},
        {"[a]\n", "line 1: the test [a] has no program"},
        {"[a]\nprogram=x", "checks nothing"},
        {"frames=1", "before the first"},
        {"[a]\nframes=ten", "line 2: frames takes a whole number"},
        {"[a]\nbudget_ms=16,7", "such as 16.7"},
        {"[a]\nignore=1,2,3", "X,Y,WIDTH,HEIGHT"},
        {"[a]\nload=x", "FILE@ADDRESS"},
        {"[a]\nexpect=\xe9.png", "line 2: the path"},
        {"[a", "no closing ]"},
        {"; nothing", "has no test"},
    };
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        ts_manifest manifest = {0};
        ts_error error;
        assert_false(ts_manifest_parse(&manifest, bytes_of(cases[i][0]), "m.ini", &error));
        assert_contains(error.message, cases[i][1]);
        ts_manifest_free(&manifest);
    }
}

static void guest_text_keeps_only_colours(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"\033[1;31mred\r\n", "\033[1;31mred\n\033[0m"},
        {"a\033[2Jb\033[?25lc\033[>4;2md", "abcd"},
        {"\033]0;title\007\033c\033(0x", "0;titlex"},
        {"a\b\x7f\x0e\tb\rc", "a\tb\rc"},
        {"\xc3\xa9\xc2\x9bJ\x9bJ", "\xc3\xa9\xef\xbf\xbdJ\xef\xbf\xbdJ"},
        {"\033\033[2Jx\033", "x"},
    };
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        ts_guest_text filter = {.keep_colors = true};
        ts_buffer safe = {0};
        for (const char *at = cases[i][0]; *at; at++) {
            ts_guest_text_add(&filter, at, 1, &safe);
        }
        ts_guest_text_end(&filter, &safe);
        assert_string_equal(ts_buffer_text(&safe), cases[i][1]);
        ts_buffer_free(&safe);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_text),
        cmocka_unit_test(a_script_holds_states_and_ranges),
        cmocka_unit_test(a_bad_script_names_its_line),
        cmocka_unit_test(a_manifest_takes_what_editors_save),
        cmocka_unit_test(a_bad_manifest_names_its_line),
        cmocka_unit_test(guest_text_keeps_only_colours),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
