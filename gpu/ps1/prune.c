/* Drops jobs whose pixels are all overwritten before anything reads them.
 *
 * A batch is walked from its last job to its first, with a short list of covers: areas that a later
 * clear will overwrite. A job that stays and reads from a cover takes it off the list. */
#include "gpu/ps1/queue.h"

enum { MAX_COVERS = 8, MIN_COVER_PIXELS = 4096 };

typedef struct {
    area bounds;
    int skipped_parity;
} cover;

/* What is known of the jobs after some point in the batch. */
typedef struct {
    cover covers[MAX_COVERS];
    int cover_count;
    bool clut_needed;
} future;

static bool is_covered(const future *f, const gpu_job *j) {
    for (int i = 0; i < f->cover_count; i++) {
        const cover *c = &f->covers[i];
        if (area_contains(c->bounds, j->bounds) &&
            (c->skipped_parity == NO_PARITY || c->skipped_parity == j->skipped_parity)) {
            return true;
        }
    }
    return false;
}

static bool is_needed(const future *f, const gpu_job *j) {
    switch (j->kind) {
    case JOB_LOAD_CLUT:
        return f->clut_needed;
    case JOB_EMPTY_CACHE:
        return true;
    case JOB_COPY: /* Psy-Q ends each ordering table with a copy of two pixels onto themselves */
        return (j->set_mask || !area_contains(j->bounds, j->source)) && !is_covered(f, j);
    default:
        return j->cache != CACHE_BYPASSED || !is_covered(f, j);
    }
}

static bool is_opaque(const gpu_job *j) {
    return j->depth == TEXTURE_NONE && j->blend == BLEND_NONE && !j->check_mask;
}

static bool lies_at(const job_vertex *v, int x, int y) {
    return v->x == x && v->y == y;
}

/* Whether the two are the halves of an upright quad, as for a shaded background. */
static bool fill_their_bounds(const gpu_job *first, const gpu_job *second) {
    const job_vertex *a = first->vertex;
    const job_vertex *b = second->vertex;
    bool share_diagonal = lies_at(&b[0], a[1].x, a[1].y) && lies_at(&b[1], a[2].x, a[2].y);
    bool by_rows = lies_at(&a[0], a[2].x, a[1].y) && lies_at(&b[2], a[1].x, a[2].y);
    bool by_columns = lies_at(&a[0], a[1].x, a[2].y) && lies_at(&b[2], a[2].x, a[1].y);
    return first->kind == JOB_TRIANGLE && second->kind == JOB_TRIANGLE && is_opaque(second) &&
           second->skipped_parity == first->skipped_parity &&
           area_contains(second->bounds, first->bounds) && share_diagonal &&
           (by_rows || by_columns);
}

static bool make_a_rectangle(area a, area b) {
    bool same_rows = a.top == b.top && a.bottom == b.bottom;
    bool same_columns = a.left == b.left && a.right == b.right;
    return (same_rows && a.left <= b.right && b.left <= a.right) ||
           (same_columns && a.top <= b.bottom && b.top <= a.bottom);
}

/* On a full list it takes the place of the smallest. */
static void keep_cover(future *f, cover added) {
    int place = f->cover_count;
    if (place < MAX_COVERS) {
        f->cover_count++;
    } else {
        place = 0;
        for (int i = 1; i < MAX_COVERS; i++) {
            place = area_size(f->covers[i].bounds) < area_size(f->covers[place].bounds) ? i : place;
        }
    }
    f->covers[place] = added;
}

/* A clear may come in pieces, so it is also joined with its neighbours. The pieces stay on the
 * list, because a read from one of two adjacent buffers must not uncover the other. */
static void add_cover(future *f, cover added) {
    cover joined = added;
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < f->cover_count; i++) {
            const cover *other = &f->covers[i];
            if (other->skipped_parity == added.skipped_parity &&
                make_a_rectangle(other->bounds, joined.bounds)) {
                joined.bounds = area_union(other->bounds, joined.bounds);
            }
        }
    }
    keep_cover(f, added);
    if (!area_contains(added.bounds, joined.bounds)) {
        keep_cover(f, joined);
    }
}

/* Moves the point back over a job that stays. `next` is the one that stays after it, or NULL. */
static void step_back(future *f, const gpu_job *j, const gpu_job *next) {
    if (j->kind == JOB_LOAD_CLUT) {
        f->clut_needed = false;
    } else if (j->depth < TEXTURE_15BIT) {
        f->clut_needed = true;
    }
    if (!area_is_empty(j->source)) {
        area read = area_unwrapped(whole_cache_lines(j->source));
        for (int i = f->cover_count - 1; i >= 0; i--) {
            if (areas_overlap(f->covers[i].bounds, read)) {
                f->covers[i] = f->covers[--f->cover_count];
            }
        }
    } else if (area_size(j->bounds) >= MIN_COVER_PIXELS && is_opaque(j) &&
               j->bounds.bottom <= VRAM_HEIGHT &&
               (j->kind == JOB_RECTANGLE || (next && fill_their_bounds(j, next)))) {
        add_cover(f, (cover){j->bounds, j->skipped_parity});
    }
}

uint64_t ts_ps1_prune(job_batch *batch) {
    future f = {.clut_needed = true};
    uint64_t pixels = 0;
    size_t first = batch->count;
    for (size_t i = batch->count; i-- > 0;) {
        const gpu_job *j = &batch->jobs[i];
        if (is_needed(&f, j)) {
            step_back(&f, j, first < batch->count ? &batch->jobs[first] : NULL);
            pixels += area_size(j->bounds);
            if (--first != i) {
                batch->jobs[first] = *j;
            }
        }
    }
    batch->count -= first;
    if (first > 0) {
        memmove(batch->jobs, batch->jobs + first, batch->count * sizeof(gpu_job));
    }
    return pixels;
}
