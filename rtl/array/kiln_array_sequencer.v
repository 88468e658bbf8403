// Runs a job as a series of phases. A phase is sixteen cycles, one slot for each replica, and a
// round is a phase for each pass. The outputs describe the phase at stage 0 of the pipeline.
`default_nettype none

module kiln_array_sequencer #(
    parameter SIZE = 256,
    parameter LANES = 256,
    parameter INDEX_BITS = 8,
    parameter SIDE_BITS = 5
) (
    input wire clk_i,
    input wire rst_i,

    input wire        write_i,
    input wire [ 7:0] addr_i,
    input wire [31:0] wdata_i,

    input  wire [INDEX_BITS-1:0] last_variable_i,
    input  wire [ SIDE_BITS-1:0] side_i,
    input  wire                  start_i,
    input  wire                  stop_i,           // taken in slot 13
    output reg                   busy_o,
    output wire [          47:0] remaining_o,      // iterations of the job

    output reg  [           3:0] slot_o,
    output reg                   active_o,
    output reg                   fresh_o,        // this is the set-up of the job's first anneal
    output reg                   clears_o,       // the replicas' counts, and those of `line`
    output reg  [ SIDE_BITS-1:0] line_o,
    output wire                  will_shift_o,   // a cycle ahead of shifts_o
    output reg                   shifts_o,       // the biases from variable `block` on
    output reg  [INDEX_BITS-1:0] block_o,
    output reg                   loads_o,
    output wire                  draws_o,        // settled from slot 2
    output reg                   applies_o,      // the flips that the round before chose
    output reg                   tries_o,
    output wire [INDEX_BITS-1:0] base_o,         // the first variable of the pass
    output wire                  round_ends_o    // set outside rounds too
);
  `include "kiln_registers.vh"

  localparam [3:0] IDLE = 0;
  localparam [3:0] CLEAR = 1;  // a phase for each line of the one-hot grid, and one more
  localparam [3:0] SHIFT = 2;  // a phase for each tile: its biases
  localparam [3:0] LOAD = 3;  // every replica takes them; then SHIFT again, for the next pass
  localparam [3:0] FIRST_DRAW = 4;  // the thresholds get two phases ahead
  localparam [3:0] SECOND_DRAW = 5;
  localparam [3:0] FIRST_TRY = 6;  // a round with no flip to apply yet
  localparam [3:0] TRY = 7;  // a round that applies one iteration and tries the next
  localparam [3:0] APPLY = 8;  // a round that applies the last iteration
  localparam [3:0] KEEP = 9;  // a round that keeps the last new bests

  localparam [3:0] STOP_SLOT = 13, LAST_SLOT = 15;
  localparam PASS_MASK = SIZE - LANES;
  localparam TILE_MASK = LANES - 16;
  localparam [INDEX_BITS-1:0] TILE_LANES = 16;

  reg [3:0] state_q, state_d, next_state_q;
  reg [INDEX_BITS-1:0] block_d;
  reg [ITERATION_BITS-1:0] anneal_remaining_q;
  reg starting_q, phase_ends_q, stop_q, in_round_q, commit_q;
  reg spent_q, last_iteration_q;
  wire [ITERATION_BITS-1:0] anneal_length;

  kiln_array_setting #(REG_ARRAY_ANNEAL, ITERATION_BITS) u_anneal_length (
      .clk_i  (clk_i),
      .write_i(write_i),
      .addr_i (addr_i),
      .wdata_i(wdata_i),
      .value_o(anneal_length)
  );

  kiln_register #(
      .ADDRESS(REG_ITERATIONS),
      .WIDTH  (ITERATION_BITS)
  ) u_remaining (
      .clk_i   (clk_i),
      .write_i (write_i),
      .addr_i  (addr_i),
      .wdata_i (wdata_i),
      .update_i(commit_q || rst_i),
      .value_i (rst_i ? {ITERATION_BITS{1'b0}} : remaining_o - 1'b1),
      .value_o (remaining_o)
  );

  assign base_o = block_o & PASS_MASK[INDEX_BITS-1:0];
  wire last_pass = base_o == (last_variable_i & PASS_MASK[INDEX_BITS-1:0]);
  wire last_tile = (block_o & TILE_MASK[INDEX_BITS-1:0]) == TILE_MASK[INDEX_BITS-1:0];
  wire [INDEX_BITS-1:0] next_base = last_pass ? 0 : base_o + LANES[INDEX_BITS-1:0];
  wire finished = stop_q || spent_q;

  // A stop drops the iteration that was just tried.
  wire [3:0] after_try = stop_q ? KEEP : last_iteration_q ? APPLY : TRY;

  always @* begin
    state_d = state_q;
    block_d = in_round_q ? next_base : 0;
    case (state_q)
      IDLE: if (starting_q) state_d = CLEAR;
      CLEAR: if (line_o == side_i) state_d = SHIFT;
      SHIFT: begin
        if (last_tile) state_d = LOAD;
        block_d = last_tile ? block_o : block_o + TILE_LANES;
      end
      LOAD: begin
        if (last_pass) state_d = finished ? IDLE : FIRST_DRAW;
        else state_d = SHIFT;
        block_d = next_base;
      end
      FIRST_DRAW: state_d = SECOND_DRAW;
      SECOND_DRAW: state_d = FIRST_TRY;
      FIRST_TRY, TRY: if (last_pass) state_d = after_try;
      APPLY: if (last_pass) state_d = KEEP;
      KEEP: if (last_pass) state_d = finished ? IDLE : CLEAR;
      default: state_d = IDLE;
    endcase
  end

  assign will_shift_o = phase_ends_q ? next_state_q == SHIFT : shifts_o;
  assign round_ends_o = !in_round_q || last_pass;
  assign draws_o = state_q == FIRST_DRAW || state_q == SECOND_DRAW ||
      (tries_o && !(last_pass && last_iteration_q));

  wire will_try = next_state_q == FIRST_TRY || next_state_q == TRY;
  wire will_apply = next_state_q == TRY || next_state_q == APPLY;

  always @(posedge clk_i) begin
    // A start sets the slot, so that a job's cycles do not depend on when it came.
    slot_o <= start_i ? LAST_SLOT - 4'd1 : slot_o + 1'b1;
    phase_ends_q <= !start_i && slot_o == LAST_SLOT - 4'd1;
    if (slot_o == STOP_SLOT) stop_q <= stop_i;
    next_state_q <= state_d;

    if (phase_ends_q) begin
      state_q <= next_state_q;
      block_o <= block_d;
      line_o <= clears_o ? line_o + 1'b1 : 0;

      active_o <= next_state_q != IDLE;
      fresh_o <= state_q == IDLE || (fresh_o && next_state_q != FIRST_DRAW);
      clears_o <= next_state_q == CLEAR;
      shifts_o <= next_state_q == SHIFT;
      loads_o <= next_state_q == LOAD;
      tries_o <= will_try;
      applies_o <= will_apply;
      in_round_q <= will_try || will_apply || next_state_q == KEEP;
    end
    starting_q <= start_i || (starting_q && !active_o);
    busy_o <= start_i || starting_q || active_o;

    commit_q <= phase_ends_q && last_pass && will_apply && tries_o;
    if (loads_o) anneal_remaining_q <= anneal_length;
    else if (commit_q) anneal_remaining_q <= anneal_remaining_q - 1'b1;
    last_iteration_q <= anneal_remaining_q == 1 || remaining_o == 1;
    spent_q <= remaining_o == 0;

    if (rst_i) begin
      {state_q, next_state_q} <= {IDLE, IDLE};
      {slot_o, phase_ends_q, starting_q, busy_o, commit_q} <= 0;
      {active_o, clears_o, shifts_o, loads_o, tries_o, applies_o, in_round_q} <= 0;
    end
  end
endmodule

`default_nettype wire
