/* One interface over all GPUs, for machines, captures and the debugger.
 *
 * A GPU's own struct begins with a ts_gpu. Beyond drawing, it does four things, each only while
 * its observer asks:
 *
 * - It journals every input that changes its state, at the moment that it takes effect. Feeding
 *   the journal to a GPU that loaded the saved state gives the same bits and the same draw numbers,
 *   with no CPU and no guest time. So whatever depends on time, such as the interlace field, is an
 *   input too.
 * - It reports each draw.
 * - It reports what each draw did to one watched pixel.
 * - It reports lint findings. They must follow from the state and the journal alone. */
#ifndef TS_GPU_GPU_H
#define TS_GPU_GPU_H

#include "core/context.h"
#include "core/image.h"

typedef struct ts_gpu ts_gpu;

/* A GPU numbers its own ports from 0. The numbers are part of the capture format. */
enum { TS_PORT_FIRST_SHARED = 240, TS_PORT_FINDING = 240, TS_PORT_HOLD = 241 };

typedef struct ts_gpu_input {
    uint8_t port;
    uint32_t address; /* whatever the port needs: a register, a VRAM offset, a slot */
    ts_tag tag;
    const void *data; /* little-endian, not aligned */
    uint32_t size;
} ts_gpu_input;

typedef enum ts_outcome {
    TS_OUTCOME_WRITTEN,
    TS_OUTCOME_BLENDED,
    TS_OUTCOME_FAILED_DEPTH,
    TS_OUTCOME_TRANSPARENT_TEXEL,
    TS_OUTCOME_MASKED,
    TS_OUTCOME_CULLED,
    TS_OUTCOME_CLIPPED,
    TS_OUTCOME_HIDDEN,   /* passed the depth test, but a nearer draw hid it before shading */
    TS_OUTCOME_MODIFIED, /* a modifier volume holds the pixel */
} ts_outcome;

#define TS_NO_DRAW UINT32_MAX

/* What one draw did to the watched pixel. Colours are packed as in ts_image, and widened as
 * scan-out widens them. */
typedef struct ts_pixel_event {
    uint32_t index; /* a draw of the current frame, or TS_NO_DRAW for a direct write to memory */
    ts_tag tag;
    ts_outcome outcome;
    bool clears; /* begins a new picture there: a fill, an upload, the background plane */
    bool has_texel;
    uint32_t texel, before, after;
} ts_pixel_event;

typedef enum ts_severity { TS_SEVERITY_WARNING, TS_SEVERITY_ERROR } ts_severity;

typedef struct ts_finding {
    const char *rule; /* in kebab-case, such as "oversized-polygon" */
    ts_severity severity;
    uint32_t index; /* a draw of the current frame, or TS_NO_DRAW */
    ts_tag tag;
    const char *message; /* what is wrong, and what to change */
} ts_finding;

/* Any callback may be NULL. All are called on the thread that drives the GPU. */
typedef struct ts_gpu_observer {
    void (*on_input)(void *user, const ts_gpu_input *input);
    ts_draw_fn *on_draw;
    void (*on_pixel)(void *user, const ts_pixel_event *event);
    void (*on_finding)(void *user, const ts_finding *finding);
    void *user;
    uint32_t watched; /* for on_pixel: a location from `locate` */
} ts_gpu_observer;

typedef enum ts_view {
    TS_VIEW_DISPLAY, /* the picture on the screen, at its native size; black while blanked */
    TS_VIEW_TARGET,  /* the picture that the last painted draw went into; its vertices fit this */
    TS_VIEW_TEXTURE, /* the whole texture of the last painted draw, with alpha, if it has one */
    TS_VIEW_VRAM,    /* all video memory as one picture */
} ts_view;

enum { TS_COST_TILE_SIZE = 32, TS_MAX_COST_TILES = 64 * 64 };

/* The modelled cost of each tile of the last render, row by row. */
typedef struct ts_tile_costs {
    int columns, rows;
    uint32_t cycles[TS_MAX_COST_TILES];
} ts_tile_costs;

typedef struct ts_gpu_class {
    ts_console console;
    uint32_t
        clock_hz; /* of `cycles` in draw records and of `busy_cycles`; 0 with no timing model */

    void (*destroy)(ts_gpu *gpu);
    /* Applies one journalled input at once, untimed, through the same path as a live one, so it is
     * journalled again. It is untrusted: false if it is malformed. */
    bool (*feed)(ts_gpu *gpu, const ts_gpu_input *input);
    /* All that later pictures, draws and findings depend on, field by field after a version
     * number, never as a raw struct: captures keep it for good. `load` checks what it reads. */
    void (*save)(ts_gpu *gpu, ts_buffer *state);
    bool (*load)(ts_gpu *gpu, ts_reader *state, ts_error *error);
    /* Called at each vertical blank, live and in replay, before the frame number moves on. It may
     * journal what it has held back. May be NULL. */
    void (*end_frame)(ts_gpu *gpu);

    /* False if there is no such picture. Pictures other than textures are opaque. */
    bool (*picture)(ts_gpu *gpu, ts_view view, ts_image *image);
    /* The place in video memory that a pixel of the display or the target comes from. */
    bool (*locate)(ts_gpu *gpu, ts_view view, int x, int y, uint32_t *location);
    /* NULL unless the GPU renders by tiles. */
    void (*tile_costs)(ts_gpu *gpu, ts_tile_costs *costs);
} ts_gpu_class;

struct ts_gpu {
    const ts_gpu_class *class;
    ts_context *context;
    ts_gpu_observer observer;

    uint32_t frame;
    uint32_t draws;       /* so far in this frame; a draw takes its index as `draws++` */
    uint32_t last_draws;  /* of the frame before */
    uint32_t draw_limit;  /* draws of this frame with this index or more are counted, not painted */
    uint64_t busy_cycles; /* the GPU adds what its work would cost the console */
    uint64_t busy_mark;   /* that count as this frame began */
    uint64_t last_busy;   /* what the frame before added to it */
    double refresh_hz;    /* the GPU keeps this at the video mode's rate; it paces the player */

    bool holding;
    ts_image held;
};

/* For a GPU's constructor. Each GPU also has `ts_gpu *ts_NAME_create_alone(ts_context *)`, which
 * makes one in its reset state that needs no machine: NAME is ps1_gpu, pvr2 or rdp. */
void ts_gpu_init(ts_gpu *gpu, const ts_gpu_class *class, ts_context *context);
void ts_gpu_destroy(ts_gpu *gpu);

/* Callers use these, which add what all GPUs share to the class's functions. */
bool ts_gpu_feed(ts_gpu *gpu, const ts_gpu_input *input);
void ts_gpu_save(ts_gpu *gpu, ts_buffer *state);
bool ts_gpu_load(ts_gpu *gpu, ts_reader *state, ts_error *error);
void ts_gpu_end_frame(ts_gpu *gpu);
bool ts_gpu_picture(ts_gpu *gpu, ts_view view, ts_image *image);

/* From now on the display shows `picture`, whatever memory holds; NULL ends that. It is journalled.
 * A machine does this when its guest has wiped the screen on the way out. */
void ts_gpu_hold_picture(ts_gpu *gpu, const ts_image *picture);

static inline void ts_gpu_journal(ts_gpu *gpu, uint8_t port, uint32_t address, ts_tag tag,
                                  const void *data, uint32_t size) {
    if (TS_UNLIKELY(gpu->observer.on_input)) {
        gpu->observer.on_input(gpu->observer.user, &(ts_gpu_input){port, address, tag, data, size});
    }
}

/* Reports a finding of the GPU's own. The checks need run only while `observer.on_finding` is set.
 */
void ts_gpu_report(ts_gpu *gpu, const char *rule, ts_severity severity, uint32_t index, ts_tag tag,
                   const char *format, ...) TS_PRINTF(6, 7);
/* Reports a finding that only the machine can see, such as a looped ordering table, and journals it
 * so that a replay reports it too. */
void ts_gpu_report_outside(ts_gpu *gpu, const char *rule, ts_severity severity, ts_tag tag,
                           const char *format, ...) TS_PRINTF(5, 6);

/* "written", "failed_depth", and so on. */
const char *ts_outcome_name(ts_outcome outcome);

#endif
