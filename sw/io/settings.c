#include "io/settings.h"

#include <float.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { LOOKALIKES_SHOWN = 5 };

typedef enum { OFFSET, SCALE } constant_kind;

// The comments that are applied: these words, a number, and nothing more.
static const struct {
    const char *words;
    constant_kind kind;
    bool needs_sign; // = or : before the number
} phrases[] = {
    {"offset", OFFSET, true},                      // bqpjson, QUBOTools, Kiln
    {"scale", SCALE, true},                        // bqpjson, QUBOTools
    {"Constant term of objective", OFFSET, false}, // QUBOTools
    {"ObjectiveOffset", OFFSET, false},            // Zimpl, QOBLIB
};

// A comment with one of these, and a digit after it, may have been meant to change the costs.
static const struct {
    const char *part;
    constant_kind kind;
} lookalikes[] = {
    {"offset", OFFSET}, {"constant", OFFSET}, {"const ", OFFSET}, {"const=", OFFSET},
    {"const:", OFFSET}, {"shift", OFFSET},    {"scale", SCALE},   {"scaling", SCALE},
    {"factor", SCALE},  {"multipl", SCALE},
};

// Moves past the next `name` on the line, and past a colon or an equals sign after it.
static bool find_setting(kiln_text *line, const char *name) {
    for (;;) {
        line->at += strspn(line->at, "# \t");
        if (*line->at == '\n' || *line->at == '\0') {
            return false;
        }
        if (kiln_word_is(kiln_text_keyword(line), name)) {
            return true;
        }
    }
}

static bool follows_sign(const kiln_text *line) {
    return line->at[-1] == '=' || line->at[-1] == ':';
}

// Python prints dimod's names with their class.
static bool names_spin(kiln_word word) {
    return kiln_word_is(word, "SPIN") || kiln_word_is(word, "Vartype.SPIN");
}

static bool names_vartype(kiln_word word) {
    return names_spin(word) || kiln_word_is(word, "BINARY") || kiln_word_is(word, "Vartype.BINARY");
}

static bool find_vartype(kiln_text *line) {
    return find_setting(line, "vartype") &&
           (follows_sign(line) || names_vartype(kiln_text_peek(line)));
}

bool kiln_line_gives_vartype(kiln_text line) {
    return find_vartype(&line);
}

static bool read_vartype(kiln_file_settings *settings, kiln_text *comment, kiln_terms *terms) {
    kiln_word type = kiln_text_word(comment);
    if (!names_vartype(type)) {
        return kiln_text_fail(comment, "vartype '%s' is not supported; Kiln reads BINARY and SPIN",
                              kiln_word_excerpt(type).text);
    }
    kiln_basis basis = names_spin(type) ? KILN_BASIS_SPIN : KILN_BASIS_BINARY;
    if (settings->has_vartype && basis != terms->basis) {
        return kiln_text_fail(comment, "vartype %s contradicts --format, or an earlier line",
                              kiln_word_excerpt(type).text);
    }
    settings->has_vartype = true;
    terms->basis = basis;
    return true;
}

static bool skip_phrase(kiln_text *comment, const char *words, bool needs_sign) {
    comment->at += strspn(comment->at, "#% \t");
    for (kiln_text wanted = {.at = words}; *wanted.at;) {
        kiln_word word = kiln_text_word(&wanted);
        kiln_word found = kiln_text_keyword(comment);
        if (found.length != word.length || strncasecmp(found.start, word.start, word.length) != 0) {
            return false;
        }
    }
    kiln_text after = *comment;
    return (!needs_sign || follows_sign(comment)) && kiln_word_is_numeric(kiln_text_word(&after)) &&
           kiln_text_peek(&after).length == 0;
}

static bool read_offset(kiln_file_settings *settings, kiln_text *comment, kiln_terms *terms) {
    if (settings->has_offset) {
        return kiln_text_fail(comment, "the offset is given twice");
    }
    settings->has_offset = true;
    kiln_number offset;
    if (!kiln_text_number(comment, "the offset", &offset)) {
        return false;
    }
    if (offset.value != 0) {
        kiln_text_note(comment, "the offset in this comment is added to every cost");
    }
    return kiln_terms_add(terms, KILN_CONSTANT, KILN_CONSTANT, offset, comment->error);
}

static bool read_scale(kiln_file_settings *settings, kiln_text *comment) {
    if (settings->scale != 0) {
        return kiln_text_fail(comment, "the scale is given twice");
    }
    kiln_number scale;
    if (!kiln_text_number(comment, "the scale", &scale)) {
        return false;
    }
    settings->scale = scale.value;
    if (scale.value != 1) {
        kiln_text_note(comment, "every cost, its offset included, is multiplied by this scale");
    }
    return scale.value != 0 || kiln_text_fail(comment, "a scale of 0 would make every cost 0");
}

static bool comes_before_digit(const char *line, const char *part) {
    size_t length = strlen(part);
    for (; *line != '\n' && *line != '\0'; line++) {
        if (strncasecmp(line, part, length) == 0) {
            return strcspn(line, "0123456789\n") < strcspn(line, "\n");
        }
    }
    return false;
}

static void note_lookalike(kiln_file_settings *settings, const kiln_text *comment) {
    for (size_t i = 0; i < KILN_COUNT(lookalikes) && settings->lookalikes < LOOKALIKES_SHOWN; i++) {
        if (comes_before_digit(comment->at, lookalikes[i].part)) {
            const char *name = lookalikes[i].kind == OFFSET ? "offset" : "scale";
            kiln_text_note(comment,
                           "the %s in this comment is not %s the costs; only '%s=NUMBER', alone in "
                           "a comment of a QUBO, is",
                           name, lookalikes[i].kind == OFFSET ? "added to" : "applied to", name);
            settings->lookalikes++;
            return;
        }
    }
}

bool kiln_read_settings(kiln_file_settings *settings, kiln_text comment, kiln_terms *terms) {
    kiln_text ahead = comment;
    if (settings->takes_vartype && find_vartype(&ahead) && !read_vartype(settings, &ahead, terms)) {
        return false;
    }
    // The scale of a graph is more often its generator's than its weights'.
    for (size_t i = 0; i < KILN_COUNT(phrases) && terms->basis != KILN_BASIS_CUT; i++) {
        ahead = comment;
        if (skip_phrase(&ahead, phrases[i].words, phrases[i].needs_sign)) {
            return phrases[i].kind == OFFSET ? read_offset(settings, &ahead, terms)
                                             : read_scale(settings, &ahead);
        }
    }
    note_lookalike(settings, &comment);
    return true;
}

// A scale such as 0.1 is taken as 1 / 10, so that 3 becomes 0.3 and not 0.30000000000000004.
void kiln_apply_scale(kiln_terms *terms, double scale) {
    if (scale == 0 || scale == 1) {
        return;
    }
    double divisor = 1;
    for (int places = 0; places < DBL_DIG && round(scale * divisor) / divisor != scale; places++) {
        divisor *= 10;
    }
    bool is_decimal = round(scale * divisor) / divisor == scale;
    for (size_t i = 0; i < terms->count; i++) {
        double *value = &terms->items[i].value;
        *value = is_decimal ? *value * round(scale * divisor) / divisor : *value * scale;
    }
}
