/* A controller of either console. Zeroed, it is plugged in and untouched. */
#ifndef TS_CORE_PAD_H
#define TS_CORE_PAD_H

#include <stdint.h>

enum { TS_PAD_PORTS = 4 };

/* The face buttons are named by the Dreamcast's letters: A is cross, B circle, X square and
 * Y triangle. The bits are in the order in which a PlayStation pad sends them. */
typedef enum ts_button {
    TS_BUTTON_SELECT = 1 << 0,
    TS_BUTTON_L3 = 1 << 1,
    TS_BUTTON_R3 = 1 << 2,
    TS_BUTTON_START = 1 << 3,
    TS_BUTTON_UP = 1 << 4,
    TS_BUTTON_RIGHT = 1 << 5,
    TS_BUTTON_DOWN = 1 << 6,
    TS_BUTTON_LEFT = 1 << 7,
    TS_BUTTON_L2 = 1 << 8,
    TS_BUTTON_R2 = 1 << 9,
    TS_BUTTON_L1 = 1 << 10,
    TS_BUTTON_R1 = 1 << 11,
    TS_BUTTON_Y = 1 << 12,
    TS_BUTTON_B = 1 << 13,
    TS_BUTTON_A = 1 << 14,
    TS_BUTTON_X = 1 << 15,
} ts_button;

typedef struct ts_pad {
    uint16_t buttons;                    /* a set bit is a pressed button */
    int8_t x, y;                         /* left stick; right and down are positive */
    int8_t x2, y2;                       /* right stick */
    uint8_t left_trigger, right_trigger; /* Dreamcast; L1 and R1 pull them fully */
} ts_pad;

#endif
