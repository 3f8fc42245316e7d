/* Triangle set-up: what the ISP and the TSP work out from the corners before any pixel.
 *
 * It is done as the chip does it, in truncating floats on absolute screen coordinates. Four values
 * are worked on at a time: the corners, the edges or the channels of a colour. */
#ifndef TS_GPU_PVR2_SETUP_H
#define TS_GPU_PVR2_SETUP_H

#include "gpu/pvr2/raster.h"

/* A triangle's fourth corner is its first again. */
typedef struct ts_corners {
    ts_float4 x, y, z;
    ts_float4 cross; /* lane i: of the two corners after corner i */
    float determinant;
    bool finite; /* x and y are */
} ts_corners;

TS_INLINE ts_float4 ts_cut4(ts_float4 value, int bits) {
    return (ts_float4)((ts_int4)value & ts_cut_mask(bits));
}

/* A denormal is zero, and an infinity or a NaN the largest number. */
TS_INLINE ts_float4 ts_tame4(ts_float4 value) {
    enum { EXPONENT = 0x7f800000 };
    ts_int4 bits = (ts_int4)value;
    ts_int4 huge = (bits & EXPONENT) == EXPONENT;
    ts_int4 largest = (bits & INT32_MIN) | (EXPONENT - 1);
    return (ts_float4)(((bits & ~huge) | (largest & huge)) & ((bits & EXPONENT) != 0));
}

/* Lane i takes the value of the next corner of a triangle, or of the one after that. */
#define TS_NEXT_CORNER(v) __builtin_shufflevector(v, v, 1, 2, 0, 1)
#define TS_LAST_CORNER(v) __builtin_shufflevector(v, v, 2, 0, 1, 2)

void ts_read_corners(const ts_polygon *polygon, uint32_t triangle, ts_corners *corners);
bool ts_is_culled(const ts_corners *corners, uint32_t isp, const uint32_t *regs);

/* The rows of the tile at `top` that a polygon is drawn on. A modifier volume has no such bounds.
 */
void ts_bound_rows(const ts_corners *corners, int top, ts_outline *outline);
/* These take the tile's place from the canvas. False if the outline surely holds no pixel. */
bool ts_set_up_edges(const ts_corners *corners, const ts_canvas *canvas, const uint32_t *regs,
                     ts_outline *outline);
ts_depth_plane ts_set_up_depth(const ts_corners *corners, const ts_canvas *canvas,
                               const uint32_t *regs);
/* ISP_BACKGND_D as the depth buffer holds it. */
int32_t ts_background_depth(const uint32_t *regs);

#endif
