// A value, CYCLES later, in LUT RAM. A loop of sixteen cycles holds one value for each replica.
`default_nettype none

module kiln_array_ring #(
    parameter WIDTH  = 1,
    parameter CYCLES = 2   // from 2 to 16
) (
    input wire       clk_i,
    input wire [3:0] slot_i, // counts the cycles

    input  wire [WIDTH-1:0] value_i,
    output reg  [WIDTH-1:0] value_o
);
  localparam LAG = CYCLES - 1;

  (* no_rw_check *) reg [WIDTH-1:0] values[0:15];

  wire [3:0] oldest = slot_i - LAG[3:0];

  always @(posedge clk_i) begin
    values[slot_i] <= value_i;
    value_o <= values[oldest];
  end
endmodule

`default_nettype wire
