/* The Ninja library as an object: its table of routines, and their checked way to guest memory. */
#include <stdarg.h>
#include <stdio.h>

#include "hle/ninja/state.h"

/* Keeps the area bits of an address, and drops the segment and the mirror. */
#define RAM_MASK 0x1cffffffU

static const ts_ninja_routine *const tables[] = {
    ts_ninja_matrix_routines,  ts_ninja_math_routines,    ts_ninja_system_routines,
    ts_ninja_fog_routines,     ts_ninja_camera_routines,  ts_ninja_light_routines,
    ts_ninja_texture_routines, ts_ninja_motion_routines,  ts_ninja_draw_routines,
    ts_ninja_screen_routines,  ts_ninja_palette_routines,
};

ts_ninja *ts_ninja_create_alone(ts_context *context, ts_pvr2 *pvr, uint8_t *ram, ts_error *error) {
    ts_ninja *ninja = calloc(1, sizeof *ninja);
    if (!ninja) {
        ts_fail_memory(error);
        return NULL;
    }
    ninja->context = context;
    ninja->ram = ram;
    ninja->space = (ts_nj_space){{ram, TS_SH4_RAM_SIZE}, TS_SH4_RAM_BASE, RAM_MASK};
    ninja->attr_and = UINT32_MAX;
    ninja->filter = TS_FILTER_BILINEAR;
    ninja->vertex_count = TS_NINJA_MAX_VERTICES;
    glm_mat4_identity(ninja->rotate_base);
    glm_scale_make(ninja->view, (vec3){-1, -1, 1});
    ts_ninja_clear_matrix(ninja);
    ts_ninja_frame_init(&ninja->frame, context, pvr);
    ts_ninja_reset_projection(ninja);
    ts_ninja_reset_lights(ninja);
    ts_ninja_reset_materials(ninja);
    return ninja;
}

void ts_ninja_destroy(ts_ninja *ninja) {
    if (ninja) {
        ts_ninja_frame_free(&ninja->frame);
        free(ninja->textures.loaded.items);
        free(ninja->vertices);
        free(ninja->bindings);
        free(ninja);
    }
}

const ts_ninja_routine *ts_ninja_routine_at(size_t index) {
    for (size_t i = 0; i < TS_COUNT(tables); i++) {
        for (const ts_ninja_routine *routine = tables[i]; routine->name; routine++) {
            if (index-- == 0) {
                return routine;
            }
        }
    }
    return NULL;
}

const char *ts_ninja_routine_name(size_t index) {
    const ts_ninja_routine *routine = ts_ninja_routine_at(index);
    return routine ? routine->name : NULL;
}

void ts_ninja_enter(ts_ninja *ninja, ts_ninja_call *call) {
    if (!ninja->waiting) {
        ts_count_hle_call(ninja->context, ninja->routine->name);
        ts_ninja_charge(ninja, TS_NINJA_CALL_CYCLES);
    }
    ninja->routine->run(ninja, call);
}

/* A viewer asks for the same few names once for each vertex, so the last ones are tried first. */
static const ts_ninja_routine *find_routine(ts_ninja *ninja, const char *name) {
    for (size_t i = 0; i < TS_COUNT(ninja->recent) && ninja->recent[i]; i++) {
        if (strcmp(ninja->recent[i]->name, name) == 0) {
            return ninja->recent[i];
        }
    }
    for (size_t i = 0; i < TS_COUNT(tables); i++) {
        for (const ts_ninja_routine *routine = tables[i]; routine->name; routine++) {
            if (strcmp(routine->name, name) == 0) {
                for (size_t k = TS_COUNT(ninja->recent) - 1; k > 0; k--) {
                    ninja->recent[k] = ninja->recent[k - 1];
                }
                ninja->recent[0] = routine;
                return routine;
            }
        }
    }
    return NULL;
}

ts_ninja_call ts_ninja_run(ts_ninja *ninja, const char *routine, ts_ninja_call call) {
    ninja->routine = find_routine(ninja, routine);
    if (ninja->routine) {
        ts_ninja_enter(ninja, &call);
    } else {
        ts_unemulated(ninja->context, "the Ninja routine %s", routine);
    }
    return call;
}

void ts_ninja_warn(ts_ninja *ninja, const char *format, ...) {
    char text[sizeof(ts_error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    ts_warn(ninja->context, "%s: %s", ninja->routine->name, text);
}

/* Programs like to keep their matrix stack in the operand cache's RAM, so the CPU is asked too. */
static uint8_t *reach(ts_ninja *ninja, uint32_t address, uint32_t size) {
    ts_bytes rest = ts_nj_from(&ninja->space, address);
    uint8_t *memory = NULL;
    if (rest.data && size <= rest.size) {
        memory = ninja->ram + (rest.data - ninja->ram);
    } else if (ninja->host) {
        memory = ts_sh4_memory(ninja->host->sh4, address, size);
    }
    if (!memory) {
        ts_ninja_warn(ninja, "bad pointer 0x%08x", address);
    }
    return memory;
}

bool ts_ninja_read(ts_ninja *ninja, uint32_t address, void *data, uint32_t size) {
    const uint8_t *memory = reach(ninja, address, size);
    if (!memory) {
        memset(data, 0, size);
        return false;
    }
    memcpy(data, memory, size);
    return true;
}

bool ts_ninja_write(ts_ninja *ninja, uint32_t address, const void *data, uint32_t size) {
    uint8_t *memory = reach(ninja, address, size);
    if (!memory) {
        return false;
    }
    memmove(memory, data, size);
    if (ninja->host) {
        ts_sh4_invalidate(ninja->host->sh4, address, size);
    }
    return true;
}

bool ts_ninja_write_floats(ts_ninja *ninja, uint32_t address, const float *values, uint32_t count) {
    uint32_t words[TS_PVR2_FOG_ENTRIES]; /* nothing longer is written */
    for (uint32_t i = 0; i < count; i++) {
        words[i] = ts_ninja_bits(values[i]);
    }
    return ts_ninja_write(ninja, address, words, count * 4);
}

ts_tag ts_ninja_tag(ts_ninja *ninja, uint32_t model, const ts_nj_place *place) {
    if (!ninja->context->options.trace) {
        return ninja->caller;
    }
    ts_origin origin = {.pc = ninja->caller,
                        .routine = ninja->routine->name,
                        .model = model,
                        .node = place ? place->node : -1,
                        .part_kind = place ? "chunk" : NULL,
                        .part = place ? place->index : -1};
    return ts_origins_intern(ninja->context->origins, &origin);
}
