/* The graphical debugger. */
#ifndef TS_FRONTEND_INSPECTOR_INSPECTOR_H
#define TS_FRONTEND_INSPECTOR_INSPECTOR_H

#include "frontend/cli/args.h"

/* Returns when the window is closed. */
bool inspector_run(const cli_args *args, ts_error *error);

#endif
