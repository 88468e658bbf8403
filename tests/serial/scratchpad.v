// The serial bridge in front of registers that show any access that is lost, repeated or out of
// order. exercise.c has the same registers.
`default_nettype none

module scratchpad #(
    parameter CLOCKS_PER_BIT = 6
) (
    input  wire clk_i,
    input  wire reset_ni,
    input  wire uart_rx_i,
    output wire uart_tx_o
);
  localparam [7:0] DELAY = 8'hFF;  // how many cycles an access takes

  wire rst, req, we;
  wire [7:0] addr;
  wire [31:0] wdata;
  reg [31:0] history_q;  // a hash of every access so far, and what every read gives
  reg [11:0] delay_q, left_q;
  reg pending_q;
  wire ack = pending_q && left_q == 0;

  kiln_synchroniser u_reset (.clk_i(clk_i), .value_i(!reset_ni), .value_o(rst));

  kiln_uart_bridge #(.CLOCKS_PER_BIT(CLOCKS_PER_BIT)) u_bridge (
      .clk_i(clk_i), .rst_i(rst), .rx_i(uart_rx_i), .tx_o(uart_tx_o), .open_o(),
      .bus_req_o(req), .bus_we_o(we), .bus_addr_o(addr), .bus_wdata_o(wdata),
      .bus_ack_i(ack), .bus_rdata_i(history_q)
  );

  always @(posedge clk_i) begin
    pending_q <= req || (pending_q && !ack);
    left_q <= req ? delay_q : left_q - 1'b1;
    if (ack) history_q <= (history_q + {23'd0, we, addr} + (we ? wdata : 32'd1)) * 32'h9E3779B9;
    if (ack && we && addr == DELAY) delay_q <= wdata[11:0];
    if (rst) {pending_q, history_q, delay_q} <= 0;
  end
endmodule

`default_nettype wire
