/* Small files that ask a library for gigabytes: through zlib, zstd, libelf and libdw. */
#include <elf.h>
#include <zstd.h>

#include "debug/tscap.h"
#include "formats/detect.h"
#include "formats/psxgpu.h"
#include "tests/limits/confined.h"

/* ---- PNG ---- */

static void put_big_endian(ts_buffer *file, uint32_t value) {
    ts_put_u32(file, __builtin_bswap32(value));
}

static void put_chunk(ts_buffer *file, const char *tag, ts_buffer *content) {
    put_big_endian(file, (uint32_t)content->size);
    const size_t start = file->size;
    ts_put_text(file, tag);
    ts_put_bytes(file, content->data, content->size);
    uint32_t crc = UINT32_MAX;
    for (size_t i = start; i < file->size; i++) {
        crc ^= file->data[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
        }
    }
    put_big_endian(file, ~crc);
    ts_buffer_free(content);
}

/* A zlib stream of that many zeros or a few more, which never ends. It has the fixed code: a zero,
 * and then copies of 258 bytes. Eight of these fill 13 bytes. */
static void put_deflated_zeros(ts_buffer *stream, size_t size) {
    enum { COPY_BITS = 13, LONGEST_COPY = 0xa3, START = 3 | 0x0c << 3, START_BITS = 11 };
    uint8_t bytes[2 * COPY_BITS + 4] = {0};
    ts_store32(bytes, START);
    for (unsigned at = START_BITS; at < 2 * 8 * COPY_BITS; at += COPY_BITS) {
        ts_store32(bytes + at / 8, ts_load32(bytes + at / 8) | LONGEST_COPY << at % 8);
    }
    ts_put_text(stream, "\x78\x01");
    ts_put_bytes(stream, bytes, COPY_BITS);
    put_repeated(stream, bytes + COPY_BITS, COPY_BITS, size / 258 / 8 + 1);
}

/* With 16-bit RGBA, the slowest form. */
static void save_png(uint32_t side, size_t inflated) {
    ts_buffer file = {0};
    ts_buffer chunk = {0};
    ts_put_text(&file, "\x89PNG\r\n\x1a\n");
    put_big_endian(&chunk, side);
    put_big_endian(&chunk, side);
    ts_put_bytes(&chunk, "\x10\6\0\0\1", 5);
    put_chunk(&file, "IHDR", &chunk);
    put_deflated_zeros(&chunk, inflated);
    put_chunk(&file, "IDAT", &chunk);
    save("file", &file);
}

static void images(void **state) {
    (void)state;
    save_png(INT32_MAX, 1);
    confined_expect(2, "limit of 8192 on a side", "info file");
    save_png(8192, 1);
    confined_expect(2, "limit of 16777216 in all", "diff file file");
    save_png(4096, 127 * TS_MIB);
    confined_expect(2, "truncated", "diff file file");
    save_png(1, 1024 * TS_MIB);
    confined_expect(2, "far more image data", "info file");
}

/* ---- Captures ---- */

/* Frees `raw`. */
static void put_zstd(ts_buffer *file, ts_buffer *raw, size_t copies) {
    ts_buffer packed = {0};
    const size_t bound = ZSTD_compressBound(raw->size);
    const size_t size =
        ZSTD_compress(ts_buffer_extend(&packed, bound), bound, raw->data, raw->size, 1);
    assert_false(ZSTD_isError(size));
    put_repeated(file, packed.data, size, copies);
    ts_buffer_free(&packed);
    ts_buffer_free(raw);
}

/* 16 GiB of GP0 packets of that many words. */
static void save_dump(uint32_t words) {
    ts_buffer file = {0};
    ts_buffer raw = {0};
    ts_put_bytes(&raw, "PSXGPUDUMPv1r1\0", 16);
    put_zstd(&file, &raw, 1);
    while (raw.size < TS_MIB) {
        ts_put_u32(&raw, words);
        put_repeated(&raw, "\0\0\0", 4, words);
    }
    put_zstd(&file, &raw, 16384);
    save("file", &file);
}

static void dumps(void **state) {
    (void)state;
    save_dump(65535);
    confined_expect(2, "limit of 512 MiB", "replay file");
    save_dump(0);
    confined_expect(2, "limit of 8388608 packets", "lint file");
}

static void put_block(ts_buffer *file, uint32_t tag, ts_buffer *raw, size_t claimed_size) {
    ts_buffer stored = {0};
    put_zstd(&stored, raw, 1);
    WORDS(file, tag, 0, (uint32_t)stored.size, (uint32_t)claimed_size,
          (uint32_t)ts_hash(0, stored.data, stored.size));
    ts_put_bytes(file, stored.data, stored.size);
    ts_buffer_free(&stored);
}

/* A capture with one such block, and one empty frame. Frees `raw`. */
static void save_capture(uint32_t tag, ts_buffer *raw, size_t claimed_size) {
    ts_buffer file = {0};
    ts_put_text(&file, TS_TSCAP_MAGIC);
    WORDS(&file, TS_TSCAP_VERSION, TS_CONSOLE_PS1);
    put_block(&file, tag, raw, claimed_size);
    put_block(&file, TS_TSCAP_FRAME, raw, 0);
    save("file", &file);
}

static void captures(void **state) {
    (void)state;
    ts_buffer raw = {0};
    save_capture(TS_TSCAP_STATE, &raw, UINT32_MAX);
    confined_expect(2, "limit of 64 MiB", "replay file");
    WORDS(&raw, UINT32_MAX);
    save_capture(TS_TSCAP_STATE, &raw, raw.size);
    confined_expect(2, "limit of 64 MiB", "dump file");
    save_capture(TS_TSCAP_NAMES, &raw, UINT32_MAX);
    confined_expect(2, "limit of 64 MiB of names", "info file");

    /* Origins that differ only in their last field. */
    for (int i = 0; i < 100000; i++) {
        ts_put_u8(&raw, TS_TSCAP_NAME_ORIGIN);
        WORDS(&raw, 0, 0, 0, 0);
        ts_put_format(&raw, "\1a%c%c\1%d%c", 0, 0, i, 0);
    }
    save_capture(TS_TSCAP_NAMES, &raw, raw.size);
    confined_expect(2, "is damaged", "info file");
}

/* ---- ELF ---- */

enum { CODE = 0x10000, MAX_SECTIONS = 8 };

typedef struct section {
    const char *name;
    uint32_t type, flags;
    ts_buffer content;
} section;

/* A PlayStation program that crashes at once, so that its source line is looked for. A symbol table
 * takes its names from the section after it. Frees the contents. */
static void put_elf(ts_buffer *file, section *sections, uint16_t count) {
    const uint32_t code = sizeof(Elf32_Ehdr) + sizeof(Elf32_Phdr);
    const uint32_t table = code + 4;
    Elf32_Shdr headers[MAX_SECTIONS] = {0};
    ts_buffer rest = {0};
    const uint32_t start = table + sizeof headers;
    ts_put_u8(&rest, 0);
    for (uint32_t i = 0; i < count; i++) {
        headers[i + 2].sh_name = (uint32_t)rest.size;
        ts_put_bytes(&rest, sections[i].name, strlen(sections[i].name) + 1);
    }
    headers[1] =
        (Elf32_Shdr){.sh_type = SHT_STRTAB, .sh_offset = start, .sh_size = (uint32_t)rest.size};
    for (uint32_t i = 0; i < count; i++) {
        put_repeated(&rest, "", 1, -rest.size % 4);
        headers[i + 2] = (Elf32_Shdr){headers[i + 2].sh_name,
                                      sections[i].type,
                                      sections[i].flags,
                                      0,
                                      start + (uint32_t)rest.size,
                                      (uint32_t)sections[i].content.size,
                                      i + 3};
        ts_put_bytes(&rest, sections[i].content.data, sections[i].content.size);
        ts_buffer_free(&sections[i].content);
    }
    const Elf32_Ehdr header = {
        "\177ELF\1\1\1", ET_EXEC, EM_MIPS,       EV_CURRENT,         CODE, sizeof header,
        table,           0,       sizeof header, sizeof(Elf32_Phdr), 1,    sizeof(Elf32_Shdr),
        count + 2,       1};
    ts_put_bytes(file, &header, sizeof header);
    WORDS(file, PT_LOAD, code, CODE, CODE, 4, 4, PF_X, 4);
    WORDS(file, 0xffffffff); /* a reserved instruction */
    ts_put_bytes(file, headers, sizeof headers);
    ts_put_bytes(file, rest.data, rest.size);
    ts_buffer_free(&rest);
}

static void save_elf(section *sections, uint16_t count) {
    ts_buffer file = {0};
    put_elf(&file, sections, count);
    save("file", &file);
}

static void elf_tables(void **state) {
    (void)state;
    const Elf32_Sym symbol = {.st_value = CODE, .st_shndx = SHN_ABS};
    section tables[] = {{".symtab", SHT_SYMTAB}, {".strtab", SHT_STRTAB}};
    put_repeated(&tables[0].content, &symbol, sizeof symbol, 600000);
    save_elf(tables, 2);
    confined_expect(2, "limit of 524288 symbols", "info file");

    /* No name ends. */
    put_repeated(&tables[0].content, &symbol, sizeof symbol, 500000);
    put_repeated_text(&tables[1].content, "a", 4 * TS_MIB);
    save_elf(tables, 2);
    confined_expect(125, "(aaaa", "run file --headless");

    ts_buffer file = {0};
    put_elf(&file, NULL, 0);
    Elf32_Ehdr *header = (Elf32_Ehdr *)file.data;
    header->e_shnum = 0;
    ts_store32(file.data + header->e_shoff + offsetof(Elf32_Shdr, sh_size), 6000000);
    save("file", &file);
    confined_expect(2, "limit of 32768 sections", "info file");
}

/* DWARF 2: `units` units that hold the code, and a line table with `rows` rows in x.c. */
static void save_dwarf(size_t units, size_t rows, size_t inflated) {
    static const char abbreviation[] = "\1\x11\0\x11\1\x12\1\x10\6\0\0";
    static const char unit[] = "\x14\0\0\0\2\0\0\0\0\0\4\1\0\0\1\0\0\0\2\0\0\0\0";
    static const char table[] = "\2\0\x17\0\0\0\1\1\0\1\x0a\0\1\1\1\1\0\0\0\1\0x.c\0\0\0\0\0"
                                "\0\5\2\0\0\1\0";
    section sections[] = {{".debug_abbrev", SHT_PROGBITS},
                          {".debug_info", SHT_PROGBITS},
                          {".debug_line", SHT_PROGBITS},
                          {".debug_str", SHT_PROGBITS, SHF_COMPRESSED}};
    ts_put_bytes(&sections[0].content, abbreviation, sizeof abbreviation);
    put_repeated(&sections[1].content, unit, sizeof unit, units);
    ts_buffer *lines = &sections[2].content;
    WORDS(lines, 0);
    ts_put_bytes(lines, table, sizeof table - 1);
    put_repeated_text(lines, "\1", rows);
    ts_put_bytes(lines, "\2\4\0\1\1", 5);
    ts_store32(lines->data, (uint32_t)lines->size - 4);
    if (inflated) {
        WORDS(&sections[3].content, ELFCOMPRESS_ZLIB, (uint32_t)inflated, 1);
        put_deflated_zeros(&sections[3].content, inflated);
    }
    save_elf(sections, inflated ? 4 : 3);
}

static void debug_data(void **state) {
    (void)state;
    save_dwarf(1, 2000000, 0);
    confined_expect(125, "x.c:1", "run file --headless");
    save_dwarf(1, 20000000, 0);
    confined_expect(125, "crashed", "run file --headless");
    save_dwarf(1000000, 3000000, 0);
    confined_expect(125, "crashed", "run file --headless");
    save_dwarf(1, 1, 900 * TS_MIB);
    confined_expect(125, "crashed", "run file --headless");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(images),     cmocka_unit_test(dumps),      cmocka_unit_test(captures),
        cmocka_unit_test(elf_tables), cmocka_unit_test(debug_data),
    };
    return cmocka_run_group_tests(tests, confined_enter, confined_leave);
}
