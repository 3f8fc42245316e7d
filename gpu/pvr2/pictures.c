/* The pictures that the debugger shows: the display, a render's target, a texture and all VRAM. */
#include "gpu/pvr2/scanout.h"
#include "gpu/pvr2/state.h"

static bool show_target(const ts_pvr2 *pvr, ts_image *image) {
    const ts_target *target = &pvr->painted.target;
    ts_render_input input = ts_pvr2_input(pvr);
    if (!target->width || !target->height ||
        !ts_image_resize(image, (int)target->width, (int)target->height)) {
        return false;
    }
    for (uint32_t y = 0; y < target->height; y++) {
        for (uint32_t x = 0; x < target->width; x++) {
            image->pixels[y * target->width + x] = ts_target_read(target, &input, x, y);
        }
    }
    return true;
}

static bool show_texture(const ts_pvr2 *pvr, ts_image *image) {
    ts_render_input input = ts_pvr2_input(pvr);
    ts_texture texture = ts_texture_of(pvr->painted.tsp, pvr->painted.tcw, pvr->regs);
    if (!pvr->painted.textured ||
        !ts_image_resize(image, 1 << texture.width_log2, 1 << texture.height_log2)) {
        return false;
    }
    uint32_t opaque = texture.format == TS_TEXEL_BUMP ? ts_rgb(0, 0, 0) : 0;
    ts_texture_decode(&texture, &input, 0, image->pixels, (size_t)image->width);
    for (int i = 0; i < image->width * image->height; i++) {
        image->pixels[i] = ts_image_color(image->pixels[i]) | opaque;
    }
    return true;
}

/* The 32-bit view as RGB565, in four columns of 640 pixels, so that usual framebuffers show. */
static bool show_vram(const ts_pvr2 *pvr, ts_image *image) {
    enum { WIDTH = 640, COLUMNS = 4, COLUMN_PIXELS = TS_PVR2_VRAM_SIZE / 2 / COLUMNS };
    if (!ts_image_resize(image, WIDTH * COLUMNS, (COLUMN_PIXELS + WIDTH - 1) / WIDTH)) {
        return false;
    }
    ts_image_fill(image, ts_rgb(0, 0, 0));
    for (size_t column = 0; column < COLUMNS; column++) {
        for (size_t i = 0; i < COLUMN_PIXELS; i++) {
            uint32_t pixel = ts_load16(pvr->vram.bytes + 2 * (column * COLUMN_PIXELS + i));
            image->pixels[(i / WIDTH * COLUMNS + column) * WIDTH + i % WIDTH] =
                ts_image_color(ts_texel_widen(pixel, TS_TEXEL_565));
        }
    }
    return true;
}

bool ts_pvr2_picture(ts_gpu *gpu, ts_view view, ts_image *image) {
    const ts_pvr2 *pvr = (ts_pvr2 *)gpu;
    switch (view) {
    case TS_VIEW_DISPLAY:
        return ts_pvr2_scanout(pvr->regs, pvr->vram.bytes, image);
    case TS_VIEW_TARGET:
        return show_target(pvr, image);
    case TS_VIEW_TEXTURE:
        return show_texture(pvr, image);
    default:
        return show_vram(pvr, image);
    }
}

bool ts_pvr2_locate(ts_gpu *gpu, ts_view view, int x, int y, uint32_t *location) {
    const ts_pvr2 *pvr = (ts_pvr2 *)gpu;
    const ts_target *target = &pvr->painted.target;
    if (view == TS_VIEW_DISPLAY) {
        return ts_pvr2_scanout_locate(pvr->regs, x, y, location);
    }
    if (view != TS_VIEW_TARGET || (uint32_t)x >= target->width || (uint32_t)y >= target->height) {
        return false;
    }
    *location =
        ts_vram_place(ts_target_view(target), ts_target_offset(target, (uint32_t)x, (uint32_t)y));
    return true;
}
