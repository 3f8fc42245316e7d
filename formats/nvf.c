/* The container of an NVF file: its chunks, its layout, and the three chunks that are not nodes. */
#include <stdio.h>
#include <stdlib.h>

#include "core/fmath.h"
#include "formats/nvf_parser.h"

enum { CHUNK_HEADER = 8, FORM_HEADER = 12, OLD_SHAP_SIZE = 42, OLD_MTRL_SIZE = 124 };
enum { FLOAT_TO_LONG = 1, REFERENCE_TYPES = 4, REFERENCE_SIZE = 20 };

void ts_nvf_reject(ts_nvf_parser *parser, const char *format, ...) {
    if (!parser->in->failed) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(parser->fault, sizeof parser->fault, format, arguments);
        va_end(arguments);
        parser->in->failed = true;
    }
}

uint32_t ts_nvf_fit(ts_nvf_parser *parser, uint32_t count, size_t size) {
    parser->in->failed |= (uint64_t)count * size > ts_reader_left(parser->in);
    return parser->in->failed ? 0 : count;
}

uint32_t ts_nvf_check_index(ts_nvf_parser *parser, const char *what, uint32_t index,
                            uint32_t count) {
    if (index >= count) {
        ts_nvf_reject(parser, "%s %u is out of range: there are %u", what, index, count);
        return 0;
    }
    return index;
}

void ts_nvf_store(ts_nvf_parser *parser, void *place, const void *item, size_t size) {
    if (place) {
        memcpy(place, item, size);
    } else {
        ts_nvf_reject(parser, "out of memory");
    }
}

ts_nvf_range ts_nvf_read_floats(ts_nvf_parser *parser, uint32_t count) {
    const ts_nvf_range range = {parser->nvf->values.count, ts_nvf_fit(parser, count, 4)};
    for (uint32_t i = 0; i < range.count; i++) {
        TS_NVF_APPEND(parser, values, ts_read_f32(parser->in));
    }
    return range;
}

/* Gives a node's place in the scene, or TS_NVF_EXTERNAL with a symbol's. */
static uint32_t read_index(ts_nvf_parser *parser) {
    const uint32_t index = ts_read_u32(parser->in);
    if (index == TS_NVF_NULL) {
        return index;
    }
    const uint32_t external = index & TS_NVF_EXTERNAL;
    const ts_nvf_range range = external ? parser->module->externals : parser->module->nodes;
    return external | (range.first + ts_nvf_check_index(parser, external ? "symbol" : "node",
                                                        index ^ external, range.count));
}

ts_nvf_range ts_nvf_read_links(ts_nvf_parser *parser, uint32_t count, ts_nvf_role role) {
    const ts_nvf_range range = {parser->nvf->links.count, ts_nvf_fit(parser, count, 4)};
    for (uint32_t i = 0; i < range.count; i++) {
        TS_NVF_APPEND(parser, links, read_index(parser), role);
    }
    return range;
}

static const char *read_name(ts_nvf_parser *parser) {
    const ts_bytes symbols = parser->module->symbols;
    const uint32_t entry = ts_read_u32(parser->in);
    if (entry < symbols.size) {
        const char *name = (const char *)symbols.data + entry;
        if (strnlen(name, TS_NVF_MAX_NAME + 1) > TS_NVF_MAX_NAME) {
            ts_nvf_reject(parser, "a name is over the limit of %d characters", TS_NVF_MAX_NAME);
        }
        return name;
    }
    if (entry > 0) {
        ts_nvf_reject(parser, "name entry %u is outside the symbol table", entry);
    }
    return "";
}

static ts_bytes read_text(ts_nvf_parser *parser) {
    const uint32_t size = ts_nvf_fit(parser, ts_read_u32(parser->in), 1);
    return (ts_bytes){ts_read_span(parser->in, size), size};
}

/* The roots may be external, so they are read after XTRN; this steps over them. */
static void read_header(ts_nvf_parser *parser) {
    ts_nvf_module *module = parser->module;
    module->nodes = (ts_nvf_range){parser->nvf->nodes.count, ts_read_u32(parser->in)};
    ts_read_span(parser->in, (size_t)ts_nvf_fit(parser, ts_read_u32(parser->in), 4) * 4);
    module->symbols = read_text(parser);
    module->comment = read_text(parser);
    if (module->symbols.size > 0 && module->symbols.data[module->symbols.size - 1] != 0) {
        ts_nvf_reject(parser, "the last name has no end");
    }
    if ((uint64_t)module->nodes.first + module->nodes.count > TS_NVF_MAX_NODES) {
        ts_nvf_reject(parser, "over the limit of %d nodes", TS_NVF_MAX_NODES);
    }
}

static void read_roots(ts_nvf_parser *parser) {
    ts_read_u32(parser->in);
    parser->module->roots = ts_nvf_read_links(parser, ts_read_u32(parser->in), TS_NVF_ANY);
    ts_read_span(parser->in, ts_reader_left(parser->in));
}

static void read_externals(ts_nvf_parser *parser) {
    for (uint32_t left = ts_nvf_fit(parser, ts_read_u32(parser->in), 8); left > 0; left--) {
        const uint32_t module = ts_read_u32(parser->in);
        TS_NVF_APPEND(parser, externals, module, read_name(parser));
        parser->module->externals.count++;
    }
}

static struct ts_nvf_end read_end(ts_nvf_parser *parser) {
    struct ts_nvf_end end = {.node = read_index(parser)};
    end.field = ts_read_u16(parser->in);
    end.index = ts_read_u16(parser->in);
    return end;
}

static void read_references(ts_nvf_parser *parser) {
    ts_reader *in = parser->in;
    const uint32_t offset = (uint32_t)(in->data - parser->module->file.data) - CHUNK_HEADER;
    for (uint32_t left = ts_nvf_fit(parser, ts_read_u32(in), REFERENCE_SIZE); left > 0; left--) {
        const uint32_t type = ts_nvf_check_index(parser, "type", ts_read_u16(in), REFERENCE_TYPES);
        const uint16_t size = ts_read_u16(in);
        const struct ts_nvf_end target = read_end(parser);
        TS_NVF_APPEND(parser, references, .target = target, .source = read_end(parser),
                      .size = size, .rounds = type == FLOAT_TO_LONG,
                      .module = parser->nvf->modules.count - 1, .offset = offset);
    }
}

static void read_named_node(ts_nvf_parser *parser) {
    ts_nvf_node *node = parser->node;
    node->name = read_name(parser);
    node->values.first = parser->nvf->values.count;
    ts_nvf_read_node(parser);
    node->values.count = parser->nvf->values.count - node->values.first;
}

static bool read_chunk(ts_nvf_parser parser, const ts_nvf_chunk *chunk,
                       void (*read)(ts_nvf_parser *), ts_error *error) {
    ts_reader in = {parser.module->file.data + chunk->offset + CHUNK_HEADER, chunk->size,
                    .big_endian = true};
    parser.in = &in;
    read(&parser);
    if (ts_reader_left(&in) > 0) {
        ts_nvf_reject(&parser, "%zu bytes are left over", ts_reader_left(&in));
    }
    return !in.failed || ts_fail(error, "%s chunk at offset %u: %s", chunk->magic, chunk->offset,
                                 parser.fault[0] ? parser.fault : "too short for its content");
}

static bool is(const ts_nvf_chunk *chunk, const char *magic) {
    return strcmp(chunk->magic, magic) == 0;
}

static bool list_chunks(ts_nvf *nvf, ts_nvf_module *module, ts_error *error) {
    const ts_bytes file = ts_buffer_bytes(&module->file);
    if (!ts_bytes_match(file, 0, "FORM") || !ts_bytes_match(file, CHUNK_HEADER, "NVFB")) {
        return ts_fail(error, "FORM chunk at offset 0: not of type NVFB");
    }
    ts_reader in = {file.data, file.size, .offset = 4, .big_endian = true};
    const uint64_t end = (uint64_t)ts_read_u32(&in) + CHUNK_HEADER;
    in.size = TS_CLAMP(end, FORM_HEADER, file.size);
    in.offset = FORM_HEADER;
    module->chunks.first = nvf->chunks.count;
    for (; ts_reader_left(&in) >= CHUNK_HEADER; module->chunks.count++) {
        if (nvf->chunks.count == TS_NVF_MAX_CHUNKS) {
            return ts_fail(error, "over the limit of %d chunks", TS_NVF_MAX_CHUNKS);
        }
        ts_nvf_chunk *chunk = TS_ARRAY_PUSH(&nvf->chunks);
        if (!chunk) {
            return ts_fail_memory(error);
        }
        *chunk = (ts_nvf_chunk){.offset = in.offset, .node = TS_NVF_NULL};
        for (int i = 0; i < 4; i++) {
            const uint8_t letter = ts_read_u8(&in);
            chunk->magic[i] = (char)(letter >= ' ' && letter <= '~' ? letter : '?');
        }
        chunk->size = ts_read_u32(&in);
        if (!ts_read_span(&in, chunk->size)) {
            return ts_fail(error,
                           "%s chunk at offset %u: truncated: its %u bytes are not all there",
                           chunk->magic, chunk->offset, chunk->size);
        }
        module->old |= (is(chunk, "SHAP") && chunk->size == OLD_SHAP_SIZE) ||
                       (is(chunk, "MTRL") && chunk->size == OLD_MTRL_SIZE);
    }
    if (in.offset < end) {
        return ts_fail(error, "FORM chunk at offset 0: truncated: no chunk at offset %zu",
                       in.offset);
    }
    return (module->chunks.count > 0 && is(&nvf->chunks.items[module->chunks.first], "NHDR")) ||
           ts_fail(error, "FORM chunk at offset 0: it does not begin with NHDR");
}

/* An unknown chunk may or may not be a node. The header's count tells which. */
static bool number_nodes(ts_nvf *nvf, ts_nvf_module *module, ts_error *error) {
    ts_nvf_chunk *chunks = nvf->chunks.items + module->chunks.first;
    uint32_t known = 0;
    for (uint32_t i = 1; i < module->chunks.count; i++) {
        known += ts_nvf_kind_of(chunks[i].magic) != TS_NVF_UNKNOWN;
    }
    uint32_t count = 0;
    for (uint32_t i = 1; i < module->chunks.count; i++) {
        ts_nvf_chunk *chunk = &chunks[i];
        const bool table = is(chunk, "REFR") || is(chunk, "XTRN");
        chunk->skipped = !table && ts_nvf_kind_of(chunk->magic) == TS_NVF_UNKNOWN;
        if (!table && (!chunk->skipped || known != module->nodes.count)) {
            chunk->node = module->nodes.first + count++;
        }
    }
    return count == module->nodes.count ||
           ts_fail(error, "NHDR chunk at offset %u: it counts %u nodes, but the file has %u",
                   chunks->offset, module->nodes.count, count);
}

static bool add_node(ts_nvf_parser parser, const ts_nvf_chunk *chunk, ts_error *error) {
    parser.node = TS_ARRAY_PUSH(&parser.nvf->nodes);
    if (!parser.node) {
        return ts_fail_memory(error);
    }
    parser.node->kind = ts_nvf_kind_of(chunk->magic);
    parser.node->name = "";
    parser.node->module = parser.nvf->modules.count - 1;
    parser.node->offset = chunk->offset;
    parser.node->old = parser.module->old;
    parser.node->first_reference = TS_NVF_NULL;
    return chunk->skipped || read_chunk(parser, chunk, read_named_node, error);
}

/* The one old file known gives its colours from 0 to 1 and its field of view as the tangent of half
 * the angle, against the specification. Values that make no sense otherwise are read so. */
static void convert_old_units(ts_nvf *nvf, const ts_nvf_module *module) {
    ts_nvf_node *nodes = nvf->nodes.items + module->nodes.first;
    float brightest = 0;
    for (uint32_t i = 0; i < module->nodes.count; i++) {
        for (uint32_t n = 0; nodes[i].kind == TS_NVF_MTRL && n < nodes[i].values.count; n++) {
            brightest = TS_MAX(ts_nvf_field(nvf, &nodes[i], 0)[n], brightest);
        }
    }
    for (uint32_t i = 0; i < module->nodes.count; i++) {
        float *values = ts_nvf_field(nvf, &nodes[i], 0);
        if (nodes[i].kind == TS_NVF_PCAM && values[0] < 2) {
            values[0] = (float)(ts_atan2(values[0], 1) * 360 / TS_PI);
        }
        for (uint32_t n = 0; nodes[i].kind == TS_NVF_MTRL && n < nodes[i].values.count; n++) {
            values[n] *= brightest <= 1 ? 255 : 1;
        }
    }
}

bool ts_nvf_add_module(ts_nvf *nvf, ts_bytes bytes, ts_error *error) {
    if (bytes.size > TS_NVF_MAX_SIZE) {
        return ts_fail(error, "over the limit of %d MiB for an NVF file", TS_NVF_MAX_SIZE >> 20);
    }
    ts_nvf_module *module = TS_ARRAY_PUSH(&nvf->modules);
    /* With a first value in place, even an empty field has an address. */
    if (!module || !TS_ARRAY_PUSH(&nvf->values)) {
        return ts_fail_memory(error);
    }
    ts_put_bytes(&module->file, bytes.data, bytes.size);
    if (!(module->file.failed ? ts_fail_memory(error) : list_chunks(nvf, module, error))) {
        return false;
    }
    const ts_nvf_parser parser = {.nvf = nvf, .module = module};
    const ts_nvf_chunk *chunks = nvf->chunks.items + module->chunks.first;
    module->externals.first = nvf->externals.count;
    bool ok = read_chunk(parser, chunks, read_header, error) && number_nodes(nvf, module, error);
    for (uint32_t i = 1; ok && i < module->chunks.count; i++) {
        ok = !is(&chunks[i], "XTRN") || read_chunk(parser, &chunks[i], read_externals, error);
    }
    ok = ok && read_chunk(parser, chunks, read_roots, error);
    for (uint32_t i = 1; ok && i < module->chunks.count; i++) {
        if (chunks[i].node != TS_NVF_NULL) {
            ok = add_node(parser, &chunks[i], error);
        } else if (is(&chunks[i], "REFR")) {
            ok = read_chunk(parser, &chunks[i], read_references, error);
        }
    }
    if (ok && module->old) {
        convert_old_units(nvf, module);
    }
    return ok;
}

void ts_nvf_free(ts_nvf *nvf) {
    for (size_t i = 0; i < nvf->modules.count; i++) {
        ts_buffer_free(&nvf->modules.items[i].file);
    }
    void *arrays[] = {nvf->modules.items,   nvf->chunks.items, nvf->nodes.items,
                      nvf->links.items,     nvf->values.items, nvf->references.items,
                      nvf->externals.items, nvf->tiles.items,  nvf->vertices.items,
                      nvf->steps.items,     nvf->groups.items, nvf->terms.items};
    for (size_t i = 0; i < TS_COUNT(arrays); i++) {
        free(arrays[i]);
    }
    *nvf = (ts_nvf){0};
}

static float later_key(const ts_nvf *nvf, const ts_nvf_keys *keys, float time) {
    if (keys->count < 2) {
        return time;
    }
    return TS_MAX(nvf->values.items[keys->first + (keys->count - 1) * (keys->width + 1)], time);
}

float ts_nvf_last_key(const ts_nvf *nvf) {
    float last = 0;
    for (size_t i = 0; i < nvf->nodes.count; i++) {
        const ts_nvf_node *node = &nvf->nodes.items[i];
        if (ts_nvf_role_of(node->kind) == TS_NVF_FUNCTION) {
            last = later_key(nvf, &node->keys, last);
        }
        for (int track = 0; node->kind == TS_NVF_VTXI && track < TS_NVF_TRACKS; track++) {
            last = later_key(nvf, &node->mesh.tracks[track], last);
        }
    }
    return last;
}
