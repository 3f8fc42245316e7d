/* For programs that repeat a scene that was timed on a console, and compare. */
#ifndef MEASURED_H
#define MEASURED_H

#include "runtime/scene.h"

/* CPU cycles since timer_ticks gave `start`. */
static inline int cycles_since(uint32_t start) {
    return (int)(timer_ticks() - start) * CYCLES_PER_TICK;
}

/* Prints a row of the table, and fails a figure that is off by more than a quarter. */
static inline void compare(const char *scene, int measured, int here) {
    int permille = (here - measured) * 1000 / measured;
    int size = permille < 0 ? -permille : permille;
    print("scene %-24s console %6d here %6d error %c%d.%d%%\n", scene, measured, here,
          permille < 0 ? '-' : '+', size / 10, size % 10);
    CHECK_NEAR(here, measured, 25);
}

#endif
