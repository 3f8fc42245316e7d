/* The TA's front end: it gathers 32-byte blocks into parameters, converts every vertex type to the
 * one that the renderer reads, and cuts strips into polygons of at most eight vertices. */
#include "gpu/pvr2/state.h"

enum { PCW, ISP, TSP, TCW, FIRST_ATTRIBUTE = 4, SECOND_HALF = TS_PVR2_BLOCK_WORDS };

static const ts_ta_work no_work;

/* floor(256 * value), within 0 to 256. The TA looks only at the bits, so NaN counts by its sign. */
static uint32_t fraction_256(uint32_t bits) {
    enum { ONE = 127 };
    uint32_t exponent = bits >> 23;
    if (exponent >= ONE) {
        return bits >> 31 ? 0 : 256;
    }
    return exponent < ONE - 8 ? 0 : (ts_bits(bits, 0, 23) | 1 << 23) >> (15 + ONE - exponent);
}

static uint32_t pack_color(const uint32_t *argb) {
    uint32_t color = 0;
    for (int i = 0; i < 4; i++) {
        uint32_t level = fraction_256(argb[i]);
        color = color << 8 | (level ? level - 1 : 0);
    }
    return color;
}

static uint32_t scale_color(uint32_t face, uint32_t intensity) {
    return ts_pvr2_scale_rgb(face, fraction_256(intensity));
}

static bool strip_is_open(const ts_ta *ta) {
    return ta->vertex_count > 0;
}

static bool is_long(const ts_ta *ta, uint32_t pcw) {
    switch (TS_PVR2_GET(pcw, TS_PCW_TYPE)) {
    case TS_PARA_VERTEX:
        pcw = ta->header.pcw;
        return ta->header.shape != TS_TA_STRIP ||
               ((pcw & TS_PCW_TEXTURE) &&
                ((pcw & TS_PCW_VOLUME) || TS_PVR2_GET(pcw, TS_PCW_COLOR_TYPE) == TS_COLOR_FLOAT));
    case TS_PARA_POLYGON:
        return TS_PVR2_GET(pcw, TS_PCW_COLOR_TYPE) == TS_COLOR_INTENSITY && !strip_is_open(ta) &&
               !ts_list_is_modifier(ta->list < TS_LIST_COUNT ? ta->list
                                                             : TS_PVR2_GET(pcw, TS_PCW_LIST)) &&
               ((pcw & TS_PCW_VOLUME) || ((pcw & TS_PCW_TEXTURE) && (pcw & TS_PCW_OFFSET)));
    default:
        return false;
    }
}

static void take_face_colors(ts_ta *ta, const uint32_t *p) {
    if (ta->header.shape == TS_TA_SPRITE) {
        ta->face[0] = p[FIRST_ATTRIBUTE];
        ta->face[1] = p[FIRST_ATTRIBUTE + 1];
    } else if (is_long(ta, p[PCW])) {
        ta->face[0] = pack_color(p + SECOND_HALF);
        ta->face[1] = pack_color(p + SECOND_HALF + 4);
    } else if (ta->header.shape == TS_TA_STRIP &&
               TS_PVR2_GET(p[PCW], TS_PCW_COLOR_TYPE) == TS_COLOR_INTENSITY) {
        ta->face[0] = pack_color(p + FIRST_ATTRIBUTE);
    }
}

/* The format bits of the ISP word come from the control word, whatever the program put there. */
static uint32_t isp_word(uint32_t isp, uint32_t pcw) {
    isp &= ~(uint32_t)(TS_ISP_CACHE_BYPASS | TS_ISP_UV16 | TS_ISP_GOURAUD | TS_ISP_OFFSET |
                       TS_ISP_TEXTURE);
    isp |= (pcw & TS_PCW_UV16 ? TS_ISP_UV16 : 0) | (pcw & TS_PCW_GOURAUD ? TS_ISP_GOURAUD : 0);
    if (pcw & TS_PCW_TEXTURE) {
        isp |= TS_ISP_TEXTURE | (pcw & TS_PCW_OFFSET ? TS_ISP_OFFSET : 0);
    }
    return isp;
}

static void take_header(ts_pvr2 *pvr, const uint32_t *p) {
    ts_ta *ta = &pvr->ta;
    uint32_t pcw = p[PCW];
    bool sprite = TS_PVR2_GET(pcw, TS_PCW_TYPE) == TS_PARA_SPRITE;
    if (TS_PVR2_GET(pcw, TS_PCW_LIST) >= TS_LIST_COUNT) {
        ts_pvr2_report(pvr, "bad-parameter", ta->parameter_tag,
                       "the TA drops a header whose list type is above 4; correct the type");
        return;
    }
    if (ta->list == TS_LIST_COUNT) {
        ts_ta_open_list(pvr, TS_PVR2_GET(pcw, TS_PCW_LIST));
    } else if (ta->list != TS_PVR2_GET(pcw, TS_PCW_LIST)) {
        ts_gpu_report(&pvr->gpu, "wrong-list", TS_SEVERITY_WARNING, TS_NO_DRAW, ta->parameter_tag,
                      "a header for the %s list joins the open %s list; end that list first",
                      ts_pvr2_list_name(TS_PVR2_GET(pcw, TS_PCW_LIST)),
                      ts_pvr2_list_name(ta->list));
    }
    if (pcw & TS_PCW_GROUP_ENABLE) {
        ta->strip_length = TS_PVR2_GET(pcw, TS_PCW_STRIP_LENGTH);
    }
    ts_ta_header *header = &ta->header;
    *header = (ts_ta_header){.shape = sprite ? TS_TA_SPRITE : TS_TA_STRIP, .unused = true};
    if (sprite) {
        pcw = (pcw | TS_PCW_UV16) & ~(uint32_t)(TS_PCW_GOURAUD | TS_PCW_VOLUME);
    }
    header->pcw = pcw;
    header->words[0] = isp_word(p[ISP], pcw);
    if (ts_list_is_modifier(ta->list)) {
        header->shape = sprite ? TS_TA_NOTHING : TS_TA_VOLUME;
        if (sprite) {
            ts_unemulated(pvr->gpu.context, "a sprite in a modifier volume list");
        }
        return;
    }
    for (int volume = 0; volume < (pcw & TS_PCW_VOLUME ? 2 : 1); volume++) {
        header->words[1 + 2 * volume] = p[TSP + 2 * volume];
        header->words[2 + 2 * volume] = sprite || (pcw & TS_PCW_TEXTURE) ? p[TCW + 2 * volume] : 0;
    }
    take_face_colors(ta, p);
}

/* Writes one volume's words of a vertex to `to`, and returns where they end. */
static uint32_t *convert_attributes(const ts_ta *ta, const uint32_t *p, size_t volume,
                                    uint32_t *to) {
    uint32_t pcw = ta->header.pcw;
    uint32_t type = TS_PVR2_GET(pcw, TS_PCW_COLOR_TYPE);
    bool two_volumes = pcw & TS_PCW_VOLUME;
    bool textured = pcw & TS_PCW_TEXTURE;
    const uint32_t *from = p + FIRST_ATTRIBUTE + 4 * volume;
    if (textured) {
        *to++ = from[0];
        if (!(pcw & TS_PCW_UV16)) {
            *to++ = from[1];
        }
    }
    const uint32_t *colors = two_volumes && !textured ? p + FIRST_ATTRIBUTE + volume : from + 2;
    for (size_t i = 0; i < (ta->header.words[0] & TS_ISP_OFFSET ? 2U : 1U); i++) {
        if (type == TS_COLOR_PACKED) {
            *to++ = colors[i];
        } else if (type == TS_COLOR_FLOAT && !two_volumes) {
            *to++ = pack_color(textured ? p + SECOND_HALF + 4 * i : from);
        } else {
            *to++ = scale_color(ta->face[two_volumes ? volume : i], colors[i]);
        }
    }
    return to;
}

static void begin_strip(ts_ta *ta) {
    ta->strip++;
    ta->strip_position = 0;
    ta->strip_tag = ta->parameter_tag;
}

/* Bins the polygon in hand. Its last two vertices begin the next one. */
static ts_ta_work cut_strip(ts_pvr2 *pvr) {
    ts_ta *ta = &pvr->ta;
    uint32_t count = ta->vertex_count;
    size_t size = sizeof ta->vertices[0];
    /* A polygon that begins at an odd triangle must turn it round to keep the winding. */
    bool odd = ta->strip_position % 2;
    uint32_t first[TS_TA_MAX_VERTEX_WORDS];
    if (odd) {
        memcpy(first, ta->vertices[1], size);
        memcpy(ta->vertices[1], ta->vertices[0], size);
        memcpy(ta->vertices[0], first, size);
    }
    ts_ta_work work = ts_ta_bin(pvr, count);
    memcpy(ta->vertices[0], odd ? first : ta->vertices[count - 2], size);
    memcpy(ta->vertices[1], ta->vertices[count - 1], size);
    ta->strip_position += count - 2;
    ta->vertex_count = 2;
    return work;
}

static ts_ta_work take_strip_vertex(ts_pvr2 *pvr, const uint32_t *p) {
    static const uint8_t most_vertices[] = {3, 4, 6, TS_TA_MAX_VERTICES};
    ts_ta *ta = &pvr->ta;
    if (!strip_is_open(ta)) {
        begin_strip(ta);
    }
    uint32_t *vertex = ta->vertices[ta->vertex_count++];
    memcpy(vertex, p + 1, 3 * sizeof *p);
    vertex = convert_attributes(ta, p, 0, vertex + 3);
    if (ta->header.pcw & TS_PCW_VOLUME) {
        convert_attributes(ta, p, 1, vertex);
    }
    if (!(p[PCW] & TS_PCW_END_OF_STRIP)) {
        return ta->vertex_count >= most_vertices[ta->strip_length] ? cut_strip(pvr) : no_work;
    }
    ts_ta_work work = no_work;
    if (ta->vertex_count >= 3) {
        work = cut_strip(pvr);
    } else {
        ts_pvr2_raise(pvr, TS_PVR2_IRQ_ILLEGAL_PARAMETER);
        ts_pvr2_report(pvr, "short-strip", ta->strip_tag,
                       "a strip ends before its third vertex; send at least three");
    }
    ta->vertex_count = 0;
    return work;
}

/* The renderer takes a sprite's depth and texture from A, B and C, and its colours from C. */
static ts_ta_work take_sprite(ts_pvr2 *pvr, const uint32_t *p) {
    enum { FIRST_UV = 13 };
    ts_ta *ta = &pvr->ta;
    begin_strip(ta);
    memset(ta->vertices, 0, 4 * sizeof ta->vertices[0]);
    for (size_t i = 0; i < 4; i++) {
        memcpy(ta->vertices[i], p + 1 + 3 * i, (i < 3 ? 3 : 2) * sizeof *p);
    }
    bool textured = ta->header.pcw & TS_PCW_TEXTURE;
    for (int i = 0; textured && i < 3; i++) {
        ta->vertices[i][3] = p[FIRST_UV + i];
    }
    memcpy(&ta->vertices[2][3 + textured], ta->face, sizeof ta->face);
    return ts_ta_bin(pvr, 4);
}

static ts_ta_work take_vertex(ts_pvr2 *pvr, const uint32_t *p) {
    ts_ta *ta = &pvr->ta;
    switch (ta->header.shape) {
    case TS_TA_STRIP:
        return take_strip_vertex(pvr, p);
    case TS_TA_SPRITE:
        return take_sprite(pvr, p);
    case TS_TA_VOLUME:
        begin_strip(ta);
        for (size_t i = 0; i < 3; i++) {
            memcpy(ta->vertices[i], p + 1 + 3 * i, 3 * sizeof *p);
        }
        return ts_ta_bin(pvr, 3);
    default:
        ts_unemulated(pvr->gpu.context, "what the TA makes of a vertex with no header");
        ts_pvr2_report(pvr, "bad-parameter", ta->parameter_tag,
                       "a vertex comes before any header of its list; send a header first");
        return no_work;
    }
}

static ts_ta_work take_list_control(ts_pvr2 *pvr, const uint32_t *p) {
    ts_ta *ta = &pvr->ta;
    bool ends = TS_PVR2_GET(p[PCW], TS_PCW_TYPE) == TS_PARA_END_OF_LIST;
    uint32_t list = ends ? TS_LIST_OPAQUE : TS_PVR2_GET(p[PCW], TS_PCW_LIST);
    if (ta->list == TS_LIST_COUNT) {
        if (list >= TS_LIST_COUNT) {
            return no_work;
        }
        ts_ta_open_list(pvr, list);
    }
    if (ends) {
        ta->header.shape = TS_TA_NOTHING;
        return ts_ta_close_list(pvr);
    }
    ts_ta_box box = {(int32_t)ts_bits(p[4], 0, 6), (int32_t)ts_bits(p[5], 0, 4),
                     (int32_t)ts_bits(p[6], 0, 6), (int32_t)ts_bits(p[7], 0, 4)};
    return ts_ta_bin_entry(pvr, p[1], box);
}

static void blame_open_strip(ts_pvr2 *pvr) {
    ts_pvr2_report(pvr, "unterminated-strip", pvr->ta.strip_tag,
                   "a strip has no end, so the TA ignores the headers and the end of list after "
                   "it; set End Of Strip on its last vertex");
}

static ts_ta_work take_parameter(ts_pvr2 *pvr, const uint32_t *p) {
    ts_ta *ta = &pvr->ta;
    uint32_t type = TS_PVR2_GET(p[PCW], TS_PCW_TYPE);
    if (type == TS_PARA_VERTEX) {
        return take_vertex(pvr, p);
    }
    if (type == TS_PARA_USER_TILE_CLIP) {
        for (int i = 0; i < 4; i++) {
            ta->user_clip[i] = ts_bits(p[4 + i], 0, i % 2 ? 4 : 6);
        }
    } else if (strip_is_open(ta)) {
        blame_open_strip(pvr);
    } else if (type == TS_PARA_POLYGON || type == TS_PARA_SPRITE) {
        take_header(pvr, p);
    } else if (type == TS_PARA_END_OF_LIST || type == TS_PARA_OBJECT_LIST_SET) {
        return take_list_control(pvr, p);
    } else {
        ta->running = false;
        ts_warn(pvr->gpu.context, "a reserved TA parameter type would lock up the console");
        ts_pvr2_report(pvr, "bad-parameter", ta->parameter_tag,
                       "parameter types 3 and 6 lock up the TA; check the size of the parameter "
                       "before this one");
    }
    return no_work;
}

ts_ta_work ts_ta_take(ts_pvr2 *pvr, const void *block, ts_tag tag) {
    enum { BLOCK_BYTES = TS_PVR2_BLOCK_WORDS * 4 };
    ts_ta *ta = &pvr->ta;
    if (!ta->running) {
        return no_work;
    }
    if (ta->half_taken) {
        memcpy(ta->parameter + SECOND_HALF, block, BLOCK_BYTES);
        ta->half_taken = false;
    } else {
        memcpy(ta->parameter, block, BLOCK_BYTES);
        ta->parameter_tag = tag;
        ta->half_taken = is_long(ta, ta->parameter[PCW]);
    }
    return ta->half_taken ? no_work : take_parameter(pvr, ta->parameter);
}

static void forget_list(ts_ta *ta) {
    ta->list = TS_LIST_COUNT;
    ta->header.shape = TS_TA_NOTHING;
    ta->half_taken = false;
    ta->vertex_count = 0;
    ta->closed = ta->blamed = ta->overflowed = 0;
}

void ts_ta_reset(ts_ta *ta) {
    forget_list(ta);
    ta->running = false;
    ta->strip_length = 0;
    memset(ta->user_clip, 0, sizeof ta->user_clip);
}

void ts_ta_blame_open_list(ts_pvr2 *pvr, ts_pvr2_list list, ts_tag tag) {
    ts_ta *ta = &pvr->ta;
    if (!((ta->blamed | ta->closed) >> list & 1)) {
        ta->blamed |= 1U << list;
        ts_gpu_report(&pvr->gpu, "unclosed-list", TS_SEVERITY_ERROR, TS_NO_DRAW,
                      ta->list == list ? ta->list_tag : tag,
                      "the %s list was never closed; send a header and an end of list for every "
                      "list that has bins",
                      ts_pvr2_list_name(list));
    }
}

void ts_ta_start(ts_pvr2 *pvr, bool continued) {
    ts_ta *ta = &pvr->ta;
    if (strip_is_open(ta)) {
        blame_open_strip(pvr);
    }
    if (ta->list < TS_LIST_COUNT) {
        ts_ta_blame_open_list(pvr, ta->list, 0);
    }
    forget_list(ta);
    ta->running = true;
    ts_ta_lay_out(pvr, continued);
}
