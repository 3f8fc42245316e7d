/* Strips that the program gives in screen coordinates, with 1/z for their depth. */
#include "hle/ninja/draw.h"

enum { PLAIN_WORDS = 4, TEXTURED_WORDS = 6 };

static void set_filter(ts_ninja *ninja, ts_ninja_call *call) {
    if (call->arg[0] > TS_FILTER_BILINEAR) {
        ts_unemulated(ninja->context, "njTextureFilterMode's trilinear filter");
    }
    ninja->filter = TS_MIN(call->arg[0], TS_FILTER_BILINEAR);
}

/* `texture` is NULL for vertices without coordinates. */
static void send_strip(ts_ninja *ninja, const ts_ninja_call *call, const ts_ninja_texture *texture,
                       bool translucent) {
    size_t stride = (size_t)(texture ? TEXTURED_WORDS : PLAIN_WORDS) * 4, count = call->arg[1];
    const uint8_t *vertex = ts_nj_at(&ninja->space, call->arg[0], (uint64_t)count * stride);
    if (!vertex || count < 3 ||
        ts_ninja_frame_blocks(&ninja->frame) + count > TS_NINJA_MAX_BLOCKS) {
        ts_ninja_warn(ninja, "%d vertices at 0x%08x cannot be drawn", (int32_t)count, call->arg[0]);
        return;
    }
    ts_pvr2_list list = translucent ? TS_LIST_TRANSLUCENT : TS_LIST_OPAQUE;
    ts_tag tag = ts_ninja_tag(ninja, call->arg[0], NULL);
    uint32_t *words = ts_ninja_frame_block(&ninja->frame, list, tag);
    words[0] = ts_ninja_control_word(list) | TS_PCW_GOURAUD;
    words[1] = ts_ninja_isp_word();
    words[2] = ts_ninja_tsp_word(ninja, ts_ninja_default_tsp(), list);
    if (texture) {
        words[0] |= TS_PCW_TEXTURE;
        words[2] |= texture->size_bits | TS_PVR2_PUT(TS_TSP_FILTER, ninja->filter);
        words[3] = texture->control;
    }
    for (size_t i = 0; i < count; i++, vertex += stride) {
        words = ts_ninja_frame_block(&ninja->frame, list, tag);
        words[0] =
            TS_PVR2_PUT(TS_PCW_TYPE, TS_PARA_VERTEX) | (i == count - 1 ? TS_PCW_END_OF_STRIP : 0);
        memcpy(words + 1, vertex, stride - 4);
        words[6] = ts_load32(vertex + stride - 4);
    }
    ts_ninja_charge(ninja, (count + 1) * (TS_NINJA_CORNER_CYCLES + TS_NINJA_BLOCK_CYCLES));
}

static void draw_polygon(ts_ninja *ninja, ts_ninja_call *call) {
    send_strip(ninja, call, NULL, call->arg[2]);
}

static void draw_texture(ts_ninja *ninja, ts_ninja_call *call) {
    ts_ninja_texture texture = ts_ninja_texture_by_global_index(ninja, call->arg[2]);
    if (texture.problem) {
        ts_ninja_warn(ninja, "global index %u: %s", call->arg[2], texture.problem);
    } else {
        send_strip(ninja, call, &texture, call->arg[3]);
    }
}

const ts_ninja_routine ts_ninja_screen_routines[] = {
    {"njTextureFilterMode", set_filter, 0},
    {"njDrawPolygon", draw_polygon, 0},
    {"njDrawTexture", draw_texture, 0},
    {0},
};
