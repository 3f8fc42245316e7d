/* A scrambled binary is cut into windows of 2 MiB, and what is left into ever smaller powers of
 * two. In each window the slices of 32 bytes are shuffled, by a generator that the file's size
 * seeds.
 *
 * Nothing marks such a file. But SH4 code loads the addresses that it needs from a little further
 * on, and those loads only find addresses when the slices are in order. */
#include "formats/scramble.h"

#include <stdlib.h>

enum { SLICE = 32, LARGEST_WINDOW = 2 << 20 };

/* The other order wins if it has this many times the loads, and at least that many. */
enum { CLEAR_FACTOR = 2, FEWEST_LOADS = 8 };

enum { MOV_L_PC_RELATIVE = 0xd };

static uint32_t next_random(uint32_t *seed) {
    *seed = (*seed * 2109 + 9273) & 0x7fff;
    return (*seed + 0xc000) & UINT16_MAX;
}

static void unscramble_window(uint8_t *to, const uint8_t *from, uint32_t slices, uint16_t *unfilled,
                              uint32_t *seed) {
    for (uint32_t i = 0; i < slices; i++) {
        unfilled[i] = (uint16_t)i;
    }
    for (uint32_t last = slices; last-- > 0; from += SLICE) {
        uint32_t pick = next_random(seed) * last >> 16;
        memcpy(to + (size_t)SLICE * unfilled[pick], from, SLICE);
        unfilled[pick] = unfilled[last];
    }
}

static void unscramble(uint8_t *to, const uint8_t *from, size_t size, uint16_t *unfilled) {
    uint32_t seed = size & UINT16_MAX;
    size_t done = 0;
    for (uint32_t window = LARGEST_WINDOW; window >= SLICE; window /= 2) {
        for (; size - done >= window; done += window) {
            unscramble_window(to + done, from + done, window / SLICE, unfilled, &seed);
        }
    }
    memcpy(to + done, from + done, size - done);
}

/* RAM, cached or not, and Holly's registers. */
static bool is_address(uint32_t word) {
    return word >> 24 == 0x8c || word >> 24 == 0xac || word >> 16 == 0xa05f;
}

/* A load from its own slice says nothing about the order. */
static size_t count_address_loads(const uint8_t *data, size_t size) {
    size_t count = 0;
    for (size_t at = 0; at + 2 <= size; at += 2) {
        size_t target = at / 4 * 4 + 4 + 4 * (size_t)data[at];
        count += data[at + 1] >> 4 == MOV_L_PC_RELATIVE && target + 4 <= size &&
                 target / SLICE != at / SLICE && is_address(ts_load32(data + target));
    }
    return count;
}

bool ts_unscramble_if_needed(uint8_t *data, size_t size, ts_error *error) {
    uint8_t *other = malloc(size + 1);
    uint16_t *unfilled = malloc(sizeof *unfilled * (LARGEST_WINDOW / SLICE));
    bool allocated = other && unfilled;
    if (allocated) {
        unscramble(other, data, size, unfilled);
        size_t loads = count_address_loads(other, size);
        if (loads >= FEWEST_LOADS && loads >= CLEAR_FACTOR * count_address_loads(data, size)) {
            memcpy(data, other, size);
        }
    }
    free(unfilled);
    free(other);
    return allocated || ts_fail_memory(error);
}
