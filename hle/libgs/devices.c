/* Sound, the disc drive and memory cards, none of which is emulated. Sound calls succeed and stay
 * silent; the others fail as they do with an empty drive or slot. */
#include "hle/libgs/gs.h"

enum { BANKS = 16, SONGS = 32, CALL_CYCLES = 300 };

#define ROM_FONT 0xbfc66000U

static uint32_t give_zero(ts_libgs *gs) {
    (void)gs;
    return 0;
}

static uint32_t give_minus_one(ts_libgs *gs) {
    (void)gs;
    return UINT32_MAX;
}

static uint32_t give_first_argument(ts_libgs *gs) {
    return (uint32_t)(int16_t)ts_gs_argument(gs, 0);
}

static uint32_t take_handle(uint32_t *in_use, unsigned count) {
    for (unsigned i = 0; i < count; i++) {
        if (!ts_bits(*in_use, i, 1)) {
            *in_use |= 1U << i;
            return i;
        }
    }
    return UINT32_MAX;
}

static uint32_t vab_transfer(ts_libgs *gs) {
    uint32_t wanted = (uint16_t)ts_gs_argument(gs, 2);
    if (wanted >= BANKS) {
        return take_handle(&gs->open_banks, BANKS);
    }
    gs->open_banks |= 1U << wanted;
    return wanted;
}

static uint32_t vab_close(ts_libgs *gs) {
    gs->open_banks &= ~(1U << ts_gs_argument(gs, 0) % BANKS);
    return 0;
}

static uint32_t seq_open(ts_libgs *gs) {
    return take_handle(&gs->open_songs, SONGS);
}

static uint32_t seq_close(ts_libgs *gs) {
    gs->open_songs &= ~(1U << ts_gs_argument(gs, 0) % SONGS);
    return 0;
}

static uint32_t give_main_volume(ts_libgs *gs) {
    ts_gs_write32(gs, ts_gs_argument(gs, 0), 0);
    return 0;
}

static uint32_t give_serial_volume(ts_libgs *gs) {
    ts_gs_write32(gs, ts_gs_argument(gs, 1), 0);
    return 0;
}

static uint32_t give_volumes_from(ts_libgs *gs, unsigned index) {
    ts_gs_write16(gs, ts_gs_argument(gs, index), 0);
    ts_gs_write16(gs, ts_gs_argument(gs, index + 1), 0);
    return 0;
}

static uint32_t give_voice_volume(ts_libgs *gs) {
    return give_volumes_from(gs, 1);
}

static uint32_t give_song_volume(ts_libgs *gs) {
    return give_volumes_from(gs, 2);
}

static uint32_t no_disc(ts_libgs *gs) {
    ts_gs_warn(gs, "the disc drive is empty");
    return 0;
}

static uint32_t no_card(ts_libgs *gs) {
    ts_gs_warn(gs, "there is no memory card");
    return 0;
}

static uint32_t no_rom_font(ts_libgs *gs) {
    ts_unemulated(gs->context, "%s, which needs the ROM's Japanese font,", gs->routine->name);
    return UINT32_MAX;
}

/* The ROM is blank where a console has its glyphs. */
static uint32_t blank_glyph(ts_libgs *gs) {
    no_rom_font(gs);
    return ROM_FONT;
}

#define DEVICE(name, address, shim) \
    { name, address, shim, CALL_CYCLES, TS_GS_DEVICE, "" }

const ts_gs_routine ts_gs_device_routines[] = {
    DEVICE("SsVabTransfer", 0x80015d94, vab_transfer),
    DEVICE("SsVabClose", 0x800155f4, vab_close),
    DEVICE("SsSeqOpen", 0x800113e8, seq_open),
    DEVICE("SsSeqClose", 0x800139d4, seq_close),
    DEVICE("SsSeqPlay", 0x80014d64, give_zero),
    DEVICE("SsSeqPause", 0x80014c10, give_zero),
    DEVICE("SsSeqReplay", 0x80014f3c, give_zero),
    DEVICE("SsSeqStop", 0x800153c4, give_zero),
    DEVICE("SsSeqSetNext", 0x800133fc, give_zero),
    DEVICE("SsSeqSetAccelerando", 0x800135f4, give_zero),
    DEVICE("SsSeqSetRitardando", 0x80015124, give_zero),
    DEVICE("SsSeqSetVol", 0x800151bc, give_zero),
    DEVICE("SsSeqGetVol", 0x80015224, give_song_volume),
    DEVICE("SsPlayBack", 0x80014dd4, give_zero),
    DEVICE("SsIsEos", 0x800137e8, give_zero),
    DEVICE("SsSetTempo", 0x80013654, give_zero),
    DEVICE("SsSetTickMode", 0x800147ec, give_zero),
    DEVICE("SsSetMute", 0x80010ea0, give_zero),
    DEVICE("SsGetMute", 0x80010c90, give_zero),
    DEVICE("SsSetMVol", 0x80010ee0, give_zero),
    DEVICE("SsGetMVol", 0x80010cb4, give_main_volume),
    DEVICE("SsSetSerialAttr", 0x80010f30, give_zero),
    DEVICE("SsGetSerialAttr", 0x80010d34, give_zero),
    DEVICE("SsSetSerialVol", 0x80010fc4, give_zero),
    DEVICE("SsGetSerialVol", 0x80010dcc, give_serial_volume),
    DEVICE("SsUtKeyOn", 0x8001a33c, give_zero),
    DEVICE("SsUtKeyOff", 0x8001a6e0, give_zero),
    DEVICE("SsUtAllKeyOff", 0x8001b2b4, give_zero),
    DEVICE("SsUtPitchBend", 0x8001ad88, give_zero),
    DEVICE("SsUtChangePitch", 0x8001ae18, give_zero),
    DEVICE("SsUtSetVVol", 0x8001b180, give_zero),
    DEVICE("SsUtGetVVol", 0x8001b0f4, give_voice_volume),
    DEVICE("SsUtReverbOn", 0x80016320, give_zero),
    DEVICE("SsUtReverbOff", 0x80016340, give_zero),
    DEVICE("SsUtSetReverbType", 0x8001626c, give_first_argument),
    DEVICE("SsUtGetReverbType", 0x80016310, give_zero),
    DEVICE("SsUtSetReverbDepth", 0x800163a0, give_zero),
    DEVICE("SsUtSetReverbDelay", 0x80016438, give_zero),
    DEVICE("SsUtSetReverbFeedback", 0x80016360, give_zero),
    DEVICE("CdSearchFile", 0x8003b198, no_disc),
    DEVICE("CdRead", 0x8003bf60, no_disc),
    DEVICE("CdReadFile", 0x8003c14c, no_disc),
    DEVICE("CdReadExec", 0x8003c2b4, no_disc),
    DEVICE("CdReadSync", 0x8003c068, give_minus_one),
    DEVICE("CdPlay", 0x8003c388, give_minus_one),
    DEVICE("TestCard", 0x8001012c, no_card),
    DEVICE("delete", 0x80042fe8, no_card),
    DEVICE("Krom2Tim", 0x80026f04, no_rom_font),
    DEVICE("Krom2RawAdd", 0x80042ff8, blank_glyph),
    DEVICE("Krom2RawAdd2", 0x8002a9fc, blank_glyph),
    {0},
};
