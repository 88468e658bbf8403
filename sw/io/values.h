// Solution files of named variables, for a problem that has a model.
#ifndef KILN_VALUES_H
#define KILN_VALUES_H

#include <stdio.h>

#include "io/solution.h"
#include "io/text.h"

// Whether some line gives a value to one of the model's variables, or states the objective's.
bool kiln_holds_values(kiln_text text, const kiln_model *model);

bool kiln_read_values(kiln_text *text, const kiln_problem *problem, kiln_verdict *verdict);

void kiln_write_values(FILE *stream, const kiln_problem *problem, const uint8_t *bits,
                       const kiln_score *score);

#endif
