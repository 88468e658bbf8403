// A Wishbone B4 slave in front of Kiln's register bus, for classic or pipelined cycles. It serves
// one access at a time.
//
// Registers are written whole: a write with some select low changes nothing and ends with err_o. An
// access that the master gives up still happens, and gets no response.
`default_nettype none

module kiln_wishbone_bridge #(
    parameter PIPELINED = 0  // a classic master holds stb_i until the response, and ignores stall_o
) (
    input wire clk_i,
    input wire rst_i,

    input  wire        cyc_i,
    input  wire        stb_i,
    input  wire        we_i,
    input  wire [ 7:0] adr_i,  // of a word
    input  wire [ 3:0] sel_i,
    input  wire [31:0] dat_i,
    output wire [31:0] dat_o,
    output wire        ack_o,
    output wire        err_o,
    output wire        stall_o,

    output reg         bus_req_o,
    output reg         bus_we_o,
    output reg  [ 7:0] bus_addr_o,
    output wire [31:0] bus_wdata_o,
    input  wire        bus_ack_i,
    input  wire [31:0] bus_rdata_i
);
  localparam [2:0] S_IDLE = 0, S_ACCESS = 1, S_ABANDONED = 2, S_ACK = 3, S_ERROR = 4;

  reg [2:0] state_q, state_d;
  reg [31:0] data_q;

  wire take = state_q == S_IDLE && cyc_i && stb_i;
  wire partial = we_i && !(&sel_i);
  wire master_waits = cyc_i && (stb_i || PIPELINED != 0);

  assign ack_o = state_q == S_ACK && master_waits;
  assign err_o = state_q == S_ERROR && master_waits;
  assign stall_o = state_q != S_IDLE;
  assign dat_o = data_q;
  assign bus_wdata_o = data_q;

  always @* begin
    state_d = S_IDLE;
    case (state_q)
      S_IDLE: if (take) state_d = partial ? S_ERROR : S_ACCESS;
      S_ACCESS: begin
        if (master_waits) state_d = bus_ack_i ? S_ACK : S_ACCESS;
        else if (!bus_ack_i) state_d = S_ABANDONED;
      end
      S_ABANDONED: if (!bus_ack_i) state_d = S_ABANDONED;
      default: ;
    endcase
  end

  always @(posedge clk_i) begin
    state_q   <= rst_i ? S_IDLE : state_d;
    bus_req_o <= !rst_i && take && !partial;

    if (take) {bus_we_o, bus_addr_o, data_q} <= {we_i, adr_i, dat_i};
    else if (bus_ack_i) data_q <= bus_rdata_i;
  end
endmodule

`default_nettype wire
