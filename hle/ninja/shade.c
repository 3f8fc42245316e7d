/* Lighting. Each family has its own formulas and ignores its own flags; docs/ninja.md has them side
 * by side. Nothing is clamped here, as the TA does that. */
#include "hle/ninja/draw.h"

enum { ALPHA, RED, SIMPLE_SPECULAR_POWER = 17 };

static float raise_to(float base, unsigned power) {
    float result = 1;
    for (; power > 0; power /= 2) {
        result *= power % 2 ? base : 1;
        base *= base;
    }
    return result;
}

void ts_ninja_face_color(const ts_ninja_draw *draw, const ts_ninja_surface *surface, vec4 color) {
    /* The library tests the wrong flag for an untextured strip. */
    unsigned white_light = surface->textured ? TS_NJ_IGNORE_LIGHT : TS_NJ_IGNORE_AMBIENT;
    memcpy(color, surface->diffuse[0], sizeof(vec4));
    if (draw->family == TS_NINJA_EASY || !(surface->flags & white_light)) {
        glm_vec3_mul(color + RED, draw->rig->lights[0].color, color + RED);
    }
}

/* Easy and Simple: one light, and intensities for the header's colours. */
static void shade_intensity(ts_ninja_draw *draw, const ts_ninja_surface *surface,
                            ts_ninja_vertex *vertex, vec3 normal, ts_ninja_paint *paint) {
    ts_ninja_light *light = draw->rig->lights;
    if (vertex->fields & TS_NJ_INTENSITY) {
        paint->base[RED] = (float)vertex->diffuse / UINT16_MAX;
        paint->offset[RED] = (float)vertex->specular / UINT16_MAX;
        return;
    }
    if (!(vertex->fields & TS_NJ_NORMAL)) {
        paint->base[RED] = 1;
        return;
    }
    float lit = glm_max(-light->diffuse * glm_vec3_dot(light->vector, normal), 0);
    if (draw->family == TS_NINJA_EASY) {
        bool padded = vertex->type == TS_NJD_CV_VN_SH;
        paint->base[RED] = padded ? glm_max(light->ambient, lit) : light->ambient + lit;
        paint->offset[RED] = paint->base[RED] - 1;
        return;
    }
    float ambient = surface->flags & TS_NJ_IGNORE_AMBIENT ? 0 : light->ambient;
    paint->base[RED] = (surface->flags & TS_NJ_IGNORE_LIGHT ? 1 : ambient) + lit;
    paint->offset[RED] = raise_to(lit, SIMPLE_SPECULAR_POWER);
}

/* Phong's highlight. An exponent is an index into these powers, which are given in halves. */
static float highlight(vec3 towards_light, float facing, vec3 normal, vec3 position,
                       unsigned exponent) {
    static const uint16_t halves[] = {0,  1,  2,  3,  4,  6,   8,   12, 16,
                                      24, 32, 48, 64, 96, 128, 192, 256};
    vec3 reflected;
    glm_vec3_negate_to(towards_light, reflected);
    glm_vec3_muladds(normal, 2 * facing, reflected);
    float along = -glm_vec3_dot(reflected, position);
    if (!(along > 0)) {
        return 0;
    }
    float cosine = along / sqrtf(glm_vec3_norm2(reflected) * glm_vec3_norm2(position));
    return raise_to(sqrtf(cosine), halves[exponent]);
}

/* Adds up the lights. `shine` is NULL where highlights are not wanted. */
static void gather(ts_ninja_rig *rig, vec3 position, vec3 normal, unsigned exponent, vec3 sum,
                   vec3 shine) {
    for (ts_ninja_light *light = rig->lights; light < rig->lights + rig->count; light++) {
        vec3 towards;
        float strength = light->on;
        glm_vec3_negate_to(light->vector, towards);
        if (light->is_point) {
            glm_vec3_sub(light->vector, position, towards);
            float squared = glm_vec3_norm2(towards), full = light->near * light->near;
            strength *= squared < light->far * light->far ? glm_min(full / squared, 1) : 0;
            glm_vec3_normalize(towards);
        }
        float facing = glm_vec3_dot(towards, normal);
        if (!(facing > 0 && strength > 0)) {
            continue;
        }
        glm_vec3_muladds(light->color, light->diffuse * strength * facing, sum);
        if (shine && light->specular != 0) {
            float share = highlight(towards, facing, normal, position, exponent);
            glm_vec3_muladds(light->color, light->specular * strength * share, shine);
        }
    }
}

static void add_ambient(const ts_ninja_draw *draw, const ts_ninja_surface *surface, unsigned volume,
                        vec4 color) {
    for (int i = 0; i < 3 && !(surface->flags & TS_NJ_IGNORE_AMBIENT); i++) {
        color[RED + i] += draw->rig->ambient[i] * surface->materials[volume].ambient[RED + i];
    }
}

/* The Multi families: what is brighter than white spills into the offset colour. */
static void shade_multi(ts_ninja_draw *draw, const ts_ninja_surface *surface,
                        ts_ninja_vertex *vertex, vec3 normal, ts_ninja_paint *paint) {
    vec4 sum = {1, 0, 0, 0};
    gather(draw->rig, vertex->position, normal, 0, sum + RED, NULL);
    for (unsigned i = 0; i < 4; i++) {
        if (vertex->fields & TS_NJ_D8) {
            sum[i] *= (float)ts_bits(vertex->diffuse, 24 - 8 * i, 8) / 128;
        }
        paint->base[i] = surface->diffuse[0][i] * sum[i];
    }
    add_ambient(draw, surface, 0, paint->base);
    glm_vec3_subs((draw->family == TS_NINJA_EASY_MULTI ? paint->base : sum) + RED, 1,
                  paint->offset + RED);
}

/* What a vertex says of its own colours takes the place of the material's. */
static void own_colors(const ts_ninja_surface *surface, unsigned volume, ts_ninja_vertex *vertex,
                       ts_ninja_paint *paint) {
    memcpy(paint->base, surface->diffuse[volume], sizeof(vec4));
    if (vertex->fields & TS_NJ_D8) {
        ts_ninja_unpack(vertex->diffuse, paint->base);
        ts_ninja_unpack(ts_bits(vertex->specular, 0, 24), paint->offset);
    } else if (vertex->fields & TS_NJ_INTENSITY) {
        for (int i = RED; i < 4; i++) {
            paint->base[i] *= (float)vertex->diffuse / UINT16_MAX;
            paint->offset[i] =
                surface->materials[volume].specular[i] * (float)vertex->specular / UINT16_MAX;
        }
    }
}

static void shade_plain(ts_ninja_draw *draw, const ts_ninja_surface *surface, unsigned volume,
                        ts_ninja_vertex *vertex, vec3 normal, ts_ninja_paint *paint) {
    const ts_ninja_material *material = &surface->materials[volume];
    bool shines = !(surface->flags & TS_NJ_IGNORE_SPECULAR);
    own_colors(surface, volume, vertex, paint);
    if (vertex->fields & TS_NJ_NORMAL && !(surface->flags & TS_NJ_IGNORE_LIGHT)) {
        vec3 sum = {0}, shine = {0};
        gather(draw->rig, vertex->position, normal, material->exponent, sum, shines ? shine : NULL);
        for (int i = 0; i < 3; i++) {
            paint->base[RED + i] *= sum[i];
            paint->offset[RED + i] += material->specular[RED + i] * shine[i];
        }
        add_ambient(draw, surface, volume, paint->base);
    }
    /* The hardware has an offset colour only together with a texture. */
    if (shines && !surface->textured) {
        glm_vec3_add(paint->base + RED, paint->offset + RED, paint->base + RED);
    }
}

static void fade_with_depth(const ts_ninja *ninja, float depth, vec4 color) {
    float near = ninja->depth_queue[0], far = ninja->depth_queue[1];
    if (depth > near) {
        color[ALPHA] *= depth < far ? (far - depth) / (far - near) : 0;
    }
}

void ts_ninja_shade(ts_ninja_draw *draw, const ts_ninja_surface *surface, unsigned volume,
                    ts_ninja_vertex *vertex, bool back, ts_ninja_paint *paint) {
    vec3 normal;
    glm_vec3_scale(vertex->normal, back ? -1 : 1, normal);
    glm_vec4_zero(paint->base);
    glm_vec4_zero(paint->offset);
    if (draw->family == TS_NINJA_PLAIN) {
        shade_plain(draw, surface, volume, vertex, normal, paint);
    } else if (ts_ninja_is_multi(draw->family)) {
        shade_multi(draw, surface, vertex, normal, paint);
    } else if (surface->color_type == TS_COLOR_INTENSITY) {
        shade_intensity(draw, surface, vertex, normal, paint);
    } else {
        own_colors(surface, volume, vertex, paint);
    }
    if (draw->ninja->control & TS_NINJA_DEPTH_QUEUE && draw->family >= TS_NINJA_EASY_MULTI) {
        fade_with_depth(draw->ninja, vertex->position[2], paint->base);
    }
}
