/* The queue of jobs that wait to be painted. Private to gpu/ps1/. */
#ifndef TS_GPU_PS1_QUEUE_H
#define TS_GPU_PS1_QUEUE_H

#include "core/context.h"
#include "gpu/ps1/job.h"

typedef struct {
    gpu_job *jobs;
    size_t count;
} job_batch;

typedef struct {
    canvas *canvas;
    ts_pool *pool;           /* NULL with one thread */
    paint_fn *wide, *narrow; /* kernels; NULL for the reference, which paints each job at once */
    job_batch waiting;
    size_t review_count;     /* at this many jobs, or at... */
    uint64_t review_pixels;  /* ...this many pixels, the queue is pruned and perhaps painted */
    uint64_t waiting_pixels; /* within the bounds of the jobs that wait */
    job_batch running;       /* on the pool */
} job_queue;

/* prune.c: drops the jobs that can have no effect, and returns the pixels of the rest. */
uint64_t ts_ps1_prune(job_batch *batch);

bool ts_ps1_queue_init(job_queue *queue, const ts_context *context);
void ts_ps1_queue_free(job_queue *queue);
void ts_ps1_queue_review(job_queue *queue);
/* Paints all that waits. Only then may the canvas be read or written. */
canvas *ts_ps1_queue_finish(job_queue *queue);

/* A job may be built where it will wait, which saves copying it. */
TS_INLINE gpu_job *queue_next(job_queue *queue) {
    return &queue->waiting.jobs[queue->waiting.count];
}

TS_INLINE void queue_accept_next(job_queue *queue) {
    queue->waiting_pixels += area_size(queue_next(queue)->bounds);
    queue->waiting.count++;
    if (TS_UNLIKELY(queue->waiting.count >= queue->review_count ||
                    queue->waiting_pixels >= queue->review_pixels)) {
        ts_ps1_queue_review(queue);
    }
}

TS_INLINE void queue_push(job_queue *queue, const gpu_job *j) {
    *queue_next(queue) = *j;
    queue_accept_next(queue);
}

#endif
