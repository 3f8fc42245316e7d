#include "frontend/inspector/inspection.h"

#include "debug/heat.h"
#include "formats/text.h"

void inspection_free(inspection *self) {
    ts_image *images[] = {&self->picture, &self->heat, &self->shown, &self->texture, &self->vram};
    for (size_t i = 0; i < TS_COUNT(images); i++) {
        ts_image_free(images[i]);
    }
    ts_draw_list_free(&self->draws);
    ts_history_free(&self->history);
    ts_lint_free(&self->lint);
    ts_timeline_close(&self->timeline);
    ts_buffer_free(&self->log);
}

void inspection_log(inspection *self, const char *prefix, const char *message) {
    ts_put_text(&self->log, prefix);
    ts_put_printable(&self->log, message, strlen(message));
    ts_put_text(&self->log, "\n");
}

static bool logged(inspection *self, bool ok, const ts_error *error) {
    if (!ok) {
        inspection_log(self, "error: ", error->message);
        self->running = false;
    }
    return ok;
}

void inspection_go_to_frame(inspection *self, int64_t frame) {
    const ts_replay *replay = self->timeline.replay;
    ts_error error;
    const uint32_t wanted = (uint32_t)TS_CLAMP(frame, replay->first_frame, INT32_MAX);
    logged(self, ts_timeline_reach(&self->timeline, wanted, &error), &error);
    self->running &= wanted < replay->end_frame;
    self->frame = TS_MIN(wanted, replay->end_frame - 1);
    self->draw_limit = TS_NO_DRAW;
    self->selected = NO_SELECTION;
    self->stale = STALE_FRAME;
}

void inspection_select(inspection *self, int64_t draw, bool stop_there) {
    const int64_t count = self->stale & STALE_DRAWS ? INT32_MAX : (int64_t)self->draws.draws.count;
    self->selected = (int)TS_CLAMP(draw, NO_SELECTION, count - 1);
    const uint32_t limit =
        stop_there && self->selected != NO_SELECTION ? (uint32_t)self->selected + 1 : TS_NO_DRAW;
    self->stale |= STALE_TEXTURE | (limit != self->draw_limit ? STALE_PICTURE | STALE_HISTORY : 0);
    self->draw_limit = limit;
    self->running = false;
}

void inspection_pick_pixel(inspection *self, int x, int y) {
    self->pixel_x = x;
    self->pixel_y = y;
    self->has_pixel = self->select_by_pixel = true;
    self->running = false;
    self->stale |= STALE_HISTORY;
}

void inspection_toggle_running(inspection *self) {
    if (!self->running && self->frame + 1 == self->timeline.replay->end_frame &&
        !ts_timeline_can_grow(&self->timeline)) {
        inspection_go_to_frame(self, 0);
    }
    self->running = !self->running;
    self->stale |= STALE_HISTORY;
}

const ts_listed_draw *inspection_draw(const inspection *self) {
    return self->selected >= 0 && (size_t)self->selected < self->draws.draws.count
               ? &self->draws.draws.items[self->selected]
               : NULL;
}

static bool play(inspection *self, const ts_gpu_observer *observer, uint32_t draw_limit) {
    ts_error error;
    return logged(self,
                  ts_replay_show(self->timeline.replay, self->frame, observer, draw_limit, &error),
                  &error);
}

static void paint_overlay(inspection *self) {
    if (!ts_image_copy(&self->shown, &self->picture) || self->overlay == OVERLAY_NONE ||
        !ts_image_resize(&self->heat, self->picture.width, self->picture.height)) {
        ts_image_free(&self->heat);
        return;
    }
    if (self->overlay == OVERLAY_OVERDRAW) {
        ts_count_overdraw(&self->draws, self->draw_limit, &self->heat);
    } else {
        ts_count_tile_costs(self->timeline.replay->gpu, &self->draws, self->draw_limit,
                            &self->heat);
    }
    self->hottest = ts_paint_heat(&self->heat, &self->shown);
}

static void take_texture(inspection *self) {
    if (self->selected == NO_SELECTION ||
        !ts_gpu_picture(self->timeline.replay->gpu, TS_VIEW_TEXTURE, &self->texture)) {
        ts_image_free(&self->texture);
    }
    self->stale &= ~(unsigned)STALE_TEXTURE;
}

static void update_picture(inspection *self, bool wants_vram) {
    ts_replay *replay = self->timeline.replay;
    ts_gpu_observer observer = {0};
    if (self->stale & STALE_DRAWS) {
        ts_draw_list_clear(&self->draws);
        self->draws.locator = replay->locator;
        observer = (ts_gpu_observer){.on_draw = ts_draw_list_add, .user = &self->draws};
    }
    play(self, &observer, self->draw_limit);
    self->stats = replay->stats;
    self->view = (ts_view)self->buffer;
    if (!ts_gpu_picture(replay->gpu, self->view, &self->picture)) {
        self->view = TS_VIEW_DISPLAY;
        ts_gpu_picture(replay->gpu, self->view, &self->picture);
    }
    if (!wants_vram || !ts_gpu_picture(replay->gpu, TS_VIEW_VRAM, &self->vram)) {
        ts_image_free(&self->vram);
    }
    paint_overlay(self);
    if (self->selected == NO_SELECTION || self->draw_limit == (uint32_t)self->selected + 1) {
        take_texture(self);
    }
}

/* A click selects the draw that last changed the pixel in this frame. */
static void update_history(inspection *self) {
    ts_error error;
    ts_history_free(&self->history);
    self->has_pixel &= self->pixel_x < self->picture.width && self->pixel_y < self->picture.height;
    if (!self->has_pixel || self->running) {
        return;
    }
    logged(self,
           ts_pixel_history(self->timeline.replay, self->frame, self->draw_limit, self->view,
                            self->pixel_x, self->pixel_y, &self->history, &error),
           &error);
    for (size_t i = 0; self->select_by_pixel && i < self->history.entries.count; i++) {
        const ts_history_entry *entry = &self->history.entries.items[i];
        if (entry->frame == self->frame && entry->event.index != TS_NO_DRAW &&
            ts_event_painted(&entry->event)) {
            self->selected = (int)entry->event.index;
            self->stale |= STALE_TEXTURE;
        }
    }
    self->select_by_pixel = false;
}

void inspection_update(inspection *self, bool wants_vram) {
    if (self->stale == 0) {
        return;
    }
    if (self->stale & STALE_PICTURE) {
        update_picture(self, wants_vram);
    }
    if (self->stale & STALE_HISTORY) {
        update_history(self);
    }
    if ((self->stale & STALE_TEXTURE) &&
        (self->selected == NO_SELECTION || play(self, NULL, (uint32_t)self->selected + 1))) {
        take_texture(self);
    }
    self->stale = 0;
    self->version++;
}

bool inspection_all_linted(const inspection *self) {
    return self->linted_end >= self->timeline.second->end_frame;
}

void inspection_lint_next_frame(inspection *self) {
    ts_replay *replay = self->timeline.second;
    const uint32_t frame = TS_MAX(self->linted_end, replay->first_frame);
    ts_error error;
    const bool ok = logged(self, ts_lint_frames(&self->lint, replay, frame, frame, &error), &error);
    self->linted_end = ok ? frame + 1 : replay->end_frame;
}
