/* Runs tests side by side, each in a process of its own, so that whatever happens to one, even a
 * fault of the emulator itself, fails that test alone. */
#ifndef TS_FRONTEND_CLI_WORKERS_H
#define TS_FRONTEND_CLI_WORKERS_H

#include "debug/regress/judge.h"

/* Fills each of `results`, whose `test` is set, and hands them to `finished` in order. A stop ends
 * the work early. Returns how many were handed over. */
size_t cli_run_tests(ts_result *results, size_t count, ts_test_settings settings, unsigned jobs,
                     void (*finished)(void *user, ts_result *result), void *user);

#endif
