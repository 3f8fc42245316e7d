/* The toolbar, and the frame's list of draws with its filter. */
#include <stdio.h>

#include "debug/dump.h"
#include "formats/file.h"
#include "formats/text.h"
#include "frontend/inspector/panels.h"

void show_color(uint32_t color) {
    ts_buffer text = {0};
    ts_put_color(&text, color);
    ui_swatch(color);
    ui_text(0, "%s", ts_buffer_text(&text));
    ts_buffer_free(&text);
}

void show_place(const ts_place *place) {
    const ts_origin *origin = &place->origin;
    const ts_location *location = &place->location;
    if (origin->routine && origin->node >= 0) {
        ui_text(0, origin->part_kind ? "node %d, %s %d" : "node %d", origin->node,
                origin->part_kind, origin->part);
    } else if (location->file) {
        ui_text(0, "%s:%u", ts_path_basename(location->file), location->line);
    } else if (origin->routine || location->symbol) {
        ui_text(0, "%s", origin->routine ? origin->routine : location->symbol);
    } else {
        ui_text(COLOR_DIM, origin->pc ? "0x%08x" : "unknown", origin->pc);
    }
    ts_buffer text = {0};
    ts_put_place(&text, place);
    ui_tooltip(ts_buffer_text(&text));
    ts_buffer_free(&text);
}

/* Every word of the filter must occur in what `dump` says of the draw; one after - must not. */
static bool passes(const inspector *self, const ts_listed_draw *listed, ts_buffer *text) {
    char words[sizeof self->filter];
    memcpy(words, self->filter, sizeof words);
    ts_buffer_truncate(text, 0);
    char *cursor = words;
    for (const char *word; (word = ts_text_word(&cursor));) {
        if (text->size == 0) {
            ts_put_draw(text, &listed->draw, listed->location);
        }
        const bool negated = word[0] == '-' && word[1];
        if ((strcasestr(ts_buffer_text(text), word + negated) != NULL) == negated) {
            return false;
        }
    }
    return true;
}

static void apply_filter(inspector *self) {
    const ts_draw_list *list = &self->subject.draws;
    ts_buffer text = {0};
    self->listed.count = 0;
    for (size_t i = 0; i < list->draws.count; i++) {
        int *row = passes(self, &list->draws.items[i], &text) ? TS_ARRAY_PUSH(&self->listed) : NULL;
        if (row) {
            *row = (int)i;
        }
    }
    ts_buffer_free(&text);
    self->listed_version = self->subject.version;
}

void inspector_step_draw(inspector *self, int direction) {
    inspection *subject = &self->subject;
    inspection_update(subject, self->tab == TAB_VRAM);
    apply_filter(self);
    for (size_t i = 0; i < self->listed.count; i++) {
        const int draw = self->listed.items[direction > 0 ? i : self->listed.count - 1 - i];
        if (subject->selected == NO_SELECTION || (draw - subject->selected) * direction > 0) {
            inspection_select(subject, draw, self->stop_at_draw);
            return;
        }
    }
}

static bool step_button(const char *label, const char *help) {
    ui_same_line();
    const bool clicked = ui_button(label, 28);
    ui_tooltip(help);
    return clicked;
}

static void show_time(const char *unit, uint32_t microseconds, uint32_t frame_us) {
    ui_same_line();
    ui_text(microseconds > frame_us ? COLOR_ERROR : COLOR_DIM, " %s %.2f ms", unit,
            microseconds / 1000.0);
    ui_tooltip("What the console would spend on this frame");
}

void panel_toolbar(inspector *self) {
    inspection *subject = &self->subject;
    const ts_replay *replay = subject->timeline.replay;
    const float width = (ui_room().x - 660) / 2;
    if (ui_button(subject->running ? "Pause" : "Run", 64)) {
        subject->running = !subject->running;
        subject->stale |= STALE_HISTORY;
    }
    ui_tooltip("Space");

    char format[48];
    int frame = (int)subject->frame - step_button("<##frame", "The frame before (Left)");
    snprintf(format, sizeof format, "frame %%d of %u", replay->end_frame - 1);
    ui_same_line();
    ui_slider(format, &frame, (int)replay->first_frame, (int)replay->end_frame - 1, width);
    frame += step_button(">##frame", "The next frame (Right)");
    if (frame != (int)subject->frame) {
        subject->running = false;
        inspection_go_to_frame(subject, frame);
    }

    int draw = subject->selected;
    int direction = -step_button("<##draw", "The draw before (Up)");
    snprintf(format, sizeof format, draw == NO_SELECTION ? "draws: all %zu" : "draw %%d of %zu",
             subject->draws.draws.count);
    ui_same_line();
    if (ui_slider(format, &draw, NO_SELECTION, (int)subject->draws.draws.count - 1, width)) {
        inspection_select(subject, draw, self->stop_at_draw);
    }
    direction += step_button(">##draw", "The next draw (Down)");
    if (direction != 0) {
        inspector_step_draw(self, direction);
    }
    ui_same_line();
    if (ui_checkbox("Hide later draws", &self->stop_at_draw)) {
        inspection_select(subject, subject->selected, self->stop_at_draw);
    }
    show_time("CPU", subject->stats.cpu_us, subject->stats.frame_us);
    show_time("GPU", subject->stats.gpu_us, subject->stats.frame_us);
}

static void draw_row(void *user, int row) {
    inspector *self = user;
    const int index = self->listed.items[row];
    const ts_listed_draw *listed = &self->subject.draws.draws.items[index];
    const ts_place place = ts_draw_place(&listed->draw, listed->location);
    char number[16];
    snprintf(number, sizeof number, "%4d", index);
    if (ui_select_cell(number, index == self->subject.selected)) {
        inspection_select(&self->subject, index, self->stop_at_draw);
    }
    ui_cell();
    ui_swatch(listed->draw.vertex_count > 0 ? listed->draw.vertices[0].color : 0);
    ui_text((uint32_t)index >= self->subject.draw_limit ? COLOR_DIM : 0, "%s", listed->draw.kind);
    ui_cell();
    ui_text(COLOR_DIM, "%6u", listed->draw.cycles);
    ui_cell();
    show_place(&place);
}

void panel_draws(inspector *self) {
    if (ui_edit("Filter: quad game.c -texture=none", self->filter, sizeof self->filter) ||
        self->listed_version != self->subject.version) {
        apply_filter(self);
    }
    int reveal = -1;
    for (size_t i = 0; self->revealed != self->subject.selected && i < self->listed.count; i++) {
        reveal = self->listed.items[i] == self->subject.selected ? (int)i : reveal;
    }
    self->revealed = self->subject.selected;
    if (self->listed.count == 0) {
        ui_paragraph(COLOR_DIM,
                     self->subject.draws.draws.count
                         ? "No draw passes the filter."
                         : "This frame has no draws. Left and Right go to the frames around it.");
    } else if (ui_begin_table("draws", "Draw\0Kind\0Cycles\0From\0", -1)) {
        ui_rows((int)self->listed.count, reveal, draw_row, self);
        ui_end_table();
    }
}
