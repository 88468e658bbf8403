// Kiln as a Wishbone B4 slave, with a level interrupt. It takes 256 words of 32 bits. The parameters
// after PIPELINED are kiln_top's.
`default_nettype none

`include "kiln_configs.vh"

module kiln_wishbone #(
    parameter [`KILN_NAME_BITS-1:0] CONFIG = "icebreaker",
    parameter PIPELINED = 0,  // 0 for a classic master, which ignores wb_stall_o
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
    input  wire wb_clk_i,
    input  wire wb_rst_i,  // synchronous
    output wire irq_o,

    input  wire        wb_cyc_i,
    input  wire        wb_stb_i,
    input  wire        wb_we_i,
    input  wire [ 7:0] wb_adr_i,  // of a word
    input  wire [ 3:0] wb_sel_i,
    input  wire [31:0] wb_dat_i,
    output wire [31:0] wb_dat_o,
    output wire        wb_ack_o,
    output wire        wb_err_o,
    output wire        wb_stall_o
);
  wire req, we, ack;
  wire [7:0] addr;
  wire [31:0] wdata, rdata;

  kiln_wishbone_bridge #(
      .PIPELINED(PIPELINED)
  ) u_bridge (
      .clk_i      (wb_clk_i),
      .rst_i      (wb_rst_i),
      .cyc_i      (wb_cyc_i),
      .stb_i      (wb_stb_i),
      .we_i       (wb_we_i),
      .adr_i      (wb_adr_i),
      .sel_i      (wb_sel_i),
      .dat_i      (wb_dat_i),
      .dat_o      (wb_dat_o),
      .ack_o      (wb_ack_o),
      .err_o      (wb_err_o),
      .stall_o    (wb_stall_o),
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
      .clk_i      (wb_clk_i),
      .rst_i      (wb_rst_i),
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
