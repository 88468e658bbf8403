#include "io/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "problem/printable.h"

enum { IGNORED_LINES_SHOWN = 5, MESSAGE_LENGTH = 512 };

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

static bool is_space(char character) {
    return character == ' ' || character == '\t';
}

static bool ends_word(char character) {
    return is_space(character) || character == '\n' || character == '\0' || character == '#';
}

kiln_excerpt kiln_word_excerpt(kiln_word word) {
    kiln_excerpt excerpt;
    size_t room = sizeof excerpt.text - sizeof "...";
    kiln_copy_printable(excerpt.text, word.start, KILN_MIN(word.length, room));
    if (word.length > room) {
        memcpy(excerpt.text + room, "...", sizeof "...");
    }
    return excerpt;
}

bool kiln_word_is(kiln_word word, const char *name) {
    return word.length == strlen(name) && strncasecmp(word.start, name, word.length) == 0;
}

bool kiln_word_is_listed(kiln_word word, const char *names) {
    for (; *names; names += strspn(names, " ")) {
        size_t length = strcspn(names, " ");
        if (length == word.length && strncasecmp(names, word.start, length) == 0) {
            return true;
        }
        names += length;
    }
    return false;
}

bool kiln_words_equal(kiln_word a, kiln_word b) {
    return a.length == b.length && (a.length == 0 || memcmp(a.start, b.start, a.length) == 0);
}

static kiln_word without_sign(kiln_word word) {
    bool has_sign = word.length > 0 && (word.start[0] == '-' || word.start[0] == '+');
    return (kiln_word){word.start + has_sign, word.length - has_sign};
}

// Reads digits, with nothing or only zeros after a point, exactly.
static bool read_integer(kiln_word word, kiln_number *number) {
    kiln_word digits = without_sign(word);
    int64_t whole = 0;
    size_t at = 0;
    for (; at < digits.length && is_digit(digits.start[at]); at++) {
        if (whole > (INT64_MAX - 9) / 10) {
            return false;
        }
        whole = whole * 10 + (digits.start[at] - '0');
    }
    if (at > 0 && at < digits.length && digits.start[at] == '.') {
        at += 1 + strspn(digits.start + at + 1, "0");
    }
    if (at == 0 || at != digits.length) {
        return false;
    }
    *number = kiln_number_from_integer(word.start[0] == '-' ? -whole : whole);
    return true;
}

bool kiln_word_number(kiln_word word, kiln_number *number) {
    if (read_integer(word, number)) {
        return true;
    }
    if (word.length == 0 || strspn(word.start, "0123456789+-.eE") < word.length) {
        return false;
    }
    char *end = NULL;
    *number = (kiln_number){strtod(word.start, &end), 0};
    return end == word.start + word.length && isfinite(number->value);
}

static bool names_non_finite(kiln_word word) {
    word = without_sign(word);
    return kiln_word_is(word, "nan") || kiln_word_is(word, "inf") || kiln_word_is(word, "infinity");
}

bool kiln_word_is_numeric(kiln_word word) {
    kiln_word digits = without_sign(word);
    size_t first = digits.length > 1 && digits.start[0] == '.';
    return (digits.length > 0 && is_digit(digits.start[first])) || names_non_finite(word);
}

void kiln_text_set_error(const kiln_text *text, const char *format, ...) {
    char cause[MESSAGE_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    kiln_set_error(text->error, KILN_ERROR_INPUT, "%s:%zu: %s", text->name, text->line, cause);
}

void kiln_text_set_file_error(const kiln_text *text, const char *format, ...) {
    char cause[MESSAGE_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    kiln_set_error(text->error, KILN_ERROR_INPUT, "%s: %s", text->name, cause);
}

void kiln_text_note(const kiln_text *text, const char *format, ...) {
    if (!text->notes) {
        return;
    }
    char note[MESSAGE_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(note, sizeof note, format, arguments);
    va_end(arguments);
    kiln_notes_add(text->notes, "%s:%zu: %s", text->name, text->line, note);
}

bool kiln_text_locate_error(const kiln_text *text) {
    kiln_error *error = text->error;
    return error &&
           kiln_fail(error, error->status, "%s:%zu: %s", text->name, text->line, error->message);
}

bool kiln_text_name_error(const kiln_text *text) {
    kiln_error *error = text->error;
    return error && kiln_fail(error, error->status, "%s: %s", text->name, error->message);
}

// At the end of the text, `line` stays on the last line that was read.
bool kiln_text_seek(kiln_text *text) {
    size_t line = text->line;
    for (;; text->at++) {
        if (*text->at == '#') {
            text->at += strcspn(text->at, "\n");
        }
        if (*text->at == '\0') {
            return false;
        }
        if (*text->at == '\n') {
            line++;
        } else if (!is_space(*text->at)) {
            text->line = line;
            return true;
        }
    }
}

kiln_word kiln_text_peek(const kiln_text *text) {
    kiln_word word = {text->at, 0};
    while (is_space(*word.start)) {
        word.start++;
    }
    while (!ends_word(word.start[word.length])) {
        word.length++;
    }
    return word;
}

kiln_word kiln_text_word(kiln_text *text) {
    kiln_word word = kiln_text_peek(text);
    text->at = word.start + word.length;
    return word;
}

kiln_word kiln_text_rest_of_line(kiln_text *text) {
    kiln_word rest = {text->at + strspn(text->at, " \t"), 0};
    rest.length = strcspn(rest.start, "\n");
    text->at = rest.start + rest.length;
    while (rest.length > 0 && is_space(rest.start[rest.length - 1])) {
        rest.length--;
    }
    return rest;
}

kiln_word kiln_text_keyword(kiln_text *text) {
    kiln_word word = {text->at + strspn(text->at, " \t"), 0};
    word.length = strcspn(word.start, ":=# \t\n");
    text->at = word.start + word.length;
    text->at += strspn(text->at, " \t");
    text->at += *text->at == ':' || *text->at == '=';
    return word;
}

size_t kiln_text_count_numbers(const kiln_text *text) {
    kiln_text ahead = *text;
    size_t count = 0;
    while (kiln_word_is_numeric(kiln_text_word(&ahead))) {
        count++;
    }
    return count;
}

static bool reject_number(const kiln_text *text, const char *what, kiln_word word) {
    if (word.length == 0) {
        return kiln_text_fail(text, "the line ends where %s should be", what);
    }
    kiln_excerpt found = kiln_word_excerpt(word);
    if (names_non_finite(word) || isinf(strtod(word.start, NULL))) {
        return kiln_text_fail(text, "%s is '%s', which is not finite", what, found.text);
    }
    bool has_mark = kiln_word_is_numeric(word) && strpbrk(found.text, ",;");
    return kiln_text_fail(text, "%s is '%s', which is not a number%s", what, found.text,
                          has_mark ? "; use spaces between numbers, and a point for decimals" : "");
}

bool kiln_text_number(kiln_text *text, const char *what, kiln_number *number) {
    kiln_word word = kiln_text_word(text);
    return kiln_word_number(word, number) || reject_number(text, what, word);
}

bool kiln_text_whole(kiln_text *text, const char *what, uint32_t least, uint32_t most,
                     uint32_t *whole) {
    kiln_word word = kiln_text_word(text);
    kiln_number number = {0, 0};
    if (!kiln_word_number(word, &number)) {
        return reject_number(text, what, word);
    }
    if (number.value < least || number.value > most || (uint32_t)number.value != number.value) {
        return kiln_text_fail(text, "%s is %s, but must be a whole number from %u to %u", what,
                              kiln_word_excerpt(word).text, least, most);
    }
    *whole = (uint32_t)number.value;
    return true;
}

bool kiln_text_entry(kiln_text *text, const char *what, size_t index, size_t count,
                     kiln_number *number) {
    if (!kiln_text_seek(text)) {
        return kiln_text_fail(text, "the file is truncated: it has %zu of the %zu numbers of %s",
                              index, count, what);
    }
    kiln_word word = kiln_text_word(text);
    if (kiln_word_number(word, number)) {
        return true;
    }
    if (kiln_word_is(word, "EOF")) {
        return kiln_text_fail(text,
                              "the file is truncated: EOF follows %zu of the %zu numbers of %s",
                              index, count, what);
    }
    char entry[MESSAGE_LENGTH / 2];
    snprintf(entry, sizeof entry, "entry %zu of the %zu in %s", index + 1, count, what);
    return reject_number(text, entry, word);
}

bool kiln_text_can_hold(const kiln_text *text, size_t count, const char *what) {
    if (count <= (size_t)(text->end - text->at + 1) / 2) {
        return true;
    }
    kiln_text last = *text;
    size_t found = 0;
    while (kiln_text_seek(&last)) {
        found += kiln_word_is_numeric(kiln_text_word(&last));
    }
    return kiln_text_fail(&last,
                          "the file is truncated, or its header is wrong: it has %zu of the %zu "
                          "numbers of %s",
                          found, count, what);
}

void kiln_text_skip_numbers(kiln_text *text) {
    kiln_text ahead = *text;
    while (kiln_text_seek(&ahead) && kiln_word_is_numeric(kiln_text_peek(&ahead))) {
        kiln_text_rest_of_line(&ahead);
        *text = ahead;
    }
}

void kiln_text_ignore_line(kiln_text *text) {
    kiln_word rest = kiln_text_rest_of_line(text);
    if (text->ignored_lines < IGNORED_LINES_SHOWN) {
        kiln_text_note(text, "ignored the text '%s'", kiln_word_excerpt(rest).text);
    } else if (text->ignored_lines == IGNORED_LINES_SHOWN) {
        kiln_text_note(text, "ignored more text, here and perhaps further on");
    }
    text->ignored_lines++;
}

void kiln_text_skip_title(kiln_text *text) {
    kiln_text_seek(text);
    kiln_text first = *text;
    while (!kiln_word_is_numeric(kiln_text_peek(text))) {
        kiln_text_ignore_line(text);
        if (!kiln_text_seek(text)) {
            *text = first;
            return;
        }
    }
}

bool kiln_word_may_be_data(kiln_word word) {
    if (!kiln_word_is_numeric(word)) {
        return false;
    }
    char *end = NULL;
    strtod(word.start, &end);
    return end >= word.start + word.length || *end == ',' || *end == ';';
}

bool kiln_text_end_line(kiln_text *text, const char *after) {
    kiln_word word = kiln_text_peek(text);
    if (kiln_word_may_be_data(word)) {
        return kiln_text_fail(text, "an extra number, '%s', follows %s",
                              kiln_word_excerpt(word).text, after);
    }
    if (word.length > 0) {
        kiln_text_ignore_line(text);
    }
    return true;
}

bool kiln_text_end(kiln_text *text, const char *after) {
    while (kiln_text_seek(text)) {
        if (!kiln_text_end_line(text, after)) {
            return false;
        }
    }
    return true;
}
