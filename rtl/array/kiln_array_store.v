// A word for each replica and pass, in LUT RAM. One is read and one written in every cycle, and
// each address comes a cycle before its data.
`default_nettype none

module kiln_array_store #(
    parameter WIDTH = 16,
    parameter ADDRESS_BITS = 4
) (
    input wire clk_i,

    input  wire [ADDRESS_BITS-1:0] read_address_i,
    output wire [       WIDTH-1:0] data_o,

    input wire [ADDRESS_BITS-1:0] write_address_i,
    input wire [       WIDTH-1:0] data_i
);
  reg [WIDTH-1:0] words[0:(1<<ADDRESS_BITS)-1];
  wire [ADDRESS_BITS-1:0] read_address, write_address;

  kiln_array_copy #(
      .WIDTH(2 * ADDRESS_BITS)
  ) u_addresses (
      .clk_i  (clk_i),
      .value_i({read_address_i, write_address_i}),
      .value_o({read_address, write_address})
  );

  assign data_o = words[read_address];
  always @(posedge clk_i) words[write_address] <= data_i;
endmodule

`default_nettype wire
