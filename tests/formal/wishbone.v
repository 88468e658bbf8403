// The Wishbone bridge, between any master that keeps to Wishbone B4 and any register block. The
// master may give up a cycle at any time.
`default_nettype none

module wishbone #(
    parameter PIPELINED = 0
) (
    input wire clk, rst, cyc, stb, wb_we, bus_ack,
    input wire [7:0] adr,
    input wire [3:0] sel,
    input wire [31:0] dat_w, bus_rdata
);
  wire ack, err, stall, req, we, outstanding;
  wire [7:0] addr;
  wire [31:0] dat_r, bus_wdata;

  kiln_wishbone_bridge #(.PIPELINED(PIPELINED)) dut (
      .clk_i(clk), .rst_i(rst), .cyc_i(cyc), .stb_i(stb), .we_i(wb_we), .adr_i(adr), .sel_i(sel),
      .dat_i(dat_w), .dat_o(dat_r), .ack_o(ack), .err_o(err), .stall_o(stall),
      .bus_req_o(req), .bus_we_o(we), .bus_addr_o(addr), .bus_wdata_o(bus_wdata),
      .bus_ack_i(bus_ack), .bus_rdata_i(bus_rdata)
  );
  bus_rules rules (clk, rst, req, we, addr, bus_wdata, bus_ack, outstanding);

  localparam [2:0] S_IDLE = 0, S_ACCESS = 1, S_ABANDONED = 2, S_ACK = 3, S_ERROR = 4;
  (* hierconn *) wire [2:0] \dut.state_q ;
  wire [2:0] state = \dut.state_q ;

  wire taken = cyc && stb && !stall;
  wire partial = wb_we && sel != 4'b1111;
  wire waits = cyc && (stb || PIPELINED);

  // A transfer has been taken, and the master has neither had its response nor given it up.
  reg owed;

  initial assume (rst);

  always @(posedge clk) begin
    owed <= !rst && (taken || (owed && waits && !ack && !err));

    if (!rst && $past(rst)) quiet_after_reset : assert (!(ack || err || req || stall));

    if (!rst && !$past(rst)) begin
      one_kind_of_response : assert (!(ack && err));
      if (ack || err) only_what_is_owed_is_answered : assert (owed && waits);
      if (owed) one_transfer_at_a_time : assert (!taken);

      one_access_a_transfer : assert (req == $past(taken && !partial));
      if (req) it_is_passed_on : assert ({we, addr, bus_wdata} == $past({wb_we, adr, dat_w}));
      partial_write_is_refused : assert (err == (waits && $past(taken && partial)));
      every_access_is_answered : assert (ack == (waits && $past(bus_ack && owed && waits)));
      if (ack) read_is_passed_back : assert (dat_r == $past(bus_rdata));
      if (stall) stalls_only_with_work : assert (req || outstanding || owed);

      read_completes : cover (ack && !we && dat_r == 32'h4B494C4E);
      write_is_refused : cover (err);
      a_new_transfer_waits_for_an_abandoned_one : cover (cyc && stb && outstanding && !owed);
    end

    // These make the properties above inductive.
    if (!rst) begin
      assert (state <= S_ERROR && !(req && outstanding));
      assert ((state == S_ACCESS || state == S_ABANDONED) == (req || outstanding));
      assert (owed == (state == S_ACCESS || state == S_ACK || state == S_ERROR));
    end
  end
endmodule
