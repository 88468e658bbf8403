// Sixteen lanes, with their couplings, states and thresholds. Every input goes straight into a
// register and every output comes from one, so a whole cycle is left for crossing the chip. All
// tiles are alike: their place is an input, so that synthesis maps the module once.
`default_nettype none

(* keep_hierarchy *)
module kiln_array_tile #(
    parameter SIZE = 256,
    parameter LANES = 256,
    parameter WEIGHT_BITS = 9,
    parameter FIELD_BITS = 16,
    parameter INDEX_BITS = 8,  // log2 of SIZE
    parameter RESULT_BITS = 16  // the larger of 16 and FIELD_BITS
) (
`ifdef KILN_TRACE
    output wire [             15:0] trace_accepted_5_o,
    output reg  [16*FIELD_BITS-1:0] trace_changes_5_o,
    output reg  [16*FIELD_BITS-1:0] trace_limits_5_o,

`endif
    input wire clk_i,

    input wire [INDEX_BITS-1:0] first_lane_i,
    input wire [INDEX_BITS-1:0] last_variable_i,

    // The command, at stage 0. It is for the variables from `base` on, in the replica `slot`.
    input wire [           3:0] slot_i,
    input wire [INDEX_BITS-1:0] base_i,
    input wire [INDEX_BITS-1:0] row_i,
    input wire                  passed_i,     // the command's column lies beyond this tile
    input wire                  addressed_i,  // or in it, at this lane
    input wire [           3:0] lane_i,
    input wire                  flip_i,       // flip variable `row`, which is also the column
    input wire                  rising_i,
    input wire                  keep_i,       // the state before this flip becomes the best
    input wire                  shift_i,      // the operand is the addressed tile's next bias
    input wire                  load_i,       // start from all zeros, with those biases
    input wire                  patch_i,      // the operand is a coupling; hold for three cycles
    input wire                  fetch_i,      // the addressed tile returns its best state

    // A bias or a coupling at stage 1, or the replica's offset at stage 2.
    input wire [FIELD_BITS-1:0] operand_i,

    input wire [31:0] salt_i,
    input wire [31:0] counter_i,
    input wire [31:0] mask_i,
    input wire [17:0] scale_i,
    input wire [ 2:0] range_i,

    // 0, or the flipped variable's new change of energy at stage 5, or a best state at stage 3.
    output reg [RESULT_BITS-1:0] result_o,

    output wire [           4:0] count_7_o,
    output wire [           4:0] behind_7_o,
    input  wire [  INDEX_BITS:0] rank_12_i,
    output reg  [INDEX_BITS+1:0] pick_14_o    // 0, or {1, rising, lane}
);
  localparam PASSES = SIZE / LANES;
  localparam PASS_BITS = $clog2(PASSES);
  localparam LANE_BITS = $clog2(LANES);
  localparam STORE_BITS = PASS_BITS + 4;
  localparam PASS_MASK = SIZE - LANES;
  localparam TILE_MASK = LANES - 16;

  // The lanes of the tile that starts at `first` which are at or before `variable`.
  function [5:0] bound(input [INDEX_BITS-1:0] first, input [INDEX_BITS-1:0] variable);
    bound = {(first >> 4) < (variable >> 4), (first >> 4) == (variable >> 4), variable[3:0]};
  endfunction

  function [15:0] lanes_within(input [5:0] limit);
    lanes_within = {16{limit[5]}} | ({16{limit[4]}} & ~(16'hFFFE << limit[3:0]));
  endfunction

  // Stage 1: the command has arrived.
  reg [3:0] slot_1;
  reg [INDEX_BITS-1:0] base_1, row_1, last_variable_q;
  reg [3:0] lane_1;
  reg passed_1, addressed_1;
  reg flip_1, rising_1, keep_1, shift_1, load_1, patch_1, fetch_1;
  reg [FIELD_BITS-1:0] operand_q;

  always @(posedge clk_i) begin
    {slot_1, row_1} <= {slot_i, row_i};
    {passed_1, addressed_1, lane_1} <= {passed_i, addressed_i, lane_i};
    base_1 <= base_i & PASS_MASK[INDEX_BITS-1:0];
    {flip_1, rising_1, keep_1} <= {flip_i, rising_i, keep_i};
    {shift_1, load_1, patch_1, fetch_1} <= {shift_i, load_i, patch_i, fetch_i};
    last_variable_q <= last_variable_i;
    operand_q <= operand_i;
  end

  wire [INDEX_BITS-1:0] first_lane = first_lane_i & TILE_MASK[INDEX_BITS-1:0];
  wire [5:0] column_bound_1 = {passed_1, addressed_1, lane_1};
  wire [15:0] column_lane_1 = {15'd0, addressed_1} << lane_1;

  wire [INDEX_BITS+3:0] place_0 = {slot_i, base_i};
  wire [INDEX_BITS+3:0] place_1 = {slot_1, base_1};
  wire [2*INDEX_BITS-1:0] coupling_place_1 = {row_1, base_1};
  wire [STORE_BITS-1:0] address_0 = place_0[LANE_BITS+:STORE_BITS];
  wire [STORE_BITS-1:0] address_1 = place_1[LANE_BITS+:STORE_BITS];
  reg [STORE_BITS-1:0] address_2, address_3;

  // The present and best states.
  wire [15:0] stored_state_1, best_1;
  wire [15:0] state_1 = load_1 ? 16'd0 : stored_state_1;
  reg [15:0] old_state_2, best_2, flipped_2, flipped_3, flipped_4;
  wire [15:0] state_2 = old_state_2 ^ flipped_2;

  kiln_array_store #(
      .WIDTH       (32),
      .ADDRESS_BITS(STORE_BITS)
  ) u_states (
      .clk_i          (clk_i),
      .read_address_i (address_0),
      .data_o         ({best_1, stored_state_1}),
      .write_address_i(address_1),
      .data_i         ({best_2, state_2})
  );

  // A rising neighbour adds its coupling to the change of a 0, and takes it from that of a 1.
  wire [15:0] coupled_1 = {16{flip_1}} & ~column_lane_1;
  wire [15:0] like_new_value_1 = stored_state_1 ~^ {16{rising_1}};

  reg [15:0] add_2, subtract_2, in_use_4, behind_5;
  reg [5:0] size_bound_2, size_bound_3, column_bound_2, column_bound_3, column_bound_4;
  reg shift_2, advance_2, fetch_2, patch_2, patch_3;

  always @(posedge clk_i) begin
    {address_2, address_3} <= {address_1, address_2};
    old_state_2 <= state_1;
    best_2 <= keep_1 ? state_1 : best_1;

    add_2 <= (coupled_1 & ~like_new_value_1) | {16{patch_1}};
    subtract_2 <= (coupled_1 & like_new_value_1) | ({16{patch_1}} & column_lane_1);
    flipped_2 <= {16{flip_1}} & column_lane_1;
    {flipped_3, flipped_4} <= {flipped_2, flipped_3};

    shift_2 <= shift_1;
    advance_2 <= shift_1 ? addressed_1 : !load_1;
    fetch_2 <= fetch_1 && addressed_1;
    {patch_2, patch_3} <= {patch_1 && addressed_1, patch_2};

    {size_bound_2, size_bound_3} <= {bound(base_1 | first_lane, last_variable_q), size_bound_2};
    in_use_4 <= lanes_within(size_bound_3);
    {column_bound_2, column_bound_3, column_bound_4} <= {
      column_bound_1, column_bound_2, column_bound_3
    };
    behind_5 <= lanes_within(column_bound_4);
  end

  // A patch reads the word, replaces one coupling in its lane, and writes the word back.
  wire [16*WEIGHT_BITS-1:0] couplings_2, addends_3;

  kiln_ram #(
      .WIDTH       (16 * WEIGHT_BITS),
      .DEPTH       (SIZE * PASSES),
      .ADDRESS_BITS(INDEX_BITS + PASS_BITS)
  ) u_couplings (
      .clk_i          (clk_i),
      .write_i        (patch_3),
      .write_address_i(coupling_place_1[2*INDEX_BITS-1:LANE_BITS]),
      .data_i         (addends_3),
      .read_address_i (coupling_place_1[2*INDEX_BITS-1:LANE_BITS]),
      .data_o         (couplings_2)
  );

  // Thresholds move from the last lane to the first. Before an anneal, the biases come that way.
  wire [FIELD_BITS-2:0] new_threshold;
  reg [16*FIELD_BITS-1:0] thresholds_q;
  wire [FIELD_BITS-1:0] entering = shift_2 ? operand_q : {1'b0, new_threshold};

  kiln_array_threshold #(
      .FIELD_BITS(FIELD_BITS)
  ) u_threshold (
      .clk_i      (clk_i),
      .salt_i     (salt_i),
      .counter_i  (counter_i),
      .mask_i     (mask_i),
      .scale_i    (scale_i),
      .range_i    (range_i),
      .threshold_o(new_threshold)
  );

  always @(posedge clk_i) begin
    if (advance_2) thresholds_q <= {entering, thresholds_q[16*FIELD_BITS-1:FIELD_BITS]};
  end

  wire [16*FIELD_BITS-1:0] changes_2, changes_4, limits_4;
  wire [15:0] accepted_5;
  wire [3:0] load_2;

  genvar quarter, lane;
  generate
    for (quarter = 0; quarter < 4; quarter = quarter + 1) begin : g_quarter
      kiln_array_store #(
          .WIDTH       (4 * FIELD_BITS),
          .ADDRESS_BITS(STORE_BITS)
      ) u_changes (
          .clk_i          (clk_i),
          .read_address_i (address_1),
          .data_o         (changes_2[4*FIELD_BITS*quarter+:4*FIELD_BITS]),
          .write_address_i(address_3),
          .data_i         (changes_4[4*FIELD_BITS*quarter+:4*FIELD_BITS])
      );

      kiln_array_copy u_load (
          .clk_i  (clk_i),
          .value_i(load_1),
          .value_o(load_2[quarter])
      );
    end

    for (lane = 0; lane < 16; lane = lane + 1) begin : g_lane
      kiln_array_lane #(
          .WEIGHT_BITS(WEIGHT_BITS),
          .FIELD_BITS (FIELD_BITS)
      ) u_lane (
          .clk_i       (clk_i),
          .add_2_i     (add_2[lane]),
          .subtract_2_i(subtract_2[lane]),
          .coupling_2_i(couplings_2[WEIGHT_BITS*lane+:WEIGHT_BITS]),
          .addend_3_o  (addends_3[WEIGHT_BITS*lane+:WEIGHT_BITS]),
          .negate_2_i  (flipped_2[lane]),
          .load_2_i    (load_2[lane/4]),
          .change_2_i  (changes_2[FIELD_BITS*lane+:FIELD_BITS]),
          .change_4_o  (changes_4[FIELD_BITS*lane+:FIELD_BITS]),
          .threshold_i (thresholds_q[FIELD_BITS*lane+:FIELD_BITS]),
          .operand_i   (operand_q[FIELD_BITS-2:0]),
          .limit_4_o   (limits_4[FIELD_BITS*lane+:FIELD_BITS]),
          .in_use_4_i  (in_use_4[lane]),
          .accepted_5_o(accepted_5[lane])
      );
    end
  endgenerate

  reg [RESULT_BITS-1:0] result_d;
  integer i;
  always @* begin
    result_d = 0;
    result_d[15:0] = best_2 & {16{fetch_2}};
    for (i = 0; i < 16; i = i + 1) begin
      result_d[FIELD_BITS-1:0] = result_d[FIELD_BITS-1:0] |
          (changes_4[FIELD_BITS*i+:FIELD_BITS] & {FIELD_BITS{flipped_4[i]}});
    end
  end

  wire found_13, rising_13;
  wire [3:0] lane_13;

  kiln_array_pick #(
      .COUNT_BITS(INDEX_BITS + 1)
  ) u_pick (
      .clk_i       (clk_i),
      .slot_i      (slot_1),
      .state_2_i   (state_2),
      .accepted_5_i(accepted_5),
      .behind_5_i  (behind_5),
      .count_7_o   (count_7_o),
      .behind_7_o  (behind_7_o),
      .rank_12_i   (rank_12_i),
      .found_13_o  (found_13),
      .lane_13_o   (lane_13),
      .rising_13_o (rising_13)
  );

  always @(posedge clk_i) begin
    result_o  <= result_d;
    pick_14_o <= found_13 ? {1'b1, rising_13, first_lane[INDEX_BITS-1:4], lane_13} : 0;
  end

`ifdef KILN_TRACE
  assign trace_accepted_5_o = accepted_5;
  always @(posedge clk_i) {trace_changes_5_o, trace_limits_5_o} <= {changes_4, limits_4};
`endif

  wire unused_bits = |{place_0, place_1, coupling_place_1, limits_4};
endmodule

`default_nettype wire
