#include "frontend/cli/stats.h"

#include <stdlib.h>

#include "formats/describe.h"
#include "formats/file.h"
#include "frontend/cli/terminal.h"

void cli_stats_begin(cli_stats *stats, const ts_gpu *gpu, const ts_cpu *cpu) {
    *stats = (cli_stats){.gpu = gpu, .cpu = cpu, .started = cli_seconds()};
}

void cli_stats_add_frame(cli_stats *stats, const ts_frame_stats *frame, double guest_seconds) {
    ts_frame_stats *added = TS_ARRAY_PUSH(&stats->frames);
    if (added) {
        *added = *frame;
    }
    stats->draws += frame->draws;
    stats->guest_seconds = guest_seconds;
}

static int compare_routines(const void *a, const void *b) {
    return strcmp(((const ts_call_count *)a)->routine, ((const ts_call_count *)b)->routine);
}

static json_t *hle_calls(ts_context *context) {
    json_t *calls = json_object();
    ts_call_count *counts = context->hle_calls.items;
    if (counts) {
        qsort(counts, context->hle_calls.count, sizeof *counts, compare_routines);
    }
    for (size_t i = 0; i < context->hle_calls.count; i++) {
        const json_int_t before = json_integer_value(json_object_get(calls, counts[i].routine));
        ts_json_set_number(calls, counts[i].routine, before + (int64_t)counts[i].calls);
    }
    return calls;
}

static json_t *totals(const cli_stats *stats) {
    ts_context *context = stats->gpu->context;
    json_t *object = json_object();
    ts_json_set_text(object, "console", ts_console_name(stats->gpu->class->console));
    ts_json_set_text(object, "cpu",
                     !stats->cpu                                      ? "none"
                     : context->options.backend == TS_BACKEND_UNICORN ? "unicorn"
                                                                      : "native");
    ts_json_set_text(object, "isa", ts_isa_name(context->options.isa));
    ts_json_set_number(object, "threads", context->options.threads);
    ts_json_set_number(object, "frames", (int64_t)stats->frames.count);
    ts_json_set_number(object, "instructions", stats->cpu ? (int64_t)stats->cpu->instructions : 0);
    ts_json_set_number(object, "cycles", (int64_t)context->sched.now);
    ts_json_set_number(object, "draws", (int64_t)stats->draws);
    json_object_set_new(object, "guest_seconds", json_real(stats->guest_seconds));
    json_object_set_new(object, "host_seconds", json_real(cli_seconds() - stats->started));
    json_t *warnings = json_array();
    for (size_t i = 0; i < context->warnings.count; i++) {
        json_array_append_new(warnings, ts_json_text(context->warnings.items[i].text));
    }
    json_object_set_new(object, "warnings", warnings);
    json_object_set_new(object, "hle_calls", hle_calls(context));
    ts_json_set_number(object, "hle_verified", (int64_t)context->hle_verified);
    ts_json_set_number(object, "hle_mismatches", (int64_t)context->hle_mismatches);
    return object;
}

bool cli_stats_write(const cli_stats *stats, const char *path, ts_error *error) {
    ts_output output;
    if (!ts_output_open(&output, path, error)) {
        return false;
    }
    /* The frames are printed one by one: as JSON objects, a long run's would take much memory. */
    json_t *object = totals(stats);
    fputs("{", output.stream);
    json_dumpf(object, output.stream, JSON_EMBED | JSON_REAL_PRECISION(9));
    json_decref(object);
    fputs(",\n \"per_frame\": [", output.stream);
    for (size_t i = 0; i < stats->frames.count; i++) {
        const ts_frame_stats *frame = &stats->frames.items[i];
        fprintf(output.stream, "%s\n  {\"draws\": %u, \"cpu_us\": %u, \"gpu_us\": %u}",
                i > 0 ? "," : "", frame->draws, frame->cpu_us, frame->gpu_us);
    }
    fputs("\n ]}\n", output.stream);
    return ts_output_commit(&output, error);
}

void cli_stats_free(cli_stats *stats) {
    free(stats->frames.items);
}
