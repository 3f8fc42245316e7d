/* The frame's list of draws with its filter. */
#include <stdio.h>

#include "debug/dump.h"
#include "formats/text.h"
#include "frontend/inspector/panels.h"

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
    if (ui_edit("Filter (/): quad game.c -dither=on", self->filter, sizeof self->filter,
                self->focus_filter) ||
        self->listed_version != self->subject.version) {
        apply_filter(self);
    }
    self->focus_filter = false;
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
