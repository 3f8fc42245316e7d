/* Three parallel lights, ambient light and fog, all of which end up in GTE registers. */
#include "hle/libgs/gs.h"

enum { LIGHTS = 3, LIGHT_MODES = 4, COLOR_SHIFT = 4 };

static uint32_t set_flat_light(ts_libgs *gs) {
    uint32_t id = ts_gs_argument(gs, 0);
    ts_gs_light light;
    ts_gs_read(gs, ts_gs_argument(gs, 1), &light, sizeof light);
    int32_t length = ts_gs_length(light.direction[0], light.direction[1], light.direction[2]);
    if (length == 0) {
        return UINT32_MAX;
    }
    ts_gs_matrix directions = ts_gs_read_matrix(gs, gs->globals[TS_GS_LIGHTWSMATRIX]);
    ts_gs_matrix colors = ts_gs_read_matrix(gs, gs->globals[TS_GS_LIGHT_COLORS]);
    for (int i = 0; i < 3 && id < LIGHTS; i++) {
        directions.m[id][i] = ts_gs_ratio(ts_gs_negated(light.direction[i]), length);
        colors.m[i][id] = ts_gs_ratio(light.color[i], UINT8_MAX);
    }
    ts_gs_write_matrix(gs, gs->globals[TS_GS_LIGHTWSMATRIX], &directions);
    ts_gs_write_matrix(gs, gs->globals[TS_GS_LIGHT_COLORS], &colors);
    ts_gs_load_matrix(gs, TS_GTE_MX_COLOR, &colors);
    return 0;
}

static uint32_t set_local_light_matrix(ts_libgs *gs) {
    ts_gs_matrix directions = ts_gs_read_matrix(gs, gs->globals[TS_GS_LIGHTWSMATRIX]);
    ts_gs_matrix world = ts_gs_read_matrix(gs, ts_gs_argument(gs, 0));
    ts_gs_matrix kept = gs->gte->transform[TS_GTE_MX_ROTATION];
    ts_gs_matrix local = ts_gs_multiply(gs, &directions, &world);
    ts_gs_load_transform(gs, &kept);
    ts_gs_load_matrix(gs, TS_GTE_MX_LIGHT, &local);
    return 0;
}

static uint32_t set_light_matrix(ts_libgs *gs) {
    ts_gs_matrix matrix = ts_gs_read_matrix(gs, ts_gs_argument(gs, 0));
    ts_gs_load_matrix(gs, TS_GTE_MX_LIGHT, &matrix);
    return 0;
}

static uint32_t set_ambient(ts_libgs *gs) {
    for (unsigned i = 0; i < 3; i++) {
        ts_gte_write(gs->gte, TS_GTE_RBK + i, ts_gs_argument(gs, i) >> COLOR_SHIFT << COLOR_SHIFT);
    }
    return 0;
}

static uint32_t set_light_mode(ts_libgs *gs) {
    uint32_t mode = ts_gs_argument(gs, 0);
    if (mode < LIGHT_MODES) {
        ts_gs_set(gs, TS_GS_LIGHT_MODE, (int32_t)mode);
    } else {
        ts_gs_warn(gs, "the mode must be 0 to 3, so it stays as it was");
    }
    return 0;
}

static uint32_t set_fog_param(ts_libgs *gs) {
    ts_gs_fog fog;
    ts_gs_read(gs, ts_gs_argument(gs, 0), &fog, sizeof fog);
    gs->gte->dqa = fog.dqa;
    gs->gte->dqb = fog.dqb;
    for (unsigned i = 0; i < 3; i++) {
        ts_gte_write(gs->gte, TS_GTE_RFC + i, (uint32_t)fog.color[i] << COLOR_SHIFT);
    }
    return 0;
}

const ts_gs_routine ts_gs_light_routines[] = {
    {"GsSetFlatLight", 0x80021f90, set_flat_light, 600, TS_GS_FUNCTION, ""},
    {"GsSetLightMatrix", 0x80021ac0, set_local_light_matrix, 510, TS_GS_VERIFIED, ""},
    {"SetLightMatrix", 0x8002d718, set_light_matrix, 45, TS_GS_VERIFIED, ""},
    {"GsSetAmbient", 0x80022600, set_ambient, 60, TS_GS_VERIFIED, ""},
    {"GsSetLightMode", 0x80022524, set_light_mode, 40, TS_GS_VERIFIED, ""},
    {"GsSetFogParam", 0x800225b0, set_fog_param, 100, TS_GS_VERIFIED, ""},
    {0},
};
