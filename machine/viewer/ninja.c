/* The viewer for .nj and .nja models. It scales the model's first pose to a fixed size, and turns
 * it before a fixed camera and lights. roms-test/dreamcast/ninja_view.c makes the same calls. */
#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "core/fmath.h"
#include "formats/file.h"
#include "formats/nj.h"
#include "formats/text.h"
#include "machine/viewer/ninja_stage.h"

#define CAMERA TS_STAGE_OWN
#define KEY_LIGHT (TS_STAGE_OWN + 0x40)
#define FILL_LIGHT (TS_STAGE_OWN + 0x44)
#define POINT (TS_STAGE_OWN + 0x50)
#define CENTER (TS_STAGE_OWN + 0x60)
#define MATRIX_STACK (TS_STAGE_OWN + 0x100)

enum {
    MODEL_RADIUS = 100,
    CAMERA_DISTANCE = 340,
    VIEW_ANGLE = 0x2000,
    YAW = 0x1400,
    PITCH = 0x1000
};
enum { PHONG_LIGHT = 0x13, DIRECTIONAL_LIGHT = 0x02, MAX_ZOOM = 7 };
enum { MAX_FRUITLESS_SEARCHES = 512 }; /* each reads the whole folder */
enum { SIDES = 4, HALF_TURN = 0x8000, SAMPLE_STEP = 8, ENOUGH_SAMPLES = 96 };

typedef struct viewer {
    ts_stage stage;
    uint32_t root, motion, frames, first_frame;
    unsigned side; /* bit 0: from behind; bit 1: from below */
    float low[3], high[3], center[3], radius_squared;
} viewer;

/* Files */

static bool load_part(ts_nj_file *file, ts_shelf *shelf, const char *path, ts_bytes bytes,
                      ts_error *error) {
    ts_format format = ts_format_detect(bytes);
    if (format != TS_FORMAT_NJ && format != TS_FORMAT_NJA) {
        return ts_shelf_add(shelf, path, bytes, error);
    }
    return (format == TS_FORMAT_NJ ? ts_nj_load : ts_nja_load)(file, bytes, error) ||
           ts_fail_in(error, "%s", path);
}

static bool load_files(ts_nj_file *file, ts_shelf *shelf, const ts_view_request *request,
                       ts_error *error) {
    ts_buffer content = {0};
    bool loaded = load_part(file, shelf, request->path, request->bytes, error);
    for (size_t i = 0; loaded && i < request->extra_count; i++) {
        const char *path = request->extra_paths[i];
        loaded = ts_file_read(path, &content, error) &&
                 load_part(file, shelf, path, ts_buffer_bytes(&content), error);
    }
    ts_buffer_free(&content);
    return loaded &&
           (file->root ||
            ts_fail(error, "%s: there is no chunk model in it; give a motion after its model",
                    request->path));
}

static bool knows_a_name(const ts_nj_file *file, const ts_shelf *shelf, size_t count) {
    for (uint32_t i = 0; i < count; i++) {
        const char *name = ts_nj_texture_name(file, i);
        if (name && ts_shelf_find(shelf, name) != SIZE_MAX) {
            return true;
        }
    }
    return false;
}

/* Textures go by name. Where no name matches at all, they go by their order. */
static bool find_textures(viewer *view, const ts_nj_file *file, ts_shelf *shelf, const char *path,
                          size_t *found, size_t count, ts_error *error) {
    size_t ordered = knows_a_name(file, shelf, count) ? 0 : shelf->textures.count;
    if (ordered == 0) {
        if (count > 0 && !ts_shelf_add_beside(shelf, path, path, ".pvm", error)) {
            return false;
        }
        ordered = knows_a_name(file, shelf, count) ? 0 : shelf->textures.count;
    }
    size_t missing = 0;
    const char *first_missing = NULL;
    for (uint32_t i = 0; i < count; i++) {
        const char *name = ts_nj_texture_name(file, i);
        found[i] = i < ordered ? i : name ? ts_shelf_find(shelf, name) : SIZE_MAX;
        if (found[i] == SIZE_MAX && name && missing < MAX_FRUITLESS_SEARCHES) {
            if (!ts_shelf_add_beside(shelf, path, name, ".pvr", error)) {
                return false;
            }
            found[i] = ts_shelf_find(shelf, name);
        }
        if (found[i] == SIZE_MAX && missing++ == 0) {
            first_missing = name;
        }
    }
    if (missing > 0) {
        ts_warn(
            view->stage.machine.context,
            "%zu of %zu textures%s%s%s were not found and are white; give their files after the "
            "model",
            missing, count, first_missing ? ", such as " : "", first_missing ? first_missing : "",
            first_missing ? "," : "");
    }
    return true;
}

static bool read_settings(viewer *view, const ts_nj_file *file, const ts_view_request *request,
                          ts_error *error) {
    uint32_t motion = 0;
    bool still = file->motions.count == 0;
    for (size_t i = 0; i < request->setting_count; i++) {
        const char *setting = request->settings[i];
        const char *chosen = ts_stage_setting(setting, "motion"),
                   *frame = ts_stage_setting(setting, "frame");
        if (chosen && strcasecmp(chosen, "none") == 0) {
            still = true;
        } else if (chosen &&
                   (!ts_text_number(chosen, 10, &motion) || motion >= file->motions.count)) {
            return ts_fail(error, "there is no motion '%s' among its %zu, which count from 0",
                           chosen, file->motions.count);
        } else if (!chosen && !(frame && ts_text_number(frame, 10, &view->first_frame))) {
            return ts_fail(
                error, "bad setting '%s': a Ninja model takes motion=N, motion=none and frame=N",
                setting);
        }
    }
    view->frames = still ? 0 : ts_nj_motion_of(file, motion).frames;
    view->motion = view->frames > 0 ? file->motions.items[motion] : 0;
    return true;
}

/* Framing */

static float motion_frame(const viewer *view, uint32_t elapsed) {
    return view->motion ? (float)(((uint64_t)view->first_frame + elapsed) % view->frames) : 0;
}

/* Each of these finds a point of the model at POINT. */
typedef void point_fn(viewer *view);

static void grow_box(viewer *view) {
    for (size_t i = 0; i < 3; i++) {
        float value = ts_nj_float(ts_stage_at(&view->stage, POINT), i);
        if (isfinite(value)) {
            view->low[i] = TS_MIN(view->low[i], value);
            view->high[i] = TS_MAX(view->high[i], value);
        }
    }
}

static void grow_sphere(viewer *view) {
    TS_STAGE_CALL(&view->stage, "njSubVector", {POINT, CENTER});
    float squared = TS_STAGE_CALL(&view->stage, "njScalor2", {POINT}).real_result;
    if (isfinite(squared)) {
        view->radius_squared = TS_MAX(view->radius_squared, squared);
    }
}

static void visit_model(viewer *view, const ts_nj_space *space, const ts_nj_walk *walk,
                        point_fn *visit) {
    ts_nj_model model;
    ts_nj_chunk chunk;
    ts_nj_read_model(space, walk->object.model, walk->node, &model, NULL);
    ts_nj_list list = ts_nj_list_at(space, (ts_nj_place){model.vlist, walk->node, 0, true}, NULL);
    while (ts_nj_list_next(&list, &chunk, NULL)) {
        uint32_t first = TS_NJ_BASE + (uint32_t)(chunk.data - space->bytes.data);
        for (uint32_t i = 0; i < chunk.count; i++) {
            TS_STAGE_CALL(&view->stage, "njCalcPoint", {0, first + i * chunk.type->stride, POINT});
            visit(view);
        }
    }
}

/* The tree has passed the census. */
static void visit_points(viewer *view, const ts_nj_space *space, point_fn *visit) {
    ts_stage *stage = &view->stage;
    uint32_t pushed = 0;
    ts_nj_walk walk;
    ts_nj_walk_start(&walk, space, view->root, true);
    TS_STAGE_CALL(stage, "njClearMatrix", {0});
    TS_STAGE_CALL(stage, "njUnitMatrix", {0});
    TS_STAGE_CALL(stage, "njStartMotionObj", {view->motion}, {motion_frame(view, 0)});
    while (ts_nj_walk_next(&walk, NULL)) {
        TS_STAGE_CALL(stage, "njPopMatrix", {pushed - walk.depth});
        TS_STAGE_CALL(stage, "njPushMatrixEx", {0});
        TS_STAGE_CALL(stage, "njMotionTransformEx", {walk.address});
        pushed = walk.depth + 1;
        if (!(walk.object.flags & TS_NJ_EVAL_HIDE)) {
            visit_model(view, space, &walk, visit);
        }
    }
}

static void frame_model(viewer *view, const ts_nj_space *space) {
    for (size_t i = 0; i < 3; i++) {
        view->low[i] = INFINITY;
        view->high[i] = -INFINITY;
    }
    visit_points(view, space, grow_box);
    for (size_t i = 0; i < 3; i++) {
        view->center[i] = view->low[i] <= view->high[i] ? (view->low[i] + view->high[i]) / 2 : 0;
    }
    memcpy(ts_stage_at(&view->stage, CENTER), view->center, sizeof view->center);
    visit_points(view, space, grow_sphere);
    if (view->radius_squared == 0) {
        view->radius_squared = 1;
    }
}

/* Drawing */

static void set_up_lights(ts_stage *stage) {
    TS_STAGE_CALL(stage, "njCreateLight", {KEY_LIGHT, PHONG_LIGHT});
    TS_STAGE_CALL(stage, "njSetLightDirection", {KEY_LIGHT}, {0.36F, -0.48F, -0.8F});
    TS_STAGE_CALL(stage, "njSetLightIntensity", {KEY_LIGHT}, {0.2F, 0.75F, 0.45F});
    TS_STAGE_CALL(stage, "njCreateLight", {FILL_LIGHT, DIRECTIONAL_LIGHT});
    TS_STAGE_CALL(stage, "njSetLightDirection", {FILL_LIGHT}, {-0.8F, 0.48F, -0.36F});
    TS_STAGE_CALL(stage, "njSetLightIntensity", {FILL_LIGHT}, {0, 0.25F, 0});
}

static uint32_t angle_of(float degrees) {
    return (uint32_t)ts_float_to_int(fmodf(degrees, 360) * 65536 / 360);
}

static void draw_frame(ts_machine *machine) {
    viewer *view = (viewer *)machine;
    ts_stage *stage = &view->stage;
    float zoom = TS_CLAMP(machine->camera.zoom, -MAX_ZOOM, MAX_ZOOM);
    float distance = (float)(CAMERA_DISTANCE * ts_pow(2, -zoom));
    TS_STAGE_CALL(stage, "njInitCamera", {CAMERA});
    TS_STAGE_CALL(stage, "njSetCameraAngle", {CAMERA, VIEW_ANGLE});
    TS_STAGE_CALL(stage, "njTranslateCameraPosition", {CAMERA}, {0, 0, distance});
    TS_STAGE_CALL(stage, "njSetCamera", {CAMERA});
    uint32_t pitch = view->side / 2 ? -PITCH : PITCH, yaw = YAW + view->side % 2 * HALF_TURN;
    TS_STAGE_CALL(stage, "njRotateX", {0, pitch + angle_of(machine->camera.pitch)});
    TS_STAGE_CALL(stage, "njRotateY", {0, -(yaw + angle_of(machine->camera.yaw))});

    float unit = TS_STAGE_CALL(stage, "njInvertSqrt", {0}, {view->radius_squared}).real_result;
    TS_STAGE_CALL(stage, "njScale", {0}, {MODEL_RADIUS, MODEL_RADIUS, MODEL_RADIUS});
    TS_STAGE_CALL(stage, "njScale", {0}, {unit, unit, unit});
    TS_STAGE_CALL(stage, "njTranslate", {0},
                  {-view->center[0], -view->center[1], -view->center[2]});
    TS_STAGE_CALL(stage, "njCnkDrawMotion", {view->root, view->motion},
                  {motion_frame(view, machine->gpu->frame)});
    TS_STAGE_CALL(stage, "njWaitVSync", {0});
}

/* Counts the points of a grid where the picture is not the background, as its left edge is. */
static unsigned count_covered(ts_gpu *gpu) {
    ts_image image = {0};
    unsigned covered = 0;
    ts_gpu_picture(gpu, TS_VIEW_DISPLAY, &image);
    for (int y = 0; y < image.height; y += SAMPLE_STEP) {
        const uint32_t *row = image.pixels + (size_t)y * image.width;
        for (int x = 0; x < image.width; x += SAMPLE_STEP) {
            covered += row[x] != row[0];
        }
    }
    ts_image_free(&image);
    return covered;
}

/* Scenery often has one side only. If next to nothing shows, another side is taken that shows twice
 * as much. */
static void choose_side(viewer *view) {
    ts_machine *machine = &view->stage.machine;
    unsigned best = 0, most = 0;
    for (view->side = 0; view->side < SIDES && most < ENOUGH_SAMPLES; view->side++) {
        draw_frame(machine);
        unsigned covered = count_covered(machine->gpu);
        if (covered > 2 * most) {
            best = view->side;
            most = covered;
        }
    }
    view->side = best;
    machine->gpu->draws = 0;
    machine->gpu->busy_cycles = 0;
}

static bool prepare(viewer *view, const ts_nj_file *file, ts_shelf *shelf,
                    const ts_view_request *request, ts_error *error) {
    ts_stage *stage = &view->stage;
    ts_nj_census census = {0};
    if (!ts_nj_take_census(file, &census, error) || !read_settings(view, file, request, error)) {
        return ts_fail_in(error, "%s", request->path);
    }
    size_t textures[TS_NJ_MAX_TEXTURES];
    if (!find_textures(view, file, shelf, request->path, textures, census.textures, error) ||
        !ts_stage_start(stage, shelf, textures, census.textures, error)) {
        return false;
    }
    ts_nj_space space = ts_nj_file_space(file);
    memcpy(ts_stage_at(stage, TS_NJ_BASE), space.bytes.data, space.bytes.size);
    view->root = file->root;
    TS_STAGE_CALL(stage, "njInitMatrix", {MATRIX_STACK, TS_NJ_MAX_DEPTH + 1, true});
    set_up_lights(stage);
    frame_model(view, &space);
    choose_side(view);
    return true;
}

ts_machine *ts_ninja_viewer_create(ts_context *context, const ts_view_request *request,
                                   ts_error *error) {
    static const ts_machine_class class = {
        .clock_hz = TS_STAGE_CLOCK_HZ, .destroy = ts_stage_destroy, .draw_frame = draw_frame};
    ts_nj_file file = {0};
    ts_shelf shelf = {0};
    viewer *view = ts_stage_create(sizeof *view, &class, context, error);
    if (view && !(load_files(&file, &shelf, request, error) &&
                  prepare(view, &file, &shelf, request, error))) {
        ts_stage_destroy(&view->stage.machine);
        view = NULL;
    }
    ts_shelf_free(&shelf);
    ts_nj_free(&file);
    return (ts_machine *)view;
}
