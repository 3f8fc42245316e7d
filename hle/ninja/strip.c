/* Turns a strip chunk into TA vertices. Triangles that survive culling go out in the longest runs
 * that the strip allows; one that crosses the near plane is cut into a strip of its own. */
#include "hle/ninja/draw.h"

#define NEAR_PLANE 1.0F /* whatever njClipZ says */

/* A strip vertex, lit. */
typedef struct corner {
    vec3 position, screen;
    ts_ninja_paint paints[2];
} corner;

typedef struct sender {
    ts_ninja_draw *draw;
    const ts_nj_chunk *chunk;
    const ts_ninja_surface *surface;
    ts_pvr2_list list;
    ts_nj_strip strip;
    bool in_run, run_is_back;
    size_t last_vertex; /* its place in the list, for marking the end of the run */
} sender;

static float signed_half(const uint8_t *halves, size_t index) {
    return (int16_t)ts_load16(halves + 2 * index);
}

/* The strip has been checked. */
static ts_ninja_vertex *vertex_of(const sender *out, uint32_t index) {
    return &out->draw->ninja->vertices[ts_load16(ts_nj_strip_vertex(&out->strip, index))];
}

static void light_corner(const sender *out, uint32_t index, bool back, corner *lit) {
    const ts_ninja_surface *surface = out->surface;
    const uint8_t *data = ts_nj_strip_vertex(&out->strip, index) + 2;
    unsigned fields = out->chunk->type->fields;
    ts_ninja_vertex vertex = *vertex_of(out, index);
    for (unsigned volume = 0; volume < surface->volumes; volume++) {
        float *uv = lit->paints[volume].uv, unit = fields & TS_NJ_UVH ? 1.0F / 1024 : 1.0F / 256;
        glm_vec2_zero(uv);
        if (fields & (TS_NJ_UVN | TS_NJ_UVH)) {
            glm_vec2_copy((vec2){signed_half(data, 0) * unit, signed_half(data, 1) * unit}, uv);
            data += 4;
        }
    }
    if (fields & TS_NJ_NORMAL) {
        for (size_t i = 0; i < 3; i++) {
            vertex.normal[i] = signed_half(data, i) / INT16_MAX;
        }
        ts_ninja_turn_normal(out->draw, vertex.normal);
        vertex.fields |= TS_NJ_NORMAL;
    } else if (fields & TS_NJ_D8) {
        vertex.diffuse = (uint32_t)ts_load16(data) << 16 | ts_load16(data + 2);
        vertex.specular = 0;
        vertex.fields = (vertex.fields & TS_NJ_NORMAL) | TS_NJ_D8;
    }
    glm_vec3_copy(vertex.position, lit->position);
    glm_vec3_copy(vertex.screen, lit->screen);
    for (unsigned volume = 0; volume < surface->volumes; volume++) {
        ts_ninja_paint *paint = &lit->paints[volume];
        ts_ninja_shade(out->draw, surface, volume, &vertex, back, paint);
        for (int i = 0; i < 2 && surface->environment; i++) {
            paint->uv[i] = 0.5F + 0.5F * vertex.normal[i];
        }
    }
}

static void put_floats(uint32_t *words, const float *values, int count) {
    for (int i = 0; i < count; i++) {
        words[i] = ts_ninja_bits(values[i]);
    }
}

static uint32_t color_word(const ts_ninja_surface *surface, const vec4 color) {
    if (surface->color_type == TS_COLOR_INTENSITY) {
        return ts_ninja_bits(color[1]);
    }
    uint32_t packed = 0;
    for (int i = 0; i < 4; i++) {
        int32_t level = ts_float_to_int(color[i] * UINT8_MAX + 0.5F);
        packed = packed << 8 | (uint32_t)TS_CLAMP(level, 0, UINT8_MAX);
    }
    return packed;
}

/* Four words: the coordinates and both colours, of which an untextured vertex has only the base. */
static void put_paint(const ts_ninja_surface *surface, const ts_ninja_paint *paint,
                      uint32_t *words) {
    if (surface->textured) {
        put_floats(words, paint->uv, 2);
    }
    words[2] = color_word(surface, paint->base);
    words[3] = surface->has_offset ? color_word(surface, paint->offset) : 0;
}

static void send_corner(sender *out, const corner *lit) {
    const ts_ninja_surface *surface = out->surface;
    const ts_ninja_paint *paint = lit->paints;
    ts_ninja_frame *frame = &out->draw->ninja->frame;
    out->last_vertex = frame->lists[out->list].count;
    out->in_run = true;
    uint32_t *words = ts_ninja_frame_block(frame, out->list, surface->tag);
    words[0] = TS_PVR2_PUT(TS_PCW_TYPE, TS_PARA_VERTEX);
    put_floats(words + 1, lit->screen, 3);
    if (surface->color_type == TS_COLOR_FLOAT && surface->textured) {
        put_floats(words + 4, paint->uv, 2);
        words = ts_ninja_frame_block(frame, out->list, surface->tag);
        put_floats(words, paint->base, 4);
        put_floats(words + 4, paint->offset, surface->has_offset ? 4 : 0);
    } else if (surface->color_type == TS_COLOR_FLOAT) {
        put_floats(words + 4, paint->base, 4);
    } else if (surface->volumes == 2 && !surface->textured) {
        words[4] = color_word(surface, paint[0].base);
        words[5] = color_word(surface, paint[1].base);
    } else {
        put_paint(surface, paint, words + 4);
        if (surface->volumes == 2) {
            put_paint(surface, paint + 1, ts_ninja_frame_block(frame, out->list, surface->tag));
        }
    }
}

static void end_run(sender *out) {
    ts_ninja_frame *frame = &out->draw->ninja->frame;
    if (out->in_run && out->last_vertex < frame->lists[out->list].count) {
        frame->lists[out->list].items[out->last_vertex].words[0] |= TS_PCW_END_OF_STRIP;
    }
    out->in_run = false;
}

/* Always from the visible end, so that two triangles cut their common edge at the same point. */
static void cut_edge(const sender *out, corner *visible, corner *hidden, corner *cut) {
    float t = (visible->position[2] - NEAR_PLANE) / (visible->position[2] - hidden->position[2]);
    glm_vec3_lerp(visible->position, hidden->position, t, cut->position);
    cut->position[2] = NEAR_PLANE;
    ts_ninja_project(out->draw->projection, cut->position, cut->screen);
    for (unsigned volume = 0; volume < out->surface->volumes; volume++) {
        ts_ninja_paint *from = &visible->paints[volume], *to = &hidden->paints[volume];
        glm_vec4_lerp(from->base, to->base, t, cut->paints[volume].base);
        glm_vec4_lerp(from->offset, to->offset, t, cut->paints[volume].offset);
        glm_vec2_lerp(from->uv, to->uv, t, cut->paints[volume].uv);
    }
}

static void send_cut_triangle(sender *out, uint32_t first, bool back) {
    corner whole[3] = {0}, outline[4] = {0};
    for (uint32_t i = 3; i-- > 0;) {
        light_corner(out, first + i, back, &whole[i]);
        /* A flat triangle has the colours of its last vertex. */
        for (unsigned volume = 0; volume < 2 && out->surface->flags & TS_NJ_FLAT; volume++) {
            glm_vec4_copy(whole[2].paints[volume].base, whole[i].paints[volume].base);
            glm_vec4_copy(whole[2].paints[volume].offset, whole[i].paints[volume].offset);
        }
    }
    unsigned count = 0;
    for (int i = 0; i < 3; i++) {
        corner *from = &whole[i], *to = &whole[(i + 1) % 3];
        bool visible = from->position[2] >= NEAR_PLANE;
        if (visible) {
            outline[count++] = *from;
        }
        if (visible != (to->position[2] >= NEAR_PLANE)) {
            cut_edge(out, visible ? from : to, visible ? to : from, &outline[count++]);
        }
    }
    send_corner(out, &outline[0]);
    send_corner(out, &outline[1]);
    if (count == 4) {
        send_corner(out, &outline[3]);
    }
    send_corner(out, &outline[2]);
    end_run(out);
}

/* Negative where the triangle runs counter-clockwise on the screen. */
static float winding(const sender *out, ts_ninja_vertex *const v[3], bool crosses) {
    if (crosses) {
        const float *aspect = out->draw->projection->aspect;
        vec3 normal;
        glm_vec3_cross(v[1]->position, v[2]->position, normal);
        return glm_vec3_dot(v[0]->position, normal) * aspect[0] * aspect[1];
    }
    const float *a = v[0]->screen, *b = v[1]->screen, *c = v[2]->screen;
    return (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0]);
}

static void send_triangle(sender *out, uint32_t first) {
    uint32_t control = out->draw->ninja->control;
    ts_ninja_vertex *v[3];
    unsigned hidden = 0;
    for (uint32_t i = 0; i < 3; i++) {
        v[i] = vertex_of(out, first + i);
        hidden += v[i]->position[2] < NEAR_PLANE;
    }
    bool reversed = out->strip.reversed ^ (first % 2) ^ ((control & TS_NINJA_MIRROR) != 0);
    bool back = !(winding(out, v, hidden > 0) * (reversed ? -1.0F : 1.0F) < 0);
    bool dropped = hidden == 3 || (hidden > 0 && control & TS_NINJA_NO_NEAR_CLIP) ||
                   (back && out->surface->culls);
    back &= out->surface->lights_backs;
    if (dropped || hidden > 0 || back != out->run_is_back) {
        end_run(out);
    }
    out->run_is_back = back;
    if (!dropped && hidden > 0) {
        send_cut_triangle(out, first, back);
    } else if (!dropped) {
        for (uint32_t i = out->in_run ? 2 : 0; i < 3; i++) {
            corner lit;
            light_corner(out, first + i, back, &lit);
            send_corner(out, &lit);
        }
    }
}

/* A vertex of the chunk, or NULL if it has no triangle or a bad index. */
static const ts_ninja_vertex *check_indices(ts_ninja_draw *draw, const ts_nj_chunk *chunk) {
    const ts_ninja_vertex *vertex = NULL;
    const uint8_t *at = chunk->data;
    for (uint32_t i = 0; i < chunk->count && chunk->triangles > 0; i++) {
        ts_nj_strip strip = ts_nj_strip_at(chunk, at);
        for (uint32_t k = 0; k < strip.length; k++) {
            vertex = ts_ninja_vertex_at(draw, chunk, ts_nj_strip_vertex(&strip, k));
            if (!vertex) {
                return NULL;
            }
        }
        at = ts_nj_strip_vertex(&strip, strip.length);
    }
    return vertex;
}

static void send_pass(sender *out) {
    const uint8_t *at = out->chunk->data;
    for (uint32_t i = 0; i < out->chunk->count; i++) {
        out->strip = ts_nj_strip_at(out->chunk, at);
        for (uint32_t first = 0; first + 2 < out->strip.length; first++) {
            send_triangle(out, first);
        }
        end_run(out);
        at = ts_nj_strip_vertex(&out->strip, out->strip.length);
    }
}

void ts_ninja_draw_strips(ts_ninja_draw *draw, const ts_nj_chunk *chunk) {
    ts_ninja_charge(draw->ninja,
                    (uint64_t)(chunk->triangles + 2 * chunk->count) * TS_NINJA_CORNER_CYCLES);
    const ts_ninja_vertex *sample = check_indices(draw, chunk);
    if (!sample) {
        return;
    }
    ts_ninja_surface surface;
    ts_ninja_choose_surface(draw, chunk, sample, &surface);
    for (int pass = 0; pass <= surface.blends_mipmaps; pass++) {
        sender out = {draw, chunk, &surface, .list = pass ? TS_LIST_TRANSLUCENT : surface.list};
        ts_ninja_send_header(draw, &surface, pass);
        send_pass(&out);
    }
}
