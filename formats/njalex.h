/* Reads .nja text as far as C syntax goes: words, comments, directives, and expressions of numbers,
 * flags and macros. */
#ifndef TS_FORMATS_NJALEX_H
#define TS_FORMATS_NJALEX_H

#include "formats/njamacro.h"

typedef struct ts_nja_lexer {
    const char *at; /* in text that ends with a NUL */
    unsigned line;
    unsigned nesting;
    ts_bytes default_object; /* from #define DEFAULT_OBJECT_NAME */
} ts_nja_lexer;

/* Each of these first passes over blanks, comments and directives. */

bool ts_nja_at_end(ts_nja_lexer *lexer);
/* Takes the character if it comes next. */
bool ts_nja_accept(ts_nja_lexer *lexer, char c);
/* Takes an identifier; empty if none comes next. */
ts_bytes ts_nja_word(ts_nja_lexer *lexer);
/* Takes the word if it comes next. */
bool ts_nja_accept_word(ts_nja_lexer *lexer, const char *word);
/* Takes an expression, and the label before it. A macro may give several values. */
bool ts_nja_expression(ts_nja_lexer *lexer, ts_nja_values *values, ts_error *error);

#endif
