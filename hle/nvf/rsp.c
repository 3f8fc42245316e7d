/* What the RSP's microcode does with a mesh, in floating point: it transforms and lights vertices
 * into its cache, then clips and culls triangles for the RDP. */
#include "core/fmath.h"
#include "hle/nvf/internal.h"

enum { X, Y, Z, W };
/* Triangles are cut at twice the screen's size, and the RDP's scissor does the rest. */
enum { CLIP_RATIO = 2, PLANES = 6, MAX_CORNERS = 3 + PLANES, TRIANGLE_COST = 64 };
enum { ST_ONE = 32, GENERATED_ST_RANGE = 0x8000, MAX_SCREEN_Z = 0x3ff0000 };

static void light(ts_nvf_rsp *rsp, vec3 normal, vec3 color) {
    glm_vec3_copy(rsp->base_color, color);
    for (unsigned i = 0; i < rsp->light_count; i++) {
        const float facing = glm_vec3_dot(normal, rsp->lights[i].direction) / TS_NVF_NORMAL_LENGTH;
        glm_vec3_muladds(rsp->lights[i].color, TS_MAX(facing, 0), color);
    }
    glm_vec3_minv(color, (vec3){255, 255, 255}, color);
}

static float generate_coordinate(ts_nvf_rsp *rsp, vec3 normal, int axis) {
    const float along = glm_vec3_dot(normal, rsp->look[axis]) / TS_NVF_NORMAL_LENGTH;
    const float cosine = TS_CLAMP(along, -1, 1);
    return GENERATED_ST_RANGE *
           (rsp->effect == TS_NVF_SPECULAR ? (float)(ts_acos(-cosine) / TS_PI) : (cosine + 1) / 2);
}

static void load_vertex(ts_nvf_rsp *rsp, ts_nvf_point *point, ts_nvf_cached *to) {
    glm_mat4_mulv(rsp->to_clip,
                  (vec4){point->position[X], point->position[Y], point->position[Z], 1}, to->clip);
    for (int i = 0; i < 4; i++) {
        to->color[i] = point->color[i];
    }
    if (rsp->lit) {
        light(rsp, point->normal, to->color);
    }
    if (rsp->fogs) {
        const float z = to->clip[W] > 0 ? to->clip[Z] / to->clip[W] : -1;
        to->color[3] =
            ts_nvf_to_byte(256 * (500 * (z + 1) - rsp->fog_near) / (rsp->fog_far - rsp->fog_near));
    }
    for (int axis = X; axis <= Y; axis++) {
        const float st =
            rsp->effect ? generate_coordinate(rsp, point->normal, axis) : point->st[axis];
        to->st[axis] = st / ST_ONE * rsp->texture_scale[axis];
    }
}

/* A modification replaces a result, so it is not lit, scaled or transformed. */
static void modify_vertex(const ts_nvf_step *step, ts_nvf_cached *vertex) {
    const float high = (int16_t)(step->value >> 16), low = (int16_t)step->value;
    if (step->action == TS_NVF_SET_RGBA) {
        for (unsigned i = 0; i < 4; i++) {
            vertex->color[i] = (float)ts_bits(step->value, 24 - 8 * i, 8);
        }
    } else if (step->action == TS_NVF_SET_ST) {
        glm_vec2_copy((vec2){high / ST_ONE, low / ST_ONE}, vertex->st);
    } else if (step->action == TS_NVF_SET_XY) {
        vertex->clip[X] = (high / 4 * 2 / TS_RDP_WIDTH - 1) * vertex->clip[W];
        vertex->clip[Y] = (1 - low / 4 * 2 / TS_RDP_HEIGHT) * vertex->clip[W];
    } else {
        vertex->clip[Z] = ((float)step->value / MAX_SCREEN_Z * 2 - 1) * vertex->clip[W];
    }
}

/* Not negative on the side that is kept. */
static float distance_to(const ts_nvf_cached *vertex, int plane) {
    const float limit = vertex->clip[W] * (plane / 2 == Z ? 1.0F : (float)CLIP_RATIO);
    return plane & 1 ? limit - vertex->clip[plane / 2] : limit + vertex->clip[plane / 2];
}

static int clip_to(int plane, ts_nvf_cached *corners, int count) {
    bool inside[MAX_CORNERS], all_inside = true;
    for (int i = 0; i < count; i++) {
        inside[i] = distance_to(&corners[i], plane) >= 0;
        all_inside &= inside[i];
    }
    if (all_inside) {
        return count;
    }
    ts_nvf_cached kept[2 * MAX_CORNERS];
    int total = 0;
    for (int i = 0; i < count; i++) {
        const int next = (i + 1) % count;
        if (inside[i]) {
            kept[total++] = corners[i];
        }
        if (inside[i] != inside[next]) {
            /* Always from the inside, so that both triangles on an edge find the same point. */
            ts_nvf_cached *in = &corners[inside[i] ? i : next];
            ts_nvf_cached *out = &corners[inside[i] ? next : i];
            const float part =
                distance_to(in, plane) / (distance_to(in, plane) - distance_to(out, plane));
            glm_vec4_lerp(in->clip, out->clip, part, kept[total].clip);
            glm_vec4_lerp(in->color, out->color, part, kept[total].color);
            glm_vec2_lerp(in->st, out->st, part, kept[total++].st);
        }
    }
    total = TS_MIN(total, MAX_CORNERS);
    memcpy(corners, kept, (size_t)total * sizeof *kept);
    return total;
}

/* False if the vertex has no finite place on the screen. */
static bool project(const ts_nvf_cached *from, ts_rdp_vertex *to) {
    const float scale = 1 / from->clip[W];
    *to = (ts_rdp_vertex){(1 + from->clip[X] * scale) * TS_RDP_WIDTH / 2,
                          (1 - from->clip[Y] * scale) * TS_RDP_HEIGHT / 2,
                          (1 + from->clip[Z] * scale) * TS_RDP_MAX_DEPTH / 2,
                          scale,
                          from->st[X],
                          from->st[Y],
                          {0}};
    for (int i = 0; i < 4; i++) {
        to->color[i] = ts_nvf_to_byte(from->color[i]);
    }
    return isfinite(to->x + to->y + to->depth + to->inverse_w + to->s + to->t);
}

static void draw_triangle(ts_nvf_rsp *rsp, const uint8_t slots[3]) {
    ts_nvf_cached corners[MAX_CORNERS];
    for (int i = 0; i < 3; i++) {
        corners[i] = rsp->cache[slots[i]];
        if (!rsp->smooth) {
            memcpy(corners[i].color, rsp->cache[slots[0]].color,
                   (rsp->fogs ? 3 : 4) * sizeof(float));
        }
    }
    int count = 3;
    for (int plane = PLANES - 1; plane >= 0; plane--) {
        count = clip_to(plane, corners, count);
    }
    ts_rdp_vertex screen[MAX_CORNERS];
    for (int i = 0; i < count; i++) {
        if (!project(&corners[i], &screen[i])) {
            return;
        }
    }
    for (int i = 2; i < count; i++) {
        const ts_rdp_vertex fan[3] = {screen[0], screen[i - 1], screen[i]};
        /* The front is counter-clockwise, and the screen's y runs down. */
        const bool front = (fan[1].x - fan[0].x) * (fan[2].y - fan[0].y) <
                           (fan[2].x - fan[0].x) * (fan[1].y - fan[0].y);
        if (!(rsp->cull & (front ? TS_NVF_CULL_FRONT : TS_NVF_CULL_BACK))) {
            ts_gpu_feed(rsp->rdp,
                        &(ts_gpu_input){TS_RDP_PORT_TRIANGLE, 0, rsp->tag, fan, sizeof fan});
        }
    }
}

static void send_mode(ts_nvf_rsp *rsp) {
    ts_gpu_feed(rsp->rdp,
                &(ts_gpu_input){TS_RDP_PORT_MODE, 0, rsp->tag, &rsp->mode, sizeof rsp->mode});
}

void ts_nvf_run_steps(ts_nvf_scene *scene, ts_nvf_rsp *rsp, const ts_nvf_posed *posed) {
    send_mode(rsp);
    for (uint32_t i = 0; i < posed->step_count; i++) {
        const ts_nvf_step *step = &posed->steps[i];
        const uint64_t pixels = ts_rdp_pixels(rsp->rdp);
        if (step->action == TS_NVF_TRIANGLE) {
            draw_triangle(rsp, step->slots);
        } else if (step->action == TS_NVF_LOAD) {
            for (uint32_t n = 0; n < step->count; n++) {
                load_vertex(rsp, &scene->points[step->value + n], &rsp->cache[step->slots[0] + n]);
            }
        } else if (step->action == TS_NVF_SET_PRIMITIVE) {
            ts_store32(rsp->mode.primitive, __builtin_bswap32(step->value));
            send_mode(rsp);
        } else {
            modify_vertex(step, &rsp->cache[step->slots[0]]);
        }
        if (!ts_nvf_spend(scene, ts_rdp_pixels(rsp->rdp) - pixels + TRIANGLE_COST +
                                     (uint64_t)step->count * TS_NVF_VERTEX_COST)) {
            return;
        }
    }
}
