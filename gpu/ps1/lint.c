/* Findings about draws that go wrong on a console.
 *
 * To know what was never uploaded, the GPU keeps one bit for each 16 halfwords of VRAM. It is set
 * by an upload, a copy or a fill with a colour, and for the whole drawing area by any primitive. */
#include "gpu/ps1/internal.h"

/* The cells of one row that `place` touches. */
static uint64_t cells_of(area place) {
    int first = place.left / CELL_WIDTH;
    int count = (place.right + CELL_WIDTH - 1) / CELL_WIDTH - first;
    uint64_t cells = count >= 64 ? UINT64_MAX : ((uint64_t)1 << count) - 1;
    return cells << (first & 63) | cells >> (-first & 63);
}

void ts_ps1_mark_filled(ts_ps1_gpu *gpu, area place, bool filled) {
    if (area_is_empty(place)) {
        return;
    }
    uint64_t cells = cells_of(place);
    uint64_t set = filled ? cells : 0;
    for (int y = place.top; y < place.bottom; y++) {
        uint64_t *row = &gpu->filled[y & (VRAM_HEIGHT - 1)];
        *row = (*row & ~cells) | set;
    }
    gpu->drawing_area_filled &= filled;
}

static bool any_filled(const ts_ps1_gpu *gpu, area place) {
    uint64_t cells = cells_of(place);
    for (int y = place.top; y < place.bottom; y++) {
        if (gpu->filled[y & (VRAM_HEIGHT - 1)] & cells) {
            return true;
        }
    }
    return false;
}

/* Programs that never flip buffers often make all of VRAM the drawing area, so only as much of it
 * counts as the display could show. Sampling the other buffer is a common effect, and safe. */
static bool overlaps_framebuffer(const ts_ps1_gpu *gpu, area place) {
    area shown = ts_ps1_displayed_area(gpu);
    area drawn = gpu->drawing_area;
    area most = area_of(drawn.left, drawn.top, drawn.left + area_width(shown),
                        drawn.top + area_height(shown));
    return areas_overlap(area_intersection(drawn, most), place);
}

static void lint_source(ts_ps1_gpu *gpu, const char *what, const char *missing_rule,
                        const char *overlap_rule, area place) {
    ts_gpu *base = &gpu->base;
    if (overlaps_framebuffer(gpu, place)) {
        ts_gpu_report(base, overlap_rule, TS_SEVERITY_WARNING, gpu->draw.index, gpu->command.tag,
                      "the %s at (%d, %d) in VRAM overlaps the framebuffer that is being drawn, "
                      "which will overwrite it; move it outside both buffers",
                      what, place.left, place.top);
    } else if (!any_filled(gpu, place)) {
        ts_gpu_report(base, missing_rule, TS_SEVERITY_ERROR, gpu->draw.index, gpu->command.tag,
                      "nothing was uploaded to the %s at (%d, %d) in VRAM, which on a console "
                      "holds what was there before; upload it first, or correct its position",
                      what, place.left, place.top);
    }
}

void ts_ps1_lint_texture(ts_ps1_gpu *gpu, texture_depth depth, area source) {
    lint_source(gpu, "texture", "texture-not-uploaded", "texture-in-framebuffer", source);
    if (depth != TEXTURE_15BIT) {
        area clut = gpu->caches.clut;
        clut.right = (int16_t)(clut.left + clut_entries(depth));
        lint_source(gpu, "CLUT", "clut-not-uploaded", "clut-in-framebuffer", clut);
    }
}

void ts_ps1_lint_oversized(ts_ps1_gpu *gpu, const char *kind, area extent) {
    ts_gpu_report(
        &gpu->base, "oversized-polygon", TS_SEVERITY_ERROR, gpu->draw.index, gpu->command.tag,
        "this %s spans %d by %d pixels, and the GPU drops any over %d by %d; subdivide "
        "it, or clip it at the near plane",
        kind, area_width(extent), area_height(extent), MAX_PRIMITIVE_WIDTH, MAX_PRIMITIVE_HEIGHT);
}
