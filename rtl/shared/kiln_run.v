// What an engine with one replica keeps of a run: the random key, the schedule, the offset, the best
// energy and the target, with their registers. docs/hardware.md gives the timing of the ports.
`default_nettype none

`include "kiln_widths.vh"

module kiln_run #(
    parameter FIELD_BITS  = 27,
    parameter ENERGY_BITS = 37
) (
    input wire clk_i,
    input wire rst_i,

    input  wire        write_i,
    input  wire [ 7:0] addr_i,
    input  wire [31:0] wdata_i,
    input  wire [31:0] fetched_i,
    output reg  [31:0] rdata_o,  // 0 at any address that is not this module's

    input  wire start_i,
    input  wire abort_i,
    input  wire use_target_i,
    output wire stop_o,
    output wire reached_o,
    output wire best_feasible_o,

    input  wire                                     next_key_i,
    output wire [               `KILN_KEY_BITS-1:0] key_o,
    input  wire                                     cool_i,
    output wire [          `KILN_MANTISSA_BITS-1:0] mantissa_o,
    output wire [          `KILN_EXPONENT_BITS-1:0] exponent_o,
    input  wire                                     step_i,
    input  wire                                     moved_i,
    input  wire [                             15:0] chosen_i,
    output wire [`KILN_RELIEF_BITS(FIELD_BITS)-1:0] relief_o,

    input  wire                   offer_i,
    input  wire [ENERGY_BITS-1:0] energy_i,
    input  wire                   feasible_i,
    output wire                   improved_o,

    output reg                         trace_step_o,
    output reg                         trace_moved_o,
    output reg  [                15:0] trace_chosen_o,
    output reg  [`KILN_LEVEL_BITS-1:0] trace_level_o,
    output wire [                95:0] trace_offset_o,
    output wire                        trace_offer_o,
    output wire [                63:0] trace_energy_o,
    output wire                        trace_feasible_o
);
  `include "kiln_registers.vh"

  localparam OFFSET_BITS = `KILN_OFFSET_BITS(FIELD_BITS);

  wire spent;
  wire [ITERATION_BITS-1:0] remaining;
  wire [LEVEL_BITS-1:0] level;
  wire [OFFSET_BITS-1:0] offset_step, offset;
  wire [ENERGY_BITS-1:0] best_energy, target;

  assign stop_o = spent || reached_o || abort_i;

  kiln_register #(
      .ADDRESS(REG_OFFSET_STEP),
      .WIDTH  (OFFSET_BITS)
  ) u_offset_step (
      .clk_i   (clk_i),
      .write_i (write_i),
      .addr_i  (addr_i),
      .wdata_i (wdata_i),
      .update_i(1'b0),
      .value_i ({OFFSET_BITS{1'b0}}),
      .value_o (offset_step)
  );

  kiln_register #(
      .ADDRESS(REG_TARGET),
      .WIDTH  (ENERGY_BITS)
  ) u_target (
      .clk_i   (clk_i),
      .write_i (write_i),
      .addr_i  (addr_i),
      .wdata_i (wdata_i),
      .update_i(1'b0),
      .value_i ({ENERGY_BITS{1'b0}}),
      .value_o (target)
  );

  kiln_key u_key (
      .clk_i  (clk_i),
      .write_i(write_i),
      .addr_i (addr_i),
      .wdata_i(wdata_i),
      .next_i (next_key_i),
      .key_o  (key_o)
  );

  kiln_schedule u_schedule (
      .clk_i      (clk_i),
      .rst_i      (rst_i),
      .write_i    (write_i),
      .addr_i     (addr_i),
      .wdata_i    (wdata_i),
      .start_i    (start_i),
      .step_i     (step_i),
      .remaining_o(remaining),
      .spent_o    (spent),
      .cool_i     (cool_i),
      .level_o    (level),
      .mantissa_o (mantissa_o),
      .exponent_o (exponent_o)
  );

  kiln_offset #(
      .FIELD_BITS(FIELD_BITS)
  ) u_offset (
      .clk_i   (clk_i),
      .clear_i (start_i || (step_i && moved_i)),
      .grow_i  (step_i),
      .step_i  (offset_step),
      .offset_o(offset),
      .relief_o(relief_o)
  );

  kiln_best #(
      .ENERGY_BITS(ENERGY_BITS)
  ) u_best (
      .clk_i          (clk_i),
      .restart_i      (rst_i || start_i),
      .use_target_i   (use_target_i),
      .target_i       (target),
      .offer_i        (offer_i),
      .energy_i       (energy_i),
      .feasible_i     (feasible_i),
      .improved_o     (improved_o),
      .reached_o      (reached_o),
      .best_energy_o  (best_energy),
      .best_feasible_o(best_feasible_o)
  );

  function [63:0] extended(input [ENERGY_BITS-1:0] value);
    extended = {{65 - ENERGY_BITS{value[ENERGY_BITS-1]}}, value[ENERGY_BITS-2:0]};
  endfunction

  wire [63:0] wide_remaining = {{64 - ITERATION_BITS{1'b0}}, remaining};
  wire [63:0] wide_best_energy = extended(best_energy);
  wire [63:0] wide_energy = extended(energy_i);

  always @* begin
    case (addr_i)
      REG_FETCHED: rdata_o = fetched_i;
      REG_ITERATIONS: rdata_o = wide_remaining[31:0];
      REG_ITERATIONS + 8'd1: rdata_o = wide_remaining[63:32];
      REG_BEST_ENERGY: rdata_o = wide_best_energy[31:0];
      REG_BEST_ENERGY + 8'd1: rdata_o = wide_best_energy[63:32];
      REG_ENERGY: rdata_o = wide_energy[31:0];
      REG_ENERGY + 8'd1: rdata_o = wide_energy[63:32];
      default: rdata_o = 0;
    endcase
  end

  assign trace_offset_o = {{96 - OFFSET_BITS{1'b0}}, offset};
  assign trace_offer_o = offer_i;
  assign trace_energy_o = wide_energy;
  assign trace_feasible_o = feasible_i;

  always @(posedge clk_i) begin
    trace_step_o   <= step_i;
    trace_moved_o  <= moved_i;
    trace_chosen_o <= chosen_i;
    if (cool_i) trace_level_o <= level;
  end
endmodule

`default_nettype wire
