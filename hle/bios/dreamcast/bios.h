/* What stands in for the Dreamcast's boot ROM, its flash memory and the dcload program loader.
 *
 * It leaves the console as a loader would, and answers the system calls whose vectors lie at the
 * start of RAM. No code of the ROM is needed: each vector leads to a host trap in the ROM's address
 * range. docs/dreamcast.md lists the calls. */
#ifndef TS_HLE_BIOS_DREAMCAST_BIOS_H
#define TS_HLE_BIOS_DREAMCAST_BIOS_H

#include "hle/bios/dreamcast/host.h"

enum {
    TS_DC_ROM_SIZE = 2 << 20,
    TS_DC_FLASH_SIZE = 128 << 10,
    TS_DC_START_TIME = 946684800, /* every run begins on 1 January 2000; from 1970, in seconds */
};

typedef struct ts_dc_bios {
    ts_dc_host *host;
    uint8_t flash[TS_DC_FLASH_SIZE];

    uint32_t rom_swept; /* how far the guest has read the ROM in order from its start */
    bool font_locked;

    uint32_t disc_requests;
    bool disc_request_open;
    uint32_t sector_mode[3];

    int exit_status; /* as far as it is known, for the ways out that carry none */
    bool shutting_down;
} ts_dc_bios;

/* Prepares a zeroed `bios` and the console to run a program that is already in RAM. */
bool ts_dc_bios_boot(ts_dc_bios *bios, ts_dc_host *host, uint32_t entry, ts_error *error);

/* A read of the ROM. It holds the font's ASCII glyphs, and otherwise zeros. */
uint32_t ts_dc_bios_read_rom(ts_dc_bios *bios, uint32_t offset, unsigned size);

/* The guest leaves for the menu, or resets the console: either ends the run. */
void ts_dc_bios_leave(ts_dc_bios *bios);

#endif
