// A tile's stream of thresholds, -T ln u, one a cycle. kiln_array_noise drives every tile's.
`default_nettype none

module kiln_array_threshold #(
    parameter FIELD_BITS = 16
) (
    input wire clk_i,

    input wire [31:0] salt_i,     // the tile's first lane times the draw's stride
    input wire [31:0] counter_i,  // ten cycles before the threshold
    input wire [31:0] mask_i,     // nine cycles before

    // T ln 2 is scale x 2^(7 range - 20). Three cycles before.
    input wire [17:0] scale_i,
    input wire [ 2:0] range_i,

    output reg [FIELD_BITS-2:0] threshold_o
);
  localparam RANGE_STEP = 7;
  localparam RANGES = (FIELD_BITS + 19) / RANGE_STEP + 1;
  localparam FRACTION_BITS = 31;
  localparam PRODUCT_BITS = 34;
  localparam WIDE_BITS = PRODUCT_BITS + RANGE_STEP * RANGES;
  localparam OVERFLOW = FRACTION_BITS + FIELD_BITS - 1;

  reg [31:0] counter_q, salted_q, mask_q;
  reg [17:0] scale_q;
  reg [2:0] range_q;
  reg [RANGES-1:0] in_range_q;
  reg [PRODUCT_BITS-1:0] product_q;
  wire [31:0] draw;
  wire [15:0] log;

  kiln_draw u_draw (
      .clk_i    (clk_i),
      .counter_i(salted_q),
      .mask_i   (mask_q),
      .draw_o   (draw)
  );

  kiln_log #(
      .LATE_TABLE(1)
  ) u_log (
      .clk_i (clk_i),
      .draw_i(draw[31:8]),
      .log_o (log)
  );

  reg [WIDE_BITS-1:0] noise;
  integer i;
  always @* begin
    noise = 0;
    for (i = 0; i < RANGES; i = i + 1) begin
      noise[RANGE_STEP*i+:PRODUCT_BITS] = noise[RANGE_STEP*i+:PRODUCT_BITS] |
          (product_q & {PRODUCT_BITS{in_range_q[i]}});
    end
  end

  always @(posedge clk_i) begin
    counter_q <= counter_i;
    salted_q <= counter_q + salt_i;
    mask_q <= mask_i;

    scale_q <= scale_i;
    range_q <= range_i;
    in_range_q <= {{RANGES - 1{1'b0}}, 1'b1} << range_q;
    product_q <= log * scale_q;

    threshold_o <= noise[OVERFLOW-1:FRACTION_BITS] | {FIELD_BITS - 1{|noise[WIDE_BITS-1:OVERFLOW]}};
  end

  wire unused_fractions = |{draw[7:0], noise[FRACTION_BITS-1:0]};
endmodule

`default_nettype wire
