/* The Ninja routines that tilesort shims, for guests built with Debian's SH4 compiler and no SDK.
 * Include this header and link stubs.c; docs/ninja.md describes each routine. */
#ifndef NINJA_H
#define NINJA_H

#include <stdint.h>

/* Sega's compiler passes floats in FR4, FR5, FR6; GCC does so only under this attribute. */
#ifndef NJ_ROUTINE
#define NJ_ROUTINE(result, name, ...) __attribute__((renesas)) result name(__VA_ARGS__)
#endif

typedef int32_t Angle; /* 0x10000 to a turn */
#define NJM_DEG_ANG(degrees) ((Angle)((degrees)*65536 / 360))

typedef struct {
    float x, y, z;
} NJS_POINT3, NJS_VECTOR;

typedef struct {
    float x, y;
} NJS_POINT2;

typedef struct {
    float a, r, g, b;
} NJS_ARGB;

typedef struct {
    float re, im[3];
} NJS_QUATERNION;

typedef struct {
    float m[16]; /* column by column: the translation is in 12 to 14 */
} NJS_MATRIX;

/* System */

enum { NJD_RESOLUTION_VGA = 0x31, NJD_RESOLUTION_640x480_NTSCNI = 0x38 };
enum {
    NJD_FRAMEBUFFER_MODE_RGB565 = 0,
    NJD_FRAMEBUFFER_MODE_RGB555 = 1,
    NJD_FRAMEBUFFER_MODE_ARGB1555 = 3,
    NJD_FRAMEBUFFER_MODE_RGB888 = 4,
    NJD_FRAMEBUFFER_MODE_ARGB8888 = 5,
};

typedef struct {
    float words[16];
} NJS_VERTEX_BUF;

typedef float NJS_FOG_TABLE[128];

typedef struct {
    float x, y, z;
    uint32_t col;
} NJS_POLYGON_VTX;

typedef struct {
    float x, y, z, u, v;
    uint32_t col;
} NJS_TEXTURE_VTX;

NJ_ROUTINE(void, njSetTextureMemorySize, uint32_t bytes);
NJ_ROUTINE(void, njInitSystem, int mode, int framebuffer, int vblanks);
NJ_ROUTINE(void, sbInitSystem, int mode, int framebuffer, int vblanks);
NJ_ROUTINE(void, njExitSystem, void);
NJ_ROUTINE(void, sbExitSystem, void);
NJ_ROUTINE(void, njInitVertexBuffer, int op, int om, int tr, int tm, int pt);
NJ_ROUTINE(void, njWaitVSync, void);
NJ_ROUTINE(void, njSetBackColor, uint32_t top_left, uint32_t top_right, uint32_t bottom_left);
NJ_ROUTINE(void, njSetCheapShadowMode, int level);
NJ_ROUTINE(void, njFogEnable, void);
NJ_ROUTINE(void, njFogDisable, void);
NJ_ROUTINE(void, njSetFogColor, uint32_t color);
NJ_ROUTINE(void, njSetFogDensity, uint32_t density);
NJ_ROUTINE(uint32_t, njGenerateFogDensity, float far);
NJ_ROUTINE(void, njGenerateFogTable, NJS_FOG_TABLE table);
NJ_ROUTINE(void, njGenerateFogTable3, NJS_FOG_TABLE table, float near, float far);
NJ_ROUTINE(void, njSetFogTable, const NJS_FOG_TABLE table);
NJ_ROUTINE(void, njTextureFilterMode, int mode);
NJ_ROUTINE(void, njDrawPolygon, const NJS_POLYGON_VTX *strip, int count, int translucent);
NJ_ROUTINE(void, njDrawTexture, const NJS_TEXTURE_VTX *strip, int count, int global_index,
           int translucent);

/* Matrices and vectors. A null matrix is the current one, which lives in XMTRX. */

NJ_ROUTINE(void, njInitMatrix, NJS_MATRIX *stack, int count, int normalise);
NJ_ROUTINE(void, njClearMatrix, void);
NJ_ROUTINE(int, njPushMatrix, const NJS_MATRIX *m);
NJ_ROUTINE(int, njPopMatrix, int count);
NJ_ROUTINE(int, njPushMatrixEx, void);
NJ_ROUTINE(int, njPopMatrixEx, void);
NJ_ROUTINE(void, njUnitMatrix, NJS_MATRIX *m);
NJ_ROUTINE(void, njSetMatrix, NJS_MATRIX *to, const NJS_MATRIX *from);
NJ_ROUTINE(void, njGetMatrix, NJS_MATRIX *to);
NJ_ROUTINE(void, njMultiMatrix, NJS_MATRIX *m, const NJS_MATRIX *right);
NJ_ROUTINE(int, njInvertMatrix, NJS_MATRIX *m);
NJ_ROUTINE(void, njTransposeMatrix, NJS_MATRIX *m);
NJ_ROUTINE(void, njTranslate, NJS_MATRIX *m, float x, float y, float z);
NJ_ROUTINE(void, njTranslateV, NJS_MATRIX *m, const NJS_VECTOR *v);
NJ_ROUTINE(void, njTranslateEx, const NJS_VECTOR *v);
NJ_ROUTINE(void, njScale, NJS_MATRIX *m, float x, float y, float z);
NJ_ROUTINE(void, njScaleV, NJS_MATRIX *m, const NJS_VECTOR *v);
NJ_ROUTINE(void, njScaleEx, const NJS_VECTOR *v);
NJ_ROUTINE(void, njRotateX, NJS_MATRIX *m, Angle angle);
NJ_ROUTINE(void, njRotateY, NJS_MATRIX *m, Angle angle);
NJ_ROUTINE(void, njRotateZ, NJS_MATRIX *m, Angle angle);
NJ_ROUTINE(void, njRotateXYZ, NJS_MATRIX *m, Angle x, Angle y, Angle z);
NJ_ROUTINE(void, njRotateZXY, NJS_MATRIX *m, Angle x, Angle y, Angle z);
NJ_ROUTINE(void, njRotateEx, const Angle angles[3], int zxy);
NJ_ROUTINE(void, njRotate, NJS_MATRIX *m, const NJS_VECTOR *axis, Angle angle);
NJ_ROUTINE(void, njQuaternionEx, const NJS_QUATERNION *q);
NJ_ROUTINE(void, njCalcPoint, const NJS_MATRIX *m, const NJS_POINT3 *from, NJS_POINT3 *to);
NJ_ROUTINE(void, njCalcVector, const NJS_MATRIX *m, const NJS_VECTOR *from, NJS_VECTOR *to);
NJ_ROUTINE(void, njGetTranslation, const NJS_MATRIX *m, NJS_POINT3 *to);
NJ_ROUTINE(float, njSin, Angle angle);
NJ_ROUTINE(float, njCos, Angle angle);
NJ_ROUTINE(float, njTan, Angle angle);
NJ_ROUTINE(float, njSqrt, float x);
NJ_ROUTINE(float, njInvertSqrt, float x);
NJ_ROUTINE(void, njAddVector, NJS_VECTOR *v, const NJS_VECTOR *other);
NJ_ROUTINE(void, njSubVector, NJS_VECTOR *v, const NJS_VECTOR *other);
NJ_ROUTINE(float, njScalor, const NJS_VECTOR *v);
NJ_ROUTINE(float, njScalor2, const NJS_VECTOR *v);
NJ_ROUTINE(float, njUnitVector, NJS_VECTOR *v);
NJ_ROUTINE(float, njInnerProduct, const NJS_VECTOR *a, const NJS_VECTOR *b);
NJ_ROUTINE(float, njOuterProduct, const NJS_VECTOR *a, const NJS_VECTOR *b, NJS_VECTOR *to);

/* Screen and camera. Depths are negative, as the camera looks along -z. */

typedef struct {
    float dist, w, h, cx, cy;
} NJS_SCREEN;

typedef struct {
    float px, py, pz, vx, vy, vz;
    Angle roll, ang;
    float n_clip, f_clip;
    NJS_VECTOR lx, ly;
} NJS_CAMERA;

NJ_ROUTINE(void, njSetScreen, const NJS_SCREEN *screen);
NJ_ROUTINE(void, njSetScreenDist, float distance);
NJ_ROUTINE(void, njSetPerspective, Angle angle);
NJ_ROUTINE(void, njSetAspect, float x, float y);
NJ_ROUTINE(void, njClipZ, float near, float far);
NJ_ROUTINE(void, njProjectScreen, const NJS_MATRIX *m, const NJS_POINT3 *from, NJS_POINT2 *to);
NJ_ROUTINE(void, njInitCamera, NJS_CAMERA *camera);
NJ_ROUTINE(void, njSetCamera, const NJS_CAMERA *camera);
NJ_ROUTINE(void, njSetCameraAngle, NJS_CAMERA *camera, Angle angle);
NJ_ROUTINE(void, njSetCameraDepth, NJS_CAMERA *camera, float near, float far);
NJ_ROUTINE(void, njTranslateCameraPosition, NJS_CAMERA *camera, float x, float y, float z);
NJ_ROUTINE(void, njPointCameraInterest, NJS_CAMERA *camera, float x, float y, float z);
NJ_ROUTINE(void, njRollCameraInterest, NJS_CAMERA *camera, Angle angle);

/* Lights */

enum {
    NJD_AMBIENT = 0x01,
    NJD_DIR_LIGHT = 0x02,
    NJD_POINT_LIGHT = 0x04,
    NJD_SPEC_DIR = 0x10,
    NJD_SPEC_POINT = 0x20,
    NJD_PHONG_DIR = NJD_AMBIENT | NJD_DIR_LIGHT | NJD_SPEC_DIR,
    NJD_PHONG_POINT = NJD_AMBIENT | NJD_POINT_LIGHT | NJD_SPEC_POINT,
};

/* The shim knows a light by its address and keeps the settings itself. */
typedef struct {
    uint32_t unused;
} NJS_LIGHT;

NJ_ROUTINE(void, njCreateLight, NJS_LIGHT *light, int type);
NJ_ROUTINE(void, njDeleteLight, NJS_LIGHT *light);
NJ_ROUTINE(void, njLightOn, NJS_LIGHT *light);
NJ_ROUTINE(void, njLightOff, NJS_LIGHT *light);
NJ_ROUTINE(void, njSetLightDirection, NJS_LIGHT *light, float x, float y, float z);
NJ_ROUTINE(void, njSetLightLocation, NJS_LIGHT *light, float x, float y, float z);
NJ_ROUTINE(void, njSetLightColor, NJS_LIGHT *light, float r, float g, float b);
NJ_ROUTINE(void, njSetLightIntensity, NJS_LIGHT *light, float specular, float diffuse,
           float ambient);
NJ_ROUTINE(void, njSetLightRange, NJS_LIGHT *light, float near, float far);

#define NJ_SINGLE_LIGHT(family)                                                 \
    NJ_ROUTINE(void, njCnkSet##family##Light, float x, float y, float z);       \
    NJ_ROUTINE(void, njCnkSet##family##LightIntensity, float k, float ambient); \
    NJ_ROUTINE(void, njCnkSet##family##LightColor, float r, float g, float b)
NJ_SINGLE_LIGHT(Easy);
NJ_SINGLE_LIGHT(Simple);

#define NJ_MULTI_LIGHT(family)                                                               \
    NJ_ROUTINE(void, njCnkSet##family##Light, int count);                                    \
    NJ_ROUTINE(void, njCnkSet##family##LightSwitch, int light, int on);                      \
    NJ_ROUTINE(void, njCnkSet##family##Ambient, float r, float g, float b);                  \
    NJ_ROUTINE(void, njCnkSet##family##LightColor, int light, float r, float g, float b);    \
    NJ_ROUTINE(void, njCnkSet##family##LightVector, float x, float y, float z);              \
    NJ_ROUTINE(void, njCnkSet##family##LightVectorEx, int light, float x, float y, float z); \
    NJ_ROUTINE(void, njCnkSet##family##LightPoint, int light, float x, float y, float z);    \
    NJ_ROUTINE(void, njCnkSet##family##LightRange, int light, float near, float far);        \
    NJ_ROUTINE(void, njCnkSet##family##LightMatrices, void)
NJ_MULTI_LIGHT(EasyMulti);
NJ_MULTI_LIGHT(SimpleMulti);

/* Textures */

enum {
    NJD_TEXFMT_ARGB_1555 = 0,
    NJD_TEXFMT_RGB_565 = 1,
    NJD_TEXFMT_ARGB_4444 = 2,
    NJD_TEXFMT_ARGB_8888 = 6,
    NJD_TEXFMT_TWIDDLED = 0x0100,
    NJD_TEXFMT_TWIDDLED_MM = 0x0200,
    NJD_TEXFMT_VQ = 0x0300,
    NJD_TEXFMT_VQ_MM = 0x0400,
    NJD_TEXFMT_PALETTIZE4 = 0x0500,
    NJD_TEXFMT_PALETTIZE8 = 0x0700,
    NJD_TEXFMT_RECTANGLE = 0x0900,
    NJD_TEXFMT_TWIDDLED_RECTANGLE = 0x0d00,
    NJD_TEXATTR_GLOBALINDEX = 0x00800000,
    NJD_TEXATTR_TYPE_MEMORY = 0x40000000,
};

typedef struct {
    const void *texaddr; /* the pixels, or a whole .pvr file */
    uint32_t type, bit_depth, pixel_format, width, height, bytes, flags, surface, virt, physical;
} NJS_TEXINFO;

typedef struct {
    uint32_t globalIndex, bank, tspparam, texparam, texaddr;
    NJS_TEXINFO texinfo;
    uint16_t count, error;
} NJS_TEXMEMLIST;

typedef struct {
    void *filename;
    uint32_t attr, texaddr;
} NJS_TEXNAME;

typedef struct {
    NJS_TEXNAME *textures;
    uint32_t nbTexture;
} NJS_TEXLIST;

NJ_ROUTINE(void, njInitTexture, NJS_TEXMEMLIST *records, int count);
NJ_ROUTINE(void, njInitTextureBuffer, void *buffer, uint32_t bytes);
NJ_ROUTINE(void, njExitTexture, void);
NJ_ROUTINE(void, njSetTextureInfo, NJS_TEXINFO *info, const void *pixels, int format, int width,
           int height);
NJ_ROUTINE(void, njSetTextureName, NJS_TEXNAME *name, void *source, uint32_t global_index,
           uint32_t attr);
NJ_ROUTINE(int, njLoadTexture, NJS_TEXLIST *list);
NJ_ROUTINE(int, njLoadTexturePvmMemory, const void *archive, NJS_TEXLIST *list);
NJ_ROUTINE(int, njReleaseTexture, NJS_TEXLIST *list);
NJ_ROUTINE(void, njReleaseTextureAll, void);
NJ_ROUTINE(int, njSetTexture, NJS_TEXLIST *list);
NJ_ROUTINE(void, njSetPaletteMode, int format);
NJ_ROUTINE(void, njSetPaletteData, int first, int count, const void *colors);
NJ_ROUTINE(void, njSetPaletteBankNum, int texture, int bank);

/* Chunk models */

enum { /* chunk types */
       NJD_CN = 0,
       NJD_CB_BA = 1,
       NJD_CB_DA,
       NJD_CB_EXP,
       NJD_CB_CP,
       NJD_CB_DP,
       NJD_CT_TID = 8,
       NJD_CM_D = 17,
       NJD_CM_A,
       NJD_CM_DA,
       NJD_CM_S,
       NJD_CM_DS,
       NJD_CM_AS,
       NJD_CM_DAS,
       NJD_CV_SH = 32,
       NJD_CV_VN_SH,
       NJD_CV,
       NJD_CV_D8,
       NJD_CV_UF,
       NJD_CV_NF,
       NJD_CV_S5,
       NJD_CV_S4,
       NJD_CV_IN,
       NJD_CV_VN,
       NJD_CV_VN_D8,
       NJD_CV_VN_UF,
       NJD_CV_VN_NF,
       NJD_CV_VN_S5,
       NJD_CV_VN_S4,
       NJD_CV_VN_IN,
       NJD_CV_VNX,
       NJD_CV_VNX_D8,
       NJD_CV_VNX_UF,
       NJD_CO_P3 = 56,
       NJD_CO_P4,
       NJD_CO_ST,
       NJD_CS = 64,
       NJD_CS_UVN,
       NJD_CS_UVH,
       NJD_CS_VN,
       NJD_CS_UVN_VN,
       NJD_CS_UVH_VN,
       NJD_CS_D8,
       NJD_CS_UVN_D8,
       NJD_CS_UVH_D8,
       NJD_CE = 255,
};

enum { /* flags in a chunk's head, and in a tiny chunk's second halfword */
       NJD_FBS_ONE = 1 << 11,
       NJD_FBS_SA = 4 << 11,
       NJD_FBD_ONE = 1 << 8,
       NJD_FBD_ISA = 5 << 8,
       NJD_FFL_U = 0x8000,
       NJD_FFL_V = 0x4000,
       NJD_FCL_U = 0x2000,
       NJD_FCL_V = 0x1000,
       NJD_FDA_100 = 4 << 8,
       NJD_FFM_BF = 1 << 14,
       NJD_FSS = 1 << 13,
       NJD_FST_IL = 0x0100,
       NJD_FST_IS = 0x0200,
       NJD_FST_IA = 0x0400,
       NJD_FST_UA = 0x0800,
       NJD_FST_DB = 0x1000,
       NJD_FST_FL = 0x2000,
       NJD_FST_ENV = 0x4000,
};

enum {
    NJD_EVAL_UNIT_POS = 0x01,
    NJD_EVAL_UNIT_ANG = 0x02,
    NJD_EVAL_UNIT_SCL = 0x04,
    NJD_EVAL_HIDE = 0x08,
    NJD_EVAL_BREAK = 0x10,
    NJD_EVAL_ZXY_ANG = 0x20,
    NJD_EVAL_SKIP = 0x40,
    NJD_EVAL_SHAPE_SKIP = 0x80,
    NJD_EVAL_CLIP = 0x100,
};

enum {
    NJD_CONTROL_3D_CONSTANT_MATERIAL = 0x10,
    NJD_CONTROL_3D_OFFSET_MATERIAL = 0x20,
    NJD_CONTROL_3D_DEPTH_QUEUE = 0x40,
    NJD_CONTROL_3D_MODEL_CLIP = 0x100,
    NJD_CONTROL_3D_CONSTANT_TEXTURE_MATERIAL = 0x200,
    NJD_CONTROL_3D_SHADOW = 0x400,
    NJD_CONTROL_3D_CNK_CONSTANT_ATTR = 0x800,
    NJD_CONTROL_3D_SHADOW_OPAQUE = 0x1000,
    NJD_CONTROL_3D_TRANS_MODIFIER = 0x2000,
    NJD_CONTROL_3D_USE_PUNCHTHROUGH = 0x4000,
    NJD_CONTROL_3D_CNK_BLEND_MODE = 0x8000,
    NJD_CONTROL_3D_DISABLE_NEAR_CLIP = 0x10000,
};

typedef struct {
    int32_t *vlist;
    int16_t *plist;
    NJS_POINT3 center;
    float r;
} NJS_CNK_MODEL;

typedef struct cnkobj {
    uint32_t evalflags;
    NJS_CNK_MODEL *model;
    float pos[3];
    Angle ang[3];
    float scl[3];
    struct cnkobj *child, *sibling;
} NJS_CNK_OBJECT;

enum { NJD_MTYPE_POS_0 = 1, NJD_MTYPE_ANG_1 = 2, NJD_MTYPE_SCL_2 = 4, NJD_MTYPE_SPLINE = 0x40 };

typedef struct {
    uint32_t keyframe;
    float key[3];
} NJS_MKEY_F;

typedef struct {
    uint32_t keyframe;
    Angle key[3];
} NJS_MKEY_A;

#define NJ_MDATA(channels)     \
    struct {                   \
        void *p[channels];     \
        uint32_t nb[channels]; \
    }
typedef NJ_MDATA(1) NJS_MDATA1;
typedef NJ_MDATA(2) NJS_MDATA2;
typedef NJ_MDATA(3) NJS_MDATA3;

typedef struct {
    void *mdata;
    uint32_t nbFrame;
    uint16_t type, inp_fn;
} NJS_MOTION;

NJ_ROUTINE(void, njInit3D, NJS_VERTEX_BUF *buffer, int vertices);
NJ_ROUTINE(void, njControl3D, uint32_t flags);
NJ_ROUTINE(void, njSetConstantAttr, uint32_t and_mask, uint32_t or_mask);
NJ_ROUTINE(void, njSetConstantMaterial, const NJS_ARGB *material);
NJ_ROUTINE(void, njSetCnkBlendMode, uint32_t head);
NJ_ROUTINE(void, njSetDepthQueue, float near, float far);
NJ_ROUTINE(void, njStartMotionObj, const NJS_MOTION *motion, float frame);
NJ_ROUTINE(void, njMotionTransformEx, const NJS_CNK_OBJECT *node);

#define NJ_DRAW(prefix)                                                                          \
    NJ_ROUTINE(int, prefix##DrawModel, const NJS_CNK_MODEL *model);                              \
    NJ_ROUTINE(void, prefix##DrawObject, const NJS_CNK_OBJECT *object);                          \
    NJ_ROUTINE(void, prefix##DrawMotion, const NJS_CNK_OBJECT *object, const NJS_MOTION *motion, \
               float frame)
NJ_DRAW(njCnk);
NJ_DRAW(njCnkEasy);
NJ_DRAW(njCnkSimple);
NJ_DRAW(njCnkEasyMulti);
NJ_DRAW(njCnkSimpleMulti);
NJ_DRAW(njCnkMod);

#endif
