#include "frontend/cli/gdb_server.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "frontend/cli/stop.h"
#include "frontend/cli/terminal.h"

/* How long a halted guest keeps the window and the time limit waiting. */
enum { WAIT_MS = 30 };

bool cli_gdb_listen(cli_gdb_server *server, ts_machine *machine, unsigned port, ts_error *error) {
    *server = (cli_gdb_server){.stub.machine = machine,
                               .listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0),
                               .connection = -1};
    struct sockaddr_in address = {.sin_family = AF_INET,
                                  .sin_port = htons((uint16_t)port),
                                  .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    if (server->listener < 0 ||
        setsockopt(server->listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
        bind(server->listener, (struct sockaddr *)&address, size) != 0 ||
        listen(server->listener, 1) != 0 ||
        getsockname(server->listener, (struct sockaddr *)&address, &size) != 0) {
        return ts_fail(error, "--gdb: cannot listen on port %u: %s", port, strerror(errno));
    }
    cli_say("waiting for GDB: target remote 127.0.0.1:%u", ntohs(address.sin_port));
    return true;
}

static void close_socket(int *socket) {
    if (*socket >= 0) {
        close(*socket);
    }
    *socket = -1;
}

static bool readable(int socket, int milliseconds) {
    return poll(&(struct pollfd){.fd = socket, .events = POLLIN}, 1, milliseconds) > 0;
}

static void send_output(cli_gdb_server *server) {
    ts_buffer *output = &server->stub.output;
    ssize_t count = 1;
    for (size_t sent = 0; server->connection >= 0 && count > 0 && sent < output->size;
         sent += (size_t)count) {
        count = send(server->connection, output->data + sent, output->size - sent, MSG_NOSIGNAL);
    }
    ts_buffer_truncate(output, 0);
}

/* A connection that ends without a word, such as a check that the port is open, is not GDB. */
static void hang_up(cli_gdb_server *server) {
    close_socket(&server->connection);
    if (server->stub.last_reply.size > 0) {
        server->stub.state = TS_GDB_DETACHED;
    }
}

static void serve(cli_gdb_server *server) {
    ts_gdb *stub = &server->stub;
    if (server->connection < 0 && readable(server->listener, WAIT_MS)) {
        server->connection = accept4(server->listener, NULL, NULL, SOCK_CLOEXEC);
        setsockopt(server->connection, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    }
    while (server->connection >= 0 && stub->state < TS_GDB_DETACHED && !cli_stopping() &&
           readable(server->connection, stub->state == TS_GDB_HALTED ? WAIT_MS : 0)) {
        uint8_t bytes[TS_GDB_MAX_PACKET];
        const ssize_t count = recv(server->connection, bytes, sizeof bytes, 0);
        if (count <= 0) {
            hang_up(server);
            return;
        }
        ts_gdb_receive(stub, (ts_bytes){bytes, (size_t)count});
        send_output(server);
    }
}

bool cli_gdb_advance(cli_gdb_server *server) {
    serve(server);
    const bool frame_ended = ts_gdb_run(&server->stub);
    send_output(server);
    if (server->stub.state >= TS_GDB_DETACHED) {
        close_socket(&server->listener);
    }
    return frame_ended;
}

void cli_gdb_close(cli_gdb_server *server, int status) {
    ts_gdb_report_exit(&server->stub, status);
    send_output(server);
    close_socket(&server->connection);
    close_socket(&server->listener);
    ts_gdb_free(&server->stub);
}
