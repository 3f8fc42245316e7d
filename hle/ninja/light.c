/* The lights. Each family of draw routines has a rig of its own: one light for Easy and Simple, six
 * for the Multi families, and for the plain routines those that njCreateLight has made. */
#include "hle/ninja/state.h"

enum { AMBIENT = 0x01, DIRECTIONAL = 0x02, POINT = 0x04, SPECULAR_DIRECTIONAL = 0x10 };
enum { SPECULAR_POINT = 0x20, FARTHEST = 65535 };

/* A routine's variant is its family and what it sets. */
typedef enum setting { DIRECTION, POSITION, COLOR, INTENSITY, RANGE, ON, OFF, SWITCH } setting;
#define SETS(family, what) ((family) | (what) << 4)

static ts_ninja_rig *own_rig(ts_ninja *ninja) {
    return &ninja->rigs[ts_bits(ninja->routine->variant, 0, 4)];
}

static ts_ninja_light default_light(void) {
    return (ts_ninja_light){.given = {0, 0, 1},
                            .vector = {0, 0, 1},
                            .color = {1, 1, 1},
                            .diffuse = 1,
                            .specular = 1,
                            .near = 1,
                            .far = FARTHEST};
}

static void switch_on_first(ts_ninja_rig *rig, unsigned count) {
    rig->count = count;
    for (unsigned i = 0; i < TS_NINJA_MULTI_LIGHTS; i++) {
        rig->lights[i].on = i < count;
        rig->lights[i].is_point = i > 0;
    }
}

void ts_ninja_reset_lights(ts_ninja *ninja) {
    for (int family = TS_NINJA_EASY; family <= TS_NINJA_SIMPLE_MULTI; family++) {
        for (unsigned i = 0; i < TS_NINJA_MULTI_LIGHTS; i++) {
            ninja->rigs[family].lights[i] = default_light();
        }
        switch_on_first(&ninja->rigs[family], 1);
    }
}

static void move_lights(ts_ninja_rig *rig, mat4 matrix) {
    for (ts_ninja_light *light = rig->lights; light < rig->lights + rig->count; light++) {
        glm_mat4_mulv3(matrix, light->given, light->is_point, light->vector);
    }
}

ts_ninja_rig *ts_ninja_rig_for(ts_ninja *ninja, ts_ninja_family family) {
    ts_ninja_rig *rig = &ninja->rigs[family];
    if (family != TS_NINJA_PLAIN) {
        return rig;
    }
    if (rig->count == 0) {
        return &ninja->rigs[TS_NINJA_SIMPLE_MULTI];
    }
    move_lights(rig, ninja->view);
    glm_vec3_zero(rig->ambient);
    for (ts_ninja_light *light = rig->lights; light < rig->lights + rig->count; light++) {
        if (light->on && light->type & AMBIENT) {
            glm_vec3_muladds(light->color, light->ambient, rig->ambient);
        }
    }
    return rig;
}

static void apply(ts_ninja_light *light, setting what, ts_ninja_call *call) {
    switch (what) {
    case DIRECTION:
    case POSITION:
        light->is_point = what == POSITION;
        glm_vec3_copy(call->real, light->given);
        break;
    case COLOR:
        glm_vec3_copy(call->real, light->color);
        break;
    case RANGE:
        light->near = call->real[0];
        light->far = call->real[1];
        break;
    default:
        light->on = what == ON || (what == SWITCH && call->arg[1] != 0);
    }
}

/* Easy and Simple */

static void set_single(ts_ninja *ninja, ts_ninja_call *call) {
    ts_ninja_rig *rig = own_rig(ninja);
    ts_ninja_light *light = rig->lights;
    setting what = ninja->routine->variant >> 4;
    if (what == DIRECTION) {
        glm_vec3_copy(call->real, light->vector);
        rig->projection = ninja->projection;
        rig->has_projection = true;
    } else if (what == INTENSITY) {
        light->diffuse = call->real[0];
        light->ambient = call->real[1];
    } else {
        apply(light, what, call);
    }
}

/* The Multi families number their lights from 1. */

static bool check_number(ts_ninja *ninja, uint32_t number, uint32_t lowest) {
    if (number < lowest || number > TS_NINJA_MULTI_LIGHTS) {
        ts_ninja_warn(ninja, "there is no light %d", (int32_t)number);
        return false;
    }
    return true;
}

static void set_multi_count(ts_ninja *ninja, ts_ninja_call *call) {
    if (check_number(ninja, call->arg[0], 0)) {
        switch_on_first(own_rig(ninja), call->arg[0]);
    }
}

/* Light 0 switches them all. */
static void set_multi(ts_ninja *ninja, ts_ninja_call *call) {
    setting what = ninja->routine->variant >> 4;
    uint32_t number = call->arg[0];
    if (!check_number(ninja, number, what != SWITCH)) {
        return;
    }
    for (uint32_t i = 1; i <= TS_NINJA_MULTI_LIGHTS; i++) {
        if (number == i || number == 0) {
            apply(&own_rig(ninja)->lights[i - 1], what, call);
        }
    }
}

static void set_multi_first(ts_ninja *ninja, ts_ninja_call *call) {
    apply(own_rig(ninja)->lights, DIRECTION, call);
}

static void set_multi_ambient(ts_ninja *ninja, ts_ninja_call *call) {
    glm_vec3_copy(call->real, own_rig(ninja)->ambient);
}

static void set_multi_matrices(ts_ninja *ninja, ts_ninja_call *call) {
    (void)call;
    move_lights(own_rig(ninja), ninja->matrix);
}

/* Created lights are known by their address. Their type alone says what they give. */

static ts_ninja_light *find_created(ts_ninja *ninja, uint32_t address) {
    ts_ninja_rig *rig = &ninja->rigs[TS_NINJA_PLAIN];
    for (ts_ninja_light *light = rig->lights; light < rig->lights + rig->count; light++) {
        if (light->address == address) {
            return light;
        }
    }
    return NULL;
}

static void set_intensities(ts_ninja_light *light, const vec3 given) {
    light->specular = light->type & (SPECULAR_DIRECTIONAL | SPECULAR_POINT) ? given[0] : 0;
    light->diffuse = light->type & (DIRECTIONAL | POINT) ? given[1] : 0;
    light->ambient = given[2];
}

static void create_light(ts_ninja *ninja, ts_ninja_call *call) {
    ts_ninja_rig *rig = &ninja->rigs[TS_NINJA_PLAIN];
    ts_ninja_light *light = find_created(ninja, call->arg[0]);
    if (!light && rig->count == TS_NINJA_MAX_LIGHTS) {
        ts_ninja_warn(ninja, "there are %d lights already", TS_NINJA_MAX_LIGHTS);
        return;
    }
    light = light ? light : &rig->lights[rig->count++];
    *light = default_light();
    light->address = call->arg[0];
    light->type = call->arg[1];
    light->on = true;
    light->is_point = light->type & (POINT | SPECULAR_POINT);
    light->given[2] = light->is_point ? 0 : -1;
    set_intensities(light, (vec3){0.3F, 1, 0.2F});
    if (light->type & ~(AMBIENT | DIRECTIONAL | POINT | SPECULAR_DIRECTIONAL | SPECULAR_POINT)) {
        ts_unemulated(ninja->context, "Ninja's light type 0x%x", light->type);
    }
}

static void delete_light(ts_ninja *ninja, ts_ninja_call *call) {
    ts_ninja_rig *rig = &ninja->rigs[TS_NINJA_PLAIN];
    ts_ninja_light *light = find_created(ninja, call->arg[0]);
    if (light) {
        *light = rig->lights[--rig->count];
    }
}

static void set_created(ts_ninja *ninja, ts_ninja_call *call) {
    ts_ninja_light *light = find_created(ninja, call->arg[0]);
    setting what = ninja->routine->variant;
    if (!light) {
        ts_ninja_warn(ninja, "no light has been created at 0x%08x", call->arg[0]);
    } else if (what == INTENSITY) {
        set_intensities(light, call->real);
    } else if (what != (light->is_point ? DIRECTION : POSITION)) {
        apply(light, what, call);
    }
}

/* clang-format off */
#define SINGLE(name, family)                                          \
    {"njCnkSet" name "Light", set_single, SETS(family, DIRECTION)},   \
    {"njCnkSet" name "LightColor", set_single, SETS(family, COLOR)},  \
    {"njCnkSet" name "LightIntensity", set_single, SETS(family, INTENSITY)}

#define MULTI(name, family)                                                \
    {"njCnkSet" name "Light", set_multi_count, family},                    \
    {"njCnkSet" name "Ambient", set_multi_ambient, family},                \
    {"njCnkSet" name "LightMatrices", set_multi_matrices, family},         \
    {"njCnkSet" name "LightVector", set_multi_first, family},              \
    {"njCnkSet" name "LightVectorEx", set_multi, SETS(family, DIRECTION)}, \
    {"njCnkSet" name "LightPoint", set_multi, SETS(family, POSITION)},     \
    {"njCnkSet" name "LightColor", set_multi, SETS(family, COLOR)},        \
    {"njCnkSet" name "LightRange", set_multi, SETS(family, RANGE)},        \
    {"njCnkSet" name "LightSwitch", set_multi, SETS(family, SWITCH)}
/* clang-format on */

const ts_ninja_routine ts_ninja_light_routines[] = {
    SINGLE("Easy", TS_NINJA_EASY),
    SINGLE("Simple", TS_NINJA_SIMPLE),
    MULTI("EasyMulti", TS_NINJA_EASY_MULTI),
    MULTI("SimpleMulti", TS_NINJA_SIMPLE_MULTI),
    {"njCreateLight", create_light, 0},
    {"njDeleteLight", delete_light, 0},
    {"njLightOn", set_created, ON},
    {"njLightOff", set_created, OFF},
    {"njSetLightDirection", set_created, DIRECTION},
    {"njSetLightLocation", set_created, POSITION},
    {"njSetLightColor", set_created, COLOR},
    {"njSetLightIntensity", set_created, INTENSITY},
    {"njSetLightRange", set_created, RANGE},
    {0},
};
