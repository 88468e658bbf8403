// How wide a device's numbers are, or how wide a problem needs them.
#ifndef KILN_WIDTHS_H
#define KILN_WIDTHS_H

// Two's-complement widths. Magnitudes stay within kiln_signed_limit() of each.
typedef struct {
    unsigned weight_bits;
    unsigned bias_bits;
    unsigned field_bits; // any one move's energy change; the offset saturates here
    unsigned energy_bits;
} kiln_widths;

#endif
