// The variables of one lane: their couplings, biases, changes of energy and bits. A pass reads a
// variable in one cycle, and in the next applies the latest flip to it and writes it back.
//
// The lane keeps dE, not the field, so that the trial that follows needs no negation.
`default_nettype none

module kiln_flip_lane #(
    parameter SIZE = 256,
    parameter GROUPS = 64,
    parameter GROUP_BITS = 6,
    parameter ADDRESS_BITS = 14,
    parameter WEIGHT_BITS = 16,
    parameter BIAS_BITS = 24,
    parameter FIELD_BITS = 25
) (
    input wire clk_i,

    input wire                   load_coupling_i,  // at address_i
    input wire [WEIGHT_BITS-1:0] coupling_i,
    input wire                   load_bias_i,
    input wire [ GROUP_BITS-1:0] bias_group_i,
    input wire [  BIAS_BITS-1:0] bias_i,

    // The first cycle.
    input wire [ADDRESS_BITS-1:0] address_i,  // group x SIZE + the flipped variable
    input wire [  GROUP_BITS-1:0] read_group_i,

    // The second.
    input wire                  update_i,
    input wire [GROUP_BITS-1:0] update_group_i,
    input wire                  clear_i,
    input wire                  keep_i,       // the state before the flip is the best
    input wire                  flip_i,
    input wire                  rising_i,     // the flip is from 0 to 1
    input wire                  own_i,        // it is this variable's
    input wire                  show_best_i,

    // The third.
    output reg [FIELD_BITS-1:0] delta_o,
    output reg                  bit_o
);
  // One port, which holds its output while it writes, so that an iCE40's SPRAM will do.
  reg [WEIGHT_BITS-1:0] couplings[0:GROUPS*SIZE-1];
  reg [WEIGHT_BITS-1:0] coupling_q;

  always @(posedge clk_i) begin
    if (load_coupling_i) couplings[address_i] <= coupling_i;
    else coupling_q <= couplings[address_i];
  end

  wire [BIAS_BITS-1:0] bias;
  wire [FIELD_BITS-1:0] delta;
  wire state, best;

  kiln_ram #(
      .WIDTH       (BIAS_BITS),
      .DEPTH       (GROUPS),
      .ADDRESS_BITS(GROUP_BITS)
  ) u_biases (
      .clk_i          (clk_i),
      .write_i        (load_bias_i),
      .write_address_i(bias_group_i),
      .data_i         (bias_i),
      .read_address_i (read_group_i),
      .data_o         (bias)
  );

  wire [FIELD_BITS-1:0] wide_bias = {{FIELD_BITS - BIAS_BITS + 1{bias[BIAS_BITS-1]}}, bias[BIAS_BITS-2:0]};
  wire [FIELD_BITS-1:0] wide_coupling = {
    {FIELD_BITS - WEIGHT_BITS + 1{coupling_q[WEIGHT_BITS-1]}}, coupling_q[WEIGHT_BITS-2:0]
  };

  // One adder serves all: dE + W, dE - W, and -dE for the flipped variable, whose W is 0.
  wire subtract = flip_i && rising_i == state;
  wire [FIELD_BITS-1:0] augend = clear_i ? wide_bias : delta ^ {FIELD_BITS{own_i}};
  wire [FIELD_BITS-1:0] addend = flip_i ? wide_coupling ^ {FIELD_BITS{subtract}} : 0;
  wire [FIELD_BITS-1:0] delta_d = augend + addend + {{FIELD_BITS - 1{1'b0}}, subtract || own_i};
  wire state_d = !clear_i && state != own_i;
  wire best_d = !clear_i && (keep_i ? state : best);

  kiln_ram #(
      .WIDTH       (FIELD_BITS + 2),
      .DEPTH       (GROUPS),
      .ADDRESS_BITS(GROUP_BITS)
  ) u_variables (
      .clk_i          (clk_i),
      .write_i        (update_i),
      .write_address_i(update_group_i),
      .data_i         ({best_d, state_d, delta_d}),
      .read_address_i (read_group_i),
      .data_o         ({best, state, delta})
  );

  always @(posedge clk_i) begin
    delta_o <= delta_d;
    bit_o   <= show_best_i ? best_d : state_d;
  end
endmodule

`default_nettype wire
