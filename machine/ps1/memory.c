/* The memory map and its access times.
 *
 * Registers on the CPU's own die all take the same time. The ROM, the sound and disc chips and the
 * expansion ports share a narrow external bus, and a delay register for each says how wide its
 * device is and how long a strobe lasts. The sizes and bases in those registers are kept but have
 * no effect: every region has its largest size. */
#include "machine/ps1/ps1.h"

#define CACHE_CONTROL 0xfffe0130U

enum {
    EXPANSION_1 = 0x1f000000,
    EXPANSION_1_SIZE = 8 << 20,
    EXPANSION_2 = 0x1f802000,
    EXPANSION_3 = 0x1fa00000,
    EXPANSION_3_SIZE = 2 << 20,
    ROM_REGION_SIZE = 4 << 20,
};

/* The words of the memory control block. */
typedef enum control_word {
    EXPANSION_1_BASE,
    EXPANSION_2_BASE,
    EXPANSION_1_DELAY,
    EXPANSION_3_DELAY,
    ROM_DELAY,
    SPU_DELAY,
    CDROM_DELAY,
    EXPANSION_2_DELAY,
    COMMON_DELAY,
} control_word;

enum { DELAY_RECOVERY = 1 << 8, DELAY_FLOATING = 1 << 10, DELAY_16_BITS = 1 << 12 };

/* In cycles, fitted to cpu-access-time.log of ps1-tests. They include the load's own cycle. */
enum {
    ON_DIE_READ_CYCLES = 3,
    FIRST_STROBE_CYCLES = 4, /* beyond the delay in the register */
    NEXT_STROBE_CYCLES = 2,
};

/* As the real kernel leaves them (psx-spx). */
static const uint32_t boot_control[TS_PS1_MEMORY_CONTROL_WORDS] = {
    EXPANSION_1, EXPANSION_2, 0x0013243f, 0x00003022, 0x0013243f,
    0x200931e1,  0x00020843,  0x00070777, 0x00031125,
};
enum { CACHE_AS_SCRATCHPAD = 1 << 3, CACHE_DATA = 1 << 7 };
enum { BOOT_RAM_CONTROL = 0x00000b88, BOOT_CACHE_CONTROL = 0x0001e988 };

static const struct {
    uint32_t base;
    control_word delay;
} external_regions[] = {
    {EXPANSION_1, EXPANSION_1_DELAY}, {EXPANSION_2, EXPANSION_2_DELAY},
    {EXPANSION_3, EXPANSION_3_DELAY}, {TS_PS1_ROM, ROM_DELAY},
    {TS_PS1_SPU, SPU_DELAY},          {TS_PS1_CDROM, CDROM_DELAY},
};

/* The cycles beyond the instruction's own, for each of the three sizes. */
static void time_strobes(uint16_t cycles[3], uint32_t strobe, uint32_t delay, uint32_t common) {
    uint32_t next = strobe + NEXT_STROBE_CYCLES +
                    (delay & DELAY_RECOVERY ? ts_bits(common, 0, 4) : 0) +
                    (delay & DELAY_FLOATING ? ts_bits(common, 8, 4) : 0);
    for (unsigned i = 0; i < 3; i++) {
        uint32_t further = ((1U << i) - 1) / (delay & DELAY_16_BITS ? 2 : 1);
        cycles[i] = (uint16_t)(strobe + FIRST_STROBE_CYCLES - 1 + further * next);
    }
}

static void time_external(const ts_ps1 *ps1, ts_bus_range *range) {
    uint32_t common = ps1->memory_control[COMMON_DELAY];
    for (size_t i = 0; i < TS_COUNT(external_regions); i++) {
        if (external_regions[i].base == range->base) {
            uint32_t delay = ps1->memory_control[external_regions[i].delay];
            time_strobes(range->read_cycles, ts_bits(delay, 4, 4), delay, common);
            time_strobes(range->write_cycles, ts_bits(delay, 0, 4), delay, common);
        }
    }
}

/* Writes on the die disappear into the CPU's write queue. */
void ts_ps1_map(ts_ps1 *ps1, ts_bus_range range) {
    range.user = ps1;
    for (unsigned i = 0; i < 3; i++) {
        range.read_cycles[i] = range.base == CACHE_CONTROL ? 0 : ON_DIE_READ_CYCLES - 1;
    }
    time_external(ps1, &range);
    ts_bus_map(&ps1->bus, &range);
}

uint64_t ts_ps1_always_steady(void *user, uint32_t address) {
    (void)user;
    (void)address;
    return TS_NEVER;
}

static uint32_t *control_register(ts_ps1 *ps1, uint32_t address) {
    if (address >= CACHE_CONTROL) {
        return &ps1->cache_control;
    }
    return address >= TS_PS1_RAM_CONTROL
               ? &ps1->ram_control
               : &ps1->memory_control[(address - TS_PS1_MEMORY_CONTROL) / 4];
}

static uint32_t read_control(void *user, uint32_t address, unsigned size) {
    return ts_ps1_lane_out(*control_register(user, address), address, size);
}

static void write_control(void *user, uint32_t address, uint32_t value, unsigned size) {
    (void)size;
    ts_ps1 *ps1 = user;
    *control_register(ps1, address) = ts_ps1_lane_in(value, address);
    if ((ps1->cache_control & (CACHE_DATA | CACHE_AS_SCRATCHPAD)) == CACHE_DATA) {
        ts_unemulated(ps1->context, "the scratchpad as a data cache");
    }
    for (unsigned i = 0; i < ps1->bus.count; i++) {
        time_external(ps1, &ps1->bus.ranges[i]);
    }
}

/* Programs probe the expansion ports for cartridges, and find the lines pulled high. */
static uint32_t read_open_bus(void *user, uint32_t address, unsigned size) {
    (void)user;
    return ts_ps1_lane_out(UINT32_MAX, address, size);
}

static void write_expansion(void *user, uint32_t address, uint32_t value, unsigned size) {
    (void)address;
    (void)value;
    (void)size;
    ts_unemulated(((ts_ps1 *)user)->context, "a device on the expansion port");
}

static void map_control(ts_ps1 *ps1, uint32_t base, uint32_t size) {
    ts_ps1_map(ps1, (ts_bus_range){"memory control", base, size, .read = read_control,
                                   .write = write_control});
}

static void map_expansion(ts_ps1 *ps1, uint32_t base, uint32_t size) {
    ts_ps1_map(ps1, (ts_bus_range){"expansion", base, size, .read = read_open_bus,
                                   .write = write_expansion, .steady_until = ts_ps1_always_steady});
}

static void write_rom(void *user, uint32_t address, uint32_t value, unsigned size) {
    (void)size;
    ts_ps1 *ps1 = user;
    ts_ps1_kernel_patch(&ps1->host, address - TS_PS1_ROM, value);
}

void ts_ps1_memory_init(ts_ps1 *ps1) {
    memcpy(ps1->memory_control, boot_control, sizeof boot_control);
    ps1->ram_control = BOOT_RAM_CONTROL;
    ps1->cache_control = BOOT_CACHE_CONTROL;
    map_control(ps1, TS_PS1_MEMORY_CONTROL, sizeof boot_control);
    map_control(ps1, TS_PS1_RAM_CONTROL, 4);
    map_control(ps1, CACHE_CONTROL, 4);
    map_expansion(ps1, EXPANSION_1, EXPANSION_1_SIZE);
    map_expansion(ps1, EXPANSION_3, EXPANSION_3_SIZE);
    ts_ps1_map(ps1, (ts_bus_range){"ROM", TS_PS1_ROM, ROM_REGION_SIZE, .memory = ps1->host.rom,
                                   .memory_size = TS_PS1_ROM_SIZE, .read_only = true,
                                   .write = write_rom});
}
