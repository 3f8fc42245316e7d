/* The matrix routines. The current matrix is XMTRX, which the guest may change between calls; those
 * below it are in the guest's own stack. */
#include "hle/ninja/state.h"

enum { MATRIX_BYTES = 64, MATRIX_WORDS = 16 };
/* The "Ex" forms lack the first argument, and work on the current matrix. */
enum { PLAIN = 0, EX = 1 << 0, BY_POINTER = 1 << 1, SCALES = 1 << 2, ZXY = 1 << 3 };
enum { X, Y, Z };

/* Mixes the two columns that a turn about an axis changes. */
static void turn(mat4 matrix, unsigned axis, uint32_t angle) {
    if ((uint16_t)angle == 0) {
        return;
    }
    float sine = ts_ninja_sin(angle), cosine = ts_ninja_cos(angle);
    float *first = matrix[(axis + 1) % 3], *second = matrix[(axis + 2) % 3];
    for (int row = 0; row < 4; row++) {
        float a = first[row], b = second[row];
        first[row] = a * cosine + b * sine;
        second[row] = b * cosine - a * sine;
    }
}

void ts_ninja_rotate(mat4 matrix, const uint32_t angles[3], bool zxy) {
    static const uint8_t orders[2][3] = {{Z, Y, X}, {Y, X, Z}};
    for (int i = 0; i < 3; i++) {
        turn(matrix, orders[zxy][i], angles[orders[zxy][i]]);
    }
}

void ts_ninja_rotate_quaternion(mat4 matrix, const float quaternion[4]) {
    versor q = {quaternion[1], quaternion[2], quaternion[3], quaternion[0]};
    mat4 rotation;
    glm_quat_normalize(q);
    glm_quat_mat4(q, rotation);
    glm_mat4_mul(matrix, rotation, matrix);
}

void ts_ninja_rotate_axis(mat4 matrix, vec3 axis, uint32_t angle) {
    float sine = ts_ninja_sin(angle), cosine = ts_ninja_cos(angle);
    mat4 rotation = GLM_MAT4_IDENTITY_INIT;
    vec3 unit;
    glm_vec3_normalize_to(axis, unit);
    for (int i = 0; i < 3; i++) {
        glm_vec3_scale(unit, unit[i] * (1 - cosine), rotation[i]);
        rotation[i][i] += cosine;
        rotation[i][(i + 1) % 3] += sine * unit[(i + 2) % 3];
        rotation[i][(i + 2) % 3] -= sine * unit[(i + 1) % 3];
    }
    glm_mat4_mul(matrix, rotation, matrix);
}

bool ts_ninja_load_matrix(ts_ninja *ninja, uint32_t address, mat4 matrix) {
    if (address == 0) {
        glm_mat4_copy(ninja->matrix, matrix);
        return true;
    }
    return ts_ninja_read(ninja, address, matrix, MATRIX_BYTES);
}

static void store(ts_ninja *ninja, uint32_t address, mat4 matrix) {
    float values[MATRIX_WORDS];
    memcpy(values, matrix, sizeof values);
    if (address == 0) {
        memcpy(ninja->matrix, values, sizeof values);
    } else {
        ts_ninja_write_floats(ninja, address, values, MATRIX_WORDS);
    }
}

void ts_ninja_clear_matrix(ts_ninja *ninja) {
    ninja->stack_depth = 0;
    glm_mat4_copy(ninja->view, ninja->matrix);
}

static void clear_matrix(ts_ninja *ninja, ts_ninja_call *call) {
    (void)call;
    ts_ninja_clear_matrix(ninja);
}

static void init_matrix(ts_ninja *ninja, ts_ninja_call *call) {
    ninja->stack = call->arg[0];
    ninja->stack_size = (uint32_t)TS_MAX((int32_t)call->arg[1], 0);
    ninja->normalise = call->arg[2] != 0;
    glm_scale_make(ninja->view, (vec3){-1, -1, 1});
    ts_ninja_clear_matrix(ninja);
    store(ninja, ninja->stack, ninja->matrix);
}

static void push(ts_ninja *ninja, ts_ninja_call *call) {
    mat4 next;
    if (ninja->stack_depth + 1 >= ninja->stack_size) {
        ts_ninja_warn(ninja, "the stack of %u matrices is full", ninja->stack_size);
    } else if (ts_ninja_load_matrix(ninja, ninja->routine->variant & EX ? 0 : call->arg[0], next)) {
        store(ninja, ninja->stack + ninja->stack_depth++ * MATRIX_BYTES, ninja->matrix);
        store(ninja, 0, next);
        call->result = true;
    }
}

static void pop(ts_ninja *ninja, ts_ninja_call *call) {
    uint32_t count = ninja->routine->variant & EX ? 1 : call->arg[0];
    call->result = count <= ninja->stack_depth;
    if (!call->result) {
        ts_ninja_warn(ninja, "more matrices are popped than were pushed");
    } else if (count > 0) {
        ninja->stack_depth -= count;
        ts_ninja_read(ninja, ninja->stack + ninja->stack_depth * MATRIX_BYTES, ninja->matrix,
                      MATRIX_BYTES);
    }
}

static void unit(ts_ninja *ninja, ts_ninja_call *call) {
    store(ninja, call->arg[0], GLM_MAT4_IDENTITY);
}

static void copy(ts_ninja *ninja, ts_ninja_call *call) {
    mat4 matrix;
    if (ts_ninja_load_matrix(ninja, ninja->routine->variant & EX ? 0 : call->arg[1], matrix)) {
        store(ninja, call->arg[0], matrix);
    }
}

static void multiply(ts_ninja *ninja, ts_ninja_call *call) {
    mat4 left, right;
    if (ts_ninja_load_matrix(ninja, call->arg[0], left) &&
        ts_ninja_load_matrix(ninja, call->arg[1], right)) {
        glm_mat4_mul(left, right, left);
        store(ninja, call->arg[0], left);
    }
}

static void invert(ts_ninja *ninja, ts_ninja_call *call) {
    mat4 matrix;
    call->result = ts_ninja_load_matrix(ninja, call->arg[0], matrix) && glm_mat4_det(matrix) != 0;
    if (call->result) {
        glm_mat4_inv(matrix, matrix);
        store(ninja, call->arg[0], matrix);
    }
}

static void transpose(ts_ninja *ninja, ts_ninja_call *call) {
    mat4 matrix;
    if (ts_ninja_load_matrix(ninja, call->arg[0], matrix)) {
        glm_mat4_transpose(matrix);
        store(ninja, call->arg[0], matrix);
    }
}

static void translate_or_scale(ts_ninja *ninja, ts_ninja_call *call) {
    unsigned form = ninja->routine->variant;
    uint32_t target = form & EX ? 0 : call->arg[0];
    mat4 matrix;
    if (!ts_ninja_load_matrix(ninja, target, matrix) ||
        (form & BY_POINTER &&
         !ts_ninja_read(ninja, call->arg[form & EX ? 0 : 1], call->real, sizeof(vec3)))) {
        return;
    }
    if (form & SCALES) {
        glm_scale(matrix, call->real);
    } else {
        glm_translate(matrix, call->real);
    }
    store(ninja, target, matrix);
}

static void rotate_once(ts_ninja *ninja, ts_ninja_call *call) {
    mat4 matrix;
    if (ts_ninja_load_matrix(ninja, call->arg[0], matrix)) {
        turn(matrix, ninja->routine->variant, call->arg[1]);
        store(ninja, call->arg[0], matrix);
    }
}

static void rotate_thrice(ts_ninja *ninja, ts_ninja_call *call) {
    mat4 matrix;
    if (ts_ninja_load_matrix(ninja, call->arg[0], matrix)) {
        ts_ninja_rotate(matrix, call->arg + 1, ninja->routine->variant == ZXY);
        store(ninja, call->arg[0], matrix);
    }
}

static void rotate_ex(ts_ninja *ninja, ts_ninja_call *call) {
    uint32_t angles[3];
    if (ts_ninja_read(ninja, call->arg[0], angles, sizeof angles)) {
        ts_ninja_rotate(ninja->matrix, angles, call->arg[1] != 0);
    }
}

static void rotate_about(ts_ninja *ninja, ts_ninja_call *call) {
    mat4 matrix;
    vec3 axis;
    if (ts_ninja_load_matrix(ninja, call->arg[0], matrix) &&
        ts_ninja_read(ninja, call->arg[1], axis, sizeof axis)) {
        ts_ninja_rotate_axis(matrix, axis, call->arg[2]);
        store(ninja, call->arg[0], matrix);
    }
}

static void quaternion_ex(ts_ninja *ninja, ts_ninja_call *call) {
    float quaternion[4];
    if (ts_ninja_read(ninja, call->arg[0], quaternion, sizeof quaternion)) {
        ts_ninja_rotate_quaternion(ninja->matrix, quaternion);
    }
}

/* The variant is the fourth coordinate: 1 for a point, 0 for a vector. */
static void calculate(ts_ninja *ninja, ts_ninja_call *call) {
    bool is_point = ninja->routine->variant;
    mat4 matrix;
    vec3 v;
    if (ts_ninja_load_matrix(ninja, call->arg[0], matrix) &&
        ts_ninja_read(ninja, call->arg[1], v, sizeof v)) {
        glm_mat4_mulv3(matrix, v, is_point, v);
        if (!is_point && ninja->normalise) {
            glm_vec3_normalize(v);
        }
        ts_ninja_write_floats(ninja, call->arg[2], v, 3);
    }
}

static void get_translation(ts_ninja *ninja, ts_ninja_call *call) {
    mat4 matrix;
    if (ts_ninja_load_matrix(ninja, call->arg[0], matrix)) {
        ts_ninja_write_floats(ninja, call->arg[1], matrix[3], 3);
    }
}

const ts_ninja_routine ts_ninja_matrix_routines[] = {
    {"njCalcPoint", calculate, 1},
    {"njCalcVector", calculate, 0},
    {"njInitMatrix", init_matrix, PLAIN},
    {"njClearMatrix", clear_matrix, PLAIN},
    {"njPushMatrix", push, PLAIN},
    {"njPushMatrixEx", push, EX},
    {"njPopMatrix", pop, PLAIN},
    {"njPopMatrixEx", pop, EX},
    {"njUnitMatrix", unit, PLAIN},
    {"njSetMatrix", copy, PLAIN},
    {"njGetMatrix", copy, EX},
    {"njMultiMatrix", multiply, PLAIN},
    {"njInvertMatrix", invert, PLAIN},
    {"njTransposeMatrix", transpose, PLAIN},
    {"njTranslate", translate_or_scale, PLAIN},
    {"njTranslateV", translate_or_scale, BY_POINTER},
    {"njTranslateEx", translate_or_scale, BY_POINTER | EX},
    {"njScale", translate_or_scale, SCALES},
    {"njScaleV", translate_or_scale, SCALES | BY_POINTER},
    {"njScaleEx", translate_or_scale, SCALES | BY_POINTER | EX},
    {"njRotateX", rotate_once, X},
    {"njRotateY", rotate_once, Y},
    {"njRotateZ", rotate_once, Z},
    {"njRotateXYZ", rotate_thrice, PLAIN},
    {"njRotateZXY", rotate_thrice, ZXY},
    {"njRotateEx", rotate_ex, EX},
    {"njRotate", rotate_about, PLAIN},
    {"njQuaternionEx", quaternion_ex, EX},
    {"njGetTranslation", get_translation, PLAIN},
    {0},
};
