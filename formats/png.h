/* PNG images, through libpng. */
#ifndef TS_FORMATS_PNG_H
#define TS_FORMATS_PNG_H

#include "core/buffer.h"
#include "core/error.h"
#include "core/image.h"

/* Takes every colour type and depth, interlaced or not. Gamma and colour profiles are ignored: the
 * stored values are the pixels. */
bool ts_png_decode(ts_bytes bytes, ts_image *image, ts_error *error);
/* Appends the file: RGB, or RGBA if a pixel is not opaque. */
bool ts_png_encode(const ts_image *image, ts_buffer *png, ts_error *error);

/* The same on files, which the errors name. */
bool ts_png_read(const char *path, ts_image *image, ts_error *error);
bool ts_png_write(const char *path, const ts_image *image, ts_error *error);

#endif
