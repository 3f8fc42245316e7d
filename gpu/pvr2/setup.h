/* The ISP's set-up: winding and culling, edges, and the depth plane.
 *
 * It is done as the chip does it, in truncating floats on absolute screen coordinates. The order of
 * the sums and the widths to which values are cut are those that were measured on the console. They
 * decide which pixels a sliver covers and which of two coplanar triangles wins. It is all inline so
 * that a triangle stays in registers. */
#ifndef TS_GPU_PVR2_SETUP_H
#define TS_GPU_PVR2_SETUP_H

#include "gpu/pvr2/raster.h"

/* Of edges and depth at a tile's first pixel, and of their steps. */
enum { TS_START_BITS = 20 };

/* A triangle's fourth corner is its first again. */
typedef struct ts_corners {
    ts_float4 x, y, z;
    ts_float4 cross; /* lane i: of the two corners after corner i */
    float determinant;
    bool finite; /* x and y were; if not, they are 0 here */
} ts_corners;

/* Where a tile's first pixel is sampled. */
typedef struct ts_sample {
    float x, y;
} ts_sample;

/* Lane i takes the value of the next corner of a triangle, or of the one after that. */
#define TS_NEXT_CORNER(v) TS_SHUFFLE(v, 1, 2, 0, 1)
#define TS_LAST_CORNER(v) TS_SHUFFLE(v, 2, 0, 1, 2)

TS_INLINE ts_corners ts_read_corners(const ts_polygon *polygon, uint32_t triangle) {
    ts_float4 a = ts_load4(ts_polygon_corner(polygon, triangle, 0));
    ts_float4 b = ts_load4(ts_polygon_corner(polygon, triangle, 1));
    ts_float4 c = ts_load4(ts_polygon_corner(polygon, triangle, 2));
    ts_float4 d = ts_object_is_quad(polygon->object) ? ts_load4(ts_polygon_vertex(polygon, 3)) : a;
    ts_float4 ab = __builtin_shufflevector(a, b, 0, 4, 1, 5);
    ts_float4 cd = __builtin_shufflevector(c, d, 0, 4, 1, 5);
    ts_float4 x = ts_flush4(__builtin_shufflevector(ab, cd, 0, 1, 4, 5));
    ts_float4 y = ts_flush4(__builtin_shufflevector(ab, cd, 2, 3, 6, 7));
    ts_float4 z = __builtin_shufflevector(__builtin_shufflevector(a, b, 2, 6, 3, 7), c, 0, 1, 6, 6);
    bool finite = !ts_or4(ts_is_huge4(x) | ts_is_huge4(y));
    if (TS_UNLIKELY(!finite)) {
        x = y = (ts_float4){0};
    }
    ts_float4 cross = TS_NEXT_CORNER(x) * TS_LAST_CORNER(y) - TS_LAST_CORNER(x) * TS_NEXT_CORNER(y);
    return (ts_corners){x, y, ts_tame4(z), cross, (cross[0] + cross[1]) + cross[2], finite};
}

TS_INLINE bool ts_is_culled(const ts_corners *corners, uint32_t isp, const uint32_t *regs) {
    uint32_t mode = TS_PVR2_GET(isp, TS_ISP_CULL);
    uint32_t area = ts_float_bits(corners->determinant);
    return mode != TS_CULL_NONE &&
           ((area & INT32_MAX) <= (TS_PVR2_REG(regs, FPU_CULL_VAL) & INT32_MAX) ||
            mode == (area >> 31 ? TS_CULL_NEGATIVE : TS_CULL_POSITIVE));
}

/* The rows of the tile at `top` that a polygon is drawn on: from the one that its top corner is in
 * to the one half a row below its lowest. */
TS_INLINE void ts_bound_rows(const ts_corners *corners, int top, ts_outline *outline) {
    ts_float4 y = corners->y;
    float first = TS_MIN(TS_MIN(y[0], y[1]), TS_MIN(y[2], y[3])) - (float)top;
    float end = TS_MAX(TS_MAX(y[0], y[1]), TS_MAX(y[2], y[3])) + (1.5F - (float)top);
    outline->top = (int)TS_CLAMP(first, 0.0F, (float)TS_PVR2_TILE);
    outline->bottom = (int)TS_CLAMP(end, 0.0F, (float)TS_PVR2_TILE);
}

/* Each edge gets its own unit, 21 bits under its larger step. A start beyond 2^29 units is out of
 * the steps' reach, so it is held there. An edge between equal corners has everything inside. */
TS_INLINE void ts_fix_edges(ts_float4 start, ts_float4 step_x, ts_float4 step_y,
                            ts_outline *outline) {
    enum { FAR = (127 + 29) * TS_EXPONENT_ONE, SMALLEST = 32 * TS_EXPONENT_ONE, LEAST_ZERO = 64 };
    ts_int4 exponent = ts_max4((ts_int4)step_x & TS_EXPONENT, (ts_int4)step_y & TS_EXPONENT);
    ts_int4 is_point = exponent < SMALLEST;
    ts_float4 scale = (ts_float4)(254 * TS_EXPONENT_ONE - (exponent | (is_point & SMALLEST)) +
                                  20 * TS_EXPONENT_ONE);

    ts_int4 scaled = (ts_int4)(ts_cut4(start, TS_START_BITS) * scale);
    ts_int4 size = scaled & INT32_MAX;
    size = ts_select4((size > FAR) | is_point, (ts_int4){0} + FAR, size);
    scaled = size | (scaled & INT32_MIN & ~is_point);
    ts_int4 zero = __builtin_convertvector((ts_float4)(size & TS_EXPONENT) * 0x1p-19F, ts_int4);
    outline->start = __builtin_convertvector((ts_float4)scaled, ts_int4);
    outline->step_x = __builtin_convertvector(ts_cut4(step_x, TS_START_BITS) * scale, ts_int4);
    outline->step_y = __builtin_convertvector(ts_cut4(step_y, TS_START_BITS) * scale, ts_int4);
    outline->zero = ts_max4(zero, (ts_int4){0} + LEAST_ZERO);
}

/* False if the outline surely holds no pixel. */
TS_INLINE bool ts_set_up_edges(const ts_corners *corners, ts_sample first, ts_outline *outline) {
    enum { LAST = TS_PVR2_TILE - 1, MISSES = 16 };
    ts_float4 x = corners->x;
    ts_float4 y = corners->y;
    ts_float4 end_x = TS_SHUFFLE(x, 1, 2, 3, 0);
    ts_float4 end_y = TS_SHUFFLE(y, 1, 2, 3, 0);
    ts_float4 dx = x - end_x;
    ts_float4 dy = y - end_y;
    ts_float4 start = (dx * first.y - dy * first.x) + (end_x * y - x * end_y);
    ts_int4 inward = (((ts_float4){0} + corners->determinant) >= 0) & INT32_MIN;
    ts_fix_edges((ts_float4)((ts_int4)start ^ inward), (ts_float4)((ts_int4)-dy ^ inward),
                 (ts_float4)((ts_int4)dx ^ inward), outline);

    ts_int4 across = outline->step_x * LAST;
    ts_int4 down = outline->step_y * LAST;
    ts_int4 fall = (across & across >> 31) + (down & down >> 31);
    ts_int4 crosses = outline->start + fall <= outline->zero;
    ts_int4 misses = outline->start + (across + down - fall) < -outline->zero;
    outline->crossing = ts_or4((crosses & (ts_int4){1, 2, 4, 8}) | (misses & MISSES));
    return outline->crossing < MISSES;
}

/* With no area, the TSP takes the third corner's attributes. */
TS_INLINE ts_shares ts_shares_of(const ts_corners *corners) {
    ts_float4 z = corners->z;
    float first_z = ts_or4(z <= 0) ? 0 : z[0];
    if (TS_UNLIKELY(corners->determinant == 0)) {
        return (ts_shares){{0}, {0}, {0, 0, z[2], 0}, 1, corners->x[0], corners->y[0], first_z};
    }
    return (ts_shares){z * (TS_NEXT_CORNER(corners->y) - TS_LAST_CORNER(corners->y)),
                       z * (TS_LAST_CORNER(corners->x) - TS_NEXT_CORNER(corners->x)),
                       z * corners->cross,
                       1 / corners->determinant,
                       corners->x[0],
                       corners->y[0],
                       first_z};
}

/* With no area, the depth is the corners' mean. Adding 0 turns -0 into 0. */
TS_INLINE ts_depth_plane ts_set_up_depth(const ts_corners *corners, const ts_shares *shares,
                                         ts_sample first) {
    ts_float4 z = corners->z;
    if (TS_UNLIKELY(corners->determinant == 0)) {
        return (ts_depth_plane){ts_cut(((z[0] + z[1]) + z[2]) / 3, TS_START_BITS) + 0.0F, 0, 0};
    }
    float a = (shares->a[0] + shares->a[1]) + shares->a[2];
    float b = (shares->b[0] + shares->b[1]) + shares->b[2];
    float c = (shares->c[0] + shares->c[2]) + shares->c[1];
    ts_float4 plane = {(a * first.x + b * first.y) + c, a, b, 0};
    plane = ts_cut4(plane * shares->inverse, TS_START_BITS);

    /* The steps have nothing below 26 bits under the start. A sum with this much drops that. */
    ts_float4 power = (ts_float4)((ts_int4)plane & TS_EXPONENT);
    ts_int4 ballast = (ts_int4)(TS_SHUFFLE(power, 0, 0, 0, 0) * 0.25F);
    ts_float4 signed_ballast = (ts_float4)(ballast | ((ts_int4)plane & INT32_MIN));
    ts_float4 steps = (plane + signed_ballast) - signed_ballast;
    return (ts_depth_plane){plane[0] + 0.0F, steps[1], steps[2]};
}

#endif
