// The iCEBreaker board. The green LED shows that a host has connected, and the red one a finished
// run. kiln_pll comes from icepll.
`default_nettype none

`include "kiln_configs.vh"

module kiln_icebreaker #(
    parameter [`KILN_NAME_BITS-1:0] CONFIG = "icebreaker",
    parameter CLOCKS_PER_BIT = 12
) (
    input wire clk_i,    // 12 MHz
    input wire reset_ni,

    input  wire uart_rx_i,
    output wire uart_tx_o,
    output wire led_open_no,
    output wire led_done_no
);
  wire clk, locked, open, done;

  kiln_pll u_pll (
      .clock_in (clk_i),
      .clock_out(clk),
      .locked   (locked)
  );

  kiln_uart #(
      .CONFIG        (CONFIG),
      .CLOCKS_PER_BIT(CLOCKS_PER_BIT)
  ) u_kiln (
      .clk_i (clk),
      .rst_ni(reset_ni && locked),
      .rx_i  (uart_rx_i),
      .tx_o  (uart_tx_o),
      .open_o(open),
      .irq_o (done)
  );

  assign led_open_no = !open;
  assign led_done_no = !done;
endmodule

`default_nettype wire
