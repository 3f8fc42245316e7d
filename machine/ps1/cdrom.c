/* The disc controller of a console whose drive is closed and empty.
 *
 * A command is answered by one or two interrupts, each with some bytes; the second waits until the
 * first has been acknowledged. Commands that set the drive up succeed, and those that need a disc
 * fail as they do without one. */
#include "machine/ps1/ps1.h"

enum {
    COMMAND_GETSTAT = 0x01,
    COMMAND_SETLOC = 0x02,
    COMMAND_STOP = 0x08,
    COMMAND_PAUSE = 0x09,
    COMMAND_INIT = 0x0a,
    COMMAND_MUTE = 0x0b,
    COMMAND_DEMUTE = 0x0c,
    COMMAND_SETFILTER = 0x0d,
    COMMAND_SETMODE = 0x0e,
    COMMAND_GETPARAM = 0x0f,
    COMMAND_TEST = 0x19,
    COMMAND_GETID = 0x1a,
    COMMAND_RESET = 0x1c,
    TEST_VERSION = 0x20,
};

enum { INT_COMPLETE = 2, INT_ACKNOWLEDGE = 3, INT_ERROR = 5, INT_MASK = 0x1f };
enum {
    STAT_IDLE = 0,
    STAT_ERROR = 1,
    STAT_ID_ERROR = 8,
    ID_NO_DISC = 0x40,
    ERROR_NOT_READY = 0x80
};

enum {
    STATUS_PARAMETERS_EMPTY = 1 << 3,
    STATUS_PARAMETERS_READY = 1 << 4,
    STATUS_RESPONSE_READY = 1 << 5,
    CLEAR_PARAMETERS = 1 << 6,
};

enum { RESPONSE_CYCLES = 25000 }; /* estimate */

/* The four ports are banked for writing; this numbers the results. */
#define BANKED(bank, port) ((bank)*4 + (port))

static void offer_response(ts_ps1 *ps1) {
    ts_ps1_cdrom *cdrom = &ps1->cdrom;
    if (!cdrom->interrupt && cdrom->queued[0].interrupt && !cdrom->event.pending) {
        ts_sched_after(ps1->sched, &cdrom->event, RESPONSE_CYCLES);
    }
}

static void respond(void *user) {
    ts_ps1 *ps1 = user;
    ts_ps1_cdrom *cdrom = &ps1->cdrom;
    cdrom->current = cdrom->queued[0];
    cdrom->queued[0] = cdrom->queued[1];
    cdrom->queued[1].interrupt = 0;
    cdrom->bytes_read = 0;
    cdrom->interrupt = cdrom->current.interrupt;
    if (cdrom->interrupt & cdrom->interrupt_mask) {
        ts_ps1_interrupt(ps1, TS_PS1_IRQ_CDROM);
    }
}

static void execute(ts_ps1 *ps1, uint8_t command) {
    ts_ps1_cdrom *cdrom = &ps1->cdrom;
    ts_ps1_cd_response first = {INT_ACKNOWLEDGE, 1, {STAT_IDLE}};
    ts_ps1_cd_response second = {0};
    switch (command) {
    case COMMAND_GETSTAT:
    case COMMAND_SETLOC:
    case COMMAND_MUTE:
    case COMMAND_DEMUTE:
    case COMMAND_SETFILTER:
    case COMMAND_RESET:
        break;
    case COMMAND_SETMODE:
        cdrom->mode = cdrom->parameters[0];
        break;
    case COMMAND_GETPARAM:
        first = (ts_ps1_cd_response){INT_ACKNOWLEDGE, 5, {STAT_IDLE, cdrom->mode}};
        break;
    case COMMAND_STOP:
    case COMMAND_PAUSE:
    case COMMAND_INIT:
        second = (ts_ps1_cd_response){INT_COMPLETE, 1, {STAT_IDLE}};
        break;
    case COMMAND_GETID:
        second = (ts_ps1_cd_response){INT_ERROR, 8, {STAT_ID_ERROR, ID_NO_DISC}};
        break;
    default:
        if (command == COMMAND_TEST && cdrom->parameters[0] == TEST_VERSION) {
            first = (ts_ps1_cd_response){INT_ACKNOWLEDGE, 4, {0x94, 0x09, 0x19, 0xc0}};
        } else {
            ts_unemulated(ps1->context, "the disc drive");
            first = (ts_ps1_cd_response){INT_ERROR, 2, {STAT_ERROR, ERROR_NOT_READY}};
        }
        break;
    }
    cdrom->queued[0] = first;
    cdrom->queued[1] = second;
    cdrom->parameter_count = 0;
    offer_response(ps1);
}

static uint8_t read_port(ts_ps1_cdrom *cdrom, uint32_t port) {
    bool has_response = cdrom->bytes_read < cdrom->current.size;
    switch (port) {
    case 0:
        return cdrom->bank | (cdrom->parameter_count == 0 ? STATUS_PARAMETERS_EMPTY : 0) |
               (cdrom->parameter_count < TS_PS1_CD_FIFO_SIZE ? STATUS_PARAMETERS_READY : 0) |
               (has_response ? STATUS_RESPONSE_READY : 0);
    case 1:
        return has_response ? cdrom->current.bytes[cdrom->bytes_read++] : 0;
    case 3:
        return (uint8_t)(~INT_MASK | (cdrom->bank % 2 ? cdrom->interrupt : cdrom->interrupt_mask));
    default:
        return 0;
    }
}

/* The address does not advance within a wider access. */
static uint32_t read_register(void *user, uint32_t address, unsigned size) {
    uint32_t value = 0;
    for (unsigned i = 0; i < size; i++) {
        value |= (uint32_t)read_port(&((ts_ps1 *)user)->cdrom, address % 4) << 8 * i;
    }
    return value;
}

/* The ports left out set the volume of disc audio and ask for sector data. */
static void write_register(void *user, uint32_t address, uint32_t value, unsigned size) {
    (void)size;
    ts_ps1 *ps1 = user;
    ts_ps1_cdrom *cdrom = &ps1->cdrom;
    uint32_t port = BANKED(cdrom->bank, address % 4);
    if (address % 4 == 0) {
        cdrom->bank = value % 4;
    } else if (port == BANKED(0, 1)) {
        execute(ps1, (uint8_t)value);
    } else if (port == BANKED(0, 2) && cdrom->parameter_count < TS_PS1_CD_FIFO_SIZE) {
        cdrom->parameters[cdrom->parameter_count++] = (uint8_t)value;
    } else if (port == BANKED(1, 2)) {
        cdrom->interrupt_mask = value & INT_MASK;
    } else if (port == BANKED(1, 3)) {
        cdrom->interrupt &= ~value;
        cdrom->parameter_count = value & CLEAR_PARAMETERS ? 0 : cdrom->parameter_count;
        offer_response(ps1);
    }
}

static uint64_t steady_until(void *user, uint32_t address) {
    (void)user;
    return address % 4 == 1 ? 0 : TS_NEVER;
}

void ts_ps1_cdrom_init(ts_ps1 *ps1) {
    ps1->cdrom.interrupt_mask = INT_MASK;
    ts_event_init(&ps1->cdrom.event, respond, ps1);
    ts_ps1_map(ps1, (ts_bus_range){"CD-ROM", TS_PS1_CDROM, 4, .read = read_register,
                                   .write = write_register, .steady_until = steady_until});
}
