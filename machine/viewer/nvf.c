/* The NVF viewer: plays a scene on an RDP, one frame of its animation to each frame, from a camera
 * that frames all of that animation or from the scene's own. Further files are modules 1, 2, ... */
#include "core/fmath.h"
#include "formats/file.h"
#include "gpu/rdp/rdp.h"
#include "hle/nvf/scene.h"
#include "machine/machine.h"

enum { FRAME_RATE = 60, FIELD_OF_VIEW = 35, BEST_YAW = 30, BEST_PITCH = 20, MAX_ZOOM = 8 };
enum { SURVEYED_FRAMES = 32, MAX_PERIOD = 1 << 24 };

typedef struct nvf_viewer {
    ts_machine machine;
    ts_nvf_scene scene;
    bool own_camera;
    uint32_t period; /* of the animation, in frames */
    vec3 centre;
    float radius;
} nvf_viewer;

static ts_nvf_camera orbit_camera(nvf_viewer *viewer) {
    const ts_orbit orbit = viewer->machine.camera;
    const double yaw = (BEST_YAW + (isfinite(orbit.yaw) ? orbit.yaw : 0.0)) / 360;
    const double pitch = (BEST_PITCH + (isfinite(orbit.pitch) ? orbit.pitch : 0.0)) / 360;
    const float sy = (float)ts_sin_turns(yaw), cy = (float)ts_cos_turns(yaw);
    const float sp = (float)ts_sin_turns(pitch), cp = (float)ts_cos_turns(pitch);
    const float distance = (float)(viewer->radius / ts_sin_turns(FIELD_OF_VIEW / 720.0) *
                                   ts_pow(2, -TS_CLAMP(orbit.zoom, -MAX_ZOOM, MAX_ZOOM)));
    ts_nvf_camera camera = {
        .rotation = {{cy, 0, -sy}, {-sy * sp, cp, -cy * sp}, {sy * cp, sp, cy * cp}},
        .fov = FIELD_OF_VIEW,
        .aspect = (float)TS_RDP_WIDTH / TS_RDP_HEIGHT,
        /* Fog counts in projected depth, and scenes set it for a near plane far closer than this
         * view needs. */
        .near = distance / 16,
        .far = 16 * (distance + viewer->radius),
    };
    glm_vec3_copy(viewer->centre, camera.position);
    glm_vec3_muladds(camera.rotation[2], distance, camera.position);
    return camera;
}

static void explain_empty_picture(nvf_viewer *viewer) {
    const ts_nvf_scene *scene = &viewer->scene;
    const ts_nvf_node *nodes = scene->file.nodes.items;
    const ts_nvf_node *chooser = scene->absent_module ? scene->last_switch : scene->empty_switch;
    ts_buffer why = {0};
    if (scene->shapes.count > 0) {
        ts_put_text(&why, "every shape is empty, faces away or is out of the camera's view");
    } else if (scene->absent_module) {
        ts_put_format(&why, "node %td stands for module %u, a file to be named after this one",
                      scene->absent_module - nodes, scene->absent_module->word);
    } else if (scene->waiting.count > 0) {
        ts_put_text(&why, "nodes wait for references");
    } else {
        ts_put_text(&why, chooser ? "a switch selects nothing" : "no root leads to a shape");
    }
    if (scene->shapes.count == 0 && chooser) {
        ts_put_text(&why, "; try --set ");
        if (chooser->name[0]) {
            ts_put_text(&why, chooser->name);
        } else {
            ts_put_format(&why, "%td", chooser - nodes);
        }
        ts_put_format(&why, "=N, with N below %u", chooser->children[0].count);
    }
    ts_warn(viewer->machine.context, "nothing is drawn: %s", ts_buffer_text(&why));
    ts_buffer_free(&why);
}

static void draw_frame(ts_machine *machine) {
    nvf_viewer *viewer = (nvf_viewer *)machine;
    ts_nvf_scene *scene = &viewer->scene;
    const ts_nvf_camera camera = orbit_camera(viewer);
    const uint64_t pixels = ts_rdp_pixels(machine->gpu);
    ts_nvf_evaluate(scene, (float)(machine->gpu->frame % viewer->period),
                    viewer->own_camera ? NULL : &camera);
    ts_nvf_draw(scene, machine->gpu, ts_rgb(40, 44, 56));
    if (scene->camera_groups == 0) {
        ts_warn(machine->context, "the scene has no camera, so the view is from (0, 0, 1000)");
    }
    if (scene->waiting.count > 0) {
        ts_warn(machine->context, "node %td is left out: a reference to it is never delivered",
                scene->waiting.items->node - scene->file.nodes.items);
    }
    if (ts_rdp_pixels(machine->gpu) == pixels) {
        explain_empty_picture(viewer);
    } else if (scene->absent_module) {
        ts_warn(machine->context, "module %u is left out: name its file after the scene's",
                scene->absent_module->word);
    }
}

static void destroy(ts_machine *machine) {
    ts_nvf_scene_free(&((nvf_viewer *)machine)->scene);
    ts_gpu_destroy(machine->gpu);
    free(machine);
}

static const ts_machine_class nvf_class = {
    .clock_hz = FRAME_RATE, .destroy = destroy, .draw_frame = draw_frame};

static bool read_modules(ts_nvf *file, const ts_view_request *request, ts_error *error) {
    bool ok =
        ts_nvf_add_module(file, request->bytes, error) || ts_fail_in(error, "%s", request->path);
    for (size_t i = 0; ok && i < request->extra_count; i++) {
        ts_buffer content = {0};
        ok = ts_file_read(request->extra_paths[i], &content, error) &&
             (ts_nvf_add_module(file, ts_buffer_bytes(&content), error) ||
              ts_fail_in(error, "%s", request->extra_paths[i]));
        ts_buffer_free(&content);
    }
    uint32_t module;
    return ok &&
           (ts_nvf_link_modules(file, &module, error) ||
            ts_fail_in(error, "%s", module ? request->extra_paths[module - 1] : request->path));
}

static void warn_of_gaps(ts_context *context, const ts_nvf *file) {
    for (size_t i = 0; i < file->chunks.count; i++) {
        if (file->chunks.items[i].skipped) {
            ts_warn(context, "the unknown chunk %s is skipped", file->chunks.items[i].magic);
        }
    }
    if (file->missing) {
        ts_warn(context, "'%s' of module %u is not there, so links to it are left out",
                file->missing->name, file->missing->module);
    }
}

/* Finds a sphere around the scene at times all through its animation. */
static bool survey(nvf_viewer *viewer, ts_error *error) {
    ts_nvf_scene *scene = &viewer->scene;
    ts_buffer values = {0};
    ts_put_bytes(&values, scene->file.values.items, scene->file.values.count * sizeof(float));
    if (values.failed) {
        ts_buffer_free(&values);
        return ts_fail_memory(error);
    }
    ts_nvf_bounds bounds = TS_NVF_NO_BOUNDS;
    const uint32_t samples = TS_MIN(viewer->period, SURVEYED_FRAMES);
    /* The first pass finds the centre, and the second the radius about it. */
    for (int pass = 0; pass < 2; pass++) {
        glm_vec3_center(bounds.least, bounds.greatest, bounds.centre);
        bounds.radius = 0;
        for (uint32_t i = 0; i < samples; i++) {
            const uint32_t frame = viewer->period * i / samples;
            ts_nvf_evaluate(scene, (float)frame, NULL);
            ts_nvf_measure(scene, &bounds);
        }
        /* Values last from frame to frame, and the first frame is to find them as they were. */
        memcpy(scene->file.values.items, values.data, values.size);
    }
    ts_buffer_free(&values);
    glm_vec3_copy(bounds.centre, viewer->centre);
    viewer->radius = bounds.radius > 0 ? bounds.radius : 1;
    return true;
}

static bool load(nvf_viewer *viewer, const ts_view_request *request, ts_error *error) {
    ts_nvf_scene *scene = &viewer->scene;
    if (!read_modules(&scene->file, request, error) || !ts_nvf_scene_start(scene, error)) {
        return false;
    }
    for (size_t i = 0; i < request->setting_count; i++) {
        if (!ts_nvf_scene_set(scene, request->settings[i], error)) {
            return ts_fail_in(error, "%s", request->path);
        }
    }
    warn_of_gaps(scene->context, &scene->file);
    viewer->own_camera = request->own_camera;
    viewer->period = (uint32_t)TS_MIN(ts_nvf_last_key(&scene->file), MAX_PERIOD) + 1;
    return viewer->own_camera || survey(viewer, error);
}

ts_machine *ts_nvf_viewer_create(ts_context *context, const ts_view_request *request,
                                 ts_error *error) {
    nvf_viewer *viewer = calloc(1, sizeof *viewer);
    if (!viewer) {
        ts_fail_memory(error);
        return NULL;
    }
    viewer->machine =
        (ts_machine){.class = &nvf_class, .context = context, .gpu = ts_rdp_create_alone(context)};
    viewer->scene.context = context;
    if (!(viewer->machine.gpu ? load(viewer, request, error) : ts_fail_memory(error))) {
        destroy(&viewer->machine);
        return NULL;
    }
    return &viewer->machine;
}
