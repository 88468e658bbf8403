// The array: a lane for every variable, and sixteen replicas that take turns in a loop of sixteen
// stages. docs/array.md defines what it computes, and docs/array-hardware.md shows how. A name's
// number is its stage.
`default_nettype none

module kiln_array_core #(
    parameter SIZE = 256,  // a power of two
    parameter LANES = 256,  // a power of two, from 32 to SIZE
    parameter WEIGHT_BITS = 9,
    parameter FIELD_BITS = 16,  // of a bias too; more than WEIGHT_BITS
    parameter ENERGY_BITS = 24,
    parameter RECORD_BITS = FIELD_BITS * LANES  // or fewer
) (
    input wire clk_i,
    input wire rst_i,

    input  wire        write_i,
    input  wire        read_i,
    input  wire [ 7:0] addr_i,
    input  wire [31:0] wdata_i,
    output reg  [31:0] rdata_o,

    input  wire start_i,
    input  wire abort_i,
    input  wire use_target_i,
    output wire busy_o,
    output wire reached_o,
    output wire best_feasible_o,

    // Each of the three events comes for the replicas in turn. A round that was tried has no steps
    // if the job stops there.
    output wire                        trace_tried_o,
    output wire [                15:0] trace_base_o,
    output wire [           LANES-1:0] trace_accepted_o,
    output wire [FIELD_BITS*LANES-1:0] trace_deltas_o,
    output wire [     RECORD_BITS-1:0] trace_record_o,    // each lane's threshold plus offset
    output wire                        trace_step_o,
    output wire                        trace_moved_o,
    output wire [                15:0] trace_chosen_o,
    output wire [                95:0] trace_offset_o,
    output wire                        trace_offer_o,
    output wire [                63:0] trace_energy_o,
    output wire                        trace_feasible_o
);
  `include "kiln_registers.vh"

  localparam PASSES = SIZE / LANES;
  localparam TILES = LANES / 16;
  localparam CLUSTER = 1 << (($clog2(TILES) + 1) / 2);
  localparam INDEX_BITS = $clog2(SIZE);
  localparam COUNT_BITS = INDEX_BITS + 1;
  localparam PICK_BITS = INDEX_BITS + 2;
  localparam SIDE_BITS = INDEX_BITS / 2 + 1;
  localparam OFFSET_BITS = FIELD_BITS + 31;
  localparam RESULT_BITS = FIELD_BITS > 16 ? FIELD_BITS : 16;
  localparam PASS_MASK = SIZE - LANES;
  localparam [31:0] DRAW_STRIDE = 32'h9E3779B9;

  function [63:0] extended(input [ENERGY_BITS-1:0] value);
    extended = {{65 - ENERGY_BITS{value[ENERGY_BITS-1]}}, value[ENERGY_BITS-2:0]};
  endfunction

  // The host's accesses are registered first, since the registers that they reach lie far apart.
  reg write_q, read_bests_q, accessing_q;
  reg [ 7:0] addr_q;
  reg [31:0] wdata_q;
  wire running, loading, reading;
  wire reads_bests = read_i && addr_i == REG_ARRAY_BESTS && !running;

  always @(posedge clk_i) begin
    {write_q, addr_q, wdata_q} <= {write_i, addr_i, wdata_i};
    read_bests_q <= reads_bests;
    accessing_q <= write_i || reads_bests || write_q || read_bests_q || loading || reading;
    if (rst_i) {write_q, read_bests_q, accessing_q} <= 0;
  end

  assign busy_o = running || accessing_q;

  reg [INDEX_BITS-1:0] last_variable_q, bias_row_q;
  reg [SIDE_BITS-1:0] side_q;
  reg scan_q;
  wire [OFFSET_BITS-1:0] offset_step;
  wire [ENERGY_BITS-1:0] target;
  wire write_bias = write_q && addr_q == REG_BIAS;

  always @(posedge clk_i) begin
    if (write_q && addr_q == REG_SIZE) last_variable_q <= wdata_q[INDEX_BITS-1:0] - 1'b1;
    if (write_q && addr_q == REG_ROW) bias_row_q <= wdata_q[INDEX_BITS-1:0];
    if (write_bias) bias_row_q <= bias_row_q + 1'b1;
    if (write_q && addr_q == REG_ARRAY_MODE) begin
      side_q <= wdata_q[ARRAY_MODE_SIDE+:SIDE_BITS];
      scan_q <= wdata_q[ARRAY_MODE_SCAN];
    end
  end

  kiln_array_setting #(REG_OFFSET_STEP, OFFSET_BITS) u_offset_step (
      .clk_i  (clk_i),
      .write_i(write_q),
      .addr_i (addr_q),
      .wdata_i(wdata_q),
      .value_o(offset_step)
  );

  kiln_array_setting #(REG_TARGET, ENERGY_BITS) u_target (
      .clk_i  (clk_i),
      .write_i(write_q),
      .addr_i (addr_q),
      .wdata_i(wdata_q),
      .value_o(target)
  );

  // The phase, and what later stages need of it: bit k of each vector is for stage k.
  wire [3:0] slot;
  wire [ITERATION_BITS-1:0] remaining;
  wire [SIDE_BITS-1:0] line_0;
  wire [INDEX_BITS-1:0] block_0, base_0, base_15;
  wire active_0, fresh_0, clears_0, will_shift, shifts_0, loads_0, draws;
  wire applies_0, tries_0, round_ends_0;
  reg [15:1] tries, round_ends;
  reg [11:1] active;
  reg [9:1] forgets, offers;
  reg [7:1] clears;

  kiln_array_sequencer #(
      .SIZE      (SIZE),
      .LANES     (LANES),
      .INDEX_BITS(INDEX_BITS),
      .SIDE_BITS (SIDE_BITS)
  ) u_sequencer (
      .clk_i          (clk_i),
      .rst_i          (rst_i),
      .write_i        (write_q),
      .addr_i         (addr_q),
      .wdata_i        (wdata_q),
      .last_variable_i(last_variable_q),
      .side_i         (side_q),
      .start_i        (start_i),
      .stop_i         (reached_o || abort_i),
      .busy_o         (running),
      .remaining_o    (remaining),
      .slot_o         (slot),
      .active_o       (active_0),
      .fresh_o        (fresh_0),
      .clears_o       (clears_0),
      .line_o         (line_0),
      .will_shift_o   (will_shift),
      .shifts_o       (shifts_0),
      .block_o        (block_0),
      .loads_o        (loads_0),
      .draws_o        (draws),
      .applies_o      (applies_0),
      .tries_o        (tries_0),
      .base_o         (base_0),
      .round_ends_o   (round_ends_0)
  );

  always @(posedge clk_i) begin
    tries <= {tries[14:1], tries_0};
    round_ends <= {round_ends[14:1], PASSES == 1 || round_ends_0};
    active <= {active[10:1], active_0};
    forgets <= {forgets[8:1], clears_0 && fresh_0};
    offers <= {offers[8:1], applies_0 && round_ends_0};
    clears <= {clears[6:1], clears_0};
  end

  kiln_delay #(
      .WIDTH (INDEX_BITS),
      .CYCLES(15)
  ) u_base (
      .clk_i  (clk_i),
      .value_i(base_0),
      .value_o(base_15)
  );

  wire [31:0] counter, mask;
  wire [17:0] scale, fraction_9;
  wire [2:0] range;

  kiln_array_noise #(
      .SIZE      (SIZE),
      .LANES     (LANES),
      .FIELD_BITS(FIELD_BITS),
      .INDEX_BITS(INDEX_BITS)
  ) u_noise (
      .clk_i          (clk_i),
      .slot_i         (slot),
      .write_i        (write_q),
      .addr_i         (addr_q),
      .wdata_i        (wdata_q),
      .last_variable_i(last_variable_q),
      .restart_i      (clears[1]),
      .draws_i        (draws),
      .counter_o      (counter),
      .mask_o         (mask),
      .scale_o        (scale),
      .range_o        (range),
      .fraction_9_o   (fraction_9)
  );

  // The command to the tiles comes from the loop during a job, and from the host between jobs.
  wire moved_0, rising_0, improved_0, patch_0, fetch_0;
  wire [INDEX_BITS-1:0] variable_0, patch_row, patch_column, fetch_column;
  wire [WEIGHT_BITS-1:0] coupling;
  wire [OFFSET_BITS-1:0] offset_1;
  wire [FIELD_BITS-1:0] bias_0;
  reg [INDEX_BITS-1:0] next_bias_q;
  reg [FIELD_BITS-1:0] operand_q;

  wire flip_0 = applies_0 && moved_0;
  wire keep_0 = active_0 && (loads_0 ? fresh_0 : improved_0);
  wire [INDEX_BITS-1:0] host_column = fetch_0 ? fetch_column : patch_column;
  wire [INDEX_BITS-1:0] row_0 = active_0 ? variable_0 : patch_row;
  wire [INDEX_BITS-1:0] column_0 = !active_0 ? host_column : shifts_0 ? block_0 : variable_0;
  wire [INDEX_BITS-1:0] tile_base_0 = active_0 ? base_0 : host_column & PASS_MASK[INDEX_BITS-1:0];

  kiln_ram #(
      .WIDTH       (FIELD_BITS),
      .DEPTH       (SIZE),
      .ADDRESS_BITS(INDEX_BITS)
  ) u_biases (
      .clk_i          (clk_i),
      .write_i        (write_bias),
      .write_address_i(bias_row_q),
      .data_i         (wdata_q[FIELD_BITS-1:0]),
      .read_address_i (next_bias_q),
      .data_o         (bias_0)
  );

  always @(posedge clk_i) begin
    if (will_shift) next_bias_q <= next_bias_q + 1'b1;
    else if (clears_0) next_bias_q <= 0;

    if (shifts_0) operand_q <= bias_0;
    else if (active_0) operand_q <= {1'b0, offset_1[OFFSET_BITS-1:32]};
    else operand_q <= {{FIELD_BITS - WEIGHT_BITS{1'b0}}, coupling};
  end

  wire [TILES*RESULT_BITS-1:0] results;
  wire [5*TILES-1:0] counts_7, behind_7;
  wire [TILES*COUNT_BITS-1:0] ranks_12;
  wire [TILES*PICK_BITS-1:0] picks_14;
  wire [FIELD_BITS*LANES-1:0] trace_limits;

  genvar tile;
  generate
    for (tile = 0; tile < TILES; tile = tile + 1) begin : g_tile
      localparam [31:0] FIRST_LANE = 16 * tile;

      // Compared here, since in the tile this would lie between the long wire and the lanes.
      wire [INDEX_BITS-5:0] block = tile_base_0[INDEX_BITS-1:4] | FIRST_LANE[INDEX_BITS-1:4];
      wire [INDEX_BITS-5:0] column_block = column_0[INDEX_BITS-1:4];

      // With one pass, no column lies beyond the last tile.
      /* verilator lint_off CMPCONST */
      kiln_array_tile #(
          .SIZE       (SIZE),
          .LANES      (LANES),
          .WEIGHT_BITS(WEIGHT_BITS),
          .FIELD_BITS (FIELD_BITS),
          .INDEX_BITS (INDEX_BITS),
          .RESULT_BITS(RESULT_BITS)
      ) u_tile (
`ifdef KILN_TRACE
          .trace_accepted_5_o(trace_accepted_o[FIRST_LANE+:16]),
          .trace_changes_5_o (trace_deltas_o[FIELD_BITS*FIRST_LANE+:FIELD_BITS*16]),
          .trace_limits_5_o  (trace_limits[FIELD_BITS*FIRST_LANE+:FIELD_BITS*16]),
`endif
          .clk_i          (clk_i),
          .first_lane_i   (FIRST_LANE[INDEX_BITS-1:0]),
          .last_variable_i(last_variable_q),
          .slot_i         (slot),
          .base_i         (tile_base_0),
          .row_i          (row_0),
          .passed_i       (block < column_block),
          .addressed_i    (block == column_block),
          .lane_i         (column_0[3:0]),
          .flip_i         (flip_0),
          .rising_i       (rising_0),
          .keep_i         (keep_0),
          .shift_i        (shifts_0),
          .load_i         (loads_0),
          .patch_i        (patch_0),
          .fetch_i        (fetch_0),
          .operand_i      (operand_q),
          .salt_i         (FIRST_LANE * DRAW_STRIDE),
          .counter_i      (counter),
          .mask_i         (mask),
          .scale_i        (scale),
          .range_i        (range),
          .result_o       (results[RESULT_BITS*tile+:RESULT_BITS]),
          .count_7_o      (counts_7[5*tile+:5]),
          .behind_7_o     (behind_7[5*tile+:5]),
          .rank_12_i      (ranks_12[COUNT_BITS*tile+:COUNT_BITS]),
          .pick_14_o      (picks_14[PICK_BITS*tile+:PICK_BITS])
      );
      /* verilator lint_on CMPCONST */
    end
  endgenerate

  // The rest of the loop, from counts to the next flip.
  wire [PICK_BITS-1:0] pick_15;

  kiln_array_rank #(
      .PASSES    (PASSES),
      .TILES     (TILES),
      .CLUSTER   (CLUSTER),
      .COUNT_BITS(COUNT_BITS)
  ) u_rank (
      .clk_i          (clk_i),
      .slot_i         (slot),
      .scan_i         (scan_q),
      .counts_7_i     (counts_7),
      .behind_7_i     (behind_7),
      .round_ends_10_i(round_ends[10]),
      .fraction_9_i   (fraction_9),
      .ranks_12_o     (ranks_12)
  );

  kiln_array_gather #(
      .WIDTH  (PICK_BITS),
      .TILES  (TILES),
      .CLUSTER(CLUSTER)
  ) u_picks (
      .clk_i   (clk_i),
      .values_i(picks_14),
      .value_o (pick_15)
  );

  kiln_array_choice #(
      .PASSES    (PASSES),
      .INDEX_BITS(INDEX_BITS)
  ) u_choice (
      .clk_i          (clk_i),
      .slot_i         (slot),
      .tries_15_i     (tries[15]),
      .round_ends_15_i(round_ends[15]),
      .base_15_i      (base_15),
      .pick_15_i      (pick_15),
      .moved_0_o      (moved_0),
      .rising_0_o     (rising_0),
      .variable_0_o   (variable_0)
  );

  kiln_array_offsets #(
      .OFFSET_BITS(OFFSET_BITS)
  ) u_offsets (
      .clk_i          (clk_i),
      .slot_i         (slot),
      .step_i         (offset_step),
      .round_ends_15_i(round_ends[15]),
      .clear_0_i      (moved_0 || !applies_0),
      .offset_1_o     (offset_1)
  );

  // Beside the loop: what each flip was worth.
  wire [RESULT_BITS-1:0] result_d;
  reg [RESULT_BITS-1:0] result_q;
  wire [ENERGY_BITS-1:0] energy_8, best_energy_10, winner_energy;
  wire feasible_8, best_feasible_10;
  wire [3:0] winner;
  wire step_0 = applies_0 && base_0 == 0;  // once for each iteration

  kiln_array_gather #(
      .WIDTH  (RESULT_BITS),
      .TILES  (TILES),
      .CLUSTER(CLUSTER)
  ) u_results (
      .clk_i   (clk_i),
      .values_i(results),
      .value_o (result_d)
  );

  always @(posedge clk_i) result_q <= result_d;

  kiln_array_grid #(
      .SIZE      (SIZE),
      .INDEX_BITS(INDEX_BITS),
      .SIDE_BITS (SIDE_BITS)
  ) u_grid (
      .clk_i       (clk_i),
      .slot_i      (slot),
      .side_i      (side_q),
      .clear_0_i   (clears_0),
      .line_0_i    (line_0),
      .visit_0_i   (shifts_0),
      .flip_0_i    (step_0 && moved_0),
      .rising_0_i  (rising_0),
      .variable_0_i(variable_0),
      .feasible_8_o(feasible_8)
  );

  kiln_array_bests #(
      .FIELD_BITS (FIELD_BITS),
      .ENERGY_BITS(ENERGY_BITS)
  ) u_bests (
      .clk_i             (clk_i),
      .rst_i             (rst_i),
      .slot_i            (slot),
      .start_i           (start_i),
      .active_i          (active_0),
      .use_target_i      (use_target_i),
      .target_i          (target),
      .clear_7_i         (clears[7]),
      .change_back_7_i   (result_q[FIELD_BITS-1:0]),
      .energy_8_o        (energy_8),
      .feasible_8_i      (feasible_8),
      .forget_9_i        (forgets[9]),
      .offer_9_i         (offers[9]),
      .round_ends_9_i    (round_ends[9]),
      .keep_0_o          (improved_0),
      .best_energy_10_o  (best_energy_10),
      .best_feasible_10_o(best_feasible_10),
      .active_11_i       (active[11]),
      .winner_o          (winner),
      .winner_energy_o   (winner_energy),
      .winner_feasible_o (best_feasible_o),
      .reached_o         (reached_o)
  );

  // The host's side.
  wire [31:0] bests_word;
  wire [63:0] wide_winner_energy = extended(winner_energy);

  kiln_array_loader #(
      .WEIGHT_BITS(WEIGHT_BITS),
      .INDEX_BITS (INDEX_BITS)
  ) u_loader (
      .clk_i          (clk_i),
      .rst_i          (rst_i),
      .write_i        (write_q),
      .addr_i         (addr_q),
      .wdata_i        (wdata_q),
      .busy_o         (loading),
      .last_variable_i(last_variable_q),
      .patch_o        (patch_0),
      .row_o          (patch_row),
      .column_o       (patch_column),
      .coupling_o     (coupling)
  );

  kiln_array_reader #(
      .ENERGY_BITS(ENERGY_BITS),
      .INDEX_BITS (INDEX_BITS)
  ) u_reader (
      .clk_i             (clk_i),
      .rst_i             (rst_i),
      .slot_i            (slot),
      .write_i           (write_q),
      .read_i            (read_bests_q),
      .addr_i            (addr_q),
      .wdata_i           (wdata_q),
      .word_o            (bests_word),
      .busy_o            (reading),
      .running_i         (running),
      .last_variable_i   (last_variable_q),
      .best_energy_10_i  (best_energy_10),
      .best_feasible_10_i(best_feasible_10),
      .fetch_0_o         (fetch_0),
      .column_o          (fetch_column),
      .state_5_i         (result_q[15:0])
  );

  always @* begin
    case (addr_i)
      REG_BEST_ENERGY: rdata_o = wide_winner_energy[31:0];
      REG_BEST_ENERGY + 8'd1: rdata_o = wide_winner_energy[63:32];
      REG_ITERATIONS: rdata_o = remaining[31:0];
      REG_ITERATIONS + 8'd1: rdata_o = {16'd0, remaining[ITERATION_BITS-1:32]};
      REG_ARRAY_WINNER: rdata_o = {28'd0, winner};
      REG_ARRAY_BESTS: rdata_o = bests_word;
      default: rdata_o = 0;
    endcase
  end

  wire [INDEX_BITS-1:0] base_5;
  reg step_1, moved_1;
  reg [INDEX_BITS-1:0] variable_1;

  kiln_delay #(
      .WIDTH (INDEX_BITS),
      .CYCLES(5)
  ) u_trace_base (
      .clk_i  (clk_i),
      .value_i(base_0),
      .value_o(base_5)
  );

  always @(posedge clk_i) begin
    {step_1, moved_1, variable_1} <= {step_0, moved_0, variable_0};
  end

  assign {trace_tried_o, trace_step_o, trace_offer_o} = {tries[5], step_1, offers[8]};
  assign trace_base_o = {{16 - INDEX_BITS{1'b0}}, base_5};
  assign trace_record_o = trace_limits[RECORD_BITS-1:0];
  wire unused_limits = |trace_limits;
  assign trace_moved_o = moved_1;
  assign trace_chosen_o = {{16 - INDEX_BITS{1'b0}}, variable_1};
  assign trace_offset_o = {{96 - OFFSET_BITS{1'b0}}, offset_1};
  assign trace_energy_o = extended(energy_8);
  assign trace_feasible_o = feasible_8;
`ifndef KILN_TRACE
  assign {trace_accepted_o, trace_deltas_o, trace_limits} = 0;
`endif

`ifdef KILN_ASSERTIONS
  kiln_array_contract #(
      .SIZE       (SIZE),
      .LANES      (LANES),
      .INDEX_BITS (INDEX_BITS),
      .RESULT_BITS(RESULT_BITS)
  ) u_contract (
      .clk_i          (clk_i),
      .rst_i          (rst_i),
      .slot_i         (slot),
      .last_variable_i(last_variable_q),
      .write_i        (write_i),
      .abort_i        (abort_i),
      .busy_i         (busy_o),
      .running_i      (running),
      .phase_i        ({active_0, clears_0, shifts_0, loads_0, tries_0, applies_0, base_0}),
      .patch_i        (patch_0),
      .fetch_i        (fetch_0),
      .command_i      ({row_0, column_0}),
      .tried_i        (trace_tried_o),
      .base_i         (base_5),
      .accepted_i     (trace_accepted_o),
      .step_i         (step_0),
      .moved_i        (moved_0),
      .chosen_i       (variable_0),
      .offer_i        (trace_offer_o),
      .tries_14_i     (tries[14]),
      .picks_i        (picks_14),
      .results_i      (results)
  );
`endif
endmodule

`default_nettype wire
