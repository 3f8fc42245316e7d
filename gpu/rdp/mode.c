/* Decodes the RDP's combiner and blender selectors, whose codes mean something else in each slot.
 */
#include "gpu/rdp/pixel.h"

enum { A, B, C, D };
enum { P_COLOR, A_FACTOR, M_COLOR, B_FACTOR, FACTOR_ZERO = 3 };
enum { CODE_ONE_OR_KEY = 6, CODE_NOISE_OR_K4 = 7, CODE_FIRST_ALPHA = 7 };
enum { CODE_LOD_FRACTION = 13, CODE_K5 = 15 };

/* NVF has no way to set the key, the conversion constants or the primitive's LOD fraction. */
static uint8_t color_input(ts_context *context, int slot, unsigned code) {
    static const uint8_t masks[] = {15, 15, 31, 7};
    code &= masks[slot];
    if (code <= TS_RDP_ENVIRONMENT) {
        return code;
    }
    if (code == CODE_ONE_OR_KEY && (slot == A || slot == D)) {
        return TS_RDP_ONE;
    }
    if (slot == A && code == CODE_NOISE_OR_K4) {
        return TS_RDP_NOISE;
    }
    if (code == CODE_ONE_OR_KEY || (slot == B && code == CODE_NOISE_OR_K4) ||
        (slot == C && code == CODE_K5)) {
        ts_unemulated(context, "the combiner's input from the chroma key or YUV constants");
    } else if (slot == C && code <= CODE_LOD_FRACTION) {
        return code == CODE_LOD_FRACTION ? TS_RDP_LOD_FRACTION : code - CODE_FIRST_ALPHA;
    }
    return TS_RDP_ZERO;
}

static uint8_t alpha_input(int slot, unsigned code) {
    code &= 7;
    if (slot == C && (code == TS_RDP_COMBINED || code == TS_RDP_ONE)) {
        return code == TS_RDP_COMBINED ? TS_RDP_LOD_FRACTION : TS_RDP_ZERO;
    }
    return code;
}

static void decode_cycle(ts_rdp *rdp, int cycle) {
    ts_rdp_equation *equation = &rdp->equations[cycle];
    const uint8_t *color = rdp->now.mode.combiner[cycle][0];
    const uint8_t *alpha = rdp->now.mode.combiner[cycle][1];
    for (int slot = A; slot <= D; slot++) {
        equation->color[slot] = color_input(rdp->gpu.context, slot, color[slot]);
        equation->alpha[slot] = alpha_input(slot, alpha[slot]);
        rdp->inputs |= 1U << equation->color[slot] | 1U << equation->alpha[slot];
    }
    equation->scales_by_alpha = (color[C] & 31) >= CODE_FIRST_ALPHA;
}

static bool reads_picture(const uint8_t *select, bool mixes) {
    return select[P_COLOR] == TS_RDP_BLEND_MEMORY ||
           (mixes && select[M_COLOR] == TS_RDP_BLEND_MEMORY);
}

static bool is_direct(const ts_rdp_mode *mode) {
    const uint8_t *select = mode->blender[0];
    const bool passes = !(mode->render_mode & TS_RDP_FORCE_BL) ||
                        (select[A_FACTOR] == FACTOR_ZERO && select[M_COLOR] == TS_RDP_BLEND_IN &&
                         select[B_FACTOR] != FACTOR_ZERO);
    return mode->cycle == TS_RDP_ONE_CYCLE && select[P_COLOR] == TS_RDP_BLEND_IN && passes &&
           !mode->alpha_compare && !(mode->render_mode & TS_RDP_CVG_X_ALPHA);
}

void ts_rdp_decode_mode(ts_rdp *rdp) {
    ts_rdp_mode *mode = &rdp->now.mode;
    for (int i = 0; i < 8; i++) {
        mode->blender[i / 4][i % 4] &= 3;
    }
    rdp->inputs = mode->cycle == TS_RDP_COPY ? 1U << TS_RDP_TEXEL0 : 0;
    rdp->reads_picture = false;
    const bool forced = mode->render_mode & TS_RDP_FORCE_BL;
    /* With one cycle, the chip runs the second combiner and the first blender. */
    if (mode->cycle == TS_RDP_ONE_CYCLE) {
        decode_cycle(rdp, 1);
        rdp->reads_picture = reads_picture(mode->blender[0], forced);
    } else if (mode->cycle == TS_RDP_TWO_CYCLES) {
        decode_cycle(rdp, 0);
        decode_cycle(rdp, 1);
        rdp->reads_picture =
            reads_picture(mode->blender[0], true) || reads_picture(mode->blender[1], forced);
    }
    rdp->direct = is_direct(mode) && !(rdp->inputs & 1U << TS_RDP_NOISE);
    for (unsigned i = 0; i < mode->tile_count; i++) {
        if (mode->tiles[i].format == TS_RDP_YUV || mode->yuv_convert) {
            ts_unemulated(rdp->gpu.context, "a YUV texture");
        }
    }
}
