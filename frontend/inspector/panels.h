/* The inspector's panels, and what they remember between frames. */
#ifndef TS_FRONTEND_INSPECTOR_PANELS_H
#define TS_FRONTEND_INSPECTOR_PANELS_H

#include "debug/guest_text.h"
#include "frontend/inspector/inspection.h"
#include "frontend/inspector/shell.h"

#define COLOR_DIM ts_rgb(140, 146, 158)
#define COLOR_SELECTION ts_rgb(255, 214, 64)
#define COLOR_ERROR ts_rgb(255, 110, 100)
#define COLOR_GOOD ts_rgb(130, 215, 140)

typedef enum inspector_tab { TAB_PICTURE, TAB_TEXTURE, TAB_VRAM, TAB_GEOMETRY, TABS } inspector_tab;

typedef enum lower_tab { LOWER_ANY, LOWER_HISTORY, LOWER_LINT, LOWER_LOG } lower_tab;

/* An image that can be zoomed and dragged. Zeroed, it fits its canvas. */
typedef struct image_view {
    unsigned texture;
    float zoom; /* each 1 doubles the size */
    ui_point pan;
} image_view;

typedef struct inspector {
    const char *path; /* of what was opened */
    inspection subject;
    inspector_shell *shell;
    ts_guest_text guest_text;
    unsigned uploaded_version;

    inspector_tab tab;
    lower_tab wanted_lower_tab;
    bool force_tab, focus_filter, showing_lint, told_of_crash;
    bool stop_at_draw;
    image_view views[TAB_GEOMETRY];
    ts_orbit orbit;
    ui_point orbit_pan;

    char filter[80];
    TS_ARRAY(int) listed; /* the draws that pass the filter */
    unsigned listed_version;
    int revealed;

    const char *source_path; /* of the file in `source` */
    ts_buffer source;
} inspector;

void panel_toolbar(inspector *self);
void panel_draws(inspector *self);
void panel_details(inspector *self);
void panel_views(inspector *self);
void panel_geometry(inspector *self);
void panel_findings(inspector *self);

/* To the next or the previous of the draws that pass the filter. */
void inspector_step_draw(inspector *self, int direction);
/* A swatch and its digits. */
void show_color(uint32_t color);
/* Its file's name and line, or what else is known; the rest is in a tooltip. */
void show_place(const ts_place *place);

#endif
