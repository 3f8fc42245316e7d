/* A program with two libgs routines of its own, for --hle verify to compare with the shims. A word
 * loaded at 0x80100000 flips those bits of the box's size. */
#include "libgs/libgs.h"

#define FLAW (*(volatile uint32_t *)0x80100000)

uint32_t *GsOUT_PACKET_P;

__attribute__((noipa)) void GsSetWorkBase(PACKET *area) {
    GsOUT_PACKET_P = (uint32_t *)area;
}

__attribute__((noipa)) void GsSortBoxFill(const GsBOXF *box, GsOT *ot, int priority) {
    uint32_t *packet = GsOUT_PACKET_P;
    packet[0] = 4 << 24 | ot->org[priority];
    packet[1] = 0xe1000200;
    packet[2] = 0x60 << 24 | box->b << 16 | box->g << 8 | box->r;
    packet[3] = box->y << 16 | box->x;
    packet[4] = (box->h << 16 | box->w) ^ FLAW;
    ot->org[priority] = (uint32_t)packet & 0xffffff;
    GsOUT_PACKET_P = packet + 5;
}

int main(void) {
    static GsOT_TAG tags[4];
    static uint32_t packets[16];
    GsOT table = {.length = 2, .org = tags};
    GsInitGraph(320, 240, GsOFSGPU, 0, 0);
    GsSetWorkBase((PACKET *)packets);
    GsClearOt(0, 0, &table);
    GsSortBoxFill(&(GsBOXF){0, 10, 20, 30, 40, 200, 100, 50}, &table, 2);
    GsDrawOt(&table);
    return DrawSync(0);
}
