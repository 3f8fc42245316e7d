/* The Dreamcast's devices and system calls. An input is a list of steps: an access to a register or
 * to memory, a system call, or a pause. The guest itself only spins. */
#include <stdlib.h>

#include "machine/dreamcast/dreamcast.h"
#include "tests/fuzz/fuzz.h"

enum { STEP_WRITE, STEP_READ, STEP_CALL, STEP_PAUSE, STEP_KINDS };
enum { AT_SYSTEM_BUS, AT_PVR2, AT_RAM, AT_DMAC, AT_AICA, AT_RTC, AT_SOUND_RAM, AT_ANYWHERE };
enum { MAX_STEPS = 512, MAX_DMA_BYTES = 0x4000, RAM_WINDOW = 0x0c100000 };

#define CODE 0x8c010000U
#define DMAC 0xffa00000U

static const uint32_t bases[] = {TS_SB_BASE, TS_DC_PVR2_REGISTERS, RAM_WINDOW,      DMAC,
                                 0x00700000, 0x00710000,           TS_DC_SOUND_RAM, 0};
static const uint32_t spans[] = {TS_SB_SIZE, 0x200, 0x400, 0x44, 0x8000, 0x10, 0x20000, 0x20000000};
static const uint32_t vectors[] = {0x8c0000b0, 0x8c0000b4, 0x8c0000b8,
                                   0x8c0000bc, 0x8c0000e0, 0x8c004008};

/* Long transfers and renders are only slow, and the renderer has a target of its own. */
static void write_word(ts_dreamcast *dc, uint32_t address, uint32_t value) {
    uint32_t offset = address % TS_DC_AREA0_MIRROR - TS_SB_BASE;
    if (offset == TS_SB_C2DLEN || offset == TS_SB_PDLEN || offset == TS_SB_ADLEN) {
        value = value % MAX_DMA_BYTES + TS_DC_BLOCK;
    }
    if (address >= DMAC) {
        ts_sh4_write_onchip(dc->host.sh4, address, value);
    } else if (ts_dc_ram(dc, address, 4)) {
        ts_dc_write32(&dc->host, address, value);
    } else if (address % TS_DC_AREA0_MIRROR != TS_DC_PVR2_REGISTERS + TS_PVR2_STARTRENDER) {
        ts_dc_io_write(&dc->host, address, value);
    }
}

static void call(ts_dreamcast *dc, uint32_t vector, uint32_t function, ts_reader *input) {
    ts_sh4 *sh4 = dc->host.sh4;
    uint32_t target = 0;
    ts_dc_read32(&dc->host, vector, &target);
    for (unsigned n = 4; n < 7; n++) {
        ts_sh4_set(sh4, TS_SH4_R0 + n, ts_read_u32(input));
    }
    ts_sh4_set(sh4, TS_SH4_R0 + 1, function);
    ts_sh4_set(sh4, TS_SH4_R0 + 7, function);
    ts_sh4_set(sh4, TS_SH4_PR, CODE);
    ts_sh4_set(sh4, TS_SH4_PC, target);
    ts_machine_step(&dc->machine);
}

static void take_step(ts_dreamcast *dc, ts_reader *input) {
    unsigned kind = ts_read_u8(input) % STEP_KINDS;
    unsigned place = ts_read_u8(input);
    uint32_t offset = ts_read_u32(input);
    uint32_t address =
        bases[place % TS_COUNT(bases)] + (offset & ~3U) % spans[place % TS_COUNT(spans)];
    if (kind == STEP_WRITE) {
        write_word(dc, address, ts_read_u32(input));
    } else if (kind == STEP_READ) {
        ts_dc_io_read(&dc->host, address);
    } else if (kind == STEP_CALL) {
        call(dc, vectors[place % TS_COUNT(vectors)], offset, input);
    } else {
        dc->sched->now += (uint16_t)offset * 4U;
        ts_machine_step(&dc->machine);
    }
}

void fuzz_one(ts_bytes input) {
    static const uint16_t spin[] = {0xaffe, 0x0009};
    const ts_options options = {.console = TS_CONSOLE_DREAMCAST, .threads = 1, .interpret = true};
    ts_machine *machine = ts_machine_from_memory(spin, sizeof spin, &options, NULL);
    if (!machine) {
        abort();
    }
    ts_reader reader = ts_reader_of(input);
    for (int i = 0; i < MAX_STEPS && ts_reader_left(&reader); i++) {
        if (machine->context->status == TS_RUNNING) {
            take_step((ts_dreamcast *)machine, &reader);
        }
    }
    ts_image picture = {0};
    /* Scan-out costs as much as all the rest. */
    if (input.size % 8 == 0) {
        ts_machine_picture(machine, &picture);
    }
    ts_image_free(&picture);
    ts_machine_destroy(machine);
}

static void put_step(ts_buffer *seed, uint8_t kind, uint8_t place, uint32_t offset) {
    ts_put_u8(seed, kind);
    ts_put_u8(seed, place);
    ts_put_u32(seed, offset);
}

/* Rows of place, offset and value. A pause follows them. */
static void add_writes(const uint32_t (*writes)[3], size_t count) {
    ts_buffer seed = {0};
    for (size_t i = 0; i < count; i++) {
        put_step(&seed, STEP_WRITE, (uint8_t)writes[i][0], writes[i][1]);
        ts_put_u32(&seed, writes[i][2]);
    }
    put_step(&seed, STEP_PAUSE, 0, UINT16_MAX);
    put_step(&seed, STEP_READ, AT_PVR2, TS_PVR2_SPG_STATUS);
    fuzz_add_seed(ts_buffer_bytes(&seed));
    ts_buffer_free(&seed);
}

#define ADD_WRITES(...) \
    add_writes((const uint32_t[][3]){__VA_ARGS__}, TS_COUNT(((const uint32_t[][3]){__VA_ARGS__})))
#define SB(name, value) \
    { AT_SYSTEM_BUS, TS_SB_##name, value }

static void add_call(uint8_t vector, uint32_t function, uint32_t a, uint32_t b, uint32_t c) {
    ts_buffer seed = {0};
    put_step(&seed, STEP_CALL, vector, function);
    ts_put_bytes(&seed, (const uint32_t[]){a, b, c}, 3 * sizeof a);
    fuzz_add_seed(ts_buffer_bytes(&seed));
    ts_buffer_free(&seed);
}

void fuzz_make_seeds(void) {
    ADD_WRITES({AT_DMAC, 0x20, RAM_WINDOW}, {AT_DMAC, 0x28, 64}, {AT_DMAC, 0x2c, 0x12c1},
               SB(C2DSTAT, 0x10800000), SB(C2DLEN, 1024), SB(C2DST, 1));
    ADD_WRITES({AT_RAM, 0, 0x20}, {AT_RAM, 0x38, 1}, {AT_RAM, 0x3c, 2}, SB(SDSTAW, RAM_WINDOW),
               SB(SDBAAW, RAM_WINDOW), SB(SDST, 1));
    ADD_WRITES(SB(PDSTAP, TS_DC_VRAM64), SB(PDSTAR, RAM_WINDOW), SB(PDLEN, 64), SB(PDEN, 1),
               SB(PDST, 1));
    ADD_WRITES(SB(ADSTAG, TS_DC_SOUND_RAM), SB(ADSTAR, RAM_WINDOW), SB(ADLEN, 64), SB(ADEN, 1),
               SB(ADST, 1), {AT_SOUND_RAM, 8, 1}, {AT_AICA, 0x2c00, 0}, {AT_RTC, 8, 1});
    ADD_WRITES({AT_RAM, 0, 0x80000000}, {AT_RAM, 4, RAM_WINDOW + 0x100}, {AT_RAM, 8, 0x2001},
               SB(MDSTAR, RAM_WINDOW), SB(MDEN, 1), SB(MDST, 1));
    ADD_WRITES({AT_PVR2, TS_PVR2_SPG_LOAD, 0x0270035f}, {AT_PVR2, TS_PVR2_SPG_CONTROL, 0x190},
               {AT_PVR2, TS_PVR2_SPG_HBLANK_INT, 0x2000}, {AT_PVR2, TS_PVR2_FB_R_SOF2, 0x7ffff0},
               {AT_PVR2, TS_PVR2_FB_R_CTRL, 9}, {AT_ANYWHERE, TS_DC_VRAM32, 1});
    /* A sound through the driver's queue, and one through a channel's registers. */
    ADD_WRITES({AT_SOUND_RAM, 8, 1}, {AT_AICA, 0x2c00, 0}, {AT_SOUND_RAM, 0x10018, 24},
               {AT_SOUND_RAM, 0x1001c, 2}, {AT_SOUND_RAM, 0x10038, 1}, {AT_SOUND_RAM, 0x10050, 40},
               {AT_SOUND_RAM, 0x10054, 44100}, {AT_SOUND_RAM, 0x10000, 96});
    ADD_WRITES({AT_AICA, 0x08, 4}, {AT_AICA, 0x0c, 20}, {AT_AICA, 0x18, 0x100},
               {AT_AICA, 0, 0xc200}, {AT_AICA, 0x280c, 0});
    add_call(0, 3, 0, 0, 0);
    add_call(1, 1, 0, 0, 0);
    add_call(2, 1, 0x1a000, RAM_WINDOW, 16);
    add_call(3, 10, RAM_WINDOW, 0, 0);
    add_call(5, 0, 1, 1, RAM_WINDOW);
}
