/* Poses a node, from its own fields or from the keys of a motion.
 *
 * A motion has an entry for each node without NJD_EVAL_SKIP: a key pointer for each channel, and
 * then as many key counts. After its last key a channel runs to its first, at the motion's end. */
#include "core/fmath.h"
#include "formats/nj.h"
#include "hle/ninja/state.h"

enum { POSITION = 0x1, ANGLES = 0x2, SCALE = 0x4, SHORT_ANGLES = 0x20, QUATERNION = 0x2000 };
enum { ROTATIONS = ANGLES | SHORT_ANGLES | QUATERNION, CHANNEL_MASK = 0xf, INTERPOLATION = 0xc0 };

typedef struct pose {
    uint32_t flags; /* eval flags, less the UNIT bits of what a motion moves */
    vec3 position, scale;
    uint32_t angles[3];
    vec4 quaternion;
} pose;

typedef struct channel {
    uint32_t kind;
    const uint8_t *keys;
    uint32_t count;
} channel;

static size_t key_bytes(uint32_t kind) {
    return kind == SHORT_ANGLES ? 8 : kind == QUATERNION ? 20 : 16;
}

static uint32_t key_frame(const channel *keys, uint32_t index) {
    const uint8_t *key = keys->keys + index * key_bytes(keys->kind);
    return keys->kind == SHORT_ANGLES ? ts_load16(key) : ts_load32(key);
}

static double key_value(const channel *keys, uint32_t index, size_t part) {
    const uint8_t *key = keys->keys + index * key_bytes(keys->kind);
    if (keys->kind == SHORT_ANGLES) {
        return (int16_t)ts_load16(key + 2 + 2 * part);
    }
    return keys->kind == ANGLES ? (double)(int32_t)ts_load32(key + 4 + 4 * part)
                                : (double)ts_nj_float(key, 1 + part);
}

/* The keys about the frame, with one more on each side, and how far it is between the middle two.
 */
static double find_keys(const ts_ninja_player *player, const channel *keys, uint32_t around[4]) {
    uint32_t low = 0, high = keys->count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        *((double)key_frame(keys, middle) <= player->frame ? &low : &high) = middle;
    }
    bool last = high == keys->count;
    around[0] = low > 0 ? low - 1 : low;
    around[1] = low;
    around[2] = last ? 0 : high;
    around[3] = TS_MIN(around[2] + 1, keys->count - 1);
    double start = key_frame(keys, low), end = last ? player->frames : key_frame(keys, high);
    return player->frame > start && end > start ? (player->frame - start) / (end - start) : 0;
}

static double interpolate(const channel *keys, const uint32_t around[4], size_t part, double t,
                          bool spline) {
    double v[4];
    for (int i = 0; i < 4; i++) {
        v[i] = key_value(keys, around[i], part);
        if (i > 0 && keys->kind == SHORT_ANGLES) { /* they can only go the short way round */
            v[i] = v[i - 1] + (int16_t)(int32_t)(v[i] - v[i - 1]);
        }
    }
    if (t == 0 || !spline) {
        return t == 0 ? v[1] : v[1] + t * (v[2] - v[1]);
    }
    double leaving = (v[2] - v[0]) / 2, arriving = (v[3] - v[1]) / 2, rise = v[2] - v[1];
    double cubic = leaving + arriving - 2 * rise;
    return v[1] + t * (leaving + t * (rise - leaving - cubic + t * cubic));
}

static void slerp(const channel *keys, const uint32_t around[4], double t, vec4 result) {
    double cosine = 0;
    for (size_t i = 0; i < 4; i++) {
        cosine += key_value(keys, around[1], i) * key_value(keys, around[2], i);
    }
    double from = 1 - t, to = t;
    if (fabs(cosine) < 0.9999) {
        double angle = ts_acos(fabs(cosine));
        from = ts_sin(from * angle) / ts_sin(angle);
        to = ts_sin(to * angle) / ts_sin(angle);
    }
    for (size_t i = 0; i < 4; i++) {
        result[i] = (float)(from * key_value(keys, around[1], i) +
                            (cosine < 0 ? -to : to) * key_value(keys, around[2], i));
    }
}

static void sample(const ts_ninja_player *player, const channel *keys, pose *out) {
    uint32_t around[4];
    double t = find_keys(player, keys, around);
    if (keys->kind & ROTATIONS) {
        out->flags &= ~(uint32_t)(TS_NJ_EVAL_UNIT_ANG | TS_NJ_EVAL_QUATERNION);
    } else {
        out->flags &= ~(uint32_t)(keys->kind == SCALE ? TS_NJ_EVAL_UNIT_SCL : TS_NJ_EVAL_UNIT_POS);
    }
    if (keys->kind == QUATERNION) {
        out->flags |= TS_NJ_EVAL_QUATERNION;
        slerp(keys, around, t, out->quaternion);
        return;
    }
    for (size_t part = 0; part < 3; part++) {
        double value = interpolate(keys, around, part, t, player->spline);
        if (keys->kind & ROTATIONS) {
            out->angles[part] = (uint32_t)(int64_t)value;
        } else {
            (keys->kind == SCALE ? out->scale : out->position)[part] = (float)value;
        }
    }
}

static bool sample_node(ts_ninja *ninja, ts_ninja_player *player, pose *out, ts_error *error) {
    static const uint32_t order[] = {POSITION, ANGLES, SHORT_ANGLES, QUATERNION, SCALE};
    const uint8_t *entry = ts_nj_at(&ninja->space, player->track, (uint64_t)player->channels * 8);
    if (!entry) {
        return ts_fail(error, "bad motion data pointer 0x%08x", player->track);
    }
    player->track += player->channels * 8;
    for (size_t i = 0, slot = 0; i < TS_COUNT(order) && slot < player->channels; i++) {
        if (!(player->type & order[i])) {
            continue;
        }
        uint32_t address = ts_load32(entry + 4 * slot);
        channel keys = {order[i], NULL, ts_load32(entry + 4 * (player->channels + slot++))};
        if (address == 0 || keys.count == 0) {
            continue;
        }
        ts_bytes rest = ts_nj_from(&ninja->space, address);
        if (rest.size / key_bytes(keys.kind) < keys.count) {
            return ts_fail(error, "bad pointer 0x%08x to %u keys", address, keys.count);
        }
        keys.keys = rest.data;
        sample(player, &keys, out);
        ts_ninja_charge(ninja, TS_NINJA_TRACK_CYCLES);
    }
    return true;
}

static void apply_pose(ts_ninja *ninja, pose *node, mat4 matrix) {
    if (node->flags & TS_NJ_EVAL_ROTATE_BASE) {
        glm_mat4_copy(matrix, ninja->rotate_base);
    }
    if (!(node->flags & TS_NJ_EVAL_UNIT_POS)) {
        glm_translate(matrix, node->position);
    }
    if (!(node->flags & TS_NJ_EVAL_UNIT_ANG)) {
        if (node->flags & TS_NJ_EVAL_ROTATE_SET) {
            memcpy(matrix, ninja->rotate_base, 3 * sizeof(vec4));
        } else if (node->flags & TS_NJ_EVAL_QUATERNION) {
            ts_ninja_rotate_quaternion(matrix, node->quaternion);
        } else {
            ts_ninja_rotate(matrix, node->angles, node->flags & TS_NJ_EVAL_ZXY_ANG);
        }
    }
    if (!(node->flags & TS_NJ_EVAL_UNIT_SCL)) {
        glm_scale(matrix, node->scale);
    }
}

bool ts_ninja_pose(ts_ninja *ninja, ts_ninja_player *player, const ts_nj_object *object,
                   mat4 matrix, ts_error *error) {
    pose node = {.flags = object->flags, .quaternion = {object->real}};
    memcpy(node.position, object->position, sizeof node.position);
    memcpy(node.scale, object->scale, sizeof node.scale);
    memcpy(node.angles, object->angles, sizeof node.angles);
    memcpy(node.quaternion + 1, object->angles, sizeof object->angles);
    bool moved = player->track && !(object->flags & TS_NJ_EVAL_SKIP);
    if (moved && !sample_node(ninja, player, &node, error)) {
        return false;
    }
    apply_pose(ninja, &node, matrix);
    ts_ninja_charge(ninja, TS_NINJA_NODE_CYCLES);
    return true;
}

bool ts_ninja_start_motion(ts_ninja *ninja, ts_ninja_player *player, uint32_t motion, float frame,
                           ts_error *error) {
    *player = (ts_ninja_player){0};
    if (motion == 0) {
        return true;
    }
    ts_nj_motion header;
    const uint8_t *bytes = ts_nj_at(&ninja->space, motion, sizeof header);
    if (!bytes) {
        return ts_fail(error, "bad motion pointer 0x%08x", motion);
    }
    memcpy(&header, bytes, sizeof header);
    if (!(frame < (float)header.frames)) {
        return ts_fail(error, "the frame is not before the motion's end at %u", header.frames);
    }
    if (header.type & ~(POSITION | ROTATIONS | SCALE)) {
        ts_unemulated(ninja->context, "Ninja's motion type 0x%x", header.type);
    }
    *player = (ts_ninja_player){header.tracks,
                                header.frames,
                                header.type,
                                header.format & CHANNEL_MASK,
                                header.format & INTERPOLATION,
                                frame};
    return true;
}

static void start_motion(ts_ninja *ninja, ts_ninja_call *call) {
    ts_error error;
    if (!ts_ninja_start_motion(ninja, &ninja->player, call->arg[0], call->real[0], &error)) {
        ts_ninja_warn(ninja, "%s", error.message);
    }
}

static void transform_node(ts_ninja *ninja, ts_ninja_call *call) {
    ts_error error;
    ts_nj_object object;
    if (!ts_nj_read_object(&ninja->space, call->arg[0], &object, &error) ||
        !ts_ninja_pose(ninja, &ninja->player, &object, ninja->matrix, &error)) {
        ts_ninja_warn(ninja, "%s", error.message);
    }
}

const ts_ninja_routine ts_ninja_motion_routines[] = {
    {"njStartMotionObj", start_motion, 0},
    {"njMotionTransformEx", transform_node, 0},
    {0},
};
