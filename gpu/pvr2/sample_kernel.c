/* The vector shader's texture unit, on decoded textures.
 *
 * Each wrap mode is turned into a position within the texture, from which the filter reads to the
 * right and downward. That gives the reference's bits, because a filter's sum is the same from
 * either end, and because two equal texels mix to that texel. */
#include "gpu/pvr2/batch.h"
#include "gpu/pvr2/texture_cache.h"

typedef double pairs __attribute__((vector_size(TS_VECTOR_BYTES)));

typedef struct footprints {
    ts_vi32 position[2][BATCH_ROOM]; /* u and v, in TS_TEXEL_STEPS */
    ts_vi32 level[BATCH_ROOM];
    ts_vi32 weight[BATCH_ROOM]; /* of 256, in a trilinear pass */
    _Alignas(TS_VECTOR_BYTES) uint32_t index[BATCH_ROOM][LANES];
} footprints;

static void choose_levels(const ts_shader *shader, const batch *b, footprints *f) {
    const ts_material *material = shader->material;
    bool second = material->filter == TS_FILTER_TRILINEAR_B;
    ts_vi32 last = splat(ts_texture_last_level(&material->texture));
    float scale = shader->mip_scale;
    for (size_t i = 0; i < b->count; i++) {
        ts_vf32 w = cut_lanes(b->w[i], TS_MIP_BITS);
        ts_vi32 bits = (ts_vi32)max_float(cut_lanes(w * w, TS_MIP_BITS) * scale, splat_float(1));
        ts_vi32 next = bits >> 15 & 254;
        next += (next == 254) & 2;
        f->level[i] = min_int((bits >> 23) - (127 - second), last);
        f->weight[i] = second ? next : 256 - next;
    }
}

TS_INLINE void place_as(const ts_shader *shader, const batch *b, footprints *f, int axis,
                        ts_wrap wrap, bool mipmapped) {
    const ts_material *material = shader->material;
    const ts_texture *texture = &material->texture;
    plane coordinate = plane_of(&shader->geometry, axis);
    int32_t offset = material->texel_offset[axis];
    int32_t kept = material->filter == TS_FILTER_POINT ? -TS_TEXEL_STEPS : -1;
    ts_vi32 full =
        splat(TS_TEXEL_STEPS << (axis == TS_PLANE_U ? texture->width_log2 : texture->height_log2));
    for (size_t i = 0, count = b->count; i < count; i++) {
        ts_vf32 exact = plane_at(coordinate, &b->chunks[i]) * b->w[i] + (float)TS_COORDINATE_BIAS;
        ts_vi32 position = to_int_within(exact, -TS_COORDINATE_LIMIT, TS_COORDINATE_LIMIT) + offset;
        ts_vi32 size = mipmapped ? full >> f->level[i] : full;
        position = mipmapped ? position >> f->level[i] : position;
        if (wrap == TS_WRAP_FLIP) {
            position &= (2 * size - 1) & kept;
            position = min_int(position, 2 * size - TS_TEXEL_STEPS - position);
        }
        f->position[axis][i] = wrap == TS_WRAP_REPEAT
                                   ? position & (size - 1)
                                   : min_int(max_int(position, splat(0)), size - TS_TEXEL_STEPS);
    }
}

static void place(const ts_shader *shader, const batch *b, footprints *f, int axis) {
    ts_wrap wrap = shader->material->wrap[axis];
    if (shader->material->texture.mipmapped) {
        place_as(shader, b, f, axis, wrap, true);
    } else if (wrap == TS_WRAP_REPEAT) {
        place_as(shader, b, f, axis, TS_WRAP_REPEAT, false);
    } else {
        place_as(shader, b, f, axis, wrap, false);
    }
}

static void find_texels(const ts_texture *texture, size_t count, footprints *f) {
    int width_log2 = texture->width_log2;
    bool mipmapped = texture->mipmapped;
    for (size_t i = 0; i < count; i++) {
        ts_vi32 row = f->position[TS_PLANE_V][i] >> TS_TEXEL_STEP_BITS;
        if (mipmapped) {
            ts_vi32 twice = splat(2 << width_log2);
            row += twice - (twice >> f->level[i]) + f->level[i];
        }
        store_lanes(f->index[i],
                    (row << width_log2) + row + (f->position[TS_PLANE_U][i] >> TS_TEXEL_STEP_BITS));
    }
}

static void sample_points(const uint32_t *texels, const footprints *f, batch *b) {
    for (size_t i = 0, count = b->count; i < count; i++) {
        const uint32_t *index = f->index[i];
#define TEXELS(n) \
    texels[index[n]], texels[index[(n) + 1]], texels[index[(n) + 2]], texels[index[(n) + 3]]
        b->color[i] = unpack((ts_vi32)(ts_vu32){EACH_GROUP(TEXELS)});
#undef TEXELS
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
    colors left = unpack((ts_vi32)__builtin_shufflevector(first, last, EACH_GROUP(EVEN)));
    colors right = unpack((ts_vi32)__builtin_shufflevector(first, last, EACH_GROUP(ODD)));
    return (colors){mix(left.rb, right.rb, weight), mix(left.ag, right.ag, weight)};
}

static void sample_filtered(const uint32_t *texels, size_t pitch, const footprints *f, batch *b) {
    for (size_t i = 0, count = b->count; i < count; i++) {
        ts_vu16 across = in_both_halves(f->position[TS_PLANE_U][i] & (TS_TEXEL_STEPS - 1));
        ts_vu16 down = in_both_halves(f->position[TS_PLANE_V][i] & (TS_TEXEL_STEPS - 1));
        colors upper = mix_row(texels, f->index[i], across);
        colors lower = mix_row(texels + pitch, f->index[i], across);
        b->color[i] = (colors){mix(upper.rb, lower.rb, down), mix(upper.ag, lower.ag, down)};
    }
}

void TS_KERNEL(ts_pvr2_sample)(const ts_shader *shader, batch *b) {
    const ts_material *material = shader->material;
    footprints f;
    if (material->has_levels) {
        choose_levels(shader, b, &f);
    }
    place(shader, b, &f, TS_PLANE_U);
    place(shader, b, &f, TS_PLANE_V);
    find_texels(&material->texture, b->count, &f);
    if (material->filter == TS_FILTER_POINT) {
        sample_points(material->texels, &f, b);
    } else {
        sample_filtered(material->texels, ts_decoded_pitch(&material->texture), &f, b);
    }
    for (size_t i = 0; material->filter >= TS_FILTER_TRILINEAR_A && i < b->count; i++) {
        ts_vu16 weight = in_both_halves(f.weight[i]);
        b->color[i] = (colors){b->color[i].rb * weight >> 8, b->color[i].ag * weight >> 8};
    }
}
