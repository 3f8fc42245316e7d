/* The decoded textures, in a hash table under one lock.
 *
 * A texture is checked once in each render that uses it. Pages of VRAM that it has to itself show
 * by their epoch whether they changed. Its two ends, which may share a page with a framebuffer, and
 * its palette are compared with a copy. */
#include "gpu/pvr2/texture_cache.h"

#include <pthread.h>
#include <stdlib.h>

#include "core/hash.h"

enum {
    BUCKETS = 1024,
    MAX_BYTES = 48 << 20,
    END_BYTES = 2 * TS_VRAM_PAGE, /* a page of each bank */
    MAX_PALETTE = 256,
};

typedef struct fingerprint {
    uint8_t ends[2][END_BYTES];
    uint32_t palette[MAX_PALETTE];
} fingerprint;

typedef struct entry {
    struct entry *next;
    ts_texture texture;
    uint64_t checked; /* the epoch of the last render that used it */
    size_t size;
    fingerprint source;
    uint32_t texels[];
} entry;

struct ts_texture_cache {
    pthread_mutex_t lock;
    size_t size;
    bool crowded;
    entry *buckets[BUCKETS];
};

ts_texture_cache *ts_texture_cache_create(void) {
    ts_texture_cache *cache = calloc(1, sizeof *cache);
    if (cache && pthread_mutex_init(&cache->lock, NULL) != 0) {
        free(cache);
        return NULL;
    }
    return cache;
}

static void drop_older(ts_texture_cache *cache, uint64_t epoch) {
    for (size_t i = 0; i < BUCKETS; i++) {
        for (entry **link = &cache->buckets[i]; *link;) {
            entry *item = *link;
            if (item->checked >= epoch) {
                link = &item->next;
                continue;
            }
            *link = item->next;
            cache->size -= item->size;
            free(item);
        }
    }
}

void ts_texture_cache_destroy(ts_texture_cache *cache) {
    if (cache) {
        drop_older(cache, UINT64_MAX);
        pthread_mutex_destroy(&cache->lock);
        free(cache);
    }
}

void ts_texture_cache_trim(ts_texture_cache *cache, uint64_t epoch) {
    if (cache->crowded) {
        drop_older(cache, epoch);
    }
    cache->crowded = false;
}

static void take_fingerprint(const ts_texture *texture, const ts_render_input *input,
                             fingerprint *print) {
    uint32_t size = ts_texture_bytes(texture);
    uint32_t end = TS_MIN(size, END_BYTES);
    memset(print, 0, sizeof *print);
    ts_vram_read(input->vram, TS_PVR2_VIEW_64, texture->address, print->ends[0], end);
    ts_vram_read(input->vram, TS_PVR2_VIEW_64, texture->address + size - end, print->ends[1], end);
    memcpy(print->palette, &TS_PVR2_REG(input->regs, PALETTE_RAM) + texture->palette,
           ts_texture_palette_size(texture) * sizeof print->palette[0]);
}

static bool middle_changed(const entry *item, const ts_vram *vram) {
    enum { BANK_PAGES = TS_VRAM_BANK / TS_VRAM_PAGE };
    uint32_t end = item->texture.address + ts_texture_bytes(&item->texture);
    for (uint32_t page = item->texture.address / END_BYTES + 1; page < end / END_BYTES; page++) {
        if (vram->written[page % BANK_PAGES] > item->checked ||
            vram->written[page % BANK_PAGES + BANK_PAGES] > item->checked) {
            return true;
        }
    }
    return false;
}

static size_t level_rows(const ts_texture *texture, int level) {
    return ((size_t)1 << (texture->height_log2 - level)) + 1;
}

static void decode(entry *item, const ts_render_input *input) {
    const ts_texture *texture = &item->texture;
    size_t pitch = ts_decoded_pitch(texture);
    uint32_t *texels = item->texels;
    for (int level = 0; level <= ts_texture_last_level(texture); level++) {
        size_t width = (size_t)1 << (texture->width_log2 - level);
        size_t height = level_rows(texture, level) - 1;
        ts_texture_decode(texture, input, level, texels, pitch);
        for (size_t y = 0; y < height; y++) {
            texels[y * pitch + width] = texels[y * pitch];
        }
        memcpy(texels + height * pitch, texels, (width + 1) * sizeof *texels);
        texels += (height + 1) * pitch;
    }
}

static entry *add(ts_texture_cache *cache, entry **bucket, const ts_texture *texture) {
    size_t size = sizeof(entry);
    for (int level = 0; level <= ts_texture_last_level(texture); level++) {
        size += level_rows(texture, level) * ts_decoded_pitch(texture) * sizeof(uint32_t);
    }
    entry *item = cache->size + size <= MAX_BYTES ? malloc(size) : NULL;
    cache->crowded |= cache->size + size > MAX_BYTES / 2;
    if (item) {
        *item = (entry){.next = *bucket, .texture = *texture, .size = size};
        *bucket = item;
        cache->size += size;
    }
    return item;
}

static void refresh(entry *item, const ts_render_input *input) {
    fingerprint now;
    take_fingerprint(&item->texture, input, &now);
    if (item->checked == 0 || memcmp(&now, &item->source, sizeof now) != 0 ||
        middle_changed(item, input->vram)) {
        item->source = now;
        decode(item, input);
    }
    item->checked = input->vram->epoch;
}

const uint32_t *ts_texture_cache_get(ts_texture_cache *cache, const ts_texture *texture,
                                     const ts_render_input *input) {
    entry **bucket = &cache->buckets[ts_hash(0, texture, sizeof *texture) % BUCKETS];
    pthread_mutex_lock(&cache->lock);
    entry *item = *bucket;
    while (item && memcmp(&item->texture, texture, sizeof *texture) != 0) {
        item = item->next;
    }
    if (!item) {
        item = add(cache, bucket, texture);
    }
    if (item && item->checked != input->vram->epoch) {
        refresh(item, input);
    }
    pthread_mutex_unlock(&cache->lock);
    return item ? item->texels : NULL;
}
