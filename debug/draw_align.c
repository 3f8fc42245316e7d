/* Aligns two lists of draws, by dynamic programming over how alike each pair is. Long lists are
 * searched only in a band around the diagonal, which bounds the time and memory. */
#include "debug/draw_diff.h"

#include <stdlib.h>

#include "core/hash.h"

enum { MAX_CELLS = 1 << 22, MIN_BAND = 16 };
enum { STEP_PAIR, STEP_REMOVE, STEP_ADD };

typedef struct fingerprint {
    uint64_t kind, positions, attributes, state, origin;
} fingerprint;

typedef struct side {
    const ts_listed_draw *draws;
    fingerprint *prints;
    size_t count;
} side;

typedef struct table {
    side a, b;
    size_t band;    /* cells kept of each row */
    uint8_t *steps; /* the best last step into each */
} table;

static fingerprint fingerprint_of(const ts_listed_draw *listed) {
    const ts_draw *draw = &listed->draw;
    fingerprint print = {.kind = ts_hash_text(0, draw->kind)};
    for (size_t i = 0; i < draw->vertex_count; i++) {
        print.positions = ts_hash(print.positions, &draw->vertices[i], offsetof(ts_vertex, u));
        print.attributes =
            ts_hash(print.attributes, (const char *)&draw->vertices[i] + offsetof(ts_vertex, u),
                    sizeof(ts_vertex) - offsetof(ts_vertex, u));
    }
    for (size_t i = 0; i < draw->state_count; i++) {
        const ts_state *state = &draw->state[i];
        print.state = ts_hash_text(
            ts_hash_text(ts_hash_mix(print.state, (uint64_t)state->number), state->name),
            state->text);
    }
    print.origin =
        ts_hash_text(ts_hash_mix((uint32_t)draw->origin.node, (uint32_t)draw->origin.part),
                     listed->location.symbol);
    return print;
}

static bool equal(const fingerprint *a, const fingerprint *b) {
    return a->kind == b->kind && a->positions == b->positions && a->attributes == b->attributes &&
           a->state == b->state;
}

/* 0 for draws that are not versions of each other. */
static int likeness(const fingerprint *a, const fingerprint *b) {
    if (a->kind != b->kind) {
        return a->positions == b->positions;
    }
    return 1 + 3 * (a->positions == b->positions) + 2 * (a->attributes == b->attributes) +
           (a->state == b->state) + (a->origin == b->origin) + 4 * equal(a, b);
}

static size_t band_start(const table *search, size_t row) {
    const size_t diagonal = search->a.count ? row * search->b.count / search->a.count : 0;
    return TS_MIN(diagonal - TS_MIN(diagonal, search->band / 2),
                  search->b.count + 1 - search->band);
}

static void fill_row(table *search, size_t row, const int32_t *above, int32_t *scores) {
    const size_t start = band_start(search, row);
    const size_t shift = row > 0 ? start - band_start(search, row - 1) : 0;
    for (size_t cell = 0; cell < search->band; cell++) {
        const size_t up = cell + shift;
        int32_t best = cell > 0 ? scores[cell - 1] : row == 0 ? 0 : INT32_MIN;
        uint8_t step = STEP_ADD;
        if (row > 0 && up < search->band && above[up] > best) {
            best = above[up];
            step = STEP_REMOVE;
        }
        if (row > 0 && up > 0 && up <= search->band) {
            const int gain =
                likeness(&search->a.prints[row - 1], &search->b.prints[start + cell - 1]);
            if (gain > 0 && above[up - 1] + gain >= best) {
                best = above[up - 1] + gain;
                step = STEP_PAIR;
            }
        }
        scores[cell] = best;
        search->steps[row * search->band + cell] = step;
    }
}

static bool trace_back(const table *search, ts_draw_changes *changes) {
    for (size_t row = search->a.count, column = search->b.count; row > 0 || column > 0;) {
        const uint8_t step = search->steps[row * search->band + column - band_start(search, row)];
        row -= step != STEP_ADD;
        column -= step != STEP_REMOVE;
        if (step == STEP_PAIR && equal(&search->a.prints[row], &search->b.prints[column])) {
            continue;
        }
        ts_draw_change *change = TS_ARRAY_PUSH(changes);
        if (!change) {
            return false;
        }
        *change = (ts_draw_change){step != STEP_ADD ? &search->a.draws[row] : NULL,
                                   step != STEP_REMOVE ? &search->b.draws[column] : NULL};
    }
    for (size_t i = 0; i < changes->count / 2; i++) {
        const ts_draw_change first = changes->items[i];
        changes->items[i] = changes->items[changes->count - 1 - i];
        changes->items[changes->count - 1 - i] = first;
    }
    return true;
}

static bool align(side a, side b, ts_draw_changes *changes) {
    for (; a.count > 0 && b.count > 0 && equal(a.prints, b.prints); a.count--, b.count--) {
        a.draws++;
        a.prints++;
        b.draws++;
        b.prints++;
    }
    while (a.count > 0 && b.count > 0 && equal(&a.prints[a.count - 1], &b.prints[b.count - 1])) {
        a.count--;
        b.count--;
    }
    /* The bands of two rows must overlap however steep the diagonal is. */
    const size_t needed = MIN_BAND + 2 * (b.count / TS_MAX(a.count, 1));
    table search = {a, b, TS_MIN(TS_MAX(MAX_CELLS / (a.count + 1), needed), b.count + 1), NULL};
    search.steps = malloc((a.count + 1) * search.band);
    int32_t *scores = malloc(2 * search.band * sizeof *scores);
    for (size_t row = 0; search.steps && scores && row <= a.count; row++) {
        fill_row(&search, row, scores + (~row & 1) * search.band, scores + (row & 1) * search.band);
    }
    const bool ok = search.steps && scores && trace_back(&search, changes);
    free(search.steps);
    free(scores);
    return ok;
}

static side side_of(const ts_draw_list *list) {
    const side result = {list->draws.items, malloc((list->draws.count + 1) * sizeof(fingerprint)),
                         list->draws.count};
    for (size_t i = 0; result.prints && i < result.count; i++) {
        result.prints[i] = fingerprint_of(&result.draws[i]);
    }
    return result;
}

bool ts_diff_draws(const ts_draw_list *before, const ts_draw_list *after,
                   ts_draw_changes *changes) {
    const side a = side_of(before);
    const side b = side_of(after);
    changes->count = 0;
    const bool ok = a.prints && b.prints && align(a, b, changes);
    free(a.prints);
    free(b.prints);
    return ok;
}
