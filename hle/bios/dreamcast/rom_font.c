/* The ROM's font: glyphs of 12x24 pixels, a bit each, with two rows to three bytes. Glyph n is
 * ASCII character 32 + n. They are made from hle/font.h as the guest reads them. */
#include "hle/bios/dreamcast/calls.h"
#include "hle/font.h"

#define FONT_ADDRESS 0xa0100020U

enum { FONT_GET_ADDRESS, FONT_LOCK, FONT_UNLOCK };

enum {
    FONT_OFFSET = FONT_ADDRESS % TS_DC_ROM_SIZE,
    FIRST_PAGE = 0x1000,
    GLYPH_BYTES = TS_FONT_LARGE_WIDTH * TS_FONT_LARGE_HEIGHT / 8,
    NO_BREAK_SPACE = 96,
    WIDE_SPACE = 288, /* the first wide glyph, which takes the room of two */
};

static bool has_glyph(uint32_t glyph) {
    return glyph <= TS_FONT_LAST - TS_FONT_FIRST || glyph == NO_BREAK_SPACE ||
           glyph == WIDE_SPACE || glyph == WIDE_SPACE + 1;
}

static uint32_t font_byte(uint32_t offset) {
    unsigned character = TS_FONT_FIRST + offset / GLYPH_BYTES;
    unsigned y = offset % GLYPH_BYTES / 3 * 2;
    uint32_t rows = (uint32_t)ts_font_large_row(character, y) << TS_FONT_LARGE_WIDTH |
                    ts_font_large_row(character, y + 1);
    return ts_bits(rows, 8 * (2 - offset % 3), 8);
}

static void report_blank(ts_context *context, uint32_t offset) {
    if (offset < FONT_OFFSET) {
        ts_warn(context, "a read of the boot ROM's code, perhaps through a null pointer, gives 0");
    } else {
        ts_unemulated(context, "the boot ROM's font beyond ASCII");
    }
}

uint32_t ts_dc_bios_read_rom(ts_dc_bios *bios, uint32_t offset, unsigned size) {
    /* Two kinds of read want no data: those of the first page, which tell ROMs apart or go through
     * a null pointer, and the sweep of the whole ROM that unlocks the disc drive. */
    bool sweeping = offset < FIRST_PAGE || offset == bios->rom_swept;
    if (sweeping) {
        bios->rom_swept = offset + size;
    }
    if (offset < FONT_OFFSET || !has_glyph((offset - FONT_OFFSET) / GLYPH_BYTES)) {
        if (!sweeping) {
            report_blank(bios->host->context, offset);
        }
        return 0;
    }
    uint32_t value = 0;
    for (unsigned i = 0; i < size; i++) {
        value |= font_byte(offset - FONT_OFFSET + i) << 8 * i;
    }
    return value;
}

ts_sh4_trap_result ts_dc_font_call(void *user, ts_sh4 *sh4, uint32_t address) {
    (void)sh4, (void)address;
    ts_dc_bios *bios = user;
    uint32_t function = ts_dc_begin_call(bios, 1);
    bool was_locked = bios->font_locked;
    switch (function) {
    case FONT_GET_ADDRESS:
        return ts_dc_return(bios->host, FONT_ADDRESS);
    case FONT_LOCK:
        bios->font_locked = true;
        return ts_dc_return(bios->host, was_locked ? TS_DC_FAILED : 0);
    case FONT_UNLOCK:
        bios->font_locked = false;
        return ts_dc_return(bios->host, 0);
    default:
        return ts_dc_unknown_call(bios, "font", function);
    }
}
