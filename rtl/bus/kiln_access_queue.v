// Register accesses that wait for their checksum, and the values that they read.
//
// Accesses are pushed as they arrive, and then either committed or discarded. Those committed go to
// the bus once each, in order. The k-th read since restart_i leaves its value in result k, counted
// from 0 and wrapping at the depth.
`default_nettype none

module kiln_access_queue #(
    parameter DEPTH_BITS = 8
) (
    input wire clk_i,
    input wire rst_i,

    input  wire        push_i,     // ignored while full_o
    input  wire        we_i,
    input  wire [ 7:0] addr_i,
    input  wire [31:0] wdata_i,
    input  wire        commit_i,   // at most one of push_i, commit_i and discard_i in a cycle
    input  wire        discard_i,
    output wire        full_o,
    output wire        idle_o,     // all that was committed has been done

    input  wire                  restart_i,
    output reg  [DEPTH_BITS-1:0] newest_o,  // the last read's result
    input  wire [DEPTH_BITS-1:0] result_index_i,
    output reg  [          31:0] result_o,  // a cycle later

    output reg         bus_req_o,
    output reg         bus_we_o,
    output reg  [ 7:0] bus_addr_o,
    output reg  [31:0] bus_wdata_o,
    input  wire        bus_ack_i,
    input  wire [31:0] bus_rdata_i
);
  localparam DEPTH = 1 << DEPTH_BITS;
  localparam ACCESS_BITS = 1 + 8 + 32;

  // Committed accesses lie from head_q to committed_q, and the others from there to tail_q.
  reg [DEPTH_BITS-1:0] head_q, committed_q, tail_q;
  reg waiting_q;  // for the bus

  wire [DEPTH_BITS-1:0] next_tail = tail_q + 1'b1;
  wire [ACCESS_BITS-1:0] oldest;
  wire empty = head_q == committed_q;
  wire take = !empty && !waiting_q;

  assign full_o = next_tail == head_q;
  assign idle_o = empty && !waiting_q;

  // The tail's own word is never in use, so it may be written even when the queue is full.
  kiln_ram #(
      .WIDTH       (ACCESS_BITS),
      .DEPTH       (DEPTH),
      .ADDRESS_BITS(DEPTH_BITS)
  ) u_accesses (
      .clk_i          (clk_i),
      .write_i        (push_i),
      .write_address_i(tail_q),
      .data_i         ({we_i, addr_i, wdata_i}),
      .read_address_i (head_q),
      .data_o         (oldest)
  );

  always @(posedge clk_i) begin
    if (discard_i) tail_q <= committed_q;
    else if (push_i && !full_o) tail_q <= next_tail;
    if (commit_i) committed_q <= tail_q;

    bus_req_o <= take;
    waiting_q <= take || (waiting_q && !bus_ack_i);
    if (take) begin
      head_q <= head_q + 1'b1;
      {bus_we_o, bus_addr_o, bus_wdata_o} <= oldest;
    end

    if (rst_i) {head_q, committed_q, tail_q, waiting_q, bus_req_o} <= 0;
  end

  // A host may ask for a result that was never written, which must not be X in a simulation.
  (* no_rw_check *) reg [31:0] results[0:DEPTH-1];
  integer i;
  initial for (i = 0; i < DEPTH; i = i + 1) results[i] = 0;

  wire has_result = bus_ack_i && !bus_we_o;
  wire [DEPTH_BITS-1:0] next_result = newest_o + 1'b1;

  always @(posedge clk_i) begin
    if (has_result) results[next_result] <= bus_rdata_i;
    result_o <= results[result_index_i];

    if (rst_i || restart_i) newest_o <= {DEPTH_BITS{1'b1}};
    else if (has_result) newest_o <= next_result;
  end
endmodule

`default_nettype wire
