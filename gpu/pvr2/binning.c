/* The TA's back end: it writes each polygon's parameters to VRAM, and an entry for it into the
 * object list of every tile that its bounding box touches.
 *
 * Each tile's list begins in its own block of that list's matrix. The last word of a full block
 * links to a further one, taken upward or downward from TA_NEXT_OPB_INIT. */
#include "gpu/pvr2/state.h"

enum { MAX_ARRAY = 16, BLOCK_ALIGNMENT = 32, WORD_ADDRESS = 0xfffffc };
enum { PARAMETERS_OVERFLOWED = 1, LISTS_OVERFLOWED = 2 };

#define LINK TS_PVR2_PUT(TS_OBJECT_TYPE, TS_OBJECT_LINK)

static uint32_t block_address(uint32_t value) {
    return value & WORD_ADDRESS & ~(BLOCK_ALIGNMENT - 1U);
}

/* 0 for a list that has no bins. */
static uint32_t block_words(const uint32_t *regs, uint32_t list) {
    uint32_t code = TS_PVR2_GET(TS_PVR2_REG(regs, TA_ALLOC_CTRL), TS_ALLOC_CTRL_OPB(list));
    return code ? 4U << code : 0;
}

static void latch_grid(ts_ta *ta, const uint32_t *regs) {
    ta->columns = TS_PVR2_GET(TS_PVR2_REG(regs, TA_GLOB_TILE_CLIP), TS_TILE_CLIP_LAST_X) + 1;
    ta->rows = TS_PVR2_GET(TS_PVR2_REG(regs, TA_GLOB_TILE_CLIP), TS_TILE_CLIP_LAST_Y) + 1;
    ta->downward = (TS_PVR2_REG(regs, TA_ALLOC_CTRL) & TS_ALLOC_CTRL_DOWNWARD) != 0;
}

/* The register counts in words, and when growing downward it is one opaque block ahead. */
static void show_next_block(ts_pvr2 *pvr) {
    uint32_t ahead = pvr->ta.downward ? block_words(pvr->regs, TS_LIST_OPAQUE) : 0;
    TS_PVR2_REG(pvr->regs, TA_NEXT_OPB) = pvr->ta.next_block / 4 - ahead;
}

/* Programs take turns between a few buffers, so a log gives way to a newer one at its address, or
 * else when it is the oldest. */
static void begin_log(ts_ta *ta, uint32_t base) {
    size_t reused = 0;
    while (reused < TS_TA_LOGS - 1 && ta->logs[reused].base != base) {
        reused++;
    }
    ts_ta_log log = ta->logs[reused];
    memmove(ta->logs + 1, ta->logs, reused * sizeof log);
    log.base = base;
    log.records.count = 0;
    ta->logs[0] = log;
}

void ts_ta_lay_out(ts_pvr2 *pvr, bool continued) {
    ts_ta *ta = &pvr->ta;
    uint32_t *regs = pvr->regs;
    latch_grid(ta, regs);
    ta->matrix[0] = block_address(TS_PVR2_REG(regs, TA_OL_BASE));
    for (uint32_t list = 0; list < TS_LIST_COUNT; list++) {
        ta->matrix[list + 1] =
            ta->matrix[list] + ta->columns * ta->rows * block_words(regs, list) * 4;
    }
    if (!continued) {
        uint32_t base = TS_PVR2_REG(regs, TA_ISP_BASE) & WORD_ADDRESS;
        TS_PVR2_REG(regs, TA_ISP_CURRENT) = base;
        ta->parameter_base = ts_pvr2_parameter_base(base);
        ta->next_block = block_address(TS_PVR2_REG(regs, TA_NEXT_OPB_INIT));
        begin_log(ta, base);
    }
    show_next_block(pvr);
}

static void check_list(ts_pvr2 *pvr, ts_pvr2_list list) {
    const ts_ta *ta = &pvr->ta;
    if (ta->closed >> list & 1) {
        ts_gpu_report(&pvr->gpu, "reopened-list", TS_SEVERITY_ERROR, TS_NO_DRAW, ta->list_tag,
                      "the %s list is opened a second time, which loses what it held; send all "
                      "of a list before ending it",
                      ts_pvr2_list_name(list));
    }
    if (!block_words(pvr->regs, list)) {
        ts_gpu_report(&pvr->gpu, "list-without-bins", TS_SEVERITY_ERROR, TS_NO_DRAW, ta->list_tag,
                      "the %s list has no bins, so it overwrites the next list's; give it a "
                      "block size in TA_ALLOC_CTRL",
                      ts_pvr2_list_name(list));
    }
    if (ta->columns * ta->rows > TS_TA_TILES || ta->columns == 64 || ta->rows == 16) {
        ts_unemulated(pvr->gpu.context, "how the TA fails on a grid that is too large");
        ts_pvr2_report(pvr, "oversized-grid", ta->list_tag,
                       "the TA cannot bin more than 608 tiles, 63 columns or 15 rows; make "
                       "TA_GLOB_TILE_CLIP smaller");
    }
}

void ts_ta_open_list(ts_pvr2 *pvr, ts_pvr2_list list) {
    ts_ta *ta = &pvr->ta;
    latch_grid(ta, pvr->regs);
    ta->list = list;
    ta->list_tag = ta->parameter_tag;
    ta->block_words = TS_MAX(block_words(pvr->regs, list), 8);
    ta->volume_open = false;
    check_list(pvr, list);
    ta->closed &= ~(1U << list);
    for (uint32_t i = 0; i < TS_MIN(ta->columns * ta->rows, TS_TA_TILES); i++) {
        ta->tiles[i] = (ts_ta_tile){.next = ta->matrix[list] + i * ta->block_words * 4};
    }
}

static void overflow(ts_pvr2 *pvr, uint32_t kind) {
    ts_ta *ta = &pvr->ta;
    bool lists = kind == LISTS_OVERFLOWED;
    ts_pvr2_raise(pvr, lists ? TS_PVR2_IRQ_OBJECT_LIST_OVERFLOW : TS_PVR2_IRQ_PARAMETER_OVERFLOW);
    if (ta->overflowed & kind) {
        return;
    }
    ta->overflowed |= kind;
    ts_pvr2_report(pvr, lists ? "object-list-overflow" : "parameter-overflow", ta->strip_tag,
                   lists ? "the object lists have reached TA_OL_LIMIT; leave more room for "
                           "overflow blocks, or use larger bins"
                         : "the parameters have reached TA_ISP_LIMIT; make the vertex buffer "
                           "larger, or send fewer polygons");
}

static bool is_past_limit(const ts_pvr2 *pvr, uint32_t address) {
    uint32_t limit = TS_PVR2_REG(pvr->regs, TA_OL_LIMIT) & WORD_ADDRESS;
    return pvr->ta.downward ? address < limit || address > WORD_ADDRESS : address >= limit;
}

ts_ta_work ts_ta_close_list(ts_pvr2 *pvr) {
    ts_ta *ta = &pvr->ta;
    uint32_t count = ta->columns * ta->rows;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t end =
            i < TS_TA_TILES ? ta->tiles[i].next : ta->matrix[ta->list] + i * ta->block_words * 4;
        if (!is_past_limit(pvr, end)) {
            ts_vram_put_word(&pvr->vram, end, LINK | TS_OBJECT_END);
        }
    }
    ts_ta_work work = {0, TS_COST_TA_END + count * TS_COST_TA_END_TILE, 1U << ta->list};
    ta->closed |= work.closed;
    ta->list = TS_LIST_COUNT;
    return work;
}

/* Links the tile's full block to a new one. The interrupt comes while one more block is left. */
static bool extend_list(ts_pvr2 *pvr, ts_ta_tile *tile) {
    ts_ta *ta = &pvr->ta;
    uint32_t size = ta->block_words * 4;
    uint32_t step = ta->downward ? 0 - size : size;
    uint32_t block = ta->next_block + (ta->downward ? step : 0);
    if (is_past_limit(pvr, block + 2 * step - (ta->downward ? 4 : 0))) {
        overflow(pvr, LISTS_OVERFLOWED);
    }
    if (is_past_limit(pvr, block) || is_past_limit(pvr, block + size - 4)) {
        return false;
    }
    ts_vram_put_word(&pvr->vram, tile->next, LINK | block);
    tile->next = block;
    ta->next_block += step;
    show_next_block(pvr);
    return true;
}

/* Whether a lone triangle or sprite follows on from the array that the tile's list ends with. */
static bool joins(const ts_ta_tile *tile, uint32_t entry, uint32_t size) {
    uint32_t count = TS_PVR2_GET(tile->last, TS_OBJECT_COUNT) + 1;
    uint32_t first = tile->last & ~TS_PVR2_PUT(TS_OBJECT_COUNT, UINT32_MAX);
    return size != 0 && tile->last_size == size && count < MAX_ARRAY &&
           first + count * size == entry;
}

/* `size` is 0 for an entry that is not an array. */
static void append(ts_pvr2 *pvr, uint32_t index, uint32_t entry, uint32_t size) {
    ts_ta *ta = &pvr->ta;
    if (index >= TS_TA_TILES) {
        return;
    }
    ts_ta_tile *tile = &ta->tiles[index];
    if (joins(tile, entry, size)) {
        tile->last += TS_PVR2_PUT(TS_OBJECT_COUNT, 1);
        ts_vram_put_word(&pvr->vram, tile->next - 4, tile->last);
        return;
    }
    if (is_past_limit(pvr, tile->next)) {
        overflow(pvr, LISTS_OVERFLOWED);
        return;
    }
    bool full = ((tile->next / 4 + 1) & (ta->block_words - 1)) == 0;
    if (full && !extend_list(pvr, tile)) {
        return;
    }
    ts_vram_put_word(&pvr->vram, tile->next, entry);
    *tile = (ts_ta_tile){tile->next + 4, entry, size};
}

uint32_t ts_ta_tile_pointer(const ts_ta *ta, uint32_t tile) {
    enum { TRIANGLES = 1 << 29, QUADS = 1 << 30 };
    const ts_ta_tile *end = &ta->tiles[tile];
    uint32_t word = (uint32_t)(ta->list < TS_LIST_COUNT && end->last) << 31;
    word |= (end->last & TS_OBJECT_SHADOW) | (TS_PVR2_GET(end->last, TS_OBJECT_SKIP) & 3);
    if (!end->last_size) {
        return word | (end->next & WORD_ADDRESS);
    }
    word |= TS_PVR2_GET(end->last, TS_OBJECT_TYPE) == TS_OBJECT_QUADS ? QUADS : TRIANGLES;
    word |= end->last & TS_PVR2_PUT(TS_OBJECT_COUNT, UINT32_MAX);
    return word | ((end->next - 4) & WORD_ADDRESS);
}

/* floor(coordinate / 32), by its bits: all that has a sign is tile -1, and NaN is past the grid. */
static int32_t tile_of(uint32_t bits) {
    const float far = 4096;
    if (bits >> 31) {
        return -1;
    }
    return (int32_t)(bits < ts_float_bits(far) ? ts_float_from_bits(bits) : far) / TS_PVR2_TILE;
}

static ts_ta_box unite(ts_ta_box a, ts_ta_box b) {
    return (ts_ta_box){TS_MIN(a.left, b.left), TS_MIN(a.top, b.top), TS_MAX(a.right, b.right),
                       TS_MAX(a.bottom, b.bottom)};
}

static ts_ta_box intersect(ts_ta_box a, ts_ta_box b) {
    return (ts_ta_box){TS_MAX(a.left, b.left), TS_MAX(a.top, b.top), TS_MIN(a.right, b.right),
                       TS_MIN(a.bottom, b.bottom)};
}

static bool holds(ts_ta_box box, int32_t x, int32_t y) {
    return x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;
}

static ts_ta_box on_grid(const ts_ta *ta, ts_ta_box box) {
    return intersect(box, (ts_ta_box){0, 0, (int32_t)ta->columns - 1, (int32_t)ta->rows - 1});
}

static ts_ta_box box_of(const uint32_t *words) {
    ts_ta_box box;
    memcpy(&box, words, sizeof box);
    return box;
}

/* Where one entry goes. */
typedef struct placement {
    ts_ta_box box;
    ts_ta_box hole; /* tiles to leave out */
    ts_ta_box triangles[TS_TA_MAX_VERTICES - 2];
    uint32_t mask_bits; /* how many of those a strip entry tells apart */
} placement;

static const ts_ta_box no_tiles = {1, 1, 0, 0};

/* Returns the time that the walk takes. */
static uint32_t place(ts_pvr2 *pvr, const placement *where, uint32_t entry, uint32_t size) {
    uint32_t tile_cost = size ? TS_COST_TA_ARRAY_TILE : TS_COST_TA_STRIP_TILE;
    uint32_t cost = 0;
    for (int32_t y = where->box.top; y <= where->box.bottom; y++) {
        cost += TS_COST_TA_TILE_ROW;
        for (int32_t x = where->box.left; x <= where->box.right; x++) {
            uint32_t mask = 0;
            for (uint32_t i = 0; i < where->mask_bits; i++) {
                mask |= (uint32_t)holds(where->triangles[i], x, y) << (5 - i);
            }
            if (!holds(where->hole, x, y)) {
                append(pvr, (uint32_t)y * pvr->ta.columns + (uint32_t)x,
                       entry | TS_PVR2_PUT(TS_OBJECT_MASK, mask), size);
            }
            cost += tile_cost;
        }
    }
    return cost;
}

ts_ta_work ts_ta_bin_entry(ts_pvr2 *pvr, uint32_t entry, ts_ta_box box) {
    placement where = {.box = on_grid(&pvr->ta, box), .hole = no_tiles};
    return (ts_ta_work){TS_COST_TA_POLYGON, place(pvr, &where, entry, 0), 0};
}

static void bound_polygon(ts_ta *ta, uint32_t count, placement *where) {
    ts_ta_box corners[TS_TA_MAX_VERTICES];
    ts_ta_box box = {INT32_MAX, INT32_MAX, -1, -1};
    for (uint32_t i = 0; i < count; i++) {
        int32_t x = tile_of(ta->vertices[i][0]);
        int32_t y = tile_of(ta->vertices[i][1]);
        corners[i] = (ts_ta_box){x, y, x, y};
        box = unite(box, corners[i]);
        if (i >= 2) {
            where->triangles[i - 2] = unite(unite(corners[i - 2], corners[i - 1]), corners[i]);
        }
    }
    /* A volume's last triangle goes to all of the volume's tiles, to close it in each. */
    if (ta->header.shape == TS_TA_VOLUME) {
        ts_ta_box volume = ta->volume_open ? unite(box_of(ta->volume_box), box) : box;
        memcpy(ta->volume_box, &volume, sizeof volume);
        ta->volume_open = !(ta->header.pcw & TS_PCW_VOLUME);
        box = ta->volume_open ? box : volume;
    }
    where->box = on_grid(ta, box);
    where->hole = no_tiles;
    where->mask_bits = ta->header.shape == TS_TA_STRIP && count > 3 ? count - 2 : 0;
}

/* False if no tile is left. */
static bool clip_polygon(const ts_ta *ta, placement *where) {
    uint32_t mode = TS_PVR2_GET(ta->header.pcw, TS_PCW_USER_CLIP);
    ts_ta_box *box = &where->box;
    if (mode == TS_USER_CLIP_INSIDE) {
        *box = intersect(*box, box_of(ta->user_clip));
    } else if (mode != TS_USER_CLIP_OFF) {
        where->hole = mode == TS_USER_CLIP_OUTSIDE ? box_of(ta->user_clip) : *box;
    }
    return box->left <= box->right && box->top <= box->bottom &&
           !(mode == TS_USER_CLIP_OUTSIDE && holds(where->hole, box->left, box->top) &&
             holds(where->hole, box->right, box->bottom));
}

/* The form of a polygon in VRAM. */
typedef struct layout {
    uint32_t header_words, vertex_words, size;
    uint32_t entry; /* with no offset yet */
} layout;

static layout lay_out_polygon(const ts_ta_header *header, uint32_t count) {
    bool volume = header->shape == TS_TA_VOLUME;
    uint32_t sets = !volume && (header->pcw & TS_PCW_VOLUME) ? 2 : 1;
    uint32_t skip = volume ? 0 : ts_ta_skip(header->words[0]);
    layout form = {1 + 2 * sets, 3 + skip * sets, 0, TS_PVR2_PUT(TS_OBJECT_SKIP, skip)};
    form.size = form.header_words + count * form.vertex_words;
    if (!volume && (header->pcw & TS_PCW_SHADOW)) {
        form.entry |= TS_OBJECT_SHADOW;
    }
    if (header->shape == TS_TA_SPRITE) {
        form.entry |= TS_PVR2_PUT(TS_OBJECT_TYPE, TS_OBJECT_QUADS);
    } else if (count == 3) {
        form.entry |= TS_PVR2_PUT(TS_OBJECT_TYPE, TS_OBJECT_TRIANGLES);
    }
    return form;
}

static bool write_parameters(ts_pvr2 *pvr, const layout *form, uint32_t count, uint32_t isp) {
    const ts_ta *ta = &pvr->ta;
    uint32_t *current = &TS_PVR2_REG(pvr->regs, TA_ISP_CURRENT);
    uint32_t limit = TS_PVR2_REG(pvr->regs, TA_ISP_LIMIT) & WORD_ADDRESS;
    if (*current <= limit && *current + form->size * 4 > limit) {
        *current = limit;
        overflow(pvr, PARAMETERS_OVERFLOWED);
        return false;
    }
    /* Each vertex is copied whole, and the next one covers what it did not need. */
    uint32_t words[TS_TA_MAX_HEADER_WORDS + TS_TA_MAX_VERTICES * TS_TA_MAX_VERTEX_WORDS];
    memcpy(words, ta->header.words, sizeof ta->header.words);
    words[0] = isp;
    for (size_t i = 0; i < count; i++) {
        memcpy(words + form->header_words + i * form->vertex_words, ta->vertices[i],
               sizeof ta->vertices[i]);
    }
    ts_vram_write(&pvr->vram, TS_PVR2_VIEW_32, *current, words, form->size * 4);
    *current = (*current + form->size * 4) & WORD_ADDRESS;
    return true;
}

static uint32_t assembly_cost(ts_ta_header *header, const layout *form, uint32_t count) {
    uint32_t cost = TS_COST_TA_POLYGON + form->size * TS_COST_TA_WORD;
    cost += header->unused ? TS_COST_TA_HEADER : 0;
    header->unused = false;
    return cost + (header->shape == TS_TA_SPRITE ? TS_COST_TA_SPRITE
                                                 : (count - 3) * TS_COST_TA_NEXT_TRIANGLE);
}

ts_ta_work ts_ta_bin(ts_pvr2 *pvr, uint32_t count) {
    ts_ta *ta = &pvr->ta;
    layout form = lay_out_polygon(&ta->header, count);
    ts_ta_work work = {assembly_cost(&ta->header, &form, count), 0, 0};
    placement where;
    bound_polygon(ta, count, &where);
    bool one_tile = where.box.left == where.box.right && where.box.top == where.box.bottom;
    uint32_t isp = ta->header.words[0] | (one_tile ? TS_ISP_CACHE_BYPASS : 0);
    uint32_t offset = TS_PVR2_PUT(
        TS_OBJECT_OFFSET, (TS_PVR2_REG(pvr->regs, TA_ISP_CURRENT) - ta->parameter_base) / 4);
    if (!clip_polygon(ta, &where) || !write_parameters(pvr, &form, count, isp)) {
        return work;
    }
    work.walk = place(pvr, &where, form.entry | offset, where.mask_bits ? 0 : form.size);

    ts_ta_record *record = NULL;
    if (ta->logs[0].records.count < TS_TA_MAX_LOGGED) {
        record = TS_ARRAY_PUSH(&ta->logs[0].records);
    }
    if (record) {
        uint32_t cycles = TS_MAX(work.assembly, work.walk) / TS_CLOCK;
        *record = (ts_ta_record){offset, isp,   ta->strip_tag, ta->strip, ta->strip_position,
                                 count,  cycles};
    }
    return work;
}
