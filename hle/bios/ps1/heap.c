/* The program's heap and the kernel's own.
 *
 * As on the console, the word before a block holds its size, with bit 0 set while it is free, and
 * the first block that fits is taken. Memory is not touched before it is handed out, because
 * start-up code gives the heap all of RAM, the stack and the mirrors included. */
#include "hle/bios/ps1/internal.h"

enum { HEADER_SIZE = 4, BLOCK_FREE = 1, MAX_HEAP_SIZE = 4 * TS_PS1_RAM_SIZE };

void ts_ps1_heap_init(ts_ps1_heap *heap, uint32_t start, uint32_t size) {
    uint32_t skipped = -start % 4;
    size = TS_MIN(size, (uint32_t)MAX_HEAP_SIZE);
    heap->start = heap->top = start + skipped;
    heap->end = heap->start + (size > skipped ? (size - skipped) & ~3U : 0);
}

static uint32_t block_size(uint32_t header) {
    return header & ~3U;
}

/* Uses the free run from `start` to `end` for a block, and leaves the rest of it free. */
static uint32_t take(ts_ps1_host *host, uint32_t start, uint32_t end, uint32_t size) {
    uint32_t rest = start + HEADER_SIZE + size;
    ts_ps1_write32(host, start, size);
    if (rest != end) {
        ts_ps1_write32(host, rest, (end - rest - HEADER_SIZE) | BLOCK_FREE);
    }
    return start + HEADER_SIZE;
}

uint32_t ts_ps1_heap_allocate(ts_ps1_host *host, ts_ps1_heap *heap, uint32_t size) {
    if (size > MAX_HEAP_SIZE) {
        return 0;
    }
    size = block_size(size + 3);
    uint32_t run = heap->start; /* where the free blocks before `at` begin */
    for (uint32_t at = run; at != heap->top && !ts_stopping(host->context);) {
        uint32_t header = ts_ps1_read32(host, at);
        if (block_size(header) >= heap->top - at) {
            ts_warn(host->context, "%s found that the program has overwritten its heap",
                    ts_ps1_running_routine(host));
            run = heap->top;
            break;
        }
        ts_ps1_charge(host, HEAP_BLOCK_CYCLES);
        at += HEADER_SIZE + block_size(header);
        if (!(header & BLOCK_FREE)) {
            run = at;
        } else if (at - run >= HEADER_SIZE + size) {
            return take(host, run, at, size);
        }
    }
    if (heap->end - run < HEADER_SIZE + size) {
        return 0;
    }
    heap->top = run + HEADER_SIZE + size;
    return take(host, run, heap->top, size);
}

static uint32_t init_heap(ts_ps1_call *call) {
    ts_ps1_heap_init(&call->host->kernel->heap, argument(call, 0), argument(call, 1));
    return 0;
}

static uint32_t allocate(ts_ps1_call *call) {
    return ts_ps1_heap_allocate(call->host, &call->host->kernel->heap, argument(call, 0));
}

static uint32_t release(ts_ps1_call *call) {
    if (argument(call, 0)) {
        uint32_t header = argument(call, 0) - HEADER_SIZE;
        ts_ps1_write32(call->host, header, ts_ps1_read32(call->host, header) | BLOCK_FREE);
    }
    return 0;
}

static uint32_t allocate_zeroed(ts_ps1_call *call) {
    uint64_t product = (uint64_t)argument(call, 0) * argument(call, 1);
    uint32_t size = (uint32_t)TS_MIN(product, UINT32_MAX);
    uint32_t block = ts_ps1_heap_allocate(call->host, &call->host->kernel->heap, size);
    if (!block) {
        return 0;
    }
    ts_ps1_fill_bytes(call->host, block, 0, size);
    return ts_ps1_return_after(call, block, (uint64_t)size * FILL_BYTE_CYCLES);
}

static uint32_t reallocate(ts_ps1_call *call) {
    ts_ps1_host *host = call->host;
    uint32_t old = argument(call, 0);
    uint32_t size = argument(call, 1);
    if (old && size == 0) {
        return release(call);
    }
    uint32_t block = ts_ps1_heap_allocate(host, &host->kernel->heap, size);
    if (!old || !block) {
        return block;
    }
    uint32_t old_size = block_size(ts_ps1_read32(host, old - HEADER_SIZE));
    size = TS_MIN(size, old_size);
    ts_ps1_copy_bytes(host, block, old, size);
    release(call);
    return ts_ps1_return_after(call, block, (uint64_t)size * COPY_BYTE_CYCLES);
}

static uint32_t init_own_heap(ts_ps1_call *call) {
    ts_ps1_heap_init(&call->host->kernel->own_heap, argument(call, 0), argument(call, 1));
    return 0;
}

static uint32_t allocate_own(ts_ps1_call *call) {
    return ts_ps1_heap_allocate(call->host, &call->host->kernel->own_heap, argument(call, 0));
}

const ts_ps1_service ts_ps1_heap_services[] = {
    SERVICE("malloc", allocate, 0xa33),
    SERVICE("free", release, 0xa34),
    SERVICE("calloc", allocate_zeroed, 0xa37),
    SERVICE("realloc", reallocate, 0xa38),
    SERVICE("InitHeap", init_heap, 0xa39),
    SERVICE("alloc_kernel_memory", allocate_own, 0xb00),
    SERVICE("free_kernel_memory", release, 0xb01),
    SERVICE("SysInitMemory", init_own_heap, 0xc08),
    END_OF_SERVICES,
};
