/* The results of a manifest, for CI systems and for people. Names and guest text stay text. */
#ifndef TS_DEBUG_REGRESS_REPORTS_H
#define TS_DEBUG_REGRESS_REPORTS_H

#include "debug/regress/judge.h"

void ts_put_junit(ts_buffer *xml, const char *suite, const ts_result *results, size_t count);
/* One page that needs no other file. */
void ts_put_html_report(ts_buffer *html, const char *suite, const ts_result *results, size_t count);

/* Appends any bytes as the text of an element or a quoted attribute, in XML or HTML. */
void ts_put_markup_text(ts_buffer *to, const char *text, size_t size);
size_t ts_count_failures(const ts_result *results, size_t count);

extern const char ts_report_style[], ts_report_script[];

#endif
