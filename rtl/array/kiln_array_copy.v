// A register that synthesis may not merge with its twins, so that each stays near what it drives.
`default_nettype none

(* keep_hierarchy *)
module kiln_array_copy #(
    parameter WIDTH = 1
) (
    input  wire             clk_i,
    input  wire [WIDTH-1:0] value_i,
    output reg  [WIDTH-1:0] value_o
);
  always @(posedge clk_i) value_o <= value_i;
endmodule

`default_nettype wire
