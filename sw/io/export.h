// Writes a problem's matrices for other tools.
#ifndef KILN_EXPORT_H
#define KILN_EXPORT_H

#include <stdio.h>

#include "problem/formulate.h"

#define KILN_EXPORT_NAMES "npz|qubo|coo|lp"

typedef enum {
    KILN_EXPORT_NPZ,
    KILN_EXPORT_QBSOLV,
    KILN_EXPORT_COO,
    KILN_EXPORT_LP
} kiln_export_format;

// The format that `name` gives, or if that is NULL, the extension of `path`.
bool kiln_export_choose(const char *name, const char *path, kiln_export_format *format,
                        kiln_error *error);

// With a `penalty`, the file holds C + penalty x G. Without, only .npz can hold G, and
// only LP a model's rows.
bool kiln_export(const char *path, kiln_export_format format, const kiln_problem *problem,
                 const double *penalty, kiln_notes *notes, kiln_error *error);

// The rest is for the writers: one function to be written, C or G or a sum of both.
typedef struct {
    const kiln_problem *problem;
    bool has_cost;
    double constraint_step; // what one step of the integer G adds
} kiln_combination;

// A coefficient in the file's units, to be minimised. A long double holds every whole one exactly.
long double kiln_combination_value(const kiln_combination *combination, int64_t cost,
                                   int64_t constraint);
long double kiln_combination_constant(const kiln_combination *combination);

// `constraint` may be NULL.
bool kiln_write_npz(FILE *stream, const kiln_combination *cost, const kiln_combination *constraint,
                    kiln_error *error);

// A model as it was stated.
bool kiln_write_model_lp(FILE *stream, const kiln_problem *problem, kiln_notes *notes,
                         kiln_error *error);

// Any other problem, over its bits, and `with_grid` its one-hot rows and columns.
void kiln_write_matrix_lp(FILE *stream, const kiln_combination *combination, kiln_row *row,
                          bool with_grid, kiln_notes *notes);

#endif
