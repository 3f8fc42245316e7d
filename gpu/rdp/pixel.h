/* The RDP's colour combiner and blender, for one pixel. */
#ifndef TS_GPU_RDP_PIXEL_H
#define TS_GPU_RDP_PIXEL_H

#include "gpu/rdp/internal.h"

enum { TS_RDP_BLEND_IN, TS_RDP_BLEND_MEMORY };

TS_INLINE ts_rdp_color ts_rdp_clamp(ts_rdp_color color) {
    color &= color > 0;
    return (color | (color > 255)) & 255;
}

TS_INLINE ts_rdp_color ts_rdp_with_alpha(ts_rdp_color color, ts_rdp_color alpha) {
    const ts_rdp_color mask = {0, 0, 0, -1};
    return (color & ~mask) | (alpha & mask);
}

/* (A - B) * C + D, where 256 is one. The result has nine bits, which stand for -128 to 383. Floats
 * hold the product exactly, and multiply faster than 32-bit lanes. */
TS_INLINE ts_rdp_color ts_rdp_equate(ts_rdp_color difference, ts_rdp_color c, ts_rdp_color d) {
    const ts_rdp_floats product = __builtin_convertvector(difference, ts_rdp_floats) *
                                  __builtin_convertvector(c, ts_rdp_floats);
    return ((((__builtin_convertvector(product, ts_rdp_color) + 128) >> 8) + d + 128) & 511) - 128;
}

/* The colour equation, whose fourth channel means nothing. */
TS_INLINE ts_rdp_color ts_rdp_combine_color(const ts_rdp_equation *equation,
                                            const ts_rdp_color *inputs) {
    const uint8_t *select = equation->color;
    const ts_rdp_color c = inputs[select[2]];
    return ts_rdp_equate(inputs[select[0]] - inputs[select[1]],
                         equation->scales_by_alpha ? ts_rdp_splat(c[3]) : c, inputs[select[3]]);
}

TS_INLINE ts_rdp_color ts_rdp_combine(const ts_rdp_equation *equation, const ts_rdp_color *inputs) {
    const uint8_t *select = equation->alpha;
    return ts_rdp_with_alpha(
        ts_rdp_combine_color(equation, inputs),
        ts_rdp_equate(inputs[select[0]] - inputs[select[1]], inputs[select[2]], inputs[select[3]]));
}

/* P * A + M * B with factors of five bits, or just P unless it `mixes`. Memory's alpha stands for
 * coverage, which is always full here. */
TS_INLINE ts_rdp_color ts_rdp_blend(const ts_rdp_mode *mode, int cycle, bool mixes, ts_rdp_color in,
                                    int32_t shade_alpha, uint32_t memory) {
    const uint8_t *select = mode->blender[cycle];
    const uint32_t others[] = {0, memory, ts_load32(mode->blend), ts_load32(mode->fog)};
    const ts_rdp_color p = select[0] == TS_RDP_BLEND_IN ? in : ts_rdp_unpack(others[select[0]]);
    if (!mixes) {
        return ts_rdp_with_alpha(p, in);
    }
    const ts_rdp_color m = select[2] == TS_RDP_BLEND_IN ? in : ts_rdp_unpack(others[select[2]]);
    const int32_t a = (const int32_t[]){in[3], mode->fog[3], shade_alpha, 0}[select[1]];
    const int32_t b = (const int32_t[]){255 - a, 255, 255, 0}[select[3]];
    return ts_rdp_with_alpha((p * (a >> 3) + m * ((b >> 3) + 1)) >> 5 & 255, in);
}

#endif
