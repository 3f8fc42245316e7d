/* A speed workload for the libgs shims: a torus of 12,800 lit quads, sorted 400 times, every fourth
 * time with fog. Only every eighth table is drawn, so that the shim's share dominates. */
#include "libgs/libgs.h"
#include "libgs/model.h"

enum { COLUMNS = 160, ROWS = 80, PASSES = 400, OT_LENGTH = 12 };

static uint32_t tmd[(COLUMNS + 1) * (ROWS + 1) * 10 + 16];
static uint32_t packets[COLUMNS * ROWS * 9];
static GsOT_TAG tags[1 << OT_LENGTH];

int main(void) {
    GsInitGraph(320, 240, GsOFSGPU, 1, 0);
    GsDefDispBuff(0, 0, 0, 240);
    GsInit3D();
    GsSetProjection(400);
    GsSetRefView2(&(GsRVIEW2){.vpz = -6000});
    GsSetFlatLight(0, &(GsF_LIGHT){50, 60, 70, 255, 240, 220});
    GsSetAmbient(ONE / 4, ONE / 4, ONE / 4);
    GsSetFogParam(&(GsFOGPARAM){-6000, 0x1c00000, 20, 30, 60});

    const Torus torus = {COLUMNS, ROWS, 1100, 450, ONE};
    Model model = model_begin(tmd, 1);
    GsDOBJ2 object = {0};
    model_link(&model,
               model_add(&model, &(Surface){COLUMNS, ROWS, torus_point, &torus, .color = 0x50a0f0}),
               &object);

    GsCOORDINATE2 place;
    GsOT table = {.length = OT_LENGTH, .org = tags};
    GsInitCoordinate2(WORLD, &place);
    for (int pass = 0; pass < PASSES; pass++) {
        MATRIX world;
        MATRIX screen;
        RotMatrix(&(SVECTOR){pass * 23, pass * 9, pass * 5, 0}, &place.coord);
        place.flg = 0;
        GsSetLightMode(pass % 4 == 3);
        GsSetWorkBase((PACKET *)packets);
        GsClearOt(0, 0, &table);
        GsGetLws(&place, &world, &screen);
        GsSetLightMatrix(&world);
        GsSetLsMatrix(&screen);
        GsSortObject4(&object, &table, 0, getScratchAddr(0));
        if (pass % 8 == 0) {
            GsSwapDispBuff();
            GsSortClear(20, 30, 60, &table);
            GsDrawOt(&table);
            DrawSync(0);
        }
    }
    return 0;
}
