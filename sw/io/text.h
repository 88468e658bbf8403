// Reads words and numbers from decoded text, and reports faults by file and line.
#ifndef KILN_TEXT_H
#define KILN_TEXT_H

#include "problem/scale.h"

// A position in the text. Copy it to look ahead. '#' starts a comment, in every format.
typedef struct {
    const char *name;
    const char *at;
    const char *end; // at the closing NUL
    size_t line;
    kiln_notes *notes; // may be NULL
    kiln_error *error;
    size_t ignored_lines;
    uint32_t pick; // which of the file's problems is wanted, from 1; 0 if that was not said
} kiln_text;

typedef struct {
    const char *start;
    size_t length;
} kiln_word;

// The start of a word, fit for a message.
typedef struct {
    char text[48];
} kiln_excerpt;

kiln_excerpt kiln_word_excerpt(kiln_word word);

// Ignores case.
bool kiln_word_is(kiln_word word, const char *name);
bool kiln_word_is_listed(kiln_word word, const char *names); // which spaces separate

bool kiln_words_equal(kiln_word a, kiln_word b);

// Whether the word is a finite number, which is then stored.
bool kiln_word_number(kiln_word word, kiln_number *number);

// Whether the word was meant as a number, even a malformed one.
bool kiln_word_is_numeric(kiln_word word);

// Whether the word is a number or a list of them, unlike a date, a time or "2nd".
bool kiln_word_may_be_data(kiln_word word);

KILN_PRINTF(2) void kiln_text_set_error(const kiln_text *text, const char *format, ...);
KILN_PRINTF(2) void kiln_text_note(const kiln_text *text, const char *format, ...);
#define kiln_text_fail(...) (kiln_text_set_error(__VA_ARGS__), false)

// For a fault of the whole file, which has no line.
KILN_PRINTF(2) void kiln_text_set_file_error(const kiln_text *text, const char *format, ...);
#define kiln_text_refuse(...) (kiln_text_set_file_error(__VA_ARGS__), false)

// Puts the file and line before the message of an error that has just been set, and is false.
bool kiln_text_locate_error(const kiln_text *text);

// The same, with the file alone.
bool kiln_text_name_error(const kiln_text *text);

// Moves to the next word, across blank lines and comments. False at the end of the text.
bool kiln_text_seek(kiln_text *text);

// These stay on the current line, and give an empty word at its end.
kiln_word kiln_text_peek(const kiln_text *text);
kiln_word kiln_text_word(kiln_text *text);
kiln_word kiln_text_rest_of_line(kiln_text *text);

// A word that a colon or an equals sign may end, with that sign skipped.
kiln_word kiln_text_keyword(kiln_text *text);

// How many numeric words come next on this line.
size_t kiln_text_count_numbers(const kiln_text *text);

// The next word on this line. `what` names it in a message, as "the number of cities".
bool kiln_text_number(kiln_text *text, const char *what, kiln_number *number);
bool kiln_text_whole(kiln_text *text, const char *what, uint32_t least, uint32_t most,
                     uint32_t *whole);

// Entry `index` of the `count` numbers of `what`, on this line or a later one.
bool kiln_text_entry(kiln_text *text, const char *what, size_t index, size_t count,
                     kiln_number *number);

// Fails if the rest of the text is too short for `count` numbers, so that a header which lies
// is refused before anything is allocated for it.
bool kiln_text_can_hold(const kiln_text *text, size_t count, const char *what);

// Moves past the lines that start with a number.
void kiln_text_skip_numbers(kiln_text *text);

// Skips the rest of the line, with a note.
void kiln_text_ignore_line(kiln_text *text);

// Moves to the first line that starts with a number, with a note for each line before it. If
// there is none, it stops at the first word, for the caller to refuse.
void kiln_text_skip_title(kiln_text *text);

// Words left on this line, or in the whole text, are ignored with a note. Numbers are an error,
// since they may be data; `after` names what they follow.
bool kiln_text_end_line(kiln_text *text, const char *after);
bool kiln_text_end(kiln_text *text, const char *after);

#endif
