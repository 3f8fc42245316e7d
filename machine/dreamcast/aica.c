/* The AICA makes no sound here, and its ARM7 runs no code. This file has its memory, its registers
 * and its real-time clock. sound_channels.c and sound_driver.c keep a program's sounds in time. */
#include "machine/dreamcast/dreamcast.h"

enum {
    REGISTERS = 0x00700000,
    ARM_RESET = 0x2c00,
    ARM_VECTORS_END = 0x40,
    SOUND_RAM_WINDOW = 0x00800000,
};

enum { RTC = 0x00710000, RTC_HIGH = 0, RTC_LOW = 4, RTC_ENABLE = 8, RTC_SIZE = 12 };
enum { SECONDS_FROM_1950_TO_1970 = 631152000 };

/* Start-up code leaves the ARM on one branch that loops. Anything more is a driver. */
static void release_arm(ts_dreamcast *dc) {
    ts_dc_aica *aica = &dc->aica;
    if (ts_dc_is_zero(aica->ram + 4, ARM_VECTORS_END - 4)) {
        return;
    }
    ts_unemulated(dc->host.context, "sound");
    ts_dc_driver_start(aica);
}

static uint32_t read_register(void *user, uint32_t address, unsigned size) {
    ts_dreamcast *dc = user;
    uint32_t offset = address % TS_DC_AICA_REGISTERS_SIZE, value = 0;
    memcpy(&value, dc->aica.registers + offset, size);
    if (ts_dc_read_clears_loop(&dc->aica, offset)) {
        ts_dc_clear_loop(&dc->aica);
    }
    return value;
}

static uint64_t register_steady_until(void *user, uint32_t address) {
    ts_dreamcast *dc = user;
    return ts_dc_read_clears_loop(&dc->aica, address % TS_DC_AICA_REGISTERS_SIZE) ? 0 : TS_NEVER;
}

static void write_register(void *user, uint32_t address, uint32_t value, unsigned size) {
    ts_dreamcast *dc = user;
    uint8_t *registers = dc->aica.registers;
    uint32_t offset = address % TS_DC_AICA_REGISTERS_SIZE;
    bool was_held = registers[ARM_RESET] & 1;
    memcpy(registers + offset, &value, size);
    ts_dc_channels_written(dc, offset);
    if (registers[ARM_RESET] & 1) {
        dc->aica.serving_queue = false;
    } else if (was_held) {
        release_arm(dc);
    }
}

void ts_dc_write_sound_ram(ts_dreamcast *dc, uint32_t address, const void *data, uint32_t size) {
    memcpy(dc->aica.ram + address % TS_DC_SOUND_RAM_SIZE, data, size);
    ts_dc_driver_serve(dc);
}

static void store_ram(void *user, uint32_t address, uint32_t value, unsigned size) {
    ts_dc_write_sound_ram(user, address, &value, size);
}

static uint32_t seconds_run(const ts_dreamcast *dc) {
    return (uint32_t)(dc->sched->now / TS_DC_CLOCK_HZ);
}

static uint32_t read_rtc(void *user, uint32_t address, unsigned size) {
    ts_dreamcast *dc = user;
    uint32_t time = dc->aica.rtc_origin + seconds_run(dc);
    uint32_t offset = address % TS_DC_AREA0_MIRROR - RTC;
    uint32_t half = offset == RTC_HIGH ? time >> 16 : offset == RTC_LOW ? time & UINT16_MAX : 0;
    return ts_bits(half, 0, 8 * size);
}

/* The clock is set low half first; the high half locks it again. */
static void write_rtc(void *user, uint32_t address, uint32_t value, unsigned size) {
    (void)size;
    ts_dreamcast *dc = user;
    ts_dc_aica *aica = &dc->aica;
    uint32_t time = aica->rtc_origin + seconds_run(dc);
    uint32_t offset = address % TS_DC_AREA0_MIRROR - RTC;
    if (offset == RTC_ENABLE) {
        aica->rtc_writable = value & 1;
    } else if (aica->rtc_writable && offset == RTC_LOW) {
        time = (time & ~(uint32_t)UINT16_MAX) | (value & UINT16_MAX);
    } else if (aica->rtc_writable && offset == RTC_HIGH) {
        time = value << 16 | (time & UINT16_MAX);
        aica->rtc_writable = false;
    }
    aica->rtc_origin = time - seconds_run(dc);
}

static uint64_t rtc_steady_until(void *user, uint32_t address) {
    (void)address;
    return ((uint64_t)seconds_run(user) + 1) * TS_DC_CLOCK_HZ;
}

void ts_dc_aica_init(ts_dreamcast *dc) {
    const ts_bus_range ranges[] = {
        {
            .name = "AICA",
            .base = REGISTERS,
            .size = TS_DC_AICA_REGISTERS_SIZE,
            .read = read_register,
            .write = write_register,
            .steady_until = register_steady_until,
        },
        {
            .name = "real-time clock",
            .base = RTC,
            .size = RTC_SIZE,
            .read = read_rtc,
            .write = write_rtc,
            .steady_until = rtc_steady_until,
        },
        {
            .name = "sound RAM",
            .base = TS_DC_SOUND_RAM,
            .size = SOUND_RAM_WINDOW,
            .memory = dc->aica.ram,
            .memory_size = TS_DC_SOUND_RAM_SIZE,
            .write = store_ram,
            .steady_until = ts_dc_always_steady,
        },
    };
    for (size_t i = 0; i < TS_COUNT(ranges); i++) {
        ts_dc_map(dc, ranges[i], TS_DC_G2_READ_CYCLES, TS_DC_G2_WRITE_CYCLES);
    }
    ts_dc_channels_init(dc);
    dc->aica.registers[ARM_RESET] = 1;
    dc->aica.rtc_origin = SECONDS_FROM_1950_TO_1970 + TS_DC_START_TIME;
}
