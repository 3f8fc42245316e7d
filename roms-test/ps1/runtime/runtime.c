#include "runtime.h"

enum {
    JOY_MODE_8_BITS = 0x0d,
    JOY_BAUD_250_KHZ = 0x88,
    PAD_SETTLE_CYCLES = 700,
    PAD_ACK_POLLS = 500,
};

static unsigned checks_passed, checks_failed;

__attribute__((weak)) void *memcpy(void *to, const void *from, size_t size) {
    for (size_t i = 0; i < size; i++) {
        ((uint8_t *)to)[i] = ((const uint8_t *)from)[i];
    }
    return to;
}

__attribute__((weak)) void *memset(void *to, int byte, size_t size) {
    for (size_t i = 0; i < size; i++) {
        ((uint8_t *)to)[i] = byte;
    }
    return to;
}

__attribute__((weak)) int memcmp(const void *a, const void *b, size_t size) {
    int difference = 0;
    for (size_t i = 0; i < size && difference == 0; i++) {
        difference = ((const uint8_t *)a)[i] - ((const uint8_t *)b)[i];
    }
    return difference;
}

bool check_range(const char *file, int line, const char *what, uint32_t got, uint32_t low,
                 uint32_t high) {
    if (got - low <= high - low) {
        checks_passed++;
        return true;
    }
    checks_failed++;
    print("%s:%d: %s is %d (0x%x), not %d", file, line, what, got, got, low);
    print(low == high ? "\n" : " to %d\n", high);
    return false;
}

int check_summary(void) {
    print("%u checks passed, %u failed\n", checks_passed, checks_failed);
    return checks_failed > 0 || checks_passed == 0;
}

void delay(uint32_t cycles) {
    uint32_t rounds = cycles / 2;
    __asm__ volatile(".set push; .set noreorder\n"
                     "1: bnez %0, 1b\n"
                     "addiu %0, -1\n"
                     ".set pop"
                     : "+r"(rounds));
}

void wait_vblank(void) {
    I_STAT = ~IRQ_VBLANK;
    while (!(I_STAT & IRQ_VBLANK)) {
    }
}

static bool pad_acknowledged(void) {
    for (int i = 0; i < PAD_ACK_POLLS; i++) {
        if (JOY_STAT & JOY_STAT_IRQ) {
            return true;
        }
    }
    return false;
}

int pad_exchange(int slot, uint8_t *bytes, int size) {
    uint16_t control = JOY_CTRL_TX_ENABLE | JOY_CTRL_SELECT | JOY_CTRL_ACK_IRQ |
                       JOY_CTRL_ACKNOWLEDGE | (slot ? JOY_CTRL_SECOND_SLOT : 0);
    JOY_MODE = JOY_MODE_8_BITS;
    JOY_BAUD = JOY_BAUD_250_KHZ;
    JOY_CTRL = control;
    delay(PAD_SETTLE_CYCLES);
    int count = 0;
    do {
        JOY_CTRL = control;
        JOY_DATA = bytes[count];
        while (!(JOY_STAT & JOY_STAT_RX_READY)) {
        }
        bytes[count++] = JOY_DATA;
    } while (count < size && pad_acknowledged());
    JOY_CTRL = 0;
    return count;
}

uint32_t pad_buttons(int slot) {
    uint8_t bytes[5] = {0x01, 'B'};
    if (pad_exchange(slot, bytes, sizeof bytes) < (int)sizeof bytes) {
        return 0;
    }
    return (bytes[3] | bytes[4] << 8) ^ 0xffff;
}

static uint32_t system_call(uint32_t number) {
    register uint32_t a0 __asm__("a0") = number;
    register uint32_t v0 __asm__("v0");
    __asm__ volatile("syscall" : "=r"(v0) : "r"(a0) : "memory");
    return v0;
}

bool enter_critical_section(void) {
    return system_call(1);
}

void exit_critical_section(void) {
    system_call(2);
}
