/* Threads: blocks of saved registers. An exception saves into the current one, and returns into
 * whichever is current by then. Nothing switches threads unasked. */
#include "hle/bios/ps1/internal.h"

#define FIRST_HANDLE 0xff000000U

enum { MAX_THREADS = (TS_PS1_KERNEL_SIZE - KERNEL_HEAP) / TCB_SIZE, SR_MODE_STACK = 0x3f };

uint32_t ts_ps1_current_thread(ts_ps1_host *host) {
    return ts_ps1_read32(host, ts_ps1_read32(host, PROCESS_POINTER));
}

void ts_ps1_set_current_thread(ts_ps1_host *host, uint32_t thread) {
    ts_ps1_write32(host, ts_ps1_read32(host, PROCESS_POINTER), thread);
}

void ts_ps1_save_thread(ts_ps1_host *host, uint32_t pc) {
    const ts_r3000_registers *registers = cpu_registers(host);
    uint32_t thread = ts_ps1_current_thread(host);
    const uint32_t rest[] = {pc, registers->hi, registers->lo, registers->sr, registers->cause};
    ts_ps1_write(host, thread + TCB_REGISTERS, registers->gpr, sizeof registers->gpr);
    ts_ps1_write(host, thread + TCB_EPC, rest, sizeof rest);
    ts_ps1_charge(host, CONTEXT_CYCLES);
}

uint32_t ts_ps1_load_thread(ts_ps1_host *host) {
    ts_r3000_registers *registers = cpu_registers(host);
    uint32_t thread = ts_ps1_current_thread(host);
    ts_ps1_read(host, thread + TCB_REGISTERS, registers->gpr, sizeof registers->gpr);
    registers->gpr[0] = 0;
    registers->hi = ts_ps1_read32(host, thread + TCB_HI);
    registers->lo = ts_ps1_read32(host, thread + TCB_LO);
    registers->sr = ts_ps1_read32(host, thread + TCB_SR);
    registers->gpr[TS_PS1_K0] = ts_ps1_read32(host, thread + TCB_EPC);
    ts_ps1_charge(host, CONTEXT_CYCLES);
    return registers->gpr[TS_PS1_K0];
}

/* The block with that index, or 0. */
static uint32_t thread_at(ts_ps1_host *host, uint32_t index) {
    bool exists =
        index < MAX_THREADS && index < ts_ps1_read32(host, THREADS_POINTER + 4) / TCB_SIZE;
    return exists ? ts_ps1_read32(host, THREADS_POINTER) + index * TCB_SIZE : 0;
}

static uint32_t find_free(ts_ps1_call *call) {
    for (uint32_t index = 0; thread_at(call->host, index); index++) {
        if (ts_ps1_read32(call->host, thread_at(call->host, index) + TCB_STATUS) == TCB_FREE) {
            return index;
        }
    }
    return FAILURE;
}

/* As on the console, SR is left as it was: a new thread begins with interrupts off. */
static uint32_t open_thread(ts_ps1_call *call) {
    ts_ps1_host *host = call->host;
    uint32_t index = find_free(call);
    if (index == FAILURE) {
        return FAILURE;
    }
    uint32_t thread = thread_at(host, index);
    ts_ps1_write32(host, thread + TCB_STATUS, TCB_USED);
    ts_ps1_write32(host, thread + TCB_EPC, argument(call, 0));
    ts_ps1_write32(host, thread + TCB_REGISTERS + 4 * TS_PS1_SP, argument(call, 1));
    ts_ps1_write32(host, thread + TCB_REGISTERS + 4 * TS_PS1_FP, argument(call, 1));
    ts_ps1_write32(host, thread + TCB_REGISTERS + 4 * TS_PS1_GP, argument(call, 2));
    return FIRST_HANDLE + index;
}

static uint32_t close_thread(ts_ps1_call *call) {
    uint32_t thread = thread_at(call->host, argument(call, 0) & 0xffff);
    if (thread) {
        ts_ps1_write32(call->host, thread + TCB_STATUS, TCB_FREE);
    }
    return 1;
}

static uint32_t change_thread(ts_ps1_call *call) {
    ts_ps1_host *host = call->host;
    ts_r3000_registers *registers = cpu_registers(host);
    uint32_t thread = thread_at(host, argument(call, 0) & 0xffff);
    if (!thread) {
        ts_guest_crash(host->context, call->caller, "ChangeTh: there is no thread 0x%08x",
                       argument(call, 0));
        return 0;
    }
    /* The block holds SR as an exception leaves it. */
    registers->sr = (registers->sr & ~SR_MODE_STACK) | (registers->sr << 2 & SR_MODE_STACK);
    registers->gpr[TS_PS1_V0] = 1;
    ts_ps1_save_thread(host, registers->gpr[TS_PS1_RA]);
    ts_ps1_set_current_thread(host, thread);
    return ts_ps1_jump(call, slot_address(SLOT_RETURN_FROM_EXCEPTION));
}

const ts_ps1_service ts_ps1_thread_services[] = {
    SERVICE("OpenTh", open_thread, 0xb0e),
    SERVICE("CloseTh", close_thread, 0xb0f),
    SERVICE("ChangeTh", change_thread, 0xb10),
    SERVICE("get_free_TCB_slot", find_free, 0xc05),
    END_OF_SERVICES,
};
