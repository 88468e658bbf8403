// Judges each state that an engine offers: whether it is the best so far, and whether it reaches
// the target. The verdicts come a cycle after the offer and hold until the next.
`default_nettype none

module kiln_best #(
    parameter ENERGY_BITS = 37
) (
    input wire clk_i,
    input wire restart_i,

    input wire                          use_target_i,
    input wire signed [ENERGY_BITS-1:0] target_i,

    input wire                          offer_i,
    input wire signed [ENERGY_BITS-1:0] energy_i,
    input wire                          feasible_i,

    output reg                          improved_o,
    output reg                          reached_o,
    output reg signed [ENERGY_BITS-1:0] best_energy_o,
    output reg                          best_feasible_o
);
  reg empty_q;

  wire better = empty_q || (feasible_i != best_feasible_o ? feasible_i : energy_i < best_energy_o);

  always @(posedge clk_i) begin
    if (offer_i) begin
      empty_q <= 1'b0;
      improved_o <= better;
      if (use_target_i && feasible_i && energy_i <= target_i) reached_o <= 1'b1;
      if (better) begin
        best_energy_o   <= energy_i;
        best_feasible_o <= feasible_i;
      end
    end

    if (restart_i) begin
      empty_q <= 1'b1;
      reached_o <= 1'b0;
      best_energy_o <= 0;
      best_feasible_o <= 1'b0;
    end
  end
endmodule

`default_nettype wire
