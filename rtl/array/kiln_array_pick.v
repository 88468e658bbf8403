// Counts a tile's accepted flips, and later finds the one of a given rank, if the tile has it.
`default_nettype none

module kiln_array_pick #(
    parameter COUNT_BITS = 9
) (
    input wire       clk_i,
    input wire [3:0] slot_i,

    input wire [15:0] state_2_i,
    input wire [15:0] accepted_5_i,
    input wire [15:0] behind_5_i,    // the lanes at or before the replica's last flip

    output reg [4:0] count_7_o,
    output reg [4:0] behind_7_o,

    input  wire [COUNT_BITS-1:0] rank_12_i,   // less the counts of earlier tiles
    output reg                   found_13_o,
    output wire [           3:0] lane_13_o,
    output wire                  rising_13_o
);
  // Three bits for each value of a nibble. As a table it takes one LUT a bit, and no adder.
  localparam [47:0] ONES = 48'o4332_3221_3221_2110;

  function [2:0] ones(input [3:0] nibble);
    integer value;
    begin
      ones = 0;
      for (value = 0; value < 16; value = value + 1) begin
        ones = ones | (ONES[3*value+:3] & {3{nibble == value[3:0]}});
      end
    end
  endfunction

  function [4:0] widened(input [2:0] count);
    widened = {2'b00, count};
  endfunction

  // A quarter is four lanes.
  reg [11:0] counts_6, behind_6;
  reg [3:0] first_7, half_7, most_7;  // the counts of one, two and three quarters

  wire [4:0] half_6 = widened(counts_6[2:0]) + widened(counts_6[5:3]);
  wire [4:0] most_6 = half_6 + widened(counts_6[8:6]);

  integer quarter;
  always @(posedge clk_i) begin
    for (quarter = 0; quarter < 4; quarter = quarter + 1) begin
      counts_6[3*quarter+:3] <= ones(accepted_5_i[4*quarter+:4]);
      behind_6[3*quarter+:3] <= ones(accepted_5_i[4*quarter+:4] & behind_5_i[4*quarter+:4]);
    end

    first_7 <= {1'b0, counts_6[2:0]};
    half_7 <= half_6[3:0];
    most_7 <= most_6[3:0];
    count_7_o <= most_6 + widened(counts_6[11:9]);
    behind_7_o <= widened(behind_6[2:0]) + widened(behind_6[5:3]) +
        widened(behind_6[8:6]) + widened(behind_6[11:9]);
  end

  wire [15:0] state_12, accepted_12;
  wire [3:0] first_12, half_12, most_12;
  wire [4:0] count_12;

  kiln_array_ring #(
      .WIDTH (16),
      .CYCLES(12 - 2)
  ) u_state (
      .clk_i  (clk_i),
      .slot_i (slot_i),
      .value_i(state_2_i),
      .value_o(state_12)
  );

  kiln_array_ring #(
      .WIDTH (16),
      .CYCLES(12 - 5)
  ) u_accepted (
      .clk_i  (clk_i),
      .slot_i (slot_i),
      .value_i(accepted_5_i),
      .value_o(accepted_12)
  );

  assign first_12[3] = 1'b0;
  kiln_array_ring #(
      .WIDTH (16),
      .CYCLES(12 - 7)
  ) u_counts (
      .clk_i  (clk_i),
      .slot_i (slot_i),
      .value_i({first_7[2:0], half_7, most_7, count_7_o}),
      .value_o({first_12[2:0], half_12, most_12, count_12})
  );

  wire [3:0] rank_12 = rank_12_i[3:0];
  wire in_upper_half = rank_12 >= half_12;
  wire in_odd_quarter = in_upper_half ? rank_12 >= most_12 : rank_12 >= first_12;
  wire [1:0] quarter_12 = {in_upper_half, in_odd_quarter};
  wire [7:0] skipped_12 = {most_12[1:0], half_12[1:0], first_12[1:0], 2'd0};

  reg [1:0] quarter_13, rank_13, skipped_13;
  reg [3:0] accepted_13, state_13;

  always @(posedge clk_i) begin
    found_13_o <= rank_12_i[COUNT_BITS-1:4] == 0 && {1'b0, rank_12} < count_12;
    quarter_13 <= quarter_12;
    rank_13 <= rank_12[1:0];
    skipped_13 <= skipped_12[2*quarter_12+:2];
    accepted_13 <= accepted_12[4*quarter_12+:4];
    state_13 <= state_12[4*quarter_12+:4];
  end

  wire [2:0] rest = {1'b0, rank_13 - skipped_13};
  wire in_upper_pair = rest >= ones(accepted_13 & 4'b0011);
  wire in_odd_lane = rest >= ones(accepted_13 & (in_upper_pair ? 4'b0111 : 4'b0001));

  assign lane_13_o   = {quarter_13, in_upper_pair, in_odd_lane};
  assign rising_13_o = !state_13[lane_13_o[1:0]];

  wire unused_bits = |{half_6[4], most_6[4], first_7[3]};
endmodule

`default_nettype wire
