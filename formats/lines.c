#include "formats/lines.h"

#include <dwarf.h>
#include <elfutils/libdw.h>
#include <gelf.h>
#include <stdlib.h>

#include "core/buffer.h"

/* libdw ends the process when it runs out of memory, and needs up to a hundred bytes for each byte
 * of a line table. Past these limits a program has no source lines. */
enum { MAX_INFLATED = 64 << 20, MAX_LINE_TABLES = 2 << 20, MAX_UNITS = 65536 };

struct ts_lines {
    bool opened;
    ts_bytes tables;    /* .debug_line */
    size_t tables_read; /* bytes of it that libdw has expanded */
    TS_ARRAY(Dwarf_Word) known_tables;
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
        free(lines->known_tables.items);
        free(lines);
    }
}

/* libdw would go looking for a host file that such a section names, and an ELF is untrusted. */
static bool refers_to_other_files(const ts_lines *lines) {
    static const char link[] = ".gnu_debugaltlink";
    return memmem(lines->image, lines->size, link, sizeof link) != NULL;
}

/* A compressed section begins with an Elf32_Chdr, or in the older form with "ZLIB" and a big-endian
 * size. */
static bool inflates_within_limit(const ts_lines *lines) {
    uint64_t total = 0;
    for (Elf_Scn *section = NULL; (section = elf_nextscn(lines->elf, section));) {
        GElf_Shdr header = {0};
        gelf_getshdr(section, &header);
        const ts_bytes image = {(const uint8_t *)lines->image, lines->size};
        ts_reader reader = ts_reader_of(image);
        ts_reader_seek(&reader, header.sh_offset + offsetof(Elf32_Chdr, ch_size));
        if (header.sh_flags & SHF_COMPRESSED) {
            total += ts_read_u32(&reader);
        } else if (!reader.failed && ts_bytes_match(image, header.sh_offset, "ZLIB")) {
            const uint64_t size = __builtin_bswap64(ts_read_u64(&reader));
            total += TS_MIN(size, UINT32_MAX);
        }
    }
    return total <= MAX_INFLATED;
}

/* After libdw has inflated the sections. */
static ts_bytes find_line_tables(Elf *elf) {
    size_t names = 0;
    elf_getshdrstrndx(elf, &names);
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        GElf_Shdr header;
        const char *name =
            gelf_getshdr(section, &header) ? elf_strptr(elf, names, header.sh_name) : NULL;
        if (name && (strcmp(name, ".debug_line") == 0 || strcmp(name, ".zdebug_line") == 0)) {
            const Elf_Data *data = elf_getdata(section, NULL);
            return data && data->d_buf ? (ts_bytes){data->d_buf, data->d_size} : (ts_bytes){0};
        }
    }
    return (ts_bytes){0};
}

static bool open_dwarf(ts_lines *lines) {
    if (!lines->opened && !refers_to_other_files(lines)) {
        elf_version(EV_CURRENT);
        lines->elf = elf_memory(lines->image, lines->size);
        if (lines->elf && inflates_within_limit(lines)) {
            lines->dwarf = dwarf_begin_elf(lines->elf, DWARF_C_READ, NULL);
            lines->tables = find_line_tables(lines->elf);
        }
    }
    lines->opened = true;
    return lines->dwarf != NULL;
}

static bool read_number(Dwarf_Die *die, unsigned name, Dwarf_Word *value) {
    Dwarf_Attribute attribute;
    return dwarf_formudata(dwarf_attr(die, name, &attribute), value) == 0;
}

static bool can_afford_table(ts_lines *lines, Dwarf_Die *unit) {
    Dwarf_Word offset;
    if (!read_number(unit, DW_AT_stmt_list, &offset)) {
        return false;
    }
    for (size_t i = 0; i < lines->known_tables.count; i++) {
        if (lines->known_tables.items[i] == offset) {
            return true;
        }
    }
    ts_reader reader = ts_reader_of(lines->tables);
    ts_reader_seek(&reader, offset);
    const size_t size = ts_read_u32(&reader);
    Dwarf_Word *known = !reader.failed && lines->tables_read + size <= MAX_LINE_TABLES
                            ? TS_ARRAY_PUSH(&lines->known_tables)
                            : NULL;
    if (known) {
        *known = offset;
        lines->tables_read += size;
    }
    return known != NULL;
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
    unsigned count = 0;
    for (Dwarf_CU *next = NULL;
         count++ < MAX_UNITS &&
         dwarf_get_units(lines->dwarf, next, &next, NULL, NULL, &unit, NULL) == 0;) {
        Dwarf_Line *line = dwarf_haspc(&unit, address) == 1 && can_afford_table(lines, &unit)
                               ? dwarf_getsrc_die(&unit, address)
                               : NULL;
        int number;
        if (line && dwarf_lineno(line, &number) == 0) {
            location->file = dwarf_linesrc(line, NULL, NULL);
            location->line = (unsigned)number;
            follow_inlined_calls(&unit, address, location);
            return;
        }
    }
}
