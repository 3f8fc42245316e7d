/* Loading and evaluating NVF scenes. Expected values are worked out from the rules in docs/nvf.md.
 */
#include <stdio.h>

#include "hle/nvf/internal.h"
#include "tests/nvf/samples.h"
#include "tests/support/test.h"

#define QUARTER "1.57079633"
/* An unused shape, whose size marks a file as old. */
#define OLD "SHAP" NVF_OLD_SHAPE "-1 -1 -1;"

static int set_up(void **state) {
    ts_nvf_scene *scene = calloc(1, sizeof *scene);
    *state = scene;
    return scene ? 0 : 1;
}

static void unload(ts_nvf_scene *scene) {
    ts_context_destroy(scene->context);
    ts_nvf_scene_free(scene);
}

static int tear_down(void **state) {
    unload(*state);
    free(*state);
    return 0;
}

/* Takes over the files. */
static bool try_load(ts_nvf_scene *scene, ts_buffer *files, size_t count, ts_error *error) {
    unload(scene);
    scene->context = test_context(NULL);
    bool ok = true;
    for (size_t i = 0; i < count; i++) {
        ok = ok && ts_nvf_add_module(&scene->file, ts_buffer_bytes(&files[i]), error);
        ts_buffer_free(&files[i]);
    }
    uint32_t module;
    return ok && ts_nvf_link_modules(&scene->file, &module, error) &&
           ts_nvf_scene_start(scene, error);
}

static void load_files(ts_nvf_scene *scene, ts_buffer *files, size_t count) {
    ts_error error;
    if (!try_load(scene, files, count, &error)) {
        fail_msg("%s", error.message);
    }
    ts_nvf_evaluate(scene, 0, NULL);
}

static void load(ts_nvf_scene *scene, const char *roots, const char *text) {
    ts_buffer file = nvf_build(roots, text);
    load_files(scene, &file, 1);
}

static float *field(ts_nvf_scene *scene, size_t node, unsigned number) {
    return ts_nvf_field(&scene->file, &scene->file.nodes.items[node], number);
}

static void assert_near(const char *what, const float *got, const float wanted[3], float margin) {
    for (int i = 0; i < 3; i++) {
        if (!(fabsf(got[i] - wanted[i]) <= margin)) {
            fail_msg("%s: (%g, %g, %g), not (%g, %g, %g)", what, got[0], got[1], got[2], wanted[0],
                     wanted[1], wanted[2]);
        }
    }
}

#define assert_vector(got, ...) assert_near(#got, got, (vec3){__VA_ARGS__}, 1e-3F)

static void transforms_move_a_point(void **state) {
    /* Each has nodes 0 and 1, and the point (1, 2, 3) below them. */
    static const struct {
        const char *nodes;
        vec3 point;
    } cases[] = {
        {"XLAT f 10 20 30 w 1 1; NOPR 1 2;", {11, 22, 33}},
        {"ROTX f " QUARTER " w 1 1; NOPR 1 2;", {1, -3, 2}},
        {"ROTY f " QUARTER " w 1 1; NOPR 1 2;", {3, 2, -1}},
        {"ROTZ f " QUARTER " w 1 1; XLAT f 10 0 0 w 1 2;", {-2, 11, 3}},
        {"RXYZ f " QUARTER " " QUARTER " " QUARTER " w 1 1; NOPR 1 2;", {3, 2, -1}},
        {"RZXY f " QUARTER " " QUARTER " " QUARTER " w 1 1; NOPR 1 2;", {1, -3, 2}},
        {"ORNT f 0 5 0 0 1 7 w 1 1; NOPR 1 2;", {3, 1, 2}},
        {"SCAL f 2 3 4 w 1 1; ROTZ f " QUARTER " w 1 2;", {-6, 2, 12}},
        {"CSCL f 2 3 4 w 1 1; ROTZ f " QUARTER " w 1 2;", {-4, 3, 12}},
        {"SCAL f 2 3 4 w 1 1; SCLC f 5 5 5 w 1 2;", {5, 10, 15}},
        {"XLAT f 9 9 9 w 1 1; POSC f 0 0 1 w 1 2;", {1, 2, 4}},
        {"ROTX f 1 w 1 1; ORIC f" NVF_TURNED "w 1 2;", {-2, 1, 3}},
        {"XLAT f 10 0 0 w 1 1; DRUC f 10 5 0 10 0 5 w 1 2;", {13, 1, 2}},
        {"XLAT f 10 0 0 w 1 1; DIRC f 10 0 5 w 1 2;", {7, 2, 1}},
        {"PATH 1 0 f 1 0 0 0 0 0 0 w 1 1 2; FNCL b 3 0 f 0 w 2 f 0 0 0 0 4 40 0 0;", {11, 2, 3}},
    };
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        char text[256];
        snprintf(text, sizeof text, "%s XLAT f 1 2 3 w 1 3; XFMI;", cases[i].nodes);
        load(*state, "1 0;", text);
        assert_near(cases[i].nodes, field(*state, 3, 2), cases[i].point, 1e-3F);
        assert_near("XLAT's output", field(*state, 2, 1), cases[i].point, 1e-3F);
    }
}

static void functions_interpolate(void **state) {
    static const struct {
        float index, time, value, slope;
    } cases[] = {
        {0, 3.9F, 10, 0},     {0, 4, 30, 0}, {1, 1, 15, 5},    {1, -5, 10, 0}, {1, 99, 30, 0},
        {2, 2, 21.5F, 7.25F}, {2, 0, 10, 2}, {0.6F, 3, 25, 5}, {7, 2, -1, -1},
    };
    static const char *const layouts[] = {
        "ANMF 0 f 0 w 1 f -1 -1 w 3 1 2 3; FNCC b 1 0 f 0 w 2 f 0 10 4 30;"
        "FNCL b 1 0 f 0 w 2 f 0 10 4 30; FNCH b 1 0 f 0 w 2 f 0 10 2 4 30 -1;",
        "ANMF 1 3 0 f 0 -1 -1 w 1 2 3; FNCC b 1 0 w 2 f 0 0 10 4 30;"
        "FNCL b 1 0 w 2 f 0 0 10 4 30; FNCH b 1 0 w 2 f 0 0 10 2 4 30 -1;"};
    for (size_t i = 0; i < 2 * TS_COUNT(cases); i++) {
        char text[512];
        snprintf(text, sizeof text,
                 "%s FLOT 2 f %g %g; %s REFR 2 h 1 1 w 0 h 0 0 w 4 h 0 0  0 1 w 0 h 1 0 w 4 h 0 1;",
                 layouts[i % 2], cases[i / 2].index, cases[i / 2].time, i % 2 ? OLD : "");
        load(*state, "2 0 4;", text);
        const vec3 got = {*field(*state, 0, 2), *field(*state, 0, 3), 0};
        assert_near(text, got, (vec3){cases[i / 2].value, cases[i / 2].slope, 0}, 1e-3F);
    }
}

static void skeletons_reach_their_effectors(void **state) {
    /* Bones of 5 and 5 span 6 with the knee 4 aside. */
#define BONES "f 5 5 1 1 1 1 1 1 "
    static const struct {
        const char *node;
        vec3 knee, tip;
    } cases[] = {
        {"SK22 0 " BONES "6 0 0 0 0 1", {3, 4, 0}, {6, 0, 0}},
        {"SK22 1 " BONES "6 0 0 0 0 1", {3, -4, 0}, {6, 0, 0}},
        {"SK22 0 " BONES "6 0 0 0 1 0", {3, 0, -4}, {6, 0, 0}},
        {"SK22 0 " BONES "0 50 0 0 0 1", {0, 5, 0}, {0, 10, 0}},
        {"SK22 0 f 1 2 3 1 1 2 1 1 5 0 0 0 0 1", {1.8F, 2.4F, 0}, {5, 0, 0}},
        {"SKP2 f 0 9 0 w 0 " BONES "6 0 0 0 0 1", {3, 0, -4}, {6, 0, 0}},
        {"SKU2 f 1 0 9 w 0 " BONES "6 0 0 0 0 1", {3, 0, 4}, {6, 0, 0}},
    };
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        char text[256];
        snprintf(text, sizeof text, "%s w 0 1 1 1 2; XFMI; XFMI;", cases[i].node);
        load(*state, "1 0;", text);
        assert_near(text, field(*state, 1, 2), cases[i].knee, 1e-3F);
        assert_near(text, field(*state, 2, 2), cases[i].tip, 1e-3F);
    }
    load(*state, "3 0 1 2;",
         "SK22 0 f 5 5 6 0 0 0 0 1; SKP2 0 f 5 5 6 0 0 0 9 0 0 0 1; SKU2 0 f 5 5 6 0 0 1 0 9 0 0 "
         "1;" OLD);
    assert_vector(field(*state, 0, 3), 0.6F, 0.8F, 0);
    assert_vector(field(*state, 0, 6), 3, 4, 0);
    assert_vector(field(*state, 1, 7), 3, 0, -4);
    assert_vector(field(*state, 2, 7), 3, 0, 4);
}

static const ts_nvf_point *pose(ts_nvf_scene *scene) {
    ts_nvf_posed posed;
    assert_int_equal(scene->shapes.count, 1);
    assert_true(ts_nvf_pose(scene, scene->shapes.items, &posed));
    return scene->points;
}

static void envelopes_follow_their_joints(void **state) {
    for (int old = 0; old < 2; old++) {
        load(*state, "1 0;", old ? NVF_OLD_ENVELOPE : NVF_ENVELOPE);
        const ts_nvf_point *points = pose(*state);
        assert_vector(points[0].position, 0, 23, 0);
        assert_vector(points[1].position, 18, 0, 4); /* a right angle is halfway along the tables */
        assert_vector(points[2].position, 4.5F, 18, 0);
        if (old) {
            assert_memory_equal(points[1].color, "\1\2\3\4", 4);
            assert_memory_equal(points[2].color, "\5\6\7\10", 4);
        } else {
            assert_vector(points[0].normal, 0, 127, 0);
            assert_vector(points[1].normal, 63.5F, 63.5F, 0);
            assert_vector(points[2].normal, 30, 90, 0);
        }
    }
}

static void vertices_move_between_tables(void **state) {
    for (int old = 0; old < 2; old++) {
        load(*state, "2 0 3;", old ? NVF_OLD_INTERPOLATED : NVF_INTERPOLATED);
        ts_nvf_evaluate(*state, 7.5F, NULL);
        assert_vector(pose(*state)[1].position, 175, 0, 0);
        assert_vector(pose(*state)[1].normal, 50, 0, 0);
        assert_true(pose(*state)[1].st[0] == 32);
        ts_nvf_evaluate(*state, 20, NULL);
        assert_vector(pose(*state)[1].position, 200, 0, 0);
        assert_true(pose(*state)[1].st[0] == 64);
    }
}

static void assert_only_shape(const ts_nvf_scene *scene, const char *name) {
    assert_int_equal(scene->shapes.count, 1);
    assert_string_equal(scene->shapes.items->node->name, name);
}

static void switches_and_levels_choose(void **state) {
    ts_nvf_scene *scene = *state;
    for (int old = 0; old < 2; old++) {
        load(scene, "1 0;",
             old ? "SWCH:s 2 1 1 2; MRKR:a h 0 0; MRKR:b h 0 0;" OLD
                 : "SWCH:s 1 2 1 2; MRKR:a h 0 0; MRKR:b h 0 0;");
        assert_only_shape(scene, "b");
        assert_true(ts_nvf_scene_set(scene, "s=0", NULL));
        ts_nvf_evaluate(scene, 0, NULL);
        assert_only_shape(scene, "a");
        assert_true(ts_nvf_scene_set(scene, "0=-1", NULL));
        ts_nvf_evaluate(scene, 0, NULL);
        assert_int_equal(scene->shapes.count, 0);
        assert_false(ts_nvf_scene_set(scene, "a=1", NULL));
        assert_false(ts_nvf_scene_set(scene, "s=1,2", NULL));
    }
    /* The camera comes after the node that needs it. */
    load(scene, "2 0 4;",
         "LODD b 0 3 f 100 200 w 1 2 3; MRKR:a h 0 0; MRKR:b h 0 0; MRKR:c h 0 0;"
         "XLAT f 900 0 0 w 1 5; PCAM f 45 1 1 999 0 0 0 0 w 1;");
    for (int level = 0; level < 3; level++) {
        field(scene, 4, 0)[2] = (float)level * 100;
        ts_nvf_evaluate(scene, 0, NULL);
        assert_only_shape(scene, (const char[]){(char)('a' + level), 0});
    }
}

static void references_order_the_walk(void **state) {
    ts_nvf_scene *scene = *state;
    load(scene, "2 0 2;",
         "ORNT f 1 0 0 0 1 0 w 1 1; XFMI; FLOT 6 f 0 1 0 0 0 1; REFR 1 h 0 6 w 0 h 0 0 w 2 h 0 0;");
    assert_vector(field(scene, 1, 3) + 6, 1, 0, 0);
    load(scene, "1 0;",
         "XLAT f 0 0 0 w 2 1 2; XFMI; MRKR h 0 0; REFR 1 h 0 3 w 0 h 0 0 w 1 h 2 0;");
    assert_int_equal(scene->shapes.count, 0);
    assert_int_equal(scene->waiting.count, 1);
}

static void modules_join(void **state) {
    ts_nvf_scene *scene = *state;
    ts_buffer files[] = {nvf_build("1 0;", "XLAT f 0 0 0 w 1 1; MDUL 1; FLOT:v 3 f 4 5 6;"),
                         nvf_build("2 0x80000000 0;",
                                   "XLAT f 0 0 0 w 1 1; MRKR:m h 0 0; XTRN 1 0 $v;"
                                   "REFR 1 h 0 3 w 0 h 0 0 w 0x80000000 h 0 0;")};
    load_files(scene, files, 2);
    assert_only_shape(scene, "m");
    assert_vector(scene->shapes.items->transform.position, 4, 5, 6);
}

static void unknown_chunks_are_skipped(void **state) {
    load(*state, "1 0;", "NOPR 2 1 2; WHAT b 1 2 3; MRKR:m h 0 0;");
    assert_only_shape(*state, "m");
    load(*state, "1 0;", "NOPR 1 1; note b 1 2 3; MRKR:m h 0 0;");
    assert_only_shape(*state, "m");
}

static void instancing_is_bounded(void **state) {
    ts_buffer text = {0};
    for (int i = 1; i < 60; i++) {
        ts_put_format(&text, "NOPR 2 %d %d;", i, i);
    }
    ts_put_text(&text, "XFMI;");
    load(*state, "1 0;", ts_buffer_text(&text));
    ts_buffer_free(&text);
    assert_true(test_warned(((ts_nvf_scene *)*state)->context, "too much work"));
}

static void faults_name_chunk_and_offset(void **state) {
    /* The first node is at offset 41: 12 bytes of FORM, and 29 of NHDR. */
    static const char *const cases[][2] = {
        {"NOPR 1 5;", "NOPR chunk at offset 41: node 5 is out of range"},
        {"NOPR 1 1; NOPR 1 0;", "NOPR chunk at offset 41: the hierarchy loops"},
        {"MDUL 0;", "MDUL chunk at offset 41: the hierarchy loops"},
        {"XLAT f 1 2;", "XLAT chunk at offset 41: too short"},
        {"XFMI b 0;", "XFMI chunk at offset 41: 1 bytes are left over"},
        {"SHAP" NVF_SHAPE "0 -1 -1;", "SHAP chunk at offset 41: its geometry is node 0"},
        {"GEOM 0 0 1 h 0 b 0 1 0 0 0 0 0 w 0;", "GEOM chunk at offset 41: vertex 0 is out"},
        {"GEOM 0 0 1 h 0 b 0 0 0 0 0 0 0 w 1 b 0 1 80;", "offset 41: cache slot 80 is out"},
        {"TXIM 0 h 512 1 w 0 0 h 0 0;", "TXIM chunk at offset 41: 8 bytes at 4096 do not fit"},
        {"ENVG 1 0; EVVN 0 h 1 0 0 0 w 0;", "ENVG chunk at offset 41: it has 0 joints"},
        {"XFMI; REFR 1 h 0 10 w 0 h 4 0 w 0 h 0 0;", "REFR chunk at offset 53: node 0"},
    };
    ts_error error;
    for (size_t i = 0; i < TS_COUNT(cases); i++) {
        ts_buffer file = nvf_build("1 0;", cases[i][0]);
        assert_false(try_load(*state, &file, 1, &error));
        assert_contains(error.message, cases[i][1]);
    }
    ts_buffer whole = nvf_build("2 0 1;", NVF_MEDLEY);
    for (size_t size = 0; size < whole.size; size++) {
        ts_nvf cut = {0};
        assert_false(ts_nvf_add_module(&cut, (ts_bytes){whole.data, size}, &error));
        assert_contains(error.message, "chunk at offset");
        ts_nvf_free(&cut);
    }
    load_files(*state, &whole, 1);
}

/* The SDK's skinned sample, which cannot be distributed. The figures were computed apart from this
 * code, by the same rules. */
static void the_sdk_animal_takes_its_pose(void **state) {
    ts_buffer file = {0};
    test_read_data("nvf/animal.nvf", &file);
    load_files(*state, &file, 1);
    assert_near("node 83", field(*state, 83, 2), (vec3){0, 44.8F, 0}, 0.06F);
    assert_near("node 85", field(*state, 85, 2), (vec3){0, -18.6F, 101.9F}, 0.06F);
    assert_near("node 86", field(*state, 86, 2), (vec3){0, -80, -1.2F}, 0.06F);
    ts_nvf_bounds bounds = TS_NVF_NO_BOUNDS;
    ts_nvf_measure(*state, &bounds);
    assert_near("least", bounds.least, (vec3){-82.8F, -134, -24.9F}, 0.06F);
    assert_near("greatest", bounds.greatest, (vec3){81.2F, 178.6F, 124}, 0.06F);
    bounds = TS_NVF_NO_BOUNDS;
    ts_nvf_evaluate(*state, 17, NULL);
    ts_nvf_measure(*state, &bounds);
    assert_near("y", (vec3){bounds.least[1], bounds.greatest[1], 0}, (vec3){131.9F, 559.7F, 0},
                0.06F);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(transforms_move_a_point),
        cmocka_unit_test(functions_interpolate),
        cmocka_unit_test(skeletons_reach_their_effectors),
        cmocka_unit_test(envelopes_follow_their_joints),
        cmocka_unit_test(vertices_move_between_tables),
        cmocka_unit_test(switches_and_levels_choose),
        cmocka_unit_test(references_order_the_walk),
        cmocka_unit_test(modules_join),
        cmocka_unit_test(unknown_chunks_are_skipped),
        cmocka_unit_test(instancing_is_bounded),
        cmocka_unit_test(faults_name_chunk_and_offset),
        cmocka_unit_test(the_sdk_animal_takes_its_pose),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
