/* NVF's transform nodes and its two-bone inverse kinematics. A mat3 holds rows here, so cglm's
 * glm_mat3_mul(b, a) is the product a * b, and glm_mat3_mulv(m, v) is v * m. */
#include "core/fmath.h"
#include "hle/nvf/internal.h"

enum { X, Y, Z };

void ts_nvf_to_world(ts_nvf_transform *transform, vec3 point, vec3 world) {
    vec3 scaled, turned;
    glm_vec3_mul(point, transform->scale, scaled);
    glm_mat3_mulv(transform->scaled, scaled, turned);
    glm_vec3_add(turned, transform->position, world);
}

static void unit_cross(vec3 a, vec3 b, vec3 result) {
    glm_vec3_cross(a, b, result);
    glm_vec3_normalize(result);
}

/* The rotation whose X axis is along `x`, and whose Y axis is on the side of `y`. */
static void make_frame(vec3 x, vec3 y, mat3 frame) {
    glm_vec3_normalize_to(x, frame[X]);
    unit_cross(x, y, frame[Z]);
    glm_vec3_cross(frame[Z], frame[X], frame[Y]);
}

static void turn(ts_nvf_transform *transform, mat3 by) {
    ts_nvf_transform before = *transform;
    glm_mat3_mul(before.rotation, by, transform->rotation);
    glm_mat3_mul(before.scaled, by, transform->scaled);
}

static void turn_about(ts_nvf_transform *transform, int axis, float angle) {
    const int from = (axis + 1) % 3, to = (axis + 2) % 3;
    mat3 by = GLM_MAT3_IDENTITY_INIT;
    by[from][from] = by[to][to] = (float)ts_cos(angle);
    by[from][to] = (float)ts_sin(angle);
    by[to][from] = -by[from][to];
    turn(transform, by);
}

static void set_rotation(ts_nvf_transform *transform, const void *rotation) {
    memcpy(transform->rotation, rotation, sizeof(mat3));
    memcpy(transform->scaled, rotation, sizeof(mat3));
}

static void aim(ts_nvf_transform *transform, vec3 target, vec3 up) {
    vec3 direction;
    mat3 frame;
    glm_vec3_sub(target, transform->position, direction);
    make_frame(direction, up, frame);
    set_rotation(transform, frame);
}

static void publish(const ts_nvf *file, const ts_nvf_node *node, unsigned field, const void *data) {
    memcpy(ts_nvf_field(file, node, field), data, node->fields[field].count * sizeof(float));
}

/* Returns the field in which the node gives its global orientation. */
static unsigned apply_rotation(const ts_nvf *file, const ts_nvf_node *node,
                               ts_nvf_transform *transform) {
    float *first = ts_nvf_field(file, node, 0);
    float *second = ts_nvf_field(file, node, 1);
    mat3 frame;
    vec3 up;
    switch (node->kind) {
    case TS_NVF_RXYZ:
    case TS_NVF_RZXY:
        /* The rotation that a vertex meets last is applied first. */
        for (int i = 0; i < 3; i++) {
            const int axis = ((node->kind == TS_NVF_RXYZ ? Z : Y) + 3 - i) % 3;
            turn_about(transform, axis, first[axis]);
        }
        return 1;
    case TS_NVF_ORNT:
        make_frame(first, second, frame);
        turn(transform, frame);
        return 2;
    case TS_NVF_DRUC:
        glm_vec3_sub(second, transform->position, up);
        aim(transform, first, up);
        return 2;
    case TS_NVF_DIRC:
        aim(transform, first, transform->rotation[Y]);
        return 1;
    default:
        turn_about(transform, (int)node->kind - TS_NVF_ROTX, *first);
        return 1;
    }
}

void ts_nvf_apply(const ts_nvf *file, const ts_nvf_node *node, ts_nvf_transform *transform) {
    float *first = ts_nvf_field(file, node, 0);
    switch (node->kind) {
    case TS_NVF_XLAT:
        ts_nvf_to_world(transform, first, transform->position);
        publish(file, node, 1, transform->position);
        break;
    case TS_NVF_PATH:
        ts_nvf_animate(file, node);
        ts_nvf_to_world(transform, ts_nvf_field(file, node, 2), transform->position);
        break;
    case TS_NVF_POSC:
        glm_vec3_copy(first, transform->position);
        publish(file, node, 1, transform->position);
        break;
    case TS_NVF_ROTX:
    case TS_NVF_ROTY:
    case TS_NVF_ROTZ:
    case TS_NVF_RXYZ:
    case TS_NVF_RZXY:
    case TS_NVF_ORNT:
    case TS_NVF_DRUC:
    case TS_NVF_DIRC:
        publish(file, node, apply_rotation(file, node, transform), transform->rotation);
        break;
    case TS_NVF_ORIC:
        set_rotation(transform, first);
        break;
    case TS_NVF_SCAL:
        glm_vec3_mul(transform->scale, first, transform->scale);
        publish(file, node, 1, transform->scale);
        break;
    case TS_NVF_SCLC:
        glm_vec3_copy(first, transform->scale);
        break;
    case TS_NVF_CSCL:
        for (int axis = X; axis <= Z; axis++) {
            glm_vec3_scale(transform->scaled[axis], first[axis], transform->scaled[axis]);
        }
        publish(file, node, 1, transform->scaled);
        break;
    case TS_NVF_XFMI:
        publish(file, node, 0, transform->scale);
        publish(file, node, 2, transform->position);
        publish(file, node, 3, transform->rotation);
        publish(file, node, 4, transform->scaled);
        break;
    default:
        break;
    }
}

/* A skeleton's inputs, which the two layouts number differently. */
typedef struct skeleton {
    float *lengths, *effector, *axis, *pole;
    vec3 scales[2];
} skeleton;

static skeleton read_skeleton(const ts_nvf *file, const ts_nvf_node *node) {
    skeleton bones = {.lengths = ts_nvf_field(file, node, 0), .scales = {{1, 1, 1}, {1, 1, 1}}};
    bones.effector = ts_nvf_field(file, node, node->old ? 1 : 3);
    bones.pole = ts_nvf_field(file, node, node->old ? 2 : 5);
    bones.axis = ts_nvf_field(file, node, !node->old ? 4 : node->kind == TS_NVF_SK22 ? 2 : 3);
    for (unsigned i = 0; i < 2 && !node->old; i++) {
        glm_vec3_copy(ts_nvf_field(file, node, 1 + i), bones.scales[i]);
    }
    return bones;
}

/* The plane in which the chain bends: `y` lies in it, across `reach`, and `z` is its normal. */
static void find_plane(const ts_nvf_node *node, const skeleton *bones, ts_nvf_transform *base,
                       vec3 reach, vec3 y, vec3 z) {
    vec3 pole, normal, tilted;
    if (node->kind == TS_NVF_SK22) {
        glm_vec3_copy(base->rotation[Z], normal);
    } else if (node->kind == TS_NVF_SKP2) {
        glm_vec3_sub(bones->pole, base->position, normal);
    } else {
        glm_vec3_sub(bones->pole, base->position, pole);
        glm_vec3_cross(reach, pole, normal);
    }
    unit_cross(normal, reach, y);
    unit_cross(reach, y, z);
    glm_vec3_scale(y, bones->axis[Y], tilted);
    glm_vec3_muladds(z, bones->axis[Z], tilted);
    unit_cross(tilted, reach, y);
    unit_cross(reach, y, z);
}

static void place_joint(ts_nvf_transform *joint, vec3 along, vec3 z, vec3 scale) {
    mat3 frame;
    glm_vec3_normalize_to(along, frame[X]);
    glm_vec3_cross(z, frame[X], frame[Y]);
    glm_vec3_copy(z, frame[Z]);
    set_rotation(joint, frame);
    glm_vec3_mul(joint->scale, scale, joint->scale);
}

void ts_nvf_solve(const ts_nvf *file, const ts_nvf_node *node, ts_nvf_transform *base,
                  ts_nvf_transform joints[3]) {
    skeleton bones = read_skeleton(file, node);
    vec3 reach, y, z, knee, shin;
    glm_vec3_sub(bones.effector, base->position, reach);
    find_plane(node, &bones, base, reach, y, z);

    const float a = bones.lengths[0] * bones.scales[0][X];
    const float b = bones.lengths[1] * bones.scales[1][X];
    const float span = glm_vec3_norm2(reach);
    const float excess = a * a - b * b;
    const float height = TS_MAX((2 * (a * a + b * b) - span - excess * excess / span) / 4, 0);
    glm_vec3_scale_as(reach, sqrtf(TS_MAX(a * a - height, 0)), knee);
    glm_vec3_muladds(y, node->word ? -sqrtf(height) : sqrtf(height), knee);
    glm_vec3_sub(reach, knee, shin);

    joints[0] = *base;
    place_joint(&joints[0], knee, z, bones.scales[0]);
    joints[1] = joints[0];
    glm_vec3_add(base->position, knee, joints[1].position);
    place_joint(&joints[1], shin, z, bones.scales[1]);
    joints[2] = joints[1];
    glm_vec3_muladds(joints[1].rotation[X], b, joints[2].position);

    /* An old skeleton has no children, and hands its joints on through references. */
    for (unsigned i = 0; i < 2 && node->old; i++) {
        const unsigned field = (node->kind == TS_NVF_SK22 ? 3 : 4) + 2 * i;
        publish(file, node, field, joints[i].rotation);
        publish(file, node, field + 1, joints[i].position);
    }
}
