// Finds the accepted move with the largest margin, and the lowest index on a tie. Moves arrive in
// groups of LANES: a tree finds each group's winner, which then meets the winner so far.
`default_nettype none

`include "kiln_widths.vh"

module kiln_select #(
    parameter LANES = 4,  // a power of two
    parameter INDEX_BITS = 8,
    parameter TAG_BITS = 1,  // whatever the engine wants to know of the chosen move
    parameter CYCLES = 2  // from a group to the outputs: 1 to log2(LANES) + 2
) (
    input wire clk_i,

    input wire                               first_i,     // forget the groups before this one
    input wire [             INDEX_BITS-1:0] base_i,      // lane 0's index: a multiple of LANES
    input wire [                  LANES-1:0] accepted_i,  // 0 between groups
    input wire [`KILN_MARGIN_BITS*LANES-1:0] margins_i,
    input wire [         TAG_BITS*LANES-1:0] tags_i,

    output reg                  found_o,
    output reg [INDEX_BITS-1:0] index_o,
    output reg [  TAG_BITS-1:0] tag_o
);
  localparam MARGIN_BITS = `KILN_MARGIN_BITS;
  localparam DEPTH = $clog2(LANES);
  // The subtraction that made the margins counts as one step, and the last meeting as another.
  localparam STEPS = DEPTH + 2;

  genvar level, i;
  generate
    for (level = 0; level <= DEPTH; level = level + 1) begin : g_level
      localparam REGISTERS = (level + 1) * CYCLES / STEPS - level * CYCLES / STEPS;

      for (i = 0; i < LANES >> level; i = i + 1) begin : g_node
        wire found_d, found;
        wire [MARGIN_BITS-1:0] margin_d, margin;
        wire [INDEX_BITS-1:0] lane_d, lane;
        wire [TAG_BITS-1:0] tag_d, tag;

        if (level == 0) begin : g_leaf
          assign found_d = accepted_i[i];
          assign margin_d = margins_i[MARGIN_BITS*i+:MARGIN_BITS];
          assign lane_d = i;
          assign tag_d = tags_i[TAG_BITS*i+:TAG_BITS];
        end else begin : g_match
          `define LOW g_level[level-1].g_node[2*i]
          `define HIGH g_level[level-1].g_node[2*i+1]
          wire high_wins = `HIGH.found && (!`LOW.found || `HIGH.margin > `LOW.margin);
          assign found_d = `LOW.found || `HIGH.found;
          assign margin_d = high_wins ? `HIGH.margin : `LOW.margin;
          assign lane_d = high_wins ? `HIGH.lane : `LOW.lane;
          assign tag_d = high_wins ? `HIGH.tag : `LOW.tag;
          `undef LOW
          `undef HIGH
        end

        kiln_delay #(
            .WIDTH (1 + MARGIN_BITS + INDEX_BITS + TAG_BITS),
            .CYCLES(REGISTERS)
        ) u_node (
            .clk_i  (clk_i),
            .value_i({found_d, margin_d, lane_d, tag_d}),
            .value_o({found, margin, lane, tag})
        );
      end
    end
  endgenerate

  wire first;
  wire [INDEX_BITS-1:0] base;

  kiln_delay #(
      .WIDTH (1 + INDEX_BITS),
      .CYCLES(CYCLES - 1)
  ) u_group (
      .clk_i  (clk_i),
      .value_i({first_i, base_i}),
      .value_o({first, base})
  );

  reg [MARGIN_BITS-1:0] margin_q;
  wire found = g_level[DEPTH].g_node[0].found;
  wire [MARGIN_BITS-1:0] margin = g_level[DEPTH].g_node[0].margin;

  always @(posedge clk_i) begin
    found_o <= found || (found_o && !first);
    if (found && (first || !found_o || margin > margin_q)) begin
      margin_q <= margin;
      index_o <= base | g_level[DEPTH].g_node[0].lane;
      tag_o <= g_level[DEPTH].g_node[0].tag;
    end
  end
endmodule

`default_nettype wire
