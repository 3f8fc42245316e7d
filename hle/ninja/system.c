/* Start-up, the end of a frame, and the settings that hold for all draws. */
#include "hle/ninja/state.h"

enum { OUTPUT_MASK = 3, OUTPUT_VGA = 1, OUTPUT_PAL = 2 };
enum { WIDTH_640 = 0x10, HEIGHT_480 = 0x20, ANTI_ALIASED = 0x10000 };
enum { ENVIRONMENT_SCROLL = 0x20000, DISPLAY_AXES = 0x1 };

static void set_texture_memory_size(ts_ninja *ninja, ts_ninja_call *call) {
    ninja->frame.wanted_texture_bytes = call->arg[0];
}

static ts_pvr2_packmode pack_mode(ts_ninja *ninja, uint32_t format) {
    static const ts_pvr2_packmode modes[] = {TS_PACK_565,  TS_PACK_0555, TS_PACK_4444,
                                             TS_PACK_1555, TS_PACK_888,  TS_PACK_8888};
    if (format >= TS_COUNT(modes) || modes[format] == TS_PACK_4444) {
        ts_ninja_warn(ninja, "%u is no framebuffer mode; RGB565 is used", format);
        return TS_PACK_565;
    }
    return modes[format];
}

static void init_system(ts_ninja *ninja, ts_ninja_call *call) {
    ts_ninja_frame *frame = &ninja->frame;
    uint32_t mode = call->arg[0], output = mode & OUTPUT_MASK;
    if (output == OUTPUT_PAL) {
        ts_unemulated(ninja->context, "Ninja's 50 Hz timing");
    }
    if (mode & ANTI_ALIASED) {
        ts_unemulated(ninja->context, "Ninja's anti-aliased display");
    }
    frame->width = mode & WIDTH_640 || output == OUTPUT_VGA ? 640 : 320;
    frame->height = mode & HEIGHT_480 || output == OUTPUT_VGA ? 480 : 240;
    frame->vblanks = (uint32_t)TS_MAX((int32_t)call->arg[2], 1);
    ts_ninja_frame_open(frame, pack_mode(ninja, call->arg[1]), ts_ninja_tag(ninja, 0, NULL));
    if (frame->texture_bytes < (frame->wanted_texture_bytes & ~63U)) {
        ts_ninja_warn(ninja, "only %u bytes of VRAM are left for textures", frame->texture_bytes);
    }
    ts_ninja_reset_projection(ninja);
}

static void wait_while(ts_ninja *ninja, bool condition) {
    ninja->waiting = condition;
    ninja->frame.waiter = condition ? ninja->routine : NULL;
}

static void exit_system(ts_ninja *ninja, ts_ninja_call *call) {
    (void)call;
    wait_while(ninja, ts_ninja_frame_busy(&ninja->frame));
    ninja->frame.open = false;
}

/* A negative size sends that list straight to the TA, with no buffer to overflow. */
static void init_vertex_buffer(ts_ninja *ninja, ts_ninja_call *call) {
    for (int list = 0; list < TS_LIST_COUNT; list++) {
        ninja->frame.list_words[list] = (int32_t)call->arg[list] < 0 ? UINT32_MAX : call->arg[list];
    }
}

static void check_list_sizes(ts_ninja *ninja) {
    static const char *const names[] = {"opaque", "opaque modifier", "translucent",
                                        "translucent modifier", "punch-through"};
    const ts_ninja_frame *frame = &ninja->frame;
    for (int list = 0; list < TS_LIST_COUNT; list++) {
        if (frame->lists[list].count * TS_PVR2_BLOCK_WORDS > frame->list_words[list]) {
            ts_ninja_warn(ninja,
                          "the %s list overflows the %u words that njInitVertexBuffer gave it",
                          names[list], frame->list_words[list]);
        }
    }
}

/* Sends the frame as soon as the one before is on the screen, and returns at a vertical blank. */
static void wait_vsync(ts_ninja *ninja, ts_ninja_call *call) {
    (void)call;
    ts_ninja_frame *frame = &ninja->frame;
    uint64_t vblank = ninja->host ? ninja->host->raised[TS_DC_VBLANK_IN] : UINT64_MAX;
    if (!ninja->waiting) {
        frame->sent = !frame->open;
        frame->due_vblank = TS_MAX(vblank + 1, frame->due_vblank + frame->vblanks);
        if (!frame->open) {
            ts_ninja_warn(ninja, "nothing is drawn, as njInitSystem has not been called");
        }
    }
    if (!frame->sent && !ts_ninja_frame_busy(frame)) {
        check_list_sizes(ninja);
        ts_ninja_frame_send(frame, ts_ninja_tag(ninja, 0, NULL));
        frame->sent = true;
    }
    wait_while(ninja, !frame->sent || vblank < frame->due_vblank);
    if (!ninja->waiting && ninja->host) {
        frame->due_vblank = vblank;
    }
}

static void set_back_color(ts_ninja *ninja, ts_ninja_call *call) {
    memcpy(ninja->frame.back_colors, call->arg, sizeof ninja->frame.back_colors);
}

static void set_cheap_shadow_mode(ts_ninja *ninja, ts_ninja_call *call) {
    uint32_t scale = TS_SHAD_SCALE_INTENSITY | TS_PVR2_PUT(TS_SHAD_SCALE_FACTOR, call->arg[0]);
    ts_pvr2_write_register(ninja->frame.pvr, TS_PVR2_FPU_SHAD_SCALE,
                           (int32_t)call->arg[0] < 0 ? 0 : scale, ninja->caller);
}

/* The guest's vertex buffer is left alone: only its length matters. */
static void init_3d(ts_ninja *ninja, ts_ninja_call *call) {
    ninja->vertex_count = (uint32_t)TS_CLAMP((int32_t)call->arg[1], 0, TS_NINJA_MAX_VERTICES);
    ninja->control = 0;
    ninja->attr_and = UINT32_MAX;
    ninja->attr_or = 0;
}

static void control_3d(ts_ninja *ninja, ts_ninja_call *call) {
    ninja->control = call->arg[0];
    if (ninja->control & ENVIRONMENT_SCROLL) {
        ts_unemulated(ninja->context, "NJD_CONTROL_3D_ENV_UV_SCROLL");
    }
    if (ninja->control & DISPLAY_AXES) {
        ts_unemulated(ninja->context, "NJD_CONTROL_3D_DISP_AXIS");
    }
}

static void set_constant_attr(ts_ninja *ninja, ts_ninja_call *call) {
    ninja->attr_and = call->arg[0];
    ninja->attr_or = call->arg[1];
}

static void set_constant_material(ts_ninja *ninja, ts_ninja_call *call) {
    ts_ninja_read(ninja, call->arg[0], ninja->constant_material, sizeof(vec4));
}

static void set_blend_mode(ts_ninja *ninja, ts_ninja_call *call) {
    ninja->blend_head = call->arg[0];
}

static void set_depth_queue(ts_ninja *ninja, ts_ninja_call *call) {
    ninja->depth_queue[0] = fabsf(call->real[0]);
    ninja->depth_queue[1] = fabsf(call->real[1]);
}

const ts_ninja_routine ts_ninja_system_routines[] = {
    {"njSetTextureMemorySize", set_texture_memory_size, 0},
    {"njInitSystem", init_system, 0},
    {"sbInitSystem", init_system, 0},
    {"njExitSystem", exit_system, 0},
    {"sbExitSystem", exit_system, 0},
    {"njInitVertexBuffer", init_vertex_buffer, 0},
    {"njWaitVSync", wait_vsync, 0},
    {"njSetBackColor", set_back_color, 0},
    {"njSetCheapShadowMode", set_cheap_shadow_mode, 0},
    {"njInit3D", init_3d, 0},
    {"njControl3D", control_3d, 0},
    {"njSetConstantAttr", set_constant_attr, 0},
    {"njSetConstantMaterial", set_constant_material, 0},
    {"njSetCnkBlendMode", set_blend_mode, 0},
    {"njSetDepthQueue", set_depth_queue, 0},
    {0},
};
