#include "debug/heat.h"

#include <math.h>
#include <stdlib.h>

typedef void span_fn(void *user, int y, int left, int right);

/* The first pixel whose centre is at or past `edge`, within 0 to `size`. */
static int pixel_from(float edge, int size) {
    return TS_CLAMP(ts_float_to_int(ceilf(edge - 0.5F)), 0, size);
}

static void scan_triangle(const ts_vertex *corners, const ts_image *area, span_fn *span,
                          void *user) {
    const int top =
        pixel_from(fminf(fminf(corners[0].y, corners[1].y), corners[2].y), area->height);
    const int bottom =
        pixel_from(fmaxf(fmaxf(corners[0].y, corners[1].y), corners[2].y), area->height);
    for (int y = top; y < bottom; y++) {
        const float centre = (float)y + 0.5F;
        float left = INFINITY;
        float right = -INFINITY;
        for (int i = 0; i < 3; i++) {
            const ts_vertex *a = &corners[i];
            const ts_vertex *b = &corners[(i + 1) % 3];
            /* Two triangles must find the same point on the edge that they share. */
            const ts_vertex *upper = a->y < b->y ? a : b;
            const ts_vertex *lower = a->y < b->y ? b : a;
            if (upper->y <= centre && centre < lower->y) {
                const float x =
                    upper->x + (lower->x - upper->x) * (centre - upper->y) / (lower->y - upper->y);
                left = fminf(left, x);
                right = fmaxf(right, x);
            }
        }
        if (pixel_from(left, area->width) < pixel_from(right, area->width)) {
            span(user, y, pixel_from(left, area->width), pixel_from(right, area->width));
        }
    }
}

static void scan_draw(const ts_draw *draw, const ts_image *area, span_fn *span, void *user) {
    for (size_t i = 0; i < ts_triangle_count(draw); i++) {
        scan_triangle(ts_triangle_at(draw, i), area, span, user);
    }
}

static void count_span(void *user, int y, int left, int right) {
    const ts_image *counts = user;
    for (int x = left; x < right; x++) {
        counts->pixels[y * counts->width + x]++;
    }
}

void ts_count_overdraw(const ts_draw_list *list, uint32_t draw_limit, ts_image *counts) {
    ts_image_fill(counts, 0);
    for (size_t i = 0; i < TS_MIN(list->draws.count, draw_limit); i++) {
        const ts_draw *draw = &list->draws.items[i].draw;
        if (strcmp(draw->kind, "background") == 0) {
            /* Its three vertices give a plane, and not a triangle. */
            for (int y = 0; y < counts->height; y++) {
                count_span(counts, y, 0, counts->width);
            }
        } else if (strcmp(draw->kind, "volume") != 0) {
            scan_draw(draw, counts, count_span, counts);
        }
    }
}

typedef struct spreader {
    ts_tile_costs *costs;
    double pixels, cycles_a_pixel, carried;
} spreader;

static void measure_span(void *user, int y, int left, int right) {
    (void)y;
    ((spreader *)user)->pixels += right - left;
}

static void charge_span(void *user, int y, int left, int right) {
    spreader *spread = user;
    for (int x = left, end; x < right; x = end) {
        end = TS_MIN((x / TS_COST_TILE_SIZE + 1) * TS_COST_TILE_SIZE, right);
        spread->carried += (end - x) * spread->cycles_a_pixel;
        const uint32_t whole = (uint32_t)TS_MIN(spread->carried, UINT32_MAX);
        spread->costs
            ->cycles[y / TS_COST_TILE_SIZE * spread->costs->columns + x / TS_COST_TILE_SIZE] +=
            whole;
        spread->carried -= whole;
    }
}

static void spread_costs(const ts_draw_list *list, uint32_t draw_limit, const ts_image *area,
                         ts_tile_costs *costs) {
    costs->columns = (area->width + TS_COST_TILE_SIZE - 1) / TS_COST_TILE_SIZE;
    costs->rows = TS_MIN((area->height + TS_COST_TILE_SIZE - 1) / TS_COST_TILE_SIZE,
                         TS_MAX_COST_TILES / costs->columns);
    const ts_image covered = {area->width, TS_MIN(area->height, costs->rows * TS_COST_TILE_SIZE),
                              NULL};
    for (size_t i = 0; i < TS_MIN(list->draws.count, draw_limit); i++) {
        const ts_draw *draw = &list->draws.items[i].draw;
        spreader spread = {.costs = costs};
        scan_draw(draw, &covered, measure_span, &spread);
        spread.cycles_a_pixel = draw->cycles / fmax(spread.pixels, 1);
        scan_draw(draw, &covered, charge_span, &spread);
    }
}

void ts_count_tile_costs(ts_gpu *gpu, const ts_draw_list *list, uint32_t draw_limit,
                         ts_image *counts) {
    ts_tile_costs costs = {0};
    if (gpu->class->tile_costs) {
        gpu->class->tile_costs(gpu, &costs);
    } else {
        spread_costs(list, draw_limit, counts, &costs);
    }
    for (int y = 0; y < counts->height; y++) {
        for (int x = 0; x < counts->width; x++) {
            const int column = x / TS_COST_TILE_SIZE;
            const int row = y / TS_COST_TILE_SIZE;
            counts->pixels[y * counts->width + x] = column < costs.columns && row < costs.rows
                                                        ? costs.cycles[row * costs.columns + column]
                                                        : 0;
        }
    }
}

uint32_t ts_heat_color(float share) {
    static const uint8_t stops[][3] = {
        {20, 30, 110}, {20, 130, 200}, {40, 190, 90}, {250, 220, 50}, {235, 40, 30}};
    enum { LAST = TS_COUNT(stops) - 1 };
    const float place = TS_CLAMP(share, 0.0F, 1.0F) * LAST;
    const int below = TS_MIN((int)place, LAST - 1);
    uint32_t color = ts_rgb(0, 0, 0);
    for (int i = 0; i < 3; i++) {
        color |= (uint32_t)((float)stops[below][i] +
                            (float)(stops[below + 1][i] - stops[below][i]) * (place - (float)below))
                 << 8 * i;
    }
    return color;
}

uint32_t ts_paint_heat(const ts_image *counts, ts_image *picture) {
    const int size = counts->width * counts->height;
    uint32_t largest = 0;
    for (int i = 0; i < size; i++) {
        largest = TS_MAX(largest, counts->pixels[i]);
    }
    for (int i = 0; i < size; i++) {
        const uint32_t quarter_mask = 0x3f3f3f;
        const uint32_t heat = ts_heat_color((float)counts->pixels[i] / (float)TS_MAX(largest, 1));
        picture->pixels[i] = ts_rgb(0, 0, 0) | ((heat >> 2 & quarter_mask) * 3 +
                                                (picture->pixels[i] >> 2 & quarter_mask));
    }
    return largest;
}
