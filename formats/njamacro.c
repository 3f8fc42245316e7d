/* The constants and macros of .nja text. Those that open a chunk are named after the chunk table:
 * CnkM_DA stands for NJD_CM_DA. */
#include "formats/njamacro.h"

#include <stdlib.h>

#include "formats/njchunk.h"

static const struct {
    const char *name;
    uint32_t value;
} constants[] = {
    {"NULL", 0},          {"FFL_U", 0x8000},    {"FFL_V", 0x4000},   {"FCL_U", 0x2000},
    {"FCL_V", 0x1000},    {"FFM_PS", 0},        {"FFM_BF", 0x4000},  {"FFM_TF", 0x8000},
    {"FFM_TFA", 0x8000},  {"FFM_TFB", 0xc000},  {"FSS", 0x2000},     {"FW_START", 0},
    {"FW_MIDDLE", 0x100}, {"FW_END", 0x200},    {"FV_CONT", 0x8000}, {"FV_SHAPE", 0x4000},
    {"FST_IL", 0x100},    {"FST_IS", 0x200},    {"FST_IA", 0x400},   {"FST_UA", 0x800},
    {"FST_DB", 0x1000},   {"FST_FL", 0x2000},   {"FST_ENV", 0x4000}, {"UFO_0", 0},
    {"UFO_1", 0x4000},    {"UFO_2", 0x8000},    {"UFO_3", 0xc000},   {"FBS_SEL", 0x8000},
    {"FBD_SEL", 0x4000},  {"FEV_UT", 0x01},     {"FEV_UR", 0x02},    {"FEV_US", 0x04},
    {"FEV_HD", 0x08},     {"FEV_BR", 0x10},     {"FEV_ZXY", 0x20},   {"FEV_SK", 0x40},
    {"FEV_SSK", 0x80},    {"FEV_CL", 0x100},    {"FEV_MD", 0x200},   {"FEV_QU", 0x400},
    {"FEV_EN", 0x2000},   {"FMK_POS0", 0x01},   {"FMK_ANG1", 0x02},  {"FMK_SCA2", 0x04},
    {"FMK_SAN1", 0x20},   {"FMK_QUA1", 0x2000}, {"FMT_L", 0},        {"FMT_S", 0x40},
    {"FMD_1", 1},         {"FMD_2", 2},         {"FMD_3", 3},
};

static const char *const labels[] = {
    "VList",       "PList",      "Center",     "Radius",    "CNKModel",  "Child",       "Sibling",
    "TextureList", "TextureNum", "MdataArray", "MFrameNum", "MotionBit", "InterpolFct",
};

typedef enum rule {
    AS_GIVEN,
    EITHER, /* the bits of both */
    NEGATED,
    END_HEAD,
    NULL_HEAD,
    HALVES, /* the first in the low half of a word, the second in the high */
    COLOR,
    COLOR_HALVES,
    NORMAL_10,
    NORMAL_16,
    WEIGHT_8,
    WEIGHT_16,
    ANGLES,
    ANGLE_KEY,
    TEXTURE_NAME,
} rule;

static const struct macro {
    const char *name;
    size_t arguments;
    rule rule;
} macros[] = {
    {"VERT", 3, AS_GIVEN},      {"NORM", 3, AS_GIVEN},       {"Uvn", 2, AS_GIVEN},
    {"Uvh", 2, AS_GIVEN},       {"StripL", 1, AS_GIVEN},     {"StripR", 1, NEGATED},
    {"D8888", 4, COLOR},        {"S8888", 4, COLOR},         {"ARGB", 4, COLOR},
    {"MDiff", 4, COLOR_HALVES}, {"MAmbi", 4, COLOR_HALVES},  {"MSpec", 4, COLOR_HALVES},
    {"_TID", 2, EITHER},        {"_NB", 2, EITHER},          {"OffnbIdx", 2, HALVES},
    {"CnkEnd", 0, END_HEAD},    {"CnkNull", 0, NULL_HEAD},   {"NORM32", 3, NORMAL_10},
    {"Pvn", 3, NORMAL_16},      {"_BuDir", 3, NORMAL_16},    {"_BuUp", 3, NORMAL_16},
    {"UFlags", 1, AS_GIVEN},    {"NFlags", 1, AS_GIVEN},     {"NFlagsW", 2, WEIGHT_8},
    {"NFlagsW2", 2, WEIGHT_16}, {"Uf1", 1, AS_GIVEN},        {"Uf2", 2, AS_GIVEN},
    {"Uf3", 3, AS_GIVEN},       {"EvalFlags", 1, AS_GIVEN},  {"OPosition", 3, AS_GIVEN},
    {"OAngle", 3, ANGLES},      {"OScale", 3, AS_GIVEN},     {"OQuatIm", 3, AS_GIVEN},
    {"OQuatRe", 1, AS_GIVEN},   {"TEXN", 1, TEXTURE_NAME},   {"TEXN3", 3, AS_GIVEN},
    {"MKEYF", 4, AS_GIVEN},     {"MKEYQ", 5, AS_GIVEN},      {"MKEYA", 4, ANGLE_KEY},
    {"MKEYSA", 4, ANGLE_KEY},   {"MotionBitF", 1, AS_GIVEN}, {"InterpolFctF", 1, AS_GIVEN},
};

/* Each word is tried against whole tables, for which strncasecmp is too slow. Setting one bit folds
 * the case of all that a word can hold. */
bool ts_nja_is(ts_bytes word, const char *name) {
    enum { LOWER_CASE = 0x20 };
    size_t same = 0;
    while (same < word.size && (word.data[same] | LOWER_CASE) == (name[same] | LOWER_CASE)) {
        same++;
    }
    return same == word.size && name[same] == '\0';
}

bool ts_nja_is_label(ts_bytes word) {
    for (size_t i = 0; i < TS_COUNT(labels); i++) {
        if (ts_nja_is(word, labels[i])) {
            return true;
        }
    }
    return false;
}

static bool strip_prefix(ts_bytes *word, const char *prefix) {
    size_t size = strlen(prefix);
    if (word->size <= size || !ts_nja_is((ts_bytes){word->data, size}, prefix)) {
        return false;
    }
    *word = (ts_bytes){word->data + size, word->size - size};
    return true;
}

static bool blend_factor(ts_bytes name, unsigned shift, uint32_t *value) {
    static const char *const names[] = {"ZER", "ONE", "OC", "IOC", "SA", "ISA", "DA", "IDA"};
    for (uint32_t i = 0; i < TS_COUNT(names); i++) {
        if (ts_nja_is(name, names[i])) {
            *value = i << shift;
            return true;
        }
    }
    return false;
}

/* FDA_025 to FDA_375 and FEXP_00 to FEXP_16 spell out a multiple of their flags. */
static bool numbered_flag(ts_bytes name, size_t digits, uint32_t step, uint32_t last,
                          uint32_t *value) {
    if (name.size != digits || strspn((const char *)name.data, "0123456789") != digits) {
        return false;
    }
    const unsigned long number = strtoul((const char *)name.data, NULL, 10);
    if (number % step != 0 || number / step > last) {
        return false;
    }
    *value = (uint32_t)(number / step) << 8;
    return true;
}

bool ts_nja_constant(ts_bytes word, uint32_t *value) {
    for (size_t i = 0; i < TS_COUNT(constants); i++) {
        if (ts_nja_is(word, constants[i].name)) {
            *value = constants[i].value;
            return true;
        }
    }
    if (strip_prefix(&word, "FBS_")) {
        return blend_factor(word, 11, value);
    }
    if (strip_prefix(&word, "FBD_")) {
        return blend_factor(word, 8, value);
    }
    if (strip_prefix(&word, "FDA_")) {
        return numbered_flag(word, 3, 25, 15, value);
    }
    return strip_prefix(&word, "FEXP_") && numbered_flag(word, 2, 1, 16, value);
}

float ts_nja_float(const ts_nja_value *value) {
    return value->kind == TS_NJA_FLOAT ? ts_float_from_bits(value->bits)
                                       : (float)(int32_t)value->bits;
}

static ts_nja_value integer(uint32_t bits) {
    return (ts_nja_value){.kind = TS_NJA_INTEGER, .bits = bits};
}

static void give(ts_nja_values *values, uint32_t bits) {
    *values = (ts_nja_values){{integer(bits)}, 1};
}

static void scale_from(ts_nja_values *values, size_t first, float factor) {
    for (size_t i = first; i < values->count; i++) {
        values->items[i] =
            integer((uint32_t)ts_float_to_int(factor * ts_nja_float(&values->items[i])));
    }
}

static uint32_t weight_word(const ts_nja_value *in, float whole) {
    uint32_t weight = (uint32_t)ts_float_to_int(ts_nja_float(&in[1]) * whole / 100.0F + 0.5F);
    return weight << 16 | (uint16_t)in[0].bits;
}

static void apply(rule how, ts_nja_values *values) {
    const ts_nja_value *in = values->items;
    uint32_t argb = in[0].bits << 24 | in[1].bits << 16 | in[2].bits << 8 | in[3].bits;
    switch (how) {
    case AS_GIVEN:
        break;
    case EITHER:
        give(values, in[0].bits | in[1].bits);
        break;
    case NEGATED:
        give(values, -in[0].bits);
        break;
    case END_HEAD:
    case NULL_HEAD:
        give(values, how == END_HEAD ? TS_NJD_CE : 0);
        break;
    case HALVES:
        give(values, in[0].bits | in[1].bits << 16);
        break;
    case COLOR:
        give(values, argb);
        break;
    case COLOR_HALVES:
        *values = (ts_nja_values){{integer((uint16_t)argb), integer(argb >> 16)}, 2};
        break;
    case NORMAL_10:
        give(values, ts_bits(in[0].bits, 0, 10) << 20 | ts_bits(in[1].bits, 0, 10) << 10 |
                         ts_bits(in[2].bits, 0, 10));
        break;
    case NORMAL_16:
        scale_from(values, 0, INT16_MAX);
        break;
    case WEIGHT_8:
    case WEIGHT_16:
        give(values, weight_word(in, how == WEIGHT_8 ? UINT8_MAX : UINT16_MAX));
        break;
    case ANGLES:
    case ANGLE_KEY:
        scale_from(values, how == ANGLE_KEY, 65536.0F / 360.0F);
        break;
    case TEXTURE_NAME:
        *values = (ts_nja_values){{in[0], integer(0), integer(0)}, 3};
        break;
    }
}

static bool check_arguments(ts_bytes macro, const ts_nja_values *values, size_t count, bool numbers,
                            ts_error *error) {
    if (values->count != count) {
        return ts_fail(error, "%.*s takes %zu values, not %zu", (int)macro.size,
                       (const char *)macro.data, count, values->count);
    }
    for (size_t i = 0; numbers && i < count; i++) {
        const ts_nja_value *value = &values->items[i];
        if (value->kind > TS_NJA_FLOAT) {
            return ts_fail(error, "'%.*s' is no number or flag", (int)value->text.size,
                           (const char *)value->text.data);
        }
    }
    return true;
}

static bool expand_head(ts_bytes macro, uint8_t number, ts_nja_values *values, ts_error *error) {
    ts_nj_role role = ts_nj_type_of(number)->role;
    if (values->count == 0) {
        give(values, 0);
    }
    if (!check_arguments(macro, values, role == TS_NJ_VERTICES ? 2 : 1, true, error)) {
        return false;
    }
    bool slot = role == TS_NJ_CACHE_LIST || role == TS_NJ_DRAW_LIST;
    give(values, number | values->items[0].bits << (slot ? 8 : 0) | values->items[1].bits << 16);
    return true;
}

bool ts_nja_expand(ts_bytes macro, ts_nja_values *values, ts_error *error) {
    for (const struct macro *known = macros; known < macros + TS_COUNT(macros); known++) {
        if (ts_nja_is(macro, known->name)) {
            bool numbers = known->rule != AS_GIVEN && known->rule != TEXTURE_NAME;
            if (!check_arguments(macro, values, known->arguments, numbers, error)) {
                return false;
            }
            apply(known->rule, values);
            return true;
        }
    }
    ts_bytes rest = macro;
    bool opens_chunk = strip_prefix(&rest, "Cnk");
    for (unsigned number = 0; opens_chunk && number < TS_NJ_TYPES; number++) {
        const ts_nj_type *type = ts_nj_type_of((uint8_t)number);
        if (type && ts_nja_is(rest, type->name + 1)) {
            return expand_head(macro, (uint8_t)number, values, error);
        }
    }
    return ts_fail(error, "unknown macro '%.*s'", (int)macro.size, (const char *)macro.data);
}
