/* The exception handler, its four chains, and system calls.
 *
 * The handler saves the registers in the current thread's block and offers the exception to each
 * element of each chain. An element has a `check` function and a `serve` function, which runs if
 * the first returns nonzero; either may end the walk with ReturnFromException. After the last
 * element the handler long-jumps to the hook, where SDKs have their own interrupt dispatcher. */
#include "hle/bios/ps1/internal.h"

#define EVENT_CLASS_EXCEPTION 0xf0000010U

enum { ELEMENT_NEXT = 0, ELEMENT_SERVE = 4, ELEMENT_CHECK = 8, ELEMENT_SIZE = 16 };
enum { MAX_ELEMENTS = 256 };
enum { EVENT_TRAP = 0x1000, EVENT_SYSCALL = 0x4000 };
enum { SYS_NOTHING, SYS_ENTER_CRITICAL, SYS_EXIT_CRITICAL, SYS_CHANGE_THREAD };

/* The codes of BREAK instructions that Psy-Q gives a meaning. */
enum { BREAK_MAIN_RETURNED = 1, BREAK_FIRST_HOST_FILE = 0x101, BREAK_LAST_HOST_FILE = 0x107 };

static uint32_t chain_head(ts_ps1_host *host, uint32_t priority) {
    return ts_ps1_read32(host, CHAINS_POINTER) + 8 * (priority % PRIORITIES);
}

static void unlink_element(ts_ps1_host *host, uint32_t priority, uint32_t element) {
    uint32_t link = chain_head(host, priority);
    for (int i = 0; i < MAX_ELEMENTS && link; i++) {
        uint32_t next = ts_ps1_read32(host, link + ELEMENT_NEXT);
        if (next && next == element) {
            ts_ps1_write32(host, link, ts_ps1_read32(host, element + ELEMENT_NEXT));
            return;
        }
        link = next;
    }
}

static void link_element(ts_ps1_host *host, uint32_t priority, uint32_t element) {
    unlink_element(host, priority, element);
    uint32_t head = chain_head(host, priority);
    ts_ps1_write32(host, element + ELEMENT_NEXT, ts_ps1_read32(host, head));
    ts_ps1_write32(host, head, element);
}

void ts_ps1_enqueue(ts_ps1_host *host, uint32_t priority, own_handler handler, uint32_t check_slot,
                    uint32_t serve_slot) {
    uint32_t element = OWN_HANDLERS + handler * ELEMENT_SIZE;
    ts_ps1_write32(host, element + ELEMENT_CHECK, slot_address(check_slot));
    ts_ps1_write32(host, element + ELEMENT_SERVE, serve_slot ? slot_address(serve_slot) : 0);
    link_element(host, priority, element);
}

void ts_ps1_dequeue(ts_ps1_host *host, uint32_t priority, own_handler handler) {
    unlink_element(host, priority, OWN_HANDLERS + handler * ELEMENT_SIZE);
}

static uint32_t enqueue_element(ts_ps1_call *call) {
    link_element(call->host, argument(call, 0), argument(call, 1));
    return 0;
}

static uint32_t dequeue_element(ts_ps1_call *call) {
    unlink_element(call->host, argument(call, 0), argument(call, 1));
    return argument(call, 1);
}

static uint32_t return_from_exception(ts_ps1_call *call) {
    uint32_t pc = ts_ps1_load_thread(call->host);
    ts_r3000_return_from_exception(call->host->cpu);
    return ts_ps1_jump(call, pc);
}

static uint32_t handle_exception(ts_ps1_call *call) {
    enum { BEGUN, CHECKED, SERVED };
    ts_ps1_host *host = call->host;
    uint32_t *next_priority = &call->locals[0];
    uint32_t *element = &call->locals[1];
    uint32_t *visited = &call->locals[2];

    if (call->step == BEGUN) {
        call->caller = cpu_registers(host)->epc;
        ts_ps1_save_thread(host, call->caller);
        host->registers[TS_PS1_SP] = KSEG0 + EXCEPTION_STACK_TOP;
    } else if (call->step == CHECKED && call->result) {
        uint32_t serve = ts_ps1_read32(host, *element + ELEMENT_SERVE);
        if (serve) {
            return ts_ps1_call_guest(call, SERVED, serve, &call->result, 1);
        }
    }
    while (++*visited <= MAX_ELEMENTS) {
        if (!*element && *next_priority >= PRIORITIES) {
            return ts_ps1_long_jump(call, host->kernel->hook, 1);
        }
        *element = ts_ps1_read32(host, *element ? *element : chain_head(host, (*next_priority)++));
        uint32_t check = *element ? ts_ps1_read32(host, *element + ELEMENT_CHECK) : 0;
        if (check) {
            ts_ps1_charge(host, CALL_CYCLES);
            return ts_ps1_call_guest(call, CHECKED, check, NULL, 0);
        }
    }
    ts_guest_crash(host->context, call->caller, "a chain of exception handlers has no end");
    return 0;
}

static uint32_t crash(ts_ps1_call *call) {
    ts_r3000_crash_on_exception(call->host->cpu);
    return ts_ps1_jump(call, cpu_registers(call->host)->pc);
}

static uint32_t unresolved_exception(ts_ps1_call *call) {
    ts_ps1_load_thread(call->host);
    return crash(call);
}

static uint32_t saved_register(uint32_t thread, uint32_t number) {
    return thread + TCB_REGISTERS + 4 * number;
}

static void step_over(ts_ps1_host *host, uint32_t thread) {
    ts_ps1_write32(host, thread + TCB_EPC, ts_ps1_read32(host, thread + TCB_EPC) + 4);
}

/* False if the kernel has no such system call. */
static bool serve_syscall(ts_ps1_host *host, uint32_t thread) {
    const uint32_t enabled = TS_R3000_SR_IEP | TS_R3000_SR_IM2;
    uint32_t sr = ts_ps1_read32(host, thread + TCB_SR);
    step_over(host, thread);
    switch (ts_ps1_read32(host, saved_register(thread, TS_PS1_A0))) {
    case SYS_NOTHING:
        return true;
    case SYS_ENTER_CRITICAL:
        ts_ps1_write32(host, saved_register(thread, TS_PS1_V0), (sr & enabled) == enabled);
        ts_ps1_write32(host, thread + TCB_SR, sr & ~enabled);
        return true;
    case SYS_EXIT_CRITICAL:
        ts_ps1_write32(host, thread + TCB_SR, sr | enabled);
        return true;
    case SYS_CHANGE_THREAD:
        ts_ps1_write32(host, saved_register(thread, TS_PS1_V0), 1);
        ts_ps1_set_current_thread(host, ts_ps1_read32(host, saved_register(thread, TS_PS1_A1)));
        return true;
    default:
        return false;
    }
}

/* Stands in for a development kit's monitor. False if the BREAK is not meant for one. */
static bool serve_break(ts_ps1_host *host, uint32_t thread) {
    uint32_t epc = ts_ps1_read32(host, thread + TCB_EPC);
    uint32_t code = ts_bits(ts_ps1_read32(host, epc), 6, 20);
    uint32_t v0 = saved_register(thread, TS_PS1_V0);
    if (code == BREAK_MAIN_RETURNED &&
        ts_ps1_read32(host, saved_register(thread, TS_PS1_RA)) == epc) {
        ts_guest_exit(host->context, (int)ts_ps1_read32(host, v0));
        return true;
    }
    if (code < BREAK_FIRST_HOST_FILE || code > BREAK_LAST_HOST_FILE) {
        return false;
    }
    cpu_registers(host)->pc = epc;
    ts_unemulated(host->context, "access to the host's files (PCdrv)");
    ts_ps1_write32(host, v0, FAILURE);
    ts_ps1_write32(host, saved_register(thread, TS_PS1_V1), FAILURE);
    step_over(host, thread);
    return true;
}

/* The element that takes every exception other than an interrupt. */
static uint32_t check_syscall(ts_ps1_call *call) {
    enum { BEGUN, UNRESOLVED, RESOLVED };
    ts_ps1_host *host = call->host;
    if (call->step == UNRESOLVED) {
        /* A program may have put its own crash screen into the table. */
        uint32_t entry = A_TABLE + 4 * (SLOT_UNRESOLVED_EXCEPTION & 0xff);
        return ts_ps1_call_guest(call, RESOLVED, ts_ps1_read32(host, entry), NULL, 0);
    }
    if (call->step == BEGUN) {
        uint32_t thread = ts_ps1_current_thread(host);
        ts_r3000_exception code = ts_r3000_exception_code(ts_ps1_read32(host, thread + TCB_CAUSE));
        if (code == TS_R3000_EXC_INT) {
            return 0;
        }
        if (code == TS_R3000_EXC_SYS) {
            if (!serve_syscall(host, thread)) {
                return ts_ps1_deliver(call, RESOLVED, EVENT_CLASS_EXCEPTION, EVENT_SYSCALL);
            }
        } else if (code != TS_R3000_EXC_BP || !serve_break(host, thread)) {
            return ts_ps1_deliver(call, UNRESOLVED, EVENT_CLASS_EXCEPTION, EVENT_TRAP);
        }
    }
    return return_from_exception(call);
}

static uint32_t enqueue_syscall_handler(ts_ps1_call *call) {
    ts_ps1_enqueue(call->host, argument(call, 0), HANDLER_SYSCALL, SLOT_SYSCALL_CHECK, 0);
    return 0;
}

static uint32_t set_hook(ts_ps1_call *call) {
    call->host->kernel->hook = argument(call, 0);
    return 0;
}

static uint32_t reset_hook(ts_ps1_call *call) {
    call->host->kernel->hook = DEFAULT_HOOK;
    return DEFAULT_HOOK;
}

void ts_ps1_install_exceptions(ts_ps1_host *host) {
    ts_ps1_write32(host, DEFAULT_HOOK, slot_address(SLOT_RETURN_FROM_EXCEPTION));
    ts_ps1_write32(host, DEFAULT_HOOK + 4, KSEG0 + EXCEPTION_STACK_TOP - 4);
    host->kernel->hook = DEFAULT_HOOK;
    ts_ps1_enqueue(host, 0, HANDLER_SYSCALL, SLOT_SYSCALL_CHECK, 0);
}

void ts_ps1_enable_interrupts(ts_ps1_host *host) {
    cpu_registers(host)->sr |= TS_R3000_SR_IEC | TS_R3000_SR_IM2;
}

static uint32_t enter_critical_section(ts_ps1_call *call) {
    const uint32_t enabled = TS_R3000_SR_IEC | TS_R3000_SR_IM2;
    uint32_t *sr = &cpu_registers(call->host)->sr;
    bool was_enabled = (*sr & enabled) == enabled;
    *sr &= ~enabled;
    return was_enabled;
}

static uint32_t exit_critical_section(ts_ps1_call *call) {
    ts_ps1_enable_interrupts(call->host);
    return call->host->registers[TS_PS1_V0];
}

const ts_ps1_service ts_ps1_exception_services[] = {
    SERVICE("SystemErrorUnresolvedException", unresolved_exception, SLOT_UNRESOLVED_EXCEPTION),
    SERVICE("ReturnFromException", return_from_exception, SLOT_RETURN_FROM_EXCEPTION),
    SERVICE("ResetEntryInt", reset_hook, 0xb18),
    SERVICE("HookEntryInt", set_hook, 0xb19),
    SERVICE("EnqueueSyscallHandler", enqueue_syscall_handler, 0xc01),
    SERVICE("SysEnqIntRP", enqueue_element, 0xc02),
    SERVICE("SysDeqIntRP", dequeue_element, 0xc03),
    SERVICE("ExceptionHandler", handle_exception, SLOT_EXCEPTION_HANDLER),
    SERVICE("EnterCriticalSection", enter_critical_section, 0),
    SERVICE("ExitCriticalSection", exit_critical_section, 0),
    SERVICE("the system call handler", check_syscall, SLOT_SYSCALL_CHECK),
    SERVICE("the boot exception vector", crash, SLOT_BOOT_EXCEPTION),
    END_OF_SERVICES,
};
