#include "core/context.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/hash.h"

unsigned ts_core_count(void) {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (unsigned)CPU_COUNT(&cores) : 1;
}

ts_context *ts_context_create(const ts_options *options, ts_error *error) {
    if (options && !ts_isa_supported(options->isa)) {
        ts_fail(error, "this host cannot run %s; its best is %s", ts_isa_name(options->isa),
                ts_isa_name(ts_isa_best()));
        return NULL;
    }
    ts_context *context = calloc(1, sizeof *context);
    if (!context) {
        ts_fail_memory(error);
        return NULL;
    }
    ts_options *chosen = &context->options;
    if (options) {
        *chosen = *options;
    }
    if (chosen->isa == TS_ISA_AUTO) {
        chosen->isa = ts_isa_best();
    }
    /* A picture has too few tiles to keep more threads busy. */
    enum { MAX_DEFAULT_THREADS = 16 };
    if (chosen->threads == 0) {
        chosen->threads = TS_MIN(ts_core_count(), MAX_DEFAULT_THREADS);
    }
    chosen->threads = TS_MIN(chosen->threads, TS_MAX_THREADS);
    context->pool = ts_pool_create(chosen->threads);
    context->origins = ts_origins_create();
    if (!context->pool || !context->origins) {
        ts_context_destroy(context);
        ts_fail_memory(error);
        return NULL;
    }
    return context;
}

void ts_context_destroy(ts_context *context) {
    if (!context) {
        return;
    }
    ts_pool_destroy(context->pool);
    ts_origins_destroy(context->origins);
    for (size_t i = 0; i < context->warnings.count; i++) {
        free(context->warnings.items[i].text);
    }
    free(context->warnings.items);
    free(context->hle_calls.items);
    free(context);
}

static void add_warning(ts_context *context, const char *message) {
    const uint64_t key = ts_hash_text(0, message);
    for (size_t i = 0; i < context->warnings.count; i++) {
        if (context->warnings.items[i].key == key) {
            return;
        }
    }
    ts_buffer text = {0};
    if (context->warnings.count == TS_MAX_WARNINGS) {
        ts_put_format(&text, "more than %d warnings; the rest are not shown", TS_MAX_WARNINGS);
    } else {
        ts_put_text(&text, message);
        if (context->locate) {
            context->locate(context->locate_user, &text);
        }
    }
    ts_warning *warning = text.failed ? NULL : TS_ARRAY_PUSH(&context->warnings);
    if (!warning) {
        ts_buffer_free(&text);
        return;
    }
    *warning = (ts_warning){key, (char *)text.data};
    if (context->options.on_warning) {
        context->options.on_warning(context->options.user, warning->text);
    }
}

enum { MAX_MESSAGE = 512 };

void ts_warn(ts_context *context, const char *format, ...) {
    if (context->warnings.count > TS_MAX_WARNINGS) {
        return;
    }
    char message[MAX_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    add_warning(context, message);
}

void ts_unemulated(ts_context *context, const char *format, ...) {
    char what[MAX_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what, sizeof what, format, arguments);
    va_end(arguments);
    ts_warn(context, "%s is not emulated", what);
    if (context->options.strict) {
        ts_guest_crash(context, TS_PC_CURRENT, "%s is not emulated, and the run is strict", what);
    }
}

void ts_guest_print(ts_context *context, const char *text, size_t size) {
    if (context->options.on_text && context->status == TS_RUNNING) {
        context->options.on_text(context->options.user, text, size);
    }
}

void ts_guest_exit(ts_context *context, int status) {
    if (context->status == TS_RUNNING) {
        context->status = TS_EXITED;
        context->exit_status = status;
    }
    ts_sched_yield(&context->sched);
}

void ts_guest_crash(ts_context *context, uint32_t pc, const char *format, ...) {
    if (context->status == TS_RUNNING) {
        context->status = TS_CRASHED;
        context->crash_pc = pc == TS_PC_CURRENT && context->current_pc
                                ? context->current_pc(context->locate_user)
                                : pc;
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(context->crash.message, sizeof context->crash.message, format, arguments);
        va_end(arguments);
    }
    ts_sched_yield(&context->sched);
}

void ts_count_hle_call(ts_context *context, const char *routine) {
    ts_call_count *counts = context->hle_calls.items;
    for (size_t i = 0; i < context->hle_calls.count; i++) {
        if (counts[i].routine == routine) {
            counts[i].calls++;
            /* The busiest routines drift to the front. */
            if (i > 0 && counts[i].calls > counts[i - 1].calls) {
                const ts_call_count before = counts[i - 1];
                counts[i - 1] = counts[i];
                counts[i] = before;
            }
            return;
        }
    }
    ts_call_count *count = TS_ARRAY_PUSH(&context->hle_calls);
    if (count) {
        *count = (ts_call_count){routine, 1};
    }
}
