/* The kernel's GPU routines, which go through the same ports as a program's own code. */
#include "hle/bios/ps1/internal.h"

#define GP0_UPLOAD 0xa0000000U

enum {
    GP1_RESET_FIFO = 0x01000000,
    GP1_ACKNOWLEDGE = 0x02000000,
    GP1_DMA_OFF = 0x04000000,
    GP1_DMA_TO_GPU = 0x04000002,
    GPUSTAT_READY_FOR_DMA = 1 << 28,
    GPUSTAT_DMA_DIRECTION = 3 << 29,
    POLL_CYCLES = 256, /* GPUSTAT changes with no event */
    DMA_BLOCK_WORDS = 16,
    MAX_WORDS = TS_PS1_RAM_SIZE / 4,
};

/* Whether the GPU and its DMA channel are ready; if so, the DMA request is turned off. */
static bool synchronized(ts_ps1_host *host) {
    uint32_t status = ts_ps1_in(host, TS_PS1_GP1);
    if (!(status & GPUSTAT_READY_FOR_DMA)) {
        return false;
    }
    if (status & GPUSTAT_DMA_DIRECTION) {
        if (ts_ps1_in(host, TS_PS1_CHCR(TS_PS1_DMA_GPU)) & TS_PS1_CHCR_BUSY) {
            return false;
        }
        ts_ps1_out(host, TS_PS1_GP1, GP1_DMA_OFF);
    }
    return true;
}

static uint32_t poll_again(ts_ps1_call *call) {
    return ts_ps1_wait(call, 1, call->host->context->sched.now + POLL_CYCLES);
}

static uint32_t send_words(ts_ps1_call *call, uint32_t source, uint32_t count) {
    ts_ps1_host *host = call->host;
    count = TS_MIN(count, (uint32_t)MAX_WORDS);
    for (uint32_t i = 0; i < count && !ts_stopping(host->context); i++) {
        ts_ps1_out(host, TS_PS1_GP0, ts_ps1_read32(host, source + 4 * i));
    }
    return ts_ps1_return_after(call, 0, (uint64_t)count * COPY_BYTE_CYCLES);
}

static void start_dma(ts_ps1_host *host, uint32_t source, uint32_t blocks, uint32_t mode) {
    ts_ps1_out(host, TS_PS1_GP1, GP1_DMA_TO_GPU);
    ts_ps1_out(host, TS_PS1_DPCR,
               ts_ps1_in(host, TS_PS1_DPCR) | TS_PS1_DPCR_ENABLE(TS_PS1_DMA_GPU));
    ts_ps1_out(host, TS_PS1_MADR(TS_PS1_DMA_GPU), source);
    ts_ps1_out(host, TS_PS1_BCR(TS_PS1_DMA_GPU), blocks);
    ts_ps1_out(host, TS_PS1_CHCR(TS_PS1_DMA_GPU), TS_PS1_CHCR_BUSY | TS_PS1_CHCR_FROM_RAM | mode);
}

/* Returns the number of whole words in the image. */
static uint32_t begin_upload(ts_ps1_call *call) {
    uint32_t width = argument(call, 2) & 0xffff;
    uint32_t height = argument(call, 3) & 0xffff;
    ts_ps1_out(call->host, TS_PS1_GP0, GP0_UPLOAD);
    ts_ps1_out(call->host, TS_PS1_GP0, argument(call, 1) << 16 | (argument(call, 0) & 0xffff));
    ts_ps1_out(call->host, TS_PS1_GP0, height << 16 | width);
    return width * height / 2;
}

static uint32_t upload(ts_ps1_call *call) {
    uint32_t words = begin_upload(call);
    return send_words(call, argument(call, 4), words);
}

static uint32_t upload_by_dma(ts_ps1_call *call) {
    if (!synchronized(call->host)) {
        return poll_again(call);
    }
    uint32_t blocks = begin_upload(call) / DMA_BLOCK_WORDS;
    start_dma(call->host, argument(call, 4), blocks << 16 | DMA_BLOCK_WORDS, TS_PS1_CHCR_SLICE);
    return 0;
}

static uint32_t send_control(ts_ps1_call *call) {
    ts_ps1_out(call->host, TS_PS1_GP1, argument(call, 0));
    return 0;
}

static uint32_t send_word(ts_ps1_call *call) {
    if (!synchronized(call->host)) {
        return poll_again(call);
    }
    ts_ps1_out(call->host, TS_PS1_GP0, argument(call, 0));
    return 0;
}

static uint32_t send_packet(ts_ps1_call *call) {
    return synchronized(call->host) ? send_words(call, argument(call, 0), argument(call, 1))
                                    : poll_again(call);
}

static uint32_t send_list(ts_ps1_call *call) {
    if (!synchronized(call->host)) {
        return poll_again(call);
    }
    ts_ps1_out(call->host, TS_PS1_DICR, 0);
    start_dma(call->host, argument(call, 0), 0, TS_PS1_CHCR_LIST);
    return 0;
}

static uint32_t abort_dma(ts_ps1_call *call) {
    ts_ps1_out(call->host, TS_PS1_CHCR(TS_PS1_DMA_GPU), TS_PS1_CHCR_LIST | TS_PS1_CHCR_FROM_RAM);
    ts_ps1_out(call->host, TS_PS1_GP1, GP1_DMA_OFF);
    ts_ps1_out(call->host, TS_PS1_GP1, GP1_ACKNOWLEDGE);
    ts_ps1_out(call->host, TS_PS1_GP1, GP1_RESET_FIFO);
    return TS_PS1_GP1;
}

static uint32_t read_status(ts_ps1_call *call) {
    return ts_ps1_in(call->host, TS_PS1_GP1);
}

static uint32_t synchronize(ts_ps1_call *call) {
    return synchronized(call->host) ? 0 : poll_again(call);
}

const ts_ps1_service ts_ps1_graphics_services[] = {
    SERVICE("GPU_dw", upload, 0xa46),
    SERVICE("gpu_send_dma", upload_by_dma, 0xa47),
    SERVICE("SendGP1Command", send_control, 0xa48),
    SERVICE("GPU_cw", send_word, 0xa49),
    SERVICE("GPU_cwp", send_packet, 0xa4a),
    SERVICE("send_gpu_linked_list", send_list, 0xa4b),
    SERVICE("gpu_abort_dma", abort_dma, 0xa4c),
    SERVICE("GetGPUStatus", read_status, 0xa4d),
    SERVICE("gpu_sync", synchronize, 0xa4e),
    END_OF_SERVICES,
};
