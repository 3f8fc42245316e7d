/* Controllers, one maple frame at a time. */
#include "runtime.h"

#define LAST_FRAME 0x80000000u
#define MSYS_1MS_TIMEOUT (50000u << 16)
#define MDAPRO_ALL_OF_RAM 0x6155407fu

enum {
    GET_CONDITION = 9,
    DATA_TRANSFER = 8,
    FUNCTION_CONTROLLER = 0x01000000,
    MAX_FRAME_WORDS = 256,
};

const volatile uint32_t *maple_send(unsigned address, unsigned command, const uint32_t *words,
                                    unsigned count) {
    static uint32_t request_memory[2 + MAX_FRAME_WORDS] ALIGNED32;
    static uint32_t reply_memory[MAX_FRAME_WORDS] ALIGNED32;
    volatile uint32_t *request = UNCACHED(request_memory);

    unsigned port = address >> 6;
    cache_purge(request_memory, sizeof request_memory);
    cache_purge(reply_memory, sizeof reply_memory);
    request[0] = LAST_FRAME | port << 16 | count;
    request[1] = PHYSICAL(reply_memory);
    request[2] = count << 24 | port << 22 | address << 8 | command;
    for (unsigned i = 0; i < count; i++) {
        request[3 + i] = words[i];
    }

    SB_MDAPRO = MDAPRO_ALL_OF_RAM;
    SB_MSYS = MSYS_1MS_TIMEOUT;
    SB_MDTSEL = 0;
    SB_MDSTAR = PHYSICAL(request_memory);
    SB_MDEN = 1;
    SB_MDST = 1;
    while (SB_MDST & 1) {
    }
    return UNCACHED(reply_memory);
}

Pad pad_read(unsigned port) {
    const uint32_t function = FUNCTION_CONTROLLER;
    const volatile uint32_t *reply = maple_send(MAPLE_PAD(port), GET_CONDITION, &function, 1);
    if ((reply[0] & 0xff) != DATA_TRANSFER) {
        return (Pad){0};
    }
    uint32_t buttons = reply[2], axes = reply[3];
    return (Pad){
        .connected = true,
        .buttons = (uint16_t)~buttons,
        .right_trigger = (uint8_t)(buttons >> 16),
        .left_trigger = (uint8_t)(buttons >> 24),
        .x = (int)(axes & 0xff) - 128,
        .y = (int)(axes >> 8 & 0xff) - 128,
    };
}
