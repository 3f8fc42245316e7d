/* Places in a guest program, in words, for warnings and crash reports. */
#ifndef TS_MACHINE_REPORT_H
#define TS_MACHINE_REPORT_H

#include "machine/machine.h"

/* Makes the context's warnings and crashes say where the machine's CPU stands. */
void ts_machine_locate_warnings(ts_machine *machine);

#endif
