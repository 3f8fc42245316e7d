/* The ISP's set-up: winding and culling, edges, and the depth plane.
 *
 * The order of the sums and the widths to which values are cut are those that were measured on the
 * console. They decide which pixels a sliver covers and which of two coplanar triangles wins. */
#include "gpu/pvr2/setup.h"

enum {
    EXPONENT = 0x7f800000,
    EXPONENT_ONE = 1 << 23,
    START_BITS = 20, /* of edges and depth at a tile's first pixel, and of their steps */
    LAST = TS_PVR2_TILE - 1,
};

TS_INLINE ts_float4 load4(const uint8_t *from) {
    ts_float4 value;
    memcpy(&value, from, sizeof value);
    return value;
}

TS_INLINE ts_int4 select4(ts_int4 condition, ts_int4 yes, ts_int4 no) {
    return (yes & condition) | (no & ~condition);
}

TS_INLINE ts_int4 max4(ts_int4 a, ts_int4 b) {
    return select4(a > b, a, b);
}

void ts_read_corners(const ts_polygon *polygon, uint32_t triangle, ts_corners *corners) {
    ts_float4 a = load4(ts_polygon_corner(polygon, triangle, 0));
    ts_float4 b = load4(ts_polygon_corner(polygon, triangle, 1));
    ts_float4 c = load4(ts_polygon_corner(polygon, triangle, 2));
    ts_float4 d = ts_object_is_quad(polygon->object) ? load4(ts_polygon_vertex(polygon, 3)) : a;
    ts_float4 ab = __builtin_shufflevector(a, b, 0, 4, 1, 5);
    ts_float4 cd = __builtin_shufflevector(c, d, 0, 4, 1, 5);
    ts_float4 x = __builtin_shufflevector(ab, cd, 0, 1, 4, 5);
    ts_float4 y = __builtin_shufflevector(ab, cd, 2, 3, 6, 7);
    ts_int4 huge = (((ts_int4)x & EXPONENT) == EXPONENT) | (((ts_int4)y & EXPONENT) == EXPONENT);
    corners->finite = !(huge[0] | huge[1] | huge[2] | huge[3]);
    corners->x = x = ts_tame4(x);
    corners->y = y = ts_tame4(y);
    corners->z = ts_tame4((ts_float4){a[2], b[2], c[2], a[2]});
    corners->cross = TS_NEXT_CORNER(x) * TS_LAST_CORNER(y) - TS_LAST_CORNER(x) * TS_NEXT_CORNER(y);
    corners->determinant = (corners->cross[0] + corners->cross[1]) + corners->cross[2];
}

bool ts_is_culled(const ts_corners *corners, uint32_t isp, const uint32_t *regs) {
    uint32_t mode = TS_PVR2_GET(isp, TS_ISP_CULL);
    uint32_t area = ts_float_bits(corners->determinant);
    if (mode == TS_CULL_NONE) {
        return false;
    }
    return (area & INT32_MAX) <= (TS_PVR2_REG(regs, FPU_CULL_VAL) & INT32_MAX) ||
           mode == (area >> 31 ? TS_CULL_NEGATIVE : TS_CULL_POSITIVE);
}

TS_INLINE float sample_offset(const uint32_t *regs) {
    return TS_PVR2_REG(regs, HALF_OFFSET) & TS_HALF_OFFSET_FPU ? 0.5F : 0;
}

/* The row that `y` is in, kept between one above the tile and one below it. */
TS_INLINE int row_of(float y, int top) {
    float row = TS_CLAMP(y, (float)(top - 1), (float)(top + TS_PVR2_TILE));
    return (int)(row + 1) - 1 - top;
}

void ts_bound_rows(const ts_corners *corners, int top, ts_outline *outline) {
    ts_float4 y = corners->y;
    int first = row_of(TS_MIN(TS_MIN(y[0], y[1]), TS_MIN(y[2], y[3])), top);
    int last = row_of(TS_MAX(TS_MAX(y[0], y[1]), TS_MAX(y[2], y[3])) + 0.5F, top);
    outline->top = TS_MAX(first, 0);
    outline->bottom = TS_MIN(last + 1, TS_PVR2_TILE);
}

typedef struct edges {
    ts_int4 start, step_x, step_y, zero;
} edges;

/* Each edge gets its own unit, 21 bits under its larger step. A start beyond 2^29 units is out of
 * the steps' reach, so it is held there. */
TS_INLINE edges fix_edges(ts_float4 start, ts_float4 step_x, ts_float4 step_y) {
    enum { FAR = (127 + 29) * EXPONENT_ONE, SMALLEST = 32 * EXPONENT_ONE, LEAST_ZERO = 64 };
    ts_int4 exponent = max4((ts_int4)step_x & EXPONENT, (ts_int4)step_y & EXPONENT);
    ts_int4 is_point = exponent == 0;
    exponent = max4(exponent, (ts_int4){0} + SMALLEST);
    ts_float4 scale = (ts_float4)((254 * EXPONENT_ONE - exponent) + 20 * EXPONENT_ONE);

    ts_int4 scaled = (ts_int4)(ts_cut4(start, START_BITS) * scale);
    ts_int4 size = scaled & INT32_MAX;
    size = select4((size > FAR) | is_point, (ts_int4){0} + FAR, size);
    scaled = size | (scaled & INT32_MIN & ~is_point);
    ts_int4 zero = __builtin_convertvector((ts_float4)(size & EXPONENT) * 0x1p-19F, ts_int4);
    return (edges){__builtin_convertvector((ts_float4)scaled, ts_int4),
                   __builtin_convertvector(ts_cut4(step_x, START_BITS) * scale, ts_int4),
                   __builtin_convertvector(ts_cut4(step_y, START_BITS) * scale, ts_int4),
                   max4(zero, (ts_int4){0} + LEAST_ZERO)};
}

bool ts_set_up_edges(const ts_corners *corners, const ts_canvas *canvas, const uint32_t *regs,
                     ts_outline *outline) {
    if (!corners->finite) {
        return false;
    }
    ts_float4 x = corners->x;
    ts_float4 y = corners->y;
    ts_float4 end_x = __builtin_shufflevector(x, x, 1, 2, 3, 0);
    ts_float4 end_y = __builtin_shufflevector(y, y, 1, 2, 3, 0);
    ts_float4 dx = x - end_x;
    ts_float4 dy = y - end_y;
    float left = (float)canvas->left + sample_offset(regs);
    float top = (float)canvas->top + sample_offset(regs);
    ts_float4 start = (dx * top - dy * left) + (end_x * y - x * end_y);
    float inward = corners->determinant < 0 ? 1 : -1;
    edges fixed = fix_edges(start * inward, -dy * inward, dx * inward);

    ts_int4 across = fixed.step_x * LAST;
    ts_int4 down = fixed.step_y * LAST;
    ts_int4 lowest = fixed.start + (across & (across < 0)) + (down & (down < 0));
    ts_int4 highest = fixed.start + (across & (across > 0)) + (down & (down > 0));
    ts_int4 misses = highest < -fixed.zero;
    ts_int4 crosses = lowest <= fixed.zero;
    int count = 0;
    for (int i = 0; i < 4; i++) {
        outline->edges[count] =
            (ts_edge){fixed.start[i], fixed.step_x[i], fixed.step_y[i], fixed.zero[i]};
        count += crosses[i] & 1;
    }
    outline->edge_count = count;
    return !(misses[0] | misses[1] | misses[2] | misses[3]);
}

ts_depth_plane ts_set_up_depth(const ts_corners *corners, const ts_canvas *canvas,
                               const uint32_t *regs) {
    ts_float4 z = corners->z;
    if (corners->determinant == 0) {
        return (ts_depth_plane){ts_cut(((z[0] + z[1]) + z[2]) / 3, START_BITS) + 0.0F, 0, 0};
    }
    ts_float4 by_x = z * (TS_NEXT_CORNER(corners->y) - TS_LAST_CORNER(corners->y));
    ts_float4 by_y = z * (TS_LAST_CORNER(corners->x) - TS_NEXT_CORNER(corners->x));
    ts_float4 constant = z * corners->cross;
    float a = (by_x[0] + by_x[1]) + by_x[2];
    float b = (by_y[0] + by_y[1]) + by_y[2];
    float c = (constant[0] + constant[2]) + constant[1];
    float left = (float)canvas->left + sample_offset(regs);
    float top = (float)canvas->top + sample_offset(regs);
    ts_float4 plane = {(a * left + b * top) + c, a, b, 0};
    plane = ts_cut4(plane * (1 / corners->determinant), START_BITS);

    /* The steps have nothing below 26 bits under the start. A sum with this much drops that. */
    ts_float4 power = (ts_float4)((ts_int4)plane & EXPONENT);
    ts_int4 ballast = (ts_int4)(__builtin_shufflevector(power, power, 0, 0, 0, 0) * 0.25F);
    ts_float4 signed_ballast = (ts_float4)(ballast | ((ts_int4)plane & INT32_MIN));
    ts_float4 steps = (plane + signed_ballast) - signed_ballast;
    return (ts_depth_plane){plane[0] + 0.0F, steps[1], steps[2]};
}

/* It is kept as a float of 19 bits that is denormal below 0.25, so under 2^-20 nothing is left. */
int32_t ts_background_depth(const uint32_t *regs) {
    enum { QUARTER = 125 };
    uint32_t bits = TS_PVR2_REG(regs, ISP_BACKGND_D);
    uint32_t exponent = ts_bits(bits, 23, 8);
    int kept = TS_DEPTH_BITS - (exponent < QUARTER ? QUARTER - (int)exponent : 0);
    return kept > 0 ? (int32_t)bits & ts_cut_mask(kept) : 0;
}
