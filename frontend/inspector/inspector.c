/* The inspector's loop, its keys, and where its panels lie. */
#include "frontend/inspector/inspector.h"

#include <stdlib.h>

#include "formats/file.h"
#include "formats/text.h"
#include "frontend/cli/stop.h"
#include "frontend/cli/terminal.h"
#include "frontend/inspector/panels.h"

#define MAX_LOG (64 * TS_KIB)
/* How long an idle window goes without looking for Ctrl-C. */
static const double IDLE_SECONDS = 0.1;
static const double LINT_SECONDS = 0.05;

static void on_text(void *user, const char *text, size_t size) {
    inspector *self = user;
    ts_buffer *log = &self->subject.log;
    ts_guest_text_add(&self->guest_text, text, size, log);
    if (log->size > MAX_LOG) {
        memmove(log->data, log->data + log->size - MAX_LOG / 2, MAX_LOG / 2);
        ts_buffer_truncate(log, MAX_LOG / 2);
    }
}

static void on_warning(void *user, const char *message) {
    inspection_log(&((inspector *)user)->subject, "warning: ", message);
}

static void go_to(inspection *subject, int64_t frame) {
    subject->running = false;
    inspection_go_to_frame(subject, frame);
}

static void reset_views(inspector *self) {
    for (size_t i = 0; i < TS_COUNT(self->views); i++) {
        self->views[i] = (image_view){.texture = self->views[i].texture};
    }
    self->orbit = (ts_orbit){0};
    self->orbit_pan = (ui_point){0};
}

static void on_key(void *user, int key) {
    inspector *self = user;
    inspection *subject = &self->subject;
    if (key == GLFW_KEY_SPACE) {
        inspection_toggle_running(subject);
    } else if (key == GLFW_KEY_LEFT || key == GLFW_KEY_RIGHT) {
        go_to(subject, (int64_t)subject->frame + (key == GLFW_KEY_RIGHT ? 1 : -1));
    } else if (key == GLFW_KEY_HOME || key == GLFW_KEY_END) {
        go_to(subject, key == GLFW_KEY_HOME ? 0 : subject->timeline.replay->end_frame - 1);
    } else if (key == GLFW_KEY_UP || key == GLFW_KEY_DOWN) {
        inspector_step_draw(self, key == GLFW_KEY_DOWN ? 1 : -1);
    } else if (key == GLFW_KEY_ESCAPE) {
        inspection_select(subject, NO_SELECTION, false);
    } else if (key == SHELL_KEY_FIND) {
        self->focus_filter = true;
    } else if (key == GLFW_KEY_H) {
        subject->overlay = (subject->overlay + 1) % OVERLAYS;
        subject->stale |= STALE_PICTURE;
    } else if (key >= GLFW_KEY_5 && key <= GLFW_KEY_7) {
        self->wanted_lower_tab = (lower_tab)(LOWER_HISTORY + key - GLFW_KEY_5);
    } else if (key == GLFW_KEY_F) {
        reset_views(self);
    } else if (key >= GLFW_KEY_1 && key < GLFW_KEY_1 + TABS) {
        self->tab = (inspector_tab)(key - GLFW_KEY_1);
        self->force_tab = true;
        subject->stale |= STALE_PICTURE;
    }
}

static void lay_out(inspector *self, ui_point size) {
    const float bar = 40;
    const float left = (float)(int)(size.x * 0.24F);
    const float right = (float)(int)(size.x * 0.27F);
    const float middle = size.x - left - right;
    const float lower = (float)(int)(size.y * 0.26F);
    const struct {
        const char *name;
        void (*show)(inspector *self);
        ui_point position, size;
    } panels[] = {
        {"toolbar", panel_toolbar, {0, 0}, {size.x, bar}},
        {"draws", panel_draws, {0, bar}, {left, size.y - bar - lower}},
        {"views", panel_views, {left, bar}, {middle, size.y - bar - lower}},
        {"findings", panel_findings, {0, size.y - lower}, {left + middle, lower}},
        {"details", panel_details, {left + middle, bar}, {right, size.y - bar}},
    };
    for (size_t i = 0; i < TS_COUNT(panels); i++) {
        ui_begin_panel(panels[i].name, panels[i].position, panels[i].size);
        panels[i].show(self);
        ui_end_panel();
    }
}

static void draw_window(inspector *self) {
    const char *name = ts_path_basename(self->path);
    const inspection *subject = &self->subject;
    ts_buffer title = {0};
    ts_put_text(&title, "tilesort inspector - ");
    ts_put_printable(&title, name, strlen(name));
    ts_put_format(&title, " - frame %u", subject->frame);
    if (subject->selected != NO_SELECTION) {
        ts_put_format(&title, " - draw %d", subject->selected);
    }
    if (subject->has_pixel) {
        ts_put_format(&title, " - pixel %d %d", subject->pixel_x, subject->pixel_y);
    }
    lay_out(self, shell_begin_frame(self->shell));
    shell_end_frame(self->shell, ts_buffer_text(&title));
    ts_buffer_free(&title);
}

/* Lint goes on in short spells while nothing runs. True if the window has news to show. */
static bool lint_for_a_while(inspector *self) {
    inspection *subject = &self->subject;
    const size_t known = subject->lint.entries.count;
    const double end = cli_seconds() + LINT_SECONDS;
    do {
        inspection_lint_next_frame(subject);
    } while (!inspection_all_linted(subject) && cli_seconds() < end);
    return self->showing_lint || subject->lint.entries.count != known;
}

static void loop(inspector *self) {
    inspection *subject = &self->subject;
    double due = 0;
    while (!shell_closing(self->shell) && !cli_stopping()) {
        const bool linting =
            (!subject->running || self->showing_lint) && !inspection_all_linted(subject);
        const double wait = linting || subject->stale ? 0
                            : subject->running        ? TS_MAX(due - cli_seconds(), 0)
                                                      : IDLE_SECONDS;
        const bool touched = shell_wait(self->shell, wait);
        if (subject->running && cli_seconds() >= due) {
            due = TS_MAX(due + subject->stats.frame_us * 1e-6, cli_seconds());
            inspection_go_to_frame(subject, (int64_t)subject->frame + 1);
        }
        const bool news = linting && !touched && lint_for_a_while(self);
        /* What has changed takes a few frames to settle, unless more is coming anyway. */
        if ((subject->stale && !subject->running) || (news && inspection_all_linted(subject))) {
            shell_wake(self->shell);
        }
        if (touched || news || subject->stale) {
            inspection_update(subject, self->tab == TAB_VRAM);
            draw_window(self);
        }
    }
}

/* A capture opens at its last frame that has draws, and a program runs until it is paused. */
static bool choose_first_frame(inspection *subject, const cli_args *args, ts_error *error) {
    ts_timeline *timeline = &subject->timeline;
    const int64_t asked = args->frame != CLI_UNSET ? args->frame
                          : args->frames != CLI_UNSET
                              ? timeline->replay->first_frame + TS_MAX(args->frames - 1, 0)
                              : CLI_UNSET;
    uint32_t frame = asked != CLI_UNSET ? (uint32_t)asked : timeline->replay->end_frame - 1;
    if (!timeline->machine &&
        !(asked == CLI_UNSET ? ts_replay_find_drawn(timeline->replay, &frame, error)
                             : ts_replay_check_frame(timeline->replay, frame, error))) {
        return false;
    }
    inspection_go_to_frame(subject, frame);
    subject->running = timeline->machine && timeline->machine->cpu && asked == CLI_UNSET;
    return true;
}

bool inspector_run(const cli_args *args, ts_error *error) {
    inspector self = {
        .path = args->source.path, .subject.buffer = TS_VIEW_TARGET, .stop_at_draw = true};
    ts_timeline *timeline = &self.subject.timeline;
    ts_options options = args->options;
    options.on_text = on_text;
    options.on_warning = on_warning;
    options.user = &self;
    if (ts_timeline_open(timeline, &args->source, args->input, &options, error)) {
        cli_watch(timeline->machine ? timeline->machine->context : timeline->replay->context);
        self.shell = choose_first_frame(&self.subject, args, error)
                         ? shell_open(on_key, &self, error)
                         : NULL;
    }
    const bool ok = self.shell != NULL;
    if (ok) {
        loop(&self);
        shell_close(self.shell);
    }
    cli_watch(NULL);
    inspection_free(&self.subject);
    free(self.listed.items);
    ts_buffer_free(&self.source);
    return ok;
}
