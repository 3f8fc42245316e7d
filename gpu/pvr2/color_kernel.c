/* The vector shader's colours: interpolation, the shading modes, offset colour, clamp and fog. */
#include "gpu/pvr2/batch.h"

TS_INLINE colors splat_color(uint32_t argb) {
    return unpack(splat((int32_t)argb));
}

TS_INLINE ts_vu16 saturate(ts_vu16 level) {
    return min_half(level, (ts_vu16){0} + 255);
}

TS_INLINE ts_vi32 level_at(plane p, const batch *b, size_t i) {
    return to_int_within(plane_at(p, b, i) * b->w[i] + 0.5F, 0, 255);
}

/* Constant channels are worked out with the others, and then replaced. */
TS_INLINE void interpolate_as(const ts_color_planes *color, bool grey, bool packed, const batch *b,
                              colors *to) {
    bool has_alpha = color->varying >> 24;
    colors varying = splat_color(color->varying);
    colors constant = splat_color(color->constant);
    plane planes[4];
    TS_UNROLLED for (int i = 0; i < 4; i++) {
        planes[i] = plane_of(&color->planes, i, b, packed);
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
    bool grey = color->varying && (color->grey || !(color->varying << 8));
    if (!color->varying) {
        colors constant = splat_color(color->constant);
        for (size_t i = 0, count = b->count; i < count; i++) {
            to[i] = constant;
        }
    } else if (grey && b->packed) {
        interpolate_as(color, true, true, b, to);
    } else if (grey) {
        interpolate_as(color, true, false, b, to);
    } else if (b->packed) {
        interpolate_as(color, false, true, b, to);
    } else {
        interpolate_as(color, false, false, b, to);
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
    ts_vu16 forced = (ts_vu16)splat((shader->material->tsp & TS_TSP_IGNORE_TEXTURE_ALPHA) &&
                                            !shader->material->bump
                                        ? FULL_ALPHA
                                        : 0);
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

TS_INLINE ts_vi32 sine_of(const uint8_t *sines, ts_vi32 angle) {
#define SINES(n) \
    sines[angle[n]], sines[angle[(n) + 1]], sines[angle[(n) + 2]], sines[angle[(n) + 3]]
    return (ts_vi32){EACH_GROUP(SINES)};
}

/* Turns each texel's angles into white with the light as its alpha. */
static void light_bumps(const ts_shader *shader, batch *b) {
    const uint8_t *sines = shader->input->sines;
    interpolate(&shader->offset, b, b->other);
    for (size_t i = 0, count = b->count; i < count; i++) {
        ts_vi32 rb = (ts_vi32)b->other[i].rb;
        ts_vi32 ag = (ts_vi32)b->other[i].ag;
        ts_vi32 elevation = (ts_vi32)b->color[i].ag & 255;
        ts_vi32 turn = absolute(((ts_vi32)b->color[i].rb & 255) - (rb & 255));
        ts_vi32 within = (turn ^ ((turn & 64) != 0)) & 63;
        ts_vi32 side = multiply_small(ag & 255, sine_of(sines, 256 - elevation)) >> 8;
        side = multiply_small(side, sine_of(sines, 256 - 4 * within)) >> 8;
        ts_vi32 level = (ag >> 16) + (multiply_small(rb >> 16, sine_of(sines, elevation)) >> 8) +
                        choose(((turn + 64) & 128) != 0, -side, side);
        level = min_int(max_int(level, splat(0)), splat(255));
        b->color[i] = (colors){(ts_vu16){0} + 255, (ts_vu16)(level << 16 | 255)};
    }
}

static void add_offset(batch *b) {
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
    plane q = plane_of(&shader->geometry, TS_PLANE_Q, b, b->packed);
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

void TS_KERNEL(ts_pvr2_color)(const ts_shader *shader, batch *b) {
    const ts_material *material = shader->material;
    if (material->textured) {
        TS_KERNEL(ts_pvr2_sample)(shader, b);
        if (material->bump) {
            light_bumps(shader, b);
        }
        combine(shader, b);
    } else {
        plane q = plane_of(&shader->geometry, TS_PLANE_Q, b, b->packed);
        for (size_t i = 0, count = shader->base.varying ? b->count : 0; i < count; i++) {
            find_w(q, b, i);
        }
        interpolate(&shader->base, b, b->color);
    }
    if (shader->offset.varying || shader->offset.constant || material->fog == TS_FOG_VERTEX) {
        interpolate(&shader->offset, b, b->other);
        if (!material->bump) {
            add_offset(b);
        }
    }
    if (material->tsp & TS_TSP_COLOR_CLAMP) {
        clamp_colors(shader->input->regs, b);
    }
    if (material->fog != TS_FOG_NONE) {
        add_fog(shader, b);
    }
}
