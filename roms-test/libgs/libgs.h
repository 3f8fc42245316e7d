/* libgs for programs that run on tilesort, with no SDK: link with stubs.S, and the emulator's shims
 * do the work. Names and layouts are those of Sony's library, so the same source can be built for a
 * console with the real one. docs/libgs.md has an example and the list of routines.
 *
 * Fixed-point values have 12 bits of fraction. Angles have 4096 steps to the turn. Space has x to
 * the right, y down and z away. */
#ifndef LIBGS_LIBGS_H
#define LIBGS_LIBGS_H

#include <stdint.h>

#define ONE 4096

/* ---- Vectors and matrices ---- */

typedef struct {
    int16_t m[3][3];
    int32_t t[3];
} MATRIX;

typedef struct {
    int32_t vx, vy, vz, pad;
} VECTOR;

typedef struct {
    int16_t vx, vy, vz, pad;
} SVECTOR;

MATRIX *RotMatrix(const SVECTOR *angles, MATRIX *m);
MATRIX *RotMatrixX(int angle, MATRIX *m);
MATRIX *RotMatrixY(int angle, MATRIX *m);
MATRIX *RotMatrixZ(int angle, MATRIX *m);
MATRIX *TransMatrix(MATRIX *m, const VECTOR *t);
MATRIX *ScaleMatrix(MATRIX *m, const VECTOR *columns);
MATRIX *ScaleMatrixL(MATRIX *m, const VECTOR *rows);
MATRIX *TransposeMatrix(const MATRIX *m, MATRIX *result);
MATRIX *MulMatrix(MATRIX *a_and_result, const MATRIX *b);
MATRIX *MulMatrix2(const MATRIX *a, MATRIX *b_and_result);
MATRIX *MulMatrix0(const MATRIX *a, const MATRIX *b, MATRIX *result);
MATRIX *CompMatrix(const MATRIX *a, const MATRIX *b, MATRIX *result);
VECTOR *ApplyMatrix(const MATRIX *m, const SVECTOR *v, VECTOR *result);
SVECTOR *ApplyMatrixSV(const MATRIX *m, const SVECTOR *v, SVECTOR *result);
VECTOR *ApplyMatrixLV(const MATRIX *m, const VECTOR *v, VECTOR *result);
void PushMatrix(void);
void PopMatrix(void);
void gteMIMefunc(SVECTOR *vertices, const SVECTOR *differences, int count, int share);
int rsin(int angle);
int rcos(int angle);
int SquareRoot0(int value);

/* ---- The GPU ---- */

typedef struct {
    int16_t x, y, w, h;
} RECT;

typedef struct {
    RECT clip;
    int16_t ofs[2];
    RECT tw;
    uint16_t tpage;
    uint8_t dtd, dfe, isbg, r0, g0, b0;
    uint32_t dr_env[16];
} DRAWENV;

typedef struct {
    RECT disp, screen;
    uint8_t isinter, isrgb24, pad0, pad1;
} DISPENV;

typedef struct {
    uint32_t pmode;
    int16_t px, py;
    uint16_t pw, ph;
    uint32_t *pixel;
    int16_t cx, cy;
    uint16_t cw, ch;
    uint32_t *clut;
} GsIMAGE;

enum { MODE_NTSC, MODE_PAL };

int ResetGraph(int mode);
void SetDispMask(int shown);
DRAWENV *PutDrawEnv(DRAWENV *env);
DISPENV *PutDispEnv(DISPENV *env);
int LoadImage(const RECT *rect, const void *pixels);
int StoreImage(const RECT *rect, void *pixels);
int MoveImage(const RECT *rect, int x, int y);
int ClearImage(const RECT *rect, int r, int g, int b);
uint32_t *ClearOTagR(uint32_t *table, int entries);
void DrawOTag(const uint32_t *first);
void DrawPrim(const void *packet);
int DrawSync(int no_wait);
uint16_t GetTPage(int depth, int rate, int x, int y);
uint16_t GetClut(int x, int y);
/* `tim` is the address after the file's ID word. */
void GsGetTimInfo(const uint32_t *tim, GsIMAGE *image);

int VSync(int mode);
void VSyncCallback(void (*function)(void));
int SetVideoMode(int mode);
int GetVideoMode(void);
/* Each buffer holds 0, the pad's type, and two bytes in which a pressed button is 0. */
void GetPadBuf(volatile uint8_t **first, volatile uint8_t **second);

void FntLoad(int x, int y);
int FntOpen(int x, int y, int w, int h, int background, int capacity);
int FntPrint(int stream, const char *format, ...);
uint32_t *FntFlush(int stream);

/* ---- The screen and ordering tables ---- */

typedef uint8_t PACKET;
typedef uint32_t GsOT_TAG;

typedef struct {
    uint32_t length; /* the table has 1 << length entries */
    GsOT_TAG *org;
    uint32_t offset, point;
    GsOT_TAG *tag;
} GsOT;

enum { GsNONINTER = 0, GsINTER = 1, GsOFSGTE = 0, GsOFSGPU = 4 };

extern DRAWENV GsDRAWENV;
extern DISPENV GsDISPENV;

void GsInitGraph(int width, int height, int mode, int dither, int rgb24);
void GsDefDispBuff(int x0, int y0, int x1, int y1);
void GsSwapDispBuff(void);
int GsGetActiveBuff(void);
void GsSetOffset(int x, int y);
void GsSetOrign(int x, int y);
void GsSetClip(const RECT *clip);
void GsSetClip2D(const RECT *clip);
void GsSetDrawBuffClip(void);
void GsSetDrawBuffOffset(void);
void GsSetWorkBase(PACKET *area);
PACKET *GsGetWorkBase(void);
void GsClearOt(int offset, int point, GsOT *ot);
void GsSortClear(int r, int g, int b, GsOT *ot);
GsOT *GsSortOt(GsOT *source, GsOT *target);
void GsDrawOt(GsOT *ot);

/* ---- Attributes ---- */

#define GsFOG (1U << 3) /* with GsLLMOD */
#define GsLLMOD (1U << 5)
#define GsLOFF (1U << 6)
#define GsDIV1 (1U << 9)
#define GsDIV2 (2U << 9)
#define GsDIV3 (3U << 9)
#define GsDIV4 (4U << 9)
#define GsDIV5 (5U << 9)
#define GsROTOFF (1U << 27)
#define GsAZERO (0U << 28)
#define GsAONE (1U << 28)
#define GsATWO (2U << 28)
#define GsATHREE (3U << 28)
#define GsALON (1U << 30)
#define GsDOFF (1U << 31)

/* ---- 3D ---- */

typedef struct GsCOORDINATE2 {
    uint32_t flg; /* set it to 0 after changing `coord` */
    MATRIX coord, workm;
    void *param;
    struct GsCOORDINATE2 *super, *sub;
} GsCOORDINATE2;

#define WORLD ((GsCOORDINATE2 *)0)

typedef struct {
    uint32_t attribute;
    GsCOORDINATE2 *coord2;
    uint32_t *tmd;
    uint32_t id;
} GsDOBJ2;

typedef struct {
    int32_t vpx, vpy, vpz; /* the eye */
    int32_t vrx, vry, vrz; /* what it looks at */
    int32_t rz;            /* ONE is a degree */
    GsCOORDINATE2 *super;
} GsRVIEW2;

typedef struct {
    MATRIX view;
    GsCOORDINATE2 *super;
} GsVIEW2;

typedef struct {
    int32_t vx, vy, vz; /* the way that the light travels */
    uint8_t r, g, b;
} GsF_LIGHT;

/* The fog's share at depth z is (dqa * 65536 * projection / z + dqb) / 2^24. */
typedef struct {
    int16_t dqa;
    int32_t dqb;
    uint8_t rfc, gfc, bfc;
} GsFOGPARAM;

extern MATRIX GsIDMATRIX, GsIDMATRIX2, GsWSMATRIX, GsLIGHTWSMATRIX;

void GsInit3D(void);
void GsSetProjection(int distance);
int GsSetRefView2(const GsRVIEW2 *view);
int GsSetView2(const GsVIEW2 *view);
void GsScaleScreen(const SVECTOR *scale);
void GsInitCoordinate2(GsCOORDINATE2 *super, GsCOORDINATE2 *coordinate);
void GsGetLw(GsCOORDINATE2 *coordinate, MATRIX *world);
void GsGetLs(GsCOORDINATE2 *coordinate, MATRIX *screen);
void GsGetLws(GsCOORDINATE2 *coordinate, MATRIX *world, MATRIX *screen);
void GsSetLsMatrix(const MATRIX *screen);
void GsSetLightMatrix(const MATRIX *world);
int GsSetFlatLight(int id, const GsF_LIGHT *light);
void GsSetAmbient(int r, int g, int b);
void GsSetLightMode(int fog);
void GsSetFogParam(const GsFOGPARAM *fog);
/* These two take the file's address plus one word, and plus three words. */
void GsMapModelingData(uint32_t *flags);
void GsLinkObject4(uint32_t *table, GsDOBJ2 *object, int index);
/* A polygon goes to entry (depth / 4 - ot->offset) >> shift. */
void GsSortObject4(const GsDOBJ2 *object, GsOT *ot, int shift, uint32_t *scratch);

#define getScratchAddr(word) ((uint32_t *)0x1f800000 + (word))

/* ---- 2D ---- */

typedef struct {
    uint32_t attribute;
    int16_t x, y;
    uint16_t w, h, tpage;
    uint8_t u, v;
    int16_t cx, cy;
    uint8_t r, g, b;
    int16_t mx, my, scalex, scaley;
    int32_t rotate; /* ONE is a degree */
} GsSPRITE;

typedef struct {
    uint32_t attribute;
    int16_t x0, y0, x1, y1;
    uint8_t r, g, b;
} GsLINE;

typedef struct {
    uint32_t attribute;
    int16_t x0, y0, x1, y1;
    uint8_t r0, g0, b0, r1, g1, b1;
} GsGLINE;

typedef struct {
    uint32_t attribute;
    int16_t x, y;
    uint16_t w, h;
    uint8_t r, g, b;
} GsBOXF;

typedef struct {
    uint8_t u, v;
    uint16_t cba, flag, tpage;
} GsCELL;

typedef struct {
    uint8_t cellw, cellh;
    uint16_t ncellw, ncellh;
    GsCELL *base;
    uint16_t *index;
} GsMAP;

typedef struct {
    uint32_t attribute;
    int16_t x, y, w, h, scrollx, scrolly;
    uint8_t r, g, b;
    GsMAP *map;
    int16_t mx, my, scalex, scaley;
    int32_t rotate;
} GsBG;

void GsSortSprite(const GsSPRITE *sprite, GsOT *ot, int priority);
void GsSortFastSprite(const GsSPRITE *sprite, GsOT *ot, int priority);
void GsSortLine(const GsLINE *line, GsOT *ot, int priority);
void GsSortGLine(const GsGLINE *line, GsOT *ot, int priority);
void GsSortBoxFill(const GsBOXF *box, GsOT *ot, int priority);
/* `work` has 10 words for each of the (width / 16 + 1) * (height / 16 + 1) cells, and 10 more. */
void GsInitFixBg16(const GsBG *background, uint32_t *work);
void GsSortFixBg16(const GsBG *background, uint32_t *work, GsOT *ot, int priority);

#endif
