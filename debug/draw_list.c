#include "debug/draw_list.h"

#include <stdlib.h>

static size_t text_size(const char *text) {
    return text ? strlen(text) + 1 : 0;
}

static void *copy(char **cursor, const void *from, size_t size) {
    if (size == 0) {
        return NULL;
    }
    *cursor += size;
    return memcpy(*cursor - size, from, size);
}

static const char *copy_text(char **cursor, const char *text) {
    return copy(cursor, text, text_size(text));
}

void ts_draw_list_add(void *user, const ts_draw *draw) {
    ts_draw_list *list = user;
    const size_t state_size = draw->state_count * sizeof(ts_state);
    const size_t vertices_size = draw->vertex_count * sizeof(ts_vertex);
    size_t size = state_size + vertices_size + text_size(draw->kind);
    for (size_t i = 0; i < draw->state_count; i++) {
        size += text_size(draw->state[i].name) + text_size(draw->state[i].text);
    }
    char *cursor = list->size + size <= TS_MAX_DRAW_LIST_SIZE ? malloc(size) : NULL;
    ts_listed_draw *added = cursor ? TS_ARRAY_PUSH(&list->draws) : NULL;
    if (!added) {
        free(cursor);
        list->incomplete = true;
        return;
    }
    list->size += size + sizeof *added;
    *added = (ts_listed_draw){*draw, ts_locate(list->locator, draw->origin.pc), cursor};
    ts_state *state = copy(&cursor, draw->state, state_size);
    added->draw.state = state;
    added->draw.vertices = copy(&cursor, draw->vertices, vertices_size);
    added->draw.kind = copy_text(&cursor, draw->kind);
    for (size_t i = 0; i < draw->state_count; i++) {
        state[i].name = copy_text(&cursor, state[i].name);
        state[i].text = copy_text(&cursor, state[i].text);
    }
}

void ts_draw_list_clear(ts_draw_list *list) {
    for (size_t i = 0; i < list->draws.count; i++) {
        free(list->draws.items[i].storage);
    }
    list->draws.count = 0;
    list->size = 0;
    list->incomplete = false;
}

void ts_draw_list_free(ts_draw_list *list) {
    ts_draw_list_clear(list);
    free(list->draws.items);
    ts_buffer_free(&list->bytes);
    *list = (ts_draw_list){0};
}
