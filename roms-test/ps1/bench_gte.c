/* Speed workload: what a game asks of the GTE for each triangle of a lit mesh, with no drawing. */
#include "runtime/gte.h"

enum { ROUNDS = 1000, TRIANGLES = 2000, RADIUS = 400 };

typedef struct {
    uint32_t xy, z;
} Packed;

typedef struct {
    Packed corner[3], normal[3];
} Triangle;

typedef struct {
    uint32_t depth, color[3], position[3];
} Packet;

static Triangle mesh[TRIANGLES];
static Packet packets[TRIANGLES];

#define LOAD(number, word) __asm__ volatile("lwc2 $%1, %0" : : "m"(word), "i"(number))
#define STORE(number, word) __asm__ volatile("swc2 $%1, %0" : "=m"(word) : "i"(number))

static Packed on_sphere(int longitude, int latitude, int radius) {
    int ring = radius * cosine(latitude) / ONE;
    return (Packed){(uint16_t)(ring * cosine(longitude) / ONE) |
                        (uint32_t)(radius * sine(latitude) / ONE) << 16,
                    (uint32_t)(ring * sine(longitude) / ONE)};
}

/* Each triangle comes in both windings, so that just half of the mesh faces the eye. */
static void make_mesh(void) {
    for (int i = 0; i < TRIANGLES; i++) {
        for (int k = 0; k < 3; k++) {
            int corner = i % 2 ? 2 - k : k;
            int longitude = i / 2 % 40 * 102 + (corner == 1) * 200;
            int latitude = i / 80 * 60 - 800 + (corner == 2) * 200;
            mesh[i].corner[k] = on_sphere(longitude, latitude, RADIUS);
            mesh[i].normal[k] = on_sphere(longitude, latitude, ONE);
        }
    }
}

static inline void load_vectors(const Packed *v) {
    LOAD(GTE_VXY0, v[0].xy);
    LOAD(GTE_VZ0, v[0].z);
    LOAD(GTE_VXY1, v[1].xy);
    LOAD(GTE_VZ1, v[1].z);
    LOAD(GTE_VXY2, v[2].xy);
    LOAD(GTE_VZ2, v[2].z);
}

/* Returns the number of packets, and counts the triangles that are seen edge on. */
static uint32_t transform_mesh(uint32_t *edge_on) {
    Packet *packet = packets;
    for (const Triangle *triangle = mesh; triangle < mesh + TRIANGLES; triangle++) {
        load_vectors(triangle->corner);
        GTE_RUN(GTE_RTPT);
        GTE_RUN(GTE_NCLIP);
        int32_t area = (int32_t)GTE_GET(GTE_MAC0);
        *edge_on += area == 0;
        if (area <= 0) {
            continue;
        }
        STORE(GTE_SXY0, packet->position[0]);
        STORE(GTE_SXY1, packet->position[1]);
        STORE(GTE_SXY2, packet->position[2]);
        GTE_RUN(GTE_AVSZ3);
        STORE(GTE_OTZ, packet->depth);
        load_vectors(triangle->normal);
        GTE_RUN(GTE_NCCT);
        STORE(GTE_RGB0, packet->color[0]);
        STORE(GTE_RGB1, packet->color[1]);
        STORE(GTE_RGB2, packet->color[2]);
        packet++;
    }
    return (uint32_t)(packet - packets);
}

int main(void) {
    static const Matrix axes = {{{ONE, 0, 0}, {0, ONE, 0}, {0, 0, ONE}}};
    make_mesh();
    gte_init(160, 120, 256);
    gte_set_lights(&axes, &axes, ONE / 8);
    GTE_SET(GTE_RGBC, 0x30808080);
    for (int round = 0; round < ROUNDS; round++) {
        Matrix rotation = matrix_rotation(round * 7, round * 11);
        gte_set_transform(&rotation, 0, 0, 3 * RADIUS);
        uint32_t edge_on = 0, facing = transform_mesh(&edge_on);
        CHECK_EQUAL(2 * facing + edge_on, TRIANGLES);
        CHECK(facing > TRIANGLES / 4);
    }
    return check_summary();
}
