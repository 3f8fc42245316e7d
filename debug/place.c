#include "debug/place.h"

static ts_location locate_in_symbols(void *user, uint32_t pc) {
    return ts_symbols_locate(user, pc);
}

ts_locator ts_machine_locator(const ts_machine *machine) {
    return machine->program ? (ts_locator){locate_in_symbols, machine->program->symbols}
                            : (ts_locator){0};
}

ts_location ts_locate(ts_locator locator, uint32_t pc) {
    return locator.locate && pc != 0 ? locator.locate(locator.user, pc) : (ts_location){0};
}

static void add_shim_fields(json_t *object, const ts_origin *origin) {
    if (origin->routine) {
        ts_json_set_text(object, "routine", origin->routine);
    }
    if (origin->model) {
        ts_json_set_address(object, "model", origin->model);
    }
    if (origin->node >= 0) {
        ts_json_set_number(object, "node", origin->node);
    }
    if (origin->node_name) {
        ts_json_set_text(object, "node_name", origin->node_name);
    }
    if (origin->part_kind && origin->part >= 0) {
        json_t *key = ts_json_text(origin->part_kind);
        ts_json_set_number(object, json_string_value(key), origin->part);
        json_decref(key);
    }
}

json_t *ts_place_json(const ts_place *place) {
    const ts_location *location = &place->location;
    json_t *object = json_object();
    ts_json_set_address(object, "pc", place->origin.pc);
    ts_json_set_text(object, "symbol", location->symbol);
    ts_json_set_text(object, "file", location->file);
    json_object_set_new(object, "line",
                        location->file ? json_integer(location->line) : json_null());
    if (location->caller_file) {
        ts_json_set_text(object, "caller_file", location->caller_file);
        ts_json_set_number(object, "caller_line", location->caller_line);
    }
    add_shim_fields(object, &place->origin);
    if (place->slot >= 0) {
        ts_json_set_number(object, "slot", place->slot);
    }
    return object;
}

static void put_code(ts_buffer *text, uint32_t pc, const ts_location *location) {
    if (location->file) {
        ts_put_format(text, "%s:%u", location->file, location->line);
    } else {
        ts_put_format(text, "0x%08x", pc);
    }
    if (location->caller_file) {
        ts_put_format(text, ", inlined at %s:%u", location->caller_file, location->caller_line);
    }
    if (location->symbol) {
        ts_put_format(text, " in %s", location->symbol);
    }
}

void ts_put_place(ts_buffer *text, const ts_place *place) {
    const ts_origin *origin = &place->origin;
    if (origin->pc) {
        put_code(text, origin->pc, &place->location);
    }
    if (origin->routine) {
        ts_put_format(text, "%s%s", origin->pc ? ", through " : "", origin->routine);
    } else if (!origin->pc) {
        ts_put_text(text, "unknown origin");
    }
    if (origin->model) {
        ts_put_format(text, ", model 0x%08x", origin->model);
    }
    if (origin->node >= 0) {
        ts_put_format(text, ", node %d", origin->node);
    }
    if (origin->node_name && *origin->node_name) {
        ts_put_format(text, " \"%s\"", origin->node_name);
    }
    if (origin->part_kind && origin->part >= 0) {
        ts_put_format(text, ", %s %d", origin->part_kind, origin->part);
    }
    if (place->slot >= 0) {
        ts_put_format(text, ", slot %d", place->slot);
    }
}

void ts_store_text(ts_buffer *to, const char *text) {
    ts_put_u8(to, text != NULL);
    if (text) {
        ts_put_bytes(to, text, strlen(text) + 1);
    }
}

const char *ts_read_text(ts_reader *from) {
    if (!ts_read_u8(from)) {
        return NULL;
    }
    const size_t length = strnlen((const char *)from->data + from->offset, ts_reader_left(from));
    return (const char *)ts_read_span(from, length + 1);
}

void ts_store_origin(ts_buffer *to, const ts_origin *origin) {
    ts_put_u32(to, origin->pc);
    ts_put_u32(to, origin->model);
    ts_put_u32(to, (uint32_t)origin->node);
    ts_put_u32(to, (uint32_t)origin->part);
    ts_store_text(to, origin->routine);
    ts_store_text(to, origin->node_name);
    ts_store_text(to, origin->part_kind);
}

ts_origin ts_read_origin(ts_reader *from) {
    ts_origin origin;
    origin.pc = ts_read_u32(from);
    origin.model = ts_read_u32(from);
    origin.node = (int32_t)ts_read_u32(from);
    origin.part = (int32_t)ts_read_u32(from);
    origin.routine = ts_read_text(from);
    origin.node_name = ts_read_text(from);
    origin.part_kind = ts_read_text(from);
    return origin;
}

void ts_store_location(ts_buffer *to, const ts_location *location) {
    ts_put_u32(to, location->offset);
    ts_put_u32(to, location->line);
    ts_put_u32(to, location->caller_line);
    ts_store_text(to, location->symbol);
    ts_store_text(to, location->file);
    ts_store_text(to, location->caller_file);
}

ts_location ts_read_location(ts_reader *from) {
    ts_location location;
    location.offset = ts_read_u32(from);
    location.line = ts_read_u32(from);
    location.caller_line = ts_read_u32(from);
    location.symbol = ts_read_text(from);
    location.file = ts_read_text(from);
    location.caller_file = ts_read_text(from);
    return location;
}
