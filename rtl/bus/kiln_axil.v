// Kiln as an AXI4-Lite subordinate, with a level interrupt. It takes 1 KiB of addresses, and the
// parameters are kiln_top's. The ports have the names from which vendors' tools infer an interface.
`default_nettype none

`include "kiln_configs.vh"

module kiln_axil #(
    parameter [`KILN_NAME_BITS-1:0] CONFIG = "icebreaker",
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
    input  wire aclk,
    input  wire aresetn,  // synchronous
    output wire irq,

    input  wire        s_axi_awvalid,
    output wire        s_axi_awready,
    input  wire [ 9:0] s_axi_awaddr,
    input  wire [ 2:0] s_axi_awprot,
    input  wire        s_axi_wvalid,
    output wire        s_axi_wready,
    input  wire [31:0] s_axi_wdata,
    input  wire [ 3:0] s_axi_wstrb,
    output wire        s_axi_bvalid,
    input  wire        s_axi_bready,
    output wire [ 1:0] s_axi_bresp,
    input  wire        s_axi_arvalid,
    output wire        s_axi_arready,
    input  wire [ 9:0] s_axi_araddr,
    input  wire [ 2:0] s_axi_arprot,
    output wire        s_axi_rvalid,
    input  wire        s_axi_rready,
    output wire [31:0] s_axi_rdata,
    output wire [ 1:0] s_axi_rresp
);
  wire req, we, ack;
  wire [7:0] addr;
  wire [31:0] wdata, rdata;
  wire unused_inputs = |{s_axi_awaddr[1:0], s_axi_awprot, s_axi_araddr[1:0], s_axi_arprot};

  kiln_axil_bridge u_bridge (
      .clk_i      (aclk),
      .rst_i      (!aresetn),
      .awvalid_i  (s_axi_awvalid),
      .awready_o  (s_axi_awready),
      .awaddr_i   (s_axi_awaddr[9:2]),
      .wvalid_i   (s_axi_wvalid),
      .wready_o   (s_axi_wready),
      .wdata_i    (s_axi_wdata),
      .wstrb_i    (s_axi_wstrb),
      .bvalid_o   (s_axi_bvalid),
      .bready_i   (s_axi_bready),
      .bresp_o    (s_axi_bresp),
      .arvalid_i  (s_axi_arvalid),
      .arready_o  (s_axi_arready),
      .araddr_i   (s_axi_araddr[9:2]),
      .rvalid_o   (s_axi_rvalid),
      .rready_i   (s_axi_rready),
      .rdata_o    (s_axi_rdata),
      .rresp_o    (s_axi_rresp),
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
      .clk_i      (aclk),
      .rst_i      (!aresetn),
      .bus_req_i  (req),
      .bus_we_i   (we),
      .bus_addr_i (addr),
      .bus_wdata_i(wdata),
      .bus_ack_o  (ack),
      .bus_rdata_o(rdata),
      .irq_o      (irq)
  );
endmodule

`default_nettype wire
