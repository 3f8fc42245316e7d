/* The kinds of TMD packet, and the checks that make a file safe to walk. */
#include "formats/tmd.h"

/* clang-format off */
const ts_tmd_kind ts_tmd_kinds[TS_TMD_KIND_COUNT] = {
    /* name                            shape           mode  GRD    size corners, normals, colours, at, indices at */
    {"flat triangle",                   TS_TMD_POLYGON, 0x20, false, 16, 3, 1, 1,  4,  8},
    {"flat quad",                       TS_TMD_POLYGON, 0x28, false, 20, 4, 1, 1,  4,  8},
    {"Gouraud triangle",                TS_TMD_POLYGON, 0x30, false, 20, 3, 3, 1,  4,  8},
    {"Gouraud quad",                    TS_TMD_POLYGON, 0x38, false, 24, 4, 4, 1,  4,  8},
    {"flat textured triangle",          TS_TMD_POLYGON, 0x24, false, 24, 3, 1, 0,  0, 16},
    {"flat textured quad",              TS_TMD_POLYGON, 0x2c, false, 32, 4, 1, 0,  0, 20},
    {"Gouraud textured triangle",       TS_TMD_POLYGON, 0x34, false, 28, 3, 3, 0,  0, 16},
    {"Gouraud textured quad",           TS_TMD_POLYGON, 0x3c, false, 36, 4, 4, 0,  0, 20},
    {"flat gradated triangle",          TS_TMD_POLYGON, 0x20, true,  24, 3, 1, 3,  4, 16},
    {"flat gradated quad",              TS_TMD_POLYGON, 0x28, true,  32, 4, 1, 4,  4, 20},
    {"Gouraud gradated triangle",       TS_TMD_POLYGON, 0x30, true,  28, 3, 3, 3,  4, 16},
    {"Gouraud gradated quad",           TS_TMD_POLYGON, 0x38, true,  36, 4, 4, 4,  4, 20},
    {"unlit flat triangle",             TS_TMD_POLYGON, 0x21, false, 16, 3, 0, 1,  4,  8},
    {"unlit flat quad",                 TS_TMD_POLYGON, 0x29, false, 16, 4, 0, 1,  4,  8},
    {"unlit Gouraud triangle",          TS_TMD_POLYGON, 0x31, false, 24, 3, 0, 3,  4, 16},
    {"unlit Gouraud quad",              TS_TMD_POLYGON, 0x39, false, 28, 4, 0, 4,  4, 20},
    {"unlit flat textured triangle",    TS_TMD_POLYGON, 0x25, false, 28, 3, 0, 1, 16, 20},
    {"unlit flat textured quad",        TS_TMD_POLYGON, 0x2d, false, 32, 4, 0, 1, 20, 24},
    {"unlit Gouraud textured triangle", TS_TMD_POLYGON, 0x35, false, 36, 3, 0, 3, 16, 28},
    {"unlit Gouraud textured quad",     TS_TMD_POLYGON, 0x3d, false, 44, 4, 0, 4, 20, 36},
    {"line",                            TS_TMD_LINE,    0x40, false, 12, 2, 0, 1,  4,  8},
    {"gradated line",                   TS_TMD_LINE,    0x50, false, 16, 2, 0, 2,  4, 12},
    {"sprite",                          TS_TMD_SPRITE,  0x64, false, 16, 1, 0, 0,  0,  4},
    {"1x1 sprite",                      TS_TMD_SPRITE,  0x6c, false, 12, 1, 0, 0,  0,  4},
    {"8x8 sprite",                      TS_TMD_SPRITE,  0x74, false, 12, 1, 0, 0,  0,  4},
    {"16x16 sprite",                    TS_TMD_SPRITE,  0x7c, false, 12, 1, 0, 0,  0,  4},
};
/* clang-format on */

const ts_tmd_kind *ts_tmd_kind_of(const uint8_t *head) {
    unsigned mode = head[TS_TMD_MODE] & ~(unsigned)TS_TMD_ABE;
    /* GRD counts only on lit, untextured polygons. */
    bool gradated = (head[TS_TMD_FLAG] & TS_TMD_GRD) &&
                    (mode & ~(unsigned)(TS_TMD_QUAD | TS_TMD_IIP)) == ts_tmd_kinds[0].mode;
    for (size_t i = 0; i < TS_TMD_KIND_COUNT; i++) {
        if (ts_tmd_kinds[i].mode == mode && ts_tmd_kinds[i].gradated == gradated) {
            return &ts_tmd_kinds[i];
        }
    }
    return NULL;
}

ts_tmd_object ts_tmd_read_entry(const uint8_t *entry) {
    return (ts_tmd_object){ts_load32(entry),
                           ts_load32(entry + 4),
                           ts_load32(entry + 8),
                           ts_load32(entry + 12),
                           ts_load32(entry + 16),
                           ts_load32(entry + 20),
                           (int32_t)ts_load32(entry + 24)};
}

static ts_tmd_object entry_of(const ts_tmd *tmd, size_t index) {
    return ts_tmd_read_entry(tmd->bytes.data + TS_TMD_HEADER_SIZE + index * TS_TMD_OBJECT_SIZE);
}

/* The pointer of an empty block is never followed, and tools leave anything in it. */
static uint32_t file_offset(const ts_tmd *tmd, uint32_t pointer, uint32_t count) {
    return count ? pointer - tmd->base + TS_TMD_HEADER_SIZE : 0;
}

ts_tmd_object ts_tmd_get_object(const ts_tmd *tmd, uint32_t index) {
    ts_tmd_object object = entry_of(tmd, index);
    object.vertices = file_offset(tmd, object.vertices, object.vertex_count);
    object.normals = file_offset(tmd, object.normals, object.normal_count);
    object.packets = file_offset(tmd, object.packets, object.packet_count);
    return object;
}

/* A file saved from memory does not say where it lay, but its first block follows the table. */
static uint32_t infer_base(const ts_tmd *tmd) {
    uint32_t lowest = UINT32_MAX;
    for (uint32_t i = 0; i < tmd->object_count; i++) {
        ts_tmd_object object = entry_of(tmd, i);
        lowest = object.vertex_count ? TS_MIN(lowest, object.vertices) : lowest;
        lowest = object.normal_count ? TS_MIN(lowest, object.normals) : lowest;
        lowest = object.packet_count ? TS_MIN(lowest, object.packets) : lowest;
    }
    return lowest - tmd->object_count * TS_TMD_OBJECT_SIZE;
}

static bool check_vectors(const ts_tmd *tmd, const char *what, uint32_t offset, uint32_t count,
                          ts_error *error) {
    if (offset + (uint64_t)count * TS_TMD_VECTOR_SIZE > tmd->bytes.size) {
        return ts_fail(error, "its %u %s at offset %u run past the end of the file, at %zu", count,
                       what, offset, tmd->bytes.size);
    }
    return true;
}

static bool check_packet(ts_reader *reader, const ts_tmd_object *object, ts_error *error) {
    const uint8_t *packet = ts_read_span(reader, 4);
    const ts_tmd_kind *kind = packet ? ts_tmd_kind_of(packet) : NULL;
    if (packet && !kind) {
        return ts_fail(error, "unknown mode 0x%02x", packet[TS_TMD_MODE]);
    }
    if (!packet || !ts_read_span(reader, kind->size - 4U)) {
        return ts_fail(error, "it runs past the end of the file");
    }
    for (unsigned i = 0; i < kind->corners; i++) {
        unsigned vertex = ts_tmd_vertex(kind, packet, i);
        if (vertex >= object->vertex_count) {
            return ts_fail(error, "vertex index %u, but there are %u vertices", vertex,
                           object->vertex_count);
        }
        unsigned normal = ts_tmd_normal(kind, packet, i);
        if (kind->normals && normal >= object->normal_count) {
            return ts_fail(error, "normal index %u, but there are %u normals", normal,
                           object->normal_count);
        }
    }
    return true;
}

static bool check_object(const ts_tmd *tmd, const ts_tmd_object *object, ts_error *error) {
    if (!check_vectors(tmd, "vertices", object->vertices, object->vertex_count, error) ||
        !check_vectors(tmd, "normals", object->normals, object->normal_count, error)) {
        return false;
    }
    ts_reader reader = ts_reader_of(tmd->bytes);
    ts_reader_seek(&reader, object->packets);
    for (uint32_t i = 0; i < object->packet_count; i++) {
        if (!check_packet(&reader, object, error)) {
            return ts_fail_in(error, "packet %u", i);
        }
    }
    return true;
}

bool ts_tmd_parse(ts_bytes bytes, ts_tmd *tmd, ts_error *error) {
    ts_reader reader = ts_reader_of(bytes);
    uint32_t id = ts_read_u32(&reader);
    *tmd = (ts_tmd){.bytes = bytes, .fixed = ts_read_u32(&reader) & TS_TMD_FIXP};
    tmd->object_count = ts_read_u32(&reader);
    if (reader.failed || id != TS_TMD_ID) {
        return ts_fail(error, "no TMD header");
    }
    if (tmd->object_count > TS_TMD_MAX_OBJECTS) {
        return ts_fail(error, "%u objects; the limit is %d", tmd->object_count, TS_TMD_MAX_OBJECTS);
    }
    if (ts_reader_left(&reader) < (size_t)tmd->object_count * TS_TMD_OBJECT_SIZE) {
        return ts_fail(error, "the table of %u objects runs past the end of the file",
                       tmd->object_count);
    }
    tmd->base = tmd->fixed ? infer_base(tmd) : 0;
    uint64_t packets = 0;
    for (uint32_t i = 0; i < tmd->object_count; i++) {
        ts_tmd_object object = ts_tmd_get_object(tmd, i);
        packets += object.packet_count;
        if (packets > TS_TMD_MAX_PACKETS) {
            return ts_fail(error, "object %u: its %u packets pass the limit of %d in a file", i,
                           object.packet_count, TS_TMD_MAX_PACKETS);
        }
        if (!check_object(tmd, &object, error)) {
            return ts_fail_in(error, "object %u", i);
        }
    }
    return true;
}
