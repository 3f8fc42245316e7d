/* Reads a TIM. Tools write wrong length words, so a block's size comes from its rectangle. */
#include "formats/tim.h"

#include "formats/describe.h"

enum { VRAM_WIDTH = 1024, VRAM_HEIGHT = 512 };

static const struct {
    const char *name;
    unsigned bits;
} depths[] = {{"4-bit", 4}, {"8-bit", 8}, {"15-bit", 16}, {"24-bit", 24}, {"mixed", 16}};

static bool read_block(ts_reader *reader, const char *what, ts_tim_block *block, uint32_t *length,
                       ts_error *error) {
    *length = ts_read_u32(reader);
    block->x = ts_read_u16(reader);
    block->y = ts_read_u16(reader);
    block->width = ts_read_u16(reader);
    block->height = ts_read_u16(reader);
    if (reader->failed) {
        return ts_fail(error, "the file ends before its %s block", what);
    }
    if (block->width > VRAM_WIDTH || block->height > VRAM_HEIGHT) {
        return ts_fail(error, "the %s block is %ux%u halfwords; the limit is video memory, %dx%d",
                       what, block->width, block->height, VRAM_WIDTH, VRAM_HEIGHT);
    }
    size_t left = ts_reader_left(reader);
    block->data = ts_read_span(reader, ts_tim_block_size(block));
    if (reader->failed) {
        return ts_fail(error, "the %s block needs %zu bytes, but only %zu follow", what,
                       ts_tim_block_size(block), left);
    }
    return true;
}

/* Whether a whole block whose length word fits its rectangle lies at `offset`. */
static bool sound_block_at(ts_bytes bytes, size_t offset) {
    ts_reader reader = ts_reader_of(bytes);
    ts_tim_block block;
    uint32_t length;
    ts_reader_seek(&reader, offset);
    return read_block(&reader, "pixel", &block, &length, NULL) &&
           length - (TS_TIM_BLOCK_HEAD + ts_tim_block_size(&block)) < 4;
}

bool ts_tim_parse(ts_bytes bytes, ts_tim *tim, ts_error *error) {
    ts_reader reader = ts_reader_of(bytes);
    uint32_t id = ts_read_u32(&reader);
    uint32_t flags = ts_read_u32(&reader);
    if (reader.failed || (id & 0xff) != TS_TIM_ID) {
        return ts_fail(error, "no TIM header");
    }
    if ((flags & TS_TIM_DEPTH_MASK) >= TS_COUNT(depths)) {
        return ts_fail(error, "unknown pixel mode %u", flags & TS_TIM_DEPTH_MASK);
    }
    *tim = (ts_tim){.depth = flags & TS_TIM_DEPTH_MASK, .has_clut = flags & TS_TIM_HAS_CLUT};
    uint32_t length;
    if (tim->has_clut) {
        size_t start = reader.offset;
        if (!read_block(&reader, "CLUT", &tim->clut, &length, error)) {
            return false;
        }
        /* A length beyond the rectangle's is either padding or a mistake. */
        if (start + length > reader.offset && sound_block_at(bytes, start + length)) {
            ts_reader_seek(&reader, start + length);
        }
    }
    if (!read_block(&reader, "pixel", &tim->pixels, &length, error)) {
        return false;
    }
    tim->width = tim->pixels.width * 16U / depths[tim->depth].bits;
    tim->height = tim->pixels.height;
    return true;
}

static void describe_block(json_t *info, const char *name, const ts_tim_block *block) {
    json_t *row = ts_json_add_row(info, "blocks");
    ts_json_set_text(row, "block", name);
    ts_json_set_number(row, "x", block->x);
    ts_json_set_number(row, "y", block->y);
    ts_json_set_number(row, "halfwords", block->width);
    ts_json_set_number(row, "rows", block->height);
}

bool ts_tim_describe(ts_bytes bytes, bool chunks, json_t *info, ts_error *error) {
    (void)chunks;
    ts_tim tim = {0};
    if (!ts_tim_parse(bytes, &tim, error)) {
        return false;
    }
    ts_json_set_number(info, "width", tim.width);
    ts_json_set_number(info, "height", tim.height);
    ts_json_set_text(info, "depth", depths[tim.depth].name);
    if (tim.has_clut) {
        describe_block(info, "clut", &tim.clut);
    }
    describe_block(info, "pixels", &tim.pixels);
    return true;
}
