// The inequalities, with their registers. It follows each flip, says whether the state is feasible,
// and adapts the weights once an iteration. It has a copy of the coefficients of its own, so that it
// can read the flipped variable's while the lanes read theirs.
`default_nettype none

module kiln_rows #(
    parameter SIZE = 320,
    parameter ROWS = 5,
    parameter COEFFICIENT_BITS = 16,
    parameter WEIGHT_BITS = 16
) (
    input wire clk_i,
    input wire rst_i,

    input  wire                             write_i,
    input  wire [                      7:0] addr_i,
    input  wire [                     31:0] wdata_i,
    output reg  [                     31:0] rdata_o,  // 0 at any address that is not this module's
    output reg  [COEFFICIENT_BITS*ROWS-1:0] staged_o, // what a write to COLUMN stores

    input wire        step_i,
    input wire        flip_i,
    input wire [15:0] index_i,
    input wire        rising_i, // held for another cycle

    // Three cycles after flip_i.
    output wire                             feasible_o,
    output wire [COEFFICIENT_BITS*ROWS-1:0] surpluses_o,  // clamped
    output wire [COEFFICIENT_BITS*ROWS-1:0] excesses_o,

    output wire [WEIGHT_BITS*ROWS-1:0] weights_o  // six cycles after step_i
);
  `include "kiln_registers.vh"

  localparam SURPLUS_BITS = COEFFICIENT_BITS + $clog2(SIZE);
  localparam ROW_BITS = ROWS > 1 ? $clog2(ROWS) : 1;
  localparam ADAPT_CYCLES = 4;  // from step_i, until its flip shows in feasible_o

  wire write_clear = write_i && addr_i == REG_CLEAR;
  wire write_bound = write_i && addr_i == REG_BOUND;
  wire write_level = write_i && addr_i == REG_PENALTY_LEVEL;
  wire write_coefficient = write_i && addr_i == REG_COEFFICIENT;
  wire [PENALTY_LEVEL_BITS-1:0] written_level = wdata_i[PENALTY_LEVEL_BITS-1:0];
  wire unused_wdata = |wdata_i;

  reg [ROW_BITS-1:0] selected_q;
  reg [PENALTY_LEVEL_BITS-1:0] rise_q;
  reg [PENALTY_LEVEL_BITS:0] descent_q;
  reg flip_q;

  always @(posedge clk_i) begin
    if (write_i && addr_i == REG_CONSTRAINT) selected_q <= wdata_i[ROW_BITS-1:0];
    if (write_i && addr_i == REG_PENALTY_RISE) rise_q <= written_level;
    if (write_i && addr_i == REG_PENALTY_FALL) descent_q <= -{1'b0, written_level};
    flip_q <= flip_i;
    if (rst_i) {selected_q, flip_q} <= 0;
  end

  wire adapt;
  wire [COEFFICIENT_BITS*ROWS-1:0] column;

  kiln_delay #(
      .CYCLES(ADAPT_CYCLES)
  ) u_adapt (
      .clk_i  (clk_i),
      .value_i(step_i),
      .value_o(adapt)
  );

  kiln_ram #(
      .WIDTH       (COEFFICIENT_BITS * ROWS),
      .DEPTH       (SIZE),
      .ADDRESS_BITS(16)
  ) u_columns (
      .clk_i          (clk_i),
      .write_i        (write_i && addr_i == REG_COLUMN),
      .write_address_i(wdata_i[15:0]),
      .data_i         (staged_o),
      .read_address_i (index_i),
      .data_o         (column)
  );

  wire [ROWS-1:0] broken;
  wire [SURPLUS_BITS-1:0] surplus[0:ROWS-1];
  wire [PENALTY_LEVEL_BITS-1:0] level[0:ROWS-1];

  assign feasible_o = broken == 0;

  genvar row;
  generate
    for (row = 0; row < ROWS; row = row + 1) begin : g_row
      localparam LOW = COEFFICIENT_BITS * row;

      always @(posedge clk_i) begin
        if (write_coefficient && wdata_i[COEFFICIENT_CONSTRAINT+:ROW_BITS] == row)
          staged_o[LOW+:COEFFICIENT_BITS] <= wdata_i[COEFFICIENT_VALUE+:COEFFICIENT_BITS];
      end

      kiln_row #(
          .COEFFICIENT_BITS(COEFFICIENT_BITS),
          .SURPLUS_BITS    (SURPLUS_BITS),
          .LEVEL_BITS      (PENALTY_LEVEL_BITS),
          .WEIGHT_BITS     (WEIGHT_BITS)
      ) u_row (
          .clk_i          (clk_i),
          .rst_i          (rst_i),
          .load_bound_i   (write_bound && selected_q == row),
          .empty_surplus_i(-wdata_i[SURPLUS_BITS-1:0]),
          .load_level_i   (write_level && selected_q == row),
          .level_i        (written_level),
          .clear_i        (write_clear),
          .flip_i         (flip_q),
          .rising_i       (rising_i),
          .coefficient_i  (column[LOW+:COEFFICIENT_BITS]),
          .surplus_o      (surplus[row]),
          .broken_o       (broken[row]),
          .clamped_o      (surpluses_o[LOW+:COEFFICIENT_BITS]),
          .excess_o       (excesses_o[LOW+:COEFFICIENT_BITS]),
          .adapt_i        (adapt),
          .feasible_i     (feasible_o),
          .rise_i         (rise_q),
          .descent_i      (descent_q),
          .level_o        (level[row]),
          .weight_o       (weights_o[WEIGHT_BITS*row+:WEIGHT_BITS])
      );
    end
  endgenerate

  wire exists = {1'b0, selected_q} < ROWS[ROW_BITS:0];
  wire [SURPLUS_BITS-1:0] selected_surplus = exists ? surplus[selected_q] : 0;
  wire [PENALTY_LEVEL_BITS-1:0] selected_level = exists ? level[selected_q] : 0;

  always @* begin
    case (addr_i)
      REG_CONSTRAINTS: rdata_o = ROWS;
      REG_SURPLUS: rdata_o = {{32 - SURPLUS_BITS{selected_surplus[SURPLUS_BITS-1]}}, selected_surplus};
      REG_PENALTY_LEVEL: rdata_o = {{32 - PENALTY_LEVEL_BITS{1'b0}}, selected_level};
      default: rdata_o = 0;
    endcase
  end
endmodule

`default_nettype wire
