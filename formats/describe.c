#include "formats/describe.h"

#include "formats/text.h"

void ts_json_set_number(json_t *object, const char *key, int64_t value) {
    json_object_set_new(object, key, json_integer(value));
}

json_t *ts_json_text(const char *text) {
    if (!text) {
        return json_null();
    }
    ts_buffer clean = {0};
    ts_put_printable(&clean, text, strlen(text));
    json_t *value = json_string(ts_buffer_text(&clean));
    ts_buffer_free(&clean);
    return value;
}

void ts_json_set_text(json_t *object, const char *key, const char *text) {
    json_object_set_new(object, key, ts_json_text(text));
}

void ts_json_set_address(json_t *object, const char *key, uint32_t address) {
    json_object_set_new(object, key, json_sprintf("0x%08x", address));
}

json_t *ts_json_add_row(json_t *object, const char *key) {
    if (!json_object_get(object, key)) {
        json_object_set_new(object, key, json_array());
    }
    json_t *row = json_object();
    return json_array_append_new(json_object_get(object, key), row) == 0 ? row : NULL;
}
