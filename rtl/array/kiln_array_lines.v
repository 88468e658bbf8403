// Counts the ones in each row, or each column, of every replica's one-hot grid.
`default_nettype none

module kiln_array_lines #(
    parameter SIDE_BITS = 5,  // holds the longest side
    parameter LINE_BITS = 4   // holds the last line's number
) (
    input wire       clk_i,
    input wire [3:0] slot_i,

    input  wire [LINE_BITS-1:0] line_2_i,
    input  wire                 clear_4_i,
    input  wire                 flip_4_i,
    input  wire                 rising_4_i,
    output reg                  broken_5_o,  // the line held exactly one 1, and no longer does
    output reg                  mended_5_o
);
  localparam [SIDE_BITS-1:0] ONE = 1, TWO = 2;

  wire [LINE_BITS+3:0] address_2 = {line_2_i, slot_i};
  reg [LINE_BITS+3:0] address_3, address_4, address_5;
  wire [SIDE_BITS-1:0] ones_3;
  reg [SIDE_BITS-1:0] ones_4, ones_5;
  reg write_5;

  kiln_ram #(
      .WIDTH       (SIDE_BITS),
      .DEPTH       (16 << LINE_BITS),
      .ADDRESS_BITS(LINE_BITS + 4)
  ) u_ones (
      .clk_i          (clk_i),
      .write_i        (write_5),
      .write_address_i(address_5),
      .data_i         (ones_5),
      .read_address_i (address_2),
      .data_o         (ones_3)
  );

  always @(posedge clk_i) begin
    {address_3, address_4, address_5} <= {address_2, address_3, address_4};
    ones_4 <= ones_3;

    write_5 <= clear_4_i || flip_4_i;
    if (clear_4_i) ones_5 <= 0;
    else ones_5 <= rising_4_i ? ones_4 + ONE : ones_4 - ONE;
    broken_5_o <= flip_4_i && ones_4 == ONE;
    mended_5_o <= flip_4_i && ones_4 == (rising_4_i ? 0 : TWO);
  end
endmodule

`default_nettype wire
