/* PNG images. Reading takes every colour type and depth, interlaced or not. Gamma and colour
 * profiles are ignored: the stored values are the pixels. */
#ifndef TS_FORMATS_PNG_H
#define TS_FORMATS_PNG_H

#include "core/error.h"
#include "core/image.h"

TS_API bool ts_png_read(const char *path, ts_image *image, ts_error *error);
/* As RGB, or RGBA if a pixel is not opaque. The file is written whole or not at all. */
TS_API bool ts_png_write(const char *path, const ts_image *image, ts_error *error);

/* private */
#include "core/buffer.h"

/* The same in memory. Encoding appends. */
bool ts_png_decode(ts_bytes bytes, ts_image *image, ts_error *error);
bool ts_png_encode(const ts_image *image, ts_buffer *png, ts_error *error);
/* end private */

#endif
