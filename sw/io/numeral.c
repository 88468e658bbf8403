#include "io/numeral.h"

enum { GROUP = 3, MAX_NUMERAL_LENGTH = 400 };

static bool skip_either(kiln_word *rest, char one, char other) {
    bool found = rest->length > 0 && (*rest->start == one || *rest->start == other);
    rest->start += found;
    rest->length -= found;
    return found;
}

static size_t skip_digits(kiln_word *rest) {
    size_t count = 0;
    while (count < rest->length && rest->start[count] >= '0' && rest->start[count] <= '9') {
        count++;
    }
    rest->start += count;
    rest->length -= count;
    return count;
}

static bool parts_thousands(char character, char decimal_mark) {
    return character != decimal_mark &&
           (character == '.' || character == ',' || character == ' ' || character == '\'');
}

static bool skip_groups(kiln_word *rest) {
    char mark = *rest->start;
    while (skip_either(rest, mark, mark)) {
        if (skip_digits(rest) != GROUP) {
            return false;
        }
    }
    return true;
}

bool kiln_numeral_is_valid(kiln_word word, char decimal_mark) {
    kiln_word rest = word;
    skip_either(&rest, '+', '-');
    const char *leading = rest.start;
    size_t digits = skip_digits(&rest);
    if (rest.length > 0 && parts_thousands(*rest.start, decimal_mark) &&
        (digits == 0 || digits > GROUP || *leading == '0' || !skip_groups(&rest))) {
        return false;
    }
    if (skip_either(&rest, decimal_mark, decimal_mark)) {
        size_t places = skip_digits(&rest);
        if (places == 0 && decimal_mark == ',') {
            return false;
        }
        digits += places;
    }
    if (skip_either(&rest, 'e', 'E')) {
        skip_either(&rest, '+', '-');
        if (skip_digits(&rest) == 0) {
            return false;
        }
    }
    return digits > 0 && rest.length == 0 && word.length < MAX_NUMERAL_LENGTH;
}

bool kiln_numeral_value(kiln_word word, char decimal_mark, kiln_number *number) {
    if (!kiln_numeral_is_valid(word, decimal_mark)) {
        return false;
    }
    char plain[MAX_NUMERAL_LENGTH];
    size_t length = 0;
    for (size_t at = 0; at < word.length; at++) {
        if (word.start[at] == decimal_mark) {
            plain[length++] = '.';
        } else if (!parts_thousands(word.start[at], decimal_mark)) {
            plain[length++] = word.start[at];
        }
    }
    plain[length] = '\0';
    return kiln_word_number((kiln_word){plain, length}, number);
}
