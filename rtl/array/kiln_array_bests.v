// Each replica's energy and best energy, the best of them all, and the target. The states
// themselves stay in the tiles, which are told when to keep one.
`default_nettype none

module kiln_array_bests #(
    parameter FIELD_BITS  = 16,
    parameter ENERGY_BITS = 24
) (
    input wire       clk_i,
    input wire       rst_i,
    input wire [3:0] slot_i,

    input wire                   start_i,
    input wire                   active_i,
    input wire                   use_target_i,
    input wire [ENERGY_BITS-1:0] target_i,

    input  wire                   clear_7_i,
    input  wire [ FIELD_BITS-1:0] change_back_7_i,  // of undoing the flip, or 0
    output reg  [ENERGY_BITS-1:0] energy_8_o,
    input  wire                   feasible_8_i,
    input  wire                   forget_9_i,       // the present state is the job's first
    input  wire                   offer_9_i,
    input  wire                   round_ends_9_i,
    output wire                   keep_0_o,         // for all passes of the round after the offer

    output wire [ENERGY_BITS-1:0] best_energy_10_o,
    output wire                   best_feasible_10_o,

    // These follow a phase's last offer by slot 13 of the next phase.
    input  wire                   active_11_i,
    output reg  [            3:0] winner_o,
    output reg  [ENERGY_BITS-1:0] winner_energy_o,
    output reg                    winner_feasible_o,
    output reg                    reached_o
);
  // A score is unsigned and lower is better: infeasibility, then the energy with its sign inverted.
  localparam SCORE_BITS = ENERGY_BITS + 1;
  localparam [SCORE_BITS-1:0] INVERTED = {2'b11, {ENERGY_BITS - 1{1'b0}}};

  wire [ENERGY_BITS-1:0] energy_7;
  wire [ENERGY_BITS-1:0] change_back_7 = {
    {ENERGY_BITS - FIELD_BITS + 1{change_back_7_i[FIELD_BITS-1]}}, change_back_7_i[FIELD_BITS-2:0]
  };

  kiln_array_ring #(
      .WIDTH (ENERGY_BITS),
      .CYCLES(16 + 7 - 8)
  ) u_energy (
      .clk_i  (clk_i),
      .slot_i (slot_i),
      .value_i(energy_8_o),
      .value_o(energy_7)
  );

  wire [SCORE_BITS-1:0] score_8 = {feasible_8_i, energy_8_o} ^ INVERTED;
  wire [SCORE_BITS-1:0] best_8;
  reg [SCORE_BITS-1:0] score_9, best_9, best_10;
  reg better_9;

  kiln_array_ring #(
      .WIDTH (SCORE_BITS),
      .CYCLES(16 + 8 - 10)
  ) u_best (
      .clk_i  (clk_i),
      .slot_i (slot_i),
      .value_i(best_10),
      .value_o(best_8)
  );

  // One bit for each replica, from stage 10 round to stage 9.
  reg [15:0] keep_q;
  wire improves_9 = offer_9_i && better_9;

  assign keep_0_o = keep_q[16-10];
  assign {best_feasible_10_o, best_energy_10_o} = best_10 ^ INVERTED;

  always @(posedge clk_i) begin
    energy_8_o <= clear_7_i ? 0 : energy_7 - change_back_7;
    {score_9, best_9} <= {score_8, best_8};
    better_9 <= score_8 < best_8;
    best_10 <= forget_9_i || improves_9 ? score_9 : best_9;
    keep_q <= {keep_q[14:0], round_ends_9_i ? improves_9 : keep_q[15]};
  end

  // Every phase brings all the bests past, in order.
  wire [3:0] replica_10 = slot_i - 4'd10;
  reg [SCORE_BITS-1:0] leading_11;
  reg [3:0] leader_11;
  reg first_10, complete_11, judge_12;

  always @(posedge clk_i) begin
    first_10 <= replica_10 == 15;
    if (first_10 || best_10 < leading_11) {leader_11, leading_11} <= {replica_10, best_10};
    complete_11 <= replica_10 == 15;

    judge_12 <= complete_11 && active_11_i && active_i;
    if (complete_11 && active_11_i && active_i) begin
      winner_o <= leader_11;
      {winner_feasible_o, winner_energy_o} <= leading_11 ^ INVERTED;
    end
    if (judge_12) begin
      reached_o <= use_target_i && winner_feasible_o &&
          $signed(winner_energy_o) <= $signed(target_i);
    end

    if (rst_i || start_i) {judge_12, winner_o, winner_energy_o, winner_feasible_o, reached_o} <= 0;
  end
endmodule

`default_nettype wire
