// The key and the temperature, which run two phases ahead of the lanes: what the tiles need to draw
// a batch of thresholds, and the random fraction of each uniform choice.
`default_nettype none

module kiln_array_noise #(
    parameter SIZE = 256,
    parameter LANES = 256,
    parameter FIELD_BITS = 16,
    parameter INDEX_BITS = 8
) (
    input wire       clk_i,
    input wire [3:0] slot_i,

    input wire        write_i,
    input wire [ 7:0] addr_i,
    input wire [31:0] wdata_i,

    input wire [INDEX_BITS-1:0] last_variable_i,
    input wire                  restart_i,        // for a phase: the next batch is an anneal's first
    input wire                  draws_i,          // for a phase: draw the batch of the phase after next

    output reg  [31:0] counter_o,
    output reg  [31:0] mask_o,
    output reg  [17:0] scale_o,
    output reg  [ 2:0] range_o,
    output wire [17:0] fraction_9_o
);
  `include "kiln_registers.vh"
  `include "kiln_tables.vh"

  localparam [31:0] STRIDE = 32'h9E3779B9;
  localparam [31:0] CHOICE_SALT = STRIDE * LANES;
  localparam PASS_MASK = SIZE - LANES;

  // The slots that put a batch's first threshold into the last lane just as the batch before starts
  // to move out.
  localparam [3:0] COUNTER_SLOT = 8, MASK_SLOT = 9, LAST_SLOT = 15;

  // Here even the smallest logarithm but 0 saturates a threshold.
  localparam HOTTEST = FIELD_BITS + 19;
  localparam RANGE_STEP = 7;

  wire [63:0] key;
  reg take_counter_q, take_mask_q, phase_ends_q;

  always @(posedge clk_i) begin
    take_counter_q <= slot_i == COUNTER_SLOT - 4'd1;
    take_mask_q <= slot_i == MASK_SLOT - 4'd1;
    phase_ends_q <= slot_i == LAST_SLOT - 4'd1;

    counter_o <= take_counter_q ? key[31:0] : counter_o + STRIDE;
    if (take_mask_q) mask_o <= key[63:32];
  end

  kiln_key u_key (
      .clk_i  (clk_i),
      .write_i(write_i),
      .addr_i (addr_i),
      .wdata_i(wdata_i),
      .next_i (take_mask_q && draws_i),
      .key_o  (key)
  );

  // The choice's draw is made with its batch, and waits for the pass.
  reg [31:0] choice_counter_q;
  wire [31:0] choice_draw;
  wire [17:0] waiting_fraction;

  always @(posedge clk_i) choice_counter_q <= counter_o + CHOICE_SALT;

  kiln_draw u_draw (
      .clk_i    (clk_i),
      .counter_i(choice_counter_q),
      .mask_i   (mask_o),
      .draw_o   (choice_draw)
  );

  kiln_array_ring #(
      .WIDTH (18),
      .CYCLES(14)
  ) u_first_wait (
      .clk_i  (clk_i),
      .slot_i (slot_i),
      .value_i(choice_draw[31:14]),
      .value_o(waiting_fraction)
  );

  kiln_array_ring #(
      .WIDTH (18),
      .CYCLES(14)
  ) u_second_wait (
      .clk_i  (clk_i),
      .slot_i (slot_i),
      .value_i(waiting_fraction),
      .value_o(fraction_9_o)
  );

  wire [LEVEL_BITS-1:0] level_start, level_end, level_step;

  kiln_array_setting #(REG_LEVEL, LEVEL_BITS) u_level_start (
      .clk_i  (clk_i),
      .write_i(write_i),
      .addr_i (addr_i),
      .wdata_i(wdata_i),
      .value_o(level_start)
  );

  kiln_array_setting #(REG_LEVEL_END, LEVEL_BITS) u_level_end (
      .clk_i  (clk_i),
      .write_i(write_i),
      .addr_i (addr_i),
      .wdata_i(wdata_i),
      .value_o(level_end)
  );

  kiln_array_setting #(REG_LEVEL_STEP, LEVEL_BITS) u_level_step (
      .clk_i  (clk_i),
      .write_i(write_i),
      .addr_i (addr_i),
      .wdata_i(wdata_i),
      .value_o(level_step)
  );

  reg [11:0] mantissas[0:255];
  integer i;
  initial for (i = 0; i < 256; i = i + 1) mantissas[i] = MANTISSAS[12*(255-i)+:12];

  // The level changes once in a phase at most, so each step from it has a cycle of its own.
  reg [INDEX_BITS-1:0] base_q;
  reg [LEVEL_BITS-1:0] level_q;
  reg [LEVEL_BITS:0] lower_q;
  reg last_pass_q, cold_q;
  reg [11:0] table_q, mantissa_q;
  reg [5:0] exponent_q;
  reg [2:0] range_q, shift_q;

  always @(posedge clk_i) begin
    last_pass_q <= base_q == (last_variable_i & PASS_MASK[INDEX_BITS-1:0]);
    lower_q <= {1'b0, level_q} - {1'b0, level_step};
    cold_q <= lower_q[LEVEL_BITS] || lower_q[LEVEL_BITS-1:0] < level_end;

    if (restart_i) begin
      base_q  <= 0;
      level_q <= level_start;
    end else if (phase_ends_q && draws_i) begin
      base_q <= last_pass_q ? 0 : base_q + LANES[INDEX_BITS-1:0];
      if (last_pass_q) level_q <= cold_q ? level_end : lower_q[LEVEL_BITS-1:0];
    end

    table_q <= mantissas[level_q[39:32]];
    mantissa_q <= table_q;
    exponent_q <= level_q[45:40] < HOTTEST[5:0] ? level_q[45:40] : HOTTEST[5:0];
    {range_q, shift_q} <= split(exponent_q);

    if (phase_ends_q) begin
      scale_o <= {6'd0, mantissa_q} << shift_q;
      range_o <= range_q;
    end
  end

  // The quotient and remainder by RANGE_STEP, as a table.
  function [5:0] split(input [5:0] exponent);
    integer value, both;
    begin
      split = 0;
      for (value = 0; value <= HOTTEST; value = value + 1) begin
        both  = value / RANGE_STEP * 8 + value % RANGE_STEP;
        split = split | (both[5:0] & {6{{26'd0, exponent} == value && both < 64}});
      end
    end
  endfunction

  wire unused_draw = |choice_draw[13:0];
endmodule

`default_nettype wire
