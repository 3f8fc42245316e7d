/* Saved state, for captures. One list of fields serves both directions. */
#include "gpu/pvr2/spg.h"
#include "gpu/pvr2/state.h"

enum { VERSION = 1 };

/* One of the two is NULL. */
typedef struct codec {
    ts_buffer *to;
    ts_reader *from;
} codec;

static void words(const codec *c, uint32_t *values, size_t count) {
    if (c->to) {
        ts_put_bytes(c->to, values, count * sizeof *values);
    } else {
        ts_read_into(c->from, values, count * sizeof *values);
    }
}

static void fields(const codec *c, uint32_t *const *list, size_t count) {
    for (size_t i = 0; i < count; i++) {
        words(c, list[i], 1);
    }
}

#define WORDS(c, array) words(c, array, TS_COUNT(array))
#define FIELDS(c, ...) \
    fields(c, (uint32_t *const[]){__VA_ARGS__}, TS_COUNT(((uint32_t *const[]){__VA_ARGS__})))

static void code_ta(const codec *c, ts_ta *ta) {
    FIELDS(c, &ta->running, &ta->list, &ta->closed, &ta->blamed, &ta->list_tag, &ta->half_taken,
           &ta->parameter_tag, &ta->header.shape, &ta->header.pcw, &ta->header.unused,
           &ta->strip_length, &ta->vertex_count, &ta->strip, &ta->strip_position, &ta->strip_tag,
           &ta->volume_open, &ta->parameter_base, &ta->next_block, &ta->block_words, &ta->columns,
           &ta->rows, &ta->downward, &ta->overflowed);
    WORDS(c, ta->parameter);
    WORDS(c, ta->header.words);
    WORDS(c, ta->face);
    WORDS(c, ta->user_clip);
    WORDS(c, ta->volume_box);
    WORDS(c, ta->matrix);
    for (size_t i = 0; i < TS_TA_MAX_VERTICES; i++) {
        WORDS(c, ta->vertices[i]);
    }
    for (size_t i = 0; i < TS_TA_TILES; i++) {
        FIELDS(c, &ta->tiles[i].next, &ta->tiles[i].last, &ta->tiles[i].last_size);
    }
}

static bool code_log(const codec *c, ts_ta_log *log) {
    uint32_t count = (uint32_t)log->records.count;
    FIELDS(c, &log->base, &count);
    if (c->from) {
        log->records.count = 0;
    }
    if (count > TS_TA_MAX_LOGGED) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        ts_ta_record *r = c->to ? &log->records.items[i] : TS_ARRAY_PUSH(&log->records);
        if (!r) {
            return false;
        }
        FIELDS(c, &r->offset, &r->isp, &r->tag, &r->strip, &r->position, &r->vertices, &r->cycles);
        if (r->vertices < 3 || r->vertices > TS_TA_MAX_VERTICES) {
            log->records.count = 0;
            return false;
        }
    }
    return true;
}

static bool code_views(const codec *c, ts_pvr2 *pvr) {
    enum { MAX_TILES = 64 };
    ts_pvr2_painted *painted = &pvr->painted;
    ts_target *t = &painted->target;
    ts_tile_costs *costs = &pvr->tile_costs;
    uint32_t columns = (uint32_t)costs->columns;
    uint32_t rows = (uint32_t)costs->rows;
    FIELDS(c, &t->control, &t->start, &t->stride, &t->scaler, &t->left, &t->top, &t->right,
           &t->bottom, &t->width, &t->height, &painted->textured, &painted->tsp, &painted->tcw,
           &columns, &rows);
    if (TS_MAX(columns, rows) > MAX_TILES ||
        TS_MAX(t->width, t->height) > MAX_TILES * TS_PVR2_TILE) {
        *t = (ts_target){0};
        return false;
    }
    costs->columns = (int)columns;
    costs->rows = (int)rows;
    words(c, costs->cycles, (size_t)columns * rows);
    return true;
}

static bool code_all_but_vram(const codec *c, ts_pvr2 *pvr) {
    WORDS(c, pvr->regs);
    code_ta(c, &pvr->ta);
    for (size_t i = 0; i < TS_TA_LOGS; i++) {
        if (!code_log(c, &pvr->ta.logs[i])) {
            return false;
        }
    }
    return code_views(c, pvr);
}

/* VRAM comes before all that varies in length, so that keyframes can share its pages. */
void ts_pvr2_save(ts_gpu *gpu, ts_buffer *state) {
    ts_pvr2 *pvr = (ts_pvr2 *)gpu;
    ts_pvr2_flush_journal(pvr);
    ts_put_u32(state, VERSION);
    ts_put_bytes(state, pvr->vram.bytes, TS_PVR2_VRAM_SIZE);
    code_all_but_vram(&(codec){state, NULL}, pvr);
}

/* Pages that stay as they are keep their decoded textures. */
static void load_vram(ts_vram *vram, const uint8_t *bytes) {
    for (uint32_t place = 0; place < TS_PVR2_VRAM_SIZE; place += TS_VRAM_PAGE) {
        if (memcmp(vram->bytes + place, bytes + place, TS_VRAM_PAGE) != 0) {
            ts_vram_put_short(vram, place, bytes + place, TS_VRAM_PAGE);
        }
    }
}

/* All that indexes an array or bounds a loop. */
static bool is_sound(const ts_ta *ta) {
    bool open = ta->list < TS_LIST_COUNT;
    return ta->list <= TS_LIST_COUNT && ta->header.shape <= TS_TA_VOLUME &&
           (open || ta->header.shape == TS_TA_NOTHING) && ta->strip_length <= 3 &&
           ta->vertex_count < TS_TA_MAX_VERTICES && ta->columns <= 64 && ta->rows <= 16 &&
           ta->block_words <= 32 &&
           (ta->user_clip[0] | ta->user_clip[1] | ta->user_clip[2] | ta->user_clip[3]) < 64;
}

bool ts_pvr2_load(ts_gpu *gpu, ts_reader *state, ts_error *error) {
    ts_pvr2 *pvr = (ts_pvr2 *)gpu;
    uint32_t version = ts_read_u32(state);
    if (version != VERSION) {
        return ts_fail(error, "the PowerVR2's state is of version %u, not %d", (unsigned)version,
                       VERSION);
    }
    pvr->run.size = 0;
    const uint8_t *vram = ts_read_span(state, TS_PVR2_VRAM_SIZE);
    bool sound = vram && code_all_but_vram(&(codec){NULL, state}, pvr) && is_sound(&pvr->ta);
    if (sound) {
        load_vram(&pvr->vram, vram);
    }
    gpu->refresh_hz = ts_pvr2_refresh_hz(pvr->regs);
    if (!sound || state->failed) {
        ts_ta_reset(&pvr->ta);
        pvr->ta.columns = pvr->ta.rows = 0;
        return ts_fail(error, "the PowerVR2's state is damaged");
    }
    return true;
}
