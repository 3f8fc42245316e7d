/* SSE2 short cuts for the commands that programs run for every vertex, with the three components
 * in three lanes. Each does nothing and returns false unless sf is set and the matrices and
 * translations are small enough that no sum leaves 32 bits. For commands.c only. */
#ifndef TS_CPU_GTE_QUICK_H
#define TS_CPU_GTE_QUICK_H

#include "core/base.h"
#include "cpu/gte/gte.h"

/* How far a lighting command goes. */
typedef enum light_model { LIGHT_ONLY, LIGHT_TINTED, LIGHT_CUED } light_model;

#ifndef __SSE2__

#define quick_rotate(gte, command, count, mac) ((void)(command), false)
#define quick_mvmva(gte, command) false
#define quick_light(gte, command, count, model) ((void)(command), false)

#else

#include <emmintrin.h>

typedef struct lanes {
    __m128i ir_min;
    __m128i too_large;                     /* sign bits, in halves */
    __m128i ir_unchanged, color_unchanged; /* by saturation */
} lanes;

/* The first two columns, and the third, paired as PMADDWD takes them. */
typedef struct columns {
    __m128i xy, z;
} columns;

TS_INLINE lanes lanes_for(uint32_t command) {
    return (lanes){_mm_set1_epi16(command & TS_GTE_LM ? 0 : INT16_MIN),
                   _mm_set1_epi16(command & TS_GTE_SF ? 0 : -1), _mm_set1_epi32(-1),
                   _mm_set1_epi32(-1)};
}

TS_INLINE bool fits(const lanes *l) {
    return (_mm_movemask_epi8(l->too_large) & 0xaaaa) == 0;
}

TS_INLINE columns load_matrix(lanes *l, const ts_gte *gte, unsigned mx) {
    const uint8_t *m = (const uint8_t *)&gte->transform[mx];
    __m128i upper = _mm_unpacklo_epi32(_mm_loadu_si64(m), _mm_loadu_si64(m + 6));
    __m128i lower = _mm_unpacklo_epi32(_mm_loadu_si64(m + 12), _mm_setzero_si128());
    __m128i limit = _mm_set1_epi16(1 << 14);
    l->too_large |= _mm_add_epi16(upper, limit) | _mm_add_epi16(lower, limit);
    return (columns){_mm_unpacklo_epi64(upper, lower), _mm_unpackhi_epi64(upper, lower)};
}

TS_INLINE __m128i load_translation(lanes *l, const ts_gte *gte, unsigned cv) {
    const int32_t *t = gte->transform[cv].t;
    __m128i v = _mm_setr_epi32(t[0], t[1], t[2], 0);
    l->too_large |= _mm_add_epi32(v, _mm_set1_epi32(1 << 30)) & _mm_set1_epi32(INT32_MIN);
    return v;
}

/* Four halves: x, y, z and 0. */
TS_INLINE __m128i load_vertex(const ts_gte *gte, unsigned index) {
    if (index == TS_GTE_V_IR) {
        return _mm_setr_epi16((int16_t)gte->ir[1], (int16_t)gte->ir[2], (int16_t)gte->ir[3], 0, 0,
                              0, 0, 0);
    }
    return _mm_setr_epi32((int32_t)gte->r[index * 2], (uint16_t)gte->v[index][2], 0, 0);
}

TS_INLINE __m128i product(columns m, __m128i halves) {
    return _mm_srai_epi32(_mm_add_epi32(_mm_madd_epi16(m.xy, _mm_shuffle_epi32(halves, 0x00)),
                                        _mm_madd_epi16(m.z, _mm_shuffle_epi32(halves, 0x55))),
                          12);
}

TS_INLINE __m128i words_of(__m128i halves) {
    return _mm_srai_epi32(_mm_unpacklo_epi16(halves, halves), 16);
}

TS_INLINE __m128i to_ir(lanes *l, __m128i mac, __m128i low) {
    __m128i halves = _mm_max_epi16(_mm_packs_epi32(mac, mac), low);
    l->ir_unchanged &= _mm_cmpeq_epi32(words_of(halves), mac);
    return halves;
}

/* `factors` has its values in the low half of each word, and 0 in the high. */
TS_INLINE __m128i scaled(__m128i halves, __m128i factors) {
    return _mm_madd_epi16(_mm_unpacklo_epi16(halves, halves), factors);
}

TS_INLINE void store_three(int32_t registers[4], __m128i words) {
    _mm_storeu_si64(registers + 1, words);
    registers[3] = _mm_cvtsi128_si32(_mm_shuffle_epi32(words, 2));
}

/* FLAG has the three components in descending bits, from `first`. */
TS_INLINE uint32_t flags_of(__m128i unchanged, uint32_t first) {
    __m128 descending = _mm_castsi128_ps(_mm_shuffle_epi32(unchanged, _MM_SHUFFLE(3, 0, 1, 2)));
    return (uint32_t)(~_mm_movemask_ps(descending) & 7) * (first >> 2);
}

TS_INLINE void store_result(const lanes *l, ts_gte *gte, __m128i mac, __m128i ir) {
    store_three(gte->mac, mac);
    store_three(gte->ir, words_of(ir));
    gte->flag_causes = flags_of(l->ir_unchanged, TS_GTE_FLAG_IR1) |
                       flags_of(l->color_unchanged, TS_GTE_FLAG_COLOR_R);
}

/* The first stage of RTPS and RTPT, if it saturates nothing, not even in SZ3. */
TS_INLINE bool quick_rotate(const ts_gte *gte, uint32_t command, unsigned count, int32_t mac[][4]) {
    lanes l = lanes_for(command);
    columns rotation = load_matrix(&l, gte, TS_GTE_MX_ROTATION);
    __m128i translation = load_translation(&l, gte, TS_GTE_CV_TR);
    __m128i low = l.ir_min & _mm_setr_epi32(-1, 0, 0, 0);
#pragma GCC unroll 3
    for (unsigned i = 0; i < count; i++) {
        __m128i sum = _mm_add_epi32(product(rotation, load_vertex(gte, i)), translation);
        to_ir(&l, sum, low);
        memcpy(mac[i], &sum, sizeof sum);
    }
    return fits(&l) && !flags_of(l.ir_unchanged, TS_GTE_FLAG_IR1);
}

TS_INLINE bool quick_mvmva(ts_gte *gte, uint32_t command) {
    unsigned mx = ts_bits(command, 17, 2), cv = ts_bits(command, 13, 2);
    if (mx == TS_GTE_MX_RESERVED || cv == TS_GTE_CV_FC) {
        return false;
    }
    lanes l = lanes_for(command);
    __m128i mac = product(load_matrix(&l, gte, mx), load_vertex(gte, ts_bits(command, 15, 2)));
    if (cv != TS_GTE_CV_NONE) {
        mac = _mm_add_epi32(mac, load_translation(&l, gte, cv));
    }
    if (!fits(&l)) {
        return false;
    }
    __m128i ir = to_ir(&l, mac, l.ir_min);
    store_result(&l, gte, mac, ir);
    return true;
}

TS_INLINE void push_lanes(lanes *l, ts_gte *gte, __m128i mac) {
    __m128i level = _mm_srai_epi32(mac, 4), halves = _mm_packs_epi32(level, level);
    l->color_unchanged &= _mm_cmpeq_epi32(_mm_srli_epi32(level, 8), _mm_setzero_si128());
    gte->rgb[0] = gte->rgb[1];
    gte->rgb[1] = gte->rgb[2];
    gte->rgb[2] = (uint32_t)_mm_cvtsi128_si32(_mm_packus_epi16(halves, halves)) |
                  (uint32_t)gte->rgbc[3] << 24;
}

TS_INLINE bool quick_light(ts_gte *gte, uint32_t command, unsigned count, light_model model) {
    const __m128i zero = _mm_setzero_si128();
    lanes l = lanes_for(command);
    columns light = load_matrix(&l, gte, TS_GTE_MX_LIGHT);
    columns color = load_matrix(&l, gte, TS_GTE_MX_COLOR);
    __m128i background = load_translation(&l, gte, TS_GTE_CV_BK);
    __m128i far = model == LIGHT_CUED ? load_translation(&l, gte, TS_GTE_CV_FC) : zero;
    if (!fits(&l)) {
        return false;
    }
    __m128i primary =
        _mm_slli_epi32(_mm_setr_epi32(gte->rgbc[0], gte->rgbc[1], gte->rgbc[2], 0), 4);
    __m128i depth = _mm_set1_epi32((uint16_t)gte->ir[0]), mac = zero, ir = zero;
#pragma GCC unroll 3
    for (unsigned i = 0; i < count; i++) {
        ir = to_ir(&l, product(light, load_vertex(gte, i)), l.ir_min);
        mac = _mm_add_epi32(product(color, ir), background);
        ir = to_ir(&l, mac, l.ir_min);
        if (model != LIGHT_ONLY) {
            __m128i sum = scaled(ir, primary);
            if (model == LIGHT_CUED) {
                __m128i gap = _mm_add_epi32(far, _mm_srai_epi32(_mm_sub_epi32(zero, sum), 12));
                sum = _mm_add_epi32(sum, scaled(to_ir(&l, gap, _mm_set1_epi16(INT16_MIN)), depth));
            }
            mac = _mm_srai_epi32(sum, 12);
            ir = to_ir(&l, mac, l.ir_min);
        }
        push_lanes(&l, gte, mac);
    }
    store_result(&l, gte, mac, ir);
    return true;
}

#endif
#endif
