/* Host traps. No block is decoded at or across one, so they cost nothing until they are reached. */
#include "cpu/sh4/state.h"

static uint32_t canonical(uint32_t address) {
    if (sh4_is_ram(address)) {
        return TS_SH4_RAM_BASE | (address & SH4_RAM_MASK);
    }
    return address < AREA_P4 ? address & TS_SH4_PHYSICAL_MASK : address;
}

/* The index of the first trap at or after the address. */
static size_t position(const ts_sh4 *cpu, uint32_t address) {
    size_t low = 0;
    size_t high = cpu->traps.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (cpu->traps.items[middle].address < address) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

const sh4_trap *ts_sh4_find_trap(const ts_sh4 *cpu, uint32_t address) {
    address = canonical(address);
    size_t i = position(cpu, address);
    return i < cpu->traps.count && cpu->traps.items[i].address == address ? &cpu->traps.items[i]
                                                                          : NULL;
}

bool ts_sh4_add_trap(ts_sh4 *sh4, uint32_t address, ts_sh4_trap_fn *trap, void *user) {
    address = canonical(address);
    size_t i = position(sh4, address);
    if (!ts_sh4_find_trap(sh4, address)) {
        if (!TS_ARRAY_PUSH(&sh4->traps)) {
            return false;
        }
        sh4_trap *place = &sh4->traps.items[i];
        memmove(place + 1, place, (sh4->traps.count - 1 - i) * sizeof *place);
    }
    sh4->traps.items[i] = (sh4_trap){address, trap, user};
    ts_sh4_invalidate(sh4, address, 2);
    return true;
}

void ts_sh4_remove_trap(ts_sh4 *sh4, uint32_t address) {
    if (!ts_sh4_find_trap(sh4, address)) {
        return;
    }
    size_t i = position(sh4, canonical(address));
    sh4_trap *place = &sh4->traps.items[i];
    memmove(place, place + 1, (--sh4->traps.count - i) * sizeof *place);
    ts_sh4_invalidate(sh4, address - 2, 2); /* the blocks that stopped short of it */
}
