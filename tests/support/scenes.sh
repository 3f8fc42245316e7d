# A small scene for each console, whose pixels and source lines the tests know.

# scene CONSOLE NAME RRGGBB: builds NAME.elf. On a blue background, the line marked FIRST draws a
# shape of that colour over (100, 100), and the line marked SECOND blends another over it.
scene() {
    "scene_$1" "$3" | guest "$1" "$2"
}

scene_ps1() {
    cat <<C
#include "runtime/graphics.h"
int main(void) {
    const uint32_t color = __builtin_bswap32(0x${1}00);
    graphics_init();
    for (int x = 0;; x = (x + 1) % 40) {
        SORT(9, GP0_RECTANGLE | RGB(0, 0, 64), XY(0, 0), XY(320, 240));
        SORT(5, GP0_TRIANGLE | color, XY(100, 20), XY(40, 200), XY(180, 200)); /* FIRST */
        SORT(2, GP0_RECTANGLE | 1 << 25 | RGB(64, 64, 64), XY(90, 90), XY(20, 20)); /* SECOND */
        SORT(1, GP0_RECTANGLE | RGB(255, 255, 0), XY(220 + x, 10), XY(8, 8));
        graphics_present();
    }
}
C
}

scene_dreamcast() {
    cat <<C
#include "runtime/scene.h"
int main(void) {
    video_init(VIDEO_VGA, PIXEL_565);
    scene_init(1 << LIST_OPAQUE | 1 << LIST_TRANSLUCENT);
    for (int x = 0;; x = (x + 1) % 40) {
        scene_begin();
        ta_polygon(PCW_LIST(LIST_OPAQUE), ISP_GREATER_EQUAL, TSP_OPAQUE, 0);
        ta_rectangle(40, 20, 140, 180, 1, 0xff$1); /* FIRST */
        ta_rectangle(220 + x, 10, 8, 8, 1, 0xffffff00);
        ta_end_list();
        ta_polygon(PCW_LIST(LIST_TRANSLUCENT), ISP_GREATER_EQUAL, TSP_BLEND, 0);
        ta_rectangle(90, 90, 20, 20, 2, 0x40ffffff); /* SECOND */
        ta_end_list();
        scene_finish(0xff000040);
    }
}
C
}

# line_of MARK FILE
line_of() {
    grep -n "$1" "$2" | cut -d: -f1
}
