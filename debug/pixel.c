#include "debug/pixel.h"

#include <stdio.h>
#include <stdlib.h>

#include "debug/dump.h"

typedef struct tracer {
    ts_replay *replay;
    ts_history *history;
    bool found_start;
    uint32_t frame;
} tracer;

/* Whether an earlier frame wrote the pixel with the same draw of the same code. */
static bool repeats(const ts_history *history, uint32_t frame, const ts_pixel_event *event) {
    for (size_t i = 0; i < history->entries.count; i++) {
        const ts_history_entry *entry = &history->entries.items[i];
        if (entry->event.outcome == TS_OUTCOME_WRITTEN) {
            return entry->frame < frame && entry->event.tag == event->tag &&
                   entry->event.index == event->index;
        }
    }
    return false;
}

static void on_pixel(void *user, const ts_pixel_event *event) {
    tracer *trace = user;
    ts_history *history = trace->history;
    const uint32_t frame = trace->replay->gpu->frame;
    if (event->clears || (event->outcome == TS_OUTCOME_WRITTEN && repeats(history, frame, event))) {
        history->entries.count = 0;
        history->shortened = false;
        trace->found_start = true;
    }
    if (history->entries.count == TS_MAX_HISTORY) {
        history->entries.count /= 2;
        memcpy(history->entries.items, history->entries.items + history->entries.count,
               history->entries.count * sizeof(ts_history_entry));
        history->shortened = trace->found_start = true;
    }
    ts_history_entry *entry = TS_ARRAY_PUSH(&history->entries);
    if (entry) {
        *entry = (ts_history_entry){frame, *event, "memory write",
                                    ts_replay_place(trace->replay, event->tag)};
    }
}

static void on_draw(void *user, const ts_draw *draw) {
    const tracer *trace = user;
    for (size_t i = 0; i < trace->history->entries.count; i++) {
        ts_history_entry *entry = &trace->history->entries.items[i];
        if (entry->frame == draw->frame && entry->event.index == draw->index) {
            snprintf(entry->kind, sizeof entry->kind, "%s", draw->kind);
            entry->place = ts_draw_place(draw, ts_locate(trace->replay->locator, draw->origin.pc));
        }
    }
}

static bool play(const tracer *trace, uint32_t frame, const ts_gpu_observer *observer,
                 uint32_t draw_limit, ts_error *error) {
    return ts_replay_show(trace->replay, frame, observer,
                          frame == trace->frame ? draw_limit : TS_NO_DRAW, error);
}

/* Plays ever more of the frames before, until the start of the history is among them. */
static bool collect(tracer *trace, uint32_t location, uint32_t draw_limit, ts_error *error) {
    const ts_gpu_observer observer = {.on_pixel = on_pixel, .user = trace, .watched = location};
    const uint32_t available = trace->frame - trace->replay->first_frame;
    for (uint64_t reach = 3;; reach *= 8) {
        trace->history->entries.count = 0;
        for (uint32_t frame = trace->frame - (uint32_t)TS_MIN(reach, available);
             frame <= trace->frame; frame++) {
            if (!play(trace, frame, &observer, draw_limit, error)) {
                return false;
            }
        }
        if (trace->found_start || reach >= available) {
            return true;
        }
    }
}

static bool describe_draws(tracer *trace, uint32_t draw_limit, ts_error *error) {
    const ts_gpu_observer observer = {.on_draw = on_draw, .user = trace};
    const ts_history_entry *entries = trace->history->entries.items;
    for (size_t i = 0; i < trace->history->entries.count; i++) {
        if ((i == 0 || entries[i].frame != entries[i - 1].frame) &&
            !play(trace, entries[i].frame, &observer, draw_limit, error)) {
            return false;
        }
    }
    return true;
}

static bool shows(ts_replay *replay, void *user) {
    const ts_image *wanted = user;
    ts_image shown = {0};
    const bool same =
        !replay->gpu->holding && ts_gpu_picture(replay->gpu, TS_VIEW_DISPLAY, &shown) &&
        shown.width == wanted->width && shown.height == wanted->height &&
        memcmp(shown.pixels, wanted->pixels, (size_t)shown.width * (size_t)shown.height * 4) == 0;
    ts_image_free(&shown);
    return same;
}

static bool read_color(tracer *trace, ts_view view, int x, int y, ts_error *error) {
    ts_replay *replay = trace->replay;
    ts_image picture = {0};
    bool ok = ts_gpu_picture(replay->gpu, view, &picture) ||
              ts_fail(error, "%s: frame %u has no picture", replay->path, trace->frame);
    if (ok && (x < 0 || y < 0 || x >= picture.width || y >= picture.height)) {
        ok = ts_fail(error, "%s: pixel (%d, %d) is outside the %dx%d picture", replay->path, x, y,
                     picture.width, picture.height);
    }
    if (ok) {
        trace->history->color = picture.pixels[y * picture.width + x];
    }
    /* A picture that is held over a guest's exit is in memory only in an earlier frame. */
    if (ok && view == TS_VIEW_DISPLAY && replay->gpu->holding) {
        ok = ts_replay_find_last(replay, &trace->frame, shows, &picture, error) &&
             play(trace, trace->frame, NULL, TS_NO_DRAW, error);
    }
    ts_image_free(&picture);
    return ok;
}

bool ts_pixel_history(ts_replay *replay, uint32_t frame, uint32_t draw_limit, ts_view view, int x,
                      int y, ts_history *history, ts_error *error) {
    *history = (ts_history){0};
    tracer trace = {.replay = replay, .history = history, .frame = frame};
    if (!play(&trace, frame, NULL, draw_limit, error) || !read_color(&trace, view, x, y, error)) {
        return false;
    }
    uint32_t location;
    history->in_memory = replay->gpu->class->locate(replay->gpu, view, x, y, &location);
    return !history->in_memory || (collect(&trace, location, draw_limit, error) &&
                                   describe_draws(&trace, draw_limit, error));
}

void ts_history_free(ts_history *history) {
    free(history->entries.items);
    *history = (ts_history){0};
}

json_t *ts_history_json(const ts_history *history) {
    json_t *object =
        json_pack("{so,s[]}", "color", ts_color_json(history->color, false), "history");
    for (size_t i = 0; i < history->entries.count; i++) {
        const ts_history_entry *entry = &history->entries.items[i];
        const ts_pixel_event *event = &entry->event;
        json_t *row = ts_json_add_row(object, "history");
        ts_json_set_number(row, "frame", entry->frame);
        json_object_set_new(row, "index",
                            event->index == TS_NO_DRAW ? json_null() : json_integer(event->index));
        ts_json_set_text(row, "kind", entry->kind);
        ts_json_set_text(row, "outcome", ts_outcome_name(event->outcome));
        json_object_set_new(row, "color", ts_color_json(event->after, false));
        json_object_set_new(row, "before", ts_color_json(event->before, false));
        json_object_set_new(row, "texel",
                            event->has_texel ? ts_color_json(event->texel, true) : json_null());
        json_object_set_new(row, "origin", ts_place_json(&entry->place));
    }
    return object;
}

void ts_put_history(ts_buffer *text, const ts_history *history) {
    const uint32_t opaque = ts_rgb(0, 0, 0);
    if (history->entries.count == 0) {
        ts_put_text(
            text,
            history->in_memory
                ? "nothing in the capture drew there\n"
                : "the display shows no video memory there: it is blank, or this is its border\n");
    } else if (history->shortened) {
        ts_put_text(text, "(earlier draws are left out)\n");
    }
    for (size_t i = 0; i < history->entries.count; i++) {
        const ts_history_entry *entry = &history->entries.items[i];
        const ts_pixel_event *event = &entry->event;
        ts_put_format(text, event->index == TS_NO_DRAW ? "frame %u" : "frame %u draw %u",
                      entry->frame, event->index);
        ts_put_format(text, ": %s, %s", entry->kind, ts_outcome_name(event->outcome));
        if (ts_event_painted(event)) {
            ts_put_text(text, ", ");
            ts_put_color(text, event->before | opaque);
            ts_put_text(text, " -> ");
            ts_put_color(text, event->after | opaque);
        }
        if (event->has_texel) {
            ts_put_text(text, ", texel ");
            ts_put_color(text, event->texel);
        }
        ts_put_text(text, "\n    from ");
        ts_put_place(text, &entry->place);
        ts_put_text(text, "\n");
    }
}
