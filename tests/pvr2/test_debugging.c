/* What gpu.h asks beyond drawing: journal, saved state, draws, pixel history, views and findings.
 */
#include "tests/pvr2/rig.h"

enum { MOST = 16, MOST_VERTICES = 32 };

typedef struct seen_draw {
    ts_draw draw;
    ts_vertex vertices[MOST_VERTICES];
    ts_state state[64];
} seen_draw;

typedef struct observed {
    ts_gpu *mirror; /* is fed the journal */
    uint64_t hash;  /* of all draws */
    seen_draw draws[MOST];
    ts_pixel_event events[MOST];
    size_t draw_count, event_count, input_count;
    ts_buffer findings;
} observed;

static void on_input(void *user, const ts_gpu_input *input) {
    observed *l = user;
    l->input_count++;
    assert_true(!l->mirror || ts_gpu_feed(l->mirror, input));
}

static void on_draw(void *user, const ts_draw *draw) {
    observed *l = user;
    seen_draw *seen = &l->draws[l->draw_count++ % MOST];
    seen->draw = *draw;
    memcpy(seen->vertices, draw->vertices,
           TS_MIN(draw->vertex_count, MOST_VERTICES) * sizeof(ts_vertex));
    memcpy(seen->state, draw->state, draw->state_count * sizeof(ts_state));
    l->hash = ts_hash_mix(ts_hash_mix(l->hash, draw->origin.pc), draw->cycles);
    l->hash = ts_hash_mix(l->hash, draw->vertex_count);
}

static void on_pixel(void *user, const ts_pixel_event *event) {
    observed *l = user;
    l->events[l->event_count++ % MOST] = *event;
}

static void on_finding(void *user, const ts_finding *finding) {
    ts_put_format(&((observed *)user)->findings, "%s@%x ", finding->rule, finding->tag);
}

static ts_state field(const seen_draw *seen, const char *name) {
    for (size_t i = 0; i < seen->draw.state_count; i++) {
        if (strcmp(seen->state[i].name, name) == 0) {
            return seen->state[i];
        }
    }
    fail_msg("no field %s", name);
    return ts_state_text(name, "");
}

static void finish(rig *r) {
    rig_end_list(r);
    rig_render(r);
}

static void a_journal_from_any_point_replays_exactly(void **state) {
    rig *r = *state;
    uint64_t seed = 11;
    random_textures(r, &seed);
    random_scene(r, &seed, 8);
    rig_render(r);
    /* The state is saved between the halves of a parameter, in the middle of a strip. */
    r->tag = 0x100;
    rig_header(r, TS_PCW_TEXTURE | PUT(TS_PCW_COLOR_TYPE, TS_COLOR_FLOAT), COMPARE(ALWAYS), REPLACE,
               TEXTURE(565));
    for (int i = 0; i < 9; i++) {
        SEND(r, VERTEX, F(5.0F * (float)i), F(i & 2 ? 50 : 3), F(1), F((float)i));
    }
    ts_buffer saved = {0};
    ts_gpu_save(r->gpu, &saved);
    observed live = {.mirror = ts_pvr2_create_alone(r->context)};
    observed replayed = {0};
    ts_reader reader = ts_reader_of(ts_buffer_bytes(&saved));
    assert_true(ts_gpu_load(live.mirror, &reader, NULL));
    r->gpu->observer = (ts_gpu_observer){.on_input = on_input, .on_draw = on_draw, .user = &live};
    live.mirror->observer = (ts_gpu_observer){.on_draw = on_draw, .user = &replayed};
    SEND(r, 0);
    SEND(r, LAST_VERTEX, F(60), F(60), F(1));
    SEND(r, 0);
    finish(r);
    assert_int_equal(replayed.draws[1].draw.origin.pc, 0x100);
    assert_int_equal(replayed.draws[1].draw.vertex_count, 6);
    for (int i = 0; i < 10; i++) {
        random_scene(r, &seed, 8);
        rig_render(r);
    }
    POKE(r, 0x40, 1, 2, 3);
    ts_gpu_end_frame(r->gpu);
    assert_memory_equal(ts_pvr2_vram(r->pvr), ts_pvr2_vram((ts_pvr2 *)live.mirror), 0x600000);
    assert_true(live.draw_count > 50 && live.hash == replayed.hash);
    ts_gpu_destroy(live.mirror);
    ts_buffer_free(&saved);
}

static void neighbouring_writes_are_one_input(void **state) {
    rig *r = *state;
    observed l = {0};
    r->gpu->observer = (ts_gpu_observer){.on_input = on_input, .user = &l};
    for (uint32_t i = 0; i < 100; i++) {
        POKE(r, 4 * i, i);
    }
    ts_gpu_end_frame(r->gpu);
    assert_int_equal(l.input_count, 1);
}

static void bad_inputs_and_states_are_refused(void **state) {
    rig *r = *state;
    const uint8_t zeros[32] = {0};
    assert_false(ts_gpu_feed(r->gpu, &(ts_gpu_input){TS_PVR2_PORT_TA, 0, 0, zeros, 31}));
    assert_false(ts_gpu_feed(r->gpu, &(ts_gpu_input){TS_PVR2_PORT_REGISTER, 0, 0, zeros, 2}));
    assert_false(ts_gpu_feed(r->gpu, &(ts_gpu_input){9, 0, 0, zeros, 4}));
    ts_buffer saved = {0};
    ts_error error;
    ts_gpu_save(r->gpu, &saved);
    ts_reader reader = ts_reader_of((ts_bytes){saved.data, saved.size - 1});
    assert_false(ts_gpu_load(r->gpu, &reader, &error));
    assert_contains(error.message, "damaged");
    ts_buffer_free(&saved);
}

static void send_three_draws(rig *r) {
    corner corners[7];
    for (int i = 0; i < 7; i++) {
        corners[i] = (corner){8.0F * (float)i, i % 2 ? 20 : 0, 1, 0, 0, 0xff102030, 0};
    }
    r->tag = 0x10;
    rig_header(r, TS_PCW_GOURAUD, COMPARE(GREATER), REPLACE, 0);
    r->tag = 0x20;
    rig_strip(r, corners, 7);
    r->tag = 0x30;
    SEND(r, SPRITE | TS_PCW_TEXTURE, COMPARE(ALWAYS), REPLACE | SIZE(16, 8), TEXTURE(565), WHITE);
    rig_sprite(r, 30, 30, 10, 20, 2);
    rig_end_list(r);
    r->tag = 0x40;
    rig_sheet(r, LIST(OPAQUE_MODIFIER), 0, 0, 8, 1, TS_VOLUME_NORMAL);
    rig_sheet(r, LIST(OPAQUE_MODIFIER), 0, 0, 8, 2, TS_VOLUME_INSIDE_LAST);
    r->tag = 0x50;
}

static void strips_sprites_and_volumes_are_one_draw_each(void **state) {
    static const char *const kinds[] = {"background", "strip", "sprite", "volume"};
    static const uint32_t pcs[] = {0x50, 0x20, 0x30, 0x40};
    static const size_t vertices[] = {3, 7, 4, 12};
    rig *r = *state;
    observed l = {0};
    send_three_draws(r);
    finish(r);
    assert_int_equal(r->gpu->draws, 4);
    r->gpu->observer = (ts_gpu_observer){.on_draw = on_draw, .on_finding = on_finding, .user = &l};
    send_three_draws(r);
    assert_int_equal(l.draw_count, 0);
    finish(r);
    assert_int_equal(l.draw_count, 4);
    for (size_t i = 0; i < 4; i++) {
        assert_int_equal(l.draws[i].draw.index, 4 + i);
        assert_string_equal(l.draws[i].draw.kind, kinds[i]);
        assert_int_equal(l.draws[i].draw.origin.pc, pcs[i]);
        assert_int_equal(l.draws[i].draw.vertex_count, vertices[i]);
        assert_true(l.draws[i].draw.cycles > 100);
    }
    for (int i = 0; i < 7; i++) {
        assert_true(l.draws[1].vertices[i].x == 8.0F * (float)i);
    }
    assert_int_equal(l.draws[1].vertices[0].color, ts_rgb(0x10, 0x20, 0x30));
    const ts_vertex *d = &l.draws[2].vertices[2];
    assert_true(d->x == 30 && d->y == 50 && d->z == 2 && d->u == 0 && d->v == 1);
    assert_string_equal(field(&l.draws[1], "depth_compare").text, "greater");
    assert_string_equal(field(&l.draws[2], "texture_format").text, "rgb565");
    assert_int_equal(field(&l.draws[2], "texture_width").number, 16);
    assert_string_equal(field(&l.draws[3], "volume").text, "inside_last");
    assert_string_equal(ts_buffer_text(&l.findings), "");
}

static void lists_that_a_program_built_have_draws_too(void **state) {
    rig *r = *state;
    observed l = {0};
    r->gpu->observer = (ts_gpu_observer){.on_draw = on_draw, .user = &l};
    rig_prepare(r);
    POKE(r, PARAMETERS + 0x1000, COMPARE(ALWAYS), REPLACE, 0, 0, 0, F(1), RED, F(8), 0, F(1), RED,
         0, F(8), F(1), RED, F(8), F(8), F(1), RED);
    POKE(r, LISTS, 3U << 29 | 1 << 21 | 0x400, 0xf0000000);
    r->tag = 0x66;
    SET(r, STARTRENDER, 1);
    assert_int_equal(rig_count(r, RED), 64);
    assert_int_equal(l.draw_count, 2);
    assert_int_equal(l.draws[1].draw.vertex_count, 4);
    assert_int_equal(l.draws[1].draw.origin.pc, 0x66);
}

static void the_draw_limit_and_the_views(void **state) {
    rig *r = *state;
    ts_image image = {0};
    uint32_t location = 0;
    rig_upload(r, 0, (uint16_t[]){0xf800, 0x001f}, 4);
    for (uint32_t limit = 0; limit < 4; limit++) {
        ts_gpu_end_frame(r->gpu);
        r->gpu->draw_limit = limit;
        send_three_draws(r);
        finish(r);
        assert_int_equal(r->gpu->draws, 4);
        assert_pixel(r, 8, 8, limit == 0 ? 0 : limit == 1 ? BLACK : 0xff102030);
        assert_pixel(r, 30, 30, limit == 0 ? 0 : limit < 3 ? BLACK : RED);
        assert_int_equal(ts_gpu_picture(r->gpu, TS_VIEW_TEXTURE, &image), limit == 3);
    }
    assert_true(image.width == 16 && image.height == 8);
    assert_int_equal(image.pixels[16], ts_rgb(0, 0, 255));
    assert_true(ts_gpu_picture(r->gpu, TS_VIEW_TARGET, &image));
    assert_true(image.width == 64 && image.height == 64);
    assert_int_equal(image.pixels[8 * 64 + 8], ts_rgb(0x10, 0x20, 0x30));
    assert_true(r->gpu->class->locate(r->gpu, TS_VIEW_TARGET, 3, 2, &location));
    assert_int_equal(location, 2 * 256 + 12);
    assert_false(r->gpu->class->locate(r->gpu, TS_VIEW_TARGET, 64, 2, &location));
    assert_true(ts_gpu_picture(r->gpu, TS_VIEW_VRAM, &image));
    assert_int_equal(image.pixels[1], ts_rgb(255, 227, 132)); /* the first pixel's 0xff10, as 565 */
    ts_image_free(&image);
}

static void busy_tiles_cost_more(void **state) {
    static ts_tile_costs costs;
    rig *r = *state;
    rig_header(r, 0, COMPARE(ALWAYS), REPLACE, 0);
    for (int i = 0; i < 64; i++) {
        rig_rectangle(r, 32 + 4.0F * (float)(i % 8), 4.0F * (float)(i >> 3), 4, 4, 1, RED);
    }
    finish(r);
    r->gpu->class->tile_costs(r->gpu, &costs);
    assert_true(costs.columns == 2 && costs.rows == 2);
    assert_int_equal(costs.cycles[0], 1357);
    assert_int_equal(costs.cycles[1], 128 * 39);
}

static void square(rig *r, uint32_t pcw, uint32_t isp, uint32_t tsp, float z, uint32_t color) {
    r->tag += 2;
    rig_header(r, pcw, isp, tsp, TEXTURE(565));
    rig_rectangle(r, 32, 0, 16, 16, z, color);
}

static void a_pixel_tells_what_each_draw_did(void **state) {
    static const ts_outcome outcomes[] = {TS_OUTCOME_HIDDEN,
                                          TS_OUTCOME_HIDDEN,
                                          TS_OUTCOME_WRITTEN,
                                          TS_OUTCOME_FAILED_DEPTH,
                                          TS_OUTCOME_CULLED,
                                          TS_OUTCOME_MODIFIED,
                                          TS_OUTCOME_TRANSPARENT_TEXEL,
                                          TS_OUTCOME_BLENDED};
    rig *r = *state;
    observed l = {0};
    r->gpu->observer =
        (ts_gpu_observer){.on_pixel = on_pixel, .user = &l, .watched = 2 * 256 + 4 * 35};
    for (uint32_t i = 0; i < 64; i++) {
        rig_upload(r, 2 * i, &(uint16_t){0xf800}, 2);
    }
    square(r, 0, COMPARE(GREATER), REPLACE, 1, GREEN);
    square(r, TS_PCW_TEXTURE, COMPARE(GREATER), REPLACE, 2, GREEN);
    square(r, 0, COMPARE(GREATER), REPLACE, 1, GREEN);
    square(r, 0, COMPARE(GREATER) | PUT(TS_ISP_CULL, TS_CULL_POSITIVE), REPLACE, 4, GREEN);
    rig_end_list(r);
    r->tag += 2;
    rig_sheet(r, LIST(OPAQUE_MODIFIER), 32, 0, 8, 3, TS_VOLUME_INSIDE_LAST);
    rig_end_list(r);
    square(r, LIST(PUNCH_THROUGH), 0, OVER, 4, 0);
    rig_end_list(r);
    square(r, LIST(TRANSLUCENT), 0, OVER, 4, 0x800000ff);
    r->tag = 0;
    finish(r);
    assert_int_equal(l.event_count, TS_COUNT(outcomes));
    for (size_t i = 0; i < TS_COUNT(outcomes); i++) {
        assert_int_equal(l.events[i].outcome, outcomes[i]);
        assert_int_equal(l.events[i].index, i);
        assert_int_equal(l.events[i].tag, 2 * i);
        assert_int_equal(l.events[i].clears, i == 0);
        assert_int_equal(l.events[i].after, i < 2   ? ts_rgb(0, 0, 0)
                                            : i < 7 ? ts_rgb(255, 0, 0)
                                                    : ts_rgb(127, 0, 127));
    }
    assert_true(l.events[2].has_texel && l.events[2].texel == ts_rgb(255, 0, 0));
    assert_int_equal(l.events[7].before, ts_rgb(255, 0, 0));
}

static void clipped_pixels_and_direct_writes_have_histories(void **state) {
    rig *r = *state;
    observed l = {0};
    r->gpu->observer = (ts_gpu_observer){.on_pixel = on_pixel, .user = &l, .watched = 40};
    SET(r, FB_R_CTRL, PUT(TS_FB_R_DEPTH, TS_DEPTH_0888));
    SET(r, FB_X_CLIP, PUT(TS_FB_CLIP_MAX, 5));
    r->tag = 0x44;
    POKE(r, 32, 1, 2);
    POKE(r, 36, 1, 0x010203);
    rig_render(r);
    assert_int_equal(l.event_count, 2);
    assert_true(l.events[0].index == TS_NO_DRAW && l.events[0].tag == 0x44);
    assert_int_equal(l.events[0].after, ts_rgb(1, 2, 3));
    assert_true(l.events[1].outcome == TS_OUTCOME_CLIPPED && !l.events[1].clears);
    assert_int_equal(l.events[1].after, ts_rgb(1, 2, 3));
}

static void expect_findings(rig *r, observed *l, const char *expected) {
    assert_string_equal(ts_buffer_text(&l->findings), expected);
    ts_buffer_free(&l->findings);
    r->tag += 2;
}

static void mistakes_with_lists_are_found(void **state) {
    rig *r = *state;
    observed l = {0};
    r->gpu->observer = (ts_gpu_observer){.on_finding = on_finding, .user = &l};
    for (int i = 0; i < 2; i++) {
        rig_header(r, 0, 0, 0, 0);
        rig_end_list(r);
    }
    expect_findings(r, &l, "reopened-list@0 ");
    rig_header(r, LIST(TRANSLUCENT), 0, 0, 0);
    rig_header(r, LIST(OPAQUE), 0, 0, 0);
    expect_findings(r, &l, "wrong-list@2 ");
    rig_begin(r);
    expect_findings(r, &l, "unclosed-list@2 ");
    r->sent = 1U << TS_LIST_TRANSLUCENT;
    rig_render(r);
    expect_findings(r, &l, "unclosed-list@6 ");
    rig_prepare(r);
    POKE(r, LISTS, 0xe0000000 | LISTS);
    SET(r, STARTRENDER, 1);
    expect_findings(r, &l, "broken-object-list@8 ");
    SET(r, TA_ALLOC_CTRL, 0x22220);
    SET(r, TA_GLOB_TILE_CLIP, PUT(TS_TILE_CLIP_LAST_Y, 15));
    rig_begin(r);
    rig_header(r, 0, 0, 0, 0);
    expect_findings(r, &l, "list-without-bins@a oversized-grid@a ");
}

static void mistakes_with_polygons_are_found(void **state) {
    rig *r = *state;
    observed l = {0};
    r->gpu->observer = (ts_gpu_observer){.on_finding = on_finding, .user = &l};
    rig_header(r, PUT(TS_PCW_LIST, 6), 0, 0, 0);
    expect_findings(r, &l, "bad-parameter@0 ");
    rig_header(r, TS_PCW_TEXTURE, 0, 0, TEXTURE(565) + 1);
    SEND(r, VERTEX);
    rig_end_list(r);
    SEND(r, LAST_VERTEX);
    expect_findings(r, &l, "unterminated-strip@2 short-strip@2 ");
    rig_rectangle(r, 0, 0, 4, 4, 0, RED);
    r->tag += 2;
    rig_rectangle(r, 0, 0, 4, 4, ts_float_from_bits(0x7f800000), RED);
    r->tag += 2;
    rig_rectangle(r, 0, 0, ts_float_from_bits(0x7fc00000), 4, 1, RED);
    finish(r);
    expect_findings(r, &l, "bad-depth@4 misaligned-texture@4 bad-depth@6 non-finite-position@8 ");
    SET(r, TA_ISP_LIMIT, FIRST_POLYGON + 100);
    SET(r, TA_OL_LIMIT, LISTS);
    rig_header(r, 0, 0, 0, 0);
    rig_rectangle(r, 0, 0, 4, 4, 1, RED);
    rig_rectangle(r, 0, 0, 4, 4, 1, RED);
    expect_findings(r, &l, "object-list-overflow@a parameter-overflow@a ");
}

int main(void) {
    struct CMUnitTest tests[] = {
        cmocka_unit_test(a_journal_from_any_point_replays_exactly),
        cmocka_unit_test(neighbouring_writes_are_one_input),
        cmocka_unit_test(bad_inputs_and_states_are_refused),
        cmocka_unit_test(strips_sprites_and_volumes_are_one_draw_each),
        cmocka_unit_test(lists_that_a_program_built_have_draws_too),
        cmocka_unit_test(the_draw_limit_and_the_views),
        cmocka_unit_test(busy_tiles_cost_more),
        cmocka_unit_test(a_pixel_tells_what_each_draw_did),
        cmocka_unit_test(clipped_pixels_and_direct_writes_have_histories),
        cmocka_unit_test(mistakes_with_lists_are_found),
        cmocka_unit_test(mistakes_with_polygons_are_found),
    };
    return rig_run_tests(tests, TS_COUNT(tests));
}
