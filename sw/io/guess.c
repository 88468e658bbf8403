// Text with neither marks nor a telling extension is known by its shape. Where that leaves doubt,
// the message names the formats that fit.
#include <string.h>

#include "io/readers.h"

static bool starts_as_size_and_list(const kiln_line_outline heads[2]) {
    return heads[0].numbers == 2 && kiln_line_is_entry(&heads[1]);
}

// A count, then only sizes and entries. Three lines of that shape may also be a lower triangle.
static bool fits_orlib(const kiln_outline *outline) {
    const kiln_line_outline *heads = outline->heads;
    size_t sizes = outline->lines - 1 - outline->entries;
    return heads[0].numbers == 1 && starts_as_size_and_list(&heads[1]) &&
           outline->numbers == 1 + 2 * sizes + 3 * outline->entries &&
           (outline->lines > 3 || (heads[0].values[0] == 1 && heads[1].values[1] == 1));
}

static bool is_bare_entries(const kiln_outline *outline) {
    return kiln_line_is_entry(&outline->heads[0]) && outline->entries + 1 == outline->lines;
}

static bool refuse_bare_entries(const kiln_text *text, const kiln_outline *outline) {
    if (kiln_starts_with_size(outline) && outline->lines != 3) {
        return kiln_text_refuse(text,
                                "this looks like a size followed by entries 'i j value', but no "
                                "format is named; for a Matrix Market file, start it with "
                                "'%%%%MatrixMarket matrix coordinate real general'");
    }
    bool is_numbered = outline->lines > 2 && outline->heads[0].values[0] <= 1 &&
                       outline->heads[1].values[0] == outline->heads[0].values[0] + 1 &&
                       outline->heads[2].values[0] == outline->heads[0].values[0] + 2;
    const char *other = is_numbered ? "; for numbered points, --format coordinates" : "";
    return kiln_text_refuse(
        text,
        "this looks like a list of entries 'i j value' with no header; give "
        "--format coo if the variables are 0 or 1, or --format coo-spin if they are "
        "spins%s",
        outline->lines == 3 ? "; for a 3 by 3 QUBO, --format matrix" : other);
}

bool kiln_rule_out_bare_entries(const kiln_text *text) {
    kiln_outline outline = kiln_outline_of(*text);
    return !is_bare_entries(&outline) || refuse_bare_entries(text, &outline);
}

static bool refuse_edge_list(const kiln_text *text, const kiln_outline *outline) {
    if (outline->has_diagonal) {
        return kiln_text_refuse(text,
                                "two formats look like this, and differ in sign; give --format "
                                "biqmac (minimise a QUBO) or --format mqlib (maximise it)");
    }
    return kiln_text_refuse(text,
                            "three formats look like this, and differ in sign; give --format "
                            "biqmac (minimise a QUBO), mqlib (maximise a QUBO) or gset (maximise "
                            "a cut)");
}

// As print() shows one, perhaps after `Q = ` or inside `defaultdict(...)`: {(0, 1): 2, ...}.
static bool looks_like_python(kiln_text text) {
    for (; kiln_text_seek(&text) && kiln_text_count_numbers(&text) == 0;
         kiln_text_rest_of_line(&text)) {
        const char *brace = text.at + strcspn(text.at, "{\n");
        if (*brace == '{') {
            const char *key = brace + 1 + strspn(brace + 1, " \t\n");
            size_t digits = strspn(key, "0123456789");
            return *key == '(' || *key == '\'' || (digits > 0 && key[digits] == ':');
        }
    }
    return false;
}

// Replaces the error if the shape shows more of what is wrong.
static void explain_by_shape(const kiln_text *text, const kiln_outline *outline) {
    const kiln_line_outline *first = &outline->heads[0];
    double n = first->values[0];
    if (starts_as_size_and_list(first) && outline->entries + 1 == outline->lines) {
        kiln_text_set_file_error(
            text,
            "this looks like a Biq Mac, MQLib or Gset file that is truncated or has "
            "a wrong header: line %zu states %.15g entries, and there are %zu",
            first->line, first->values[1], outline->entries);
    } else if (first->numbers == 1 && outline->numbers > outline->lines && n >= 1) {
        kiln_text_set_file_error(
            text,
            "line %zu may state the size %.15g, but %zu numbers follow: a QAPLIB "
            "file would have %.15g, and a matrix %.15g, a row to a line",
            first->line, n, outline->numbers - 1, 2 * n * n, n * n);
    }
}

bool kiln_read_unmarked(kiln_text *text, bool may_be_qaplib, kiln_problem *problem) {
    if (looks_like_python(*text)) {
        return kiln_text_refuse(text,
                                "this looks like a Python dictionary; give it to Kiln's Python "
                                "package, as kiln.KilnSampler().sample_qubo(Q), or write it as "
                                "lines of 'i j value' and give --format coo");
    }
    kiln_outline outline = kiln_outline_of(*text);
    if (outline.heads[0].numbers == 2 && kiln_starts_with_size(&outline) &&
        outline.largest_index <= outline.heads[0].values[0]) {
        return refuse_edge_list(text, &outline);
    }
    if (fits_orlib(&outline)) {
        return kiln_read_orlib(text, problem);
    }
    if (kiln_fits_qaplib(&outline, may_be_qaplib)) {
        return kiln_read_qaplib(text, problem);
    }
    if (is_bare_entries(&outline) && !outline.has_title) {
        return refuse_bare_entries(text, &outline);
    }
    bool is_table = false;
    bool read = kiln_read_table(text, problem, &is_table);
    if (is_table) {
        return read;
    }
    if (may_be_qaplib) {
        return kiln_read_qaplib(text, problem);
    }
    explain_by_shape(text, &outline);
    return false;
}
