/* The macros that .nja text is written in. Each turns its arguments into the values that a C
 * compiler would store. */
#ifndef TS_FORMATS_NJAMACRO_H
#define TS_FORMATS_NJAMACRO_H

#include "core/error.h"
#include "core/reader.h"

typedef enum ts_nja_kind { TS_NJA_INTEGER, TS_NJA_FLOAT, TS_NJA_NAME, TS_NJA_STRING } ts_nja_kind;

typedef struct ts_nja_value {
    ts_nja_kind kind;
    uint32_t bits; /* of an integer or a float */
    ts_bytes text; /* of a name or a string */
} ts_nja_value;

enum { TS_NJA_MAX_VALUES = 6 };

typedef struct ts_nja_values {
    ts_nja_value items[TS_NJA_MAX_VALUES];
    size_t count;
} ts_nja_values;

/* Compares without regard to letter case. */
bool ts_nja_is(ts_bytes word, const char *name);
/* Whether the word only labels the value after it, as `Radius` does. */
bool ts_nja_is_label(ts_bytes word);
bool ts_nja_constant(ts_bytes word, uint32_t *value);
/* Replaces the arguments in `values` by the macro's results. */
bool ts_nja_expand(ts_bytes macro, ts_nja_values *values, ts_error *error);

float ts_nja_float(const ts_nja_value *value);

#endif
