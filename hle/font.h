/* The font that stands in for the consoles' own: the PlayStation library's debug text and the
 * boot ROM fonts. Its 95 ASCII glyphs were drawn for this project, so text is legible and lies
 * where it would on a console, but the letters have other shapes.
 */
#ifndef TS_HLE_FONT_H
#define TS_HLE_FONT_H

#include <stdint.h>

enum {
    TS_FONT_FIRST = ' ',
    TS_FONT_LAST = '~',
    TS_FONT_SIZE = 8, /* a cell is this many pixels each way */
    TS_FONT_LARGE_WIDTH = 12,
    TS_FONT_LARGE_HEIGHT = 24,
};

/* Row `y` of a character's 8x8 cell, with the leftmost pixel in bit 7. The ink lies in columns 1
 * to 5, and only descenders reach row 7. Other characters and rows are blank. */
uint8_t ts_font_row(unsigned character, unsigned y);

/* Row `y` of the same glyph enlarged to 12x24, with the leftmost pixel in bit 11. */
uint16_t ts_font_large_row(unsigned character, unsigned y);

#endif
