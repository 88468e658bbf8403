// dimod's COO: entries that count from 0, with no size, and a vartype in a comment.
#include "io/sparse.h"

static const kiln_dialect coo = {"COO", "#", .coupling_factor = 1};

// Nothing else in this format would show that a line such as `ROWS COLUMNS ENTRIES` is no entry.
static bool check_for_size_line(const kiln_text *text) {
    kiln_outline outline = kiln_outline_of(*text);
    const kiln_line_outline *first = &outline.heads[0];
    kiln_text place = *text;
    place.line = first->line;
    if (kiln_starts_with_size(&outline) && first->numbers == 2) {
        return kiln_text_fail(&place, "this line is a size, which a COO file does not have; give "
                                      "--format biqmac, mqlib or gset");
    }
    if (!kiln_starts_with_size(&outline)) {
        return true;
    }
    if (kiln_looks_like_coo(*text)) {
        kiln_text_note(&place, "this line is read as an entry, though it also fits as a size");
        return true;
    }
    return kiln_text_fail(&place,
                          "this line looks like a size, since it counts the entries below it. If "
                          "it is one, remove it, or start a Matrix Market file with "
                          "'%%%%MatrixMarket matrix coordinate real general'; if it is an entry, "
                          "start the file with '# vartype=BINARY' or '# vartype=SPIN'");
}

static bool read_coo(kiln_text *text, bool spin, kiln_problem *problem) {
    kiln_sparse reader = kiln_sparse_start(text, &coo);
    reader.stated_entries = KILN_UNCOUNTED;
    reader.settings = (kiln_file_settings){.takes_vartype = true, .has_vartype = spin};
    reader.terms.basis = spin ? KILN_BASIS_SPIN : KILN_BASIS_BINARY;
    bool read = check_for_size_line(text) && kiln_sparse_read_entries(&reader) &&
                (reader.entries > 0 || kiln_text_fail(text, "the file has no entries"));
    if (!reader.settings.has_vartype) {
        kiln_notes_add(text->notes,
                       "%s: no '# vartype=' line, so the variables are read as binary; for spins, "
                       "give --format coo-spin",
                       text->name);
    }
    return kiln_sparse_finish(&reader, read, problem);
}

bool kiln_read_coo(kiln_text *text, kiln_problem *problem) {
    return kiln_looks_like_matrix_market(*text) ? kiln_read_matrix_market(text, problem)
                                                : read_coo(text, false, problem);
}

bool kiln_read_coo_spin(kiln_text *text, kiln_problem *problem) {
    if (kiln_looks_like_matrix_market(*text)) {
        return kiln_text_fail(text, "this is a Matrix Market file, which holds a QUBO and not "
                                    "spins; give --format mtx");
    }
    return read_coo(text, true, problem);
}

bool kiln_looks_like_coo(kiln_text text) {
    for (; *text.at != '\0' && kiln_text_count_numbers(&text) == 0; text.at += *text.at == '\n') {
        if (kiln_line_gives_vartype(text)) {
            return true;
        }
        kiln_text_rest_of_line(&text);
    }
    return false;
}
