/* Boots the kernel, dispatches calls through its three tables, and starts and ends programs. */
#include <stdlib.h>

#include "hle/bios/ps1/internal.h"

#define DEFAULT_STACK_TOP 0x801fff00U

enum {
    DEFAULT_EVENTS = 16,
    DEFAULT_THREADS = 4,
    ROM_DATE = 0x100,
    ROM_NAME = 0x108,
    ROM_REGION = 0x7ff52, /* programs choose NTSC or PAL by this letter */
    KERNEL_DATE = 0x19951204,
    STANDARD_TERMINALS = 3, /* descriptors 0 and 1 */
};

/* The header that Exec takes, and where in it the caller's registers are kept. */
enum {
    EXEC_PC = 0x00,
    EXEC_GP = 0x04,
    EXEC_BSS = 0x18,
    EXEC_BSS_SIZE = 0x1c,
    EXEC_STACK = 0x20,
    EXEC_STACK_SIZE = 0x24,
    EXEC_SAVED = 0x28,
};
static const uint8_t exec_saved[] = {TS_PS1_SP, TS_PS1_FP, TS_PS1_GP, TS_PS1_RA, TS_PS1_S0};

typedef struct call_table {
    uint32_t vector, address, first_slot, size;
} call_table;

static const call_table call_tables[] = {
    {0xa0, A_TABLE, 0xa00, 0xc0},
    {0xb0, B_TABLE, 0xb00, 0x60},
    {0xc0, C_TABLE, 0xc00, 0x20},
};

/* Writes the four instructions of a vector, which jump to `target` through a register. */
static void write_vector(ts_ps1_host *host, uint32_t vector, uint32_t through, uint32_t target) {
    enum { LUI = 0x0f, ADDIU = 0x09, JR = 0x08 };
    const uint32_t code[4] = {
        LUI << 26 | through << 16 | (target + 0x8000) >> 16,
        ADDIU << 26 | through << 21 | through << 16 | (target & 0xffff),
        through << 21 | JR,
    };
    ts_ps1_write(host, vector, code, sizeof code);
}

static void write_call_vectors(ts_ps1_host *host) {
    for (uint32_t i = 0; i < TS_COUNT(call_tables); i++) {
        write_vector(host, call_tables[i].vector, TS_R3000_T0, slot_address(SLOT_DISPATCH_A + i));
    }
}

static uint32_t bound_slot(const ts_ps1_call *call) {
    return (ts_ps1_bound_address(call) - TS_PS1_ROM) / 4;
}

static uint32_t dispatch(ts_ps1_call *call) {
    const call_table *table = &call_tables[bound_slot(call) - SLOT_DISPATCH_A];
    uint32_t number = call->host->registers[TS_PS1_T1];
    if (number >= table->size) {
        ts_guest_crash(call->host->context, call->caller, "there is no kernel call %X(%02Xh)",
                       table->vector >> 4, number);
        return 0;
    }
    ts_ps1_charge(call->host, CALL_CYCLES);
    return ts_ps1_jump(call, ts_ps1_read32(call->host, table->address + 4 * number));
}

static uint32_t missing_call(ts_ps1_call *call) {
    uint32_t slot = bound_slot(call);
    ts_unemulated(call->host->context, "kernel call %X(%02Xh)", slot >> 8, slot & 0xff);
    return 0;
}

static uint32_t null_call(ts_ps1_call *call) {
    ts_guest_crash(call->host->context, 0, "jumped to address 0; the last call was at 0x%08x",
                   call->caller);
    return ts_ps1_jump(call, 0);
}

static uint32_t allocate_table(ts_ps1_host *host, uint32_t pointer, uint64_t size) {
    uint32_t table = size <= TS_PS1_KERNEL_SIZE
                         ? ts_ps1_heap_allocate(host, &host->kernel->own_heap, (uint32_t)size)
                         : 0;
    if (!table) {
        ts_warn(host->context, "the kernel has no room for so many events and threads");
        size = 0;
    }
    ts_ps1_fill_bytes(host, table, 0, (uint32_t)size);
    ts_ps1_write32(host, pointer, table);
    ts_ps1_write32(host, pointer + 4, (uint32_t)size);
    return table;
}

static void configure(ts_ps1_host *host, uint32_t events, uint32_t threads, uint32_t stack_top) {
    host->kernel->stack_top = stack_top;
    ts_ps1_heap_init(&host->kernel->own_heap, KSEG1 + KERNEL_HEAP,
                     TS_PS1_KERNEL_SIZE - KERNEL_HEAP);
    allocate_table(host, CHAINS_POINTER, (uint64_t)PRIORITIES * 8);
    allocate_table(host, PROCESS_POINTER, 4);
    uint32_t first = allocate_table(host, THREADS_POINTER, (uint64_t)TS_MAX(threads, 1) * TCB_SIZE);
    allocate_table(host, EVENTS_POINTER, (uint64_t)events * EVCB_SIZE);
    for (uint32_t at = 0; at < ts_ps1_read32(host, THREADS_POINTER + 4); at += TCB_SIZE) {
        ts_ps1_write32(host, first + at + TCB_STATUS, at ? TCB_FREE : TCB_USED);
    }
    ts_ps1_set_current_thread(host, first);
    ts_ps1_install_exceptions(host);
    ts_ps1_install_interrupts(host);
}

static uint32_t set_configuration(ts_ps1_call *call) {
    configure(call->host, argument(call, 0), argument(call, 1), argument(call, 2));
    return 0;
}

static uint32_t get_configuration(ts_ps1_call *call) {
    ts_ps1_host *host = call->host;
    ts_ps1_write32(host, argument(call, 0), ts_ps1_read32(host, EVENTS_POINTER + 4) / EVCB_SIZE);
    ts_ps1_write32(host, argument(call, 1), ts_ps1_read32(host, THREADS_POINTER + 4) / TCB_SIZE);
    ts_ps1_write32(host, argument(call, 2), host->kernel->stack_top);
    return 0;
}

static uint32_t set_memory_size(ts_ps1_call *call) {
    ts_ps1_write32(call->host, RAM_MEGABYTES, argument(call, 0));
    return 0;
}

static uint32_t system_info(ts_ps1_call *call) {
    switch (argument(call, 0)) {
    case 0:
        return KERNEL_DATE;
    case 1:
        return 3;
    case 2:
        return KSEG1 + TS_PS1_ROM + ROM_NAME;
    case 5:
        return ts_ps1_read32(call->host, RAM_MEGABYTES) << 10;
    default:
        return 0;
    }
}

static uint32_t b_table(ts_ps1_call *call) {
    (void)call;
    return B_TABLE;
}

static uint32_t c_table(ts_ps1_call *call) {
    (void)call;
    return C_TABLE;
}

static uint32_t restore_call_vectors(ts_ps1_call *call) {
    write_call_vectors(call->host);
    return 0;
}

static uint32_t restore_exception_vector(ts_ps1_call *call) {
    write_vector(call->host, GENERAL_VECTOR, TS_PS1_K0, EXCEPTION_HANDLER);
    return 0;
}

static uint32_t flush_cache(ts_ps1_call *call) {
    ts_r3000_flush_icache(call->host->cpu);
    return call->host->registers[TS_PS1_V0];
}

static uint32_t exit_program(ts_ps1_call *call) {
    ts_guest_exit(call->host->context, (int)argument(call, 0));
    return 0;
}

static uint32_t program_returned(ts_ps1_call *call) {
    ts_guest_exit(call->host->context, (int)call->host->registers[TS_PS1_V0]);
    return 0;
}

static uint32_t reboot(ts_ps1_call *call) {
    ts_unemulated(call->host->context, "restarting the console");
    ts_guest_exit(call->host->context, 0);
    return 0;
}

static uint32_t system_error(ts_ps1_call *call) {
    ts_guest_crash(call->host->context, call->caller, "SystemError(0x%x, %d) halted the console",
                   argument(call, 0), (int)argument(call, 1));
    return 0;
}

static uint32_t execute(ts_ps1_call *call) {
    ts_ps1_host *host = call->host;
    uint32_t *registers = host->registers;
    uint32_t header = argument(call, 0);
    for (uint32_t i = 0; i < TS_COUNT(exec_saved); i++) {
        ts_ps1_write32(host, header + EXEC_SAVED + 4 * i, registers[exec_saved[i]]);
    }
    ts_ps1_fill_bytes(host, ts_ps1_read32(host, header + EXEC_BSS), 0,
                      ts_ps1_read32(host, header + EXEC_BSS_SIZE));
    uint32_t stack = ts_ps1_read32(host, header + EXEC_STACK);
    if (stack) {
        registers[TS_PS1_SP] = stack + ts_ps1_read32(host, header + EXEC_STACK_SIZE);
        registers[TS_PS1_FP] = registers[TS_PS1_SP];
    }
    registers[TS_PS1_GP] = ts_ps1_read32(host, header + EXEC_GP);
    registers[TS_PS1_S0] = header;
    registers[TS_PS1_A0] = argument(call, 1);
    registers[TS_PS1_A1] = argument(call, 2);
    registers[TS_PS1_RA] = slot_address(SLOT_EXEC_RETURN);
    return ts_ps1_jump(call, ts_ps1_read32(host, header + EXEC_PC));
}

static uint32_t executed(ts_ps1_call *call) {
    uint32_t *registers = call->host->registers;
    uint32_t header = registers[TS_PS1_S0];
    for (uint32_t i = 0; i < TS_COUNT(exec_saved); i++) {
        registers[exec_saved[i]] = ts_ps1_read32(call->host, header + EXEC_SAVED + 4 * i);
    }
    return 1;
}

static const ts_ps1_service system_services[] = {
    SERVICE("exit", exit_program, 0xa06, 0xb38),
    SERVICE("_exit", exit_program, 0xa3a),
    SERVICE("Exec", execute, 0xa43),
    SERVICE("FlushCache", flush_cache, 0xa44),
    SERVICE("init_a0_b0_c0_vectors", restore_call_vectors, 0xa45),
    SERVICE("SetConf", set_configuration, 0xa9c),
    SERVICE("GetConf", get_configuration, 0xa9d),
    SERVICE("SetMem", set_memory_size, 0xa9f),
    SERVICE("_boot", reboot, 0xaa0),
    SERVICE("SystemError", system_error, 0xaa1),
    SERVICE("GetSystemInfo", system_info, 0xab4),
    SERVICE("GetC0Table", c_table, 0xb56),
    SERVICE("GetB0Table", b_table, 0xb57),
    SERVICE("InstallExceptionHandlers", restore_exception_vector, 0xc07),
    SERVICE("the end of the program", program_returned, SLOT_PROGRAM_RETURN),
    SERVICE("the end of Exec", executed, SLOT_EXEC_RETURN),
    SERVICE("the A0 vector", dispatch, SLOT_DISPATCH_A),
    SERVICE("the B0 vector", dispatch, SLOT_DISPATCH_B),
    SERVICE("the C0 vector", dispatch, SLOT_DISPATCH_C),
    END_OF_SERVICES,
};

static const ts_ps1_service *const service_lists[] = {
    system_services,       ts_ps1_exception_services, ts_ps1_interrupt_services,
    ts_ps1_event_services, ts_ps1_thread_services,    ts_ps1_pad_services,
    ts_ps1_file_services,  ts_ps1_string_services,    ts_ps1_stdlib_services,
    ts_ps1_heap_services,  ts_ps1_graphics_services,  ts_ps1_font_services,
};

const ts_ps1_binding *ts_ps1_kernel_routine(const char *name) {
    for (size_t i = 0; i < TS_COUNT(service_lists); i++) {
        for (const ts_ps1_service *service = service_lists[i]; service->binding.name; service++) {
            if (strcmp(service->binding.name, name) == 0) {
                return &service->binding;
            }
        }
    }
    return NULL;
}

static bool bind_services(ts_ps1_host *host) {
    bool bound = true;
    for (size_t i = 0; i < TS_COUNT(call_tables); i++) {
        for (uint32_t number = 0; number < call_tables[i].size; number++) {
            uint32_t address = slot_address(call_tables[i].first_slot + number);
            ts_ps1_write32(host, call_tables[i].address + 4 * number, address);
            bound &=
                ts_ps1_bind(host, address, &(ts_ps1_binding){"the kernel", missing_call, NULL});
        }
    }
    for (size_t i = 0; i < TS_COUNT(service_lists); i++) {
        for (const ts_ps1_service *service = service_lists[i]; service->binding.name; service++) {
            for (size_t j = 0; j < TS_COUNT(service->slots) && service->slots[j]; j++) {
                bound &= ts_ps1_bind(host, slot_address(service->slots[j]), &service->binding);
            }
        }
    }
    /* Programs find the handler through the table and patch the code there, so it is in RAM. */
    ts_ps1_write32(host, C_TABLE + 4 * (SLOT_EXCEPTION_HANDLER & 0xff), EXCEPTION_HANDLER);
    return bound &&
           ts_ps1_bind(host, EXCEPTION_HANDLER, ts_ps1_kernel_routine("ExceptionHandler")) &&
           ts_ps1_bind(host, slot_address(SLOT_RESET), ts_ps1_kernel_routine("_boot")) &&
           ts_ps1_bind(host, 0, &(ts_ps1_binding){"address 0", null_call, NULL});
}

bool ts_ps1_kernel_boot(ts_ps1_host *host, ts_error *error) {
    host->kernel = calloc(1, sizeof *host->kernel);
    if (!host->kernel || !ts_ps1_bindings_create(host) || !bind_services(host)) {
        return ts_fail_memory(error);
    }
    ts_store32(host->rom + ROM_DATE, KERNEL_DATE);
    memcpy(host->rom + ROM_NAME, "tilesort", sizeof "tilesort");
    host->rom[ROM_REGION] = 'A';
    ts_ps1_install_font(host);

    /* Programs that read through a null pointer find a smashed copy of the exception vector. */
    write_vector(host, 0, TS_PS1_K0, EXCEPTION_HANDLER);
    ts_ps1_write32(host, 0, 3);
    write_vector(host, GENERAL_VECTOR, TS_PS1_K0, EXCEPTION_HANDLER);
    write_call_vectors(host);
    ts_ps1_write32(host, RAM_MEGABYTES, TS_PS1_RAM_SIZE >> 20);

    host->kernel->random = 0x24040001; /* the real kernel's first seed */
    host->kernel->open_terminals = STANDARD_TERMINALS;
    configure(host, DEFAULT_EVENTS, DEFAULT_THREADS, DEFAULT_STACK_TOP);

    /* A loader that shows a picture of its own leaves these enabled, and programs rely on it. */
    ts_ps1_out(host, TS_PS1_DPCR,
               ts_ps1_in(host, TS_PS1_DPCR) | TS_PS1_DPCR_ENABLE(TS_PS1_DMA_GPU) |
                   TS_PS1_DPCR_ENABLE(TS_PS1_DMA_OTC));
    cpu_registers(host)->sr = TS_R3000_SR_CU2;
    return true;
}

void ts_ps1_kernel_start(ts_ps1_host *host, uint32_t entry, uint32_t gp, uint32_t sp) {
    host->registers[TS_PS1_GP] = gp;
    host->registers[TS_PS1_SP] = sp ? sp : DEFAULT_STACK_TOP;
    host->registers[TS_PS1_FP] = host->registers[TS_PS1_SP];
    host->registers[TS_PS1_RA] = slot_address(SLOT_PROGRAM_RETURN);
    cpu_registers(host)->pc = entry;
}

void ts_ps1_kernel_free(ts_ps1_host *host) {
    ts_ps1_bindings_destroy(host);
    free(host->kernel);
    host->kernel = NULL;
}
