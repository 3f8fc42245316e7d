/* The lower panel: the picked pixel's history, lint findings, and the log. */
#include <stdio.h>

#include "frontend/inspector/panels.h"

/* The first two cells of a row. A click goes to that draw. */
static void draw_cells(inspector *self, uint32_t frame, uint32_t index) {
    inspection *subject = &self->subject;
    char number[16];
    snprintf(number, sizeof number, "%u", frame);
    if (ui_select_cell(number, frame == subject->frame && index != TS_NO_DRAW &&
                                   (int)index == subject->selected)) {
        if (frame != subject->frame) {
            subject->buffer = TS_VIEW_TARGET;
            inspection_go_to_frame(subject, frame);
        }
        inspection_select(subject, index == TS_NO_DRAW ? (int64_t)NO_SELECTION : index, false);
    }
    ui_cell();
    ui_text(0, index == TS_NO_DRAW ? "-" : "%u", index);
}

static void history_row(void *user, int row) {
    inspector *self = user;
    const ts_history_entry *entry = &self->subject.history.entries.items[row];
    const ts_pixel_event *event = &entry->event;
    draw_cells(self, entry->frame, event->index);
    ui_cell();
    ui_text(0, "%s", entry->kind);
    ui_cell();
    ui_text(ts_event_painted(event) ? COLOR_GOOD : COLOR_DIM, "%s",
            ts_outcome_name(event->outcome));
    ui_cell();
    if (event->has_texel) {
        show_color(event->texel);
    }
    ui_cell();
    if (ts_event_painted(event)) {
        show_color(event->before | ts_rgb(0, 0, 0));
    }
    ui_cell();
    if (ts_event_painted(event)) {
        show_color(event->after | ts_rgb(0, 0, 0));
    }
    ui_cell();
    show_place(&entry->place);
}

static void show_history(inspector *self) {
    const inspection *subject = &self->subject;
    if (!subject->has_pixel || subject->running) {
        ui_text(COLOR_DIM, "Click a pixel of the picture to see each draw that covered it.");
        return;
    }
    if (subject->stale & STALE_HISTORY) {
        return;
    }
    ui_text(0, "Pixel (%d, %d) is", subject->pixel_x, subject->pixel_y);
    ui_same_line();
    show_color(subject->history.color);
    if (subject->history.entries.count == 0) {
        ui_text(COLOR_DIM, "Nothing drew there.");
    } else if (ui_begin_table("history", "Frame\0Draw\0Kind\0Outcome\0Texel\0Before\0After\0From\0",
                              -1)) {
        ui_rows((int)subject->history.entries.count, -1, history_row, self);
        ui_end_table();
    }
}

static void finding_row(void *user, int row) {
    inspector *self = user;
    const ts_lint_entry *entry = &self->subject.lint.entries.items[row];
    draw_cells(self, entry->frame, entry->index);
    ui_cell();
    ui_text(entry->severity == TS_SEVERITY_ERROR ? COLOR_ERROR : COLOR_SELECTION, "%s",
            entry->rule);
    ui_cell();
    ui_text(COLOR_DIM, "%llu", (unsigned long long)entry->count);
    ui_cell();
    show_place(&entry->place);
    ui_cell();
    ui_paragraph(0, entry->message);
}

static void show_lint(inspector *self) {
    enum { MAX_SHOWN = 500 };
    inspection *subject = &self->subject;
    if (subject->lint.entries.count > MAX_SHOWN) {
        ui_text(COLOR_DIM, "These are the first %d; `tilesort lint` lists all.", MAX_SHOWN);
    }
    if (!inspection_all_linted(subject)) {
        ui_text(COLOR_DIM, "Checking frame %u...", subject->linted_end);
    } else if (subject->lint.entries.count == 0) {
        ui_text(COLOR_GOOD, "No findings up to frame %u.", subject->linted_end - 1);
    }
    if (subject->lint.entries.count > 0 &&
        ui_begin_table("lint", "Frame\0Draw\0Rule\0Times\0From\0What to change\0", -1)) {
        ui_tall_rows((int)TS_MIN(subject->lint.entries.count, MAX_SHOWN), finding_row, self);
        ui_end_table();
    }
}

static bool has_crashed(const inspection *subject) {
    const ts_machine *machine = subject->timeline.machine;
    return machine && machine->context->status == TS_CRASHED;
}

static void show_log(const inspection *subject) {
    ts_machine *machine = subject->timeline.machine;
    ui_begin_scroll("log");
    if (has_crashed(subject)) {
        ui_paragraph(COLOR_ERROR, ts_machine_crash_report(machine));
    }
    ui_paragraph(subject->log.size ? 0 : COLOR_DIM,
                 subject->log.size ? ts_buffer_text(&subject->log) : "No text and no warnings.");
    if (machine && machine->context->status == TS_EXITED) {
        ui_text(COLOR_DIM, "The guest exited with status %d.", ts_machine_exit_status(machine));
    }
    ui_end_scroll(!has_crashed(subject));
}

void panel_findings(inspector *self) {
    const inspection *subject = &self->subject;
    if (!ui_begin_tabs("findings")) {
        return;
    }
    if (has_crashed(subject) && !self->told_of_crash) {
        self->told_of_crash = true;
        self->wanted_lower_tab = LOWER_LOG;
    }
    char lint_name[40];
    snprintf(lint_name, sizeof lint_name,
             subject->lint.entries.count ? "Lint (%zu)###lint" : "Lint###lint",
             subject->lint.entries.count);
    const bool history = ui_tab("Pixel history", self->wanted_lower_tab == LOWER_HISTORY);
    self->showing_lint = ui_tab(lint_name, self->wanted_lower_tab == LOWER_LINT);
    const bool log = ui_tab("Log", self->wanted_lower_tab == LOWER_LOG);
    ui_end_tabs();
    self->wanted_lower_tab = LOWER_ANY;
    if (history) {
        show_history(self);
    } else if (self->showing_lint) {
        show_lint(self);
    } else if (log) {
        show_log(subject);
    }
}
