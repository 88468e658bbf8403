// Decides which of a pass's accepted flips to take, as a rank, and tells each tile that rank less
// the counts of the tiles before it. If no tile has that rank, an earlier pass's choice stands.
`default_nettype none

module kiln_array_rank #(
    parameter PASSES = 1,
    parameter TILES = 16,
    parameter CLUSTER = 4,
    parameter COUNT_BITS = 9  // holds the core's size
) (
    input wire       clk_i,
    input wire [3:0] slot_i,
    input wire       scan_i,

    input  wire [         5*TILES-1:0] counts_7_i,
    input  wire [         5*TILES-1:0] behind_7_i,       // those at or before the last flip
    input  wire                        round_ends_10_i,
    input  wire [                17:0] fraction_9_i,     // uniform
    output reg  [COUNT_BITS*TILES-1:0] ranks_12_o
);
  localparam CLUSTERS = TILES / CLUSTER;
  localparam CLUSTER_BITS = 5 + $clog2(CLUSTER);
  localparam FRACTION_BITS = 18;
  localparam [COUNT_BITS-1:0] NO_RANK = {COUNT_BITS{1'b1}};

  function [COUNT_BITS-1:0] widened(input [CLUSTER_BITS-1:0] count);
    begin
      widened = 0;
      widened[CLUSTER_BITS-1:0] = count;
    end
  endfunction

  // Stage 8: sums within each cluster of tiles.
  wire [TILES*CLUSTER_BITS-1:0] sums_8, behind_sums_8;
  wire [CLUSTERS*CLUSTER_BITS-1:0] cluster_counts_8, cluster_behind_8;

  genvar cluster;
  generate
    for (cluster = 0; cluster < CLUSTERS; cluster = cluster + 1) begin : g_cluster
      localparam FIRST = cluster * CLUSTER;
      localparam LAST = FIRST + CLUSTER - 1;

      kiln_array_sums #(
          .TERMS    (CLUSTER),
          .TERM_BITS(5),
          .SUM_BITS (CLUSTER_BITS)
      ) u_counts (
          .clk_i  (clk_i),
          .terms_i(counts_7_i[5*FIRST+:5*CLUSTER]),
          .sums_o (sums_8[CLUSTER_BITS*FIRST+:CLUSTER_BITS*CLUSTER])
      );

      kiln_array_sums #(
          .TERMS    (CLUSTER),
          .TERM_BITS(5),
          .SUM_BITS (CLUSTER_BITS)
      ) u_behind (
          .clk_i  (clk_i),
          .terms_i(behind_7_i[5*FIRST+:5*CLUSTER]),
          .sums_o (behind_sums_8[CLUSTER_BITS*FIRST+:CLUSTER_BITS*CLUSTER])
      );

      assign cluster_counts_8[CLUSTER_BITS*cluster+:CLUSTER_BITS] =
          sums_8[CLUSTER_BITS*LAST+:CLUSTER_BITS];
      assign cluster_behind_8[CLUSTER_BITS*cluster+:CLUSTER_BITS] =
          behind_sums_8[CLUSTER_BITS*LAST+:CLUSTER_BITS];
    end
  endgenerate

  // Stage 9: sums over the clusters.
  wire [CLUSTERS*COUNT_BITS-1:0] cluster_sums_9, cluster_behind_sums_9;
  wire [COUNT_BITS-1:0] count_9 = cluster_sums_9[COUNT_BITS*(CLUSTERS-1)+:COUNT_BITS];
  wire [COUNT_BITS-1:0] behind_9 = cluster_behind_sums_9[COUNT_BITS*(CLUSTERS-1)+:COUNT_BITS];

  kiln_array_sums #(
      .TERMS    (CLUSTERS),
      .TERM_BITS(CLUSTER_BITS),
      .SUM_BITS (COUNT_BITS)
  ) u_counts (
      .clk_i  (clk_i),
      .terms_i(cluster_counts_8),
      .sums_o (cluster_sums_9)
  );

  kiln_array_sums #(
      .TERMS    (CLUSTERS),
      .TERM_BITS(CLUSTER_BITS),
      .SUM_BITS (COUNT_BITS)
  ) u_behind (
      .clk_i  (clk_i),
      .terms_i(cluster_behind_8),
      .sums_o (cluster_behind_sums_9)
  );

  // What the round's earlier passes found: how many flips, and whether one was ahead of the scan.
  wire [COUNT_BITS-1:0] ring_count_9;
  wire ring_ahead_9;
  wire [COUNT_BITS-1:0] earlier_9 = PASSES > 1 ? ring_count_9 : 0;
  wire earlier_ahead_9 = PASSES > 1 && ring_ahead_9;
  wire ahead_9 = count_9 != behind_9;

  reg [COUNT_BITS-1:0] so_far_10, scan_rank_10, rank_11;
  reg ahead_10;

  kiln_array_ring #(
      .WIDTH (COUNT_BITS + 1),
      .CYCLES(16 + 9 - 10)
  ) u_earlier (
      .clk_i  (clk_i),
      .slot_i (slot_i),
      .value_i(round_ends_10_i ? {COUNT_BITS + 1{1'b0}} : {ahead_10, so_far_10}),
      .value_o({ring_ahead_9, ring_count_9})
  );

  // The fraction times the count so far, as two products, so that no adder precedes a multiplier.
  reg [COUNT_BITS+FRACTION_BITS-1:0] share_10, earlier_share_10;
  wire [COUNT_BITS+FRACTION_BITS-1:0] product_10 = share_10 + earlier_share_10;

  always @(posedge clk_i) begin
    share_10 <= count_9 * fraction_9_i;
    earlier_share_10 <= earlier_9 * fraction_9_i;
    so_far_10 <= earlier_9 + count_9;
    ahead_10 <= earlier_ahead_9 || ahead_9;

    if (ahead_9) scan_rank_10 <= earlier_ahead_9 ? NO_RANK : behind_9;
    else scan_rank_10 <= earlier_9 != 0 ? NO_RANK : 0;

    rank_11 <= scan_i ? scan_rank_10 : product_10[FRACTION_BITS+:COUNT_BITS];
  end

  // Meanwhile, the count before each tile.
  wire [(CLUSTERS+1)*COUNT_BITS-1:0] before_cluster_9 = {cluster_sums_9, {COUNT_BITS{1'b0}}};
  wire [ (TILES+1)*CLUSTER_BITS-1:0] before_tile_8 = {sums_8, {CLUSTER_BITS{1'b0}}};

  genvar tile;
  generate
    for (tile = 0; tile < TILES; tile = tile + 1) begin : g_tile
      reg [CLUSTER_BITS-1:0] within_9, within_10;
      reg [COUNT_BITS-1:0] cluster_10, before_11;

      always @(posedge clk_i) begin
        within_9 <= tile % CLUSTER == 0 ? 0 : before_tile_8[CLUSTER_BITS*tile+:CLUSTER_BITS];
        within_10 <= within_9;
        cluster_10 <= before_cluster_9[COUNT_BITS*(tile/CLUSTER)+:COUNT_BITS];
        before_11 <= cluster_10 + widened(within_10);
        ranks_12_o[COUNT_BITS*tile+:COUNT_BITS] <= rank_11 - before_11;
      end
    end
  endgenerate

  wire unused_sums = |{
    behind_sums_8, cluster_behind_sums_9, before_cluster_9, before_tile_8, product_10
  };
endmodule

`default_nettype wire
