/* The RDP's texture unit: tiles over 4 KiB of texture memory, and the three-point filter. */
#include "gpu/rdp/internal.h"

enum { HALF = TS_RDP_TMEM_SIZE / 2, FRACTION_BITS = 5, ONE = 1 << FRACTION_BITS, MAX_MASK = 10 };

TS_INLINE uint32_t big_endian16(const uint8_t *at) {
    return (uint32_t)at[0] << 8 | at[1];
}

TS_INLINE uint32_t grey(uint32_t intensity, uint32_t alpha) {
    return ts_rgba(intensity, intensity, intensity, alpha);
}

TS_INLINE uint32_t from_rgba16(uint32_t texel) {
    const uint32_t color = ts_rgba(texel >> 11, texel >> 6 & 31, texel >> 1 & 31, 0);
    return color << 3 | (color >> 2 & ts_rgba(7, 7, 7, 0)) | ts_rgba(0, 0, 0, (texel & 1) * 255);
}

static uint32_t from_palette(const ts_rdp_texturing *state, uint32_t index) {
    const uint8_t *entry = state->tmem + TS_RDP_TLUT_ADDRESS + index * 8;
    return state->mode.ia_palette ? grey(entry[0], entry[1]) : from_rgba16(big_endian16(entry));
}

TS_INLINE uint32_t fetch(const ts_rdp_texturing *state, const ts_rdp_tile *tile, uint32_t s,
                         uint32_t t) {
    static const uint8_t nibbles[TS_RDP_FORMATS] = {1, 2, 1, 2, 4, 4, 4, 4, 1, 2};
    /* Odd rows have the halves of each word exchanged. Palettes, and the blue and alpha of 32-bit
     * texels, take the upper half of the memory. */
    const uint32_t address =
        (((tile->address + t * tile->stride) * 8 + s * nibbles[tile->format] / 2) ^ (t & 1) << 2) %
        (tile->format >= TS_RDP_RGBA32 ? HALF : TS_RDP_TMEM_SIZE);
    const uint8_t *at = state->tmem + address;
    if (tile->format == TS_RDP_RGBA16) {
        return from_rgba16(big_endian16(at));
    }
    const uint32_t nibble = s & 1 ? *at & 15U : *at >> 4;
    switch (tile->format) {
    case TS_RDP_I4:
        return grey(nibble * 17, nibble * 17);
    case TS_RDP_I8:
        return grey(*at, *at);
    case TS_RDP_IA4:
        return grey((nibble >> 1) * 73 >> 1, (nibble & 1) * 255); /* three bits, repeated */
    case TS_RDP_IA8:
        return grey((*at >> 4) * 17U, (*at & 15U) * 17);
    case TS_RDP_IA16:
        return grey(at[0], at[1]);
    case TS_RDP_RGBA32:
        return ts_rgba(at[0], at[1], at[HALF], at[HALF + 1]);
    case TS_RDP_CI4:
        return from_palette(state, (tile->palette & 15U) << 4 | nibble);
    case TS_RDP_CI8:
        return from_palette(state, *at);
    default:
        return grey(*at, 255);
    }
}

uint32_t ts_rdp_texel(const ts_rdp_texturing *state, const ts_rdp_tile *tile, uint32_t s,
                      uint32_t t) {
    return fetch(state, tile, s, t);
}

/* The two texels that a coordinate lies between. */
typedef struct neighbours {
    uint32_t at[2];
    int32_t fraction;
} neighbours;

TS_INLINE neighbours find_neighbours(const ts_rdp_tile *tile, int axis, int32_t coordinate) {
    const unsigned shift = tile->shift[axis] & 15U;
    const unsigned mask = TS_MIN(tile->mask[axis] & 15U, MAX_MASK);
    coordinate = shift <= 10 ? coordinate >> shift : coordinate * (1 << (16 - shift));
    coordinate -= tile->low[axis] * (ONE / 4);
    if (mask == 0 || (tile->clamp[axis] & TS_RDP_CLAMP)) {
        const int32_t last = ((tile->high[axis] / 4 - tile->low[axis] / 4) & 1023) * ONE;
        coordinate = TS_CLAMP(coordinate, 0, last);
    }
    neighbours found = {.fraction = coordinate & (ONE - 1)};
    for (int i = 0; i < 2; i++) {
        uint32_t texel = (uint32_t)((coordinate >> FRACTION_BITS) + i);
        if (mask != 0) {
            const bool mirrored = (tile->clamp[axis] & TS_RDP_MIRROR) && (texel >> mask & 1);
            texel = (mirrored ? ~texel : texel) & ((1U << mask) - 1);
        }
        found.at[i] = texel;
    }
    return found;
}

/* Spreads the channels to 16 bits each, so that one multiplication weighs them all. */
TS_INLINE uint64_t widen(uint32_t texel) {
    return (texel | (uint64_t)texel << 24) & 0x00ff00ff00ff00ffU;
}

ts_rdp_color ts_rdp_sample(const ts_rdp_texturing *state, unsigned index, int32_t s, int32_t t) {
    const ts_rdp_tile *tile = &state->mode.tiles[index];
    const neighbours x = find_neighbours(tile, 0, s);
    const neighbours y = find_neighbours(tile, 1, t);
    if (state->mode.filter == TS_RDP_POINT || state->mode.cycle == TS_RDP_COPY) {
        return ts_rdp_unpack(ts_rdp_texel(state, tile, x.at[0], y.at[0]));
    }
    /* Only three texels count: the corners of the half of the square that holds the point. */
    const int far = x.fraction + y.fraction >= ONE;
    const uint64_t corner = widen(fetch(state, tile, x.at[far], y.at[far]));
    const uint64_t across = widen(fetch(state, tile, x.at[!far], y.at[far]));
    const uint64_t down = widen(fetch(state, tile, x.at[far], y.at[!far]));
    const uint64_t u = (uint64_t)(far ? ONE - x.fraction : x.fraction);
    const uint64_t v = (uint64_t)(far ? ONE - y.fraction : y.fraction);
    uint64_t sum = corner * (ONE - u - v) + across * u + down * v;
    if (state->mode.filter == TS_RDP_AVERAGE && u == ONE / 2 && v == ONE / 2) {
        sum =
            (corner + across + down + widen(ts_rdp_texel(state, tile, x.at[0], y.at[0]))) * ONE / 4;
    }
    const ts_rdp_color channels = {(uint16_t)sum, (uint16_t)(sum >> 32), (uint16_t)(sum >> 16),
                                   (uint16_t)(sum >> 48)};
    return (channels + ONE / 2) >> FRACTION_BITS;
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
