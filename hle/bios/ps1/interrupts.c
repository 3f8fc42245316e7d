/* The kernel's own interrupt handlers, which turn interrupts into events, and its timer calls.
 *
 * The four "root counters" are the three timers and the vertical blank. Their handlers acknowledge
 * the interrupt and end the exception, unless ChangeClearRCnt leaves that to a later handler. */
#include "hle/bios/ps1/internal.h"

#define EVENT_CLASS_HARDWARE 0xf0000000U
#define EVENT_CLASS_COUNTER 0xf2000000U

enum { EVENT_COUNTED = 2, EVENT_INTERRUPT = 0x1000 };
enum { COUNTER_PRIORITY = 1, DEFAULT_PRIORITY = 3, TIMERS = 3 };

/* The flags of init_timer. */
enum { INIT_SYSTEM_CLOCK = 1 << 0, INIT_GATE = 1 << 4, INIT_INTERRUPT = 1 << 12 };

static uint32_t counter_irq(uint32_t counter) {
    return 1U << (counter < TIMERS ? TS_PS1_IRQ_TIMER0 + counter : TS_PS1_IRQ_VBLANK);
}

static void change_mask(ts_ps1_host *host, uint32_t off, uint32_t on) {
    ts_ps1_out(host, TS_PS1_I_MASK, (ts_ps1_in(host, TS_PS1_I_MASK) & ~off) | on);
}

uint32_t ts_ps1_pending_interrupts(ts_ps1_host *host) {
    uint32_t mask = ts_ps1_in(host, TS_PS1_I_MASK);
    return mask & ts_ps1_in(host, TS_PS1_I_STAT);
}

/* Returns the counter plus one, which becomes the argument of serve_counter. */
static uint32_t check_counter(ts_ps1_call *call) {
    enum { BEGUN, DELIVERED, CALLED_BACK };
    ts_ps1_host *host = call->host;
    uint32_t counter = (ts_ps1_bound_address(call) - TS_PS1_ROM) / 4 - SLOT_COUNTER_CHECK;
    if (call->step == BEGUN) {
        if (!(ts_ps1_pending_interrupts(host) & counter_irq(counter))) {
            return 0;
        }
        return ts_ps1_deliver(call, DELIVERED, EVENT_CLASS_COUNTER + counter, EVENT_COUNTED);
    }
    if (call->step == DELIVERED && counter == VBLANK_COUNTER && host->kernel->vblank_callback) {
        return ts_ps1_call_guest(call, CALLED_BACK, host->kernel->vblank_callback, NULL, 0);
    }
    return counter + 1;
}

static uint32_t serve_counter(ts_ps1_call *call) {
    uint32_t counter = (argument(call, 0) - 1) % COUNTERS;
    if (!call->host->kernel->counter_acknowledges[counter]) {
        return 0;
    }
    ts_ps1_out(call->host, TS_PS1_I_STAT, ~counter_irq(counter));
    return ts_ps1_jump(call, slot_address(SLOT_RETURN_FROM_EXCEPTION));
}

/* Delivers an event for each interrupt that is still pending. Its step is the last one plus 1. */
static uint32_t check_default(ts_ps1_call *call) {
    /* The real kernel gives timer 2 the class of timer 1. */
    static const uint8_t classes[TS_PS1_IRQ_COUNT] = {1, 2, 3, 4, 5, 6, 6, 8, 11, 9, 10};
    ts_ps1_host *host = call->host;
    uint32_t irq = TS_MIN(call->step, (uint32_t)TS_PS1_IRQ_COUNT);
    if (irq > 0 && host->kernel->default_acknowledges[irq - 1]) {
        ts_ps1_out(host, TS_PS1_I_STAT, ~(1U << (irq - 1)));
    }
    for (uint32_t pending = ts_ps1_pending_interrupts(host); irq < TS_PS1_IRQ_COUNT; irq++) {
        if (pending >> irq & 1) {
            return ts_ps1_deliver(call, irq + 1, EVENT_CLASS_HARDWARE + classes[irq],
                                  EVENT_INTERRUPT);
        }
    }
    return 0;
}

static void install_counters(ts_ps1_host *host, uint32_t priority) {
    for (uint32_t counter = 0; counter < COUNTERS; counter++) {
        change_mask(host, counter_irq(counter), 0);
        host->kernel->counter_acknowledges[counter] = true;
        ts_ps1_enqueue(host, priority, (own_handler)(HANDLER_COUNTER + counter),
                       SLOT_COUNTER_CHECK + counter, SLOT_COUNTER_SERVE);
    }
}

static void install_default(ts_ps1_host *host, uint32_t priority) {
    memset(host->kernel->default_acknowledges, 0, sizeof host->kernel->default_acknowledges);
    ts_ps1_enqueue(host, priority, HANDLER_DEFAULT, SLOT_DEFAULT_CHECK, 0);
}

void ts_ps1_install_interrupts(ts_ps1_host *host) {
    install_counters(host, COUNTER_PRIORITY);
    install_default(host, DEFAULT_PRIORITY);
}

void ts_ps1_enable_vblank(ts_ps1_host *host) {
    change_mask(host, 0, counter_irq(VBLANK_COUNTER));
    ts_ps1_enable_interrupts(host);
}

void ts_ps1_set_vblank_callback(ts_ps1_host *host, uint32_t function) {
    host->kernel->vblank_callback = function;
}

static uint32_t enqueue_counters(ts_ps1_call *call) {
    install_counters(call->host, argument(call, 0));
    return 0;
}

static uint32_t enqueue_default(ts_ps1_call *call) {
    install_default(call->host, argument(call, 0));
    return 0;
}

static uint32_t change_clear_counter(ts_ps1_call *call) {
    bool *acknowledges = &call->host->kernel->counter_acknowledges[argument(call, 0) % COUNTERS];
    bool before = *acknowledges;
    *acknowledges = argument(call, 1);
    return before;
}

static uint32_t set_auto_acknowledge(ts_ps1_call *call) {
    if (argument(call, 0) < TS_PS1_IRQ_COUNT) {
        call->host->kernel->default_acknowledges[argument(call, 0)] = argument(call, 1);
    }
    return 0;
}

/* Programs name a counter by its event class, of which only the low half counts. */
static uint32_t counter_argument(const ts_ps1_call *call) {
    return argument(call, 0) & 0xffff;
}

static uint32_t init_timer(ts_ps1_call *call) {
    uint32_t timer = counter_argument(call);
    uint32_t flags = argument(call, 2);
    if (timer >= TIMERS) {
        return 0;
    }
    ts_ps1_out(call->host, TS_PS1_TIMER_TARGET(timer), argument(call, 1));
    ts_ps1_out(call->host, TS_PS1_TIMER_MODE(timer),
               TS_PS1_TIMER_RESET_AT_TARGET | TS_PS1_TIMER_IRQ_REPEAT |
                   (flags & INIT_GATE ? TS_PS1_TIMER_SYNC : 0) |
                   (flags & INIT_SYSTEM_CLOCK ? 0 : TS_PS1_TIMER_VIDEO_CLOCK) |
                   (flags & INIT_INTERRUPT ? TS_PS1_TIMER_IRQ_AT_TARGET : 0));
    return 1;
}

static uint32_t get_timer(ts_ps1_call *call) {
    uint32_t timer = counter_argument(call);
    return timer < TIMERS ? ts_ps1_in(call->host, TS_PS1_TIMER_VALUE(timer)) : 0;
}

static uint32_t enable_timer_irq(ts_ps1_call *call) {
    change_mask(call->host, 0, counter_irq(counter_argument(call)));
    return counter_argument(call) < TIMERS;
}

static uint32_t disable_timer_irq(ts_ps1_call *call) {
    change_mask(call->host, counter_irq(counter_argument(call)), 0);
    return 1;
}

static uint32_t restart_timer(ts_ps1_call *call) {
    uint32_t timer = counter_argument(call);
    if (timer < TIMERS) {
        ts_ps1_out(call->host, TS_PS1_TIMER_VALUE(timer), 0);
    }
    return timer < TIMERS;
}

const ts_ps1_service ts_ps1_interrupt_services[] = {
    SERVICE("init_timer", init_timer, 0xb02),
    SERVICE("get_timer", get_timer, 0xb03),
    SERVICE("enable_timer_irq", enable_timer_irq, 0xb04),
    SERVICE("disable_timer_irq", disable_timer_irq, 0xb05),
    SERVICE("restart_timer", restart_timer, 0xb06),
    SERVICE("EnqueueTimerAndVblankIrqs", enqueue_counters, 0xc00),
    SERVICE("ChangeClearRCnt", change_clear_counter, 0xc0a),
    SERVICE("InitDefInt", enqueue_default, 0xc0c),
    SERVICE("SetIrqAutoAck", set_auto_acknowledge, 0xc0d),
    SERVICE("the counter handler", check_counter, SLOT_COUNTER_CHECK, SLOT_COUNTER_CHECK + 1),
    SERVICE("the counter handler", check_counter, SLOT_COUNTER_CHECK + 2, SLOT_COUNTER_CHECK + 3),
    SERVICE("the counter handler", serve_counter, SLOT_COUNTER_SERVE),
    SERVICE("the default interrupt handler", check_default, SLOT_DEFAULT_CHECK),
    END_OF_SERVICES,
};
