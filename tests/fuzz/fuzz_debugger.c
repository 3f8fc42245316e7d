/* Capture files, and GDB's packets to a machine of either console. The first byte chooses. */
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/hash.h"
#include "debug/gdb/gdb.h"
#include "debug/replay.h"
#include "debug/tscap.h"
#include "formats/file.h"
#include "tests/fuzz/fuzz.h"

enum { CAPTURE, GDB_PS1, GDB_DREAMCAST, TARGETS };

/* Mends the blocks' checks, which no mutation would get past. */
static void mend_checks(ts_buffer *file) {
    for (size_t at = TS_TSCAP_HEADER_SIZE; at + TS_TSCAP_BLOCK_HEADER_SIZE <= file->size;) {
        uint8_t *header = file->data + at;
        at += TS_TSCAP_BLOCK_HEADER_SIZE + (size_t)ts_load32(header + 8);
        if (at <= file->size) {
            ts_store32(header + 16, (uint32_t)ts_hash(0, header + TS_TSCAP_BLOCK_HEADER_SIZE,
                                                      ts_load32(header + 8)));
        }
    }
}

static void play_capture(ts_bytes bytes) {
    ts_buffer content = {0};
    ts_put_bytes(&content, bytes.data, bytes.size);
    mend_checks(&content);
    const int file = memfd_create("capture", 0);
    char path[64];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    ts_replay *replay = write(file, content.data, content.size) > 0
                            ? ts_replay_open(path, &(ts_options){.threads = 1}, NULL)
                            : NULL;
    if (replay && ts_replay_show(replay, TS_MIN(replay->first_frame + 2, replay->end_frame - 1),
                                 NULL, TS_NO_DRAW, NULL)) {
        const ts_place place = ts_replay_place(replay, ts_origins_tag(0));
        json_decref(ts_place_json(&place));
    }
    ts_replay_close(replay);
    close(file);
    ts_buffer_free(&content);
}

/* Each line goes in as it is, and again as a packet with the right checksum. */
static void talk(ts_console console, ts_bytes bytes) {
    static const uint8_t spin[][8] = {
        [TS_CONSOLE_PS1] = {0xff, 0xff, 0x00, 0x10},
        [TS_CONSOLE_DREAMCAST] = {0xfe, 0xaf, 0x09, 0x00},
    };
    ts_gdb gdb = {.machine = ts_machine_from_memory(spin[console], sizeof spin[0],
                                                    &(ts_options){.console = console, .threads = 1},
                                                    NULL)};
    ts_gdb framer = {0};
    char *text = strndup((const char *)bytes.data, bytes.size);
    char *cursor = text;
    for (char *line; (line = strsep(&cursor, "\n"));) {
        ts_gdb_send(&framer, line);
        ts_gdb_receive(&gdb, (ts_bytes){(const uint8_t *)line, strlen(line)});
        ts_gdb_receive(&gdb, ts_buffer_bytes(&framer.last_reply));
        if (gdb.state == TS_GDB_STEPPING && ts_machine_frames(gdb.machine) < 2) {
            ts_gdb_run(&gdb);
        }
    }
    free(text);
    ts_machine_destroy(gdb.machine);
    ts_gdb_free(&gdb);
    ts_gdb_free(&framer);
}

void fuzz_one(ts_bytes input) {
    if (input.size < 2) {
        return;
    }
    const ts_bytes bytes = {input.data + 1, input.size - 1};
    if (input.data[0] % TARGETS == CAPTURE) {
        play_capture(bytes);
    } else {
        talk(input.data[0] % TARGETS == GDB_PS1 ? TS_CONSOLE_PS1 : TS_CONSOLE_DREAMCAST, bytes);
    }
}

static void add_capture_seed(ts_console console) {
    ts_buffer path = {0};
    ts_buffer file = {0};
    ts_buffer seed = {0};
    ts_put_format(&path, "%s/capture", getenv("TS_FUZZ_SEEDS"));
    ts_gpu *gpu = ts_gpu_open(console, NULL, NULL);
    ts_capture *capture = ts_capture_open(ts_buffer_text(&path), gpu, (ts_locator){0}, 0, NULL);
    ts_origins_intern(gpu->context->origins,
                      &(ts_origin){.routine = "Sort", .part_kind = "packet"});
    for (int frame = 0; frame < 3; frame++) {
        const uint32_t words[8] = {0x0200ff00, 0x00100020, 0x00100010};
        ts_gpu_write(gpu, console == TS_CONSOLE_PS1 ? TS_GPU_GP0 : TS_GPU_PVR_TA, 0, words,
                     sizeof words);
        ts_gpu_report_outside(gpu, "rule", TS_SEVERITY_ERROR, 1, "message");
        const ts_frame_stats stats = ts_gpu_vblank(gpu);
        ts_capture_end_frame(capture, &stats);
    }
    ts_capture_commit(capture, NULL);
    ts_gpu_close(gpu);
    ts_file_read(ts_buffer_text(&path), &file, NULL);
    unlink(ts_buffer_text(&path));
    ts_put_u8(&seed, CAPTURE);
    ts_put_bytes(&seed, file.data, file.size);
    fuzz_add_seed(ts_buffer_bytes(&seed));
    ts_buffer_free(&path);
    ts_buffer_free(&file);
    ts_buffer_free(&seed);
}

void fuzz_make_seeds(void) {
    add_capture_seed(TS_CONSOLE_PS1);
    add_capture_seed(TS_CONSOLE_DREAMCAST);
    for (int target = GDB_PS1; target <= GDB_DREAMCAST; target++) {
        ts_buffer seed = {0};
        const char *code = target == GDB_PS1 ? "80010000" : "8c010000";
        ts_put_format(&seed,
                      "%cqSupported\n?\ng\np1\nP1=01020304\nG0000000011111111\nm%s,8\nZ0,%s,4\nZ2,%"
                      "s,4\ns\nM%s,2:0900\ns\nz0,%s,4\nQStartNoAckMode\nc\n\3\nD\n",
                      target, code, code, code, code, code);
        fuzz_add_seed(ts_buffer_bytes(&seed));
        ts_buffer_free(&seed);
    }
}
