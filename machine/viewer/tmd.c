/* The TMD viewer: all objects of a file, or one, lit and sorted by GsSortObject4.
 *
 * The GTE has too little range for every size of model, so the copy in guest memory is centred and
 * scaled to one radius. Textures go where their TIMs say, and the screen where they leave room. */
#include <math.h>

#include "core/fmath.h"
#include "formats/file.h"
#include "formats/tmd.h"
#include "gpu/ps1/ps1_gpu.h"
#include "machine/viewer/libgs_viewer.h"

enum { MAX_MODEL_SIZE = 1 << 20, MAX_VERTICES = 1 << 22, MAX_DIVISIONS = 5 };
enum { RADIUS = 2048, DISTANCE = 7000, MAX_DISTANCE = 60000, BEST_YAW = 30, BEST_PITCH = 20 };
enum { CELL_WIDTH = 64, CELL_HEIGHT = 16, CELL_ROWS = TS_PS1_VRAM_HEIGHT / CELL_HEIGHT };
enum { OBJECT, DIVIDE, SETTINGS };

#define MODEL TS_VIEWER_FREE
#define TABLE (MODEL + TS_TMD_HEADER_SIZE)
#define ALL_OBJECTS UINT32_MAX

typedef struct tmd_viewer {
    ts_libgs_viewer base;
    uint32_t first, end; /* the objects on show */
    uint32_t attribute, packets;
    bool from_behind;
    uint16_t taken[CELL_ROWS]; /* a bit for each cell of video memory that holds texture */
} tmd_viewer;

typedef struct point {
    double v[3];
} point;

static point vertex_of(const ts_tmd *tmd, const ts_tmd_object *object, size_t index) {
    const uint8_t *at = tmd->bytes.data + object->vertices + index * TS_TMD_VECTOR_SIZE;
    return (point){
        {(int16_t)ts_load16(at), (int16_t)ts_load16(at + 2), (int16_t)ts_load16(at + 4)}};
}

static point difference(point a, point b) {
    return (point){{a.v[0] - b.v[0], a.v[1] - b.v[1], a.v[2] - b.v[2]}};
}

static double dot(point a, point b) {
    return a.v[0] * b.v[0] + a.v[1] * b.v[1] + a.v[2] * b.v[2];
}

/* The camera's axes in the model's space: right, down and forward. */
static void camera_axes(const tmd_viewer *viewer, point axes[3]) {
    ts_orbit orbit = viewer->base.machine.camera;
    double yaw = BEST_YAW + (viewer->from_behind ? 180 : 0) + (isfinite(orbit.yaw) ? orbit.yaw : 0);
    double pitch = (viewer->from_behind ? -BEST_PITCH : BEST_PITCH) +
                   (isfinite(orbit.pitch) ? orbit.pitch : 0);
    double sy = ts_sin_turns(yaw / 360);
    double cy = ts_cos_turns(yaw / 360);
    double sp = ts_sin_turns(pitch / 360);
    double cp = ts_cos_turns(pitch / 360);
    axes[0] = (point){{cy, 0, sy}};
    axes[1] = (point){{sy * sp, cp, -cy * sp}};
    axes[2] = (point){{-sy * cp, sp, cy * cp}};
}

static void draw_frame(ts_machine *machine) {
    tmd_viewer *viewer = (tmd_viewer *)machine;
    ts_libgs *gs = viewer->base.gs;
    point axes[3];
    camera_axes(viewer, axes);
    double distance = DISTANCE / ts_libgs_viewer_magnification(&viewer->base);
    ts_gs_matrix view = {.t = {0, 0, (int32_t)TS_MIN(distance, MAX_DISTANCE)}};
    for (int i = 0; i < 9; i++) {
        view.m[i / 3][i % 3] = (int16_t)(axes[i / 3].v[i % 3] * TS_GS_ONE);
    }
    ts_libgs_viewer_begin_frame(&viewer->base);
    TS_LIBGS_CALL(gs, "GsSetWorkBase", viewer->packets);
    /* The lights are given in the camera's space, so they travel with it. */
    uint32_t matrix = ts_libgs_viewer_pass(&viewer->base, &view, sizeof view);
    TS_LIBGS_CALL(gs, "GsSetLightMatrix", matrix);
    TS_LIBGS_CALL(gs, "GsSetLsMatrix", matrix);
    for (uint32_t i = viewer->first; i < viewer->end; i++) {
        const ts_gs_dobj2 handle = {viewer->attribute, .tmd = TABLE + i * TS_TMD_OBJECT_SIZE};
        TS_LIBGS_CALL(gs, "GsSortObject4",
                      ts_libgs_viewer_pass(&viewer->base, &handle, sizeof handle), TS_VIEWER_OT);
    }
    TS_LIBGS_CALL(gs, "GsDrawOt", TS_VIEWER_OT);
    ts_libgs_viewer_show(&viewer->base, false);
}

static const ts_machine_class tmd_class = {
    .clock_hz = TS_PS1_CLOCK_HZ, .destroy = ts_libgs_viewer_destroy, .draw_frame = draw_frame};

/* What the packets on show amount to. */
typedef struct survey {
    point low, high, centre;
    double radius, area, facing;
    bool textured;
} survey;

static void survey_packet(survey *found, const ts_tmd_kind *kind, const point corners[4],
                          point forward) {
    found->textured |= (kind->mode & TS_TMD_TME) != 0;
    for (unsigned i = 0; i < kind->corners; i++) {
        point from_centre = difference(corners[i], found->centre);
        found->radius = TS_MAX(found->radius, sqrt(dot(from_centre, from_centre)));
        for (int axis = 0; axis < 3; axis++) {
            found->low.v[axis] = TS_MIN(found->low.v[axis], corners[i].v[axis]);
            found->high.v[axis] = TS_MAX(found->high.v[axis], corners[i].v[axis]);
        }
    }
    if (kind->shape == TS_TMD_POLYGON) {
        point a = difference(corners[1], corners[0]);
        point b = difference(corners[2], corners[0]);
        point normal = {{a.v[1] * b.v[2] - a.v[2] * b.v[1], a.v[2] * b.v[0] - a.v[0] * b.v[2],
                         a.v[0] * b.v[1] - a.v[1] * b.v[0]}};
        found->facing += dot(normal, forward);
        found->area += fabs(dot(normal, forward));
    }
}

/* The radius is measured from `centre`. */
static survey survey_model(const tmd_viewer *viewer, const ts_tmd *tmd, point centre) {
    survey found = {.low = {{INT16_MAX, INT16_MAX, INT16_MAX}},
                    .high = {{INT16_MIN, INT16_MIN, INT16_MIN}},
                    .centre = centre};
    point axes[3];
    camera_axes(viewer, axes);
    for (uint32_t i = viewer->first; i < viewer->end; i++) {
        ts_tmd_object object = ts_tmd_get_object(tmd, i);
        const uint8_t *packet = tmd->bytes.data + object.packets;
        for (uint32_t n = 0; n < object.packet_count; n++) {
            const ts_tmd_kind *kind = ts_tmd_kind_of(packet);
            point corners[4] = {0};
            for (unsigned corner = 0; corner < kind->corners; corner++) {
                corners[corner] = vertex_of(tmd, &object, ts_tmd_vertex(kind, packet, corner));
            }
            survey_packet(&found, kind, corners, axes[2]);
            packet += kind->size;
        }
    }
    return found;
}

static void place_object(tmd_viewer *viewer, const ts_tmd *tmd, uint32_t index,
                         const survey *found) {
    ts_tmd_object object = ts_tmd_get_object(tmd, index);
    uint8_t *entry = ts_libgs_viewer_memory(&viewer->base, TABLE + index * TS_TMD_OBJECT_SIZE);
    ts_store32(entry, MODEL + object.vertices);
    ts_store32(entry + 8, MODEL + object.normals);
    ts_store32(entry + 16, MODEL + object.packets);
    uint8_t *vertex = ts_libgs_viewer_memory(&viewer->base, MODEL + object.vertices);
    for (uint32_t i = 0; i < object.vertex_count; i++, vertex += TS_TMD_VECTOR_SIZE) {
        point centred = difference(vertex_of(tmd, &object, i), found->centre);
        for (size_t axis = 0; axis < 3; axis++) {
            double scaled = floor(centred.v[axis] * RADIUS / TS_MAX(found->radius, 1) + 0.5);
            ts_store16(vertex + 2 * axis, (uint16_t)(int)TS_CLAMP(scaled, INT16_MIN, INT16_MAX));
        }
    }
    TS_LIBGS_CALL(viewer->base.gs, "GsLinkObject4", TABLE, TS_VIEWER_ARGUMENT, index);
}

/* Sends every textured packet to a corner of video memory that the picture leaves grey. */
static void redirect_textures(tmd_viewer *viewer, const ts_tmd *tmd, uint32_t index) {
    enum { SPARE_X = 768, SPARE_Y = 256, TSB_RATE = 5 };
    ts_tmd_object object = ts_tmd_get_object(tmd, index);
    size_t offset = object.packets;
    for (uint32_t i = 0; i < object.packet_count; i++) {
        const ts_tmd_kind *kind = ts_tmd_kind_of(tmd->bytes.data + offset);
        if (kind->mode & TS_TMD_TME) {
            size_t at = offset + (kind->shape == TS_TMD_SPRITE ? 6 : 10);
            uint32_t rate = ts_load16(tmd->bytes.data + at) >> TSB_RATE;
            ts_store16(ts_libgs_viewer_memory(&viewer->base, MODEL + (uint32_t)at),
                       ts_gs_tpage(TS_TIM_15_BIT, rate, SPARE_X, SPARE_Y));
        }
        offset += kind->size;
    }
}

static bool load_model(tmd_viewer *viewer, const ts_tmd *tmd, bool has_textures, ts_error *error) {
    uint64_t vertices = 0;
    for (uint32_t i = viewer->first; i < viewer->end; i++) {
        vertices += ts_tmd_get_object(tmd, i).vertex_count;
    }
    if (tmd->bytes.size > MAX_MODEL_SIZE || vertices > MAX_VERTICES) {
        return ts_fail(error, "over the viewer's limit of %d KiB or %d vertices",
                       MAX_MODEL_SIZE >> 10, MAX_VERTICES);
    }
    survey found = survey_model(viewer, tmd, (point){0});
    for (int axis = 0; axis < 3; axis++) {
        found.centre.v[axis] = (found.low.v[axis] + found.high.v[axis]) / 2;
    }
    found = survey_model(viewer, tmd, found.centre);
    /* A floor or a wall has one side only. */
    viewer->from_behind = found.facing < -found.area / 2;
    if (found.textured && !has_textures) {
        ts_warn(viewer->base.machine.context,
                "textured packets are grey: name their TIM files after the model");
    }
    memcpy(ts_libgs_viewer_memory(&viewer->base, MODEL), tmd->bytes.data, tmd->bytes.size);
    for (uint32_t i = viewer->first; i < viewer->end; i++) {
        place_object(viewer, tmd, i, &found);
        if (!has_textures) {
            redirect_textures(viewer, tmd, i);
        }
    }
    viewer->packets = MODEL + (((uint32_t)tmd->bytes.size + 7) & ~3U);
    return true;
}

/* The cells of one row that columns from x on touch; video memory wraps. */
static uint16_t cells_of(int x, int width) {
    uint16_t cells = 0;
    for (int cell = x / CELL_WIDTH; cell * CELL_WIDTH < x + width; cell++) {
        cells |= 1U << cell % (TS_PS1_VRAM_WIDTH / CELL_WIDTH);
    }
    return cells;
}

static void upload_block(tmd_viewer *viewer, const ts_tim_block *block) {
    if (ts_tim_block_size(block) == 0) {
        return;
    }
    memcpy(ts_libgs_viewer_memory(&viewer->base, MODEL), block->data, ts_tim_block_size(block));
    const ts_gs_rect rect = {(int16_t)(block->x % TS_PS1_VRAM_WIDTH),
                             (int16_t)(block->y % TS_PS1_VRAM_HEIGHT), (int16_t)block->width,
                             (int16_t)block->height};
    ts_libgs_viewer_upload(&viewer->base, rect, MODEL);
    for (int row = rect.y / CELL_HEIGHT; row * CELL_HEIGHT < rect.y + rect.h; row++) {
        viewer->taken[row % CELL_ROWS] |= cells_of(rect.x, rect.w);
    }
}

static bool load_textures(tmd_viewer *viewer, const ts_view_request *request, ts_error *error) {
    /* Where memory is grey, so is any texture of any depth that is missing. */
    for (int quarter = 0; quarter < 4; quarter++) {
        const ts_gs_rect rect = {(int16_t)(quarter % 2 * TS_PS1_VRAM_WIDTH / 2),
                                 (int16_t)(quarter / 2 * TS_PS1_VRAM_HEIGHT / 2),
                                 TS_PS1_VRAM_WIDTH / 2, TS_PS1_VRAM_HEIGHT / 2};
        TS_LIBGS_CALL(viewer->base.gs, "ClearImage",
                      ts_libgs_viewer_pass(&viewer->base, &rect, sizeof rect), 200, 200, 200);
    }
    for (size_t i = 0; i < request->extra_count; i++) {
        ts_tim tim = {0};
        if (!ts_file_read(request->extra_paths[i], &viewer->base.file, error)) {
            return false;
        }
        if (!ts_tim_parse(ts_buffer_bytes(&viewer->base.file), &tim, error)) {
            return ts_fail_in(error, "%s", request->extra_paths[i]);
        }
        upload_block(viewer, &tim.pixels);
        upload_block(viewer, &tim.clut);
    }
    return true;
}

static bool is_free(const tmd_viewer *viewer, ts_gs_rect rect) {
    uint16_t taken = 0;
    for (int row = rect.y / CELL_HEIGHT; row * CELL_HEIGHT < rect.y + rect.h; row++) {
        taken |= viewer->taken[row];
    }
    return !(taken & cells_of(rect.x, rect.w));
}

static ts_gs_rect find_screen(const tmd_viewer *viewer) {
    static const ts_gs_rect sizes[] = {{0, 0, 640, 480}, {0, 0, 320, 240}};
    for (size_t i = 0; i < TS_COUNT(sizes); i++) {
        for (ts_gs_rect at = sizes[i]; at.y + at.h <= TS_PS1_VRAM_HEIGHT; at.y += CELL_HEIGHT) {
            for (at.x = 0; at.x + at.w <= TS_PS1_VRAM_WIDTH; at.x += CELL_WIDTH) {
                if (is_free(viewer, at)) {
                    return at;
                }
            }
        }
    }
    ts_warn(viewer->base.machine.context,
            "the textures leave no room for a picture, which overwrites some of them");
    return sizes[1];
}

static void set_stage(tmd_viewer *viewer) {
    enum { AMBIENT = TS_GS_ONE * 3 / 8 };
    static const ts_gs_light lights[] = {
        {{40, 60, 70}, {184, 176, 164}, 0},
        {{-80, 0, 40}, {72, 80, 104}, 0},
        {{0, -90, 20}, {40, 36, 32}, 0},
    };
    ts_libgs *gs = viewer->base.gs;
    ts_gs_rect screen = find_screen(viewer);
    ts_libgs_viewer_open_screen(&viewer->base, screen);
    TS_LIBGS_CALL(gs, "GsInit3D", 0);
    TS_LIBGS_CALL(gs, "GsSetProjection", (uint32_t)screen.h * 8 / 5);
    TS_LIBGS_CALL(gs, "GsSetAmbient", AMBIENT, AMBIENT, AMBIENT);
    for (uint32_t i = 0; i < TS_COUNT(lights); i++) {
        TS_LIBGS_CALL(gs, "GsSetFlatLight", i,
                      ts_libgs_viewer_pass(&viewer->base, &lights[i], sizeof lights[i]));
    }
}

static bool load(tmd_viewer *viewer, const ts_view_request *request, ts_error *error) {
    static const char *const names[] = {[OBJECT] = "object", [DIVIDE] = "divide", NULL};
    uint32_t values[SETTINGS] = {[OBJECT] = ALL_OBJECTS};
    ts_tmd tmd;
    if (!ts_tmd_parse(request->bytes, &tmd, error) ||
        !ts_libgs_viewer_settings(request, names, values, error)) {
        return ts_fail_in(error, "%s", request->path);
    }
    bool all = values[OBJECT] == ALL_OBJECTS;
    if ((!all && values[OBJECT] >= tmd.object_count) || values[DIVIDE] > MAX_DIVISIONS) {
        return ts_fail(error, "%s: --set takes an object below %u, and divide from 0 to %d",
                       request->path, tmd.object_count, MAX_DIVISIONS);
    }
    viewer->first = all ? 0 : values[OBJECT];
    viewer->end = all ? tmd.object_count : viewer->first + 1;
    viewer->attribute = values[DIVIDE] << TS_GS_DIVISION_BIT;
    if (!load_textures(viewer, request, error)) {
        return false;
    }
    set_stage(viewer);
    return load_model(viewer, &tmd, request->extra_count > 0, error) ||
           ts_fail_in(error, "%s", request->path);
}

ts_machine *ts_tmd_viewer_create(ts_context *context, const ts_view_request *request,
                                 ts_error *error) {
    tmd_viewer *viewer = ts_libgs_viewer_create(context, &tmd_class, sizeof *viewer, error);
    if (viewer && !load(viewer, request, error)) {
        ts_libgs_viewer_destroy(&viewer->base.machine);
        return NULL;
    }
    return viewer ? &viewer->base.machine : NULL;
}
