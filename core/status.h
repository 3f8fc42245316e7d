/* Whether a machine is still running, and why not. */
#ifndef TS_CORE_STATUS_H
#define TS_CORE_STATUS_H

typedef enum ts_status {
    TS_RUNNING,
    TS_EXITED,      /* the guest ended by itself */
    TS_CRASHED,     /* or, when strict, it used something that is not emulated */
    TS_INTERRUPTED, /* the host asked for the stop */
} ts_status;

#endif
