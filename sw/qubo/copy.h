// A short cut past measuring and quantising, for a QUBO that needs neither.
#ifndef KILN_COPY_H
#define KILN_COPY_H

#include "qubo/quantise.h"

// The image and the report that kiln_quantise() would give, in a fraction of the time. NULL unless
// the objective is a plain QUBO that fits `widths` as it is.
kiln_image *kiln_copy_qubo(const kiln_objective *objective, kiln_widths widths,
                           kiln_quantisation *report);

#endif
