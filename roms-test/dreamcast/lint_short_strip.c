/* Ends a strip at its second vertex. */
#include "mistake.h"

int main(void) {
    prepare(1 << LIST_OPAQUE);
    scene_begin();
    header(LIST_OPAQUE);
    ta_vertex(100, 100, 1, WHITE, false);
    ta_vertex(300, 100, 1, WHITE, true);
    ta_end_list();
    return finish();
}
