#include "gte.h"

enum { SR_CU2 = 1 << 30 };

#define PAIR(low, high) ((uint16_t)(low) | (uint32_t)(high) << 16)
#define SET_MATRIX(first, matrix)                                                 \
    do {                                                                          \
        GTE_SET_CONTROL(first, PAIR((matrix)->m[0][0], (matrix)->m[0][1]));       \
        GTE_SET_CONTROL((first) + 1, PAIR((matrix)->m[0][2], (matrix)->m[1][0])); \
        GTE_SET_CONTROL((first) + 2, PAIR((matrix)->m[1][1], (matrix)->m[1][2])); \
        GTE_SET_CONTROL((first) + 3, PAIR((matrix)->m[2][0], (matrix)->m[2][1])); \
        GTE_SET_CONTROL((first) + 4, (matrix)->m[2][2]);                          \
    } while (0)

void gte_init(int centre_x, int centre_y, int distance) {
    uint32_t sr;
    __asm__ volatile("mfc0 %0, $12; nop" : "=r"(sr));
    __asm__ volatile("mtc0 %0, $12; nop; nop" : : "r"(sr | SR_CU2));
    GTE_SET_CONTROL(GTE_OFX, centre_x << 16);
    GTE_SET_CONTROL(GTE_OFY, centre_y << 16);
    GTE_SET_CONTROL(GTE_H, distance);
}

void gte_set_transform(const Matrix *rotation, int x, int y, int z) {
    SET_MATRIX(GTE_ROTATION, rotation);
    GTE_SET_CONTROL(GTE_TRANSLATION, x);
    GTE_SET_CONTROL(GTE_TRANSLATION + 1, y);
    GTE_SET_CONTROL(GTE_TRANSLATION + 2, z);
}

void gte_set_lights(const Matrix *directions, const Matrix *colors, int ambient) {
    SET_MATRIX(GTE_LIGHT, directions);
    SET_MATRIX(GTE_LIGHT_COLOR, colors);
    GTE_SET_CONTROL(GTE_BACKGROUND, ambient);
    GTE_SET_CONTROL(GTE_BACKGROUND + 1, ambient);
    GTE_SET_CONTROL(GTE_BACKGROUND + 2, ambient);
}

/* Bhaskara's ratio of two parabolas, good to 0.2%. */
int sine(int angle) {
    const int half = ONE / 2;
    int within = angle & (half - 1);
    int parabola = within * (half - within) / 16;
    int value = 4 * ONE * parabola / (5 * half * half / 64 - parabola);
    return angle & half ? -value : value;
}

int cosine(int angle) {
    return sine(angle + ONE / 4);
}

Matrix matrix_product(const Matrix *left, const Matrix *right) {
    Matrix product;
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++) {
            int sum = 0;
            for (int i = 0; i < 3; i++) {
                sum += left->m[row][i] * right->m[i][column];
            }
            product.m[row][column] = sum / ONE;
        }
    }
    return product;
}

Matrix matrix_rotation(int about_x, int about_y) {
    int sx = sine(about_x), cx = cosine(about_x);
    int sy = sine(about_y), cy = cosine(about_y);
    const Matrix x = {{{ONE, 0, 0}, {0, cx, -sx}, {0, sx, cx}}};
    const Matrix y = {{{cy, 0, sy}, {0, ONE, 0}, {-sy, 0, cy}}};
    return matrix_product(&x, &y);
}
