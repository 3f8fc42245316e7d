/* The GTE's commands as psx-spx states them, one register at a time and with no short cuts. */
#ifndef TS_TESTS_GTE_MODEL_H
#define TS_TESTS_GTE_MODEL_H

#include "cpu/gte/gte.h"

void model_execute(ts_gte *gte, uint32_t command);

#endif
