// Writes a problem's matrices for other tools.
#ifndef KILN_EXPORT_H
#define KILN_EXPORT_H

#include <stdio.h>

#include "problem/formulate.h"

#define KILN_EXPORT_NAMES "npz|qubo|coo"

typedef enum { KILN_EXPORT_NPZ, KILN_EXPORT_QBSOLV, KILN_EXPORT_COO } kiln_export_format;

// The format that `name` gives, or if that is NULL, the extension of `path`.
bool kiln_export_choose(const char *name, const char *path, kiln_export_format *format,
                        kiln_error *error);

// With a `penalty`, the file holds C + penalty x G. Without, only .npz can hold a constraint.
bool kiln_export(const char *path, kiln_export_format format, const kiln_problem *problem,
                 const double *penalty, kiln_notes *notes, kiln_error *error);

// The rest is for the writers: one function to be written, C or G or a sum of both.
typedef struct {
    const kiln_problem *problem;
    bool has_cost;
    double constraint_step; // what one step of the integer G adds
} kiln_blend;

// A coefficient in the file's units, to be minimised. A long double holds every whole one exactly.
long double kiln_blend_value(const kiln_blend *blend, int64_t cost, int64_t constraint);
long double kiln_blend_constant(const kiln_blend *blend);

// `constraint` may be NULL.
bool kiln_write_npz(FILE *stream, const kiln_blend *cost, const kiln_blend *constraint,
                    kiln_error *error);

#endif
