/* `test`: chooses a manifest's tests, runs them, and tells the results. */
#include <fnmatch.h>
#include <stdlib.h>

#include "debug/regress/reports.h"
#include "formats/file.h"
#include "formats/text.h"
#include "frontend/cli/commands.h"
#include "frontend/cli/outputs.h"
#include "frontend/cli/terminal.h"
#include "frontend/cli/workers.h"

static const double DEFAULT_TIMEOUT_SECONDS = 60;

typedef struct suite {
    const cli_args *args;
    ts_manifest manifest;
    TS_ARRAY(ts_result) results;
    ts_buffer page_path;
    size_t updated;
} suite;

static bool parse_shard(const char *text, uint32_t *index, uint32_t *count, ts_error *error) {
    char copy[32];
    snprintf(copy, sizeof copy, "%s", text);
    char *slash = strchr(copy, '/');
    if (slash) {
        *slash = 0;
    }
    return (slash && ts_text_number(copy, 10, index) && ts_text_number(slash + 1, 10, count) &&
            *index >= 1 && *index <= *count) ||
           ts_fail(error, "--shard takes I/N with I from 1 to N, not '%s'", text);
}

static bool passes_filters(const ts_strings *filters, const char *name) {
    for (size_t i = 0; i < filters->count; i++) {
        if (fnmatch(filters->items[i], name, 0) == 0) {
            return true;
        }
    }
    return filters->count == 0;
}

/* Shards take the tests in turn, which spreads neighbours, and so slow ones, over all of them. */
static bool choose_tests(suite *tests, ts_error *error) {
    uint32_t shard = 1;
    uint32_t shards = 1;
    if (tests->args->shard && !parse_shard(tests->args->shard, &shard, &shards, error)) {
        return false;
    }
    size_t matches = 0;
    for (size_t i = 0; i < tests->manifest.tests.count; i++) {
        const ts_test *test = &tests->manifest.tests.items[i];
        if (passes_filters(&tests->args->filters, test->name) && matches++ % shards == shard - 1) {
            ts_result *result = TS_ARRAY_PUSH(&tests->results);
            if (!result) {
                return ts_fail_memory(error);
            }
            result->test = test;
        }
    }
    return matches > 0 || ts_fail(error, "%s: no test matches --filter '%s'",
                                  tests->args->source.path, tests->args->filters.items[0]);
}

static bool prepare_output(const suite *tests, const char *path, ts_error *error) {
    return !path ||
           (ts_path_make_parents(path, error) && cli_check_writable(path, tests->args, error));
}

static void print_indented(const ts_buffer *text) {
    for (const char *line = ts_buffer_text(text); *line;) {
        const size_t length = strcspn(line, "\n");
        cli_print(stdout, "    %.*s\n", (int)length, line);
        line += length + (line[length] != 0);
    }
}

static void finished(void *user, ts_result *result) {
    suite *tests = user;
    ts_result_write_golden(result);
    const bool passed = ts_result_passed(result);
    cli_print_colored(stdout, passed ? CLI_GREEN : CLI_RED, passed ? "PASS" : "FAIL");
    cli_print(stdout, " %s (%.2f s)\n", result->test->name, result->seconds);
    if (result->golden != TS_GOLDEN_KEPT) {
        cli_print(stdout, "    %s %s\n",
                  result->golden == TS_GOLDEN_CREATED ? "created" : "changed",
                  result->test->expect);
        tests->updated++;
    }
    print_indented(&result->parts[TS_RESULT_FAILURES]);
    print_indented(&result->parts[TS_RESULT_DETAILS]);
    if (!passed) {
        print_indented(&result->parts[TS_RESULT_WARNINGS]);
    }
    fflush(stdout);
    for (size_t part = tests->args->report ? TS_RESULT_DIGEST : TS_RESULT_EXPECTED;
         part < TS_RESULT_PARTS; part++) {
        ts_buffer_free(&result->parts[part]);
    }
}

static bool write_report(const suite *tests, const char *path,
                         void (*put)(ts_buffer *, const char *, const ts_result *, size_t),
                         ts_error *error) {
    if (!path) {
        return true;
    }
    ts_buffer content = {0};
    put(&content, ts_path_basename(tests->args->source.path), tests->results.items,
        tests->results.count);
    const bool ok = content.failed ? ts_fail(error, "%s: out of memory", path)
                                   : ts_file_write(path, ts_buffer_bytes(&content), error);
    ts_buffer_free(&content);
    return ok;
}

static bool run_suite(suite *tests, ts_error *error) {
    const cli_args *args = tests->args;
    const size_t count = tests->results.count;
    const unsigned jobs = (unsigned)TS_MIN(
        args->jobs != CLI_UNSET ? (size_t)args->jobs : ts_core_count(), TS_MAX(count, 1));
    ts_test_settings settings = {.options = args->options,
                                 .update = args->update,
                                 .timeout =
                                     args->timeout > 0 ? args->timeout : DEFAULT_TIMEOUT_SECONDS};
    if (settings.options.threads == 0) {
        settings.options.threads = TS_MAX(ts_core_count() / jobs, 1);
    }
    if (cli_run_tests(tests->results.items, count, settings, jobs, finished, tests) < count) {
        return ts_fail(error, "interrupted");
    }
    const char *page = (const char *)tests->page_path.data;
    if (args->update) {
        printf(tests->updated == 1 ? "%zu golden image written\n" : "%zu golden images written\n",
               tests->updated);
    }
    const size_t failures = ts_count_failures(tests->results.items, count);
    printf("%zu passed, %zu failed\n", count - failures, failures);
    return write_report(tests, args->junit, ts_put_junit, error) &&
           write_report(tests, page, ts_put_html_report, error);
}

int cli_test(cli_args *args) {
    suite tests = {.args = args};
    ts_error error;
    if (args->report) {
        ts_put_format(&tests.page_path, "%s/index.html", args->report);
    }
    const bool ok = ts_manifest_read(&tests.manifest, args->source.path, &error) &&
                    choose_tests(&tests, &error) && prepare_output(&tests, args->junit, &error) &&
                    prepare_output(&tests, (const char *)tests.page_path.data, &error) &&
                    run_suite(&tests, &error);
    const int status = !ok ? cli_refuse(&error)
                       : ts_count_failures(tests.results.items, tests.results.count) > 0
                           ? CLI_EXIT_DIFFERENT
                           : CLI_EXIT_OK;
    for (size_t i = 0; i < tests.results.count; i++) {
        ts_result_free(&tests.results.items[i]);
    }
    free(tests.results.items);
    ts_buffer_free(&tests.page_path);
    ts_manifest_free(&tests.manifest);
    return status;
}
