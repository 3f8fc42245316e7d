/* The GPU's saved state, for captures, and the same as a run of commands, for GPU dumps.
 *
 * One list of fields serves both saving and loading, so the two cannot drift apart. Each field is
 * a 32-bit word with a range, which loading checks. Time is no part of the state. */
#include "gpu/ps1/internal.h"

enum { STATE_VERSION = 1, MAX_COORDINATE = 3072 };

/* Exactly one of the two is set. */
typedef struct {
    ts_buffer *out;
    ts_reader *in;
} archive;

static int64_t exchange(archive *a, int64_t value, int64_t low, int64_t high) {
    if (a->out) {
        ts_put_u32(a->out, (uint32_t)value);
        return value;
    }
    uint32_t word = ts_read_u32(a->in);
    int64_t read = low < 0 ? (int64_t)(int32_t)word : (int64_t)word;
    if (read < low || read > high) {
        a->in->failed = true;
        return low;
    }
    return read;
}

#define FIELD(a, field, low, high) \
    ((field) = (__typeof__(field))exchange(a, (int64_t)(field), low, high))
#define WORD(a, field) FIELD(a, field, 0, UINT32_MAX)
#define FLAG(a, field) FIELD(a, field, 0, 1)

static void exchange_bytes(archive *a, void *data, size_t size) {
    if (a->out) {
        ts_put_bytes(a->out, data, size);
    } else {
        ts_read_into(a->in, data, size);
    }
}

static void require(archive *a, bool condition) {
    if (a->in && !condition) {
        a->in->failed = true;
    }
}

static void exchange_area(archive *a, area *place) {
    FIELD(a, place->left, 0, MAX_COORDINATE);
    FIELD(a, place->top, 0, MAX_COORDINATE);
    FIELD(a, place->right, 0, MAX_COORDINATE);
    FIELD(a, place->bottom, 0, MAX_COORDINATE);
}

static void exchange_registers(archive *a, gpu_registers *reg) {
    FIELD(a, reg->draw_mode, 0, MODE_ALL);
    FIELD(a, reg->texture_window, 0, PARAMETER_MASK);
    FIELD(a, reg->area_top_left, 0, PARAMETER_MASK);
    FIELD(a, reg->area_bottom_right, 0, PARAMETER_MASK);
    FIELD(a, reg->offset, 0, PARAMETER_MASK);
    FIELD(a, reg->mask, 0, MASK_SET | MASK_CHECK);
    FLAG(a, reg->display_off);
    FIELD(a, reg->dma_direction, DMA_OFF, DMA_FROM_GPUREAD);
    FIELD(a, reg->display_start, 0, PARAMETER_MASK);
    FIELD(a, reg->horizontal_range, 0, PARAMETER_MASK);
    FIELD(a, reg->vertical_range, 0, PARAMETER_MASK);
    FIELD(a, reg->display_mode, 0, UINT8_MAX);
    FLAG(a, reg->large_vram);
    WORD(a, reg->read_latch);
    FLAG(a, reg->field);
    FLAG(a, reg->irq);
}

static void exchange_command(archive *a, gpu_command *command) {
    FIELD(a, command->count, 0, MAX_COMMAND_WORDS - 1);
    exchange_bytes(a, command->words, command->count * sizeof(uint32_t));
    require(a, command->count < ts_ps1_command_length(command->words[0]));
    FLAG(a, command->in_polyline);
    WORD(a, command->tag);
    FIELD(a, command->slot, INT32_MIN, INT32_MAX);
}

static void exchange_transfer(archive *a, gpu_transfer *t) {
    FIELD(a, t->words, 0, VRAM_WIDTH * VRAM_HEIGHT / 2);
    if (t->words > 0) {
        exchange_area(a, &t->place);
        require(a, area_width(t->place) <= VRAM_WIDTH);
        FIELD(a, t->x, 0, area_width(t->place) - 1);
        FIELD(a, t->y, 0, VRAM_HEIGHT);
        int pixels_left = (area_height(t->place) - t->y) * area_width(t->place) - t->x;
        require(a, (int)t->words * 2 <= pixels_left + 1);
    }
}

/* Only as much of a textured job as decides which texels it fetches. */
static void exchange_recent_job(archive *a, gpu_job *j) {
    FIELD(a, j->kind, JOB_TRIANGLE, JOB_RECTANGLE);
    FIELD(a, j->depth, TEXTURE_4BIT, TEXTURE_15BIT);
    FIELD(a, j->skipped_parity, 0, NO_PARITY);
    FLAG(a, j->flip_x);
    FLAG(a, j->flip_y);
    FIELD(a, j->keep_u, 0, UINT8_MAX);
    FIELD(a, j->keep_v, 0, UINT8_MAX);
    FIELD(a, j->force_u, 0, UINT8_MAX);
    FIELD(a, j->force_v, 0, UINT8_MAX);
    FIELD(a, j->page_column, 0, MODE_PAGE_COLUMN);
    FLAG(a, j->page_row);
    for (size_t i = 0; i < TS_COUNT(j->vertex); i++) {
        FIELD(a, j->vertex[i].x, -MAX_COORDINATE, MAX_COORDINATE);
        FIELD(a, j->vertex[i].y, -MAX_COORDINATE, MAX_COORDINATE);
        exchange_bytes(a, &j->vertex[i].attribute[TEX_U], 2);
    }
    exchange_area(a, &j->bounds);
    exchange_area(a, &j->source);
}

static void exchange_caches(archive *a, gpu_caches *caches, canvas *c) {
    exchange_area(a, &caches->clut);
    FIELD(a, c->clut_size, 0, CLUT_ENTRIES);
    exchange_bytes(a, c->clut, c->clut_size * sizeof *c->clut);
    exchange_area(a, &caches->resident);
    exchange_area(a, &caches->sampled);
    FLAG(a, caches->in_use);
    for (size_t i = 0; i < CACHE_LINES && caches->in_use; i++) {
        WORD(a, c->cache[i].tag);
        exchange_bytes(a, c->cache[i].data, sizeof c->cache[i].data);
    }
    WORD(a, caches->recent_count);
    for (size_t i = 0; i < TS_MIN(caches->recent_count, RECENT_JOBS); i++) {
        exchange_recent_job(a, &caches->recent[i]);
    }
}

static void exchange_all(archive *a, ts_ps1_gpu *gpu) {
    canvas *c = ts_ps1_queue_finish(&gpu->queue);
    /* Memory comes first, at a fixed offset, so that captures can share its unchanged pages. */
    for (int y = 0; y < VRAM_HEIGHT; y++) {
        exchange_bytes(a, &c->vram[vram_index(0, y)], VRAM_WIDTH * sizeof *c->vram);
    }
    exchange_bytes(a, gpu->filled, sizeof gpu->filled);
    exchange_registers(a, &gpu->reg);
    exchange_command(a, &gpu->command);
    exchange_transfer(a, &gpu->upload);
    exchange_transfer(a, &gpu->download);
    exchange_caches(a, &gpu->caches, c);
    /* An upload may still be under way. */
    WORD(a, gpu->draw.index);
    WORD(a, gpu->draw.frame);
    FLAG(a, gpu->draw.painted);
    FLAG(a, gpu->draw.clears);
    exchange_area(a, &gpu->target);
    FIELD(a, gpu->target_texture, 0, MODE_ALL + 1);
    FLAG(a, gpu->drawing_area_filled);
}

void ts_ps1_save(ts_gpu *base, ts_buffer *state) {
    ts_put_u32(state, STATE_VERSION);
    exchange_all(&(archive){.out = state}, ts_ps1_gpu_of(base));
}

bool ts_ps1_load(ts_gpu *base, ts_reader *state, ts_error *error) {
    ts_ps1_gpu *gpu = ts_ps1_gpu_of(base);
    uint32_t version = ts_read_u32(state);
    if (version != STATE_VERSION) {
        return ts_fail(error, "the PlayStation GPU's state has the unknown version %u", version);
    }
    exchange_all(&(archive){.in = state}, gpu);
    if (state->failed) {
        ts_ps1_reset(gpu);
    }
    ts_ps1_decode_registers(gpu);
    ts_ps1_video_mode_changed(gpu);
    return !state->failed || ts_fail(error, "the PlayStation GPU's state is damaged or cut short");
}

typedef struct {
    void (*emit)(void *user, const ts_gpu_input *input);
    void *user;
} command_sink;

static void emit_words(const command_sink *sink, uint8_t port, const void *words, size_t size) {
    sink->emit(sink->user, &(ts_gpu_input){.port = port, .data = words, .size = (uint32_t)size});
}

static uint32_t command_word(uint32_t opcode, uint32_t parameter) {
    return opcode << OPCODE_SHIFT | parameter;
}

static uint32_t pair(int low, int high) {
    return (uint32_t)low | (uint32_t)high << 16;
}

/* Begins the upload anew, and sends the pixels that it has written so far once more. */
static void restate_upload(ts_ps1_gpu *gpu, const command_sink *sink) {
    const gpu_transfer *t = &gpu->upload;
    int width = area_width(t->place);
    uint32_t header[] = {command_word(GP0_UPLOAD, 0), pair(t->place.left, t->place.top),
                         pair(width, area_height(t->place))};
    emit_words(sink, TS_PS1_PORT_GP0, header, sizeof header);
    uint16_t two[2];
    for (int i = 0; i < t->y * width + t->x; i++) {
        const uint16_t *row = ts_ps1_gpu_vram_row(gpu, t->place.top + i / width);
        two[i % 2] = row[(t->place.left + i % width) % VRAM_WIDTH];
        if (i % 2) {
            emit_words(sink, TS_PS1_PORT_GP0, two, sizeof two);
        }
    }
}

void ts_ps1_gpu_restate(ts_ps1_gpu *gpu, void (*emit)(void *user, const ts_gpu_input *input),
                        void *user) {
    const command_sink sink = {emit, user};
    const gpu_registers *reg = &gpu->reg;
    const uint32_t control[] = {
        command_word(GP1_RESET, 0),
        command_word(GP1_LARGE_VRAM, reg->large_vram),
        command_word(GP1_DISPLAY_MODE, reg->display_mode),
        command_word(GP1_DISPLAY_START, reg->display_start),
        command_word(GP1_HORIZONTAL_RANGE, reg->horizontal_range),
        command_word(GP1_VERTICAL_RANGE, reg->vertical_range),
        command_word(GP1_DMA_DIRECTION, reg->dma_direction),
        command_word(GP1_DISPLAY_OFF, reg->display_off),
    };
    const uint32_t whole_vram[] = {command_word(GP0_UPLOAD, 0), 0, pair(VRAM_WIDTH, VRAM_HEIGHT)};
    const uint32_t environment[] = {
        command_word(GP0_DRAW_MODE, reg->draw_mode),
        command_word(GP0_TEXTURE_WINDOW, reg->texture_window),
        command_word(GP0_AREA_TOP_LEFT, reg->area_top_left),
        command_word(GP0_AREA_BOTTOM_RIGHT, reg->area_bottom_right),
        command_word(GP0_OFFSET, reg->offset),
        command_word(GP0_MASK, reg->mask),
    };
    emit_words(&sink, TS_PS1_PORT_GP1, control, sizeof control);
    emit_words(&sink, TS_PS1_PORT_GP0, whole_vram, sizeof whole_vram);
    for (int y = 0; y < VRAM_HEIGHT; y++) {
        emit_words(&sink, TS_PS1_PORT_GP0, ts_ps1_gpu_vram_row(gpu, y),
                   VRAM_WIDTH * sizeof(uint16_t));
    }
    emit_words(&sink, TS_PS1_PORT_GP0, environment, sizeof environment);
    if (gpu->upload.words > 0) {
        restate_upload(gpu, &sink);
    } else if (gpu->command.count > 0) {
        emit_words(&sink, TS_PS1_PORT_GP0, gpu->command.words,
                   gpu->command.count * sizeof(uint32_t));
    }
    /* A polyline cannot end before its second vertex, so its last point is given again. */
    if (gpu->command.in_polyline) {
        size_t skipped = gpu->command.words[0] & RENDER_GOURAUD ? 0 : 1;
        emit_words(&sink, TS_PS1_PORT_GP0, gpu->command.words + skipped,
                   (2 - skipped) * sizeof(uint32_t));
    }
}
