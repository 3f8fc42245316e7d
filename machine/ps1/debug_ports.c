/* The ways in which a program talks to its developer without the kernel: the serial port SIO1, a
 * development board's DUART, and the ports of PCSX-Redux, which also end the run. What is sent to
 * any of them is the guest's text. Nothing is ever received. */
#include "machine/ps1/ps1.h"

enum {
    EXPANSION_2 = 0x1f802000,
    EXPANSION_2_SIZE = 0x2000,
    DUART_STATUS = 0x1f802021,
    DUART_TRANSMIT = 0x1f802023,
    DUART_LAST = 0x1f80202f,
    BOOT_PROGRESS = 0x1f802041, /* a development board's LED digit */
    DEBUG_PUTCHAR = 0x1f802080,
    DEBUG_EXIT = 0x1f802082,
    DEBUG_PUTS = 0x1f802084,
    DEBUG_CHECK_KERNEL = 0x1f802088, /* these two are hints to that emulator's debugger */
    DEBUG_HEAP_HINT = 0x1f8020a0,
    DEBUG_SIGNATURE = 0x58534350, /* "PCSX" */
    DUART_TRANSMITTER_EMPTY = 0x0c,
};

enum { SIO_DATA = 0, SIO_MODE = 8, SIO_CTRL = 10, SIO_BAUD = 14 };
enum { SIO_ALWAYS_READY = 0x185, SIO_CTRL_WRITABLE = 0x1faf };

static void print_character(ts_ps1 *ps1, uint32_t value) {
    char character = (char)value;
    ts_guest_print(ps1->context, &character, 1);
}

static uint32_t read_expansion(void *user, uint32_t address, unsigned size) {
    (void)user;
    if (address == DUART_STATUS) {
        return DUART_TRANSMITTER_EMPTY;
    }
    return ts_ps1_lane_out(address / 4 == DEBUG_PUTCHAR / 4 ? DEBUG_SIGNATURE : UINT32_MAX, address,
                           size);
}

static bool is_without_effect(uint32_t address) {
    return address / 16 == DUART_LAST / 16 || address == BOOT_PROGRESS ||
           address == DEBUG_CHECK_KERNEL || address == DEBUG_HEAP_HINT;
}

static void write_expansion(void *user, uint32_t address, uint32_t value, unsigned size) {
    (void)size;
    ts_ps1 *ps1 = user;
    if (address == DEBUG_PUTCHAR || address == DUART_TRANSMIT) {
        print_character(ps1, value);
    } else if (address == DEBUG_EXIT) {
        ts_guest_exit(ps1->context, ts_sign_extend(value, 16));
    } else if (address == DEBUG_PUTS) {
        ts_bytes text = ts_ps1_string(&ps1->host, value);
        ts_guest_print(ps1->context, (const char *)text.data, text.size);
    } else if (!is_without_effect(address)) {
        ts_unemulated(ps1->context, "the expansion port at 0x%08x", address);
    }
}

static uint32_t read_serial(void *user, uint32_t address, unsigned size) {
    const ts_ps1_serial *serial = &((ts_ps1 *)user)->serial;
    const uint32_t words[] = {0, SIO_ALWAYS_READY, serial->mode | (uint32_t)serial->control << 16,
                              (uint32_t)serial->baud << 16};
    return ts_ps1_lane_out(words[(address - TS_PS1_SIO_DATA) / 4], address, size);
}

static void write_serial(void *user, uint32_t address, uint32_t value, unsigned size) {
    (void)size;
    ts_ps1 *ps1 = user;
    uint32_t offset = address - TS_PS1_SIO_DATA;
    if (offset == SIO_DATA) {
        print_character(ps1, value);
    } else if (offset == SIO_MODE) {
        ps1->serial.mode = (uint8_t)value;
    } else if (offset == SIO_CTRL) {
        ps1->serial.control = value & SIO_CTRL_WRITABLE;
    } else if (offset == SIO_BAUD) {
        ps1->serial.baud = (uint16_t)value;
    }
}

void ts_ps1_debug_ports_init(ts_ps1 *ps1) {
    ts_ps1_map(ps1,
               (ts_bus_range){"expansion 2", EXPANSION_2, EXPANSION_2_SIZE, .read = read_expansion,
                              .write = write_expansion, .steady_until = ts_ps1_always_steady});
    ts_ps1_map(ps1, (ts_bus_range){"SIO1", TS_PS1_SIO_DATA, 16, .read = read_serial,
                                   .write = write_serial, .steady_until = ts_ps1_always_steady});
}
