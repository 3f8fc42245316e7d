#include "core/image.h"

#include <stdlib.h>
#include <string.h>

void ts_image_free(ts_image *image) {
    free(image->pixels);
    *image = (ts_image){0};
}

bool ts_image_resize(ts_image *image, int width, int height) {
    if (width < 1 || height < 1 || width > TS_IMAGE_MAX_SIDE || height > TS_IMAGE_MAX_SIDE) {
        return false;
    }
    if (width * height != image->width * image->height) {
        uint32_t *pixels = malloc((size_t)width * (size_t)height * sizeof *pixels);
        if (!pixels) {
            return false;
        }
        free(image->pixels);
        image->pixels = pixels;
    }
    image->width = width;
    image->height = height;
    return true;
}

bool ts_image_copy(ts_image *to, const ts_image *from) {
    if (!ts_image_resize(to, from->width, from->height)) {
        return false;
    }
    memmove(to->pixels, from->pixels, (size_t)to->width * (size_t)to->height * sizeof *to->pixels);
    return true;
}

void ts_image_fill(ts_image *image, uint32_t color) {
    for (int i = 0; i < image->width * image->height; i++) {
        image->pixels[i] = color;
    }
}
