#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/readers.h"
#include "io/solution.h"
#include "io/values.h"

// Files state fractional costs to fewer digits than a double has.
#define STATED_COST_TOLERANCE 1e-9

typedef struct {
    kiln_text text;
    const kiln_problem *problem;
    kiln_verdict *verdict;
    uint32_t length; // of a permutation
    uint32_t *items;
    uint32_t *inverse;
    uint8_t *bits;
} solution_reader;

// Lists are often pasted from a program, as [3, 1, 2]. A comma in a cost, such as 1,652, makes
// the list too long and so is refused.
static void blank_punctuation(char *at) {
    for (bool numeric = false; *at; at++) {
        numeric = *at != '\n' && (numeric || strchr("[(0123456789", *at));
        if (numeric && strchr("[](),;", *at)) {
            *at = ' ';
        }
    }
}

static bool is_bit_string(kiln_word word) {
    return word.length > 0 && strspn(word.start, "01") >= word.length;
}

static bool holds_bits(kiln_text text, uint32_t variables) {
    text.notes = NULL;
    kiln_text_skip_title(&text);
    size_t count = 0;
    while (kiln_text_seek(&text) && is_bit_string(kiln_text_peek(&text))) {
        count += kiln_text_word(&text).length;
    }
    return count == variables && !kiln_word_may_be_data(kiln_text_peek(&text));
}

// Bits may be run together or spaced; spins, -1 and +1, must be spaced.
static bool read_bits(solution_reader *reader) {
    kiln_text *text = &reader->text;
    uint32_t variables = reader->problem->variables;
    size_t count = 0;
    bool has_zero = false;
    bool has_spin = false;
    kiln_text_skip_title(text);
    while (kiln_text_seek(text) && kiln_word_is_numeric(kiln_text_peek(text)) &&
           (count < variables || kiln_word_may_be_data(kiln_text_peek(text)))) {
        kiln_word word = kiln_text_word(text);
        kiln_number number = {0, 0};
        if (!is_bit_string(word)) {
            if (!kiln_word_number(word, &number) ||
                (fabs(number.value) != 1 && number.value != 0)) {
                return kiln_text_fail(text, "'%s' is no bit: give 0 or 1 for each variable",
                                      kiln_word_excerpt(word).text);
            }
            word = (kiln_word){number.value > 0 ? "1" : "0", 1};
        }
        has_spin = has_spin || number.value < 0;
        has_zero = has_zero || (number.value >= 0 && memchr(word.start, '0', word.length));
        if (has_spin && has_zero) {
            return kiln_text_fail(text, "there are both 0 and -1; give either bits or spins");
        }
        for (size_t i = 0; i < word.length && count + i < variables; i++) {
            reader->bits[count + i] = word.start[i] == '1';
        }
        count += word.length;
    }
    if (count != variables) {
        return kiln_text_fail(text, "there are %zu bits, but the problem has %u variables", count,
                              variables);
    }
    reader->verdict->score = kiln_problem_score(reader->problem, reader->bits);
    reader->verdict->has_cost = true;
    return kiln_text_end(text, "the bits");
}

static bool check_length(const solution_reader *reader, double length) {
    return length == reader->length ||
           kiln_text_fail(&reader->text,
                          "this solution has size %.15g, but the problem has size %u", length,
                          reader->length);
}

static void state_cost(solution_reader *reader, kiln_number cost) {
    reader->verdict->has_stated_cost = true;
    reader->verdict->stated_cost = cost.value;
}

static bool read_tour_keyword(solution_reader *reader, kiln_word keyword) {
    kiln_text *text = &reader->text;
    kiln_number number;
    if (kiln_word_is(keyword, "DIMENSION")) {
        return kiln_text_number(text, "DIMENSION", &number) && check_length(reader, number.value) &&
               kiln_text_end_line(text, "DIMENSION");
    }
    if (kiln_word_is(keyword, "TYPE")) {
        kiln_word type = kiln_text_word(text);
        return kiln_word_is(type, "TOUR")
                   ? kiln_text_end_line(text, "TYPE")
                   : kiln_text_fail(text, "TYPE is '%s', but a solution has TYPE TOUR",
                                    kiln_word_excerpt(type).text);
    }
    if (kiln_word_is(keyword, "COMMENT") && kiln_word_is(kiln_text_keyword(text), "Length") &&
        kiln_word_number(kiln_text_word(text), &number)) {
        state_cost(reader, number);
    }
    if (!kiln_word_is(keyword, "COMMENT") && !kiln_word_is(keyword, "NAME")) {
        kiln_text_note(text, "ignored the line that starts '%s'", kiln_word_excerpt(keyword).text);
    }
    kiln_text_rest_of_line(text);
    return true;
}

static bool read_tour_header(solution_reader *reader) {
    kiln_text *text = &reader->text;
    while (kiln_text_seek(text) && !kiln_word_is_numeric(kiln_text_peek(text))) {
        kiln_word keyword = kiln_text_keyword(text);
        if (kiln_word_is(keyword, "TOUR_SECTION")) {
            return true;
        }
        if (!read_tour_keyword(reader, keyword)) {
            return false;
        }
    }
    return kiln_text_fail(text, "there is no TOUR_SECTION before this point");
}

// The numbers before a closing -1. In second place, -1 is a cost.
static size_t count_list(kiln_text text) {
    size_t count = 0;
    while (kiln_text_seek(&text)) {
        kiln_word word = kiln_text_word(&text);
        if (kiln_word_is(word, "-1") && count != 1) {
            break;
        }
        if (kiln_word_may_be_data(word)) {
            count++;
        } else {
            kiln_text_rest_of_line(&text);
        }
    }
    return count;
}

static size_t count_on_second_line(kiln_text text) {
    kiln_text_rest_of_line(&text);
    kiln_text_seek(&text);
    return kiln_text_count_numbers(&text);
}

// A list may follow `n cost`, or `n` on a line of its own, or nothing. Layout as well as count
// decides, so that a truncated list cannot be made up with its own header.
static bool read_list_header(solution_reader *reader) {
    kiln_text *text = &reader->text;
    kiln_text_skip_title(text);
    size_t count = count_list(*text);
    size_t on_first_line = kiln_text_count_numbers(text);
    kiln_number size = {0, 0};
    bool starts_with_size =
        kiln_word_number(kiln_text_peek(text), &size) && size.value == reader->length;
    bool laid_out_as_header =
        on_first_line == 1 ? count_on_second_line(*text) > 1 : on_first_line == 2 && count > 2;
    if (count == reader->length && !(starts_with_size && laid_out_as_header)) {
        return true;
    }
    bool has_cost = on_first_line == 2 || count == reader->length + 2;
    if (on_first_line > 2 && !(has_cost && starts_with_size)) {
        bool may_be_closed = reader->problem->kind == KILN_TSP && count == reader->length + 1;
        return may_be_closed || check_length(reader, (double)count);
    }
    if (!kiln_text_number(text, "the size", &size) || !check_length(reader, size.value)) {
        return false;
    }
    if (has_cost) {
        kiln_number cost;
        kiln_text_seek(text);
        if (!kiln_text_number(text, "the cost", &cost)) {
            return false;
        }
        state_cost(reader, cost);
    }
    return kiln_text_count_numbers(text) > 0 || kiln_text_end_line(text, "the cost");
}

static bool read_items(solution_reader *reader) {
    kiln_text *text = &reader->text;
    uint32_t length = reader->length;
    bool has_zero = false;
    bool has_length = false;
    for (uint32_t i = 0; i < length; i++) {
        if (!kiln_text_seek(text) || kiln_word_is(kiln_text_peek(text), "-1") ||
            kiln_word_is(kiln_text_peek(text), "EOF")) {
            return kiln_text_fail(text, "the list is truncated: it has %u of the %u entries", i,
                                  length);
        }
        if (!kiln_text_whole(text, "an entry", has_length, length - has_zero, &reader->items[i])) {
            return false;
        }
        has_zero = has_zero || reader->items[i] == 0;
        has_length = has_length || reader->items[i] == length;
    }
    if (has_zero) {
        kiln_notes_add(text->notes, "%s: the entries count from 0", text->name);
        for (uint32_t i = 0; i < length; i++) {
            reader->items[i]++;
        }
    }
    return true;
}

// TSPLIB ends a tour with -1, the section with another, and the file with EOF. Each is optional.
static bool read_end(solution_reader *reader) {
    static const char *const marks[] = {"-1", "-1", "EOF"};
    kiln_text *text = &reader->text;
    kiln_number home;
    if (reader->problem->kind == KILN_TSP && kiln_text_seek(text) &&
        kiln_word_number(kiln_text_peek(text), &home) && home.value == reader->items[0]) {
        kiln_text_word(text);
        kiln_text_note(text, "the tour names its first city again at its end");
    }
    for (size_t i = 0; i < KILN_COUNT(marks); i++) {
        if (kiln_text_seek(text) && kiln_word_is(kiln_text_peek(text), marks[i])) {
            kiln_text_word(text);
        }
    }
    return kiln_text_end(text, "the complete list");
}

// Fills in the inverse; or, if the items are no permutation, says what is wrong with them.
static bool invert(solution_reader *reader) {
    uint32_t repeated = 0;
    for (uint32_t i = 0; i < reader->length; i++) {
        uint32_t *place = &reader->inverse[reader->items[i] - 1];
        repeated = *place && !repeated ? reader->items[i] : repeated;
        *place = i + 1;
    }
    if (!repeated) {
        return true;
    }
    uint32_t missing = 1;
    while (reader->inverse[missing - 1]) {
        missing++;
    }
    const char *item = reader->problem->kind == KILN_TSP ? "city" : "location";
    kiln_score *score = &reader->verdict->score;
    snprintf(score->violated, sizeof score->violated,
             "%s %u appears more than once, and %s %u is missing", item, repeated, item, missing);
    return false;
}

static kiln_score score_list(const solution_reader *reader, const uint32_t *items) {
    kiln_problem_encode(reader->problem, items, reader->bits);
    return kiln_problem_score(reader->problem, reader->bits);
}

static bool is_as_stated(const solution_reader *reader, const kiln_score *score) {
    double stated = reader->verdict->stated_cost;
    bool whole = fabs(reader->problem->unit) == 1;
    return fabs(score->value - stated) <= (whole ? 0 : STATED_COST_TOLERANCE * fabs(stated));
}

static void note_other_cost(const solution_reader *reader) {
    kiln_notes_add(&reader->verdict->notes,
                   "%s: the costs differ: the file states %.15g, but it evaluates to %s",
                   reader->text.name, reader->verdict->stated_cost, reader->verdict->score.text);
}

static void judge_list(solution_reader *reader) {
    kiln_verdict *verdict = reader->verdict;
    if (!invert(reader)) {
        return;
    }
    verdict->has_cost = true;
    verdict->score = score_list(reader, reader->items);
    if (!verdict->has_stated_cost || is_as_stated(reader, &verdict->score)) {
        return;
    }
    kiln_score inverse = score_list(reader, reader->inverse);
    if (reader->problem->kind != KILN_TSP && is_as_stated(reader, &inverse)) {
        kiln_notes_add(&verdict->notes,
                       "%s: read inverted: the inverse permutation has the stated cost, while the "
                       "list as it stands costs %s",
                       reader->text.name, verdict->score.text);
        verdict->score = inverse;
        verdict->inverted = true;
    } else {
        score_list(reader, reader->items);
        note_other_cost(reader);
    }
}

// A value beyond its variable's bounds has no bits.
static bool encode_values(solution_reader *reader) {
    const kiln_model *model = reader->problem->model;
    kiln_verdict *verdict = reader->verdict;
    verdict->bits = kiln_allocate(reader->problem->variables, 1, reader->text.error);
    if (!verdict->bits) {
        return false;
    }
    if (!kiln_encode_values(model, verdict->values, verdict->bits)) {
        free(verdict->bits);
        verdict->bits = NULL;
    }
    return true;
}

static bool read_values(solution_reader *reader) {
    if (!kiln_read_values(&reader->text, reader->problem, reader->verdict) ||
        !encode_values(reader)) {
        return false;
    }
    if (reader->verdict->has_stated_cost && !is_as_stated(reader, &reader->verdict->score)) {
        note_other_cost(reader);
    }
    return true;
}

static bool read_answer(solution_reader *reader) {
    if (kiln_is_model(reader->problem)) {
        return kiln_text_fail(&reader->text,
                              "no line names one of the model's variables; write a name and its "
                              "value on each line, as in '%s 1'",
                              kiln_problem_variable_name(reader->problem, 0));
    }
    if (reader->length == 0 || holds_bits(reader->text, reader->problem->variables)) {
        return read_bits(reader);
    }
    bool is_tour = kiln_looks_like_tsplib(reader->text);
    if (is_tour && reader->problem->kind != KILN_TSP) {
        return kiln_text_fail(&reader->text, "this is a TSPLIB file, but the problem is no TSP");
    }
    if (!(is_tour ? read_tour_header(reader) : read_list_header(reader)) || !read_items(reader) ||
        !read_end(reader)) {
        return false;
    }
    judge_list(reader);
    return true;
}

bool kiln_solution_parse(kiln_verdict *verdict, kiln_source *source, const kiln_problem *problem,
                         kiln_error *error) {
    *verdict = (kiln_verdict){0};
    solution_reader reader = {
        .problem = problem, .verdict = verdict, .length = kiln_problem_permutation_length(problem)};
    if (!kiln_text_open(&reader.text, source, &verdict->notes, error)) {
        return false;
    }
    if (problem->model && kiln_holds_values(reader.text, problem->model)) {
        return read_values(&reader);
    }
    blank_punctuation(source->bytes);
    reader.items = kiln_allocate(reader.length, sizeof *reader.items, error);
    reader.inverse = kiln_allocate(reader.length, sizeof *reader.inverse, error);
    reader.bits = kiln_allocate(problem->variables, 1, error);
    bool read = reader.items && reader.inverse && reader.bits && read_answer(&reader);
    free(reader.items);
    free(reader.inverse);
    if (read && verdict->has_cost) {
        verdict->bits = reader.bits;
    } else {
        free(reader.bits);
    }
    return read;
}

void kiln_verdict_free(kiln_verdict *verdict) {
    free(verdict->values);
    free(verdict->bits);
    kiln_notes_free(&verdict->notes);
}

bool kiln_solution_check(kiln_verdict *verdict, const char *path, const kiln_problem *problem,
                         kiln_error *error) {
    *verdict = (kiln_verdict){0};
    kiln_source source;
    bool read = kiln_source_load(&source, path, error) &&
                kiln_solution_parse(verdict, &source, problem, error);
    kiln_source_free(&source);
    return read;
}
