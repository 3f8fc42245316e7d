/* The state that bits, tiny and material chunks leave behind, and the polygon header that a strip
 * chunk makes of it. Each family keeps its own, from one model and one call to the next. */
#include "hle/ninja/draw.h"

#define FIELD(field) TS_PVR2_PUT(field, UINT32_MAX)
#define BLEND_BITS \
    (FIELD(TS_TSP_SRC_BLEND) | FIELD(TS_TSP_DST_BLEND) | TS_TSP_SRC_SELECT | TS_TSP_DST_SELECT)
#define ADDRESSING_BITS (TS_TSP_FLIP_U | TS_TSP_FLIP_V | TS_TSP_CLAMP_U | TS_TSP_CLAMP_V)

enum { SIX_TRIANGLES = 3, MIPMAP_D_ONE = 4, MAX_EXPONENT = 16 };

static uint32_t replace(uint32_t word, uint32_t mask, uint32_t bits) {
    return (word & ~mask) | (bits & mask);
}

static uint32_t blend(unsigned source, unsigned destination) {
    return TS_PVR2_PUT(TS_TSP_SRC_BLEND, source) | TS_PVR2_PUT(TS_TSP_DST_BLEND, destination);
}

uint32_t ts_ninja_default_tsp(void) {
    return blend(TS_BLEND_SRC_ALPHA, TS_BLEND_INVERSE_SRC_ALPHA) |
           TS_PVR2_PUT(TS_TSP_MIPMAP_D, MIPMAP_D_ONE) |
           TS_PVR2_PUT(TS_TSP_SHADING, TS_SHADING_MODULATE_ALPHA);
}

uint32_t ts_ninja_control_word(ts_pvr2_list list) {
    return TS_PVR2_PUT(TS_PCW_TYPE, TS_PARA_POLYGON) | TS_PVR2_PUT(TS_PCW_LIST, list) |
           TS_PCW_GROUP_ENABLE | TS_PVR2_PUT(TS_PCW_STRIP_LENGTH, SIX_TRIANGLES);
}

uint32_t ts_ninja_isp_word(void) {
    return TS_PVR2_PUT(TS_ISP_COMPARE, TS_COMPARE_GREATER_EQUAL) |
           TS_PVR2_PUT(TS_ISP_CULL, TS_CULL_SMALL);
}

uint32_t ts_ninja_tsp_word(const ts_ninja *ninja, uint32_t tsp, ts_pvr2_list list) {
    tsp |= TS_PVR2_PUT(TS_TSP_FOG, ninja->fog ? TS_FOG_TABLE : TS_FOG_NONE);
    if (list != TS_LIST_OPAQUE) {
        return tsp | TS_TSP_USE_ALPHA;
    }
    return replace(tsp, BLEND_BITS, blend(TS_BLEND_ONE, TS_BLEND_ZERO)) |
           TS_TSP_IGNORE_TEXTURE_ALPHA;
}

void ts_ninja_reset_materials(ts_ninja *ninja) {
    for (int i = 0; i < 2 * TS_NINJA_FAMILIES; i++) {
        ninja->materials[i / 2][i % 2] = (ts_ninja_material){
            .diffuse = {1, 1, 1, 1},
            .ambient = {1, 1, 1, 1},
            .tsp = ts_ninja_default_tsp(),
            .texture.problem = "no texture chunk has come before it",
        };
    }
}

static uint32_t with_blend(uint32_t tsp, unsigned flags) {
    return replace(tsp, BLEND_BITS,
                   blend(flags >> 3, flags) | (ts_bits(flags, 7, 1) ? TS_TSP_SRC_SELECT : 0) |
                       (ts_bits(flags, 6, 1) ? TS_TSP_DST_SELECT : 0));
}

static uint32_t with_mipmap_d(uint32_t tsp, unsigned flags) {
    return replace(tsp, FIELD(TS_TSP_MIPMAP_D), TS_PVR2_PUT(TS_TSP_MIPMAP_D, flags));
}

static void set_colors(ts_ninja *ninja, const ts_nj_chunk *chunk, ts_ninja_material *material) {
    const uint8_t *color = chunk->data;
    if (chunk->type->fields & TS_NJ_DIFFUSE) {
        ts_ninja_unpack(ts_load32(color), material->diffuse);
        color += 4;
        if (ninja->control & TS_NINJA_CONSTANT_MATERIAL) {
            glm_vec4_copy(ninja->constant_material, material->diffuse);
        } else if (ninja->control & TS_NINJA_OFFSET_MATERIAL) {
            glm_vec4_add(material->diffuse, ninja->constant_material, material->diffuse);
        }
    }
    if (chunk->type->fields & TS_NJ_AMBIENT) {
        ts_ninja_unpack(ts_load32(color), material->ambient);
        color += 4;
    }
    if (chunk->type->fields & TS_NJ_SPECULAR) {
        ts_ninja_unpack(ts_bits(ts_load32(color), 0, 24), material->specular);
        material->exponent = TS_MIN(color[3], MAX_EXPONENT);
    }
}

/* Only the plain routines read the filter's upper bit, which asks for trilinear. */
static void set_texture(ts_ninja_draw *draw, const ts_nj_chunk *chunk,
                        ts_ninja_material *material) {
    uint32_t word = ts_load16(chunk->data);
    uint32_t filter = ts_bits(word, 14, draw->family == TS_NINJA_PLAIN ? 2 : 1);
    material->tsp = replace(with_mipmap_d(material->tsp, chunk->flags),
                            ADDRESSING_BITS | FIELD(TS_TSP_FILTER) | TS_TSP_SUPER_SAMPLE,
                            (chunk->flags >> 4) * TS_TSP_CLAMP_V |
                                TS_PVR2_PUT(TS_TSP_FILTER, TS_MIN(filter, TS_FILTER_TRILINEAR_A)) |
                                ts_bits(word, 13, 1) * TS_TSP_SUPER_SAMPLE);
    material->texture = ts_ninja_texture_in_list(draw->ninja, ts_nj_texture_id(chunk));
}

void ts_ninja_apply_state(ts_ninja_draw *draw, const ts_nj_chunk *chunk) {
    ts_ninja *ninja = draw->ninja;
    ts_ninja_material *material =
        &ninja->materials[draw->family][(chunk->type->fields & TS_NJ_SECOND) != 0];
    switch (chunk->type->role) {
    case TS_NJ_MATERIAL:
    case TS_NJ_BLEND:
        set_colors(ninja, chunk, material);
        material->tsp = with_blend(material->tsp, chunk->flags);
        break;
    case TS_NJ_MIPMAP_D:
        if (draw->family == TS_NINJA_PLAIN) {
            material->tsp = with_mipmap_d(material->tsp, chunk->flags);
        }
        break;
    case TS_NJ_EXPONENT:
        material->exponent = TS_MIN(ts_bits(chunk->flags, 0, 5), MAX_EXPONENT);
        break;
    case TS_NJ_TEXTURE:
        set_texture(draw, chunk, material);
        break;
    case TS_NJ_BUMP:
        ts_unemulated(ninja->context, "bump mapping by NJD_CM_BU");
        break;
    default:
        break;
    }
}

static void choose_texturing(ts_ninja_draw *draw, const ts_nj_chunk *chunk,
                             ts_ninja_surface *surface) {
    bool easy = draw->family == TS_NINJA_EASY || draw->family == TS_NINJA_EASY_MULTI;
    surface->environment = surface->flags & TS_NJ_ENVIRONMENT && !easy;
    if (surface->flags & TS_NJ_ENVIRONMENT && easy) {
        ts_ninja_warn_at(draw, chunk, "loses its environment map; the Easy families have none");
    }
    surface->textured = surface->environment || chunk->type->fields & (TS_NJ_UVN | TS_NJ_UVH);
    for (unsigned volume = 0; volume < surface->volumes && surface->textured; volume++) {
        const char *problem = surface->materials[volume].texture.problem;
        if (problem) {
            ts_ninja_warn_at(draw, chunk, "is drawn without its texture: %s", problem);
            surface->textured = false;
        }
    }
    /* The second pass adds to the first, which blending or fog would spoil. */
    const ts_ninja_material *material = surface->materials;
    if (surface->textured && material->texture.control & TS_TCW_MIPMAPPED &&
        TS_PVR2_GET(material->tsp, TS_TSP_FILTER) == TS_FILTER_TRILINEAR_A) {
        surface->blends_mipmaps =
            surface->list == TS_LIST_OPAQUE && surface->volumes == 1 && !draw->ninja->fog;
        if (!surface->blends_mipmaps) {
            ts_unemulated(draw->ninja->context,
                          "Ninja's trilinear filter with alpha, fog or two volumes");
        }
    }
}

static unsigned choose_color_type(ts_ninja_family family, const ts_ninja_surface *surface,
                                  const ts_ninja_vertex *sample) {
    if (surface->volumes == 2) {
        return TS_COLOR_PACKED;
    }
    if (family != TS_NINJA_EASY && family != TS_NINJA_SIMPLE) {
        return TS_COLOR_FLOAT;
    }
    return sample->fields & TS_NJ_D8 ? TS_COLOR_PACKED : TS_COLOR_INTENSITY;
}

void ts_ninja_choose_surface(ts_ninja_draw *draw, const ts_nj_chunk *chunk,
                             const ts_ninja_vertex *sample, ts_ninja_surface *surface) {
    ts_ninja *ninja = draw->ninja;
    ts_ninja_family family = draw->family;
    bool easy = family == TS_NINJA_EASY || family == TS_NINJA_EASY_MULTI;
    unsigned flags = chunk->flags;
    if (ninja->control & TS_NINJA_CONSTANT_ATTR) {
        flags = (flags & ninja->attr_and >> 8) | ninja->attr_or >> 8;
    }
    if (ninja->control & TS_NINJA_DEPTH_QUEUE && family >= TS_NINJA_EASY_MULTI) {
        flags |= TS_NJ_USE_ALPHA;
    }
    *surface = (ts_ninja_surface){.flags = flags, .materials = ninja->materials[family]};
    if (flags & TS_NJ_USE_ALPHA) {
        surface->list =
            ninja->control & TS_NINJA_PUNCH_THROUGH ? TS_LIST_PUNCH_THROUGH : TS_LIST_TRANSLUCENT;
    }
    surface->volumes = chunk->type->fields & TS_NJ_SECOND ? 2 : 1;
    surface->lights_backs = flags & TS_NJ_DOUBLE_SIDED && !easy && family != TS_NINJA_SIMPLE_MULTI;
    surface->culls = !easy && !surface->lights_backs;
    surface->color_type = choose_color_type(family, surface, sample);
    choose_texturing(draw, chunk, surface);
    bool stored_colors = surface->color_type == TS_COLOR_PACKED && family != TS_NINJA_PLAIN;
    surface->has_offset = surface->textured && !(flags & TS_NJ_IGNORE_SPECULAR) &&
                          (!stored_colors || sample->fields & TS_NJ_S8);
    for (unsigned volume = 0; volume < 2; volume++) {
        memcpy(surface->diffuse[volume], surface->materials[volume].diffuse, sizeof(vec4));
        if (surface->textured && (easy || ninja->control & TS_NINJA_WHITE_TEXTURES)) {
            glm_vec3_one(surface->diffuse[volume] + 1);
        }
    }
    surface->tag = ts_ninja_tag(ninja, draw->root, &chunk->place);
}

static uint32_t control_word(const ts_ninja *ninja, const ts_ninja_surface *surface,
                             ts_pvr2_list list) {
    bool shadowed = ninja->control & TS_NINJA_SHADOW ||
                    (ninja->control & TS_NINJA_SHADOW_OPAQUE && surface->list == TS_LIST_OPAQUE);
    return ts_ninja_control_word(list) | TS_PVR2_PUT(TS_PCW_COLOR_TYPE, surface->color_type) |
           (surface->flags & TS_NJ_FLAT ? 0 : TS_PCW_GOURAUD) |
           (surface->textured ? TS_PCW_TEXTURE : 0) | (surface->has_offset ? TS_PCW_OFFSET : 0) |
           (shadowed ? TS_PCW_SHADOW : 0) |
           (surface->volumes == 2 ? TS_PCW_SHADOW | TS_PCW_VOLUME : 0);
}

static uint32_t tsp_word(const ts_ninja *ninja, const ts_ninja_surface *surface, unsigned volume,
                         bool second_pass) {
    const ts_ninja_material *material = &surface->materials[volume];
    uint32_t tsp = material->tsp | (surface->textured ? material->texture.size_bits : 0);
    if (ninja->control & TS_NINJA_BLEND_MODE) {
        tsp = with_blend(tsp, ninja->blend_head >> 8);
    }
    tsp = ts_ninja_tsp_word(ninja, tsp, surface->list);
    if (second_pass) {
        return replace(tsp, BLEND_BITS | FIELD(TS_TSP_FILTER),
                       blend(TS_BLEND_ONE, TS_BLEND_ONE) |
                           TS_PVR2_PUT(TS_TSP_FILTER, TS_FILTER_TRILINEAR_B));
    }
    if (!surface->blends_mipmaps && TS_PVR2_GET(tsp, TS_TSP_FILTER) > TS_FILTER_BILINEAR) {
        return replace(tsp, FIELD(TS_TSP_FILTER), TS_PVR2_PUT(TS_TSP_FILTER, TS_FILTER_BILINEAR));
    }
    return tsp;
}

void ts_ninja_send_header(ts_ninja_draw *draw, const ts_ninja_surface *surface, bool second_pass) {
    ts_ninja *ninja = draw->ninja;
    ts_pvr2_list list = second_pass ? TS_LIST_TRANSLUCENT : surface->list;
    uint32_t *words = ts_ninja_frame_block(&ninja->frame, list, surface->tag);
    words[0] = control_word(ninja, surface, list);
    words[1] = ts_ninja_isp_word();
    for (unsigned volume = 0; volume < surface->volumes; volume++) {
        words[2 + 2 * volume] = tsp_word(ninja, surface, volume, second_pass);
        words[3 + 2 * volume] = surface->textured ? surface->materials[volume].texture.control : 0;
    }
    if (surface->color_type != TS_COLOR_INTENSITY) {
        return;
    }
    vec4 face;
    ts_ninja_face_color(draw, surface, face);
    uint32_t *colors =
        surface->has_offset ? ts_ninja_frame_block(&ninja->frame, list, surface->tag) : words + 4;
    for (int i = 0; i < 4; i++) {
        colors[i] = ts_ninja_bits(face[i]);
        if (surface->has_offset) {
            colors[4 + i] = ts_ninja_bits(surface->materials->specular[i]);
        }
    }
}
