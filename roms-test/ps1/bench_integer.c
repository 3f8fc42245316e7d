/* Speed workload: arithmetic, branches, calls, multiplication and division, with known answers. */
#include "runtime/runtime.h"

enum { ROUNDS = 40 };

/* Hides a value from the compiler, which would otherwise work the answers out once. */
static uint32_t opaque(uint32_t value) {
    __asm__ volatile("" : "+r"(value));
    return value;
}

static uint32_t crc32(const char *text) {
    uint32_t crc = opaque(UINT32_MAX);
    for (; *text; text++) {
        crc ^= (uint8_t)*text;
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (0xedb88320 & -(crc & 1));
        }
    }
    return ~crc;
}

static uint32_t primes_below(uint32_t limit) {
    uint32_t count = 1;
    for (uint32_t n = 3; n < limit; n += 2) {
        uint32_t divisor = 3;
        while (divisor * divisor <= n && n % divisor) {
            divisor += 2;
        }
        count += divisor * divisor > n;
    }
    return count;
}

static uint32_t longest_collatz_start(uint32_t limit) {
    uint32_t best = 0, longest = 0;
    for (uint32_t start = 1; start < limit; start++) {
        uint32_t steps = 0;
        for (uint32_t n = start; n != 1; steps++) {
            n = n & 1 ? 3 * n + 1 : n / 2;
        }
        if (steps > longest) {
            longest = steps;
            best = start;
        }
    }
    return best;
}

__attribute__((noinline)) static uint32_t fibonacci(uint32_t n) {
    return n < 2 ? n : opaque(fibonacci(n - 1) + fibonacci(n - 2));
}

int main(void) {
    for (int round = 0; round < ROUNDS; round++) {
        uint32_t right = 0;
        for (int i = 0; i < 4000; i++) {
            right += crc32("123456789") == 0xcbf43926;
        }
        CHECK_EQUAL(right, 4000);
        CHECK_EQUAL(primes_below(opaque(10000)), 1229);
        CHECK_EQUAL(longest_collatz_start(opaque(1000)), 871);
        CHECK_EQUAL(fibonacci(opaque(24)), 46368);
    }
    return check_summary();
}
