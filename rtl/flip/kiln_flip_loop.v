// The loop of single flips: from one choice, through a pass over the variables, to the next choice.
// Variable j lives in lane j mod LANES, in group j / LANES. An iteration takes
// ceil(size / LANES) - 1 + LATENCY cycles.
//
// The engine around it says which states are feasible, and may add a penalty to each change of
// energy before it is tried. The other ports are an engine's, as docs/hardware.md defines them.
`default_nettype none

`include "kiln_widths.vh"

module kiln_flip_loop #(
    parameter SIZE = 256,
    parameter LANES = 4,
    parameter WEIGHT_BITS = 16,
    parameter BIAS_BITS = 24,
    parameter FIELD_BITS = 25,
    parameter ENERGY_BITS = 32,
    parameter LATENCY = 5,  // PENALTY_CYCLES included
    parameter PENALTY_CYCLES = 0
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

    output wire        step_o,      // an iteration has ended
    output wire        flip_o,      // a cycle after step_o if it moved; also for a write to SET
    output wire [15:0] index_o,     // held until the pass ends
    output wire        rising_o,    // likewise: the flip is from 0 to 1
    input  wire        feasible_i,  // three cycles after flip_o

    // One group a cycle. The first comes two cycles after step_o.
    output wire [                15:0] group_o,
    output wire [           LANES-1:0] bits_o,
    output wire [FIELD_BITS*LANES-1:0] deltas_o,
    input  wire [FIELD_BITS*LANES-1:0] penalised_i,  // PENALTY_CYCLES after deltas_o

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

  localparam GROUPS = (SIZE + LANES - 1) / LANES;
  localparam LANE_BITS = $clog2(LANES);
  // Room for two groups and two fetched words, so that no part of an index is empty.
  localparam INDEX_BITS = $clog2(SIZE > 64 && GROUPS > 1 ? SIZE : LANES > 32 ? 2 * LANES : 64);
  localparam GROUP_BITS = INDEX_BITS - LANE_BITS;
  localparam ADDRESS_BITS = $clog2(GROUPS * SIZE);
  localparam ACCEPT_CYCLES = LATENCY - PENALTY_CYCLES > 5 ? 2 : 1;
  localparam integer PER_WORD = WEIGHT_BITS <= 16 ? 2 : 1;  // couplings in a write

  // To and from kiln_run.
  wire stop, next_key, cool, moved, offer, improved;
  wire [`KILN_KEY_BITS-1:0] key;
  wire [`KILN_MANTISSA_BITS-1:0] mantissa;
  wire [`KILN_EXPONENT_BITS-1:0] exponent;
  wire [`KILN_RELIEF_BITS(FIELD_BITS)-1:0] relief;
  reg [ENERGY_BITS-1:0] energy_q;
  reg [31:0] fetched_q;

  wire write_size = write_i && addr_i == REG_SIZE;
  wire write_row = write_i && addr_i == REG_ROW;
  wire write_bias = write_i && addr_i == REG_BIAS;
  wire write_coupling = write_i && addr_i == REG_COUPLING;
  wire write_clear = write_i && addr_i == REG_CLEAR;
  wire write_set = write_i && addr_i == REG_SET;
  wire write_fetch = write_i && (addr_i == REG_FETCH_BEST || addr_i == REG_FETCH_LAST);
  wire unused_wdata = |wdata_i;

  reg [INDEX_BITS-1:0] last_variable_q;

  wire [GROUP_BITS-1:0] group;
  wire [2:0] valid, first;
  wire last, choice, running, draw_due, cool_due;

  kiln_flip_passes #(
      .GROUP_BITS(GROUP_BITS),
      .LATENCY   (LATENCY),
      .DRAW_STAGE(LATENCY + ACCEPT_CYCLES - 6)
  ) u_passes (
      .clk_i       (clk_i),
      .rst_i       (rst_i),
      .last_group_i(last_variable_q[INDEX_BITS-1:LANE_BITS]),
      .pass_i      (write_clear || write_set || write_fetch),
      .start_i     (start_i),
      .stop_i      (stop),
      .busy_o      (busy_o),
      .group_o     (group),
      .valid_o     (valid),
      .first_o     (first),
      .last_o      (last),
      .choice_o    (choice),
      .running_o   (running),
      .draw_first_o(draw_due),
      .offer_o     (offer),
      .cool_o      (cool_due),
      .step_o      (step_o)
  );

  // What the present pass does, and to which variable.
  reg clear_q, keep_q, flip_q, rising_q, fetch_q, show_best_q;
  reg [INDEX_BITS-1:0] index_q;
  wire [INDEX_BITS-1:0] chosen;
  wire chosen_bit;
  wire [GROUP_BITS-1:0] index_group = index_q[INDEX_BITS-1:LANE_BITS];
  wire [LANE_BITS-1:0] index_lane = index_q[LANE_BITS-1:0];

  always @(posedge clk_i) begin
    if (write_size) last_variable_q <= wdata_i[INDEX_BITS-1:0] - 1'b1;
    if (rst_i) last_variable_q <= 0;

    if (write_row || write_set || write_fetch) index_q <= wdata_i[INDEX_BITS-1:0];
    else if (write_bias) index_q <= index_q + 1'b1;
    else if (choice) index_q <= chosen;

    if (!busy_o) begin
      clear_q <= write_clear;
      keep_q <= 1'b0;
      flip_q <= write_set;
      rising_q <= 1'b1;
      fetch_q <= write_fetch;
      show_best_q <= write_fetch && addr_i == REG_FETCH_BEST;
    end else if (choice) begin
      keep_q <= improved;
      flip_q <= step_o && moved;
      rising_q <= !chosen_bit;
    end
  end

  // Loading and passes walk a row of couplings alike. The choice goes straight to the memories.
  reg [ADDRESS_BITS-1:0] address_q;
  reg [LANE_BITS-1:0] column_q;
  wire [31:0] wide_chosen = {{32 - INDEX_BITS{1'b0}}, chosen};
  wire [ADDRESS_BITS-1:0] address = choice ? wide_chosen[ADDRESS_BITS-1:0] : address_q;
  wire [LANE_BITS:0] next_column = column_q + PER_WORD[LANE_BITS:0];
  wire unused_chosen = |wide_chosen;

  always @(posedge clk_i) begin
    if (write_row || write_set) address_q <= wdata_i[ADDRESS_BITS-1:0];
    else if (valid[0] || (write_coupling && next_column[LANE_BITS]))
      address_q <= address + SIZE[ADDRESS_BITS-1:0];

    if (write_row) column_q <= 0;
    else if (write_coupling) column_q <= next_column[LANE_BITS-1:0];
  end

  reg [GROUP_BITS-1:0] update_group_q, trial_group_q;
  wire own_group = flip_q && update_group_q == index_group;
  wire [FIELD_BITS-1:0] lane_delta[0:LANES-1];

  genvar lane;
  generate
    for (lane = 0; lane < LANES; lane = lane + 1) begin : g_lane
      localparam integer COLUMN = lane - lane % PER_WORD;

      kiln_flip_lane #(
          .SIZE        (SIZE),
          .GROUPS      (GROUPS),
          .GROUP_BITS  (GROUP_BITS),
          .ADDRESS_BITS(ADDRESS_BITS),
          .WEIGHT_BITS (WEIGHT_BITS),
          .BIAS_BITS   (BIAS_BITS),
          .FIELD_BITS  (FIELD_BITS)
      ) u_lane (
          .clk_i          (clk_i),
          .load_coupling_i(write_coupling && column_q == COLUMN[LANE_BITS-1:0]),
          .coupling_i     (wdata_i[16*(lane%PER_WORD)+:WEIGHT_BITS]),
          .load_bias_i    (write_bias && index_lane == lane),
          .bias_group_i   (index_group),
          .bias_i         (wdata_i[BIAS_BITS-1:0]),
          .address_i      (address),
          .read_group_i   (group),
          .update_i       (valid[1]),
          .update_group_i (update_group_q),
          .clear_i        (clear_q),
          .keep_i         (keep_q),
          .flip_i         (flip_q),
          .rising_i       (rising_q),
          .own_i          (own_group && index_lane == lane),
          .show_best_i    (show_best_q),
          .delta_o        (lane_delta[lane]),
          .bit_o          (bits_o[lane])
      );

      assign deltas_o[FIELD_BITS*lane+:FIELD_BITS] = lane_delta[lane];
    end
  endgenerate

  assign flip_o   = flip_q && first[1];
  assign index_o  = {{16 - INDEX_BITS{1'b0}}, index_q};
  assign rising_o = rising_q;
  assign group_o  = {{16 - GROUP_BITS{1'b0}}, trial_group_q};

  // The trials wait for the penalties, and so do their random numbers and their temperature.
  wire [LANES-1:0] allowed = last ? ~({{LANES - 1{1'b1}}, 1'b0} << last_variable_q[LANE_BITS-1:0]) : {LANES{1'b1}};
  wire [LANES-1:0] trial_allowed, trial_bits;
  wire trial_valid, trial_first, trial_draw, trial_cool;

  kiln_delay #(
      .WIDTH (4 + 2 * LANES),
      .CYCLES(PENALTY_CYCLES)
  ) u_wait (
      .clk_i  (clk_i),
      .value_i({valid[2], first[2], draw_due, cool_due, allowed, bits_o}),
      .value_o({trial_valid, trial_first, trial_draw, trial_cool, trial_allowed, trial_bits})
  );

  // A reset does not empty the delay.
  wire undisturbed = PENALTY_CYCLES == 0 || busy_o;
  assign next_key = trial_draw && undisturbed;
  assign cool = trial_cool && undisturbed;

  kiln_trials #(
      .LANES        (LANES),
      .FIELD_BITS   (FIELD_BITS),
      .INDEX_BITS   (INDEX_BITS),
      .TAG_BITS     (1),
      .ACCEPT_CYCLES(ACCEPT_CYCLES),
      .SELECT_CYCLES(LATENCY - PENALTY_CYCLES - 2 - ACCEPT_CYCLES)
  ) u_trials (
      .clk_i           (clk_i),
      .draw_i          (running),
      .draw_first_i    (next_key),
      .key_i           (key),
      .mantissa_i      (mantissa),
      .exponent_i      (exponent),
      .relief_i        (relief),
      .valid_i         (trial_valid),
      .first_i         (trial_first),
      .allowed_i       (trial_allowed),
      .deltas_i        (penalised_i),
      .tags_i          (trial_bits),
      .found_o         (moved),
      .index_o         (chosen),
      .tag_o           (chosen_bit),
      .trace_tried_o   (trace_tried_o),
      .trace_base_o    (trace_base_o),
      .trace_accepted_o(trace_accepted_o),
      .trace_deltas_o  (trace_deltas_o)
  );

  // The flip's change of energy is picked up as the pass goes by, which keeps it out of the
  // selection tree. By then it has been negated.
  reg [3:2] own_q;
  reg [FIELD_BITS-1:0] saving_q;
  wire unused_stages = first[0];

  always @(posedge clk_i) begin
    update_group_q <= group;
    trial_group_q <= update_group_q;
    own_q <= {own_q[2], valid[1] && own_group};
    saving_q <= lane_delta[index_lane];

    if (clear_q) energy_q <= 0;
    else if (own_q[3])
      energy_q <= energy_q - {{ENERGY_BITS - FIELD_BITS + 1{saving_q[FIELD_BITS-1]}}, saving_q[FIELD_BITS-2:0]};

    if (rst_i) {own_q, energy_q} <= 0;
  end

  genvar position;
  generate
    for (position = 0; position < 32; position = position + 1) begin : g_fetched
      localparam [4:0] POSITION = position;
      wire [INDEX_BITS-1:0] variable = {index_q[INDEX_BITS-1:5], POSITION};

      always @(posedge clk_i) begin
        if (rst_i || write_fetch) fetched_q[position] <= 1'b0;
        else if (fetch_q && valid[2] && variable[INDEX_BITS-1:LANE_BITS] == trial_group_q)
          fetched_q[position] <= bits_o[variable[LANE_BITS-1:0]];
      end
    end
  endgenerate

  kiln_run #(
      .FIELD_BITS (FIELD_BITS),
      .ENERGY_BITS(ENERGY_BITS)
  ) u_run (
      .clk_i           (clk_i),
      .rst_i           (rst_i),
      .write_i         (write_i),
      .addr_i          (addr_i),
      .wdata_i         (wdata_i[31:0]),
      .fetched_i       (fetched_q),
      .rdata_o         (rdata_o),
      .start_i         (start_i),
      .abort_i         (abort_i),
      .use_target_i    (use_target_i),
      .stop_o          (stop),
      .reached_o       (reached_o),
      .best_feasible_o (best_feasible_o),
      .next_key_i      (next_key),
      .key_o           (key),
      .cool_i          (cool),
      .mantissa_o      (mantissa),
      .exponent_o      (exponent),
      .step_i          (step_o),
      .moved_i         (moved),
      .chosen_i        (wide_chosen[15:0]),
      .relief_o        (relief),
      .offer_i         (offer),
      .energy_i        (energy_q),
      .feasible_i      (feasible_i),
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
