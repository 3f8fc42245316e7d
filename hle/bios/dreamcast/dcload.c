/* dcload starts programs over a cable, and lends them the host's console and files. Its serial kind
 * is played here for the console and the exit status. A guest never reaches the host's files. */
#include "hle/bios/dreamcast/calls.h"

enum {
    DCLOAD_READ,
    DCLOAD_WRITE,
    DCLOAD_OPEN,
    DCLOAD_CLOSE,
    DCLOAD_FSTAT = 10,
    DCLOAD_TIME,
    DCLOAD_WORK_MEMORY = 14,
    DCLOAD_EXIT,
    DCLOAD_HOST_INFO = 19,
    DCLOAD_GDB_PACKET,
    DCLOAD_LAST = 21,
};

enum { GUEST_STDOUT = 1, GUEST_STDERR };

static uint32_t write_console(ts_dc_host *host, uint32_t file, uint32_t address, uint32_t size) {
    const uint8_t *text = ts_dc_view(host, address, size);
    if ((file != GUEST_STDOUT && file != GUEST_STDERR) || !text) {
        return TS_DC_FAILED;
    }
    ts_guest_print(host->context, (const char *)text, size);
    ts_dc_charge(host, (uint64_t)size * TS_DC_CALL_BYTE_CYCLES);
    return size;
}

ts_sh4_trap_result ts_dc_dcload_call(void *user, ts_sh4 *sh4, uint32_t address) {
    (void)sh4, (void)address;
    ts_dc_bios *bios = user;
    ts_dc_host *host = bios->host;
    uint32_t function = ts_dc_begin_call(bios, 4);
    uint32_t file = ts_dc_argument(host, 1);
    switch (function) {
    case DCLOAD_WRITE:
        return ts_dc_return(
            host, write_console(host, file, ts_dc_argument(host, 2), ts_dc_argument(host, 3)));
    case DCLOAD_READ: /* standard input is at its end */
    case DCLOAD_CLOSE:
        return ts_dc_return(host, file <= GUEST_STDERR ? 0 : TS_DC_FAILED);
    case DCLOAD_FSTAT:
        return ts_dc_return(host, TS_DC_FAILED);
    case DCLOAD_TIME:
        return ts_dc_return(
            host, (uint32_t)(TS_DC_START_TIME + host->context->sched.now / TS_DC_CLOCK_HZ));
    case DCLOAD_WORK_MEMORY: /* the network loader would refuse it */
    case DCLOAD_HOST_INFO:
        return ts_dc_return(host, 0);
    case DCLOAD_EXIT:
        ts_dc_exit_to_loader(bios);
        return TS_SH4_TRAP_WAIT;
    case DCLOAD_GDB_PACKET:
        ts_unemulated(host->context, "the link to GDB that gdb_init waits for");
        return ts_dc_return(host, TS_DC_FAILED);
    default:
        if (function > DCLOAD_LAST) {
            return ts_dc_unknown_call(bios, "dcload", function);
        }
        ts_unemulated(host->context, "access to the host's files through dcload (/pc)");
        return ts_dc_return(host, TS_DC_FAILED);
    }
}
