/* The MMU: the 64 entries of the UTLB translate data addresses and store-queue bursts. The ITLB's
 * entries can be read and written, but instruction addresses are never translated. */
#include "cpu/sh4/state.h"

/* The top nine bits of the arrays' addresses. The address arrays fill two of these places. */
enum {
    ITLB_ADDRESS = 0xf2 << 1,
    UTLB_ADDRESS = 0xf6 << 1,
    DATA_1 = 2,
    DATA_2 = 3,
    ARRAY_PLACES = 4
};
enum { ARRAY_ASSOCIATIVE = 0x80, ARRAY_VALID = 0x100, ARRAY_DIRTY = 0x200 };

enum {
    PTEL_SH = 1 << 1,
    PTEL_D = 1 << 2,
    PTEL_SZ0 = 1 << 4,
    PTEL_WRITABLE = 1 << 5,
    PTEL_USER = 1 << 6,
    PTEL_SZ1 = 1 << 7,
    PTEL_V = 1 << 8,
    PTEL_BITS = 0x1ffffdff,
};
enum { PTEH_ASID = 0xff, PTEH_BELOW_VPN = 0x3ff, PTEA_BITS = 0xf };
enum {
    MMUCR_URC = 10,
    MMUCR_URB = 18,
    ENTRY_BITS = 6
}; /* where the fields begin, and their width */

static uint32_t offset_mask(const sh4_tlb_entry *entry) {
    static const uint32_t sizes[] = {TS_KIB, 4 * TS_KIB, 64 * TS_KIB, TS_MIB};
    return sizes[(entry->low & PTEL_SZ1 ? 2 : 0) + (entry->low & PTEL_SZ0 ? 1 : 0)] - 1;
}

/* Searches from the top, where KallistiOS keeps the store queues' pages. */
static sh4_tlb_entry *find(ts_sh4 *cpu, uint32_t address) {
    const uint32_t *plain = cpu->modules.plain;
    bool any_asid = plain[SH4_MMUCR] & MMUCR_SV && sh4_is_privileged(cpu);
    for (unsigned i = SH4_UTLB_ENTRIES; i-- > 0;) {
        sh4_tlb_entry *entry = &cpu->modules.utlb[i];
        if (entry->low & PTEL_V && !((entry->high ^ address) & ~offset_mask(entry)) &&
            (any_asid || entry->low & PTEL_SH || !((entry->high ^ plain[SH4_PTEH]) & PTEH_ASID))) {
            return entry;
        }
    }
    return NULL;
}

/* URC, which tells LDTLB the entry to replace, counts the look-ups and wraps at URB. */
static void advance_urc(uint32_t *mmucr) {
    uint32_t old = ts_bits(*mmucr, MMUCR_URC, ENTRY_BITS);
    uint32_t next = (old + 1) % SH4_UTLB_ENTRIES;
    *mmucr ^= (old ^ (next == ts_bits(*mmucr, MMUCR_URB, ENTRY_BITS) ? 0 : next)) << MMUCR_URC;
}

static uint32_t refusal(const ts_sh4 *cpu, const sh4_tlb_entry *entry, bool write) {
    if (!entry) {
        return write ? EXPEVT_TLB_MISS_WRITE : EXPEVT_TLB_MISS_READ;
    }
    if ((!sh4_is_privileged(cpu) && !(entry->low & PTEL_USER)) ||
        (write && !(entry->low & PTEL_WRITABLE))) {
        return write ? EXPEVT_PROTECTION_WRITE : EXPEVT_PROTECTION_READ;
    }
    return write && !(entry->low & PTEL_D) ? EXPEVT_FIRST_WRITE : 0;
}

uint32_t ts_sh4_translate(ts_sh4 *cpu, uint32_t address, bool write, uint32_t *physical) {
    uint32_t *plain = cpu->modules.plain;
    const sh4_tlb_entry *entry = find(cpu, address);
    uint32_t exception = refusal(cpu, entry, write);
    advance_urc(&plain[SH4_MMUCR]);
    sh4_limit_steadiness(cpu, 0);
    if (!entry || exception) {
        plain[SH4_TEA] = address;
        plain[SH4_PTEH] = (address & ~(uint32_t)PTEH_BELOW_VPN) | (plain[SH4_PTEH] & PTEH_ASID);
        return exception;
    }
    *physical = (entry->low & ~offset_mask(entry)) | (address & offset_mask(entry));
    return 0;
}

void ts_sh4_load_tlb(ts_sh4 *cpu) {
    const uint32_t *plain = cpu->modules.plain;
    cpu->modules.utlb[ts_bits(plain[SH4_MMUCR], MMUCR_URC, ENTRY_BITS)] =
        (sh4_tlb_entry){plain[SH4_PTEH], plain[SH4_PTEL], plain[SH4_PTEA]};
}

void ts_sh4_mmu_configure(ts_sh4 *cpu, uint32_t value) {
    for (unsigned i = 0; value & MMUCR_TI && i < SH4_UTLB_ENTRIES; i++) {
        cpu->modules.utlb[i].low &= ~(uint32_t)PTEL_V;
        cpu->modules.itlb[i % SH4_ITLB_ENTRIES].low &= ~(uint32_t)PTEL_V;
    }
    if ((value ^ cpu->modules.plain[SH4_MMUCR]) & MMUCR_AT) {
        ts_sh4_drop_shortcuts(cpu);
        ts_sh4_invalidate(cpu, TS_SH4_RAM_BASE,
                          TS_SH4_RAM_SIZE); /* so that fetches are checked anew */
    }
}

static void set_valid_and_dirty(sh4_tlb_entry *entry, uint32_t value) {
    entry->low = (entry->low & ~(uint32_t)(PTEL_V | PTEL_D)) | (value & ARRAY_VALID ? PTEL_V : 0) |
                 (value & ARRAY_DIRTY ? PTEL_D : 0);
}

static void address_array_access(ts_sh4 *cpu, sh4_tlb_entry *entry, bool associative, bool write,
                                 uint32_t *value) {
    if (!write) {
        *value = entry->high | (entry->low & PTEL_V ? ARRAY_VALID : 0) |
                 (entry->low & PTEL_D ? ARRAY_DIRTY : 0);
        return;
    }
    if (associative) {
        entry = find(cpu, *value);
    } else {
        entry->high = *value & ~(uint32_t)(ARRAY_VALID | ARRAY_DIRTY);
    }
    if (entry) {
        set_valid_and_dirty(entry, *value);
    }
}

bool ts_sh4_tlb_array_access(ts_sh4 *cpu, uint32_t address, bool write, uint32_t *value) {
    unsigned array = (address >> 23) % ARRAY_PLACES;
    unsigned tlb = (address >> 23) - array;
    if (tlb != ITLB_ADDRESS && tlb != UTLB_ADDRESS) {
        return false;
    }
    sh4_tlb_entry *entry = tlb == UTLB_ADDRESS
                               ? &cpu->modules.utlb[(address >> 8) % SH4_UTLB_ENTRIES]
                               : &cpu->modules.itlb[(address >> 8) % SH4_ITLB_ENTRIES];
    uint32_t *data = array == DATA_1 ? &entry->low : &entry->assistance;
    if (array != DATA_1 && array != DATA_2) {
        address_array_access(cpu, entry, tlb == UTLB_ADDRESS && address & ARRAY_ASSOCIATIVE, write,
                             value);
    } else if (write) {
        *data = *value & (array == DATA_1 ? PTEL_BITS : PTEA_BITS);
    } else {
        *value = *data;
    }
    return true;
}
