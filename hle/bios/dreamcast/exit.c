/* The ways out of a program: dcload's exit call, a return from the entry point, the menu, a reset.
 *
 * Only KallistiOS since April 2023 hands its status to dcload. For the rest, the status is noted on
 * its way through `main`, `exit` or `arch_abort`, if the program has those symbols.
 *
 * An SDK's handler for a fault prints the registers and exits. So a program that leaves without
 * having returned from its last fault has crashed there. */
#include "hle/bios/dreamcast/calls.h"

#define RESET_VECTOR 0xa0000000U

enum { SYSTEM_RESET = -1, SYSTEM_INIT = 0, SYSTEM_MENU = 1, SYSTEM_CD_MENU = 3 };
enum { STATUS_REGISTER = 5, STATUS_ABORTED = 1 };

void ts_dc_bios_leave(ts_dc_bios *bios) {
    uint32_t pc = 0;
    char cause[128];
    if (ts_sh4_fault(bios->host->sh4, &pc, cause, sizeof cause)) {
        ts_guest_crash(bios->host->context, pc, "%s; its handler then exited", cause);
    } else {
        ts_guest_exit(bios->host->context, bios->exit_status);
    }
}

static ts_sh4_trap_result note_status(ts_dc_bios *bios, uint32_t trap, uint32_t status) {
    bios->exit_status = (int)status;
    bios->shutting_down = true;
    ts_sh4_remove_trap(bios->host->sh4, trap);
    return TS_SH4_TRAP_CONTINUE;
}

static ts_sh4_trap_result main_returned(void *user, ts_sh4 *sh4, uint32_t address) {
    return note_status(user, address, ts_sh4_get(sh4, TS_SH4_R0));
}

static ts_sh4_trap_result main_entered(void *user, ts_sh4 *sh4, uint32_t address) {
    ts_dc_bios *bios = user;
    uint32_t caller = ts_sh4_get(sh4, TS_SH4_PR);
    ts_sh4_remove_trap(sh4, address);
    /* Start-up code that jumps to main leaves PR in the ROM, which has its own trap. */
    if (ts_dc_view(bios->host, caller, 2)) {
        ts_sh4_add_trap(sh4, caller, main_returned, bios);
    }
    return TS_SH4_TRAP_CONTINUE;
}

static ts_sh4_trap_result exit_entered(void *user, ts_sh4 *sh4, uint32_t address) {
    return note_status(user, address, ts_sh4_get(sh4, TS_SH4_R0 + 4));
}

static ts_sh4_trap_result abort_entered(void *user, ts_sh4 *sh4, uint32_t address) {
    (void)sh4;
    return note_status(user, address, STATUS_ABORTED);
}

static bool watch(ts_dc_bios *bios, const char *name, ts_sh4_trap_fn *trap) {
    const ts_symbol *symbol = ts_symbols_find(bios->host->symbols, name);
    return !symbol || !ts_dc_view(bios->host, symbol->address, 2) ||
           ts_sh4_add_trap(bios->host->sh4, symbol->address, trap, bios);
}

bool ts_dc_watch_exit(ts_dc_bios *bios) {
    return watch(bios, "main", main_entered) && watch(bios, "exit", exit_entered) &&
           watch(bios, "arch_abort", abort_entered);
}

/* Groups 5, 6 and 14 are the moves and loads into Rn, whose number is in bits 11 to 8. */
static bool loads_status(uint16_t instruction) {
    unsigned group = ts_bits(instruction, 12, 4);
    return ts_bits(instruction, 8, 4) == STATUS_REGISTER &&
           (group == 5 || group == 6 || group == 14);
}

/* The call began without an argument, and older callers leave anything in R5. It is a status only
 * if the caller loads it in the few instructions up to the call's delay slot. */
static bool caller_gave_status(ts_dc_host *host) {
    uint16_t code[5];
    if (!ts_dc_read(host, ts_sh4_get(host->sh4, TS_SH4_PR) - sizeof code, code, sizeof code)) {
        return false;
    }
    for (size_t i = 0; i < TS_COUNT(code); i++) {
        if (loads_status(code[i])) {
            return true;
        }
    }
    return false;
}

void ts_dc_exit_to_loader(ts_dc_bios *bios) {
    if (caller_gave_status(bios->host)) {
        bios->exit_status = (int)ts_sh4_get(bios->host->sh4, TS_SH4_R0 + STATUS_REGISTER);
    }
    ts_dc_bios_leave(bios);
}

ts_sh4_trap_result ts_dc_entry_returned(void *user, ts_sh4 *sh4, uint32_t address) {
    (void)address;
    ts_dc_bios *bios = user;
    bios->exit_status = (int)ts_sh4_get(sh4, TS_SH4_R0);
    ts_dc_bios_leave(bios);
    return TS_SH4_TRAP_WAIT;
}

/* A null function pointer leads here too, through another mirror. Some KallistiOS builds of 2023
 * call one while they shut down, which on a console only restarts it a moment early. */
ts_sh4_trap_result ts_dc_reset_vector(void *user, ts_sh4 *sh4, uint32_t address) {
    (void)sh4;
    ts_dc_bios *bios = user;
    if (address == RESET_VECTOR) {
        ts_dc_bios_leave(bios);
    } else if (bios->shutting_down) {
        ts_warn(bios->host->context, "the program called a null pointer while it shut down");
        ts_dc_bios_leave(bios);
    } else {
        ts_guest_crash(bios->host->context, address, "jump to 0x%08x, where there is no code",
                       address);
    }
    return TS_SH4_TRAP_WAIT;
}

ts_sh4_trap_result ts_dc_system_call(void *user, ts_sh4 *sh4, uint32_t address) {
    (void)sh4, (void)address;
    ts_dc_bios *bios = user;
    uint32_t function = ts_dc_begin_call(bios, 4);
    switch ((int32_t)function) {
    case SYSTEM_INIT:
        return ts_dc_return(bios->host, 0);
    case SYSTEM_RESET:
    case SYSTEM_MENU:
    case SYSTEM_CD_MENU:
        ts_dc_bios_leave(bios);
        return TS_SH4_TRAP_WAIT;
    default:
        return ts_dc_unknown_call(bios, "system", function);
    }
}
