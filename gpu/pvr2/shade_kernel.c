/* The vector shader: colours, fog and blending. reference.c defines the results, and also shades
 * what is left to it: bump maps, and textures for which the cache has no room. */
#include "gpu/pvr2/batch.h"

enum { FULL_ALPHA = 255 << 16 };

TS_INLINE colors splat_color(uint32_t argb) {
    return unpack(splat((int32_t)argb));
}

TS_INLINE ts_vu16 factor_of(ts_vu16 level) {
    return level - (ts_vu16)(level == 255);
}

TS_INLINE ts_vu16 saturate(ts_vu16 level) {
    return min_half(level, (ts_vu16){0} + 255);
}

TS_INLINE ts_vi32 level_at(plane p, const batch *b, size_t i) {
    return to_int_within(plane_at(p, b, i) * b->w[i] + 0.5F, 0, 255);
}

/* Constant channels are worked out with the others, and then replaced. */
TS_INLINE void interpolate_as(const ts_color_planes *color, bool grey, bool has_alpha,
                              const batch *b, colors *to) {
    colors varying = splat_color(color->varying);
    colors constant = splat_color(color->constant);
    plane planes[4];
    TS_UNROLLED for (int i = 0; i < 4; i++) {
        planes[i] = plane_of(&color->planes, i, b);
    }
    for (size_t i = 0, count = b->count; i < count; i++) {
        ts_vi32 green = level_at(planes[1], b, i);
        ts_vu16 rb = grey ? in_both_halves(green)
                          : (ts_vu16)(level_at(planes[0], b, i) | level_at(planes[2], b, i) << 16);
        ts_vu16 ag = (ts_vu16)(has_alpha ? green | level_at(planes[3], b, i) << 16 : green);
        to[i] = (colors){(rb & varying.rb) | constant.rb, (ag & varying.ag) | constant.ag};
    }
}

static void interpolate(const ts_color_planes *color, const batch *b, colors *to) {
    bool has_alpha = color->varying >> 24;
    if (!color->varying) {
        colors constant = splat_color(color->constant);
        for (size_t i = 0, count = b->count; i < count; i++) {
            to[i] = constant;
        }
    } else if (color->grey || !(color->varying << 8)) {
        interpolate_as(color, true, has_alpha, b, to);
    } else {
        interpolate_as(color, false, has_alpha, b, to);
    }
}

TS_INLINE colors combine_one(uint32_t shading, colors texel, colors base) {
    const ts_vu16 alphas = (ts_vu16)splat(~0xffff);
    if (shading == TS_SHADING_DECAL_ALPHA) {
        ts_vu16 opacity = factor_of(alpha_of(texel));
        ts_vu16 green = (texel.ag * opacity >> 8) + (base.ag * (256 - opacity) >> 8);
        return (colors){(texel.rb * opacity >> 8) + (base.rb * (256 - opacity) >> 8),
                        green_and_alpha(green, base.ag)};
    }
    if (shading == TS_SHADING_MODULATE) {
        return (colors){texel.rb * base.rb >> 8,
                        green_and_alpha(texel.ag * base.ag >> 8, texel.ag)};
    }
    /* Two full alphas multiply to 2^16, which wraps; one less than that is what is wanted. */
    ts_vu16 texel_full = (ts_vu16)(texel.ag == 255) & alphas;
    ts_vu16 base_full = (ts_vu16)(base.ag == 255) & alphas;
    return (colors){texel.rb * base.rb >> 8,
                    ((texel.ag - texel_full) * (base.ag - base_full) + (texel_full & base_full)) >>
                        8};
}

TS_INLINE void combine_as(const ts_shader *shader, uint32_t shading, batch *b) {
    ts_vu16 forced =
        (ts_vu16)splat(shader->material->tsp & TS_TSP_IGNORE_TEXTURE_ALPHA ? FULL_ALPHA : 0);
    bool varies = shader->base.varying;
    colors constant = splat_color(shader->base.constant);
    for (size_t i = 0, count = b->count; i < count; i++) {
        colors texel = {b->color[i].rb, b->color[i].ag | forced};
        b->color[i] = shading == TS_SHADING_DECAL
                          ? texel
                          : combine_one(shading, texel, varies ? b->other[i] : constant);
    }
}

static void combine(const ts_shader *shader, batch *b) {
    uint32_t shading = TS_PVR2_GET(shader->material->tsp, TS_TSP_SHADING);
    if (shading != TS_SHADING_DECAL && shader->base.varying) {
        interpolate(&shader->base, b, b->other);
    }
    if (shading == TS_SHADING_MODULATE) {
        combine_as(shader, TS_SHADING_MODULATE, b);
    } else if (shading == TS_SHADING_MODULATE_ALPHA) {
        combine_as(shader, TS_SHADING_MODULATE_ALPHA, b);
    } else {
        combine_as(shader, shading, b);
    }
}

static void add_offset(const ts_shader *shader, batch *b) {
    interpolate(&shader->offset, b, b->other);
    for (size_t i = 0, count = b->count; i < count; i++) {
        ts_vu16 green = (ts_vu16)((ts_vi32)b->other[i].ag & 0xffff);
        b->color[i] =
            (colors){saturate(b->color[i].rb + b->other[i].rb), saturate(b->color[i].ag + green)};
    }
}

static void clamp_colors(const uint32_t *regs, batch *b) {
    colors most = splat_color(TS_PVR2_REG(regs, FOG_CLAMP_MAX));
    colors least = splat_color(TS_PVR2_REG(regs, FOG_CLAMP_MIN));
    for (size_t i = 0, count = b->count; i < count; i++) {
        b->color[i] = (colors){max_half(min_half(b->color[i].rb, most.rb), least.rb),
                               max_half(min_half(b->color[i].ag, most.ag), least.ag)};
    }
}

TS_INLINE ts_vu16 fog_level(const uint32_t *table, ts_vf32 scaled) {
    scaled = min_float(max_float(scaled, splat_float(1)), splat_float(TS_FOG_LIMIT));
    ts_vi32 bits = (ts_vi32)scaled - (ts_vi32)splat_float(1);
    ts_vi32 index = bits >> 19;
#define ENTRIES(n) \
    table[index[n]], table[index[(n) + 1]], table[index[(n) + 2]], table[index[(n) + 3]]
    colors entry = unpack((ts_vi32)((ts_vu32){EACH_GROUP(ENTRIES)} & 0xffff));
    ts_vu16 weight = (ts_vu16)(bits >> 11 & 255);
    return in_both_halves((ts_vi32)((entry.ag * (256 - weight) + entry.rb * weight) >> 8));
}

static void add_fog(const ts_shader *shader, batch *b) {
    const uint32_t *regs = shader->input->regs;
    uint32_t mode = shader->material->fog;
    colors fog = splat_color(mode == TS_FOG_VERTEX ? TS_PVR2_REG(regs, FOG_COL_VERT)
                                                   : TS_PVR2_REG(regs, FOG_COL_RAM));
    plane q = plane_of(&shader->geometry, TS_PLANE_Q, b);
    float density = shader->fog_density;
    for (size_t i = 0, count = b->count; i < count; i++) {
        colors c = b->color[i];
        ts_vu16 level = mode == TS_FOG_VERTEX ? alpha_of(b->other[i])
                                              : fog_level(&TS_PVR2_REG(regs, FOG_TABLE),
                                                          geometry_at(q, b, i) * density);
        b->color[i] =
            mode == TS_FOG_TABLE_2
                ? (colors){fog.rb, green_and_alpha(fog.ag, level)}
                : (colors){(c.rb * (256 - level) + fog.rb * level) >> 8,
                           green_and_alpha((c.ag * (256 - level) + fog.ag * level) >> 8, c.ag)};
    }
}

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

TS_INLINE void blend_as(const batch *b, uint32_t src_mode, uint32_t dst_mode, uint32_t *target) {
    bool solid = b->solid;
    target += b->column;
    for (size_t i = 0, count = b->count; i < count; i++) {
        uint32_t *at = target + b->chunks[i].row * TS_PVR2_TILE;
        colors src = b->color[i];
        colors dst = unpack(load_lanes(at));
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

static void blend(uint32_t tsp, batch *b, ts_canvas *canvas) {
    uint32_t src_mode = TS_PVR2_GET(tsp, TS_TSP_SRC_BLEND);
    uint32_t dst_mode = TS_PVR2_GET(tsp, TS_TSP_DST_BLEND);
    uint32_t *target = tsp & TS_TSP_DST_SELECT ? canvas->secondary : canvas->primary;
    if (tsp & TS_TSP_SRC_SELECT) {
        if (tsp & TS_TSP_DST_SELECT) {
            return;
        }
        for (size_t i = 0; i < b->count; i++) {
            b->color[i] =
                unpack(load_lanes(canvas->secondary + b->chunks[i].row * TS_PVR2_TILE + b->column));
        }
    }
    if (src_mode == TS_BLEND_ONE && dst_mode == TS_BLEND_ZERO) {
        blend_as(b, TS_BLEND_ONE, TS_BLEND_ZERO, target);
    } else if (src_mode == TS_BLEND_SRC_ALPHA && dst_mode == TS_BLEND_INVERSE_SRC_ALPHA) {
        blend_as(b, TS_BLEND_SRC_ALPHA, TS_BLEND_INVERSE_SRC_ALPHA, target);
    } else if (src_mode == TS_BLEND_SRC_ALPHA && dst_mode == TS_BLEND_ONE) {
        blend_as(b, TS_BLEND_SRC_ALPHA, TS_BLEND_ONE, target);
    } else {
        blend_as(b, src_mode, dst_mode, target);
    }
}

static void shade_batch(const ts_shader *shader, batch *b, ts_mask *mask, ts_canvas *canvas) {
    const ts_material *material = shader->material;
    if (material->textured) {
        TS_KERNEL(ts_pvr2_sample)(shader, b);
        combine(shader, b);
    } else {
        plane q = plane_of(&shader->geometry, TS_PLANE_Q, b);
        for (size_t i = 0, count = shader->base.varying ? b->count : 0; i < count; i++) {
            find_w(q, b, i);
        }
        interpolate(&shader->base, b, b->color);
    }
    if (shader->offset.varying || shader->offset.constant || material->fog == TS_FOG_VERTEX) {
        add_offset(shader, b);
    }
    if (material->tsp & TS_TSP_COLOR_CLAMP) {
        clamp_colors(shader->input->regs, b);
    }
    if (material->fog != TS_FOG_NONE) {
        add_fog(shader, b);
    }
    if (shader->alpha_test) {
        test_alpha(shader->input->regs, b, mask);
    }
    blend(material->tsp, b, canvas);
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

void TS_KERNEL(ts_pvr2_shade)(const ts_shader *shader, ts_mask *mask, ts_canvas *canvas) {
    const ts_material *material = shader->material;
    if (material->textured && !material->texels) {
        ts_pvr2_reference()->shade(shader, mask, canvas);
        return;
    }
    if (material->replaces && !material->textured && !shader->base.varying && !shader->alpha_test &&
        material->fog == TS_FOG_NONE && !(material->tsp & TS_TSP_COLOR_CLAMP)) {
        paint(shader->base.constant, mask, canvas->primary);
        return;
    }
    batch b;
    for (uint32_t left = mask->columns; left;) {
        int x = TS_MIN(__builtin_ctz(left), TS_PVR2_TILE - LANES);
        uint32_t wanted = left & (uint32_t)ALL_LANES << x;
        left ^= wanted;
        b.x = lane_floats() + ((float)(canvas->left + x) + shader->sample);
        gather_rows(mask, wanted, x, (float)canvas->top + shader->sample, &b);
        shade_batch(shader, &b, mask, canvas);
    }
}
