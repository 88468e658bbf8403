// The array's timing contract, as assertions. They need KILN_ASSERTIONS and KILN_TRACE, and a
// simulator that reads SystemVerilog's `assert`.
`default_nettype none

`ifdef KILN_ASSERTIONS
module kiln_array_contract #(
    parameter SIZE = 256,
    parameter LANES = 256,
    parameter INDEX_BITS = 8,
    parameter RESULT_BITS = 16
) (
    input wire                  clk_i,
    input wire                  rst_i,
    input wire [           3:0] slot_i,
    input wire [INDEX_BITS-1:0] last_variable_i,

    input wire write_i,
    input wire abort_i,
    input wire busy_i,
    input wire running_i,

    input wire [  INDEX_BITS+5:0] phase_i,    // all that the sequencer says of a phase
    input wire                    patch_i,
    input wire                    fetch_i,
    input wire [2*INDEX_BITS-1:0] command_i,  // its row and column

    input wire                  tried_i,     // stage 5
    input wire [INDEX_BITS-1:0] base_i,
    input wire [     LANES-1:0] accepted_i,
    input wire                  step_i,      // stage 0 of the next round
    input wire                  moved_i,
    input wire [INDEX_BITS-1:0] chosen_i,
    input wire                  offer_i,     // stage 8 of that round's last pass

    input wire                               tries_14_i,
    input wire [LANES/16*(INDEX_BITS+2)-1:0] picks_i,
    input wire [   LANES/16*RESULT_BITS-1:0] results_i
);
  localparam TILES = LANES / 16;
  localparam PHASE = 16;

  // A word of sixteen couplings takes eight cycles for each.
  localparam LONGEST_ACCESS = 16 * 8 + 3;

  // A whole set-up, on the largest grid, is the longest that an abort can wait.
  localparam LONGEST_ABORT = PHASE * (SIZE / LANES * (TILES + 3) + (2 << INDEX_BITS / 2) + 4);

  integer now, age, access_cycles, abort_cycles, pickers, answerers, tile;
  integer tried_at[0:15], stepped_at[0:15];
  reg [SIZE-1:0] accepted[0:15];
  reg [INDEX_BITS+5:0] phase_q;
  reg [2*INDEX_BITS-1:0] command_q;
  reg [1:0] patch_q;
  reg tried_q, step_q, offer_q;

  wire [31:0] passes = {{32 - INDEX_BITS{1'b0}}, last_variable_i} / LANES + 1;
  wire [3:0] trying = slot_i - 4'd5, stepping = slot_i, offering = slot_i - 4'd8;

  always @* begin
    {pickers, answerers} = 0;
    for (tile = 0; tile < TILES; tile = tile + 1) begin
      if (picks_i[tile*(INDEX_BITS+2)+:INDEX_BITS+2] != 0) pickers = pickers + 1;
      if (results_i[tile*RESULT_BITS+:RESULT_BITS] != 0) answerers = answerers + 1;
    end
  end

  always @(posedge clk_i) begin
    now <= rst_i ? 0 : now + 1;
    age <= rst_i ? 0 : age < PHASE ? age + 1 : age;
    access_cycles <= busy_i && !running_i ? access_cycles + 1 : 0;
    abort_cycles <= running_i && abort_i ? abort_cycles + 1 : 0;
    {phase_q, command_q, patch_q} <= {phase_i, command_i, patch_q[0], patch_i};
    {tried_q, step_q, offer_q} <= {tried_i, step_i, offer_i};

    if (tried_i) begin
      tried_at[trying] <= now;
      if (base_i == 0) accepted[trying] <= 0;
      accepted[trying][base_i+:LANES] <= accepted_i;
    end
    if (step_i) stepped_at[stepping] <= now;
  end

  // The pipeline has no reset, and empties within a phase of one.
  always @(posedge clk_i) begin
    if (!rst_i && age == PHASE) begin
      a_phase_lasts_sixteen_cycles : assert (slot_i == 0 || !running_i || phase_i == phase_q);
      replicas_are_tried_back_to_back : assert (trying == 0 || tried_i == tried_q);
      replicas_step_back_to_back : assert (stepping == 0 || step_i == step_q);
      replicas_are_weighed_back_to_back : assert (offering == 0 || offer_i == offer_q);

      if (step_i) begin
        the_loop_closes_in_sixteen_cycles : assert (now - tried_at[stepping] == PHASE - 5);
        a_flip_is_made_if_any_was_accepted : assert (moved_i == (accepted[stepping] != 0));
        the_flip_was_accepted : assert (!moved_i || accepted[stepping][chosen_i]);
      end
      if (offer_i) begin
        a_flip_is_weighed_in_its_round :
        assert (now - stepped_at[offering] == PHASE * (passes - 1) + 8);
      end
      one_tile_picks_at_most : assert (!tries_14_i || pickers <= 1);
      one_tile_answers_at_most : assert (answerers <= 1);

      the_host_waits_while_busy : assert (!write_i || !busy_i);
      the_host_keeps_out_of_a_job : assert (!running_i || !(patch_i || fetch_i));
      a_patch_holds_for_three_cycles : assert (patch_q == 0 || command_i == command_q);
      an_access_ends : assert (access_cycles <= LONGEST_ACCESS);
      an_abort_ends_the_job : assert (abort_cycles <= LONGEST_ABORT);
    end
  end
endmodule
`endif

`default_nettype wire
