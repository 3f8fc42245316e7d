/* cmocka, with the headers that it needs first, and helpers for all tests. */
#ifndef TS_TESTS_SUPPORT_TEST_H
#define TS_TESTS_SUPPORT_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/context.h"
#include "core/hash.h"

/* Reads a file of the public test data, such as "ps1-gpu/quad.png", or skips the test. */
void test_read_data(const char *name, ts_buffer *content);

/* A context that cannot fail to be made. `options` may be NULL. */
ts_context *test_context(const ts_options *options);
/* Whether one of the context's warnings holds `text`. */
bool test_warned(const ts_context *context, const char *text);

#define assert_contains(text, part) test_assert_contains(text, part, __FILE__, __LINE__)
void test_assert_contains(const char *text, const char *part, const char *file, int line);

#endif
