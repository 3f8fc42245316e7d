/* The fonts in the ROM, drawn from the project's own glyphs: the narrow ASCII set, which programs
 * read from its fixed address, and the full-width forms of ASCII among the Shift-JIS characters.
 * The wide glyphs do not lie in the real ROM's order, so only Krom2RawAdd finds them. */
#include "hle/font.h"
#include "hle/bios/ps1/internal.h"

enum { GLYPH_ROWS = 15, NARROW_FONT = 0x7f8de, WIDE_FONT = 0x66000 };
enum {
    SJIS_SYMBOLS = 0x8140,
    SJIS_ZERO = 0x824f,
    SJIS_CAPITAL_A = 0x8260,
    SJIS_SMALL_A = 0x8281,
    SJIS_LAST = 0x9872,
    LETTERS = 26,
};

/* The first row of Shift-JIS, with a space for what ASCII lacks. */
static const char symbols[] = "   ,. :;?!   ` ^ _          --/\\~ |  ''\"\"()  []{"
                              "}          +-    = <>           $  %#&*@";

static uint8_t glyph_row(unsigned character, unsigned y) {
    return ts_font_row(character, y / 2);
}

void ts_ps1_install_font(ts_ps1_host *host) {
    uint8_t *row = host->rom + NARROW_FONT;
    for (unsigned character = '!'; character <= TS_FONT_LAST; character++) {
        for (unsigned y = 0; y < GLYPH_ROWS; y++) {
            *row++ = glyph_row(character, y);
        }
    }
}

static unsigned ascii_of(uint32_t code) {
    if (code - SJIS_SYMBOLS < sizeof symbols - 1) {
        return (unsigned)symbols[code - SJIS_SYMBOLS];
    }
    if (code - SJIS_ZERO < 10) {
        return '0' + code - SJIS_ZERO;
    }
    if (code - SJIS_CAPITAL_A < LETTERS) {
        return 'A' + code - SJIS_CAPITAL_A;
    }
    return code - SJIS_SMALL_A < LETTERS ? 'a' + code - SJIS_SMALL_A : ' ';
}

/* A glyph is drawn into the ROM when it is asked for. */
static uint32_t find_wide_glyph(ts_ps1_call *call) {
    uint32_t code = argument(call, 0) & UINT16_MAX;
    if (code < SJIS_SYMBOLS || code > SJIS_LAST) {
        return FAILURE;
    }
    unsigned character = ascii_of(code);
    if (character == ' ' && code != SJIS_SYMBOLS) {
        ts_unemulated(call->host->context, "the ROM font beyond ASCII");
    }
    uint32_t offset = WIDE_FONT + (character - ' ') * GLYPH_ROWS * 2;
    for (unsigned y = 0; y < GLYPH_ROWS; y++) {
        uint16_t doubled = 0;
        for (unsigned x = 0; x < TS_FONT_SIZE; x++) {
            doubled |= ts_bits(glyph_row(character, y), x, 1) * 3 << 2 * x;
        }
        ts_store16(&call->host->rom[offset + 2 * y], __builtin_bswap16(doubled));
    }
    return KSEG1 + TS_PS1_ROM + offset;
}

const ts_ps1_service ts_ps1_font_services[] = {
    SERVICE("Krom2RawAdd", find_wide_glyph, 0xb51),
    END_OF_SERVICES,
};
