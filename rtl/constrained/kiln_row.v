// One inequality: how far the state's load is from the bound, and the weight that an excess costs.
// The weight is kept as a level, roughly its logarithm, so that adding a constant scales it.
`default_nettype none

module kiln_row #(
    parameter COEFFICIENT_BITS = 16,
    parameter SURPLUS_BITS = 25,
    parameter LEVEL_BITS = 20,
    parameter WEIGHT_BITS = 16  // a power of two
) (
    input wire clk_i,
    input wire rst_i,

    input wire                    load_bound_i,
    input wire [SURPLUS_BITS-1:0] empty_surplus_i,  // minus the bound
    input wire                    load_level_i,
    input wire [  LEVEL_BITS-1:0] level_i,

    input  wire                        clear_i,
    input  wire                        flip_i,
    input  wire                        rising_i,
    input  wire [COEFFICIENT_BITS-1:0] coefficient_i,  // the flipped variable's
    output reg  [    SURPLUS_BITS-1:0] surplus_o,      // a cycle later

    // Two cycles after the flip. No coefficient can tell a clamped surplus from the true one.
    output reg                         broken_o,
    output reg  [COEFFICIENT_BITS-1:0] clamped_o,
    output wire [COEFFICIENT_BITS-1:0] excess_o,   // the same, or 0 if that is negative

    input  wire                   adapt_i,
    input  wire                   feasible_i,  // no row is broken
    input  wire [ LEVEL_BITS-1:0] rise_i,
    input  wire [   LEVEL_BITS:0] descent_i,   // minus the fall
    output reg  [ LEVEL_BITS-1:0] level_o,     // a cycle later
    output reg  [WEIGHT_BITS-1:0] weight_o     // two cycles later
);
  localparam SIGN = COEFFICIENT_BITS - 1;
  localparam EXPONENT_BITS = $clog2(WEIGHT_BITS);
  localparam FRACTION_BITS = LEVEL_BITS - EXPONENT_BITS;

  reg [SURPLUS_BITS-1:0] empty_surplus_q;

  wire [SURPLUS_BITS-1:0] coefficient = {{SURPLUS_BITS - SIGN{coefficient_i[SIGN]}}, coefficient_i[SIGN-1:0]};
  wire [SURPLUS_BITS-1:0] addend = coefficient ^ {SURPLUS_BITS{!rising_i}};
  wire [SURPLUS_BITS-1:0] surplus_d = surplus_o + addend + {{SURPLUS_BITS - 1{1'b0}}, !rising_i};

  wire has_room = surplus_o[SURPLUS_BITS-1];
  wire is_near = surplus_o[SURPLUS_BITS-1:SIGN] == {SURPLUS_BITS - SIGN{has_room}};
  wire [SIGN:0] farthest = {has_room, {SIGN{!has_room}}};

  assign excess_o = clamped_o[SIGN] ? 0 : clamped_o;

  always @(posedge clk_i) begin
    if (load_bound_i) empty_surplus_q <= empty_surplus_i;

    if (clear_i) surplus_o <= empty_surplus_q;
    else if (flip_i) surplus_o <= surplus_d;
    if (rst_i) surplus_o <= 0;

    broken_o  <= !has_room && surplus_o != 0;
    clamped_o <= is_near ? surplus_o[SIGN:0] : farthest;
  end

  // A rise past the top and a fall past 0 both set the extra bit.
  wire [LEVEL_BITS:0] stepped = {1'b0, level_o} + (broken_o ? {1'b0, rise_i} : descent_i);
  wire [LEVEL_BITS-1:0] level_d = stepped[LEVEL_BITS] ? {LEVEL_BITS{broken_o}} : stepped[LEVEL_BITS-1:0];

  wire [EXPONENT_BITS-1:0] exponent = level_o[LEVEL_BITS-1:FRACTION_BITS];
  wire [WEIGHT_BITS-1:0] mantissa = {1'b1, level_o[FRACTION_BITS-1-:WEIGHT_BITS-1]};

  always @(posedge clk_i) begin
    if (load_level_i) level_o <= level_i;
    else if (adapt_i && (broken_o || feasible_i)) level_o <= level_d;
    if (rst_i) level_o <= 0;

    weight_o <= mantissa >> ~exponent;
  end
endmodule

`default_nettype wire
