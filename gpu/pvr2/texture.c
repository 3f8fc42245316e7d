/* Texel addressing and formats.
 *
 * A texel's number comes from its coordinates, row by row or with their bits interleaved
 * ("twiddled"). Texels fill 64-bit words. VQ replaces each word by one byte, which picks a word
 * from a codebook at the texture's start. Mipmaps run from the smallest to the largest. */
#include "gpu/pvr2/texture.h"

enum { MAX_SIDE = 1024, WORD_BYTES = 8, BLOCK = 16 };

static bool has_palette(uint32_t format) {
    return format == TS_TEXEL_PALETTE_4 || format == TS_TEXEL_PALETTE_8;
}

ts_texture ts_texture_of(uint32_t tsp, uint32_t tcw, const uint32_t *regs) {
    uint32_t format = TS_PVR2_GET(tcw, TS_TCW_FORMAT);
    ts_texture texture = {
        .address = TS_PVR2_GET(tcw, TS_TCW_ADDRESS) * WORD_BYTES & TS_VRAM_MASK,
        .format = format == TS_TEXEL_RESERVED ? TS_TEXEL_1555 : format,
        .width_log2 = 3 + TS_PVR2_GET(tsp, TS_TSP_U_SIZE),
        .height_log2 = 3 + TS_PVR2_GET(tsp, TS_TSP_V_SIZE),
        .twiddled = has_palette(format) || !(tcw & TS_TCW_NOT_TWIDDLED),
        .vq = tcw & TS_TCW_VQ,
    };
    if (has_palette(format)) {
        texture.palette = TS_PVR2_GET(tcw, TS_TCW_PALETTE) * 16;
        texture.palette &= ~(ts_texture_palette_size(&texture) - 1);
        texture.palette_format = TS_PVR2_GET(TS_PVR2_REG(regs, PAL_RAM_CTRL), TS_PAL_FORMAT);
    }
    if (texture.twiddled) {
        texture.mipmapped = tcw & TS_TCW_MIPMAPPED;
        texture.height_log2 = texture.mipmapped ? texture.width_log2 : texture.height_log2;
    } else if (tcw & TS_TCW_STRIDE) {
        texture.stride = TS_PVR2_GET(TS_PVR2_REG(regs, TEXT_CONTROL), TS_TEXT_CONTROL_STRIDE) * 32;
        texture.coarse = texture.format <= TS_TEXEL_4444 &&
                         TS_PVR2_GET(tsp, TS_TSP_FILTER) == TS_FILTER_BILINEAR;
    } else {
        texture.stride = 1U << texture.width_log2;
    }
    return texture;
}

uint32_t ts_texture_palette_size(const ts_texture *texture) {
    return texture->format == TS_TEXEL_PALETTE_4 ? 16 : has_palette(texture->format) ? 256 : 0;
}

TS_INLINE uint32_t texel_bits(uint32_t format) {
    return format == TS_TEXEL_PALETTE_4 ? 4 : format == TS_TEXEL_PALETTE_8 ? 8 : 16;
}

/* Moves each bit to twice its position. */
static uint32_t spread(uint32_t value) {
    value = (value | value << 8) & 0x00ff00ff;
    value = (value | value << 4) & 0x0f0f0f0f;
    value = (value | value << 2) & 0x33333333;
    return (value | value << 1) & 0x55555555;
}

/* A texel's number is the sum of a part for its column and a part for its row. An oblong twiddled
 * texture is a row or a column of squares. */
static uint32_t twiddle(const ts_texture *texture, uint32_t coordinate, bool is_x) {
    uint32_t side = TS_MIN(texture->width_log2, texture->height_log2);
    return spread(coordinate & ((1U << side) - 1)) << is_x | coordinate >> side << 2 * side;
}

static uint32_t column_part(const ts_texture *texture, uint32_t x) {
    return texture->twiddled ? twiddle(texture, x, true) : x;
}

static uint32_t row_part(const ts_texture *texture, int level, uint32_t y) {
    if (!texture->twiddled) {
        return y * texture->stride;
    }
    /* Three texels of padding come first, and then the smaller levels. */
    uint32_t start = texture->mipmapped ? 3 + (1U << 2 * (texture->width_log2 - level)) / 3 : 0;
    return start + twiddle(texture, y, false);
}

uint32_t ts_texture_bytes(const ts_texture *texture) {
    uint32_t last = row_part(texture, 0, (1U << texture->height_log2) - 1) +
                    column_part(texture, (1U << texture->width_log2) - 1);
    uint32_t words = last * texel_bits(texture->format) / 64 + 1;
    return texture->vq ? TS_CODEBOOK_BYTES + words : words * WORD_BYTES;
}

TS_INLINE uint32_t widen(uint32_t texel, uint32_t format) {
    uint32_t color;
    switch (format) {
    case TS_TEXEL_1555:
        color = (texel & 0x7c00) << 9 | (texel & 0x3e0) << 6 | (texel & 0x1f) << 3;
        return color | (color >> 5 & 0x070707) | (texel & 0x8000 ? 0xff000000 : 0);
    case TS_TEXEL_565:
        color = (texel & 0xf800) << 8 | (texel & 0x1f) << 3;
        return color | (color >> 5 & 0x070007) | (texel & 0x7e0) << 5 | (texel & 0x600) >> 1 |
               0xff000000;
    default:
        color = (texel & 0xff00) << 8 | (texel & 0xff);
        return ((color | color << 4) & 0x0f0f0f0f) * 17;
    }
}

uint32_t ts_texel_widen(uint32_t texel, ts_pvr2_texel_format format) {
    return widen(texel, format);
}

/* The chip multiplies by 11/8 with two shifts, and takes its other factors from that. */
TS_INLINE uint32_t from_yuv(int32_t y, int32_t u, int32_t v) {
    u -= 128;
    v -= 128;
    u += (u >> 2) + (u >> 3);
    v += (v >> 2) + (v >> 3);
    int32_t red = y + v;
    int32_t green = y - (u >> 2) - (v >> 1);
    int32_t blue = y + u + (u >> 2);
    return 0xff000000 | TS_CLAMP(red, 0, 255) << 16 | TS_CLAMP(green, 0, 255) << 8 |
           TS_CLAMP(blue, 0, 255);
}

TS_INLINE uint32_t stored_texel(const ts_texture *texture, const uint8_t *vram, uint32_t bits,
                                uint32_t number) {
    uint32_t byte = number * bits / 8;
    if (texture->vq) {
        uint32_t code = texture->address + TS_CODEBOOK_BYTES + byte / WORD_BYTES;
        byte = vram[ts_pvr2_from_view_64(code)] * WORD_BYTES + byte % WORD_BYTES;
    }
    const uint8_t *at = vram + ts_pvr2_from_view_64(texture->address + byte);
    return bits == 16 ? ts_load16(at) : bits == 8 ? *at : *at >> number % 2 * 4 & 15;
}

/* A YUV texel at an even x has U, and the one to its right V. */
TS_INLINE uint32_t texel_color(const ts_texture *texture, const uint32_t *regs, uint32_t format,
                               uint32_t texel, uint32_t even, uint32_t odd) {
    if (has_palette(format)) {
        uint32_t entry = (&TS_PVR2_REG(regs, PALETTE_RAM))[texture->palette + texel];
        return texture->palette_format == TS_PAL_8888 ? entry
                                                      : widen(entry, texture->palette_format);
    }
    if (format == TS_TEXEL_YUV422) {
        return from_yuv(texel >> 8, even & 255, odd & 255);
    }
    if (format == TS_TEXEL_BUMP) {
        return texel;
    }
    uint32_t low_bits = format == TS_TEXEL_1555  ? 0x070707
                        : format == TS_TEXEL_565 ? 0x070307
                                                 : 0x0f0f0f0f;
    return widen(texel, format) & ~(low_bits * texture->coarse);
}

/* A single texel has no neighbour to share its chroma with, so it is stored as 565. */
static uint32_t level_format(const ts_texture *texture, int level) {
    return texture->format == TS_TEXEL_YUV422 && level == texture->width_log2 ? TS_TEXEL_565
                                                                              : texture->format;
}

uint32_t ts_texture_texel(const ts_texture *texture, const ts_render_input *input, int level,
                          uint32_t x, uint32_t y) {
    const uint8_t *vram = input->vram->bytes;
    uint32_t format = level_format(texture, level);
    uint32_t row = row_part(texture, level, y);
    uint32_t texel = stored_texel(texture, vram, texel_bits(format), row + column_part(texture, x));
    uint32_t other = format == TS_TEXEL_YUV422
                         ? stored_texel(texture, vram, 16, row + column_part(texture, x ^ 1))
                         : 0;
    return texel_color(texture, input->regs, format, texel, x % 2 ? other : texel,
                       x % 2 ? texel : other);
}

static void read_row(ts_texture texture, const ts_vram *vram, const uint32_t *columns,
                     uint32_t width, uint32_t row, uint16_t *restrict to) {
    const uint8_t *bytes = vram->bytes;
    uint32_t bits = texel_bits(texture.format);
    if (!texture.twiddled && !texture.vq) {
        ts_vram_read(vram, TS_PVR2_VIEW_64, texture.address + 2 * row, to, 2 * width);
    } else if (bits == 16 && !texture.vq) {
        for (uint32_t x = 0; x < width; x++) {
            to[x] = (uint16_t)stored_texel(&texture, bytes, 16, row + columns[x]);
        }
    } else {
        for (uint32_t x = 0; x < width; x++) {
            to[x] = (uint16_t)stored_texel(&texture, bytes, bits, row + columns[x]);
        }
    }
}

/* Blocks of a fixed size are what compilers turn into vector code. */
TS_INLINE void convert_row(ts_texture texture, const uint32_t *regs, uint32_t format,
                           const uint16_t *restrict from, uint32_t width, uint32_t *restrict to) {
    for (uint32_t block = 0; block < width; block += BLOCK, from += BLOCK, to += BLOCK) {
        for (size_t x = 0; x < BLOCK; x += 2) {
            to[x] = texel_color(&texture, regs, format, from[x], from[x], from[x + 1]);
            to[x + 1] = texel_color(&texture, regs, format, from[x + 1], from[x], from[x + 1]);
        }
    }
}

void ts_texture_decode(const ts_texture *texture, const ts_render_input *input, int level,
                       uint32_t *to, size_t pitch) {
    uint32_t width = 1U << (texture->width_log2 - level);
    uint32_t format = level_format(texture, level);
    uint32_t columns[MAX_SIDE];
    uint16_t stored[MAX_SIDE] = {0};
    uint32_t colors[MAX_SIDE];
    for (uint32_t x = 0; x < width; x++) {
        columns[x] = column_part(texture, x);
    }
    for (uint32_t y = 0; y < 1U << (texture->height_log2 - level); y++, to += pitch) {
        read_row(*texture, input->vram, columns, width, row_part(texture, level, y), stored);
        /* The common formats each get a loop of their own. */
        if (format == TS_TEXEL_1555) {
            convert_row(*texture, input->regs, TS_TEXEL_1555, stored, width, colors);
        } else if (format == TS_TEXEL_565) {
            convert_row(*texture, input->regs, TS_TEXEL_565, stored, width, colors);
        } else if (format == TS_TEXEL_4444) {
            convert_row(*texture, input->regs, TS_TEXEL_4444, stored, width, colors);
        } else if (format == TS_TEXEL_YUV422) {
            convert_row(*texture, input->regs, TS_TEXEL_YUV422, stored, width, colors);
        } else {
            convert_row(*texture, input->regs, format, stored, width, colors);
        }
        memcpy(to, colors, width * sizeof *to);
    }
}
