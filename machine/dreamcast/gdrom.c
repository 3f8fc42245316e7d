/* The ATA registers of the GD-ROM drive. It has no disc, and refuses every command at once. */
#include "machine/dreamcast/dreamcast.h"

enum { ALTERNATE_STATUS = 0x18, ERROR = 0x84, DISC_STATUS = 0x8c, STATUS_COMMAND = 0x9c };
enum { STATUS_CHECK = 0x01, STATUS_READY = 0x40, ERROR_NOT_READY_ABORTED = 0x24, NO_DISC = 7 };

static uint32_t read_register(void *user, uint32_t address, unsigned size) {
    (void)size;
    ts_dreamcast *dc = user;
    uint32_t offset = address % TS_SB_GDROM_SIZE;
    if (offset == STATUS_COMMAND) {
        ts_dc_set_external(dc, TS_ISTEXT_GDROM, false);
    }
    switch (offset) {
    case STATUS_COMMAND:
    case ALTERNATE_STATUS:
        return STATUS_READY | (dc->gdrom_failed ? STATUS_CHECK : 0);
    case ERROR:
        return dc->gdrom_failed ? ERROR_NOT_READY_ABORTED : 0;
    case DISC_STATUS:
        return NO_DISC;
    default:
        return 0;
    }
}

static void write_register(void *user, uint32_t address, uint32_t value, unsigned size) {
    (void)value, (void)size;
    ts_dreamcast *dc = user;
    if (address % TS_SB_GDROM_SIZE == STATUS_COMMAND) {
        ts_unemulated(dc->host.context, "the disc drive");
        dc->gdrom_failed = true;
        ts_dc_set_external(dc, TS_ISTEXT_GDROM, true);
    }
}

static uint64_t steady_until(void *user, uint32_t address) {
    (void)user;
    return address % TS_SB_GDROM_SIZE == STATUS_COMMAND ? 0 : TS_NEVER;
}

void ts_dc_gdrom_init(ts_dreamcast *dc) {
    ts_bus_range range = {
        .name = "GD-ROM",
        .base = TS_SB_BASE + TS_SB_GDROM,
        .size = TS_SB_GDROM_SIZE,
        .read = read_register,
        .write = write_register,
        .steady_until = steady_until,
    };
    ts_dc_map(dc, range, TS_DC_G1_CYCLES, TS_DC_G1_CYCLES);
}
