/* A worker pool. Threads start when first needed, so a run that uses none pays nothing. */
#ifndef TS_CORE_POOL_H
#define TS_CORE_POOL_H

#include <stddef.h>

typedef struct ts_pool ts_pool;

/* `worker` is below the pool's thread count, and no two running jobs share it. */
typedef void ts_job_fn(void *user, size_t index, unsigned worker);

/* `threads` counts the caller, so 1 means no other thread. */
ts_pool *ts_pool_create(unsigned threads);
void ts_pool_destroy(ts_pool *pool);

/* Hands jobs 0 to count - 1 to the other threads and returns at once. An earlier batch is finished
 * first. The jobs are certain to have run only after ts_pool_finish. */
void ts_pool_start(ts_pool *pool, ts_job_fn *job, void *user, size_t count);
/* Helps with the jobs that are left, and waits for the rest. Harmless when there are none. */
void ts_pool_finish(ts_pool *pool);

#endif
