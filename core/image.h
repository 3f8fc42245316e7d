/* A picture: rows of RGBA bytes, top first, with no padding. A zeroed image is empty. */
#ifndef TS_CORE_IMAGE_H
#define TS_CORE_IMAGE_H

#include <stdbool.h>
#include <stdint.h>

#include "core/api.h"

/* Each pixel is red | green << 8 | blue << 16 | alpha << 24. */
typedef struct ts_image {
    int width;
    int height;
    uint32_t *pixels;
} ts_image;

typedef struct ts_rect {
    int x, y, width, height;
} ts_rect;

TS_API void ts_image_free(ts_image *image);

/* private */
enum { TS_IMAGE_MAX_SIDE = 8192 };

/* Gives the image this size, with undefined content. Fails past the limit or out of memory. */
bool ts_image_resize(ts_image *image, int width, int height);
bool ts_image_copy(ts_image *to, const ts_image *from);
void ts_image_fill(ts_image *image, uint32_t color);

static inline uint32_t ts_rgba(uint32_t red, uint32_t green, uint32_t blue, uint32_t alpha) {
    return red | green << 8 | blue << 16 | alpha << 24;
}

static inline uint32_t ts_rgb(uint32_t red, uint32_t green, uint32_t blue) {
    return ts_rgba(red, green, blue, 255);
}
/* end private */

#endif
