/* The CLUT cache and the 2 KiB texture cache. Neither notices when VRAM is drawn over.
 *
 * The CLUT cache is always modelled. The texture cache can only show once something is drawn over
 * texels that it may hold, so until then texels come straight from VRAM, and its misses are only
 * estimated for their cost. At that moment the latest textured jobs are run again to fill it, and
 * it stays in use until it is emptied. */
#include "gpu/ps1/internal.h"

void ts_ps1_load_clut(ts_ps1_gpu *gpu, texture_depth depth, uint32_t attribute) {
    int x = (int)ts_bits(attribute, 0, 6) * 16;
    int y = (int)ts_bits(attribute, 6, 9);
    area wanted = area_of(x, y, x + clut_entries(depth), y + 1);
    area held = gpu->caches.clut;
    if (held.left == x && held.top == y && held.right >= wanted.right) {
        return;
    }
    gpu->caches.clut = wanted;
    gpu->draw.cost += (uint64_t)clut_entries(depth) * COST_CLUT_ENTRY;
    if (gpu->draw.painted) {
        queue_push(&gpu->queue,
                   &(gpu_job){.kind = JOB_LOAD_CLUT, .depth = TEXTURE_NONE, .source = wanted});
    }
}

void ts_ps1_empty_texture_cache(ts_ps1_gpu *gpu) {
    gpu_caches *caches = &gpu->caches;
    caches->resident = caches->sampled = (area){0};
    caches->in_use = false;
    caches->recent_count = 0;
}

static bool fits_in_cache(area lines, texture_depth depth) {
    int columns = cache_columns(depth);
    return area_width(lines) <= columns * CACHE_LINE_WIDTH &&
           area_height(lines) * columns <= CACHE_LINES;
}

uint32_t ts_ps1_sample_texture(ts_ps1_gpu *gpu, const gpu_job *j, uint32_t pixels,
                               uint32_t texels) {
    gpu_caches *caches = &gpu->caches;
    area lines = whole_cache_lines(j->source);
    if (area_contains(caches->resident, lines)) {
        return 0;
    }
    caches->sampled = area_union(caches->sampled, area_unwrapped(lines));
    uint32_t rows = (uint32_t)area_height(lines);
    if (!fits_in_cache(lines, j->depth)) {
        /* The texture streams through, with a partly used line in each row. */
        caches->resident = (area){0};
        return TS_MIN(pixels, (texels >> texel_shift(j->depth)) / CACHE_LINE_WIDTH + rows);
    }
    area both = area_union(caches->resident, lines);
    caches->resident = fits_in_cache(both, j->depth) ? both : lines;
    return TS_MIN(pixels, (uint32_t)area_width(lines) / CACHE_LINE_WIDTH * rows);
}

static void begin_using_cache(ts_ps1_gpu *gpu) {
    gpu_caches *caches = &gpu->caches;
    caches->in_use = true;
    queue_push(&gpu->queue, &(gpu_job){.kind = JOB_EMPTY_CACHE, .depth = TEXTURE_NONE});
    uint64_t count = caches->recent_count;
    if (count > RECENT_JOBS) {
        ts_unemulated(gpu->base.context,
                      "the texture cache's memory of more than the last %d primitives, when a "
                      "texture is drawn over without GP0(01h),",
                      RECENT_JOBS);
    }
    for (uint64_t i = count - TS_MIN(count, RECENT_JOBS); i < count; i++) {
        gpu_job again = caches->recent[i % RECENT_JOBS];
        again.cache = CACHE_PRIMED;
        queue_push(&gpu->queue, &again);
    }
}

void ts_ps1_submit(ts_ps1_gpu *gpu, gpu_job j, area extent) {
    if (!gpu->draw.painted) {
        return;
    }
    gpu_caches *caches = &gpu->caches;
    bool visible = !area_is_empty(j.bounds);
    if (visible && !caches->in_use && draws_over_cached_texels(gpu, j.bounds)) {
        begin_using_cache(gpu);
    }
    if (visible && j.depth != TEXTURE_NONE) {
        j.cache = caches->in_use ? CACHE_USED : CACHE_BYPASSED;
        remember_textured_job(caches, &j);
    }
    if (gpu->base.observer.on_pixel) {
        ts_ps1_paint_watched(gpu, &j, extent, false);
    } else if (visible) {
        queue_push(&gpu->queue, &j);
    }
}
