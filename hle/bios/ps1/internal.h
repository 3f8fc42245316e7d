/* What the kernel's files share: its memory map, its variables and its tables of routines. */
#ifndef TS_HLE_BIOS_PS1_INTERNAL_H
#define TS_HLE_BIOS_PS1_INTERNAL_H

#include "cpu/r3000/r3000.h"
#include "hle/bios/ps1/kernel.h"
#include "hle/bios/ps1/ports.h"

#define KSEG0 0x80000000U
#define KSEG1 0xa0000000U
#define FAILURE UINT32_MAX /* the guest's -1 */

/* Kernel RAM. The addresses up to the exception handler are the real kernel's. */
enum {
    RAM_MEGABYTES = 0x60,
    GENERAL_VECTOR = 0x80,
    CHAINS_POINTER = 0x100, /* each pointer is followed by the size of its table */
    PROCESS_POINTER = 0x108,
    THREADS_POINTER = 0x110,
    EVENTS_POINTER = 0x120,
    A_TABLE = 0x200,
    C_TABLE = 0x674,
    B_TABLE = 0x874,
    EXCEPTION_HANDLER = 0xc80,
    OWN_HANDLERS = 0x6d00, /* the kernel's elements of the exception chains */
    DEFAULT_HOOK = 0x6e00,
    OWN_PAD_BUFFERS = 0x6e40,
    STRTOK_BUFFER = 0x6f00,
    EXCEPTION_STACK_TOP = 0x8000,
    KERNEL_HEAP = 0xe000, /* the libgs shims have a work area below it */
};

/* A slot names a routine: 0xa3f is A(3Fh). It is also the routine's word in the ROM. Those from
 * 0xd00 on are in no table. */
enum {
    SLOT_RESET = 0,
    SLOT_BOOT_EXCEPTION = 0x180 / 4,
    SLOT_UNRESOLVED_EXCEPTION = 0xa40,
    SLOT_DELIVER_EVENT = 0xb07,
    SLOT_RETURN_FROM_EXCEPTION = 0xb17,
    SLOT_CHANGE_CLEAR_PAD = 0xb5b,
    SLOT_EXCEPTION_HANDLER = 0xc06,
    SLOT_RESUME = 0xd00,
    SLOT_PROGRAM_RETURN,
    SLOT_EXEC_RETURN,
    SLOT_DISPATCH_A,
    SLOT_DISPATCH_B,
    SLOT_DISPATCH_C,
    SLOT_SYSCALL_CHECK,
    SLOT_DEFAULT_CHECK,
    SLOT_PAD_CHECK,
    SLOT_PAD_SERVE,
    SLOT_COUNTER_SERVE,
    SLOT_COUNTER_CHECK, /* and the next three */
    /* Psy-Q finds these three by their distance from ChangeClearPAD. */
    SLOT_SET_PAD_OUTPUT = SLOT_CHANGE_CLEAR_PAD + 0x7a0 / 4,
    SLOT_ENABLE_PADS = SLOT_CHANGE_CLEAR_PAD + 0x884 / 4,
    SLOT_DISABLE_PADS = SLOT_CHANGE_CLEAR_PAD + 0x894 / 4,
    SLOT_FIRST_FREE = 0xe00,
    SLOT_END = 0x2000,
};

static inline uint32_t slot_address(uint32_t slot) {
    return KSEG1 + TS_PS1_ROM + 4 * slot;
}

/* Guest time, in cycles. The real routines run from the slow, uncached ROM. */
enum {
    CALL_CYCLES = 20,             /* estimate */
    COPY_BYTE_CYCLES = 160,       /* psx-spx, memcpy */
    FILL_BYTE_CYCLES = 105,       /* psx-spx, bzero */
    SCAN_BYTE_CYCLES = 105,       /* estimate */
    PRINT_BYTE_CYCLES = 300,      /* estimate */
    HEAP_BLOCK_CYCLES = 100,      /* estimate */
    EVENT_SCAN_CYCLES = 10,       /* estimate, for each control block */
    CONTEXT_CYCLES = 120,         /* estimate, to save or restore the registers */
    PAD_POLL_CYCLES = 5 * 8 * 136 /* five bytes at 250 kbit/s */
};

enum {
    PRIORITIES = 4,
    COUNTERS = 4, /* the three timers and the vertical blank */
    VBLANK_COUNTER = 3,
    PADS = 2,
};

/* A thread control block. */
enum {
    TCB_STATUS = 0x00,
    TCB_REGISTERS = 0x08,
    TCB_EPC = 0x88,
    TCB_HI = 0x8c,
    TCB_LO = 0x90,
    TCB_SR = 0x94,
    TCB_CAUSE = 0x98,
    TCB_SIZE = 0xc0,
    TCB_FREE = 0x1000,
    TCB_USED = 0x4000,
    EVCB_SIZE = 0x1c,
};

/* The kernel's own elements of the exception chains. */
typedef enum own_handler {
    HANDLER_SYSCALL,
    HANDLER_DEFAULT,
    HANDLER_PAD,
    HANDLER_COUNTER, /* and the next three */
} own_handler;

/* Blocks lie back to back from `start` to `top`; the rest up to `end` has never been used. */
typedef struct ts_ps1_heap {
    uint32_t start, top, end;
} ts_ps1_heap;

typedef struct ts_ps1_kernel {
    ts_ps1_heap heap, own_heap;
    uint32_t stack_top;
    uint32_t random;
    uint32_t strtok_next;
    uint32_t error_number;
    uint32_t open_terminals; /* a bit for each file descriptor */
    uint32_t card_port;

    uint32_t hook; /* the jmp_buf that ends an exception */
    bool counter_acknowledges[COUNTERS];
    bool default_acknowledges[TS_PS1_IRQ_COUNT];
    uint32_t vblank_callback;

    uint32_t pad_buffers[PADS];
    uint32_t pad_buttons; /* where PAD_init wants both pads' buttons */
    bool pads_enabled, pad_acknowledges;
    bool pad_acknowledge_removed; /* by a patch */
} ts_ps1_kernel;

/* A routine and its one or two slots. A list ends with a NULL name. */
typedef struct ts_ps1_service {
    uint16_t slots[2];
    ts_ps1_binding binding;
} ts_ps1_service;

#define SERVICE(name, routine, ...) \
    {                               \
        {__VA_ARGS__}, {            \
            name, routine, NULL     \
        }                           \
    }
#define END_OF_SERVICES SERVICE(NULL, NULL, 0)

extern const ts_ps1_service ts_ps1_exception_services[], ts_ps1_interrupt_services[],
    ts_ps1_event_services[], ts_ps1_thread_services[], ts_ps1_pad_services[],
    ts_ps1_file_services[], ts_ps1_string_services[], ts_ps1_stdlib_services[],
    ts_ps1_heap_services[], ts_ps1_graphics_services[], ts_ps1_font_services[];

static inline uint32_t argument(const ts_ps1_call *call, unsigned index) {
    return ts_ps1_argument(call, index);
}

static inline ts_r3000_registers *cpu_registers(const ts_ps1_host *host) {
    return ts_r3000_regs(host->cpu);
}

/* host.c */
bool ts_ps1_bindings_create(ts_ps1_host *host);
void ts_ps1_bindings_destroy(ts_ps1_host *host);
const char *ts_ps1_running_routine(const ts_ps1_host *host);
/* The address that the running routine is bound to. */
uint32_t ts_ps1_bound_address(const ts_ps1_call *call);
/* A routine for calls whose effect nothing here depends on. */
uint32_t ts_ps1_return_zero(ts_ps1_call *call);

/* exceptions.c */
void ts_ps1_enqueue(ts_ps1_host *host, uint32_t priority, own_handler handler, uint32_t check_slot,
                    uint32_t serve_slot);
void ts_ps1_dequeue(ts_ps1_host *host, uint32_t priority, own_handler handler);
void ts_ps1_install_exceptions(ts_ps1_host *host);
void ts_ps1_enable_interrupts(ts_ps1_host *host);

/* interrupts.c */
void ts_ps1_install_interrupts(ts_ps1_host *host);
uint32_t ts_ps1_pending_interrupts(ts_ps1_host *host);

/* events.c: calls DeliverEvent, and then the routine again with `step`. */
uint32_t ts_ps1_deliver(ts_ps1_call *call, uint32_t step, uint32_t class, uint32_t spec);

/* threads.c */
uint32_t ts_ps1_current_thread(ts_ps1_host *host);
void ts_ps1_set_current_thread(ts_ps1_host *host, uint32_t thread);
/* Stores the registers in the current thread's block, as they are when an exception has begun. */
void ts_ps1_save_thread(ts_ps1_host *host, uint32_t pc);
/* Loads them again, and returns the PC. */
uint32_t ts_ps1_load_thread(ts_ps1_host *host);

/* stdlib.c: loads a jmp_buf and goes there. */
uint32_t ts_ps1_long_jump(ts_ps1_call *call, uint32_t buffer, uint32_t value);

/* font.c */
void ts_ps1_install_font(ts_ps1_host *host);

/* heap.c */
void ts_ps1_heap_init(ts_ps1_heap *heap, uint32_t start, uint32_t size);
uint32_t ts_ps1_heap_allocate(ts_ps1_host *host, ts_ps1_heap *heap, uint32_t size);

/* memory.c: these two take no guest time, and warn as the other accessors do. */
void ts_ps1_fill_bytes(ts_ps1_host *host, uint32_t address, uint8_t value, uint32_t size);
void ts_ps1_copy_bytes(ts_ps1_host *host, uint32_t to, uint32_t from, uint32_t size);

#endif
