/* The socket of --gdb: one connection, on the loopback address only. */
#ifndef TS_FRONTEND_CLI_GDB_SERVER_H
#define TS_FRONTEND_CLI_GDB_SERVER_H

#include "debug/gdb/gdb.h"

typedef struct cli_gdb_server {
    ts_gdb stub;
    int listener, connection; /* -1 when closed */
} cli_gdb_server;

/* Says where it listens. Close the server whatever the result. */
bool cli_gdb_listen(cli_gdb_server *server, ts_machine *machine, unsigned port, ts_error *error);
/* Serves GDB and runs the guest for a short while. True if a frame ended. */
bool cli_gdb_advance(cli_gdb_server *server);
/* Tells GDB the exit status, if it is still there. */
void cli_gdb_close(cli_gdb_server *server, int status);

#endif
