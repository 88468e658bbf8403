// The widths of docs/arithmetic.md, as macros so that ports can use them. Those that a host must
// know, such as `KILN_LEVEL_BITS, come from rtl/registers.def.
`ifndef KILN_WIDTHS_VH
`define KILN_WIDTHS_VH

`include "kiln_configs.vh"

`define KILN_KEY_BITS 64

// A temperature, and minus the logarithm of a draw.
`define KILN_MANTISSA_BITS 12
`define KILN_EXPONENT_BITS 6
`define KILN_LOG_BITS 16
`define KILN_LOG_FRACTION_BITS 11

// By how much a move passes its test.
`define KILN_MARGIN_BITS 17

// The offset has no sign. The relief is its negative, with a shorter fraction.
`define KILN_OFFSET_FRACTION_BITS 32
`define KILN_RELIEF_FRACTION_BITS 20
`define KILN_OFFSET_BITS(field_bits) ((field_bits) - 1 + `KILN_OFFSET_FRACTION_BITS)
`define KILN_RELIEF_BITS(field_bits) ((field_bits) + `KILN_RELIEF_FRACTION_BITS)

`endif
