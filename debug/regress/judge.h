/* Runs one test and judges it. Nothing is written here: a result carries the new golden. */
#ifndef TS_DEBUG_REGRESS_JUDGE_H
#define TS_DEBUG_REGRESS_JUDGE_H

#include "debug/regress/trial.h"

typedef enum ts_golden_change {
    TS_GOLDEN_KEPT,
    TS_GOLDEN_CREATED,
    TS_GOLDEN_CHANGED
} ts_golden_change;

/* Each part is empty where it does not apply. */
typedef enum ts_result_part {
    TS_RESULT_FAILURES, /* text: what went wrong, a line for each thing. Empty for a pass */
    TS_RESULT_DETAILS,  /* text: a crash report, and the draws that changed */
    TS_RESULT_WARNINGS,
    TS_RESULT_OUTPUT,   /* the guest's text */
    TS_RESULT_EXPECTED, /* PNG files */
    TS_RESULT_ACTUAL,
    TS_RESULT_DIFFERENCE,
    TS_RESULT_DIGEST, /* when updating */
    TS_RESULT_PARTS,
} ts_result_part;

/* Empty when zeroed. */
typedef struct ts_result {
    const ts_test *test;
    double seconds; /* the runner's to set */
    ts_golden_change golden;
    ts_buffer parts[TS_RESULT_PARTS];
} ts_result;

void ts_judge(const ts_test *test, const ts_test_settings *settings, ts_result *result);
void ts_result_free(ts_result *result);

static inline bool ts_result_passed(const ts_result *result) {
    return result->parts[TS_RESULT_FAILURES].size == 0;
}

/* Adds a line to the failures. */
void ts_result_fail(ts_result *result, const char *format, ...) TS_PRINTF(2, 3);
/* Writes the golden and the digest of an update, where they changed. An error fails the test. */
void ts_result_write_golden(ts_result *result);

#endif
