/* The GTE's 22 commands. MAC1 to MAC3 accumulate in 44 bits and MAC0 in 32; each overflow and each
 * saturation sets its own bit of FLAG.
 *
 * These stages are complete by themselves; quick.h has short cuts for the usual case. */
#include "cpu/gte/quick.h"

enum { FRACTION = 12, ONE = 1 << FRACTION, SCREEN_LIMIT = 0x400, QUOTIENT_MAX = 0x1ffff };

/* One command in flight. */
typedef struct unit {
    ts_gte *gte;
    unsigned shift;
    int32_t ir_min;
    uint32_t flag;
} unit;

typedef struct vector {
    int32_t x, y, z;
} vector;

typedef struct wide_vector {
    int64_t x, y, z;
} wide_vector;

static const int32_t no_translation[3];

TS_INLINE int32_t saturate(unit *u, int32_t value, int32_t low, int32_t high, uint32_t flag) {
    int32_t result = value < low ? low : value;
    result = result > high ? high : result;
    u->flag |= result != value ? flag : 0;
    return result;
}

/* The same, for values that programs keep in range: a branch is then cheaper than a select. */
TS_INLINE int32_t limit(unit *u, int32_t value, int32_t low, int32_t high, uint32_t flag) {
    if (TS_UNLIKELY((uint32_t)value - (uint32_t)low > (uint32_t)(high - low))) {
        u->flag |= flag;
        return value < low ? low : high;
    }
    return value;
}

TS_INLINE int64_t accumulate(unit *u, int component, int64_t sum) {
    int64_t wrapped = (int64_t)((uint64_t)sum << 20) >> 20;
    if (TS_UNLIKELY(wrapped != sum)) {
        u->flag |= (sum < 0 ? TS_GTE_FLAG_MAC1_NEGATIVE : TS_GTE_FLAG_MAC1_POSITIVE) >> component;
    }
    return wrapped;
}

TS_INLINE int64_t accumulate0(unit *u, int64_t sum) {
    if (TS_UNLIKELY(sum != (int32_t)sum)) {
        u->flag |= sum < 0 ? TS_GTE_FLAG_MAC0_NEGATIVE : TS_GTE_FLAG_MAC0_POSITIVE;
    }
    return sum;
}

TS_INLINE int64_t row(unit *u, int component, const int16_t m[3], int32_t t, vector v) {
    int64_t sum = (int64_t)t * ONE;
    int64_t x = (int64_t)m[0] * v.x, y = (int64_t)m[1] * v.y, z = (int64_t)m[2] * v.z;
    /* Three products stay below 2^32, so only a translation near the limit can overflow. */
    if (TS_UNLIKELY((int32_t)((uint32_t)t + (1u << 30)) < 0)) {
        return accumulate(u, component,
                          accumulate(u, component, accumulate(u, component, sum + x) + y) + z);
    }
    return sum + x + y + z;
}

TS_INLINE wide_vector multiply(unit *u, const ts_gte_transform *matrix, const int32_t t[3],
                               vector v) {
    int64_t x = row(u, 0, matrix->m[0], t[0], v);
    int64_t y = row(u, 1, matrix->m[1], t[1], v);
    return (wide_vector){x, y, row(u, 2, matrix->m[2], t[2], v)};
}

TS_INLINE vector shifted(const unit *u, wide_vector sum) {
    return (vector){(int32_t)(sum.x >> u->shift), (int32_t)(sum.y >> u->shift),
                    (int32_t)(sum.z >> u->shift)};
}

TS_INLINE vector limited(unit *u, vector mac, int32_t low) {
    int32_t x = limit(u, mac.x, low, INT16_MAX, TS_GTE_FLAG_IR1);
    int32_t y = limit(u, mac.y, low, INT16_MAX, TS_GTE_FLAG_IR1 >> 1);
    return (vector){x, y, limit(u, mac.z, low, INT16_MAX, TS_GTE_FLAG_IR1 >> 2)};
}

TS_INLINE void store(int32_t registers[4], vector v) {
    registers[1] = v.x;
    registers[2] = v.y;
    registers[3] = v.z;
}

/* Leaves a result in MAC1 to MAC3 and IR1 to IR3, and returns the former. */
TS_INLINE vector set_result(unit *u, wide_vector sum) {
    vector mac = shifted(u, sum);
    store(u->gte->mac, mac);
    store(u->gte->ir, limited(u, mac, u->ir_min));
    return mac;
}

TS_INLINE vector vertex(const unit *u, unsigned index) {
    const int16_t *v = u->gte->v[index];
    return (vector){v[0], v[1], v[2]};
}

TS_INLINE vector ir_vector(const unit *u) {
    return (vector){u->gte->ir[1], u->gte->ir[2], u->gte->ir[3]};
}

/* Perspective */

#define SEED(i) ((0x40000 / ((i) + 0x100) + 1) / 2)
#define SEEDS4(i) SEED(i), SEED((i) + 1), SEED((i) + 2), SEED((i) + 3)
#define SEEDS16(i) SEEDS4(i), SEEDS4((i) + 4), SEEDS4((i) + 8), SEEDS4((i) + 12)
#define SEEDS64(i) SEEDS16(i), SEEDS16((i) + 16), SEEDS16((i) + 32), SEEDS16((i) + 48)
static const uint16_t reciprocal_seed[257] = {SEEDS64(0), SEEDS64(64), SEEDS64(128), SEEDS64(192),
                                              0x101};

/* H / SZ3 in 16.16, by one Newton-Raphson step from a table, as inexact as the hardware's. */
TS_INLINE int64_t divide(unit *u, uint32_t h, uint32_t z) {
    if (TS_UNLIKELY(h >= z * 2)) {
        u->flag |= TS_GTE_FLAG_DIVIDE;
        return QUOTIENT_MAX;
    }
    int normalise = __builtin_clz(z) - 16;
    uint32_t divisor = z << normalise;
    uint32_t seed = reciprocal_seed[(divisor - 0x7fc0) >> 7];
    uint32_t correction = (0x2000080 - divisor * seed) >> 8;
    uint32_t reciprocal = (0x80 + correction * seed) >> 8;
    int64_t quotient = ((int64_t)(h << normalise) * reciprocal + 0x8000) >> 16;
    return quotient > QUOTIENT_MAX ? QUOTIENT_MAX : quotient;
}

TS_INLINE uint16_t screen(unit *u, int64_t position, uint32_t flag) {
    int32_t pixel = (int32_t)(accumulate0(u, position) >> 16);
    return (uint16_t)limit(u, pixel, -SCREEN_LIMIT, SCREEN_LIMIT - 1, flag);
}

/* Projects into FIFO slot `slot` (0 to 2). The last slot also sets the accumulators. */
TS_INLINE void project(unit *u, vector mac, vector ir, int32_t sz, unsigned slot) {
    ts_gte *gte = u->gte;
    int64_t scale = divide(u, (uint16_t)gte->h, (uint32_t)sz);
    uint32_t sx = screen(u, scale * ir.x + gte->ofx, TS_GTE_FLAG_SX2);
    uint32_t sy = screen(u, scale * ir.y + gte->ofy, TS_GTE_FLAG_SY2);
    gte->sz[slot + 1] = (uint32_t)sz;
    gte->r[TS_GTE_SXY0 + slot] = sx | sy << 16;
    if (slot < 2) {
        return;
    }
    store(gte->mac, mac);
    store(gte->ir, ir);
    int64_t cue = accumulate0(u, scale * gte->dqa + gte->dqb);
    gte->mac[0] = (int32_t)cue;
    gte->ir[0] = saturate(u, (int32_t)(cue >> FRACTION), 0, ONE, TS_GTE_FLAG_IR0);
}

TS_INLINE void rotate_and_project(unit *u, unsigned index, unsigned slot) {
    const ts_gte_transform *rotation = &u->gte->transform[TS_GTE_MX_ROTATION];
    wide_vector sum = multiply(u, rotation, rotation->t, vertex(u, index));
    vector mac = shifted(u, sum);
    vector ir = limited(u, (vector){mac.x, mac.y, 0}, u->ir_min);
    /* IR3's flag ignores both sf and lm, although its value follows them. */
    int32_t depth = (int32_t)(sum.z >> FRACTION);
    limit(u, depth, INT16_MIN, INT16_MAX, TS_GTE_FLAG_IR1 >> 2);
    ir.z = TS_CLAMP(mac.z, u->ir_min, INT16_MAX);
    project(u, mac, ir, limit(u, depth, 0, UINT16_MAX, TS_GTE_FLAG_SZ3_OTZ), slot);
}

TS_INLINE void perspective(unit *u, uint32_t command, unsigned count) {
    ts_gte *gte = u->gte;
    for (unsigned i = 0; i + count < 4; i++) {
        gte->sz[i] = gte->sz[i + count];
    }
    if (count == 1) {
        gte->r[TS_GTE_SXY0] = gte->r[TS_GTE_SXY1];
        gte->r[TS_GTE_SXY1] = gte->r[TS_GTE_SXY2];
    }
    int32_t mac[3][4];
    if (!quick_rotate(gte, command, count, mac)) {
        for (unsigned i = 0; i < count; i++) {
            rotate_and_project(u, i, 3 - count + i);
        }
        return;
    }
#pragma GCC unroll 3
    for (unsigned i = 0; i < count; i++) {
        vector v = {mac[i][0], mac[i][1], mac[i][2]};
        project(u, v, v, v.z, 3 - count + i);
    }
}

TS_INLINE void nclip(unit *u) {
    int16_t(*p)[2] = u->gte->sxy;
    int64_t area = (int64_t)p[0][0] * (p[1][1] - p[2][1]) + (int64_t)p[1][0] * (p[2][1] - p[0][1]) +
                   (int64_t)p[2][0] * (p[0][1] - p[1][1]);
    u->gte->mac[0] = (int32_t)accumulate0(u, area);
}

TS_INLINE void average_depth(unit *u, int32_t factor, uint32_t oldest) {
    ts_gte *gte = u->gte;
    int64_t sum = accumulate0(u, (int64_t)factor * (oldest + gte->sz[1] + gte->sz[2] + gte->sz[3]));
    gte->mac[0] = (int32_t)sum;
    gte->otz = (uint32_t)limit(u, (int32_t)(sum >> FRACTION), 0, UINT16_MAX, TS_GTE_FLAG_SZ3_OTZ);
}

/* Colour */

TS_INLINE void push_color(unit *u, wide_vector sum) {
    ts_gte *gte = u->gte;
    vector mac = set_result(u, sum);
    uint32_t r = (uint32_t)saturate(u, mac.x >> 4, 0, UINT8_MAX, TS_GTE_FLAG_COLOR_R);
    uint32_t g = (uint32_t)saturate(u, mac.y >> 4, 0, UINT8_MAX, TS_GTE_FLAG_COLOR_R >> 1);
    uint32_t b = (uint32_t)saturate(u, mac.z >> 4, 0, UINT8_MAX, TS_GTE_FLAG_COLOR_R >> 2);
    gte->rgb[0] = gte->rgb[1];
    gte->rgb[1] = gte->rgb[2];
    gte->rgb[2] = r | g << 8 | b << 16 | (uint32_t)gte->rgbc[3] << 24;
}

/* How strongly each of the three lights falls on a normal. */
TS_INLINE vector incidence(unit *u, unsigned index) {
    const ts_gte_transform *light = &u->gte->transform[TS_GTE_MX_LIGHT];
    return limited(u, shifted(u, multiply(u, light, no_translation, vertex(u, index))), u->ir_min);
}

TS_INLINE wide_vector illuminate(unit *u, vector strength) {
    const ts_gte_transform *transform = u->gte->transform;
    return multiply(u, &transform[TS_GTE_MX_COLOR], transform[TS_GTE_CV_BK].t, strength);
}

TS_INLINE wide_vector tint(const unit *u, vector light) {
    const uint8_t *rgb = u->gte->rgbc;
    return (wide_vector){(int64_t)rgb[0] * light.x * 16, (int64_t)rgb[1] * light.y * 16,
                         (int64_t)rgb[2] * light.z * 16};
}

TS_INLINE wide_vector lit_color(unit *u, vector strength) {
    return tint(u, limited(u, shifted(u, illuminate(u, strength)), u->ir_min));
}

TS_INLINE wide_vector add_scaled(const unit *u, wide_vector base, vector v) {
    int64_t factor = u->gte->ir[0];
    return (wide_vector){base.x + factor * v.x, base.y + factor * v.y, base.z + factor * v.z};
}

TS_INLINE wide_vector accumulate_all(unit *u, wide_vector sum) {
    int64_t x = accumulate(u, 0, sum.x);
    int64_t y = accumulate(u, 1, sum.y);
    return (wide_vector){x, y, accumulate(u, 2, sum.z)};
}

TS_INLINE wide_vector widen(vector v, int64_t scale) {
    return (wide_vector){v.x * scale, v.y * scale, v.z * scale};
}

/* Blends towards the far colour by IR0. The difference saturates as if lm were clear. */
TS_INLINE void push_cued(unit *u, wide_vector color) {
    const int32_t *fc = u->gte->transform[TS_GTE_CV_FC].t;
    wide_vector far = widen((vector){fc[0], fc[1], fc[2]}, ONE);
    wide_vector difference = {far.x - color.x, far.y - color.y, far.z - color.z};
    vector step = limited(u, shifted(u, accumulate_all(u, difference)), INT16_MIN);
    push_color(u, add_scaled(u, color, step));
}

TS_INLINE void cue_packed(unit *u, uint32_t rgb) {
    push_cued(u, widen((vector){(uint8_t)rgb, (uint8_t)(rgb >> 8), (uint8_t)(rgb >> 16)}, 1 << 16));
}

TS_INLINE void light(unit *u, uint32_t command, unsigned count, light_model model) {
    if (quick_light(u->gte, command, count, model)) {
        u->flag = u->gte->flag_causes;
        return;
    }
    for (unsigned i = 0; i < count; i++) {
        vector strength = incidence(u, i);
        if (model == LIGHT_CUED) {
            push_cued(u, lit_color(u, strength));
        } else {
            push_color(u, model == LIGHT_TINTED ? lit_color(u, strength) : illuminate(u, strength));
        }
    }
}

/* General purpose */

TS_INLINE void gpl(unit *u) {
    const int32_t *mac = u->gte->mac;
    wide_vector base = widen((vector){mac[1], mac[2], mac[3]}, (int64_t)1 << u->shift);
    push_color(u, accumulate_all(u, add_scaled(u, base, ir_vector(u))));
}

TS_INLINE void square(unit *u) {
    wide_vector v = widen(ir_vector(u), 1);
    set_result(u, (wide_vector){v.x * v.x, v.y * v.y, v.z * v.z});
}

TS_INLINE void outer_product(unit *u) {
    int16_t(*m)[3] = u->gte->transform[TS_GTE_MX_ROTATION].m;
    wide_vector v = widen(ir_vector(u), 1);
    set_result(u, (wide_vector){v.z * m[1][1] - v.y * m[2][2], v.x * m[2][2] - v.z * m[0][0],
                                v.y * m[0][0] - v.x * m[1][1]});
}

/* What the multiplier's inputs happen to see when no matrix is selected. */
static ts_gte_transform reserved_matrix(const ts_gte *gte) {
    int16_t red = (int16_t)(gte->rgbc[0] << 4);
    int16_t rt13 = gte->transform[TS_GTE_MX_ROTATION].m[0][2];
    int16_t rt22 = gte->transform[TS_GTE_MX_ROTATION].m[1][1];
    return (ts_gte_transform){
        .m = {{(int16_t)-red, red, (int16_t)gte->ir[0]}, {rt13, rt13, rt13}, {rt22, rt22, rt22}}};
}

TS_INLINE void mvmva(unit *u, uint32_t command) {
    ts_gte *gte = u->gte;
    if (quick_mvmva(gte, command)) {
        u->flag = gte->flag_causes;
        return;
    }
    unsigned mx = command >> 17 & 3, source = command >> 15 & 3, cv = command >> 13 & 3;
    ts_gte_transform reserved;
    const ts_gte_transform *matrix = &reserved;
    if (TS_UNLIKELY(mx == TS_GTE_MX_RESERVED)) {
        reserved = reserved_matrix(gte);
    } else {
        matrix = &gte->transform[mx];
    }
    vector v = source == TS_GTE_V_IR ? ir_vector(u) : vertex(u, source);
    const int32_t *t = cv == TS_GTE_CV_NONE ? no_translation : gte->transform[cv].t;
    if (TS_UNLIKELY(cv == TS_GTE_CV_FC)) {
        /* A hardware fault: FC and the first column reach the flags, but not the result. */
        limited(u, shifted(u, multiply(u, matrix, t, (vector){v.x, 0, 0})), INT16_MIN);
        v.x = 0;
        t = no_translation;
    }
    set_result(u, multiply(u, matrix, t, v));
}

/* Name, cycles (psx-spx), and what it does. */
#define COMMANDS(X)                                                               \
    X(RTPS, 15, perspective(u, command, 1))                                       \
    X(RTPT, 23, perspective(u, command, 3))                                       \
    X(NCLIP, 8, nclip(u))                                                         \
    X(AVSZ3, 5, average_depth(u, gte->zsf3, 0))                                   \
    X(AVSZ4, 6, average_depth(u, gte->zsf4, gte->sz[0]))                          \
    X(MVMVA, 8, mvmva(u, command))                                                \
    X(SQR, 5, square(u))                                                          \
    X(OP, 6, outer_product(u))                                                    \
    X(NCS, 14, light(u, command, 1, LIGHT_ONLY))                                  \
    X(NCT, 30, light(u, command, 3, LIGHT_ONLY))                                  \
    X(NCCS, 17, light(u, command, 1, LIGHT_TINTED))                               \
    X(NCCT, 39, light(u, command, 3, LIGHT_TINTED))                               \
    X(NCDS, 19, light(u, command, 1, LIGHT_CUED))                                 \
    X(NCDT, 44, light(u, command, 3, LIGHT_CUED))                                 \
    X(CC, 11, push_color(u, lit_color(u, ir_vector(u))))                          \
    X(CDP, 13, push_cued(u, lit_color(u, ir_vector(u))))                          \
    X(DCPL, 8, push_cued(u, tint(u, ir_vector(u))))                               \
    X(DPCS, 8, cue_packed(u, gte->r[TS_GTE_RGBC]))                                \
    X(DPCT, 17, for (int i = 0; i < 3; i++) cue_packed(u, gte->rgb[0]))           \
    X(INTPL, 8, push_cued(u, widen(ir_vector(u), ONE)))                           \
    X(GPF, 5, push_color(u, add_scaled(u, (wide_vector){0, 0, 0}, ir_vector(u)))) \
    X(GPL, 5, gpl(u))

#define DEFINE_COMMAND(name, cycles, action)                   \
    static void run_##name(ts_gte *gte, uint32_t command) {    \
        unit state = {gte, command & TS_GTE_SF ? FRACTION : 0, \
                      command & TS_GTE_LM ? 0 : INT16_MIN, 0}; \
        unit *u = &state;                                      \
        action;                                                \
        gte->flag_causes = state.flag;                         \
    }
COMMANDS(DEFINE_COMMAND)

#define DESCRIBE_COMMAND(name, cycles, action) [TS_GTE_##name] = {#name, run_##name, cycles},
static const ts_gte_command commands[TS_GTE_NUMBER_MASK + 1] = {COMMANDS(DESCRIBE_COMMAND)};

const ts_gte_command *ts_gte_decode(uint32_t command) {
    return &commands[command & TS_GTE_NUMBER_MASK];
}

unsigned ts_gte_execute(ts_gte *gte, uint32_t command) {
    const ts_gte_command *decoded = ts_gte_decode(command);
    if (decoded->run) {
        decoded->run(gte, command);
    }
    return decoded->cycles;
}
