#include "tests/gte/model.h"

#include "core/base.h"

typedef struct model {
    ts_gte *g;
    int shift;
    bool lm;
} model;

static int64_t clamp(const model *m, int64_t value, int64_t low, int64_t high, int bit) {
    if (value < low || value > high) {
        m->g->flag_causes |= 1U << bit;
    }
    return TS_CLAMP(value, low, high);
}

/* `i` is 1 to 3, as in the registers' names. */
static int64_t add44(const model *m, int i, int64_t sum) {
    const int64_t half = (int64_t)1 << 43;
    m->g->flag_causes |= (uint32_t)(sum >= half) << (31 - i) | (uint32_t)(sum < -half) << (28 - i);
    return sum >= half ? sum - 2 * half : sum < -half ? sum + 2 * half : sum;
}

static int64_t set_mac0(const model *m, int64_t value) {
    m->g->flag_causes |= (uint32_t)(value > INT32_MAX) << 16 | (uint32_t)(value < INT32_MIN) << 15;
    m->g->mac[0] = (int32_t)value;
    return value;
}

static void set_mac_ir(const model *m, int i, int64_t sum, bool lm) {
    m->g->mac[i] = (int32_t)(add44(m, i, sum) >> m->shift);
    m->g->ir[i] = (int32_t)clamp(m, m->g->mac[i], lm ? 0 : -0x8000, 0x7fff, 25 - i);
}

static int64_t dot(const model *m, int i, int mx, int cv, const int16_t v[3]) {
    const ts_gte *g = m->g;
    const int16_t(*rt)[3] = g->transform[0].m;
    const int garbage[3][3] = {{-g->rgbc[0] * 16, g->rgbc[0] * 16, g->ir[0]},
                               {rt[0][2], rt[0][2], rt[0][2]},
                               {rt[1][1], rt[1][1], rt[1][1]}};
    int64_t sum = cv == 3 ? 0 : (int64_t)g->transform[cv].t[i - 1] * 0x1000;
    for (int k = 0; k < 3; k++) {
        int64_t element = mx == 3 ? garbage[i - 1][k] : g->transform[mx].m[i - 1][k];
        sum = add44(m, i, sum + element * v[k]);
        if (cv == 2 && k == 0) {
            clamp(m, (int32_t)(sum >> m->shift), -0x8000, 0x7fff, 25 - i);
            sum = 0;
        }
    }
    return sum;
}

static void mvmva(const model *m, int mx, int source, int cv) {
    int16_t v[3];
    for (int k = 0; k < 3; k++) {
        v[k] = source == 3 ? (int16_t)m->g->ir[k + 1] : m->g->v[source][k];
    }
    int64_t sums[] = {dot(m, 1, mx, cv, v), dot(m, 2, mx, cv, v), dot(m, 3, mx, cv, v)};
    for (int i = 1; i <= 3; i++) {
        set_mac_ir(m, i, sums[i - 1], m->lm);
    }
}

static int64_t divide(const model *m, int64_t n, int64_t d) {
    if (n >= d * 2) {
        m->g->flag_causes |= 1 << 17;
        return 0x1ffff;
    }
    for (; d < 0x8000; d *= 2) {
        n *= 2;
    }
    int64_t u = TS_MAX(0, (0x40000 / (((d - 0x7fc0) >> 7) + 0x100) + 1) / 2 - 0x101) + 0x101;
    d = (0x2000080 - d * u) >> 8;
    d = (0x80 + d * u) >> 8;
    return TS_MIN(0x1ffff, (n * d + 0x8000) >> 16);
}

static void rtp(const model *m, int v, bool last) {
    ts_gte *g = m->g;
    set_mac_ir(m, 1, dot(m, 1, 0, 0, g->v[v]), m->lm);
    set_mac_ir(m, 2, dot(m, 2, 0, 0, g->v[v]), m->lm);
    int64_t z = dot(m, 3, 0, 0, g->v[v]);
    g->mac[3] = (int32_t)(z >> m->shift);
    g->ir[3] = TS_CLAMP(g->mac[3], m->lm ? 0 : -0x8000, 0x7fff);
    clamp(m, z >> 12, -0x8000, 0x7fff, 22);
    memmove(g->sz, g->sz + 1, 3 * sizeof g->sz[0]);
    g->sz[3] = (uint32_t)clamp(m, z >> 12, 0, 0xffff, 18);
    int64_t q = divide(m, (uint16_t)g->h, g->sz[3]);
    uint16_t x = (uint16_t)clamp(m, set_mac0(m, q * g->ir[1] + g->ofx) >> 16, -0x400, 0x3ff, 14);
    uint16_t y = (uint16_t)clamp(m, set_mac0(m, q * g->ir[2] + g->ofy) >> 16, -0x400, 0x3ff, 13);
    ts_gte_write(g, TS_GTE_SXYP, x | (uint32_t)y << 16);
    if (last) {
        g->ir[0] = (int32_t)clamp(m, set_mac0(m, q * g->dqa + g->dqb) >> 12, 0, 0x1000, 12);
    }
}

typedef enum color_source {
    AS_IT_IS,
    TINTED,
    FROM_IR,
    FROM_RGBC,
    FROM_FIFO,
    GPF,
    GPL
} color_source;

static void color(const model *m, color_source source, bool cue) {
    ts_gte *g = m->g;
    uint32_t pushed = (uint32_t)g->rgbc[3] << 24;
    for (int i = 1; i <= 3; i++) {
        int64_t ir = g->ir[i], primary = g->rgbc[i - 1], oldest = g->rgb[0] >> (i - 1) * 8 & 0xff;
        const int64_t sums[] = {0,
                                primary * ir * 16,
                                ir * 0x1000,
                                primary << 16,
                                oldest << 16,
                                ir * g->ir[0],
                                ir * g->ir[0] + (int64_t)g->mac[i] * (1 << m->shift)};
        int64_t sum = sums[source];
        if (cue) {
            set_mac_ir(m, i, (int64_t)g->transform[2].t[i - 1] * 0x1000 - sum, false);
            sum += (int64_t)g->ir[i] * g->ir[0];
        }
        if (source != AS_IT_IS) {
            set_mac_ir(m, i, sum, m->lm);
        }
        pushed |= (uint32_t)clamp(m, g->mac[i] >> 4, 0, 0xff, 22 - i) << (i - 1) * 8;
    }
    memmove(g->rgb, g->rgb + 1, 2 * sizeof g->rgb[0]);
    g->rgb[2] = pushed;
}

/* With no normals, the light comes from IR. */
static void light(const model *m, int normals, color_source source, bool cue) {
    for (int v = 0; v < TS_MAX(normals, 1); v++) {
        if (normals) {
            mvmva(m, 1, v, 3);
        }
        mvmva(m, 2, 3, 1);
        color(m, source, cue);
    }
}

static void products(const model *m, bool outer) {
    int16_t(*rt)[3] = m->g->transform[0].m;
    const int64_t ir[] = {m->g->ir[1], m->g->ir[2], m->g->ir[3]};
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        set_mac_ir(m, i + 1, outer ? ir[k] * rt[j][j] - ir[j] * rt[k][k] : ir[i] * ir[i], m->lm);
    }
}

static void nclip(const model *m) {
    int64_t sum = 0;
    for (int i = 0; i < 3; i++) {
        sum += (int64_t)m->g->sxy[i][0] * m->g->sxy[(i + 1) % 3][1];
        sum -= (int64_t)m->g->sxy[i][0] * m->g->sxy[(i + 2) % 3][1];
    }
    set_mac0(m, sum);
}

static void average(const model *m, int64_t factor, int first) {
    int64_t sum = 0;
    for (int i = first; i < 4; i++) {
        sum += factor * m->g->sz[i];
    }
    m->g->otz = (uint32_t)clamp(m, set_mac0(m, sum) >> 12, 0, 0xffff, 18);
}

void model_execute(ts_gte *gte, uint32_t command) {
    const model *m = &(model){gte, command >> 19 & 1 ? 12 : 0, command >> 10 & 1};
    gte->flag_causes = 0;
    // clang-format off
    switch (command & 0x3f) {
    case 0x01: rtp(m, 0, true); break;
    case 0x30: rtp(m, 0, false); rtp(m, 1, false); rtp(m, 2, true); break;
    case 0x06: nclip(m); break;
    case 0x2d: average(m, gte->zsf3, 1); break;
    case 0x2e: average(m, gte->zsf4, 0); break;
    case 0x12: mvmva(m, command >> 17 & 3, command >> 15 & 3, command >> 13 & 3); break;
    case 0x28: products(m, false); break;
    case 0x0c: products(m, true); break;
    case 0x1e: light(m, 1, AS_IT_IS, false); break;
    case 0x20: light(m, 3, AS_IT_IS, false); break;
    case 0x1b: light(m, 1, TINTED, false); break;
    case 0x3f: light(m, 3, TINTED, false); break;
    case 0x13: light(m, 1, TINTED, true); break;
    case 0x16: light(m, 3, TINTED, true); break;
    case 0x1c: light(m, 0, TINTED, false); break;
    case 0x14: light(m, 0, TINTED, true); break;
    case 0x29: color(m, TINTED, true); break;
    case 0x10: color(m, FROM_RGBC, true); break;
    case 0x2a: for (int i = 0; i < 3; i++) { color(m, FROM_FIFO, true); } break;
    case 0x11: color(m, FROM_IR, true); break;
    case 0x3d: color(m, GPF, false); break;
    default:   color(m, GPL, false); break;
    }
    // clang-format on
}
