// Closes the loop: turns the passes' picks into the flip that each replica makes in the next round.
`default_nettype none

module kiln_array_choice #(
    parameter PASSES = 1,
    parameter INDEX_BITS = 8
) (
    input wire       clk_i,
    input wire [3:0] slot_i,

    input wire                  tries_15_i,
    input wire                  round_ends_15_i,
    input wire [INDEX_BITS-1:0] base_15_i,
    input wire [INDEX_BITS+1:0] pick_15_i,        // 0, or {1, rising, lane}

    // These hold for all passes of a round. Without a move, the variable is the last that flipped,
    // or the highest of all before the first.
    output wire                  moved_0_o,
    output wire                  rising_0_o,
    output wire [INDEX_BITS-1:0] variable_0_o
);
  localparam MOVE_BITS = INDEX_BITS + 2;
  localparam MOVED = MOVE_BITS - 1;
  localparam [MOVE_BITS-1:0] NO_MOVE_YET = {2'b00, {INDEX_BITS{1'b1}}};

  reg [MOVE_BITS-1:0] move_0, candidate_0;
  wire [MOVE_BITS-1:0] move_15, ring_candidate_15;

  assign {moved_0_o, rising_0_o, variable_0_o} = move_0;

  kiln_array_ring #(
      .WIDTH (MOVE_BITS),
      .CYCLES(15)
  ) u_move (
      .clk_i  (clk_i),
      .slot_i (slot_i),
      .value_i(move_0),
      .value_o(move_15)
  );

  kiln_array_ring #(
      .WIDTH (MOVE_BITS),
      .CYCLES(15)
  ) u_candidate (
      .clk_i  (clk_i),
      .slot_i (slot_i),
      .value_i(candidate_0),
      .value_o(ring_candidate_15)
  );

  wire has_candidate = PASSES > 1 && ring_candidate_15[MOVED];
  wire [MOVE_BITS-1:0] fallback = has_candidate ? ring_candidate_15 : {1'b0, move_15[MOVED-1:0]};
  wire [MOVE_BITS-1:0] choice = pick_15_i[MOVED] ? pick_15_i | {2'b00, base_15_i} : fallback;

  always @(posedge clk_i) begin
    candidate_0 <= round_ends_15_i ? NO_MOVE_YET : choice;
    if (round_ends_15_i) move_0 <= tries_15_i ? choice : NO_MOVE_YET;
    else move_0 <= move_15;
  end
endmodule

`default_nettype wire
