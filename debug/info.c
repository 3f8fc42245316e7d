#include "debug/info.h"

#include "debug/replay.h"
#include "formats/file.h"
#include "formats/png.h"
#include "formats/program.h"

static bool describe_png(ts_bytes bytes, bool chunks, json_t *info, ts_error *error) {
    (void)chunks;
    ts_image image = {0};
    const bool ok = ts_png_decode(bytes, &image, error);
    ts_json_set_number(info, "width", image.width);
    ts_json_set_number(info, "height", image.height);
    ts_image_free(&image);
    return ok;
}

static bool describe_symbols(ts_bytes bytes, bool chunks, json_t *info, ts_error *error) {
    (void)chunks;
    ts_symbols *symbols = ts_symbols_create();
    const bool ok = symbols ? ts_symbols_load(symbols, bytes, error) : ts_fail_memory(error);
    if (ok) {
        ts_json_set_number(info, "symbols", (int64_t)ts_symbols_count(symbols));
    }
    ts_symbols_destroy(symbols);
    return ok;
}

static ts_describe_fn *const describers[] = {
    [TS_FORMAT_SYM] = describe_symbols, [TS_FORMAT_MAP] = describe_symbols,
    [TS_FORMAT_TMD] = ts_tmd_describe,  [TS_FORMAT_TIM] = ts_tim_describe,
    [TS_FORMAT_NJ] = ts_nj_describe,    [TS_FORMAT_NJA] = ts_nja_describe,
    [TS_FORMAT_PVR] = ts_pvr_describe,  [TS_FORMAT_PVM] = ts_pvm_describe,
    [TS_FORMAT_PVP] = ts_pvp_describe,  [TS_FORMAT_NVF] = ts_nvf_describe,
    [TS_FORMAT_PNG] = describe_png,
};

static void add_program(const ts_program *program, json_t *info) {
    ts_json_set_text(info, "format", ts_format_name(program->format));
    ts_json_set_text(info, "console", ts_console_name(program->console));
    ts_json_set_address(info, "entry", program->entry);
    if (program->gp) {
        ts_json_set_address(info, "gp", program->gp);
    }
    if (program->sp) {
        ts_json_set_address(info, "sp", program->sp);
    }
    ts_json_set_number(info, "symbols", (int64_t)ts_symbols_count(program->symbols));
    for (size_t i = 0; i < program->segments.count; i++) {
        const ts_segment *segment = &program->segments.items[i];
        json_t *row = ts_json_add_row(info, "segments");
        ts_json_set_address(row, "address", segment->address);
        ts_json_set_number(row, "size", segment->size);
        ts_json_set_number(row, "memory_size", segment->memory_size);
    }
}

static bool describe_program(ts_bytes bytes, const char *path, ts_console console, json_t *info,
                             ts_error *error) {
    ts_program program;
    const bool ok =
        ts_program_init(&program, error) && ts_program_load(&program, bytes, path, console, error);
    if (ok) {
        add_program(&program, info);
    }
    ts_program_free(&program);
    return ok;
}

static bool describe_capture(const char *path, json_t *info, ts_error *error) {
    ts_replay *replay = ts_replay_open(path, NULL, error);
    if (!replay) {
        return false;
    }
    ts_json_set_text(info, "format", ts_format_name(replay->format));
    ts_json_set_text(info, "console", ts_console_name(replay->gpu->class->console));
    ts_json_set_number(info, "first_frame", replay->first_frame);
    ts_json_set_number(info, "frames", replay->end_frame - replay->first_frame);
    json_object_set_new(info, "cut_short", json_boolean(replay->cut_short));
    ts_replay_close(replay);
    return true;
}

bool ts_describe_file(const char *path, ts_console console, bool chunks, json_t *info,
                      ts_error *error) {
    if (ts_is_capture(path)) {
        return describe_capture(path, info, error);
    }
    ts_buffer file = {0};
    if (!ts_file_read(path, &file, error)) {
        return false;
    }
    const ts_bytes bytes = ts_buffer_bytes(&file);
    const ts_format format = ts_format_detect(bytes);
    ts_describe_fn *describe = format < TS_COUNT(describers) ? describers[format] : NULL;
    ts_json_set_text(info, "format", ts_format_name(format));
    const bool ok = describe ? describe(bytes, chunks, info, error)
                             : describe_program(bytes, path, console, info, error);
    ts_buffer_free(&file);
    return ok || ts_fail_in(error, "%s", path);
}
