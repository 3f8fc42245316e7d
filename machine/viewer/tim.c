/* The TIM viewer: the image in the middle of the screen, pixel for pixel if it fits.
 *
 * It goes to the GPU a texture page at a time and is drawn as sprites, so the GPU looks up the CLUT
 * and decides what is transparent. The GPU cannot draw 24-bit pixels, only display them. */
#include "gpu/ps1/ps1_gpu.h"
#include "machine/viewer/libgs_viewer.h"

enum { PAGE = 256, PAGE_X = 768, CLUT_Y = 256, MAX_COLORS = 256 };
enum { SMALL_WIDTH = 320, SMALL_HEIGHT = 240 };

#define PACKETS TS_VIEWER_FREE
#define PIXELS (TS_VIEWER_FREE + 256)

typedef struct tim_viewer {
    ts_libgs_viewer base;
    ts_tim tim;
    unsigned bits; /* of a pixel */
    double fit;    /* the scale at which all of it shows */
} tim_viewer;

/* Where the scaled image lies on the screen. */
typedef struct placement {
    int x, y, width, height;
} placement;

static placement place(const tim_viewer *viewer) {
    double scale = viewer->fit * ts_libgs_viewer_magnification(&viewer->base);
    int width = TS_MAX((int)(viewer->tim.width * scale), 1);
    int height = TS_MAX((int)(viewer->tim.height * scale), 1);
    return (placement){(viewer->base.screen.w - width) / 2, (viewer->base.screen.h - height) / 2,
                       width, height};
}

/* Packs the pixels that show in a part of the screen, as the file packs them. */
static void gather(tim_viewer *viewer, placement image, ts_gs_rect part, size_t stride) {
    const ts_tim *tim = &viewer->tim;
    uint8_t *to = ts_libgs_viewer_memory(&viewer->base, PIXELS);
    memset(to, 0, stride * (size_t)part.h);
    for (int y = TS_MAX(image.y - part.y, 0); y < TS_MIN(image.y + image.height - part.y, part.h);
         y++) {
        size_t row = (size_t)(part.y + y - image.y) * tim->height / (size_t)image.height;
        const uint8_t *from = tim->pixels.data + row * tim->pixels.width * 2;
        for (int x = TS_MAX(image.x - part.x, 0);
             x < TS_MIN(image.x + image.width - part.x, part.w); x++) {
            size_t column = (size_t)(part.x + x - image.x) * tim->width / (size_t)image.width;
            uint8_t *pixel = to + (size_t)y * stride + (size_t)x * viewer->bits / 8;
            if (tim->depth == TS_TIM_4_BIT) {
                *pixel |= (from[column / 2] >> column % 2 * 4 & 15) << x % 2 * 4;
            } else {
                memcpy(pixel, from + column * viewer->bits / 8, viewer->bits / 8);
            }
        }
    }
}

static void upload(tim_viewer *viewer, placement image, ts_gs_rect part, int16_t vram_x) {
    size_t halfwords = ((size_t)part.w * viewer->bits + 15) / 16;
    gather(viewer, image, part, halfwords * 2);
    ts_libgs_viewer_upload(&viewer->base, (ts_gs_rect){vram_x, 0, (int16_t)halfwords, part.h},
                           PIXELS);
}

static void draw_page(tim_viewer *viewer, placement image, ts_gs_rect part) {
    ts_libgs *gs = viewer->base.gs;
    upload(viewer, image, part, PAGE_X);
    const ts_gs_sprite sprite = {
        .attribute = (uint32_t)viewer->tim.depth << TS_GS_DEPTH_BIT | 1U << TS_GS_UNLIT_BIT,
        .x = part.x,
        .y = part.y,
        .w = (uint16_t)part.w,
        .h = (uint16_t)part.h,
        .tpage = ts_gs_tpage(0, 0, PAGE_X, 0),
        .cx = PAGE_X,
        .cy = CLUT_Y,
    };
    TS_LIBGS_CALL(gs, "GsSetWorkBase", PACKETS);
    TS_LIBGS_CALL(gs, "GsClearOt", 0, 0, TS_VIEWER_OT);
    TS_LIBGS_CALL(gs, "GsSortFastSprite",
                  ts_libgs_viewer_pass(&viewer->base, &sprite, sizeof sprite), TS_VIEWER_OT);
    TS_LIBGS_CALL(gs, "GsDrawOt", TS_VIEWER_OT);
}

static void draw_frame(ts_machine *machine) {
    tim_viewer *viewer = (tim_viewer *)machine;
    ts_gs_rect screen = viewer->base.screen;
    placement image = place(viewer);
    bool is_24_bit = viewer->tim.depth == TS_TIM_24_BIT;
    ts_libgs_viewer_begin_frame(&viewer->base);
    if (is_24_bit) {
        upload(viewer, image, screen, 0);
    }
    int right = TS_MIN(image.x + image.width, screen.w);
    int bottom = TS_MIN(image.y + image.height, screen.h);
    for (int y = TS_MAX(image.y, 0); !is_24_bit && y < bottom; y += PAGE) {
        for (int x = TS_MAX(image.x, 0); x < right; x += PAGE) {
            draw_page(viewer, image,
                      (ts_gs_rect){(int16_t)x, (int16_t)y, (int16_t)TS_MIN(right - x, PAGE),
                                   (int16_t)TS_MIN(bottom - y, PAGE)});
        }
    }
    ts_libgs_viewer_show(&viewer->base, is_24_bit);
}

static const ts_machine_class tim_class = {
    .clock_hz = TS_PS1_CLOCK_HZ, .destroy = ts_libgs_viewer_destroy, .draw_frame = draw_frame};

/* An image that has no CLUT of its own is shown in greys. */
static bool load_clut(tim_viewer *viewer, uint32_t chosen, ts_error *error) {
    enum { GREY = 0x421, OPAQUE = 0x8000, LEVELS = 32 };
    const ts_tim *tim = &viewer->tim;
    size_t colors = tim->depth == TS_TIM_4_BIT ? 16 : MAX_COLORS;
    size_t held = tim->depth <= TS_TIM_8_BIT ? ts_tim_block_size(&tim->clut) / 2 : 0;
    if (chosen > 0 && chosen * colors >= held) {
        return ts_fail(error, "--set clut=%u: the image has %zu, counted from 0", chosen,
                       (held + colors - 1) / colors);
    }
    uint8_t *clut = ts_libgs_viewer_memory(&viewer->base, PIXELS);
    for (size_t i = 0; i < colors; i++) {
        size_t index = chosen * colors + i;
        ts_store16(clut + 2 * i, index < held ? ts_load16(tim->clut.data + 2 * index)
                                              : (uint16_t)(i * LEVELS / colors * GREY | OPAQUE));
    }
    ts_libgs_viewer_upload(&viewer->base, (ts_gs_rect){PAGE_X, CLUT_Y, (int16_t)colors, 1}, PIXELS);
    return true;
}

static bool load(tim_viewer *viewer, const ts_view_request *request, ts_error *error) {
    static const char *const names[] = {"clut", NULL};
    static const unsigned bits[] = {4, 8, 16, 24};
    ts_tim *tim = &viewer->tim;
    uint32_t clut = 0;
    ts_put_bytes(&viewer->base.file, request->bytes.data, request->bytes.size);
    if (viewer->base.file.failed) {
        return ts_fail_memory(error);
    }
    if (request->extra_count > 0) {
        return ts_fail(error, "a TIM is viewed alone, without %s", request->extra_paths[0]);
    }
    if (!ts_tim_parse(ts_buffer_bytes(&viewer->base.file), tim, error) ||
        !ts_libgs_viewer_settings(request, names, &clut, error)) {
        return false;
    }
    /* A file of CLUTs alone shows them. */
    if (tim->width == 0 || tim->height == 0) {
        *tim = (ts_tim){TS_TIM_15_BIT, tim->clut.width, tim->clut.height, .pixels = tim->clut};
    }
    if (tim->width == 0 || tim->height == 0) {
        return ts_fail(error, "the image has neither pixels nor a CLUT");
    }
    tim->depth = tim->depth == TS_TIM_MIXED ? TS_TIM_15_BIT : tim->depth;
    viewer->bits = bits[tim->depth];
    int factor = tim->width > SMALL_WIDTH || tim->height > SMALL_HEIGHT ? 2 : 1;
    ts_gs_rect screen = {0, 0, (int16_t)(SMALL_WIDTH * factor), (int16_t)(SMALL_HEIGHT * factor)};
    viewer->fit = TS_MIN((double)screen.w / tim->width, (double)screen.h / tim->height);
    viewer->fit = TS_MIN(viewer->fit, 1);
    ts_libgs_viewer_open_screen(&viewer->base, screen);
    return load_clut(viewer, clut, error);
}

ts_machine *ts_tim_viewer_create(ts_context *context, const ts_view_request *request,
                                 ts_error *error) {
    tim_viewer *viewer = ts_libgs_viewer_create(context, &tim_class, sizeof *viewer, error);
    if (viewer && !load(viewer, request, error)) {
        ts_libgs_viewer_destroy(&viewer->base.machine);
        ts_fail_in(error, "%s", request->path);
        return NULL;
    }
    return viewer ? &viewer->base.machine : NULL;
}
