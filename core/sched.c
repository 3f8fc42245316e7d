/* A console has about a dozen events, so they are kept in one sorted list. */
#include "core/sched.h"

void ts_event_init(ts_event *event, void (*fire)(void *user), void *user) {
    *event = (ts_event){.fire = fire, .user = user};
}

void ts_sched_cancel(ts_sched *sched, ts_event *event) {
    if (!event->pending) {
        return;
    }
    ts_event **link = &sched->first;
    while (*link != event) {
        link = &(*link)->next;
    }
    *link = event->next;
    event->pending = false;
}

void ts_sched_at(ts_sched *sched, ts_event *event, uint64_t when) {
    ts_sched_cancel(sched, event);
    ts_event **link = &sched->first;
    while (*link && (*link)->when <= when) {
        link = &(*link)->next;
    }
    event->when = when;
    event->pending = true;
    event->next = *link;
    *link = event;
    sched->deadline = TS_MIN(sched->deadline, when);
}

void ts_sched_fire(ts_sched *sched) {
    /* An event may stall the CPU. What falls due meanwhile waits for the next call, so that a
     * device that always has more to do cannot keep the machine from ending its frame. */
    const uint64_t now = sched->now;
    while (sched->first && sched->first->when <= now) {
        ts_event *event = sched->first;
        sched->first = event->next;
        event->pending = false;
        event->fire(event->user);
    }
    sched->deadline = ts_sched_next(sched);
}
