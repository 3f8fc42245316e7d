/* Assembles NVF files from text, for the tests and the fuzzer.
 *
 * Chunks end with a semicolon. Each is its magic, with ":name" for a named node, and then numbers
 * in the file's order. The letters f, w, h and b make those that follow floats, longs, shorts or
 * bytes, and $name is an entry of the symbol table. In a name, a tilde stands for a space. */
#ifndef TS_TESTS_NVF_BUILDER_H
#define TS_TESTS_NVF_BUILDER_H

#include <stdlib.h>

#include "core/buffer.h"

/* One cycle, opaque and depth-buffered. Its geometry, material and texture follow. */
#define NVF_OPAQUE_PASS " b 0 0 1 1 0 0 1 1 h 0x2078 "
#define NVF_SHAPE " b 0 6 h 0 w 0 h 0 w 0 h 0 b 1 1" NVF_OPAQUE_PASS NVF_OPAQUE_PASS "w "
#define NVF_OLD_SHAPE " b 0 2 0 1 1 1" NVF_OPAQUE_PASS NVF_OPAQUE_PASS "w "
/* The four cycles of a material, all the same. */
#define NVF_ALWAYS(cycle) " b " cycle " " cycle " " cycle " " cycle " "
#define NVF_SHADE "31 31 31 4 7 7 7 4"

static inline void nvf_put(ts_buffer *to, uint32_t value, int size) {
    while (size-- > 0) {
        ts_put_u8(to, (uint8_t)(value >> 8 * size));
    }
}

static inline void nvf_put_chunk(ts_buffer *to, const char *magic, const ts_buffer *payload) {
    ts_put_bytes(to, magic, 4);
    nvf_put(to, (uint32_t)payload->size, 4);
    ts_put_bytes(to, payload->data, payload->size);
}

/* Returns where the name ends. */
static inline const char *nvf_put_name(ts_buffer *to, ts_buffer *symbols, const char *name) {
    nvf_put(to, (uint32_t)symbols->size, 4);
    for (; *name != ' ' && *name != ';'; name++) {
        ts_put_u8(symbols, *name == '~' ? ' ' : *name);
    }
    ts_put_u8(symbols, 0);
    return name;
}

static inline const char *nvf_put_numbers(ts_buffer *to, ts_buffer *symbols, const char *text) {
    for (char type = 'w'; *(text += strspn(text, " ")) != ';';) {
        if (*text == '$') {
            text = nvf_put_name(to, symbols, text + 1);
        } else if (strchr("fwhb", *text)) {
            type = *text++;
        } else {
            char *end;
            const double value = strtod(text, &end);
            if (end == text) {
                abort();
            }
            nvf_put(to, type == 'f' ? ts_float_bits((float)value) : (uint32_t)(int64_t)value,
                    type == 'b'   ? 1
                    : type == 'h' ? 2
                                  : 4);
            text = end;
        }
    }
    return text + 1;
}

/* `roots` is their count and then each, with a semicolon. A magic in lower case is not a node. */
static inline ts_buffer nvf_build(const char *roots, const char *text) {
    ts_buffer symbols = {0}, chunks = {0}, payload = {0}, form = {0}, file = {0};
    uint32_t nodes = 0;
    ts_put_u8(&symbols, 0);
    while (*(text += strspn(text, " "))) {
        const char *magic = text;
        text += 4;
        if (*text == ':') {
            text = nvf_put_name(&payload, &symbols, text + 1);
            nodes++;
        } else if (*magic < 'a' && strncmp(magic, "REFR", 4) != 0 &&
                   strncmp(magic, "XTRN", 4) != 0) {
            nvf_put(&payload, 0, 4);
            nodes++;
        }
        text = nvf_put_numbers(&payload, &symbols, text);
        nvf_put_chunk(&chunks, magic, &payload);
        ts_buffer_truncate(&payload, 0);
    }
    nvf_put(&payload, nodes, 4);
    nvf_put_numbers(&payload, &symbols, roots);
    nvf_put(&payload, (uint32_t)symbols.size, 4);
    ts_put_bytes(&payload, symbols.data, symbols.size);
    nvf_put(&payload, 0, 4);
    ts_put_text(&form, "NVFB");
    nvf_put_chunk(&form, "NHDR", &payload);
    ts_put_bytes(&form, chunks.data, chunks.size);
    nvf_put_chunk(&file, "FORM", &form);
    ts_buffer *used[] = {&symbols, &chunks, &payload, &form};
    for (size_t i = 0; i < TS_COUNT(used); i++) {
        ts_buffer_free(used[i]);
    }
    return file;
}

#endif
