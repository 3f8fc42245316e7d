/* Speed workload: loads and stores of every width, in RAM and in the scratchpad. */
#include "runtime/runtime.h"

enum { ROUNDS = 60, SIEVE_SIZE = 100000, NODES = 16384, STRIDE = 4099, BUCKETS = 256 };

typedef struct Node {
    struct Node *next;
    uint16_t value;
} Node;

typedef struct __attribute__((packed)) {
    uint32_t word;
} Unaligned;

static uint8_t composite[SIEVE_SIZE], copy[SIEVE_SIZE + 4];
static Node nodes[NODES];

static uint32_t sieve(void) {
    uint32_t primes = 0;
    memset(composite, 0, sizeof composite);
    for (uint32_t n = 2; n < SIEVE_SIZE; n++) {
        if (!composite[n]) {
            primes++;
            for (uint32_t multiple = 2 * n; multiple < SIEVE_SIZE; multiple += n) {
                composite[multiple] = 1;
            }
        }
    }
    return primes;
}

/* An odd stride visits every node once. */
static uint32_t walk_list(void) {
    for (uint32_t i = 0; i < NODES; i++) {
        nodes[i] = (Node){&nodes[(i + STRIDE) % NODES], (uint16_t)i};
    }
    uint32_t sum = 0;
    for (const Node *node = nodes->next; node != nodes; node = node->next) {
        sum += node->value;
    }
    return sum;
}

static uint32_t zeroes_in_unaligned_copy(void) {
    for (uint32_t i = 0; i < SIEVE_SIZE; i += 4) {
        *(Unaligned *)(copy + 1 + i) = *(const Unaligned *)(composite + i);
    }
    volatile uint32_t *histogram = (volatile uint32_t *)0x1f800000;
    for (uint32_t i = 0; i < BUCKETS; i++) {
        histogram[i] = 0;
    }
    for (uint32_t i = 1; i <= SIEVE_SIZE; i++) {
        histogram[copy[i]]++;
    }
    return histogram[0];
}

int main(void) {
    for (int round = 0; round < ROUNDS; round++) {
        CHECK_EQUAL(sieve(), 9592);
        CHECK_EQUAL(walk_list(), NODES * (NODES - 1) / 2);
        CHECK_EQUAL(zeroes_in_unaligned_copy(), 9592 + 2);
    }
    return check_summary();
}
