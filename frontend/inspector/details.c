/* The selected draw: where it came from, with the source around that line, its state and vertices.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "debug/dump.h"
#include "formats/file.h"
#include "formats/text.h"
#include "frontend/inspector/panels.h"

/* A long strip scrolls by itself, so that the state stays in sight. */
enum { VERTICES_IN_SIGHT = 6, VERTICES_HEIGHT = 134 };

/* A capture names the file, so only what looks like source code is opened. */
static bool read_source(const char *path, ts_buffer *source) {
    const char *dot = strrchr(path, '.');
    struct stat status;
    ts_buffer file = {0};
    const bool ok = dot && ts_text_choice(dot + 1, "c|h|cc|cpp|cxx|hpp|hh|s|asm|inc|rs|zig") >= 0 &&
                    stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
                    ts_file_read(path, &file, NULL) &&
                    ts_text_decode(ts_buffer_bytes(&file), source, NULL);
    ts_buffer_free(&file);
    return ok;
}

/* A program that was built elsewhere often lies beside its source. */
static void load_source(inspector *self, const char *path) {
    char *beside = ts_path_beside(self->path, ts_path_basename(path));
    self->source_path = path;
    if (!read_source(path, &self->source) && !(beside && read_source(beside, &self->source))) {
        ts_buffer_truncate(&self->source, 0);
    }
    free(beside);
}

typedef struct excerpt {
    const char *const *lines;
    unsigned first, chosen;
} excerpt;

/* The panel is narrow, so lines lose their indent, and wrap. */
static void source_row(void *user, int index) {
    const excerpt *source = user;
    const unsigned number = source->first + (unsigned)index;
    const uint32_t color = number == source->chosen ? COLOR_SELECTION : COLOR_DIM;
    const char *line = source->lines[index] + strspn(source->lines[index], " \t");
    char text[200];
    snprintf(text, sizeof text, "%.*s", (int)strcspn(line, "\n"), line);
    ui_cell();
    ui_text(color, "%u", number);
    ui_cell();
    ui_paragraph(color, text);
}

static void show_source(inspector *self, const ts_location *location) {
    enum { AROUND = 2 };
    if (self->source_path != location->file) {
        load_source(self, location->file);
    }
    const char *lines[2 * AROUND + 1];
    const unsigned first = location->line - TS_MIN(location->line - 1, AROUND);
    unsigned count = 0;
    const char *line = ts_buffer_text(&self->source);
    for (unsigned number = 1; *line && count < TS_COUNT(lines); number++) {
        const size_t length = strcspn(line, "\n");
        if (number >= first) {
            lines[count++] = line;
        }
        line += length + (line[length] != 0);
    }
    ui_heading("Source");
    if (count == 0) {
        ui_paragraph(COLOR_DIM, "It is neither at that path nor beside the opened file.");
    } else if (ui_begin_table("source", "Line\0Text\0", 0)) {
        ui_tall_rows((int)count, source_row, &(excerpt){lines, first, location->line});
        ui_end_table();
    }
}

static void state_row(void *user, int index) {
    const ts_state *state = &((const ts_draw *)user)->state[index];
    ts_buffer value = {0};
    ts_put_state_value(&value, state);
    ui_cell();
    ui_text(COLOR_DIM, "%s", state->name);
    ui_cell();
    ui_text(0, "%s", ts_buffer_text(&value));
    ts_buffer_free(&value);
}

static void vertex_row(void *user, int index) {
    const ts_vertex *vertex = &((const ts_draw *)user)->vertices[index];
    enum { DEPTH = 2 };
    const float numbers[] = {vertex->x, vertex->y, vertex->z, vertex->u, vertex->v};
    for (size_t i = 0; i < TS_COUNT(numbers); i++) {
        char exact[24];
        ui_cell();
        const bool fraction = numbers[i] != 0 && fabsf(numbers[i]) < 1;
        ui_text(0, i == DEPTH ? "%.3g" : fraction ? "%.2f" : "%.4g", numbers[i]);
        snprintf(exact, sizeof exact, "%.9g", numbers[i]);
        ui_tooltip(exact);
    }
    ui_cell();
    show_color(vertex->color);
}

static void show_table(const char *title, const char *columns, size_t count, float height,
                       void (*row)(void *, int), const ts_draw *draw) {
    ui_heading(title);
    if (ui_begin_table(title, columns, height)) {
        ui_rows((int)count, -1, row, (void *)draw);
        ui_end_table();
    }
}

static void show_keys(void) {
    static const char *const keys[][2] = {
        {"Space", "run or pause"},     {"Left, Right", "step by frame"},
        {"Up, Down", "step by draw"},  {"Home, End", "first or last frame"},
        {"Esc", "whole frame again"},  {"/", "filter the draws"},
        {"1 to 4", "choose the view"}, {"5 to 7", "history, lint or log"},
        {"H", "next heat map"},        {"Wheel, drag", "zoom and move"},
        {"F", "fit the view"},         {"Ctrl-Q", "quit"},
    };
    ui_paragraph(0, "Click a pixel or a draw to see where it came from.");
    ui_heading("Keys");
    for (size_t i = 0; i < TS_COUNT(keys); i++) {
        ui_text(COLOR_DIM, "%-13s%s", keys[i][0], keys[i][1]);
    }
}

void panel_details(inspector *self) {
    const ts_listed_draw *listed = inspection_draw(&self->subject);
    if (!listed) {
        show_keys();
        return;
    }
    const ts_draw *draw = &listed->draw;
    const ts_place place = ts_draw_place(draw, listed->location);
    ts_buffer text = {0};
    ts_put_place(&text, &place);
    ui_text(COLOR_SELECTION, "Draw %u: %s, %u cycles", draw->index, draw->kind, draw->cycles);
    ui_heading("Origin");
    ui_paragraph(0, ts_buffer_text(&text));
    ts_buffer_free(&text);
    if (listed->location.file) {
        show_source(self, &listed->location);
    }
    show_table("Vertices", "x\0y\0z\0u\0v\0Colour\0", draw->vertex_count,
               draw->vertex_count > VERTICES_IN_SIGHT ? VERTICES_HEIGHT : 0, vertex_row, draw);
    show_table("State", "Field\0Value\0", draw->state_count, 0, state_row, draw);
}
