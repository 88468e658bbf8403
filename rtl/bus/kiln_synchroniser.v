// Brings an asynchronous level into the clock's domain. It starts at 1 when the FPGA is configured.
//
// The attributes keep the registers together and out of shift-register primitives and retiming:
// ASYNC_REG and SHREG_EXTRACT for AMD's tools, altera_attribute for Quartus, and syn_preserve for
// Synplify and Lattice's tools.
`default_nettype none

module kiln_synchroniser #(
    parameter STAGES = 2
) (
    input  wire clk_i,
    input  wire value_i,
    output wire value_o
);
  (* ASYNC_REG = "TRUE", SHREG_EXTRACT = "NO", syn_preserve = 1,
     altera_attribute = "-name SYNCHRONIZER_IDENTIFICATION FORCED_IF_ASYNCHRONOUS" *)
  reg [STAGES-1:0] stages_q;

  initial stages_q = {STAGES{1'b1}};
  always @(posedge clk_i) stages_q <= {stages_q[STAGES-2:0], value_i};

  assign value_o = stages_q[STAGES-1];
endmodule

`default_nettype wire
