/* Writes grids of Gouraud quads in the TMD format. */
#include "libgs/model.h"

enum { TMD_ID = 0x41, HEADER_WORDS = 3, OBJECT_WORDS = 7 };
enum { MODE_GOURAUD_QUAD = 0x38, MODE_TEXTURED = 4, MODE_BLENDED = 2 };

void torus_point(const void *shape, int column, int row, SVECTOR *position, SVECTOR *normal) {
    const Torus *torus = shape;
    int around = column * ONE / torus->columns;
    int across = row * torus->sweep / torus->rows;
    int outward = rsin(across);
    int radius = torus->ring + torus->tube * outward / ONE;
    *normal =
        (SVECTOR){outward * rsin(around) / ONE, -rcos(across), -outward * rcos(around) / ONE, 0};
    *position = (SVECTOR){radius * rsin(around) / ONE, -torus->tube * rcos(across) / ONE,
                          -radius * rcos(around) / ONE, 0};
}

Model model_begin(uint32_t *memory, int objects) {
    memory[0] = TMD_ID;
    memory[1] = 0;
    memory[2] = objects;
    return (Model){memory, memory + HEADER_WORDS + OBJECT_WORDS * objects, 0};
}

static uint32_t texel(const Surface *surface, int column, int row, int corner) {
    int steps = surface->quads_per_tile;
    int u = (column % steps + corner % 2) * (surface->tile - 1) / steps;
    int v = (row % steps + corner / 2) * (surface->tile - 1) / steps;
    return u | v << 8;
}

static uint32_t *put_quad(uint32_t *word, const Surface *surface, int column, int row) {
    uint32_t mode = MODE_GOURAUD_QUAD | (surface->tile ? MODE_TEXTURED : 0) |
                    (surface->blended ? MODE_BLENDED : 0);
    *word++ = mode << 24 | (surface->tile ? 8 << 8 | 12 : 5 << 8 | 8);
    /* libgs judges a quad by its first three corners, so at a ball's pole those must differ. */
    int turn = row == 0 ? 3 : 0;
    const uint32_t upper[4] = {surface->clut, surface->tpage};
    for (int i = 0; i < (surface->tile ? 4 : 1); i++) {
        *word++ = surface->tile ? texel(surface, column, row, i ^ turn) | upper[i] << 16
                                : mode << 24 | surface->color;
    }
    for (int i = 0; i < 4; i++) {
        int corner = i ^ turn;
        uint32_t index = (row + corner / 2) * (surface->columns + 1) + column + corner % 2;
        *word++ = index << 16 | index;
    }
    return word;
}

int model_add(Model *model, const Surface *surface) {
    uint32_t *table = model->file + HEADER_WORDS;
    uint32_t *entry = table + OBJECT_WORDS * model->objects;
    int points = (surface->columns + 1) * (surface->rows + 1);
    SVECTOR *positions = (SVECTOR *)model->end;
    SVECTOR *normals = positions + points;
    for (int i = 0; i < points; i++) {
        surface->point(surface->shape, i % (surface->columns + 1), i / (surface->columns + 1),
                       &positions[i], &normals[i]);
    }
    model->end = (uint32_t *)(normals + points);
    entry[0] = (uintptr_t)positions - (uintptr_t)table;
    entry[2] = (uintptr_t)normals - (uintptr_t)table;
    entry[4] = (uintptr_t)model->end - (uintptr_t)table;
    entry[1] = entry[3] = points;
    entry[5] = surface->columns * surface->rows;
    entry[6] = 0;
    for (uint32_t i = 0; i < entry[5]; i++) {
        model->end = put_quad(model->end, surface, i % surface->columns, i / surface->columns);
    }
    return model->objects++;
}

void model_link(const Model *model, int index, GsDOBJ2 *object) {
    GsMapModelingData(model->file + 1);
    GsLinkObject4(model->file + HEADER_WORDS, object, index);
}
