/* The shims alone, set up so that expected values follow from simple arithmetic.
 *
 * The screen is 320x240 and the GPU adds the offset, so packets count from the centre. Objects
 * stand unturned at z = 1024 and the projection distance is 512, so two units make a pixel. One
 * white light shines along z, with no ambient light. */
#ifndef TS_TESTS_LIBGS_RIG_H
#define TS_TESTS_LIBGS_RIG_H

#include "hle/libgs/gs.h"
#include "tests/support/test.h"

#define ARGUMENT 0x80010000U
#define RESULT 0x80010100U
#define HANDLE 0x80010200U
#define OT 0x80010300U
#define TAGS 0x80011000U
#define TMD 0x80020000U
#define PRIMITIVES (TMD + 104)
#define PACKETS 0x80100000U

enum { OT_LENGTH = 10 };

typedef struct rig {
    ts_context *context;
    ts_gpu *gpu;
    ts_libgs *gs;
} rig;

int rig_setup(void **state);
int rig_teardown(void **state);
#define rig_test(function) cmocka_unit_test_setup_teardown(function, rig_setup, rig_teardown)

#define CALL(name, ...) TS_LIBGS_CALL(r->gs, name, __VA_ARGS__)
#define WORDS(...) (const uint32_t[]){__VA_ARGS__}, TS_COUNT(((const uint32_t[]){__VA_ARGS__}))
#define PAIR(low, high) ((uint16_t)(low) | (uint32_t)(high) << 16)

uint32_t poke(rig *r, uint32_t address, const void *data, size_t size);
uint32_t poke_words(rig *r, uint32_t address, const uint32_t *words, size_t count);
uint32_t peek(rig *r, uint32_t address);
#define PASS(...) poke(r, ARGUMENT, &(__VA_ARGS__), sizeof(__VA_ARGS__))

void rig_place(rig *r, int x, int y, int z);
/* Empties the ordering table and the packet area. */
void rig_clear(rig *r);
/* Builds, maps and links a TMD of these primitives. Its vertices are the corners of a rectangle of
 * 200 by 100 in strip order; its normals take 1, 1/2, 1/4 and 3/4 of the light. */
void rig_model(rig *r, uint32_t packet_count, const uint32_t *words, size_t count);
void rig_sort(rig *r, uint32_t attribute);
size_t rig_packet_bytes(rig *r);
/* Checks the packet at the head of an entry. */
void expect_packet(rig *r, uint32_t entry, const uint32_t *words, size_t count);

#endif
