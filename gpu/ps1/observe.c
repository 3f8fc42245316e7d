/* What the debugger is told: a record of each draw, and the fate of one watched pixel. */
#include "gpu/ps1/internal.h"

enum { MAX_STATE_FIELDS = 32 };

typedef struct {
    ts_state fields[MAX_STATE_FIELDS];
    size_t count;
} state_list;

static void add(state_list *list, ts_state field) {
    list->fields[list->count++] = field;
}

static void add_texture_state(state_list *list, const ts_ps1_gpu *gpu, const gpu_job *j) {
    add(list, ts_state_flag("raw_texture", j->raw));
    add(list, ts_state_number("texture_page_x", (int64_t)j->page_column * PAGE_STEP_X));
    add(list, ts_state_number("texture_page_y", (int64_t)j->page_row * PAGE_SIZE));
    if (j->depth != TEXTURE_15BIT) {
        add(list, ts_state_number("clut_x", gpu->caches.clut.left));
        add(list, ts_state_number("clut_y", gpu->caches.clut.top));
    }
    if (gpu->reg.texture_window) {
        add(list, ts_state_number("window_mask_x", (uint8_t)~j->keep_u));
        add(list, ts_state_number("window_mask_y", (uint8_t)~j->keep_v));
        add(list, ts_state_number("window_offset_x", j->force_u));
        add(list, ts_state_number("window_offset_y", j->force_v));
    }
    if (j->kind == JOB_RECTANGLE) {
        add(list, ts_state_flag("flip_x", j->flip_x));
        add(list, ts_state_flag("flip_y", j->flip_y));
    }
}

static void add_render_state(state_list *list, const ts_ps1_gpu *gpu, const draw_summary *summary) {
    static const char *const depths[] = {"4bit", "8bit", "15bit", "none"};
    static const char *const blends[] = {"B/2+F/2", "B+F", "B-F", "B+F/4", "off"};
    const gpu_job *j = summary->job;
    add(list, ts_state_text("shading", j->gouraud ? "gouraud" : "flat"));
    add(list, ts_state_text("semi_transparency", blends[j->blend]));
    add(list, ts_state_flag("dither", j->dither));
    add(list, ts_state_text("texture", depths[j->depth]));
    if (j->depth != TEXTURE_NONE) {
        add_texture_state(list, gpu, j);
    }
    add(list, ts_state_number("area_left", gpu->drawing_area.left));
    add(list, ts_state_number("area_top", gpu->drawing_area.top));
    add(list, ts_state_number("area_right", gpu->drawing_area.right - 1));
    add(list, ts_state_number("area_bottom", gpu->drawing_area.bottom - 1));
    add(list, ts_state_number("offset_x", gpu->offset_x));
    add(list, ts_state_number("offset_y", gpu->offset_y));
    if (summary->oversized) {
        add(list, ts_state_flag("oversized", true));
    }
}

static void add_transfer_state(state_list *list, const gpu_job *j) {
    add(list, ts_state_number("x", j->vertex[0].x));
    add(list, ts_state_number("y", j->vertex[0].y));
    add(list, ts_state_number("width", j->vertex[1].x - j->vertex[0].x));
    add(list, ts_state_number("height", j->vertex[1].y - j->vertex[0].y));
    if (!area_is_empty(j->source)) {
        add(list, ts_state_number("source_x", j->source.left));
        add(list, ts_state_number("source_y", j->source.top));
    }
}

static ts_vertex public_vertex(area target, const job_vertex *v) {
    const uint8_t *a = v->attribute;
    return (ts_vertex){.x = (float)(v->x - target.left),
                       .y = (float)(v->y - target.top),
                       .u = a[TEX_U],
                       .v = a[TEX_V],
                       .color = ts_rgb(a[RED], a[GREEN], a[BLUE])};
}

/* Of a job whose first two vertices are opposite corners. */
static void rectangle_corners(area target, const gpu_job *j, ts_vertex *corners) {
    for (int i = 0; i < 4; i++) {
        float across = i & 1 ? (float)(j->vertex[1].x - j->vertex[0].x) : 0;
        float down = i & 2 ? (float)(j->vertex[1].y - j->vertex[0].y) : 0;
        corners[i] = public_vertex(target, &j->vertex[0]);
        corners[i].x += across;
        corners[i].y += down;
        if (j->depth != TEXTURE_NONE) {
            corners[i].u += j->flip_x ? -across : across;
            corners[i].v += j->flip_y ? -down : down;
        }
    }
}

void ts_ps1_record_draw(ts_ps1_gpu *gpu, const draw_summary *summary) {
    const gpu_job *j = summary->job;
    ts_vertex vertices[4];
    for (int i = 0; i < summary->vertex_count; i++) {
        vertices[i] = public_vertex(gpu->draw.target, &summary->vertices[i]);
    }
    if (!summary->vertices) {
        rectangle_corners(gpu->draw.target, j, vertices);
    }
    state_list state;
    state.count = 0;
    if (gpu->draw.clears) {
        add_transfer_state(&state, j);
    } else {
        add_render_state(&state, gpu, summary);
    }
    add(&state, ts_state_flag("set_mask", j->set_mask));
    add(&state, ts_state_flag("check_mask", j->check_mask));
    if (j->skipped_parity != NO_PARITY) {
        add(&state, ts_state_text("skipped_rows", j->skipped_parity ? "odd" : "even"));
    }
    ts_draw draw = {
        .frame = gpu->draw.frame,
        .index = gpu->draw.index,
        .kind = summary->kind,
        .topology = summary->topology,
        .vertices = vertices,
        .vertex_count = summary->vertices ? (size_t)summary->vertex_count : TS_COUNT(vertices),
        .state = state.fields,
        .state_count = state.count,
        .cycles = (uint32_t)(gpu->draw.cost >> TICK_BITS),
        .origin = ts_origins_lookup(gpu->base.context->origins, gpu->command.tag),
        .slot = gpu->command.slot,
    };
    gpu->base.observer.on_draw(gpu->base.observer.user, &draw);
}

/* The watched pixel as an area, moved past the edge of VRAM if that is where `extent` holds it. */
static area watched_in(const ts_ps1_gpu *gpu, area extent, bool wraps_sideways) {
    int x = (int)(gpu->base.observer.watched % VRAM_WIDTH);
    int y = (int)(gpu->base.observer.watched / VRAM_WIDTH % VRAM_HEIGHT);
    x += wraps_sideways && x < extent.left ? VRAM_WIDTH : 0;
    y += y < extent.top ? VRAM_HEIGHT : 0;
    return area_of(x, y, x + 1, y + 1);
}

/* The watched location as the display would show it, which with 24 bits takes two halfwords. */
static uint32_t watched_color(const ts_ps1_gpu *gpu, const canvas *c, area pixel) {
    uint16_t first = c->vram[vram_index(pixel.left, pixel.top)];
    if (!(gpu->reg.display_mode & DISPLAY_24BIT)) {
        return ts_ps1_widen(first);
    }
    uint32_t both = first | (uint32_t)c->vram[vram_index(pixel.left + 1, pixel.top)] << 16;
    int along = (pixel.left - ts_ps1_displayed_area(gpu).left) & (VRAM_WIDTH - 1);
    return both >> (along % 3 == 1 ? 8 : 0) | ts_rgb(0, 0, 0);
}

static ts_pixel_event begin_event(const ts_ps1_gpu *gpu, const canvas *c, const gpu_job *j,
                                  area pixel) {
    bool masked = j->check_mask && c->vram[vram_index(pixel.left, pixel.top)] & MASK_BIT;
    return (ts_pixel_event){
        .index = gpu->draw.frame == gpu->base.frame ? gpu->draw.index : TS_NO_DRAW,
        .tag = gpu->command.tag,
        .outcome = masked ? TS_OUTCOME_MASKED : TS_OUTCOME_WRITTEN,
        .before = watched_color(gpu, c, pixel),
    };
}

static void end_event(const ts_ps1_gpu *gpu, const canvas *c, ts_pixel_event *event, area pixel) {
    event->clears = gpu->draw.clears && event->outcome == TS_OUTCOME_WRITTEN;
    event->after = watched_color(gpu, c, pixel);
    gpu->base.observer.on_pixel(gpu->base.observer.user, event);
}

static void judge(ts_pixel_event *event, const gpu_job *j, area pixel, uint16_t texel) {
    bool textured = j->depth != TEXTURE_NONE;
    if (!area_contains(j->bounds, pixel) || (pixel.top & 1) == j->skipped_parity) {
        event->outcome = TS_OUTCOME_CLIPPED;
        return;
    }
    event->has_texel = textured;
    event->texel = texel ? ts_ps1_widen(texel) : 0;
    if (textured && texel == 0) {
        event->outcome = TS_OUTCOME_TRANSPARENT_TEXEL;
    } else if (event->outcome == TS_OUTCOME_WRITTEN && j->blend != BLEND_NONE &&
               (!textured || texel & MASK_BIT)) {
        event->outcome = TS_OUTCOME_BLENDED;
    }
}

void ts_ps1_paint_watched(ts_ps1_gpu *gpu, const gpu_job *j, area extent, bool culled) {
    area pixel = watched_in(gpu, extent, j->kind == JOB_COPY);
    ts_pixel_event event = {0};
    bool covered = area_contains(extent, pixel);
    if (covered) {
        canvas *c = ts_ps1_queue_finish(&gpu->queue);
        uint16_t texel = 0;
        covered = j->kind == JOB_COPY || ts_ps1_covers(c, j, pixel.left, pixel.top, &texel);
        event = begin_event(gpu, c, j, pixel);
        if (culled) {
            event.outcome = TS_OUTCOME_CULLED;
        } else {
            judge(&event, j, pixel, texel);
        }
    }
    if (!culled && !area_is_empty(j->bounds)) {
        queue_push(&gpu->queue, j);
    }
    if (covered) {
        end_event(gpu, ts_ps1_queue_finish(&gpu->queue), &event, pixel);
    }
}

void ts_ps1_write_row_watched(ts_ps1_gpu *gpu, area row, const void *pixels) {
    canvas *c = ts_ps1_queue_finish(&gpu->queue);
    area pixel = watched_in(gpu, row, true);
    area touched = row;
    /* A 24-bit pixel also changes when only its second halfword is written. */
    if (gpu->reg.display_mode & DISPLAY_24BIT && row.left > 0) {
        touched.left--;
        pixel = watched_in(gpu, touched, true);
    }
    ts_pixel_event event = begin_event(gpu, c, &gpu->brush, pixel);
    ts_ps1_write_row(c, &gpu->brush, row.left, row.top, pixels, area_width(row));
    if (area_contains(touched, pixel)) {
        end_event(gpu, c, &event, pixel);
    }
}
