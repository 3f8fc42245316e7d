/* The flash memory holds the factory's data and the user's settings in five partitions. This one is
 * of an English-speaking console for the USA, and lasts for one run.
 *
 * Partitions 2 to 4 are logs of 64-byte blocks: a header, then blocks with an ID and a CRC, and at
 * the end a bitmap in which a used block's bit is clear. */
#include "hle/bios/dreamcast/calls.h"

#define IDENTITY_ADDRESS 0x8c000068U

enum { FLASH_INFO, FLASH_READ, FLASH_WRITE, FLASH_DELETE };
enum { SYSINFO_INIT = 0, SYSINFO_ID = 3 };
enum { FACTORY_PARTITION = 0, SETTINGS_PARTITION = 2 };

enum {
    ERASED = 0xff,
    FACTORY_ID_OFFSET = 0x56,
    BLOCK_BYTES = 64,
    BLOCK_CRC_OFFSET = 62,
    CRC_POLYNOMIAL = 0x1021,
    SYSTEM_SETTINGS_ID = 5,
    LANGUAGE_ENGLISH = 1,
};

typedef struct partition {
    uint32_t offset, size;
} partition;

static const partition partitions[] = {
    {0x1a000, 0x2000}, {0x18000, 0x2000}, {0x1c000, 0x4000}, {0x10000, 0x8000}, {0, 0x10000},
};

static const char region[5] = "00110";
static const char console_id[8] = "tilesort";
static const char log_signature[16] = "KATANA_FLASH____";

static uint16_t block_crc(const uint8_t *block) {
    uint32_t crc = UINT16_MAX;
    for (size_t i = 0; i < BLOCK_CRC_OFFSET; i++) {
        crc ^= (uint32_t)block[i] << 8;
        for (int bit = 0; bit < 8; bit++) {
            crc = (crc << 1 ^ (crc & 0x8000 ? CRC_POLYNOMIAL : 0)) & UINT16_MAX;
        }
    }
    return (uint16_t)~crc;
}

/* KallistiOS never looks at a log's first block, so the settings are there twice. */
static void write_settings(uint8_t *flash) {
    const partition *log = &partitions[SETTINGS_PARTITION];
    /* The ID, the time of the last change, a spare byte, language, stereo, and automatic start. */
    const uint8_t settings[] = {SYSTEM_SETTINGS_ID, 0, 0, 0, 0, 0, 0, LANGUAGE_ENGLISH, 0, 0};
    for (size_t index = 0; index < 2; index++) {
        uint8_t *block = flash + log->offset + (1 + index) * BLOCK_BYTES;
        memcpy(block, settings, sizeof settings);
        ts_store16(block + BLOCK_CRC_OFFSET, block_crc(block));
        flash[log->offset + log->size - BLOCK_BYTES] >>= 1;
    }
}

static void copy_identity(ts_dc_bios *bios) {
    const uint8_t *factory = bios->flash + partitions[FACTORY_PARTITION].offset;
    ts_dc_write(bios->host, IDENTITY_ADDRESS, factory + FACTORY_ID_OFFSET, sizeof console_id);
    ts_dc_write(bios->host, IDENTITY_ADDRESS + sizeof console_id, factory, sizeof region);
}

void ts_dc_flash_format(ts_dc_bios *bios) {
    memset(bios->flash, ERASED, sizeof bios->flash);
    uint8_t *factory = bios->flash + partitions[FACTORY_PARTITION].offset;
    memcpy(factory, region, sizeof region);
    memcpy(factory + FACTORY_ID_OFFSET, console_id, sizeof console_id);
    for (size_t index = SETTINGS_PARTITION; index < TS_COUNT(partitions); index++) {
        uint8_t *header = bios->flash + partitions[index].offset;
        memcpy(header, log_signature, sizeof log_signature);
        ts_store16(header + sizeof log_signature, (uint16_t)index);
    }
    write_settings(bios->flash);
    copy_identity(bios);
}

static bool in_flash(uint32_t offset, uint32_t size) {
    return offset <= TS_DC_FLASH_SIZE && size <= TS_DC_FLASH_SIZE - offset;
}

static uint32_t read_flash(ts_dc_bios *bios, uint32_t offset, uint32_t buffer, uint32_t size) {
    if (!in_flash(offset, size) || !ts_dc_write(bios->host, buffer, bios->flash + offset, size)) {
        return TS_DC_FAILED;
    }
    ts_dc_charge(bios->host, (uint64_t)size * TS_DC_CALL_BYTE_CYCLES);
    return 0;
}

/* Writing can only clear bits. */
static uint32_t write_flash(ts_dc_bios *bios, uint32_t offset, uint32_t buffer, uint32_t size) {
    const uint8_t *data = ts_dc_view(bios->host, buffer, size);
    if (!in_flash(offset, size) || !data) {
        return TS_DC_FAILED;
    }
    for (uint32_t i = 0; i < size; i++) {
        bios->flash[offset + i] &= data[i];
    }
    ts_dc_charge(bios->host, (uint64_t)size * TS_DC_CALL_BYTE_CYCLES);
    return size;
}

static uint32_t erase_partition(ts_dc_bios *bios, uint32_t offset) {
    for (size_t index = 0; index < TS_COUNT(partitions); index++) {
        if (partitions[index].offset == offset) {
            memset(bios->flash + offset, ERASED, partitions[index].size);
            ts_dc_charge(bios->host, (uint64_t)partitions[index].size * TS_DC_CALL_BYTE_CYCLES);
            return 0;
        }
    }
    return TS_DC_FAILED;
}

ts_sh4_trap_result ts_dc_flash_call(void *user, ts_sh4 *sh4, uint32_t address) {
    (void)sh4, (void)address;
    ts_dc_bios *bios = user;
    ts_dc_host *host = bios->host;
    uint32_t function = ts_dc_begin_call(bios, 7);
    uint32_t where = ts_dc_argument(host, 0);
    uint32_t buffer = ts_dc_argument(host, 1);
    uint32_t size = ts_dc_argument(host, 2);
    switch (function) {
    case FLASH_INFO: {
        bool done = where < TS_COUNT(partitions) &&
                    ts_dc_write(host, buffer, &partitions[where], sizeof(partition));
        return ts_dc_return(host, done ? 0 : TS_DC_FAILED);
    }
    case FLASH_READ:
        return ts_dc_return(host, read_flash(bios, where, buffer, size));
    case FLASH_WRITE:
        return ts_dc_return(host, write_flash(bios, where, buffer, size));
    case FLASH_DELETE:
        return ts_dc_return(host, erase_partition(bios, where));
    default:
        return ts_dc_unknown_call(bios, "flash", function);
    }
}

ts_sh4_trap_result ts_dc_sysinfo_call(void *user, ts_sh4 *sh4, uint32_t address) {
    (void)sh4, (void)address;
    ts_dc_bios *bios = user;
    uint32_t function = ts_dc_begin_call(bios, 7);
    switch (function) {
    case SYSINFO_INIT:
        copy_identity(bios);
        return ts_dc_return(bios->host, 0);
    case SYSINFO_ID:
        return ts_dc_return(bios->host, IDENTITY_ADDRESS);
    default:
        return ts_dc_unknown_call(bios, "sysinfo", function);
    }
}
