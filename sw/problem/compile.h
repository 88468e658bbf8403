// The steps that turn a model into a problem over bits, in their order. Only sw/problem uses them.
#ifndef KILN_COMPILE_H
#define KILN_COMPILE_H

#include "problem/problem.h"

typedef struct {
    kiln_problem *problem;
    kiln_model *model;
    const char *source; // the file's name, or NULL
    kiln_error *error;
} kiln_compilation;

// Sets an input error, after the file and line where they are known.
KILN_PRINTF(3)
void kiln_compile_error(const kiln_compilation *work, size_t line, const char *format, ...);
#define kiln_compile_fail(...) (kiln_compile_error(__VA_ARGS__), false)

// Fills in the model's `whole`.
bool kiln_scale_rows(const kiln_compilation *work);

// Fills in each variable's `lower` and `upper`, and refuses a row that no state can meet.
bool kiln_infer_bounds(const kiln_compilation *work);

// Gives the problem its constraints, from all of its rows over bits. A grid renumbers the bits.
bool kiln_classify_rows(const kiln_compilation *work, const kiln_linear *rows);

#endif
