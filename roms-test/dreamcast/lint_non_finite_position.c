/* Sends a vertex that was divided by a w of 0. */
#include "mistake.h"

int main(void) {
    prepare(1 << LIST_OPAQUE);
    scene_begin();
    header(LIST_OPAQUE);
    ta_vertex(100, 100, 1, WHITE, false);
    ta_vertex(__builtin_inff(), 100, 1, WHITE, false);
    ta_vertex(100, 300, 1, WHITE, true);
    ta_end_list();
    return finish();
}
