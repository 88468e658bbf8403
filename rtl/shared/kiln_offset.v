// The escape from local minima: an offset that grows while no move is accepted.
`default_nettype none

`include "kiln_widths.vh"

module kiln_offset #(
    parameter FIELD_BITS = 27
) (
    input wire clk_i,

    input wire                                     clear_i,
    input wire                                     grow_i,
    input wire [`KILN_OFFSET_BITS(FIELD_BITS)-1:0] step_i,

    output wire [`KILN_OFFSET_BITS(FIELD_BITS)-1:0] offset_o,  // a cycle later
    output reg  [`KILN_RELIEF_BITS(FIELD_BITS)-1:0] relief_o   // two cycles later: minus the offset
);
  localparam BITS = `KILN_OFFSET_BITS(FIELD_BITS);
  localparam DROPPED_BITS = `KILN_OFFSET_FRACTION_BITS - `KILN_RELIEF_FRACTION_BITS;

  reg [BITS-1:0] sum_q;
  reg saturated_q;

  assign offset_o = sum_q | {BITS{saturated_q}};

  always @(posedge clk_i) begin
    if (clear_i) {saturated_q, sum_q} <= 0;
    else if (grow_i && !saturated_q) {saturated_q, sum_q} <= {1'b0, sum_q} + {1'b0, step_i};

    relief_o <= -{1'b0, offset_o[BITS-1:DROPPED_BITS]};
  end
endmodule

`default_nettype wire
