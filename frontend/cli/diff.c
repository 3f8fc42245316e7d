/* `diff`: two images by their pixels, or two captures by their draws and pictures. */
#include <stdlib.h>

#include "debug/draw_diff.h"
#include "debug/image_diff.h"
#include "formats/png.h"
#include "frontend/cli/captures.h"
#include "frontend/cli/commands.h"
#include "frontend/cli/outputs.h"
#include "frontend/cli/terminal.h"

typedef struct comparison {
    const cli_args *args;
    ts_diff_rules rules;
    ts_image pictures[2], marked;
    bool different, pictures_differ;

    ts_replay *replays[2];
    ts_draw_list lists[2];
    ts_draw_changes changes;
    size_t changed_draws, changed_frames;
} comparison;

/* Of two captures, --output shows the first frame whose pictures differ. */
static ts_image_diff compare_pictures(comparison *both) {
    const bool marks = both->args->output && !both->pictures_differ;
    const ts_image_diff diff = ts_diff_images(&both->pictures[0], &both->pictures[1], &both->rules,
                                              marks ? &both->marked : NULL);
    both->pictures_differ |= diff.pixels > 0;
    both->different |= diff.pixels > 0;
    return diff;
}

/* `frame` is negative for two images. */
static void print_pixels(const comparison *both, const ts_image_diff *diff, int64_t frame) {
    if (both->args->json) {
        const ts_rect *bounds = &diff->bounds;
        json_t *object =
            frame < 0 ? json_object()
                      : json_pack("{ss,sI}", "change", "picture", "frame", (json_int_t)frame);
        json_object_update_new(object, json_pack("{sI,sb,si,s{si,si,si,si}}", "pixels",
                                                 (json_int_t)diff->pixels, "same_size",
                                                 diff->same_size, "largest", (int)diff->largest,
                                                 "bounds", "x", bounds->x, "y", bounds->y, "width",
                                                 bounds->width, "height", bounds->height));
        cli_print_json(object);
        return;
    }
    ts_buffer text = {0};
    if (frame >= 0) {
        ts_put_format(&text, "frame %lld picture: ", (long long)frame);
    }
    ts_put_image_diff(&text, diff, &both->pictures[0], &both->pictures[1]);
    ts_put_text(&text, "\n");
    cli_print_buffer(&text);
}

static bool compare_images(comparison *both, ts_error *error) {
    if (!ts_png_read(both->args->operands[0], &both->pictures[0], error) ||
        !ts_png_read(both->args->operands[1], &both->pictures[1], error)) {
        return false;
    }
    const ts_image_diff diff = compare_pictures(both);
    print_pixels(both, &diff, -1);
    return true;
}

static void print_changes(const comparison *both) {
    enum { MAX_SHOWN = 20 };
    const size_t shown = both->args->json || both->args->frame != CLI_UNSET
                             ? both->changes.count
                             : TS_MIN(both->changes.count, MAX_SHOWN);
    for (size_t i = 0; i < shown; i++) {
        if (both->args->json) {
            cli_print_json(ts_change_json(&both->changes.items[i]));
        } else {
            ts_buffer text = {0};
            ts_put_change(&text, &both->changes.items[i]);
            cli_print_buffer(&text);
        }
    }
    if (shown < both->changes.count) {
        printf("and %zu more draws in this frame; --frame lists them all\n",
               both->changes.count - shown);
    }
}

static bool compare_frame(comparison *both, const uint32_t frames[2], ts_error *error) {
    for (int side = 0; side < 2; side++) {
        ts_draw_list *list = &both->lists[side];
        ts_draw_list_clear(list);
        list->locator = both->replays[side]->locator;
        if (!ts_replay_show(both->replays[side], frames[side],
                            &(ts_gpu_observer){.on_draw = ts_draw_list_add, .user = list},
                            TS_NO_DRAW, error)) {
            return false;
        }
        if (list->incomplete) {
            return ts_fail(error, "%s: the draws of frame %u pass the limit of %zu MiB",
                           both->replays[side]->path, frames[side], TS_MAX_DRAW_LIST_SIZE / TS_MIB);
        }
        ts_gpu_picture(both->replays[side]->gpu, TS_VIEW_DISPLAY, &both->pictures[side]);
    }
    if (!ts_diff_draws(&both->lists[0], &both->lists[1], &both->changes)) {
        return ts_fail_memory(error);
    }
    print_changes(both);
    const ts_image_diff diff = compare_pictures(both);
    if (diff.pixels > 0) {
        print_pixels(both, &diff, frames[1]);
    }
    both->changed_draws += both->changes.count;
    both->changed_frames += both->changes.count > 0 || diff.pixels > 0;
    both->different |= both->changes.count > 0;
    return true;
}

static void print_ranges(const comparison *both, const uint32_t first[2], const uint32_t last[2]) {
    if (both->args->json) {
        cli_print_json(json_pack("{ss,s[II],s[II]}", "change", "frames", "before",
                                 (json_int_t)first[0], (json_int_t)last[0], "after",
                                 (json_int_t)first[1], (json_int_t)last[1]));
    } else {
        printf("the captures have different frames: %u to %u, against %u to %u\n", first[0],
               last[0], first[1], last[1]);
    }
}

/* Frames are paired by number, or from the start of each capture if they share no number. */
static bool compare_captures(comparison *both, ts_error *error) {
    uint32_t first[2];
    uint32_t last[2];
    for (int side = 0; side < 2; side++) {
        both->replays[side] = cli_open_capture(both->args->operands[side], both->args, error);
        if (!both->replays[side]) {
            return false;
        }
        first[side] = cli_first_frame(both->replays[side], both->args);
        last[side] = cli_last_frame(both->replays[side], both->args);
    }
    if (both->replays[0]->gpu->class != both->replays[1]->gpu->class) {
        return ts_fail(error, "%s and %s are captures of different consoles",
                       both->replays[0]->path, both->replays[1]->path);
    }
    const uint32_t shared = TS_MAX(first[0], first[1]);
    const bool overlap = shared <= TS_MIN(last[0], last[1]);
    uint32_t frames[2] = {overlap ? shared : first[0], overlap ? shared : first[1]};
    size_t count = 0;
    for (; frames[0] <= last[0] && frames[1] <= last[1] && !ferror(stdout);
         frames[0]++, frames[1]++, count++) {
        if (!compare_frame(both, frames, error)) {
            return false;
        }
    }
    if (count <= TS_MAX(last[0] - first[0], last[1] - first[1])) {
        print_ranges(both, first, last);
        both->different = true;
    }
    if (!both->args->json) {
        printf("%zu of %zu frames differ, in %zu draws\n", both->changed_frames, count,
               both->changed_draws);
    }
    return true;
}

static bool compare(comparison *both, ts_error *error) {
    return cli_check_writable(both->args->output, both->args, error) &&
           (ts_is_capture(both->args->operands[0]) ? compare_captures(both, error)
                                                   : compare_images(both, error)) &&
           (!cli_should_write(both->args->output) ||
            ts_png_write(both->args->output, &both->marked, error));
}

int cli_diff(cli_args *args) {
    comparison both = {.args = args, .rules.tolerance = (unsigned)TS_MAX(args->tolerance, 0)};
    ts_error error;
    const int status = !compare(&both, &error) ? cli_refuse(&error)
                       : both.different        ? CLI_EXIT_DIFFERENT
                                               : CLI_EXIT_OK;
    for (int side = 0; side < 2; side++) {
        ts_image_free(&both.pictures[side]);
        ts_draw_list_free(&both.lists[side]);
        cli_close_capture(both.replays[side]);
    }
    ts_image_free(&both.marked);
    free(both.changes.items);
    return status;
}
