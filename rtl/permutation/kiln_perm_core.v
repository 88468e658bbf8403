// The permutation engine. An iteration weighs the moves of one pivot, exchanges for a QAP or
// reconnections for a tour, and kiln_trials chooses among them. docs/hardware.md defines an engine's
// ports, and docs/permutation.md the moves.
`default_nettype none

`include "kiln_widths.vh"

module kiln_perm_core #(
    parameter SIZE = 104,
    parameter LANES = 8,  // 2, 4 or 8
    parameter WEIGHT_BITS = 17,  // at most 32
    parameter FIELD_BITS = 43,  // at least WEIGHT_BITS + 4
    parameter ENERGY_BITS = 47,
    parameter LATENCY = 7
) (
    input wire clk_i,
    input wire rst_i,

    input  wire        write_i,
    input  wire [ 7:0] addr_i,
    input  wire [63:0] wdata_i,
    output wire [31:0] rdata_o,

    input  wire start_i,
    input  wire abort_i,
    input  wire use_target_i,
    output wire busy_o,
    output wire reached_o,
    output wire best_feasible_o,

    output wire                        trace_tried_o,
    output wire [                15:0] trace_base_o,
    output wire [           LANES-1:0] trace_accepted_o,
    output wire [FIELD_BITS*LANES-1:0] trace_deltas_o,
    output wire                        trace_step_o,
    output wire                        trace_moved_o,
    output wire [                15:0] trace_chosen_o,
    output wire [`KILN_LEVEL_BITS-1:0] trace_level_o,
    output wire [                95:0] trace_offset_o,
    output wire                        trace_offer_o,
    output wire [                63:0] trace_energy_o,
    output wire                        trace_feasible_o
);
  `include "kiln_registers.vh"

  localparam INDEX_BITS = SIZE > 32 ? $clog2(SIZE) : 5;  // also numbers a tour's 24 moves
  localparam CELL_BITS = 2 * INDEX_BITS;
  localparam TAG_BITS = INDEX_BITS + FIELD_BITS;
  localparam COPIES = LANES + 1;
  localparam WEIGHED = 6, CHOSEN = WEIGHED + LATENCY - 2;  // stages, counted from a group's draw

  // To and from kiln_run.
  wire stop, step, moved, improved;
  wire [31:0] fetched;
  wire [`KILN_KEY_BITS-1:0] key;
  wire [`KILN_MANTISSA_BITS-1:0] mantissa;
  wire [`KILN_EXPONENT_BITS-1:0] exponent;
  wire [`KILN_RELIEF_BITS(FIELD_BITS)-1:0] relief;
  reg [ENERGY_BITS-1:0] energy_q;
  reg offer_q;

  wire write_flow = write_i && addr_i == REG_FLOW;
  wire write_distance = write_i && addr_i == REG_DISTANCE;
  wire write_candidate = write_i && addr_i == REG_CANDIDATE;
  wire write_entry = write_flow || write_distance || write_candidate;
  wire unused_wdata = |wdata_i;

  reg tour_q, asymmetric_q;
  reg [INDEX_BITS-1:0] top_q, row_q, column_q;
  reg [WEIGHT_BITS-1:0] entry_q;

  always @(posedge clk_i) begin
    if (write_i && addr_i == REG_SIZE) top_q <= wdata_i[INDEX_BITS-1:0] - 1'b1;
    if (write_i && addr_i == REG_KIND) {tour_q, asymmetric_q} <= {wdata_i[KIND_TOUR], wdata_i[KIND_ASYMMETRIC]};
    if (write_i && addr_i == REG_ROW) {row_q, column_q} <= {wdata_i[INDEX_BITS-1:0], {INDEX_BITS{1'b0}}};
    if (write_entry) {entry_q, column_q} <= {wdata_i[WEIGHT_BITS-1:0], column_q + 1'b1};
    if (rst_i) {top_q, tour_q, asymmetric_q} <= 0;
  end

  // A run alternates between trying moves and settling: a state is offered and, if it is new, copied.
  localparam [1:0] S_IDLE = 0, S_TRYING = 1, S_SETTLING = 2;

  reg [1:0] state_q, state_d;
  reg [INDEX_BITS-1:0] pivot_q;
  reg [WEIGHED:1] valid_q, first_q;
  reg [CHOSEN:1] last_q;

  wire copying, draw, draw_first, draw_last;
  wire [INDEX_BITS-1:0] chosen, chosen_last;
  wire [FIELD_BITS-1:0] chosen_delta;

  wire settled = state_q == S_SETTLING && !copying;
  wire try = settled && !stop;
  wire move = step && moved;

  assign step = last_q[CHOSEN];
  assign busy_o = state_q != S_IDLE || copying;

  always @* begin
    state_d = state_q;
    if (start_i) state_d = S_TRYING;
    else if (offer_q) state_d = S_SETTLING;
    else if (settled) state_d = stop ? S_IDLE : S_TRYING;
  end

  always @(posedge clk_i) begin
    state_q <= rst_i ? S_IDLE : state_d;
    offer_q <= start_i || step;

    valid_q <= {valid_q[WEIGHED-1:1], draw};
    first_q <= {first_q[WEIGHED-1:1], draw_first};
    last_q <= {last_q[CHOSEN-1:1], draw && draw_last};

    if (start_i || step) pivot_q <= start_i || pivot_q == top_q ? 0 : pivot_q + 1'b1;

    if (write_i && addr_i == REG_PLACED_ENERGY) energy_q <= wdata_i[ENERGY_BITS-1:0];
    else if (move)
      energy_q <= energy_q + {{ENERGY_BITS - FIELD_BITS + 1{chosen_delta[FIELD_BITS-1]}}, chosen_delta[FIELD_BITS-2:0]};

    if (rst_i) {offer_q, valid_q, last_q, energy_q} <= 0;
  end

  wire copy, turned, backwards;
  wire [INDEX_BITS-1:0] copy_index, copy_previous, copy_entry, copy_following, tour_first, origin;

  // A run begins with the exchange of an entry with itself, which sends out the first copy.
  kiln_perm_state #(
      .INDEX_BITS(INDEX_BITS)
  ) u_state (
      .clk_i       (clk_i),
      .rst_i       (rst_i),
      .top_i       (top_q),
      .busy_o      (copying),
      .place_i     (write_i && addr_i == REG_PLACE),
      .fetch_i     (write_i && (addr_i == REG_FETCH_BEST || addr_i == REG_FETCH_LAST)),
      .fetch_best_i(addr_i == REG_FETCH_BEST),
      .wdata_i     (wdata_i[31:0]),
      .fetched_o   (fetched),
      .move_i      (start_i || move),
      .tour_i      (tour_q && !start_i),
      .first_i     (start_i ? {INDEX_BITS{1'b0}} : tour_q ? tour_first : pivot_q),
      .last_i      (start_i ? {INDEX_BITS{1'b0}} : tour_q ? chosen_last : chosen),
      .turned_i    (turned),
      .origin_i    (origin),
      .backwards_i (backwards),
      .keep_i      (settled && improved),
      .copy_o      (copy),
      .index_o     (copy_index),
      .previous_o  (copy_previous),
      .entry_o     (copy_entry),
      .following_o (copy_following)
  );

  // What the two ways of weighing moves give: bit or word 0 is for exchanges, and 1 for tours.
  wire [1:0] draws, draws_first, draws_last;
  wire [CELL_BITS*COPIES-1:0] cells_a[0:1], cells_b[0:1];
  wire [LANES-1:0] exists[0:1];
  wire [FIELD_BITS*LANES-1:0] changes[0:1];
  wire [INDEX_BITS*LANES-1:0] lasts;
  wire [WEIGHT_BITS*COPIES-1:0] distances_a, distances_b;

  assign {draw, draw_first, draw_last} = {draws[tour_q], draws_first[tour_q], draws_last[tour_q]};

  kiln_perm_exchanges #(
      .SIZE       (SIZE),
      .LANES      (LANES),
      .INDEX_BITS (INDEX_BITS),
      .WEIGHT_BITS(WEIGHT_BITS),
      .FIELD_BITS (FIELD_BITS)
  ) u_exchanges (
      .clk_i          (clk_i),
      .rst_i          (rst_i),
      .load_i         (write_flow),
      .load_cell_i    ({row_q, column_q}),
      .flow_i         (entry_q),
      .copy_i         (copy),
      .copy_facility_i(copy_index),
      .copy_location_i(copy_entry),
      .asymmetric_i   (asymmetric_q),
      .top_i          (top_q),
      .pivot_i        (pivot_q),
      .begin_i        (try && !tour_q),
      .draw_o         (draws[0]),
      .draw_first_o   (draws_first[0]),
      .draw_last_o    (draws_last[0]),
      .cells_a_o      (cells_a[0]),
      .cells_b_o      (cells_b[0]),
      .distances_a_i  (distances_a),
      .distances_b_i  (distances_b),
      .exists_o       (exists[0]),
      .deltas_o       (changes[0])
  );

  kiln_perm_tours #(
      .SIZE       (SIZE),
      .LANES      (LANES),
      .INDEX_BITS (INDEX_BITS),
      .WEIGHT_BITS(WEIGHT_BITS),
      .FIELD_BITS (FIELD_BITS)
  ) u_tours (
      .clk_i        (clk_i),
      .rst_i        (rst_i),
      .load_i       (write_candidate),
      .load_slot_i  ({row_q, column_q[3:0]}),
      .candidate_i  ({wdata_i[WEIGHT_BITS-1:0], wdata_i[32+:INDEX_BITS]}),
      .copy_i       (copy),
      .copy_city_i  (copy_entry),
      .stop_i       ({copy_index, copy_previous, copy_following}),
      .asymmetric_i (asymmetric_q),
      .top_i        (top_q),
      .pivot_i      (pivot_q),
      .key_i        (key[61:52]),
      .begin_i      (try && tour_q),
      .draw_o       (draws[1]),
      .draw_first_o (draws_first[1]),
      .draw_last_o  (draws_last[1]),
      .cells_a_o    (cells_a[1]),
      .cells_b_o    (cells_b[1]),
      .distances_a_i(distances_a),
      .distances_b_i(distances_b),
      .exists_o     (exists[1]),
      .deltas_o     (changes[1]),
      .lasts_o      (lasts),
      .chosen_set_i (chosen[4:3]),
      .chosen_last_i(chosen_last),
      .first_o      (tour_first),
      .turned_o     (turned),
      .origin_o     (origin),
      .backwards_o  (backwards)
  );

  wire level_moves = key[63:62] == 0;
  wire [FIELD_BITS*LANES-1:0] deltas = changes[tour_q];
  wire [LANES-1:0] allowed;
  wire [TAG_BITS*LANES-1:0] tags;

  genvar i;
  generate
    // The permutation scatters each lane's reads, so no banking would keep them apart.
    for (i = 0; i < COPIES; i = i + 1) begin : g_copy
      kiln_perm_matrix #(
          .ROWS      (SIZE),
          .INDEX_BITS(INDEX_BITS),
          .WIDTH     (WEIGHT_BITS)
      ) u_distances (
          .clk_i       (clk_i),
          .write_i     (write_distance),
          .write_cell_i({row_q, column_q}),
          .data_i      (entry_q),
          .cell_a_i    (cells_a[tour_q][CELL_BITS*i+:CELL_BITS]),
          .cell_b_i    (cells_b[tour_q][CELL_BITS*i+:CELL_BITS]),
          .a_o         (distances_a[WEIGHT_BITS*i+:WEIGHT_BITS]),
          .b_o         (distances_b[WEIGHT_BITS*i+:WEIGHT_BITS])
      );
    end

    for (i = 0; i < LANES; i = i + 1) begin : g_lane
      wire [FIELD_BITS-1:0] delta = deltas[FIELD_BITS*i+:FIELD_BITS];
      assign allowed[i] = exists[tour_q][i] && (delta != 0 || level_moves);
      assign tags[TAG_BITS*i+:TAG_BITS] = {lasts[INDEX_BITS*i+:INDEX_BITS], delta};
    end
  endgenerate

  kiln_trials #(
      .LANES        (LANES),
      .FIELD_BITS   (FIELD_BITS),
      .INDEX_BITS   (INDEX_BITS),
      .TAG_BITS     (TAG_BITS),
      .ACCEPT_CYCLES(2),
      .SELECT_CYCLES(LATENCY - 4)
  ) u_trials (
      .clk_i           (clk_i),
      .draw_i          (draw),
      .draw_first_i    (draw_first),
      .key_i           (key),
      .mantissa_i      (mantissa),
      .exponent_i      (exponent),
      .relief_i        (relief),
      .valid_i         (valid_q[WEIGHED]),
      .first_i         (first_q[WEIGHED]),
      .allowed_i       (allowed),
      .deltas_i        (deltas),
      .tags_i          (tags),
      .found_o         (moved),
      .index_o         (chosen),
      .tag_o           ({chosen_last, chosen_delta}),
      .trace_tried_o   (trace_tried_o),
      .trace_base_o    (trace_base_o),
      .trace_accepted_o(trace_accepted_o),
      .trace_deltas_o  (trace_deltas_o)
  );

  kiln_run #(
      .FIELD_BITS (FIELD_BITS),
      .ENERGY_BITS(ENERGY_BITS)
  ) u_run (
      .clk_i           (clk_i),
      .rst_i           (rst_i),
      .write_i         (write_i),
      .addr_i          (addr_i),
      .wdata_i         (wdata_i[31:0]),
      .fetched_i       (fetched),
      .rdata_o         (rdata_o),
      .start_i         (start_i),
      .abort_i         (abort_i),
      .use_target_i    (use_target_i),
      .stop_o          (stop),
      .reached_o       (reached_o),
      .best_feasible_o (best_feasible_o),
      .next_key_i      (step),
      .key_o           (key),
      .cool_i          (step),
      .mantissa_o      (mantissa),
      .exponent_o      (exponent),
      .step_i          (step),
      .moved_i         (moved),
      .chosen_i        ({{16 - INDEX_BITS{1'b0}}, chosen}),
      .relief_o        (relief),
      .offer_i         (offer_q),
      .energy_i        (energy_q),
      .feasible_i      (1'b1),
      .improved_o      (improved),
      .trace_step_o    (trace_step_o),
      .trace_moved_o   (trace_moved_o),
      .trace_chosen_o  (trace_chosen_o),
      .trace_level_o   (trace_level_o),
      .trace_offset_o  (trace_offset_o),
      .trace_offer_o   (trace_offer_o),
      .trace_energy_o  (trace_energy_o),
      .trace_feasible_o(trace_feasible_o)
  );
endmodule

`default_nettype wire
