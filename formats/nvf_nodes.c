/* The node chunks of NVF, in both layouts, other than those that hold vertices. */
#include "formats/nvf_parser.h"

enum { TMEM_WORD = 8, PALETTE_ENTRIES = 256, TEXEL_FORMATS = 10, CYCLE_TYPES = 4 };

/* Gives the node a field of zeros. */
static void add_field(ts_nvf_parser *parser, unsigned field, uint32_t count) {
    parser->node->fields[field] = (ts_nvf_range){parser->nvf->values.count, count};
    for (uint32_t i = 0; i < count; i++) {
        TS_NVF_APPEND(parser, values, 0);
    }
}

/* Reads a record by its description: words with a space after each.
 *
 *   fFN  field F, of N floats        lF  field F, a signed long
 *   oFN  field F, of N outputs, which take no bytes
 *   kL   list L of children          w   the node's `word` */
static void read_record(ts_nvf_parser *parser, const char *record) {
    ts_nvf_node *node = parser->node;
    for (const char *word = record; *word; word = strchr(word, ' ') + 1) {
        const unsigned which = (unsigned)(word[1] - '0');
        switch (word[0]) {
        case 'f':
            node->fields[which] = ts_nvf_read_floats(parser, (uint32_t)(word[2] - '0'));
            break;
        case 'l':
            node->fields[which] = (ts_nvf_range){parser->nvf->values.count, 1};
            TS_NVF_APPEND(parser, values, (float)(int32_t)ts_read_u32(parser->in));
            break;
        case 'o':
            add_field(parser, which, (uint32_t)(word[2] - '0'));
            break;
        case 'k':
            node->children[which] = ts_nvf_read_links(parser, ts_read_u32(parser->in), TS_NVF_ANY);
            break;
        default:
            node->word = ts_read_u32(parser->in);
        }
    }
}

static void read_uses(ts_nvf_parser *parser, uint32_t count, ts_nvf_role role) {
    const ts_nvf_range added = ts_nvf_read_links(parser, count, role);
    ts_nvf_range *uses = &parser->node->uses;
    *uses = (ts_nvf_range){added.first - uses->count, uses->count + added.count};
}

static void read_switch(ts_nvf_parser *parser) {
    if (!parser->node->old) {
        read_record(parser, "l0 k0 ");
        return;
    }
    const uint32_t count = ts_read_u32(parser->in);
    read_record(parser, "l0 ");
    parser->node->children[0] = ts_nvf_read_links(parser, count, TS_NVF_ANY);
}

static void read_levels(ts_nvf_parser *parser) {
    ts_nvf_node *node = parser->node;
    node->group = ts_nvf_check_index(parser, "group", ts_read_u8(parser->in), TS_NVF_GROUPS);
    const uint32_t count = ts_read_u8(parser->in);
    node->fields[0] = ts_nvf_read_floats(parser, count ? count - 1 : 0);
    node->children[0] = ts_nvf_read_links(parser, count, TS_NVF_ANY);
}

static void read_path(ts_nvf_parser *parser) {
    const uint32_t functions = ts_read_u32(parser->in);
    read_record(parser, "l0 f11 f23 f33 ");
    read_uses(parser, functions, TS_NVF_FUNCTION);
    read_record(parser, "k0 ");
}

static void read_value(ts_nvf_parser *parser) {
    parser->node->fields[0] = ts_nvf_read_floats(parser, ts_read_u32(parser->in));
}

static void read_animation(ts_nvf_parser *parser) {
    ts_nvf_node *node = parser->node;
    if (!node->old) {
        read_record(parser, "l0 f11 ");
    }
    const uint32_t elements = ts_read_u32(parser->in);
    const uint32_t old_functions = node->old ? ts_read_u32(parser->in) : 0;
    if (node->old) {
        read_record(parser, "l0 f11 ");
    }
    node->fields[2] = ts_nvf_read_floats(parser, elements);
    node->fields[3] = ts_nvf_read_floats(parser, elements);
    read_uses(parser, node->old ? old_functions : ts_read_u32(parser->in), TS_NVF_FUNCTION);
}

/* The runtime uses neither the continuity nor the junction. */
static void read_function(ts_nvf_parser *parser) {
    ts_nvf_node *node = parser->node;
    ts_nvf_keys *keys = &node->keys;
    keys->width = ts_read_u8(parser->in) * (node->kind == TS_NVF_FNCH ? 2U : 1U);
    keys->linear = node->kind == TS_NVF_FNCL;
    ts_read_u8(parser->in);
    const uint32_t first = ts_read_u32(parser->in);
    const uint32_t second = ts_read_u32(parser->in);
    keys->count = ts_nvf_fit(parser, node->old ? first : second, (keys->width + 1) * 4);
    keys->first = ts_nvf_read_floats(parser, keys->count * (keys->width + 1)).first;
}

static void read_background(ts_nvf_parser *parser) {
    read_record(parser, "f04 ");
    parser->node->word = ts_read_u16(parser->in);
}

static void read_marker(ts_nvf_parser *parser) {
    parser->node->word = ts_read_u16(parser->in);
    parser->node->group =
        ts_nvf_check_index(parser, "group", ts_read_u16(parser->in), TS_NVF_GROUPS);
}

static void read_light_set(ts_nvf_parser *parser) {
    read_record(parser, "f03 ");
    read_uses(parser, ts_read_u32(parser->in), TS_NVF_LIGHT);
}

static void read_shape(ts_nvf_parser *parser) {
    ts_reader *in = parser->in;
    ts_nvf_shape *shape = &parser->node->shape;
    parser->node->group = ts_nvf_check_index(parser, "group", ts_read_u8(in), TS_NVF_GROUPS);
    shape->flags = ts_read_u8(in);
    if (parser->node->old) {
        const uint8_t vertex_mode = ts_read_u8(in);
        shape->flags = (shape->flags & (TS_NVF_CULL_FRONT | TS_NVF_CULL_BACK)) |
                       (vertex_mode & 1 ? TS_NVF_VERTEX_COLOR : 0) |
                       (vertex_mode & 2 ? TS_NVF_VERTEX_ALPHA : 0) |
                       (ts_read_u8(in) ? TS_NVF_Z_BUFFER : 0);
    } else {
        ts_read_u16(in); /* a priority, which the runtime does not consult */
        for (int fog = 0; fog < 2; fog++) {
            ts_read_into(in, shape->passes[fog].blend_color, 4);
            shape->passes[fog].alpha_compare = ts_read_u8(in);
            shape->passes[fog].alpha_dither = ts_read_u8(in);
        }
    }
    for (int fog = 0; fog < 2; fog++) {
        shape->passes[fog].cycle =
            ts_nvf_check_index(parser, "cycle type", ts_read_u8(in), CYCLE_TYPES);
    }
    for (int fog = 0; fog < 2; fog++) {
        ts_read_into(in, shape->passes[fog].blender, sizeof shape->passes[fog].blender);
        shape->passes[fog].render_mode = ts_read_u16(in);
    }
    read_uses(parser, 1, TS_NVF_GEOMETRY);
    read_uses(parser, 1, TS_NVF_MATERIAL);
    read_uses(parser, 1, TS_NVF_TEXTURE);
}

static void read_material(ts_nvf_parser *parser) {
    ts_nvf_material *material = &parser->node->material;
    read_uses(parser, 1, TS_NVF_LIGHT_SET);
    read_record(parser, parser->node->old ? "f04 f14 f24 f34 f44 " : "f04 f14 f24 f34 ");
    material->lighting = ts_read_u8(parser->in);
    material->smooth = ts_read_u8(parser->in);
    material->effect = ts_read_u8(parser->in);
    material->env_color_mode = ts_read_u8(parser->in);
    ts_read_into(parser->in, material->combiner, sizeof material->combiner);
}

static void read_tile(ts_nvf_parser *parser, uint32_t index) {
    static const uint8_t corner_fields[] = {0, 2, 1, 3}; /* stored as s0, t0, s1, t1 */
    ts_reader *in = parser->in;
    ts_nvf_tile tile = {.texel_offset = ts_read_u32(in)};
    tile.format = ts_nvf_check_index(parser, "texel format", ts_read_u8(in), TEXEL_FORMATS);
    tile.lut_offset = ts_read_u8(in);
    tile.stride = ts_read_u16(in);
    for (int i = 0; i < 4 && !in->failed; i++) {
        ts_nvf_field(parser->nvf, parser->node, corner_fields[i])[index] =
            (float)(parser->node->old ? ts_read_u16(in) : (int32_t)ts_read_u32(in));
    }
    ts_read_into(in, tile.clamp, 2);
    ts_read_into(in, tile.shift, 2);
    ts_read_into(in, tile.mask, 2);
    ts_nvf_store(parser, TS_ARRAY_PUSH(&parser->nvf->tiles), &tile, sizeof tile);
}

static void read_texture(ts_nvf_parser *parser) {
    ts_reader *in = parser->in;
    ts_nvf_texture *texture = &parser->node->texture;
    read_uses(parser, 1, TS_NVF_IMAGE);
    read_uses(parser, 1, TS_NVF_PALETTE);
    texture->scaling[0] = ts_read_u16(in);
    texture->scaling[1] = ts_read_u16(in);
    texture->mipmap = ts_read_u8(in);
    texture->detail = ts_read_u8(in);
    texture->filter = ts_read_u8(in);
    texture->perspective = ts_read_u8(in);
    texture->yuv_convert = ts_read_u8(in);
    texture->tiles = (ts_nvf_range){parser->nvf->tiles.count, ts_read_u8(in)};
    if (texture->tiles.count > TS_NVF_MAX_TILES) {
        ts_nvf_reject(parser, "%u tiles are more than %d", texture->tiles.count, TS_NVF_MAX_TILES);
    }
    for (unsigned field = 0; field < 4; field++) {
        add_field(parser, field, texture->tiles.count);
    }
    for (uint32_t i = 0; i < texture->tiles.count; i++) {
        read_tile(parser, i);
    }
}

static void read_image(ts_nvf_parser *parser) {
    ts_nvf_node *node = parser->node;
    ts_read_u32(parser->in); /* the RSP segment */
    for (int part = 0; part < (node->old ? 1 : 2); part++) {
        const uint32_t address = node->old ? 0 : ts_read_u16(parser->in) * TMEM_WORD;
        const uint32_t words = node->old ? ts_read_u32(parser->in) : ts_read_u16(parser->in);
        const size_t size = (size_t)ts_nvf_fit(parser, words, TMEM_WORD) * TMEM_WORD;
        if (size > 0 && address + size > TS_NVF_TMEM_SIZE) {
            ts_nvf_reject(parser, "%zu bytes at %u do not fit in texture memory", size, address);
        }
        node->image[part].address = address;
        node->image[part].bytes = (ts_bytes){ts_read_span(parser->in, size), size};
    }
}

static void read_palette(ts_nvf_parser *parser) {
    ts_read_u8(parser->in); /* the RSP segment */
    parser->node->palette.format = ts_nvf_check_index(parser, "format", ts_read_u8(parser->in), 2);
    const size_t count = ts_read_u16(parser->in);
    if (count > PALETTE_ENTRIES) {
        ts_nvf_reject(parser, "%zu colours are more than %d", count, PALETTE_ENTRIES);
    }
    parser->node->palette.colors = (ts_bytes){ts_read_span(parser->in, count * 2), count * 2};
}

static void read_animated_geometry(ts_nvf_parser *parser) {
    read_uses(parser, 1, TS_NVF_INTERPOLATOR);
    read_record(parser, "f01 ");
}

/* The file goes joint by joint, but references index each field as one array over all joints. */
static void read_envelope(ts_nvf_parser *parser) {
    static const uint8_t widths[2][4] = {{9, 9, 3, 3}, {9, 3, 3, 0}};
    const uint8_t *width = widths[parser->node->old];
    read_uses(parser, 1, TS_NVF_ENVELOPE);
    const uint32_t joints = ts_nvf_fit(parser, ts_read_u32(parser->in),
                                       (width[0] + width[1] + width[2] + width[3]) * sizeof(float));
    parser->node->word = joints;
    for (unsigned field = 0; field < 4; field++) {
        add_field(parser, field, joints * width[field]);
    }
    for (uint32_t joint = 0; joint < joints && !parser->in->failed; joint++) {
        for (unsigned field = 0; field < 4; field++) {
            float *to = ts_nvf_field(parser->nvf, parser->node, field) + joint * width[field];
            for (unsigned i = 0; i < width[field]; i++) {
                to[i] = ts_read_f32(parser->in);
            }
        }
    }
}

#define SKELETON "w f02 f13 f23 f33 f43 k0 k1 k2 "
#define OLD_AIMED_SKELETON "w f02 f13 f23 f33 o49 o53 o69 o73 "

static const struct {
    char magic[5];
    ts_nvf_role role;
    void (*read)(ts_nvf_parser *parser);
    const char *record, *old_record; /* if there is no `read`; the second where they differ */
} kinds[TS_NVF_KINDS] = {
    [TS_NVF_UNKNOWN] = {.magic = "????"},
    [TS_NVF_NOPR] = {"NOPR", .record = "k0 "},
    [TS_NVF_SWCH] = {"SWCH", .read = read_switch},
    [TS_NVF_LODD] = {"LODD", .read = read_levels},
    [TS_NVF_MDUL] = {"MDUL", .record = "w "},
    [TS_NVF_XLAT] = {"XLAT", .record = "f03 k0 o13 "},
    [TS_NVF_ROTX] = {"ROTX", .record = "f01 k0 o19 "},
    [TS_NVF_ROTY] = {"ROTY", .record = "f01 k0 o19 "},
    [TS_NVF_ROTZ] = {"ROTZ", .record = "f01 k0 o19 "},
    [TS_NVF_RXYZ] = {"RXYZ", .record = "f03 k0 o19 "},
    [TS_NVF_RZXY] = {"RZXY", .record = "f03 k0 o19 "},
    [TS_NVF_ORNT] = {"ORNT", .record = "f03 f13 k0 o29 "},
    [TS_NVF_SCAL] = {"SCAL", .record = "f03 k0 o13 "},
    [TS_NVF_CSCL] = {"CSCL", .record = "f03 k0 o19 "},
    [TS_NVF_POSC] = {"POSC", .record = "f03 k0 o13 "},
    [TS_NVF_ORIC] = {"ORIC", .record = "f09 k0 "},
    [TS_NVF_SCLC] = {"SCLC", .record = "f03 k0 "},
    [TS_NVF_DRUC] = {"DRUC", .record = "f03 f13 k0 o29 "},
    [TS_NVF_DIRC] = {"DIRC", .record = "f03 k0 o19 "},
    [TS_NVF_PATH] = {"PATH", .read = read_path},
    [TS_NVF_XFMI] = {"XFMI", .record = "o03 o13 o23 o39 o49 "},
    [TS_NVF_SK22] = {"SK22", .record = SKELETON, .old_record = "w f02 f13 f23 o39 o43 o59 o63 "},
    [TS_NVF_SKP2] = {"SKP2", .record = "f53 " SKELETON, .old_record = OLD_AIMED_SKELETON},
    [TS_NVF_SKU2] = {"SKU2", .record = "f53 " SKELETON, .old_record = OLD_AIMED_SKELETON},
    [TS_NVF_FLOT] = {"FLOT", .read = read_value},
    [TS_NVF_ANMF] = {"ANMF", .read = read_animation},
    [TS_NVF_FNCC] = {"FNCC", TS_NVF_FUNCTION, .read = read_function},
    [TS_NVF_FNCL] = {"FNCL", TS_NVF_FUNCTION, .read = read_function},
    [TS_NVF_FNCH] = {"FNCH", TS_NVF_FUNCTION, .read = read_function},
    [TS_NVF_PCAM] = {"PCAM", .record = "f01 f11 f21 f31 f41 f51 f61 f71 w "},
    [TS_NVF_DFOG] = {"DFOG", .record = "f01 f11 f24 "},
    [TS_NVF_BGCL] = {"BGCL", .read = read_background},
    [TS_NVF_MRKR] = {"MRKR", .read = read_marker},
    [TS_NVF_LTST] = {"LTST", TS_NVF_LIGHT_SET, .read = read_light_set},
    [TS_NVF_LGTD] = {"LGTD", TS_NVF_LIGHT, .record = "f03 f13 "},
    [TS_NVF_LGTP] = {"LGTP", TS_NVF_LIGHT, .record = "f03 f13 f21 f31 f41 "},
    [TS_NVF_SHAP] = {"SHAP", .read = read_shape},
    [TS_NVF_MTRL] = {"MTRL", TS_NVF_MATERIAL, .read = read_material},
    [TS_NVF_TXTR] = {"TXTR", TS_NVF_TEXTURE, .read = read_texture},
    [TS_NVF_TXIM] = {"TXIM", TS_NVF_IMAGE, .read = read_image},
    [TS_NVF_TLUT] = {"TLUT", TS_NVF_PALETTE, .read = read_palette},
    [TS_NVF_GEOM] = {"GEOM", TS_NVF_GEOMETRY, .read = ts_nvf_read_geometry},
    [TS_NVF_AGEO] = {"AGEO", TS_NVF_GEOMETRY, .read = read_animated_geometry},
    [TS_NVF_VTXI] = {"VTXI", TS_NVF_INTERPOLATOR, .read = ts_nvf_read_interpolator},
    [TS_NVF_ENVG] = {"ENVG", TS_NVF_GEOMETRY, .read = read_envelope},
    [TS_NVF_EVVN] = {"EVVN", TS_NVF_ENVELOPE, .read = ts_nvf_read_envelope_vertices},
    [TS_NVF_EVVC] = {"EVVC", TS_NVF_ENVELOPE, .read = ts_nvf_read_envelope_vertices},
};

ts_nvf_kind ts_nvf_kind_of(const char *magic) {
    for (int kind = 0; kind < TS_NVF_KINDS; kind++) {
        if (memcmp(magic, kinds[kind].magic, 4) == 0) {
            return (ts_nvf_kind)kind;
        }
    }
    return TS_NVF_UNKNOWN;
}

const char *ts_nvf_magic(ts_nvf_kind kind) {
    return kinds[kind].magic;
}

ts_nvf_role ts_nvf_role_of(ts_nvf_kind kind) {
    return kinds[kind].role;
}

void ts_nvf_read_node(ts_nvf_parser *parser) {
    const ts_nvf_kind kind = parser->node->kind;
    if (kinds[kind].read) {
        kinds[kind].read(parser);
    } else {
        const bool differs = parser->node->old && kinds[kind].old_record;
        read_record(parser, differs ? kinds[kind].old_record : kinds[kind].record);
    }
}
