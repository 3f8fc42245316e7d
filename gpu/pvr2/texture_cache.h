/* Textures decoded to rows of ARGB, for the vector kernel.
 *
 * Each level has its first column repeated after its last, and its first row likewise, so that the
 * four texels of a filter are always two neighbours and the two below them. All levels have the
 * largest one's pitch, and follow each other downward. */
#ifndef TS_GPU_PVR2_TEXTURE_CACHE_H
#define TS_GPU_PVR2_TEXTURE_CACHE_H

#include "gpu/pvr2/texture.h"

typedef struct ts_texture_cache ts_texture_cache;

ts_texture_cache *ts_texture_cache_create(void);
void ts_texture_cache_destroy(ts_texture_cache *cache);

/* Any thread of a render may ask. The texels stay until ts_texture_cache_trim. NULL if there is no
 * room: the caller then reads VRAM, with the same result. */
const uint32_t *ts_texture_cache_get(ts_texture_cache *cache, const ts_texture *texture,
                                     const ts_render_input *input);
/* After a render: if it ran out of room, drops all that it did not use. */
void ts_texture_cache_trim(ts_texture_cache *cache, uint64_t epoch);

static inline size_t ts_decoded_pitch(const ts_texture *texture) {
    return ((size_t)1 << texture->width_log2) + 1;
}

#endif
