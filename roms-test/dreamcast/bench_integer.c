/* Integer work that stays in the caches: bit twiddling, branches, calls, multiplies and divides.
 * It uses no hardware, so that it also builds for Linux. Each part has a known answer. */
#include <stdbool.h>
#include <stdint.h>

enum { ROUNDS = 300, SIEVE_LIMIT = 8000, PRIMES_BELOW_LIMIT = 1007, SORTED = 256 };

#define KERNEL __attribute__((noipa)) static

KERNEL uint32_t crc32(const char *text) {
    uint32_t crc = UINT32_MAX;
    for (; *text; text++) {
        crc ^= (uint8_t)*text;
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (0xedb88320 & -(crc & 1));
        }
    }
    return ~crc;
}

KERNEL unsigned count_primes(void) {
    static uint8_t composite[SIEVE_LIMIT];
    unsigned count = 0;
    for (unsigned i = 0; i < SIEVE_LIMIT; i++) {
        composite[i] = 0;
    }
    for (unsigned i = 2; i < SIEVE_LIMIT; i++) {
        if (!composite[i]) {
            count++;
            for (unsigned multiple = i * i; multiple < SIEVE_LIMIT; multiple += i) {
                composite[multiple] = 1;
            }
        }
    }
    return count;
}

KERNEL unsigned collatz_steps(uint32_t n) {
    unsigned steps = 0;
    for (; n != 1; steps++) {
        n = n & 1 ? 3 * n + 1 : n / 2;
    }
    return steps;
}

KERNEL uint32_t fibonacci(unsigned n) {
    return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

KERNEL uint32_t gcd(uint32_t a, uint32_t b) {
    while (b) {
        uint32_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* An odd stride visits every value once, so the sorted array counts from 0. */
KERNEL bool sorts(uint32_t stride) {
    static uint32_t values[SORTED];
    for (unsigned i = 0; i < SORTED; i++) {
        uint32_t value = i * stride % SORTED;
        unsigned place = i;
        for (; place > 0 && values[place - 1] > value; place--) {
            values[place] = values[place - 1];
        }
        values[place] = value;
    }
    for (unsigned i = 0; i < SORTED; i++) {
        if (values[i] != i) {
            return false;
        }
    }
    return true;
}

int main(void) {
    bool right = true;
    for (unsigned round = 0; round < ROUNDS; round++) {
        for (unsigned i = 0; i < 400; i++) {
            right &= crc32("123456789") == 0xcbf43926;
            right &= collatz_steps(27) == 111;
            right &= gcd(1071 * (i + 1), 462 * (i + 1)) == 21 * (i + 1);
        }
        right &= count_primes() == PRIMES_BELOW_LIMIT;
        right &= fibonacci(20) == 6765;
        right &= sorts(2 * round + 77);
    }
    return !right;
}
