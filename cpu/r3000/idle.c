/* Skips idle loops, exactly.
 *
 * Wait loops span several blocks, call functions, and count a time-out down in a register or on the
 * stack, so they are not matched by shape. A probe interprets a few laps from one block back to
 * itself, and gives every register and stored word a slope: what it gains in each lap. If a lap
 * uses sloped values only in sums and comparisons, and moves everything by just its slope, then by
 * induction the next laps do the same in the same time, until a comparison flips, a device changes
 * or an event is due. Those laps are applied in one step.
 *
 * The dispatcher probes now and then, when one instruction keeps reading a device, and at once
 * where a probe has paid before. It does so even when skipping is off, so the same time counts as
 * idle. */
#include "core/hash.h"
#include "cpu/r3000/core.h"

enum {
    PROBE_INTERVAL = 1 << 16, /* cycles, on average */
    SUSPICIOUS_POLLS = 32,
    MAX_LAPS = 3,
    MAX_LAP_LENGTH = 96,
    MAX_CELLS = 8,
    PAYING_SKIP = 4, /* laps */
    FULL_CREDIT = 8, /* probes that may fail in a row before a head is forgotten */
};

typedef struct value {
    uint32_t at_head;    /* when this lap began */
    uint32_t head_slope; /* assumed for that */
    uint32_t slope;      /* of what it holds now */
} value;

typedef struct probe {
    ts_r3000 *cpu;
    uint32_t written; /* a bit for each register that the loop writes: only those have a value */
    value gpr[32];
    value cells[MAX_CELLS]; /* the words that the loop stores to */
    uint8_t *cell_memory[MAX_CELLS];
    unsigned cell_count;

    uint64_t laps;         /* that may follow this one before a comparison flips */
    uint64_t steady_until; /* the devices that were read */
    bool polls;            /* reads something that it does not write */
    bool missed;           /* in the instruction cache */
    bool failed;
} probe;

static void keep_within(probe *p, int64_t start, int64_t slope, int64_t low, int64_t high) {
    if (slope) {
        uint64_t laps = (uint64_t)((slope > 0 ? high - start : low - start) / slope);
        p->laps = TS_MIN(p->laps, laps);
    }
}

/* An operand as an exact integer, for as long as it does not wrap. */
typedef struct line {
    int64_t start, slope;
} line;

static line follow(probe *p, uint32_t start, uint32_t slope, bool is_signed) {
    line result = {is_signed ? (int64_t)(int32_t)start : start, (int32_t)slope};
    keep_within(p, result.start, result.slope, is_signed ? INT32_MIN : 0,
                is_signed ? INT32_MAX : (int64_t)UINT32_MAX);
    return result;
}

static void keep_order(probe *p, line a, line b) {
    const int64_t far = (int64_t)1 << 33, difference = a.start - b.start;
    keep_within(p, difference, a.slope - b.slope, difference < 0 ? -far : 0,
                difference < 0 ? -1 : far);
}

static uint32_t slope_of(const probe *p, unsigned reg) {
    return p->written >> reg & 1 ? p->gpr[reg].slope : 0;
}

static void set_slope(probe *p, unsigned reg, uint32_t slope) {
    if (!reg) {
        return;
    }
    if (!(p->written >> reg & 1)) {
        p->written |= 1U << reg;
        p->gpr[reg] = (value){.at_head = p->cpu->regs.gpr[reg]};
    }
    p->gpr[reg].slope = slope;
}

static uint8_t *word_in_memory(const ts_r3000 *cpu, uint32_t address) {
    address &= ~3U;
    if (r3000_is_ram(address)) {
        return cpu->ram + (address & R3000_RAM_MASK);
    }
    return r3000_is_scratchpad(address) ? cpu->scratchpad + address % TS_R3000_SCRATCHPAD_SIZE
                                        : NULL;
}

static value *cell_at(probe *p, uint8_t *memory, bool add) {
    for (unsigned i = 0; i < p->cell_count; i++) {
        if (p->cell_memory[i] == memory) {
            return &p->cells[i];
        }
    }
    if (!add || !memory || p->cell_count == MAX_CELLS) {
        return NULL;
    }
    p->cell_memory[p->cell_count] = memory;
    p->cells[p->cell_count] = (value){.at_head = ts_load32(memory)};
    return &p->cells[p->cell_count++];
}

static uint32_t trace_load(probe *p, const ts_mips_op *op, uint32_t address) {
    uint8_t *memory = word_in_memory(p->cpu, address);
    const value *cell = cell_at(p, memory, false);
    if (!memory) {
        uint64_t steady = ts_bus_steady_until(p->cpu->bus, r3000_physical(address));
        p->steady_until = TS_MIN(p->steady_until, steady);
        p->failed |= steady <= p->cpu->sched->now;
    }
    p->polls |= !cell;
    p->failed |= cell && cell->slope && op->size < 4;
    return cell ? cell->slope : 0;
}

static void trace_store(probe *p, const ts_mips_op *op, uint32_t address, uint32_t slope) {
    value *cell = cell_at(p, word_in_memory(p->cpu, address), true);
    bool is_code = r3000_is_ram(address) && p->cpu->code_map[(address & R3000_RAM_MASK) / 4];
    if (!cell || is_code || (op->size < 4 && (slope || cell->slope))) {
        p->failed = true;
    } else {
        cell->slope = slope;
    }
}

/* Returns the slope of the result of an op that is about to run. */
static uint32_t trace(probe *p, const ts_mips_op *op) {
    const ts_r3000_pipeline *pipeline = &p->cpu->pipeline;
    uint32_t s = p->cpu->regs.gpr[op->rs], t = p->cpu->regs.gpr[op->rt];
    uint32_t ds = slope_of(p, op->rs), dt = slope_of(p, op->rt);
    p->failed |= mips_reads(op, pipeline->load_reg);
    // clang-format off
    switch (op->action) {
    case MIPS_ADD: {
        line a = follow(p, s, ds, true), b = follow(p, t | op->imm, dt, true);
        p->failed |= a.start + b.start != (int32_t)(a.start + b.start);
        keep_within(p, a.start + b.start, a.slope + b.slope, INT32_MIN, INT32_MAX);
        return ds + dt;
    }
    case MIPS_ADDU: return ds + dt;
    case MIPS_SUBU: return ds - dt;
    case MIPS_SLT: case MIPS_SLTU: {
        bool is_signed = op->action == MIPS_SLT;
        line a = follow(p, s, ds, is_signed);
        keep_order(p, a, follow(p, t | op->imm, dt, is_signed));
        return 0;
    }
    case MIPS_BEQ: case MIPS_BNE:
        keep_order(p, (line){0, 0}, follow(p, s - t, ds - dt, false));
        return 0;
    case MIPS_BLTZ: case MIPS_BGEZ: case MIPS_BLEZ: case MIPS_BGTZ:
        keep_order(p, follow(p, s, ds, true), (line){op->action <= MIPS_BGTZ, 0});
        return 0;
    case MIPS_OR: /* as a move */
        p->failed |= (ds && (dt || t | op->imm)) || (dt && s);
        return ds | dt;
    case MIPS_SUB: case MIPS_AND: case MIPS_XOR: case MIPS_NOR:
    case MIPS_SLL: case MIPS_SRL: case MIPS_SRA: case MIPS_J: case MIPS_JR:
        p->failed |= ds || dt;
        return 0;
    case MIPS_LB: case MIPS_LBU: case MIPS_LH: case MIPS_LHU: case MIPS_LW:
        p->failed |= ds != 0;
        return trace_load(p, op, s + op->imm);
    case MIPS_SB: case MIPS_SH: case MIPS_SW:
        p->failed |= ds != 0;
        trace_store(p, op, s + op->imm, dt);
        return 0;
    default:
        p->failed = true;
        return 0;
    }
    // clang-format on
}

static void run_block(probe *p, const ts_r3000_block *block) {
    p->missed |= ts_r3000_charge_fetch(p->cpu, block, block->count);
    for (const ts_mips_op *op = block->ops; op < block->ops + block->count; op++) {
        if (!p->failed) {
            set_slope(p, op->dest, trace(p, op));
        }
        if (!ts_r3000_execute(p->cpu, op)) {
            p->failed = true;
            return;
        }
    }
}

/* Returns whether it came back to the head. It stops wherever the dispatcher has work to do. */
static bool run_lap(probe *p, const ts_r3000_block *head) {
    ts_r3000 *cpu = p->cpu;
    uint64_t end = cpu->base.instructions + MAX_LAP_LENGTH;
    p->laps = UINT32_MAX;
    p->steady_until = TS_NEVER;
    p->polls = p->missed = false;
    const ts_r3000_block *block = head;
    do {
        run_block(p, block);
        block = ts_r3000_block_at(cpu, cpu->regs.pc, false);
        if (p->failed || !block || block->trap.run || block->irregular || cpu->pipeline.in_slot ||
            cpu->base.instructions > end || cpu->sched->now >= cpu->sched->deadline ||
            r3000_sees_delay(&block->ops[0], cpu->pipeline.load_reg)) {
            return false;
        }
        ts_r3000_land_load(cpu);
    } while (block != head);
    return true;
}

/* Returns whether the lap moved a value as assumed, and assumes for the next what it saw. */
static bool confirm(value *v, uint32_t current) {
    uint32_t gain = current - v->at_head;
    bool as_assumed = gain == v->head_slope && v->slope == v->head_slope;
    *v = (value){current, gain, gain};
    return as_assumed;
}

static bool confirm_lap(probe *p) {
    bool as_assumed = !p->missed;
    for (uint32_t left = p->written; left; left &= left - 1) {
        int i = __builtin_ctz(left);
        as_assumed &= confirm(&p->gpr[i], p->cpu->regs.gpr[i]);
    }
    for (unsigned i = 0; i < p->cell_count; i++) {
        as_assumed &= confirm(&p->cells[i], ts_load32(p->cell_memory[i]));
    }
    return as_assumed;
}

static uint64_t laps_ahead(const probe *p, uint64_t cycles) {
    const ts_sched *sched = p->cpu->sched;
    uint64_t until = TS_MIN(sched->deadline, p->steady_until);
    return until > sched->now ? TS_MIN((until - sched->now) / cycles, p->laps) : 0;
}

static void skip(probe *p, uint64_t laps, uint64_t cycles, uint64_t instructions) {
    ts_r3000 *cpu = p->cpu;
    for (uint32_t left = p->written; left; left &= left - 1) {
        int i = __builtin_ctz(left);
        cpu->regs.gpr[i] += (uint32_t)laps * p->gpr[i].slope;
    }
    for (unsigned i = 0; i < p->cell_count; i++) {
        ts_store32(p->cell_memory[i], p->cells[i].at_head + (uint32_t)laps * p->cells[i].slope);
    }
    cpu->sched->now += laps * cycles;
    cpu->base.instructions += laps * instructions;
}

void ts_r3000_note_poll(ts_r3000 *cpu) {
    if (cpu->sched->now <= cpu->probed_until) {
        return;
    }
    cpu->poll_count = cpu->poll_pc == cpu->regs.pc ? cpu->poll_count + 1 : 1;
    cpu->poll_pc = cpu->regs.pc;
    if (cpu->poll_count % SUSPICIOUS_POLLS == 0) {
        cpu->next_probe = cpu->limit = 0;
    }
}

void ts_r3000_probe_idle(ts_r3000 *cpu, ts_r3000_block *head) {
    probe p; /* clearing all of it would cost as much as a lap */
    p.cpu = cpu;
    p.written = p.cell_count = 0;
    p.failed = false;
    uint64_t laps = 0, cycles = 0, instructions = 0, probe_start = cpu->sched->now;
    bool confirmed = false;
    for (int lap = 0; lap < MAX_LAPS && !confirmed; lap++) {
        uint64_t start = cpu->sched->now, first = cpu->base.instructions;
        if (!run_lap(&p, head)) {
            break;
        }
        cycles = cpu->sched->now - start;
        instructions = cpu->base.instructions - first;
        confirmed = confirm_lap(&p);
    }
    if (confirmed) {
        laps = laps_ahead(&p, cycles);
    }
    cpu->probed_until = cpu->sched->now + laps * cycles;
    /* A fixed interval would fall in step with the frame, and miss the same waits each time. */
    cpu->next_probe =
        cpu->probed_until + PROBE_INTERVAL / 2 + ts_hash_mix(0, probe_start) % PROBE_INTERVAL;
    /* A loop that only counts to its end is work, as far as the frame's budget goes. */
    if (confirmed && (p.polls || p.laps == UINT32_MAX)) {
        cpu->base.idle_cycles += cpu->probed_until - probe_start;
    }
    if (laps && !cpu->context->options.no_idle_skip) {
        skip(&p, laps, cycles, instructions);
    }
    if (laps >= PAYING_SKIP) {
        r3000_unchain(cpu, head);
        head->wait_credit = FULL_CREDIT;
    } else if (head->wait_credit) {
        head->wait_credit--;
    }
}
