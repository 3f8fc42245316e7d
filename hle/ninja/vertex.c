/* The vertex buffer. It is never cleared, so a strip may join vertices that several nodes have
 * moved, and a weighted vertex is the sum of what each node adds to it. */
#include "hle/ninja/draw.h"

#define OPAQUE 0xff000000U

static uint32_t from_565(uint32_t color) {
    return OPAQUE | ts_bits(color, 11, 5) << 19 | ts_bits(color, 5, 6) << 10 |
           ts_bits(color, 0, 5) << 3;
}

static uint32_t from_4444(uint32_t color) {
    return ts_bits(color, 12, 4) << 28 | ts_bits(color, 8, 4) << 20 | ts_bits(color, 4, 4) << 12 |
           ts_bits(color, 0, 4) << 4;
}

static void read_colors(unsigned fields, const uint8_t *words, ts_ninja_vertex *vertex) {
    uint32_t word = ts_load32(words), high = word >> 16, low = (uint16_t)word;
    if (fields & TS_NJ_D8) {
        vertex->fields |= fields & (TS_NJ_D8 | TS_NJ_S8);
        vertex->diffuse = word;
        vertex->specular = fields & TS_NJ_S8 ? ts_load32(words + 4) : 0;
    } else if (fields & TS_NJ_INTENSITY) {
        vertex->fields |= TS_NJ_INTENSITY;
        vertex->diffuse = high;
        vertex->specular = low;
    } else {
        vertex->fields |= TS_NJ_D8 | TS_NJ_S8;
        vertex->diffuse = fields & TS_NJ_S5 ? from_565(high) : from_4444(high);
        vertex->specular = from_565(low);
    }
}

/* Returns the word that holds the vertex's index and weight, if it has one. */
static uint32_t read_vertex(unsigned fields, const uint8_t *words, ts_ninja_vertex *vertex) {
    size_t vector_bytes = fields & TS_NJ_PADDED ? sizeof(vec4) : sizeof(vec3);
    uint32_t weight = 0;
    memcpy(vertex->position, words, sizeof(vec3));
    words += vector_bytes;
    if (fields & TS_NJ_NORMAL) {
        memcpy(vertex->normal, words, sizeof(vec3));
        words += vector_bytes;
    } else if (fields & TS_NJ_PACKED_NORMAL) {
        for (unsigned i = 0; i < 3; i++) {
            vertex->normal[i] = (float)ts_sign_extend(ts_load32(words) >> (20 - 10 * i), 10) / 512;
        }
        words += 4;
    }
    vertex->fields = fields & (TS_NJ_NORMAL | TS_NJ_PACKED_NORMAL) ? TS_NJ_NORMAL : 0;
    if (fields & TS_NJ_WEIGHT) {
        weight = ts_load32(words);
        words += 4;
    }
    if (fields & (TS_NJ_D8 | TS_NJ_S5 | TS_NJ_S4 | TS_NJ_INTENSITY)) {
        read_colors(fields, words, vertex);
    }
    return weight;
}

/* Weights count to 255, or in later files to 65535, and nothing but their size tells which. */
static float whole_weight(const ts_nj_chunk *chunk) {
    for (size_t i = 0; chunk->type->fields & TS_NJ_WEIGHT && i < chunk->count; i++) {
        ts_ninja_vertex vertex;
        if (read_vertex(chunk->type->fields, chunk->data + i * chunk->type->stride, &vertex) >> 16 >
            UINT8_MAX) {
            return UINT16_MAX;
        }
    }
    return UINT8_MAX;
}

static void add_weighted(ts_ninja_vertex *vertex, float weight, ts_ninja_vertex *sum) {
    glm_vec3_scale(vertex->position, weight, vertex->position);
    glm_vec3_scale(vertex->normal, weight, vertex->normal);
    if (sum) {
        glm_vec3_add(sum->position, vertex->position, vertex->position);
        glm_vec3_add(sum->normal, vertex->normal, vertex->normal);
    }
}

void ts_ninja_turn_normal(ts_ninja_draw *draw, vec3 normal) {
    glm_mat4_mulv3(draw->matrix, normal, 0, normal);
    if (draw->family == TS_NINJA_PLAIN && draw->ninja->normalise) {
        glm_vec3_normalize(normal);
    }
}

/* Whether the family can draw a model that has this chunk. */
static bool is_accepted(ts_ninja_draw *draw, const ts_nj_chunk *chunk) {
    unsigned type = chunk->number;
    if (ts_ninja_is_multi(draw->family) && type != TS_NJD_CV_VN && type != TS_NJD_CV_VN_D8 &&
        type != TS_NJD_CV_VN_NF) {
        ts_ninja_warn_at(
            draw, chunk,
            "drops its model; this family takes only NJD_CV_VN, NJD_CV_VN_D8 and NJD_CV_VN_NF");
        return false;
    }
    if (draw->family == TS_NINJA_MOD && (type != TS_NJD_CV || chunk->flags != 0)) {
        ts_ninja_warn_at(draw, chunk, "drops its model; a volume takes only NJD_CV without flags");
        return false;
    }
    return true;
}

bool ts_ninja_load_vertices(ts_ninja_draw *draw, const ts_nj_chunk *chunk) {
    ts_ninja *ninja = draw->ninja;
    if (draw->family == TS_NINJA_MOD && chunk->place.index > 0) {
        ts_ninja_warn_at(draw, chunk, "is dropped; a volume has only one vertex chunk");
        return true;
    }
    if (!is_accepted(draw, chunk)) {
        return false;
    }
    unsigned fields = chunk->type->fields;
    float whole = whole_weight(chunk);
    ts_ninja_charge(ninja, (uint64_t)chunk->count *
                               (TS_NINJA_VERTEX_CYCLES + draw->rig->count * TS_NINJA_LIGHT_CYCLES));
    for (uint32_t i = 0; i < chunk->count; i++) {
        ts_ninja_vertex vertex = {.type = chunk->number};
        uint32_t weight =
            read_vertex(fields, chunk->data + (size_t)i * chunk->type->stride, &vertex);
        uint32_t index = chunk->first + (fields & TS_NJ_WEIGHT ? (uint16_t)weight : i);
        if (index >= ninja->vertex_count) {
            ts_ninja_warn_at(draw, chunk, "sets vertex %u, past the vertex buffer of %u", index,
                             ninja->vertex_count);
            return false;
        }
        glm_mat4_mulv3(draw->matrix, vertex.position, 1, vertex.position);
        ts_ninja_turn_normal(draw, vertex.normal);
        if (fields & TS_NJ_WEIGHT) {
            add_weighted(&vertex, (float)(weight >> 16) / whole,
                         chunk->flags & TS_NJ_WEIGHT_STAGE ? &ninja->vertices[index] : NULL);
        }
        ts_ninja_project(draw->projection, vertex.position, vertex.screen);
        ninja->vertices[index] = vertex;
    }
    return true;
}

ts_ninja_vertex *ts_ninja_vertex_at(ts_ninja_draw *draw, const ts_nj_chunk *chunk,
                                    const uint8_t *index) {
    ts_ninja *ninja = draw->ninja;
    uint32_t number = ts_load16(index);
    ts_ninja_vertex *vertex = &ninja->vertices[number];
    if (number >= ninja->vertex_count) {
        ts_ninja_warn_at(draw, chunk, "uses vertex %u, past the vertex buffer of %u", number,
                         ninja->vertex_count);
    } else if (vertex->type == 0) {
        ts_ninja_warn_at(draw, chunk, "uses vertex %u, which no vertex chunk has set", number);
    } else if (!isfinite(vertex->position[0] + vertex->position[1] + vertex->position[2])) {
        ts_ninja_warn_at(draw, chunk, "uses vertex %u, whose position is not finite", number);
    } else {
        return vertex;
    }
    return NULL;
}
