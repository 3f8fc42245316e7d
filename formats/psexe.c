/* PS-X EXE: a header of 2 KiB, then one block of code and data.
 *
 * Tools often write a wrong size, so the file's own length has the last word. Only the fields
 * that the console's loader uses are read. */
#include "formats/program.h"

enum { HEADER_SIZE = 0x800, FIELDS_OFFSET = 0x10, RAM_SIZE = 2 << 20 };

typedef struct header {
    uint32_t pc, gp;
    uint32_t text_address, text_size;
    uint32_t data_address, data_size;
    uint32_t bss_address, bss_size;
    uint32_t stack_address, stack_size;
} header;

bool ts_psexe_load(ts_program *program, ts_bytes bytes, const char *path, ts_error *error) {
    (void)path;
    if (bytes.size <= HEADER_SIZE) {
        return ts_fail(error, "the PS-X EXE is truncated: it ends before its code begins");
    }
    header fields;
    memcpy(&fields, bytes.data + FIELDS_OFFSET, sizeof fields);

    size_t size = bytes.size - HEADER_SIZE;
    /* Sizes are rounded up to sectors, and some count the header too. More than that is a loss,
     * unless the size is not one at all. */
    if (fields.text_size <= RAM_SIZE && fields.text_size >= size + 2 * (size_t)HEADER_SIZE) {
        return ts_fail(error, "the PS-X EXE is truncated: it has %zu of its %u bytes of code", size,
                       fields.text_size);
    }
    size_t room = RAM_SIZE - fields.text_address % RAM_SIZE;
    if (size > room && fields.text_size > 0 && fields.text_size <= room) {
        size = fields.text_size;
    }
    if (size > RAM_SIZE) {
        return ts_fail(error, "the PS-X EXE's %zu bytes do not fit in 2 MiB of RAM", size);
    }

    program->console = TS_CONSOLE_PS1;
    program->entry = fields.pc;
    program->gp = fields.gp;
    program->sp = fields.stack_address ? fields.stack_address + fields.stack_size : 0;
    bool has_bss = fields.bss_address && fields.bss_size && fields.bss_size <= RAM_SIZE;
    return ts_program_add_segment(program, fields.text_address,
                                  (ts_bytes){bytes.data + HEADER_SIZE, size}, (uint32_t)size,
                                  error) &&
           (!has_bss || ts_program_add_segment(program, fields.bss_address,
                                               (ts_bytes){bytes.data, 0}, fields.bss_size, error));
}
