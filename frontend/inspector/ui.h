/* The part of Dear ImGui that the inspector uses, as C functions. Colours are packed as in
 * ts_image, and 0 stands for the usual colour. */
#ifndef TS_FRONTEND_INSPECTOR_UI_H
#define TS_FRONTEND_INSPECTOR_UI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ui_point {
    float x, y;
} ui_point;

typedef struct ui_input {
    ui_point size, mouse;
    bool buttons[3];
    float wheel, seconds;
} ui_input;

typedef enum ui_key {
    UI_LEFT,
    UI_RIGHT,
    UI_HOME,
    UI_END,
    UI_DELETE,
    UI_BACKSPACE,
    UI_ENTER,
    UI_ESCAPE,
    UI_KEYS
} ui_key;

typedef struct ui_vertex {
    ui_point position, uv;
    uint32_t color;
} ui_vertex;

/* Triangles for OpenGL to draw. */
typedef struct ui_batch {
    const ui_vertex *vertices;
    const uint16_t *indices;
    unsigned count, texture;
    ui_point clip_from, clip_to;
} ui_batch;

/* `font` may be NULL. `upload` makes a texture of the glyphs. */
void ui_create(const char *font,
               unsigned (*upload)(void *user, const uint32_t *pixels, int width, int height),
               void *user);
void ui_destroy(void);
void ui_begin_frame(const ui_input *input);
void ui_end_frame(void (*draw)(void *user, const ui_batch *batch), void *user);
void ui_type(unsigned character);
/* An editing key, pressed for one frame. */
void ui_press(ui_key key);
bool ui_is_typing(void);

/* Layout */
void ui_begin_panel(const char *name, ui_point position, ui_point size);
void ui_end_panel(void);
/* The rest of a panel, with a scroll bar of its own. With `follow`, its end stays in sight. */
void ui_begin_scroll(const char *name);
void ui_end_scroll(bool follow);
void ui_same_line(void);
void ui_heading(const char *text);
ui_point ui_room(void);
bool ui_begin_tabs(const char *name);
/* True for the tab that is open, which `chosen` forces. A name that changes ends in "###ID". */
bool ui_tab(const char *name, bool chosen);
void ui_end_tabs(void);

/* Widgets. Each returns whether the user changed or clicked it. */
void ui_text(uint32_t color, const char *format, ...) __attribute__((format(printf, 2, 3)));
void ui_paragraph(uint32_t color, const char *text);
void ui_swatch(uint32_t color);
/* For the widget before. */
void ui_tooltip(const char *text);
bool ui_button(const char *label, float width);
bool ui_checkbox(const char *label, bool *value);
bool ui_slider(const char *format, int *value, int lowest, int highest, float width);
/* The choices each end in a NUL. */
bool ui_choice(const char *name, int *value, const char *choices, float width);
bool ui_edit(const char *hint, char *text, size_t size, bool focus);

/* Tables. The last of the `columns`, each ending in a NUL, takes the room that is left. A height of
 * 0 fits the rows, and any other scrolls; a negative one fills the panel. */
bool ui_begin_table(const char *name, const char *columns, float height);
/* Calls `row` for those that are in sight. `reveal`, unless it is negative, is scrolled to. */
void ui_rows(int count, int reveal, void (*row)(void *user, int index), void *user);
/* Calls `row` for all, which may then differ in height. */
void ui_tall_rows(int count, void (*row)(void *user, int index), void *user);
void ui_cell(void);
/* The first cell of a row that can be clicked. */
bool ui_select_cell(const char *text, bool selected);
void ui_end_table(void);

/* A canvas takes the room that is left. Positions are those of the window. */
typedef struct ui_canvas {
    ui_point from, size, mouse, drag;
    bool hovered, clicked;
    bool panning; /* the drag is with the right or middle button */
    float wheel;
} ui_canvas;

ui_canvas ui_begin_canvas(float spare_height);
void ui_draw_image(unsigned texture, ui_point from, ui_point to);
void ui_draw_triangle(unsigned texture, const ui_vertex corners[3]);
void ui_draw_line(ui_point from, ui_point to, uint32_t color, float width);
void ui_draw_box(ui_point from, ui_point to, uint32_t color);
void ui_end_canvas(void);

#ifdef __cplusplus
}
#endif

#endif
