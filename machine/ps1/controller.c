/* A DualShock controller, as its serial port sees it.
 *
 * It starts as a digital pad. A program can enter its configuration mode and turn the sticks on.
 * Commands for the motors are accepted and do nothing. */
#include "machine/ps1/ps1.h"

enum {
    COMMAND_READ = 0x42,
    COMMAND_CONFIGURE = 0x43,
    COMMAND_SET_ANALOG = 0x44,
    COMMAND_GET_MODEL = 0x45,
    COMMAND_GET_MOTOR = 0x46,
    COMMAND_GET_COMBINATION = 0x47,
    COMMAND_GET_MODE = 0x4c,
    COMMAND_MAP_MOTORS = 0x4d,
};

enum { ID_DIGITAL = 0x41, ID_ANALOG = 0x73, ID_CONFIGURING = 0xf3, ID_SECOND_BYTE = 0x5a };
enum { HEADER_SIZE = 3, DATA_SIZE = 6, STICK_CENTRE = 0x80 };

static uint8_t identity(const ts_ps1_controller *controller) {
    if (controller->configuring) {
        return ID_CONFIGURING;
    }
    return controller->analog ? ID_ANALOG : ID_DIGITAL;
}

static void set_data(ts_ps1_controller *controller, const uint8_t data[DATA_SIZE]) {
    memcpy(controller->reply + HEADER_SIZE, data, DATA_SIZE);
}

static void report_state(ts_ps1_controller *controller, const ts_pad *pad) {
    uint16_t absent = identity(controller) == ID_DIGITAL ? TS_BUTTON_L3 | TS_BUTTON_R3 : 0;
    uint16_t released = ~pad->buttons | absent;
    set_data(controller, (const uint8_t[]){released & 0xff, released >> 8, STICK_CENTRE + pad->x2,
                                           STICK_CENTRE + pad->y2, STICK_CENTRE + pad->x,
                                           STICK_CENTRE + pad->y});
}

/* False if the controller does not answer the command in its present mode. */
static bool take_command(ts_ps1_controller *controller, const ts_pad *pad, uint8_t command) {
    controller->command = command;
    if (!controller->configuring || command == COMMAND_READ) {
        report_state(controller, pad);
        return command == COMMAND_READ || command == COMMAND_CONFIGURE;
    }
    memset(controller->reply + HEADER_SIZE, command == COMMAND_MAP_MOTORS ? 0xff : 0, DATA_SIZE);
    if (command == COMMAND_GET_MODEL) {
        set_data(controller, (const uint8_t[]){1, 2, controller->analog, 2, 1, 0});
    }
    return true;
}

static void take_parameter(ts_ps1_controller *controller, uint8_t parameter) {
    static const uint8_t motors[2][DATA_SIZE] = {{0, 0, 1, 2, 0, 10}, {0, 0, 1, 1, 1, 20}};
    static const uint8_t modes[2][DATA_SIZE] = {{0, 0, 0, 4, 0, 0}, {0, 0, 0, 7, 0, 0}};
    if (parameter > 1) {
        return;
    }
    if (controller->command == COMMAND_CONFIGURE) {
        controller->configuring = parameter;
    } else if (controller->command == COMMAND_SET_ANALOG) {
        controller->analog = parameter;
    } else if (controller->command == COMMAND_GET_MOTOR) {
        set_data(controller, motors[parameter]);
    } else if (controller->command == COMMAND_GET_MODE) {
        set_data(controller, modes[parameter]);
    } else if (controller->command == COMMAND_GET_COMBINATION && parameter == 0) {
        set_data(controller, (const uint8_t[]){0, 0, 2, 0, 1, 0});
    }
}

bool ts_ps1_controller_exchange(ts_ps1_controller *controller, const ts_pad *pad, unsigned position,
                                uint8_t sent, uint8_t *reply) {
    if (position == 0) {
        controller->reply[0] = UINT8_MAX;
        controller->reply[1] = identity(controller);
        controller->reply[2] = ID_SECOND_BYTE;
        controller->reply_size = HEADER_SIZE + 2 * (identity(controller) % 16);
    }
    *reply = controller->reply[position];
    if (position == 1 && !take_command(controller, pad, sent)) {
        return false;
    }
    if (position == HEADER_SIZE) {
        take_parameter(controller, sent);
    }
    return position + 1 < controller->reply_size;
}
