/* Floats as the chip's set-up treats them, and four at a time: the corners of a polygon, its edges
 * or the channels of a colour. These vectors have the same width on every host. */
#ifndef TS_GPU_PVR2_FLOAT4_H
#define TS_GPU_PVR2_FLOAT4_H

#include "core/base.h"

typedef float ts_float4 __attribute__((vector_size(16)));
typedef int32_t ts_int4 __attribute__((vector_size(16)));

enum { TS_EXPONENT = 0x7f800000, TS_EXPONENT_ONE = 1 << 23 };

#define TS_UNROLLED _Pragma("GCC unroll 8")
#define TS_SHUFFLE(v, a, b, c, d) __builtin_shufflevector(v, v, a, b, c, d)

/* Keeps the leading `bits` bits of a float's mantissa, counting the hidden one. */
TS_INLINE int32_t ts_cut_mask(int bits) {
    return -(1 << (24 - bits));
}

TS_INLINE float ts_cut(float value, int bits) {
    return ts_float_from_bits(ts_float_bits(value) & (uint32_t)ts_cut_mask(bits));
}

TS_INLINE ts_float4 ts_cut4(ts_float4 value, int bits) {
    return (ts_float4)((ts_int4)value & ts_cut_mask(bits));
}

TS_INLINE ts_float4 ts_load4(const uint8_t *from) {
    ts_float4 value;
    memcpy(&value, from, sizeof value);
    return value;
}

TS_INLINE ts_int4 ts_select4(ts_int4 condition, ts_int4 yes, ts_int4 no) {
    return (yes & condition) | (no & ~condition);
}

TS_INLINE ts_int4 ts_max4(ts_int4 a, ts_int4 b) {
    return ts_select4(a > b, a, b);
}

TS_INLINE uint32_t ts_or4(ts_int4 value) {
    value |= TS_SHUFFLE(value, 2, 3, 0, 1);
    return (uint32_t)(value | TS_SHUFFLE(value, 1, 0, 3, 2))[0];
}

TS_INLINE ts_int4 ts_is_huge4(ts_float4 value) {
    return ((ts_int4)value & TS_EXPONENT) == TS_EXPONENT;
}

/* Takes a denormal for zero. */
TS_INLINE ts_float4 ts_flush4(ts_float4 value) {
    return (ts_float4)((ts_int4)value & ~(((ts_int4)value & TS_EXPONENT) == 0));
}

/* That, and an infinity or a NaN for the largest number. */
TS_INLINE ts_float4 ts_tame4(ts_float4 value) {
    ts_int4 largest = ((ts_int4)value & INT32_MIN) | (TS_EXPONENT - 1);
    return (ts_float4)ts_select4(ts_is_huge4(value), largest, (ts_int4)ts_flush4(value));
}

#endif
