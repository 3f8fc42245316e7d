#include "frontend/cli/stop.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <sys/time.h>

#include "frontend/cli/commands.h"
#include "frontend/cli/terminal.h"

static atomic_int first_signal;
static ts_context *_Atomic watched;

static void on_signal(int number) {
    int none = 0;
    atomic_compare_exchange_strong(&first_signal, &none, number);
    ts_context *context = watched;
    if (context) {
        atomic_store(&context->interrupted, true);
    }
}

void cli_catch_signals(void) {
    /* Without SA_RESTART, a write to a pipe that nobody reads is interrupted too. */
    const struct sigaction action = {.sa_handler = on_signal};
    static const int caught[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGALRM};
    for (size_t i = 0; i < TS_COUNT(caught); i++) {
        struct sigaction before;
        sigaction(caught[i], &action, &before);
        if (caught[i] == SIGHUP && before.sa_handler == SIG_IGN) {
            signal(SIGHUP, SIG_IGN);
        }
    }
    /* A file size limit then fails the write, as a full disk does. */
    signal(SIGXFSZ, SIG_IGN);
}

void cli_start_timeout(double seconds) {
    enum { MILLION = 1000000, REPEAT_US = 200000 };
    if (seconds > 0) {
        const int64_t total = TS_MAX((int64_t)(seconds * MILLION), 1);
        const struct itimerval timer = {{0, REPEAT_US}, {total / MILLION, total % MILLION}};
        /* An earlier limit is forgotten first. */
        setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
        atomic_compare_exchange_strong(&first_signal, &(int){SIGALRM}, 0);
        setitimer(ITIMER_REAL, &timer, NULL);
    }
}

void cli_watch(ts_context *context) {
    watched = context;
    if (context && cli_stopping()) {
        atomic_store(&context->interrupted, true);
    }
}

bool cli_stopping(void) {
    return first_signal != 0;
}

bool cli_timed_out(void) {
    return first_signal == SIGALRM;
}

int cli_finish(int status) {
    const bool flushed = fflush(stdout) == 0;
    const int cause = errno;
    const int number = first_signal;
    if (number == SIGALRM) {
        return status;
    }
    if (number != 0) {
        if (number != SIGPIPE) {
            cli_say("interrupted");
        }
        return CLI_EXIT_SIGNAL + number;
    }
    if (!flushed || ferror(stdout)) {
        cli_say("standard output: cannot write%s%s", flushed ? "" : ": ",
                flushed ? "" : strerror(cause));
        return CLI_EXIT_BAD_INPUT;
    }
    return status;
}
