/* Dreamcast texture files: one texture (.pvr), an archive of them (.pvm), and a palette (.pvp).
 *
 * Texels stay as they are stored, since that is nearly how the PowerVR2 reads them. Tools often
 * wrote wrong length words, so a texture's size comes from its format and dimensions. */
#ifndef TS_FORMATS_PVR_H
#define TS_FORMATS_PVR_H

#include "core/error.h"
#include "core/reader.h"

enum {
    TS_PVR_ARGB1555,
    TS_PVR_RGB565,
    TS_PVR_ARGB4444,
    TS_PVR_YUV422,
    TS_PVR_BUMP,
    TS_PVR_ARGB8888 = 6, /* palettes only */
};

enum {
    TS_PVR_MIPMAPPED = 1 << 0,
    TS_PVR_VQ = 1 << 1,
    TS_PVR_SMALL_CODEBOOK = 1 << 2,
    TS_PVR_ROWS = 1 << 3, /* not twiddled */
    TS_PVR_STRIDE = 1 << 4,
};

enum { TS_PVR_NAME_BYTES = 28, TS_PVR_CODEBOOK_BYTES = 2048, TS_PVR_PALETTE_ENTRIES = 1024 };

typedef struct ts_pvr_layout {
    const char *name;
    uint8_t code;
    uint8_t bits;    /* of a texel or a palette index */
    uint8_t padding; /* texels before the smallest mipmap level */
    uint8_t flags;
} ts_pvr_layout;

typedef struct ts_pvr_texture {
    const ts_pvr_layout *layout;
    uint16_t format; /* the layout's code in the high byte, the pixel format in the low */
    uint32_t width, height;
    uint32_t codebook_bytes; /* at the start of `data` */
    ts_bytes data;
    bool has_global_index;
    uint32_t global_index;
    char name[TS_PVR_NAME_BYTES + 1]; /* in an archive */
} ts_pvr_texture;

static inline bool ts_pvr_has_palette(const ts_pvr_texture *texture) {
    return texture->layout->bits < 16;
}

/* A texture from bare texels, which `bytes` begins with. */
bool ts_pvr_from_texels(ts_pvr_texture *texture, ts_bytes bytes, uint16_t format, uint32_t width,
                        uint32_t height, ts_error *error);
/* A texture from the GBIX or PVRT block that `bytes` begins with. */
bool ts_pvr_parse(ts_pvr_texture *texture, ts_bytes bytes, ts_error *error);
/* Adds the texture's fields to an object of `info`. */
struct json_t;
void ts_pvr_describe_texture(const ts_pvr_texture *texture, struct json_t *object);

typedef struct ts_pvr_palette {
    uint16_t pixel_format, count;
    const uint8_t *colors;
} ts_pvr_palette;

bool ts_pvp_parse(ts_pvr_palette *palette, ts_bytes bytes, ts_error *error);
uint32_t ts_pvp_argb(const ts_pvr_palette *palette, unsigned index);

/* Reads an archive's textures in order: call ts_pvm_next `count` times. */
typedef struct ts_pvm {
    ts_bytes bytes;
    uint16_t flags, count, index;
    size_t offset;
} ts_pvm;

bool ts_pvm_open(ts_pvm *archive, ts_bytes bytes, ts_error *error);
bool ts_pvm_next(ts_pvm *archive, ts_pvr_texture *texture, ts_error *error);

#endif
