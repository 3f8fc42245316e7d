/* Faults on an unaligned store. Its own handler then reports that and exits, as an SDK's does. */
#include "runtime/runtime.h"

static void ignore(uint32_t event) {
    (void)event;
}

__attribute__((noipa)) static void store_word(uint32_t address) {
    REG32(address) = 1;
}

int main(void) {
    interrupts_enable(ignore);
    store_word(0x8c100001);
    return 0;
}
