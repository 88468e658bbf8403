#include "io/sparse.h"

#include <stdlib.h>
#include <string.h>

// Where a pair of variables is listed, and which terms it made.
struct kiln_listing {
    uint32_t low;
    uint32_t high;
    uint32_t line;
    uint32_t first_term;
    uint8_t terms;
    bool reversed;
};

kiln_sparse kiln_sparse_start(kiln_text *text, const kiln_dialect *dialect) {
    return (kiln_sparse){.text = text,
                         .dialect = dialect,
                         .terms = {.basis = dialect->basis, .maximise = dialect->maximise}};
}

bool kiln_sparse_skip_comments(kiln_sparse *reader) {
    kiln_text *text = reader->text;
    for (kiln_text ahead = *text;; kiln_text_rest_of_line(&ahead)) {
        for (; *ahead.at == '\n' || *ahead.at == ' ' || *ahead.at == '\t'; ahead.at++) {
            ahead.line += *ahead.at == '\n';
        }
        if (*ahead.at == '\0') {
            text->at = ahead.at;
            return true;
        }
        if (strchr(reader->dialect->comment_marks, *ahead.at)) {
            ahead.at++;
        } else if (!reader->settings.takes_vartype ||
                   kiln_word_is_numeric(kiln_text_peek(&ahead)) ||
                   !kiln_line_gives_vartype(ahead)) {
            *text = ahead;
            return true;
        }
        if (!kiln_read_settings(&reader->settings, ahead, &reader->terms)) {
            return false;
        }
    }
}

static bool read_entry(kiln_sparse *reader) {
    kiln_text *text = reader->text;
    uint32_t first = reader->dialect->first_index;
    bool counted = reader->stated_entries != KILN_UNCOUNTED;
    uint32_t last = (counted ? reader->variables : KILN_MAX_VARIABLES) - 1 + first;
    uint32_t row = 0;
    uint32_t column = 0;
    kiln_number number = {1, 0};
    if (!kiln_text_whole(text, "the first index", first, last, &row) ||
        !kiln_text_whole(text, "the second index", first, last, &column) ||
        (!reader->dialect->has_no_values && !kiln_text_number(text, "the value", &number)) ||
        !kiln_text_end_line(text, "an entry's two indices and value")) {
        return false;
    }
    if (row == column && reader->terms.basis == KILN_BASIS_CUT) {
        return kiln_text_fail(text, "an edge joins node %u to itself; is this a QUBO, not a graph?",
                              row);
    }
    reader->entries++;
    reader->diagonal_entries += row == column;
    reader->variables = KILN_MAX(reader->variables, KILN_MAX(row, column) + 1 - first);
    double factor = row == column ? 1 : reader->dialect->coupling_factor;
    number = (kiln_number){number.value * factor, number.excess * factor};
    size_t first_term = reader->terms.count;
    if (!kiln_terms_add(&reader->terms, row - first, column - first, number, text->error)) {
        return kiln_text_locate_error(text);
    }
    if (reader->listings) {
        reader->listings[reader->entries - 1] =
            (kiln_listing){.low = KILN_MIN(row, column),
                           .high = KILN_MAX(row, column),
                           .line = (uint32_t)text->line,
                           .first_term = (uint32_t)first_term,
                           .terms = (uint8_t)(reader->terms.count - first_term),
                           .reversed = row > column};
    }
    return true;
}

// Where no count would show a lost entry, a line shaped like one is never taken for text.
bool kiln_sparse_at_text(const kiln_sparse *reader) {
    kiln_text ahead = *reader->text;
    kiln_word first = kiln_text_word(&ahead);
    bool is_due =
        reader->stated_entries != KILN_UNCOUNTED && reader->entries < reader->stated_entries;
    if (is_due ? kiln_word_is_numeric(first) : kiln_word_may_be_data(first)) {
        return false;
    }
    kiln_word second = kiln_text_word(&ahead);
    bool has_joined_indices = kiln_word_is_numeric(first) && kiln_word_may_be_data(second);
    return reader->stated_entries != KILN_UNCOUNTED ||
           (!has_joined_indices && kiln_text_count_numbers(&ahead) == 0);
}

bool kiln_sparse_read_entries(kiln_sparse *reader) {
    kiln_text *text = reader->text;
    while (kiln_sparse_skip_comments(reader)) {
        if (*text->at == '\0' ||
            (reader->more_follows && reader->entries == reader->stated_entries)) {
            return true;
        }
        if (kiln_sparse_at_text(reader)) {
            kiln_text_ignore_line(text);
        } else if (reader->entries == reader->stated_entries) {
            return kiln_text_fail(text, "there are more entries than the %u that the header states",
                                  reader->stated_entries);
        } else if (!read_entry(reader)) {
            return false;
        }
    }
    return false;
}

static int compare_pairs(const kiln_listing *a, const kiln_listing *b) {
    return a->low != b->low ? (a->low > b->low) - (a->low < b->low)
                            : (a->high > b->high) - (a->high < b->high);
}

static int compare_listings(const void *left, const void *right) {
    const kiln_listing *a = left;
    const kiln_listing *b = right;
    int order = compare_pairs(a, b);
    order = order != 0 ? order : a->reversed - b->reversed;
    return order != 0 ? order : (a->line > b->line) - (a->line < b->line);
}

static void drop_entry(kiln_sparse *reader, const kiln_listing *entry) {
    for (uint32_t i = 0; i < entry->terms; i++) {
        reader->terms.items[entry->first_term + i].value = 0;
    }
}

// Each way of listing a pair again is noted once.
static bool settle_repeat(kiln_sparse *reader, const kiln_listing *first,
                          const kiln_listing *second, bool noted[2]) {
    const kiln_dialect *dialect = reader->dialect;
    bool is_mirror = first->reversed != second->reversed;
    uint32_t earlier = KILN_MIN(first->line, second->line);
    kiln_text place = *reader->text;
    place.line = KILN_MAX(first->line, second->line);
    if (is_mirror && dialect->mirror == KILN_MIRROR_IMPLIED) {
        return kiln_text_fail(&place,
                              "the pair %u %u is also on line %u, the other way round; in a %s "
                              "file one entry stands for both, so list it once",
                              first->low, first->high, earlier, dialect->name);
    }
    bool replaces = !is_mirror && dialect->last_repeat_wins;
    if (replaces) {
        drop_entry(reader, first);
    }
    if (!noted[is_mirror] && !(is_mirror && dialect->mirror == KILN_MIRROR_USUAL)) {
        kiln_text_note(&place, "the pair %u %u is also on line %u%s; %s", first->low, first->high,
                       earlier, is_mirror ? ", the other way round" : "",
                       replaces ? "of repeated entries the last one wins, as in qbsolv"
                                : "repeats are added up");
        noted[is_mirror] = true;
    }
    return true;
}

static bool check_repeats(kiln_sparse *reader) {
    kiln_listing *listings = reader->listings;
    bool noted[2] = {false, false};
    qsort(listings, reader->entries, sizeof *listings, compare_listings);
    for (uint32_t i = 1; i < reader->entries; i++) {
        if (compare_pairs(&listings[i - 1], &listings[i]) == 0 &&
            !settle_repeat(reader, &listings[i - 1], &listings[i], noted)) {
            return false;
        }
    }
    return true;
}

bool kiln_sparse_read_counted(kiln_sparse *reader) {
    kiln_text *text = reader->text;
    uint32_t stated = reader->stated_entries;
    if (!kiln_text_end_line(text, "the header") ||
        !kiln_text_can_hold(text, (reader->dialect->has_no_values ? 2 : 3) * (size_t)stated,
                            "the entries")) {
        return false;
    }
    reader->listings = kiln_allocate(stated, sizeof *reader->listings, text->error);
    bool read = reader->listings && kiln_sparse_read_entries(reader) &&
                (reader->entries == stated ||
                 kiln_text_fail(text, "the file is truncated: it has %u of the %u entries",
                                reader->entries, stated)) &&
                check_repeats(reader);
    free(reader->listings);
    return read;
}

bool kiln_sparse_finish(kiln_sparse *reader, bool read, kiln_problem *problem) {
    kiln_apply_scale(&reader->terms, reader->settings.scale);
    read = read && (kiln_build_qubo(problem, reader->variables, &reader->terms, NULL, true,
                                    reader->text->error) ||
                    kiln_text_locate_error(reader->text));
    kiln_terms_free(&reader->terms);
    return read;
}
