/* The screen, the projection and the camera. A program gives depths as negative z. */
#include "hle/ninja/state.h"

enum { DEFAULT_DISTANCE = 500, DEFAULT_FAR = 60000, FARTHEST = 65535, DEFAULT_ANGLE = 0x2aaa };
enum { SET_ANGLE, SET_DEPTH, MOVE, POINT, ROLL };

/* NJS_CAMERA */
typedef struct camera {
    vec3 position, direction;
    uint32_t roll, angle;
    float near, far;
    vec3 right, up;
} camera;

void ts_ninja_reset_projection(ts_ninja *ninja) {
    ninja->projection = (ts_ninja_projection){
        .distance = DEFAULT_DISTANCE,
        .aspect = {1, 1},
        .center = {(float)ninja->frame.width / 2, (float)ninja->frame.height / 2},
        .near = 1,
        .far = DEFAULT_FAR,
    };
}

static float distance_for(const ts_ninja *ninja, uint32_t angle) {
    /* By the half-angle formula, as half of an odd angle is no whole number. */
    float tangent = ts_ninja_sin(angle) / (1 + ts_ninja_cos(angle));
    return (float)ninja->frame.width / (2 * tangent);
}

static void set_depths(ts_ninja *ninja, float near, float far) {
    ninja->projection.near = TS_CLAMP(-near, 1.0F, (float)FARTHEST);
    ninja->projection.far = TS_CLAMP(-far, 1.0F, (float)FARTHEST);
}

static void set_screen(ts_ninja *ninja, ts_ninja_call *call) {
    struct {
        float distance, size[2], center[2];
    } screen;
    if (ts_ninja_read(ninja, call->arg[0], &screen, sizeof screen)) {
        ninja->projection.distance = screen.distance;
        memcpy(ninja->projection.center, screen.center, sizeof screen.center);
    }
}

static void set_screen_distance(ts_ninja *ninja, ts_ninja_call *call) {
    ninja->projection.distance = call->real[0];
}

static void set_perspective(ts_ninja *ninja, ts_ninja_call *call) {
    ninja->projection.distance = distance_for(ninja, call->arg[0]);
}

static void set_aspect(ts_ninja *ninja, ts_ninja_call *call) {
    memcpy(ninja->projection.aspect, call->real, sizeof ninja->projection.aspect);
}

static void clip_z(ts_ninja *ninja, ts_ninja_call *call) {
    set_depths(ninja, call->real[0], call->real[1]);
}

static void project_screen(ts_ninja *ninja, ts_ninja_call *call) {
    mat4 matrix;
    vec3 point, screen;
    if (ts_ninja_load_matrix(ninja, call->arg[0], matrix) &&
        ts_ninja_read(ninja, call->arg[1], point, sizeof point)) {
        glm_mat4_mulv3(matrix, point, 1, point);
        ts_ninja_project(&ninja->projection, point, screen);
        ts_ninja_write_floats(ninja, call->arg[2], screen, 2);
    }
}

static void store(ts_ninja *ninja, uint32_t address, const camera *eye) {
    float words[sizeof *eye / 4];
    memcpy(words, eye, sizeof words);
    if (ts_ninja_write_floats(ninja, address, words, TS_COUNT(words))) {
        /* An angle's bits may look like a NaN. */
        uint32_t angles[2] = {eye->roll, eye->angle};
        ts_ninja_write(ninja, address + offsetof(camera, roll), angles, sizeof angles);
    }
}

static void init_camera(ts_ninja *ninja, ts_ninja_call *call) {
    static const camera initial = {
        {0, 0, 0}, {0, 0, -1}, 0, DEFAULT_ANGLE, -1, -DEFAULT_FAR, {1, 0, 0}, {0, 1, 0},
    };
    store(ninja, call->arg[0], &initial);
}

/* Makes the axes square to the direction. `up` decides, unless it lies along the direction. */
static void square_axes(camera *eye) {
    vec3 right;
    glm_vec3_normalize(eye->direction);
    glm_vec3_cross(eye->direction, eye->up, right);
    if (glm_vec3_norm2(right) > 0) {
        glm_vec3_normalize_to(right, eye->right);
    }
    glm_vec3_cross(eye->right, eye->direction, eye->up);
}

static void roll(camera *eye, uint32_t angle) {
    mat4 turn = GLM_MAT4_IDENTITY_INIT;
    ts_ninja_rotate_axis(turn, eye->direction, -angle);
    glm_mat4_mulv3(turn, eye->right, 0, eye->right);
    glm_mat4_mulv3(turn, eye->up, 0, eye->up);
}

static void change_camera(ts_ninja *ninja, ts_ninja_call *call) {
    camera eye;
    if (!ts_ninja_read(ninja, call->arg[0], &eye, sizeof eye)) {
        return;
    }
    switch (ninja->routine->variant) {
    case SET_ANGLE:
        eye.angle = call->arg[1];
        break;
    case SET_DEPTH:
        eye.near = call->real[0];
        eye.far = call->real[1];
        break;
    case MOVE:
        glm_vec3_add(eye.position, call->real, eye.position);
        break;
    case POINT:
        glm_vec3_sub(call->real, eye.position, eye.direction);
        glm_vec3_copy(GLM_YUP, eye.up);
        square_axes(&eye);
        roll(&eye, eye.roll);
        break;
    default:
        eye.roll += call->arg[1];
        roll(&eye, call->arg[1]);
    }
    store(ninja, call->arg[0], &eye);
}

static void set_camera(ts_ninja *ninja, ts_ninja_call *call) {
    camera eye;
    if (!ts_ninja_read(ninja, call->arg[0], &eye, sizeof eye)) {
        return;
    }
    square_axes(&eye);
    glm_mat4_identity(ninja->view);
    for (int i = 0; i < 3; i++) {
        glm_vec3_copy((vec3){eye.right[i], -eye.up[i], eye.direction[i]}, ninja->view[i]);
    }
    glm_vec3_negate(eye.position);
    glm_translate(ninja->view, eye.position);
    ts_ninja_clear_matrix(ninja);
    ninja->projection.distance = distance_for(ninja, eye.angle) / ninja->projection.aspect[0];
    set_depths(ninja, eye.near, eye.far);
}

const ts_ninja_routine ts_ninja_camera_routines[] = {
    {"njSetScreen", set_screen, 0},
    {"njSetScreenDist", set_screen_distance, 0},
    {"njSetPerspective", set_perspective, 0},
    {"njSetAspect", set_aspect, 0},
    {"njClipZ", clip_z, 0},
    {"njProjectScreen", project_screen, 0},
    {"njInitCamera", init_camera, 0},
    {"njSetCamera", set_camera, 0},
    {"njSetCameraAngle", change_camera, SET_ANGLE},
    {"njSetCameraDepth", change_camera, SET_DEPTH},
    {"njTranslateCameraPosition", change_camera, MOVE},
    {"njPointCameraInterest", change_camera, POINT},
    {"njRollCameraInterest", change_camera, ROLL},
    {0},
};
