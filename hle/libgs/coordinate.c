/* Coordinate hierarchies and the view.
 *
 * A GsCOORDINATE2 caches its local-to-world matrix in `workm`. `flg` holds the frame count at which
 * that was computed, or 0 once the program has changed `coord`. */
#include "hle/libgs/gs.h"

enum { MAX_DEPTH = 100, SCREEN = 1, QUARTER_TURN = 1024, DEGREES = 360, VIEW_BITS = 15 };

#define FIELD(address, field) ((address) + (uint32_t)offsetof(ts_gs_coordinate2, field))

static ts_gs_matrix global_matrix(ts_libgs *gs, ts_gs_global global) {
    return ts_gs_read_matrix(gs, gs->globals[global]);
}

static uint32_t init_coordinate2(ts_libgs *gs) {
    uint32_t super = ts_gs_argument(gs, 0);
    uint32_t node = ts_gs_argument(gs, 1);
    ts_gs_matrix identity = global_matrix(gs, TS_GS_IDMATRIX);
    ts_gs_write_matrix(gs, FIELD(node, coord), &identity);
    ts_gs_write32(gs, FIELD(node, super), super);
    ts_gs_write32(gs, FIELD(node, flg), 0);
    if (super > SCREEN) {
        ts_gs_write32(gs, FIELD(super, sub), node);
    }
    return 0;
}

static void stamp(ts_libgs *gs, uint32_t node, const ts_gs_matrix *world) {
    ts_gs_write_matrix(gs, FIELD(node, workm), world);
    ts_gs_write32(gs, FIELD(node, flg), (uint32_t)ts_gs_get(gs, TS_GS_PSDCNT));
}

/* Fills `chain` upwards from chain[0], and returns the level whose cached matrix is to be used. */
static unsigned find_valid_level(ts_libgs *gs, uint32_t chain[MAX_DEPTH]) {
    uint32_t frame = (uint32_t)ts_gs_get(gs, TS_GS_PSDCNT);
    unsigned above_changed = 0;
    for (unsigned level = 0;; level++) {
        uint32_t node = chain[level];
        uint32_t flg = ts_gs_read32(gs, FIELD(node, flg));
        uint32_t super = ts_gs_read32(gs, FIELD(node, super));
        if (super > SCREEN && flg == frame) {
            return level;
        }
        if (super > SCREEN && level + 1 == MAX_DEPTH) {
            ts_gs_warn(gs, "the hierarchy above coordinate 0x%08x is looped or over %d deep",
                       chain[0], MAX_DEPTH);
            return 0;
        }
        if (super <= SCREEN) {
            if (flg != 0 && flg != frame) {
                return above_changed;
            }
            ts_gs_matrix own = ts_gs_read_matrix(gs, FIELD(node, coord));
            stamp(gs, node, &own);
            return level;
        }
        above_changed = flg == 0 ? level + 1 : above_changed;
        chain[level + 1] = super;
    }
}

static ts_gs_matrix local_to_world(ts_libgs *gs, uint32_t node) {
    uint32_t chain[MAX_DEPTH];
    chain[0] = node;
    unsigned level = find_valid_level(gs, chain);
    ts_gs_matrix world = ts_gs_read_matrix(gs, FIELD(chain[level], workm));
    while (level-- > 0) {
        ts_gs_matrix own = ts_gs_read_matrix(gs, FIELD(chain[level], coord));
        world = ts_gs_compose(gs, &world, &own);
        stamp(gs, chain[level], &world);
        ts_gs_charge(gs, TS_GS_CYCLES_COORDINATE);
    }
    return world;
}

static void give_local_to_screen(ts_libgs *gs, const ts_gs_matrix *world, uint32_t address) {
    ts_gs_matrix view = global_matrix(gs, TS_GS_WSMATRIX);
    ts_gs_matrix screen = ts_gs_compose(gs, &view, world);
    ts_gs_write_matrix(gs, address, &screen);
}

static uint32_t get_lw(ts_libgs *gs) {
    ts_gs_matrix world = local_to_world(gs, ts_gs_argument(gs, 0));
    ts_gs_write_matrix(gs, ts_gs_argument(gs, 1), &world);
    return 0;
}

static uint32_t get_ls(ts_libgs *gs) {
    ts_gs_matrix world = local_to_world(gs, ts_gs_argument(gs, 0));
    give_local_to_screen(gs, &world, ts_gs_argument(gs, 1));
    return 0;
}

static uint32_t get_lws(ts_libgs *gs) {
    ts_gs_matrix world = local_to_world(gs, ts_gs_argument(gs, 0));
    ts_gs_write_matrix(gs, ts_gs_argument(gs, 1), &world);
    give_local_to_screen(gs, &world, ts_gs_argument(gs, 2));
    return 0;
}

static uint32_t set_ls_matrix(ts_libgs *gs) {
    ts_gs_matrix matrix = ts_gs_read_matrix(gs, ts_gs_argument(gs, 0));
    ts_gs_load_transform(gs, &matrix);
    return 0;
}

static uint32_t set_projection(ts_libgs *gs) {
    ts_gte_write(gs->gte, TS_GTE_H, ts_gs_argument(gs, 0));
    return 0;
}

/* A view within `super` is undone by that coordinate's transpose, which inverts only a rotation. */
static void set_view(ts_libgs *gs, ts_gs_matrix view, uint32_t super) {
    if (super != 0) {
        ts_gs_matrix world = local_to_world(gs, super);
        ts_gs_matrix inverse = ts_gs_transposed(&world);
        ts_gs_vector origin = ts_gs_apply_long(gs, &inverse, world.t);
        for (int i = 0; i < 3; i++) {
            inverse.t[i] = ts_gs_negated(origin.v[i]);
        }
        view = ts_gs_compose(gs, &view, &inverse);
    }
    ts_gs_write_matrix(gs, gs->globals[TS_GS_WSMATRIX], &view);
    ts_gs_write_matrix(gs, gs->globals[TS_GS_WSMATRIX_ORG], &view);
}

static uint32_t set_view2(ts_libgs *gs) {
    uint32_t view = ts_gs_argument(gs, 0);
    set_view(gs, ts_gs_read_matrix(gs, view), ts_gs_read32(gs, view + sizeof(ts_gs_matrix)));
    return 0;
}

/* Multiplies `view` by the rotation that turns axis `from` towards axis `to`. */
static void turn_view(ts_libgs *gs, ts_gs_matrix *view, int from, int to, int sine, int cosine) {
    ts_gs_matrix turn = {.m = {{TS_GS_ONE, 0, 0}, {0, TS_GS_ONE, 0}, {0, 0, TS_GS_ONE}}};
    turn.m[from][from] = turn.m[to][to] = (int16_t)cosine;
    turn.m[to][from] = (int16_t)sine;
    turn.m[from][to] = (int16_t)-sine;
    *view = ts_gs_multiply(gs, view, &turn);
}

static int32_t magnitude(int32_t value) {
    return value < 0 ? ts_gs_negated(value) : value;
}

/* From the eye to the target, both scaled down until they fit the GTE. */
static ts_gs_vector line_of_sight(const ts_gs_rview2 *view) {
    int32_t largest = 0;
    for (int i = 0; i < 3; i++) {
        largest = TS_MAX(largest, magnitude(view->eye[i]));
        largest = TS_MAX(largest, magnitude(view->target[i]));
    }
    int shift = 0;
    while (largest >> shift >> VIEW_BITS) {
        shift++;
    }
    ts_gs_vector line;
    for (int i = 0; i < 3; i++) {
        line.v[i] = ts_gs_plus(view->target[i] >> shift, ts_gs_negated(view->eye[i] >> shift));
    }
    return line;
}

static uint32_t set_ref_view2(ts_libgs *gs) {
    ts_gs_rview2 wanted;
    ts_gs_read(gs, ts_gs_argument(gs, 0), &wanted, sizeof wanted);
    ts_gs_matrix view = global_matrix(gs, TS_GS_IDMATRIX2);
    if (wanted.rz != 0) {
        int32_t roll = ts_gs_negated(wanted.rz) / DEGREES;
        turn_view(gs, &view, 0, 1, ts_gs_sine(roll), ts_gs_sine(roll + QUARTER_TURN));
    }
    ts_gs_vector line = line_of_sight(&wanted);
    int32_t distance = ts_gs_length(line.v[0], line.v[1], line.v[2]);
    if (distance == 0) {
        ts_gs_write_matrix(gs, gs->globals[TS_GS_WSMATRIX], &view);
        return 1;
    }
    int32_t level = ts_gs_length(line.v[0], 0, line.v[2]);
    turn_view(gs, &view, 1, 2, ts_gs_ratio(line.v[1], distance), ts_gs_ratio(level, distance));
    if (level != 0) {
        turn_view(gs, &view, 2, 0, -ts_gs_ratio(line.v[0], level), ts_gs_ratio(line.v[2], level));
    }
    const int32_t back[3] = {ts_gs_negated(wanted.eye[0]), ts_gs_negated(wanted.eye[1]),
                             ts_gs_negated(wanted.eye[2])};
    ts_gs_vector origin = ts_gs_apply_long(gs, &view, back);
    memcpy(view.t, origin.v, sizeof view.t);
    set_view(gs, view, wanted.super);
    return 0;
}

static uint32_t scale_screen(ts_libgs *gs) {
    int16_t given[3];
    ts_gs_read(gs, ts_gs_argument(gs, 0), given, sizeof given);
    const int32_t factors[3] = {given[0], given[1], given[2]};
    ts_gs_matrix view = global_matrix(gs, TS_GS_WSMATRIX_ORG);
    ts_gs_scale_columns(&view, factors);
    for (int i = 0; i < 3; i++) {
        view.t[i] = ts_gs_times(view.t[i], factors[i]) / TS_GS_ONE;
    }
    ts_gs_write_matrix(gs, gs->globals[TS_GS_WSMATRIX], &view);
    return 0;
}

const ts_gs_routine ts_gs_coordinate_routines[] = {
    {"GsInitCoordinate2", 0x800219e8, init_coordinate2, 80, TS_GS_VERIFIED, "CC"},
    {"GsGetLw", 0x80023314, get_lw, 430, TS_GS_VERIFIED, "CM"},
    {"GsGetLs", 0x800235d8, get_ls, 730, TS_GS_VERIFIED, "CM"},
    {"GsGetLws", 0x800238ac, get_lws, 920, TS_GS_VERIFIED, "CMM"},
    {"GsSetLsMatrix", 0x80021a90, set_ls_matrix, 110, TS_GS_VERIFIED, ""},
    {"GsSetProjection", 0x80021f70, set_projection, 30, TS_GS_VERIFIED, ""},
    {"GsSetView2", 0x800231b0, set_view2, 600, TS_GS_FUNCTION, ""},
    {"GsSetRefView2", 0x80022b44, set_ref_view2, 3800, TS_GS_FUNCTION, ""},
    {"GsScaleScreen", 0x80023bcc, scale_screen, 620, TS_GS_VERIFIED, ""},
    {0},
};
