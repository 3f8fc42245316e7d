/* Workers take job numbers from one atomic counter, and sleep between batches. */
#include "core/pool.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>

#include "core/base.h"

typedef struct worker {
    ts_pool *pool;
    pthread_t thread;
    unsigned number;
} worker;

struct ts_pool {
    pthread_mutex_t lock;
    pthread_cond_t batch_began, worker_left;
    ts_job_fn *job;
    void *user;
    size_t count; /* 0 between batches; only the owning thread changes it, under the lock */
    atomic_size_t next;
    unsigned busy;
    bool closing;
    unsigned wanted, started;
    worker workers[];
};

static void take_jobs(ts_pool *pool, size_t count, unsigned number) {
    for (size_t index; (index = atomic_fetch_add(&pool->next, 1)) < count;) {
        pool->job(pool->user, index, number);
    }
}

static void *work(void *argument) {
    const worker *self = argument;
    ts_pool *pool = self->pool;
    pthread_mutex_lock(&pool->lock);
    while (!pool->closing) {
        const size_t count = pool->count;
        if (atomic_load(&pool->next) >= count) {
            pthread_cond_wait(&pool->batch_began, &pool->lock);
            continue;
        }
        pool->busy++;
        pthread_mutex_unlock(&pool->lock);
        take_jobs(pool, count, self->number);
        pthread_mutex_lock(&pool->lock);
        pool->busy--;
        pthread_cond_signal(&pool->worker_left);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

/* If the system refuses a thread, the others do its share. */
static void start_workers(ts_pool *pool) {
    /* With the default of 8 MiB, the stacks of many workers use up a limited address space. */
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, TS_MIB);
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    while (pool->started < pool->wanted) {
        worker *next = &pool->workers[pool->started];
        *next = (worker){.pool = pool, .number = pool->started + 1};
        if (pthread_create(&next->thread, &attributes, work, next) != 0) {
            break;
        }
        pool->started++;
    }
    pool->wanted = pool->started;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
}

ts_pool *ts_pool_create(unsigned threads) {
    ts_pool *pool = calloc(1, sizeof *pool + threads * sizeof(worker));
    if (pool) {
        pool->wanted = threads > 0 ? threads - 1 : 0;
        pthread_mutex_init(&pool->lock, NULL);
        pthread_cond_init(&pool->batch_began, NULL);
        pthread_cond_init(&pool->worker_left, NULL);
    }
    return pool;
}

void ts_pool_destroy(ts_pool *pool) {
    if (!pool) {
        return;
    }
    ts_pool_finish(pool);
    pthread_mutex_lock(&pool->lock);
    pool->closing = true;
    pthread_cond_broadcast(&pool->batch_began);
    pthread_mutex_unlock(&pool->lock);
    for (unsigned i = 0; i < pool->started; i++) {
        pthread_join(pool->workers[i].thread, NULL);
    }
    pthread_mutex_destroy(&pool->lock);
    pthread_cond_destroy(&pool->batch_began);
    pthread_cond_destroy(&pool->worker_left);
    free(pool);
}

void ts_pool_start(ts_pool *pool, ts_job_fn *job, void *user, size_t count) {
    ts_pool_finish(pool);
    if (pool->started < pool->wanted) {
        start_workers(pool);
    }
    pthread_mutex_lock(&pool->lock);
    pool->job = job;
    pool->user = user;
    pool->count = count;
    atomic_store(&pool->next, 0);
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_broadcast(&pool->batch_began);
}

void ts_pool_finish(ts_pool *pool) {
    if (pool->count == 0) {
        return;
    }
    take_jobs(pool, pool->count, 0);
    pthread_mutex_lock(&pool->lock);
    while (pool->busy > 0) {
        pthread_cond_wait(&pool->worker_left, &pool->lock);
    }
    pool->count = 0;
    pthread_mutex_unlock(&pool->lock);
}
