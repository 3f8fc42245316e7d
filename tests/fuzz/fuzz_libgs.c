/* A Net Yaroze program that makes a list of library calls, on a whole machine. The input is the
 * calls, each a routine's number and five arguments, and then the memory that they point into. */
#include <stdlib.h>

#include "formats/tmd.h"
#include "hle/libgs/gs.h"
#include "machine/machine.h"
#include "tests/fuzz/fuzz.h"
#include "tests/libgs/samples.h"

#define CODE 0x80090000U
#define DATA 0x800a0000U
#define OT (DATA + 0)
#define HANDLE (DATA + 20)
#define MATRIX (DATA + 36)
#define TMD (DATA + 68)

enum { CALLS = 12, MAX_ROUTINES = 512, MAX_DRAWS = 32, A0 = 4, T0 = 8 };

static size_t list_routines(const ts_gs_routine **routines) {
    size_t count = 0;
    for (const ts_gs_routine *const *table = ts_gs_tables; *table; table++) {
        for (const ts_gs_routine *routine = *table; routine->name; routine++) {
            /* The kernel's routines have a target of their own. */
            if (routine->yaroze && routine->shim) {
                routines[count++] = routine;
            }
        }
    }
    return count;
}

static void assemble(ts_reader *input, ts_buffer *code) {
    const ts_gs_routine *routines[MAX_ROUTINES];
    size_t count = list_routines(routines);
    SAMPLE_WORDS(code, 0x03e08025, 0x27bdffc0); /* move s0, ra; addiu sp, -64 */
    for (int call = 0; call < CALLS; call++) {
        uint32_t address = routines[ts_read_u8(input) % count]->yaroze;
        for (uint32_t reg = A0; reg <= T0; reg++) {
            uint32_t value = ts_read_u32(input);
            SAMPLE_WORDS(code, 0x3c000000 | reg << 16 | value >> 16,
                         0x34000000 | reg << 21 | reg << 16 | (value & 0xffff)); /* lui; ori */
        }
        SAMPLE_WORDS(code, 0x0c000000 | ts_bits(address, 2, 26), 0xafa80010); /* jal; sw t0 */
    }
    SAMPLE_WORDS(code, 0x02000008, 0); /* jr s0 */
}

void fuzz_one(ts_bytes input) {
    ts_reader reader = ts_reader_of(input);
    ts_buffer code = {0};
    ts_program *program = calloc(1, sizeof *program);
    if (!program || !ts_program_init(program, NULL)) {
        abort();
    }
    assemble(&reader, &code);
    size_t left = ts_reader_left(&reader);
    ts_program_add_segment(program, CODE, ts_buffer_bytes(&code), 0, NULL);
    ts_program_add_segment(program, DATA, (ts_bytes){ts_read_span(&reader, left), left}, 0, NULL);
    program->console = TS_CONSOLE_PS1;
    program->entry = CODE;
    program->yaroze = true;
    const ts_options options = {.threads = 1, .interpret = true, .trace = input.size % 2};
    ts_machine *machine = ts_machine_from_program(program, &options, NULL);
    if (machine) {
        machine->gpu->draw_limit = MAX_DRAWS;
        ts_machine_run_frame(machine);
    }
    ts_machine_destroy(machine);
    ts_buffer_free(&code);
}

static void put_call(ts_buffer *seed, const char *name, uint32_t a, uint32_t b, uint32_t c) {
    const ts_gs_routine *routines[MAX_ROUTINES];
    size_t index = list_routines(routines);
    while (strcmp(routines[--index]->name, name) != 0) {
    }
    ts_put_u8(seed, (uint8_t)index);
    SAMPLE_WORDS(seed, a, b, c, OT, 0);
}

/* Each seed sorts a packet of one kind, and then makes one other call. */
static void put_seed(ts_buffer *seed, const char *other, size_t number) {
    const ts_tmd_kind *kind = &ts_tmd_kinds[number % TS_TMD_KIND_COUNT];
    put_call(seed, "GsInitGraph", 320, 240, 4);
    put_call(seed, "GsSetLsMatrix", MATRIX, 0, 0);
    put_call(seed, "GsSetWorkBase", DATA + 0x10000, 0, 0);
    put_call(seed, "GsClearOt", 0, 0, OT);
    put_call(seed, "GsMapModelingData", TMD + 4, 0, 0);
    put_call(seed, "GsLinkObject4", TMD + 12, HANDLE, 0);
    put_call(seed, "GsSortObject4", HANDLE, OT, 0);
    put_call(seed, "FntOpen", 0, 0, 100);
    put_call(seed, "FntPrint", TMD, MATRIX, 0);
    put_call(seed, other, MATRIX, OT, HANDLE);
    put_call(seed, "GsDrawOt", OT, 0, 0);
    put_call(seed, "FntFlush", 0, 0, 0);
    SAMPLE_WORDS(seed, 9, DATA + 0x8000, 0, 0, 0, (uint32_t)(number % 3) << 9, 0, 0, 0);
    SAMPLE_WORDS(seed, 4096, 0, 4096, 0, 4096, 0, 0, 1000);
    SAMPLE_WORDS(seed, TS_TMD_ID, 0, 1, 28, 4, 28, 4, 60, 1, 0);
    SAMPLE_WORDS(seed, 0, 0, 50, 0, 50 << 16, 0, 50 << 16 | 50, 0);
    uint8_t packet[44] = {[TS_TMD_FLAG] = kind->gradated * TS_TMD_GRD, [TS_TMD_MODE] = kind->mode};
    for (uint8_t corner = 0; corner < kind->corners; corner++) {
        packet[kind->index_at + (kind->normals ? 2 : 0) + corner * (kind->normals > 1 ? 4 : 2)] =
            corner;
    }
    ts_put_bytes(seed, packet, sizeof packet);
}

void fuzz_make_seeds(void) {
    const ts_gs_routine *routines[MAX_ROUTINES];
    size_t count = list_routines(routines);
    for (size_t i = 0; i < count; i++) {
        ts_buffer seed = {0};
        put_seed(&seed, routines[i]->name, i);
        fuzz_add_seed(ts_buffer_bytes(&seed));
        ts_buffer_free(&seed);
    }
}
