// Reads every word of a core after one cycle of reset, under a simulator that has X.
`default_nettype none

`include "kiln_configs.vh"

module after_reset #(
    parameter [`KILN_NAME_BITS-1:0] CONFIG = "tiny"
);
  reg clk = 0, rst = 1, req = 0;
  reg [7:0] addr = 0;
  wire ack, irq;
  wire [31:0] rdata;

  always #1 clk = !clk;

  kiln_top #(.CONFIG(CONFIG)) dut (
      .clk_i(clk), .rst_i(rst), .bus_req_i(req), .bus_we_i(1'b0), .bus_addr_i(addr),
      .bus_wdata_i(32'd0), .bus_ack_o(ack), .bus_rdata_o(rdata), .irq_o(irq)
  );

  integer word, known = 0;

  initial begin
    @(posedge clk) rst <= 0;
    for (word = 0; word < 256; word = word + 1) begin
      {req, addr} <= {1'b1, word[7:0]};
      @(posedge clk) req <= 0;
      @(posedge clk) while (ack === 1'b0) @(posedge clk);
      if (^{ack, irq, rdata} === 1'bx) $display("word 0x%02x reads %x", addr, rdata);
      else known = known + 1;
    end
    $display("%0d words are known", known);
    $finish;
  end

  initial #100000 $finish;
endmodule
