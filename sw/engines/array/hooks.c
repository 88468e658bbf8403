// What the back ends need in order to run the array.
#include "engines/array/tuned.h"

static kiln_capacity needs(const void *image) {
    const kiln_array_image *own = image;
    return (kiln_capacity){.engine = KILN_CORE_ARRAY, .size = own->size, .widths = own->widths};
}

static bool run_model(const void *image, const kiln_job *job, unsigned field_bits,
                      kiln_kernel kernel, kiln_outcome *outcome, kiln_error *error) {
    kiln_array_job own = *(const kiln_array_job *)job->details;
    own.keep_going = job->keep_going;
    own.context = job->context;
    kiln_array_shape shape = {own.lanes,
                              KILN_MIN(field_bits, (unsigned)KILN_ARRAY_MOST_FIELD_BITS)};
    kiln_array_outcome *details = outcome->details;
    if (!kiln_array_model(shape, image, &own, kernel, details, error)) {
        return false;
    }
    outcome->stop = details->stop;
    outcome->iterations = details->iterations;
    outcome->cycles = 0;
    return true;
}

const kiln_hooks kiln_array_hooks = {
    .engine = KILN_CORE_ARRAY,
    .size_noun = "variables",
    .weight_noun = "bits a coupling",
    .needs = needs,
    .model = run_model,
};
