/* Runs a program for 60 frames with A held, counts the vertices that it draws, and saves its
 * picture.
 *
 *     cc screenshot.c $(pkg-config --cflags --libs tilesort) -o screenshot
 *     ./screenshot game.elf game.png
 */
#include <stdio.h>

#include <tilesort.h>

static void count_draw(void *user, const ts_draw *draw) {
    *(size_t *)user += draw->vertex_count;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fprintf(stderr, "usage: %s PROGRAM PICTURE.png\n", argv[0]);
        return 2;
    }
    ts_error error;
    ts_machine *machine = ts_machine_from_file(argv[1], NULL, &error);
    if (!machine) {
        fprintf(stderr, "%s\n", error.message);
        return 2;
    }

    size_t vertices = 0;
    ts_machine_on_draw(machine, count_draw, &vertices);
    ts_machine_set_pad(machine, 0, &(ts_pad){.buttons = TS_BUTTON_A});
    ts_status status = TS_RUNNING;
    while (status == TS_RUNNING && ts_machine_frames(machine) < 60) {
        status = ts_machine_run_frame(machine);
    }
    if (status == TS_CRASHED) {
        fputs(ts_machine_crash_report(machine), stderr);
    }
    printf("%u frames, %zu vertices\n", ts_machine_frames(machine), vertices);

    ts_image picture = {0};
    const bool saved =
        ts_machine_picture(machine, &picture) && ts_png_write(argv[2], &picture, &error);
    if (!saved) {
        fprintf(stderr, "cannot save %s\n", argv[2]);
    }
    ts_image_free(&picture);
    ts_machine_destroy(machine);
    return saved && status != TS_CRASHED ? 0 : 1;
}
