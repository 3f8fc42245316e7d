/* The viewers, through the real GPU; and a guest that has to draw the same picture. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "formats/file.h"
#include "machine/open.h"
#include "tests/ninja/sample.h"
#include "tests/support/test.h"

enum { SIDE = 32, MAX_FILES = 8 };

/* A temporary folder. */
typedef struct folder {
    char path[64];
    char *files[MAX_FILES];
    size_t count;
} folder;

static int make_folder(void **state) {
    folder *f = *state = calloc(1, sizeof *f);
    strcpy(f->path, "/tmp/tilesort-ninja-XXXXXX");
    return mkdtemp(f->path) ? 0 : -1;
}

static int remove_folder(void **state) {
    folder *f = *state;
    for (size_t i = 0; i < f->count; i++) {
        unlink(f->files[i]);
        free(f->files[i]);
    }
    int status = rmdir(f->path);
    free(f);
    return status;
}

/* Frees the content. */
static const char *save(folder *f, const char *name, ts_buffer *content) {
    assert_true(asprintf(&f->files[f->count], "%s/%s", f->path, name) > 0);
    assert_true(ts_file_write(f->files[f->count], ts_buffer_bytes(content), NULL));
    ts_buffer_free(content);
    return f->files[f->count++];
}

static ts_machine *open_source(const ts_source *source) {
    ts_error error = {0};
    ts_machine *machine = ts_machine_open(source, &(ts_options){.threads = 1}, &error);
    assert_string_equal(error.message, "");
    return machine;
}

/* Runs the machine, which must not warn, and ends it. */
static uint64_t picture_after(ts_machine *machine, unsigned frames, ts_image *image) {
    while (frames-- > 0 && ts_machine_run_frame(machine) == TS_RUNNING) {
    }
    assert_string_equal(
        machine->context->warnings.count ? machine->context->warnings.items[0].text : "", "");
    assert_true(ts_machine_picture(machine, image));
    ts_machine_destroy(machine);
    uint64_t hash = 0;
    for (int i = 0; i < image->width * image->height; i++) {
        hash = (hash ^ image->pixels[i]) * 0x100000001b3;
    }
    return hash;
}

static uint64_t view(const char *path, const char *extra, const char *setting, unsigned frames) {
    ts_image image = {0};
    ts_source source = {
        .path = path, .extras = {&extra, extra != NULL}, .settings = {&setting, setting != NULL}};
    uint64_t hash = picture_after(open_source(&source), frames, &image);
    ts_image_free(&image);
    return hash;
}

/* The test picture has four colours, and neither mirrored nor turned is it the same. */
static const uint16_t colors_565[] = {0xf800, 0x07e0, 0x001f, 0xffff};
static const uint32_t colors_rgba[] = {0xff0000ff, 0xff00ff00, 0xffff0000, 0xffffffff};

static unsigned color_at(unsigned x, unsigned y) {
    return (x / 2 + 2 * (y / 4) + x % 2 * (y / 8)) % 4;
}

static unsigned twiddle(unsigned x, unsigned y, unsigned side) {
    unsigned index = (x / side + y / side) * side * side;
    for (unsigned bit = 0; 1U << bit < side; bit++) {
        index |= (y >> bit & 1) << 2 * bit | (x >> bit & 1) << (2 * bit + 1);
    }
    return index;
}

typedef struct layout {
    unsigned code, bits, height, codes; /* `codes` of a VQ codebook */
    size_t start;                       /* of the largest level, after any codebook */
} layout;

static void encode(const layout *how, ts_buffer *file) {
    uint8_t data[8192] = {0}, *level = data + (size_t)8 * how->codes + how->start;
    for (unsigned i = 0; i < SIDE * how->height; i++) {
        unsigned x = i % SIDE, y = i / SIDE, color = color_at(x, y);
        size_t at = how->code == 0x09 || how->code == 0x0b ? i : twiddle(x, y, how->height);
        if (how->codes) {
            unsigned code = color_at(x & ~1U, y) + 4 * color_at(x | 1, y);
            level[at / 4] = (uint8_t)code;
            ts_store16(data + (size_t)8 * code + 2 * (at % 4), colors_565[color]);
        } else if (how->bits == 16) {
            ts_store16(level + 2 * at, colors_565[color]);
        } else {
            level[at * how->bits / 8] |= (uint8_t)(color << at * how->bits % 8);
        }
    }
    sample_pvr(file, how->code << 8 | 1, SIDE, how->height, data,
               (size_t)(level - data) + SIDE * how->height * how->bits / 8);
}

/* The smaller mipmap levels hold 341 texels. */
static void test_every_texture_layout(void **state) {
    static const layout layouts[] = {
        {0x01, 16, 32, 0, 0},  {0x02, 16, 32, 0, 684}, {0x12, 16, 32, 0, 688},
        {0x03, 2, 32, 256, 0}, {0x04, 2, 32, 256, 86}, {0x10, 2, 32, 32, 0},
        {0x11, 2, 32, 64, 86}, {0x05, 4, 32, 0, 0},    {0x06, 4, 32, 0, 172},
        {0x07, 8, 32, 0, 0},   {0x08, 8, 32, 0, 344},  {0x09, 16, 16, 0, 0},
        {0x0b, 16, 12, 0, 0},  {0x0d, 16, 8, 0, 0},
    };
    ts_buffer file = {0};
    ts_image image = {0};
    uint16_t palette[8] = {1, 0, 0, 4};
    memcpy(palette + 4, colors_565, sizeof colors_565);
    sample_block(&file, "PVPL", palette, sizeof palette);
    save(*state, "PICTURE.PVP", &file);
    const char *path = save(*state, "picture.pvr", &file);
    for (const layout *how = layouts; how < layouts + TS_COUNT(layouts); how++) {
        encode(how, &file);
        assert_true(ts_file_write(path, ts_buffer_bytes(&file), NULL));
        ts_buffer_free(&file);
        picture_after(open_source(&(ts_source){.path = path}), 1, &image);
        unsigned scale = TS_MIN(640 / SIDE, 480 / how->height);
        for (unsigned i = 0; i < SIDE * how->height; i++) {
            unsigned x = 320 + (2 * (i % SIDE) + 1) * scale / 2 - SIDE * scale / 2;
            unsigned y = 240 + (2 * (i / SIDE) + 1) * scale / 2 - how->height * scale / 2;
            /* Modulating and blending each take a level off. */
            uint32_t pixel = image.pixels[y * 640 + x] & 0xfffcfcfc;
            if (pixel != (colors_rgba[color_at(i % SIDE, i / SIDE)] & 0xfffcfcfc)) {
                fail_msg("format 0x%02x, texel %u: %08x", how->code, i, pixel);
            }
        }
    }
    ts_image_free(&image);
}

static void test_textures_are_found(void **state) {
    folder *f = *state;
    ts_buffer file = {0};
    sample_nj(&file);
    const char *model = save(f, "Boat.nj", &file);
    ts_machine *machine = open_source(&(ts_source){.path = model});
    assert_true(test_warned(machine->context, "1 of 1 textures, such as Tile, were not found"));
    ts_machine_destroy(machine);

    sample_tile(&file);
    uint64_t given = view(model, save(f, "any name.pvr", &file), NULL, 1);
    sample_tile(&file);
    const char *beside = save(f, "tILE.PVR", &file);
    assert_int_equal(view(model, NULL, NULL, 1), given);
    unlink(beside);
    sample_pvm(&file, (const char *[]){"other", "TILE"}, 2);
    memset(file.data + 128, 0, 128); /* the other one is black */
    const char *archive = save(f, "BOAT.PVM", &file);
    assert_int_equal(view(model, NULL, NULL, 1), given);
    ts_put_text(&file, sample_nja);
    assert_int_equal(view(save(f, "text.nja", &file), archive, NULL, 1), given);
    assert_int_equal(view(archive, NULL, "texture=tile", 1), view(f->files[1], NULL, NULL, 1));
    assert_int_not_equal(view(archive, NULL, "texture=0", 1), view(f->files[1], NULL, NULL, 1));
}

static uint64_t run_guest(const char *model, const char *texture, uint32_t frames) {
    char path[256], loads[2][256];
    snprintf(path, sizeof path, "%s/roms/dreamcast/ninja_view.elf",
             getenv("BUILD") ? getenv("BUILD") : "build");
    snprintf(loads[0], sizeof loads[0], "%s@0x8c400000", model);
    snprintf(loads[1], sizeof loads[1], "%s@0x8c800000", texture);
    ts_machine *machine =
        open_source(&(ts_source){.path = path, .loads = {(const char *[]){loads[0], loads[1]}, 2}});
    assert_true(ts_machine_write(machine, 0x8c3ffffc, &frames, sizeof frames));
    ts_image image = {0};
    uint64_t hash = picture_after(machine, 100, &image);
    ts_image_free(&image);
    return hash;
}

static void test_a_guest_draws_what_the_viewer_does(void **state) {
    ts_buffer file = {0};
    sample_nj(&file);
    const char *model = save(*state, "boat.nj", &file);
    sample_tile(&file);
    const char *texture = save(*state, "tile.pvr", &file);
    uint64_t first = view(model, NULL, NULL, 1), fifth = view(model, NULL, NULL, 5);
    assert_int_not_equal(first, fifth);
    assert_int_not_equal(first, view(model, NULL, "motion=none", 1));
    assert_int_equal(run_guest(model, texture, 1), first);
    assert_int_equal(run_guest(model, texture, 5), fifth);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(test_every_texture_layout, make_folder, remove_folder),
        cmocka_unit_test_setup_teardown(test_textures_are_found, make_folder, remove_folder),
        cmocka_unit_test_setup_teardown(test_a_guest_draws_what_the_viewer_does, make_folder,
                                        remove_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
