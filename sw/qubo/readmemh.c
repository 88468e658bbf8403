#include "qubo/readmemh.h"

#include <inttypes.h>
#include <stdlib.h>

#include "io/output.h"

// The text lists zeros too, so a large sparse problem would fill a disk.
enum { MAX_VARIABLES = 1 << 14 };

static void write_word(FILE *stream, int64_t value, unsigned bits) {
    fprintf(stream, "%0*" PRIx64 "\n", (int)(bits + 3) / 4,
            (uint64_t)value & (UINT64_MAX >> (64 - bits)));
}

bool kiln_image_write(const char *path, const kiln_image *image, const kiln_quantisation *report,
                      double unit, kiln_error *error) {
    if (image->size > MAX_VARIABLES) {
        return kiln_fail(error, KILN_ERROR_INPUT,
                         "%s: an image file lists every coupling, so it takes up to %d variables, "
                         "not %u",
                         path, MAX_VARIABLES, image->size);
    }
    int64_t *couplings = kiln_allocate(image->size, sizeof *couplings, error);
    kiln_output output;
    if (!couplings || !kiln_output_open(&output, path, error)) {
        free(couplings);
        return false;
    }
    fprintf(output.stream,
            "// kiln-image %d\n// variables %u\n// weight_bits %u\n// bias_bits %u\n"
            "// unit %.17g\n// constant %.17g\n",
            KILN_IMAGE_FORMAT_VERSION, image->size, report->weight_bits, report->bias_bits,
            unit / report->scale, unit * report->constant);
    for (uint32_t row = 0; row < image->size; row++) {
        kiln_image_row(image, row, couplings);
        fprintf(output.stream, "// row %u\n", row);
        for (uint32_t j = 0; j < image->size; j++) {
            write_word(output.stream, couplings[j], report->weight_bits);
        }
    }
    fputs("// biases\n", output.stream);
    for (uint32_t j = 0; j < image->size; j++) {
        write_word(output.stream, image->bias[j], report->bias_bits);
    }
    free(couplings);
    return kiln_output_commit(&output, error);
}
