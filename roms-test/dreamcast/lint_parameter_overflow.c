/* Sends more polygons than fit in the room for parameters. */
#include "mistake.h"

int main(void) {
    prepare(1 << LIST_OPAQUE);
    TA_ISP_LIMIT = TA_ISP_BASE + 256;
    scene_begin();
    header(LIST_OPAQUE);
    for (int i = 0; i < 16; i++) {
        ta_rectangle(100, 100, 200, 200, 1, WHITE);
    }
    ta_end_list();
    return finish();
}
