/* The commands that address VRAM directly: fill, copy, upload and download.
 *
 * They ignore the drawing area and offset, and wrap around the edges of VRAM. */
#include "gpu/ps1/internal.h"

enum { FILL_STEP = 16 };

/* A size of 0 is the largest. */
static area decode_place(uint32_t position, uint32_t size) {
    int x = (int)ts_bits(position, 0, 10);
    int y = (int)ts_bits(position, 16, 9);
    return area_of(x, y, x + (int)ts_bits(size - 1, 0, 10) + 1,
                   y + (int)ts_bits((size >> 16) - 1, 0, 9) + 1);
}

/* Begins a draw that replaces what is in `place`, and returns a job for it. */
static gpu_job begin_transfer(ts_ps1_gpu *gpu, job_kind kind, area place) {
    begin_draw(gpu, ts_ps1_target_of_transfer(gpu, place), true);
    return (gpu_job){
        .kind = kind,
        .depth = TEXTURE_NONE,
        .blend = BLEND_NONE,
        .skipped_parity = NO_PARITY,
        .set_mask = gpu->brush.set_mask,
        .check_mask = gpu->brush.check_mask,
        .vertex = {{place.left, place.top, {0}}, {place.right, place.bottom, {0}}},
        .bounds = place,
    };
}

static void end_transfer(ts_ps1_gpu *gpu, const char *kind, const gpu_job *j) {
    if (end_draw(gpu)) {
        ts_ps1_record_draw(gpu, &(draw_summary){kind, TS_TOPOLOGY_STRIP, j, NULL, 0, false});
    }
}

/* A fill works in steps of 16 pixels and knows no mask. */
void ts_ps1_fill(ts_ps1_gpu *gpu, const uint8_t *words) {
    uint32_t color = word_at(words, 0) & PARAMETER_MASK;
    int x = (int)ts_bits(word_at(words, 1), 0, 10) & -FILL_STEP;
    int y = (int)ts_bits(word_at(words, 1), 16, 9);
    int width = ((int)ts_bits(word_at(words, 2), 0, 10) + FILL_STEP - 1) & -FILL_STEP;
    int height = (int)ts_bits(word_at(words, 2), 16, 9);
    area place = area_of(x, y, x + width, y + height);
    gpu_job j = begin_transfer(gpu, JOB_RECTANGLE, place);
    j.set_mask = j.check_mask = false;
    j.skipped_parity = gpu->brush.skipped_parity;
    ts_store32(j.vertex[0].attribute, color);
    gpu->draw.cost += cost_of_fill(&j, width, height);
    ts_ps1_mark_filled(gpu, place, color != 0);

    j.bounds.right = (int16_t)TS_MIN(place.right, VRAM_WIDTH);
    ts_ps1_submit(gpu, j, j.bounds);
    j.bounds = area_of(0, y, place.right - VRAM_WIDTH, place.bottom);
    ts_ps1_submit(gpu, j, j.bounds);
    end_transfer(gpu, "fill", &j);
}

void ts_ps1_copy(ts_ps1_gpu *gpu, const uint8_t *words) {
    area place = decode_place(word_at(words, 2), word_at(words, 3));
    gpu_job j = begin_transfer(gpu, JOB_COPY, place);
    j.source = decode_place(word_at(words, 1), word_at(words, 3));
    gpu->draw.cost += (uint64_t)area_size(j.bounds) * COST_COPY_PIXEL;
    ts_ps1_empty_texture_cache(gpu);
    ts_ps1_mark_filled(gpu, place, true);
    ts_ps1_submit(gpu, j, place);
    end_transfer(gpu, "copy", &j);
}

/* An odd number of pixels is padded to whole words. */
static gpu_transfer decode_transfer(const uint8_t *words) {
    area place = decode_place(word_at(words, 1), word_at(words, 2));
    return (gpu_transfer){place, 0, 0, (area_size(place) + 1) / 2};
}

/* Steps over up to `pixels` of the current row and returns them; none if the image is complete. */
static area next_run(gpu_transfer *t, int pixels) {
    int width = area_width(t->place);
    int count = t->y < area_height(t->place) ? TS_MIN(pixels, width - t->x) : 0;
    int x = (t->place.left + t->x) % VRAM_WIDTH;
    int y = (t->place.top + t->y) % VRAM_HEIGHT;
    t->x += count;
    if (t->x == width) {
        t->x = 0;
        t->y++;
    }
    return area_of(x, y, x + count, y + 1);
}

void ts_ps1_begin_upload(ts_ps1_gpu *gpu, const uint8_t *words) {
    gpu->upload = decode_transfer(words);
    gpu_job j = begin_transfer(gpu, JOB_COPY, gpu->upload.place);
    gpu->draw.cost += (uint64_t)gpu->upload.words * COST_UPLOAD_WORD;
    ts_ps1_empty_texture_cache(gpu);
    ts_ps1_mark_filled(gpu, gpu->upload.place, true);
    end_transfer(gpu, "upload", &j);
}

void ts_ps1_upload(ts_ps1_gpu *gpu, const uint8_t *words, uint32_t count) {
    canvas *c = ts_ps1_queue_finish(&gpu->queue);
    gpu->upload.words -= count;
    for (int left = (int)count * 2; left > 0 && gpu->draw.painted;) {
        area run = next_run(&gpu->upload, left);
        int width = area_width(run);
        if (width == 0) {
            break;
        }
        if (TS_UNLIKELY(gpu->base.observer.on_pixel)) {
            ts_ps1_write_row_watched(gpu, run, words);
        } else {
            ts_ps1_write_row(c, &gpu->brush, run.left, run.top, words, width);
        }
        words += (size_t)width * sizeof(uint16_t);
        left -= width;
    }
}

void ts_ps1_begin_download(ts_ps1_gpu *gpu, const uint8_t *words) {
    gpu->download = decode_transfer(words);
    gpu->draw.cost = COST_COMMAND;
    gpu->base.busy_cycles += (uint64_t)gpu->download.words * COST_DOWNLOAD_WORD >> TICK_BITS;
    ts_ps1_empty_texture_cache(gpu);
}

void ts_ps1_download(ts_ps1_gpu *gpu, uint8_t *words, uint32_t count) {
    ts_gpu_journal(&gpu->base, TS_PS1_PORT_READ, count, 0, NULL, 0);
    const canvas *c = ts_ps1_queue_finish(&gpu->queue);
    gpu->download.words -= count;
    while (count > 0) {
        uint16_t pixels[VRAM_WIDTH];
        int wanted = (int)TS_MIN(count * 2, VRAM_WIDTH);
        pixels[wanted - 1] = 0; /* the padding, if there is any */
        for (int got = 0, width = 1; got < wanted && width > 0; got += width) {
            area run = next_run(&gpu->download, wanted - got);
            width = area_width(run);
            ts_ps1_read_row(c, run.left, run.top, pixels + got, width);
        }
        gpu->reg.read_latch = ts_load32(&pixels[wanted - 2]);
        if (words) {
            memcpy(words, pixels, (size_t)wanted * sizeof *pixels);
            words += (size_t)wanted * sizeof *pixels;
        }
        count -= (uint32_t)wanted / 2;
    }
}
