// The UART bridge, with any waveform at all on its receive pin. prove.sh cuts out the contents of its
// queue, which queue.v checks.
`default_nettype none

module uart (
    input wire clk, rst, rx, ack,
    input wire [31:0] rdata
);
  wire tx, open, req, we, outstanding;
  wire [7:0] addr;
  wire [31:0] wdata;

  kiln_uart_bridge #(.CLOCKS_PER_BIT(6)) dut (
      .clk_i(clk), .rst_i(rst), .rx_i(rx), .tx_o(tx), .open_o(open),
      .bus_req_o(req), .bus_we_o(we), .bus_addr_o(addr), .bus_wdata_o(wdata),
      .bus_ack_i(ack), .bus_rdata_i(rdata)
  );
  bus_rules rules (clk, rst, req, we, addr, wdata, ack, outstanding);

  localparam [2:0] S_HEADER = 1, S_DATA = 2;

  (* hierconn *) wire \dut.u_queue.waiting_q , \dut.idle , \dut.commit , \dut.got_header ;
  (* hierconn *) wire \dut.accepted_q , \dut.listing_q , \dut.listed_q , \dut.block_done_q ;
  (* hierconn *) wire \dut.u_line.active_q , \dut.u_line.sending_q ;
  (* hierconn *) wire [2:0] \dut.state_q ;
  (* hierconn *) wire [11:0] \dut.sequence_q ;
  (* hierconn *) wire [31:0] \dut.crc_q , \dut.word_q ;

  wire passes_crc = \dut.block_done_q && \dut.crc_q == 0;
  wire listening = \dut.state_q == S_HEADER || \dut.state_q == S_DATA;
  wire line_is_sending = \dut.u_line.active_q && \dut.u_line.sending_q ;

  // The first access comes some 1,700 cycles after reset, too deep for a solver. The covers start
  // from any state that the assertions allow.
  reg [2:0] age = 0;
  always @(posedge clk) if (age != 7) age <= age + 1;
`ifndef COVER
  initial assume (rst);
`endif

  always @(posedge clk)
    if (!rst) begin
      if (req) access_needs_a_session : assert (open);
      if (\dut.commit && !\dut.listed_q ) writes_need_a_good_crc : assert (passes_crc);
      if (!$past(rst) && age != 0) begin
        if ($rose(\dut.accepted_q )) begin
          a_request_needs_a_good_crc : assert ($past(passes_crc));
          a_request_needs_its_number : assert ($past(\dut.word_q [11:0] == \dut.sequence_q ));
        end
        if ($past(\dut.commit && !\dut.got_header ))
          access_uses_up_its_number : assert (\dut.sequence_q == $past(\dut.sequence_q ) + 12'd1);
      end
      if (req || outstanding) no_reply_before_the_data : assert (!line_is_sending);

      // These make the properties above inductive.
      assert (\dut.u_queue.waiting_q == (req || outstanding));
      if (line_is_sending) assert (\dut.idle && !listening && !\dut.listing_q && !\dut.listed_q );
      if (!open) assert (\dut.idle && !\dut.accepted_q );

      if (age == 7 && $past(req, 2)) begin
        write_completes : cover (ack && we);
        read_completes : cover (ack && !we);
      end
    end
endmodule
