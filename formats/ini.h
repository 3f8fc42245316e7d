/* One line of an INI file.
 *
 * This is not inih, because Debian's build of it cuts lines at 200 bytes and section names at 49
 * without a word, hides empty sections, and takes an indented line for a continuation. */
#ifndef TS_FORMATS_INI_H
#define TS_FORMATS_INI_H

#include "core/error.h"

/* A section has only `section`, a setting has `key` and `value`, and a comment has neither. */
typedef struct ts_ini_line {
    char *section, *key, *value;
} ts_ini_line;

/* Cuts up a line from ts_text_line in place. A value loses its comment and its quotes. */
bool ts_ini_parse_line(char *line, ts_ini_line *parsed, ts_error *error);

#endif
