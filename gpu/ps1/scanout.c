/* Pictures of VRAM: what the display shows, and the debugger's views.
 *
 * The display's size follows from the two display ranges. An interlaced picture has both fields. */
#include "gpu/ps1/internal.h"

/* Shown, in black, while the ranges are empty. */
enum { USUAL_CLOCKS = 2560, USUAL_LINES = 240 };

uint32_t ts_ps1_widen(uint16_t pixel) {
    uint32_t rgb = (pixel & 0x1fU) << 3 | (pixel & 0x3e0U) << 6 | (pixel & 0x7c00U) << 9;
    return rgb | (rgb >> 5 & ts_rgba(7, 7, 7, 0)) | ts_rgb(0, 0, 0);
}

static bool is_24bit(const ts_ps1_gpu *gpu) {
    return gpu->reg.display_mode & DISPLAY_24BIT;
}

/* The width is rounded to a multiple of four pixels. */
static area picture_size(const ts_ps1_gpu *gpu, area ranges) {
    return area_of(0, 0, (area_width(ranges) / ts_ps1_dot_divider(gpu) + 2) & ~3,
                   area_height(ranges) * (shows_both_fields(gpu) ? 2 : 1));
}

/* Empty if the ranges are. */
area ts_ps1_displayed_area(const ts_ps1_gpu *gpu) {
    area size = picture_size(gpu, ts_ps1_display_ranges(gpu));
    int x = (int)ts_bits(gpu->reg.display_start, 0, 10);
    int y = (int)ts_bits(gpu->reg.display_start, 10, 9);
    return area_of(x, y, x + (is_24bit(gpu) ? size.right * 3 / 2 : size.right), y + size.bottom);
}

bool ts_ps1_is_blank(const ts_ps1_gpu *gpu) {
    return gpu->reg.display_off || area_is_empty(ts_ps1_displayed_area(gpu));
}

static bool shows_24bit(const ts_ps1_gpu *gpu) {
    return is_24bit(gpu) && !ts_ps1_is_blank(gpu);
}

static uint32_t pixel_24bit(const uint16_t *row, int left, int x) {
    int first = left + x * 3 / 2;
    uint32_t both = row[first % VRAM_WIDTH] | (uint32_t)row[(first + 1) % VRAM_WIDTH] << 16;
    return both >> (x & 1) * 8 | ts_rgb(0, 0, 0);
}

/* Fills the image with VRAM from the corner of `place` on. */
static void scan(ts_ps1_gpu *gpu, area place, bool as_24bit, ts_image *image) {
    uint32_t *out = image->pixels;
    int width = image->width;
    for (int y = 0; y < image->height; y++, out += width) {
        const uint16_t *row = ts_ps1_gpu_vram_row(gpu, place.top + y);
        for (int x = 0; x < width; x++) {
            out[x] = as_24bit ? pixel_24bit(row, place.left, x)
                              : ts_ps1_widen(row[(place.left + x) & (VRAM_WIDTH - 1)]);
        }
    }
}

static bool display_picture(ts_ps1_gpu *gpu, ts_image *image) {
    area size = picture_size(gpu, ts_ps1_display_ranges(gpu));
    if (area_is_empty(size)) {
        size = picture_size(gpu, area_of(0, 0, USUAL_CLOCKS, USUAL_LINES));
    }
    if (!ts_image_resize(image, size.right, size.bottom)) {
        return false;
    }
    if (ts_ps1_is_blank(gpu)) {
        ts_image_fill(image, ts_rgb(0, 0, 0));
    } else {
        scan(gpu, ts_ps1_displayed_area(gpu), is_24bit(gpu), image);
    }
    return true;
}

static bool area_picture(ts_ps1_gpu *gpu, area place, bool as_24bit, ts_image *image) {
    int width = as_24bit ? area_width(place) * 2 / 3 : area_width(place);
    if (area_is_empty(place) || width == 0 || !ts_image_resize(image, width, area_height(place))) {
        return false;
    }
    scan(gpu, place, as_24bit, image);
    return true;
}

/* Channels are only shifted, as in the VRAM dumps of test suites. */
static bool vram_picture(ts_ps1_gpu *gpu, ts_image *image) {
    if (!area_picture(gpu, area_of(0, 0, VRAM_WIDTH, VRAM_HEIGHT), false, image)) {
        return false;
    }
    for (int i = 0; i < VRAM_WIDTH * VRAM_HEIGHT; i++) {
        image->pixels[i] &= ~ts_rgba(7, 7, 7, 0);
    }
    return true;
}

static bool texture_picture(ts_ps1_gpu *gpu, ts_image *image) {
    if (!gpu->target_texture || !ts_image_resize(image, PAGE_SIZE, PAGE_SIZE)) {
        return false;
    }
    canvas *c = ts_ps1_queue_finish(&gpu->queue);
    gpu_job page = ts_ps1_job_of_draw_mode(gpu->target_texture - 1);
    for (int i = 0; i < PAGE_SIZE * PAGE_SIZE; i++) {
        uint16_t texel = ts_ps1_page_texel(c, &page, i % PAGE_SIZE, i / PAGE_SIZE);
        image->pixels[i] = texel ? ts_ps1_widen(texel) : 0;
    }
    return true;
}

bool ts_ps1_picture(ts_gpu *base, ts_view view, ts_image *image) {
    ts_ps1_gpu *gpu = ts_ps1_gpu_of(base);
    switch (view) {
    case TS_VIEW_DISPLAY:
        return display_picture(gpu, image);
    case TS_VIEW_TARGET:
        return area_picture(gpu, gpu->target, shows_24bit(gpu), image);
    case TS_VIEW_TEXTURE:
        return texture_picture(gpu, image);
    case TS_VIEW_VRAM:
        return vram_picture(gpu, image);
    }
    return false;
}

/* A location is y * 1024 + x. That of a 24-bit pixel is the halfword that holds its red. */
bool ts_ps1_locate(ts_gpu *base, ts_view view, int x, int y, uint32_t *location) {
    ts_ps1_gpu *gpu = ts_ps1_gpu_of(base);
    area place = view == TS_VIEW_TARGET ? gpu->target : (area){0};
    if (view == TS_VIEW_VRAM) {
        place = area_of(0, 0, VRAM_WIDTH, VRAM_HEIGHT);
    } else if (view == TS_VIEW_DISPLAY && !ts_ps1_is_blank(gpu)) {
        place = ts_ps1_displayed_area(gpu);
    }
    if (view != TS_VIEW_VRAM && shows_24bit(gpu) && x > 0 && x < VRAM_WIDTH) {
        x = x * 3 / 2;
    }
    if (x < 0 || y < 0 || x >= area_width(place) || y >= area_height(place)) {
        return false;
    }
    *location =
        (uint32_t)((place.top + y) % VRAM_HEIGHT * VRAM_WIDTH + (place.left + x) % VRAM_WIDTH);
    return true;
}
