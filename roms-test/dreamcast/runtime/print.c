/* Formatted text and the checks that report through it. */
#include <stdarg.h>

#include "runtime.h"

#define DCLOAD_PRESENT (REG32(0x8c004004) == 0xdeadbeef)
#define DCLOAD_CALL ((int (*)(int, int, const char *, size_t))REG32(0x8c004008))

enum { DCLOAD_WRITE = 1, STDOUT = 1, SCFSR2_TDFE = 0x20, SCFSR2_TEND = 0x40 };

static unsigned passed, failed;

static void put(char character) {
    if (DCLOAD_PRESENT) {
        DCLOAD_CALL(DCLOAD_WRITE, STDOUT, &character, 1);
        return;
    }
    while (!(SCFSR2 & SCFSR2_TDFE)) {
    }
    SCFTDR2 = (uint8_t)character;
    SCFSR2 &= (uint16_t) ~(SCFSR2_TDFE | SCFSR2_TEND);
}

/* Writes a number's digits so that they end at `end`, and returns their start. */
static char *digits(char *end, uint32_t value, unsigned base) {
    do {
        *--end = "0123456789abcdef"[value % base];
        value /= base;
    } while (value);
    return end;
}

static void put_padded(const char *text, int width, char flag) {
    for (const char *c = text; *c; c++) {
        width--;
    }
    for (; flag != '-' && width > 0; width--) {
        put(flag);
    }
    while (*text) {
        put(*text++);
    }
    for (; width > 0; width--) {
        put(' ');
    }
}

static const char *convert(char kind, va_list *arguments, char *end) {
    if (kind == 's') {
        return va_arg(*arguments, const char *);
    }
    if (kind == 'u' || kind == 'x') {
        return digits(end, va_arg(*arguments, uint32_t), kind == 'x' ? 16 : 10);
    }
    if (kind == 'd') {
        int value = va_arg(*arguments, int);
        end = digits(end, value < 0 ? -(uint32_t)value : (uint32_t)value, 10);
        if (value < 0) {
            *--end = '-';
        }
        return end;
    }
    *--end = kind == 'c' ? (char)va_arg(*arguments, int) : kind;
    return end;
}

void print(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    for (; *format; format++) {
        if (*format != '%' || !format[1]) {
            put(*format);
            continue;
        }
        format++;
        char flag = *format == '0' || *format == '-' ? *format++ : ' ';
        int width = 0;
        while (*format >= '0' && *format <= '9') {
            width = width * 10 + *format++ - '0';
        }
        char text[12] = "";
        put_padded(convert(*format, &arguments, &text[sizeof text - 1]), width, flag);
    }
    va_end(arguments);
}

bool check_range(const char *file, int line, const char *what, uint32_t got, uint32_t low,
                 uint32_t high) {
    if (got >= low && got <= high) {
        passed++;
        return true;
    }
    failed++;
    print("%s:%d: %s is %u (0x%x), expected %u (0x%x)", file, line, what, got, got, low, low);
    print(low == high ? "\n" : " to %u\n", high);
    return false;
}

int check_summary(void) {
    print("%u checks passed, %u failed\n", passed, failed);
    return failed || !passed;
}
