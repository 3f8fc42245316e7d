/* A sound file of each format, cut short or with a count made huge, given to each command. */
#include "formats/file.h"
#include "tests/libgs/samples.h"
#include "tests/limits/confined.h"
#include "tests/ninja/sample.h"
#include "tests/nvf/samples.h"

enum { CUTS = 5, WORDS_DAMAGED = 12 };

#define RUN "run file --headless --frames 2"
#define VIEW "view file --headless"

/* Whether a damaged file still works is the format's business. It must only end in good order. */
static void try_commands(const char *const *commands, bool sound) {
    for (; *commands; commands++) {
        const int status = confined_run(*commands);
        if (sound && status == 2) {
            confined_expect(0, "", *commands);
        }
        if (status > 125) {
            fail_msg("tilesort %s: status %d", *commands, status);
        }
    }
}

/* Frees `sound`. */
static void try_damage(ts_buffer *sound, const char *const *commands) {
    ts_buffer file = {0};
    for (size_t cut = 0; cut <= CUTS; cut++) {
        ts_put_bytes(&file, sound->data, sound->size * cut / CUTS);
        save("file", &file);
        try_commands(commands, cut == CUTS);
    }
    for (size_t word = 1; word <= WORDS_DAMAGED && 4 * word + 4 <= sound->size; word++) {
        ts_put_bytes(&file, sound->data, sound->size);
        ts_store32(file.data + 4 * word, word % 2 ? INT32_MAX : UINT32_MAX);
        save("file", &file);
        try_commands(commands, false);
    }
    ts_buffer_free(sound);
}

#define TRY(file, ...) try_damage(file, (const char *const[]){__VA_ARGS__, NULL})

static ts_buffer *loaded(ts_buffer *file, const char *path) {
    assert_true(ts_file_read(path, file, NULL));
    return file;
}

static void programs(void **state) {
    (void)state;
    ts_buffer file = {0};
    TRY(loaded(&file, "roms/ps1/triangle.elf"), RUN);
    TRY(loaded(&file, "roms/dreamcast/triangle.elf"), RUN);
    ts_put_text(&file, "PS-X EXE");
    WORDS(&file, 0, 0, 0x80010000, 0, 0x80010000, 0x2000);
    put_repeated(&file, "", 1, 0x2800 - file.size);
    TRY(&file, RUN);
    sample_cpe(&file);
    TRY(&file, RUN);
    sample_ecoff(&file);
    TRY(&file, RUN);
    sample_sym(&file);
    TRY(&file, "info file");
}

static void models_and_textures(void **state) {
    (void)state;
    ts_buffer file = {0};
    sample_tmd(&file, 0);
    TRY(&file, VIEW, "info file --chunks");
    sample_tim(&file, 0);
    TRY(&file, VIEW);
    sample_nj(&file);
    TRY(&file, VIEW, "info file --chunks");
    ts_put_text(&file, sample_nja);
    TRY(&file, VIEW);
    file = nvf_build("2 0 1;", NVF_MEDLEY);
    TRY(&file, VIEW, "info file --chunks");
    sample_tile(&file);
    TRY(&file, VIEW);
    sample_pvm(&file, (const char *[]){"a", "b"}, 2);
    TRY(&file, VIEW);
}

static void captures_and_images(void **state) {
    (void)state;
    ts_buffer file = {0};
    confined_expect(0, "", "run roms/dreamcast/triangle.elf --headless --frames 3 --capture a");
    TRY(loaded(&file, "a"), "replay file", "pixel file 1 1");
    confined_expect(0, "", "run roms/ps1/triangle.elf --headless --frames 3 --capture a");
    TRY(loaded(&file, "a"), "dump file", "diff file a");
    confined_expect(
        0, "",
        "run roms/ps1/triangle.elf --headless --frames 3 --capture a.psxgpu --screenshot a.png");
    TRY(loaded(&file, "a.psxgpu"), "lint file");
    TRY(loaded(&file, "a.png"), "diff file a.png");
}

static void sound_runs_fit_with_the_most_threads(void **state) {
    (void)state;
    confined_expect(
        0, "", "run roms/ps1/tmd.elf --headless --frames 20 --threads 64 --capture a --vram a.png");
    confined_expect(0, "",
                    "run roms/dreamcast/chunk.elf --headless --frames 20 --threads 64 --capture a "
                    "--vram a.png");
    confined_expect(0, "", "replay a --threads 64");
#if TS_UNICORN
    confined_expect(2, "over 1 GiB of address space",
                    "run roms/ps1/triangle.elf --headless --frames 2 --cpu unicorn");
#endif
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(programs),
        cmocka_unit_test(models_and_textures),
        cmocka_unit_test(captures_and_images),
        cmocka_unit_test(sound_runs_fit_with_the_most_threads),
    };
    return cmocka_run_group_tests(tests, confined_enter, confined_leave);
}
