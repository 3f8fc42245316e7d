/* Renders without having ended the opaque list. */
#include "mistake.h"

int main(void) {
    prepare(1 << LIST_OPAQUE);
    scene_begin();
    header(LIST_OPAQUE);
    ta_rectangle(100, 100, 200, 200, 1, WHITE);
    return finish();
}
