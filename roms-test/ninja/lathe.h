/* Builds chunk models at run time by turning a profile about the y axis. */
#ifndef LATHE_H
#define LATHE_H

#include "ninja.h"

enum { LATHE_UNTEXTURED = -1 };

struct lathe_finish {
    uint32_t diffuse;  /* ARGB */
    uint32_t specular; /* exponent and RGB */
    int texture;       /* in the current list, or LATHE_UNTEXTURED */
    int flags;         /* NJD_FST_ bits */
    float tile;        /* if not 0, the texture lies flat and repeats at this distance */
};

/* The profile holds (radius, height) pairs and runs with the outside on its right: upwards for a
 * wall, inwards for a floor. A point given twice makes a sharp edge. */
NJS_CNK_MODEL *lathe_model(const NJS_POINT2 *profile, int points, int segments,
                           const struct lathe_finish *finish);
NJS_CNK_MODEL *lathe_sphere(float radius, int segments, const struct lathe_finish *finish);
NJS_CNK_MODEL *lathe_torus(float radius, float thickness, int segments,
                           const struct lathe_finish *finish);
/* A closed prism that hangs down from the origin, for njCnkModDrawModel. */
NJS_CNK_MODEL *lathe_volume(float radius, float depth, int segments);

#endif
