/* Makes a guest's text safe to show: valid UTF-8, with no control sequence but colours.
 *
 * The text may come a byte at a time. A carriage return before a line feed is dropped. */
#ifndef TS_DEBUG_GUEST_TEXT_H
#define TS_DEBUG_GUEST_TEXT_H

#include "core/buffer.h"

/* Ready when zeroed, apart from `keep_colors`. */
typedef struct ts_guest_text {
    bool keep_colors;
    bool colored;  /* a colour has been let through */
    char held[48]; /* a sequence or character that is not complete yet */
    size_t held_size;
} ts_guest_text;

void ts_guest_text_add(ts_guest_text *filter, const char *text, size_t size, ts_buffer *safe);
/* Ends the text, and puts the terminal's colours back. */
void ts_guest_text_end(ts_guest_text *filter, ts_buffer *safe);

#endif
