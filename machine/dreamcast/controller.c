/* The standard controller: nine buttons, two analogue triggers and a stick. */
#include "machine/dreamcast/maple.h"

enum { AXIS_CENTRE = 128 };

const ts_maple_identity ts_controller_identity = {
    .functions = TS_MAPLE_CONTROLLER,
    .capabilities = {0xfe060f00},
    .regions = 0xff,
    .name = "Dreamcast Controller          ",
    .licence = TS_MAPLE_LICENCE,
    .standby_current = 430,
    .most_current = 500,
};

/* By the bit of the controller's button word. */
static const uint16_t button_bits[] = {
    [1] = TS_BUTTON_B,     [2] = TS_BUTTON_A,    [3] = TS_BUTTON_START,
    [4] = TS_BUTTON_UP,    [5] = TS_BUTTON_DOWN, [6] = TS_BUTTON_LEFT,
    [7] = TS_BUTTON_RIGHT, [9] = TS_BUTTON_Y,    [10] = TS_BUTTON_X,
};

void ts_controller_answer(const ts_pad *pad, const ts_maple_frame *request, ts_maple_frame *reply) {
    if (request->code != TS_MAPLE_GET_CONDITION) {
        reply->code = TS_MAPLE_UNKNOWN_COMMAND;
        return;
    }
    if (request->words[0] != TS_MAPLE_CONTROLLER) {
        reply->code = TS_MAPLE_UNKNOWN_FUNCTION;
        return;
    }
    uint32_t released = UINT16_MAX;
    for (size_t bit = 0; bit < TS_COUNT(button_bits); bit++) {
        released ^= pad->buttons & button_bits[bit] ? 1U << bit : 0;
    }
    uint32_t right = pad->buttons & TS_BUTTON_R1 ? UINT8_MAX : pad->right_trigger;
    uint32_t left = pad->buttons & TS_BUTTON_L1 ? UINT8_MAX : pad->left_trigger;
    uint32_t axes = (uint32_t)(pad->x + AXIS_CENTRE) | (uint32_t)(pad->y + AXIS_CENTRE) << 8 |
                    (uint32_t)AXIS_CENTRE << 16 | (uint32_t)AXIS_CENTRE << 24;
    *reply = (ts_maple_frame){
        TS_MAPLE_DATA, 3, {TS_MAPLE_CONTROLLER, released | right << 16 | left << 24, axes}};
}
