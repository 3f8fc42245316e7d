/* Modifier volumes. Each chunk of triangles is one closed volume, and a second header announces its
 * last triangle. Nothing is cut at the near plane, since that would open the volume. */
#include "hle/ninja/draw.h"

#define NEAREST 1e-5F

static const uint8_t *index_at(const ts_nj_chunk *chunk, size_t triangle, size_t corner) {
    return chunk->data + triangle * (6 + chunk->user_bytes) + 2 * corner;
}

static void send_header(ts_ninja_frame *frame, ts_pvr2_list list, bool last, ts_tag tag) {
    uint32_t *words = ts_ninja_frame_block(frame, list, tag);
    words[0] = TS_PVR2_PUT(TS_PCW_TYPE, TS_PARA_POLYGON) | TS_PVR2_PUT(TS_PCW_LIST, list) |
               (last ? TS_PCW_VOLUME : 0);
    words[1] = TS_PVR2_PUT(TS_ISP_VOLUME, last ? TS_VOLUME_INSIDE_LAST : TS_VOLUME_NORMAL);
}

static void send_volume(ts_ninja_draw *draw, const ts_nj_chunk *chunk, ts_pvr2_list list) {
    ts_ninja *ninja = draw->ninja;
    ts_tag tag = ts_ninja_tag(ninja, draw->root, &chunk->place);
    for (size_t i = 0; i < chunk->count; i++) {
        if (i == 0 || i == chunk->count - 1) {
            send_header(&ninja->frame, list, i > 0, tag);
        }
        uint32_t words[2][TS_PVR2_BLOCK_WORDS] = {
            {TS_PVR2_PUT(TS_PCW_TYPE, TS_PARA_VERTEX) | TS_PCW_END_OF_STRIP}};
        for (size_t corner = 0, word = 1; corner < 3; corner++) {
            const float *at = ninja->vertices[ts_load16(index_at(chunk, i, corner))].position;
            vec3 screen;
            ts_ninja_project(draw->projection, (vec3){at[0], at[1], TS_MAX(at[2], NEAREST)},
                             screen);
            for (size_t axis = 0; axis < 3; axis++, word++) {
                words[word / TS_PVR2_BLOCK_WORDS][word % TS_PVR2_BLOCK_WORDS] =
                    ts_ninja_bits(screen[axis]);
            }
        }
        for (size_t half = 0; half < 2; half++) {
            memcpy(ts_ninja_frame_block(&ninja->frame, list, tag), words[half], sizeof words[half]);
        }
    }
}

void ts_ninja_draw_volume(ts_ninja_draw *draw, const ts_nj_chunk *chunk) {
    if (chunk->number != TS_NJD_CO_P3 || chunk->count < 2) {
        ts_ninja_warn_at(draw, chunk,
                         "is dropped; a volume is an NJD_CO_P3 of two triangles or more");
        return;
    }
    ts_ninja_charge(draw->ninja, (uint64_t)chunk->count * 3 * TS_NINJA_CORNER_CYCLES);
    for (size_t i = 0; i < (size_t)chunk->count * 3; i++) {
        if (!ts_ninja_vertex_at(draw, chunk, index_at(chunk, i / 3, i % 3))) {
            return;
        }
    }
    if (!(draw->ninja->control & TS_NINJA_NO_OPAQUE_MODIFIER)) {
        send_volume(draw, chunk, TS_LIST_OPAQUE_MODIFIER);
    }
    if (draw->ninja->control & TS_NINJA_TRANS_MODIFIER) {
        send_volume(draw, chunk, TS_LIST_TRANSLUCENT_MODIFIER);
    }
}
