// The single-flip engine: the loop of flips, and a check for permutation matrices. docs/hardware.md
// defines an engine's ports.
`default_nettype none

module kiln_flip_core #(
    parameter SIZE = 256,
    parameter LANES = 4,
    parameter WEIGHT_BITS = 16,
    parameter BIAS_BITS = 24,
    parameter FIELD_BITS = 25,
    parameter ENERGY_BITS = 32,
    parameter LATENCY = 5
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

  localparam INDEX_BITS = $clog2(SIZE);
  localparam LINE_BITS = (INDEX_BITS + 1) / 2;

  wire passing, clearing, step, flip, rising, feasible;
  wire [15:0] index, group;
  wire [LANES-1:0] bits;
  wire [FIELD_BITS*LANES-1:0] deltas;
  wire unused_without_penalties = |{step, index, group, bits};

  assign busy_o = passing || clearing;

  kiln_flip_loop #(
      .SIZE       (SIZE),
      .LANES      (LANES),
      .WEIGHT_BITS(WEIGHT_BITS),
      .BIAS_BITS  (BIAS_BITS),
      .FIELD_BITS (FIELD_BITS),
      .ENERGY_BITS(ENERGY_BITS),
      .LATENCY    (LATENCY)
  ) u_loop (
      .clk_i           (clk_i),
      .rst_i           (rst_i),
      .write_i         (write_i),
      .addr_i          (addr_i),
      .wdata_i         (wdata_i),
      .rdata_o         (rdata_o),
      .start_i         (start_i),
      .abort_i         (abort_i),
      .use_target_i    (use_target_i),
      .busy_o          (passing),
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
      .penalised_i     (deltas),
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

  kiln_one_hot #(
      .SIZE      (SIZE),
      .INDEX_BITS(INDEX_BITS),
      .LINE_BITS (LINE_BITS)
  ) u_one_hot (
      .clk_i     (clk_i),
      .rst_i     (rst_i),
      .clear_i   (write_i && addr_i == REG_CLEAR),
      .side_i    (wdata_i[LINE_BITS:0]),
      .clearing_o(clearing),
      .flip_i    (flip),
      .index_i   (index[INDEX_BITS-1:0]),
      .rising_i  (rising),
      .feasible_o(feasible)
  );
endmodule

`default_nettype wire
