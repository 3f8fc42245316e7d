/* What the Ninja library keeps between calls, and what its files need of each other.
 *
 * View space has x to the right, y down and z forward. Matrices are columns, as in XMTRX. Colours
 * are floats in the TA's order: alpha, red, green, blue. */
#ifndef TS_HLE_NINJA_STATE_H
#define TS_HLE_NINJA_STATE_H

#include "formats/njtree.h"
#include "hle/linear.h"
#include "hle/ninja/frame.h"
#include "hle/ninja/ninja.h"

/* The families of draw routines. */
typedef enum ts_ninja_family {
    TS_NINJA_EASY,
    TS_NINJA_SIMPLE,
    TS_NINJA_EASY_MULTI,
    TS_NINJA_SIMPLE_MULTI,
    TS_NINJA_PLAIN,
    TS_NINJA_MOD,
    TS_NINJA_FAMILIES,
} ts_ninja_family;

/* The flags of njControl3D. */
enum {
    TS_NINJA_CONSTANT_MATERIAL = 0x10,
    TS_NINJA_OFFSET_MATERIAL = 0x20,
    TS_NINJA_DEPTH_QUEUE = 0x40,
    TS_NINJA_MODEL_CLIP = 0x100,
    TS_NINJA_WHITE_TEXTURES = 0x200,
    TS_NINJA_SHADOW = 0x400,
    TS_NINJA_CONSTANT_ATTR = 0x800,
    TS_NINJA_SHADOW_OPAQUE = 0x1000,
    TS_NINJA_TRANS_MODIFIER = 0x2000,
    TS_NINJA_PUNCH_THROUGH = 0x4000,
    TS_NINJA_BLEND_MODE = 0x8000,
    TS_NINJA_NO_NEAR_CLIP = 0x10000,
    TS_NINJA_NO_OPAQUE_MODIFIER = 0x40000,
};
#define TS_NINJA_MIRROR 0x80000000U

enum { TS_NINJA_MAX_VERTICES = 65536, TS_NINJA_MAX_LIGHTS = 32, TS_NINJA_MULTI_LIGHTS = 6 };

/* CPU cycles. All are estimates, from the instructions that such loops need; a block for the TA
 * costs what a store queue takes to write it. */
enum {
    TS_NINJA_CALL_CYCLES = 40,
    TS_NINJA_NODE_CYCLES = 160,
    TS_NINJA_TRACK_CYCLES = 90,
    TS_NINJA_CHUNK_CYCLES = 30,
    TS_NINJA_VERTEX_CYCLES = 30,
    TS_NINJA_LIGHT_CYCLES = 14, /* for each vertex and light */
    TS_NINJA_CORNER_CYCLES = 10,
    TS_NINJA_BLOCK_CYCLES = 14,
    TS_NINJA_TEXTURE_BLOCK_CYCLES = 11, /* 32 bytes by DMA */
};

typedef struct ts_ninja_projection {
    float distance, aspect[2], center[2];
    float near, far; /* positive */
} ts_ninja_projection;

typedef struct ts_ninja_light {
    uint32_t address; /* of a created light's NJS_LIGHT */
    bool on, is_point;
    vec3 given; /* the direction or the position, before any matrix */
    vec3 color;
    float diffuse, specular, ambient, near, far;
    uint32_t type;
    vec3 vector; /* `given` in view space */
} ts_ninja_light;

typedef struct ts_ninja_rig {
    ts_ninja_light lights[TS_NINJA_MAX_LIGHTS];
    unsigned count;
    vec3 ambient;
    /* The Easy and Simple families project as things stood when their light was aimed. */
    bool has_projection;
    ts_ninja_projection projection;
} ts_ninja_rig;

/* A loaded texture's part of the polygon header. */
typedef struct ts_ninja_texture {
    uint32_t size_bits, control;
    const char *problem; /* why there is none, or NULL */
} ts_ninja_texture;

typedef struct ts_ninja_material {
    vec4 diffuse, ambient, specular;
    unsigned exponent;
    uint32_t tsp;
    ts_ninja_texture texture;
} ts_ninja_material;

/* An entry of the vertex buffer. */
typedef struct ts_ninja_vertex {
    vec3 position, normal; /* in view space */
    vec3 screen;           /* x, y and 1/z */
    uint32_t diffuse, specular;
    uint16_t fields; /* TS_NJ_NORMAL; TS_NJ_D8 or TS_NJ_INTENSITY for the colours; TS_NJ_S8 */
    uint8_t type;    /* of its chunk; 0 while it has never been set */
} ts_ninja_vertex;

/* A motion, at a frame and at a node. */
typedef struct ts_ninja_player {
    uint32_t track; /* the next node's entry; 0 for no motion */
    uint32_t frames, type, channels;
    bool spline;
    float frame;
} ts_ninja_player;

typedef struct ts_ninja_surface_block {
    uint32_t record, global_index, address, size, users;
} ts_ninja_surface_block;

typedef struct ts_ninja_textures {
    uint32_t records, record_count; /* the guest's NJS_TEXMEMLIST array */
    uint32_t list;
    uint32_t palette_format;
    TS_ARRAY(ts_ninja_surface_block) loaded; /* by VRAM address */
} ts_ninja_textures;

typedef struct ts_ninja_routine {
    const char *name;
    void (*run)(ts_ninja *ninja, ts_ninja_call *call);
    unsigned variant; /* tells apart the routines that share a function */
} ts_ninja_routine;

struct ts_ninja {
    ts_context *context;
    ts_dc_host *host; /* NULL without a CPU */
    uint8_t *ram;
    ts_nj_space space;
    struct ts_ninja_binding *bindings;
    const ts_ninja_routine *recent[4]; /* found by name */

    /* The call that is running. */
    const ts_ninja_routine *routine;
    uint32_t caller;
    bool waiting; /* it has to be entered again after the next event */

    mat4 matrix; /* XMTRX */
    mat4 view, rotate_base;
    uint32_t stack, stack_size, stack_depth;
    bool normalise;
    ts_ninja_projection projection;

    uint32_t control, attr_and, attr_or, blend_head, filter;
    vec4 constant_material;
    float depth_queue[2];
    bool fog;
    ts_ninja_rig rigs[TS_NINJA_FAMILIES];
    ts_ninja_material materials[TS_NINJA_FAMILIES][2]; /* outside and inside a volume */
    ts_nj_place cached_lists[TS_NJ_CACHE_SLOTS];
    ts_ninja_vertex *vertices;
    uint32_t vertex_count;
    ts_ninja_player player;

    ts_ninja_textures textures;
    ts_ninja_frame frame;
};

/* Each file's routines; a table ends with a NULL name. */
extern const ts_ninja_routine ts_ninja_system_routines[], ts_ninja_fog_routines[],
    ts_ninja_matrix_routines[], ts_ninja_math_routines[], ts_ninja_camera_routines[],
    ts_ninja_light_routines[], ts_ninja_texture_routines[], ts_ninja_motion_routines[],
    ts_ninja_draw_routines[], ts_ninja_screen_routines[], ts_ninja_palette_routines[];

/* ninja.c */

const ts_ninja_routine *ts_ninja_routine_at(size_t index);
/* Runs `ninja->routine`, or goes on with it if it was waiting. */
void ts_ninja_enter(ts_ninja *ninja, ts_ninja_call *call);
/* Warns in the name of the running routine. */
void ts_ninja_warn(ts_ninja *ninja, const char *format, ...) TS_PRINTF(2, 3);
/* These warn of a bad pointer; a failed read gives zeros. */
bool ts_ninja_read(ts_ninja *ninja, uint32_t address, void *data, uint32_t size);
bool ts_ninja_write(ts_ninja *ninja, uint32_t address, const void *data, uint32_t size);
bool ts_ninja_write_floats(ts_ninja *ninja, uint32_t address, const float *values, uint32_t count);
/* The tag for what the running routine draws. `place` may be NULL. */
ts_tag ts_ninja_tag(ts_ninja *ninja, uint32_t model, const ts_nj_place *place);

static inline void ts_ninja_charge(ts_ninja *ninja, uint64_t cycles) {
    if (ninja->host) {
        ts_dc_charge(ninja->host, cycles);
    }
}

/* A float's bits. Hosts differ in their NaNs, so each becomes the SH4's. */
static inline uint32_t ts_ninja_bits(float value) {
    return isnan(value) ? 0x7fbfffff : ts_float_bits(value);
}

/* math.c: 65536 is a turn. */

float ts_ninja_sin(uint32_t angle);
float ts_ninja_cos(uint32_t angle);

/* matrix.c: each multiplies on the right. */

void ts_ninja_rotate_axis(mat4 matrix, vec3 axis, uint32_t angle);
void ts_ninja_rotate(mat4 matrix, const uint32_t angles[3], bool zxy);
/* The real part comes first. */
void ts_ninja_rotate_quaternion(mat4 matrix, const float quaternion[4]);
/* The guest's matrix, or for a null pointer the current one. */
bool ts_ninja_load_matrix(ts_ninja *ninja, uint32_t address, mat4 matrix);
/* Empties the stack, and makes the view matrix current. */
void ts_ninja_clear_matrix(ts_ninja *ninja);

/* camera.c */

void ts_ninja_reset_projection(ts_ninja *ninja);

static inline void ts_ninja_project(const ts_ninja_projection *projection, const vec3 point,
                                    vec3 screen) {
    screen[2] = 1.0F / point[2];
    for (int i = 0; i < 2; i++) {
        float scale = projection->distance * projection->aspect[i];
        screen[i] = projection->center[i] + scale * point[i] * screen[2];
    }
}

/* light.c */

void ts_ninja_reset_lights(ts_ninja *ninja);
/* The lights that a family draws with, in view space. */
ts_ninja_rig *ts_ninja_rig_for(ts_ninja *ninja, ts_ninja_family family);

/* texture.c */

ts_ninja_texture ts_ninja_texture_in_list(ts_ninja *ninja, uint32_t index);
ts_ninja_texture ts_ninja_texture_by_global_index(ts_ninja *ninja, uint32_t global_index);

/* motion.c */

/* A null motion leaves each node its own pose. */
bool ts_ninja_start_motion(ts_ninja *ninja, ts_ninja_player *player, uint32_t motion, float frame,
                           ts_error *error);
/* Moves the matrix by a node's pose, and the player on to the next node. */
bool ts_ninja_pose(ts_ninja *ninja, ts_ninja_player *player, const ts_nj_object *object,
                   mat4 matrix, ts_error *error);

/* material.c */

void ts_ninja_reset_materials(ts_ninja *ninja);

#endif
