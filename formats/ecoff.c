/* MIPS ECOFF, as the Net Yaroze linker writes it. Such a program holds no library: it calls the
 * resident one at fixed addresses, and leaves the stack pointer to the monitor. */
#include "formats/program.h"

enum {
    MIPSEL_MAGIC = 0x162,
    F_EXEC = 2,
    FILE_HEADER_SIZE = 20,
    AOUT_HEADER_SIZE = 56,
    AOUT_ENTRY = 16,
    AOUT_GP = 52,
    SECTION_SIZE = 40,
    SECTION_ADDRESS = 12,
    SYMBOLS_STRINGS = 68, /* offsets in the symbolic header */
    SYMBOLS_EXTERNALS = 88,
    EXTERNAL_SIZE = 16,
    MAX_NAME = 1024,
    MAX_SYMBOLS = 65536,
    MAX_LOADED = 16 << 20,
};

enum { STYP_BSS = 0x80, STYP_SBSS = 0x400 };

#define MONITOR_STACK 0x801fff00U

static uint32_t word_at(ts_reader *reader, size_t offset) {
    ts_reader_seek(reader, offset);
    return ts_read_u32(reader);
}

static bool load_section(ts_program *program, ts_bytes bytes, size_t header, uint64_t *loaded,
                         ts_error *error) {
    ts_reader reader = ts_reader_of(bytes);
    uint32_t address = word_at(&reader, header + SECTION_ADDRESS);
    uint32_t size = ts_read_u32(&reader);
    uint32_t offset = ts_read_u32(&reader);
    uint32_t flags = word_at(&reader, header + SECTION_SIZE - 4);
    if (reader.failed) {
        return ts_fail(error, "its header runs past the end of the file");
    }
    /* The start-up code clears bss itself, and scripts load data before the program. */
    if (size == 0 || offset == 0 || address == 0 || (flags & (STYP_BSS | STYP_SBSS))) {
        return true;
    }
    *loaded += size;
    ts_reader_seek(&reader, offset);
    ts_bytes data = {ts_read_span(&reader, size), size};
    if (reader.failed) {
        return ts_fail(error, "its %u bytes at offset %u run past the end of the file", size,
                       offset);
    }
    if (*loaded > MAX_LOADED) {
        return ts_fail(error, "the sections pass the limit of %d MiB", MAX_LOADED >> 20);
    }
    return ts_program_add_segment(program, address, data, size, error);
}

/* A program runs without its symbols, so a damaged table just ends early. */
static bool load_symbols(ts_symbols *symbols, ts_bytes bytes, size_t header, ts_error *error) {
    ts_reader reader = ts_reader_of(bytes);
    size_t strings = word_at(&reader, header + SYMBOLS_STRINGS);
    size_t count = word_at(&reader, header + SYMBOLS_EXTERNALS);
    size_t table = ts_read_u32(&reader);
    for (size_t i = 0; i < TS_MIN(count, MAX_SYMBOLS); i++) {
        size_t offset = strings + word_at(&reader, table + i * EXTERNAL_SIZE + 4);
        uint32_t value = ts_read_u32(&reader);
        if (reader.failed || offset >= bytes.size) {
            break;
        }
        const char *name = (const char *)bytes.data + offset;
        size_t length = strnlen(name, TS_MIN(bytes.size - offset, MAX_NAME));
        if (value != 0 && length > 0 && !ts_symbols_add(symbols, name, length, value, 0)) {
            return ts_symbols_fail(symbols, error);
        }
    }
    return true;
}

bool ts_ecoff_load(ts_program *program, ts_bytes bytes, const char *path, ts_error *error) {
    (void)path;
    ts_reader reader = ts_reader_of(bytes);
    uint16_t magic = ts_read_u16(&reader);
    size_t section_count = ts_read_u16(&reader);
    uint32_t symbols = word_at(&reader, 8);
    ts_reader_seek(&reader, 16);
    size_t aout_size = ts_read_u16(&reader);
    uint16_t flags = ts_read_u16(&reader);
    program->entry = word_at(&reader, FILE_HEADER_SIZE + AOUT_ENTRY);
    program->gp = word_at(&reader, FILE_HEADER_SIZE + AOUT_GP);
    if (reader.failed || magic != MIPSEL_MAGIC) {
        return ts_fail(error, "no ECOFF header");
    }
    if (!(flags & F_EXEC) || aout_size < AOUT_HEADER_SIZE) {
        return ts_fail(error, "an ECOFF object file, not a linked program");
    }
    uint64_t loaded = 0;
    for (size_t i = 0; i < section_count; i++) {
        size_t header = FILE_HEADER_SIZE + aout_size + i * SECTION_SIZE;
        if (!load_section(program, bytes, header, &loaded, error)) {
            return ts_fail_in(error, "section %zu", i);
        }
    }
    program->console = TS_CONSOLE_PS1;
    program->yaroze = true;
    program->sp = program->sp ? program->sp : MONITOR_STACK;
    return symbols == 0 || load_symbols(program->symbols, bytes, symbols, error);
}
