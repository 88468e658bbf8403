// What the readers and the writer of NumPy's files share.
#ifndef KILN_NPZ_H
#define KILN_NPZ_H

#include "io/npy.h"
#include "io/readers.h"

// The paper's names for the arrays.
#define KILN_NPZ_COST "cost_function_qubo"
#define KILN_NPZ_COST_CONSTANT "cost_function_constant"
#define KILN_NPZ_CONSTRAINT "constraint_function_qubo"
#define KILN_NPZ_CONSTRAINT_CONSTANT "constraint_function_constant"

// In these, messages name the cause but not the file.

// Adds a square matrix to `terms`, and stores its side.
bool kiln_add_dense_array(kiln_npy *array, uint32_t *variables, kiln_terms *terms,
                          kiln_error *error);

// Makes a problem of an array that stands alone. `name` is for notes.
bool kiln_read_array(kiln_npy *array, kiln_array_use use, const char *name, kiln_problem *problem,
                     kiln_error *error);

// What scipy.sparse.save_npz() writes.
bool kiln_is_scipy_archive(zip_t *zip);
bool kiln_read_scipy_archive(zip_t *zip, kiln_problem *problem, kiln_error *error);

#endif
