/* The PowerVR2's one palette of 1024 colours, which all paletted textures share in banks. */
#include "formats/pvr.h"
#include "hle/ninja/state.h"

static void set_palette_mode(ts_ninja *ninja, ts_ninja_call *call) {
    uint32_t format = ninja->textures.palette_format = call->arg[0];
    uint32_t narrow = format <= TS_PVR_ARGB4444 ? format : TS_PVR_ARGB1555;
    ts_pvr2_write_register(ninja->frame.pvr, TS_PVR2_PAL_RAM_CTRL,
                           format == TS_PVR_ARGB8888 ? TS_PAL_8888 : narrow, ninja->caller);
}

static void set_palette_data(ts_ninja *ninja, ts_ninja_call *call) {
    uint32_t first = call->arg[0], count = call->arg[1], color = 0;
    uint32_t size = ninja->textures.palette_format == TS_PVR_ARGB8888 ? 4 : 2;
    if (first > TS_PVR2_PALETTE_ENTRIES || count > TS_PVR2_PALETTE_ENTRIES - first) {
        ts_ninja_warn(ninja, "the colours run past the palette's %d", TS_PVR2_PALETTE_ENTRIES);
        return;
    }
    for (uint32_t i = 0; i < count && ts_ninja_read(ninja, call->arg[2] + i * size, &color, size);
         i++) {
        ts_pvr2_write_register(ninja->frame.pvr, TS_PVR2_PALETTE_RAM + 4 * (first + i), color,
                               ninja->caller);
    }
    ts_ninja_charge(ninja, (uint64_t)count * TS_NINJA_CHUNK_CYCLES);
}

const ts_ninja_routine ts_ninja_palette_routines[] = {
    {"njSetPaletteMode", set_palette_mode, 0},
    {"njSetPaletteData", set_palette_data, 0},
    {0},
};
