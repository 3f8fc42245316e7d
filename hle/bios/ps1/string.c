/* The kernel's string and memory routines.
 *
 * Like the real ones they refuse null pointers and negative lengths, and take time by the byte.
 * Where the real ones have a bug (memcmp, memmove, strpbrk, strstr, strtok), these do what C says.
 */
#include "hle/bios/ps1/internal.h"

enum { STRTOK_BUFFER_SIZE = 256 };

static ts_bytes string_at(const ts_ps1_call *call, uint32_t address) {
    return address ? ts_ps1_string(call->host, address) : (ts_bytes){(const uint8_t *)"", 0};
}

static ts_bytes string_argument(const ts_ps1_call *call, unsigned index) {
    return string_at(call, argument(call, index));
}

static uint32_t length_argument(const ts_ps1_call *call, unsigned index) {
    uint32_t length = argument(call, index);
    return length > INT32_MAX ? 0 : length;
}

static uint32_t after_bytes(ts_ps1_call *call, uint32_t result, size_t bytes, uint32_t cycles) {
    return ts_ps1_return_after(call, result, TS_MIN(bytes, (size_t)TS_PS1_RAM_SIZE) * cycles);
}

static uint32_t scanned(ts_ps1_call *call, uint32_t result, size_t bytes) {
    return after_bytes(call, result, bytes, SCAN_BYTE_CYCLES);
}

/* Copies `length` characters, follows them with `zeros` NULs, and returns the first argument. */
static uint32_t place(ts_ps1_call *call, uint32_t offset, size_t length, uint32_t zeros) {
    uint32_t to = argument(call, 0);
    if (!to || !argument(call, 1)) {
        return 0;
    }
    ts_ps1_copy_bytes(call->host, to + offset, argument(call, 1), (uint32_t)length);
    ts_ps1_fill_bytes(call->host, to + offset + (uint32_t)length, 0, zeros);
    return after_bytes(call, to, offset + length + zeros, COPY_BYTE_CYCLES);
}

static size_t bounded_length(const ts_ps1_call *call) {
    size_t length = string_argument(call, 1).size;
    size_t limit = length_argument(call, 2);
    return TS_MIN(length, limit);
}

static uint32_t string_copy(ts_ps1_call *call) {
    return place(call, 0, string_argument(call, 1).size, 1);
}

static uint32_t string_copy_n(ts_ps1_call *call) {
    size_t length = bounded_length(call);
    return place(call, 0, length, length_argument(call, 2) - (uint32_t)length);
}

static uint32_t string_append(ts_ps1_call *call) {
    uint32_t end = (uint32_t)string_argument(call, 0).size;
    return place(call, end, string_argument(call, 1).size, 1);
}

static uint32_t string_append_n(ts_ps1_call *call) {
    uint32_t end = (uint32_t)string_argument(call, 0).size;
    return place(call, end, bounded_length(call), 1);
}

static uint32_t string_length(ts_ps1_call *call) {
    size_t length = string_argument(call, 0).size;
    return scanned(call, (uint32_t)length, length);
}

static int32_t signed_character(ts_bytes string, size_t index) {
    return index < string.size ? ts_sign_extend(string.data[index], 8) : 0;
}

static uint32_t compare_strings(ts_ps1_call *call, size_t limit) {
    if (!argument(call, 0) || !argument(call, 1)) {
        return (uint32_t)((argument(call, 0) != 0) - (argument(call, 1) != 0));
    }
    ts_bytes first = string_argument(call, 0);
    ts_bytes second = string_argument(call, 1);
    int32_t difference = 0;
    size_t i = 0;
    for (; difference == 0 && i < limit && i <= first.size; i++) {
        difference = signed_character(first, i) - signed_character(second, i);
    }
    return scanned(call, (uint32_t)difference, i);
}

static uint32_t string_compare(ts_ps1_call *call) {
    return compare_strings(call, SIZE_MAX);
}

static uint32_t string_compare_n(ts_ps1_call *call) {
    return compare_strings(call, length_argument(call, 2));
}

static uint32_t find_character(ts_ps1_call *call, bool last) {
    ts_bytes string = string_argument(call, 0);
    int32_t wanted = ts_sign_extend(argument(call, 1), 8);
    uint32_t found = 0;
    size_t i = 0;
    for (; argument(call, 0) && i <= string.size && (last || !found); i++) {
        if (signed_character(string, i) == wanted) {
            found = argument(call, 0) + (uint32_t)i;
        }
    }
    return scanned(call, found, i);
}

static uint32_t find_first(ts_ps1_call *call) {
    return find_character(call, false);
}

static uint32_t find_last(ts_ps1_call *call) {
    return find_character(call, true);
}

/* How many characters at the start of the string are all in the set, or all outside it. */
static uint32_t span_of(ts_bytes string, ts_bytes set, bool inside) {
    bool member[256] = {false};
    for (size_t i = 0; i < set.size; i++) {
        member[set.data[i]] = true;
    }
    uint32_t length = 0;
    while (length < string.size && member[string.data[length]] == inside) {
        length++;
    }
    return length;
}

static uint32_t span_inside(ts_ps1_call *call) {
    uint32_t length = span_of(string_argument(call, 0), string_argument(call, 1), true);
    return scanned(call, length, length);
}

static uint32_t span_outside(ts_ps1_call *call) {
    uint32_t length = span_of(string_argument(call, 0), string_argument(call, 1), false);
    return scanned(call, length, length);
}

static uint32_t find_any(ts_ps1_call *call) {
    ts_bytes string = string_argument(call, 0);
    uint32_t length = span_of(string, string_argument(call, 1), false);
    return scanned(call, length < string.size ? argument(call, 0) + length : 0, length);
}

static uint32_t find_string(ts_ps1_call *call) {
    ts_bytes string = string_argument(call, 0);
    ts_bytes part = string_argument(call, 1);
    for (size_t i = 0; i + part.size <= string.size; i++) {
        if (memcmp(string.data + i, part.data, part.size) == 0) {
            return scanned(call, argument(call, 0) + (uint32_t)i, i + part.size);
        }
    }
    return scanned(call, 0, string.size);
}

/* It cuts up a copy in kernel memory, not the caller's string. */
static uint32_t next_token(ts_ps1_call *call) {
    ts_ps1_host *host = call->host;
    uint32_t *next = &host->kernel->strtok_next;
    if (argument(call, 0)) {
        size_t size = string_argument(call, 0).size;
        uint32_t length = (uint32_t)TS_MIN(size, (size_t)STRTOK_BUFFER_SIZE - 1);
        ts_ps1_copy_bytes(host, STRTOK_BUFFER, argument(call, 0), length);
        ts_ps1_write8(host, STRTOK_BUFFER + length, 0);
        *next = STRTOK_BUFFER;
    }
    ts_bytes separators = string_argument(call, 1);
    uint32_t token = *next + span_of(string_at(call, *next), separators, true);
    ts_bytes rest = string_at(call, token);
    uint32_t length = span_of(rest, separators, false);
    *next = length < rest.size ? token + length + 1 : 0;
    if (length == 0) {
        return 0;
    }
    ts_ps1_write8(host, token + length, 0);
    return scanned(call, token, length);
}

static uint32_t copy_bytes(ts_ps1_call *call, uint32_t to, uint32_t from) {
    uint32_t size = argument(call, 0) ? length_argument(call, 2) : 0;
    ts_ps1_copy_bytes(call->host, to, from, size);
    return after_bytes(call, argument(call, 0), size, COPY_BYTE_CYCLES);
}

static uint32_t memory_copy(ts_ps1_call *call) {
    return copy_bytes(call, argument(call, 0), argument(call, 1));
}

static uint32_t block_copy(ts_ps1_call *call) {
    return copy_bytes(call, argument(call, 1), argument(call, 0));
}

static uint32_t fill_bytes(ts_ps1_call *call, uint8_t value, uint32_t size) {
    if (!argument(call, 0) || size == 0) {
        return 0;
    }
    ts_ps1_fill_bytes(call->host, argument(call, 0), value, size);
    return after_bytes(call, argument(call, 0), size, FILL_BYTE_CYCLES);
}

static uint32_t memory_set(ts_ps1_call *call) {
    return fill_bytes(call, (uint8_t)argument(call, 1), length_argument(call, 2));
}

static uint32_t block_zero(ts_ps1_call *call) {
    return fill_bytes(call, 0, length_argument(call, 1));
}

static uint32_t scan_limit(const ts_ps1_call *call) {
    uint32_t size = argument(call, 0) ? length_argument(call, 2) : 0;
    return TS_MIN(size, (uint32_t)TS_PS1_RAM_SIZE);
}

static uint32_t memory_compare(ts_ps1_call *call) {
    uint32_t size = argument(call, 1) ? scan_limit(call) : 0;
    int32_t difference = 0;
    uint32_t i = 0;
    for (; difference == 0 && i < size && !ts_stopping(call->host->context); i++) {
        difference = ts_ps1_read8(call->host, argument(call, 0) + i) -
                     ts_ps1_read8(call->host, argument(call, 1) + i);
    }
    return scanned(call, (uint32_t)difference, i);
}

static uint32_t memory_find(ts_ps1_call *call) {
    uint32_t size = scan_limit(call);
    for (uint32_t i = 0; i < size && !ts_stopping(call->host->context); i++) {
        if (ts_ps1_read8(call->host, argument(call, 0) + i) == (uint8_t)argument(call, 1)) {
            return scanned(call, argument(call, 0) + i, i);
        }
    }
    return scanned(call, 0, size);
}

const ts_ps1_service ts_ps1_string_services[] = {
    SERVICE("strcat", string_append, 0xa15),
    SERVICE("strncat", string_append_n, 0xa16),
    SERVICE("strcmp", string_compare, 0xa17),
    SERVICE("strncmp", string_compare_n, 0xa18),
    SERVICE("strcpy", string_copy, 0xa19),
    SERVICE("strncpy", string_copy_n, 0xa1a),
    SERVICE("strlen", string_length, 0xa1b),
    SERVICE("index", find_first, 0xa1c),
    SERVICE("rindex", find_last, 0xa1d),
    SERVICE("strchr", find_first, 0xa1e),
    SERVICE("strrchr", find_last, 0xa1f),
    SERVICE("strpbrk", find_any, 0xa20),
    SERVICE("strspn", span_inside, 0xa21),
    SERVICE("strcspn", span_outside, 0xa22),
    SERVICE("strtok", next_token, 0xa23),
    SERVICE("strstr", find_string, 0xa24),
    SERVICE("bcopy", block_copy, 0xa27),
    SERVICE("bzero", block_zero, 0xa28),
    SERVICE("bcmp", memory_compare, 0xa29),
    SERVICE("memcpy", memory_copy, 0xa2a),
    SERVICE("memset", memory_set, 0xa2b),
    SERVICE("memmove", memory_copy, 0xa2c),
    SERVICE("memcmp", memory_compare, 0xa2d),
    SERVICE("memchr", memory_find, 0xa2e),
    END_OF_SERVICES,
};
