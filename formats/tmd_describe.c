/* What `info` says of a TMD. */
#include <stdio.h>

#include "formats/describe.h"
#include "formats/tmd.h"

enum { MAX_LISTED_PACKETS = 1 << 16 };

static void describe_packet(json_t *row, const ts_tmd_kind *kind, const uint8_t *packet) {
    char vertices[32];
    int length = 0;
    for (unsigned i = 0; i < kind->corners; i++) {
        length += snprintf(vertices + length, sizeof vertices - (size_t)length, "%s%u",
                           i ? " " : "", ts_tmd_vertex(kind, packet, i));
    }
    ts_json_set_text(row, "kind", kind->name);
    ts_json_set_text(row, "vertices", vertices);
    json_object_set_new(row, "semi_transparent", json_boolean(packet[TS_TMD_MODE] & TS_TMD_ABE));
    json_object_set_new(row, "two_sided", json_boolean(packet[TS_TMD_FLAG] & TS_TMD_FCE));
}

/* Adds to the count of each kind, and returns the object's triangles. */
static int64_t count_packets(const ts_tmd *tmd, uint32_t index, int64_t *counts, json_t *listing) {
    ts_tmd_object object = ts_tmd_get_object(tmd, index);
    int64_t triangles = 0;
    size_t offset = object.packets;
    for (uint32_t i = 0; i < object.packet_count; i++) {
        const uint8_t *packet = tmd->bytes.data + offset;
        const ts_tmd_kind *kind = ts_tmd_kind_of(packet);
        counts[kind - ts_tmd_kinds]++;
        triangles += kind->shape == TS_TMD_POLYGON ? kind->corners - 2 : 0;
        if (listing) {
            json_t *row = ts_json_add_row(listing, "chunks");
            ts_json_set_number(row, "object", index);
            ts_json_set_number(row, "packet", i);
            ts_json_set_number(row, "offset", (int64_t)offset);
            describe_packet(row, kind, packet);
        }
        offset += kind->size;
    }
    return triangles;
}

bool ts_tmd_describe(ts_bytes bytes, bool chunks, json_t *info, ts_error *error) {
    ts_tmd tmd;
    if (!ts_tmd_parse(bytes, &tmd, error)) {
        return false;
    }
    int64_t vertices = 0;
    int64_t normals = 0;
    int64_t packets = 0;
    for (uint32_t i = 0; i < tmd.object_count; i++) {
        ts_tmd_object object = ts_tmd_get_object(&tmd, i);
        vertices += object.vertex_count;
        normals += object.normal_count;
        packets += object.packet_count;
    }
    if (chunks && packets > MAX_LISTED_PACKETS) {
        return ts_fail(error, "too many packets to list; the limit is %d", MAX_LISTED_PACKETS);
    }
    ts_json_set_number(info, "nodes", tmd.object_count);
    ts_json_set_number(info, "vertices", vertices);
    ts_json_set_number(info, "normals", normals);
    ts_json_set_number(info, "packets", packets);
    json_object_set_new(info, "fixp", json_boolean(tmd.fixed));

    int64_t counts[TS_TMD_KIND_COUNT] = {0};
    int64_t total = 0;
    for (uint32_t i = 0; i < tmd.object_count; i++) {
        ts_tmd_object object = ts_tmd_get_object(&tmd, i);
        json_t *row = ts_json_add_row(info, "objects");
        int64_t triangles = count_packets(&tmd, i, counts, chunks ? info : NULL);
        ts_json_set_number(row, "index", i);
        ts_json_set_number(row, "vertices", object.vertex_count);
        ts_json_set_number(row, "normals", object.normal_count);
        ts_json_set_number(row, "packets", object.packet_count);
        ts_json_set_number(row, "triangles", triangles);
        ts_json_set_number(row, "scale", object.scale);
        total += triangles;
    }
    ts_json_set_number(info, "triangles", total);
    for (size_t i = 0; i < TS_TMD_KIND_COUNT; i++) {
        if (counts[i]) {
            json_t *row = ts_json_add_row(info, "kinds");
            ts_json_set_text(row, "kind", ts_tmd_kinds[i].name);
            ts_json_set_number(row, "packets", counts[i]);
        }
    }
    return true;
}
