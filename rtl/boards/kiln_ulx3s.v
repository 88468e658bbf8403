// The ULX3S board. LED 0 shows that a host has connected, and LED 1 a finished run. kiln_pll comes
// from ecppll.
`default_nettype none

`include "kiln_configs.vh"

module kiln_ulx3s #(
    parameter [`KILN_NAME_BITS-1:0] CONFIG = "ulx3s",
    parameter CLOCKS_PER_BIT = 25
) (
    input wire clk_i,    // 25 MHz
    input wire reset_ni,

    input  wire uart_rx_i,
    output wire uart_tx_o,
    output wire led_open_o,
    output wire led_done_o,
    output wire wifi_gpio0_o
);
  wire clk, locked;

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
      .open_o(led_open_o),
      .irq_o (led_done_o)
  );

  // Otherwise the board's ESP32 may take over and reconfigure the FPGA.
  assign wifi_gpio0_o = 1'b1;
endmodule

`default_nettype wire
