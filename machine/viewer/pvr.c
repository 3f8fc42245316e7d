/* The viewer for .pvr and .pvm textures. The PowerVR2 draws each one over a chequerboard, which
 * shows its alpha; an archive's textures stand in a grid. */
#include "core/fmath.h"
#include "formats/file.h"
#include "formats/nj.h"
#include "formats/text.h"
#include "machine/viewer/ninja_stage.h"

#define VERTICES TS_STAGE_OWN
#define WHITE 0xffffffffU
#define LIGHT_SQUARE 0xff707070U
#define DARK_SQUARE 0xff505050U

enum { SQUARE = 16, GAP = 4, MAX_ZOOM = 5 };

typedef struct picture {
    uint16_t width, height;
    float right, bottom; /* in texture coordinates: a stride texture does not fill its size */
} picture;

typedef struct viewer {
    ts_stage stage;
    uint32_t count, columns, rows;
    picture pictures[TS_NJ_MAX_TEXTURES];
} viewer;

typedef struct box {
    float x, y, width, height;
} box;

/* Draws texture `index`, or without `shown` a plain colour. */
static void draw_box(ts_stage *stage, box at, const picture *shown, uint32_t index_or_color) {
    uint8_t *out = ts_stage_at(stage, VERTICES);
    for (int corner = 0; corner < 4; corner++) {
        float right = corner % 2 ? 1 : 0, below = corner < 2 ? 0 : 1;
        float values[5] = {at.x + right * at.width, at.y + below * at.height, shown ? 1 : 0.5F};
        size_t size = (shown ? 5 : 3) * sizeof(float);
        if (shown) {
            values[3] = right * shown->right;
            values[4] = below * shown->bottom;
        }
        memcpy(out, values, size);
        ts_store32(out + size, shown ? WHITE : index_or_color);
        out += size + 4;
    }
    if (shown) {
        TS_STAGE_CALL(stage, "njDrawTexture", {VERTICES, 4, index_or_color, true});
    } else {
        TS_STAGE_CALL(stage, "njDrawPolygon", {VERTICES, 4, false});
    }
}

/* Enlarging is by whole steps, so that all texels stay the same size. */
static box place(const viewer *view, uint32_t index, float *scale) {
    const picture *shown = &view->pictures[index];
    float cell_width = (float)TS_STAGE_WIDTH / (float)view->columns;
    float cell_height = (float)TS_STAGE_HEIGHT / (float)view->rows;
    float gap = view->count > 1 ? GAP : 0;
    *scale = TS_MIN((cell_width - gap) / (float)shown->width,
                    (cell_height - gap) / (float)shown->height);
    *scale = *scale < 1 ? *scale : (float)(int)*scale;

    const ts_orbit *orbit = &view->stage.machine.camera;
    float zoom = (float)ts_pow(2, TS_CLAMP(orbit->zoom, -MAX_ZOOM, MAX_ZOOM));
    uint32_t column = index % view->columns, row = index / view->columns;
    float x = ((float)column + 0.5F) * cell_width - TS_STAGE_WIDTH / 2.0F - orbit->yaw;
    float y = ((float)row + 0.5F) * cell_height - TS_STAGE_HEIGHT / 2.0F + orbit->pitch;
    *scale *= zoom;
    box at = {.width = (float)shown->width * *scale, .height = (float)shown->height * *scale};
    at.x = (float)ts_float_to_int(TS_STAGE_WIDTH / 2.0F + x * zoom - at.width / 2);
    at.y = (float)ts_float_to_int(TS_STAGE_HEIGHT / 2.0F + y * zoom - at.height / 2);
    return at;
}

static void draw_chequerboard(ts_stage *stage, box at) {
    for (int y = 0; y < TS_STAGE_HEIGHT; y += SQUARE) {
        for (int x = 0; x < TS_STAGE_WIDTH; x += SQUARE) {
            box square = {TS_MAX(at.x, (float)x), TS_MAX(at.y, (float)y)};
            square.width = TS_MIN(at.x + at.width, (float)(x + SQUARE)) - square.x;
            square.height = TS_MIN(at.y + at.height, (float)(y + SQUARE)) - square.y;
            if (square.width > 0 && square.height > 0) {
                draw_box(stage, square, NULL, (x ^ y) & SQUARE ? DARK_SQUARE : LIGHT_SQUARE);
            }
        }
    }
}

static void draw_frame(ts_machine *machine) {
    viewer *view = (viewer *)machine;
    for (uint32_t i = 0; i < view->count; i++) {
        float scale = 0;
        box at = place(view, i, &scale);
        draw_chequerboard(&view->stage, at);
        TS_STAGE_CALL(&view->stage, "njTextureFilterMode",
                      {scale < 1 ? TS_FILTER_BILINEAR : TS_FILTER_POINT});
        draw_box(&view->stage, at, &view->pictures[i], i);
    }
    TS_STAGE_CALL(&view->stage, "njWaitVSync", {0});
}

static bool load_files(ts_shelf *shelf, const ts_view_request *request, ts_error *error) {
    ts_buffer content = {0};
    bool loaded = ts_shelf_add(shelf, request->path, request->bytes, error);
    for (size_t i = 0; loaded && i < request->extra_count; i++) {
        loaded = ts_file_read(request->extra_paths[i], &content, error) &&
                 ts_shelf_add(shelf, request->extra_paths[i], ts_buffer_bytes(&content), error);
    }
    ts_buffer_free(&content);
    return loaded;
}

/* Narrows the shelf's textures to the one that the settings ask for, by name or number. */
static bool choose(const ts_shelf *shelf, const ts_view_request *request, size_t *first,
                   size_t *count, ts_error *error) {
    *count = shelf->textures.count;
    for (size_t i = 0; i < request->setting_count; i++) {
        const char *value = ts_stage_setting(request->settings[i], "texture");
        uint32_t number = 0;
        if (!value) {
            return ts_fail(error, "bad setting '%s': a texture takes texture=N or texture=NAME",
                           request->settings[i]);
        }
        *first = ts_text_number(value, 10, &number) ? number : ts_shelf_find(shelf, value);
        *count = 1;
        if (*first >= shelf->textures.count) {
            return ts_fail(error, "there is no texture '%s' among its %zu, which count from 0",
                           value, shelf->textures.count);
        }
    }
    return (*count > 0 && *count <= TS_NJ_MAX_TEXTURES) ||
           ts_fail(error, "there are %zu textures; 1 to the limit of %d can be shown", *count,
                   TS_NJ_MAX_TEXTURES);
}

static float share_of_size(uint32_t side) {
    uint32_t size = 8;
    while (size < side) {
        size *= 2;
    }
    return (float)side / (float)size;
}

static bool prepare(viewer *view, ts_shelf *shelf, const ts_view_request *request,
                    ts_error *error) {
    size_t textures[TS_NJ_MAX_TEXTURES], first = 0, count = 0;
    if (!choose(shelf, request, &first, &count, error)) {
        return ts_fail_in(error, "%s", request->path);
    }
    for (size_t i = 0; i < count; i++) {
        const ts_pvr_texture *texture = &shelf->textures.items[first + i].texture;
        textures[i] = first + i;
        view->pictures[i] =
            (picture){(uint16_t)texture->width, (uint16_t)texture->height,
                      share_of_size(texture->width), share_of_size(texture->height)};
    }
    view->count = (uint32_t)count;
    do {
        view->columns++;
        view->rows = (view->count + view->columns - 1) / view->columns;
    } while (view->rows > 1 && view->columns * TS_STAGE_HEIGHT < view->rows * TS_STAGE_WIDTH);
    return ts_stage_start(&view->stage, shelf, textures, count, error);
}

ts_machine *ts_pvr_viewer_create(ts_context *context, const ts_view_request *request,
                                 ts_error *error) {
    static const ts_machine_class class = {
        .clock_hz = TS_STAGE_CLOCK_HZ, .destroy = ts_stage_destroy, .draw_frame = draw_frame};
    ts_shelf shelf = {0};
    viewer *view = ts_stage_create(sizeof *view, &class, context, error);
    if (view && !(load_files(&shelf, request, error) && prepare(view, &shelf, request, error))) {
        ts_stage_destroy(&view->stage.machine);
        view = NULL;
    }
    ts_shelf_free(&shelf);
    return (ts_machine *)view;
}
