/* Floating-point work as games do it: transforming, projecting and normalising vertices, iterating
 * a map, and a little in double precision. It uses no hardware, so that it also builds for Linux.
 */
#include <stdbool.h>

enum { ROUNDS = 400, VERTICES = 512, TURNS = 12, GRID = 32, ITERATIONS = 32, STRIPS = 4000 };

#define KERNEL __attribute__((noipa)) static

typedef struct {
    float x, y, z;
} Vector;

static Vector vertices[VERTICES];

static bool near(float value, float expected, float tolerance) {
    return __builtin_fabsf(value - expected) < tolerance;
}

KERNEL void make_unit_vectors(void) {
    for (int i = 0; i < VERTICES; i++) {
        Vector v = {(float)i * 0.37F + 1, (float)(i % 7) - 3.1F, 9.3F - (float)(i % 19)};
        float scale = 1 / __builtin_sqrtf(v.x * v.x + v.y * v.y + v.z * v.z);
        vertices[i] = (Vector){v.x * scale, v.y * scale, v.z * scale};
    }
}

/* Returns a sum over the projected points. */
KERNEL float transform(const Vector *rows) {
    float total = 0;
    for (Vector *v = vertices; v < vertices + VERTICES; v++) {
        *v = (Vector){rows[0].x * v->x + rows[0].y * v->y + rows[0].z * v->z,
                      rows[1].x * v->x + rows[1].y * v->y + rows[1].z * v->z,
                      rows[2].x * v->x + rows[2].y * v->y + rows[2].z * v->z};
        total += (v->x + v->y) / (v->z + 3);
    }
    return total;
}

/* Of the points that stay bounded, which tends to that of the Mandelbrot set, about 1.51. */
KERNEL float mandelbrot_area(void) {
    const float step = 2.6F / GRID;
    int inside = 0;
    for (int point = 0; point < GRID * GRID; point++) {
        float cx = (float)(point % GRID) * step - 2.03F;
        const int row = point / GRID;
        float cy = (float)row * step - 1.27F;
        float x = 0;
        float y = 0;
        int i = 0;
        for (; i < ITERATIONS && x * x + y * y < 4; i++) {
            float next = x * x - y * y + cx;
            y = 2 * x * y + cy;
            x = next;
        }
        inside += i == ITERATIONS;
    }
    return (float)inside * step * step;
}

KERNEL double integrate_pi(void) {
    double total = 0;
    for (int i = 0; i < STRIPS; i++) {
        double x = (i + 0.5) / STRIPS;
        total += 4 / (1 + x * x);
    }
    return total / STRIPS;
}

int main(void) {
    /* A sixth of a turn about (1, 1, 1), so that TURNS of them change nothing. */
    static const Vector rotation[3] = {{2 / 3.0F, -1 / 3.0F, 2 / 3.0F},
                                       {2 / 3.0F, 2 / 3.0F, -1 / 3.0F},
                                       {-1 / 3.0F, 2 / 3.0F, 2 / 3.0F}};
    bool right = true;
    for (int round = 0; round < ROUNDS; round++) {
        make_unit_vectors();
        float first = transform(rotation);
        float last = 0;
        for (int turn = 0; turn < TURNS; turn++) {
            last = transform(rotation);
        }
        right &= near(last, first, 0.01F);
        right &= near(mandelbrot_area(), 1.6F, 0.2F);
        right &= near((float)integrate_pi(), 3.1415927F, 1e-6F);
    }
    return !right;
}
