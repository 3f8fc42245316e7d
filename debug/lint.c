#include "debug/lint.h"

#include <stdio.h>
#include <stdlib.h>

#include "core/hash.h"
#include "debug/draw_list.h"

static const char BUDGET_RULE[] = "frame-over-budget";

typedef struct watcher {
    ts_lint *lint;
    uint32_t frame;
    uint32_t dearest_cycles, dearest_index;
    ts_place dearest; /* the frame's most costly draw */
} watcher;

static void add(const watcher *watch, const ts_finding *finding, uint64_t key, ts_place place) {
    ts_lint *lint = watch->lint;
    lint->has_error |= finding->severity == TS_SEVERITY_ERROR;
    const uint32_t number = ts_map_get(&lint->entry_of_key, key);
    if (number) {
        lint->entries.items[number - 1].count++;
        return;
    }
    char *rule = strdup(finding->rule);
    char *message = strdup(finding->message);
    ts_lint_entry *entry = rule && message && lint->entries.count < TS_MAX_FINDINGS
                               ? TS_ARRAY_PUSH(&lint->entries)
                               : NULL;
    if (!entry) {
        free(rule);
        free(message);
        return;
    }
    *entry =
        (ts_lint_entry){rule, message, finding->severity, watch->frame, finding->index, 1, place};
    ts_map_put(&lint->entry_of_key, key, (uint32_t)lint->entries.count);
}

static void on_finding(void *user, const ts_finding *finding) {
    const watcher *watch = user;
    /* With no origin to tell two findings apart, their messages do. */
    const uint64_t key = ts_hash_text(
        finding->tag ? finding->tag : ts_hash_text(0, finding->message), finding->rule);
    add(watch, finding, key, ts_replay_place(watch->lint->replay, finding->tag));
}

static void on_draw(void *user, const ts_draw *draw) {
    watcher *watch = user;
    if (draw->cycles > watch->dearest_cycles) {
        watch->dearest_cycles = draw->cycles;
        watch->dearest_index = draw->index;
        watch->dearest =
            ts_draw_place(draw, ts_locate(watch->lint->replay->locator, draw->origin.pc));
    }
}

static void report_budget(const watcher *watch, const char *unit, const char *message) {
    add(watch, &(ts_finding){BUDGET_RULE, TS_SEVERITY_WARNING, watch->dearest_index, 0, message},
        ts_hash_text(0, unit), watch->dearest);
}

static void check_budget(const watcher *watch, const ts_frame_stats *stats) {
    /* Loading keeps the CPU busy for a few frames in any program. */
    enum { RECENT_FRAMES = 2, SATURATED_FRAMES = 8 };
    ts_lint *lint = watch->lint;
    char message[256];
    if (stats->gpu_us > stats->frame_us) {
        snprintf(message, sizeof message,
                 "the GPU needs %.1f ms, but a frame has %.1f; draw fewer or smaller primitives, "
                 "beginning with this costliest one",
                 stats->gpu_us / 1000.0, stats->frame_us / 1000.0);
        report_budget(watch, "gpu", message);
    }
    lint->has_drawn |= stats->draws > 0;
    lint->frames_since_draw = stats->draws > 0 ? 0 : lint->frames_since_draw + 1;
    const bool saturated = stats->cpu_us + (uint64_t)stats->frame_us / 200 >= stats->frame_us;
    if (saturated && lint->has_drawn && lint->frames_since_draw <= RECENT_FRAMES &&
        ++lint->saturated_frames >= SATURATED_FRAMES) {
        snprintf(message, sizeof message,
                 "the CPU works through whole frames of %.1f ms without waiting for the vertical "
                 "blank; do less for each picture",
                 stats->frame_us / 1000.0);
        report_budget(watch, "cpu", message);
    }
}

bool ts_lint_frames(ts_lint *lint, ts_replay *replay, uint32_t first, uint32_t last,
                    ts_error *error) {
    lint->replay = replay;
    for (uint32_t frame = first; frame <= last; frame++) {
        watcher watch = {.lint = lint,
                         .frame = frame,
                         .dearest_index = TS_NO_DRAW,
                         .dearest = ts_replay_place(replay, 0)};
        const ts_gpu_observer observer = {
            .on_draw = on_draw, .on_finding = on_finding, .user = &watch};
        if (!ts_replay_show(replay, frame, &observer, TS_NO_DRAW, error)) {
            return false;
        }
        check_budget(&watch, &replay->stats);
    }
    return true;
}

void ts_lint_free(ts_lint *lint) {
    for (size_t i = 0; i < lint->entries.count; i++) {
        free(lint->entries.items[i].rule);
        free(lint->entries.items[i].message);
    }
    free(lint->entries.items);
    ts_map_free(&lint->entry_of_key);
    *lint = (ts_lint){0};
}

const char *ts_severity_name(ts_severity severity) {
    return severity == TS_SEVERITY_ERROR ? "error" : "warning";
}

json_t *ts_lint_json(const ts_lint_entry *entry) {
    json_t *object = json_object();
    ts_json_set_text(object, "rule", entry->rule);
    ts_json_set_text(object, "severity", ts_severity_name(entry->severity));
    ts_json_set_number(object, "frame", entry->frame);
    json_object_set_new(object, "index",
                        entry->index == TS_NO_DRAW ? json_null() : json_integer(entry->index));
    ts_json_set_number(object, "count", (int64_t)entry->count);
    ts_json_set_text(object, "message", entry->message);
    json_object_set_new(object, "origin", ts_place_json(&entry->place));
    return object;
}
