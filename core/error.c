#include "core/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool ts_fail(ts_error *error, const char *format, ...) {
    if (error) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(error->message, sizeof error->message, format, arguments);
        va_end(arguments);
    }
    return false;
}

bool ts_fail_in(ts_error *error, const char *format, ...) {
    if (error) {
        const ts_error cause = *error;
        char prefix[sizeof error->message / 2];
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(prefix, sizeof prefix, format, arguments);
        va_end(arguments);
        ts_fail(error, "%s: %s", prefix, cause.message);
    }
    return false;
}

bool ts_fail_memory(ts_error *error) {
    return ts_fail(error, "out of memory");
}
