/* The .nj file: a run of tagged blocks whose pointers count from their own start. A POF0 block
 * lists where the block before it has pointers. */
#include "formats/nj.h"

#include <stdlib.h>

enum { BLOCK_HEADER = 8, MAX_MOTIONS = 65536 };

void ts_nj_free(ts_nj_file *file) {
    ts_buffer_free(&file->image);
    free(file->motions.items);
    *file = (ts_nj_file){0};
}

uint32_t ts_nj_align(ts_nj_file *file) {
    static const uint8_t padding[3];
    ts_put_bytes(&file->image, padding, -file->image.size % 4);
    return TS_NJ_BASE + (uint32_t)file->image.size;
}

bool ts_nj_check_room(const ts_nj_file *file, size_t more, ts_error *error) {
    if (file->image.failed) {
        return ts_fail_memory(error);
    }
    return file->image.size + more <= TS_NJ_MAX_IMAGE ||
           ts_fail(error, "the model is larger than the limit of %d MiB", TS_NJ_MAX_IMAGE >> 20);
}

bool ts_nj_add_motion(ts_nj_file *file, uint32_t address, ts_error *error) {
    if (file->motions.count == MAX_MOTIONS) {
        return ts_fail(error, "there are more than the limit of %d motions", MAX_MOTIONS);
    }
    uint32_t *motion = TS_ARRAY_PUSH(&file->motions);
    if (!motion) {
        return ts_fail_memory(error);
    }
    *motion = address;
    return true;
}

/* The top two bits of an entry's first byte give its length; its value is a step in words. */
static bool relocate(ts_nj_file *file, uint32_t block, ts_bytes table, ts_error *error) {
    static const uint8_t lengths[4] = {0, 1, 2, 4};
    size_t start = block - TS_NJ_BASE;
    uint64_t position = 0;
    ts_reader reader = ts_reader_of(table);
    while (ts_reader_left(&reader) > 0) {
        uint8_t first = ts_read_u8(&reader);
        unsigned length = lengths[first >> 6];
        if (length == 0) {
            continue;
        }
        uint32_t step = ts_bits(first, 0, 6);
        for (unsigned i = 1; i < length; i++) {
            step = step << 8 | ts_read_u8(&reader);
        }
        position += (uint64_t)step * 4;
        if (reader.failed || start + position + 4 > file->image.size) {
            return ts_fail(error, "POF0 lists a pointer outside its block");
        }
        uint8_t *pointer = file->image.data + start + position;
        if (ts_load32(pointer) != 0) {
            ts_store32(pointer, ts_load32(pointer) + block);
        }
    }
    return true;
}

/* Whatever follows the last block, such as the padding of a sector, has no tag like these. */
static bool at_block(ts_bytes bytes, size_t offset) {
    if (bytes.size - offset < BLOCK_HEADER) {
        return false;
    }
    for (size_t i = 0; i < 4; i++) {
        uint8_t c = bytes.data[offset + i];
        if ((c < 'A' || c > 'Z') && (c < '0' || c > '9')) {
            return false;
        }
    }
    return true;
}

static bool note_block(ts_nj_file *file, ts_bytes tag, uint32_t address, ts_error *error) {
    if (ts_bytes_match(tag, 0, "NJCM") && !file->root) {
        file->root = address;
    } else if (ts_bytes_match(tag, 0, "NJTL") && !file->texture_list) {
        file->texture_list = address;
    } else if (ts_bytes_match(tag, 0, "NMDM")) {
        return ts_nj_add_motion(file, address, error);
    } else if (ts_bytes_match(tag, 0, "NJBM")) {
        return ts_fail(error, "this is a basic model (NJBM); only chunk models can be read");
    }
    return true;
}

bool ts_nj_load(ts_nj_file *file, ts_bytes bytes, ts_error *error) {
    ts_reader reader = ts_reader_of(bytes);
    uint32_t block = 0;
    if (!at_block(bytes, 0)) {
        return ts_fail(error, "not a Ninja file");
    }
    while (at_block(bytes, reader.offset)) {
        ts_bytes tag = {ts_read_span(&reader, 4), 4};
        ts_bytes payload = {.size = ts_read_u32(&reader)};
        payload.data = ts_read_span(&reader, payload.size);
        if (reader.failed) {
            return ts_fail(error, "the %.4s block is cut short", (const char *)tag.data);
        }
        if (ts_bytes_match(tag, 0, "POF0") && block && !relocate(file, block, payload, error)) {
            return false;
        }
        /* Whole blocks are kept, so that an offset in the image is one in the file. */
        block = ts_nj_align(file) + BLOCK_HEADER;
        if (!ts_nj_check_room(file, BLOCK_HEADER + payload.size, error)) {
            return false;
        }
        ts_put_bytes(&file->image, tag.data, BLOCK_HEADER + payload.size);
        if (!ts_nj_check_room(file, 0, error) || !note_block(file, tag, block, error)) {
            return false;
        }
    }
    return true;
}
