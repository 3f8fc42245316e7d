#include "debug/regress/digest.h"

#include <zstd.h>

#include "core/hash.h"

static const char MAGIC[] = "TSDRAWS\n";
enum { VERSION = 1, COMPRESSION_LEVEL = 9, MAX_SIZE = 64 << 20, MAX_STATES = 255 };

static uint64_t picture_hash(const ts_image *picture) {
    uint64_t hash = ts_hash_mix((uint64_t)picture->width, (uint64_t)picture->height);
    for (int i = 0; i < picture->width * picture->height; i++) {
        hash = ts_hash_mix(hash, picture->pixels[i] | ts_rgb(0, 0, 0));
    }
    return hash;
}

static void store_draw(ts_buffer *to, const ts_listed_draw *listed) {
    const ts_draw *draw = &listed->draw;
    ts_put_u32(to, draw->frame);
    ts_put_u32(to, draw->index);
    ts_put_u32(to, (uint32_t)draw->slot);
    ts_store_text(to, draw->kind);
    ts_store_origin(to, &draw->origin);
    ts_store_location(to, &listed->location);
    ts_put_u8(to, (uint8_t)draw->state_count);
    for (size_t i = 0; i < draw->state_count; i++) {
        ts_store_text(to, draw->state[i].name);
        ts_put_u8(to, (uint8_t)draw->state[i].type);
        ts_put_u64(to, (uint64_t)draw->state[i].number);
        ts_store_text(to, draw->state[i].text);
    }
    _Static_assert(sizeof(ts_vertex) == 28, "the digest stores vertices as they are");
    ts_put_u32(to, (uint32_t)draw->vertex_count);
    ts_put_bytes(to, draw->vertices, draw->vertex_count * sizeof(ts_vertex));
}

bool ts_digest_encode(const ts_draw_list *list, const ts_image *golden, ts_buffer *digest) {
    ts_buffer raw = {0};
    for (size_t i = 0; i < list->draws.count; i++) {
        const size_t before = raw.size;
        store_draw(&raw, &list->draws.items[i]);
        if (raw.size > MAX_SIZE) {
            ts_buffer_truncate(&raw, before);
            break;
        }
    }
    ts_put_text(digest, MAGIC);
    ts_put_u32(digest, VERSION);
    ts_put_u64(digest, picture_hash(golden));
    const size_t start = digest->size;
    const size_t bound = ZSTD_compressBound(raw.size);
    uint8_t *to = ts_buffer_extend(digest, bound);
    const size_t size = to ? ZSTD_compress(to, bound, raw.data, raw.size, COMPRESSION_LEVEL) : 0;
    const bool ok = to && !raw.failed && !ZSTD_isError(size);
    ts_buffer_truncate(digest, ok ? start + size : 0);
    ts_buffer_free(&raw);
    return ok;
}

static bool read_draw(ts_reader *from, ts_draw_list *list) {
    ts_state states[MAX_STATES];
    ts_draw draw = {.state = states};
    draw.frame = ts_read_u32(from);
    draw.index = ts_read_u32(from);
    draw.slot = (int32_t)ts_read_u32(from);
    draw.kind = ts_read_text(from);
    draw.origin = ts_read_origin(from);
    const ts_location location = ts_read_location(from);
    draw.state_count = ts_read_u8(from);
    for (size_t i = 0; i < draw.state_count; i++) {
        states[i].name = ts_read_text(from);
        states[i].type = (ts_state_type)ts_read_u8(from);
        states[i].number = (int64_t)ts_read_u64(from);
        states[i].text = ts_read_text(from);
        from->failed |= !states[i].name || states[i].type > TS_STATE_TEXT;
    }
    draw.vertex_count = ts_read_u32(from);
    /* The list only copies these bytes, so their alignment does not matter. */
    draw.vertices = (const void *)ts_read_span(from, draw.vertex_count * sizeof(ts_vertex));
    if (from->failed || !draw.kind) {
        return false;
    }
    ts_draw_list_add(list, &draw);
    if (!list->incomplete) {
        list->draws.items[list->draws.count - 1].location = location;
    }
    return !list->incomplete;
}

bool ts_digest_decode(ts_bytes digest, const ts_image *golden, ts_draw_list *list,
                      ts_error *error) {
    ts_reader header = ts_reader_of(digest);
    ts_reader_seek(&header, strlen(MAGIC));
    const uint32_t version = ts_read_u32(&header);
    const uint64_t hash = ts_read_u64(&header);
    if (header.failed || !ts_bytes_match(digest, 0, MAGIC)) {
        return ts_fail(error, "not a digest");
    }
    if (version != VERSION) {
        return ts_fail(error, "a digest of format version %u, but this tilesort reads version %d",
                       version, VERSION);
    }
    if (hash != picture_hash(golden)) {
        return ts_fail(error, "it was made for another golden image");
    }
    const ts_bytes packed = {digest.data + header.offset, ts_reader_left(&header)};
    const unsigned long long size = ZSTD_getFrameContentSize(packed.data, packed.size);
    uint8_t *raw = size <= MAX_SIZE ? ts_buffer_extend(&list->bytes, size) : NULL;
    if (!raw || ZSTD_decompress(raw, size, packed.data, packed.size) != size) {
        return ts_fail(error, "it is damaged, or past the limit of %d MiB", MAX_SIZE >> 20);
    }
    ts_reader from = ts_reader_of(ts_buffer_bytes(&list->bytes));
    while (ts_reader_left(&from) > 0) {
        if (!read_draw(&from, list)) {
            return ts_fail(error, "it is damaged");
        }
    }
    return true;
}
