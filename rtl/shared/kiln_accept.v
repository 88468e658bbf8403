// The acceptance test of one move, dE - offset <= -T ln u, with both sides divided by the
// temperature's power of two. The outputs are not registered.
`default_nettype none

`include "kiln_widths.vh"

module kiln_accept #(
    parameter FIELD_BITS = 27,
    parameter CYCLES = 2  // from delta_i to the outputs: 1 or 2
) (
    input wire clk_i,

    input wire [                   FIELD_BITS-1:0] delta_i,
    input wire                                     allowed_i,
    input wire [`KILN_RELIEF_BITS(FIELD_BITS)-1:0] relief_i,  // steady until a cycle before the outputs

    // A cycle before the outputs.
    input wire [     `KILN_LOG_BITS-1:0] log_i,
    input wire [`KILN_MANTISSA_BITS-1:0] mantissa_i,
    input wire [`KILN_EXPONENT_BITS-1:0] exponent_i,

    output wire                         accepted_o,
    output wire [`KILN_MARGIN_BITS-1:0] margin_o
);
  localparam FRACTION_BITS = `KILN_RELIEF_FRACTION_BITS, MARGIN_BITS = `KILN_MARGIN_BITS;
  localparam EXCESS_BITS = FIELD_BITS - 1 + FRACTION_BITS;
  localparam NOISE_BITS = `KILN_LOG_BITS + `KILN_MANTISSA_BITS;

  wire [FIELD_BITS-1:0] whole_relief = relief_i[FRACTION_BITS+:FIELD_BITS];
  wire [FIELD_BITS:0] sum = {delta_i[FIELD_BITS-1], delta_i} + {whole_relief[FIELD_BITS-1], whole_relief};
  wire unused_sum = sum[FIELD_BITS-1];  // 0 unless the sum is negative

  wire allowed, downhill;
  wire [FIELD_BITS-2:0] whole_excess;

  kiln_delay #(
      .WIDTH (FIELD_BITS + 1),
      .CYCLES(CYCLES - 1)
  ) u_excess (
      .clk_i  (clk_i),
      .value_i({allowed_i, sum[FIELD_BITS], sum[FIELD_BITS-2:0]}),
      .value_o({allowed, downhill, whole_excess})
  );

  // Shifting by the largest amounts first lets each step drop what could not fit in a margin.
  reg [EXCESS_BITS-1:0] barrier;
  reg too_high;
  integer k;
  always @* begin
    barrier  = {whole_excess, relief_i[FRACTION_BITS-1:0]};
    too_high = 1'b0;
    for (k = `KILN_EXPONENT_BITS - 1; k >= 0; k = k - 1) begin
      barrier  = exponent_i[k] ? barrier >> (1 << k) : barrier;
      too_high = too_high | (|(barrier >> (MARGIN_BITS - 1 + (1 << k))));
      barrier  = barrier & ~({EXCESS_BITS{1'b1}} << (MARGIN_BITS - 1 + (1 << k)));
    end
  end

  reg [NOISE_BITS-1:0] noise_q;
  reg [MARGIN_BITS-1:0] barrier_q;
  reg in_reach_q;
  wire unused_noise = |noise_q[`KILN_LOG_FRACTION_BITS-1:0];

  always @(posedge clk_i) begin
    noise_q <= log_i * mantissa_i;
    barrier_q <= downhill ? {MARGIN_BITS{1'b0}} : barrier[MARGIN_BITS-1:0];
    in_reach_q <= allowed && (downhill || !too_high);
  end

  wire [MARGIN_BITS:0] margin = {1'b0, noise_q[NOISE_BITS-1:`KILN_LOG_FRACTION_BITS]} - {1'b0, barrier_q};
  assign accepted_o = in_reach_q && !margin[MARGIN_BITS];
  assign margin_o   = margin[MARGIN_BITS-1:0];
endmodule

`default_nettype wire
