/* Sends a translucent polygon while the opaque list is still open. */
#include "mistake.h"

int main(void) {
    prepare(1 << LIST_OPAQUE);
    scene_begin();
    header(LIST_OPAQUE);
    header(LIST_TRANSLUCENT);
    ta_rectangle(100, 100, 200, 200, 1, WHITE);
    ta_end_list();
    return finish();
}
