// Minus the binary logarithm of a draw, with 11 fraction bits, in three cycles. The leading zeros
// give the whole part; the bits after the leading one, less a small correction, give the rest.
`default_nettype none

module kiln_log #(
    // Looks the correction up in the third cycle, not the second. That is faster in logic, but the
    // table can then not be a block RAM.
    parameter LATE_TABLE = 0
) (
    input wire clk_i,

    input  wire [31:8] draw_i,
    output reg  [15:0] log_o
);
  `include "kiln_tables.vh"

  reg [7:0] corrections[0:63];
  integer i;
  initial for (i = 0; i < 64; i = i + 1) corrections[i] = CORRECTIONS[8*(63-i)+:8];

  // Each step keeps only the bits that can still end up in the fraction.
  wire [24:0] odd = {draw_i, 1'b1};
  wire skip_16 = odd[24:9] == 0;
  wire [24:0] after_16 = skip_16 ? odd << 16 : odd;
  wire skip_8 = after_16[24:17] == 0;

  reg [1:0] coarse_q;
  reg [18:0] after_8_q;

  wire skip_4 = after_8_q[18:15] == 0;
  wire [14:0] after_4 = skip_4 ? after_8_q[14:0] : after_8_q[18:4];
  wire skip_2 = after_4[14:13] == 0;
  wire [12:0] after_2 = skip_2 ? after_4[12:0] : after_4[14:2];
  wire skip_1 = !after_2[12];
  wire [10:0] fraction = skip_1 ? after_2[10:0] : after_2[11:1];

  reg [15:0] linear_q;
  reg [ 7:0] correction_q;

  wire [5:0] segment = LATE_TABLE ? ~linear_q[10:5] : fraction[10:5];
  wire [7:0] correction = corrections[segment];

  always @(posedge clk_i) begin
    coarse_q <= {skip_16, skip_8};
    after_8_q <= skip_8 ? {after_16[16:0], 2'b00} : after_16[24:6];

    linear_q <= {coarse_q, skip_4, skip_2, skip_1, ~fraction};
    correction_q <= correction;

    log_o <= linear_q - {8'd0, LATE_TABLE ? correction : correction_q};
  end
endmodule

`default_nettype wire
