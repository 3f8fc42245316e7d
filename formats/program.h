/* A guest program of any format: bytes for memory, where to start, and symbols. */
#ifndef TS_FORMATS_PROGRAM_H
#define TS_FORMATS_PROGRAM_H

#include "core/buffer.h"
#include "core/options.h"
#include "formats/detect.h"
#include "formats/symbols.h"

typedef struct ts_segment {
    uint32_t address; /* virtual */
    uint32_t size;
    uint32_t memory_size; /* `size` and the zeros that follow */
    uint8_t *data;
} ts_segment;

typedef struct ts_program {
    ts_format format; /* TS_FORMAT_UNKNOWN for a raw binary */
    ts_console console;
    uint32_t entry;
    uint32_t gp, sp;               /* 0 where the file gives none */
    bool yaroze;                   /* it calls the resident Net Yaroze library */
    TS_ARRAY(ts_segment) segments; /* in loading order; the machine checks that they fit */
    ts_symbols *symbols;           /* never NULL */
    ts_buffer library;             /* the file of the real resident library, if the user gave one */
    size_t loaded_size;            /* of all the segments */
} ts_program;

enum { TS_MAX_SEGMENTS = 65536 };
#define TS_MAX_PROGRAM_SIZE (128 * TS_MIB)

bool ts_program_init(ts_program *program, ts_error *error);
void ts_program_free(ts_program *program);
/* Copies `data`. */
bool ts_program_add_segment(ts_program *program, uint32_t address, ts_bytes data,
                            uint32_t memory_size, ts_error *error);

/* Adds a file of any format to an initialised program. Content of no known format is a raw binary
 * for `console`, if one is given. `path` is where to look for the files that it refers to; it is
 * NULL for bytes from memory. Errors do not name the file: the caller does. */
bool ts_program_load(ts_program *program, ts_bytes bytes, const char *path, ts_console console,
                     ts_error *error);

typedef bool ts_loader_fn(ts_program *program, ts_bytes bytes, const char *path, ts_error *error);
/* Each sets the console, the entry and the rest, except `format`. */
ts_loader_fn ts_elf_load, ts_psexe_load, ts_cpe_load, ts_ecoff_load, ts_batch_load;

#endif
