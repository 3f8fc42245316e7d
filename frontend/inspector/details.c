/* The selected draw: where it came from, with the source around that line, its state and vertices.
 */
#include <sys/stat.h>

#include "debug/dump.h"
#include "formats/file.h"
#include "formats/text.h"
#include "frontend/inspector/panels.h"

/* A capture names the file, so only what looks like source code is opened. */
static void load_source(inspector *self, const char *path) {
    const char *dot = strrchr(path, '.');
    struct stat status;
    ts_buffer file = {0};
    self->source_path = path;
    if (!dot || ts_text_choice(dot + 1, "c|h|cc|cpp|cxx|hpp|hh|s|asm|inc|rs|zig") < 0 ||
        stat(path, &status) != 0 || !S_ISREG(status.st_mode) || !ts_file_read(path, &file, NULL) ||
        !ts_text_decode(ts_buffer_bytes(&file), &self->source, NULL)) {
        ts_buffer_truncate(&self->source, 0);
    }
    ts_buffer_free(&file);
}

static void show_source(inspector *self, const ts_location *location) {
    enum { AROUND = 3 };
    if (self->source_path != location->file) {
        load_source(self, location->file);
    }
    const char *lines[2 * AROUND + 1];
    const unsigned first = location->line - TS_MIN(location->line - 1, AROUND);
    unsigned count = 0;
    int indent = INT32_MAX;
    const char *line = ts_buffer_text(&self->source);
    for (unsigned number = 1; *line && count < TS_COUNT(lines); number++) {
        const size_t length = strcspn(line, "\n");
        if (number >= first) {
            lines[count++] = line;
            indent = length > 0 ? TS_MIN(indent, (int)strspn(line, " \t")) : indent;
        }
        line += length + (line[length] != 0);
    }
    for (unsigned i = 0; i < count; i++) {
        const int length = (int)strcspn(lines[i], "\n");
        const int start = TS_MIN(indent, length);
        ui_text(first + i == location->line ? COLOR_SELECTION : COLOR_DIM, "%4u %.*s", first + i,
                length - start, lines[i] + start);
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
    const float numbers[] = {vertex->x, vertex->y, vertex->z, vertex->u, vertex->v};
    for (size_t i = 0; i < TS_COUNT(numbers); i++) {
        ui_cell();
        ui_text(0, i < 2 ? "%.5g" : "%.3g", numbers[i]);
    }
    ui_cell();
    show_color(vertex->color);
}

static void show_table(const char *title, const char *columns, size_t count,
                       void (*row)(void *, int), const ts_draw *draw) {
    ui_heading(title);
    if (ui_begin_table(title, columns, 0)) {
        ui_rows((int)count, -1, row, (void *)draw);
        ui_end_table();
    }
}

void panel_details(inspector *self) {
    const ts_listed_draw *listed = inspection_draw(&self->subject);
    if (!listed) {
        ui_paragraph(
            COLOR_DIM,
            "Click a pixel or a draw to see where it came from.\n\n"
            "Space        run or pause\nLeft, Right  step by frame\nUp, Down     step by draw\n"
            "Home, End    first or last frame\nEsc          whole frame again\n1 to 4       choose "
            "the view\n"
            "Wheel, drag  zoom and move\nF            fit the view\nCtrl-Q       quit");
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
    show_table("Vertices", "x\0y\0z\0u\0v\0Colour\0", draw->vertex_count, vertex_row, draw);
    show_table("State", "Field\0Value\0", draw->state_count, state_row, draw);
}
