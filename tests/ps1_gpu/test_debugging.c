/* What the GPU gives the debugger: journal, saved state, draw records, pixel history and lint. */
#include "tests/ps1_gpu/rig.h"

/* Each callback appends a line of text. */
static void log_draw(void *user, const ts_draw *draw) {
    ts_put_format(user, "%u %s pc=%x slot=%d", draw->index, draw->kind, draw->origin.pc,
                  draw->slot);
    for (size_t i = 0; i < draw->vertex_count; i++) {
        const ts_vertex *v = &draw->vertices[i];
        ts_put_format(user, " (%g,%g %g,%g)", v->x, v->y, v->u, v->v);
    }
    for (size_t i = 0; i < draw->state_count; i++) {
        const ts_state *field = &draw->state[i];
        ts_put_format(user, " %s=%s", field->name, field->text ? field->text : "");
        if (!field->text) {
            ts_put_format(user, "%d", (int)field->number);
        }
    }
    ts_put_format(user, " cycles=%u\n", draw->cycles);
}

static void log_pixel(void *user, const ts_pixel_event *event) {
    ts_put_format(user, "%u %s%s %06x\n", event->index, ts_outcome_name(event->outcome),
                  event->clears ? " clears" : "", event->after & 0xffffff);
}

static void log_finding(void *user, const ts_finding *finding) {
    ts_put_format(user, "%u %s\n", finding->index, finding->rule);
}

static void forward(void *user, const ts_gpu_input *input) {
    assert_true(ts_gpu_feed(user, input));
}

static void test_draw_records(void **state) {
    ts_buffer log = {0};
    ts_ps1_gpu_base(*state)->observer = (ts_gpu_observer){.on_draw = log_draw, .user = &log};
    const uint32_t words[] = {
        0xe3019000, 0xe5032000, 0xe10000a8, 0x76808080, XY(3, 4), UV(5, 6, CLUT(32, 480)),
        0x20ffffff, XY(0, 0),   XY(9, 0),   XY(0, 9)};
    const ts_tag tags[] = {2, 4, 6, 0x80010000, 8, 10, 0x80020000, 12, 14, 16};
    ts_ps1_gpu_write_block(*state, &(ts_ps1_gpu_block){words, 10, tags, 0, 7}, 0);
    const char *text = ts_buffer_text(&log);
    assert_contains(text, "0 rectangle pc=80010000 slot=7 (3,4 5,6) (11,4 13,6) (3,12 5,14)");
    assert_contains(text, "semi_transparency=B+F dither=0 texture=8bit");
    assert_contains(text, "texture_page_x=512 texture_page_y=0 clut_x=32 clut_y=480");
    assert_contains(text,
                    "1 triangle pc=80020000 slot=7 (0,0 0,0) (9,0 0,0) (0,9 0,0) shading=flat");
    ts_buffer_free(&log);
}

static void test_draw_limit_and_views(void **state) {
    ts_gpu *base = *state;
    ts_image image = {0};
    base->draw_limit = 3;
    rig_put(*state, PAGE_X, 2, 0x0010);
    rig_put(*state, 1, 480, 0x001f);
    GP0(*state, 0xe3002808, 0xe4004c17, 0xe1000000 | PAGE_4BIT);
    GP0(*state, 0x6d000000, XY(9, 10), UV(1, 2, CLUT(0, 480)));
    GP0(*state, 0x02ffffff, 0, XY(64, 64));
    rig_put(*state, 9, 10, 5);
    assert_int_equal(base->draws, 5);
    assert_true(ts_gpu_picture(base, TS_VIEW_TARGET, &image));
    assert_int_equal(image.width, 16);
    assert_int_equal(image.pixels[1], ts_rgb(255, 0, 0));
    assert_true(ts_gpu_picture(base, TS_VIEW_TEXTURE, &image));
    assert_int_equal(image.pixels[2 * 256 + 1], ts_rgb(255, 0, 0));
    assert_int_equal(image.pixels[0], 0);
    ts_image_free(&image);
}

static void test_pixel_history(void **state) {
    ts_buffer log = {0};
    ts_ps1_gpu_base(*state)->observer =
        (ts_gpu_observer){.on_pixel = log_pixel, .user = &log, .watched = 5 * 1024 + 5};
    GP0(*state, 0x02000084, 0, XY(16, 16));
    GP0(*state, 0x20ffffff, XY(0, 0), XY(8, 0), XY(0, 8)); /* misses it */
    GP0(*state, 0xe1000020 | PAGE_15BIT, 0x4200f800, XY(0, 0), XY(9, 9));
    GP0(*state, 0x74808080, 0, 0);
    GP0(*state, 0x20ffffff, XY(0, -300), XY(99, 0), XY(0, 300));
    GP0(*state, 0xe3000006, 0x70ffffff, 0, 0xe3000000);
    rig_put(*state, 5, 5, 0xfc00);
    GP0(*state, 0xe6000002, 0x70ffffff, 0, 0xe6000000, 0x80000000, XY(99, 99), XY(1020, 0),
        XY(10, 10));
    assert_string_equal(ts_buffer_text(&log), "0 written clears 000084\n"
                                              "2 blended 00ff84\n"
                                              "3 transparent_texel 00ff84\n"
                                              "4 culled 00ff84\n"
                                              "5 clipped 00ff84\n"
                                              "6 written clears ff0000\n"
                                              "7 masked ff0000\n"
                                              "8 written clears 000000\n");
    ts_buffer_free(&log);
}

static void follow_pixel(void *user, const ts_pixel_event *event) {
    uint32_t *color = user;
    assert_int_equal(event->before, *color);
    assert_true(event->after == event->before || event->outcome <= TS_OUTCOME_BLENDED);
    *color = event->after;
}

static void test_history_misses_no_change(void **state) {
    ts_gpu *base = *state;
    ts_image image = {0};
    for (uint32_t seed = 1; seed <= 12; seed++) {
        uint32_t watched = seed * 42 * 1024 + seed * seed * 7;
        GP0(*state, 0xe1000400, 0x02000000, 0, XY(1023, 511));
        uint32_t color = ts_rgb(0, 0, 0);
        base->observer =
            (ts_gpu_observer){.on_pixel = follow_pixel, .user = &color, .watched = watched};
        rig_send_random(*state, seed, 2000);
        base->observer = (ts_gpu_observer){0};
        assert_true(ts_gpu_picture(base, TS_VIEW_VRAM, &image));
        assert_int_equal(image.pixels[watched], color & 0xfff8f8f8);
    }
    ts_image_free(&image);
}

static void test_lint(void **state) {
    ts_buffer log = {0};
    ts_ps1_gpu_base(*state)->observer = (ts_gpu_observer){.on_finding = log_finding, .user = &log};
    GP0(*state, 0xe403bd3f, 0x02000000, 0, XY(1023, 511), 0xe1000000 | PAGE_4BIT);
    GP0(*state, 0x74808080, 0, UV(0, 0, CLUT(0, 480)));
    rig_put(*state, PAGE_X, 0, 1);
    rig_put(*state, 1, 480, 1);
    GP0(*state, 0x74808080, 0, UV(0, 0, CLUT(0, 480)));
    GP0(*state, 0x24808080, 0, UV(0, 0, CLUT(0, 200)), XY(9, 0), UV(9, 0, 1), XY(0, 9),
        UV(0, 9, 0));
    GP0(*state, 0x20ffffff, XY(-600, 0), XY(600, 0), XY(0, 9));
    assert_string_equal(ts_buffer_text(&log), "1 texture-not-uploaded\n"
                                              "1 clut-not-uploaded\n"
                                              "5 texture-in-framebuffer\n"
                                              "5 clut-in-framebuffer\n"
                                              "6 oversized-polygon\n");
    ts_buffer_free(&log);
}

/* Beginnings and ends of commands, to be interrupted in between. */
static const struct {
    uint32_t count, words[12];
} unfinished[] = {
    {0, {0}},
    {2, {0x20ffffff, XY(1, 1), XY(50, 1), XY(1, 50)}},
    {3, {0x48ffffff, XY(1, 1), XY(50, 1), 0x55555555}},
    {5, {0xa0000000, XY(9, 9), XY(3, 3), 0x10001, 0x20002, 0x30003, 0x40004, 0x50005}},
    /* These draw over a texture, with its old texels in the cache. */
    {5, {0xe1000108, 0x75000000, 0, 0, 0, 0x70ffffff, XY(PAGE_X, 0), 0x75000000, XY(9, 9), 0}},
    {7, {0xe1000108, 0x75000000, 0, 0, 0, 0x70ffffff, XY(PAGE_X, 0), 0x75000000, XY(9, 9), 0}},
};

static void test_state_and_journal_give_the_same_future(void **state) {
    for (uint32_t i = 0; i < TS_COUNT(unfinished); i++) {
        ts_ps1_gpu *copy = rig_create(TS_ISA_AUTO, 1);
        ts_buffer saved = {0};
        ts_buffer logs[2] = {0};
        ts_ps1_gpu_base(*state)->observer = (ts_gpu_observer){0};
        GP0(*state, 0xe6000000);
        rig_send_noise(*state, i);
        rig_send_random(*state, i, 200);
        GP0(*state, 0xe3000000, 0xe407ffff, 0xe5000000);
        rig_send(*state, unfinished[i].words, unfinished[i].count);
        ts_gpu_end_frame(*state);
        ts_gpu_save(*state, &saved);
        ts_reader reader = ts_reader_of(ts_buffer_bytes(&saved));
        assert_true(ts_gpu_load(ts_ps1_gpu_base(copy), &reader, NULL));

        ts_ps1_gpu_base(*state)->observer = (ts_gpu_observer){.on_input = forward, .user = copy};
        rig_send(*state, unfinished[i].words + unfinished[i].count, 12 - unfinished[i].count);
        rig_assert_same_vram(*state, copy, i);
        ts_ps1_gpu *both[] = {*state, copy};
        for (int k = 0; k < 2; k++) {
            ts_ps1_gpu_base(both[k])->observer =
                (ts_gpu_observer){.on_draw = log_draw, .on_finding = log_finding, .user = &logs[k]};
            rig_send_random(both[k], i + 100, 200);
        }
        rig_assert_same_vram(*state, copy, i);
        assert_string_equal(ts_buffer_text(&logs[0]), ts_buffer_text(&logs[1]));
        ts_buffer_free(&logs[0]);
        ts_buffer_free(&logs[1]);
        ts_buffer_free(&saved);
        rig_destroy(copy);
    }
}

static void test_damaged_state_is_refused(void **state) {
    ts_buffer saved = {0};
    ts_error error;
    ts_gpu_save(*state, &saved);
    ts_reader reader = ts_reader_of((ts_bytes){saved.data, saved.size - 1});
    assert_false(ts_gpu_load(*state, &reader, &error));
    assert_contains(error.message, "cut short");
    memset(saved.data + saved.size - 100, 0xff, 100);
    reader = ts_reader_of(ts_buffer_bytes(&saved));
    assert_false(ts_gpu_load(*state, &reader, &error));
    ts_buffer_free(&saved);
}

static void test_restating_as_commands(void **state) {
    rig_send_noise(*state, 1);
    ts_ps1_gpu_write_gp1(*state, 0x08000011);
    for (uint32_t i = 0; i < 4; i++) {
        ts_ps1_gpu *copy = rig_create(TS_ISA_AUTO, 1);
        GP0(*state, 0xe1000245, 0xe5000803 + i, 0xe6000001);
        rig_send(*state, unfinished[i].words, unfinished[i].count);
        ts_ps1_gpu_restate(*state, forward, copy);
        rig_send(*state, unfinished[i].words + unfinished[i].count, 12 - unfinished[i].count);
        rig_send(copy, unfinished[i].words + unfinished[i].count, 12 - unfinished[i].count);
        rig_assert_same_vram(*state, copy, i);
        assert_int_equal(ts_ps1_gpu_status(*state), ts_ps1_gpu_status(copy));
        rig_destroy(copy);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        rig_test(test_draw_records),
        rig_test(test_draw_limit_and_views),
        rig_test(test_pixel_history),
        rig_test(test_history_misses_no_change),
        rig_test(test_lint),
        rig_test(test_state_and_journal_give_the_same_future),
        rig_test(test_damaged_state_is_refused),
        rig_test(test_restating_as_commands),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
