/* The Ninja model and texture files, as `info --chunks` reads them. */
#include "formats/describe.h"
#include "tests/fuzz/fuzz.h"
#include "tests/ninja/sample.h"

void fuzz_one(ts_bytes input) {
    static ts_describe_fn *const describers[] = {ts_nj_describe, ts_nja_describe, ts_pvr_describe,
                                                 ts_pvm_describe, ts_pvp_describe};
    for (size_t i = 0; i < TS_COUNT(describers); i++) {
        json_t *info = json_object();
        ts_error error;
        describers[i](input, true, info, &error);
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
