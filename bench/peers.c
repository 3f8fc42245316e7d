/* Drives the peers that come as shared libraries: a libretro core, and refsw2. */
#include "bench/bench.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

#include "formats/file.h"

typedef void any_fn(void);

static void *open_peer(const char *path) {
    void *library = dlopen(path, RTLD_NOW);
    if (!library) {
        bench_give_up(dlerror());
    }
    return library;
}

static any_fn *find(void *library, const char *name) {
    any_fn *function;
    void *address = dlsym(library, name);
    if (!address) {
        bench_give_up(dlerror());
    }
    memcpy(&function, &address, sizeof function);
    return function;
}

/* Unanswered questions leave the core at its defaults. */
static bool answer_core(unsigned question, void *data) {
    enum {
        GET_CAN_DUPE = 3,
        GET_SYSTEM_DIRECTORY = 9,
        SET_PIXEL_FORMAT = 10,
        GET_SAVE_DIRECTORY = 31
    };
    if (question == GET_CAN_DUPE) {
        *(bool *)data = true;
    } else if (question == GET_SYSTEM_DIRECTORY || question == GET_SAVE_DIRECTORY) {
        *(const char **)data = "/nonexistent";
    }
    return question == GET_CAN_DUPE || question == SET_PIXEL_FORMAT ||
           question == GET_SYSTEM_DIRECTORY || question == GET_SAVE_DIRECTORY;
}

static void drop_picture(const void *pixels, unsigned width, unsigned height, size_t pitch) {
    (void)pixels, (void)width, (void)height, (void)pitch;
}

static size_t drop_sound(const int16_t *samples, size_t count) {
    (void)samples;
    return count;
}

static void poll_nothing(void) {
}

static int16_t press_nothing(unsigned port, unsigned device, unsigned index, unsigned button) {
    (void)port, (void)device, (void)index, (void)button;
    return 0;
}

/* Only the frames are timed: loading the core and the program is free for the peer. */
double bench_libretro(const bench_side *side) {
    static const struct {
        const char *setter;
        any_fn *callback;
    } callbacks[] = {
        {"retro_set_environment", (any_fn *)answer_core},
        {"retro_set_video_refresh", (any_fn *)drop_picture},
        {"retro_set_audio_sample_batch", (any_fn *)drop_sound},
        {"retro_set_input_poll", poll_nothing},
        {"retro_set_input_state", (any_fn *)press_nothing},
    };
    void *core = open_peer(side->peer);
    for (size_t i = 0; i < TS_COUNT(callbacks); i++) {
        ((void (*)(any_fn *))find(core, callbacks[i].setter))(callbacks[i].callback);
    }
    find(core, "retro_init")();
    const struct {
        const char *path;
        const void *data;
        size_t size;
        const char *meta;
    } game = {side->path};
    if (!((bool (*)(const void *))find(core, "retro_load_game"))(&game)) {
        bench_give_up("the core refuses the program");
    }
    any_fn *run_frame = find(core, "retro_run");
    const double start = bench_now();
    for (unsigned frame = 0; frame < side->count; frame++) {
        run_frame();
    }
    return bench_now() - start;
}

void bench_read_dump(const char *prefix, ts_buffer *vram, ts_buffer *registers) {
    char path[4096];
    ts_error error;
    for (int part = 0; part < 2; part++) {
        snprintf(path, sizeof path, part ? "%s.regs" : "%s.vram", prefix);
        if (!ts_file_read(path, part ? registers : vram, &error)) {
            bench_give_up(error.message);
        }
    }
}

/* The mean time of a render, after a first one that warms the caches. */
double bench_refsw2(const bench_side *side) {
    ts_buffer vram = {0};
    ts_buffer registers = {0};
    bench_read_dump(side->path, &vram, &registers);
    void *library = open_peer(side->peer);
    find(library, "ffi_refsw2_init")();
    void (*render)(uint8_t *, const void *) =
        (void (*)(uint8_t *, const void *))find(library, "ffi_refsw2_render");
    render(vram.data, registers.data);
    const double start = bench_now();
    for (unsigned i = 0; i < side->count; i++) {
        render(vram.data, registers.data);
    }
    return (bench_now() - start) / side->count;
}
