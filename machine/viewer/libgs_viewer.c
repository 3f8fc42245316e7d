/* The screen and the plumbing of the two PlayStation viewers. */
#include "machine/viewer/libgs_viewer.h"

#include <stdlib.h>

#include "core/fmath.h"
#include "formats/text.h"
#include "gpu/ps1/ps1_gpu.h"

enum { GPU_OFFSET_MODE = 4, FIELD_LINES = 240, MAX_ZOOM = 8 };

void ts_libgs_viewer_destroy(ts_machine *machine) {
    ts_libgs_viewer *viewer = (ts_libgs_viewer *)machine;
    ts_libgs_destroy(viewer->gs);
    if (machine->gpu) {
        ts_gpu_destroy(machine->gpu);
    }
    ts_buffer_free(&viewer->file);
    free(viewer);
}

void *ts_libgs_viewer_create(ts_context *context, const ts_machine_class *class, size_t size,
                             ts_error *error) {
    ts_libgs_viewer *viewer = calloc(1, size);
    if (!viewer) {
        ts_fail_memory(error);
        return NULL;
    }
    viewer->machine.class = class;
    viewer->machine.context = context;
    viewer->machine.gpu = ts_ps1_gpu_create_alone(context);
    viewer->gs = viewer->machine.gpu ? ts_libgs_create_alone(viewer->machine.gpu, error) : NULL;
    if (!viewer->gs) {
        ts_libgs_viewer_destroy(&viewer->machine);
        ts_fail_memory(error);
        return NULL;
    }
    return viewer;
}

bool ts_libgs_viewer_settings(const ts_view_request *request, const char *const *names,
                              uint32_t *values, ts_error *error) {
    for (size_t i = 0; i < request->setting_count; i++) {
        const char *setting = request->settings[i];
        size_t length = strcspn(setting, "=");
        size_t which = 0;
        while (names[which] &&
               (strlen(names[which]) != length || strncmp(names[which], setting, length) != 0)) {
            which++;
        }
        if (!names[which]) {
            return ts_fail(error, "--set %s: this viewer takes only %s%s%s", setting, names[0],
                           names[1] ? " and " : "", names[1] ? names[1] : "");
        }
        if (!setting[length] || !ts_text_number(setting + length + 1, 10, &values[which])) {
            return ts_fail(error, "--set %s: the value must be a number", setting);
        }
    }
    return true;
}

uint8_t *ts_libgs_viewer_memory(ts_libgs_viewer *viewer, uint32_t address) {
    return ts_libgs_ram(viewer->gs) + address % TS_PS1_RAM_SIZE;
}

uint32_t ts_libgs_viewer_pass(ts_libgs_viewer *viewer, const void *data, size_t size) {
    memcpy(ts_libgs_viewer_memory(viewer, TS_VIEWER_ARGUMENT), data, size);
    return TS_VIEWER_ARGUMENT;
}

void ts_libgs_viewer_upload(ts_libgs_viewer *viewer, ts_gs_rect rect, uint32_t pixels) {
    TS_LIBGS_CALL(viewer->gs, "LoadImage", ts_libgs_viewer_pass(viewer, &rect, sizeof rect),
                  pixels);
}

void ts_libgs_viewer_open_screen(ts_libgs_viewer *viewer, ts_gs_rect screen) {
    const ts_gs_ot ot = {.length = TS_VIEWER_OT_LENGTH, .org = TS_VIEWER_TAGS};
    memcpy(ts_libgs_viewer_memory(viewer, TS_VIEWER_OT), &ot, sizeof ot);
    viewer->screen = screen;
    uint32_t x = (uint32_t)screen.x;
    uint32_t y = (uint32_t)screen.y;
    TS_LIBGS_CALL(viewer->gs, "GsInitGraph", (uint32_t)screen.w, (uint32_t)screen.h,
                  GPU_OFFSET_MODE);
    TS_LIBGS_CALL(viewer->gs, "GsDefDispBuff", x, y, x, y);
}

static void display(ts_libgs_viewer *viewer, ts_gs_rect area, bool is_24_bit) {
    const ts_gs_dispenv env = {.disp = area, .isrgb24 = is_24_bit};
    TS_LIBGS_CALL(viewer->gs, "PutDispEnv", ts_libgs_viewer_pass(viewer, &env, sizeof env));
}

void ts_libgs_viewer_begin_frame(ts_libgs_viewer *viewer) {
    /* While 480 lines are on display the GPU draws only every other one. */
    ts_gs_rect field = viewer->screen;
    field.h = FIELD_LINES;
    display(viewer, field, false);
    TS_LIBGS_CALL(viewer->gs, "ClearImage",
                  ts_libgs_viewer_pass(viewer, &viewer->screen, sizeof viewer->screen), 40, 48, 64);
    TS_LIBGS_CALL(viewer->gs, "GsClearOt", 0, 0, TS_VIEWER_OT);
}

void ts_libgs_viewer_show(ts_libgs_viewer *viewer, bool is_24_bit) {
    display(viewer, viewer->screen, is_24_bit);
    TS_LIBGS_CALL(viewer->gs, "SetDispMask", 1);
}

double ts_libgs_viewer_magnification(const ts_libgs_viewer *viewer) {
    float zoom = viewer->machine.camera.zoom;
    return __builtin_isnan(zoom) ? 1 : ts_pow(2, TS_CLAMP(zoom, -MAX_ZOOM, MAX_ZOOM));
}
