/* Sends a header for a list that does not exist. */
#include "mistake.h"

int main(void) {
    prepare(1 << LIST_OPAQUE);
    scene_begin();
    header(LIST_COUNT);
    header(LIST_OPAQUE);
    ta_rectangle(100, 100, 200, 200, 1, WHITE);
    ta_end_list();
    return finish();
}
