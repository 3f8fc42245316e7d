/* Fills the bins with no room left for further blocks. */
#include "mistake.h"

int main(void) {
    prepare(1 << LIST_OPAQUE);
    TA_OL_LIMIT = TA_NEXT_OPB_INIT + 128;
    scene_begin();
    ta_polygon(PCW_LIST(LIST_OPAQUE) | PCW_STRIP_LENGTH(1), ISP_GREATER_EQUAL, TSP_OPAQUE, 0);
    for (int i = 0; i < 64; i++) {
        ta_rectangle(100, 100, 200, 200, 1, WHITE);
    }
    ta_end_list();
    return finish();
}
