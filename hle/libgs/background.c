/* Fixed backgrounds: a grid of 16x16 sprites that covers the screen and scrolls by the GPU's
 * drawing offset.
 *
 * The program's work area holds the addresses of two chains of packets, one for each buffer, and
 * then the chains: a packet that sets the offset, one for each cell, and one that restores it. Each
 * frame changes only the offsets and what the cells show. */
#include "hle/libgs/gs.h"

enum { CELL = 16, OFFSET_PACKET_SIZE = 8, CELL_WORDS = 4, CELL_PACKET_SIZE = 4 + 4 * CELL_WORDS };
enum { EMPTY_CELL = 0xffff, OFFSET_BITS = 11 };

typedef struct background {
    uint32_t attribute;
    int16_t x, y, w, h, scrollx, scrolly;
    uint8_t color[3], pad;
    uint32_t map;
} background;

typedef struct cell_map {
    uint8_t cellw, cellh;
    uint16_t ncellw, ncellh, pad;
    uint32_t base, index;
} cell_map;

typedef struct cell {
    uint32_t uv_cba;
    uint16_t flag, tpage;
} cell;

static int cells_across(ts_libgs *gs, ts_gs_global side) {
    return TS_CLAMP(ts_gs_get(gs, side), 0, TS_PS1_VRAM_WIDTH) / CELL + 1;
}

static uint32_t offset_of_buffer(ts_libgs *gs, bool buffer) {
    int origin[2];
    int16_t position[2];
    ts_gs_buffer_origin(gs, buffer, origin);
    ts_gs_read(gs, gs->globals[TS_GS_POSITION], position, sizeof position);
    /* The fields are added, not masked, so a negative one borrows from those above it. */
    int offset = origin[0] + position[0] + (origin[1] + position[1]) * (1 << OFFSET_BITS);
    return ts_gs_offset_command(0, 0) + (ts_gs_get(gs, TS_GS_PSDGPU) ? (uint32_t)offset : 0);
}

static uint32_t init_fix_bg16(ts_libgs *gs) {
    uint32_t blend = ts_bits(ts_gs_read32(gs, ts_gs_argument(gs, 0)), TS_GS_BLEND_BIT, 1);
    uint32_t code = TS_GS_GP0_SPRITE_16 | TS_GS_RAW | blend * TS_GS_BLENDED;
    uint32_t work = ts_gs_argument(gs, 1);
    int columns = cells_across(gs, TS_GS_HWD0);
    int cells = columns * cells_across(gs, TS_GS_VWD0);
    uint32_t at = work + 8;
    for (int buffer = 0; buffer < 2; buffer++) {
        /* The second buffer is taken to lie below the first, wherever it really is. */
        int top = buffer * (uint16_t)ts_gs_get(gs, TS_GS_VWD0);
        ts_gs_write32(gs, work + 4U * (uint32_t)buffer, at);
        ts_gs_write32(gs, at, ts_gs_command(1, at + OFFSET_PACKET_SIZE));
        ts_gs_write32(gs, at + 4, ts_gs_offset_command(0, 0));
        at += OFFSET_PACKET_SIZE;
        for (int i = 0; i < cells; i++, at += CELL_PACKET_SIZE) {
            const uint32_t words[] = {ts_gs_command(CELL_WORDS, at + CELL_PACKET_SIZE),
                                      ts_gs_command(TS_GS_GP0_MODE, 0), ts_gs_command(code, 0),
                                      ts_gs_xy(i % columns * CELL, top + i / columns * CELL)};
            ts_gs_write(gs, at, words, sizeof words);
        }
        ts_gs_write32(gs, at + 4, offset_of_buffer(gs, buffer));
        at += OFFSET_PACKET_SIZE;
        ts_gs_charge(gs, (uint64_t)cells * TS_GS_CYCLES_CELL);
    }
    return 0;
}

static uint32_t wrapped(int value, int count) {
    return (uint32_t)((value % count + count) % count);
}

static void show_cell(ts_libgs *gs, uint32_t packet, const cell_map *map, uint32_t place,
                      uint32_t mode_bits) {
    uint32_t index = (uint16_t)ts_gs_read16(gs, map->index + 2 * place);
    ts_gs_write8(gs, packet + 3, index == EMPTY_CELL ? 0 : CELL_WORDS);
    if (index != EMPTY_CELL) {
        cell shown;
        ts_gs_read(gs, map->base + index * (uint32_t)sizeof shown, &shown, sizeof shown);
        ts_gs_write16(gs, packet + 4, (int)(mode_bits | (shown.tpage & TS_GS_MODE_PAGE)));
        /* The cell's origin is this call, which the command word carries. */
        ts_gs_modify(gs, packet + 8, 4);
        ts_gs_write32(gs, packet + 4 * CELL_WORDS, shown.uv_cba);
    }
}

static uint32_t sort_fix_bg16(ts_libgs *gs) {
    background bg;
    cell_map map;
    ts_gs_read(gs, ts_gs_argument(gs, 0), &bg, sizeof bg);
    if (ts_bits(bg.attribute, TS_GS_HIDDEN_BIT, 1)) {
        return 0;
    }
    ts_gs_read(gs, bg.map, &map, sizeof map);
    if (map.ncellw == 0 || map.ncellh == 0) {
        ts_gs_warn(gs, "the map at 0x%08x has no cells", bg.map);
        return 0;
    }
    bool buffer = ts_gs_get(gs, TS_GS_PSDIDX) == 0;
    uint32_t first = ts_gs_read32(gs, ts_gs_argument(gs, 1) + 4U * buffer);
    ts_gs_write32(gs, first + 4,
                  ts_gs_offset_command(-(bg.scrollx & (CELL - 1)), -(bg.scrolly & (CELL - 1))));
    int columns = cells_across(gs, TS_GS_HWD0);
    int cells = columns * cells_across(gs, TS_GS_VWD0);
    uint32_t at = first + OFFSET_PACKET_SIZE;
    for (int i = 0; i < cells; i++, at += CELL_PACKET_SIZE) {
        uint32_t column = wrapped((bg.scrollx >> 4) + i % columns, map.ncellw);
        uint32_t row = wrapped((bg.scrolly >> 4) + i / columns, map.ncellh);
        show_cell(gs, at, &map, row * map.ncellw + column, ts_gs_mode_bits(bg.attribute));
    }
    ts_gs_charge(gs, (uint64_t)cells * TS_GS_CYCLES_CELL);
    ts_gs_write32(gs, at + 4, offset_of_buffer(gs, buffer));

    /* Alone among the sorters, this one adds the table's offset. */
    ts_gs_sorter sorter = ts_gs_begin_sorting(gs, ts_gs_argument(gs, 2));
    uint32_t entry = ts_gs_entry(&sorter, (uint16_t)ts_gs_argument(gs, 3) + sorter.ot.offset);
    ts_gs_write32(gs, at, ts_gs_command(1, ts_gs_read32(gs, entry)));
    ts_gs_write32(gs, entry, first & TS_GS_LOW_24);
    return 0;
}

const ts_gs_routine ts_gs_background_routines[] = {
    {"GsInitFixBg16", 0x8001f7e0, init_fix_bg16, 300, TS_GS_VERIFIED, ""},
    {"GsSortFixBg16", 0x8001f4b8, sort_fix_bg16, 730, TS_GS_VERIFIED, "--O"},
    {0},
};
