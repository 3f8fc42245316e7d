/* CPE, the output of the Psy-Q linker: a stream of records that a debugger plays into the console.
 * The symbols are in a SYM file of the same name, which is loaded too if it is there. */
#include <stdlib.h>

#include "formats/file.h"
#include "formats/program.h"

enum {
    RECORD_END,
    RECORD_LOAD,
    RECORD_RUN,
    RECORD_REGISTER_32,
    RECORD_REGISTER_16,
    RECORD_REGISTER_8,
    RECORD_REGISTER_24,
    RECORD_WORKSPACE,
    RECORD_UNIT,
};

enum { MAGIC_SIZE = 4, MAX_SIZE = 32 << 20, REGISTER_PC = 0x90 };

static bool read_record(ts_program *program, ts_reader *reader, uint8_t type, ts_error *error) {
    static const uint8_t ignored_sizes[] = {
        [RECORD_REGISTER_16] = 4, [RECORD_REGISTER_8] = 3, [RECORD_REGISTER_24] = 5,
        [RECORD_WORKSPACE] = 4,   [RECORD_UNIT] = 1,
    };
    if (type == RECORD_LOAD) {
        uint32_t address = ts_read_u32(reader);
        uint32_t size = ts_read_u32(reader);
        ts_bytes data = {ts_read_span(reader, size), size};
        return reader->failed || size == 0 ||
               ts_program_add_segment(program, address, data, size, error);
    }
    if (type == RECORD_RUN) {
        program->entry = ts_read_u32(reader);
    } else if (type == RECORD_REGISTER_32) {
        uint16_t index = ts_read_u16(reader);
        uint32_t value = ts_read_u32(reader);
        program->entry = index == REGISTER_PC ? value : program->entry;
    } else if (type < TS_COUNT(ignored_sizes)) {
        ts_read_span(reader, ignored_sizes[type]);
    } else {
        return ts_fail(error, "unknown record type 0x%02x at offset %zu", type, reader->offset - 1);
    }
    return true;
}

/* Nobody asked for this file, so a damaged one does not stop the program from running. */
static void load_symbols_beside(ts_program *program, const char *path) {
    const char *base = ts_path_basename(path);
    const char *dot = strrchr(base, '.');
    ts_buffer name = {0};
    ts_put_bytes(&name, base, dot ? (size_t)(dot - base) : strlen(base));
    ts_put_text(&name, ".sym");
    char *found = ts_path_find_beside(path, ts_buffer_text(&name));
    ts_buffer content = {0};
    if (found && ts_file_read(found, &content, NULL)) {
        ts_sym_load(program->symbols, ts_buffer_bytes(&content), NULL);
    }
    free(found);
    ts_buffer_free(&content);
    ts_buffer_free(&name);
}

bool ts_cpe_load(ts_program *program, ts_bytes bytes, const char *path, ts_error *error) {
    if (!ts_bytes_match(bytes, 0, "CPE\1")) {
        return ts_fail(error, "no CPE header");
    }
    if (bytes.size > MAX_SIZE) {
        return ts_fail(error, "larger than the limit of %d MiB for a CPE file", MAX_SIZE >> 20);
    }
    ts_reader reader = ts_reader_of(bytes);
    ts_reader_seek(&reader, MAGIC_SIZE);
    program->console = TS_CONSOLE_PS1;
    for (;;) {
        size_t start = reader.offset;
        uint8_t type = ts_read_u8(&reader);
        if (type != RECORD_END && !read_record(program, &reader, type, error)) {
            return false;
        }
        if (reader.failed) {
            return ts_fail(error, "the file is cut short in the record at offset %zu", start);
        }
        if (type == RECORD_END) {
            break;
        }
    }
    if (program->entry == 0) {
        return ts_fail(error, "no record gives the entry point");
    }
    if (path) {
        load_symbols_beside(program, path);
    }
    return true;
}
