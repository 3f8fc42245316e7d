/* The GD-ROM calls, for a drive with no disc: each command is accepted, and then fails. */
#include "hle/bios/dreamcast/calls.h"

enum { GROUP_MISC = -1, GROUP_GDROM = 0, MISC_INIT = 0 };

enum {
    GDROM_SEND,
    GDROM_CHECK,
    GDROM_SERVE,
    GDROM_INIT,
    GDROM_DRIVE_STATUS,
    GDROM_DMA_CALLBACK,
    GDROM_ABORT = 8,
    GDROM_RESET,
    GDROM_SECTOR_MODE,
    GDROM_PIO_CALLBACK,
};

enum { COMMAND_INIT = 24, REQUEST_NOT_FOUND = 0, SENSE_NOT_READY = 2, DRIVE_NO_DISC = 7 };

/* Start-up code initialises the drive once. A program that does more wants a disc. */
static uint32_t send_command(ts_dc_bios *bios, uint32_t command) {
    if (command != COMMAND_INIT || bios->disc_requests) {
        ts_unemulated(bios->host->context, "the disc drive");
    }
    bios->disc_request_open = true;
    return ++bios->disc_requests;
}

static uint32_t check_command(ts_dc_bios *bios, uint32_t request, uint32_t result_address) {
    bool open = bios->disc_request_open && request == bios->disc_requests;
    const uint32_t result[4] = {open ? SENSE_NOT_READY : 0};
    ts_dc_write(bios->host, result_address, result, sizeof result);
    bios->disc_request_open &= !open;
    return open ? TS_DC_FAILED : REQUEST_NOT_FOUND;
}

/* The block's first word says whether the other three are to be read back or set. */
static bool exchange_sector_mode(ts_dc_bios *bios, uint32_t block) {
    uint32_t get = 0;
    if (!ts_dc_read32(bios->host, block, &get)) {
        return false;
    }
    return get ? ts_dc_write(bios->host, block + 4, bios->sector_mode, sizeof bios->sector_mode)
               : ts_dc_read(bios->host, block + 4, bios->sector_mode, sizeof bios->sector_mode);
}

ts_sh4_trap_result ts_dc_gdrom_call(void *user, ts_sh4 *sh4, uint32_t address) {
    (void)sh4, (void)address;
    static const uint32_t drive_status[2] = {DRIVE_NO_DISC};
    ts_dc_bios *bios = user;
    ts_dc_host *host = bios->host;
    uint32_t function = ts_dc_begin_call(bios, 7);
    uint32_t first = ts_dc_argument(host, 0);
    int32_t group = (int32_t)ts_dc_argument(host, 2);
    if (group != GROUP_GDROM) {
        return group == GROUP_MISC && function == MISC_INIT
                   ? ts_dc_return(host, 0)
                   : ts_dc_unknown_call(bios, "miscellaneous", function);
    }
    switch (function) {
    case GDROM_SEND:
        return ts_dc_return(host, send_command(bios, first));
    case GDROM_CHECK:
        return ts_dc_return(host, check_command(bios, first, ts_dc_argument(host, 1)));
    case GDROM_DRIVE_STATUS:
        return ts_dc_return(
            host, ts_dc_write(host, first, drive_status, sizeof drive_status) ? 0 : TS_DC_FAILED);
    case GDROM_SECTOR_MODE:
        return ts_dc_return(host, exchange_sector_mode(bios, first) ? 0 : TS_DC_FAILED);
    case GDROM_INIT:
    case GDROM_ABORT:
    case GDROM_RESET:
        bios->disc_request_open = false;
        return ts_dc_return(host, 0);
    case GDROM_SERVE:
    case GDROM_DMA_CALLBACK:
    case GDROM_PIO_CALLBACK:
        return ts_dc_return(host, 0);
    default:
        ts_unemulated(host->context, "the disc drive");
        return ts_dc_return(host, TS_DC_FAILED);
    }
}
