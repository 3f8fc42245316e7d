/* What the parts of the NVF runtime share. */
#ifndef TS_HLE_NVF_INTERNAL_H
#define TS_HLE_NVF_INTERNAL_H

#include "gpu/rdp/rdp.h"
#include "hle/nvf/scene.h"

enum { TS_NVF_NORMAL_LENGTH = 127, TS_NVF_MAX_LIGHTS = 7 };

/* Instancing lets a small file ask for any amount of work, so a frame has a budget. */
enum { TS_NVF_BUDGET = 1 << 25, TS_NVF_NODE_COST = 256, TS_NVF_VERTEX_COST = 8 };

/* False once the frame is over its budget, or the host wants to stop. */
static inline bool ts_nvf_spend(ts_nvf_scene *scene, uint64_t work) {
    scene->work += work;
    if (scene->work > TS_NVF_BUDGET) {
        if (scene->work - work <= TS_NVF_BUDGET) {
            ts_warn(scene->context,
                    "the scene is too much work for one frame, so part is left out");
        }
        return false;
    }
    return !ts_stopping(scene->context);
}

static inline uint8_t ts_nvf_to_byte(float value) {
    return value > 0 ? (uint8_t)TS_MIN(value + 0.5F, 255) : 0;
}

/* transform.c */

#define TS_NVF_IDENTITY \
    ((ts_nvf_transform){GLM_MAT3_IDENTITY_INIT, GLM_MAT3_IDENTITY_INIT, {0, 0, 0}, {1, 1, 1}})

void ts_nvf_to_world(ts_nvf_transform *transform, vec3 point, vec3 world);
/* Applies a node that changes or publishes the transform; any other leaves it alone. */
void ts_nvf_apply(const ts_nvf *file, const ts_nvf_node *node, ts_nvf_transform *transform);
/* Solves a skeleton for its two joints and its tip. */
void ts_nvf_solve(const ts_nvf *file, const ts_nvf_node *node, ts_nvf_transform *base,
                  ts_nvf_transform joints[3]);

/* animation.c */

/* The keys on both sides of a time, past their own times. Outside the keys both are the same. */
typedef struct ts_nvf_interval {
    float *from, *to;
    float length, progress;
} ts_nvf_interval;

/* There must be a key. */
ts_nvf_interval ts_nvf_find_keys(const ts_nvf *file, const ts_nvf_keys *keys, float time);
/* Brings the value and the differential of an ANMF or PATH up to its time. */
void ts_nvf_animate(const ts_nvf *file, const ts_nvf_node *node);

/* pose.c */

/* Leaves the vertices of a shape or marker in `scene->points`, and gives the steps that draw them
 * and the transform that they still need. False if there is nothing to draw. */
typedef struct ts_nvf_posed {
    const ts_nvf_step *steps;
    uint32_t step_count, point_count;
    ts_nvf_transform transform;
} ts_nvf_posed;

enum { TS_NVF_MARKER_POINTS = 15 };
bool ts_nvf_pose(ts_nvf_scene *scene, const ts_nvf_instance *instance, ts_nvf_posed *posed);

/* rsp.c */

typedef struct ts_nvf_cached {
    vec4 clip, color;
    vec2 st; /* texels */
} ts_nvf_cached;

enum { TS_NVF_NO_EFFECT, TS_NVF_SPECULAR, TS_NVF_REFLECTION };

/* What the RSP's microcode holds while it draws a shape. Directions are in the model's space. */
typedef struct ts_nvf_rsp {
    ts_gpu *rdp;
    ts_tag tag;
    ts_rdp_mode mode;
    mat4 to_clip;
    uint8_t cull;
    bool lit, smooth, fogs;
    vec3 base_color;
    unsigned light_count;
    struct {
        vec3 direction, color;
    } lights[TS_NVF_MAX_LIGHTS];
    float fog_near, fog_far;
    uint8_t effect;
    vec3 look[2]; /* the camera's X and Y axes */
    vec2 texture_scale;
    ts_nvf_cached cache[TS_NVF_CACHE_SLOTS];
} ts_nvf_rsp;

void ts_nvf_run_steps(ts_nvf_scene *scene, ts_nvf_rsp *rsp, const ts_nvf_posed *posed);

#endif
