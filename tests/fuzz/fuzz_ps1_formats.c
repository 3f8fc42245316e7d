/* Any file, as a TMD or TIM for `info` and `view`, as a CPE, ECOFF or batch script, and as symbols.
 */
#include "formats/describe.h"
#include "machine/machine.h"
#include "tests/fuzz/fuzz.h"
#include "tests/libgs/samples.h"

static void look_at(ts_bytes input, ts_format format, ts_describe_fn *describe) {
    json_t *info = json_object();
    if (describe(input, true, info, NULL)) {
        const ts_view_request request = {.path = "input", .bytes = input, .format = format};
        ts_machine *machine = ts_machine_from_view(&request, &(ts_options){.threads = 1}, NULL);
        if (machine) {
            machine->gpu->draw_limit = 16;
            machine->camera = (ts_orbit){.zoom = (float)(input.size % 5) - 2};
            ts_machine_run_frame(machine);
        }
        ts_machine_destroy(machine);
    }
    json_decref(info);
}

void fuzz_one(ts_bytes input) {
    static ts_loader_fn *const loaders[] = {ts_cpe_load, ts_ecoff_load, ts_batch_load};
    look_at(input, TS_FORMAT_TMD, ts_tmd_describe);
    look_at(input, TS_FORMAT_TIM, ts_tim_describe);
    ts_program program;
    if (ts_program_init(&program, NULL)) {
        for (size_t i = 0; i < TS_COUNT(loaders); i++) {
            loaders[i](&program, input, NULL, NULL);
        }
        ts_sym_load(program.symbols, input, NULL);
        ts_map_load(program.symbols, input, NULL);
    }
    ts_program_free(&program);
}

void fuzz_make_seeds(void) {
    ts_buffer files[11] = {0};
    for (uint32_t depth = 0; depth < 4; depth++) {
        sample_tim(&files[depth], depth);
    }
    sample_tmd(&files[4], 0);
    sample_tmd(&files[5], 0x80100000);
    sample_cpe(&files[6]);
    sample_ecoff(&files[7]);
    sample_sym(&files[8]);
    ts_put_text(&files[9], SAMPLE_MAP);
    ts_put_text(&files[10], "sr sp 801ffff0\nlocal echo a\n#\nlocal dload \"..\\a b\" 80090000\n"
                            "local load main\ngo 80090000\n");
    for (size_t i = 0; i < TS_COUNT(files); i++) {
        fuzz_add_seed(ts_buffer_bytes(&files[i]));
        ts_buffer_free(&files[i]);
    }
}
