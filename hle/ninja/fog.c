/* Table fog. The PowerVR2 looks up density / z in 128 entries, 16 for each doubling, so entry 0
 * stands for the distance that the density names and entry 127 for 1/248 of it. */
#include "hle/ninja/state.h"

enum { STEPS = 16, FARTHEST = 65536 };

static void set_register(ts_ninja *ninja, uint32_t offset, uint32_t value) {
    ts_pvr2_write_register(ninja->frame.pvr, offset, value, ninja->caller);
}

static void enable_fog(ts_ninja *ninja, ts_ninja_call *call) {
    (void)call;
    ninja->fog = ninja->routine->variant;
}

static void set_fog_register(ts_ninja *ninja, ts_ninja_call *call) {
    set_register(ninja, ninja->routine->variant, call->arg[0]);
}

static uint32_t pack_density(float far) {
    if (!(far < 0)) {
        return 0;
    }
    int exponent = 0;
    float fraction = frexpf(TS_MIN(-far, (float)FARTHEST), &exponent);
    return TS_PVR2_PUT(TS_FOG_DENSITY_MANTISSA, ts_float_to_int(fraction * 256)) |
           TS_PVR2_PUT(TS_FOG_DENSITY_EXPONENT, exponent - 1);
}

static void generate_density(ts_ninja *ninja, ts_ninja_call *call) {
    (void)ninja;
    call->result = pack_density(call->real[0]);
}

/* As a fraction of the distance of entry 0. */
static float distance_of(unsigned entry) {
    return (float)STEPS / (float)((STEPS + entry % STEPS) << entry / STEPS);
}

/* Fog grows evenly from the fraction `start` of the far distance. */
static void write_table(ts_ninja *ninja, uint32_t address, float start) {
    float table[TS_PVR2_FOG_ENTRIES];
    for (unsigned i = 0; i < TS_PVR2_FOG_ENTRIES; i++) {
        table[i] = distance_of(i) > start ? (distance_of(i) - start) / (1 - start) : 0;
    }
    ts_ninja_write_floats(ninja, address, table, TS_PVR2_FOG_ENTRIES);
}

static void generate_table(ts_ninja *ninja, ts_ninja_call *call) {
    write_table(ninja, call->arg[0], 0);
}

/* The ramp begins at an entry, the first that is no farther than the near distance. */
static void generate_ramp(ts_ninja *ninja, ts_ninja_call *call) {
    float near = call->real[0] / call->real[1];
    unsigned entry = 0;
    while (entry < TS_PVR2_FOG_ENTRIES && distance_of(entry) > near) {
        entry++;
    }
    set_register(ninja, TS_PVR2_FOG_DENSITY, pack_density(call->real[1]));
    write_table(ninja, call->arg[0],
                near > distance_of(TS_PVR2_FOG_ENTRIES) ? distance_of(entry) : 0);
}

static uint32_t level(float fog) {
    int32_t scaled = ts_float_to_int(fog * UINT8_MAX);
    return (uint32_t)TS_CLAMP(scaled, 0, UINT8_MAX);
}

/* A register holds an entry and the next, for the hardware to blend between. */
static void set_table(ts_ninja *ninja, ts_ninja_call *call) {
    float table[TS_PVR2_FOG_ENTRIES];
    if (!ts_ninja_read(ninja, call->arg[0], table, sizeof table)) {
        return;
    }
    for (unsigned i = 0; i < TS_PVR2_FOG_ENTRIES; i++) {
        float next = table[TS_MIN(i + 1, TS_PVR2_FOG_ENTRIES - 1)];
        set_register(ninja, TS_PVR2_FOG_TABLE + 4 * i, level(table[i]) << 8 | level(next));
    }
    ts_ninja_charge(ninja, (uint64_t)TS_PVR2_FOG_ENTRIES * TS_NINJA_CHUNK_CYCLES);
}

const ts_ninja_routine ts_ninja_fog_routines[] = {
    {"njFogEnable", enable_fog, true},
    {"njFogDisable", enable_fog, false},
    {"njSetFogColor", set_fog_register, TS_PVR2_FOG_COL_RAM},
    {"njSetFogDensity", set_fog_register, TS_PVR2_FOG_DENSITY},
    {"njGenerateFogDensity", generate_density, 0},
    {"njGenerateFogTable", generate_table, 0},
    {"njGenerateFogTable3", generate_ramp, 0},
    {"njSetFogTable", set_table, 0},
    {0},
};
