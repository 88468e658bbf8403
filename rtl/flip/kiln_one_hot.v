// Follows, flip by flip, whether the state is a permutation matrix, by counting the ones in each
// row and each column. Clearing sweeps the grid once and notes each variable's row and column, which
// saves a divider.
`default_nettype none

module kiln_one_hot #(
    parameter SIZE = 256,
    parameter INDEX_BITS = 8,
    parameter LINE_BITS = 4  // of a row's or a column's number
) (
    input wire clk_i,
    input wire rst_i,

    input  wire               clear_i,
    input  wire [LINE_BITS:0] side_i,   // with clear_i; 0 makes every state feasible
    output reg                clearing_o,

    input  wire                  flip_i,  // at most every third cycle
    input  wire [INDEX_BITS-1:0] index_i,
    input  wire                  rising_i,  // held for two more cycles
    output wire                  feasible_o  // three cycles after flip_i
);
  reg [LINE_BITS:0] side_q;
  reg [INDEX_BITS-1:0] swept_q;
  reg [LINE_BITS-1:0] row_q, column_q;
  reg [1:0] flip_q;

  wire [LINE_BITS-1:0] last_line = side_q[LINE_BITS-1:0] - 1'b1;

  always @(posedge clk_i) begin
    flip_q <= {flip_q[0], flip_i};

    if (clearing_o) begin
      swept_q  <= swept_q + 1'b1;
      column_q <= column_q + 1'b1;
      if (column_q == last_line) begin
        column_q <= 0;
        row_q <= row_q + 1'b1;
        clearing_o <= row_q != last_line;
      end
    end

    if (clear_i) begin
      side_q <= side_i;
      clearing_o <= side_i != 0;
      {swept_q, row_q, column_q} <= 0;
    end
    if (rst_i) clearing_o <= 1'b0;
  end

  wire [2*LINE_BITS-1:0] swept_place = {row_q, column_q};
  wire [2*LINE_BITS-1:0] place;

  kiln_ram #(
      .WIDTH       (2 * LINE_BITS),
      .DEPTH       (SIZE),
      .ADDRESS_BITS(INDEX_BITS)
  ) u_places (
      .clk_i          (clk_i),
      .write_i        (clearing_o),
      .write_address_i(swept_q),
      .data_i         (swept_place),
      .read_address_i (index_i),
      .data_o         (place)
  );

  wire [1:0] all_single;
  assign feasible_o = side_q == 0 || &all_single;

  genvar axis;
  generate
    for (axis = 0; axis < 2; axis = axis + 1) begin : g_axis
      wire [LINE_BITS-1:0] line = place[LINE_BITS*axis+:LINE_BITS];
      reg  [LINE_BITS-1:0] line_q;
      reg  [  LINE_BITS:0] singles_q;  // lines that hold exactly one 1
      wire [  LINE_BITS:0] ones;
      wire [  LINE_BITS:0] ones_d = ones + {{LINE_BITS{!rising_i}}, 1'b1};

      kiln_ram #(
          .WIDTH       (LINE_BITS + 1),
          .DEPTH       (1 << LINE_BITS),
          .ADDRESS_BITS(LINE_BITS)
      ) u_ones (
          .clk_i          (clk_i),
          .write_i        (clearing_o || flip_q[1]),
          .write_address_i(clearing_o ? swept_place[LINE_BITS*axis+:LINE_BITS] : line_q),
          .data_i         (clearing_o ? {LINE_BITS + 1{1'b0}} : ones_d),
          .read_address_i (line),
          .data_o         (ones)
      );

      wire was_single = ones == 1;
      wire is_single = ones == (rising_i ? 0 : 2);

      always @(posedge clk_i) begin
        line_q <= line;
        if (clearing_o) singles_q <= 0;
        else if (flip_q[1] && (was_single || is_single))
          singles_q <= singles_q + {{LINE_BITS{was_single}}, 1'b1};
      end

      assign all_single[axis] = singles_q == side_q;
    end
  endgenerate
endmodule

`default_nettype wire
