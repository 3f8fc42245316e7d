/* The tree of a Ninja model: NJS_CNK_OBJECT nodes, linked by child and sibling pointers. */
#ifndef TS_FORMATS_NJTREE_H
#define TS_FORMATS_NJTREE_H

#include "formats/njchunk.h"

enum {
    TS_NJ_EVAL_UNIT_POS = 0x01,
    TS_NJ_EVAL_UNIT_ANG = 0x02,
    TS_NJ_EVAL_UNIT_SCL = 0x04,
    TS_NJ_EVAL_HIDE = 0x08,
    TS_NJ_EVAL_BREAK = 0x10,
    TS_NJ_EVAL_ZXY_ANG = 0x20,
    TS_NJ_EVAL_SKIP = 0x40,
    TS_NJ_EVAL_CLIP = 0x100,
    TS_NJ_EVAL_MODIFIER = 0x200,
    TS_NJ_EVAL_QUATERNION = 0x400,
    TS_NJ_EVAL_ROTATE_BASE = 0x800,
    TS_NJ_EVAL_ROTATE_SET = 0x1000,
};

/* As in memory. Ninja 2 adds the last word, which is read only for a quaternion node. */
typedef struct ts_nj_object {
    uint32_t flags, model;
    float position[3];
    uint32_t angles[3]; /* or the bits of a quaternion's imaginary part */
    float scale[3];
    uint32_t child, sibling;
    float real;
} ts_nj_object;

/* NJS_CNK_MODEL, as in memory. */
typedef struct ts_nj_model {
    uint32_t vlist, plist;
    float center[3], radius;
} ts_nj_model;

bool ts_nj_read_object(const ts_nj_space *space, uint32_t address, ts_nj_object *object,
                       ts_error *error);
/* The error names `node`. */
bool ts_nj_read_model(const ts_nj_space *space, uint32_t address, int32_t node, ts_nj_model *model,
                      ts_error *error);

/* Shared nodes and lists let a small file stand for a huge tree, so the work is limited too: it
 * counts the bytes of chunks that are run, and TS_NJ_CHUNK_WORK more for each. */
enum {
    TS_NJ_MAX_DEPTH = 256,
    TS_NJ_MAX_NODES = 65536,
    TS_NJ_MAX_WORK = 16 << 20,
    TS_NJ_CHUNK_WORK = 16,
};

/* Adds a chunk to `*work`. Past the limit it fails, and names the chunk. */
bool ts_nj_spend(uint32_t *work, const ts_nj_chunk *chunk, ts_error *error);

/* Visits a node, then its children, then its siblings; the root's siblings too. */
typedef struct ts_nj_walk {
    uint32_t address; /* these four tell of the present node */
    ts_nj_object object;
    int32_t node;
    unsigned depth;
    bool failed;

    const ts_nj_space *space;
    bool obey_break;
    struct ts_nj_level {
        uint32_t address, sibling;
        uint32_t steps, landmark; /* for finding a loop among the siblings */
    } levels[TS_NJ_MAX_DEPTH];
} ts_nj_walk;

void ts_nj_walk_start(ts_nj_walk *walk, const ts_nj_space *space, uint32_t root, bool obey_break);
/* False at the end, and also at a bad link: then `failed` is set and the error names the node. */
bool ts_nj_walk_next(ts_nj_walk *walk, ts_error *error);

#endif
