/* Linker maps. Psy-Q's linker, GNU ld of any age and nm lay their pages out differently, but each
 * lists a symbol on a line of its own, so those lines are picked out and the rest is passed over:
 *
 *     80010000  main                 Psy-Q, GNU ld (also with 0x)
 *     80010000 T main                nm
 *     80045548 *ABS* 80045548 rand   the symbol list of the Net Yaroze linker
 */
#include <ctype.h>

#include "formats/symbols.h"
#include "formats/text.h"

enum { MAX_WORDS = 5, ADDRESS_DIGITS = 8 };

/* A 64-bit GNU ld prints sixteen digits, and sign-extends a MIPS address. */
static bool parse_address(const char *word, uint32_t *address) {
    if (word[0] == '0' && tolower((unsigned char)word[1]) == 'x') {
        word += 2;
    }
    size_t length = strspn(word, "0123456789abcdefABCDEF");
    return word[length] == '\0' &&
           (length == ADDRESS_DIGITS || length == (size_t)2 * ADDRESS_DIGITS) &&
           ts_text_number(word + length - ADDRESS_DIGITS, 16, address);
}

/* How much of the word is a name: all, or what comes before a C++ parameter list. */
static size_t name_length(const char *word) {
    size_t length = 0;
    while (isalnum((unsigned char)word[length]) || (word[length] && strchr("_.$:", word[length]))) {
        length++;
    }
    bool starts_well = isalpha((unsigned char)word[0]) || word[0] == '_';
    return starts_well && (word[length] == '\0' || word[length] == '(') ? length : 0;
}

static const char *symbol_of(char *line, uint32_t *address) {
    const char *words[MAX_WORDS];
    size_t count = 0;
    while (count < MAX_WORDS && (words[count] = ts_text_word(&line)) != NULL) {
        count++;
    }
    if (count < 2 || !parse_address(words[0], address) || *address == 0) {
        return NULL;
    }
    if (count == 2 || strchr(words[1], '(')) {
        return words[1];
    }
    if (count == 3 && strlen(words[1]) == 1 && name_length(words[1])) {
        return words[2];
    }
    return count == 4 && strcmp(words[1], "*ABS*") == 0 ? words[3] : NULL;
}

static bool read_lines(ts_symbols *symbols, char *cursor, ts_error *error) {
    size_t found = 0;
    unsigned number = 0;
    for (char *line; (line = ts_text_line(&cursor, &number)) != NULL;) {
        uint32_t address;
        const char *name = symbol_of(line, &address);
        size_t length = name ? name_length(name) : 0;
        if (length > 0 && !ts_symbols_add(symbols, name, length, address, 0)) {
            return ts_symbols_fail(symbols, error);
        }
        found += length > 0;
    }
    return found > 0 || ts_fail(error, "no line of the map gives an address and a symbol");
}

bool ts_map_load(ts_symbols *symbols, ts_bytes bytes, ts_error *error) {
    ts_buffer text = {0};
    char empty[1] = "";
    bool loaded = ts_text_decode(bytes, &text, error) &&
                  read_lines(symbols, text.data ? (char *)text.data : empty, error);
    ts_buffer_free(&text);
    return loaded;
}
