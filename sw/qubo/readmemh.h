// A single-flip image as text for Verilog's $readmemh. docs/quantisation.md describes the format.
#ifndef KILN_READMEMH_H
#define KILN_READMEMH_H

#include "qubo/quantise.h"

enum { KILN_IMAGE_FORMAT_VERSION = 1 };

// `unit` is one step of the integer cost in the file's units.
bool kiln_image_write(const char *path, const kiln_image *image, const kiln_quantisation *report,
                      double unit, kiln_error *error);

#endif
