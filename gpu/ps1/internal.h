/* The state of the PlayStation GPU, and what its parts call in each other. Private to gpu/ps1/.
 *
 * gp0.c gathers words into commands. primitive.c and transfer.c turn those into jobs, which pass
 * through caches.c and observe.c on their way to the queue. */
#ifndef TS_GPU_PS1_INTERNAL_H
#define TS_GPU_PS1_INTERNAL_H

#include "gpu/ps1/cost.h"
#include "gpu/ps1/ps1_gpu.h"
#include "gpu/ps1/queue.h"
#include "gpu/ps1/registers.h"

enum {
    FIFO_WORDS = 16,
    MAX_COMMAND_WORDS = 12,
    RECENT_JOBS = 8,
    CELL_WIDTH = 16, /* halfwords; a row of cells is one 64-bit word */
};

/* As last written, without the command byte. */
typedef struct {
    uint32_t draw_mode, texture_window, area_top_left, area_bottom_right, offset, mask;
    uint32_t display_off, dma_direction, display_start, horizontal_range, vertical_range;
    uint32_t display_mode, large_vram;
    uint32_t read_latch;
    uint32_t field; /* the parity of the rows on display, when interlaced */
    uint32_t irq;
} gpu_registers;

/* The command that is being received. */
typedef struct {
    uint32_t words[MAX_COMMAND_WORDS];
    uint32_t count;
    bool in_polyline; /* the two words are the end of the last segment */
    ts_tag tag;
    int32_t slot;
} gpu_command;

/* An image on its way to or from VRAM. */
typedef struct {
    area place;
    int x, y;       /* of the next pixel, within the place */
    uint32_t words; /* that are left; 0 when there is no transfer */
} gpu_transfer;

/* All in ticks. */
typedef struct {
    uint64_t leaves[FIFO_WORDS]; /* when each of the last words leaves the FIFO */
    uint32_t next;               /* the oldest of them, modulo FIFO_WORDS */
    uint64_t busy_until;
} gpu_fifo;

typedef struct {
    area clut; /* what the CLUT cache holds */
    /* Since the texture cache was last emptied: */
    area resident; /* an estimate of what it holds, for the cost */
    area sampled;  /* all that it may hold */
    bool in_use;   /* some of that was drawn over, so the cache is modelled line by line */
    gpu_job recent[RECENT_JOBS];
    uint64_t recent_count;
} gpu_caches;

/* A clock that had ticked `ticks` times at `since`. Times are in 1/65536 CPU cycle. */
typedef struct {
    uint64_t ticks, since, period;
} video_clock;

typedef struct {
    ts_event event;
    video_clock line, dot;
    uint64_t field_start, field_length; /* a field begins with its vertical blank */
    bool in_vblank;
} gpu_video;

/* The draw that is being carried out. */
typedef struct {
    uint32_t index, frame;
    bool painted; /* below the draw limit */
    bool clears;  /* a fill, copy or upload */
    area target;  /* the picture that it goes into */
    uint64_t cost;
} gpu_draw;

struct ts_ps1_gpu {
    ts_gpu base;
    ts_ps1_gpu_wiring wiring;
    bool timed;
    gpu_registers reg;
    gpu_command command;
    gpu_transfer upload, download;
    gpu_fifo fifo;
    gpu_video video;
    gpu_caches caches;
    gpu_draw draw;
    job_queue queue;

    /* Decoded from the registers. */
    gpu_job brush; /* a textured, blended job with no geometry */
    area drawing_area;
    int offset_x, offset_y;
    area primitives_target;

    /* Of the last painted draw. */
    area target;
    uint32_t target_texture; /* its draw mode plus one, or 0 if it had no texture */

    /* For lint: the cells of VRAM that may hold more than black. */
    uint64_t filled[VRAM_HEIGHT];
    bool drawing_area_filled;
    uint32_t overflow_frame; /* the last in which the FIFO overflowed, plus one */
};

/* What observe.c needs to write a draw record. */
typedef struct {
    const char *kind;
    ts_topology topology;
    const gpu_job *job;
    const job_vertex *vertices;
    int vertex_count;
    bool oversized;
} draw_summary;

/* gp0.c */
void ts_ps1_abort_command(ts_ps1_gpu *gpu);
uint32_t ts_ps1_command_length(uint32_t first_word);

/* registers.c */
void ts_ps1_reset(ts_ps1_gpu *gpu);
void ts_ps1_set_environment(ts_ps1_gpu *gpu, uint32_t word);
void ts_ps1_set_draw_mode(ts_ps1_gpu *gpu, uint32_t value, uint32_t changed_bits);
void ts_ps1_set_field(ts_ps1_gpu *gpu, uint32_t parity);
void ts_ps1_decode_registers(ts_ps1_gpu *gpu);
gpu_job ts_ps1_job_of_draw_mode(uint32_t draw_mode);

/* primitive.c and transfer.c: each takes the words of one whole command. */
void ts_ps1_draw_polygon(ts_ps1_gpu *gpu, const uint8_t *words);
void ts_ps1_draw_line(ts_ps1_gpu *gpu, const uint8_t *words);
void ts_ps1_draw_rectangle(ts_ps1_gpu *gpu, const uint8_t *words);
void ts_ps1_fill(ts_ps1_gpu *gpu, const uint8_t *words);
void ts_ps1_copy(ts_ps1_gpu *gpu, const uint8_t *words);
void ts_ps1_begin_upload(ts_ps1_gpu *gpu, const uint8_t *words);
void ts_ps1_begin_download(ts_ps1_gpu *gpu, const uint8_t *words);
/* `count` is at most what the transfer has left. A download to NULL is thrown away. */
void ts_ps1_upload(ts_ps1_gpu *gpu, const uint8_t *words, uint32_t count);
void ts_ps1_download(ts_ps1_gpu *gpu, uint8_t *words, uint32_t count);

/* caches.c */
void ts_ps1_load_clut(ts_ps1_gpu *gpu, texture_depth depth, uint32_t attribute);
void ts_ps1_empty_texture_cache(ts_ps1_gpu *gpu);
/* Returns how many lines the job fetches to paint `pixels` from an area of `texels`. */
uint32_t ts_ps1_sample_texture(ts_ps1_gpu *gpu, const gpu_job *j, uint32_t pixels, uint32_t texels);
/* Sends a job of the current draw on its way. `extent` is its box before clipping. */
void ts_ps1_submit(ts_ps1_gpu *gpu, gpu_job j, area extent);

/* observe.c */
void ts_ps1_record_draw(ts_ps1_gpu *gpu, const draw_summary *summary);
/* Paints the job, unless it is culled, and reports what it did to the watched pixel, which may lie
 * anywhere in `extent`. */
void ts_ps1_paint_watched(ts_ps1_gpu *gpu, const gpu_job *j, area extent, bool culled);
void ts_ps1_write_row_watched(ts_ps1_gpu *gpu, area row, const void *pixels);

/* lint.c */
void ts_ps1_mark_filled(ts_ps1_gpu *gpu, area place, bool filled);
void ts_ps1_lint_texture(ts_ps1_gpu *gpu, texture_depth depth, area source);
void ts_ps1_lint_oversized(ts_ps1_gpu *gpu, const char *kind, area extent);

/* video.c */
void ts_ps1_start_video(ts_ps1_gpu *gpu);
void ts_ps1_video_mode_changed(ts_ps1_gpu *gpu);
int ts_ps1_dot_divider(const ts_ps1_gpu *gpu);
/* The part of the two display ranges that lies on the screen: video clocks by lines. */
area ts_ps1_display_ranges(const ts_ps1_gpu *gpu);
bool ts_ps1_shows_odd_row(const ts_ps1_gpu *gpu, uint64_t time);

/* scanout.c */
area ts_ps1_displayed_area(const ts_ps1_gpu *gpu);
bool ts_ps1_is_blank(const ts_ps1_gpu *gpu);
uint32_t ts_ps1_widen(uint16_t pixel);
bool ts_ps1_picture(ts_gpu *base, ts_view view, ts_image *image);
bool ts_ps1_locate(ts_gpu *base, ts_view view, int x, int y, uint32_t *location);

/* target.c */
area ts_ps1_target_of_primitives(const ts_ps1_gpu *gpu);
area ts_ps1_target_of_transfer(const ts_ps1_gpu *gpu, area place);

/* state.c */
void ts_ps1_save(ts_gpu *base, ts_buffer *state);
bool ts_ps1_load(ts_gpu *base, ts_reader *state, ts_error *error);

TS_INLINE uint32_t word_at(const uint8_t *words, size_t index) {
    return ts_load32(words + index * sizeof(uint32_t));
}

TS_INLINE bool shows_both_fields(const ts_ps1_gpu *gpu) {
    const uint32_t both = DISPLAY_INTERLACE | DISPLAY_480_LINES;
    return (gpu->reg.display_mode & both) == both;
}

TS_INLINE void begin_draw(ts_ps1_gpu *gpu, area target, bool clears) {
    uint32_t index = gpu->base.draws++;
    bool painted = index < gpu->base.draw_limit;
    gpu->draw = (gpu_draw){index, gpu->base.frame, painted, clears, target, COST_COMMAND};
    if (painted) {
        gpu->target = target;
        gpu->target_texture = 0;
    }
}

/* Whether the draw must now be given to ts_ps1_record_draw. */
TS_INLINE bool end_draw(ts_ps1_gpu *gpu) {
    gpu->base.busy_cycles += gpu->draw.cost >> TICK_BITS;
    return TS_UNLIKELY(gpu->base.observer.on_draw);
}

TS_INLINE bool draws_over_cached_texels(const ts_ps1_gpu *gpu, area bounds) {
    area sampled = gpu->caches.sampled;
    return sampled.right > 0 && areas_overlap(sampled, area_unwrapped(bounds));
}

TS_INLINE void remember_textured_job(gpu_caches *caches, const gpu_job *j) {
    caches->recent[caches->recent_count++ % RECENT_JOBS] = *j;
}

#endif
