/* `dump`, `pixel` and `lint`: questions to a capture, answered as text or JSON. */
#include "debug/dump.h"
#include "debug/lint.h"
#include "debug/pixel.h"
#include "formats/text.h"
#include "frontend/cli/captures.h"
#include "frontend/cli/commands.h"
#include "frontend/cli/terminal.h"

typedef struct dumper {
    const ts_replay *replay;
    bool json;
    uint64_t draws;
} dumper;

static void print_draw(void *user, const ts_draw *draw) {
    dumper *dump = user;
    dump->draws++;
    const ts_location location = ts_locate(dump->replay->locator, draw->origin.pc);
    if (dump->json) {
        cli_print_json(ts_draw_json(draw, location));
    } else {
        ts_buffer text = {0};
        ts_put_draw(&text, draw, location);
        cli_print_buffer(&text);
    }
}

/* A program that runs below the refresh rate has many frames without draws. */
static bool explain_no_draws(ts_replay *replay, const cli_args *args, ts_error *error) {
    if (args->frame == CLI_UNSET) {
        cli_say("%s: the capture has no draws", replay->path);
        return true;
    }
    const uint32_t frame = (uint32_t)args->frame;
    uint32_t drawn = frame;
    if (!ts_replay_find_drawn(replay, &drawn, error)) {
        return false;
    }
    cli_say(drawn == frame ? "%s: frame %u has no draws, nor has an earlier one"
                           : "%s: frame %u has no draws; the last that has is %u",
            replay->path, frame, drawn);
    return true;
}

int cli_dump(cli_args *args) {
    ts_error error;
    ts_replay *replay = cli_open_capture(args->source.path, args, &error);
    if (!replay) {
        return cli_refuse(&error);
    }
    dumper dump = {.replay = replay, .json = args->json};
    const ts_gpu_observer observer = {.on_draw = print_draw, .user = &dump};
    bool ok = true;
    for (uint32_t frame = cli_first_frame(replay, args);
         ok && frame <= cli_last_frame(replay, args) && !ferror(stdout); frame++) {
        ok = ts_replay_show(replay, frame, &observer, TS_NO_DRAW, &error);
    }
    ok = ok && (dump.draws > 0 || explain_no_draws(replay, args, &error));
    cli_close_capture(replay);
    return ok ? CLI_EXIT_OK : cli_refuse(&error);
}

static bool parse_coordinate(const char *word, int *value, ts_error *error) {
    uint32_t number;
    if (!ts_text_number(word, 10, &number) || number > INT32_MAX) {
        return ts_fail(error, "'%s' is not a pixel coordinate", word);
    }
    *value = (int)number;
    return true;
}

static void print_history(const ts_history *history, uint32_t frame, int x, int y, bool json) {
    if (json) {
        json_t *object = json_pack("{si,si,sI}", "x", x, "y", y, "frame", (json_int_t)frame);
        json_object_update_new(object, ts_history_json(history));
        cli_print_json(object);
        return;
    }
    const uint32_t color = history->color;
    ts_buffer text = {0};
    ts_put_format(&text, "pixel (%d, %d) of frame %u is ", x, y, frame);
    ts_put_color(&text, color);
    ts_put_format(&text, " (%u, %u, %u)\n", ts_bits(color, 0, 8), ts_bits(color, 8, 8),
                  ts_bits(color, 16, 8));
    ts_put_history(&text, history);
    cli_print_buffer(&text);
}

int cli_pixel(cli_args *args) {
    ts_error error;
    int x = 0;
    int y = 0;
    const bool parsed = parse_coordinate(args->operands[1], &x, &error) &&
                        parse_coordinate(args->operands[2], &y, &error);
    ts_replay *replay = parsed ? cli_open_capture(args->source.path, args, &error) : NULL;
    if (!replay) {
        return cli_refuse(&error);
    }
    ts_history history;
    const uint32_t frame = cli_last_frame(replay, args);
    const bool ok =
        ts_pixel_history(replay, frame, TS_NO_DRAW, TS_VIEW_DISPLAY, x, y, &history, &error);
    if (ok) {
        print_history(&history, frame, x, y, args->json);
    }
    ts_history_free(&history);
    cli_close_capture(replay);
    return ok ? CLI_EXIT_OK : cli_refuse(&error);
}

static void print_finding(const ts_lint_entry *entry) {
    cli_print_colored(stdout, entry->severity == TS_SEVERITY_ERROR ? CLI_RED : CLI_YELLOW,
                      ts_severity_name(entry->severity));
    ts_buffer text = {0};
    ts_put_format(&text, entry->index == TS_NO_DRAW ? " [%s] frame %u" : " [%s] frame %u draw %u",
                  entry->rule, entry->frame, entry->index);
    if (entry->count > 1) {
        ts_put_format(&text, " (%llu times in all)", (unsigned long long)entry->count);
    }
    ts_put_format(&text, ": %s\n    from ", entry->message);
    ts_put_place(&text, &entry->place);
    ts_put_text(&text, "\n");
    cli_print_buffer(&text);
}

int cli_lint(cli_args *args) {
    ts_error error;
    ts_lint lint = {0};
    ts_replay *replay = cli_open_capture(args->source.path, args, &error);
    const bool ok = replay && ts_lint_frames(&lint, replay, cli_first_frame(replay, args),
                                             cli_last_frame(replay, args), &error);
    for (size_t i = 0; i < lint.entries.count; i++) {
        if (args->json) {
            cli_print_json(ts_lint_json(&lint.entries.items[i]));
        } else {
            print_finding(&lint.entries.items[i]);
        }
    }
    if (ok && lint.entries.count == 0 && !args->json) {
        cli_say("%s: no findings", replay->path);
    } else if (lint.entries.count == TS_MAX_FINDINGS) {
        cli_say("%s: the list ends at the limit of %d findings", args->source.path,
                TS_MAX_FINDINGS);
    }
    const int status = !ok ? cli_refuse(&error) : lint.has_error ? CLI_EXIT_DIFFERENT : CLI_EXIT_OK;
    ts_lint_free(&lint);
    cli_close_capture(replay);
    return status;
}
