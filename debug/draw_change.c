/* Says in which fields two versions of a draw differ. */
#include "debug/draw_diff.h"

#include <stdio.h>

#include "debug/dump.h"

static const struct {
    const char *name;
    size_t offset;
    bool is_color;
} vertex_fields[] = {
    {"x", offsetof(ts_vertex, x), false},          {"y", offsetof(ts_vertex, y), false},
    {"z", offsetof(ts_vertex, z), false},          {"u", offsetof(ts_vertex, u), false},
    {"v", offsetof(ts_vertex, v), false},          {"color", offsetof(ts_vertex, color), true},
    {"offset", offsetof(ts_vertex, offset), true},
};

const char *ts_change_name(const ts_draw_change *change) {
    return !change->before ? "added" : !change->after ? "removed" : "changed";
}

const ts_listed_draw *ts_change_draw(const ts_draw_change *change) {
    return change->after ? change->after : change->before;
}

/* Adds the field if its two texts differ, and frees them. */
static void add_field(json_t *fields, const char *prefix, const char *name, ts_buffer values[2]) {
    if (strcmp(ts_buffer_text(&values[0]), ts_buffer_text(&values[1])) != 0) {
        char field[128];
        snprintf(field, sizeof field, "%s%s", prefix, name);
        json_array_append_new(fields, json_pack("{so,so,so}", "field", ts_json_text(field),
                                                "before", ts_json_text(ts_buffer_text(&values[0])),
                                                "after", ts_json_text(ts_buffer_text(&values[1]))));
    }
    ts_buffer_free(&values[0]);
    ts_buffer_free(&values[1]);
}

static void compare_vertex(json_t *fields, const ts_draw *const draws[2], size_t index) {
    char prefix[48];
    snprintf(prefix, sizeof prefix, "vertices[%zu].", index);
    for (size_t i = 0; i < TS_COUNT(vertex_fields); i++) {
        ts_buffer values[2] = {0};
        for (int side = 0; side < 2; side++) {
            const uint32_t bits =
                ts_load32((const char *)&draws[side]->vertices[index] + vertex_fields[i].offset);
            if (vertex_fields[i].is_color) {
                ts_put_color(&values[side], bits);
            } else {
                ts_put_format(&values[side], "%.9g", ts_float_from_bits(bits));
            }
        }
        add_field(fields, prefix, vertex_fields[i].name, values);
    }
}

static void compare_state(json_t *fields, const ts_draw *const draws[2], const char *name) {
    ts_buffer values[2] = {0};
    for (int side = 0; side < 2; side++) {
        const ts_state *state = ts_draw_state(draws[side], name);
        ts_put_state_value(&values[side], state ? state : &(ts_state){.type = TS_STATE_TEXT});
    }
    add_field(fields, "state.", name, values);
}

/* An array of objects with `field`, `before` and `after`, all strings. */
static json_t *changed_fields(const ts_draw_change *change) {
    json_t *fields = json_array();
    if (!change->before || !change->after) {
        return fields;
    }
    const ts_draw *const draws[2] = {&change->before->draw, &change->after->draw};
    ts_buffer kinds[2] = {0};
    ts_buffer counts[2] = {0};
    for (int side = 0; side < 2; side++) {
        ts_put_text(&kinds[side], draws[side]->kind);
        ts_put_format(&counts[side], "%zu", draws[side]->vertex_count);
    }
    add_field(fields, "", "kind", kinds);
    add_field(fields, "vertices.", "length", counts);
    for (size_t i = 0; i < TS_MIN(draws[0]->vertex_count, draws[1]->vertex_count); i++) {
        if (memcmp(&draws[0]->vertices[i], &draws[1]->vertices[i], sizeof(ts_vertex)) != 0) {
            compare_vertex(fields, draws, i);
        }
    }
    for (int side = 0; side < 2; side++) {
        for (size_t i = 0; i < draws[side]->state_count; i++) {
            if (side == 0 || !ts_draw_state(draws[0], draws[1]->state[i].name)) {
                compare_state(fields, draws, draws[side]->state[i].name);
            }
        }
    }
    return fields;
}

json_t *ts_change_json(const ts_draw_change *change) {
    const ts_listed_draw *listed = ts_change_draw(change);
    const ts_place place = ts_draw_place(&listed->draw, listed->location);
    json_t *object = json_object();
    ts_json_set_text(object, "change", ts_change_name(change));
    ts_json_set_number(object, "frame", listed->draw.frame);
    ts_json_set_number(object, "index", listed->draw.index);
    ts_json_set_text(object, "kind", listed->draw.kind);
    json_object_set_new(object, "fields", changed_fields(change));
    json_object_set_new(object, "origin", ts_place_json(&place));
    return object;
}

void ts_put_change(ts_buffer *text, const ts_draw_change *change) {
    enum { MAX_FIELDS = 8 };
    const ts_listed_draw *listed = ts_change_draw(change);
    const ts_place place = ts_draw_place(&listed->draw, listed->location);
    ts_put_format(text, "frame %u draw %u: %s %s, from ", listed->draw.frame, listed->draw.index,
                  listed->draw.kind, ts_change_name(change));
    ts_put_place(text, &place);
    ts_put_text(text, "\n");
    json_t *fields = changed_fields(change);
    for (size_t i = 0; i < TS_MIN(json_array_size(fields), MAX_FIELDS); i++) {
        const char *parts[3];
        if (json_unpack(json_array_get(fields, i), "{ss,ss,ss}", "field", &parts[0], "before",
                        &parts[1], "after", &parts[2]) == 0) {
            ts_put_format(text, "    %s: %s -> %s\n", parts[0], parts[1], parts[2]);
        }
    }
    if (json_array_size(fields) > MAX_FIELDS) {
        ts_put_format(text, "    and %zu more fields\n", json_array_size(fields) - MAX_FIELDS);
    }
    json_decref(fields);
}
