// The constrained engine: the loop of single flips, with a penalty for each row that a flip would
// overload. docs/constrained-core.md has the arithmetic and the timing, and docs/hardware.md defines
// an engine's ports.
`default_nettype none

module kiln_constrained_core #(
    parameter SIZE = 320,
    parameter LANES = 8,
    parameter WEIGHT_BITS = 16,  // of a coupling, and of a row's coefficient
    parameter BIAS_BITS = 24,
    parameter FIELD_BITS = 32,
    parameter ENERGY_BITS = 34,
    parameter LATENCY = 17,
    parameter ROWS = 5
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
    output wire [                45:0] trace_level_o,
    output wire [                95:0] trace_offset_o,
    output wire                        trace_offer_o,
    output wire [                63:0] trace_energy_o,
    output wire                        trace_feasible_o
);
  `include "kiln_registers.vh"

  localparam GROUPS = (SIZE + LANES - 1) / LANES;
  localparam LANE_BITS = $clog2(LANES);
  localparam COLUMN_BITS = WEIGHT_BITS * ROWS;
  localparam PENALTY_CYCLES = 7 + $clog2(ROWS);  // what a kiln_constrained_lane takes

  wire step, flip, rising, feasible;
  wire [15:0] index, group;
  wire [LANES-1:0] bits;
  wire [FIELD_BITS*LANES-1:0] deltas, penalised;
  wire [31:0] loop_rdata, rows_rdata;

  assign rdata_o = loop_rdata | rows_rdata;

  kiln_flip_loop #(
      .SIZE          (SIZE),
      .LANES         (LANES),
      .WEIGHT_BITS   (WEIGHT_BITS),
      .BIAS_BITS     (BIAS_BITS),
      .FIELD_BITS    (FIELD_BITS),
      .ENERGY_BITS   (ENERGY_BITS),
      .LATENCY       (LATENCY),
      .PENALTY_CYCLES(PENALTY_CYCLES)
  ) u_loop (
      .clk_i           (clk_i),
      .rst_i           (rst_i),
      .write_i         (write_i),
      .addr_i          (addr_i),
      .wdata_i         (wdata_i),
      .rdata_o         (loop_rdata),
      .start_i         (start_i),
      .abort_i         (abort_i),
      .use_target_i    (use_target_i),
      .busy_o          (busy_o),
      .reached_o       (reached_o),
      .best_feasible_o (best_feasible_o),
      .step_o          (step),
      .flip_o          (flip),
      .index_o         (index),
      .rising_o        (rising),
      .feasible_i      (feasible),
      .group_o         (group),
      .bits_o          (bits),
      .deltas_o        (deltas),
      .penalised_i     (penalised),
      .trace_tried_o   (trace_tried_o),
      .trace_base_o    (trace_base_o),
      .trace_accepted_o(trace_accepted_o),
      .trace_deltas_o  (trace_deltas_o),
      .trace_step_o    (trace_step_o),
      .trace_moved_o   (trace_moved_o),
      .trace_chosen_o  (trace_chosen_o),
      .trace_level_o   (trace_level_o),
      .trace_offset_o  (trace_offset_o),
      .trace_offer_o   (trace_offer_o),
      .trace_energy_o  (trace_energy_o),
      .trace_feasible_o(trace_feasible_o)
  );

  wire [COLUMN_BITS-1:0] staged, surpluses, excesses;
  wire [PENALTY_WEIGHT_BITS*ROWS-1:0] weights;

  kiln_rows #(
      .SIZE            (SIZE),
      .ROWS            (ROWS),
      .COEFFICIENT_BITS(WEIGHT_BITS),
      .WEIGHT_BITS     (PENALTY_WEIGHT_BITS)
  ) u_rows (
      .clk_i      (clk_i),
      .rst_i      (rst_i),
      .write_i    (write_i),
      .addr_i     (addr_i),
      .wdata_i    (wdata_i[31:0]),
      .rdata_o    (rows_rdata),
      .staged_o   (staged),
      .step_i     (step),
      .flip_i     (flip),
      .index_i    (index),
      .rising_i   (rising),
      .feasible_o (feasible),
      .surpluses_o(surpluses),
      .excesses_o (excesses),
      .weights_o  (weights)
  );

  wire write_column = write_i && addr_i == REG_COLUMN;
  reg [PENALTY_SHIFT_BITS-1:0] shift_q;

  always @(posedge clk_i) begin
    if (write_i && addr_i == REG_PENALTY_SHIFT) shift_q <= wdata_i[PENALTY_SHIFT_BITS-1:0];
  end

  genvar lane;
  generate
    for (lane = 0; lane < LANES; lane = lane + 1) begin : g_lane
      kiln_constrained_lane #(
          .GROUPS          (GROUPS),
          .ROWS            (ROWS),
          .COEFFICIENT_BITS(WEIGHT_BITS),
          .FIELD_BITS      (FIELD_BITS),
          .WEIGHT_BITS     (PENALTY_WEIGHT_BITS),
          .SHIFT_BITS      (PENALTY_SHIFT_BITS),
          .CYCLES          (PENALTY_CYCLES)
      ) u_lane (
          .clk_i       (clk_i),
          .load_i      (write_column && wdata_i[LANE_BITS-1:0] == lane),
          .load_group_i(wdata_i[LANE_BITS+:16]),
          .column_i    (staged),
          .group_i     (group),
          .bit_i       (bits[lane]),
          .delta_i     (deltas[FIELD_BITS*lane+:FIELD_BITS]),
          .surpluses_i (surpluses),
          .excesses_i  (excesses),
          .weights_i   (weights),
          .shift_i     (shift_q),
          .penalised_o (penalised[FIELD_BITS*lane+:FIELD_BITS])
      );
    end
  endgenerate
endmodule

`default_nettype wire
