/* Vectors of 15-bit pixels, and the few operations on them that GCC's vector types lack. Only for
 * raster_kernel.c. */
#ifndef TS_GPU_PS1_LANES_H
#define TS_GPU_PS1_LANES_H

#include "core/vector.h"
#include "gpu/ps1/job.h"

#if defined(__AVX512BW__) && TS_VECTOR_BYTES == 64
#include <immintrin.h>
#define X86(operation, a, b) ((lanes)_mm512_##operation((__m512i)(a), (__m512i)(b)))
#define X86_GATHER(table, index) ((ts_vu32)_mm512_i32gather_epi32((__m512i)(index), table, 2))
#define X86_REPEAT(bytes) ((lanes)_mm512_broadcast_i32x4(bytes))
#define X86_WIDEN(bytes) ((lanes)_mm512_cvtepu8_epi16(_mm256_loadu_si256((const void *)(bytes))))
#elif defined(__AVX2__) && TS_VECTOR_BYTES == 32
#include <immintrin.h>
#define X86(operation, a, b) ((lanes)_mm256_##operation((__m256i)(a), (__m256i)(b)))
#define X86_GATHER(table, index) \
    ((ts_vu32)_mm256_i32gather_epi32((const void *)(table), (__m256i)(index), 2))
#define X86_REPEAT(bytes) ((lanes)_mm256_broadcastsi128_si256(bytes))
#define X86_WIDEN(bytes) ((lanes)_mm256_cvtepu8_epi16(_mm_loadu_si128((const void *)(bytes))))
#elif defined(__SSE2__) && TS_VECTOR_BYTES == 16
#include <emmintrin.h>
#define X86(operation, a, b) ((lanes)_mm_##operation((__m128i)(a), (__m128i)(b)))
#endif

#define LANES ((int)TS_LANES16)
#define EACH_LANE(i) _Pragma("GCC unroll 32") for (int i = 0; (i) < LANES; (i)++)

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

/* table[row * VRAM_PITCH + column] in each lane. */
TS_INLINE lanes gather(const uint16_t *table, lanes row, lanes column) {
#ifdef X86_GATHER
    ts_vu32 rows = (ts_vu32)row;
    ts_vu32 columns = (ts_vu32)column;
    ts_vu32 even = X86_GATHER(table, (rows & UINT16_MAX) * VRAM_PITCH + (columns & UINT16_MAX));
    ts_vu32 odd = X86_GATHER(table, (rows >> 16) * VRAM_PITCH + (columns >> 16));
    return (lanes)((even & UINT16_MAX) | odd << 16);
#else
    lanes result = {0};
    EACH_LANE(i) {
        result[i] = table[row[i] * VRAM_PITCH + column[i]];
    }
    return result;
#endif
}

/* One byte to each lane. */
TS_INLINE lanes load_bytes(const uint8_t *bytes) {
#ifdef X86_WIDEN
    return X86_WIDEN(bytes);
#else
    typedef uint8_t half_vector __attribute__((vector_size(TS_VECTOR_BYTES / 2)));
    half_vector narrow;
    memcpy(&narrow, bytes, sizeof narrow);
    return __builtin_convertvector(narrow, lanes);
#endif
}

/* One nibble to each lane, from nibble `first` of the bytes on. */
TS_INLINE lanes load_nibbles(const uint8_t *bytes, int first) {
    lane_quads quads;
    for (int i = 0; i < LANES / 4; i++) {
        quads[i] = (uint16_t)(ts_load32(bytes + first / 2 + (ptrdiff_t)i * 2) >> first % 2 * 4);
    }
    quads |= quads << 24;
    quads |= quads << 12;
    return (lanes)quads & 15;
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

TS_INLINE lanes look_up_small(const small_clut *clut, lanes index) {
#ifdef X86_REPEAT
    return (X86(shuffle_epi8, clut->low_bytes, index) & UINT8_MAX) |
           X86(shuffle_epi8, clut->high_bytes, index) << 8;
#else
    return gather(clut->entries, splat(0), index);
#endif
}

#endif
