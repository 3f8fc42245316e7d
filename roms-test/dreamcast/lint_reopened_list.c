/* Ends the opaque list, and then sends more of it. */
#include "mistake.h"

int main(void) {
    prepare(1 << LIST_OPAQUE);
    scene_begin();
    header(LIST_OPAQUE);
    ta_rectangle(100, 100, 200, 200, 1, WHITE);
    ta_end_list();
    header(LIST_OPAQUE);
    ta_rectangle(300, 100, 200, 200, 1, WHITE);
    ta_end_list();
    return finish();
}
