/* Frames on the maple bus, and the devices that answer them. */
#ifndef TS_MACHINE_DREAMCAST_MAPLE_H
#define TS_MACHINE_DREAMCAST_MAPLE_H

#include "core/context.h"

typedef enum ts_maple_code {
    TS_MAPLE_DEVICE_INFO = 1,
    TS_MAPLE_ALL_INFO,
    TS_MAPLE_RESET,
    TS_MAPLE_KILL,
    TS_MAPLE_DEVICE_INFO_REPLY,
    TS_MAPLE_ALL_INFO_REPLY,
    TS_MAPLE_ACKNOWLEDGE,
    TS_MAPLE_DATA,
    TS_MAPLE_GET_CONDITION,
    TS_MAPLE_GET_MEDIA_INFO,
    TS_MAPLE_BLOCK_READ,
    TS_MAPLE_BLOCK_WRITE,
    TS_MAPLE_BLOCK_SYNC,
    TS_MAPLE_SET_CONDITION,
    TS_MAPLE_FILE_ERROR = 0xfb,
    TS_MAPLE_UNKNOWN_COMMAND = 0xfd,
    TS_MAPLE_UNKNOWN_FUNCTION = 0xfe,
} ts_maple_code;

/* As the CPU reads the word, whose bytes cross the bus in the other order. */
enum {
    TS_MAPLE_CONTROLLER = 0x01000000,
    TS_MAPLE_STORAGE = 0x02000000,
    TS_MAPLE_SCREEN = 0x04000000,
    TS_MAPLE_CLOCK = 0x08000000,
};

enum { TS_MAPLE_MAX_WORDS = 255, TS_VMU_BLOCKS = 256, TS_VMU_BLOCK_BYTES = 512 };

/* Words past `length` are 0. The first word of most commands names a function. */
typedef struct ts_maple_frame {
    uint32_t code, length;
    uint32_t words[TS_MAPLE_MAX_WORDS];
} ts_maple_frame;

/* The body of a reply to TS_MAPLE_DEVICE_INFO. Its texts are padded with spaces. */
typedef struct ts_maple_identity {
    uint32_t functions, capabilities[3];
    uint8_t regions, connector;
    char name[30], licence[60];
    uint16_t standby_current, most_current; /* in 0.1 mA */
} ts_maple_identity;

#define TS_MAPLE_LICENCE "Emulated by tilesort                                        "

/* Ready when zeroed. */
typedef struct ts_vmu {
    bool formatted;
    uint8_t blocks[TS_VMU_BLOCKS][TS_VMU_BLOCK_BYTES];
} ts_vmu;

extern const ts_maple_identity ts_controller_identity, ts_vmu_identity;

/* These answer the commands that differ from device to device. `reply` comes zeroed. */
void ts_controller_answer(const ts_pad *pad, const ts_maple_frame *request, ts_maple_frame *reply);
void ts_vmu_answer(ts_vmu *vmu, ts_context *context, const ts_maple_frame *request,
                   ts_maple_frame *reply);

#endif
