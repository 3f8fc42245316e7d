/* Drawing with the PowerVR2: parameters for the tile accelerator (TA), scenes and textures.
 *
 *     video_init(VIDEO_VGA, PIXEL_565);
 *     scene_init(1 << LIST_OPAQUE);
 *     scene_begin();
 *     ta_polygon(PCW_LIST(LIST_OPAQUE) | PCW_GOURAUD, ISP_GREATER_EQUAL, TSP_OPAQUE, 0);
 *     ta_vertex(320, 40, 1, 0xffff0000, false);
 *     ta_vertex(560, 440, 1, 0xff00ff00, false);
 *     ta_vertex(80, 440, 1, 0xff0000ff, true);
 *     ta_end_list();
 *     scene_finish(0xff000040);
 *
 * z is 1/w, so larger is nearer. The ta_ functions are inlined and marked artificial, so a draw's
 * origin is a PC in the program's own function.
 */
#ifndef RUNTIME_SCENE_H
#define RUNTIME_SCENE_H

#include "runtime.h"

enum {
    LIST_OPAQUE,
    LIST_OPAQUE_MODIFIER,
    LIST_TRANSLUCENT,
    LIST_TRANSLUCENT_MODIFIER,
    LIST_PUNCH_THROUGH,
    LIST_COUNT,
    ALL_LISTS = (1 << LIST_COUNT) - 1,
};

/* The parameter control word */
#define PCW_END_OF_LIST (0u << 29)
#define PCW_TILE_CLIP (1u << 29)
#define PCW_POLYGON (4u << 29)
#define PCW_SPRITE (5u << 29)
#define PCW_VERTEX (7u << 29)
#define PCW_END_OF_STRIP (1u << 28)
#define PCW_LIST(list) ((uint32_t)(list) << 24)
#define PCW_STRIP_LENGTH(code) (1u << 23 | (code) << 18) /* 0 to 3: 1, 2, 4 or 6 triangles */
#define PCW_SHADOW (1u << 7)
#define PCW_TEXTURE (1u << 3)
#define PCW_OFFSET (1u << 2)
#define PCW_GOURAUD (1u << 1)
#define PCW_UV16 (1u << 0)

/* The ISP/TSP instruction word */
#define ISP_GREATER (4u << 29)
#define ISP_GREATER_EQUAL (6u << 29)
#define ISP_ALWAYS (7u << 29)
#define ISP_CULL_NEGATIVE (2u << 27)
#define ISP_CULL_POSITIVE (3u << 27)
#define ISP_NO_Z_WRITE (1u << 26)

/* The TSP instruction word. The first three choose the blend, and turn fog off. */
#define TSP_OPAQUE (1u << 29 | TSP_NO_FOG)
#define TSP_BLEND (4u << 29 | 5u << 26 | TSP_NO_FOG | TSP_USE_ALPHA)
#define TSP_ADD (4u << 29 | 1u << 26 | TSP_NO_FOG | TSP_USE_ALPHA)
#define TSP_NO_FOG (2u << 22)
#define TSP_USE_ALPHA (1u << 20)
#define TSP_CLAMP_UV (3u << 15)
#define TSP_BILINEAR (1u << 13)
#define TSP_MIPMAP_D1 (4u << 8)
#define TSP_MODULATE (1u << 6)
#define TSP_MODULATE_ALPHA (3u << 6)
#define TSP_SIZE(width, height) ((__builtin_ctz(width) - 3) << 3 | (__builtin_ctz(height) - 3))

/* The texture control word */
#define TCW_MIPMAPPED (1u << 31)
#define TCW_1555 (0u << 27)
#define TCW_565 (1u << 27)
#define TCW_4444 (2u << 27)
#define TCW_YUV (3u << 27)
#define TCW_NOT_TWIDDLED (1u << 26)
#define TCW_ADDRESS(offset) ((offset) >> 3)

/* Where a scene keeps its things, as offsets into VRAM32. Both banks are free from 3 MiB on, which
 * is VRAM64 from TEXTURE_MEMORY on. */
enum {
    FRAMEBUFFER0 = 0x000000,
    REGION_ARRAY = 0x130000,
    OBJECT_LISTS = 0x140000,
    OBJECT_LISTS_END = 0x300000,
    FRAMEBUFFER1 = 0x400000,
    PARAMETERS = 0x600000,
    PARAMETERS_END = 0x700000,
    TEXTURE_MEMORY = 0x600000,
};

/* Prepares to draw pictures of the size and format of `video`, without dither. `lists` has a bit
 * for each list that gets bins. */
void scene_init(unsigned lists);
/* Initialises the TA's lists, and points the store queues at the TA. */
void scene_begin(void);
/* Waits for the end of every list that has bins, renders over a background colour into the hidden
 * framebuffer, and shows that one from the next vertical blank on. */
void scene_finish(uint32_t background);

/* The steps of scene_finish, for programs that need something else in between. */
void scene_wait_lists(void);
void scene_background(uint32_t color, float z);
void scene_render(void);
void scene_flip(void);

/* Reserves texture memory, and returns its offset into VRAM64. */
uint32_t texture_allocate(size_t size);
/* Makes a square, twiddled texture of 16-bit texels, and returns its offset into VRAM64. */
uint32_t texture_make(unsigned size, uint16_t (*texel)(unsigned u, unsigned v));

#define TA_INLINE __attribute__((always_inline, artificial)) static inline

/* Sends 32 bytes. The store queues must point at the TA, as scene_begin leaves them. */
TA_INLINE void ta_block(uint32_t a, uint32_t b, uint32_t c, uint32_t d, uint32_t e, uint32_t f,
                        uint32_t g, uint32_t h) {
    volatile uint32_t *queue = (volatile uint32_t *)STORE_QUEUES;
    queue[0] = a, queue[1] = b, queue[2] = c, queue[3] = d;
    queue[4] = e, queue[5] = f, queue[6] = g, queue[7] = h;
    sq_send(queue);
}

/* The header for strips with packed colours. */
TA_INLINE void ta_polygon(uint32_t pcw, uint32_t isp, uint32_t tsp, uint32_t tcw) {
    ta_block(PCW_POLYGON | pcw, isp, tsp, tcw, 0, 0, 0, 0);
}

TA_INLINE void ta_vertex_uv(float x, float y, float z, float u, float v, uint32_t color,
                            bool last) {
    ta_block(PCW_VERTEX | (last ? PCW_END_OF_STRIP : 0), float_bits(x), float_bits(y),
             float_bits(z), float_bits(u), float_bits(v), color, 0);
}

TA_INLINE void ta_vertex(float x, float y, float z, uint32_t color, bool last) {
    ta_vertex_uv(x, y, z, 0, 0, color, last);
}

/* A strip of two triangles, with the whole texture on it if there is one. */
TA_INLINE void ta_rectangle(float x, float y, float width, float height, float z, uint32_t color) {
    ta_vertex_uv(x, y, z, 0, 0, color, false);
    ta_vertex_uv(x + width, y, z, 1, 0, color, false);
    ta_vertex_uv(x, y + height, z, 0, 1, color, false);
    ta_vertex_uv(x + width, y + height, z, 1, 1, color, true);
}

TA_INLINE void ta_end_list(void) {
    ta_block(PCW_END_OF_LIST, 0, 0, 0, 0, 0, 0, 0);
}

#endif
