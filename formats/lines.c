#include "formats/lines.h"

#include <dwarf.h>
#include <elfutils/libdw.h>
#include <stdlib.h>

struct ts_lines {
    bool opened;
    Elf *elf;
    Dwarf *dwarf;
    size_t size;
    _Alignas(16) char image[];
};

ts_lines *ts_lines_create(ts_bytes elf) {
    ts_lines *lines = malloc(sizeof *lines + elf.size);
    if (lines) {
        *lines = (ts_lines){.size = elf.size};
        memcpy(lines->image, elf.data, elf.size);
    }
    return lines;
}

void ts_lines_destroy(ts_lines *lines) {
    if (lines) {
        dwarf_end(lines->dwarf);
        elf_end(lines->elf);
        free(lines);
    }
}

/* libdw would go looking for a host file that such a section names, and an ELF is untrusted. */
static bool refers_to_other_files(const ts_lines *lines) {
    static const char link[] = ".gnu_debugaltlink";
    return memmem(lines->image, lines->size, link, sizeof link) != NULL;
}

static bool open_dwarf(ts_lines *lines) {
    if (!lines->opened && !refers_to_other_files(lines)) {
        elf_version(EV_CURRENT);
        lines->elf = elf_memory(lines->image, lines->size);
        lines->dwarf = lines->elf ? dwarf_begin_elf(lines->elf, DWARF_C_READ, NULL) : NULL;
    }
    lines->opened = true;
    return lines->dwarf != NULL;
}

static bool read_number(Dwarf_Die *die, unsigned name, Dwarf_Word *value) {
    Dwarf_Attribute attribute;
    return dwarf_formudata(dwarf_attr(die, name, &attribute), value) == 0;
}

static void read_call_site(Dwarf_Die *unit, Dwarf_Die *call, const char **file, unsigned *line) {
    Dwarf_Word file_index;
    Dwarf_Word number;
    Dwarf_Files *files;
    if (read_number(call, DW_AT_call_file, &file_index) &&
        read_number(call, DW_AT_call_line, &number) && dwarf_getsrcfiles(unit, &files, NULL) == 0) {
        *file = dwarf_filesrc(files, file_index, NULL, NULL);
        *line = (unsigned)number;
    }
}

/* Goes down the inlined calls that hold the address. The outermost gives the caller. One that is
 * marked artificial asks to be seen as part of the line that calls it. */
static void follow_inlined_calls(Dwarf_Die *unit, uint32_t address, ts_location *location) {
    Dwarf_Die die;
    for (int status = dwarf_child(unit, &die); status == 0;) {
        if (dwarf_haspc(&die, address) != 1) {
            status = dwarf_siblingof(&die, &die);
            continue;
        }
        if (dwarf_tag(&die) == DW_TAG_inlined_subroutine) {
            if (dwarf_hasattr_integrate(&die, DW_AT_artificial)) {
                read_call_site(unit, &die, &location->file, &location->line);
                return;
            }
            if (!location->caller_file) {
                read_call_site(unit, &die, &location->caller_file, &location->caller_line);
            }
        }
        status = dwarf_child(&die, &die);
    }
}

void ts_lines_find(ts_lines *lines, uint32_t address, ts_location *location) {
    if (!open_dwarf(lines)) {
        return;
    }
    /* Not every toolchain writes .debug_aranges, so each unit is asked in turn. */
    Dwarf_Die unit;
    for (Dwarf_CU *next = NULL;
         dwarf_get_units(lines->dwarf, next, &next, NULL, NULL, &unit, NULL) == 0;) {
        Dwarf_Line *line =
            dwarf_haspc(&unit, address) == 1 ? dwarf_getsrc_die(&unit, address) : NULL;
        int number;
        if (line && dwarf_lineno(line, &number) == 0) {
            location->file = dwarf_linesrc(line, NULL, NULL);
            location->line = (unsigned)number;
            follow_inlined_calls(&unit, address, location);
            return;
        }
    }
}
