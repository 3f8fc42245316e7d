/* The vector shader's texture unit, on decoded textures.
 *
 * Each wrap mode is turned into a position within the texture, from which the filter reads to the
 * right and downward. That gives the reference's bits, because a filter's sum is the same from
 * either end, and because two equal texels mix to that texel. */
#include "gpu/pvr2/batch.h"
#include "gpu/pvr2/texture_cache.h"

typedef double pairs __attribute__((vector_size(TS_VECTOR_BYTES)));

typedef struct footprints {
    ts_vi32 u[TS_PVR2_TILE], v[TS_PVR2_TILE]; /* in TS_TEXEL_STEPS */
    ts_vi32 weight[TS_PVR2_TILE];             /* of 256, in a trilinear pass */
    _Alignas(TS_VECTOR_BYTES) uint32_t index[TS_PVR2_TILE][LANES];
} footprints;

typedef struct axis {
    plane coordinate;
    ts_vu32 origin;
    ts_vi32 size; /* of level 0, in TS_TEXEL_STEPS */
} axis;

TS_INLINE axis axis_of(const ts_shader *shader, int which, int size_log2, const batch *b,
                       bool packed) {
    return (axis){plane_of(&shader->geometry, which, b, packed),
                  (ts_vu32)splat((int32_t)shader->material->origin[which]),
                  splat(TS_TEXEL_STEPS << size_log2)};
}

/* `kept` has the bits of a position that the filter uses. */
TS_INLINE ts_vi32 position_at(const axis *a, ts_vf32 biased, ts_wrap wrap, const ts_vi32 *level,
                              int32_t kept) {
    if (wrap == TS_WRAP_CLAMP) {
        biased = max_float(biased, splat_float(1));
    }
    ts_vi32 position = (ts_vi32)((ts_vu32)biased - a->origin);
    ts_vi32 size = level ? a->size >> *level : a->size;
    position = level ? position >> *level : position;
    if (wrap == TS_WRAP_REPEAT) {
        return position & (size - 1);
    }
    if (wrap == TS_WRAP_FLIP) {
        position &= (2 * size - 1) & kept;
        position = min_int(position, 2 * size - TS_TEXEL_STEPS - position);
    }
    return min_int(max_int(position, splat(0)), size - TS_TEXEL_STEPS);
}

/* Returns the level, and sets the weight. */
TS_INLINE ts_vi32 choose_level(const ts_shader *shader, ts_vf32 w, ts_vi32 *weight) {
    bool second = shader->material->filter == TS_FILTER_TRILINEAR_B;
    w = cut_lanes(w, TS_MIP_BITS);
    ts_vi32 bits =
        (ts_vi32)max_float(cut_lanes(w * w, TS_MIP_BITS) * shader->mip_scale, splat_float(1));
    if (shader->material->filter >= TS_FILTER_TRILINEAR_A) {
        ts_vi32 next = bits >> 15 & 254;
        next += (next == 254) & 2;
        *weight = second ? next : 256 - next;
    }
    return min_int((bits >> 23) - (127 - second),
                   splat(ts_texture_last_level(&shader->material->texture)));
}

/* Of a level of a decoded texture. Each level before it has its height and one more row. */
TS_INLINE ts_vi32 first_row(const ts_texture *texture, ts_vi32 level) {
    ts_vi32 twice_height = splat(2 << texture->width_log2);
    return twice_height - (twice_height >> level) + level;
}

TS_INLINE void find_texels_as(const ts_shader *restrict shader, batch *restrict b,
                              footprints *restrict f, ts_wrap wrap_u, ts_wrap wrap_v,
                              bool has_levels, bool packed) {
    const ts_texture texture = shader->material->texture;
    plane q = plane_of(&shader->geometry, TS_PLANE_Q, b, packed);
    axis along_u = axis_of(shader, TS_PLANE_U, texture.width_log2, b, packed);
    axis along_v = axis_of(shader, TS_PLANE_V, texture.height_log2, b, packed);
    int32_t kept = shader->material->filter == TS_FILTER_POINT ? -TS_TEXEL_STEPS : -1;

    int32_t pitch = (int32_t)ts_decoded_pitch(&texture);
    for (size_t i = 0, count = b->count; i < count; i++) {
        ts_vf32 w = find_w(q, b, i);
        ts_vi32 level = has_levels ? choose_level(shader, w, &f->weight[i]) : splat(0);
        ts_vi32 u =
            position_at(&along_u, geometry_at(along_u.coordinate, b, i) * w + TS_COORDINATE_BIAS,
                        wrap_u, has_levels ? &level : NULL, kept);
        ts_vi32 v =
            position_at(&along_v, geometry_at(along_v.coordinate, b, i) * w + TS_COORDINATE_BIAS,
                        wrap_v, has_levels ? &level : NULL, kept);
        ts_vi32 row = v >> TS_TEXEL_STEP_BITS;
        if (has_levels) {
            row += first_row(&texture, level);
        }
        f->u[i] = u;
        f->v[i] = v;
        store_lanes(f->index[i], multiply_small(row, splat(pitch)) + (u >> TS_TEXEL_STEP_BITS));
    }
}

/* The usual states get loops of their own. */
TS_INLINE void find_texels(const ts_shader *shader, batch *b, footprints *f, bool packed) {
    const uint8_t *wrap = shader->material->wrap;
    if (shader->material->has_levels) {
        find_texels_as(shader, b, f, wrap[0], wrap[1], true, packed);
    } else if (wrap[0] == TS_WRAP_REPEAT && wrap[1] == TS_WRAP_REPEAT) {
        find_texels_as(shader, b, f, TS_WRAP_REPEAT, TS_WRAP_REPEAT, false, packed);
    } else if (wrap[0] == TS_WRAP_CLAMP && wrap[1] == TS_WRAP_CLAMP) {
        find_texels_as(shader, b, f, TS_WRAP_CLAMP, TS_WRAP_CLAMP, false, packed);
    } else {
        find_texels_as(shader, b, f, wrap[0], wrap[1], false, packed);
    }
}

TS_INLINE ts_vi32 gather(const uint32_t *texels, const uint32_t *index) {
#define TEXELS(n) \
    texels[index[n]], texels[index[(n) + 1]], texels[index[(n) + 2]], texels[index[(n) + 3]]
    return (ts_vi32)(ts_vu32){EACH_GROUP(TEXELS)};
}

static void sample_points(const uint32_t *texels, const footprints *f, batch *b) {
    for (size_t i = 0, count = b->count; i < count; i++) {
        b->color[i] = unpack(gather(texels, f->index[i]));
    }
}

TS_INLINE ts_vu16 mix(ts_vu16 first, ts_vu16 second, ts_vu16 weight) {
    return first + (ts_vu16)((ts_vi16)((second - first) * weight) >> TS_TEXEL_STEP_BITS);
}

/* Two neighbouring texels travel as one double, which is what loads into half a register. */
TS_INLINE double load_pair(const uint32_t *texels) {
    double pair;
    memcpy(&pair, texels, sizeof pair);
    return pair;
}

TS_INLINE colors mix_row(const uint32_t *texels, const uint32_t *index, ts_vu16 weight) {
#define FIRST_TWO(n) load_pair(texels + index[n]), load_pair(texels + index[(n) + 1])
#define LAST_TWO(n) FIRST_TWO((n) + 2)
#define EVEN(n) (n), (n) + 2, (n) + LANES, (n) + LANES + 2
#define ODD(n) EVEN((n) + 1)
    ts_vf32 first = (ts_vf32)(pairs){EACH_GROUP(FIRST_TWO)};
    ts_vf32 last = (ts_vf32)(pairs){EACH_GROUP(LAST_TWO)};
#if defined(X86) && TS_VECTOR_BYTES > 16
    /* With each channel's two bytes side by side, one instruction weighs and adds them. */
    first = (ts_vf32)SHUFFLE_BYTES(first, 0x06020400, 0x07030501, 0x0e0a0c08, 0x0f0b0d09);
    last = (ts_vf32)SHUFFLE_BYTES(last, 0x06020400, 0x07030501, 0x0e0a0c08, 0x0f0b0d09);
    ts_vu16 weights = (weight << 8) + (TS_TEXEL_STEPS - weight);
    ts_vf32 rb = __builtin_shufflevector(first, last, EACH_GROUP(EVEN));
    ts_vf32 ag = __builtin_shufflevector(first, last, EACH_GROUP(ODD));
    return (colors){(ts_vu16)X86_INTEGER(maddubs_epi16, rb, weights) >> TS_TEXEL_STEP_BITS,
                    (ts_vu16)X86_INTEGER(maddubs_epi16, ag, weights) >> TS_TEXEL_STEP_BITS};
#else
    colors left = unpack((ts_vi32)__builtin_shufflevector(first, last, EACH_GROUP(EVEN)));
    colors right = unpack((ts_vi32)__builtin_shufflevector(first, last, EACH_GROUP(ODD)));
    return (colors){mix(left.rb, right.rb, weight), mix(left.ag, right.ag, weight)};
#endif
}

static void sample_filtered(const uint32_t *texels, size_t pitch, const footprints *f, batch *b) {
    for (size_t i = 0, count = b->count; i < count; i++) {
        ts_vu16 across = in_both_halves(f->u[i] & (TS_TEXEL_STEPS - 1));
        ts_vu16 down = in_both_halves(f->v[i] & (TS_TEXEL_STEPS - 1));
        colors upper = mix_row(texels, f->index[i], across);
        colors lower = mix_row(texels + pitch, f->index[i], across);
        b->color[i] = (colors){mix(upper.rb, lower.rb, down), mix(upper.ag, lower.ag, down)};
    }
}

/* A bump map's rotation is filtered from one end, so here each of the texels is wrapped by itself.
 */
typedef struct taps {
    ts_vi32 texel[2], weight;
} taps;

TS_INLINE taps taps_at(const axis *a, ts_vf32 coordinate, ts_wrap wrap, ts_vi32 level) {
    ts_vf32 biased = coordinate + TS_COORDINATE_BIAS;
    biased = wrap == TS_WRAP_CLAMP ? max_float(biased, splat_float(1)) : biased;
    ts_vi32 position = (ts_vi32)((ts_vu32)biased - a->origin) >> level;
    position = wrap == TS_WRAP_CLAMP ? max_int(position, splat(0)) : position;
    ts_vi32 size = a->size >> level >> TS_TEXEL_STEP_BITS;
    taps result = {.weight = position & (TS_TEXEL_STEPS - 1)};
    for (int i = 0; i < 2; i++) {
        ts_vi32 texel = (position >> TS_TEXEL_STEP_BITS) + i;
        texel ^= wrap == TS_WRAP_FLIP ? (texel & size) != 0 : splat(0);
        result.texel[i] = wrap == TS_WRAP_CLAMP ? min_int(texel, size - 1) : texel & (size - 1);
    }
    return result;
}

TS_INLINE ts_vi32 mix_bumps(ts_vi32 first, ts_vi32 second, ts_vi32 weight) {
    ts_vi32 elevation =
        (ts_vi32)mix((ts_vu16)(first >> 8), (ts_vu16)(second >> 8), (ts_vu16)weight);
    ts_vi32 up = (second - first) & 255;
    ts_vi32 from_first = (up < 128) | ((up == 128) & ((first & 255) > (second & 255)));
    ts_vi32 turn = choose(from_first, multiply_small(up, weight),
                          multiply_small(256 - up, TS_TEXEL_STEPS - 1 - weight));
    return elevation << 8 |
           ((choose(from_first, first, second) + (turn >> TS_TEXEL_STEP_BITS)) & 255);
}

static void sample_filtered_bumps(const ts_shader *shader, footprints *f, batch *b) {
    const ts_material *material = shader->material;
    const ts_texture *texture = &material->texture;
    plane q = plane_of(&shader->geometry, TS_PLANE_Q, b, b->packed);
    axis along_u = axis_of(shader, TS_PLANE_U, texture->width_log2, b, b->packed);
    axis along_v = axis_of(shader, TS_PLANE_V, texture->height_log2, b, b->packed);
    for (size_t i = 0; i < b->count; i++) {
        ts_vf32 w = find_w(q, b, i);
        ts_vi32 level = material->has_levels ? choose_level(shader, w, &f->weight[i]) : splat(0);
        taps u =
            taps_at(&along_u, geometry_at(along_u.coordinate, b, i) * w, material->wrap[0], level);
        taps v =
            taps_at(&along_v, geometry_at(along_v.coordinate, b, i) * w, material->wrap[1], level);
        ts_vi32 rows[2];
        for (int row = 0; row < 2; row++) {
            ts_vi32 start = multiply_small(v.texel[row] + first_row(texture, level),
                                           splat((int32_t)ts_decoded_pitch(texture)));
            store_lanes(f->index[0], start + u.texel[0]);
            store_lanes(f->index[1], start + u.texel[1]);
            rows[row] = mix_bumps(gather(material->texels, f->index[0]),
                                  gather(material->texels, f->index[1]), u.weight);
        }
        b->color[i] = unpack(mix_bumps(rows[0], rows[1], v.weight));
    }
}

void TS_KERNEL(ts_pvr2_sample)(const ts_shader *shader, batch *b) {
    const ts_material *material = shader->material;
    footprints f;
    if (material->bump && material->filter != TS_FILTER_POINT) {
        sample_filtered_bumps(shader, &f, b);
    } else {
        if (b->packed) {
            find_texels(shader, b, &f, true);
        } else {
            find_texels(shader, b, &f, false);
        }
        if (material->filter == TS_FILTER_POINT) {
            sample_points(material->texels, &f, b);
        } else {
            sample_filtered(material->texels, ts_decoded_pitch(&material->texture), &f, b);
        }
    }
    for (size_t i = 0; material->filter >= TS_FILTER_TRILINEAR_A && i < b->count; i++) {
        ts_vu16 weight = in_both_halves(f.weight[i]);
        b->color[i] = (colors){b->color[i].rb * weight >> 8, b->color[i].ag * weight >> 8};
    }
}
