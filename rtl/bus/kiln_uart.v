// Kiln behind a serial line: all that a board needs but its clock and its pins. The parameters after
// CLOCKS_PER_BIT are kiln_top's.
`default_nettype none

`include "kiln_configs.vh"

module kiln_uart #(
    parameter [`KILN_NAME_BITS-1:0] CONFIG = "icebreaker",
    parameter CLOCKS_PER_BIT = 12,  // at least 6
    parameter ENGINE = `KILN_ENGINE(CONFIG),
    parameter SIZE = `KILN_SIZE(CONFIG),
    parameter LANES = `KILN_LANES(CONFIG),
    parameter WEIGHT_BITS = `KILN_WEIGHT_BITS(CONFIG),
    parameter BIAS_BITS = `KILN_BIAS_BITS(CONFIG),
    parameter FIELD_BITS = `KILN_FIELD_BITS(CONFIG),
    parameter ENERGY_BITS = `KILN_ENERGY_BITS(CONFIG),
    parameter LATENCY = `KILN_LATENCY(CONFIG),
    parameter REPLICAS = `KILN_REPLICAS(CONFIG),
    parameter ROWS = `KILN_ROWS(CONFIG)
) (
    input wire clk_i,
    input wire rst_ni,  // may be asynchronous; there is also a reset at power-up

    input  wire rx_i,
    output wire tx_o,
    output wire open_o,  // a host has opened a session since reset
    output wire irq_o
);
  wire rst;

  kiln_synchroniser #(
      .STAGES(3)
  ) u_reset (
      .clk_i  (clk_i),
      .value_i(!rst_ni),
      .value_o(rst)
  );

  wire req, we, ack;
  wire [7:0] addr;
  wire [31:0] wdata, rdata;

  kiln_uart_bridge #(
      .CLOCKS_PER_BIT(CLOCKS_PER_BIT)
  ) u_bridge (
      .clk_i      (clk_i),
      .rst_i      (rst),
      .rx_i       (rx_i),
      .tx_o       (tx_o),
      .open_o     (open_o),
      .bus_req_o  (req),
      .bus_we_o   (we),
      .bus_addr_o (addr),
      .bus_wdata_o(wdata),
      .bus_ack_i  (ack),
      .bus_rdata_i(rdata)
  );

  kiln_top #(
      .CONFIG     (CONFIG),
      .ENGINE     (ENGINE),
      .SIZE       (SIZE),
      .LANES      (LANES),
      .WEIGHT_BITS(WEIGHT_BITS),
      .BIAS_BITS  (BIAS_BITS),
      .FIELD_BITS (FIELD_BITS),
      .ENERGY_BITS(ENERGY_BITS),
      .LATENCY    (LATENCY),
      .REPLICAS   (REPLICAS),
      .ROWS       (ROWS)
  ) u_kiln (
      .clk_i      (clk_i),
      .rst_i      (rst),
      .bus_req_i  (req),
      .bus_we_i   (we),
      .bus_addr_i (addr),
      .bus_wdata_i(wdata),
      .bus_ack_o  (ack),
      .bus_rdata_o(rdata),
      .irq_o      (irq_o)
  );
endmodule

`default_nettype wire
