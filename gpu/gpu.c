/* What all GPUs share: frame and draw numbers, the held picture, and findings from outside. */
#include "gpu/gpu.h"

#include <stdio.h>

enum { MAX_MESSAGE = 512, MAX_RULE = 64 };

void ts_gpu_init(ts_gpu *gpu, const ts_gpu_class *class, ts_context *context) {
    *gpu = (ts_gpu){.class = class, .context = context, .draw_limit = TS_NO_DRAW, .refresh_hz = 60};
}

void ts_gpu_destroy(ts_gpu *gpu) {
    if (gpu) {
        ts_image_free(&gpu->held);
        gpu->class->destroy(gpu);
    }
}

static void put_held(const ts_gpu *gpu, ts_buffer *to) {
    const ts_image *held = gpu->holding ? &gpu->held : &(ts_image){0};
    ts_put_u16(to, (uint16_t)held->width);
    ts_put_u16(to, (uint16_t)held->height);
    ts_put_bytes(to, held->pixels, (size_t)held->width * (size_t)held->height * 4);
}

static bool read_held(ts_gpu *gpu, ts_reader *from) {
    const int width = ts_read_u16(from);
    const int height = ts_read_u16(from);
    const size_t size = (size_t)width * (size_t)height * 4;
    const uint8_t *pixels = ts_read_span(from, size);
    gpu->holding = pixels && ts_image_resize(&gpu->held, width, height);
    if (gpu->holding) {
        memcpy(gpu->held.pixels, pixels, size);
    }
    return !from->failed && (gpu->holding || size == 0);
}

void ts_gpu_hold_picture(ts_gpu *gpu, const ts_image *picture) {
    gpu->holding = picture && ts_image_copy(&gpu->held, picture);
    if (gpu->observer.on_input) {
        ts_buffer data = {0};
        put_held(gpu, &data);
        ts_gpu_journal(gpu, TS_PORT_HOLD, 0, 0, data.data, (uint32_t)data.size);
        ts_buffer_free(&data);
    }
}

static void deliver(ts_gpu *gpu, const ts_finding *finding) {
    if (gpu->observer.on_finding) {
        gpu->observer.on_finding(gpu->observer.user, finding);
    }
}

/* The data is the rule and the message, each with its NUL; the address is the severity. */
static bool feed_finding(ts_gpu *gpu, const ts_gpu_input *input) {
    const char *rule = input->data;
    const size_t rule_size = strnlen(rule, input->size) + 1;
    if (rule_size >= input->size || rule[input->size - 1] != 0 ||
        input->address > TS_SEVERITY_ERROR) {
        return false;
    }
    deliver(gpu, &(ts_finding){rule, (ts_severity)input->address, TS_NO_DRAW, input->tag,
                               rule + rule_size});
    return true;
}

bool ts_gpu_feed(ts_gpu *gpu, const ts_gpu_input *input) {
    if (input->port < TS_PORT_FIRST_SHARED) {
        return gpu->class->feed(gpu, input);
    }
    ts_gpu_journal(gpu, input->port, input->address, input->tag, input->data, input->size);
    if (input->port == TS_PORT_FINDING) {
        return feed_finding(gpu, input);
    }
    ts_reader reader = ts_reader_of((ts_bytes){input->data, input->size});
    return input->port == TS_PORT_HOLD && read_held(gpu, &reader);
}

void ts_gpu_save(ts_gpu *gpu, ts_buffer *state) {
    put_held(gpu, state);
    gpu->class->save(gpu, state);
}

bool ts_gpu_load(ts_gpu *gpu, ts_reader *state, ts_error *error) {
    gpu->draws = 0;
    gpu->draw_limit = TS_NO_DRAW;
    if (!read_held(gpu, state)) {
        return ts_fail(error, "the held picture is damaged");
    }
    return gpu->class->load(gpu, state, error);
}

void ts_gpu_end_frame(ts_gpu *gpu) {
    if (gpu->class->end_frame) {
        gpu->class->end_frame(gpu);
    }
    gpu->frame++;
    gpu->last_draws = gpu->draws;
    gpu->last_busy = gpu->busy_cycles - gpu->busy_mark;
    gpu->busy_mark = gpu->busy_cycles;
    gpu->draws = 0;
    gpu->draw_limit = TS_NO_DRAW;
}

bool ts_gpu_picture(ts_gpu *gpu, ts_view view, ts_image *image) {
    if (view == TS_VIEW_DISPLAY && gpu->holding) {
        return ts_image_copy(image, &gpu->held);
    }
    return gpu->class->picture(gpu, view, image);
}

void ts_gpu_report(ts_gpu *gpu, const char *rule, ts_severity severity, uint32_t index, ts_tag tag,
                   const char *format, ...) {
    if (!gpu->observer.on_finding) {
        return;
    }
    char message[MAX_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    deliver(gpu, &(ts_finding){rule, severity, index, tag, message});
}

void ts_gpu_report_outside(ts_gpu *gpu, const char *rule, ts_severity severity, ts_tag tag,
                           const char *format, ...) {
    char data[MAX_RULE + MAX_MESSAGE];
    snprintf(data, MAX_RULE, "%s", rule);
    char *message = data + strlen(data) + 1;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, MAX_MESSAGE, format, arguments);
    va_end(arguments);
    const size_t size = (size_t)(message - data) + strlen(message) + 1;
    ts_gpu_feed(gpu, &(ts_gpu_input){TS_PORT_FINDING, severity, tag, data, (uint32_t)size});
}

const char *ts_outcome_name(ts_outcome outcome) {
    static const char *const names[] = {
        "written", "blended", "failed_depth", "transparent_texel", "masked",
        "culled",  "clipped", "hidden",       "modified",
    };
    return names[outcome];
}
