/* One TMD packet becomes one GPU primitive: projected, tested, lit and sorted by depth.
 *
 * Nothing is clipped. A polygon that overflows the GTE, by coming too near or going too far off the
 * screen, is dropped whole, unless it is to be subdivided. */
#include "hle/libgs/model.h"

enum { LIGHTING_OPTIONS = TS_GTE_SF | TS_GTE_LM, DEPTH_PER_OTZ = 4, TSB_MASK = 0x1ff };

/* The library never checks an index, so a bad one reads whatever lies there. */
static ts_gs_svector fetch_stray(ts_gs_model *model, const ts_gs_vectors *vectors, unsigned index) {
    ts_gs_svector vector;
    if (index >= vectors->count && ts_gs_first_time(&model->sorter, vectors->problem)) {
        ts_gs_sort_warning(&model->sorter, "%s index %u, but the object has %u",
                           vectors->problem == TS_GS_PROBLEM_VERTEX ? "vertex" : "normal", index,
                           vectors->count);
    }
    ts_gs_read(model->sorter.gs, vectors->address + index * TS_TMD_VECTOR_SIZE, &vector,
               sizeof vector);
    return vector;
}

TS_INLINE ts_gs_svector fetch(ts_gs_model *model, const ts_gs_vectors *vectors, unsigned index) {
    if (TS_UNLIKELY(index >= vectors->readable)) {
        return fetch_stray(model, vectors, index);
    }
    ts_gs_svector vector;
    memcpy(&vector, vectors->bytes + (size_t)index * TS_TMD_VECTOR_SIZE, sizeof vector);
    return vector;
}

TS_INLINE void fetch_corners(ts_gs_model *model, const ts_tmd_kind *kind, const uint8_t *packet,
                             ts_gs_corner *corners, unsigned first, unsigned end) {
    for (unsigned i = first; i < end; i++) {
        corners[i].position = fetch(model, &model->vertices, ts_tmd_vertex(kind, packet, i));
    }
}

TS_INLINE void load_normal(ts_gs_model *model, unsigned slot, unsigned index) {
    ts_gs_svector normal = fetch(model, &model->normals, index);
    ts_gte *gte = model->sorter.gs->gte;
    gte->r[TS_GTE_VXY0 + 2 * slot] = ts_load32(normal.v);
    gte->r[TS_GTE_VZ0 + 2 * slot] = (uint32_t)normal.v[2];
}

/* Lights the corners that have a colour of their own. Fog goes by IR0, which is that of the vertex
 * projected last, or by `fog` for each corner if that is given. */
static void light(ts_gs_model *model, const ts_tmd_kind *kind, const uint8_t *packet,
                  ts_gs_polygon *polygon, const int32_t *fog) {
    ts_libgs *gs = model->sorter.gs;
    ts_gte *gte = gs->gte;
    ts_gs_corner *corners = polygon->corners;
    bool fogged = model->lighting == TS_GS_FOGGED;
    unsigned next = 0;
    if (polygon->gouraud && !kind->gradated && !fog) {
        for (unsigned i = 0; i < 3; i++) {
            load_normal(model, i, ts_tmd_normal(kind, packet, i));
        }
        gte->r[TS_GTE_RGBC] = corners[0].color;
        ts_gs_gte(gs, (fogged ? TS_GTE_NCDT : TS_GTE_NCCT) | LIGHTING_OPTIONS);
        for (; next < 3; next++) {
            corners[next].color = gte->rgb[next];
        }
    }
    for (; next < (polygon->gouraud ? kind->corners : 1); next++) {
        load_normal(model, 0, ts_tmd_normal(kind, packet, next));
        gte->r[TS_GTE_RGBC] = corners[next].color;
        gte->ir[0] = fog ? fog[next] : gte->ir[0];
        ts_gs_gte(gs, (fogged ? TS_GTE_NCDS : TS_GTE_NCCS) | LIGHTING_OPTIONS);
        corners[next].color = gte->rgb[2];
    }
}

/* The real library has a routine for each kind, and they differ in where the command comes from. */
static uint32_t command_of(const ts_gs_model *model, const ts_tmd_kind *kind, const uint8_t *packet,
                           bool divided) {
    uint32_t mode = packet[TS_TMD_MODE];
    uint32_t color_code = ts_tmd_color(kind, packet, 0) >> 24;
    if (kind->gradated) {
        if (kind->normals > 1) {
            return color_code;
        }
        return (model->sorter.gs->later_library ? mode : kind->mode) | TS_GS_GOURAUD;
    }
    if (!(kind->mode & TS_TMD_TME)) {
        return (divided ? mode : color_code) | model->blend;
    }
    if (kind->normals > 1 && model->lighting == TS_GS_UNLIT && !divided) {
        return (mode & ~(uint32_t)TS_GS_GOURAUD) | TS_GS_RAW | model->blend;
    }
    return (mode & ~(uint32_t)TS_GS_RAW) | model->blend;
}

static void shade(ts_gs_model *model, const ts_tmd_kind *kind, const uint8_t *packet,
                  ts_gs_polygon *polygon, bool divided, const int32_t *fog) {
    polygon->code = command_of(model, kind, packet, divided);
    polygon->quad = kind->corners == 4;
    polygon->textured = kind->mode & TS_TMD_TME;
    polygon->gouraud = polygon->textured ? polygon->code & TS_GS_GOURAUD
                                         : kind->gradated || (kind->mode & TS_TMD_IIP);
    for (unsigned i = 0; i < kind->corners; i++) {
        uint32_t color = kind->colors ? ts_tmd_color(kind, packet, i) : TS_GS_NEUTRAL;
        bool own_word = i > 0 && kind->colors > 1;
        polygon->corners[i].color = own_word ? color : ts_gs_command(polygon->code, color);
        polygon->corners[i].uv = polygon->textured ? ts_tmd_uv(packet, i) : 0;
    }
    if (kind->normals && model->lighting != TS_GS_UNLIT) {
        light(model, kind, packet, polygon, fog);
    }
}

TS_INLINE void trace_packet(ts_gs_model *model) {
    ts_libgs *gs = model->sorter.gs;
    if (TS_UNLIKELY(gs->context->options.trace)) {
        ts_gs_set_origin(gs, model->sorter.model, model->index, (int32_t)model->sorter.packet);
    }
}

uint32_t ts_gs_sort_corners(ts_gs_model *model, const ts_gs_polygon *polygon,
                            const ts_gs_corner *corners) {
    uint32_t words[12];
    unsigned count = 0;
    for (unsigned i = 0; i < 3U + polygon->quad; i++) {
        if (i == 0 || polygon->gouraud) {
            words[count++] = corners[i].color;
        }
        words[count++] = corners[i].xy;
        if (polygon->textured) {
            words[count++] = corners[i].uv;
        }
    }
    return ts_gs_sort(&model->sorter, polygon->entry, words, count);
}

TS_INLINE bool faces_front(ts_libgs *gs) {
    ts_gs_gte(gs, TS_GTE_NCLIP);
    return gs->gte->mac[0] > 0;
}

TS_INLINE uint32_t entry_for(const ts_gs_model *model, uint32_t otz) {
    return (otz - model->sorter.ot.offset) >> model->shift & UINT16_MAX;
}

static void sort_whole(ts_gs_model *model, const ts_tmd_kind *kind, const uint8_t *packet) {
    ts_libgs *gs = model->sorter.gs;
    ts_gs_polygon polygon;
    ts_gs_charge(gs, TS_GS_CYCLES_POLYGON);
    fetch_corners(model, kind, packet, polygon.corners, 0, 3);
    if (!ts_gs_project(gs, polygon.corners, 3) || !faces_front(gs)) {
        return;
    }
    if (kind->corners == 4) {
        fetch_corners(model, kind, packet, polygon.corners, 3, 4);
        if (!ts_gs_project(gs, &polygon.corners[3], 1)) {
            return;
        }
    }
    ts_gs_gte(gs, kind->corners == 4 ? TS_GTE_AVSZ4 : TS_GTE_AVSZ3);
    /* Gradated polygons ignore the table's offset. */
    polygon.entry = kind->gradated ? gs->gte->otz >> model->shift : entry_for(model, gs->gte->otz);
    shade(model, kind, packet, &polygon, false, NULL);
    trace_packet(model);
    ts_gs_sort_corners(model, &polygon, polygon.corners);
}

static void sort_for_division(ts_gs_model *model, const ts_tmd_kind *kind, const uint8_t *packet) {
    ts_libgs *gs = model->sorter.gs;
    ts_gs_polygon polygon;
    int32_t fog[4];
    ts_gs_charge(gs, TS_GS_CYCLES_DIVIDED_POLYGON);
    fetch_corners(model, kind, packet, polygon.corners, 0, kind->corners);
    for (unsigned i = 0; i < 3; i++) {
        ts_gs_project(gs, &polygon.corners[i], 1);
        fog[i] = gs->gte->ir[0];
    }
    /* The only place where the library heeds FCE is the flat textured triangle. */
    bool two_sided = (packet[TS_TMD_FLAG] & TS_TMD_FCE) &&
                     (kind->mode & (TS_TMD_TME | TS_TMD_QUAD | TS_TMD_IIP)) == TS_TMD_TME;
    if (!faces_front(gs) && !two_sided) {
        return;
    }
    /* Only here is fog smooth, and such a quad takes its depth from three corners. */
    bool smooth_fog = model->lighting == TS_GS_FOGGED && kind->normals > 1;
    ts_gs_gte(gs, TS_GTE_AVSZ3);
    if (kind->corners == 4) {
        ts_gs_project(gs, &polygon.corners[3], 1);
        fog[3] = gs->gte->ir[0];
        if (!smooth_fog) {
            ts_gs_gte(gs, TS_GTE_AVSZ4);
        }
    }
    polygon.entry = entry_for(model, gs->gte->otz);
    shade(model, kind, packet, &polygon, true, smooth_fog ? fog : NULL);
    trace_packet(model);
    ts_gs_sort_divided(model, &polygon);
}

/* No real library draws lines or sprites from a TMD. They follow the format's description, and are
 * dropped and sorted as polygons are. */
static void sort_line_or_sprite(ts_gs_model *model, const ts_tmd_kind *kind,
                                const uint8_t *packet) {
    ts_libgs *gs = model->sorter.gs;
    ts_gs_corner corners[2] = {0};
    bool line = kind->shape == TS_TMD_LINE;
    ts_gs_charge(gs, TS_GS_CYCLES_POLYGON);
    fetch_corners(model, kind, packet, corners, 0, line ? 2 : 1);
    if (!ts_gs_project(gs, corners, 1) || (line && !ts_gs_project(gs, &corners[1], 1))) {
        return;
    }
    uint32_t code = packet[TS_TMD_MODE] | model->blend;
    uint32_t words[5];
    unsigned count = 0;
    if (line) {
        words[count++] = ts_gs_command(code, ts_tmd_color(kind, packet, 0));
        words[count++] = corners[0].xy;
        if (kind->colors > 1) {
            words[count++] = ts_tmd_color(kind, packet, 1);
        }
        words[count++] = corners[1].xy;
    } else {
        uint32_t tsb = ts_tmd_uv(packet, 0) >> 16 & TSB_MASK;
        words[count++] = ts_gs_command(TS_GS_GP0_MODE, tsb | TS_GS_MODE_DITHER);
        words[count++] = ts_gs_command(code, TS_GS_NEUTRAL);
        words[count++] = corners[0].xy;
        words[count++] = ts_tmd_uv(packet, 1);
        if (kind->mode == TS_GS_GP0_SPRITE) {
            words[count++] = ts_tmd_uv(packet, 2);
        }
    }
    uint32_t depth = line ? (corners[0].z + corners[1].z) / 2 : corners[0].z;
    trace_packet(model);
    ts_gs_sort(&model->sorter, entry_for(model, depth / DEPTH_PER_OTZ), words, count);
}

void ts_gs_sort_packet(ts_gs_model *model, const ts_tmd_kind *kind, const uint8_t *packet) {
    if (kind->shape != TS_TMD_POLYGON) {
        sort_line_or_sprite(model, kind, packet);
    } else if (model->divisions > 0 && !kind->gradated) {
        sort_for_division(model, kind, packet);
    } else {
        sort_whole(model, kind, packet);
    }
}
