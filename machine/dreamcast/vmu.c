/* The visual memory unit, which many programs take for granted. Its card starts out formatted and
 * empty, and lasts for one run. It accepts pictures for its screen, which is not shown.
 *
 * A block is read whole and written in four phases. The last block is the root, which describes the
 * rest: before it the allocation table, then the directory, and the user's blocks from 0. */
#include "machine/dreamcast/maple.h"

enum {
    ROOT_BLOCK = 255,
    TABLE_BLOCK = 254,
    DIRECTORY_BLOCK = 253,
    DIRECTORY_BLOCKS = 13,
    USER_BLOCKS = 200,
    BLOCK_FREE = 0xfffc,
    BLOCK_LAST = 0xfffa,

    ROOT_SIGNATURE = 0x55,
    ROOT_SIGNATURE_BYTES = 16,
    ROOT_MEDIA_INFO = 0x40,

    WRITE_PHASES = 4,
    PHASE_BYTES = TS_VMU_BLOCK_BYTES / WRITE_PHASES,
    NO_BUTTONS = 0xff,
    ERROR_NO_SUCH_BLOCK = 0x04000000,
};

const ts_maple_identity ts_vmu_identity = {
    .functions = TS_MAPLE_STORAGE | TS_MAPLE_SCREEN | TS_MAPLE_CLOCK,
    .capabilities = {0x403f7e7e, 0x00100500, 0x00410f00}, /* clock, screen, storage */
    .regions = 0xff,
    .name = "Visual Memory                 ",
    .licence = TS_MAPLE_LICENCE,
    .standby_current = 124,
    .most_current = 130,
};

/* The last block, the partition, where the system's blocks are, the icon, and the user's room. */
static const uint16_t media_info[12] = {
    ROOT_BLOCK, 0, ROOT_BLOCK, TABLE_BLOCK, 1, DIRECTORY_BLOCK, DIRECTORY_BLOCKS, 0, USER_BLOCKS,
};

static void format(ts_vmu *vmu) {
    memset(vmu->blocks[ROOT_BLOCK], ROOT_SIGNATURE, ROOT_SIGNATURE_BYTES);
    memcpy(vmu->blocks[ROOT_BLOCK] + ROOT_MEDIA_INFO, media_info, sizeof media_info);
    const size_t directory_end = DIRECTORY_BLOCK - DIRECTORY_BLOCKS + 1;
    for (size_t block = 0; block < TS_VMU_BLOCKS; block++) {
        bool chained = block > directory_end && block <= DIRECTORY_BLOCK;
        size_t next = block < directory_end ? BLOCK_FREE : chained ? block - 1 : BLOCK_LAST;
        ts_store16(vmu->blocks[TABLE_BLOCK] + 2 * block, (uint16_t)next);
    }
    vmu->formatted = true;
}

static void give(ts_maple_frame *reply, const ts_maple_frame *request, uint32_t echoed,
                 const void *data, uint32_t size) {
    reply->code = TS_MAPLE_DATA;
    reply->length = echoed + size / 4;
    memcpy(reply->words, request->words, sizeof(uint32_t) * echoed);
    memcpy(reply->words + echoed, data, size);
}

static void answer_storage(ts_vmu *vmu, const ts_maple_frame *request, ts_maple_frame *reply) {
    uint32_t place = __builtin_bswap32(request->words[1]);
    uint32_t block = ts_bits(place, 0, 16);
    size_t phase = ts_bits(place, 16, 8);
    bool writing = request->code == TS_MAPLE_BLOCK_WRITE;
    if (!vmu->formatted) {
        format(vmu);
    }
    if (request->code == TS_MAPLE_GET_MEDIA_INFO) {
        give(reply, request, 1, media_info, sizeof media_info);
    } else if (request->code == TS_MAPLE_BLOCK_SYNC) {
        reply->code = TS_MAPLE_ACKNOWLEDGE;
    } else if (!writing && request->code != TS_MAPLE_BLOCK_READ) {
        reply->code = TS_MAPLE_UNKNOWN_COMMAND;
    } else if (block >= TS_VMU_BLOCKS || phase >= WRITE_PHASES) {
        *reply = (ts_maple_frame){TS_MAPLE_FILE_ERROR, 1, {ERROR_NO_SUCH_BLOCK}};
    } else if (writing) {
        memcpy(vmu->blocks[block] + phase * PHASE_BYTES, request->words + 2, PHASE_BYTES);
        reply->code = TS_MAPLE_ACKNOWLEDGE;
    } else {
        give(reply, request, 2, vmu->blocks[block], TS_VMU_BLOCK_BYTES);
    }
}

/* The clock's function also covers the unit's buttons and its buzzer. */
static void answer_clock(ts_context *context, const ts_maple_frame *request,
                         ts_maple_frame *reply) {
    if (request->code == TS_MAPLE_GET_CONDITION) {
        give(reply, request, 1, &(uint32_t){NO_BUTTONS}, sizeof(uint32_t));
    } else if (request->code == TS_MAPLE_SET_CONDITION) {
        if (request->words[1]) {
            ts_unemulated(context, "sound");
        }
        reply->code = TS_MAPLE_ACKNOWLEDGE;
    } else {
        ts_unemulated(context, "the VMU's clock");
        reply->code = TS_MAPLE_UNKNOWN_COMMAND;
    }
}

void ts_vmu_answer(ts_vmu *vmu, ts_context *context, const ts_maple_frame *request,
                   ts_maple_frame *reply) {
    if (request->words[0] == TS_MAPLE_STORAGE) {
        answer_storage(vmu, request, reply);
    } else if (request->words[0] == TS_MAPLE_CLOCK) {
        answer_clock(context, request, reply);
    } else if (request->words[0] != TS_MAPLE_SCREEN) {
        reply->code = TS_MAPLE_UNKNOWN_FUNCTION;
    } else if (request->code == TS_MAPLE_BLOCK_WRITE) {
        ts_warn(context, "the VMU's screen is not shown");
        reply->code = TS_MAPLE_ACKNOWLEDGE;
    } else {
        ts_unemulated(context, "command %u to the VMU's screen", request->code);
        reply->code = TS_MAPLE_UNKNOWN_COMMAND;
    }
}
