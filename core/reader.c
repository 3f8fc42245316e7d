#include "core/reader.h"

ts_reader ts_reader_of(ts_bytes bytes) {
    return (ts_reader){.data = bytes.data, .size = bytes.size};
}

size_t ts_reader_left(const ts_reader *reader) {
    return reader->size - reader->offset;
}

void ts_reader_seek(ts_reader *reader, size_t offset) {
    reader->failed |= offset > reader->size;
    reader->offset = TS_MIN(offset, reader->size);
}

const uint8_t *ts_read_span(ts_reader *reader, size_t size) {
    if (size > ts_reader_left(reader)) {
        reader->failed = true;
        reader->offset = reader->size;
        return NULL;
    }
    if (!reader->data) {
        return (const uint8_t *)"";
    }
    reader->offset += size;
    return reader->data + reader->offset - size;
}

void ts_read_into(ts_reader *reader, void *to, size_t size) {
    const uint8_t *from = ts_read_span(reader, size);
    if (size == 0) {
        return;
    }
    if (from) {
        memcpy(to, from, size);
    } else {
        memset(to, 0, size);
    }
}

uint8_t ts_read_u8(ts_reader *reader) {
    const uint8_t *from = ts_read_span(reader, 1);
    return from ? *from : 0;
}

uint16_t ts_read_u16(ts_reader *reader) {
    const uint8_t *from = ts_read_span(reader, 2);
    const uint16_t value = from ? ts_load16(from) : 0;
    return reader->big_endian ? __builtin_bswap16(value) : value;
}

uint32_t ts_read_u32(ts_reader *reader) {
    const uint8_t *from = ts_read_span(reader, 4);
    const uint32_t value = from ? ts_load32(from) : 0;
    return reader->big_endian ? __builtin_bswap32(value) : value;
}

uint64_t ts_read_u64(ts_reader *reader) {
    const uint8_t *from = ts_read_span(reader, 8);
    const uint64_t value = from ? ts_load64(from) : 0;
    return reader->big_endian ? __builtin_bswap64(value) : value;
}

float ts_read_f32(ts_reader *reader) {
    return ts_float_from_bits(ts_read_u32(reader));
}

bool ts_bytes_match(ts_bytes bytes, size_t offset, const char *text) {
    const size_t length = strlen(text);
    return offset < bytes.size && length <= bytes.size - offset &&
           memcmp(bytes.data + offset, text, length) == 0;
}

bool ts_bytes_equal(ts_bytes a, ts_bytes b) {
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}
