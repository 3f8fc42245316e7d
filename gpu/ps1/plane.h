/* Interpolation of colours and texture coordinates in 16-bit lanes. Only for raster_kernel.c. */
#ifndef TS_GPU_PS1_PLANE_H
#define TS_GPU_PS1_PLANE_H

#include "gpu/ps1/lanes.h"

/* An attribute has 8 whole and 12 fraction bits, four more than a lane. The upper 16 may wrap, and
 * the lower four are summed apart, with room for the carries of a whole triangle. */
typedef struct {
    lanes high, low;
} wide_value;

typedef struct {
    wide_value row; /* at the left of the bounds */
    wide_value per_x, per_y;
    lanes per_vector; /* whole in the upper 16 bits if there are 16 lanes or more */
} plane;

typedef int32_t four_ints __attribute__((vector_size(16)));
typedef uint32_t four_words __attribute__((vector_size(16)));
typedef double four_doubles __attribute__((vector_size(32)));

TS_INLINE wide_value split(uint32_t value) {
    return (wide_value){splat((int)(value >> 4)), splat((int)(value & 15))};
}

TS_INLINE four_ints attributes_of(const job_vertex *v, int first) {
    const uint8_t *a = &v->attribute[first];
    return (four_ints){a[0], a[1], first == RED ? a[2] : 0, 0};
}

/* The operands fit in 31 bits, so a double's quotient is cut to the same integer as an int's. */
TS_INLINE four_words slopes(four_ints rise, int doubled) {
    four_doubles quotient =
        __builtin_convertvector(rise * (1 << FRACTION_BITS), four_doubles) / (double)doubled;
    return (four_words) __builtin_convertvector(quotient, four_ints);
}

/* Sets up the planes of the colour, or of the texture coordinates. */
TS_INLINE void set_up_planes(plane *planes, const gpu_job *j, int first, int count) {
    const job_vertex *v = j->vertex;
    const job_vertex *anchor = leftmost_vertex(v);
    four_ints to_1 = attributes_of(&v[1], first) - attributes_of(&v[0], first);
    four_ints to_2 = attributes_of(&v[2], first) - attributes_of(&v[0], first);
    four_words per_x = slopes(to_1 * (v[2].y - v[0].y) - to_2 * (v[1].y - v[0].y), doubled_area(v));
    four_words per_y = slopes(to_2 * (v[1].x - v[0].x) - to_1 * (v[2].x - v[0].x), doubled_area(v));
    four_words corner = ((four_words)attributes_of(anchor, first) << FRACTION_BITS) +
                        (1 << (FRACTION_BITS - 1)) +
                        per_x * (uint32_t)(j->bounds.left - anchor->x) +
                        per_y * (uint32_t)(j->bounds.top - anchor->y);
#pragma GCC unroll 3
    for (int i = 0; i < count; i++) {
        planes[first + i] = (plane){split(corner[i]), split(per_x[i]), split(per_y[i]),
                                    splat((int)(per_x[i] * LANES >> 4))};
    }
}

/* The upper 16 bits, at these distances from the left of the bounds. */
TS_INLINE lanes evaluate(const plane *a, lanes x) {
    return a->row.high + x * a->per_x.high + ((a->row.low + x * a->per_x.low) >> 4);
}

#endif
