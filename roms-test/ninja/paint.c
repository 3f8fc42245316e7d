/* Texels are computed in twiddled order, where each run of four is one texel of the next level. */
#include "paint.h"

enum { TEXELS = PAINT_SIDE * PAINT_SIDE, CHAIN_TEXELS = 1 + (4 * TEXELS - 1) / 3 };

uint32_t paint_mix(uint32_t from, uint32_t to, int amount) {
    uint32_t k = amount < 0 ? 0 : amount > 256 ? 256 : (uint32_t)amount, lanes = 0x00ff00ff;
    uint32_t low = (from & lanes) * (256 - k) + (to & lanes) * k;
    uint32_t high = (from >> 8 & lanes) * (256 - k) + (to >> 8 & lanes) * k;
    return (low >> 8 & lanes) | (high & ~lanes);
}

static int lattice(int x, int y, int mask) {
    uint32_t hash = (uint32_t)((x & mask) * 73 + (y & mask) * 1931 + mask) * 0x9e3779b1u;
    return (int)((hash ^ hash >> 15) * 0x85ebca6bu >> 24);
}

static int compute_noise(int x, int y) {
    int sum = 0;
    for (int shift = 4; shift >= 2; shift--) {
        int cell = 1 << shift, mask = (PAINT_SIDE >> shift) - 1;
        int cx = x >> shift, cy = y >> shift, fx = x & (cell - 1), fy = y & (cell - 1);
        int top = lattice(cx, cy, mask) * (cell - fx) + lattice(cx + 1, cy, mask) * fx;
        int bottom = lattice(cx, cy + 1, mask) * (cell - fx) + lattice(cx + 1, cy + 1, mask) * fx;
        sum += (top * (cell - fy) + bottom * fy) >> shift;
    }
    return sum * 9 >> 8; /* the octaves weigh 16, 8 and 4 */
}

/* Worked out for every second texel and blended, so that a program starts in a few frames. */
int paint_noise(int x, int y) {
    enum { HALF = PAINT_SIDE / 2 };
    static uint8_t known[HALF][HALF], ready;
    for (int i = 0; !ready; ready = ++i == HALF * HALF) {
        known[i / HALF][i % HALF] = (uint8_t)compute_noise(i % HALF * 2, i / HALF * 2);
    }
    return (known[y >> 1 & (HALF - 1)][x >> 1 & (HALF - 1)] +
            known[(y + 1) >> 1 & (HALF - 1)][(x + 1) >> 1 & (HALF - 1)]) /
           2;
}

static int even_bits(int bits) {
    bits &= 0x5555;
    bits = (bits | bits >> 1) & 0x3333;
    bits = (bits | bits >> 2) & 0x0f0f;
    return (bits | bits >> 4) & 0xff;
}

static uint16_t pack(uint32_t c, int format) {
    if (format == NJD_TEXFMT_RGB_565) {
        return (uint16_t)((c >> 8 & 0xf800) | (c >> 5 & 0x07e0) | (c >> 3 & 0x001f));
    }
    return (uint16_t)((c >> 16 & 0xf000) | (c >> 12 & 0x0f00) | (c >> 8 & 0xf0) | (c >> 4 & 0xf));
}

static void paint_chain(const struct paint *paint, uint16_t *chain) {
    static uint32_t level[TEXELS];
    int texels = TEXELS >> 2 * paint->halvings;
    for (int i = 0; i < texels; i++) {
        level[i] =
            paint->texel(even_bits(i >> 1) << paint->halvings, even_bits(i) << paint->halvings);
    }
    uint16_t *out = chain + 1 + (4 * texels - 1) / 3;
    for (int count = texels; count > 0; count /= 4) {
        out -= count;
        for (int i = 0; i < count; i++) {
            out[i] = pack(level[i], paint->format);
        }
        for (int i = 0; i < count / 4; i++) {
            level[i] = paint_mix(paint_mix(level[4 * i], level[4 * i + 1], 128),
                                 paint_mix(level[4 * i + 2], level[4 * i + 3], 128), 128);
        }
    }
}

int paint_textures(const struct paint *paints, int count) {
    static uint16_t chains[PAINT_MAX_TEXTURES][CHAIN_TEXELS];
    static NJS_TEXMEMLIST records[PAINT_MAX_TEXTURES];
    static NJS_TEXINFO infos[PAINT_MAX_TEXTURES];
    static NJS_TEXNAME names[PAINT_MAX_TEXTURES];
    static NJS_TEXLIST list = {names, 0};

    njInitTexture(records, PAINT_MAX_TEXTURES);
    for (int i = 0; i < count; i++) {
        paint_chain(&paints[i], chains[i]);
        njSetTextureInfo(&infos[i], chains[i], NJD_TEXFMT_TWIDDLED_MM | paints[i].format,
                         PAINT_SIDE >> paints[i].halvings, PAINT_SIDE >> paints[i].halvings);
        njSetTextureName(&names[i], &infos[i], (uint32_t)i,
                         NJD_TEXATTR_TYPE_MEMORY | NJD_TEXATTR_GLOBALINDEX);
    }
    list.nbTexture = (uint32_t)count;
    njSetTexture(&list);
    return njLoadTexture(&list);
}
