/* NVF's keyframe functions: constant, linear and Hermite. */
#include "hle/nvf/internal.h"

enum { FUNCTION_INDEX, TIME, VALUE, DIFFERENTIAL };

ts_nvf_interval ts_nvf_find_keys(const ts_nvf *file, const ts_nvf_keys *keys, float time) {
    const size_t stride = keys->width + 1;
    float *first = file->values.items + keys->first;
    size_t low = 0;
    for (size_t high = keys->count; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        *(first[middle * stride] <= time ? &low : &high) = middle;
    }
    float *key = first + low * stride;
    if (low + 1 == keys->count || !(time >= key[0] && time < key[stride])) {
        return (ts_nvf_interval){key + 1, key + 1, 0, 0};
    }
    const float length = key[stride] - key[0];
    return (ts_nvf_interval){key + 1, key + stride + 1, length, (time - key[0]) / length};
}

/* The slopes of element `i` are `elements` further on in each key, and count by frame. */
static void hermite(const ts_nvf_interval *keys, uint32_t i, uint32_t elements, float *value,
                    float *slope) {
    const float u = keys->progress;
    const float v = 1 - u;
    const float from = keys->from[i], to = keys->to[i];
    const float leaving = keys->from[elements + i], arriving = keys->to[elements + i];
    *value = from * v * v * (1 + 2 * u) + to * u * u * (3 - 2 * u) +
             keys->length * u * v * (leaving * v - arriving * u);
    *slope = 6 * u * v * (to - from) / keys->length + leaving * v * (1 - 3 * u) +
             arriving * u * (3 * u - 2);
}

void ts_nvf_animate(const ts_nvf *file, const ts_nvf_node *node) {
    const int32_t index = ts_float_to_int(*ts_nvf_field(file, node, FUNCTION_INDEX));
    const ts_nvf_node *function = ts_nvf_follow(file, node->uses, (uint32_t)index);
    if (!function || function->keys.count == 0) {
        return;
    }
    const ts_nvf_interval keys =
        ts_nvf_find_keys(file, &function->keys, *ts_nvf_field(file, node, TIME));
    const uint32_t elements = function->keys.width / (function->kind == TS_NVF_FNCH ? 2 : 1);
    float *values = ts_nvf_field(file, node, VALUE);
    float *slopes = ts_nvf_field(file, node, DIFFERENTIAL);
    for (uint32_t i = 0; i < TS_MIN(elements, node->fields[VALUE].count); i++) {
        if (keys.from == keys.to || function->kind == TS_NVF_FNCC) {
            values[i] = keys.from[i];
            slopes[i] = 0;
        } else if (function->kind == TS_NVF_FNCL) {
            values[i] = glm_lerp(keys.from[i], keys.to[i], keys.progress);
            slopes[i] = (keys.to[i] - keys.from[i]) / keys.length;
        } else {
            hermite(&keys, i, elements, &values[i], &slopes[i]);
        }
    }
}
