/* GP0 and GPUREAD: words pass through the FIFO and are gathered into commands.
 *
 * A word leaves the FIFO once the command before it has been drawn. Only those times are kept,
 * because the command itself is carried out as soon as it is whole. */
#include "gpu/ps1/internal.h"

TS_INLINE uint32_t command_length(uint32_t first_word) {
    uint32_t textured = (first_word & RENDER_TEXTURED) != 0;
    uint32_t gouraud = (first_word & RENDER_GOURAUD) != 0;
    switch (first_word >> GROUP_SHIFT) {
    case GROUP_POLYGON:
        return (first_word & RENDER_QUAD ? 4 : 3) * (1 + textured + gouraud) + 1 - gouraud;
    case GROUP_LINE:
        return 3 + gouraud;
    case GROUP_RECTANGLE:
        return 2 + textured + (ts_bits(first_word, RENDER_SIZE_SHIFT, 2) == 0);
    case GROUP_COPY:
        return 4;
    case GROUP_UPLOAD:
    case GROUP_DOWNLOAD:
        return 3;
    default:
        return first_word >> OPCODE_SHIFT == GP0_FILL ? 3 : 1;
    }
}

uint32_t ts_ps1_command_length(uint32_t first_word) {
    return command_length(first_word);
}

/* No-operations and the drawing area and offset take no room in the FIFO. */
TS_INLINE bool bypasses_fifo(uint32_t first_word) {
    uint32_t opcode = first_word >> OPCODE_SHIFT;
    switch (first_word >> GROUP_SHIFT) {
    case GROUP_MISC:
        return opcode == 0 || (opcode > GP0_UNKNOWN && opcode < GP0_INTERRUPT);
    case GROUP_ENVIRONMENT:
        return opcode != GP0_DRAW_MODE && opcode != GP0_TEXTURE_WINDOW && opcode != GP0_MASK;
    default:
        return false;
    }
}

/* Puts words into the FIFO from `time` on, and returns the time after the last went in. */
TS_INLINE uint64_t admit(gpu_fifo *fifo, uint64_t time, uint32_t count, uint64_t word_cost) {
    uint64_t begin = TS_MAX(time << TICK_BITS, fifo->busy_until);
    uint32_t first = count > FIFO_WORDS ? count - FIFO_WORDS : 0;
    uint64_t room = first > 0 ? begin + (first - 1) * word_cost
                              : fifo->leaves[(fifo->next + count - 1) % FIFO_WORDS];
    for (uint32_t i = first; i < count; i++) {
        fifo->leaves[(fifo->next + i) % FIFO_WORDS] = begin + i * word_cost;
    }
    fifo->next += count;
    time = TS_MAX(time + count, (room >> TICK_BITS) + 1);
    fifo->busy_until = TS_MAX(begin + count * word_cost, (time - 1) << TICK_BITS);
    return time;
}

static void run_misc(ts_ps1_gpu *gpu, const uint8_t *words) {
    switch (word_at(words, 0) >> OPCODE_SHIFT) {
    case GP0_CLEAR_CACHE:
        ts_ps1_empty_texture_cache(gpu);
        gpu->caches.clut = (area){0};
        break;
    case GP0_FILL:
        ts_ps1_fill(gpu, words);
        break;
    case GP0_UNKNOWN:
        ts_unemulated(gpu->base.context, "GP0(03h)");
        break;
    case GP0_INTERRUPT:
        if (!gpu->reg.irq) {
            gpu->reg.irq = 1;
            if (gpu->wiring.on_irq) {
                gpu->wiring.on_irq(gpu->wiring.user);
            }
        }
        break;
    default: /* the rest of the group does nothing */
        break;
    }
}

/* Each segment is a command of its own, which begins with the end of the one before. */
static void continue_polyline(gpu_command *command, const uint8_t *words) {
    uint32_t first = word_at(words, 0);
    bool gouraud = first & RENDER_GOURAUD;
    uint32_t color = gouraud ? word_at(words, 2) : first;
    command->words[1] = word_at(words, gouraud ? 3 : 2);
    command->words[0] = (first & ~(uint32_t)PARAMETER_MASK) | (color & PARAMETER_MASK);
    command->count = 2;
}

TS_INLINE void run(ts_ps1_gpu *gpu, const uint8_t *words) {
    uint32_t first = word_at(words, 0);
    gpu->command.count = 0;
    gpu->draw.cost = 0;
    switch (first >> GROUP_SHIFT) {
    case GROUP_MISC:
        run_misc(gpu, words);
        break;
    case GROUP_POLYGON:
        ts_ps1_draw_polygon(gpu, words);
        break;
    case GROUP_LINE:
        ts_ps1_draw_line(gpu, words);
        if (first & RENDER_POLYLINE) {
            continue_polyline(&gpu->command, words);
            gpu->command.in_polyline = true;
        }
        break;
    case GROUP_RECTANGLE:
        ts_ps1_draw_rectangle(gpu, words);
        break;
    case GROUP_COPY:
        ts_ps1_copy(gpu, words);
        break;
    case GROUP_UPLOAD:
        ts_ps1_begin_upload(gpu, words);
        return; /* its time passes word by word */
    case GROUP_DOWNLOAD:
        ts_ps1_begin_download(gpu, words);
        break;
    default:
        ts_ps1_set_environment(gpu, first);
    }
    gpu->fifo.busy_until += gpu->draw.cost;
}

/* Takes the words that belong to one command or image, and returns how many those are. */
TS_INLINE uint32_t take(ts_ps1_gpu *gpu, const uint8_t *words, uint32_t count, ts_tag tag,
                        int32_t slot, uint64_t *time) {
    gpu_command *command = &gpu->command;
    uint32_t first = command->count ? command->words[0] : word_at(words, 0);
    bool ends_polyline =
        command->in_polyline && (word_at(words, 0) & POLYLINE_END_MASK) == POLYLINE_END;
    uint32_t wanted = gpu->upload.words ? gpu->upload.words
                      : ends_polyline   ? 1
                                        : command_length(first) - command->count;
    count = TS_MIN(count, wanted);
    ts_gpu_journal(&gpu->base, TS_PS1_PORT_GP0, (uint32_t)slot + 1, tag, words, count * 4);
    if (gpu->upload.words) {
        *time = admit(&gpu->fifo, *time, count, COST_UPLOAD_WORD);
        ts_ps1_upload(gpu, words, count);
        return count;
    }
    *time = bypasses_fifo(first) ? *time + 1 : admit(&gpu->fifo, *time, count, 0);
    command->in_polyline = false;
    if (ends_polyline) {
        command->count = 0;
        return count;
    }
    if (command->count == 0) {
        command->tag = tag;
        command->slot = slot;
        gpu->download.words = 0;
    }
    if (command->count > 0 || count < wanted) {
        for (uint32_t i = 0; i < count; i++) {
            command->words[command->count++] = word_at(words, i);
        }
        words = (const uint8_t *)command->words;
    }
    if (count == wanted) {
        run(gpu, words);
    }
    return count;
}

uint64_t ts_ps1_gpu_write_block(ts_ps1_gpu *gpu, const ts_ps1_gpu_block *block, uint64_t start) {
    const uint8_t *words = block->words;
    uint64_t time = start;
    for (uint32_t done = 0; done < block->count && !ts_stopping(gpu->base.context);) {
        done += take(gpu, words + done * sizeof(uint32_t), block->count - done,
                     block->tags ? block->tags[done] : block->tag, block->slot, &time);
    }
    return gpu->timed ? time : start;
}

static void report_overflow(ts_ps1_gpu *gpu, ts_tag tag) {
    if (gpu->overflow_frame == gpu->base.frame + 1) {
        return;
    }
    gpu->overflow_frame = gpu->base.frame + 1;
    ts_unemulated(gpu->base.context, "the loss of words that are written to a full GP0 FIFO");
    ts_gpu_report_outside(&gpu->base, "fifo-overflow", TS_SEVERITY_WARNING, tag,
                          "GP0 was written while its FIFO was full, and a console may lose such "
                          "words; wait for GPUSTAT bit 26 or 28 first, or use DMA");
}

void ts_ps1_gpu_write_gp0(ts_ps1_gpu *gpu, uint32_t word, ts_tag tag) {
    ts_sched *sched = &gpu->base.context->sched;
    uint64_t time = sched->now;
    /* The CPU finishes its slice first, and with resets it can fit many large draws into one. */
    if (ts_stopping(gpu->base.context)) {
        return;
    }
    take(gpu, (const uint8_t *)&word, 1, tag, -1, &time);
    if (gpu->timed && time - 1 > sched->now) {
        sched->now = time - 1;
        report_overflow(gpu, tag);
    }
}

uint64_t ts_ps1_gpu_read_block(ts_ps1_gpu *gpu, void *words, uint32_t count, uint64_t start) {
    uint8_t *bytes = words;
    uint32_t of_image = TS_MIN(count, gpu->download.words);
    uint64_t time = start + count;
    if (of_image > 0) {
        /* The GPU reads ahead of the reader by as much as the FIFO holds. */
        const uint64_t lead = (uint64_t)FIFO_WORDS * COST_DOWNLOAD_WORD;
        gpu_fifo *fifo = &gpu->fifo;
        ts_ps1_download(gpu, bytes, of_image);
        fifo->busy_until = TS_MAX(fifo->busy_until + lead, start << TICK_BITS) - lead +
                           (uint64_t)of_image * COST_DOWNLOAD_WORD;
        time = TS_MAX(time, fifo->busy_until >> TICK_BITS);
    }
    for (uint32_t i = of_image; i < count; i++) {
        ts_store32(bytes + i * sizeof(uint32_t), gpu->reg.read_latch);
    }
    return gpu->timed ? time : start;
}

uint32_t ts_ps1_gpu_read(ts_ps1_gpu *gpu) {
    uint32_t word = 0;
    ts_ps1_gpu_read_block(gpu, &word, 1, gpu->base.context->sched.now);
    return word;
}

uint32_t ts_ps1_gpu_words_missing(const ts_ps1_gpu *gpu) {
    const gpu_command *command = &gpu->command;
    if (command->in_polyline) {
        return 1;
    }
    return command->count ? command_length(command->words[0]) - command->count : 0;
}

void ts_ps1_abort_command(ts_ps1_gpu *gpu) {
    gpu->command = (gpu_command){0};
    gpu->upload.words = 0;
    gpu->download.words = 0;
    gpu->fifo = (gpu_fifo){0};
    gpu->caches.clut = (area){0};
}
