// Tries an iteration's moves, LANES at a time, and chooses among the accepted. Every engine feeds
// one of these with its moves' changes of energy.
//
// The random numbers depend on no state, so they start early: a group's valid_i comes exactly
// 8 - ACCEPT_CYCLES cycles after its draw_i. The choice is ready ACCEPT_CYCLES + SELECT_CYCLES
// cycles after the last valid_i, and holds until the next iteration's first group replaces it.
`default_nettype none

`include "kiln_widths.vh"

module kiln_trials #(
    parameter LANES = 4,  // a power of two
    parameter FIELD_BITS = 27,
    parameter INDEX_BITS = 8,
    parameter TAG_BITS = 1,
    parameter ACCEPT_CYCLES = 2,  // 1 or 2
    parameter SELECT_CYCLES = 2  // 1 to log2(LANES) + 2
) (
    input wire clk_i,

    input wire                      draw_i,
    input wire                      draw_first_i,  // with draw_i: group 0, which takes key_i
    input wire [`KILN_KEY_BITS-1:0] key_i,

    // Steady from the first valid_i until ACCEPT_CYCLES - 1 cycles after the last. The temperature
    // is first needed ACCEPT_CYCLES - 1 cycles after the first.
    input wire [          `KILN_MANTISSA_BITS-1:0] mantissa_i,
    input wire [          `KILN_EXPONENT_BITS-1:0] exponent_i,
    input wire [`KILN_RELIEF_BITS(FIELD_BITS)-1:0] relief_i,

    input wire                        valid_i,
    input wire                        first_i,  // with valid_i: group 0
    input wire [           LANES-1:0] allowed_i,
    input wire [FIELD_BITS*LANES-1:0] deltas_i,
    input wire [  TAG_BITS*LANES-1:0] tags_i,

    output wire                  found_o,
    output wire [INDEX_BITS-1:0] index_o,
    output wire [  TAG_BITS-1:0] tag_o,

    output wire                        trace_tried_o,
    output wire [                15:0] trace_base_o,
    output wire [           LANES-1:0] trace_accepted_o,
    output wire [FIELD_BITS*LANES-1:0] trace_deltas_o
);
  localparam MARGIN_BITS = `KILN_MARGIN_BITS;
  localparam [31:0] STRIDE = 32'h9E3779B9;
  localparam [31:0] GROUP_STRIDE = LANES * STRIDE;
  localparam [15:0] GROUP_SIZE = LANES[15:0];

  reg [31:0] counter_q, mask_q;

  always @(posedge clk_i) begin
    if (draw_i) counter_q <= draw_first_i ? key_i[31:0] : counter_q + GROUP_STRIDE;
    if (draw_i && draw_first_i) mask_q <= key_i[63:32];
  end

  wire valid, first;
  wire [TAG_BITS*LANES-1:0] tags;
  wire [LANES-1:0] accepted;
  wire [MARGIN_BITS*LANES-1:0] margins;

  kiln_delay #(
      .WIDTH (2 + TAG_BITS * LANES),
      .CYCLES(ACCEPT_CYCLES)
  ) u_group (
      .clk_i  (clk_i),
      .value_i({valid_i, valid_i && first_i, tags_i}),
      .value_o({valid, first, tags})
  );

  genvar lane;
  generate
    for (lane = 0; lane < LANES; lane = lane + 1) begin : g_lane
      localparam [31:0] LANE_STRIDE = lane * STRIDE;
      wire [31:0] draw;
      wire [`KILN_LOG_BITS-1:0] log;
      wire unused_draw = |draw[7:0];

      kiln_draw u_draw (
          .clk_i    (clk_i),
          .counter_i(counter_q + LANE_STRIDE),
          .mask_i   (mask_q),
          .draw_o   (draw)
      );

      kiln_log u_log (
          .clk_i (clk_i),
          .draw_i(draw[31:8]),
          .log_o (log)
      );

      kiln_accept #(
          .FIELD_BITS(FIELD_BITS),
          .CYCLES    (ACCEPT_CYCLES)
      ) u_accept (
          .clk_i     (clk_i),
          .delta_i   (deltas_i[FIELD_BITS*lane+:FIELD_BITS]),
          .allowed_i (valid_i && allowed_i[lane]),
          .relief_i  (relief_i),
          .log_i     (log),
          .mantissa_i(mantissa_i),
          .exponent_i(exponent_i),
          .accepted_o(accepted[lane]),
          .margin_o  (margins[MARGIN_BITS*lane+:MARGIN_BITS])
      );
    end
  endgenerate

  reg  [15:0] next_base_q;
  wire [15:0] base = first ? 16'd0 : next_base_q & ~(GROUP_SIZE - 1'b1);
  always @(posedge clk_i) if (valid) next_base_q <= base + GROUP_SIZE;

  kiln_select #(
      .LANES     (LANES),
      .INDEX_BITS(INDEX_BITS),
      .TAG_BITS  (TAG_BITS),
      .CYCLES    (SELECT_CYCLES)
  ) u_select (
      .clk_i     (clk_i),
      .first_i   (first),
      .base_i    (base[INDEX_BITS-1:0]),
      .accepted_i(accepted),
      .margins_i (margins),
      .tags_i    (tags),
      .found_o   (found_o),
      .index_o   (index_o),
      .tag_o     (tag_o)
  );

  assign trace_tried_o = valid;
  assign trace_base_o = base;
  assign trace_accepted_o = accepted;

  kiln_delay #(
      .WIDTH (FIELD_BITS * LANES),
      .CYCLES(ACCEPT_CYCLES)
  ) u_trace (
      .clk_i  (clk_i),
      .value_i(deltas_i),
      .value_o(trace_deltas_o)
  );
endmodule

`default_nettype wire
