#include "tests/r3000/rig.h"

#include <stdlib.h>

#include "core/hash.h"

#define WORDS (TS_R3000_RAM_SIZE / 4)

static uint32_t read_device(void *user, uint32_t address, unsigned size) {
    rig *r = user;
    (void)size;
    r->device_reads++;
    return (uint32_t)(address == RIG_DEVICE + RIG_CLOCK ? r->context->sched.now / RIG_CLOCK_PERIOD
                                                        : r->latch);
}

static uint64_t steady_until(void *user, uint32_t address) {
    uint64_t now = ((rig *)user)->context->sched.now;
    return address == RIG_DEVICE + RIG_CLOCK ? (now / RIG_CLOCK_PERIOD + 1) * RIG_CLOCK_PERIOD
                                             : TS_NEVER;
}

static void write_device(void *user, uint32_t address, uint32_t value, unsigned size) {
    rig *r = user;
    const uint64_t facts[] = {address, value, size, r->context->sched.now, r->regs->pc};
    r->latch = ts_hash(r->latch, facts, sizeof facts);
    if (address == RIG_DEVICE + RIG_ACKNOWLEDGE) {
        ts_r3000_set_interrupt(r->cpu, false);
    }
}

static void tick(void *user) {
    rig *r = user;
    RIG_LOAD(r, RIG_TICKS, rig_word(r, RIG_TICKS) + 1);
    ts_r3000_set_interrupt(r->cpu, true);
    ts_r3000_flush_icache(r->cpu);
    ts_sched_at(&r->context->sched, &r->timer, r->timer.when + r->timer_period);
}

static void do_nothing(void *user) {
    (void)user;
}

static void *must(void *made) {
    if (!made) {
        abort();
    }
    return made;
}

rig *rig_create(ts_options options) {
    rig *r = must(calloc(1, sizeof *r));
    options.threads = 1;
    r->context = must(ts_context_create(&options, NULL));
    r->ram = must(calloc(WORDS, 4));
    r->origins = options.trace ? must(calloc(WORDS, sizeof(ts_tag))) : NULL;
    ts_bus_init(&r->bus, r->context);
    ts_bus_range device = {.name = "device",
                           .base = RIG_DEVICE,
                           .size = 16,
                           .read = read_device,
                           .write = write_device,
                           .steady_until = steady_until,
                           .user = r,
                           .read_cycles = {2, 2, 2}};
    ts_bus_map(&r->bus, &device);
    device.base = RIG_KSEG2_DEVICE;
    ts_bus_map(&r->bus, &device);
    ts_bus_map(&r->bus, &(ts_bus_range){.name = "ROM",
                                        .base = RIG_ROM & 0x1fffffff,
                                        .size = sizeof r->rom,
                                        .memory = r->rom,
                                        .memory_size = sizeof r->rom,
                                        .read_only = true,
                                        .read_cycles = {6, 12, RIG_ROM_WORD_CYCLES}});
    ts_r3000_config config = {r->context, &r->bus, r->ram, r->scratchpad, r->origins};
    r->cpu = must(ts_r3000_create(&config, NULL));
    r->regs = ts_r3000_regs(r->cpu);
    r->regs->pc = RIG_CODE;
    r->regs->sr = TS_R3000_SR_CU2;
    ts_event_init(&r->timer, tick, r);
    ts_event_init(&r->stop, do_nothing, r);
    return r;
}

void rig_destroy(rig *r) {
    ts_r3000_destroy(r->cpu);
    ts_context_destroy(r->context);
    free(r->origins);
    free(r->ram);
    free(r);
}

void rig_load(rig *r, uint32_t address, const uint32_t *words, size_t count) {
    memcpy(r->ram + address % TS_R3000_RAM_SIZE, words, count * 4);
    ts_r3000_invalidate(r->cpu, address, (uint32_t)count * 4);
}

uint32_t rig_word(const rig *r, uint32_t address) {
    return ts_load32(r->ram + address % TS_R3000_RAM_SIZE);
}

void rig_start_timer(rig *r, uint32_t period) {
    r->timer_period = period;
    ts_sched_after(&r->context->sched, &r->timer, period);
}

void rig_run(rig *r, uint64_t cycles) {
    ts_cpu *cpu = ts_r3000_cpu(r->cpu);
    ts_sched_after(&r->context->sched, &r->stop, cycles);
    ts_sched_fire(&r->context->sched);
    while (r->stop.pending && r->context->status == TS_RUNNING) {
        cpu->class->run(cpu);
        ts_sched_fire(&r->context->sched);
    }
}

const char *rig_difference(const rig *a, const rig *b, bool with_ram) {
    const struct {
        const char *name;
        bool differs;
    } checks[] = {
        {"the PC", a->regs->pc != b->regs->pc},
        {"a general register", memcmp(a->regs->gpr, b->regs->gpr, sizeof a->regs->gpr) != 0},
        {"the GTE", memcmp(&a->regs->gte, &b->regs->gte, sizeof a->regs->gte) != 0},
        {"HI, LO or COP0", memcmp(a->regs, b->regs, sizeof *a->regs) != 0},
        {"time", a->context->sched.now != b->context->sched.now},
        {"the instruction count",
         ts_r3000_cpu(a->cpu)->instructions != ts_r3000_cpu(b->cpu)->instructions},
        {"idle time", ts_r3000_cpu(a->cpu)->idle_cycles != ts_r3000_cpu(b->cpu)->idle_cycles},
        {"device writes", a->latch != b->latch},
        {"the scratchpad", memcmp(a->scratchpad, b->scratchpad, sizeof a->scratchpad) != 0},
        {"RAM", with_ram && memcmp(a->ram, b->ram, TS_R3000_RAM_SIZE) != 0},
        {"origins", with_ram && a->origins && b->origins &&
                        memcmp(a->origins, b->origins, WORDS * sizeof(ts_tag)) != 0},
    };
    for (size_t i = 0; i < TS_COUNT(checks); i++) {
        if (checks[i].differs) {
            return checks[i].name;
        }
    }
    return NULL;
}
