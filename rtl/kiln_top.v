// Kiln: an annealing engine behind a small register bus.
//
// An access is a one-cycle pulse of bus_req_i. Its address, direction and data hold up to and
// including the later cycle of bus_ack_o. The reset is synchronous, and ends any run.
`default_nettype none

`include "kiln_configs.vh"

// CONFIG names a row of rtl/configs.def, and sets the default of every other parameter.
module kiln_top #(
    parameter [`KILN_NAME_BITS-1:0] CONFIG = "icebreaker",
    parameter ENGINE = `KILN_ENGINE(CONFIG),  // a number from rtl/engines.def
    parameter SIZE = `KILN_SIZE(CONFIG),  // the most variables, or the longest permutation
    parameter LANES = `KILN_LANES(CONFIG),  // moves tried in a cycle
    parameter WEIGHT_BITS = `KILN_WEIGHT_BITS(CONFIG),
    parameter BIAS_BITS = `KILN_BIAS_BITS(CONFIG),
    parameter FIELD_BITS = `KILN_FIELD_BITS(CONFIG),  // at least the two above
    parameter ENERGY_BITS = `KILN_ENERGY_BITS(CONFIG),  // from FIELD_BITS to 64
    parameter LATENCY = `KILN_LATENCY(CONFIG),  // cycles from a move to the next choice
    parameter REPLICAS = `KILN_REPLICAS(CONFIG),  // runs that share the engine
    parameter ROWS = `KILN_ROWS(CONFIG),  // constraints that the engine follows
    // Of trace_record_o. The array's has a number for each lane.
    parameter RECORD_BITS = ENGINE == `KILN_ENGINE_ARRAY ? LANES * FIELD_BITS : `KILN_RECORD_BITS(CONFIG)
) (
`ifdef KILN_TRACE
    // A group of moves has been tried.
    output wire                        trace_tried_o,
    output wire [                15:0] trace_base_o,
    output wire [           LANES-1:0] trace_accepted_o,
    output wire [FIELD_BITS*LANES-1:0] trace_deltas_o,

    // An iteration has ended.
    output wire        trace_step_o,
    output wire        trace_moved_o,
    output wire [15:0] trace_chosen_o,
    output wire [45:0] trace_level_o,
    output wire [95:0] trace_offset_o,

    // The state that it led to has been weighed.
    output wire        trace_offer_o,
    output wire [63:0] trace_energy_o,
    output wire        trace_feasible_o,

    // Anything else, in a layout of the engine's own.
    output wire                   trace_record_valid_o,
    output wire [RECORD_BITS-1:0] trace_record_o,

`endif
    input wire clk_i,
    input wire rst_i,

    input  wire        bus_req_i,
    input  wire        bus_we_i,
    input  wire [ 7:0] bus_addr_i,
    input  wire [31:0] bus_wdata_i,
    output wire        bus_ack_o,
    output wire [31:0] bus_rdata_o,
    output wire        irq_o
);
  `include "kiln_registers.vh"

  localparam IS_FLIP = ENGINE == `KILN_ENGINE_FLIP;
  localparam IS_PERMUTATION = ENGINE == `KILN_ENGINE_PERMUTATION;
  localparam IS_ARRAY = ENGINE == `KILN_ENGINE_ARRAY;
  localparam IS_CONSTRAINED = ENGINE == `KILN_ENGINE_CONSTRAINED;
  localparam USES_TRIALS = IS_FLIP || IS_PERMUTATION || IS_CONSTRAINED;  // and so has kiln_trials' limits

  wire write, read, start, abort, use_target, busy, reached, best_feasible;
  wire [31:0] high, engine_rdata;
  wire unused_by_some_engines = read;

`ifndef KILN_TRACE
  wire trace_tried_o, trace_step_o, trace_moved_o, trace_offer_o, trace_feasible_o;
  wire trace_record_valid_o;
  wire [15:0] trace_base_o, trace_chosen_o;
  wire [LANES-1:0] trace_accepted_o;
  wire [FIELD_BITS*LANES-1:0] trace_deltas_o;
  wire [LEVEL_BITS-1:0] trace_level_o;
  wire [95:0] trace_offset_o;
  wire [63:0] trace_energy_o;
  wire [RECORD_BITS-1:0] trace_record_o;
  wire unused_trace = |{
    trace_tried_o, trace_base_o, trace_accepted_o, trace_deltas_o,
    trace_step_o, trace_moved_o, trace_chosen_o, trace_level_o, trace_offset_o,
    trace_offer_o, trace_energy_o, trace_feasible_o,
    trace_record_valid_o, trace_record_o
  };
`endif

  kiln_control #(
      .CAPACITY(SIZE << CAPACITY_SIZE | LANES << CAPACITY_LANES | ENGINE << CAPACITY_ENGINE),
      .WIDTHS(WEIGHT_BITS << WIDTHS_WEIGHT | BIAS_BITS << WIDTHS_BIAS |
              FIELD_BITS << WIDTHS_FIELD | ENERGY_BITS << WIDTHS_ENERGY)
  ) u_control (
      .clk_i          (clk_i),
      .rst_i          (rst_i),
      .bus_req_i      (bus_req_i),
      .bus_we_i       (bus_we_i),
      .bus_addr_i     (bus_addr_i),
      .bus_wdata_i    (bus_wdata_i),
      .bus_ack_o      (bus_ack_o),
      .bus_rdata_o    (bus_rdata_o),
      .irq_o          (irq_o),
      .write_o        (write),
      .read_o         (read),
      .start_o        (start),
      .abort_o        (abort),
      .use_target_o   (use_target),
      .busy_i         (busy),
      .reached_i      (reached),
      .best_feasible_i(best_feasible),
      .engine_rdata_i (engine_rdata)
  );

  kiln_register #(
      .ADDRESS(REG_HIGH),
      .WIDTH  (32)
  ) u_high (
      .clk_i   (clk_i),
      .write_i (write),
      .addr_i  (bus_addr_i),
      .wdata_i (bus_wdata_i),
      .update_i(1'b0),
      .value_i (32'd0),
      .value_o (high)
  );

  // Verilog-2005 has no $error, so a module that does not exist gives the reason by its name. It
  // takes the engine's place, whose own errors would hide it.
  generate
    case (1'b1)
    SIZE == 0: begin : g_refused
      kiln_needs_a_CONFIG_from_configs_def u_error ();
    end
    SIZE < 2 || SIZE > 32768: begin : g_refused
      kiln_needs_SIZE_from_2_to_32768 u_error ();
    end
    WEIGHT_BITS < 2 || ((IS_FLIP || IS_CONSTRAINED) && BIAS_BITS < 2): begin : g_refused
      kiln_needs_WEIGHT_BITS_and_BIAS_BITS_from_2 u_error ();
    end
    FIELD_BITS < WEIGHT_BITS || FIELD_BITS < BIAS_BITS: begin : g_refused
      kiln_needs_FIELD_BITS_at_least_WEIGHT_BITS_and_BIAS_BITS u_error ();
    end
    ENERGY_BITS < FIELD_BITS || ENERGY_BITS > 64: begin : g_refused
      kiln_needs_ENERGY_BITS_from_FIELD_BITS_to_64 u_error ();
    end
    USES_TRIALS && (LANES < 2 || LANES > 2048 || (LANES & (LANES - 1)) != 0): begin : g_refused
      kiln_needs_LANES_a_power_of_two_from_2_to_2048 u_error ();
    end
    (IS_FLIP || IS_PERMUTATION) && (LATENCY < 5 || LATENCY > $clog2(LANES) + 6): begin : g_refused
      kiln_needs_LATENCY_from_5_to_log2_LANES_plus_6 u_error ();
    end

    IS_FLIP: begin : g_flip
      kiln_flip_core #(
          .SIZE       (SIZE),
          .LANES      (LANES),
          .WEIGHT_BITS(WEIGHT_BITS),
          .BIAS_BITS  (BIAS_BITS),
          .FIELD_BITS (FIELD_BITS),
          .ENERGY_BITS(ENERGY_BITS),
          .LATENCY    (LATENCY)
      ) u_engine (
          .clk_i           (clk_i),
          .rst_i           (rst_i),
          .write_i         (write),
          .addr_i          (bus_addr_i),
          .wdata_i         ({high, bus_wdata_i}),
          .rdata_o         (engine_rdata),
          .start_i         (start),
          .abort_i         (abort),
          .use_target_i    (use_target),
          .busy_o          (busy),
          .reached_o       (reached),
          .best_feasible_o (best_feasible),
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
      assign {trace_record_valid_o, trace_record_o} = 0;
    end

    IS_PERMUTATION && LANES > 8: begin : g_refused
      kiln_needs_LANES_up_to_8_for_permutations u_error ();
    end
    IS_PERMUTATION && (WEIGHT_BITS > 32 || FIELD_BITS < WEIGHT_BITS + 4): begin : g_refused
      kiln_needs_WEIGHT_BITS_up_to_32_and_FIELD_BITS_4_more_for_permutations u_error ();
    end
    IS_PERMUTATION: begin : g_permutation
      kiln_perm_core #(
          .SIZE       (SIZE),
          .LANES      (LANES),
          .WEIGHT_BITS(WEIGHT_BITS),
          .FIELD_BITS (FIELD_BITS),
          .ENERGY_BITS(ENERGY_BITS),
          .LATENCY    (LATENCY)
      ) u_engine (
          .clk_i           (clk_i),
          .rst_i           (rst_i),
          .write_i         (write),
          .addr_i          (bus_addr_i),
          .wdata_i         ({high, bus_wdata_i}),
          .rdata_o         (engine_rdata),
          .start_i         (start),
          .abort_i         (abort),
          .use_target_i    (use_target),
          .busy_o          (busy),
          .reached_o       (reached),
          .best_feasible_o (best_feasible),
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
      assign {trace_record_valid_o, trace_record_o} = 0;
    end

    IS_ARRAY && ((SIZE & (SIZE - 1)) != 0 || SIZE > 16384): begin : g_refused
      kiln_needs_SIZE_a_power_of_two_up_to_16384_for_the_array u_error ();
    end
    IS_ARRAY && (LANES < 32 || LANES > 2048 || SIZE % LANES != 0): begin : g_refused
      kiln_needs_LANES_from_32_to_2048_that_divide_SIZE_for_the_array u_error ();
    end
    IS_ARRAY && (WEIGHT_BITS > 16 || FIELD_BITS == WEIGHT_BITS || FIELD_BITS > 31): begin : g_refused
      kiln_needs_WEIGHT_BITS_up_to_16_and_FIELD_BITS_from_1_more_to_31_for_the_array u_error ();
    end
    IS_ARRAY && BIAS_BITS != FIELD_BITS: begin : g_refused
      kiln_needs_BIAS_BITS_equal_to_FIELD_BITS_for_the_array u_error ();
    end
    IS_ARRAY && (REPLICAS != 16 || LATENCY != 16): begin : g_refused
      kiln_needs_REPLICAS_and_LATENCY_of_16_for_the_array u_error ();
    end
    IS_ARRAY: begin : g_array
      kiln_array_core #(
          .SIZE       (SIZE),
          .LANES      (LANES),
          .WEIGHT_BITS(WEIGHT_BITS),
          .FIELD_BITS (FIELD_BITS),
          .ENERGY_BITS(ENERGY_BITS),
          .RECORD_BITS(RECORD_BITS)
      ) u_engine (
          .clk_i           (clk_i),
          .rst_i           (rst_i),
          .write_i         (write),
          .read_i          (read),
          .addr_i          (bus_addr_i),
          .wdata_i         (bus_wdata_i),
          .rdata_o         (engine_rdata),
          .start_i         (start),
          .abort_i         (abort),
          .use_target_i    (use_target),
          .busy_o          (busy),
          .reached_o       (reached),
          .best_feasible_o (best_feasible),
          .trace_tried_o   (trace_tried_o),
          .trace_base_o    (trace_base_o),
          .trace_accepted_o(trace_accepted_o),
          .trace_deltas_o  (trace_deltas_o),
          .trace_record_o  (trace_record_o),
          .trace_step_o    (trace_step_o),
          .trace_moved_o   (trace_moved_o),
          .trace_chosen_o  (trace_chosen_o),
          .trace_offset_o  (trace_offset_o),
          .trace_offer_o   (trace_offer_o),
          .trace_energy_o  (trace_energy_o),
          .trace_feasible_o(trace_feasible_o)
      );
      assign {trace_record_valid_o, trace_level_o} = {trace_tried_o, {LEVEL_BITS{1'b0}}};
      wire unused_high = |high;
    end

    IS_CONSTRAINED && (ROWS < 1 || ROWS > 64): begin : g_refused
      kiln_needs_ROWS_from_1_to_64 u_error ();
    end
    IS_CONSTRAINED && WEIGHT_BITS > 16: begin : g_refused
      kiln_needs_WEIGHT_BITS_up_to_16_for_constraints u_error ();
    end
    IS_CONSTRAINED && (LATENCY < $clog2(ROWS) + 12 || LATENCY > $clog2(ROWS) + $clog2(LANES) + 13): begin : g_refused
      kiln_needs_LATENCY_from_log2_ROWS_plus_12_to_log2_LANES_plus_1_more u_error ();
    end
    IS_CONSTRAINED: begin : g_constrained
      kiln_constrained_core #(
          .SIZE       (SIZE),
          .LANES      (LANES),
          .WEIGHT_BITS(WEIGHT_BITS),
          .BIAS_BITS  (BIAS_BITS),
          .FIELD_BITS (FIELD_BITS),
          .ENERGY_BITS(ENERGY_BITS),
          .LATENCY    (LATENCY),
          .ROWS       (ROWS)
      ) u_engine (
          .clk_i           (clk_i),
          .rst_i           (rst_i),
          .write_i         (write),
          .addr_i          (bus_addr_i),
          .wdata_i         ({high, bus_wdata_i}),
          .rdata_o         (engine_rdata),
          .start_i         (start),
          .abort_i         (abort),
          .use_target_i    (use_target),
          .busy_o          (busy),
          .reached_o       (reached),
          .best_feasible_o (best_feasible),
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
      assign {trace_record_valid_o, trace_record_o} = 0;
    end

    default: begin : g_refused
      kiln_needs_an_ENGINE_from_engines_def u_error ();
    end
    endcase
  endgenerate
endmodule

`default_nettype wire
