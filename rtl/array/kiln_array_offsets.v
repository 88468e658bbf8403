// Each replica's offset, which grows in an iteration that moves nothing.
`default_nettype none

module kiln_array_offsets #(
    parameter OFFSET_BITS = 47
) (
    input wire       clk_i,
    input wire [3:0] slot_i,

    input  wire [OFFSET_BITS-1:0] step_i,
    input  wire                   round_ends_15_i,
    input  wire                   clear_0_i,
    output reg  [OFFSET_BITS-1:0] offset_1_o
);
  wire [OFFSET_BITS-1:0] offset_15;
  reg  [  OFFSET_BITS:0] grown_0;

  kiln_array_ring #(
      .WIDTH (OFFSET_BITS),
      .CYCLES(15 - 1)
  ) u_offset (
      .clk_i  (clk_i),
      .slot_i (slot_i),
      .value_i(offset_1_o),
      .value_o(offset_15)
  );

  wire [OFFSET_BITS-1:0] saturated_0 = grown_0[OFFSET_BITS-1:0] | {OFFSET_BITS{grown_0[OFFSET_BITS]}};

  always @(posedge clk_i) begin
    grown_0 <= {1'b0, offset_15} + {1'b0, step_i & {OFFSET_BITS{round_ends_15_i}}};
    offset_1_o <= clear_0_i ? 0 : saturated_0;
  end
endmodule

`default_nettype wire
