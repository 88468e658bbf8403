// Counts the iterations down and cools geometrically, by lowering the temperature's logarithm.
`default_nettype none

`include "kiln_widths.vh"

module kiln_schedule (
    input wire clk_i,
    input wire rst_i,

    input wire        write_i,
    input wire [ 7:0] addr_i,
    input wire [31:0] wdata_i,

    input  wire                            start_i,
    input  wire                            step_i,
    output wire [`KILN_ITERATION_BITS-1:0] remaining_o,
    output reg                             spent_o,  // two cycles after step_i

    input  wire                           cool_i,      // at most every third cycle
    output wire [   `KILN_LEVEL_BITS-1:0] level_o,     // two cycles after cool_i or start_i
    output reg  [`KILN_MANTISSA_BITS-1:0] mantissa_o,  // four cycles after
    output reg  [`KILN_EXPONENT_BITS-1:0] exponent_o
);
  `include "kiln_registers.vh"
  `include "kiln_tables.vh"

  // A level is an exponent, an index into the table of mantissas, and a fraction.
  localparam MANTISSA_BITS = `KILN_MANTISSA_BITS, TABLE_BITS = 8, ENTRIES = 1 << TABLE_BITS;
  localparam EXPONENT_AT = LEVEL_BITS - `KILN_EXPONENT_BITS, ENTRY_AT = EXPONENT_AT - TABLE_BITS;

  reg [MANTISSA_BITS-1:0] mantissas[0:ENTRIES-1];
  integer i;
  initial for (i = 0; i < ENTRIES; i = i + 1)
    mantissas[i] = MANTISSAS[MANTISSA_BITS*(ENTRIES-1-i)+:MANTISSA_BITS];

  wire [LEVEL_BITS-1:0] falling, level_end, level_step;
  wire [LEVEL_BITS:0] lower = {1'b0, falling} - {1'b0, level_step};
  reg below_zero_q, cold_q;
  reg [`KILN_MANTISSA_BITS-1:0] mantissa_q;
  reg [`KILN_EXPONENT_BITS-1:0] exponent_q;

  kiln_register #(
      .ADDRESS(REG_ITERATIONS),
      .WIDTH  (ITERATION_BITS)
  ) u_remaining (
      .clk_i   (clk_i),
      .write_i (write_i),
      .addr_i  (addr_i),
      .wdata_i (wdata_i),
      .update_i(step_i || rst_i),
      .value_i (rst_i ? {ITERATION_BITS{1'b0}} : remaining_o - 1'b1),
      .value_o (remaining_o)
  );

  kiln_register #(
      .ADDRESS(REG_LEVEL),
      .WIDTH  (LEVEL_BITS)
  ) u_falling (
      .clk_i   (clk_i),
      .write_i (write_i),
      .addr_i  (addr_i),
      .wdata_i (wdata_i),
      .update_i(cool_i && !cold_q),
      .value_i (lower[LEVEL_BITS-1:0]),
      .value_o (falling)
  );

  kiln_register #(
      .ADDRESS(REG_LEVEL_END),
      .WIDTH  (LEVEL_BITS)
  ) u_level_end (
      .clk_i   (clk_i),
      .write_i (write_i),
      .addr_i  (addr_i),
      .wdata_i (wdata_i),
      .update_i(1'b0),
      .value_i ({LEVEL_BITS{1'b0}}),
      .value_o (level_end)
  );

  kiln_register #(
      .ADDRESS(REG_LEVEL_STEP),
      .WIDTH  (LEVEL_BITS)
  ) u_level_step (
      .clk_i   (clk_i),
      .write_i (write_i),
      .addr_i  (addr_i),
      .wdata_i (wdata_i),
      .update_i(1'b0),
      .value_i ({LEVEL_BITS{1'b0}}),
      .value_o (level_step)
  );

  // The level overshoots its end once and is then replaced, which keeps the subtraction and the
  // comparison in cycles of their own.
  assign level_o = cold_q ? level_end : falling;

  always @(posedge clk_i) begin
    spent_o <= remaining_o == 0;

    if (start_i) below_zero_q <= 1'b0;
    else if (cool_i && lower[LEVEL_BITS]) below_zero_q <= 1'b1;
    cold_q <= (below_zero_q && !start_i) || falling < level_end;

    mantissa_q <= mantissas[level_o[ENTRY_AT+:TABLE_BITS]];
    exponent_q <= level_o[LEVEL_BITS-1:EXPONENT_AT];

    // These can move into the multipliers' own input registers.
    mantissa_o <= mantissa_q;
    exponent_o <= exponent_q;
  end
endmodule

`default_nettype wire
