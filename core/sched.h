/* The scheduler: guest time, as a count of CPU cycles, and the events that are due in it.
 *
 * A CPU runs while `now < deadline`, adding its cycles to `now`, and brings `now` up to date before
 * it touches a device. A device stalls the CPU by adding to `now`. Scheduling an earlier event
 * pulls the deadline in. Events that are due together fire in the order they were scheduled. */
#ifndef TS_CORE_SCHED_H
#define TS_CORE_SCHED_H

#include "core/base.h"

#define TS_NEVER UINT64_MAX

/* Lives inside its device. It fires at or a little after `when`, so a periodic event counts from
 * `when`, not from `now`. */
typedef struct ts_event {
    void (*fire)(void *user);
    void *user;
    uint64_t when;
    bool pending;
    struct ts_event *next;
} ts_event;

/* Ready when zeroed. */
typedef struct ts_sched {
    uint64_t now;
    uint64_t deadline;
    ts_event *first;
} ts_sched;

void ts_event_init(ts_event *event, void (*fire)(void *user), void *user);

/* Schedules the event, or moves it if it is pending. */
void ts_sched_at(ts_sched *sched, ts_event *event, uint64_t when);
void ts_sched_cancel(ts_sched *sched, ts_event *event);

/* Fires all that is due, and sets the deadline to the next event. */
void ts_sched_fire(ts_sched *sched);

static inline void ts_sched_after(ts_sched *sched, ts_event *event, uint64_t cycles) {
    ts_sched_at(sched, event, sched->now + cycles);
}

static inline uint64_t ts_sched_next(const ts_sched *sched) {
    return sched->first ? sched->first->when : TS_NEVER;
}

/* Makes the CPU come back to the machine at its next check. */
static inline void ts_sched_yield(ts_sched *sched) {
    sched->deadline = 0;
}

#endif
