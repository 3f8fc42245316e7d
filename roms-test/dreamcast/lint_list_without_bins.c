/* Sends a translucent list, though only the opaque list has bins. */
#include "mistake.h"

int main(void) {
    prepare(1 << LIST_OPAQUE);
    scene_begin();
    header(LIST_OPAQUE);
    ta_end_list();
    header(LIST_TRANSLUCENT);
    ta_rectangle(100, 100, 200, 200, 1, WHITE);
    ta_end_list();
    return finish();
}
