/* GPUSTAT and the DMA request. They are worked out when asked for, from the times in the FIFO. */
#include "gpu/ps1/internal.h"

/* The first CPU cycle at which a moment of the FIFO has passed. */
static uint64_t cycle_of(const ts_ps1_gpu *gpu, uint64_t ticks) {
    return gpu->timed ? ticks >> TICK_BITS : 0;
}

static uint64_t room_time(const ts_ps1_gpu *gpu) {
    return cycle_of(gpu, gpu->fifo.leaves[gpu->fifo.next % FIFO_WORDS]);
}

static uint64_t empty_time(const ts_ps1_gpu *gpu) {
    return cycle_of(gpu, gpu->fifo.leaves[(gpu->fifo.next - 1) % FIFO_WORDS]);
}

uint64_t ts_ps1_gpu_idle_time(const ts_ps1_gpu *gpu) {
    return cycle_of(gpu, gpu->fifo.busy_until);
}

static uint64_t send_time(const ts_ps1_gpu *gpu) {
    return gpu->download.words ? ts_ps1_gpu_idle_time(gpu) : TS_NEVER;
}

uint64_t ts_ps1_gpu_request_time(const ts_ps1_gpu *gpu, uint64_t from) {
    uint64_t time = TS_NEVER;
    switch (gpu->reg.dma_direction) {
    case DMA_FIFO:
        time = room_time(gpu);
        break;
    case DMA_TO_GP0:
        time = empty_time(gpu);
        break;
    case DMA_FROM_GPUREAD:
        time = send_time(gpu);
        break;
    default:
        break;
    }
    return TS_MAX(time, from);
}

static uint32_t flag(bool value, unsigned bit) {
    return (uint32_t)value << bit;
}

static uint32_t register_bits(const gpu_registers *reg) {
    return (reg->draw_mode & MODE_IN_STATUS) | reg->mask << STATUS_MASK |
           flag(!(reg->display_mode & DISPLAY_INTERLACE) || !reg->field, STATUS_FIELD) |
           flag(reg->display_mode & DISPLAY_REVERSE, STATUS_REVERSE) |
           flag(reg->draw_mode & MODE_UPPER_VRAM, STATUS_UPPER_VRAM) |
           flag(reg->display_mode & DISPLAY_368_WIDE, STATUS_368_WIDE) |
           ts_bits(reg->display_mode, 0, 6) << STATUS_DISPLAY_MODE |
           flag(reg->display_off, STATUS_DISPLAY_OFF) | flag(reg->irq, STATUS_IRQ) |
           reg->dma_direction << STATUS_DMA_DIRECTION;
}

uint32_t ts_ps1_gpu_status(ts_ps1_gpu *gpu) {
    uint64_t now = gpu->base.context->sched.now;
    bool between_commands = !gpu->command.count && !gpu->upload.words && !gpu->download.words;
    return register_bits(&gpu->reg) |
           flag(ts_ps1_gpu_request_time(gpu, now) == now, STATUS_DMA_REQUEST) |
           flag(between_commands && ts_ps1_gpu_idle_time(gpu) <= now, STATUS_READY_FOR_COMMAND) |
           flag(send_time(gpu) <= now, STATUS_READY_TO_SEND) |
           flag(empty_time(gpu) <= now, STATUS_READY_FOR_BLOCK) |
           flag(ts_ps1_shows_odd_row(gpu, now), STATUS_ODD_ROW);
}

uint64_t ts_ps1_gpu_status_stable_until(const ts_ps1_gpu *gpu) {
    if (!gpu->timed) {
        return TS_NEVER;
    }
    uint64_t now = gpu->base.context->sched.now;
    uint64_t until = TS_MAX(gpu->video.event.when, now + 1);
    uint64_t changes[] = {room_time(gpu), empty_time(gpu), ts_ps1_gpu_idle_time(gpu), 0};
    if (!gpu->video.in_vblank && !shows_both_fields(gpu)) {
        uint64_t line = ts_ps1_gpu_ticks(gpu, TS_PS1_CLOCK_HBLANK, now);
        changes[3] = ts_ps1_gpu_tick_time(gpu, TS_PS1_CLOCK_HBLANK, line + 1);
    }
    for (size_t i = 0; i < TS_COUNT(changes); i++) {
        if (changes[i] > now) {
            until = TS_MIN(until, changes[i]);
        }
    }
    return until;
}
