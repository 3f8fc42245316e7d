/* One small model, written out twice: as the blocks of a .nj file, and as .nja text. A textured
 * square has a child, a translucent triangle, which a motion moves. The fuzz targets use it too. */
#ifndef TS_TESTS_NINJA_SAMPLE_H
#define TS_TESTS_NINJA_SAMPLE_H

#include "core/buffer.h"

static const char sample_nja[] =
    "/* A comment */\n"
    "TEXTURE_START\n"
    "TEXTURENAME names[]\nSTART\n\tTEXN( \"Tile\" ),\nEND\n"
    "TEXTURELIST list[]\nSTART\nTextureList names,\nTextureNum 1,\nEND\n"
    "TEXTURE_END\n"
    "CNKOBJECT_START\n"
    "PLIST strip_sail[]\nSTART\n"
    "\tCnkM_D( FBS_ONE|FBD_ISA ), 2,\n\tMDiff( 128, 255, 64, 32 ),\n"
    "\tCnkS( FST_UA|FST_DB ), 6, _NB( UFO_1, 1 ),\n\tStripR(3), 0, 2, 1, Uf1( 7 ),\n"
    "\tCnkEnd()\nEND\n"
    "PLIST strip_deck[]\nSTART\n"
    "\tCnkM_DAS( FBS_SA|FBD_ISA ), 6,\n"
    "\tMDiff( 255, 255, 255, 255 ), MAmbi( 255, 127, 127, 127 ), MSpec( 11, 16, 32, 64 ),\n"
    "\tCnkT_TID( FCL_U|FCL_V|FDA_100 ), _TID( FFM_BF, 0 ),\n"
    "\tCnkS_UVN( 0x0 ), 15, _NB( UFO_0, 1 ),\n\tStripL(4),\n"
    "\t0, Uvn( 0, 0 ), 1, Uvn( 0, 256 ), 2, Uvn( 256, 0 ), 3, Uvn( 256, 256 ),\n"
    "\tCnkNull(),\n\tCnkEnd()\nEND\n"
    "VLIST vertex_both[]\nSTART\n\tCnkV_VN(0, 25),\n\tOffnbIdx(0, 4),\n"
    "\tVERT( 0xbf800000, 0x3f800000, 0x00000000 ), NORM( 0, 0, 0x3f800000 ),\n"
    "\tVERT( 0xbf800000, 0xbf800000, 0x00000000 ), NORM( 0, 0, 0x3f800000 ),\n"
    "\tVERT( 0x3f800000, 0x3f800000, 0x00000000 ), NORM( 0, 0, 0x3f800000 ),\n"
    "\tVERT( 0x3f800000, 0xbf800000, 0x00000000 ), NORM( 0, 0, 0x3f800000 ),\n"
    "\tCnkEnd()\nEND\n"
    "CNKMODEL model_sail[]\nSTART\nVList vertex_both,\nPList strip_sail,\n"
    "Center 0.0F, 0.0F, 0.0F,\nRadius 1.5F,\nEND\n"
    "CNKMODEL model_deck[]\nSTART\nVList vertex_both,\nPList strip_deck,\n"
    "Center 0.0F, 0.0F, 0.0F,\nRadius 1.5F,\nEND\n"
    "CNKOBJECT object_sail[]\nSTART\nEvalFlags ( FEV_BR|FEV_ZXY ),\nCNKModel model_sail,\n"
    "OPosition ( 0.5F, -0.25F, 1.0F ),\nOAngle ( 45.0F, -90.0F, 22.5F ),\n"
    "OScale ( 0.5F, 2.0F, 1.0F ),\nChild NULL,\nSibling NULL,\nEND\n"
    "CNKOBJECT object_deck[]\nSTART\nEvalFlags ( 0x00000047 ),\nCNKModel model_deck,\n"
    "OPosition ( 0.0F, 0.0F, 0.0F ),\nOAngle ( 0.0F, 0.0F, 0.0F ),\n"
    "OScale ( 1.0F, 1.0F, 1.0F ),\nChild object_sail,\nSibling NULL,\nEND\n"
    "CNKOBJECT_END\n"
    "MOTION_START\n"
    "POSITION path[]\nSTART\n\tMKEYF( 0, 0.5F, 0.0F, 1.0F ),\n\tMKEYF( 8, -0.5F, 0.0F, 1.0F "
    "),\nEND\n"
    "MDATA1 tracks[]\nSTART\n\tpath, 2,\nEND\n"
    "MOTION sway[]\nSTART\nMdataArray tracks,\nMFrameNum 10,\nMotionBitF( FMK_POS0 ),\n"
    "InterpolFctF( FMT_L|FMD_1 ),\nEND\n"
    "MOTION_END\n"
    "DEFAULT_START\n#ifndef DEFAULT_OBJECT_NAME\n#define DEFAULT_OBJECT_NAME object_deck\n#endif\n"
    "DEFAULT_END\n";

static inline void sample_block(ts_buffer *file, const char *tag, const void *data, size_t size) {
    ts_put_text(file, tag);
    ts_put_u32(file, (uint32_t)size);
    ts_put_bytes(file, data, size);
}

/* Between them, the POF0 tables have padding, entries of each length, and a null pointer. */
static inline void sample_nj(ts_buffer *file) {
    const uint32_t one = 0x3f800000, minus = 0xbf800000, half = 0x3f000000;
    /* clang-format off */
    const uint32_t names[] = {8, 1,  20, 0, 0,  0x656c6954, 0};
    const uint32_t model[] = {
        /*   0 */ 0x47, 104, 0, 0, 0, 0, 0, 0, one, one, one, 52, 0,
        /*  52 */ 0x30, 128, half, 0xbe800000, one, 0x2000, 0xffffc000, 0x1000, half, 0x40000000, one, 0, 0,
        /* 104 */ 152, 260, 0, 0, 0, 0x3fc00000,
        /* 128 */ 152, 316, 0, 0, 0, 0x3fc00000,
        /* 152 */ 0x00190029, 0x00040000,
                  minus, one, 0, 0, 0, one,  minus, minus, 0, 0, 0, one,
                  one, one, 0, 0, 0, one,    one, minus, 0, 0, 0, one,  0xff,
        /* 260 */ 0x00062517, 0xffffffff, 0xff7f7f7f, 0x0b102040, 0x40003408, 0x000f0041, 0x00040001,
                  0, 0x00010000, 0x01000000, 0x01000002, 0x00030000, 0x01000100, 0x00ff0000,
        /* 316 */ 0x00020d11, 0x80ff4020, 0x00061840, 0xfffd4001, 0x00020000, 0x00070001, 0xff,
    };
    const uint32_t motion[] = {12, 10, 0x00010001,  20, 2,  0, half, 0, one,  8, 0xbf000000, 0, one};
    /* clang-format on */
    sample_block(file, "NJTL", names, sizeof names);
    sample_block(file, "POF0", "\x40\x42\0", 4);
    sample_block(file, "NJCM", model, sizeof model);
    sample_block(file, "POF0", "\x41\x80\x0a\x41\xc0\0\0\x02\x4c\x41\x45\x41", 12);
    sample_block(file, "NMDM", motion, sizeof motion);
    sample_block(file, "POF0", "\x40\x43\0", 4);
}

/* A PVRT block. `format` has the data format in its high byte. */
static inline void sample_pvr(ts_buffer *file, unsigned format, unsigned width, unsigned height,
                              const void *data, size_t size) {
    ts_put_text(file, "PVRT");
    ts_put_u32(file, (uint32_t)size + 8);
    ts_put_u32(file, format);
    ts_put_u32(file, width | height << 16);
    ts_put_bytes(file, data, size);
}

/* The model's texture: 8 x 8 texels of RGB565, all different. */
static inline void sample_tile(ts_buffer *file) {
    uint16_t texels[64];
    for (unsigned i = 0; i < 64; i++) {
        texels[i] = (uint16_t)(i * 1021 + 0x8000);
    }
    sample_pvr(file, 0x0101, 8, 8, texels, sizeof texels);
}

/* An archive of the tile under each name, with all columns and a converter's block. */
static inline void sample_pvm(ts_buffer *file, const char *const *names, unsigned count) {
    ts_put_text(file, "PVMH");
    ts_put_u32(file, 4 + 38 * count);
    ts_put_u32(file, 0x1f | count << 16);
    for (unsigned i = 0; i < count; i++) {
        char name[28] = {0};
        memcpy(name, names[i], strlen(names[i]));
        ts_put_u16(file, (uint16_t)i);
        ts_put_bytes(file, name, sizeof name);
        ts_put_u32(file, 0x00110101);
        ts_put_u32(file, 100 + i);
    }
    sample_block(file, "MDLN", "PVRT is not here", 16);
    for (unsigned i = 0; i < count; i++) {
        sample_tile(file);
        ts_put_bytes(file, "\0\0\0\0\0", 6);
    }
}

#endif
