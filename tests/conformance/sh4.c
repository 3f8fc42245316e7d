/* Runs the SingleStepTests/sh4 vectors in a directory through the SH4 core.
 *
 * Each case is four instructions in a flat address space. The emulator that recorded them ignores
 * alignment, privilege and SR.FD, so the code is decoded as privileged with the FPU on. It also
 * never changes FPSCR's flags or cause and keeps its reserved bits: the flags and cause are left
 * out after arithmetic, and the reserved bits must be 0. A case that fails is excluded only if one
 * of the rules below shows that the recording contradicts the manual there. */
#include <float.h>
#include <glob.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "cpu/sh4/instructions.h"
#include "cpu/sh4/state.h"

enum { CASE_BYTES = 756, INITIAL_AT = 12, FINAL_AT = 296, CYCLES_AT = 584, OPCODES_AT = 736 };
enum { STATE_WORDS = 69, BANK_AT = 16, FR_AT = 24, CONTROL_AT = 56 };
enum { STEPS = 4, CYCLE_BYTES = 36, ACTION_READ = 1, ACTION_WRITE = 2, FAILURES_SHOWN = 20 };
enum { REGISTERS = TS_SH4_PC + 1 };

typedef struct transfer {
    unsigned count;
    uint32_t address;
    uint64_t value;
} transfer;

typedef struct vector {
    uint32_t initial[REGISTERS], expected[REGISTERS], actual[REGISTERS];
    uint16_t opcodes[STEPS + 1];
    transfer read, write; /* as recorded */
    transfer did_read, did_write;
    uint64_t write_mask;
    sh4_op op; /* the operation under test, where it is the FPU's */
} vector;

static unsigned register_at(unsigned word) {
    static const uint8_t control[] = {
        TS_SH4_PC,  TS_SH4_GBR,  TS_SH4_SR,   TS_SH4_SSR, TS_SH4_SPC,   TS_SH4_VBR, TS_SH4_SGR,
        TS_SH4_DBR, TS_SH4_MACL, TS_SH4_MACH, TS_SH4_PR,  TS_SH4_FPSCR, TS_SH4_FPUL};
    if (word < FR_AT) {
        return word < BANK_AT ? word : TS_SH4_R0_BANK + word - BANK_AT;
    }
    return word < CONTROL_AT ? TS_SH4_FR0 + word - FR_AT : control[word - CONTROL_AT];
}

static void parse(const uint8_t *record, vector *v) {
    *v = (vector){0};
    for (size_t word = 0; word < STATE_WORDS; word++) {
        v->initial[register_at(word)] = ts_load32(record + INITIAL_AT + 4 * word);
        v->expected[register_at(word)] = ts_load32(record + FINAL_AT + 4 * word);
    }
    for (size_t i = 0; i <= STEPS; i++) {
        v->opcodes[i] = ts_load16(record + OPCODES_AT + 4 * i);
    }
    for (size_t i = 0; i < STEPS; i++) {
        const uint8_t *cycle = record + CYCLES_AT + i * CYCLE_BYTES;
        if (cycle[0] & ACTION_WRITE) {
            v->write = (transfer){1, ts_load32(cycle + 12), ts_load64(cycle + 16)};
        }
        if (cycle[0] & ACTION_READ) {
            v->read = (transfer){1, ts_load32(cycle + 24), ts_load64(cycle + 28)};
        }
    }
}

static uint16_t fetch(void *user, uint32_t address) {
    const vector *v = user;
    return v->opcodes[TS_MIN((address - v->initial[TS_SH4_PC]) / 2, STEPS)];
}

static void access_data(void *user, uint32_t address, unsigned size, bool write, uint64_t *value) {
    vector *v = user;
    uint64_t mask = UINT64_MAX >> (64 - 8 * size);
    if (write) {
        v->did_write = (transfer){v->did_write.count + 1, address, *value & mask};
        v->write_mask = mask;
    } else {
        v->did_read = (transfer){v->did_read.count + 1, address, 0};
        *value = v->read.value & mask;
    }
}

static void execute(ts_sh4 *cpu, vector *v) {
    const sh4_flat_memory memory = {fetch, access_data, v};
    cpu->flat = &memory;
    cpu->sleeping = false;
    ts_sh4_set(cpu, TS_SH4_SR, v->initial[TS_SH4_SR]);
    ts_sh4_set(cpu, TS_SH4_FPSCR, v->initial[TS_SH4_FPSCR]);
    for (unsigned i = 0; i < REGISTERS; i++) {
        ts_sh4_set(cpu, i, v->initial[i]);
    }
    uint64_t end = cpu->cpu.instructions + STEPS;
    while (cpu->cpu.instructions < end && !cpu->sleeping) {
        sh4_decoded decoded;
        ts_sh4_decode(cpu, cpu->reg[TS_SH4_PC], (sh4_mode(cpu) | SR_MD) & ~SR_FD,
                      (unsigned)(end - cpu->cpu.instructions), &decoded);
        for (const sh4_op *op = decoded.ops; op < decoded.ops + decoded.op_count; op++) {
            v->op = op->kind >= OP_FADD && op->kind <= OP_FSRRA ? *op : v->op;
        }
        ts_sh4_interpret(cpu, decoded.ops);
    }
    for (unsigned i = 0; i < REGISTERS; i++) {
        v->actual[i] = ts_sh4_get(cpu, i);
    }
    cpu->flat = NULL;
}

static double single_at(const uint32_t *registers, unsigned index) {
    return ts_float_from_bits(registers[index]);
}

static double float_at(const uint32_t *registers, unsigned index, bool is_double) {
    double value;
    ts_store64(&value, (uint64_t)registers[index] << 32 | registers[index + 1]);
    return is_double ? value : single_at(registers, index);
}

/* The sum of the sizes of the products behind one result of FIPR or FTRV, else 0. */
static double product_magnitude(const vector *v, unsigned lane) {
    const sh4_op *op = &v->op;
    double magnitude = 0;
    for (unsigned i = 0;
         i < 4 && (op->kind == OP_FTRV ? lane < 4 : op->kind == OP_FIPR && lane == 3); i++) {
        unsigned other = op->src + (op->kind == OP_FTRV ? lane + 4 * i : i);
        magnitude += fabs(single_at(v->initial, op->dst + i) * single_at(v->initial, other));
    }
    return magnitude;
}

/* The error allowed to the approximating instructions in this register, else 0. */
static double tolerance(const vector *v, unsigned index) {
    const sh4_op *op = &v->op;
    unsigned lane = index - op->dst;
    if (op->kind == OP_FSCA && lane < 2) {
        return 0x1p-21;
    }
    if (op->kind == OP_FSRRA && lane == 0) {
        return 0x1p-21 * single_at(v->expected, index);
    }
    /* The recording rounds up to four times on the way to a sum, and the core once. */
    return 5 * FLT_EPSILON * product_magnitude(v, lane);
}

static bool register_matches(const vector *v, unsigned index) {
    uint32_t expected = v->expected[index];
    if (index == TS_SH4_FPSCR) {
        uint32_t unrecorded = FPU_ALL << FPSCR_CAUSE_SHIFT | FPU_MASKABLE << FPSCR_FLAG_SHIFT;
        return !(((expected & FPSCR_WRITABLE) ^ v->actual[index]) & ~(v->op.kind ? unrecorded : 0));
    }
    return v->actual[index] == expected ||
           fabs(single_at(v->actual, index) - single_at(v->expected, index)) < tolerance(v, index);
}

/* Whether all is as recorded, apart from `count` registers from `first`. */
static bool matches_except(const vector *v, unsigned first, unsigned count) {
    for (unsigned i = 0; i < REGISTERS; i++) {
        if (i - first >= count && !register_matches(v, i)) {
            return false;
        }
    }
    return v->did_read.count == v->read.count && v->did_read.address == v->read.address &&
           v->did_write.count == v->write.count && v->did_write.address == v->write.address &&
           v->did_write.value == (v->write.value & v->write_mask);
}

static bool is(const vector *v, const char *mnemonic) {
    const sh4_instruction *row = ts_sh4_find_instruction(v->opcodes[1]);
    return row && strcmp(row->mnemonic, mnemonic) == 0;
}

/* Whether a result is a NaN in both, the SH4's own quiet one here, and all else matches. */
static bool nan_pattern(const vector *v) {
    vector corrected = *v;
    bool is_double = v->op.size == 8;
    for (unsigned i = TS_SH4_FR0; v->op.kind && i < TS_SH4_XF0; i += 1 + is_double) {
        if (!register_matches(v, i) && isnan(float_at(v->expected, i, is_double))) {
            corrected.expected[i + is_double] = UINT32_MAX;
            corrected.expected[i] = is_double ? 0x7ff7ffff : 0x7fbfffff;
        }
    }
    return matches_except(&corrected, 0, 0);
}

static bool is_denormal(const vector *v, unsigned index) {
    double value = fabs(float_at(v->initial, index, v->op.size == 8));
    return value > 0 && value < (v->op.size == 8 ? DBL_MIN : FLT_MIN);
}

static bool trapa_ignored(const vector *v) {
    return is(v, "trapa");
}

static bool rte_slot_bank(const vector *v) {
    return is(v, "rte") &&
           sh4_uses_bank_1(v->initial[TS_SH4_SR]) != sh4_uses_bank_1(v->initial[TS_SH4_SSR]);
}

static bool bank_bit_cleared(const vector *v) {
    uint32_t sr = v->actual[TS_SH4_SR];
    return !(sr & SR_MD) && v->expected[TS_SH4_SR] == (sr & ~SR_RB) &&
           matches_except(v, TS_SH4_SR, 1);
}

static bool div1_same_register(const vector *v) {
    return is(v, "div1") && ts_bits(v->opcodes[1], 4, 4) == ts_bits(v->opcodes[1], 8, 4);
}

static bool ftrc_limits(const vector *v) {
    if (v->op.kind != OP_FTRC) {
        return false;
    }
    double value = float_at(v->initial, v->op.src, v->op.size == 8);
    return (isnan(value) || value >= 0x1p31) &&
           v->actual[TS_SH4_FPUL] == (isnan(value) ? 0x80000000 : 0x7fffffff) &&
           matches_except(v, TS_SH4_FPUL, 1);
}

static bool denormal_error(const vector *v) {
    return v->op.kind && !(v->initial[TS_SH4_FPSCR] & FPSCR_DN) &&
           (is_denormal(v, v->op.src) || is_denormal(v, v->op.dst) ||
            (v->op.kind == OP_FMAC && is_denormal(v, TS_SH4_FR0))) &&
           v->actual[TS_SH4_FPSCR] >> FPSCR_CAUSE_SHIFT & FPU_ERROR;
}

static bool product_overflow(const vector *v) {
    bool overflows = false;
    for (unsigned lane = 0; lane < 4; lane++) {
        overflows |= product_magnitude(v, lane) > FLT_MAX;
    }
    return overflows && matches_except(v, v->op.dst, 4);
}

static const struct rule {
    const char *name;
    bool (*applies)(const vector *v);
} rules[] = {
    {"a NaN result is recorded with the host's bit pattern", nan_pattern},
    {"TRAPA is recorded as doing nothing", trapa_ignored},
    {"RTE's delay slot is recorded with the old register bank", rte_slot_bank},
    {"SR.RB is recorded as cleared by a write of SR.MD = 0", bank_bit_cleared},
    {"DIV1 Rn,Rn is recorded as reading the divisor after the shift", div1_same_register},
    {"FTRC is recorded with the wrong result for a NaN or a positive overflow", ftrc_limits},
    {"a denormal operand with FPSCR.DN = 0 is recorded without the FPU error", denormal_error},
    {"FIPR and FTRV are recorded with each product limited to the range of a single",
     product_overflow},
};

typedef struct tally {
    unsigned passed, failed, excluded;
    unsigned by_rule[TS_COUNT(rules)];
} tally;

static void show_failure(const char *path, unsigned number, const vector *v) {
    char text[64];
    ts_sh4_disassemble(v->initial[TS_SH4_PC] + 2, v->opcodes[1], text, sizeof text);
    printf("FAIL %s case %u: %s, FPSCR %08x\n", path, number, text, v->initial[TS_SH4_FPSCR]);
    for (unsigned i = 0; i < REGISTERS; i++) {
        if (!register_matches(v, i)) {
            printf("  register %u was %08x, is %08x, should be %08x\n", i, v->initial[i],
                   v->actual[i], v->expected[i]);
        }
    }
}

static void judge(const char *path, unsigned number, const vector *v, tally *t) {
    if (matches_except(v, 0, 0)) {
        t->passed++;
        return;
    }
    for (size_t i = 0; i < TS_COUNT(rules); i++) {
        if (rules[i].applies(v)) {
            t->by_rule[i]++;
            t->excluded++;
            return;
        }
    }
    if (t->failed++ < FAILURES_SHOWN) {
        show_failure(path, number, v);
    }
}

static void run_file(ts_sh4 *cpu, const char *path, tally *t) {
    FILE *file = fopen(path, "rb");
    uint8_t record[CASE_BYTES];
    size_t size = 0;
    unsigned number = 0;
    while (file && (size = fread(record, 1, sizeof record, file)) == sizeof record &&
           ts_load32(record) == CASE_BYTES) {
        vector v;
        parse(record, &v);
        execute(cpu, &v);
        judge(path, number++, &v, t);
    }
    if (size != 0 || number == 0) {
        printf("FAIL %s: cannot read case %u\n", path, number);
        t->failed++;
    }
    if (file) {
        fclose(file);
    }
}

static bool run_files(const glob_t *files, tally *t) {
    ts_context *context = ts_context_create(&(ts_options){.threads = 1, .interpret = true}, NULL);
    ts_sh4 *cpu = context ? ts_sh4_create(&(ts_sh4_config){.context = context}, NULL) : NULL;
    for (size_t i = 0; cpu && i < files->gl_pathc; i++) {
        run_file(cpu, files->gl_pathv[i], t);
    }
    bool ran = cpu;
    ts_sh4_destroy(cpu);
    ts_context_destroy(context);
    return ran;
}

int main(int argc, char **argv) {
    char pattern[4096];
    glob_t files;
    if (argc != 2) {
        fprintf(stderr, "usage: %s DIRECTORY\n", argv[0]);
        return 2;
    }
    snprintf(pattern, sizeof pattern, "%s/*.json.bin", argv[1]);
    if (glob(pattern, 0, NULL, &files) != 0) {
        fprintf(stderr, "sh4: no vectors (*.json.bin) in %s\n", argv[1]);
        return 2;
    }
    tally t = {0};
    bool ran = run_files(&files, &t);
    globfree(&files);
    printf("sh4: %u passed, %u failed, %u excluded\n", t.passed, t.failed, t.excluded);
    for (size_t i = 0; i < TS_COUNT(rules); i++) {
        printf("  %5u excluded: %s\n", t.by_rule[i], rules[i].name);
    }
    return ran && t.failed == 0 ? 0 : 1;
}
