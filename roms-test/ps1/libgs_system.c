/* The libgs shims that need the whole machine: the vertical blank, pads, the GPU's queue and text.
 * It expects Start on the first pad. */
#include "libgs/libgs.h"
#include "libgs/model.h"
#include "runtime/runtime.h"

enum { WHITE = 0x7fff, NTSC_LINES = 263 };

static volatile int callbacks;
static GsOT_TAG tags[256];
static GsOT table = {.length = 8, .org = tags};
static uint32_t packets[1000];

static void count_callback(void) {
    callbacks++;
}

static void check_vsync(void) {
    VSync(0);
    int start = VSync(-1);
    VSyncCallback(count_callback);
    VSync(0);
    CHECK_EQUAL(VSync(-1) - start, 1);
    VSync(3);
    CHECK_EQUAL(VSync(-1) - start, 4);
    CHECK_EQUAL(callbacks, 4);
    VSyncCallback(0);
    VSync(0);
    CHECK_EQUAL(callbacks, 4);
    while (VSync(-1) == start + 5) {
    }
    CHECK_NEAR(VSync(1), NTSC_LINES, 2);
}

static void check_pads(void) {
    volatile uint8_t *first;
    volatile uint8_t *second;
    GetPadBuf(&first, &second);
    CHECK_EQUAL(first[0], 0xff);
    VSync(0);
    CHECK_EQUAL(first[0] << 16 | first[1] << 8 | first[2], 0x41ff ^ PAD_START);
    CHECK_EQUAL(second[2], 0xff);
}

static void begin_table(void) {
    GsSetWorkBase((PACKET *)packets);
    GsClearOt(0, 0, &table);
}

/* Drawing runs behind the CPU, and a transfer waits its turn. */
static void check_queue(void) {
    static uint32_t pixels;
    begin_table();
    for (int i = 0; i < 40; i++) {
        GsSortBoxFill(&(GsBOXF){0, 0, 0, 320, 240, i ? 0 : 255, 0, 0}, &table, i);
    }
    VSync(0);
    GsDrawOt(&table);
    StoreImage(&(RECT){318, 239, 2, 1}, &pixels);
    CHECK_RANGE(VSync(1), 0, 10);
    CHECK(DrawSync(1) > 0);
    CHECK_EQUAL(pixels, 0);
    DrawSync(0);
    CHECK(VSync(1) > NTSC_LINES);
    CHECK_EQUAL(DrawSync(1), 0);
    CHECK_EQUAL(pixels, 0x001f001f);
}

static int ink_in_cell(int column, int row, int color) {
    static uint16_t cell[64] __attribute__((aligned(4)));
    StoreImage(&(RECT){16 + column * 8, 16 + row * 8, 8, 8}, cell);
    DrawSync(0);
    int ink = 0;
    for (size_t i = 0; i < COUNT(cell); i++) {
        ink += (cell[i] & WHITE) == color;
    }
    return ink;
}

static void check_text(void) {
    ClearImage(&(RECT){0, 0, 320, 240}, 0, 0, 0);
    FntLoad(960, 256);
    int stream = FntOpen(16, 16, 24, 16, 0, 20);
    CHECK_EQUAL(FntPrint(stream, "%c %s~c080%d\nlost", 'h', "H", 7), 14);
    FntFlush(-1);
    CHECK(ink_in_cell(0, 0, WHITE) > 8);
    CHECK_EQUAL(ink_in_cell(1, 0, 0), 64);
    CHECK_EQUAL(ink_in_cell(2, 0, WHITE), ink_in_cell(0, 0, WHITE));
    CHECK(ink_in_cell(0, 1, 0x03e0) > 5);
    CHECK_EQUAL(ink_in_cell(0, 2, 0), 64);
    CHECK_EQUAL(FntPrint(stream, "%30d", 1), -1);
}

static void flat_point(const void *shape, int column, int row, SVECTOR *position, SVECTOR *normal) {
    (void)shape;
    *position = (SVECTOR){column * 10, row * 10, 800, 0};
    *normal = (SVECTOR){0, 0, -ONE, 0};
}

/* The symbol table says how large the array is: two of the four quads fit. */
static void check_full_packet_area(void) {
    static uint32_t tmd[100];
    static uint32_t small_area[20];
    Model model = model_begin(tmd, 1);
    GsDOBJ2 object = {0};
    model_link(&model, model_add(&model, &(Surface){.columns = 4, .rows = 1, .point = flat_point}),
               &object);
    begin_table();
    GsSetWorkBase((PACKET *)small_area);
    GsSetLsMatrix(&GsIDMATRIX);
    GsSortObject4(&object, &table, 0, getScratchAddr(0));
    CHECK_EQUAL(GsGetWorkBase() - (PACKET *)small_area, 2 * 36);
}

static void check_looped_table(void) {
    begin_table();
    tags[0] = (uint32_t)&tags[255] & LIST_END;
    GsDrawOt(&table);
    CHECK_EQUAL(DrawSync(0), -1);
    CHECK_EQUAL(DrawSync(1), 0);
}

int main(void) {
    GsInitGraph(320, 240, GsOFSGPU, 0, 0);
    GsDefDispBuff(0, 0, 0, 0);
    check_vsync();
    check_pads();
    check_queue();
    check_text();
    check_full_packet_area();
    check_looped_table();
    return check_summary();
}
