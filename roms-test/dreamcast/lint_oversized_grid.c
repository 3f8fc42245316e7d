/* Asks the TA for a grid of 64x16 tiles. */
#include "mistake.h"

int main(void) {
    prepare(1 << LIST_OPAQUE);
    TA_GLOB_TILE_CLIP = 15 << 16 | 63;
    scene_begin();
    header(LIST_OPAQUE);
    ta_end_list();
    return finish();
}
