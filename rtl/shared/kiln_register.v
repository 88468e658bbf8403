// A register that the host writes a 32-bit word at a time, and that a run may then update.
`default_nettype none

module kiln_register #(
    parameter [7:0] ADDRESS = 0,  // of the lowest word
    parameter WIDTH = 32
) (
    input wire clk_i,

    input wire        write_i,
    input wire [ 7:0] addr_i,
    input wire [31:0] wdata_i,

    input  wire             update_i,  // overrides write_i
    input  wire [WIDTH-1:0] value_i,
    output reg  [WIDTH-1:0] value_o
);
  genvar word;
  generate
    for (word = 0; 32 * word < WIDTH; word = word + 1) begin : g_word
      localparam LOW = 32 * word;
      localparam BITS = WIDTH - LOW < 32 ? WIDTH - LOW : 32;

      always @(posedge clk_i) begin
        if (update_i) value_o[LOW+:BITS] <= value_i[LOW+:BITS];
        else if (write_i && addr_i == ADDRESS + word) value_o[LOW+:BITS] <= wdata_i[BITS-1:0];
      end
    end
  endgenerate

  wire unused_wdata = |wdata_i;
endmodule

`default_nettype wire
