// How wide a device's numbers are, or how wide a problem needs them.
#ifndef KILN_WIDTHS_H
#define KILN_WIDTHS_H

#include <stdbool.h>

// Two's-complement widths. Magnitudes stay within kiln_signed_limit() of each.
typedef struct {
    unsigned weight_bits;
    unsigned bias_bits;
    unsigned field_bits; // any one move's energy change; the offset saturates here
    unsigned energy_bits;
} kiln_widths;

static inline bool kiln_widths_hold(kiln_widths has, kiln_widths needs) {
    return needs.weight_bits <= has.weight_bits && needs.bias_bits <= has.bias_bits &&
           needs.field_bits <= has.field_bits && needs.energy_bits <= has.energy_bits;
}

#endif
