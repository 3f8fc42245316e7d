#include "debug/image_diff.h"

#include <stdlib.h>

static bool is_ignored(const ts_diff_rules *rules, int x, int y) {
    for (size_t i = 0; i < rules->ignored_count; i++) {
        const ts_rect *rect = &rules->ignored[i];
        if (x >= rect->x && x - rect->x < rect->width && y >= rect->y &&
            y - rect->y < rect->height) {
            return true;
        }
    }
    return false;
}

static unsigned distance(uint32_t a, uint32_t b) {
    unsigned largest = 0;
    for (unsigned shift = 0; shift < 24 && a != b; shift += 8) {
        largest =
            TS_MAX(largest, (unsigned)abs((int)ts_bits(a, shift, 8) - (int)ts_bits(b, shift, 8)));
    }
    return largest;
}

static const uint32_t *pixel_at(const ts_image *image, int x, int y) {
    return x < image->width && y < image->height ? &image->pixels[y * image->width + x] : NULL;
}

static void count_pixel(ts_image_diff *diff, int x, int y, unsigned apart) {
    ts_rect *bounds = &diff->bounds;
    if (diff->pixels++ == 0) {
        *bounds = (ts_rect){x, y, 1, 1};
    }
    const int right = TS_MAX(bounds->x + bounds->width, x + 1);
    bounds->x = TS_MIN(bounds->x, x);
    bounds->width = right - bounds->x;
    bounds->height = y + 1 - bounds->y;
    diff->largest = TS_MAX(diff->largest, apart);
}

static uint32_t dimmed(uint32_t color, bool ignored) {
    const uint32_t grey =
        (ts_bits(color, 0, 8) + 2 * ts_bits(color, 8, 8) + ts_bits(color, 16, 8)) / 12;
    return ts_rgb(grey, grey, ignored ? grey + 96 : grey);
}

ts_image_diff ts_diff_images(const ts_image *a, const ts_image *b, const ts_diff_rules *rules,
                             ts_image *picture) {
    ts_image_diff diff = {.same_size = a->width == b->width && a->height == b->height};
    const int width = TS_MAX(a->width, b->width);
    const int height = TS_MAX(a->height, b->height);
    uint32_t *marks = picture && ts_image_resize(picture, width, height) ? picture->pixels : NULL;
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            const uint32_t *left = pixel_at(a, x, y);
            const uint32_t *right = pixel_at(b, x, y);
            const unsigned apart = left && right ? distance(*left, *right) : 0;
            const bool ignored = is_ignored(rules, x, y);
            const bool differs = !left != !right || (apart > rules->tolerance && !ignored);
            if (differs) {
                count_pixel(&diff, x, y, apart);
            }
            if (marks) {
                *marks++ = differs ? ts_rgb(255, 0, 255) : dimmed(right ? *right : 0, ignored);
            }
        }
    }
    return diff;
}

void ts_put_image_diff(ts_buffer *text, const ts_image_diff *diff, const ts_image *a,
                       const ts_image *b) {
    const ts_rect *bounds = &diff->bounds;
    if (!diff->same_size) {
        ts_put_format(text, "the sizes differ, %dx%d against %dx%d; ", a->width, a->height,
                      b->width, b->height);
    }
    ts_put_format(text, diff->pixels == 1 ? "%u pixel differs" : "%u pixels differ", diff->pixels);
    if (diff->pixels > 0) {
        ts_put_format(text, ", within x %d..%d, y %d..%d", bounds->x, bounds->x + bounds->width - 1,
                      bounds->y, bounds->y + bounds->height - 1);
    }
    if (diff->largest > 0) {
        ts_put_format(text, ", by up to %u of 255", diff->largest);
    }
}
