/* The whole state of a PowerVR2, and what its files call in each other. Only gpu/pvr2 uses it. */
#ifndef TS_GPU_PVR2_STATE_H
#define TS_GPU_PVR2_STATE_H

#include "gpu/pvr2/tile.h"
#include "gpu/pvr2/writeout.h"

enum { TS_PVR2_SINES = 257 };

/* An interrupt that is waiting for its time. */
typedef struct ts_pvr2_signal {
    ts_event event;
    ts_pvr2 *pvr;
    ts_pvr2_irq irq;
} ts_pvr2_signal;

/* The lists' signals come first, in the order of ts_pvr2_list. */
enum { TS_SIGNAL_ISP = TS_LIST_COUNT, TS_SIGNAL_TSP, TS_SIGNAL_VIDEO, TS_SIGNAL_COUNT };

/* Neighbouring writes to VRAM that will go into the journal as one input. */
typedef struct ts_pvr2_run {
    ts_pvr2_view view;
    uint32_t offset, size;
    ts_tag tag;
} ts_pvr2_run;

/* What the debugger's views show. Every field is a uint32_t, for snapshot.c. */
typedef struct ts_pvr2_painted {
    ts_target target;
    uint32_t textured, tsp, tcw; /* of the last draw */
} ts_pvr2_painted;

/* Memory that is kept from render to render. Nothing in it changes a picture. */
typedef struct ts_renderer {
    const ts_raster *raster;
    ts_texture_cache *textures;
    ts_scene scene;
    ts_tile *tiles[TS_MAX_THREADS];
    ts_buffer staged;
    TS_ARRAY(ts_tile_work) work; /* for each region */
    uint8_t sines[TS_PVR2_SINES];
} ts_renderer;

struct ts_pvr2 {
    ts_gpu gpu;
    uint32_t regs[TS_PVR2_REGS_SIZE / 4];
    ts_vram vram;
    ts_ta ta;
    ts_pvr2_painted painted;
    ts_tile_costs tile_costs;
    ts_renderer renderer;
    ts_pvr2_run run;

    ts_pvr2_irq_fn *raise;
    void *raise_user;
    ts_pvr2_signal signals[TS_SIGNAL_COUNT];
    ts_ta_clock ta_clock;
    uint64_t render_done;

    uint8_t *dump;   /* VRAM and then the registers, if they are being kept */
    uint64_t dumped; /* the epoch at which they were, or 0 */
};

static inline ts_render_input ts_pvr2_input(const ts_pvr2 *pvr) {
    return (ts_render_input){pvr->regs, &pvr->vram, pvr->renderer.sines};
}

static inline void ts_pvr2_raise(const ts_pvr2 *pvr, ts_pvr2_irq irq) {
    if (pvr->raise) {
        pvr->raise(pvr->raise_user, irq);
    }
}

/* An error that belongs to no draw. */
static inline void ts_pvr2_report(ts_pvr2 *pvr, const char *rule, ts_tag tag, const char *message) {
    ts_gpu_report(&pvr->gpu, rule, TS_SEVERITY_ERROR, TS_NO_DRAW, tag, "%s", message);
}

/* pvr2.c */
void ts_pvr2_flush_journal(ts_pvr2 *pvr);

/* render.c. `tag` is of the write to STARTRENDER. */
bool ts_renderer_init(ts_renderer *renderer, ts_isa isa);
void ts_renderer_free(ts_renderer *renderer);
ts_render_time ts_pvr2_render(ts_pvr2 *pvr, ts_tag tag);

/* One render's draws, once its scene is grouped. The background is the first, and the scene's
 * draws follow. */
typedef struct ts_render_draws {
    const ts_render_job *job;
    const ts_target *target;
    uint32_t first; /* the background's index in the frame */
    ts_tag tag;
} ts_render_draws;

/* A polygon that the TA did not write is put down to the start of the render. */
static inline ts_tag ts_polygon_tag(const ts_render_draws *draws, const ts_scene_polygon *polygon) {
    return polygon->record ? polygon->record->tag : draws->tag;
}

/* describe.c: reports the draws and their findings. */
void ts_pvr2_describe(ts_pvr2 *pvr, const ts_render_draws *draws);
/* draw_state.c */
enum { TS_PVR2_MAX_STATE = 40 };
const char *ts_pvr2_list_name(uint32_t list);
size_t ts_pvr2_decode_state(const ts_polygon *polygon, uint32_t list, const uint32_t *regs,
                            ts_state state[TS_PVR2_MAX_STATE]);

/* history.c: what a render does to the watched pixel. It is traced before the tiles are committed,
 * and told afterwards. */
typedef struct ts_history {
    ts_watch watch;
    uint32_t x, y; /* in the target */
    uint32_t before;
} ts_history;

/* False if the render's target does not hold the pixel. Otherwise its place on the screen. */
bool ts_history_begin(ts_history *history, ts_pvr2 *pvr, const ts_target *target, int *x, int *y);
void ts_history_tell(ts_history *history, ts_pvr2 *pvr, const ts_render_draws *draws);
/* The colour of the watched pixel, as the display would show it. */
uint32_t ts_history_color(const ts_pvr2 *pvr);

/* pictures.c and snapshot.c: functions of the class. */
bool ts_pvr2_picture(ts_gpu *gpu, ts_view view, ts_image *image);
bool ts_pvr2_locate(ts_gpu *gpu, ts_view view, int x, int y, uint32_t *location);
void ts_pvr2_save(ts_gpu *gpu, ts_buffer *state);
bool ts_pvr2_load(ts_gpu *gpu, ts_reader *state, ts_error *error);

#endif
