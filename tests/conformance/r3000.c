/* Runs the single-instruction cases of SingleStepTests/r3000 in a directory through the
 * interpreter, and compares registers, both delay slots, and the bytes that were stored. No case
 * needs to be excluded. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

#include "cpu/r3000/core.h"
#include "formats/file.h"

enum { NAME_SIZE = 51, MAX_BYTES = 8, ACTION_READ = 1, ACTION_WRITE = 2, MAX_REPORTS = 20 };

typedef struct state {
    uint32_t gpr[32];
    uint32_t hi, lo, epc, tar, cause, pc;
    uint32_t target, in_slot, taken;
    int32_t load_reg;
    uint32_t load_value;
} state;

typedef struct byte {
    uint32_t address; /* physical */
    uint8_t value;
} byte;

typedef struct bytes {
    unsigned count;
    byte at[MAX_BYTES];
} bytes;

typedef struct test_case {
    char name[NAME_SIZE];
    uint32_t word;
    state initial, final;
    bytes read, written;
} test_case;

typedef struct bench {
    ts_bus bus;
    ts_r3000 *cpu;
    const test_case *current;
    bytes written;
    unsigned passed, failed;
    uint8_t ram[TS_R3000_RAM_SIZE], scratchpad[TS_R3000_SCRATCHPAD_SIZE];
} bench;

static void add_bytes(bytes *list, uint32_t address, uint32_t value, unsigned size) {
    for (unsigned i = 0; i < size && i < 4 && list->count < MAX_BYTES; i++) {
        list->at[list->count++] = (byte){r3000_physical(address + i), (uint8_t)(value >> i * 8)};
    }
}

static int find_byte(const bytes *list, uint32_t address) {
    for (unsigned i = 0; i < list->count; i++) {
        if (list->at[i].address == address) {
            return list->at[i].value;
        }
    }
    return -1;
}

static uint32_t read_flat(void *user, uint32_t address, unsigned size) {
    const bench *b = user;
    uint32_t value = 0;
    for (unsigned i = 0; i < size; i++) {
        value |= (uint32_t)(uint8_t)find_byte(&b->current->read, address + i) << i * 8;
    }
    return value;
}

static void write_flat(void *user, uint32_t address, uint32_t value, unsigned size) {
    add_bytes(&((bench *)user)->written, address, value, size);
}

static void read_case(ts_reader *reader, test_case *test) {
    *test = (test_case){0};
    unsigned length = ts_read_u8(reader);
    ts_read_into(reader, test->name, NAME_SIZE - 1);
    test->name[TS_MIN(length, NAME_SIZE - 1U)] = '\0';
    test->word = ts_read_u32(reader);
    ts_read_u32(reader); /* its address, which is the PC */
    ts_read_into(reader, &test->initial, sizeof test->initial);
    ts_read_into(reader, &test->final, sizeof test->final);
    for (uint32_t cycles = ts_read_u32(reader); cycles && !reader->failed; cycles--) {
        uint32_t value = (uint32_t)ts_read_u64(reader);
        uint32_t action = ts_read_u32(reader);
        uint32_t address = (uint32_t)ts_read_u64(reader);
        uint32_t size = ts_read_u32(reader);
        if (action == ACTION_READ || action == ACTION_WRITE) {
            add_bytes(action == ACTION_READ ? &test->read : &test->written, address, value, size);
        }
    }
}

static void put_state(ts_r3000 *cpu, const state *s) {
    cpu->regs = (ts_r3000_registers){
        .hi = s->hi, .lo = s->lo, .epc = s->epc, .tar = s->tar, .cause = s->cause, .pc = s->pc};
    memcpy(cpu->regs.gpr, s->gpr, sizeof s->gpr);
    cpu->pipeline = (ts_r3000_pipeline){(uint32_t)TS_CLAMP(s->load_reg, 0, 31), s->load_value,
                                        s->target, s->in_slot, s->taken};
}

static state get_state(const ts_r3000 *cpu) {
    const ts_r3000_registers *r = &cpu->regs;
    const ts_r3000_pipeline *p = &cpu->pipeline;
    state s = {{0},
               r->hi,
               r->lo,
               r->epc,
               r->tar,
               r->cause,
               r->pc,
               p->target,
               p->in_slot,
               p->taken,
               (int32_t)p->load_reg,
               p->load_value};
    memcpy(s.gpr, r->gpr, sizeof s.gpr);
    return s;
}

/* Clears what no later instruction can see: a load to register 0, a target that is not taken. */
static state visible(state s) {
    s.taken = s.in_slot && s.taken;
    s.target = s.taken ? s.target : 0;
    s.load_reg = TS_MAX(s.load_reg, 0);
    s.load_value = s.load_reg ? s.load_value : 0;
    return s;
}

/* The cases assume flat memory. Where the CPU has RAM of its own, the bytes go in and out there. */
static bool passes(bench *b, const test_case *test) {
    b->current = test;
    b->written.count = 0;
    for (unsigned i = 0; i < test->read.count; i++) {
        b->ram[test->read.at[i].address & R3000_RAM_MASK] = test->read.at[i].value;
    }
    for (unsigned i = 0; i < test->written.count; i++) {
        b->ram[test->written.at[i].address & R3000_RAM_MASK] = (uint8_t)~test->written.at[i].value;
    }
    put_state(b->cpu, &test->initial);
    ts_mips_op op = ts_mips_decode(test->word);
    ts_r3000_execute(b->cpu, &op);

    bool same = true;
    for (unsigned i = 0; i < test->written.count; i++) {
        uint32_t address = test->written.at[i].address;
        if (r3000_is_ram(address)) {
            add_bytes(&b->written, address, b->ram[address & R3000_RAM_MASK], 1);
        }
        same &= find_byte(&b->written, address) == test->written.at[i].value;
    }
    state got = visible(get_state(b->cpu)), expected = visible(test->final);
    return same && b->written.count == test->written.count && !memcmp(&got, &expected, sizeof got);
}

static bool run_file(bench *b, const char *path, ts_error *error) {
    ts_buffer content = {0};
    if (!ts_file_read(path, &content, error)) {
        return false;
    }
    ts_reader reader = ts_reader_of(ts_buffer_bytes(&content));
    for (uint32_t left = ts_read_u32(&reader); left; left--) {
        test_case test;
        read_case(&reader, &test);
        if (reader.failed) {
            break;
        }
        if (passes(b, &test)) {
            b->passed++;
        } else if (b->failed++ < MAX_REPORTS) {
            fprintf(stderr, "r3000: %s failed (0x%08x)\n", test.name, test.word);
        }
    }
    ts_buffer_free(&content);
    return !reader.failed || ts_fail(error, "%s: cut short", path);
}

static bool run_directory(bench *b, const char *directory, ts_error *error) {
    char pattern[4096];
    glob_t files;
    snprintf(pattern, sizeof pattern, "%s/*.json.bin", directory);
    bool ok = glob(pattern, 0, NULL, &files) == 0 || ts_fail(error, "%s: no cases", directory);
    for (size_t i = 0; ok && i < files.gl_pathc; i++) {
        ok = run_file(b, files.gl_pathv[i], error);
    }
    globfree(&files);
    return ok;
}

static bool wire(bench *b, ts_context *context, ts_error *error) {
    ts_bus_init(&b->bus, context);
    for (uint32_t quarter = 0; quarter < 4; quarter++) {
        ts_bus_map(&b->bus, &(ts_bus_range){.name = "flat memory",
                                            .base = quarter << 30,
                                            .size = 1U << 30,
                                            .read = read_flat,
                                            .write = write_flat,
                                            .user = b});
    }
    b->cpu =
        ts_r3000_create(&(ts_r3000_config){context, &b->bus, b->ram, b->scratchpad, NULL}, error);
    return b->cpu != NULL;
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: %s DIRECTORY\n", argv[0]);
        return 2;
    }
    ts_error error = {"out of memory"};
    ts_context *context = ts_context_create(&(ts_options){.interpret = true}, &error);
    bench *b = calloc(1, sizeof *b);
    int status = 2;
    if (context && b && wire(b, context, &error) && run_directory(b, argv[1], &error)) {
        printf("r3000: %u passed, %u failed, 0 excluded\n", b->passed, b->failed);
        status = b->failed != 0;
    } else {
        fprintf(stderr, "r3000: %s\n", error.message);
    }
    ts_r3000_destroy(b ? b->cpu : NULL);
    free(b);
    ts_context_destroy(context);
    return status;
}
