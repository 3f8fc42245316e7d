/* The table of Ninja chunk types, and the reader that checks each chunk against it. */
#include "formats/njchunk.h"

#include <stdlib.h>

enum { FIRST_MATERIAL = 16, SECOND_MATERIAL = 24, HEAD_BYTES = 2, SIZED_HEAD_BYTES = 4 };

#define MATERIAL(name, colors, bytes)                                                     \
    [FIRST_MATERIAL + (colors)] = {name, TS_NJ_MATERIAL, bytes, 0, colors},               \
                      [SECOND_MATERIAL + (colors)] = {name "2", TS_NJ_MATERIAL, bytes, 0, \
                                                      (colors) | TS_NJ_SECOND}

static const ts_nj_type types[TS_NJ_TYPES] = {
    [0] = {"CN", TS_NJ_NULL, 0, 0, 0},
    [1] = {"CB_BA", TS_NJ_BLEND, 0, 0, 0},
    [2] = {"CB_DA", TS_NJ_MIPMAP_D, 0, 0, 0},
    [3] = {"CB_EXP", TS_NJ_EXPONENT, 0, 0, 0},
    [4] = {"CB_CP", TS_NJ_CACHE_LIST, 0, 0, 0},
    [5] = {"CB_DP", TS_NJ_DRAW_LIST, 0, 0, 0},
    [8] = {"CT_TID", TS_NJ_TEXTURE, 2, 0, 0},
    [9] = {"CT_TID2", TS_NJ_TEXTURE, 2, 0, TS_NJ_SECOND},
    MATERIAL("CM_D", TS_NJ_DIFFUSE, 4),
    MATERIAL("CM_A", TS_NJ_AMBIENT, 4),
    MATERIAL("CM_DA", TS_NJ_DIFFUSE | TS_NJ_AMBIENT, 8),
    MATERIAL("CM_S", TS_NJ_SPECULAR, 4),
    MATERIAL("CM_DS", TS_NJ_DIFFUSE | TS_NJ_SPECULAR, 8),
    MATERIAL("CM_AS", TS_NJ_AMBIENT | TS_NJ_SPECULAR, 8),
    MATERIAL("CM_DAS", TS_NJ_DIFFUSE | TS_NJ_AMBIENT | TS_NJ_SPECULAR, 12),
    [24] = {"CM_BU", TS_NJ_BUMP, 12, 0, 0},
    [32] = {"CV_SH", TS_NJ_VERTICES, 16, 0, TS_NJ_PADDED},
    [33] = {"CV_VN_SH", TS_NJ_VERTICES, 32, 0, TS_NJ_PADDED | TS_NJ_NORMAL},
    [34] = {"CV", TS_NJ_VERTICES, 12, 0, 0},
    [35] = {"CV_D8", TS_NJ_VERTICES, 16, 0, TS_NJ_D8},
    [36] = {"CV_UF", TS_NJ_VERTICES, 16, 0, TS_NJ_USER},
    [37] = {"CV_NF", TS_NJ_VERTICES, 16, 0, TS_NJ_WEIGHT},
    [38] = {"CV_S5", TS_NJ_VERTICES, 16, 0, TS_NJ_S5},
    [39] = {"CV_S4", TS_NJ_VERTICES, 16, 0, TS_NJ_S4},
    [40] = {"CV_IN", TS_NJ_VERTICES, 16, 0, TS_NJ_INTENSITY},
    [41] = {"CV_VN", TS_NJ_VERTICES, 24, 0, TS_NJ_NORMAL},
    [42] = {"CV_VN_D8", TS_NJ_VERTICES, 28, 0, TS_NJ_NORMAL | TS_NJ_D8},
    [43] = {"CV_VN_UF", TS_NJ_VERTICES, 28, 0, TS_NJ_NORMAL | TS_NJ_USER},
    [44] = {"CV_VN_NF", TS_NJ_VERTICES, 28, 0, TS_NJ_NORMAL | TS_NJ_WEIGHT},
    [45] = {"CV_VN_S5", TS_NJ_VERTICES, 28, 0, TS_NJ_NORMAL | TS_NJ_S5},
    [46] = {"CV_VN_S4", TS_NJ_VERTICES, 28, 0, TS_NJ_NORMAL | TS_NJ_S4},
    [47] = {"CV_VN_IN", TS_NJ_VERTICES, 28, 0, TS_NJ_NORMAL | TS_NJ_INTENSITY},
    [48] = {"CV_VNX", TS_NJ_VERTICES, 16, 0, TS_NJ_PACKED_NORMAL},
    [49] = {"CV_VNX_D8", TS_NJ_VERTICES, 20, 0, TS_NJ_PACKED_NORMAL | TS_NJ_D8},
    [50] = {"CV_VNX_UF", TS_NJ_VERTICES, 20, 0, TS_NJ_PACKED_NORMAL | TS_NJ_USER},
    [51] = {"CV_D8_S8", TS_NJ_VERTICES, 20, 0, TS_NJ_D8 | TS_NJ_S8},
    [52] = {"CV_NF_D8", TS_NJ_VERTICES, 20, 0, TS_NJ_WEIGHT | TS_NJ_D8},
    [56] = {"CO_P3", TS_NJ_VOLUME, 2, 3, 0},
    [57] = {"CO_P4", TS_NJ_VOLUME, 2, 4, 0},
    [58] = {"CO_ST", TS_NJ_VOLUME, 2, 0, 0},
    [64] = {"CS", TS_NJ_STRIPS, 2, 0, 0},
    [65] = {"CS_UVN", TS_NJ_STRIPS, 6, 0, TS_NJ_UVN},
    [66] = {"CS_UVH", TS_NJ_STRIPS, 6, 0, TS_NJ_UVH},
    [67] = {"CS_VN", TS_NJ_STRIPS, 8, 0, TS_NJ_NORMAL},
    [68] = {"CS_UVN_VN", TS_NJ_STRIPS, 12, 0, TS_NJ_UVN | TS_NJ_NORMAL},
    [69] = {"CS_UVH_VN", TS_NJ_STRIPS, 12, 0, TS_NJ_UVH | TS_NJ_NORMAL},
    [70] = {"CS_D8", TS_NJ_STRIPS, 6, 0, TS_NJ_D8},
    [71] = {"CS_UVN_D8", TS_NJ_STRIPS, 10, 0, TS_NJ_UVN | TS_NJ_D8},
    [72] = {"CS_UVH_D8", TS_NJ_STRIPS, 10, 0, TS_NJ_UVH | TS_NJ_D8},
    [73] = {"CS_2", TS_NJ_STRIPS, 2, 0, TS_NJ_SECOND},
    [74] = {"CS_UVN2", TS_NJ_STRIPS, 10, 0, TS_NJ_UVN | TS_NJ_SECOND},
    [75] = {"CS_UVH2", TS_NJ_STRIPS, 10, 0, TS_NJ_UVH | TS_NJ_SECOND},
    [TS_NJD_CE] = {"CE", TS_NJ_END, 0, 0, 0},
};

const ts_nj_type *ts_nj_type_of(uint8_t number) {
    return types[number].name ? &types[number] : NULL;
}

bool ts_nj_fail_at(ts_error *error, const ts_nj_place *place) {
    return ts_fail_in(error, "node %d, %s chunk %d", place->node,
                      place->in_vertex_list ? "vertex" : "polygon", place->index);
}

ts_nj_strip ts_nj_strip_at(const ts_nj_chunk *chunk, const uint8_t *at) {
    int length = (int16_t)ts_load16(at);
    return (ts_nj_strip){at + 2, (uint32_t)abs(length), chunk->type->stride, chunk->user_bytes,
                         length < 0};
}

/* The bytes that the strips take, or more than `room` if they do not fit. */
static size_t measure_strips(ts_nj_chunk *chunk, size_t room) {
    size_t used = 0;
    for (uint32_t i = 0; i < chunk->count; i++) {
        if (used + 2 > room) {
            return room + 1;
        }
        ts_nj_strip strip = ts_nj_strip_at(chunk, chunk->data + used);
        uint32_t triangles = strip.length > 2 ? strip.length - 2 : 0;
        used += 2 + (size_t)strip.length * strip.stride + (size_t)triangles * strip.user_bytes;
        chunk->triangles += triangles;
    }
    return used;
}

/* Reads the counts at the start of a chunk's body, and tells whether what they announce fits. */
static bool read_body(ts_nj_chunk *chunk, size_t room) {
    const ts_nj_type *type = chunk->type;
    if (type->role < TS_NJ_VERTICES) {
        return room >= type->stride;
    }
    size_t counts = type->role == TS_NJ_VERTICES ? 4 : 2;
    if (room < counts) {
        return false;
    }
    uint32_t first = ts_load16(chunk->data);
    chunk->data += counts;
    room -= counts;
    if (type->role == TS_NJ_VERTICES) {
        chunk->first = first;
        chunk->count = ts_load16(chunk->data - 2);
        return (size_t)chunk->count * type->stride <= room;
    }
    chunk->count = ts_bits(first, 0, 14);
    chunk->user_bytes = 2 * ts_bits(first, 14, 2);
    if (type->corners == 0) {
        return measure_strips(chunk, room) <= room;
    }
    chunk->triangles = chunk->count * (type->corners - 2U);
    return (size_t)chunk->count * (2U * type->corners + chunk->user_bytes) <= room;
}

static bool read_chunk(const ts_nj_space *space, ts_nj_chunk *chunk, ts_error *error) {
    const ts_nj_place *place = &chunk->place;
    ts_bytes bytes = ts_nj_from(space, place->address);
    uint32_t unit = place->in_vertex_list ? 4 : 2;
    if (bytes.size < unit || place->address % unit != 0) {
        return ts_fail(error, "bad pointer 0x%08x", place->address);
    }
    chunk->number = bytes.data[0];
    chunk->flags = bytes.data[1];
    const ts_nj_type *type = chunk->type = ts_nj_type_of(chunk->number);
    if (!type ||
        (type->role != TS_NJ_END && (type->role == TS_NJ_VERTICES) != place->in_vertex_list)) {
        return ts_fail(error, "type %u is no chunk of this list", chunk->number);
    }
    if (type->role != TS_NJ_END && place->index >= TS_NJ_MAX_LIST_CHUNKS) {
        return ts_fail(error, "the list has no end within the limit of %d chunks",
                       TS_NJ_MAX_LIST_CHUNKS);
    }
    uint32_t head = type->role < TS_NJ_MATERIAL ? HEAD_BYTES : SIZED_HEAD_BYTES;
    chunk->size = head + type->stride;
    if (head == SIZED_HEAD_BYTES && bytes.size >= head) {
        chunk->size = head + unit * ts_load16(bytes.data + HEAD_BYTES);
    }
    if (chunk->size > bytes.size) {
        return ts_fail(error, "NJD_%s runs past the end of the data", type->name);
    }
    chunk->data = bytes.data + head;
    return read_body(chunk, chunk->size - head) ||
           ts_fail(error, "NJD_%s holds more than fits in its size of %u bytes", type->name,
                   chunk->size);
}

/* Acts on a cache or draw chunk; the list already stands behind it. */
static bool follow(ts_nj_list *list, const ts_nj_chunk *chunk, ts_error *error) {
    ts_nj_place *slot = &list->cache[chunk->flags];
    if (chunk->type->role == TS_NJ_CACHE_LIST) {
        *slot = list->stack[--list->depth];
    } else if (chunk->type->role == TS_NJ_DRAW_LIST) {
        if (slot->address == 0) {
            return ts_fail(error, "no list has been cached in slot %u", chunk->flags);
        }
        if (list->depth == TS_NJ_MAX_LIST_NESTING) {
            return ts_fail(error, "cached lists nest past the limit of %d", TS_NJ_MAX_LIST_NESTING);
        }
        list->stack[list->depth++] = *slot;
    }
    return true;
}

ts_nj_list ts_nj_list_at(const ts_nj_space *space, ts_nj_place start, ts_nj_place *cache) {
    return (ts_nj_list){space, cache, {start}, start.address != 0, false};
}

bool ts_nj_list_next(ts_nj_list *list, ts_nj_chunk *chunk, ts_error *error) {
    for (; list->depth > 0 && !list->failed; list->depth--) {
        ts_nj_place *place = &list->stack[list->depth - 1];
        *chunk = (ts_nj_chunk){.place = *place};
        list->failed = !read_chunk(list->space, chunk, error);
        if (!list->failed && chunk->type->role != TS_NJ_END) {
            place->address += chunk->size;
            place->index++;
            list->failed = list->cache && !follow(list, chunk, error);
            if (!list->failed) {
                return true;
            }
        }
        if (list->failed) {
            return ts_nj_fail_at(error, &chunk->place);
        }
    }
    return false;
}
