/* What Holly's buses and DMA engines cost, in CPU cycles of 5 ns.
 *
 * "Measured" is on a console, by fpgadc/dreamcast-tests. "Flycast" is that emulator's model. */
#ifndef TS_MACHINE_DREAMCAST_TIMING_H
#define TS_MACHINE_DREAMCAST_TIMING_H

enum {
    /* One access by the CPU. */
    TS_DC_SYSTEM_READ_CYCLES = 24,  /* measured: a loop that polls SB_ISTNRM takes 28 a turn */
    TS_DC_SYSTEM_WRITE_CYCLES = 12, /* estimate */
    TS_DC_PVR2_READ_CYCLES = 68,    /* Flycast */
    TS_DC_PVR2_WRITE_CYCLES = 24,   /* estimate: as for VRAM */
    TS_DC_VRAM_READ_CYCLES = 82,    /* Flycast */
    TS_DC_VRAM_WRITE_CYCLES = 24,   /* Flycast */
    TS_DC_G1_CYCLES = 40,           /* estimate: ROM, flash and disc drive */
    TS_DC_G2_READ_CYCLES = 120,     /* estimate */
    TS_DC_G2_WRITE_CYCLES = 24,     /* estimate */

    /* What a store queue waits beyond the transfer itself. */
    TS_DC_VRAM_BURST_CYCLES = 24, /* estimate */

    /* From the last byte of a YUV texture to its interrupt. */
    TS_DC_YUV_END_CYCLES = 400, /* estimate */

    /* DMA, for a start and for each 32 bytes. */
    TS_DC_DMA_START_CYCLES = 200,    /* estimate */
    TS_DC_CH2_BLOCK_CYCLES = 11,     /* measured: 128 KiB in 44,887 */
    TS_DC_SORT_LINK_CYCLES = 40,     /* estimate */
    TS_DC_PVR_DMA_BLOCK_CYCLES = 40, /* estimate */
    TS_DC_G2_BLOCK_CYCLES = 160,     /* estimate: 40 MB/s, of a 16-bit bus at 25 MHz */

    /* Maple. */
    TS_DC_MAPLE_WORD_CYCLES = 3200,   /* 2 Mbit/s */
    TS_DC_MAPLE_FRAME_CYCLES = 12000, /* estimate: start and end patterns, and the pad's delay */
    TS_DC_MAPLE_TIMEOUT_UNIT = 4,     /* SB_MSYS counts 20 ns */
};

#endif
