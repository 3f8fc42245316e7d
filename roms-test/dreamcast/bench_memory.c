/* Loads and stores over more memory than the operand cache holds: filling, copying by words and by
 * bytes, and chasing indices. It uses no hardware, so that it also builds for Linux. */
#include <stdbool.h>
#include <stdint.h>

enum { ROUNDS = 150, WORDS = 1 << 16, STRIDE = 4099 };

#define KERNEL __attribute__((noipa)) static

/* The gap keeps a copy's two streams out of each other's cache lines. */
static struct { uint32_t first[WORDS], gap[1024], second[WORDS]; } memory;

/* An odd stride makes one cycle through all the indices. */
KERNEL void fill(uint32_t *to, uint32_t stride) {
    for (uint32_t i = 0; i < WORDS; i++) {
        to[i] = (i + stride) % WORDS;
    }
}

KERNEL void copy_words(uint32_t *to, const uint32_t *from) {
    for (unsigned i = 0; i < WORDS; i++) {
        to[i] = from[i];
    }
}

KERNEL void copy_bytes(uint8_t *to, const uint8_t *from) {
    for (unsigned i = 0; i < WORDS * sizeof(uint32_t); i++) {
        to[i] = from[i];
    }
}

KERNEL uint32_t sum(const uint32_t *words) {
    uint32_t total = 0;
    for (unsigned i = 0; i < WORDS; i++) {
        total += words[i];
    }
    return total;
}

KERNEL unsigned cycle_length(const uint32_t *next) {
    unsigned length = 1;
    for (uint32_t i = next[0]; i != 0; i = next[i]) {
        length++;
    }
    return length;
}

int main(void) {
    bool right = true;
    for (unsigned round = 0; round < ROUNDS; round++) {
        fill(memory.first, STRIDE + 2 * round);
        copy_words(memory.second, memory.first);
        right &= sum(memory.second) == (uint32_t)WORDS / 2 * (WORDS - 1);
        copy_bytes((uint8_t *)memory.first, (const uint8_t *)memory.second);
        right &= cycle_length(memory.first) == WORDS;
    }
    return !right;
}
