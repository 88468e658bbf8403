// CPLEX LP files, as CPLEX, dimod, Gurobi, HiGHS and Zimpl write them.
#include <math.h>
#include <string.h>

#include "io/draft.h"
#include "io/lp_tokens.h"
#include "io/readers.h"

enum { MOST_TITLE_LINES = 20, LONGEST_NUMBER = 400 };

typedef struct {
    lp_lexer lexer;
    kiln_draft draft;
    bool in_objective;
    kiln_word label; // of the row being read; may be empty
} lp_reader;

static bool is(const lp_reader *reader, lp_kind kind) {
    return reader->lexer.token.kind == kind;
}

static bool take(lp_reader *reader, lp_kind kind) {
    bool found = is(reader, kind);
    if (found) {
        kiln_lp_next(&reader->lexer);
    }
    return found;
}

static bool at_section_end(const lp_reader *reader) {
    return is(reader, LP_SECTION) || is(reader, LP_END_OF_FILE);
}

static bool at_comparison(const lp_reader *reader) {
    return is(reader, LP_AT_MOST) || is(reader, LP_AT_LEAST) || is(reader, LP_EQUALS);
}

static bool at_infinity(const lp_reader *reader) {
    kiln_word word = reader->lexer.token.word;
    return is(reader, LP_NAME) && (kiln_word_is(word, "inf") || kiln_word_is(word, "infinity"));
}

static bool expected(const lp_reader *reader, const char *what) {
    if (is(reader, LP_END_OF_FILE)) {
        return kiln_text_fail(&reader->lexer.text, "the file is truncated: %s should follow", what);
    }
    return kiln_text_fail(&reader->lexer.text, "expected %s, but found '%s%s'", what,
                          kiln_word_excerpt(reader->lexer.token.word).text,
                          is(reader, LP_LABEL) ? ":" : "");
}

static bool refuse_row(const lp_reader *reader, const char *fault) {
    if (reader->label.length == 0) {
        return kiln_text_fail(&reader->lexer.text, "row R%u %s",
                              reader->draft.model->row_names.count + 1, fault);
    }
    return kiln_text_fail(&reader->lexer.text, "row %s %s", kiln_word_excerpt(reader->label).text,
                          fault);
}

// Any run of signs. False if there is none.
static bool take_signs(lp_reader *reader, double *sign) {
    bool found = false;
    for (*sign = 1; is(reader, LP_PLUS) || is(reader, LP_MINUS); found = true) {
        *sign = is(reader, LP_MINUS) ? -*sign : *sign;
        kiln_lp_next(&reader->lexer);
    }
    return found;
}

static bool read_number(lp_reader *reader, kiln_number *number) {
    const kiln_text *text = &reader->lexer.text;
    kiln_word word = reader->lexer.token.word;
    if (!is(reader, LP_NUMBER)) {
        return expected(reader, "a number");
    }
    const char *after = word.start + word.length;
    if (*after == ',' || *after == '.' || *after == ';' || *after == '\'') {
        word.length += strspn(after, ",.;'0123456789");
        return kiln_text_fail(text,
                              "'%s' is not a number; use a point for decimals, and no other marks",
                              kiln_word_excerpt(word).text);
    }
    // A copy ends where the number does, though a name such as x1 may follow a 0.
    char digits[LONGEST_NUMBER + 1];
    size_t length = KILN_MIN(word.length, (size_t)LONGEST_NUMBER);
    memcpy(digits, word.start, length);
    digits[length] = '\0';
    if (length < word.length || !kiln_word_number((kiln_word){digits, length}, number)) {
        return kiln_text_fail(text, "the number %s is too large or too long",
                              kiln_word_excerpt(word).text);
    }
    kiln_lp_next(&reader->lexer);
    return true;
}

// A signed number or infinity.
static bool read_bound(lp_reader *reader, double *bound) {
    double sign = 1;
    kiln_number number = {INFINITY, 0};
    take_signs(reader, &sign);
    if (!(at_infinity(reader) ? take(reader, LP_NAME) : read_number(reader, &number))) {
        return false;
    }
    *bound = kiln_draft_bound(sign * number.value);
    return true;
}

static bool at_bound_and_comparison(const lp_reader *reader) {
    lp_reader ahead = *reader;
    double sign = 1;
    take_signs(&ahead, &sign);
    return take(&ahead, at_infinity(&ahead) ? LP_NAME : LP_NUMBER) && at_comparison(&ahead);
}

static bool read_variable(lp_reader *reader, uint32_t *index) {
    if (!is(reader, LP_NAME)) {
        return expected(reader, "a variable");
    }
    return kiln_draft_variable(&reader->draft, &reader->lexer.text, reader->lexer.token.word,
                               index) &&
           take(reader, LP_NAME);
}

static bool add_to_objective(lp_reader *reader, uint32_t row, uint32_t column, kiln_number number,
                             double factor) {
    number = (kiln_number){number.value * factor, number.excess * factor};
    return kiln_terms_add(&reader->draft.model->objective, row, column, number,
                          reader->lexer.text.error) ||
           kiln_text_locate_error(&reader->lexer.text);
}

// `3 x * y` or `3 x ^ 2`.
static bool read_product(lp_reader *reader, double factor) {
    kiln_number number = {1, 0};
    uint32_t first = 0;
    if ((is(reader, LP_NUMBER) && !read_number(reader, &number)) ||
        !read_variable(reader, &first)) {
        return false;
    }
    uint32_t second = first;
    if (take(reader, LP_POWER)) {
        if (!kiln_word_is(reader->lexer.token.word, "2") || !take(reader, LP_NUMBER)) {
            return expected(reader, "the power 2");
        }
    } else if (!take(reader, LP_TIMES)) {
        return expected(reader, "* or ^, since only products go within [ ]");
    } else if (!read_variable(reader, &second)) {
        return false;
    }
    if (is(reader, LP_TIMES) || is(reader, LP_POWER)) {
        return kiln_text_fail(&reader->lexer.text,
                              "the term in %s has more than two factors, and Kiln takes only "
                              "linear and quadratic objectives",
                              kiln_name(&reader->draft.model->variable_names, first));
    }
    return add_to_objective(reader, first, second, number, factor);
}

// What follows the opening of `[ ... ] / 2`.
static bool read_products(lp_reader *reader, double outer_sign) {
    for (bool first = true; !take(reader, LP_CLOSE); first = false) {
        double sign = 1;
        if (!take_signs(reader, &sign) && !first) {
            return expected(reader, "+, - or ]");
        }
        if (!read_product(reader, outer_sign * sign / 2)) {
            return false;
        }
    }
    bool halved = take(reader, LP_DIVIDE) && is(reader, LP_NUMBER);
    kiln_number divisor = {0, 0};
    if (halved && !read_number(reader, &divisor)) {
        return false;
    }
    return divisor.value == 2 ||
           kiln_text_fail(&reader->lexer.text, "the objective's products must be written with "
                                               "doubled coefficients, as [ ... ] / 2");
}

static bool refuse_product(const lp_reader *reader) {
    return reader->in_objective
               ? kiln_text_fail(&reader->lexer.text,
                                "a product must stand within [ ... ] / 2, with its coefficient "
                                "doubled")
               : refuse_row(reader, "is quadratic, and Kiln takes only linear rows");
}

static bool read_term(lp_reader *reader, double sign, double *constant) {
    if (is(reader, LP_OPEN)) {
        return reader->in_objective ? take(reader, LP_OPEN) && read_products(reader, sign)
                                    : refuse_product(reader);
    }
    kiln_number number = {1, 0};
    if (!is(reader, LP_NAME) && !read_number(reader, &number)) {
        return false;
    }
    if (!take(reader, LP_TIMES) && !is(reader, LP_NAME)) {
        *constant += sign * number.value;
        return !reader->in_objective ||
               add_to_objective(reader, KILN_CONSTANT, KILN_CONSTANT, number, sign);
    }
    uint32_t variable = 0;
    if (!read_variable(reader, &variable)) {
        return false;
    }
    if (is(reader, LP_TIMES) || is(reader, LP_POWER)) {
        return refuse_product(reader);
    }
    if (reader->in_objective) {
        return add_to_objective(reader, variable, KILN_CONSTANT, number, sign);
    }
    return kiln_model_add_coefficient(reader->draft.model, variable, sign * number.value,
                                      reader->lexer.text.error) ||
           kiln_text_locate_error(&reader->lexer.text);
}

// Reads terms into the model for as long as a sign joins them. A sum may be empty.
static bool read_sum(lp_reader *reader, double *constant) {
    double sign = 1;
    bool has_term = take_signs(reader, &sign) || is(reader, LP_NAME) || is(reader, LP_NUMBER) ||
                    is(reader, LP_OPEN);
    for (; has_term; has_term = take_signs(reader, &sign)) {
        if (!is(reader, LP_NAME) && !is(reader, LP_NUMBER) && !is(reader, LP_OPEN)) {
            return expected(reader, "a term after the sign");
        }
        if (!read_term(reader, sign, constant)) {
            return false;
        }
    }
    return true;
}

static bool read_objective(lp_reader *reader, bool maximise) {
    reader->draft.model->objective.maximise = maximise;
    reader->in_objective = true;
    take(reader, LP_LABEL);
    double constant = 0;
    bool read = read_sum(reader, &constant);
    reader->in_objective = false;
    return read && (at_section_end(reader) || expected(reader, "+, - or Subject To"));
}

// Applies `sum comparison bound`, or with `mirrored`, `bound comparison sum`.
static void apply_bound(lp_kind comparison, bool mirrored, double bound, double *lower,
                        double *upper) {
    if (comparison == LP_EQUALS || (comparison == LP_AT_MOST) != mirrored) {
        *upper = bound;
    }
    if (comparison == LP_EQUALS || (comparison == LP_AT_LEAST) != mirrored) {
        *lower = bound;
    }
}

// The `bound comparison` before a sum or a variable. Without one, `comparison` is LP_STRAY.
static bool read_left_bound(lp_reader *reader, lp_kind *comparison, double *bound) {
    *comparison = LP_STRAY;
    if (!at_bound_and_comparison(reader)) {
        return true;
    }
    if (!read_bound(reader, bound)) {
        return false;
    }
    *comparison = reader->lexer.token.kind;
    return take(reader, *comparison);
}

// The `comparison bound` after it, which is needed unless there was one before.
static bool read_right_bound(lp_reader *reader, lp_kind left, double *lower, double *upper) {
    lp_kind comparison = reader->lexer.token.kind;
    if (!at_comparison(reader)) {
        return left != LP_STRAY || expected(reader, "<=, >= or =");
    }
    if (left != LP_STRAY && (left != comparison || left == LP_EQUALS)) {
        return kiln_text_fail(&reader->lexer.text, "a range needs two <= or two >=");
    }
    double bound = 0;
    take(reader, comparison);
    if (is(reader, LP_NAME) && !at_infinity(reader)) {
        return expected(reader, "a number, with all variables on the left");
    }
    if (!read_bound(reader, &bound)) {
        return false;
    }
    apply_bound(comparison, false, bound, lower, upper);
    return true;
}

static bool read_row(lp_reader *reader) {
    kiln_stated_row row = {.lower = -INFINITY, .upper = INFINITY, .line = reader->lexer.text.line};
    reader->label = is(reader, LP_LABEL) ? reader->lexer.token.word : (kiln_word){"", 0};
    take(reader, LP_LABEL);
    lp_kind left = LP_STRAY;
    double left_bound = 0;
    double constant = 0;
    if (!read_left_bound(reader, &left, &left_bound) || !read_sum(reader, &constant)) {
        return false;
    }
    if (left != LP_STRAY) {
        apply_bound(left, true, left_bound, &row.lower, &row.upper);
    }
    if (!read_right_bound(reader, left, &row.lower, &row.upper)) {
        return false;
    }
    if (is(reader, LP_IMPLIES)) {
        return refuse_row(reader, "is an indicator constraint, and Kiln takes only linear rows");
    }
    // Anything else on this line would be taken for the start of the next row.
    if (!reader->lexer.token.starts_line && !is(reader, LP_LABEL)) {
        return expected(reader, "the end of the row, with one number on its right");
    }
    row.lower -= constant;
    row.upper -= constant;
    return kiln_model_end_row(reader->draft.model, reader->label.start, reader->label.length, row,
                              reader->lexer.text.error) ||
           kiln_text_locate_error(&reader->lexer.text);
}

static bool read_variable_bounds(lp_reader *reader) {
    lp_kind left = LP_STRAY;
    double left_bound = 0;
    if (!read_left_bound(reader, &left, &left_bound)) {
        return false;
    }
    uint32_t index = 0;
    if (!read_variable(reader, &index)) {
        return false;
    }
    kiln_variable *variable = &reader->draft.model->variables[index];
    if (left != LP_STRAY) {
        apply_bound(left, true, left_bound, &variable->stated_lower, &variable->stated_upper);
    } else if (kiln_word_is(reader->lexer.token.word, "free") && take(reader, LP_NAME)) {
        variable->stated_lower = -INFINITY;
        variable->stated_upper = INFINITY;
        return true;
    }
    return read_right_bound(reader, left, &variable->stated_lower, &variable->stated_upper);
}

static bool read_declaration(lp_reader *reader, kiln_variable_type type) {
    uint32_t index = 0;
    if (!read_variable(reader, &index)) {
        return false;
    }
    reader->draft.types[index] = KILN_MAX(reader->draft.types[index], (uint8_t)type);
    return true;
}

static bool read_entry(lp_reader *reader, lp_token heading) {
    switch (heading.section) {
    case LP_ROWS:
        return read_row(reader);
    case LP_BOUNDS:
        return read_variable_bounds(reader);
    case LP_BINARIES:
        return read_declaration(reader, KILN_BINARY);
    case LP_INTEGERS:
        return read_declaration(reader, KILN_INTEGER);
    default:
        return kiln_text_fail(&reader->lexer.text,
                              "%s is in the section '%s', and Kiln takes only binary and integer "
                              "variables, one objective and linear rows",
                              kiln_word_excerpt(reader->lexer.token.word).text,
                              kiln_word_excerpt(heading.word).text);
    }
}

static bool is_objective(lp_token token) {
    return token.kind == LP_SECTION &&
           (token.section == LP_MINIMISE || token.section == LP_MAXIMISE);
}

static bool read_sections(lp_reader *reader) {
    for (bool first = true; is(reader, LP_SECTION); first = false) {
        lp_token heading = reader->lexer.token;
        if (is_objective(heading) && !first) {
            return kiln_text_fail(&reader->lexer.text, "there may be one objective, at the start");
        }
        take(reader, LP_SECTION);
        if (heading.section == LP_END) {
            if (!is(reader, LP_END_OF_FILE)) {
                kiln_text_note(&reader->lexer.text, "ignored the text after End");
            }
            return true;
        }
        if (is_objective(heading) && !read_objective(reader, heading.section == LP_MAXIMISE)) {
            return false;
        }
        while (!at_section_end(reader)) {
            if (!read_entry(reader, heading)) {
                return false;
            }
        }
    }
    kiln_text_note(&reader->lexer.text, "there is no End; check that the file is complete");
    return true;
}

// Moves to the first section. Only an objective may follow a title, since lines before any other
// section may be an objective whose keyword is misspelt.
static bool find_start(lp_lexer *lexer) {
    lp_lexer ahead = *lexer;
    for (int lines = 0; ahead.token.kind != LP_SECTION; lines++) {
        if (lines == MOST_TITLE_LINES || ahead.token.kind == LP_END_OF_FILE) {
            return false;
        }
        ahead.text.at = ahead.token.word.start;
        kiln_text_ignore_line(&ahead.text);
        kiln_lp_next(&ahead);
    }
    if (lexer->token.kind != LP_SECTION && !is_objective(ahead.token)) {
        return false;
    }
    *lexer = ahead;
    return true;
}

bool kiln_read_lp(kiln_text *text, kiln_problem *problem) {
    lp_reader reader = {.draft = {.model = kiln_model_new(text->error)}};
    reader.lexer = kiln_lp_start(*text, reader.draft.model);
    bool read = reader.draft.model &&
                (find_start(&reader.lexer) ||
                 expected(&reader, "Minimize or Maximize, as in a CPLEX LP file")) &&
                read_sections(&reader) && kiln_draft_finish(&reader.draft, text, problem);
    kiln_draft_free(&reader.draft);
    return read;
}

// One keyword could be a title, such as "max cut", so it takes two.
bool kiln_looks_like_lp(kiln_text text) {
    text.notes = NULL;
    lp_lexer lexer = kiln_lp_start(text, NULL);
    if (!find_start(&lexer)) {
        return false;
    }
    do {
        kiln_lp_next(&lexer);
    } while (lexer.token.kind != LP_SECTION && lexer.token.kind != LP_END_OF_FILE);
    return lexer.token.kind == LP_SECTION;
}
