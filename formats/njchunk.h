/* The chunks of a Ninja model, and the one table that says what each type holds.
 *
 * A model has a vertex list of 32-bit words and a polygon list of 16-bit ones. Both are runs of
 * chunks that open with a head: the type in its low byte, flags in its high byte. Files and guest
 * RAM are read by the same code, as a ts_nj_space. */
#ifndef TS_FORMATS_NJCHUNK_H
#define TS_FORMATS_NJCHUNK_H

#include "core/error.h"
#include "core/reader.h"

/* Memory that holds models. `mask` removes the bits by which its mirrors differ. */
typedef struct ts_nj_space {
    ts_bytes bytes;
    uint32_t base, mask;
} ts_nj_space;

/* The bytes from `address` to the end of the space: none if it lies outside. */
static inline ts_bytes ts_nj_from(const ts_nj_space *space, uint32_t address) {
    uint32_t offset = (address & space->mask) - (space->base & space->mask);
    if (offset >= space->bytes.size) {
        return (ts_bytes){0};
    }
    return (ts_bytes){space->bytes.data + offset, space->bytes.size - offset};
}

/* NULL unless all `size` bytes are there, at an address that the SH4 could load a word from. */
static inline const uint8_t *ts_nj_at(const ts_nj_space *space, uint32_t address, uint64_t size) {
    ts_bytes rest = ts_nj_from(space, address);
    return address % 4 == 0 && rest.size >= size ? rest.data : NULL;
}

static inline float ts_nj_float(const uint8_t *words, size_t index) {
    return ts_float_from_bits(ts_load32(words + 4 * index));
}

typedef enum ts_nj_role {
    TS_NJ_NULL,
    TS_NJ_END,
    TS_NJ_BLEND,
    TS_NJ_MIPMAP_D,
    TS_NJ_EXPONENT,
    TS_NJ_CACHE_LIST,
    TS_NJ_DRAW_LIST,
    TS_NJ_TEXTURE,
    TS_NJ_MATERIAL,
    TS_NJ_BUMP,
    TS_NJ_VERTICES,
    TS_NJ_VOLUME,
    TS_NJ_STRIPS,
} ts_nj_role;

/* What a chunk, or each of its vertices, holds. Fields are stored in the order of these bits. */
enum {
    TS_NJ_DIFFUSE = 1 << 0,
    TS_NJ_AMBIENT = 1 << 1,
    TS_NJ_SPECULAR = 1 << 2,
    TS_NJ_PADDED = 1 << 3, /* the point and the normal take four words each */
    TS_NJ_UVN = 1 << 4,
    TS_NJ_UVH = 1 << 5,
    TS_NJ_NORMAL = 1 << 6,
    TS_NJ_PACKED_NORMAL = 1 << 7,
    TS_NJ_WEIGHT = 1 << 8,
    TS_NJ_USER = 1 << 9,
    TS_NJ_D8 = 1 << 10,
    TS_NJ_S8 = 1 << 11,
    TS_NJ_S5 = 1 << 12,
    TS_NJ_S4 = 1 << 13,
    TS_NJ_INTENSITY = 1 << 14,
    TS_NJ_SECOND = 1 << 15, /* it is for, or has UVs for, the inside of a modifier volume */
};

typedef struct ts_nj_type {
    const char *name; /* without "NJD_" */
    ts_nj_role role;
    uint8_t stride;  /* bytes of a material or of each vertex */
    uint8_t corners; /* of each polygon of a volume; 0 for strips */
    uint16_t fields;
} ts_nj_type;

/* The types that some routines single out. */
enum {
    TS_NJD_CV_VN_SH = 33,
    TS_NJD_CV = 34,
    TS_NJD_CV_VN = 41,
    TS_NJD_CV_VN_D8 = 42,
    TS_NJD_CV_VN_NF = 44,
    TS_NJD_CO_P3 = 56,
    TS_NJD_CS_UVH = 66,
    TS_NJD_CE = 255,
    TS_NJ_TYPES = 256,
};

/* NULL for a number that is no chunk type. */
const ts_nj_type *ts_nj_type_of(uint8_t number);

/* The flags of a strip chunk, and the weight stage in those of a vertex chunk. */
enum {
    TS_NJ_IGNORE_LIGHT = 0x01,
    TS_NJ_IGNORE_SPECULAR = 0x02,
    TS_NJ_IGNORE_AMBIENT = 0x04,
    TS_NJ_USE_ALPHA = 0x08,
    TS_NJ_DOUBLE_SIDED = 0x10,
    TS_NJ_FLAT = 0x20,
    TS_NJ_ENVIRONMENT = 0x40,
    TS_NJ_WEIGHT_STAGE = 0x03, /* 0 starts a sum; the others add to it */
};

/* Where a chunk is: `node` owns its list, and `index` counts that list's chunks from 0. */
typedef struct ts_nj_place {
    uint32_t address;
    int32_t node, index;
    bool in_vertex_list;
} ts_nj_place;

typedef struct ts_nj_chunk {
    ts_nj_place place;
    const ts_nj_type *type;
    uint8_t number, flags;
    uint32_t size;       /* of the whole chunk, in bytes */
    const uint8_t *data; /* after all counts */
    uint32_t count;      /* vertices, polygons or strips */
    uint32_t first;      /* vertices: where they go in the vertex buffer */
    uint32_t user_bytes; /* after each polygon, and each strip vertex from the third on */
    uint32_t triangles;
} ts_nj_chunk;

static inline uint32_t ts_nj_texture_id(const ts_nj_chunk *chunk) {
    return ts_bits(ts_load16(chunk->data), 0, 13);
}

/* One strip of a chunk that has been read. */
typedef struct ts_nj_strip {
    const uint8_t *data;
    uint32_t length, stride, user_bytes;
    bool reversed;
} ts_nj_strip;

/* The strip that begins at `at`; the next begins where vertex `length` would. */
ts_nj_strip ts_nj_strip_at(const ts_nj_chunk *chunk, const uint8_t *at);

static inline const uint8_t *ts_nj_strip_vertex(const ts_nj_strip *strip, uint32_t index) {
    return strip->data + (size_t)index * strip->stride +
           (size_t)(index > 2 ? index - 2 : 0) * strip->user_bytes;
}

enum {
    TS_NJ_CACHE_SLOTS = 256,
    TS_NJ_MAX_LIST_CHUNKS = 65536,
    TS_NJ_MAX_LIST_NESTING = 8,
};

/* Steps through a list in the order of drawing. */
typedef struct ts_nj_list {
    const ts_nj_space *space;
    /* With a cache, a cache chunk ends its list and a draw chunk runs the cached one. Without,
     * the chunks come as they are stored. */
    ts_nj_place *cache;
    ts_nj_place stack[TS_NJ_MAX_LIST_NESTING];
    unsigned depth;
    bool failed;
} ts_nj_list;

/* A null address is an empty list. */
ts_nj_list ts_nj_list_at(const ts_nj_space *space, ts_nj_place start, ts_nj_place *cache);
/* Gives the next chunk, with all of its content known to be inside it. False at the end, and also
 * at a bad chunk: then `failed` is set, and the error names the node and the chunk. */
bool ts_nj_list_next(ts_nj_list *list, ts_nj_chunk *chunk, ts_error *error);

/* Puts "node N, polygon chunk M" before the error's message, and returns false. */
bool ts_nj_fail_at(ts_error *error, const ts_nj_place *place);

#endif
