/* The way to the GPU. As in libgpu, a request that finds the DMA channel busy is queued and the
 * caller goes on, so the CPU and the GPU overlap as they do on a console.
 *
 * Ordering tables go through the real DMA controller. Other jobs carry their words with them. */
#include "hle/bios/ps1/ports.h"
#include "hle/libgs/verify.h"

enum { POLL_CYCLES = 4096, TIMEOUT_VBLANKS = 240, DIRECTION_TO_GPU = 2, MAX_NODES = 1 << 20 };

typedef enum job_kind { JOB_WORDS, JOB_LIST, JOB_FETCH } job_kind;

/* In the queue it is followed by `count` words for GP0. */
typedef struct job {
    job_kind kind;
    ts_tag tag;
    uint32_t count;
    uint32_t address, fetch_words;
} job;

static bool dma_busy(ts_libgs *gs) {
    return gs->host && (ts_ps1_in(gs->host, TS_PS1_CHCR(TS_PS1_DMA_GPU)) & TS_PS1_CHCR_BUSY);
}

static void start_dma(ts_libgs *gs, uint32_t address) {
    ts_ps1_host *host = gs->host;
    ts_ps1_out(host, TS_PS1_DPCR,
               ts_ps1_in(host, TS_PS1_DPCR) | TS_PS1_DPCR_ENABLE(TS_PS1_DMA_GPU));
    ts_ps1_out(host, TS_PS1_GP1, ts_gs_command(TS_GS_GP1_DIRECTION, DIRECTION_TO_GPU));
    ts_ps1_out(host, TS_PS1_MADR(TS_PS1_DMA_GPU), address);
    ts_ps1_out(host, TS_PS1_BCR(TS_PS1_DMA_GPU), 0);
    ts_ps1_out(host, TS_PS1_CHCR(TS_PS1_DMA_GPU),
               TS_PS1_CHCR_BUSY | TS_PS1_CHCR_LIST | TS_PS1_CHCR_FROM_RAM);
}

/* Does the DMA controller's work where there is no machine. */
static void walk_list(ts_libgs *gs, uint32_t address) {
    uint32_t budget = MAX_NODES;
    for (address &= TS_GS_LOW_24; address != TS_PS1_LIST_END;) {
        uint32_t offset = (address % TS_PS1_RAM_SIZE) & ~3U;
        uint32_t tag = ts_load32(gs->ram + offset);
        uint32_t count = tag >> 24;
        if (budget <= count || offset + 4 + 4 * count > TS_PS1_RAM_SIZE) {
            ts_gs_warn(gs, "the ordering table is looped or broken");
            return;
        }
        budget -= count + 1;
        if (count > 0) {
            const ts_ps1_gpu_block block = {gs->ram + offset + 4, count,
                                            gs->tags ? gs->tags + offset / 4 + 1 : NULL, 0, -1};
            ts_ps1_gpu_write_block(gs->gpu, &block, gs->context->sched.now);
        }
        address = tag & TS_GS_LOW_24;
    }
}

static void run_job(ts_libgs *gs, const job *work, const uint8_t *words) {
    ts_gs_queue *queue = &gs->queue;
    if (work->kind == JOB_LIST) {
        (gs->host ? start_dma : walk_list)(gs, work->address);
        return;
    }
    const ts_ps1_gpu_block block = {words, work->count, NULL, work->tag, -1};
    queue->busy_until = ts_ps1_gpu_write_block(gs->gpu, &block, gs->context->sched.now);
    uint64_t size = (uint64_t)work->fetch_words * 4;
    if (work->kind == JOB_FETCH && ts_gs_view(gs, work->address, size)) {
        queue->busy_until = ts_ps1_gpu_read_block(gs->gpu, ts_gs_modify(gs, work->address, size),
                                                  work->fetch_words, queue->busy_until);
    }
}

/* Runs the jobs whose turn has come, and arranges to look again if any remain. */
static void pump(void *user) {
    ts_libgs *gs = user;
    ts_gs_queue *queue = &gs->queue;
    ts_sched *sched = &gs->context->sched;
    while (queue->count > 0) {
        if (gs->host && (sched->now < queue->busy_until || dma_busy(gs))) {
            ts_sched_at(sched, &queue->event,
                        sched->now < queue->busy_until ? queue->busy_until
                                                       : sched->now + POLL_CYCLES);
            return;
        }
        job work;
        memcpy(&work, queue->jobs.data + queue->head, sizeof work);
        const uint8_t *words = queue->jobs.data + queue->head + sizeof work;
        queue->head += sizeof work + (size_t)work.count * 4;
        queue->count--;
        run_job(gs, &work, words);
    }
    queue->head = 0;
    ts_buffer_truncate(&queue->jobs, 0);
}

void ts_gs_queue_init(ts_libgs *gs) {
    ts_event_init(&gs->queue.event, pump, gs);
}

/* Queues the job with two runs of bytes, which together are padded to its `count` words. */
static void submit(ts_libgs *gs, job work, ts_bytes first, ts_bytes second) {
    ts_gs_queue *queue = &gs->queue;
    if (gs->rehearsing) {
        return;
    }
    if (queue->head > 0) {
        memmove(queue->jobs.data, queue->jobs.data + queue->head, queue->jobs.size - queue->head);
        ts_buffer_truncate(&queue->jobs, queue->jobs.size - queue->head);
        queue->head = 0;
    }
    work.tag = gs->tag;
    work.count = (uint32_t)((first.size + second.size + 3) / 4);
    size_t size = sizeof work + (size_t)work.count * 4;
    uint8_t *record = ts_buffer_extend(&queue->jobs, size);
    if (!record) {
        ts_gs_warn(gs, "the host is out of memory");
        return;
    }
    ts_store32(record + size - 4, 0);
    memcpy(record, &work, sizeof work);
    if (first.size > 0) {
        memcpy(record + sizeof work, first.data, first.size);
    }
    if (second.size > 0) {
        memcpy(record + sizeof work + first.size, second.data, second.size);
    }
    queue->count++;
    pump(gs);
}

void ts_gs_send_words(ts_libgs *gs, const void *words, uint32_t count) {
    submit(gs, (job){.kind = JOB_WORDS}, (ts_bytes){words, (size_t)count * 4}, (ts_bytes){0});
}

void ts_gs_send_list(ts_libgs *gs, uint32_t address) {
    submit(gs, (job){.kind = JOB_LIST, .address = address}, (ts_bytes){0}, (ts_bytes){0});
}

static void transfer(ts_libgs *gs, job work, uint32_t code, ts_gs_rect rect, ts_bytes pixels) {
    const uint32_t words[] = {ts_gs_command(TS_GS_GP0_CLEAR_CACHE, 0), ts_gs_command(code, 0),
                              ts_gs_xy(rect.x, rect.y), ts_gs_xy(rect.w, rect.h)};
    submit(gs, work, (ts_bytes){(const uint8_t *)words, sizeof words}, pixels);
}

void ts_gs_send_image(ts_libgs *gs, ts_gs_rect rect, const void *pixels) {
    transfer(gs, (job){.kind = JOB_WORDS}, TS_GS_GP0_LOAD, rect,
             (ts_bytes){pixels, (size_t)rect.w * (size_t)rect.h * 2});
}

void ts_gs_fetch_image(ts_libgs *gs, ts_gs_rect rect, uint32_t address) {
    uint32_t words = (uint32_t)(rect.w * rect.h + 1) / 2;
    transfer(gs, (job){.kind = JOB_FETCH, .address = address, .fetch_words = words},
             TS_GS_GP0_STORE, rect, (ts_bytes){0});
}

void ts_gs_cancel_jobs(ts_libgs *gs) {
    if (gs->rehearsing) {
        return;
    }
    gs->queue.count = 0;
    gs->queue.busy_until = 0;
    pump(gs);
    if (gs->host) {
        ts_ps1_out(gs->host, TS_PS1_CHCR(TS_PS1_DMA_GPU), TS_PS1_CHCR_LIST | TS_PS1_CHCR_FROM_RAM);
    }
}

static uint64_t drawn_at(const ts_libgs *gs) {
    return TS_MAX(gs->queue.busy_until, ts_ps1_gpu_idle_time(gs->gpu));
}

unsigned ts_gs_pending_jobs(ts_libgs *gs) {
    pump(gs);
    return gs->queue.count + (dma_busy(gs) || gs->context->sched.now < drawn_at(gs));
}

/* libgpu gives up after four seconds, and so frees a program from a looped ordering table. */
uint32_t ts_gs_wait_for_jobs(ts_libgs *gs) {
    ts_ps1_call *call = gs->call;
    if (call->step == 0) {
        call->locals[0] = gs->host->vblanks;
    } else if (gs->host->vblanks - call->locals[0] > TIMEOUT_VBLANKS) {
        ts_gs_warn(gs, "the GPU is still busy after %d frames, and is reset", TIMEOUT_VBLANKS);
        ts_gs_reset_graph(gs, 1);
        return UINT32_MAX;
    }
    uint64_t done = drawn_at(gs);
    return ts_ps1_wait(call, 1, done > gs->context->sched.now ? done : TS_NEVER);
}

void ts_gs_gp1(ts_libgs *gs, uint32_t command, uint32_t operand) {
    uint32_t word = ts_gs_command(command, operand);
    if (gs->rehearsing) {
        ts_gs_verify_note_gp1(gs, word);
    } else if (gs->host) {
        ts_ps1_out(gs->host, TS_PS1_GP1, word);
    } else {
        ts_ps1_gpu_write_gp1(gs->gpu, word);
    }
}
