/* The .nja file: C arrays and structs written in macros. This file lays each block out as the
 * compiler would, and then links the names. */
#include <stdlib.h>
#include <strings.h>

#include "formats/nj.h"
#include "formats/njalex.h"
#include "formats/text.h"

/* The size is below that of other text, since a value takes as few as two characters. */
enum { MAX_TEXT = 8 << 20, MAX_NAMES = 1 << 18 };

typedef enum block_use { PART, OBJECT, TEXTURE_LIST, MOTION } block_use;

/* A layout has a letter for each value: a halfword, a word or a float. An array repeats it; a
 * struct has `least` values or more. */
static const struct block_type {
    const char *name, *layout;
    size_t least;
    block_use use;
} block_types[] = {
    {"PLIST", "h", 0, PART},         {"VLIST", "w", 0, PART},
    {"CNKMODEL", "wwffff", 6, PART}, {"CNKOBJECT", "wwfffwwwfffwwf", 13, OBJECT},
    {"TEXTURENAME", "www", 0, PART}, {"TEXTURELIST", "ww", 2, TEXTURE_LIST},
    {"POSITION", "wfff", 0, PART},   {"SCALE", "wfff", 0, PART},
    {"ROTATION", "w", 0, PART},      {"SROTATION", "h", 0, PART},
    {"QROTATION", "wffff", 0, PART}, {"MDATA1", "w", 0, PART},
    {"MDATA2", "w", 0, PART},        {"MDATA3", "w", 0, PART},
    {"MOTION", "wwhh", 4, MOTION},
};

/* A block's name, or a word of the image that is to point at a block or a string. */
typedef struct mention {
    ts_bytes text;
    uint32_t address;
    unsigned line;
    bool is_string;
} mention;

typedef TS_ARRAY(mention) mentions;

typedef struct parser {
    ts_nja_lexer lexer;
    ts_nj_file *file;
    mentions blocks, pointers;
    uint32_t last_object;
    ts_error *error;
} parser;

static bool add_mention(parser *p, mentions *list, ts_bytes text, bool is_string) {
    if (list->count == MAX_NAMES) {
        return ts_fail(p->error, "there are more than the limit of %d names", MAX_NAMES);
    }
    mention *entry = TS_ARRAY_PUSH(list);
    if (!entry) {
        return ts_fail_memory(p->error);
    }
    *entry = (mention){text, ts_nj_align(p->file), p->lexer.line, is_string};
    return true;
}

static bool store(parser *p, const ts_nja_value *value, char letter) {
    ts_buffer *image = &p->file->image;
    if (value->kind > TS_NJA_FLOAT) {
        if (letter != 'w') {
            return ts_fail(p->error, "'%.*s' is no number or flag", (int)value->text.size,
                           (const char *)value->text.data);
        }
        if (!add_mention(p, &p->pointers, value->text, value->kind == TS_NJA_STRING)) {
            return false;
        }
    }
    if (letter == 'h') {
        if (value->kind == TS_NJA_FLOAT || value->bits - INT16_MIN > UINT16_MAX - INT16_MIN) {
            return ts_fail(p->error, "a value is no 16-bit integer");
        }
        ts_put_u16(image, (uint16_t)value->bits);
    } else {
        ts_put_u32(image, letter == 'f' ? ts_float_bits(ts_nja_float(value)) : value->bits);
    }
    return ts_nj_check_room(p->file, 0, p->error);
}

static bool read_values(parser *p, const struct block_type *type) {
    size_t count = 0, period = strlen(type->layout);
    while (!ts_nja_accept_word(&p->lexer, "END")) {
        if (ts_nja_accept(&p->lexer, ',') || ts_nja_accept(&p->lexer, '{') ||
            ts_nja_accept(&p->lexer, '}')) {
            continue;
        }
        ts_nja_values values;
        if (ts_nja_at_end(&p->lexer)) {
            return ts_fail(p->error, "the %s block has no END", type->name);
        }
        if (!ts_nja_expression(&p->lexer, &values, p->error)) {
            return false;
        }
        for (size_t i = 0; i < values.count; i++) {
            if (!store(p, &values.items[i], type->layout[count++ % period])) {
                return false;
            }
        }
    }
    if (type->least && (count < type->least || count > period)) {
        return ts_fail(p->error, "a %s has %zu values, not %zu", type->name, type->least, count);
    }
    return true;
}

static bool read_block(parser *p, const struct block_type *type) {
    ts_bytes name = ts_nja_word(&p->lexer);
    uint32_t address = ts_nj_align(p->file);
    if (!add_mention(p, &p->blocks, name, false)) {
        return false;
    }
    bool bracketed = !ts_nja_accept(&p->lexer, '[') || ts_nja_accept(&p->lexer, ']');
    if (name.size == 0 || !bracketed || !ts_nja_accept_word(&p->lexer, "START")) {
        return ts_fail(p->error, "%s needs 'name[] START' after it", type->name);
    }
    if (type->use == OBJECT) {
        p->last_object = address;
    } else if (type->use == TEXTURE_LIST && !p->file->texture_list) {
        p->file->texture_list = address;
    }
    return read_values(p, type) &&
           (type->use != MOTION || ts_nj_add_motion(p->file, address, p->error));
}

static bool ends_with(ts_bytes word, const char *end) {
    size_t size = strlen(end);
    return word.size > size && ts_nja_is((ts_bytes){word.data + word.size - size, size}, end);
}

static bool read_statement(parser *p) {
    ts_bytes word = ts_nja_word(&p->lexer);
    for (size_t i = 0; i < TS_COUNT(block_types); i++) {
        if (ts_nja_is(word, block_types[i].name)) {
            return read_block(p, &block_types[i]);
        }
    }
    if (ts_nja_is(word, "OBJECT_START")) {
        return ts_fail(p->error, "this is a basic model; only chunk models can be read");
    }
    if (ts_nja_is(word, "extern")) { /* declares a block that a later one shares */
        p->lexer.at += strcspn(p->lexer.at, ";\n");
    } else if (word.size == 0 && !ts_nja_accept(&p->lexer, ';')) {
        return ts_fail(p->error, "a block should begin here");
    } else if (word.size > 0 && !ends_with(word, "_START") && !ends_with(word, "_END")) {
        return ts_fail(p->error, "unknown block type '%.*s'", (int)word.size,
                       (const char *)word.data);
    }
    return true;
}

static int compare_names(const void *left, const void *right) {
    const mention *a = left, *b = right;
    if (a->text.size != b->text.size) {
        return a->text.size < b->text.size ? -1 : 1;
    }
    return strncasecmp((const char *)a->text.data, (const char *)b->text.data, a->text.size);
}

static bool fail_on(parser *p, const mention *name, const char *problem) {
    p->lexer.line = name->line;
    return ts_fail(p->error, "'%.*s' %s", (int)name->text.size, (const char *)name->text.data,
                   problem);
}

static const mention *find_block(const parser *p, const mention *name) {
    return bsearch(name, p->blocks.items, p->blocks.count, sizeof *name, compare_names);
}

static bool resolve(parser *p, const mention *name, uint32_t *address) {
    if (name->is_string) {
        *address = ts_nj_align(p->file);
        ts_put_bytes(&p->file->image, name->text.data, name->text.size);
        ts_put_u8(&p->file->image, 0);
        return ts_nj_check_room(p->file, 0, p->error);
    }
    const mention *block = find_block(p, name);
    *address = block ? block->address : 0;
    return block || fail_on(p, name, "is not defined");
}

static bool link_names(parser *p) {
    mention *blocks = p->blocks.items;
    if (!blocks) {
        return ts_fail(p->error, "the file has no blocks");
    }
    qsort(blocks, p->blocks.count, sizeof *blocks, compare_names);
    for (size_t i = 1; i < p->blocks.count; i++) {
        if (compare_names(&blocks[i - 1], &blocks[i]) == 0) {
            return fail_on(p, &blocks[i - (blocks[i - 1].line > blocks[i].line)],
                           "is defined twice");
        }
    }
    for (size_t i = 0; i < p->pointers.count; i++) {
        uint32_t target = 0;
        if (!resolve(p, &p->pointers.items[i], &target)) {
            return false;
        }
        ts_store32(p->file->image.data + (p->pointers.items[i].address - TS_NJ_BASE), target);
    }
    /* Children are written before their parents, so the root is the last object unless the default
     * names another. Real files misspell that name, which no compiler notices. */
    mention named = {.text = p->lexer.default_object};
    const mention *root = find_block(p, &named);
    if (!p->file->root) {
        p->file->root = root ? root->address : p->last_object;
    }
    return true;
}

static bool parse(ts_nj_file *file, const char *text, ts_error *error) {
    parser p = {.lexer = {.at = text, .line = 1}, .file = file, .error = error};
    bool sound = true;
    while (sound && !ts_nja_at_end(&p.lexer)) {
        sound = read_statement(&p);
    }
    sound = sound && link_names(&p);
    free(p.blocks.items);
    free(p.pointers.items);
    return sound || ts_fail_in(error, "line %u", p.lexer.line);
}

bool ts_nja_load(ts_nj_file *file, ts_bytes bytes, ts_error *error) {
    if (bytes.size > MAX_TEXT) {
        return ts_fail(error, "the text is larger than the limit of %d MiB", MAX_TEXT >> 20);
    }
    ts_buffer text = {0};
    bool loaded = ts_text_decode(bytes, &text, error) && parse(file, ts_buffer_text(&text), error);
    ts_buffer_free(&text);
    return loaded;
}
