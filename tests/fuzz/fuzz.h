/* A fuzz target is a file fuzz_NAME.c that defines these two functions. */
#ifndef TS_TESTS_FUZZ_FUZZ_H
#define TS_TESTS_FUZZ_FUZZ_H

#include "core/buffer.h"

/* Runs the product on one input, in a few milliseconds, and frees all that it made. */
void fuzz_one(ts_bytes input);

/* Makes well-formed inputs to start from, and hands each to fuzz_add_seed. */
void fuzz_make_seeds(void);
void fuzz_add_seed(ts_bytes seed);

#endif
