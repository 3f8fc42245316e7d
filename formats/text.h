/* Text as people save it. Every text format is decoded here first, so that its parser sees UTF-8
 * with plain line feeds. */
#ifndef TS_FORMATS_TEXT_H
#define TS_FORMATS_TEXT_H

#include "core/buffer.h"
#include "core/error.h"

#define TS_MAX_TEXT_SIZE (16 * TS_MIB)

/* Takes UTF-8, UTF-16 and UTF-32 with or without a byte-order mark, any line ending, and a closing
 * Ctrl-Z. Bytes of a legacy code page pass through, as they are harmless in comments. Fails on
 * binary data. Replaces the content of `text`. */
bool ts_text_decode(ts_bytes bytes, ts_buffer *text, ts_error *error);

/* These cut up the decoded text in place, and move `*cursor` on. */

/* The next line, without the blanks around it, or NULL at the end. Counts in `*number`. */
char *ts_text_line(char **cursor, unsigned *number);
/* The next word of a line, or NULL. A word in quotes may hold blanks, and loses its quotes. */
char *ts_text_word(char **cursor);

char *ts_text_trim(char *text);
/* A whole word as a number in `base` (10 or 16); a leading 0x always means 16. */
bool ts_text_number(const char *word, int base, uint32_t *value);

/* Which of `choices`, as in "auto|on|verify", the word is in any letter case; -1 if none. */
int ts_text_choice(const char *word, const char *choices);

/* The length of the valid UTF-8 character that `text` begins with, or 0. */
size_t ts_utf8_length(const char *text, size_t size);
bool ts_utf8_valid(const char *text);
/* Appends Latin-1 text as UTF-8. */
void ts_put_latin1(ts_buffer *buffer, const char *text);
/* Appends `text` with U+FFFD for each invalid byte and each control character but tab and line
 * feed. */
void ts_put_printable(ts_buffer *buffer, const char *text, size_t size);

#endif
