/* The NVF chunks that hold vertices: plain, interpolated and enveloped. Each becomes one array of
 * vertices and one list of steps that draw them through the RSP's vertex cache. */
#include "formats/nvf_parser.h"

enum { VERTEX_SIZE = 14, MODIFICATION_KINDS = 4 };

static uint8_t read_slot(ts_nvf_parser *parser) {
    return ts_nvf_check_index(parser, "cache slot", ts_read_u8(parser->in), TS_NVF_CACHE_SLOTS);
}

static void read_modifications(ts_nvf_parser *parser, int action, uint32_t count) {
    for (count = ts_nvf_fit(parser, count, 5); count > 0; count--) {
        const uint8_t slot = read_slot(parser);
        TS_NVF_APPEND(parser, steps, action, {slot}, 0, ts_read_u32(parser->in));
    }
}

static void read_triangles(ts_nvf_parser *parser, uint32_t count) {
    for (count = ts_nvf_fit(parser, count, 3); count > 0; count--) {
        const uint8_t a = read_slot(parser);
        const uint8_t b = read_slot(parser);
        TS_NVF_APPEND(parser, steps, TS_NVF_TRIANGLE, {a, b, read_slot(parser)}, 0, 0);
        parser->node->mesh.triangles++;
    }
}

static void read_old_drawing(ts_nvf_parser *parser) {
    for (uint32_t left = ts_nvf_fit(parser, ts_read_u32(parser->in), 8); left > 0; left--) {
        uint8_t counts[MODIFICATION_KINDS];
        ts_read_into(parser->in, counts, sizeof counts);
        const uint32_t triangles = ts_read_u32(parser->in);
        for (int action = 0; action < MODIFICATION_KINDS; action++) {
            read_modifications(parser, action, counts[action]);
        }
        read_triangles(parser, triangles);
    }
}

static void read_drawing(ts_nvf_parser *parser) {
    for (int action = 0; action < MODIFICATION_KINDS; action++) {
        read_modifications(parser, action, ts_read_u8(parser->in));
    }
    if (ts_read_u8(parser->in)) {
        TS_NVF_APPEND(parser, steps, .action = TS_NVF_SET_PRIMITIVE,
                      .value = ts_read_u32(parser->in));
    }
    read_triangles(parser, ts_read_u32(parser->in));
}

/* `groups` are an envelope's, of one type; without them the load is from the whole mesh. */
static void read_load(ts_nvf_parser *parser, const ts_nvf_range *groups) {
    const uint32_t group = groups ? ts_read_u16(parser->in) : 0;
    const uint32_t first = ts_read_u16(parser->in);
    const uint8_t slot = ts_read_u8(parser->in);
    const uint8_t count = ts_read_u8(parser->in);
    if (count == 0) {
        return;
    }
    ts_nvf_range from = {0, parser->node->mesh.vertices.count};
    if (groups) {
        ts_nvf_check_index(parser, "vertex group", group, groups->count);
        from =
            parser->in->failed ? from : parser->nvf->groups.items[groups->first + group].vertices;
    }
    ts_nvf_check_index(parser, "vertex", first + count - 1, from.count);
    ts_nvf_check_index(parser, "cache slot", slot + count - 1U, TS_NVF_CACHE_SLOTS);
    TS_NVF_APPEND(parser, steps, TS_NVF_LOAD, {slot}, count, from.first + first);
}

static void read_steps(ts_nvf_parser *parser, uint32_t count, const ts_nvf_range *by_type) {
    ts_nvf_range *steps = &parser->node->mesh.steps;
    steps->first = parser->nvf->steps.count;
    for (count = ts_nvf_fit(parser, count, 8); count > 0; count--) {
        for (int type = 0; type < (by_type ? TS_NVF_GROUP_TYPES : 1); type++) {
            read_load(parser, by_type ? &by_type[type] : NULL);
        }
        (parser->node->old ? read_old_drawing : read_drawing)(parser);
    }
    steps->count = parser->nvf->steps.count - steps->first;
}

static void begin_mesh(ts_nvf_parser *parser) {
    ts_read_u32(parser->in); /* the RSP segment */
    parser->node->mesh.vertices.first = parser->nvf->vertices.count;
}

static void add_vertex(ts_nvf_parser *parser, const ts_nvf_vertex *vertex) {
    ts_nvf_store(parser, TS_ARRAY_PUSH(&parser->nvf->vertices), vertex, sizeof *vertex);
    parser->node->mesh.vertices.count++;
}

static void read_shorts(ts_reader *in, int16_t *to, int count) {
    for (int i = 0; i < count; i++) {
        to[i] = (int16_t)ts_read_u16(in);
    }
}

static void read_plain_vertices(ts_nvf_parser *parser, uint32_t count) {
    for (count = ts_nvf_fit(parser, count, VERTEX_SIZE); count > 0; count--) {
        ts_nvf_vertex vertex = {0};
        read_shorts(parser->in, vertex.position, 3);
        ts_read_into(parser->in, vertex.color, 4);
        read_shorts(parser->in, vertex.st, 2);
        add_vertex(parser, &vertex);
    }
}

void ts_nvf_read_geometry(ts_nvf_parser *parser) {
    begin_mesh(parser);
    read_plain_vertices(parser, ts_read_u32(parser->in));
    read_steps(parser, ts_read_u32(parser->in), NULL);
}

/* Returns how many entries each of the track's tables has. Normals are kept as unsigned bytes,
 * since only the material says whether they are colours. */
static uint32_t read_track(ts_nvf_parser *parser, int track) {
    static const uint8_t widths[TS_NVF_TRACKS] = {3, 4, 2};
    ts_reader *in = parser->in;
    ts_nvf_keys *keys = &parser->node->mesh.tracks[track];
    const bool bytes = track == TS_NVF_NORMALS;
    keys->linear = ts_read_u16(in) != 0;
    const uint32_t tables = ts_read_u16(in);
    const uint32_t entries = ts_read_u16(in);
    keys->width = entries * widths[track];
    keys->count = ts_nvf_fit(parser, tables, 4 + keys->width * (bytes ? 1 : 2));
    keys->first = parser->nvf->values.count;
    for (uint32_t table = 0; table < keys->count; table++) {
        ts_nvf_read_floats(parser, 1);
        for (uint32_t i = 0; i < keys->width; i++) {
            TS_NVF_APPEND(parser, values, bytes ? ts_read_u8(in) : (int16_t)ts_read_u16(in));
        }
    }
    return tables ? entries : 0;
}

void ts_nvf_read_interpolator(ts_nvf_parser *parser) {
    begin_mesh(parser);
    uint32_t count = parser->node->old ? ts_read_u16(parser->in) : 0;
    uint32_t entries[TS_NVF_TRACKS];
    for (int track = 0; track < TS_NVF_TRACKS; track++) {
        entries[track] = read_track(parser, track);
    }
    count = parser->node->old ? count : ts_read_u16(parser->in);
    for (count = ts_nvf_fit(parser, count, 2 * TS_NVF_TRACKS); count > 0; count--) {
        ts_nvf_vertex vertex = {0};
        for (int track = 0; track < TS_NVF_TRACKS; track++) {
            const uint16_t pick = ts_read_u16(parser->in);
            vertex.picks[track] =
                entries[track] ? ts_nvf_check_index(parser, "table entry", pick, entries[track])
                               : 0;
        }
        add_vertex(parser, &vertex);
    }
    read_steps(parser, ts_read_u32(parser->in), NULL);
}

static uint16_t read_joint(ts_nvf_parser *parser) {
    return ts_nvf_check_index(parser, "joint", ts_read_u16(parser->in), parser->node->mesh.joints);
}

static void read_terms(ts_nvf_parser *parser, ts_nvf_term term, uint32_t count, uint32_t limit) {
    for (count = ts_nvf_fit(parser, count, 14); count > 0; count--) {
        term.index = ts_nvf_check_index(parser, term.is_normal ? "normal" : "coordinate",
                                        ts_read_u16(parser->in), limit);
        for (int axis = 0; axis < 3; axis++) {
            term.vector[axis] = ts_read_f32(parser->in);
        }
        term.weight = term.is_normal ? 0 : ts_read_f32(parser->in);
        ts_nvf_store(parser, TS_ARRAY_PUSH(&parser->nvf->terms), &term, sizeof term);
    }
}

static void read_joint_groups(ts_nvf_parser *parser, ts_nvf_group *group, bool has_normals) {
    group->data.first = parser->nvf->terms.count;
    for (uint32_t left = ts_nvf_fit(parser, ts_read_u16(parser->in), 4); left > 0; left--) {
        const uint16_t joint = read_joint(parser);
        const uint32_t coords = ts_read_u16(parser->in);
        const uint32_t normals = has_normals ? ts_read_u16(parser->in) : 0;
        read_terms(parser, (ts_nvf_term){.joint = joint}, coords, group->coords);
        read_terms(parser, (ts_nvf_term){.joint = joint, .is_normal = true}, normals,
                   group->normals);
    }
    group->data.count = parser->nvf->terms.count - group->data.first;
}

static void read_morph_tables(ts_nvf_parser *parser, ts_nvf_group *group) {
    const uint32_t width = ((uint32_t)group->coords + group->normals) * 3;
    group->data.count = ts_nvf_fit(parser, ts_read_u16(parser->in), width * sizeof(float));
    if (group->data.count == 0) {
        ts_nvf_reject(parser, "a morph group has no table");
    }
    group->data.first = ts_nvf_read_floats(parser, group->data.count * width).first;
}

static void read_computed_group(ts_nvf_parser *parser, ts_nvf_group *group) {
    ts_reader *in = parser->in;
    const bool has_normals = parser->node->kind == TS_NVF_EVVN;
    const uint32_t count = ts_read_u16(in);
    group->coords = ts_read_u16(in);
    group->normals = has_normals ? ts_read_u16(in) : 0;
    if (group->type == TS_NVF_MORPH) {
        read_morph_tables(parser, group);
    } else {
        read_joint_groups(parser, group, has_normals);
    }
    for (uint32_t left = ts_nvf_fit(parser, count, 8); left > 0; left--) {
        ts_nvf_vertex vertex = {.color = {0, 0, 0, UINT8_MAX}};
        vertex.picks[TS_NVF_COORDS] =
            ts_nvf_check_index(parser, "coordinate", ts_read_u16(in), group->coords);
        if (has_normals) {
            vertex.picks[TS_NVF_NORMALS] =
                ts_nvf_check_index(parser, "normal", ts_read_u16(in), group->normals);
        } else {
            ts_read_into(in, vertex.color, 4);
        }
        read_shorts(in, vertex.st, 2);
        add_vertex(parser, &vertex);
    }
}

static void read_group(ts_nvf_parser *parser, int type) {
    ts_nvf_mesh *mesh = &parser->node->mesh;
    ts_nvf_group group = {.type = type, .vertices.first = mesh->vertices.count};
    group.joints[0] = type == TS_NVF_COMBINE ? 0 : read_joint(parser);
    group.joints[1] = type == TS_NVF_MORPH ? read_joint(parser) : 0;
    if (type == TS_NVF_RIGID) {
        read_plain_vertices(parser, ts_read_u16(parser->in));
    } else {
        read_computed_group(parser, &group);
    }
    group.vertices.count = mesh->vertices.count - group.vertices.first;
    ts_nvf_store(parser, TS_ARRAY_PUSH(&parser->nvf->groups), &group, sizeof group);
    mesh->groups.count++;
}

void ts_nvf_read_envelope_vertices(ts_nvf_parser *parser) {
    ts_reader *in = parser->in;
    const bool old = parser->node->old;
    begin_mesh(parser);
    parser->node->mesh.joints = ts_read_u16(in);
    parser->node->mesh.groups.first = parser->nvf->groups.count;
    ts_nvf_range by_type[TS_NVF_GROUP_TYPES] = {0};
    for (int type = 0; old && type < TS_NVF_GROUP_TYPES; type++) {
        by_type[type].count = ts_read_u16(in);
    }
    const uint32_t old_loads = old ? ts_read_u32(in) : 0;
    for (int type = 0; type < TS_NVF_GROUP_TYPES; type++) {
        const uint32_t count = ts_nvf_fit(parser, old ? by_type[type].count : ts_read_u16(in), 4);
        by_type[type] = (ts_nvf_range){parser->nvf->groups.count, count};
        for (uint32_t i = 0; i < count; i++) {
            read_group(parser, type);
        }
    }
    read_steps(parser, old ? old_loads : ts_read_u32(in), by_type);
}
