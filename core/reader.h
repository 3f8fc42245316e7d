/* A bounded reader over untrusted bytes.
 *
 * A read past the end gives zeros and sets `failed`, which stays set, so a parser reads a whole
 * record and checks once. */
#ifndef TS_CORE_READER_H
#define TS_CORE_READER_H

#include "core/base.h"

/* Bytes that someone else owns. */
typedef struct ts_bytes {
    const uint8_t *data;
    size_t size;
} ts_bytes;

typedef struct ts_reader {
    const uint8_t *data;
    size_t size;
    size_t offset;
    bool big_endian;
    bool failed;
} ts_reader;

/* A little-endian reader at offset 0. */
ts_reader ts_reader_of(ts_bytes bytes);
size_t ts_reader_left(const ts_reader *reader);
void ts_reader_seek(ts_reader *reader, size_t offset);

/* Steps over `size` bytes and returns where they begin, or NULL if they are not all there. */
const uint8_t *ts_read_span(ts_reader *reader, size_t size);
void ts_read_into(ts_reader *reader, void *to, size_t size);
uint8_t ts_read_u8(ts_reader *reader);
uint16_t ts_read_u16(ts_reader *reader);
uint32_t ts_read_u32(ts_reader *reader);
uint64_t ts_read_u64(ts_reader *reader);
float ts_read_f32(ts_reader *reader);

bool ts_bytes_equal(ts_bytes a, ts_bytes b);
/* Whether `bytes` holds the characters of `text` at `offset`. */
bool ts_bytes_match(ts_bytes bytes, size_t offset, const char *text);

#endif
