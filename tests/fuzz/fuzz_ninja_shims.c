/* The Ninja shims, on hostile guest memory and arguments.
 *
 * An input is a count of calls, the calls, and then the memory at TS_NJ_BASE. Frames are drawn on
 * the small screen, which keeps a run short. */
#include <sys/mman.h>

#include "formats/nj.h"
#include "hle/ninja/ninja.h"
#include "tests/fuzz/fuzz.h"
#include "tests/ninja/sample.h"

enum { MAX_CALLS = 32, CALL_BYTES = 4 + 5 * 4 + 3 * 4, MAX_MEMORY = 16384 };
enum { ARCHIVE = 0x800, RECORDS = 0xc00, SCRATCH = 0xd00, SPAN = 3 * TS_SH4_RAM_SIZE };

static void run_calls(ts_ninja *ninja, ts_reader *calls) {
    while (ts_reader_left(calls) >= CALL_BYTES) {
        const char *routine = ts_ninja_routine_name((uint8_t)ts_read_u32(calls));
        ts_ninja_call call = {0};
        ts_read_into(calls, call.arg, sizeof call.arg);
        ts_read_into(calls, call.real, 3 * sizeof(float));
        if (routine) {
            ts_ninja_run(ninja, routine, call);
        }
    }
}

void fuzz_one(ts_bytes input) {
    ts_reader reader = ts_reader_of(input);
    ts_bytes calls = {.size = (size_t)(ts_read_u32(&reader) % (MAX_CALLS + 1)) * CALL_BYTES};
    calls.data = ts_read_span(&reader, calls.size);
    if (reader.failed) {
        return;
    }
    ts_context *context = ts_context_create(&(ts_options){.threads = 1, .trace = true}, NULL);
    ts_pvr2 *pvr = ts_pvr2_create(context);
    /* Guard pages catch what the sanitizer's heap would, and take no time to set up. */
    uint8_t *span = mmap(NULL, SPAN, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    uint8_t *ram = span + TS_SH4_RAM_SIZE;
    mprotect(ram, TS_SH4_RAM_SIZE, PROT_READ | PROT_WRITE);
    ts_ninja *ninja = ts_ninja_create_alone(context, pvr, ram, NULL);
    ts_read_into(&reader, ram + TS_NJ_BASE % TS_SH4_RAM_SIZE,
                 TS_MIN(ts_reader_left(&reader), MAX_MEMORY));
    ts_ninja_run(ninja, "njInitSystem", (ts_ninja_call){0});
    reader = ts_reader_of(calls);
    run_calls(ninja, &reader);
    ts_ninja_destroy(ninja);
    munmap(span, SPAN);
    ts_gpu_destroy(ts_pvr2_gpu(pvr));
    ts_context_destroy(context);
}

static void put_call(ts_buffer *seed, const char *routine, ts_ninja_call call) {
    uint32_t number = 0;
    while (strcmp(ts_ninja_routine_name(number), routine) != 0) {
        number++;
    }
    ts_put_u32(seed, number);
    ts_put_bytes(seed, call.arg, sizeof call.arg);
    ts_put_bytes(seed, call.real, 3 * sizeof(float));
}

/* A seed for each routine: it is called with the model or with spare memory, between the set-up and
 * a draw. */
void fuzz_make_seeds(void) {
    ts_nj_file file = {0};
    ts_nja_load(&file, (ts_bytes){(const uint8_t *)sample_nja, strlen(sample_nja)}, NULL);
    while (file.image.size < ARCHIVE) {
        ts_put_u8(&file.image, 0);
    }
    sample_pvm(&file.image, (const char *[]){"Tile"}, 1);
    uint32_t spare = TS_NJ_BASE + SCRATCH, motion = file.motions.items[0];
    for (size_t i = 0; ts_ninja_routine_name(i); i++) {
        const char *routine = ts_ninja_routine_name(i);
        bool draws = strstr(routine, "Draw") && strstr(routine, "Cnk");
        ts_buffer seed = {0};
        ts_put_u32(&seed, draws ? 8 : 7);
        put_call(&seed, "njInitTexture", (ts_ninja_call){{TS_NJ_BASE + RECORDS, 2}});
        put_call(&seed, "njLoadTexturePvmMemory",
                 (ts_ninja_call){{TS_NJ_BASE + ARCHIVE, file.texture_list}});
        put_call(&seed, "njSetTexture", (ts_ninja_call){{file.texture_list}});
        put_call(&seed, "njControl3D", (ts_ninja_call){{0x100}});
        put_call(&seed, "njTranslate", (ts_ninja_call){{0}, {0, 0, 1.5F}});
        put_call(
            &seed, routine,
            (ts_ninja_call){{draws ? file.root : spare, draws ? motion : spare, spare}, {1, 2, 3}});
        put_call(&seed, "njCnkDrawMotion", (ts_ninja_call){{file.root, motion}, {2.5F}});
        if (draws) {
            put_call(&seed, "njWaitVSync", (ts_ninja_call){0});
        }
        ts_put_bytes(&seed, file.image.data, file.image.size);
        fuzz_add_seed(ts_buffer_bytes(&seed));
        ts_buffer_free(&seed);
    }
    ts_nj_free(&file);
}
