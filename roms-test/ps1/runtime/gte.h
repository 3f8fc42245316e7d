/* The geometry engine, and the fixed-point arithmetic around it. ONE is 1.0, and also a whole turn.
 */
#ifndef RUNTIME_GTE_H
#define RUNTIME_GTE_H

#include "runtime.h"

enum { ONE = 4096 };

typedef struct {
    int16_t x, y, z;
} Vector;

typedef struct {
    int16_t m[3][3];
} Matrix;

// clang-format off
/* Data registers */
enum {
    GTE_VXY0, GTE_VZ0, GTE_VXY1, GTE_VZ1, GTE_VXY2, GTE_VZ2, GTE_RGBC, GTE_OTZ,
    GTE_IR0, GTE_IR1, GTE_IR2, GTE_IR3, GTE_SXY0, GTE_SXY1, GTE_SXY2, GTE_SXYP,
    GTE_SZ0, GTE_SZ1, GTE_SZ2, GTE_SZ3, GTE_RGB0, GTE_RGB1, GTE_RGB2, GTE_RES1,
    GTE_MAC0, GTE_MAC1, GTE_MAC2, GTE_MAC3, GTE_IRGB, GTE_ORGB, GTE_LZCS, GTE_LZCR,
};
/* Control registers. Each matrix takes five, and each vector three. */
enum {
    GTE_ROTATION = 0, GTE_TRANSLATION = 5, GTE_LIGHT = 8, GTE_BACKGROUND = 13,
    GTE_LIGHT_COLOR = 16, GTE_FAR_COLOR = 21, GTE_OFX = 24, GTE_OFY, GTE_H, GTE_DQA, GTE_DQB,
    GTE_ZSF3, GTE_ZSF4, GTE_FLAG,
};
enum {
    GTE_RTPS = 0x0180001, GTE_RTPT = 0x0280030, GTE_NCLIP = 0x1400006, GTE_AVSZ3 = 0x158002d,
    GTE_NCS = 0x0c8041e, GTE_NCCS = 0x108041b, GTE_NCCT = 0x118043f,
};
// clang-format on

#define GTE_SET(number, value) __asm__ volatile("mtc2 %0, $%1" : : "r"(value), "i"(number))
#define GTE_SET_CONTROL(number, value) __asm__ volatile("ctc2 %0, $%1" : : "r"(value), "i"(number))
#define GTE_RUN(command) __asm__ volatile("nop; nop; cop2 %0" : : "i"(command))
#define GTE_GET(number)                                                     \
    ({                                                                      \
        uint32_t value_;                                                    \
        __asm__ volatile("mfc2 %0, $%1; nop" : "=r"(value_) : "i"(number)); \
        value_;                                                             \
    })

/* Loads input vector 0, 1 or 2. */
#define GTE_SET_VECTOR(index, vector)                                                       \
    do {                                                                                    \
        GTE_SET(GTE_VXY0 + 2 * (index), (uint16_t)(vector).x | (uint32_t)(vector).y << 16); \
        GTE_SET(GTE_VZ0 + 2 * (index), (vector).z);                                         \
    } while (0)

/* Turns the GTE on, and projects onto a screen with that centre, at that distance from the eye. */
void gte_init(int centre_x, int centre_y, int distance);
void gte_set_transform(const Matrix *rotation, int x, int y, int z);
/* Each row of `directions` points towards a light, and each column of `colors` is its colour. */
void gte_set_lights(const Matrix *directions, const Matrix *colors, int ambient);

int sine(int angle);
int cosine(int angle);
Matrix matrix_product(const Matrix *left, const Matrix *right);
/* A turn about y, followed by a turn about x. */
Matrix matrix_rotation(int about_x, int about_y);

#endif
