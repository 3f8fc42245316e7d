/* Painting is put off until someone looks at VRAM, or until much work has gathered.
 *
 * That pays twice. A job whose pixels are all overwritten before anything reads them is dropped,
 * which in a headless run is the fate of nearly every frame. And what is left comes in batches that
 * are large enough to hand to a second thread. Neither can change a pixel, and guest time is
 * charged before a job gets here. The scalar reference does neither, so that it can check both. */
#include "gpu/ps1/queue.h"

#include <stdlib.h>

#include "core/vector.h"

TS_DECLARE_KERNEL(paint_fn, ts_ps1_paint);

enum {
    /* With two buffers a frame is overwritten two frames later, so the limits leave room for three
     * busy frames. They also bound the time that one call here can take. */
    MAX_JOBS = 32768,
    MAX_PIXELS = 64 << 20,
    MIN_JOBS = 512,
    MIN_PIXELS = 4 << 20,
    GROWTH = 3, /* of the queue between reviews, which keeps their cost for each job constant */
    NARROW_WIDTH = 48, /* below this, most lanes of a 64-byte vector would idle */
};

static void paint_batch(const job_queue *queue, const job_batch *batch) {
    canvas *c = queue->canvas;
    paint_fn *wide = queue->wide;
    paint_fn *narrow = queue->narrow;
    for (const gpu_job *j = batch->jobs, *end = j + batch->count; j < end; j++) {
        if (wide && j->kind <= JOB_RECTANGLE && j->cache == CACHE_BYPASSED) {
            (area_width(j->bounds) < NARROW_WIDTH ? narrow : wide)(c, j);
        } else {
            ts_ps1_paint_reference(c, j);
        }
    }
}

static void paint_running(void *user, size_t index, unsigned worker) {
    (void)index;
    (void)worker;
    job_queue *queue = user;
    paint_batch(queue, &queue->running);
}

static void wait_for_pool(job_queue *queue) {
    if (queue->running.count > 0) {
        ts_pool_finish(queue->pool);
        queue->running.count = 0;
    }
}

static void plan_review(job_queue *queue) {
    queue->review_count = queue->wide ? TS_MAX(queue->waiting.count * GROWTH, MIN_JOBS) : 1;
    queue->review_pixels = TS_MAX(queue->waiting_pixels * GROWTH, MIN_PIXELS);
}

static void paint_waiting(job_queue *queue, bool in_background) {
    wait_for_pool(queue);
    if (in_background) {
        job_batch idle = queue->running;
        queue->running = queue->waiting;
        queue->waiting = idle;
        ts_pool_start(queue->pool, paint_running, queue, 1);
    } else {
        paint_batch(queue, &queue->waiting);
    }
    queue->waiting.count = 0;
    queue->waiting_pixels = 0;
}

void ts_ps1_queue_review(job_queue *queue) {
    queue->waiting_pixels = ts_ps1_prune(&queue->waiting);
    if (!queue->wide || queue->waiting.count * GROWTH > MAX_JOBS ||
        queue->waiting_pixels * GROWTH > MAX_PIXELS) {
        paint_waiting(queue, queue->pool != NULL);
    }
    plan_review(queue);
}

canvas *ts_ps1_queue_finish(job_queue *queue) {
    if (queue->waiting.count > 0 || queue->running.count > 0) {
        ts_ps1_prune(&queue->waiting);
        paint_waiting(queue, false);
        plan_review(queue);
    }
    return queue->canvas;
}

bool ts_ps1_queue_init(job_queue *queue, const ts_context *context) {
    ts_isa isa = context->options.isa;
    queue->wide = TS_PICK_KERNEL(isa, ts_ps1_paint);
    queue->narrow = TS_PICK_KERNEL(isa == TS_ISA_AVX512 ? TS_ISA_AVX2 : isa, ts_ps1_paint);
    queue->pool = queue->wide && context->options.threads > 1 ? context->pool : NULL;
    queue->canvas = calloc(1, sizeof(canvas));
    queue->waiting.jobs = malloc(MAX_JOBS * sizeof(gpu_job));
    queue->running.jobs = malloc(MAX_JOBS * sizeof(gpu_job));
    plan_review(queue);
    return queue->canvas && queue->waiting.jobs && queue->running.jobs;
}

void ts_ps1_queue_free(job_queue *queue) {
    wait_for_pool(queue);
    free(queue->running.jobs);
    free(queue->waiting.jobs);
    free(queue->canvas);
}
