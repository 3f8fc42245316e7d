/* The HTML report: failures first, each with its pictures, and then the rest, folded. */
#include "debug/regress/reports.h"

static void put_base64(ts_buffer *to, const ts_buffer *bytes) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < bytes->size; at += 3) {
        const size_t count = TS_MIN(bytes->size - at, 3);
        uint32_t group = 0;
        memcpy(&group, bytes->data + at, count);
        group = __builtin_bswap32(group);
        char out[4];
        for (unsigned i = 0; i < 4; i++) {
            out[i] = i <= count ? digits[ts_bits(group, 26 - 6 * i, 6)] : '=';
        }
        ts_put_bytes(to, out, sizeof out);
    }
}

static void put_figure(ts_buffer *html, const char *name, const ts_buffer *png) {
    if (png->size > 0) {
        ts_put_format(html,
                      "<figure><figcaption>%s</figcaption><div class=\"view\"><img class=\"%s\" "
                      "alt=\"%s\" src=\"data:image/png;base64,",
                      name, name, name);
        put_base64(html, png);
        ts_put_text(html, "\"></div></figure>\n");
    }
}

static void put_block(ts_buffer *html, const char *title, const char *class,
                      const ts_buffer *text) {
    if (text->size > 0) {
        if (title) {
            ts_put_format(html, "<h3>%s</h3>", title);
        }
        ts_put_format(html, "<pre class=\"%s\">", class);
        ts_put_markup_text(html, ts_buffer_text(text), text->size);
        ts_put_text(html, "</pre>\n");
    }
}

static void put_pictures(ts_buffer *html, const ts_result *result) {
    if (result->parts[TS_RESULT_ACTUAL].size == 0) {
        return;
    }
    ts_put_text(
        html,
        "<p class=\"tools\"><label>Zoom <select class=\"zoom\"><option>1</option><option>2</option>"
        "<option>4</option><option>8</option><option>16</option></select></label>"
        "<span class=\"readout\"></span></p>\n<div class=\"pictures\">\n");
    put_figure(html, "expected", &result->parts[TS_RESULT_EXPECTED]);
    put_figure(html, "actual", &result->parts[TS_RESULT_ACTUAL]);
    put_figure(html, "difference", &result->parts[TS_RESULT_DIFFERENCE]);
    if (result->parts[TS_RESULT_EXPECTED].size > 0) {
        ts_put_text(html,
                    "<figure><figcaption>expected <input class=\"slider\" type=\"range\" min=\"0\" "
                    "max=\"100\" value=\"50\" "
                    "aria-label=\"How much of the expected picture to show\"> actual</figcaption>"
                    "<div class=\"view\"><div class=\"wipe\"></div></div></figure>\n");
    }
    ts_put_text(html, "</div>\n");
}

/* Failures are 0, updated goldens 1 and passes 2. */
static unsigned rank_of(const ts_result *result) {
    return !ts_result_passed(result) ? 0 : result->golden != TS_GOLDEN_KEPT ? 1 : 2;
}

static void put_result(ts_buffer *html, const ts_result *result) {
    static const char *const words[] = {"failed", "updated", "passed"};
    const unsigned rank = rank_of(result);
    ts_put_format(html,
                  "<details class=\"test %s\"%s><summary><span class=\"badge\">%s</span> <span "
                  "class=\"name\">",
                  words[rank], rank < 2 ? " open" : "", words[rank]);
    ts_put_markup_text(html, result->test->name, strlen(result->test->name));
    ts_put_format(html, "</span> <small>%.2f s</small></summary>\n", result->seconds);
    put_block(html, NULL, "failures", &result->parts[TS_RESULT_FAILURES]);
    put_block(html, NULL, "details", &result->parts[TS_RESULT_DETAILS]);
    put_pictures(html, result);
    put_block(html, "Warnings", "warnings", &result->parts[TS_RESULT_WARNINGS]);
    put_block(html, "The guest's text", "output", &result->parts[TS_RESULT_OUTPUT]);
    ts_put_text(html, "</details>\n");
}

void ts_put_html_report(ts_buffer *html, const char *suite, const ts_result *results,
                        size_t count) {
    const size_t failures = ts_count_failures(results, count);
    ts_put_format(
        html,
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
        "<title>tilesort: %zu passed, %zu failed</title>\n<style>%s</style></head><body>\n"
        "<h1>%zu passed, %zu failed <small>",
        count - failures, failures, ts_report_style, count - failures, failures);
    ts_put_markup_text(html, suite, strlen(suite));
    ts_put_text(html, "</small></h1>\n");
    for (unsigned rank = 0; rank < 3; rank++) {
        for (size_t i = 0; i < count; i++) {
            if (rank_of(&results[i]) == rank) {
                put_result(html, &results[i]);
            }
        }
    }
    ts_put_format(html, "<script>%s</script>\n</body></html>\n", ts_report_script);
}
