/* For the lint_RULE programs, each of which makes the one mistake that its rule finds. */
#ifndef MISTAKE_H
#define MISTAKE_H

#include "runtime/scene.h"

#define WHITE 0xffffffffu

static inline void prepare(unsigned lists) {
    video_init(VIDEO_VGA, PIXEL_565);
    scene_init(lists);
}

TA_INLINE void header(unsigned list) {
    ta_polygon(PCW_LIST(list), ISP_GREATER_EQUAL, TSP_OPAQUE, 0);
}

/* Renders what there is, without waiting for lists that may never end. */
static inline int finish(void) {
    timer_wait_us(2000);
    scene_background(0xff000040, 0.0001f);
    STARTRENDER = 1;
    holly_wait_us(IST_RENDER_TSP, 200000);
    scene_flip();
    return 0;
}

#endif
