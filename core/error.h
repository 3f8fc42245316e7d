/* Errors. A function that can fail returns false or NULL and leaves one line in a ts_error. */
#ifndef TS_CORE_ERROR_H
#define TS_CORE_ERROR_H

#include <stdbool.h>

typedef struct ts_error {
    char message[1024];
} ts_error;

/* private */
/* Sets the message (lower case, no full stop) and returns false. `error` may be NULL. */
bool ts_fail(ts_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Puts "PREFIX: " before the message and returns false. Whoever knows the file's name adds it so.
 */
bool ts_fail_in(ts_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

bool ts_fail_memory(ts_error *error);
/* end private */

#endif
