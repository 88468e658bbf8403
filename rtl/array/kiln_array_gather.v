// The OR of every tile's value, a cycle later. All but one of the values are 0.
`default_nettype none

module kiln_array_gather #(
    parameter WIDTH = 1,
    parameter TILES = 16,
    parameter CLUSTER = 4  // neighbouring tiles that share a register
) (
    input  wire                   clk_i,
    input  wire [TILES*WIDTH-1:0] values_i,
    output reg  [      WIDTH-1:0] value_o
);
  localparam CLUSTERS = TILES / CLUSTER;

  reg [CLUSTERS*WIDTH-1:0] partial_d, partial_q;

  integer tile, cluster;
  always @* begin
    partial_d = 0;
    for (tile = 0; tile < TILES; tile = tile + 1) begin
      partial_d[tile/CLUSTER*WIDTH+:WIDTH] = partial_d[tile/CLUSTER*WIDTH+:WIDTH] |
          values_i[tile*WIDTH+:WIDTH];
    end
  end

  always @(posedge clk_i) partial_q <= partial_d;

  always @* begin
    value_o = 0;
    for (cluster = 0; cluster < CLUSTERS; cluster = cluster + 1) begin
      value_o = value_o | partial_q[cluster*WIDTH+:WIDTH];
    end
  end
endmodule

`default_nettype wire
