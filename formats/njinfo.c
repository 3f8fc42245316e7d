/* Counts and checks a loaded Ninja model, and describes it for `info`. */
#include <stdio.h>

#include "formats/describe.h"
#include "formats/nj.h"

enum { MAX_NAME = 255, MAX_LISTED_CHUNKS = 65536, TEXTURE_LIST_BYTES = 8 };

typedef struct survey {
    ts_nj_space space;
    ts_nj_census census;
    ts_nj_place cache[TS_NJ_CACHE_SLOTS];
    uint32_t work;
    json_t *listing; /* NULL while counting */
} survey;

static void name_flags(const ts_nj_chunk *chunk, ts_buffer *text) {
    static const char *const names[] = {"IL", "IS", "IA", "UA", "DB", "FL", "ENV"};
    for (unsigned bit = 0; bit < TS_COUNT(names); bit++) {
        if (ts_bits(chunk->flags, bit, 1)) {
            ts_put_format(text, ", %s", names[bit]);
        }
    }
}

static void name_colors(const ts_nj_chunk *chunk, ts_buffer *text) {
    static const char *const names[] = {"diffuse", "ambient", "specular"};
    const uint8_t *color = chunk->data;
    for (unsigned bit = 0; bit < TS_COUNT(names); bit++) {
        if (ts_bits(chunk->type->fields, bit, 1)) {
            ts_put_format(text, "%s %08x, ", names[bit], ts_load32(color));
            color += 4;
        }
    }
}

static void summarise(const ts_nj_chunk *chunk, ts_buffer *text) {
    switch (chunk->type->role) {
    case TS_NJ_MATERIAL:
    case TS_NJ_BLEND:
        name_colors(chunk, text);
        ts_put_format(text, "blend %u/%u", ts_bits(chunk->flags, 3, 3),
                      ts_bits(chunk->flags, 0, 3));
        break;
    case TS_NJ_MIPMAP_D:
    case TS_NJ_EXPONENT:
        ts_put_format(text, "value %u", chunk->flags);
        break;
    case TS_NJ_CACHE_LIST:
    case TS_NJ_DRAW_LIST:
        ts_put_format(text, "slot %u", chunk->flags);
        break;
    case TS_NJ_TEXTURE:
        ts_put_format(text, "texture %u", ts_nj_texture_id(chunk));
        break;
    case TS_NJ_VERTICES:
        ts_put_format(text, "%u vertices at %u", chunk->count, chunk->first);
        break;
    case TS_NJ_VOLUME:
        ts_put_format(text, "%u triangles", chunk->triangles);
        break;
    case TS_NJ_STRIPS:
        ts_put_format(text, "%u strips, %u triangles", chunk->count, chunk->triangles);
        name_flags(chunk, text);
        break;
    default:
        break;
    }
}

static bool list_chunk(json_t *listing, const ts_nj_chunk *chunk, ts_error *error) {
    if (json_array_size(json_object_get(listing, "chunks")) == MAX_LISTED_CHUNKS) {
        return ts_fail(error, "more than the limit of %d chunks to list", MAX_LISTED_CHUNKS);
    }
    json_t *row = ts_json_add_row(listing, "chunks");
    char name[32];
    ts_buffer text = {0};
    snprintf(name, sizeof name, "NJD_%s", chunk->type->name);
    summarise(chunk, &text);
    ts_json_set_number(row, "node", chunk->place.node);
    ts_json_set_text(row, "list", chunk->place.in_vertex_list ? "vertex" : "polygon");
    ts_json_set_number(row, "chunk", chunk->place.index);
    ts_json_set_number(row, "offset", chunk->place.address - TS_NJ_BASE);
    ts_json_set_number(row, "bytes", chunk->size);
    ts_json_set_number(row, "type", chunk->number);
    ts_json_set_text(row, "name", name);
    ts_json_set_number(row, "flags", chunk->flags);
    ts_json_set_text(row, "content", ts_buffer_text(&text));
    ts_buffer_free(&text);
    return true;
}

static void count_chunk(ts_nj_census *census, const ts_nj_chunk *chunk) {
    if (chunk->type->role == TS_NJ_VERTICES) {
        census->vertices += chunk->count;
    } else if (chunk->type->role == TS_NJ_STRIPS) {
        census->triangles += chunk->triangles;
    } else if (chunk->type->role == TS_NJ_TEXTURE) {
        census->textures = TS_MAX(census->textures, ts_nj_texture_id(chunk) + 1);
    }
}

static bool survey_list(survey *state, ts_nj_place start, ts_error *error) {
    ts_nj_list list = ts_nj_list_at(&state->space, start, state->listing ? NULL : state->cache);
    ts_nj_chunk chunk;
    while (ts_nj_list_next(&list, &chunk, error)) {
        count_chunk(&state->census, &chunk);
        if (!ts_nj_spend(&state->work, &chunk, error) ||
            (state->listing && !list_chunk(state->listing, &chunk, error))) {
            return false;
        }
    }
    return !list.failed;
}

static bool survey_tree(survey *state, uint32_t root, ts_error *error) {
    if (!root) {
        return true;
    }
    ts_nj_walk walk;
    ts_nj_walk_start(&walk, &state->space, root, false);
    while (ts_nj_walk_next(&walk, error)) {
        ts_nj_model model;
        state->census.nodes++;
        if (walk.object.model &&
            !(ts_nj_read_model(&state->space, walk.object.model, walk.node, &model, error) &&
              survey_list(state, (ts_nj_place){model.vlist, walk.node, 0, true}, error) &&
              survey_list(state, (ts_nj_place){model.plist, walk.node, 0, false}, error))) {
            return false;
        }
    }
    return !walk.failed;
}

/* The NJS_TEXNAME records of the file's list, or NULL if they are not all in the file. */
static const uint8_t *texture_names(const ts_nj_file *file, uint32_t *count) {
    ts_nj_space space = ts_nj_file_space(file);
    const uint8_t *list = ts_nj_at(&space, file->texture_list, TEXTURE_LIST_BYTES);
    *count = list ? ts_load32(list + 4) : 0;
    return list ? ts_nj_at(&space, ts_load32(list), (uint64_t)*count * TS_NJ_TEXNAME_BYTES) : NULL;
}

const char *ts_nj_texture_name(const ts_nj_file *file, uint32_t index) {
    uint32_t count = 0;
    const uint8_t *names = texture_names(file, &count);
    if (!names || index >= count) {
        return NULL;
    }
    ts_nj_space space = ts_nj_file_space(file);
    ts_bytes name = ts_nj_from(&space, ts_load32(names + (size_t)index * TS_NJ_TEXNAME_BYTES));
    bool ends = name.data && memchr(name.data, 0, TS_MIN(name.size, MAX_NAME + 1));
    return ends ? (const char *)name.data : NULL;
}

ts_nj_motion ts_nj_motion_of(const ts_nj_file *file, size_t index) {
    ts_nj_motion motion;
    memcpy(&motion, file->image.data + (file->motions.items[index] - TS_NJ_BASE), sizeof motion);
    return motion;
}

bool ts_nj_take_census(const ts_nj_file *file, ts_nj_census *census, ts_error *error) {
    survey state = {.space = ts_nj_file_space(file)};
    if (!texture_names(file, &state.census.textures) && state.census.textures > 0) {
        return ts_fail(error, "the texture list runs past the end of the file");
    }
    if (state.census.textures > TS_NJ_MAX_TEXTURES) {
        return ts_fail(error, "more than the limit of %d textures are listed", TS_NJ_MAX_TEXTURES);
    }
    for (size_t i = 0; i < file->motions.count; i++) {
        if (!ts_nj_at(&state.space, file->motions.items[i], sizeof(ts_nj_motion))) {
            return ts_fail(error, "motion %zu is cut short", i);
        }
    }
    bool sound = survey_tree(&state, file->root, error);
    *census = state.census;
    return sound;
}

static bool describe_file(const ts_nj_file *file, bool chunks, json_t *info, ts_error *error) {
    ts_nj_census census = {0};
    if (!ts_nj_take_census(file, &census, error)) {
        return false;
    }
    ts_json_set_number(info, "nodes", census.nodes);
    ts_json_set_number(info, "vertices", census.vertices);
    ts_json_set_number(info, "triangles", census.triangles);
    for (uint32_t i = 0; i < census.textures; i++) {
        json_t *row = ts_json_add_row(info, "textures");
        ts_json_set_number(row, "texture", i);
        ts_json_set_text(row, "name", ts_nj_texture_name(file, i));
    }
    for (size_t i = 0; i < file->motions.count; i++) {
        json_t *row = ts_json_add_row(info, "motions");
        ts_json_set_number(row, "motion", (int64_t)i);
        ts_json_set_number(row, "frames", ts_nj_motion_of(file, i).frames);
    }
    survey listing = {.space = ts_nj_file_space(file), .listing = info};
    return !chunks || survey_tree(&listing, file->root, error);
}

static bool describe(ts_nj_loader_fn *load, ts_bytes bytes, bool chunks, json_t *info,
                     ts_error *error) {
    ts_nj_file file = {0};
    bool described = load(&file, bytes, error) && describe_file(&file, chunks, info, error);
    ts_nj_free(&file);
    return described;
}

bool ts_nj_describe(ts_bytes bytes, bool chunks, json_t *info, ts_error *error) {
    return describe(ts_nj_load, bytes, chunks, info, error);
}

bool ts_nja_describe(ts_bytes bytes, bool chunks, json_t *info, ts_error *error) {
    return describe(ts_nja_load, bytes, chunks, info, error);
}
