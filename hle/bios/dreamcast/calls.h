/* The system calls, for the boot code that binds them. Each trap's `user` is the ts_dc_bios. */
#ifndef TS_HLE_BIOS_DREAMCAST_CALLS_H
#define TS_HLE_BIOS_DREAMCAST_CALLS_H

#include "hle/bios/dreamcast/bios.h"

#define TS_DC_FAILED UINT32_MAX

/* Estimates: what any call takes, and what it adds for each byte that it moves. */
enum { TS_DC_CALL_CYCLES = 200, TS_DC_CALL_BYTE_CYCLES = 8 };

ts_sh4_trap_fn ts_dc_sysinfo_call, ts_dc_flash_call, ts_dc_font_call, ts_dc_gdrom_call,
    ts_dc_system_call, ts_dc_dcload_call;

/* Where the program goes if it returns from its entry point, and the reset vector. */
ts_sh4_trap_fn ts_dc_entry_returned, ts_dc_reset_vector;

/* Fills the flash as a console's is after its first set-up, and copies its identity to RAM. */
void ts_dc_flash_format(ts_dc_bios *bios);

/* Follows `main`, `exit` and `arch_abort` to learn the exit status. False if out of memory. */
bool ts_dc_watch_exit(ts_dc_bios *bios);
/* dcload's exit call. */
void ts_dc_exit_to_loader(ts_dc_bios *bios);

/* Charges a call's time, and returns the function number, which most calls take in R7. The PC goes
 * to the caller's JSR, since that is the place for a warning to name. */
static inline uint32_t ts_dc_begin_call(ts_dc_bios *bios, unsigned selector_register) {
    ts_sh4 *sh4 = bios->host->sh4;
    ts_dc_charge(bios->host, TS_DC_CALL_CYCLES);
    ts_sh4_set(sh4, TS_SH4_PC, ts_sh4_get(sh4, TS_SH4_PR) - 4);
    return ts_sh4_get(sh4, TS_SH4_R0 + selector_register);
}

static inline ts_sh4_trap_result ts_dc_unknown_call(ts_dc_bios *bios, const char *family,
                                                    uint32_t function) {
    ts_unemulated(bios->host->context, "%s call %d", family, (int)function);
    return ts_dc_return(bios->host, TS_DC_FAILED);
}

#endif
