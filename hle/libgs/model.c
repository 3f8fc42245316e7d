/* GsMapModelingData, GsLinkObject4, and the walk of GsSortObject4 over an object's packets.
 *
 * Linking groups the packets into runs of one kind, and writes each run's count over the lengths in
 * its first packet. Sorting goes by those counts. */
#include "hle/libgs/model.h"

enum { MAX_DIVISIONS = 5, MAX_RUN = UINT16_MAX };

static uint32_t map_modeling_data(ts_libgs *gs) {
    uint32_t flags_at = ts_gs_argument(gs, 0);
    uint32_t flags = ts_gs_read32(gs, flags_at);
    if (flags & TS_TMD_FIXP) {
        return 0;
    }
    uint32_t table = flags_at + 8;
    int32_t count = (int32_t)ts_gs_read32(gs, flags_at + 4);
    if (count > 0 && !ts_gs_view(gs, table, (uint64_t)count * TS_TMD_OBJECT_SIZE)) {
        ts_gs_warn(gs, "TMD at 0x%08x: its %d objects run past the end of memory", flags_at - 4,
                   count);
        return 0;
    }
    ts_gs_write32(gs, flags_at, flags | TS_TMD_FIXP);
    for (int32_t i = 0; i < count; i++) {
        /* Each of the three pointers has a count after it. */
        for (uint32_t pointer = 0; pointer < 3; pointer++) {
            uint32_t at = table + (uint32_t)i * TS_TMD_OBJECT_SIZE + pointer * 8;
            ts_gs_write32(gs, at, ts_gs_read32(gs, at) + table);
        }
        ts_gs_charge(gs, TS_GS_CYCLES_LINKED_PACKET);
    }
    return 0;
}

static ts_tmd_object read_object(ts_libgs *gs, uint32_t address) {
    uint8_t entry[TS_TMD_OBJECT_SIZE];
    ts_gs_read(gs, address, entry, sizeof entry);
    return ts_tmd_read_entry(entry);
}

static const uint8_t *view_packet(const ts_gs_sorter *sorter, uint32_t address, uint32_t size) {
    /* The mirrors of RAM would let a runaway count go round and round. */
    const uint8_t *packet = ts_gs_view(sorter->gs, address, size + 1);
    if (TS_UNLIKELY(!packet) && ts_gs_first_time(sorter, TS_GS_PROBLEM_LENGTH)) {
        ts_gs_sort_warning(sorter, "it lies past the end of memory");
    }
    return packet;
}

/* NULL, after a warning, where the packets cannot be followed any further. */
static const ts_tmd_kind *kind_at(const ts_gs_sorter *sorter, uint32_t address) {
    const uint8_t *head = view_packet(sorter, address, 4);
    const ts_tmd_kind *kind = head ? ts_tmd_kind_of(head) : NULL;
    if (head && !kind && ts_gs_first_time(sorter, TS_GS_PROBLEM_MODE)) {
        ts_gs_sort_warning(sorter, "unknown mode 0x%02x: is the object's packet count too large?",
                           head[TS_TMD_MODE]);
    }
    return kind;
}

static uint32_t link_object4(ts_libgs *gs) {
    uint32_t entry = ts_gs_argument(gs, 0) + ts_gs_argument(gs, 2) * TS_TMD_OBJECT_SIZE;
    ts_gs_write32(gs, ts_gs_argument(gs, 1) + (uint32_t)offsetof(ts_gs_dobj2, tmd), entry);
    ts_tmd_object object = read_object(gs, entry);
    ts_gs_sorter place = {.gs = gs, .model = entry};
    uint32_t run_start = object.packets;
    int run = 0;
    for (uint32_t at = object.packets; place.packet < object.packet_count; place.packet++) {
        const ts_tmd_kind *kind = kind_at(&place, at);
        if (!kind || !view_packet(&place, at, kind->size)) {
            break;
        }
        if (run == MAX_RUN ||
            ts_gs_read16(gs, at + TS_TMD_FLAG) != ts_gs_read16(gs, run_start + TS_TMD_FLAG)) {
            ts_gs_write16(gs, run_start, run);
            run_start = at;
            run = 0;
        }
        run++;
        at += kind->size;
        ts_gs_charge(gs, TS_GS_CYCLES_LINKED_PACKET);
    }
    if (run > 0) {
        ts_gs_write16(gs, run_start, run);
    }
    return 0;
}

static ts_gs_vectors vectors_at(ts_libgs *gs, uint32_t address, uint32_t count,
                                ts_gs_problem problem) {
    const uint8_t *bytes = ts_gs_view(gs, address, (uint64_t)count * TS_TMD_VECTOR_SIZE);
    return (ts_gs_vectors){address, count, bytes, bytes ? count : 0, problem};
}

static ts_gs_lighting choose_lighting(ts_libgs *gs, uint32_t attribute) {
    if (ts_bits(attribute, TS_GS_UNLIT_BIT, 1)) {
        return TS_GS_UNLIT;
    }
    uint32_t mode = ts_bits(attribute, TS_GS_OWN_LIGHT_MODE_BIT, 1)
                        ? ts_bits(attribute, TS_GS_LIGHT_MODE_BIT, 2)
                        : (uint32_t)ts_gs_get(gs, TS_GS_LIGHT_MODE);
    return (gs->later_library ? mode & 1 : mode) == 1 ? TS_GS_FOGGED : TS_GS_LIT;
}

static void publish_attribute(ts_libgs *gs, uint32_t attribute) {
    ts_gs_set(gs, TS_GS_LMODE, (int32_t)ts_bits(attribute, TS_GS_LIGHT_MODE_BIT, 2));
    ts_gs_set(gs, TS_GS_LIGNR, (int32_t)ts_bits(attribute, TS_GS_OWN_LIGHT_MODE_BIT, 1));
    ts_gs_set(gs, TS_GS_LIOFF, (int32_t)ts_bits(attribute, TS_GS_UNLIT_BIT, 1));
    ts_gs_set(gs, TS_GS_NDIV, (int32_t)ts_bits(attribute, TS_GS_DIVISION_BIT, 3));
    ts_gs_set(gs, TS_GS_TON, (int32_t)ts_bits(attribute, TS_GS_BLEND_BIT, 1));
}

static void check_kind(const ts_gs_sorter *sorter, const ts_tmd_kind *kind) {
    bool known = kind->shape == TS_TMD_POLYGON &&
                 (!kind->gradated || kind->corners == 3 || sorter->gs->later_library);
    if (!known && ts_gs_first_time(sorter, TS_GS_PROBLEM_KIND)) {
        ts_gs_sort_warning(sorter, "a %s is drawn here, but hangs the real library", kind->name);
    }
}

static void sort_runs(ts_gs_model *model, const ts_tmd_object *object) {
    ts_gs_sorter *sorter = &model->sorter;
    ts_libgs *gs = sorter->gs;
    bool counts_hold = true;
    uint32_t at = object->packets;
    while (sorter->packet < object->packet_count) {
        const ts_tmd_kind *kind = kind_at(sorter, at);
        if (!kind) {
            return;
        }
        check_kind(sorter, kind);
        uint32_t run = (uint16_t)ts_gs_read16(gs, at);
        if (counts_hold && (run == 0 || run > object->packet_count - sorter->packet)) {
            counts_hold = false;
            if (ts_gs_first_time(sorter, TS_GS_PROBLEM_LENGTH)) {
                ts_gs_sort_warning(sorter, "a run of %u packets does not fit: call GsLinkObject4",
                                   run);
            }
        }
        for (run = counts_hold ? run : 1; run > 0; run--, sorter->packet++, at += kind->size) {
            const uint8_t *packet = view_packet(sorter, at, kind->size);
            if (!packet || sorter->full || ts_stopping(gs->context)) {
                return;
            }
            ts_gs_sort_packet(model, kind, packet);
        }
    }
}

static uint32_t sort_object4(ts_libgs *gs) {
    ts_gs_dobj2 handle;
    ts_gs_read(gs, ts_gs_argument(gs, 0), &handle, sizeof handle);
    if (ts_bits(handle.attribute, TS_GS_HIDDEN_BIT, 1)) {
        return 0;
    }
    publish_attribute(gs, handle.attribute);
    ts_tmd_object object = read_object(gs, handle.tmd);
    ts_gs_model model = {
        .sorter = ts_gs_begin_sorting(gs, ts_gs_argument(gs, 1)),
        .vertices = vectors_at(gs, object.vertices, object.vertex_count, TS_GS_PROBLEM_VERTEX),
        .normals = vectors_at(gs, object.normals, object.normal_count, TS_GS_PROBLEM_NORMAL),
        .lighting = choose_lighting(gs, handle.attribute),
        .blend = ts_bits(handle.attribute, TS_GS_BLEND_BIT, 1) * TS_GS_BLENDED,
        .shift = ts_gs_argument(gs, 2) % 32,
        .divisions = ts_bits(handle.attribute, TS_GS_DIVISION_BIT, 3),
        .half_width = (uint16_t)ts_gs_get(gs, TS_GS_HWD0) / 2,
        .half_height = (uint16_t)ts_gs_get(gs, TS_GS_VWD0) / 2,
        .index = gs->context->options.trace ? ts_gs_object_index(gs, handle.tmd) : -1,
    };
    model.sorter.model = handle.tmd;
    if (model.divisions > MAX_DIVISIONS) {
        if (ts_gs_first_time(&model.sorter, TS_GS_PROBLEM_DIVISION)) {
            ts_gs_sort_warning(&model.sorter, "subdivision %u deep is cut to %d", model.divisions,
                               MAX_DIVISIONS);
        }
        model.divisions = MAX_DIVISIONS;
    }
    sort_runs(&model, &object);
    ts_gs_end_sorting(&model.sorter);
    return 0;
}

const ts_gs_routine ts_gs_model_routines[] = {
    {"GsMapModelingData", 0x80021ef8, map_modeling_data, 40, TS_GS_VERIFIED, ""},
    {"GsLinkObject4", 0x80023cf4, link_object4, 170, TS_GS_VERIFIED, "-D"},
    {"GsSortObject4", 0x80023e58, sort_object4, 660, TS_GS_VERIFIED | TS_GS_SCRATCH, "-O"},
    {0},
};
