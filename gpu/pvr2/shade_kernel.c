/* The vector shader: makes batches of a triangle's pixels, has them coloured, and blends them.
 * reference.c defines the results, and also shades with textures for which the cache has no room.
 */
#include "gpu/pvr2/batch.h"

static void test_alpha(const uint32_t *regs, batch *b, ts_mask *mask) {
    int32_t least = (int32_t)(TS_PVR2_REG(regs, PT_ALPHA_REF) & 255) << 16;
    for (size_t i = 0, count = b->count; i < count; i++) {
        const chunk *at = &b->chunks[i];
        ts_vi32 fails = (ts_vi32)b->color[i].ag < least;
        b->color[i].ag = green_and_alpha(b->color[i].ag, (ts_vu16)(~fails & FULL_ALPHA));
        mask->rows[at->row] ^= (bits_of_lanes(fails) & at->bits) << b->column;
    }
}

/* `value` times its blend factor. */
TS_INLINE colors weigh(uint32_t mode, colors value, colors other, colors src, colors dst) {
    if (mode <= TS_BLEND_ONE) {
        return mode == TS_BLEND_ONE ? value : (colors){{0}, {0}};
    }
    colors factor = other;
    if (mode >= TS_BLEND_SRC_ALPHA) {
        factor.rb = factor.ag = alpha_of(mode >= TS_BLEND_DST_ALPHA ? dst : src);
    }
    factor = (colors){factor_of(factor.rb), factor_of(factor.ag)};
    if (mode % 2) {
        factor = (colors){256 - factor.rb, 256 - factor.ag};
    }
    return (colors){value.rb * factor.rb >> 8, value.ag * factor.ag >> 8};
}

/* A chunk's pixels are `pitch` times its row from `target`. */
TS_INLINE void blend_as(const batch *b, uint32_t src_mode, uint32_t dst_mode, uint32_t *target,
                        size_t pitch) {
    bool solid = b->solid;
    for (size_t i = 0, count = b->count; i < count; i++) {
        uint32_t *at = target + b->chunks[i].row * pitch;
        colors src = b->color[i];
        colors dst =
            src_mode == TS_BLEND_ONE && dst_mode == TS_BLEND_ZERO ? src : unpack(load_lanes(at));
        colors first = weigh(src_mode, src, dst, src, dst);
        colors second = weigh(dst_mode, dst, src, src, dst);
        /* Factors that add up to the whole cannot overflow. */
        bool fits = dst_mode == TS_BLEND_ZERO ||
                    (src_mode == TS_BLEND_SRC_ALPHA && dst_mode == TS_BLEND_INVERSE_SRC_ALPHA);
        ts_vi32 after =
            fits ? repack((colors){first.rb + second.rb, first.ag + second.ag})
                 : (ts_vi32)add_bytes_saturating((ts_vu32)repack(first), (ts_vu32)repack(second));
        if (solid) {
            store_lanes(at, after);
        } else {
            store_some(at, b->chunks[i].bits, 0, after);
        }
    }
}

static void blend(uint32_t tsp, const batch *b, uint32_t *target, size_t pitch) {
    uint32_t src_mode = TS_PVR2_GET(tsp, TS_TSP_SRC_BLEND);
    uint32_t dst_mode = TS_PVR2_GET(tsp, TS_TSP_DST_BLEND);
    if (src_mode == TS_BLEND_ONE && dst_mode == TS_BLEND_ZERO) {
        blend_as(b, TS_BLEND_ONE, TS_BLEND_ZERO, target, pitch);
    } else if (src_mode == TS_BLEND_SRC_ALPHA && dst_mode == TS_BLEND_INVERSE_SRC_ALPHA) {
        blend_as(b, TS_BLEND_SRC_ALPHA, TS_BLEND_INVERSE_SRC_ALPHA, target, pitch);
    } else if (src_mode == TS_BLEND_SRC_ALPHA && dst_mode == TS_BLEND_ONE) {
        blend_as(b, TS_BLEND_SRC_ALPHA, TS_BLEND_ONE, target, pitch);
    } else {
        blend_as(b, src_mode, dst_mode, target, pitch);
    }
}

/* One colour, stored as it is: most backgrounds, and flat polygons. */
static void paint(uint32_t color, const ts_mask *mask, uint32_t *restrict to) {
    for (int y = mask->top; y < mask->bottom; y++) {
        uint32_t *row = to + y * TS_PVR2_TILE;
        if (mask->rows[y] == UINT32_MAX) {
            TS_UNROLLED for (int x = 0; x < TS_PVR2_TILE; x += LANES) {
                store_lanes(row + x, splat((int32_t)color));
            }
            continue;
        }
        for (uint32_t left = mask->columns; left;) {
            int x = TS_MIN(__builtin_ctz(left), TS_PVR2_TILE - LANES);
            left &= ~((uint32_t)ALL_LANES << x);
            store_some(row + x, mask->rows[y] >> x, 0, splat((int32_t)color));
        }
    }
}

/* Makes a batch of the rows that have a pixel in the `wanted` columns, from column x. */
static void gather_rows(const ts_mask *restrict mask, uint32_t wanted, int x, float top,
                        batch *restrict b) {
    size_t count = 0;
    uint32_t missing = 0;
    float y_sample = top + (float)mask->top;
    for (int y = mask->top; y < mask->bottom; y++) {
        uint32_t bits = (mask->rows[y] & wanted) >> x;
        b->chunks[count] = (chunk){y_sample++, (uint16_t)y, (uint16_t)bits};
        count += bits != 0;
        missing |= bits ? bits ^ ALL_LANES : 0;
    }
    b->count = count;
    b->column = x;
    b->solid = missing == 0;
}

static void shade_strips(const ts_shader *shader, ts_mask *mask, ts_canvas *canvas) {
    uint32_t tsp = shader->material->tsp;
    batch b;
    b.packed = false;
    for (uint32_t left = mask->columns; left;) {
        int x = TS_MIN(__builtin_ctz(left), TS_PVR2_TILE - LANES);
        uint32_t wanted = left & (uint32_t)ALL_LANES << x;
        left ^= wanted;
        b.x[0] = lane_floats() + ((float)(canvas->left + x) + shader->sample);
        gather_rows(mask, wanted, x, (float)canvas->top + shader->sample, &b);
        TS_KERNEL(ts_pvr2_color)(shader, &b);
        if (shader->alpha_test) {
            test_alpha(shader->input->regs, &b, mask);
        }
        for (size_t i = 0; (tsp & TS_TSP_SRC_SELECT) && i < b.count; i++) {
            b.color[i] = unpack(load_lanes(canvas->secondary + b.chunks[i].row * TS_PVR2_TILE + x));
        }
        if (!(tsp & TS_TSP_DST_SELECT)) {
            blend(tsp, &b, canvas->primary + x, TS_PVR2_TILE);
        } else if (!(tsp & TS_TSP_SRC_SELECT)) {
            blend(tsp, &b, canvas->secondary + x, TS_PVR2_TILE);
        }
    }
}

/* Lists the mask's pixels by their places in the tile, and then the last one over again. */
TS_INLINE void list_places(const ts_mask *restrict mask, int32_t *restrict places) {
    int32_t last = 0;
    for (int y = mask->top; y < mask->bottom; y++) {
        for (uint64_t left = mask->rows[y]; left;) {
            int x = __builtin_ctzll(left);
            int length = __builtin_ctzll(~(left >> x) | 1 << LANES);
            store_lanes(places, lane_numbers() + (y * TS_PVR2_TILE + x));
            places += length;
            last = y * TS_PVR2_TILE + x + length - 1;
            left = left >> (x + length) << (x + length);
        }
    }
    store_lanes(places, splat(last));
}

static void shade_packed(const ts_shader *shader, const ts_mask *mask, size_t count,
                         ts_canvas *canvas) {
    _Alignas(TS_VECTOR_BYTES) int32_t places[PACKED_PIXELS + LANES];
    _Alignas(TS_VECTOR_BYTES) uint32_t pixels[PACKED_PIXELS + LANES];
    batch b;
    b.packed = b.solid = true;
    b.count = (count + LANES - 1) / LANES;
    list_places(mask, places);
    float left = (float)canvas->left + shader->sample;
    float top = (float)canvas->top + shader->sample;
    for (size_t i = 0; i < b.count; i++) {
        ts_vi32 place = load_lanes(places + i * LANES);
        b.x[i] = __builtin_convertvector(place & (TS_PVR2_TILE - 1), ts_vf32) + left;
        b.y[i] = __builtin_convertvector((ts_vi32)((ts_vu32)place / TS_PVR2_TILE), ts_vf32) + top;
        b.chunks[i].row = (uint16_t)i;
    }

    TS_KERNEL(ts_pvr2_color)(shader, &b);
    if (shader->material->replaces) {
        blend_as(&b, TS_BLEND_ONE, TS_BLEND_ZERO, pixels, LANES);
    } else {
        for (size_t i = 0; i < b.count * LANES; i++) {
            pixels[i] = canvas->primary[places[i]];
        }
        blend(shader->material->tsp, &b, pixels, LANES);
    }
    /* Lanes past the end repeat the last pixel, so whole groups of four can be stored. */
    for (size_t i = 0; i < count; i += 4) {
        TS_UNROLLED for (size_t lane = 0; lane < 4; lane++) {
            canvas->primary[places[i + lane]] = pixels[i + lane];
        }
    }
}

/* A packed chunk costs about half as much again as a strip's. */
static bool packing_pays(const ts_mask *mask, uint32_t pixels) {
    int width = TS_PVR2_TILE - __builtin_clz(mask->columns) - __builtin_ctz(mask->columns);
    uint32_t in_strips = (uint32_t)((mask->bottom - mask->top) * ((width + LANES - 1) / LANES));
    return pixels <= PACKED_PIXELS && (pixels + LANES - 1) / LANES * 3 / 2 < in_strips;
}

void TS_KERNEL(ts_pvr2_shade)(const ts_shader *shader, ts_mask *mask, ts_canvas *canvas) {
    const ts_material *material = shader->material;
    if (material->textured && !material->texels) {
        ts_pvr2_reference()->shade(shader, mask, canvas);
    } else if (material->replaces && !material->textured && !shader->base.varying &&
               !shader->alpha_test && material->fog == TS_FOG_NONE &&
               !(material->tsp & TS_TSP_COLOR_CLAMP)) {
        paint(shader->base.constant, mask, canvas->primary);
    } else if (!shader->alpha_test && !(material->tsp & (TS_TSP_SRC_SELECT | TS_TSP_DST_SELECT)) &&
               packing_pays(mask, shader->pixels)) {
        shade_packed(shader, mask, shader->pixels, canvas);
    } else {
        shade_strips(shader, mask, canvas);
    }
}
