#include "debug/dump.h"

#include <math.h>

json_t *ts_color_json(uint32_t color, bool alpha) {
    json_t *channels = json_array();
    for (unsigned i = 0; i < (alpha ? 4U : 3U); i++) {
        json_array_append_new(channels, json_integer(ts_bits(color, 8 * i, 8)));
    }
    return channels;
}

/* JSON has no infinity or NaN, and those are just what a user may be looking for. */
static json_t *float_json(float value) {
    if (!isfinite(value)) {
        return json_string(isnan(value) ? "nan" : value < 0 ? "-inf" : "inf");
    }
    const int32_t whole = ts_float_to_int(value);
    return (double)whole == value ? json_integer(whole) : json_real(value);
}

static json_t *vertex_json(const ts_vertex *vertex) {
    json_t *object =
        json_pack("{so,so,so,so,so,so}", "x", float_json(vertex->x), "y", float_json(vertex->y),
                  "z", float_json(vertex->z), "u", float_json(vertex->u), "v",
                  float_json(vertex->v), "color", ts_color_json(vertex->color, true));
    if (vertex->offset) {
        json_object_set_new(object, "offset", ts_color_json(vertex->offset, true));
    }
    return object;
}

static json_t *state_json(const ts_draw *draw) {
    json_t *object = json_object();
    for (const ts_state *state = draw->state; state != draw->state + draw->state_count; state++) {
        switch (state->type) {
        case TS_STATE_NUMBER:
            ts_json_set_number(object, state->name, state->number);
            break;
        case TS_STATE_FLAG:
            json_object_set_new(object, state->name, json_boolean(state->number));
            break;
        case TS_STATE_ADDRESS:
            ts_json_set_address(object, state->name, (uint32_t)state->number);
            break;
        case TS_STATE_TEXT:
            ts_json_set_text(object, state->name, state->text);
            break;
        }
    }
    return object;
}

json_t *ts_draw_json(const ts_draw *draw, ts_location location) {
    json_t *vertices = json_array();
    for (size_t i = 0; i < draw->vertex_count; i++) {
        json_array_append_new(vertices, vertex_json(&draw->vertices[i]));
    }
    const ts_place place = ts_draw_place(draw, location);
    return json_pack("{sI,sI,ss,so,so,sI,so}", "frame", (json_int_t)draw->frame, "index",
                     (json_int_t)draw->index, "kind", draw->kind, "vertices", vertices, "state",
                     state_json(draw), "cycles", (json_int_t)draw->cycles, "origin",
                     ts_place_json(&place));
}

void ts_put_color(ts_buffer *text, uint32_t color) {
    ts_put_format(text, "#%06x", __builtin_bswap32(color) >> 8);
    if (color >> 24 != UINT8_MAX) {
        ts_put_format(text, "%02x", color >> 24);
    }
}

void ts_put_state_value(ts_buffer *text, const ts_state *state) {
    switch (state->type) {
    case TS_STATE_NUMBER:
        ts_put_format(text, "%lld", (long long)state->number);
        break;
    case TS_STATE_FLAG:
        ts_put_text(text, state->number ? "on" : "off");
        break;
    case TS_STATE_ADDRESS:
        ts_put_format(text, "0x%08x", (uint32_t)state->number);
        break;
    case TS_STATE_TEXT:
        ts_put_text(text, state->text ? state->text : "none");
        break;
    }
}

static void put_state(ts_buffer *text, const ts_draw *draw) {
    enum { WRAP_AFTER = 76 };
    size_t line_start = text->size;
    for (size_t i = 0; i < draw->state_count; i++) {
        ts_put_format(text, "%s%s=", line_start == text->size ? "    " : " ", draw->state[i].name);
        ts_put_state_value(text, &draw->state[i]);
        if (text->size - line_start > WRAP_AFTER || i + 1 == draw->state_count) {
            ts_put_text(text, "\n");
            line_start = text->size;
        }
    }
}

static void put_vertices(ts_buffer *text, const ts_draw *draw) {
    bool has_depth = false;
    bool has_uv = false;
    for (size_t i = 0; i < draw->vertex_count; i++) {
        has_depth |= draw->vertices[i].z != 0;
        has_uv |= draw->vertices[i].u != 0 || draw->vertices[i].v != 0;
    }
    for (size_t i = 0; i < draw->vertex_count; i++) {
        const ts_vertex *vertex = &draw->vertices[i];
        ts_put_format(text, has_depth ? "    v%zu (%g, %g, %g) " : "    v%zu (%g, %g) ", i,
                      vertex->x, vertex->y, vertex->z);
        ts_put_color(text, vertex->color);
        if (has_uv) {
            ts_put_format(text, " uv (%g, %g)", vertex->u, vertex->v);
        }
        if (vertex->offset) {
            ts_put_text(text, " offset ");
            ts_put_color(text, vertex->offset);
        }
        ts_put_text(text, "\n");
    }
}

void ts_put_draw(ts_buffer *text, const ts_draw *draw, ts_location location) {
    const ts_place place = ts_draw_place(draw, location);
    ts_put_format(text, "frame %u draw %u: %s, %u cycles, from ", draw->frame, draw->index,
                  draw->kind, draw->cycles);
    ts_put_place(text, &place);
    ts_put_text(text, "\n");
    put_state(text, draw);
    put_vertices(text, draw);
}
