/* Builds a TMD in memory, so that programs here need no data files. Each object is a surface given
 * as a grid of points, with smooth normals. */
#ifndef LIBGS_MODEL_H
#define LIBGS_MODEL_H

#include <stdbool.h>

#include "libgs/libgs.h"

typedef struct {
    uint32_t *file, *end;
    int objects;
} Model;

typedef struct {
    int columns, rows; /* of quads */
    /* The point and its unit normal for a column and row, each from 0 up to and with the count.
     * The front is the side from which columns run rightwards and rows downwards. */
    void (*point)(const void *shape, int column, int row, SVECTOR *position, SVECTOR *normal);
    const void *shape;
    bool blended;

    /* With `tile`, the size of a square texture, `quads_per_tile` quads each way share one copy. */
    int tile, quads_per_tile;
    uint16_t tpage, clut;
    uint32_t color; /* otherwise: 0xBBGGRR */
} Surface;

/* A ring around the y axis, for `shape`. With `ring` 0 and `sweep` ONE / 2 it is a ball. */
typedef struct {
    int columns, rows;
    int ring, tube; /* radii */
    int sweep;      /* the angle that the rows cover, from the top outwards */
} Torus;

void torus_point(const void *shape, int column, int row, SVECTOR *position, SVECTOR *normal);

/* `memory` must have room for `objects` surfaces: 16 bytes a point and 36 a quad. */
Model model_begin(uint32_t *memory, int objects);
/* Returns the object's index. */
int model_add(Model *model, const Surface *surface);
/* Maps the file, if that is still to do, and links `object` to one of its objects. */
void model_link(const Model *model, int index, GsDOBJ2 *object);

#endif
