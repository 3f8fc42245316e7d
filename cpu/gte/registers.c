/* The GTE's register file as the CPU sees it: 16-bit registers extend to a word, and a few
 * registers are views of others. */
#include "cpu/gte/gte.h"

_Static_assert(sizeof(ts_gte) == TS_GTE_REGISTERS * sizeof(uint32_t), "fields mirror registers");

enum {
    FLAG_WRITABLE = 0x7ffff000,
    FLAG_ERROR_CAUSES = 0x7f87e000,
    IRGB_SHIFT = 7,
    IRGB_MAX = 31,
};

static uint32_t collapse_color(const ts_gte *gte) {
    uint32_t color = 0;
    for (int i = 0; i < 3; i++) {
        int32_t level = gte->ir[i + 1] >> IRGB_SHIFT;
        color |= (uint32_t)(level < 0 ? 0 : level > IRGB_MAX ? IRGB_MAX : level) << (5 * i);
    }
    return color;
}

static uint32_t leading_sign_bits(uint32_t value) {
    uint32_t bits = (int32_t)value < 0 ? ~value : value;
    return bits ? (uint32_t)__builtin_clz(bits) : 32;
}

uint32_t ts_gte_read(const ts_gte *gte, unsigned reg) {
    switch (reg) {
    case TS_GTE_SXYP:
        return gte->r[TS_GTE_SXY2];
    case TS_GTE_IRGB:
    case TS_GTE_ORGB:
        return collapse_color(gte);
    case TS_GTE_LZCR:
        return leading_sign_bits(gte->r[TS_GTE_LZCS]);
    case TS_GTE_FLAG:
        return gte->flag_causes | (gte->flag_causes & FLAG_ERROR_CAUSES ? TS_GTE_FLAG_ERROR : 0);
    default:
        return gte->r[reg % TS_GTE_REGISTERS];
    }
}

ts_gte_write_kind ts_gte_write_kind_of(unsigned reg) {
    switch (reg) {
    case TS_GTE_VZ0:
    case TS_GTE_VZ1:
    case TS_GTE_VZ2:
    case TS_GTE_IR0:
    case TS_GTE_IR1:
    case TS_GTE_IR2:
    case TS_GTE_IR3:
    case TS_GTE_RT33:
    case TS_GTE_L33:
    case TS_GTE_LB3:
    case TS_GTE_H: /* unsigned in calculations, yet it reads back with a sign */
    case TS_GTE_DQA:
    case TS_GTE_ZSF3:
    case TS_GTE_ZSF4:
        return TS_GTE_WRITE_SIGNED_HALF;
    case TS_GTE_OTZ:
    case TS_GTE_SZ0:
    case TS_GTE_SZ1:
    case TS_GTE_SZ2:
    case TS_GTE_SZ3:
        return TS_GTE_WRITE_UNSIGNED_HALF;
    case TS_GTE_SXYP:
    case TS_GTE_IRGB:
    case TS_GTE_ORGB:
    case TS_GTE_LZCR:
    case TS_GTE_FLAG:
        return TS_GTE_WRITE_SPECIAL;
    default:
        return TS_GTE_WRITE_WORD;
    }
}

static void write_special(ts_gte *gte, unsigned reg, uint32_t value) {
    if (reg == TS_GTE_SXYP) {
        gte->r[TS_GTE_SXY0] = gte->r[TS_GTE_SXY1];
        gte->r[TS_GTE_SXY1] = gte->r[TS_GTE_SXY2];
        gte->r[TS_GTE_SXY2] = value;
    } else if (reg == TS_GTE_IRGB) {
        for (unsigned i = 0; i < 3; i++) {
            gte->r[TS_GTE_IR1 + i] = (value >> (5 * i) & IRGB_MAX) << IRGB_SHIFT;
        }
    } else if (reg == TS_GTE_FLAG) {
        gte->flag_causes = value & FLAG_WRITABLE;
    }
}

void ts_gte_write(ts_gte *gte, unsigned reg, uint32_t value) {
    reg %= TS_GTE_REGISTERS;
    switch (ts_gte_write_kind_of(reg)) {
    case TS_GTE_WRITE_WORD:
        gte->r[reg] = value;
        break;
    case TS_GTE_WRITE_SIGNED_HALF:
        gte->r[reg] = (uint32_t)(int16_t)value;
        break;
    case TS_GTE_WRITE_UNSIGNED_HALF:
        gte->r[reg] = (uint16_t)value;
        break;
    case TS_GTE_WRITE_SPECIAL:
        write_special(gte, reg, value);
        break;
    }
}
