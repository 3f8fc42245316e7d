/* The njCnk...Draw routines: they walk an object tree, and run each model's chunks. */
#include "hle/ninja/draw.h"

#include <stdarg.h>
#include <stdio.h>

/* What became of a model. After STOPPED nothing more of the tree is drawn. */
typedef enum outcome { DRAWN, CLIPPED, STOPPED } outcome;

void ts_ninja_warn_at(ts_ninja_draw *draw, const ts_nj_chunk *chunk, const char *format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    ts_error error;
    ts_fail(&error, "NJD_%s %s", chunk->type->name, text);
    ts_nj_fail_at(&error, &chunk->place);
    ts_ninja_warn(draw->ninja, "%s", error.message);
}

/* The matrix moves the sphere, but does not scale it. */
static bool is_out_of_view(const ts_ninja_draw *draw, ts_nj_model *model) {
    const ts_ninja_projection *view = draw->projection;
    const float size[2] = {(float)draw->ninja->frame.width, (float)draw->ninja->frame.height};
    float radius = model->radius;
    vec3 center;
    glm_mat4_mulv3(draw->matrix, model->center, 1, center);
    if (center[2] - radius > view->far || center[2] + radius < view->near) {
        return true;
    }
    for (int side = 0; side < 4; side++) {
        int axis = side / 2;
        float across = view->distance * view->aspect[axis] * (side % 2 ? 1.0F : -1.0F);
        float edge = side % 2 ? size[axis] - view->center[axis] : view->center[axis];
        if (across * center[axis] - edge * center[2] >
            radius * sqrtf(across * across + edge * edge)) {
            return true;
        }
    }
    return false;
}

/* False if the rest of the model is to be left out. */
static bool run_chunk(ts_ninja_draw *draw, const ts_nj_chunk *chunk) {
    bool modifier = draw->family == TS_NINJA_MOD;
    switch (chunk->type->role) {
    case TS_NJ_VERTICES:
        return ts_ninja_load_vertices(draw, chunk);
    case TS_NJ_VOLUME: /* to the other families, it is collision data */
        if (modifier) {
            ts_ninja_draw_volume(draw, chunk);
        }
        break;
    case TS_NJ_STRIPS:
        if (modifier || (draw->family != TS_NINJA_PLAIN && chunk->number > TS_NJD_CS_UVH)) {
            ts_ninja_warn_at(draw, chunk, "is dropped; njCnkDrawObject would draw it");
        } else {
            ts_ninja_draw_strips(draw, chunk);
        }
        break;
    default:
        ts_ninja_apply_state(draw, chunk);
    }
    return true;
}

static outcome run_list(ts_ninja_draw *draw, ts_nj_place start) {
    ts_ninja *ninja = draw->ninja;
    ts_nj_list list = ts_nj_list_at(&ninja->space, start, ninja->cached_lists);
    ts_nj_chunk chunk;
    ts_error error;
    while (ts_nj_list_next(&list, &chunk, &error)) {
        ts_ninja_charge(ninja, TS_NINJA_CHUNK_CYCLES);
        if (!ts_nj_spend(&draw->work, &chunk, &error)) {
            ts_ninja_warn(ninja, "%s", error.message);
            return STOPPED;
        }
        if (ts_ninja_frame_blocks(&ninja->frame) > TS_NINJA_MAX_BLOCKS) {
            ts_ninja_warn(ninja,
                          "the frame's parameters would not fit in RAM; the rest is dropped");
            return STOPPED;
        }
        if (ts_stopping(ninja->context)) {
            return STOPPED;
        }
        if (!run_chunk(draw, &chunk)) {
            return CLIPPED;
        }
    }
    if (list.failed) {
        ts_ninja_warn(ninja, "%s", error.message);
    }
    return list.failed ? CLIPPED : DRAWN;
}

static outcome draw_model(ts_ninja_draw *draw, uint32_t address, int32_t node) {
    ts_ninja *ninja = draw->ninja;
    ts_nj_model model;
    ts_error error;
    if (!ts_nj_read_model(&ninja->space, address, node, &model, &error)) {
        ts_ninja_warn(ninja, "%s", error.message);
        return CLIPPED;
    }
    if (ninja->control & TS_NINJA_MODEL_CLIP && model.radius > 0 && is_out_of_view(draw, &model)) {
        return CLIPPED;
    }
    size_t blocks = ts_ninja_frame_blocks(&ninja->frame);
    outcome result = run_list(draw, (ts_nj_place){model.vlist, node, 0, true});
    if (result == DRAWN) {
        result = run_list(draw, (ts_nj_place){model.plist, node, 0, false});
    }
    ts_ninja_charge(ninja, (ts_ninja_frame_blocks(&ninja->frame) - blocks) * TS_NINJA_BLOCK_CYCLES);
    return result;
}

static bool begin(ts_ninja *ninja, uint32_t root, ts_ninja_draw *draw) {
    ts_ninja_family family = ninja->routine->variant;
    ts_ninja_rig *rig = ts_ninja_rig_for(ninja, family);
    const ts_ninja_projection *projection =
        rig->has_projection ? &rig->projection : &ninja->projection;
    *draw = (ts_ninja_draw){ninja, family, root, rig, projection, ninja->matrix, 0};
    if (!ninja->vertices) {
        ninja->vertices = calloc(TS_NINJA_MAX_VERTICES, sizeof *ninja->vertices);
    }
    if (!ninja->vertices) {
        ts_guest_crash(ninja->context, TS_PC_CURRENT, "the host is out of memory");
    }
    return ninja->vertices != NULL;
}

static void draw_one_model(ts_ninja *ninja, ts_ninja_call *call) {
    ts_ninja_draw draw;
    bool drawn = begin(ninja, call->arg[0], &draw) && draw_model(&draw, call->arg[0], 0) == DRAWN;
    call->result = drawn ? 0 : UINT32_MAX;
}

/* The documented families trust the flags, and would follow a null pointer. */
static void check_links(ts_ninja *ninja, const ts_nj_walk *walk) {
    const ts_nj_object *object = &walk->object;
    if (!object->model && !(object->flags & TS_NJ_EVAL_HIDE)) {
        ts_ninja_warn(ninja, "node %d: a node without a model needs NJD_EVAL_HIDE", walk->node);
    }
    if (!object->child && !(object->flags & TS_NJ_EVAL_BREAK)) {
        ts_ninja_warn(ninja, "node %d: a node without a child needs NJD_EVAL_BREAK", walk->node);
    }
}

static outcome draw_node(ts_ninja_draw *draw, const ts_nj_walk *walk) {
    const ts_nj_object *object = &walk->object;
    if (!object->model || object->flags & TS_NJ_EVAL_HIDE) {
        return DRAWN;
    }
    ts_ninja_family family = draw->family;
    if (family == TS_NINJA_PLAIN && object->flags & TS_NJ_EVAL_MODIFIER) {
        draw->family = TS_NINJA_MOD;
    }
    outcome result = draw_model(draw, object->model, walk->node);
    draw->family = family;
    return result;
}

static bool draw_tree(ts_ninja_draw *draw, ts_ninja_player *player, ts_error *error) {
    ts_ninja *ninja = draw->ninja;
    mat4 matrices[TS_NJ_MAX_DEPTH];
    /* The children of a clipped node are still posed, which keeps a motion in step. */
    unsigned clipped_depth = TS_NJ_MAX_DEPTH;
    ts_nj_walk walk;
    ts_nj_walk_start(&walk, &ninja->space, draw->root, true);
    while (ts_nj_walk_next(&walk, error)) {
        draw->matrix = matrices[walk.depth];
        glm_mat4_copy(walk.depth > 0 ? matrices[walk.depth - 1] : ninja->matrix, draw->matrix);
        if (!ts_ninja_pose(ninja, player, &walk.object, draw->matrix, error)) {
            return ts_fail_in(error, "node %d", walk.node);
        }
        if (walk.depth > clipped_depth) {
            continue;
        }
        if (draw->family != TS_NINJA_PLAIN) {
            check_links(ninja, &walk);
        }
        outcome result = draw_node(draw, &walk);
        if (result == STOPPED) {
            break;
        }
        bool hides_children = result == CLIPPED && walk.object.flags & TS_NJ_EVAL_CLIP;
        clipped_depth = hides_children ? walk.depth : TS_NJ_MAX_DEPTH;
    }
    return !walk.failed;
}

static void draw_motion(ts_ninja *ninja, ts_ninja_call *call) {
    ts_ninja_draw draw;
    ts_ninja_player player;
    ts_error error;
    if (begin(ninja, call->arg[0], &draw) &&
        !(ts_ninja_start_motion(ninja, &player, call->arg[1], call->real[0], &error) &&
          draw_tree(&draw, &player, &error))) {
        ts_ninja_warn(ninja, "%s", error.message);
    }
}

static void draw_object(ts_ninja *ninja, ts_ninja_call *call) {
    call->arg[1] = 0;
    draw_motion(ninja, call);
}

/* clang-format off */
#define FAMILY(name, family)                           \
    {"njCnk" name "DrawModel", draw_one_model, family}, \
    {"njCnk" name "DrawObject", draw_object, family},   \
    {"njCnk" name "DrawMotion", draw_motion, family}
/* clang-format on */

const ts_ninja_routine ts_ninja_draw_routines[] = {
    FAMILY("", TS_NINJA_PLAIN),
    FAMILY("Easy", TS_NINJA_EASY),
    FAMILY("Simple", TS_NINJA_SIMPLE),
    FAMILY("EasyMulti", TS_NINJA_EASY_MULTI),
    FAMILY("SimpleMulti", TS_NINJA_SIMPLE_MULTI),
    FAMILY("Mod", TS_NINJA_MOD),
    {0},
};
