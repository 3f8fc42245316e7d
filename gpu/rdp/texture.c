/* The RDP's texture unit: tiles over 4 KiB of texture memory, and the three-point filter. It works
 * on four pixels at a time, one to a lane. */
#include "gpu/rdp/internal.h"

enum { HALF = TS_RDP_TMEM_SIZE / 2, FRACTION_BITS = 5, ONE = 1 << FRACTION_BITS, MAX_MASK = 10 };

typedef ts_rdp_lanes lanes;

TS_INLINE lanes choose(ts_rdp_ints condition, lanes yes, lanes no) {
    return no ^ ((yes ^ no) & (lanes)condition);
}

/* Multiplies the halves of each lane apart, which every vector unit does quickly. */
TS_INLINE lanes multiply_halves(lanes a, lanes b) {
    return (lanes)((ts_rdp_shorts)a * (ts_rdp_shorts)b);
}

/* Two bytes from each even address, with the first one low. */
TS_INLINE lanes gather(const uint8_t *tmem, lanes at) {
    return (lanes){ts_load16(tmem + at[0]), ts_load16(tmem + at[1]), ts_load16(tmem + at[2]),
                   ts_load16(tmem + at[3])};
}

TS_INLINE lanes grey(lanes intensity, lanes alpha) {
    return intensity | intensity << 8 | intensity << 16 | alpha << 24;
}

TS_INLINE lanes from_rgba16(lanes pair) {
    const lanes color =
        (pair & 0xf8) | (pair & 7) << 13 | (pair & 0xc000) >> 3 | (pair & 0x3e00) << 10;
    return color | (color >> 5 & ts_rgba(7, 7, 7, 0)) | -(pair >> 8 & 1) << 24;
}

static lanes from_palette(const ts_rdp_texturing *state, lanes index) {
    const lanes pair = gather(state->tmem + TS_RDP_TLUT_ADDRESS, index * 8);
    return state->mode.ia_palette ? grey(pair & 255, pair >> 8) : from_rgba16(pair);
}

TS_INLINE lanes fetch(const ts_rdp_texturing *state, const ts_rdp_tile *tile, lanes s, lanes t) {
    static const uint8_t log2_nibbles[TS_RDP_FORMATS] = {0, 1, 0, 1, 2, 2, 2, 2, 0, 1};
    /* Odd rows have the halves of each word exchanged. Palettes, and the blue and alpha of 32-bit
     * texels, take the upper half of the memory. */
    const lanes row = multiply_halves(t, (lanes){0} + tile->stride) + tile->address;
    const uint32_t size = tile->format >= TS_RDP_RGBA32 ? HALF : TS_RDP_TMEM_SIZE;
    const lanes address =
        ((row * 8 + (s << log2_nibbles[tile->format] >> 1)) ^ (t & 1) << 2) & (size - 1);
    const lanes pair = gather(state->tmem, address & ~1U);
    if (tile->format == TS_RDP_RGBA16) {
        return from_rgba16(pair);
    }
    const lanes byte = choose((address & 1) == 0, pair & 255, pair >> 8);
    const lanes nibble = choose((s & 1) == 0, byte >> 4, byte & 15);
    switch (tile->format) {
    case TS_RDP_I4:
        return grey(nibble * 17, nibble * 17);
    case TS_RDP_I8:
        return grey(byte, byte);
    case TS_RDP_IA4:
        return grey((nibble >> 1) * 73 >> 1, -(nibble & 1)); /* three bits, repeated */
    case TS_RDP_IA8:
        return grey((byte >> 4) * 17, (byte & 15) * 17);
    case TS_RDP_IA16:
        return grey(byte, pair >> 8);
    case TS_RDP_RGBA32:
        return pair | gather(state->tmem + HALF, address) << 16;
    case TS_RDP_CI4:
        return from_palette(state, (tile->palette & 15U) << 4 | nibble);
    case TS_RDP_CI8:
        return from_palette(state, byte);
    default:
        return grey(byte, ~(lanes){0});
    }
}

lanes ts_rdp_texels(const ts_rdp_texturing *state, const ts_rdp_tile *tile, lanes s, lanes t) {
    return fetch(state, tile, s, t);
}

/* The two texels that a coordinate lies between. */
typedef struct neighbours {
    lanes low, high, fraction;
} neighbours;

TS_INLINE neighbours find_neighbours(const ts_rdp_tile *tile, int axis, ts_rdp_ints coordinate) {
    const unsigned shift = tile->shift[axis] & 15U;
    const unsigned mask = TS_MIN(tile->mask[axis] & 15U, MAX_MASK);
    coordinate =
        shift <= 10 ? coordinate >> shift : (ts_rdp_ints)((lanes)coordinate << (16 - shift));
    coordinate -= tile->low[axis] * (ONE / 4);
    if (mask == 0 || (tile->clamp[axis] & TS_RDP_CLAMP)) {
        const int32_t last = (ts_rdp_tile_side(tile, axis) - 1) * ONE;
        coordinate &= coordinate > 0;
        coordinate -= (coordinate - last) & (coordinate > last);
    }
    const lanes texel = (lanes)(coordinate >> FRACTION_BITS);
    neighbours found = {texel, texel + 1, (lanes)coordinate & (ONE - 1)};
    if (mask != 0) {
        const uint32_t mirror = tile->clamp[axis] & TS_RDP_MIRROR;
        found.low = (found.low ^ -(found.low >> mask & mirror)) & ((1U << mask) - 1);
        found.high = (found.high ^ -(found.high >> mask & mirror)) & ((1U << mask) - 1);
    }
    return found;
}

/* Red with blue, and green with alpha, in 16 bits each. */
typedef struct sums {
    lanes even, odd;
} sums;

TS_INLINE void accumulate(sums *sum, lanes texels, lanes weight) {
    const uint32_t even = ts_rgba(255, 0, 255, 0);
    sum->even += multiply_halves(texels & even, weight | weight << 16);
    sum->odd += multiply_halves(texels >> 8 & even, weight | weight << 16);
}

lanes ts_rdp_sample(const ts_rdp_texturing *state, unsigned index, ts_rdp_ints s, ts_rdp_ints t) {
    const ts_rdp_tile *tile = &state->mode.tiles[index];
    const neighbours x = find_neighbours(tile, 0, s);
    const neighbours y = find_neighbours(tile, 1, t);
    if (state->mode.filter == TS_RDP_POINT || state->mode.cycle == TS_RDP_COPY) {
        return ts_rdp_texels(state, tile, x.low, y.low);
    }
    /* Only three texels count: the corners of the half of the square that holds the point. */
    const ts_rdp_ints far = (ts_rdp_ints)(x.fraction + y.fraction) >= ONE;
    lanes upper = choose(far, ONE - y.fraction, x.fraction);
    lanes lower = choose(far, ONE - x.fraction, y.fraction);
    lanes corner = ONE - upper - lower;
    const lanes rounding = (lanes){0} + ts_rgba(ONE / 2, 0, ONE / 2, 0);
    sums sum = {rounding, rounding};
    if (state->mode.filter == TS_RDP_AVERAGE) {
        /* Exactly between four texels, each counts a quarter. */
        const lanes quarter = (lanes)((upper == ONE / 2) & (lower == ONE / 2)) & (ONE / 4);
        upper -= quarter;
        lower -= quarter;
        corner += quarter;
        accumulate(&sum, ts_rdp_texels(state, tile, x.low, y.low), quarter);
    }
    accumulate(&sum, fetch(state, tile, x.high, y.low), upper);
    accumulate(&sum, fetch(state, tile, x.low, y.high), lower);
    accumulate(&sum, fetch(state, tile, choose(far, x.high, x.low), choose(far, y.high, y.low)),
               corner);
    return (sum.even >> FRACTION_BITS & ts_rgba(255, 0, 255, 0)) |
           (sum.odd << (8 - FRACTION_BITS) & ts_rgba(0, 255, 0, 255));
}

int32_t ts_rdp_choose_tiles(const ts_rdp_mode *mode, float lod, unsigned tiles[2]) {
    const int32_t scaled = TS_MAX(ts_float_to_int(lod * 256), 0);
    const unsigned last = mode->tile_count - 1U;
    if (scaled < 256) {
        tiles[0] = 0;
        tiles[1] = mode->detail == TS_RDP_CLAMP_LOD ? 0 : TS_MIN(1, last);
        return mode->detail == TS_RDP_DETAIL    ? scaled
               : mode->detail == TS_RDP_SHARPEN ? scaled - 256
                                                : 0;
    }
    /* A detail texture takes tile 0, and the levels follow it. */
    const unsigned level = 31U - (unsigned)__builtin_clz((unsigned)scaled >> 8);
    tiles[0] = TS_MIN(level + (mode->detail == TS_RDP_DETAIL), last);
    tiles[1] = TS_MIN(tiles[0] + 1, last);
    return tiles[0] == last ? 255 : (scaled >> level) - 256;
}
