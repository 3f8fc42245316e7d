/* What `info` says of an NVF scene. */
#include <stdlib.h>

#include "formats/describe.h"
#include "formats/nvf.h"

static void add_counts(const ts_nvf *nvf, json_t *info) {
    uint32_t of_kind[TS_NVF_KINDS] = {0};
    int64_t triangles = 0;
    for (size_t i = 0; i < nvf->nodes.count; i++) {
        of_kind[nvf->nodes.items[i].kind]++;
    }
    for (size_t i = 0; i < nvf->steps.count; i++) {
        triangles += nvf->steps.items[i].action == TS_NVF_TRIANGLE;
    }
    ts_json_set_number(info, "nodes", (int64_t)nvf->nodes.count);
    ts_json_set_number(info, "roots", nvf->modules.items->roots.count);
    ts_json_set_number(info, "shapes", of_kind[TS_NVF_SHAP]);
    ts_json_set_number(info, "vertices", (int64_t)nvf->vertices.count);
    ts_json_set_number(info, "triangles", triangles);
    ts_json_set_number(info, "materials", of_kind[TS_NVF_MTRL]);
    ts_json_set_number(info, "textures", of_kind[TS_NVF_TXTR]);
    ts_json_set_number(info, "cameras", of_kind[TS_NVF_PCAM]);
    ts_json_set_number(info, "references", (int64_t)nvf->references.count);
    ts_json_set_number(info, "last_key", ts_float_to_int(ts_nvf_last_key(nvf)));
}

/* The nodes that --set can change. */
static void add_settings(const ts_nvf *nvf, json_t *info) {
    for (size_t i = 0; i < nvf->nodes.count; i++) {
        const ts_nvf_node *node = &nvf->nodes.items[i];
        if (node->kind == TS_NVF_SWCH || node->kind == TS_NVF_FLOT) {
            const bool is_switch = node->kind == TS_NVF_SWCH;
            json_t *row = ts_json_add_row(info, "settings");
            ts_json_set_number(row, "node", (int64_t)i);
            ts_json_set_text(row, "name", node->name);
            ts_json_set_text(row, "type", is_switch ? "switch" : "value");
            ts_json_set_number(row, "count",
                               is_switch ? node->children[0].count : node->values.count);
        }
    }
}

static void add_chunk(const ts_nvf *nvf, const ts_nvf_chunk *chunk, json_t *row) {
    const bool is_node = chunk->node != TS_NVF_NULL;
    ts_json_set_number(row, "offset", chunk->offset);
    ts_json_set_text(row, "type", chunk->magic);
    ts_json_set_number(row, "size", chunk->size);
    json_object_set_new(row, "node", is_node ? json_integer(chunk->node) : json_null());
    ts_json_set_text(row, "name", is_node ? nvf->nodes.items[chunk->node].name : "");
}

static void describe(const ts_nvf *nvf, bool chunks, json_t *info) {
    const ts_nvf_module *module = nvf->modules.items;
    ts_json_set_text(info, "layout", module->old ? "old" : "new");
    if (module->comment.size > 0) {
        char *comment = strndup((const char *)module->comment.data, module->comment.size);
        ts_json_set_text(info, "comment", comment);
        free(comment);
    }
    add_counts(nvf, info);
    add_settings(nvf, info);
    for (size_t i = 0; i < nvf->chunks.count; i++) {
        const ts_nvf_chunk *chunk = &nvf->chunks.items[i];
        if (chunk->skipped) {
            add_chunk(nvf, chunk, ts_json_add_row(info, "unknown_chunks"));
        }
        if (chunks) {
            add_chunk(nvf, chunk, ts_json_add_row(info, "chunks"));
        }
    }
}

bool ts_nvf_describe(ts_bytes bytes, bool chunks, json_t *info, ts_error *error) {
    ts_nvf nvf = {0};
    uint32_t module;
    const bool ok =
        ts_nvf_add_module(&nvf, bytes, error) && ts_nvf_link_modules(&nvf, &module, error);
    if (ok) {
        describe(&nvf, chunks, info);
    }
    ts_nvf_free(&nvf);
    return ok;
}
