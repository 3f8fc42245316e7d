/* The scrambled order in which a Dreamcast's boot ROM expects 1ST_READ.BIN on a CD. */
#ifndef TS_FORMATS_SCRAMBLE_H
#define TS_FORMATS_SCRAMBLE_H

#include "core/base.h"
#include "core/error.h"

/* Puts a raw SH4 binary in order if it is scrambled, and otherwise leaves it alone. */
bool ts_unscramble_if_needed(uint8_t *data, size_t size, ts_error *error);

#endif
