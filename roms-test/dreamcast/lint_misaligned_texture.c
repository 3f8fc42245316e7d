/* Uses a texture that is 8 bytes off a 32-byte boundary. */
#include "mistake.h"

int main(void) {
    prepare(1 << LIST_OPAQUE);
    uint32_t texture = texture_allocate(256) + 8;
    scene_begin();
    ta_polygon(PCW_LIST(LIST_OPAQUE) | PCW_TEXTURE, ISP_GREATER_EQUAL, TSP_OPAQUE | TSP_SIZE(8, 8),
               TCW_565 | TCW_ADDRESS(texture));
    ta_rectangle(100, 100, 200, 200, 1, WHITE);
    ta_end_list();
    return finish();
}
