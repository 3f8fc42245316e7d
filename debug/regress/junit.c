/* JUnit XML, in the form that GitHub Actions reporters, GitLab and Jenkins all read. */
#include "debug/regress/reports.h"

#include "formats/text.h"

void ts_put_markup_text(ts_buffer *to, const char *text, size_t size) {
    ts_buffer clean = {0};
    ts_put_printable(&clean, text, size);
    for (size_t i = 0; i < clean.size; i++) {
        static const char special[] = "<>&\"'";
        static const char *const entities[] = {"&lt;", "&gt;", "&amp;", "&quot;", "&#39;"};
        const char *found = strchr(special, clean.data[i]);
        if (found) {
            ts_put_text(to, entities[found - special]);
        } else {
            ts_put_u8(to, clean.data[i]);
        }
    }
    ts_buffer_free(&clean);
}

size_t ts_count_failures(const ts_result *results, size_t count) {
    size_t failures = 0;
    for (size_t i = 0; i < count; i++) {
        failures += !ts_result_passed(&results[i]);
    }
    return failures;
}

static void put_attribute(ts_buffer *xml, const char *name, const char *value) {
    ts_put_format(xml, " %s=\"", name);
    ts_put_markup_text(xml, value, strcspn(value, "\n"));
    ts_put_text(xml, "\"");
}

static void put_part(ts_buffer *xml, const ts_buffer *part) {
    ts_put_markup_text(xml, ts_buffer_text(part), part->size);
}

static void put_stream(ts_buffer *xml, const char *element, const ts_buffer *part) {
    if (part->size > 0) {
        ts_put_format(xml, "      <%s>", element);
        put_part(xml, part);
        ts_put_format(xml, "</%s>\n", element);
    }
}

static void put_case(ts_buffer *xml, const char *suite, const ts_result *result) {
    ts_put_text(xml, "    <testcase");
    put_attribute(xml, "name", result->test->name);
    put_attribute(xml, "classname", suite);
    ts_put_format(xml, " time=\"%.3f\">\n", result->seconds);
    if (!ts_result_passed(result)) {
        ts_put_text(xml, "      <failure");
        put_attribute(xml, "message", ts_buffer_text(&result->parts[TS_RESULT_FAILURES]));
        ts_put_text(xml, ">");
        put_part(xml, &result->parts[TS_RESULT_FAILURES]);
        put_part(xml, &result->parts[TS_RESULT_DETAILS]);
        ts_put_text(xml, "</failure>\n");
    }
    put_stream(xml, "system-out", &result->parts[TS_RESULT_OUTPUT]);
    put_stream(xml, "system-err", &result->parts[TS_RESULT_WARNINGS]);
    ts_put_text(xml, "    </testcase>\n");
}

void ts_put_junit(ts_buffer *xml, const char *suite, const ts_result *results, size_t count) {
    double seconds = 0;
    for (size_t i = 0; i < count; i++) {
        seconds += results[i].seconds;
    }
    ts_put_text(xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    for (int inner = 0; inner < 2; inner++) {
        ts_put_text(xml, inner ? "  <testsuite" : "<testsuites");
        put_attribute(xml, "name", inner ? suite : "tilesort");
        ts_put_format(xml, " tests=\"%zu\" failures=\"%zu\" errors=\"0\" time=\"%.3f\">\n", count,
                      ts_count_failures(results, count), seconds);
    }
    for (size_t i = 0; i < count; i++) {
        put_case(xml, suite, &results[i]);
    }
    ts_put_text(xml, "  </testsuite>\n</testsuites>\n");
}
