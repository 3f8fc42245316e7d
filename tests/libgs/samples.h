/* Small well-formed files of the PlayStation's formats, for tests and as fuzzing seeds. */
#ifndef TS_TESTS_LIBGS_SAMPLES_H
#define TS_TESTS_LIBGS_SAMPLES_H

#include "core/buffer.h"

#define SAMPLE_WORDS(file, ...) \
    ts_put_bytes(file, (const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}))

/* A red quad and a line, in two objects that share their vertices. With `base`, FIXP is set. */
static inline void sample_tmd(ts_buffer *file, uint32_t base) {
    SAMPLE_WORDS(file, 0x41, base != 0, 2);
    SAMPLE_WORDS(file, base + 88, 4, base + 120, 1, base + 56, 1, 0);
    SAMPLE_WORDS(file, base + 88, 4, 0, 0, base + 76, 1, 0);
    SAMPLE_WORDS(file, 0x28000405, 0x280000ff, 0, 0x20001, 3);
    SAMPLE_WORDS(file, 0x40010203, 0x40ffffff, 0x30000);
    SAMPLE_WORDS(file, 0, 0, 100, 0, 100 << 16, 0, 100 << 16 | 100, 0, 0, 0xf000);
}

/* 12 halfwords by 2, so a whole number of pixels at each depth. Indexed ones have a CLUT. */
static inline void sample_tim(ts_buffer *file, uint32_t depth) {
    SAMPLE_WORDS(file, 0x10, depth | (depth < 2 ? 8 : 0));
    if (depth < 2) {
        SAMPLE_WORDS(file, 20, 480 << 16, 1 << 16 | 4, 0x001f0000, 0x7c0003e0);
    }
    SAMPLE_WORDS(file, 60, 640, 2 << 16 | 12);
    for (int i = 0; i < 12; i++) {
        ts_put_u32(file, 0x03020121);
    }
}

static inline void sample_cpe(ts_buffer *file) {
    static const char records[] = "CPE\1\x08\0"
                                  "\x03\x90\0\4\0\1\x80"
                                  "\x01\0\0\1\x80\x08\0\0\0ABCDEFGH";
    ts_put_bytes(file, records, sizeof records);
}

/* A label, a constant, the records of a debug build, and another label. */
static inline void sample_sym(ts_buffer *file) {
    static const char records[] = "MND\1\0\0\0\0"
                                  "\0\0\1\x80\2\4main"
                                  "\7\0\0\0\1\4size"
                                  "\0\0\1\x80\x88\1\0\0\0\3m.c"
                                  "\4\0\1\x80\x82\3"
                                  "\0\0\0\0\x96\2\0\4\0\x08\0\0\0\1\0\2\0\0\0\0\1v"
                                  "\x40\0\1\x80\2\5VSync";
    ts_put_bytes(file, records, sizeof records - 1);
}

/* Returns 7 at once, from 0x80090000, which has the symbol "main". */
static inline void sample_ecoff(ts_buffer *file) {
    SAMPLE_WORDS(file, 0x20162, 0, 164, 0, 0x1070038);
    SAMPLE_WORDS(file, 0, 0, 0, 0, 0x80090000, 0, 0, 0, 0, 0, 0, 0, 0, 0x80098000);
    SAMPLE_WORDS(file, 0x7865742e, 't', 0, 0x80090000, 8, 156, 0, 0, 0, 0x20);
    SAMPLE_WORDS(file, 0x7373622e, 0, 0, 0x80090010, 64, 0, 0, 0, 0, 0x80);
    SAMPLE_WORDS(file, 0x03e00008, 0x24020007);
    for (int i = 0; i < 24; i++) {
        ts_put_u32(file, i == 17 ? 276 : i == 22 ? 1 : i == 23 ? 260 : 0);
    }
    SAMPLE_WORDS(file, 0, 0, 0x80090000, 0);
    ts_put_bytes(file, "main", 5);
}

#define SAMPLE_MAP                                                    \
    "  Start     Stop   Length      Obj Group  Section name\r\n"      \
    " 80010000 800107FB 000007FC 80010000 text .rdata\r\n\r\n"        \
    "  Address  Names alphabetically\r\n 800107FC  psyq\r\n"          \
    " .text  0x80100000  0x8490 main.o\n"                             \
    "        0xffffffff801026d0   gnu\n"                              \
    "        0x80108828           Draw(thing *, GsOT *)\n"            \
    "        0x80100000           _ftext = .\n"                       \
    "80045548  *ABS*  80045548 old\n000001ac .text 000001ac offset\n" \
    "80012340 T listed\n"

#endif
