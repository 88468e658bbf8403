// Follows, flip by flip, whether each replica's state is a permutation matrix.
`default_nettype none

module kiln_array_grid #(
    parameter SIZE = 256,
    parameter INDEX_BITS = 8,
    parameter SIDE_BITS = 5
) (
    input wire       clk_i,
    input wire [3:0] slot_i,

    input wire [SIDE_BITS-1:0] side_i,  // 0 makes every state feasible

    input wire                  clear_0_i,
    input wire [ SIDE_BITS-1:0] line_0_i,
    input wire                  visit_0_i,     // after a clear, every variable is visited in order
    input wire                  flip_0_i,
    input wire                  rising_0_i,
    input wire [INDEX_BITS-1:0] variable_0_i,

    output reg feasible_8_o
);
  localparam LINE_BITS = (INDEX_BITS + 1) / 2;

  reg [4:1] flip, rising;
  reg [5:1] clear;
  reg [INDEX_BITS-1:0] visited_q;
  reg [SIDE_BITS-1:0] row_q, column_q, last_line_q;
  reg [LINE_BITS-1:0] line_1, row_2, column_2;
  wire [LINE_BITS-1:0] row_1, column_1;

  // A table of each variable's row and column saves a divider.
  kiln_ram #(
      .WIDTH       (2 * LINE_BITS),
      .DEPTH       (SIZE),
      .ADDRESS_BITS(INDEX_BITS)
  ) u_places (
      .clk_i          (clk_i),
      .write_i        (visit_0_i),
      .write_address_i(visited_q),
      .data_i         ({row_q[LINE_BITS-1:0], column_q[LINE_BITS-1:0]}),
      .read_address_i (variable_0_i),
      .data_o         ({row_1, column_1})
  );

  always @(posedge clk_i) begin
    last_line_q <= side_i - 1'b1;
    if (clear_0_i) begin
      {visited_q, row_q, column_q} <= 0;
    end else if (visit_0_i) begin
      visited_q <= visited_q + 1'b1;
      column_q  <= column_q == last_line_q ? 0 : column_q + 1'b1;
      if (column_q == last_line_q) row_q <= row_q + 1'b1;
    end

    clear <= {clear[4:1], clear_0_i};
    flip <= {flip[3:1], flip_0_i};
    rising <= {rising[3:1], rising_0_i};
    line_1 <= line_0_i[LINE_BITS-1:0];
    {row_2, column_2} <= clear[1] ? {line_1, line_1} : {row_1, column_1};
  end

  wire [2*LINE_BITS-1:0] lines_2 = {row_2, column_2};
  wire [1:0] broken_5, mended_5;

  genvar axis;
  generate
    for (axis = 0; axis < 2; axis = axis + 1) begin : g_axis
      kiln_array_lines #(
          .SIDE_BITS(SIDE_BITS),
          .LINE_BITS(LINE_BITS)
      ) u_lines (
          .clk_i     (clk_i),
          .slot_i    (slot_i),
          .line_2_i  (lines_2[LINE_BITS*axis+:LINE_BITS]),
          .clear_4_i (clear[4]),
          .flip_4_i  (flip[4]),
          .rising_4_i(rising[4]),
          .broken_5_o(broken_5[axis]),
          .mended_5_o(mended_5[axis])
      );
    end
  endgenerate

  // The lines that do not hold exactly one 1.
  wire [SIDE_BITS:0] violations_5;
  reg [SIDE_BITS:0] violations_6;
  reg feasible_7;

  kiln_array_ring #(
      .WIDTH (SIDE_BITS + 1),
      .CYCLES(16 + 5 - 6)
  ) u_violations (
      .clk_i  (clk_i),
      .slot_i (slot_i),
      .value_i(violations_6),
      .value_o(violations_5)
  );

  function [SIDE_BITS:0] count(input [1:0] lines);
    count = {{SIDE_BITS - 1{1'b0}}, &lines, ^lines};
  endfunction

  always @(posedge clk_i) begin
    violations_6 <= clear[5] ? {side_i, 1'b0} : violations_5 + count(broken_5) - count(mended_5);
    feasible_7   <= side_i == 0 || violations_6 == 0;
    feasible_8_o <= feasible_7;
  end

  wire unused_line = |line_0_i;
endmodule

`default_nettype wire
