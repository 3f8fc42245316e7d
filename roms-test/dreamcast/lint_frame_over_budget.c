/* Blends ten layers over the whole screen, which takes the PowerVR2 about two frames. */
#include "mistake.h"

int main(void) {
    prepare(1 << LIST_TRANSLUCENT);
    scene_begin();
    ta_polygon(PCW_LIST(LIST_TRANSLUCENT), ISP_GREATER_EQUAL, TSP_BLEND, 0);
    for (int layer = 1; layer <= 10; layer++) {
        ta_rectangle(0, 0, 640, 480, (float)layer, 0x20ffffff);
    }
    ta_end_list();
    return finish();
}
