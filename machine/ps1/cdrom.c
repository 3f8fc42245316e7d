/* The disc controller, with a blank audio disc of one track spinning in the drive: some SDKs wait
 * for ever on an empty one.
 *
 * A command is answered by one or two interrupts, each with some bytes; the second waits until the
 * first has been acknowledged. Commands that set the drive up succeed, playing is silent and stands
 * still, and reading data fails. */
#include "machine/ps1/ps1.h"

enum {
    COMMAND_GETSTAT = 0x01,
    COMMAND_SETLOC = 0x02,
    COMMAND_PLAY = 0x03,
    COMMAND_STANDBY = 0x07,
    COMMAND_STOP = 0x08,
    COMMAND_PAUSE = 0x09,
    COMMAND_INIT = 0x0a,
    COMMAND_MUTE = 0x0b,
    COMMAND_DEMUTE = 0x0c,
    COMMAND_SETFILTER = 0x0d,
    COMMAND_SETMODE = 0x0e,
    COMMAND_GETPARAM = 0x0f,
    COMMAND_GETLOCP = 0x11,
    COMMAND_GETTN = 0x13,
    COMMAND_GETTD = 0x14,
    COMMAND_SEEKP = 0x16,
    COMMAND_TEST = 0x19,
    COMMAND_GETID = 0x1a,
    COMMAND_RESET = 0x1c,
    COMMAND_READTOC = 0x1e,
    TEST_VERSION = 0x20,
};

enum { INT_COMPLETE = 2, INT_ACKNOWLEDGE = 3, INT_ERROR = 5, INT_MASK = 0x1f };
enum { STAT_ERROR = 1, STAT_SPINNING = 2, STAT_ID_ERROR = 8 };
enum { ID_AUDIO_DISC = 0x90, ERROR_INVALID_COMMAND = 0x40, TRACK_START_SECONDS = 2 };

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

static ts_ps1_cd_response second_response(uint8_t command) {
    switch (command) {
    case COMMAND_STANDBY:
    case COMMAND_STOP:
    case COMMAND_PAUSE:
    case COMMAND_INIT:
    case COMMAND_SEEKP:
    case COMMAND_READTOC:
        return (ts_ps1_cd_response){INT_COMPLETE, 1, {STAT_SPINNING}};
    case COMMAND_GETID:
        return (ts_ps1_cd_response){INT_ERROR, 8, {STAT_SPINNING | STAT_ID_ERROR, ID_AUDIO_DISC}};
    default:
        return (ts_ps1_cd_response){0};
    }
}

static ts_ps1_cd_response first_response(ts_ps1 *ps1, uint8_t command) {
    const ts_ps1_cd_response accepted = {INT_ACKNOWLEDGE, 1, {STAT_SPINNING}};
    ts_ps1_cdrom *cdrom = &ps1->cdrom;
    switch (command) {
    case COMMAND_GETSTAT:
    case COMMAND_SETLOC:
    case COMMAND_MUTE:
    case COMMAND_DEMUTE:
    case COMMAND_SETFILTER:
    case COMMAND_RESET:
        return accepted;
    case COMMAND_PLAY:
        ts_unemulated(ps1->context, "sound");
        return accepted;
    case COMMAND_SETMODE:
        cdrom->mode = cdrom->parameters[0];
        return accepted;
    case COMMAND_GETPARAM:
        return (ts_ps1_cd_response){INT_ACKNOWLEDGE, 5, {STAT_SPINNING, cdrom->mode}};
    case COMMAND_GETLOCP:
        return (ts_ps1_cd_response){INT_ACKNOWLEDGE, 8, {1, 1, 0, 0, 0, 0, TRACK_START_SECONDS}};
    case COMMAND_GETTN:
        return (ts_ps1_cd_response){INT_ACKNOWLEDGE, 3, {STAT_SPINNING, 1, 1}};
    case COMMAND_GETTD:
        return (ts_ps1_cd_response){INT_ACKNOWLEDGE, 3, {STAT_SPINNING, 0, TRACK_START_SECONDS}};
    default:
        break;
    }
    if (command == COMMAND_TEST && cdrom->parameters[0] == TEST_VERSION) {
        return (ts_ps1_cd_response){INT_ACKNOWLEDGE, 4, {0x94, 0x09, 0x19, 0xc0}};
    }
    if (second_response(command).interrupt) {
        return accepted;
    }
    ts_unemulated(ps1->context, "the disc drive");
    return (ts_ps1_cd_response){INT_ERROR, 2, {STAT_SPINNING | STAT_ERROR, ERROR_INVALID_COMMAND}};
}

static void execute(ts_ps1 *ps1, uint8_t command) {
    ps1->cdrom.queued[0] = first_response(ps1, command);
    ps1->cdrom.queued[1] = second_response(command);
    ps1->cdrom.parameter_count = 0;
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
