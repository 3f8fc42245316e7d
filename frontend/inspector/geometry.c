/* A free camera around the frame's geometry.
 *
 * A GPU sees vertices only after projection, so they are put back in space along their rays: by 1/w
 * where the GPU has it, and else by ordering-table slot or by drawing order. Each triangle wears
 * the part of the picture that it covers. */
#include <stdlib.h>

#include "debug/heat.h"
#include "formats/text.h"
#include "frontend/inspector/panels.h"
#include "hle/linear.h"

enum { MAX_TRIANGLES = 100000 };
static const float FOCAL_LENGTH = 1.2F; /* in picture widths; a guess, as the true one is unknown */
static const float NEAR_PLANE = 0.02F;
static const float FARTHEST = 8; /* times the median distance */

typedef struct triangle {
    const ts_vertex *vertices;
    float distances[3];
    int draw;
    ui_vertex corners[3];
    float depth;
} triangle;

typedef TS_ARRAY(triangle) triangles;

static float distance_of(const ts_draw *draw, const ts_vertex *vertex, size_t count) {
    if (vertex->z > 0) {
        return 1 / vertex->z;
    }
    return draw->slot >= 0 ? (float)draw->slot + 1 : 2 - (float)draw->index / (float)count;
}

static void gather(const inspection *subject, triangles *list) {
    const size_t count = subject->draws.draws.count;
    for (size_t index = 0; index < TS_MIN(count, subject->draw_limit); index++) {
        const ts_draw *draw = &subject->draws.draws.items[index].draw;
        const bool is_geometry =
            ts_text_choice(draw->kind, "background|volume|fill|upload|copy") < 0;
        for (size_t i = 0;
             is_geometry && i < ts_triangle_count(draw) && list->count < MAX_TRIANGLES; i++) {
            triangle *added = TS_ARRAY_PUSH(list);
            if (!added) {
                return;
            }
            *added = (triangle){.vertices = ts_triangle_at(draw, i), .draw = (int)index};
            for (int corner = 0; corner < 3; corner++) {
                added->distances[corner] = distance_of(draw, &added->vertices[corner], count);
            }
            added->depth = added->distances[0];
        }
    }
}

static int farthest_first(const void *left, const void *right) {
    const triangle *a = left;
    const triangle *b = right;
    return a->depth != b->depth ? (a->depth < b->depth) - (a->depth > b->depth) : a->draw - b->draw;
}

/* The median distance lies at the origin, 1 away from the guest's own camera. */
static void make_view(const inspector *self, mat4 view) {
    const ts_orbit *orbit = &self->orbit;
    glm_translate_make(view,
                       (vec3){self->orbit_pan.x, self->orbit_pan.y, 1.6F * exp2f(-orbit->zoom)});
    glm_rotate_x(view, glm_rad(orbit->pitch + 15), view);
    glm_rotate_y(view, glm_rad(30 - orbit->yaw), view);
    glm_translate_z(view, -1);
}

/* Leaves `depth` below 0 if the triangle cannot be shown. */
static void project(triangle *shape, mat4 view, float median, const ts_image *picture,
                    const ui_canvas *canvas) {
    shape->depth = 0;
    for (int i = 0; i < 3; i++) {
        const ui_point uv = {shape->vertices[i].x / (float)picture->width,
                             shape->vertices[i].y / (float)picture->height};
        const float distance = fminf(shape->distances[i] / median, FARTHEST);
        vec3 seen;
        glm_mat4_mulv3(view,
                       (vec3){(uv.x - 0.5F) * distance / FOCAL_LENGTH,
                              (uv.y - 0.5F) * 0.75F * distance / FOCAL_LENGTH, distance},
                       1, seen);
        if (!(seen[2] > NEAR_PLANE && fabsf(seen[0]) + fabsf(seen[1]) < 1000)) {
            shape->depth = -1;
            return;
        }
        const float scale = canvas->size.x * FOCAL_LENGTH / seen[2];
        shape->corners[i] = (ui_vertex){{canvas->from.x + canvas->size.x / 2 + seen[0] * scale,
                                         canvas->from.y + canvas->size.y / 2 + seen[1] * scale},
                                        uv,
                                        UINT32_MAX};
        shape->depth += seen[2];
    }
}

static void draw_edges(const triangle *shape, uint32_t color, float width) {
    for (int i = 0; i < 3; i++) {
        ui_draw_line(shape->corners[i].position, shape->corners[(i + 1) % 3].position, color,
                     width);
    }
}

static bool holds(const triangle *shape, ui_point point) {
    int turns = 0;
    for (int i = 0; i < 3; i++) {
        const ui_point a = shape->corners[i].position;
        const ui_point b = shape->corners[(i + 1) % 3].position;
        turns += (b.x - a.x) * (point.y - a.y) > (b.y - a.y) * (point.x - a.x);
    }
    return turns == 0 || turns == 3;
}

static void draw_triangles(inspector *self, const triangles *list, const ui_canvas *canvas) {
    enum { MAX_WIREFRAME = 5000 };
    const triangle *end = list->items + list->count;
    for (const triangle *shape = list->items; shape < end && shape->depth > 0; shape++) {
        ui_draw_triangle(self->views[TAB_PICTURE].texture, shape->corners);
        if (list->count < MAX_WIREFRAME) {
            draw_edges(shape, ts_rgba(255, 255, 255, 36), 1);
        }
        if (canvas->clicked && holds(shape, canvas->mouse)) {
            inspection_select(&self->subject, shape->draw, false);
        }
    }
    for (const triangle *shape = list->items; shape < end && shape->depth > 0; shape++) {
        if (shape->draw == self->subject.selected) {
            draw_edges(shape, COLOR_SELECTION, 2);
        }
    }
}

static void move_camera(inspector *self, const ui_canvas *canvas) {
    const float degrees_a_pixel = 0.4F;
    self->orbit.zoom = TS_CLAMP(self->orbit.zoom + canvas->wheel / 4, -4.0F, 5.0F);
    if (canvas->panning) {
        self->orbit_pan.x += canvas->drag.x / canvas->size.x * exp2f(-self->orbit.zoom);
        self->orbit_pan.y += canvas->drag.y / canvas->size.x * exp2f(-self->orbit.zoom);
    } else {
        self->orbit.yaw += canvas->drag.x * degrees_a_pixel;
        self->orbit.pitch += canvas->drag.y * degrees_a_pixel;
    }
}

void panel_geometry(inspector *self) {
    triangles list = {0};
    gather(&self->subject, &list);
    const ui_canvas canvas = ui_begin_canvas(22);
    move_camera(self, &canvas);
    if (list.count > 0 && self->subject.picture.pixels) {
        mat4 view;
        make_view(self, view);
        qsort(list.items, list.count, sizeof(triangle), farthest_first);
        const float median = list.items[list.count / 2].depth;
        for (size_t i = 0; i < list.count; i++) {
            project(&list.items[i], view, median, &self->subject.picture, &canvas);
        }
        qsort(list.items, list.count, sizeof(triangle), farthest_first);
        draw_triangles(self, &list, &canvas);
    }
    ui_end_canvas();
    ui_text(COLOR_DIM, "%zu triangles. Drag to turn, right-drag to move, wheel to zoom.",
            list.count);
    free(list.items);
}
