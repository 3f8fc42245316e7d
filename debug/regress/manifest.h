/* A manifest of screenshot tests: an INI file with a section for each. docs/ci.md lists the keys.
 */
#ifndef TS_DEBUG_REGRESS_MANIFEST_H
#define TS_DEBUG_REGRESS_MANIFEST_H

#include "machine/open.h"

enum { TS_MAX_TESTS = 20000, TS_MAX_MANIFEST_LINES = 200000, TS_UNSET = -1 };

/* Paths have been resolved against the manifest's folder. */
typedef struct ts_test {
    const char *name;
    unsigned line;

    ts_source source;
    const char *input;
    int64_t frames, console, hle, cpu; /* each may be TS_UNSET */
    bool strict;
    double timeout; /* seconds, or 0 for the runner's own */

    const char *expect; /* NULL if the picture is not checked */
    int64_t tolerance, max_pixels;
    TS_ARRAY(ts_rect) ignored;
    int64_t exit_status; /* TS_UNSET expects 0 */
    ts_strings texts;
    double budget_ms; /* 0 for none */
    int64_t budget_from;
} ts_test;

/* Empty when zeroed. */
typedef struct ts_manifest {
    TS_ARRAY(ts_test) tests;
    ts_buffer text;
    TS_ARRAY(char *) paths;
} ts_manifest;

/* Errors name the file and the line. Free the manifest whatever the result. */
bool ts_manifest_parse(ts_manifest *manifest, ts_bytes bytes, const char *path, ts_error *error);
bool ts_manifest_read(ts_manifest *manifest, const char *path, ts_error *error);
void ts_manifest_free(ts_manifest *manifest);

#endif
