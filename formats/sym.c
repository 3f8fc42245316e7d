/* SYM, the symbol file of the Psy-Q linker: records of a value, a type and what the type needs.
 *
 * Labels are kept. Line and type records of a debug build are stepped over. */
#include "formats/symbols.h"

enum {
    HEADER_SIZE = 8,
    MAX_SIZE = 32 << 20,
    TYPE_CONSTANT = 1,
    TYPE_LABEL = 2,
    TYPE_LOCAL_LABEL = 6
};

/* After its value and type, a record has `fixed` bytes and then `names` counted strings. */
static const struct {
    uint8_t type, fixed, names;
} records[] = {
    {TYPE_CONSTANT, 0, 1},
    {TYPE_LABEL, 0, 1},
    {5, 0, 1}, /* local constant */
    {TYPE_LOCAL_LABEL, 0, 1},
    {0x80, 0, 0},  /* the line number rises by one */
    {0x82, 1, 0},  /* by a byte */
    {0x84, 2, 0},  /* by a halfword */
    {0x86, 4, 0},  /* is set */
    {0x88, 4, 1},  /* is set, with a file */
    {0x8a, 0, 0},  /* lines end */
    {0x8c, 20, 2}, /* function */
    {0x8e, 4, 0},  /* its end */
    {0x90, 4, 0},  /* block */
    {0x92, 4, 0},  /* its end */
    {0x94, 8, 1},  /* definition */
    {0x96, 8, 2},  /* definition with dimensions */
    {0x98, 8, 0},  /* overlay */
    {0x9a, 0, 0},  /* overlay chosen */
};

enum { TYPE_ARRAY_DEFINITION = 0x96 };

static bool read_record(ts_symbols *symbols, ts_reader *reader, ts_error *error) {
    size_t start = reader->offset;
    uint32_t value = ts_read_u32(reader);
    uint8_t type = ts_read_u8(reader);
    size_t row = 0;
    while (row < TS_COUNT(records) && records[row].type != type) {
        row++;
    }
    if (row == TS_COUNT(records)) {
        return reader->failed
                   ? ts_fail(error, "the file is cut short in the record at offset %zu", start)
                   : ts_fail(error, "unknown record type 0x%02x at offset %zu", type, start);
    }
    ts_read_span(reader, records[row].fixed);
    if (type == TYPE_ARRAY_DEFINITION) {
        ts_read_span(reader, (size_t)ts_read_u16(reader) * 4);
    }
    const uint8_t *name = NULL;
    size_t length = 0;
    for (unsigned i = 0; i < records[row].names; i++) {
        length = ts_read_u8(reader);
        name = ts_read_span(reader, length);
    }
    if (reader->failed) {
        return ts_fail(error, "the file is cut short in the record at offset %zu", start);
    }
    if ((type == TYPE_LABEL || type == TYPE_LOCAL_LABEL) && length > 0 &&
        !ts_symbols_add(symbols, (const char *)name, length, value, 0)) {
        return ts_symbols_fail(symbols, error);
    }
    return true;
}

bool ts_sym_load(ts_symbols *symbols, ts_bytes bytes, ts_error *error) {
    if (bytes.size < HEADER_SIZE || !ts_bytes_match(bytes, 0, "MND\1")) {
        return ts_fail(error, "no SYM header");
    }
    if (bytes.size > MAX_SIZE) {
        return ts_fail(error, "larger than the limit of %d MiB for a SYM file", MAX_SIZE >> 20);
    }
    ts_reader reader = ts_reader_of(bytes);
    ts_reader_seek(&reader, HEADER_SIZE);
    while (ts_reader_left(&reader) > 0) {
        if (!read_record(symbols, &reader, error)) {
            return false;
        }
    }
    return true;
}
