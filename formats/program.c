#include "formats/program.h"

#include <stdlib.h>

#include "formats/scramble.h"

/* Where each console's boot code puts a program. */
static const uint32_t PS1_RAW_ADDRESS = 0x80010000;
static const uint32_t DREAMCAST_RAW_ADDRESS = 0x8c010000;

bool ts_program_init(ts_program *program, ts_error *error) {
    *program = (ts_program){.symbols = ts_symbols_create()};
    return program->symbols || ts_fail_memory(error);
}

void ts_program_free(ts_program *program) {
    for (size_t i = 0; i < program->segments.count; i++) {
        free(program->segments.items[i].data);
    }
    free(program->segments.items);
    ts_symbols_destroy(program->symbols);
    ts_buffer_free(&program->library);
    *program = (ts_program){0};
}

bool ts_program_add_segment(ts_program *program, uint32_t address, ts_bytes data,
                            uint32_t memory_size, ts_error *error) {
    if (program->segments.count == TS_MAX_SEGMENTS) {
        return ts_fail(error, "more than the limit of %d segments", TS_MAX_SEGMENTS);
    }
    program->loaded_size += TS_MAX(data.size, memory_size);
    if (program->loaded_size > TS_MAX_PROGRAM_SIZE) {
        return ts_fail(error, "it loads more than the limit of %zu MiB",
                       TS_MAX_PROGRAM_SIZE / TS_MIB);
    }
    uint8_t *copy = malloc(data.size + 1);
    ts_segment *segment = copy ? TS_ARRAY_PUSH(&program->segments) : NULL;
    if (!segment) {
        free(copy);
        return ts_fail_memory(error);
    }
    if (data.size > 0) {
        memcpy(copy, data.data, data.size);
    }
    *segment =
        (ts_segment){address, (uint32_t)data.size, TS_MAX((uint32_t)data.size, memory_size), copy};
    return true;
}

static ts_loader_fn *loader_of(ts_format format) {
    switch (format) {
    case TS_FORMAT_ELF:
        return ts_elf_load;
    case TS_FORMAT_PSEXE:
        return ts_psexe_load;
    case TS_FORMAT_CPE:
        return ts_cpe_load;
    case TS_FORMAT_ECOFF:
        return ts_ecoff_load;
    case TS_FORMAT_BATCH:
        return ts_batch_load;
    default:
        return NULL;
    }
}

static bool load_raw(ts_program *program, ts_bytes bytes, ts_console console, ts_error *error) {
    if (console == TS_CONSOLE_AUTO && bytes.size > 0 &&
        ts_format_detect(bytes) == TS_FORMAT_UNKNOWN) {
        return ts_fail(error, "not a program of any known format; for a raw binary, give --console "
                              "ps1 or --console dreamcast");
    }
    if (console == TS_CONSOLE_AUTO || bytes.size == 0) {
        return ts_fail_format(error, bytes, "a program");
    }
    program->format = TS_FORMAT_UNKNOWN;
    program->console = console;
    program->entry = console == TS_CONSOLE_PS1 ? PS1_RAW_ADDRESS : DREAMCAST_RAW_ADDRESS;
    return ts_program_add_segment(program, program->entry, bytes, 0, error) &&
           (console == TS_CONSOLE_PS1 ||
            ts_unscramble_if_needed(program->segments.items[program->segments.count - 1].data,
                                    bytes.size, error));
}

bool ts_program_load(ts_program *program, ts_bytes bytes, const char *path, ts_console console,
                     ts_error *error) {
    const ts_format format = ts_format_detect(bytes);
    ts_loader_fn *load = loader_of(format);
    /* The two bytes that begin an ECOFF file are also an ordinary SH4 instruction. */
    if (!load || (format == TS_FORMAT_ECOFF && console == TS_CONSOLE_DREAMCAST)) {
        return load_raw(program, bytes, console, error);
    }
    if (!load(program, bytes, path, error)) {
        return false;
    }
    program->format = format;
    if (console != TS_CONSOLE_AUTO && console != program->console) {
        return ts_fail(error, "a program for %s, not for %s", ts_console_name(program->console),
                       ts_console_name(console));
    }
    return true;
}
