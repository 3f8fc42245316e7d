/* Walks a Ninja object tree without recursion, and stops at links that are bad or that loop. */
#include "formats/njtree.h"

bool ts_nj_read_object(const ts_nj_space *space, uint32_t address, ts_nj_object *object,
                       ts_error *error) {
    size_t size = offsetof(ts_nj_object, real);
    const uint8_t *bytes = ts_nj_at(space, address, size);
    if (bytes && ts_load32(bytes) & TS_NJ_EVAL_QUATERNION) {
        size = sizeof *object;
        bytes = ts_nj_at(space, address, size);
    }
    *object = (ts_nj_object){0};
    if (!bytes) {
        return ts_fail(error, "bad object pointer 0x%08x", address);
    }
    memcpy(object, bytes, size);
    return true;
}

bool ts_nj_read_model(const ts_nj_space *space, uint32_t address, int32_t node, ts_nj_model *model,
                      ts_error *error) {
    const uint8_t *bytes = ts_nj_at(space, address, sizeof *model);
    *model = (ts_nj_model){0};
    if (!bytes) {
        return ts_fail(error, "node %d: bad model pointer 0x%08x", node, address);
    }
    memcpy(model, bytes, sizeof *model);
    return true;
}

bool ts_nj_spend(uint32_t *work, const ts_nj_chunk *chunk, ts_error *error) {
    *work += TS_NJ_CHUNK_WORK + chunk->size;
    if (*work <= TS_NJ_MAX_WORK) {
        return true;
    }
    ts_fail(error, "the tree's chunks add up to more than the limit of %d MiB",
            TS_NJ_MAX_WORK >> 20);
    return ts_nj_fail_at(error, &chunk->place);
}

void ts_nj_walk_start(ts_nj_walk *walk, const ts_nj_space *space, uint32_t root, bool obey_break) {
    walk->space = space;
    walk->obey_break = obey_break;
    walk->node = -1;
    walk->depth = 0;
    walk->failed = false;
    walk->address = root;
    walk->levels[0] = (struct ts_nj_level){0};
}

/* A loop comes back to an ancestor, or goes round among siblings. There it meets the landmark,
 * which moves on each time that the number of steps has doubled. */
static bool closes_loop(ts_nj_walk *walk) {
    struct ts_nj_level *level = &walk->levels[walk->depth];
    bool seen = level->steps > 0 && level->landmark == walk->address;
    for (unsigned i = 0; i < walk->depth; i++) {
        seen |= walk->levels[i].address == walk->address;
    }
    level->steps++;
    if ((level->steps & (level->steps - 1)) == 0) {
        level->landmark = walk->address;
    }
    return seen;
}

static bool enter(ts_nj_walk *walk, ts_error *error) {
    if (walk->depth == TS_NJ_MAX_DEPTH) {
        return ts_fail(error, "the tree is deeper than the limit of %d levels", TS_NJ_MAX_DEPTH);
    }
    if (walk->node == TS_NJ_MAX_NODES) {
        return ts_fail(error, "the tree has more than the limit of %d nodes", TS_NJ_MAX_NODES);
    }
    if (closes_loop(walk)) {
        return ts_fail(error, "the tree loops back to the object at 0x%08x", walk->address);
    }
    if (!ts_nj_read_object(walk->space, walk->address, &walk->object, error)) {
        return false;
    }
    walk->levels[walk->depth].address = walk->address;
    walk->levels[walk->depth].sibling = walk->object.sibling;
    return true;
}

static bool advance(ts_nj_walk *walk) {
    const ts_nj_object *object = &walk->object;
    if (object->child && !(walk->obey_break && object->flags & TS_NJ_EVAL_BREAK)) {
        walk->address = object->child;
        if (++walk->depth < TS_NJ_MAX_DEPTH) {
            walk->levels[walk->depth] = (struct ts_nj_level){0};
        }
        return true;
    }
    while (walk->depth > 0 && !walk->levels[walk->depth].sibling) {
        walk->depth--;
    }
    walk->address = walk->levels[walk->depth].sibling;
    return walk->address != 0;
}

bool ts_nj_walk_next(ts_nj_walk *walk, ts_error *error) {
    if (walk->failed || (walk->node >= 0 && !advance(walk))) {
        return false;
    }
    walk->node++;
    walk->failed = !enter(walk, error);
    return !walk->failed || ts_fail_in(error, "node %d", walk->node);
}
