/* A polygon's instruction words as named fields, for draw records. */
#include "gpu/pvr2/state.h"

const char *ts_pvr2_list_name(uint32_t list) {
    static const char *const names[TS_LIST_COUNT] = {"opaque", "opaque_modifier", "translucent",
                                                     "translucent_modifier", "punch_through"};
    return names[list];
}

static ts_state *decode_isp(uint32_t isp, uint32_t list, ts_state *to) {
    static const char *const culling[] = {"none", "small", "negative", "positive"};
    static const char *const compares[] = {"never",   "less",      "equal",         "less_equal",
                                           "greater", "not_equal", "greater_equal", "always"};
    static const char *const volumes[] = {"normal", "inside_last", "outside_last", "reserved"};
    *to++ = ts_state_text("culling", culling[TS_PVR2_GET(isp, TS_ISP_CULL)]);
    if (ts_list_is_modifier(list)) {
        *to++ = ts_state_text("volume", volumes[TS_MIN(TS_PVR2_GET(isp, TS_ISP_VOLUME), 3)]);
        return to;
    }
    *to++ = ts_state_text("depth_compare", compares[TS_PVR2_GET(isp, TS_ISP_COMPARE)]);
    *to++ = ts_state_flag("z_write", !(isp & TS_ISP_NO_Z_WRITE));
    *to++ = ts_state_flag("gouraud", isp & TS_ISP_GOURAUD);
    *to++ = ts_state_flag("texture", isp & TS_ISP_TEXTURE);
    *to++ = ts_state_flag("offset", isp & TS_ISP_OFFSET);
    return to;
}

static ts_state *decode_blending(uint32_t tsp, ts_state *to) {
    static const char *const factors[] = {"zero",        "one",
                                          "other_color", "inverse_other_color",
                                          "src_alpha",   "inverse_src_alpha",
                                          "dst_alpha",   "inverse_dst_alpha"};
    static const char *const fogs[] = {"table", "vertex", "none", "table_2"};
    *to++ = ts_state_text("src_blend", factors[TS_PVR2_GET(tsp, TS_TSP_SRC_BLEND)]);
    *to++ = ts_state_text("dst_blend", factors[TS_PVR2_GET(tsp, TS_TSP_DST_BLEND)]);
    *to++ = ts_state_flag("src_select", tsp & TS_TSP_SRC_SELECT);
    *to++ = ts_state_flag("dst_select", tsp & TS_TSP_DST_SELECT);
    *to++ = ts_state_flag("use_alpha", tsp & TS_TSP_USE_ALPHA);
    *to++ = ts_state_text("fog", fogs[TS_PVR2_GET(tsp, TS_TSP_FOG)]);
    *to++ = ts_state_flag("color_clamp", tsp & TS_TSP_COLOR_CLAMP);
    return to;
}

static ts_state *decode_texture(const ts_material *material, ts_state *to) {
    static const char *const formats[] = {"argb1555", "rgb565",    "argb4444", "yuv422",
                                          "bump",     "palette_4", "palette_8"};
    static const char *const filters[] = {"point", "bilinear", "trilinear_a", "trilinear_b"};
    static const char *const shadings[] = {"decal", "modulate", "decal_alpha", "modulate_alpha"};
    static const char *const wraps[] = {"repeat", "flip", "clamp"};
    const ts_texture *texture = &material->texture;
    uint32_t tsp = material->tsp;
    *to++ = ts_state_address("texture_address", texture->address);
    *to++ = ts_state_text("texture_format", formats[texture->format]);
    *to++ = ts_state_number("texture_width", 1 << texture->width_log2);
    *to++ = ts_state_number("texture_height", 1 << texture->height_log2);
    *to++ = ts_state_flag("twiddled", texture->twiddled);
    *to++ = ts_state_flag("vq", texture->vq);
    *to++ = ts_state_flag("mipmapped", texture->mipmapped);
    if (texture->mipmapped) {
        *to++ = ts_state_number("mipmap_d_adjust", TS_PVR2_GET(tsp, TS_TSP_MIPMAP_D));
        *to++ = ts_state_flag("dcalc_ctrl", material->isp & TS_ISP_DCALC);
    }
    if (!texture->twiddled) {
        *to++ = ts_state_number("stride", texture->stride);
    }
    if (ts_texture_palette_size(texture)) {
        *to++ = ts_state_number("palette", texture->palette);
    }
    *to++ = ts_state_text("filter", filters[TS_PVR2_GET(tsp, TS_TSP_FILTER)]);
    *to++ = ts_state_text("shading", shadings[TS_PVR2_GET(tsp, TS_TSP_SHADING)]);
    *to++ = ts_state_text("wrap_u", wraps[material->wrap[0]]);
    *to++ = ts_state_text("wrap_v", wraps[material->wrap[1]]);
    *to++ = ts_state_flag("ignore_texture_alpha", tsp & TS_TSP_IGNORE_TEXTURE_ALPHA);
    *to++ = ts_state_flag("uv_16bit", material->isp & TS_ISP_UV16);
    return to;
}

size_t ts_pvr2_decode_state(const ts_polygon *polygon, uint32_t list, const uint32_t *regs,
                            ts_state state[TS_PVR2_MAX_STATE]) {
    ts_material material;
    ts_set_up_material(ts_polygon_isp(polygon), ts_polygon_tsp(polygon, 0),
                       ts_polygon_tcw(polygon, 0), regs, &material);
    ts_state *to = state;
    *to++ = ts_state_text("list", ts_pvr2_list_name(list));
    to = decode_isp(material.isp, list, to);
    if (ts_list_is_modifier(list)) {
        return (size_t)(to - state);
    }
    *to++ = ts_state_flag("shadow", polygon->object & TS_OBJECT_SHADOW);
    to = decode_blending(material.tsp, to);
    if (material.textured) {
        to = decode_texture(&material, to);
    }
    if (polygon->two_volumes) {
        *to++ = ts_state_address("tsp_1", ts_polygon_tsp(polygon, 1));
        *to++ = ts_state_address("tcw_1", ts_polygon_tcw(polygon, 1));
    }
    return (size_t)(to - state);
}
