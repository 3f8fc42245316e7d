/* Makes the first tile's object list a link to itself. */
#include "mistake.h"

int main(void) {
    prepare(1 << LIST_OPAQUE);
    scene_begin();
    header(LIST_OPAQUE);
    ta_end_list();
    scene_wait_lists();
    REG32(VRAM32 + OBJECT_LISTS) = 0xe0000000 | OBJECT_LISTS;
    return finish();
}
