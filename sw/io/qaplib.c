// QAPLIB: the size, then the flow and distance matrices.
#include "io/readers.h"

enum { MAX_HEADER_NUMBERS = 3 };

// The first line is `n`, `n optimum` or `n optimum best`; a longer one already holds entries. Where
// the optimum is unknown, such files put zero or a negated bound in its place.
static bool read_header(kiln_text *text, kiln_problem *problem, uint32_t *n) {
    kiln_text_skip_title(text);
    size_t numbers = kiln_text_count_numbers(text);
    if (!kiln_text_whole(text, "the number of facilities", 1, KILN_MAX_FACILITIES, n)) {
        return false;
    }
    if (numbers > MAX_HEADER_NUMBERS) {
        return true;
    }
    kiln_number optimum = {0, 0};
    if (numbers > 1 && !kiln_text_number(text, "the optimum", &optimum)) {
        return false;
    }
    kiln_number best = optimum;
    if (numbers > 2 && !kiln_text_number(text, "the best known cost", &best)) {
        return false;
    }
    problem->has_optimum = optimum.value > 0 && best.value == optimum.value;
    problem->optimum = problem->has_optimum ? optimum.value : 0;
    return kiln_text_end_line(text, "the size");
}

static bool read_matrix(kiln_text *text, const char *what, uint32_t n, kiln_matrix *matrix) {
    if (!kiln_matrix_init(matrix, n, text->error)) {
        return false;
    }
    for (uint32_t i = 0; i < n * n; i++) {
        kiln_number number;
        if (!kiln_text_entry(text, what, i, (size_t)n * n, &number)) {
            return false;
        }
        if (!kiln_matrix_set(matrix, i / n, i % n, number, text->error)) {
            return kiln_text_locate_error(text);
        }
    }
    return true;
}

bool kiln_read_qaplib(kiln_text *text, kiln_problem *problem) {
    uint32_t n = 0;
    kiln_matrix flow = {0};
    kiln_matrix distance = {0};
    bool read =
        read_header(text, problem, &n) &&
        kiln_text_can_hold(text, 2 * (size_t)n * n, "the two matrices") &&
        read_matrix(text, "the first matrix", n, &flow) &&
        read_matrix(text, "the second matrix", n, &distance) &&
        kiln_text_end(text, "the two matrices; is the size on the first line right?") &&
        (kiln_build_qap(problem, &flow, &distance, text->error) || kiln_text_locate_error(text));
    kiln_matrix_free(&flow);
    kiln_matrix_free(&distance);
    return read;
}

// The count of numbers must be right. Unless `is_likely`, they must also not be a list or a table
// that merely starts with n.
bool kiln_fits_qaplib(const kiln_outline *outline, bool is_likely) {
    size_t on_first_line = outline->heads[0].numbers;
    size_t header = on_first_line > MAX_HEADER_NUMBERS ? 1 : on_first_line;
    double n = outline->heads[0].values[0];
    bool is_table = on_first_line > 1 && outline->lines > 1 && outline->is_rectangle &&
                    ((double)on_first_line != n || kiln_line_is_entry(&outline->heads[0]));
    return n >= 1 && (double)(outline->numbers - header) == 2 * n * n && (is_likely || !is_table);
}
