/* Text on the screen: the 8x8 debug font (Fnt) and the 16x16 one (KanjiFnt).
 *
 * A stream collects characters for a window until it is flushed. The glyphs are the project's own,
 * uploaded where the library puts its font, and there are none beyond ASCII. */
#include "hle/font.h"
#include "hle/libgs/gs.h"

enum { SHEET_COLUMNS = 16, CLUT_COLORS = 16, CLUT_ROW = 128, TAB_CELLS = 4, KANJI_STREAMS = 4 };
enum { SMALL = 8, SMALL_ROWS = 4, LARGE = 16, LARGE_ROWS = 6, NARROW_LARGE = 12 };
enum { PAGE_WIDTH = 64, PIXELS_PER_HALFWORD = 4, BLENDED_BACKGROUND = 2 };

/* Uploads a 4-bit sheet of glyphs that are `size` pixels square, and its CLUT. */
static void upload_font(ts_libgs *gs, int size, int rows, int x, int y, int clut_x, int clut_y) {
    uint8_t sheet[SHEET_COLUMNS * LARGE / 2 * LARGE_ROWS * LARGE] = {0};
    int width = SHEET_COLUMNS * size;
    for (int i = 0; i < width * rows * size; i++) {
        int column = i % width;
        int row = i / width;
        int character = TS_FONT_FIRST + row / size * SHEET_COLUMNS + column / size;
        unsigned ink = ts_font_row((unsigned)character, (unsigned)(row % size * SMALL / size));
        sheet[i / 2] |= (ink << (column % size * SMALL / size) >> 7 & 1) << i % 2 * 4;
    }
    const uint16_t clut[CLUT_COLORS] = {0, UINT16_MAX};
    ts_gs_send_image(gs, (ts_gs_rect){(int16_t)clut_x, (int16_t)clut_y, CLUT_COLORS, 1}, clut);
    ts_gs_send_image(gs,
                     (ts_gs_rect){(int16_t)x, (int16_t)y, (int16_t)(width / PIXELS_PER_HALFWORD),
                                  (int16_t)(rows * size)},
                     sheet);
}

static int16_t short_argument(ts_libgs *gs, unsigned index) {
    return (int16_t)ts_gs_argument(gs, index);
}

static uint32_t fnt_load(ts_libgs *gs) {
    int x = short_argument(gs, 0);
    int y = short_argument(gs, 1);
    ts_gs_font *font = &gs->debug_font;
    upload_font(gs, SMALL, SMALL_ROWS, x, y, x, y + CLUT_ROW);
    font->tpage = ts_gs_tpage(0, 0, (uint32_t)x, (uint32_t)y);
    font->clut = ts_gs_clut((uint32_t)x, (uint32_t)(y + CLUT_ROW));
    font->count = 0;
    return 0;
}

/* The window is in the first four arguments, and the background and capacity in the last two. */
static uint32_t open_stream(ts_libgs *gs, ts_gs_font *font, unsigned limit, unsigned last) {
    if (font->count >= limit) {
        return UINT32_MAX;
    }
    font->characters = font->count ? font->characters : 0;
    int32_t wanted = (int32_t)ts_gs_argument(gs, last);
    ts_gs_stream *stream = &font->streams[font->count];
    stream->window = (ts_gs_rect){short_argument(gs, 0), short_argument(gs, 1),
                                  short_argument(gs, 2), short_argument(gs, 3)};
    stream->background = ts_gs_argument(gs, last - 1);
    stream->tpage = font->tpage;
    stream->clut = font->clut;
    stream->capacity = TS_MIN((unsigned)TS_MAX(wanted, 0), TS_GS_STREAM_TEXT - font->characters);
    stream->length = 0;
    font->characters += stream->capacity;
    return font->count++;
}

static uint32_t fnt_open(ts_libgs *gs) {
    return open_stream(gs, &gs->debug_font, TS_GS_STREAMS, 5);
}

static uint32_t kanji_fnt_open(ts_libgs *gs) {
    ts_gs_font *font = &gs->kanji_font;
    int x = short_argument(gs, 4) & -PAGE_WIDTH;
    int y = short_argument(gs, 5);
    upload_font(gs, LARGE, LARGE_ROWS, x, y, short_argument(gs, 6), short_argument(gs, 7));
    font->tpage = ts_gs_tpage(0, 0, (uint32_t)x, (uint32_t)y);
    font->clut = ts_gs_clut(ts_gs_argument(gs, 6), ts_gs_argument(gs, 7));
    uint32_t id = open_stream(gs, font, KANJI_STREAMS, 9);
    if (id < KANJI_STREAMS) {
        font->streams[id].v = (uint8_t)y;
    }
    return id;
}

static uint32_t kanji_fnt_close(ts_libgs *gs) {
    gs->kanji_font.count = 0;
    return 0;
}

static uint32_t set_dump_fnt(ts_libgs *gs) {
    if (ts_gs_argument(gs, 0) < gs->debug_font.count) {
        gs->debug_font.chosen = ts_gs_argument(gs, 0);
    }
    return 0;
}

/* A first argument that is no stream's number means the default stream. */
static ts_gs_stream *find_stream(ts_libgs *gs, ts_gs_font *font) {
    uint32_t id = ts_gs_argument(gs, 0) < font->count ? ts_gs_argument(gs, 0) : font->chosen;
    return id < font->count ? &font->streams[id] : NULL;
}

static uint32_t print(ts_libgs *gs, ts_gs_font *font) {
    ts_gs_stream *stream = find_stream(gs, font);
    if (!stream) {
        return UINT32_MAX;
    }
    ts_buffer text = {0};
    ts_ps1_format(gs->call, ts_gs_argument(gs, 0) < font->count, &text);
    size_t kept = TS_MIN(text.size, stream->capacity - stream->length);
    bool whole = kept == text.size;
    if (kept > 0) {
        memcpy(stream->text + stream->length, text.data, kept);
    }
    stream->length += (unsigned)kept;
    ts_gs_charge(gs, text.size * TS_GS_CYCLES_CHARACTER / 2);
    ts_buffer_free(&text);
    return whole ? stream->length : UINT32_MAX;
}

static uint32_t fnt_print(ts_libgs *gs) {
    return print(gs, &gs->debug_font);
}

static uint32_t kanji_fnt_print(ts_libgs *gs) {
    return print(gs, &gs->kanji_font);
}

enum { HEAD_WORDS = 5, GLYPH_WORDS = 3 };

typedef struct typesetter {
    ts_libgs *gs;
    const ts_gs_stream *stream;
    ts_reader text;
    int size, x, y, widest;
    uint32_t color;
    bool proportional;
    unsigned count;
    uint32_t words[HEAD_WORDS + GLYPH_WORDS * TS_GS_STREAM_TEXT];
} typesetter;

/* "~cRGB" sets the colour, a digit for each channel; "~p" narrows the large lower case. */
static void read_escape(typesetter *setter) {
    uint8_t letter = ts_read_u8(&setter->text);
    setter->proportional |= letter == 'p' && setter->size == LARGE;
    if (letter == 'c' && setter->size == SMALL) {
        uint8_t color[3];
        for (int i = 0; i < 3; i++) {
            color[i] = (uint8_t)((ts_read_u8(&setter->text) - '0') * 16);
        }
        setter->color = ts_gs_rgb(color);
    }
}

/* Shift-JIS has wide forms of the ASCII digits and letters; the rest show as question marks. */
static unsigned read_wide(typesetter *setter, unsigned lead) {
    static const struct {
        unsigned first, count;
        char ascii;
    } runs[] = {{0x8140, 1, ' '}, {0x824f, 10, '0'}, {0x8260, 26, 'A'}, {0x8281, 26, 'a'}};
    unsigned code = lead << 8 | ts_read_u8(&setter->text);
    for (size_t i = 0; i < TS_COUNT(runs); i++) {
        if (code - runs[i].first < runs[i].count) {
            return (unsigned)runs[i].ascii + code - runs[i].first;
        }
    }
    ts_unemulated(setter->gs->context, "the ROM's Japanese font");
    return '?';
}

static void set_glyph(typesetter *setter, unsigned character) {
    bool large = setter->size == LARGE;
    character = large && character > INT8_MAX ? read_wide(setter, character) : character;
    bool lower = character >= 'a' && character <= 'z';
    unsigned glyph = (lower && !large ? character - 'a' + 'A' : character) - TS_FONT_FIRST;
    if (glyph > 0 && glyph < SHEET_COLUMNS * (large ? LARGE_ROWS : SMALL_ROWS)) {
        unsigned u = glyph % SHEET_COLUMNS * (unsigned)setter->size;
        unsigned v = (glyph / SHEET_COLUMNS * (unsigned)setter->size + setter->stream->v) % 256;
        uint32_t *words = setter->words + setter->count;
        words[0] = ts_gs_command(large ? TS_GS_GP0_SPRITE_16 : TS_GS_GP0_SPRITE_8, setter->color);
        words[1] = ts_gs_xy(setter->x, setter->y);
        words[2] = u | v << 8 | (uint32_t)setter->stream->clut << 16;
        setter->count += GLYPH_WORDS;
    }
    setter->x += lower && setter->proportional ? NARROW_LARGE : setter->size;
}

/* A window of no width never wraps, and its background fits the text. */
static void typeset(typesetter *setter) {
    ts_gs_rect window = setter->stream->window;
    while (ts_reader_left(&setter->text) > 0) {
        uint8_t character = ts_read_u8(&setter->text);
        if (character == '~') {
            read_escape(setter);
        } else if (character == '\t') {
            setter->x += TAB_CELLS * setter->size;
        } else if (character != '\n') {
            set_glyph(setter, character);
        }
        if (character == '\n' || (window.w != 0 && setter->x >= window.x + window.w)) {
            setter->widest = TS_MAX(setter->widest, setter->x);
            setter->x = window.x;
            setter->y += setter->size;
            if (setter->y >= window.y + window.h) {
                return;
            }
        }
    }
}

static uint32_t flush(ts_libgs *gs, ts_gs_font *font, int size) {
    ts_gs_stream *stream = find_stream(gs, font);
    if (!stream) {
        return 0;
    }
    ts_gs_rect window = stream->window;
    typesetter setter = {gs,
                         stream,
                         ts_reader_of((ts_bytes){stream->text, stream->length}),
                         .size = size,
                         .x = window.x,
                         .y = window.y,
                         .color = TS_GS_NEUTRAL,
                         .count = stream->background ? HEAD_WORDS : 2};
    typeset(&setter);
    setter.words[0] = ts_gs_command(TS_GS_GP0_MODE, stream->tpage);
    setter.words[1] = ts_gs_command(TS_GS_GP0_WINDOW, 0);
    if (stream->background) {
        uint32_t blend = stream->background == BLENDED_BACKGROUND ? TS_GS_BLENDED : 0;
        setter.words[2] = ts_gs_command(TS_GS_GP0_TILE | blend, 0);
        setter.words[3] = ts_gs_xy(window.x, window.y);
        setter.words[4] = window.w ? ts_gs_xy(window.w, window.h)
                                   : ts_gs_xy(setter.widest - window.x, setter.y - window.y + size);
    }
    ts_gs_charge(gs, (uint64_t)stream->length * TS_GS_CYCLES_CHARACTER);
    ts_gs_send_words(gs, setter.words, setter.count);
    stream->length = 0;
    /* The real result is the list that was sent. This one is empty, but safe to draw. */
    return ts_gs_end_packet(gs);
}

static uint32_t fnt_flush(ts_libgs *gs) {
    return flush(gs, &gs->debug_font, SMALL);
}

static uint32_t kanji_fnt_flush(ts_libgs *gs) {
    return flush(gs, &gs->kanji_font, LARGE);
}

enum { DRAWS = TS_GS_NEEDS_CPU | TS_GS_QUEUES };

const ts_gs_routine ts_gs_text_routines[] = {
    {"FntLoad", 0x8002527c, fnt_load, 7000, DRAWS, ""},
    {"FntOpen", 0x80025320, fnt_open, 15000, TS_GS_NEEDS_CPU, ""},
    {"FntPrint", 0x800258fc, fnt_print, 200, TS_GS_NEEDS_CPU, ""},
    {"FntFlush", 0x800255d8, fnt_flush, 1000, DRAWS, ""},
    {"SetDumpFnt", 0, set_dump_fnt, 30, TS_GS_NEEDS_CPU, ""},
    {"KanjiFntOpen", 0x8002632c, kanji_fnt_open, 80000, DRAWS | TS_GS_DEVICE, ""},
    {"KanjiFntPrint", 0x80026a2c, kanji_fnt_print, 200, TS_GS_NEEDS_CPU | TS_GS_DEVICE, ""},
    {"KanjiFntFlush", 0x8002665c, kanji_fnt_flush, 1000, DRAWS | TS_GS_DEVICE, ""},
    {"KanjiFntClose", 0x8002663c, kanji_fnt_close, 20, TS_GS_NEEDS_CPU | TS_GS_DEVICE, ""},
    {0},
};
