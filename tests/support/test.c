#include "tests/support/test.h"

#include <stdlib.h>

#include "formats/file.h"

void test_read_data(const char *name, ts_buffer *content) {
    const char *folder = getenv("TS_DATA");
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", folder ? folder : "../shared/data", name);
    if (!ts_file_read(path, content, NULL)) {
        skip();
    }
}

ts_context *test_context(const ts_options *options) {
    ts_error error;
    ts_context *context = ts_context_create(options, &error);
    if (!context) {
        fail_msg("%s", error.message);
    }
    return context;
}

bool test_warned(const ts_context *context, const char *text) {
    for (size_t i = 0; i < context->warnings.count; i++) {
        if (strstr(context->warnings.items[i].text, text)) {
            return true;
        }
    }
    return false;
}

void test_assert_contains(const char *text, const char *part, const char *file, int line) {
    if (!text || !strstr(text, part)) {
        print_error("\"%s\" does not contain \"%s\"\n", text ? text : "(null)", part);
        _fail(file, line);
    }
}
