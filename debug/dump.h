/* A draw as JSON and as text. */
#ifndef TS_DEBUG_DUMP_H
#define TS_DEBUG_DUMP_H

#include "debug/draw_list.h"

json_t *ts_draw_json(const ts_draw *draw, ts_location location);
/* A few lines, each ending in a line feed. */
void ts_put_draw(ts_buffer *text, const ts_draw *draw, ts_location location);

/* [r, g, b], or with `alpha` [r, g, b, a]. */
json_t *ts_color_json(uint32_t color, bool alpha);
/* "#rrggbb", with the alpha after it unless that is 255. */
void ts_put_color(ts_buffer *text, uint32_t color);
void ts_put_state_value(ts_buffer *text, const ts_state *state);

#endif
