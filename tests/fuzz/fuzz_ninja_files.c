/* The Ninja model and texture files, as `info --chunks` reads them and as `view` draws them. */
#include "core/hash.h"
#include "formats/describe.h"
#include "machine/machine.h"
#include "tests/fuzz/fuzz.h"
#include "tests/ninja/sample.h"

/* Nothing is painted, as the renderer has a target of its own. */
static void view(ts_bytes input) {
    const ts_view_request request = {
        .path = "no-such-folder/input", .bytes = input, .format = ts_format_detect(input)};
    ts_machine *machine = ts_machine_from_view(&request, &(ts_options){.threads = 1}, NULL);
    if (machine) {
        machine->gpu->draw_limit = 0;
        ts_machine_run_frame(machine);
    }
    ts_machine_destroy(machine);
}

void fuzz_one(ts_bytes input) {
    static ts_describe_fn *const describers[] = {ts_nj_describe, ts_nja_describe, ts_pvr_describe,
                                                 ts_pvm_describe, ts_pvp_describe};
    for (size_t i = 0; i < TS_COUNT(describers); i++) {
        json_t *info = json_object();
        /* A viewer costs as much as a hundred descriptions. */
        if (describers[i](input, true, info, NULL) && ts_hash(0, input.data, input.size) % 8 == 0) {
            view(input);
        }
        json_decref(info);
    }
}

static void add_seed(ts_buffer *file) {
    fuzz_add_seed(ts_buffer_bytes(file));
    ts_buffer_free(file);
}

void fuzz_make_seeds(void) {
    ts_buffer file = {0};
    sample_nj(&file);
    add_seed(&file);
    ts_put_text(&file, sample_nja);
    add_seed(&file);
    sample_block(&file, "GBIX", "\1\0\0\0\0\0\0", 8);
    sample_tile(&file);
    add_seed(&file);
    sample_pvm(&file, (const char *[]){"a", "b"}, 2);
    add_seed(&file);
    sample_block(&file, "PVPL", (uint16_t[]){2, 0, 0, 2, 0xf123, 0x4567}, 12);
    add_seed(&file);
}
