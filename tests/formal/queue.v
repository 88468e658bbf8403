// The bridge's queue, at a depth of 4, with any pushes, commits and discards. One access, chosen
// freely, is followed: if it is committed it reaches the bus unchanged, after exactly those that were
// committed before it. The bus sees no more accesses than were committed.
`default_nettype none

module queue (
    input wire clk, rst, push, commit, discard, ack, follow,
    input wire [40:0] access,
    input wire [31:0] rdata
);
  wire full, idle, req, we, outstanding;
  wire [7:0] addr;
  wire [31:0] wdata;

  kiln_access_queue #(.DEPTH_BITS(2)) dut (
      .clk_i(clk), .rst_i(rst), .push_i(push), .we_i(access[40]), .addr_i(access[39:32]),
      .wdata_i(access[31:0]), .commit_i(commit), .discard_i(discard), .full_o(full), .idle_o(idle),
      .restart_i(1'b0), .result_index_i(2'd0),
      .bus_req_o(req), .bus_we_o(we), .bus_addr_o(addr), .bus_wdata_o(wdata),
      .bus_ack_i(ack), .bus_rdata_i(rdata)
  );
  bus_rules rules (clk, rst, req, we, addr, wdata, ack, outstanding);

  // Counts of accesses: held for their checksum, committed and not yet on the bus, and ahead of
  // the one that is followed.
  reg [2:0] held, due, ahead;
  reg following, committed;
  reg [40:0] followed;
  wire taken = push && !full;

  initial assume (rst);

  always @(posedge clk) begin
    assume ({1'b0, push} + commit + discard <= 1);
    held <= commit || discard ? 0 : held + taken;
    due <= due + (commit ? held : 0) - req;

    if (following && req) ahead <= ahead - 1;
    if (commit) committed <= 1;
    if ((req && ahead == 0) || (discard && !committed)) following <= 0;
    if (taken && follow && !following) begin
      {following, committed, followed} <= {2'b10, access};
      ahead <= due + held - req;
    end
    if (rst) {held, due, following} <= 0;

    if (!rst) begin
      if (req) only_what_was_committed : assert (due != 0);
      if (idle) idle_means_done : assert (due == 0 && !outstanding);
      if (following && req && ahead == 0) unchanged_and_in_order : assert ({we, addr, wdata} == followed);

      the_followed_access_arrives : cover (following && req && ahead == 0 && due > 1);
      it_fills : cover (full && due != 0 && held != 0);
    end
  end
endmodule
