/* Sends a vertex from behind the camera, whose 1/w is negative. */
#include "mistake.h"

int main(void) {
    prepare(1 << LIST_OPAQUE);
    scene_begin();
    header(LIST_OPAQUE);
    ta_vertex(100, 100, 1, WHITE, false);
    ta_vertex(300, 100, -0.5f, WHITE, false);
    ta_vertex(100, 300, 1, WHITE, true);
    ta_end_list();
    return finish();
}
