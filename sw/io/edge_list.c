// The formats that start with the line `VARIABLES ENTRIES`: Biq Mac, MQLib, Gset, the .qs files of
// QOBLIB and Zimpl, and OR-Library's bqp files, which hold several such problems.
#include <string.h>

#include "io/sparse.h"

enum { MAX_PROBLEMS = 10000 };

#define ONE_HALF .first_index = 1, .mirror = KILN_MIRROR_IMPLIED

static const kiln_dialect biqmac = {"Biq Mac", "#", ONE_HALF, .coupling_factor = 2};
static const kiln_dialect qs = {".qs", "#c", ONE_HALF, .coupling_factor = 2};
static const kiln_dialect mqlib = {"MQLib", "#", ONE_HALF, .coupling_factor = 2, .maximise = true};
static const kiln_dialect orlib = {"bqp", "#", ONE_HALF, .coupling_factor = 2, .maximise = true};
static const kiln_dialect gset = {
    "Gset", "#", ONE_HALF, .coupling_factor = 1, .basis = KILN_BASIS_CUT, .maximise = true};

static bool read_list(kiln_sparse *reader) {
    kiln_text *text = reader->text;
    if (!kiln_sparse_skip_comments(reader)) {
        return false;
    }
    if (reader->dialect == &qs && kiln_word_is(kiln_text_peek(text), "p")) {
        kiln_text_word(text);
    }
    kiln_text_skip_title(text);
    if (kiln_text_count_numbers(text) == 3 && !kiln_rule_out_bare_entries(text)) {
        return false;
    }
    return kiln_text_whole(text, "the number of variables", 1, KILN_MAX_VARIABLES,
                           &reader->variables) &&
           kiln_text_whole(text, "the number of entries", 0, KILN_MAX_TERMS,
                           &reader->stated_entries) &&
           kiln_sparse_read_counted(reader);
}

static bool read_as(kiln_text *text, const kiln_dialect *dialect, kiln_problem *problem) {
    kiln_sparse reader = kiln_sparse_start(text, dialect);
    return kiln_sparse_finish(&reader, read_list(&reader), problem);
}

bool kiln_read_biqmac(kiln_text *text, kiln_problem *problem) {
    return read_as(text, &biqmac, problem);
}

bool kiln_read_qs(kiln_text *text, kiln_problem *problem) {
    return read_as(text, &qs, problem);
}

bool kiln_read_mqlib(kiln_text *text, kiln_problem *problem) {
    return read_as(text, &mqlib, problem);
}

bool kiln_read_gset(kiln_text *text, kiln_problem *problem) {
    return kiln_looks_like_matrix_market(*text) ? kiln_read_matrix_market_graph(text, problem)
                                                : read_as(text, &gset, problem);
}

static bool check_pick(const kiln_text *text, uint32_t count) {
    if (text->pick > count) {
        return kiln_text_fail(text, "there is no problem %u: the file holds %u", text->pick, count);
    }
    return text->pick > 0 || count == 1 ||
           kiln_text_fail(text,
                          "this OR-Library file holds %u problems; pick one with --format orlib:1 "
                          "to orlib:%u",
                          count, count);
}

// Every problem is read, so that a wrong count in any of them is found.
bool kiln_read_orlib(kiln_text *text, kiln_problem *problem) {
    uint32_t count = 0;
    kiln_text_skip_title(text);
    bool read = kiln_text_whole(text, "the number of problems", 1, MAX_PROBLEMS, &count) &&
                kiln_text_end_line(text, "the number of problems") && check_pick(text, count);
    for (uint32_t number = 1; read && number <= count; number++) {
        kiln_sparse reader = kiln_sparse_start(text, &orlib);
        reader.more_follows = number < count;
        kiln_text ahead = *text;
        read = (kiln_text_seek(&ahead) ||
                kiln_text_fail(text, "the file is truncated: it has %u of the %u problems",
                               number - 1, count)) &&
               read_list(&reader);
        if (number == KILN_MAX(text->pick, 1)) {
            read = kiln_sparse_finish(&reader, read, problem);
        }
        kiln_terms_free(&reader.terms);
    }
    return read;
}

// Zimpl writes these comments above the size.
bool kiln_looks_like_qs(kiln_text text) {
    for (; *text.at != '\0' && kiln_text_count_numbers(&text) == 0; text.at += *text.at == '\n') {
        text.at += strspn(text.at, "#c \t");
        kiln_word word = kiln_text_word(&text);
        if (kiln_word_is(word, "Vars") && kiln_word_is(kiln_text_peek(&text), "Non-zeros")) {
            return true;
        }
        kiln_text_rest_of_line(&text);
    }
    return false;
}
