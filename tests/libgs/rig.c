#include "tests/libgs/rig.h"

#include <stdlib.h>

uint32_t poke(rig *r, uint32_t address, const void *data, size_t size) {
    memcpy(ts_libgs_ram(r->gs) + address % TS_PS1_RAM_SIZE, data, size);
    return address;
}

uint32_t poke_words(rig *r, uint32_t address, const uint32_t *words, size_t count) {
    return poke(r, address, words, count * 4);
}

uint32_t peek(rig *r, uint32_t address) {
    return ts_load32(ts_libgs_ram(r->gs) + address % TS_PS1_RAM_SIZE);
}

void rig_place(rig *r, int x, int y, int z) {
    const ts_gs_matrix place = {{{4096, 0, 0}, {0, 4096, 0}, {0, 0, 4096}}, 0, {x, y, z}};
    CALL("GsSetLightMatrix", PASS(place));
    CALL("GsSetLsMatrix", PASS(place));
}

void rig_clear(rig *r) {
    CALL("GsSetWorkBase", PACKETS);
    CALL("GsClearOt", 0, 0, poke_words(r, OT, WORDS(OT_LENGTH, TAGS)));
}

int rig_setup(void **state) {
    rig *r = calloc(1, sizeof *r);
    assert_non_null(r);
    r->context = test_context(&(ts_options){.threads = 1, .trace = true});
    r->gpu = ts_ps1_gpu_create_alone(r->context);
    r->gs = ts_libgs_create_alone(r->gpu, NULL);
    CALL("GsInitGraph", 320, 240, 4);
    CALL("GsInit3D", 0);
    CALL("GsSetProjection", 512);
    CALL("GsSetFlatLight", 0, PASS((ts_gs_light){{0, 0, 64}, {255, 255, 255}, 0}));
    rig_place(r, 0, 0, 1024);
    rig_clear(r);
    *state = r;
    return 0;
}

int rig_teardown(void **state) {
    rig *r = *state;
    ts_libgs_destroy(r->gs);
    ts_gpu_destroy(r->gpu);
    ts_context_destroy(r->context);
    free(r);
    return 0;
}

void rig_model(rig *r, uint32_t packet_count, const uint32_t *words, size_t count) {
    poke_words(r, TMD,
               WORDS(0x41, 0, 1, 28, 4, 60, 4, 92, packet_count, 0, /* header */
                     PAIR(0, 0), 0, PAIR(200, 0), 0, PAIR(0, 100), 0, PAIR(200, 100),
                     0, /* vertices */
                     0, PAIR(-4096, 0), 0, PAIR(-2048, 0), 0, PAIR(-1024, 0), 0, PAIR(-3072, 0)));
    poke_words(r, PRIMITIVES, words, count);
    CALL("GsMapModelingData", TMD + 4);
    CALL("GsLinkObject4", TMD + 12, HANDLE, 0);
}

void rig_sort(rig *r, uint32_t attribute) {
    CALL("GsSortObject4", poke_words(r, HANDLE, WORDS(attribute)), OT, 0, TS_PS1_SCRATCHPAD);
}

size_t rig_packet_bytes(rig *r) {
    return CALL("GsGetWorkBase", 0) - PACKETS;
}

void expect_packet(rig *r, uint32_t entry, const uint32_t *words, size_t count) {
    uint32_t packet = peek(r, TAGS + 4 * entry);
    assert_true(packet >= (PACKETS & TS_GS_LOW_24));
    assert_int_equal(peek(r, packet) >> 24, count);
    for (uint32_t i = 0; i < count; i++) {
        if (peek(r, packet + 4 + 4 * i) != words[i]) {
            fail_msg("word %u is 0x%08x, not 0x%08x", i, peek(r, packet + 4 + 4 * i), words[i]);
        }
    }
}
