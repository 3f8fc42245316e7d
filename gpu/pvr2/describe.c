/* Draw records, and the findings about them.
 *
 * They are read back from VRAM as a render starts, so they show what the renderer sees, whether
 * the TA or the program put it there. A strip that the TA cut up is put together again. */
#include <stdlib.h>

#include "gpu/pvr2/state.h"

typedef struct describer {
    ts_pvr2 *pvr;
    const ts_render_draws *draws;
    uint8_t *strip_masks; /* for each polygon, the triangles that any tile lists */
    TS_ARRAY(ts_vertex) vertices;
    uint32_t blamed_texture;
} describer;

static void find_strip_masks(describer *d) {
    const ts_scene *scene = d->draws->job->scene;
    for (size_t i = 0; i < scene->objects.count; i++) {
        uint32_t object = scene->objects.items[i];
        if (ts_object_is_strip(object)) {
            d->strip_masks[ts_scene_find(scene, object)] |= TS_PVR2_GET(object, TS_OBJECT_MASK);
        }
    }
}

static uint32_t count_triangles(const describer *d, size_t index) {
    const ts_scene_polygon *polygon = &d->draws->job->scene->polygons.items[index];
    if (!ts_object_is_strip(polygon->object)) {
        return 1;
    }
    if (polygon->record) {
        return polygon->record->vertices - 2;
    }
    return TS_TA_MAX_VERTICES - 2 - __builtin_ctz(d->strip_masks[index] | 1U << 5);
}

static void add_vertex(describer *d, const ts_polygon *polygon, const uint8_t *at, bool bare) {
    ts_vertex *vertex = TS_ARRAY_PUSH(&d->vertices);
    if (!vertex) {
        return;
    }
    ts_float4 place = ts_load4(at);
    *vertex = (ts_vertex){.x = place[0], .y = place[1], .z = place[2]};
    if (!bare) {
        ts_vertex_form form = ts_vertex_form_of(ts_polygon_isp(polygon), 0);
        bool has_offset = ts_polygon_isp(polygon) & TS_ISP_OFFSET;
        vertex->u = ts_vertex_uv(at, form)[0];
        vertex->v = ts_vertex_uv(at, form)[1];
        vertex->color = ts_image_color(ts_load32(at + form.base));
        vertex->offset = has_offset ? ts_image_color(ts_load32(at + form.base + 4)) : 0;
    }
}

/* A, B, D, C is strip order. D has only a place; the rest follows from the plane of the others. */
static void add_sprite(describer *d, const ts_polygon *polygon) {
    static const uint8_t order[] = {0, 1, 3, 2};
    for (size_t i = 0; i < 4; i++) {
        add_vertex(d, polygon, ts_polygon_vertex(polygon, order[i]), false);
    }
    ts_vertex *v = d->vertices.items;
    if (d->vertices.count != 4) {
        return;
    }
    float area = (v[1].x - v[0].x) * (v[3].y - v[0].y) - (v[3].x - v[0].x) * (v[1].y - v[0].y);
    float b = (v[2].x - v[0].x) * (v[3].y - v[0].y) - (v[3].x - v[0].x) * (v[2].y - v[0].y);
    float c = (v[1].x - v[0].x) * (v[2].y - v[0].y) - (v[2].x - v[0].x) * (v[1].y - v[0].y);
    b = area != 0 ? b / area : 0;
    c = area != 0 ? c / area : 1;
    v[2].z = v[0].z + b * (v[1].z - v[0].z) + c * (v[3].z - v[0].z);
    v[2].u = v[0].u + b * (v[1].u - v[0].u) + c * (v[3].u - v[0].u);
    v[2].v = v[0].v + b * (v[1].v - v[0].v) + c * (v[3].v - v[0].v);
    for (size_t i = 0; i < 3 && !(ts_polygon_isp(polygon) & TS_ISP_GOURAUD); i++) {
        v[i].color = v[3].color;
        v[i].offset = v[3].offset;
    }
}

/* Pieces that were off the screen or clipped are not in VRAM. */
static bool is_whole_strip(const describer *d, const ts_scene_draw *draw) {
    uint32_t position = 0;
    for (uint32_t i = draw->first; i < draw->first + draw->count; i++) {
        const ts_scene_polygon *polygon = &d->draws->job->scene->polygons.items[i];
        if (ts_list_is_modifier(polygon->list) ||
            (polygon->record && polygon->record->position != position)) {
            return false;
        }
        position += count_triangles(d, i);
    }
    return true;
}

static void gather_vertices(describer *d, const ts_scene_draw *draw, ts_topology topology) {
    const ts_render_job *job = d->draws->job;
    for (uint32_t i = draw->first; i < draw->first + draw->count; i++) {
        const ts_scene_polygon *found = &job->scene->polygons.items[i];
        ts_polygon polygon = ts_polygon_at(&job->input, found->object);
        for (uint32_t triangle = 0; triangle < count_triangles(d, i); triangle++) {
            bool shares_edge = topology == TS_TOPOLOGY_STRIP && d->vertices.count > 0;
            for (uint32_t corner = shares_edge ? 2 : 0; corner < 3; corner++) {
                add_vertex(d, &polygon, ts_polygon_corner(&polygon, triangle, corner),
                           ts_list_is_modifier(found->list));
            }
        }
    }
}

/* The program does not give the depth of a sprite's D. */
static void check_vertices(describer *d, uint32_t index, ts_tag tag, bool sprite) {
    for (size_t i = 0; i < d->vertices.count; i++) {
        const ts_vertex *v = &d->vertices.items[i];
        if (!__builtin_isfinite(v->x) || !__builtin_isfinite(v->y)) {
            ts_gpu_report(&d->pvr->gpu, "non-finite-position", TS_SEVERITY_ERROR, index, tag,
                          "vertex %zu has an infinite or NaN x or y, so its triangles are not "
                          "drawn; clip to the near plane before dividing by w",
                          i);
            return;
        }
        if (!(sprite && i == 2) && !(__builtin_isfinite(v->z) && v->z > 0)) {
            ts_gpu_report(&d->pvr->gpu, "bad-depth", TS_SEVERITY_ERROR, index, tag,
                          "vertex %zu has a depth (1/w) that is %s; it must be finite and above "
                          "0, so clip to the near plane",
                          i, __builtin_isfinite(v->z) ? "not positive" : "not finite");
            return;
        }
    }
}

/* A VQ texture with a short codebook is rightly given an address before its data. */
static void check_texture(describer *d, const ts_polygon *polygon, uint32_t index, ts_tag tag) {
    enum { ALIGNMENT = 32 };
    ts_texture texture =
        ts_texture_of(ts_polygon_tsp(polygon, 0), ts_polygon_tcw(polygon, 0), d->pvr->regs);
    if ((ts_polygon_isp(polygon) & TS_ISP_TEXTURE) && !texture.vq && texture.address % ALIGNMENT &&
        texture.address != d->blamed_texture) {
        d->blamed_texture = texture.address;
        ts_gpu_report(&d->pvr->gpu, "misaligned-texture", TS_SEVERITY_WARNING, index, tag,
                      "the texture at 0x%06x is not on a 32-byte boundary, where store queues and "
                      "DMA put their data; align it",
                      (unsigned)texture.address);
    }
}

static void deliver(describer *d, ts_draw *draw, const ts_polygon *polygon, uint32_t list,
                    ts_tag tag) {
    const ts_gpu *gpu = &d->pvr->gpu;
    uint32_t scaler = d->draws->target->scaler;
    uint32_t factor = TS_MAX(TS_PVR2_GET(scaler, TS_SCALER_VERTICAL), 1);
    if (!gpu->observer.on_draw) {
        return;
    }
    for (size_t i = 0; i < d->vertices.count; i++) {
        d->vertices.items[i].x *= scaler & TS_SCALER_HORIZONTAL ? 0.5F : 1;
        d->vertices.items[i].y *= (float)TS_SCALER_UNITY / (float)factor;
    }
    ts_state state[TS_PVR2_MAX_STATE];
    draw->frame = gpu->frame;
    draw->vertices = d->vertices.items;
    draw->vertex_count = d->vertices.count;
    draw->state = state;
    draw->state_count = ts_pvr2_decode_state(polygon, list, d->pvr->regs, state);
    draw->origin = ts_origins_lookup(gpu->context->origins, tag);
    draw->slot = -1;
    gpu->observer.on_draw(gpu->observer.user, draw);
}

static uint32_t render_clocks(const describer *d, size_t polygon) {
    return d->draws->job->costs ? (uint32_t)(d->draws->job->costs[polygon] / TS_CLOCK) : 0;
}

static void describe_background(describer *d) {
    const ts_render_job *job = d->draws->job;
    ts_triangle triangle = ts_background(d->pvr->regs);
    ts_polygon polygon = ts_polygon_at(&job->input, triangle.object);
    for (uint32_t corner = 0; corner < 3; corner++) {
        add_vertex(d, &polygon, ts_polygon_corner(&polygon, triangle.index, corner), false);
    }
    ts_draw record = {.index = d->draws->first,
                      .kind = "background",
                      .cycles = render_clocks(d, job->scene->polygons.count)};
    deliver(d, &record, &polygon, TS_LIST_OPAQUE, d->draws->tag);
}

static void describe_draw(describer *d, uint32_t number) {
    const ts_render_job *job = d->draws->job;
    const ts_scene_draw *draw = &job->scene->draws.items[number];
    const ts_scene_polygon *pieces = &job->scene->polygons.items[draw->first];
    bool volume = ts_list_is_modifier(pieces->list);
    bool sprite = ts_object_is_quad(pieces->object) && !volume;
    ts_tag tag = ts_polygon_tag(d->draws, pieces);
    /* A volume's last triangle says what kind it is. */
    ts_polygon polygon = ts_polygon_at(&job->input, pieces[draw->count - 1].object);
    ts_draw record = {
        .index = d->draws->first + 1 + number,
        .kind = volume   ? "volume"
                : sprite ? "sprite"
                         : "strip",
        .topology = sprite || is_whole_strip(d, draw) ? TS_TOPOLOGY_STRIP : TS_TOPOLOGY_TRIANGLES,
    };
    d->vertices.count = 0;
    if (sprite) {
        add_sprite(d, &polygon);
    } else {
        gather_vertices(d, draw, record.topology);
    }
    for (uint32_t i = 0; i < draw->count; i++) {
        record.cycles +=
            render_clocks(d, draw->first + i) + (pieces[i].record ? pieces[i].record->cycles : 0);
    }
    deliver(d, &record, &polygon, pieces->list, tag);
    check_vertices(d, record.index, tag, sprite);
    if (!volume) {
        check_texture(d, &polygon, record.index, tag);
    }
}

void ts_pvr2_describe(ts_pvr2 *pvr, const ts_render_draws *draws) {
    const ts_scene *scene = draws->job->scene;
    describer d = {.pvr = pvr, .draws = draws, .strip_masks = calloc(scene->polygons.count + 1, 1)};
    describe_background(&d);
    if (d.strip_masks) {
        find_strip_masks(&d);
        for (uint32_t i = 0; i < scene->draws.count && !ts_stopping(pvr->gpu.context); i++) {
            describe_draw(&d, i);
        }
    }
    free(d.strip_masks);
    free(d.vertices.items);
}
