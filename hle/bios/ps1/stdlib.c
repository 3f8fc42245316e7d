/* The kernel's numbers, characters, random numbers, long jumps, sorting and searching. */
#include "hle/bios/ps1/internal.h"

enum { NOT_A_DIGIT = 9999999, CASE_BIT = 'a' - 'A' };

/* The order of a jmp_buf. */
static const uint8_t jump_registers[] = {
    TS_R3000_RA, TS_R3000_SP, TS_R3000_FP, TS_R3000_S0, TS_R3000_S1, TS_R3000_S2,
    TS_R3000_S3, TS_R3000_S4, TS_R3000_S5, TS_R3000_S6, TS_R3000_S7, TS_R3000_GP,
};

static bool is_letter(uint8_t character) {
    return (character | CASE_BIT) >= 'a' && (character | CASE_BIT) <= 'z';
}

static uint32_t digit_value(uint8_t character) {
    if (character >= '0' && character <= '9') {
        return character - '0';
    }
    return is_letter(character) ? (character | CASE_BIT) - 'a' + 10 : NOT_A_DIGIT;
}

static uint32_t to_digit(ts_ps1_call *call) {
    return digit_value((uint8_t)argument(call, 0));
}

static uint32_t to_upper(ts_ps1_call *call) {
    uint8_t character = (uint8_t)argument(call, 0);
    return is_letter(character) ? character & ~CASE_BIT : character;
}

static uint32_t to_lower(ts_ps1_call *call) {
    uint8_t character = (uint8_t)argument(call, 0);
    return is_letter(character) ? character | CASE_BIT : character;
}

static uint32_t absolute(ts_ps1_call *call) {
    return argument(call, 0) > INT32_MAX ? -argument(call, 0) : argument(call, 0);
}

typedef struct number {
    uint32_t value;
    uint32_t end; /* the address after its last digit */
} number;

static bool skip_prefix(ts_bytes text, size_t *at, const char *lower, const char *upper) {
    bool found = ts_bytes_match(text, *at, lower) || ts_bytes_match(text, *at, upper);
    *at += found ? strlen(lower) : 0;
    return found;
}

/* A prefix overrides the base, and there is no plus sign. Octal is "0" to atoi, else "o". */
static number parse_number(ts_ps1_call *call, uint32_t base, bool is_signed, bool zero_is_octal) {
    uint32_t address = argument(call, 0);
    if (!address) {
        return (number){0};
    }
    ts_bytes text = ts_ps1_string(call->host, address);
    size_t at = 0;
    while (at < text.size && strchr(" \t\n\v\f\r", text.data[at])) {
        at++;
    }
    bool negative = is_signed && skip_prefix(text, &at, "-", "-");
    if (skip_prefix(text, &at, "0x", "0X")) {
        base = 16;
    } else if (skip_prefix(text, &at, "0b", "0B")) {
        base = 2;
    } else if (zero_is_octal ? skip_prefix(text, &at, "0", "0")
                             : skip_prefix(text, &at, "o", "O")) {
        base = 8;
    } else if (base < 2 || base > 36) {
        base = 10;
    }
    uint32_t value = 0;
    for (; at < text.size && digit_value(text.data[at]) < base; at++) {
        value = value * base + digit_value(text.data[at]);
    }
    ts_ps1_charge(call->host, (uint64_t)at * SCAN_BYTE_CYCLES);
    return (number){negative ? -value : value, address + (uint32_t)at};
}

static uint32_t string_to_number(ts_ps1_call *call, bool is_signed) {
    number parsed = parse_number(call, argument(call, 2), is_signed, false);
    if (parsed.end && argument(call, 1)) {
        ts_ps1_write32(call->host, argument(call, 1), parsed.end);
    }
    return parsed.value;
}

static uint32_t string_to_long(ts_ps1_call *call) {
    return string_to_number(call, true);
}

static uint32_t string_to_unsigned(ts_ps1_call *call) {
    return string_to_number(call, false);
}

static uint32_t ascii_to_integer(ts_ps1_call *call) {
    return parse_number(call, 10, true, true).value;
}

static uint32_t ascii_to_binary(ts_ps1_call *call) {
    number parsed = parse_number(call, 10, true, false);
    ts_ps1_write32(call->host, argument(call, 1), parsed.value);
    return parsed.end;
}

static uint32_t next_random(ts_ps1_call *call) {
    uint32_t *state = &call->host->kernel->random;
    *state = *state * 1103515245 + 12345;
    return ts_bits(*state, 16, 15);
}

static uint32_t seed_random(ts_ps1_call *call) {
    call->host->kernel->random = argument(call, 0);
    return 0;
}

static uint32_t set_jump(ts_ps1_call *call) {
    uint32_t saved[TS_COUNT(jump_registers)];
    for (size_t i = 0; i < TS_COUNT(saved); i++) {
        saved[i] = call->host->registers[jump_registers[i]];
    }
    ts_ps1_write(call->host, argument(call, 0), saved, sizeof saved);
    return 0;
}

uint32_t ts_ps1_long_jump(ts_ps1_call *call, uint32_t buffer, uint32_t value) {
    uint32_t *registers = call->host->registers;
    uint32_t saved[TS_COUNT(jump_registers)];
    ts_ps1_read(call->host, buffer, saved, sizeof saved);
    for (size_t i = 0; i < TS_COUNT(saved); i++) {
        registers[jump_registers[i]] = saved[i];
    }
    registers[TS_PS1_V0] = value;
    return ts_ps1_jump(call, registers[TS_PS1_RA]);
}

static uint32_t long_jump(ts_ps1_call *call) {
    return ts_ps1_long_jump(call, argument(call, 0), argument(call, 1));
}

static uint32_t compare(ts_ps1_call *call, uint32_t function, uint32_t first, uint32_t second) {
    ts_ps1_charge(call->host, CALL_CYCLES);
    return ts_ps1_call_guest(call, 1, function, (const uint32_t[]){first, second}, 2);
}

static void swap(ts_ps1_host *host, uint32_t first, uint32_t second, uint32_t size) {
    uint8_t *one = ts_ps1_modify(host, first, size);
    uint8_t *other = ts_ps1_modify(host, second, size);
    for (uint32_t i = 0; one && other && i < size; i++) {
        uint8_t kept = one[i];
        one[i] = other[i];
        other[i] = kept;
    }
    ts_ps1_charge(host, one && other ? (uint64_t)size * COPY_BYTE_CYCLES : 0);
}

/* A Shell sort, whose whole state is three numbers. Equal items may end up in another order than
 * on the console. */
static uint32_t sort(ts_ps1_call *call) {
    uint32_t base = argument(call, 0);
    uint32_t count = argument(call, 1);
    uint32_t width = argument(call, 2);
    uint32_t *gap = &call->locals[0];
    uint32_t *inserted = &call->locals[1];
    uint32_t *at = &call->locals[2];

    bool sinks = call->step && (int32_t)call->result > 0;
    if (sinks) {
        swap(call->host, base + (*at - *gap) * width, base + *at * width, width);
        *at -= *gap;
    }
    if (call->step == 0 || ((!sinks || *at < *gap) && (*at = ++*inserted) >= count)) {
        if (*gap == 1 || count < 2 || count > TS_PS1_RAM_SIZE) {
            return 0;
        }
        *gap = (call->step ? *gap : count) / 3 + 1;
        *at = *inserted = *gap;
    }
    return compare(call, argument(call, 3), base + (*at - *gap) * width, base + *at * width);
}

static uint32_t item_address(const ts_ps1_call *call, uint32_t index) {
    return argument(call, 1) + index * argument(call, 3);
}

/* Unlike C's, it does not append a key that is missing. */
static uint32_t linear_search(ts_ps1_call *call) {
    uint32_t *index = &call->locals[0];
    if (call->step && call->result == 0) {
        return item_address(call, *index);
    }
    *index += call->step;
    return *index < argument(call, 2)
               ? compare(call, argument(call, 4), argument(call, 0), item_address(call, *index))
               : 0;
}

static uint32_t binary_search(ts_ps1_call *call) {
    uint32_t *low = &call->locals[0];
    uint32_t *high = &call->locals[1];
    uint32_t *middle = &call->locals[2];
    if (call->step == 0) {
        *high = argument(call, 2);
    } else if (call->result == 0) {
        return item_address(call, *middle);
    } else if ((int32_t)call->result < 0) {
        *high = *middle;
    } else {
        *low = *middle + 1;
    }
    *middle = *low + (*high - *low) / 2;
    return *low < *high
               ? compare(call, argument(call, 4), argument(call, 0), item_address(call, *middle))
               : 0;
}

const ts_ps1_service ts_ps1_stdlib_services[] = {
    SERVICE("todigit", to_digit, 0xa0a),
    SERVICE("strtoul", string_to_unsigned, 0xa0c),
    SERVICE("strtol", string_to_long, 0xa0d),
    SERVICE("abs", absolute, 0xa0e),
    SERVICE("labs", absolute, 0xa0f),
    SERVICE("atoi", ascii_to_integer, 0xa10),
    SERVICE("atol", ascii_to_integer, 0xa11),
    SERVICE("atob", ascii_to_binary, 0xa12),
    SERVICE("setjmp", set_jump, 0xa13),
    SERVICE("longjmp", long_jump, 0xa14),
    SERVICE("toupper", to_upper, 0xa25),
    SERVICE("tolower", to_lower, 0xa26),
    SERVICE("rand", next_random, 0xa2f),
    SERVICE("srand", seed_random, 0xa30),
    SERVICE("qsort", sort, 0xa31),
    SERVICE("lsearch", linear_search, 0xa35),
    SERVICE("bsearch", binary_search, 0xa36),
    END_OF_SERVICES,
};
