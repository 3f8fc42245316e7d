/* Vectors of 15-bit pixels, and the few operations on them that GCC's vector types lack. Only for
 * the kernel. */
#ifndef TS_GPU_PS1_LANES_H
#define TS_GPU_PS1_LANES_H

#include "core/vector.h"
#include "gpu/ps1/job.h"

#if defined(__AVX512BW__) && TS_VECTOR_BYTES == 64
#include <immintrin.h>
#define X86(operation, a, b) ((lanes)_mm512_##operation((__m512i)(a), (__m512i)(b)))
#define X86_REPEAT(bytes) ((lanes)_mm512_broadcast_i32x4(bytes))
#define X86_WIDEN(bytes) ((ts_vu32)_mm512_cvtepu8_epi32(_mm_loadu_si128((const void *)(bytes))))
#elif defined(__AVX2__) && TS_VECTOR_BYTES == 32
#include <immintrin.h>
#define X86(operation, a, b) ((lanes)_mm256_##operation((__m256i)(a), (__m256i)(b)))
#define X86_REPEAT(bytes) ((lanes)_mm256_broadcastsi128_si256(bytes))
#define X86_WIDEN(bytes) ((ts_vu32)_mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)(bytes))))
#elif defined(__SSE2__) && TS_VECTOR_BYTES == 16
#include <emmintrin.h>
#define X86(operation, a, b) ((lanes)_mm_##operation((__m128i)(a), (__m128i)(b)))
#endif

#define LANES ((int)TS_LANES16)

typedef ts_vu16 lanes;
typedef uint64_t lane_quads __attribute__((vector_size(TS_VECTOR_BYTES)));

TS_INLINE lanes splat(int value) {
    return (lanes){0} + (uint16_t)value;
}

TS_INLINE lanes load_lanes(const void *from) {
    lanes value;
    memcpy(&value, from, sizeof value);
    return value;
}

TS_INLINE void store_lanes(void *to, lanes value) {
    memcpy(to, &value, sizeof value);
}

TS_INLINE lanes lane_numbers(void) {
    static const uint16_t numbers[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10,
                                       11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21,
                                       22, 23, 24, 25, 26, 27, 28, 29, 30, 31};
    return load_lanes(numbers);
}

/* Each lane of `mask` is all ones or all zeros. */
TS_INLINE lanes choose(lanes mask, lanes if_set, lanes if_clear) {
    return (mask & if_set) | (~mask & if_clear);
}

TS_INLINE lanes has_mask_bit(lanes pixels) {
    return (lanes)((ts_vi16)pixels >> 15);
}

TS_INLINE lanes less(lanes a, lanes b) {
    return (lanes)((ts_vi16)a < (ts_vi16)b);
}

/* Takes the lanes as signed. */
TS_INLINE lanes clamp_to_channel(lanes value) {
#ifdef X86
    return X86(min_epi16, X86(max_epi16, value, splat(0)), splat(CHANNEL_MAX));
#else
    value &= ~has_mask_bit(value);
    return choose(less(value, splat(CHANNEL_MAX)), value, splat(CHANNEL_MAX));
#endif
}

/* Lanes that are looked up one by one, which on most hosts is faster than a gather instruction.
 * They go in groups of eight, so that a short span need not pay for a whole vector. */
enum { GROUP_LANES = 8, GROUPS = LANES / GROUP_LANES };
typedef uint16_t lane_group __attribute__((vector_size(16)));

TS_INLINE lanes join_groups(const lane_group *g) {
#if TS_VECTOR_BYTES == 16
    return g[0];
#elif TS_VECTOR_BYTES == 32 && defined(X86)
    return (lanes)_mm256_set_m128i((__m128i)g[1], (__m128i)g[0]);
#elif defined(X86)
    __m256i low = _mm256_set_m128i((__m128i)g[1], (__m128i)g[0]);
    __m256i high = _mm256_set_m128i((__m128i)g[3], (__m128i)g[2]);
    return (lanes)_mm512_inserti64x4(_mm512_castsi256_si512(low), high, 1);
#else
    return load_lanes(g);
#endif
}

TS_INLINE void split_groups(lane_group *groups, lanes value) {
#if TS_VECTOR_BYTES == 32 && defined(X86)
    groups[0] = (lane_group)_mm256_castsi256_si128((__m256i)value);
    groups[1] = (lane_group)_mm256_extracti128_si256((__m256i)value, 1);
#else
    store_lanes(groups, value);
#endif
}

/* Sets `result` to `value`, an expression of the lane number `i`, in at least `count` lanes. */
#define FILL_LANES(result, count, i, value)                                              \
    do {                                                                                 \
        lane_group groups[GROUPS] = {{0}};                                               \
        _Pragma("GCC unroll 4") for (int group = 0; group < GROUPS; group++) {           \
            if (group == 0 || group * GROUP_LANES < (count)) {                           \
                _Pragma("GCC unroll 8") for (int lane = 0; lane < GROUP_LANES; lane++) { \
                    const int(i) = group * GROUP_LANES + lane;                           \
                    groups[group][lane] = (value);                                       \
                    KEEP_IN_REGISTER(groups[group]);                                     \
                }                                                                        \
            }                                                                            \
        }                                                                                \
        (result) = join_groups(groups);                                                  \
    } while (0)

/* These stop the compiler from taking vectors apart, or putting them together, with shuffles. */
#define KEEP_IN_MEMORY(object) __asm__("" : "+m"(object))
#ifdef __SSE2__
#define KEEP_IN_REGISTER(vector) __asm__("" : "+x"(vector))
#else
#define KEEP_IN_REGISTER(vector) (void)(vector)
#endif

/* Byte offsets into a page of VRAM, those of the even lanes first. */
typedef union {
    ts_vu32 vectors[2];
    uint32_t of[2][LANES / 2];
} lane_offsets;

TS_INLINE void find_offsets(lane_offsets *offsets, lanes row, lanes byte) {
    const uint32_t pitch = VRAM_PITCH * sizeof(uint16_t);
#ifdef X86
    lanes even = (lanes)((ts_vu32){0} + pitch);
    offsets->vectors[0] = (ts_vu32)X86(madd_epi16, row, even) + ((ts_vu32)byte & UINT16_MAX);
    offsets->vectors[1] =
        (ts_vu32)X86(madd_epi16, row, (ts_vu32)even << 16) + ((ts_vu32)byte >> 16);
#else
    offsets->vectors[0] = ((ts_vu32)row & UINT16_MAX) * pitch + ((ts_vu32)byte & UINT16_MAX);
    offsets->vectors[1] = ((ts_vu32)row >> 16) * pitch + ((ts_vu32)byte >> 16);
#endif
    KEEP_IN_MEMORY(*offsets);
}

/* The first 16 entries of a CLUT, which fit in registers where bytes can be shuffled. */
typedef struct {
    const uint16_t *entries;
    lanes low_bytes, high_bytes;
} small_clut;

TS_INLINE small_clut small_clut_of(const uint16_t *entries) {
    small_clut clut = {.entries = entries};
#ifdef X86_REPEAT
    __m128i first = _mm_loadu_si128((const void *)entries);
    __m128i second = _mm_loadu_si128((const void *)(entries + 8));
    __m128i low = _mm_set1_epi16(UINT8_MAX);
    clut.low_bytes = X86_REPEAT(_mm_packus_epi16(first & low, second & low));
    clut.high_bytes =
        X86_REPEAT(_mm_packus_epi16(_mm_srli_epi16(first, 8), _mm_srli_epi16(second, 8)));
#endif
    return clut;
}

TS_INLINE lanes look_up_small(const small_clut *clut, lanes index, int count) {
#ifdef X86_REPEAT
    (void)count;
    return (X86(shuffle_epi8, clut->low_bytes, index) & UINT8_MAX) |
           X86(shuffle_epi8, clut->high_bytes, index) << 8;
#else
    lanes colors;
    KEEP_IN_MEMORY(index);
    FILL_LANES(colors, count, i, clut->entries[index[i]]);
    return colors;
#endif
}

/* The colours of the nibbles from number `first` on. */
TS_INLINE lanes look_up_nibbles(const small_clut *clut, const uint8_t *bytes, unsigned first,
                                int count) {
    const uint8_t *even = bytes + first / 2;
    const uint8_t *odd = bytes + (first + 1) / 2;
    unsigned shift = first % 2 * 4;
#ifdef X86_WIDEN
    ts_vu32 pairs = X86_WIDEN(even) >> shift | (X86_WIDEN(odd) << (12 + shift) & ~UINT16_MAX);
    return look_up_small(clut, (lanes)pairs & 15, count);
#else
    lanes colors;
    FILL_LANES(colors, count, i,
               clut->entries[(i % 2 ? odd[i / 2] >> (4 - shift) : even[i / 2] >> shift) & 15]);
    return colors;
#endif
}

#endif
