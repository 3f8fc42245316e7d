/* What the inspector is looking at, apart from how it is shown.
 *
 * The panels change the choices, and mark what that makes stale. inspection_update then replays
 * what it must. */
#ifndef TS_FRONTEND_INSPECTOR_INSPECTION_H
#define TS_FRONTEND_INSPECTOR_INSPECTION_H

#include "debug/draw_list.h"
#include "debug/lint.h"
#include "debug/pixel.h"
#include "debug/timeline.h"

enum { NO_SELECTION = -1 };
enum { OVERLAY_NONE, OVERLAY_OVERDRAW, OVERLAY_TILE_COST, OVERLAYS };
enum { STALE_DRAWS = 1, STALE_PICTURE = 2, STALE_TEXTURE = 4, STALE_HISTORY = 8, STALE_FRAME = 15 };

typedef struct inspection {
    ts_timeline timeline;
    ts_buffer log; /* the guest's text, warnings and errors */

    uint32_t frame;
    int selected;
    uint32_t draw_limit;
    int buffer; /* a ts_view: the display or the target */
    int overlay;
    bool running, has_pixel, select_by_pixel;
    int pixel_x, pixel_y;
    unsigned stale;

    ts_draw_list draws;
    ts_frame_stats stats;
    ts_view view; /* the target falls back to the display while nothing was drawn */
    ts_image picture, heat, shown, texture, vram;
    uint32_t hottest;
    ts_history history;
    ts_lint lint;
    uint32_t linted_end;
    unsigned version; /* counts the updates */
} inspection;

void inspection_free(inspection *self);

/* Each takes any number, and goes to the nearest that there is. */
void inspection_go_to_frame(inspection *self, int64_t frame);
/* With `stop_there`, later draws are left out of the picture. */
void inspection_select(inspection *self, int64_t draw, bool stop_there);
void inspection_pick_pixel(inspection *self, int x, int y);
/* At the end of all that there is, running starts over. */
void inspection_toggle_running(inspection *self);

void inspection_update(inspection *self, bool wants_vram);
bool inspection_all_linted(const inspection *self);
void inspection_lint_next_frame(inspection *self);

/* NULL if none is selected. */
const ts_listed_draw *inspection_draw(const inspection *self);
void inspection_log(inspection *self, const char *prefix, const char *message);

#endif
