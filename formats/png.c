/* libpng's simplified API converts gamma, so this uses the classic one, which reports errors by a
 * long jump. */
#include "formats/png.h"

#include <png.h>

#include "formats/detect.h"
#include "formats/file.h"

enum { MAX_PIXELS = 4096 * 4096, MAX_STORED_ROW = 256 << 10 };

typedef struct source {
    ts_reader reader;
    size_t row_end; /* the offset that reading the current row may not pass */
} source;

static void on_error(png_structp png, png_const_charp message) {
    ts_fail(png_get_error_ptr(png), "damaged PNG: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
}

static void read_bytes(png_structp png, png_bytep to, size_t size) {
    source *from = png_get_io_ptr(png);
    ts_read_into(&from->reader, to, size);
    if (from->reader.failed) {
        png_error(png, "the file is truncated");
    }
    /* After the last row, libpng inflates whatever is left of the stream. */
    if (from->reader.offset > from->row_end) {
        png_error(png, "it holds far more image data than its size calls for");
    }
}

static png_bytep row_of(const ts_image *image, int y) {
    return (png_bytep)(image->pixels + (size_t)y * (size_t)image->width);
}

static bool decode(png_structp png, png_infop info, ts_image *image, ts_error *error) {
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, info);
    const uint32_t width = png_get_image_width(png, info);
    const uint32_t height = png_get_image_height(png, info);
    if (width > TS_IMAGE_MAX_SIDE || height > TS_IMAGE_MAX_SIDE) {
        return ts_fail(error, "%ux%u pixels is past the limit of %d on a side", width, height,
                       TS_IMAGE_MAX_SIDE);
    }
    if (width * height > MAX_PIXELS) {
        return ts_fail(error, "%ux%u pixels is past the limit of %d in all", width, height,
                       MAX_PIXELS);
    }
    if (!ts_image_resize(image, (int)width, (int)height)) {
        return ts_fail_memory(error);
    }
    png_set_expand(png);
    png_set_scale_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xff, PNG_FILLER_AFTER);
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    source *from = png_get_io_ptr(png);
    for (int row = 0; row < passes * image->height; row++) {
        from->row_end = from->reader.offset + MAX_STORED_ROW;
        png_read_row(png, row_of(image, row % image->height), NULL);
    }
    return true;
}

static bool try_decode(png_structp png, png_infop info, ts_image *image, ts_error *error) {
    if (setjmp(png_jmpbuf(png))) {
        return false;
    }
    return decode(png, info, image, error);
}

bool ts_png_decode(ts_bytes bytes, ts_image *image, ts_error *error) {
    if (ts_format_detect(bytes) != TS_FORMAT_PNG) {
        return ts_fail_format(error, bytes, "a PNG image");
    }
    source from = {ts_reader_of(bytes), SIZE_MAX};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, error, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    png_set_read_fn(png, &from, read_bytes);
    const bool ok = info ? try_decode(png, info, image, error) : ts_fail_memory(error);
    png_destroy_read_struct(&png, &info, NULL);
    return ok;
}

static void write_bytes(png_structp png, png_bytep from, size_t size) {
    ts_put_bytes(png_get_io_ptr(png), from, size);
}

static void flush_nothing(png_structp png) {
    (void)png;
}

static void encode(png_structp png, png_infop info, const ts_image *image) {
    uint32_t common_bits = UINT32_MAX;
    for (int i = 0; i < image->width * image->height; i++) {
        common_bits &= image->pixels[i];
    }
    const bool opaque = common_bits >> 24 == 0xff;
    png_set_IHDR(png, info, (uint32_t)image->width, (uint32_t)image->height, 8,
                 opaque ? PNG_COLOR_TYPE_RGB : PNG_COLOR_TYPE_RGBA, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    /* At libpng's defaults, compressing takes longer than the rest of a short run. */
    png_set_compression_level(png, 2);
    png_set_filter(png, 0, PNG_FILTER_NONE);
    png_write_info(png, info);
    if (opaque) {
        png_set_filler(png, 0, PNG_FILLER_AFTER);
    }
    for (int y = 0; y < image->height; y++) {
        png_write_row(png, row_of(image, y));
    }
    png_write_end(png, info);
}

static bool try_encode(png_structp png, png_infop info, const ts_image *image) {
    if (setjmp(png_jmpbuf(png))) {
        return false;
    }
    encode(png, info, image);
    return true;
}

bool ts_png_encode(const ts_image *image, ts_buffer *png, ts_error *error) {
    png_structp writer = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, on_error, on_warning);
    png_infop info = png_create_info_struct(writer);
    png_set_write_fn(writer, png, write_bytes, flush_nothing);
    const bool ok = info && try_encode(writer, info, image) && !png->failed;
    png_destroy_write_struct(&writer, &info);
    return ok || ts_fail_memory(error);
}

bool ts_png_read(const char *path, ts_image *image, ts_error *error) {
    ts_buffer file = {0};
    const bool ok =
        ts_file_read(path, &file, error) &&
        (ts_png_decode(ts_buffer_bytes(&file), image, error) || ts_fail_in(error, "%s", path));
    ts_buffer_free(&file);
    return ok;
}

bool ts_png_write(const char *path, const ts_image *image, ts_error *error) {
    ts_buffer file = {0};
    const bool ok = (ts_png_encode(image, &file, error) || ts_fail_in(error, "%s", path)) &&
                    ts_file_write(path, ts_buffer_bytes(&file), error);
    ts_buffer_free(&file);
    return ok;
}
