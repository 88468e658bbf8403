// The register block's side of the bus, and its guard on a run, with any host and any engine.
`default_nettype none

module control (
    input wire clk, rst, req, we, busy,
    input wire [7:0] addr,
    input wire [31:0] wdata
);
  `include "kiln_registers.vh"

  wire ack, irq, write, start, abort, use_target;
  wire [31:0] rdata;
  (* hierconn *) wire \dut.pending_q , \dut.running_q , \dut.done_q , \dut.refused_q , \dut.interrupt_q ;
  wire running = \dut.running_q , done = \dut.done_q , refused = \dut.refused_q ;

  localparam MAX_SIZE = 19;

  kiln_control #(.CAPACITY(MAX_SIZE)) dut (
      .clk_i(clk), .rst_i(rst), .bus_req_i(req), .bus_we_i(we), .bus_addr_i(addr),
      .bus_wdata_i(wdata), .bus_ack_o(ack), .bus_rdata_o(rdata), .irq_o(irq), .write_o(write),
      .start_o(start), .abort_o(abort), .use_target_o(use_target), .busy_i(busy),
      .reached_i(1'b0), .best_feasible_i(1'b0), .engine_rdata_i(32'd0)
  );

  wire harmless = addr == REG_STATUS || addr == REG_INTERRUPT ||
      (addr == REG_CONTROL && !wdata[CONTROL_START]);
  wire bad_size = addr == REG_SIZE && (wdata == 0 || wdata > MAX_SIZE);
  reg outstanding;

  initial assume (rst);

  always @(posedge clk) begin
    outstanding <= !rst && (req || (outstanding && !ack));

    if (!rst && $past(rst)) quiet_after_reset : assert (!(ack || write || start || irq || running));

    if (!rst && !$past(rst)) begin
      if (outstanding) assume (!req && $stable({we, addr, wdata}));

      only_requests_are_answered : assert (outstanding == (ack || \dut.pending_q ));
      once : assert (!(ack && \dut.pending_q ));
      if ($past((req || (outstanding && !ack)) && (running || !busy))) promptly : assert (ack);

      if ($past(running)) a_run_sees_no_write : assert (!write && !start && $stable(use_target));
      else writes_arrive_between_runs : assert (write == (ack && we && !bad_size));
      if (ack && we && bad_size) a_bad_size_is_reported : assert (refused);
      if (write) the_engine_is_ready : assert (!$past(busy));
      if (ack && we && !harmless && $past(running)) a_refusal_is_reported : assert (refused);

      if ($fell(running)) a_run_ends_done : assert (done && !$past(busy));
      if ($rose(done)) only_a_run_sets_done : assert ($fell(running));
      the_interrupt_follows_done : assert (irq == $past(done && \dut.interrupt_q ));

      an_access_waits : cover (ack && !$past(req));
      a_write_is_refused : cover ($rose(refused));
      a_run_is_aborted : cover ($rose(abort) && running);
      the_interrupt_is_cleared : cover ($fell(irq) && !done && !running);
    end
  end
endmodule
