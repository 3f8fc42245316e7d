/* Ninja's sines and vector arithmetic. */
#include "core/fmath.h"
#include "hle/ninja/state.h"

enum { SINE, COSINE, TANGENT };
enum { ADD, SUBTRACT, INNER, OUTER };
enum { LENGTH, LENGTH_SQUARED, MAKE_UNIT };

float ts_ninja_sin(uint32_t angle) {
    return (float)ts_sin_turns((uint16_t)angle / 65536.0);
}

float ts_ninja_cos(uint32_t angle) {
    return (float)ts_cos_turns((uint16_t)angle / 65536.0);
}

static void circular(ts_ninja *ninja, ts_ninja_call *call) {
    unsigned function = ninja->routine->variant;
    call->real_result =
        function == COSINE ? ts_ninja_cos(call->arg[0]) : ts_ninja_sin(call->arg[0]);
    if (function == TANGENT) {
        call->real_result /= ts_ninja_cos(call->arg[0]);
    }
}

static void square_root(ts_ninja *ninja, ts_ninja_call *call) {
    float root = sqrtf(call->real[0]);
    call->real_result = ninja->routine->variant ? 1.0F / root : root;
}

static void measure(ts_ninja *ninja, ts_ninja_call *call) {
    vec3 v;
    if (!ts_ninja_read(ninja, call->arg[0], v, sizeof v)) {
        return;
    }
    call->real_result =
        ninja->routine->variant == LENGTH_SQUARED ? glm_vec3_norm2(v) : glm_vec3_norm(v);
    if (ninja->routine->variant == MAKE_UNIT) {
        glm_vec3_normalize(v);
        ts_ninja_write_floats(ninja, call->arg[0], v, 3);
    }
}

static void combine(ts_ninja *ninja, ts_ninja_call *call) {
    vec3 a, b, result;
    if (!ts_ninja_read(ninja, call->arg[0], a, sizeof a) ||
        !ts_ninja_read(ninja, call->arg[1], b, sizeof b)) {
        return;
    }
    switch (ninja->routine->variant) {
    case INNER:
        call->real_result = glm_vec3_dot(a, b);
        break;
    case OUTER:
        glm_vec3_cross(a, b, result);
        call->real_result = glm_vec3_norm(result);
        ts_ninja_write_floats(ninja, call->arg[2], result, 3);
        break;
    default:
        glm_vec3_muladds(b, ninja->routine->variant == ADD ? 1 : -1, a);
        ts_ninja_write_floats(ninja, call->arg[0], a, 3);
    }
}

const ts_ninja_routine ts_ninja_math_routines[] = {
    {"njSin", circular, SINE},
    {"njCos", circular, COSINE},
    {"njTan", circular, TANGENT},
    {"njSqrt", square_root, false},
    {"njInvertSqrt", square_root, true},
    {"njScalor", measure, LENGTH},
    {"njScalor2", measure, LENGTH_SQUARED},
    {"njUnitVector", measure, MAKE_UNIT},
    {"njAddVector", combine, ADD},
    {"njSubVector", combine, SUBTRACT},
    {"njInnerProduct", combine, INNER},
    {"njOuterProduct", combine, OUTER},
    {0},
};
