/* A test runs once at full speed. Only if its draws are wanted, for a digest or to explain a
 * failure, does it run again with origins on: the second run gives the same bits. */
#include "debug/regress/judge.h"

#include <stdlib.h>
#include <unistd.h>

#include "core/hash.h"
#include "debug/draw_diff.h"
#include "debug/image_diff.h"
#include "debug/map.h"
#include "debug/regress/digest.h"
#include "formats/file.h"

typedef struct judging {
    const ts_test *test;
    const ts_test_settings *settings;
    ts_result *result;
    ts_trial trial;
    ts_image golden;

    ts_draw_list draws;
} judging;

void ts_result_fail(ts_result *result, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ts_put_vformat(&result->parts[TS_RESULT_FAILURES], format, arguments);
    va_end(arguments);
    ts_put_text(&result->parts[TS_RESULT_FAILURES], "\n");
}

/* False if the run went so wrong that its picture means nothing. */
static bool check_ending(const judging *judge) {
    const ts_context *context = judge->trial.gpu->context;
    ts_machine *machine = judge->trial.machine;
    const int status = ts_process_status(context);
    const int expected = (int)TS_MAX(judge->test->exit_status, 0);
    if (context->status == TS_INTERRUPTED) {
        ts_result_fail(judge->result, "timed out after %g s, at frame %u",
                       ts_test_timeout(judge->test, judge->settings), judge->trial.gpu->frame);
    } else if (status == expected) {
        return true;
    } else if (context->status == TS_CRASHED) {
        ts_result_fail(judge->result, "the guest crashed: %s", context->crash.message);
        ts_put_text(&judge->result->parts[TS_RESULT_DETAILS],
                    machine ? ts_machine_crash_report(machine) : "");
    } else {
        ts_result_fail(judge->result, "the exit status is %d, not %d%s", status, expected,
                       context->hle_mismatches > 0 ? ": a shim and the real library disagree"
                       : context->status == TS_RUNNING
                           ? ": the guest was still running at the last frame"
                           : "");
    }
    return false;
}

static void check_text_and_time(const judging *judge) {
    const ts_test *test = judge->test;
    const ts_trial *trial = &judge->trial;
    for (size_t i = 0; i < test->texts.count; i++) {
        if (!trial->found[i]) {
            ts_result_fail(judge->result, "the guest did not print \"%s\"", test->texts.items[i]);
        }
    }
    if (test->budget_ms > 0 && trial->slowest_us / 1000.0 > test->budget_ms) {
        ts_result_fail(judge->result,
                       "frame %u takes the console's %s %.3f ms, over the budget of %g ms",
                       trial->slowest_frame, trial->slowest_is_gpu ? "GPU" : "CPU",
                       trial->slowest_us / 1000.0, test->budget_ms);
    }
}

/* Replaces the first trial. */
static bool collect_draws(judging *judge, uint32_t first_frame, ts_error *error) {
    ts_trial_free(&judge->trial);
    return ts_trial_run(&judge->trial, judge->test, judge->settings, &judge->draws, first_frame,
                        error) &&
           (judge->trial.gpu->context->status != TS_INTERRUPTED ||
            ts_fail(error, "timed out while tracing the draws"));
}

/* The same change comes back in each frame and each turn of a loop; the last one stands for all. */
static void put_changes(ts_buffer *text, const ts_draw_changes *changes) {
    enum { MAX_SHOWN = 12 };
    ts_map seen = {0};
    size_t shown = 0;
    for (size_t i = changes->count; i-- > 0 && shown < MAX_SHOWN;) {
        const ts_listed_draw *listed = ts_change_draw(&changes->items[i]);
        const ts_origin *origin = &listed->draw.origin;
        const uint64_t key = ts_hash_text(ts_hash_mix(origin->pc, (uint32_t)origin->node),
                                          ts_change_name(&changes->items[i]));
        if (!ts_map_get(&seen, key) && ts_map_put(&seen, key, 1)) {
            ts_put_change(text, &changes->items[i]);
            shown++;
        }
    }
    ts_map_free(&seen);
    if (changes->count == 0) {
        ts_put_text(text, "no draw of the last frames changed, so look at textures, uploads and "
                          "the display mode\n");
    } else if (changes->count > shown) {
        ts_put_format(text, "%zu draws of the last frames differ in all\n", changes->count);
    }
}

/* That of the digest, or the draws of a frame that only one side covers would seem added or
 * removed. A run that has gone on much longer has nothing in common with it anyway. */
static uint32_t first_compared_frame(const judging *judge, const ts_draw_list *before) {
    const uint32_t own = ts_trial_first_relevant_frame(&judge->trial);
    const uint32_t kept = before->draws.count > 0 ? before->draws.items[0].draw.frame : own;
    return own > (uint64_t)kept + TS_RECENT_FRAMES ? own : kept;
}

static void explain(judging *judge) {
    ts_buffer *details = &judge->result->parts[TS_RESULT_DETAILS];
    ts_buffer path = {0};
    ts_buffer digest = {0};
    ts_draw_list before = {0};
    ts_draw_changes changes = {0};
    ts_error error;
    ts_put_format(&path, "%s" TS_DIGEST_SUFFIX, judge->test->expect);
    if (ts_file_read_unnamed(ts_buffer_text(&path), &digest, &error) &&
        ts_digest_decode(ts_buffer_bytes(&digest), &judge->golden, &before, &error) &&
        collect_draws(judge, first_compared_frame(judge, &before), &error) &&
        (ts_diff_draws(&before, &judge->draws, &changes) || ts_fail_memory(&error))) {
        put_changes(details, &changes);
    } else {
        ts_put_format(details,
                      "the draws that changed are unknown (%s: %s); --update writes a digest\n",
                      ts_buffer_text(&path), error.message);
    }
    free(changes.items);
    ts_draw_list_free(&before);
    ts_buffer_free(&digest);
    ts_buffer_free(&path);
}

/* An update may replace a damaged image, but not a file that was never one. */
static bool read_golden(judging *judge) {
    const char *path = judge->test->expect;
    const bool update = judge->settings->update;
    ts_result *result = judge->result;
    if (access(path, F_OK) != 0) {
        if (update) {
            result->golden = TS_GOLDEN_CREATED;
        } else {
            ts_result_fail(
                result,
                "%s: the golden image is missing; run with --update to create it, and look at it",
                path);
        }
        return false;
    }
    ts_buffer file = {0};
    ts_error error;
    const bool read = ts_file_read_unnamed(path, &file, &error);
    const bool ok = read && ts_png_decode(ts_buffer_bytes(&file), &judge->golden, &error);
    if (!ok && update && read &&
        (file.size == 0 || ts_format_detect(ts_buffer_bytes(&file)) == TS_FORMAT_PNG)) {
        result->golden = TS_GOLDEN_CHANGED;
    } else if (!ok) {
        ts_result_fail(result, "%s: %s", path, error.message);
    }
    ts_buffer_free(&file);
    return ok;
}

static bool matches_golden(const judging *judge) {
    const ts_test *test = judge->test;
    ts_result *result = judge->result;
    const ts_diff_rules rules = {(unsigned)test->tolerance, test->ignored.items,
                                 test->ignored.count};
    ts_image marked = {0};
    const ts_image_diff diff =
        ts_diff_images(&judge->golden, &judge->trial.picture, &rules, &marked);
    const bool matches = diff.same_size && diff.pixels <= test->max_pixels;
    if (!matches) {
        ts_buffer *text =
            &result->parts[judge->settings->update ? TS_RESULT_DETAILS : TS_RESULT_FAILURES];
        ts_put_image_diff(text, &diff, &judge->golden, &judge->trial.picture);
        ts_put_text(text, "\n");
        ts_png_encode(&judge->golden, &result->parts[TS_RESULT_EXPECTED], NULL);
        if (marked.pixels) {
            ts_png_encode(&marked, &result->parts[TS_RESULT_DIFFERENCE], NULL);
        }
        result->golden = judge->settings->update ? TS_GOLDEN_CHANGED : TS_GOLDEN_KEPT;
    }
    ts_image_free(&marked);
    return matches;
}

static void check_picture(judging *judge) {
    ts_result *result = judge->result;
    const bool readable = read_golden(judge);
    const bool matches = readable && matches_golden(judge);
    ts_error error;
    if (!judge->settings->update) {
        if (readable && !matches) {
            explain(judge);
        }
    } else if (matches || result->golden != TS_GOLDEN_KEPT) {
        if (!collect_draws(judge, ts_trial_first_relevant_frame(&judge->trial), &error) ||
            !(ts_digest_encode(&judge->draws, matches ? &judge->golden : &judge->trial.picture,
                               &result->parts[TS_RESULT_DIGEST]) ||
              ts_fail_memory(&error))) {
            ts_result_fail(result, "%s", error.message);
            result->golden = TS_GOLDEN_KEPT;
        }
    }
}

void ts_judge(const ts_test *test, const ts_test_settings *settings, ts_result *result) {
    judging judge = {.test = test, .settings = settings, .result = result};
    ts_error error;
    result->test = test;
    if (!ts_trial_run(&judge.trial, test, settings, NULL, 0, &error) ||
        !ts_png_encode(&judge.trial.picture, &result->parts[TS_RESULT_ACTUAL], &error)) {
        ts_result_fail(result, "%s", error.message);
    } else {
        const ts_context *context = judge.trial.gpu->context;
        for (size_t i = 0; i < context->warnings.count; i++) {
            ts_put_format(&result->parts[TS_RESULT_WARNINGS], "warning: %s\n",
                          context->warnings.items[i].text);
        }
        ts_put_text(&result->parts[TS_RESULT_OUTPUT], ts_buffer_text(&judge.trial.text));
        const bool ended_well = check_ending(&judge);
        check_text_and_time(&judge);
        if (ended_well && test->expect) {
            check_picture(&judge);
        }
    }
    ts_draw_list_free(&judge.draws);
    ts_trial_free(&judge.trial);
    ts_image_free(&judge.golden);
}

void ts_result_free(ts_result *result) {
    for (size_t i = 0; i < TS_RESULT_PARTS; i++) {
        ts_buffer_free(&result->parts[i]);
    }
}

void ts_result_write_golden(ts_result *result) {
    const char *golden = result->test->expect;
    const ts_buffer *digest = &result->parts[TS_RESULT_DIGEST];
    if (digest->size == 0) {
        return;
    }
    ts_buffer path = {0};
    ts_buffer old = {0};
    ts_error error;
    ts_put_format(&path, "%s" TS_DIGEST_SUFFIX, golden);
    bool ok = result->golden == TS_GOLDEN_KEPT ||
              (ts_path_make_parents(golden, &error) &&
               ts_file_write(golden, ts_buffer_bytes(&result->parts[TS_RESULT_ACTUAL]), &error));
    if (!ok) {
        result->golden = TS_GOLDEN_KEPT;
    } else if (!ts_file_read(ts_buffer_text(&path), &old, NULL) ||
               !ts_bytes_equal(ts_buffer_bytes(&old), ts_buffer_bytes(digest))) {
        ok = ts_file_write(ts_buffer_text(&path), ts_buffer_bytes(digest), &error);
    }
    if (!ok) {
        ts_result_fail(result, "%s", error.message);
    }
    ts_buffer_free(&old);
    ts_buffer_free(&path);
}
