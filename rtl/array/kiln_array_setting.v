// A register that only the host changes.
`default_nettype none

module kiln_array_setting #(
    parameter [7:0] ADDRESS = 0,
    parameter WIDTH = 32
) (
    input wire clk_i,

    input  wire             write_i,
    input  wire [      7:0] addr_i,
    input  wire [     31:0] wdata_i,
    output wire [WIDTH-1:0] value_o
);
  kiln_register #(
      .ADDRESS(ADDRESS),
      .WIDTH  (WIDTH)
  ) u_register (
      .clk_i   (clk_i),
      .write_i (write_i),
      .addr_i  (addr_i),
      .wdata_i (wdata_i),
      .update_i(1'b0),
      .value_i ({WIDTH{1'b0}}),
      .value_o (value_o)
  );
endmodule

`default_nettype wire
