/* The toolbar: running, the frame, the draw, and the console's time. */
#include <stdio.h>

#include "frontend/inspector/panels.h"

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
        inspection_toggle_running(subject);
    }
    ui_tooltip("Space");

    char format[48];
    int frame = (int)subject->frame - step_button("<##frame", "The frame before (Left)");
    snprintf(format, sizeof format, "frame %%d (last %u)", replay->end_frame - 1);
    ui_same_line();
    ui_slider(format, &frame, (int)replay->first_frame, (int)replay->end_frame - 1, width);
    frame += step_button(">##frame", "The next frame (Right)");
    if (frame != (int)subject->frame) {
        subject->running = false;
        inspection_go_to_frame(subject, frame);
    }

    int draw = subject->selected;
    int direction = -step_button("<##draw", "The draw before (Up)");
    snprintf(format, sizeof format, draw == NO_SELECTION ? "draws: all %zu" : "draw %%d (last %zu)",
             subject->draws.draws.count - (draw != NO_SELECTION));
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
