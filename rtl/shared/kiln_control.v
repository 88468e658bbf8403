// Answers the register bus, and starts and ends runs. It is the only way to the other registers, and
// lets no write through during a run, and no SIZE that the core cannot hold.
`default_nettype none

module kiln_control #(
    parameter [31:0] CAPACITY = 2,
    parameter [31:0] WIDTHS   = 0
) (
    input wire clk_i,
    input wire rst_i,

    input  wire        bus_req_i,
    input  wire        bus_we_i,
    input  wire [ 7:0] bus_addr_i,
    input  wire [31:0] bus_wdata_i,
    output reg         bus_ack_o,
    output reg  [31:0] bus_rdata_o,
    output reg         irq_o,

    output reg  write_o,  // with the bus's address and data
    output reg  read_o,   // with the bus's address: engine_rdata_i has been taken
    output reg  start_o,
    output reg  abort_o,
    output reg  use_target_o,
    input  wire busy_i,   // from the cycle after write_o, read_o or start_o

    input wire        reached_i,
    input wire        best_feasible_i,
    input wire [31:0] engine_rdata_i  // the engine's register at bus_addr_i, or 0
);
  `include "kiln_registers.vh"

  localparam [15:0] MAX_SIZE = CAPACITY[CAPACITY_SIZE+:16];
  localparam SIZE_BITS = $clog2(MAX_SIZE + 1);

  reg pending_q, running_q, done_q, refused_q, interrupt_q;
  reg [CYCLE_BITS-1:0] cycles_q;

  // Between runs, an access waits until the engine has dealt with the one before.
  wire serve = (bus_req_i || pending_q) && (running_q || !busy_i);
  wire write = serve && bus_we_i;
  wire write_control = write && bus_addr_i == REG_CONTROL;
  wire write_status = write && bus_addr_i == REG_STATUS;
  wire write_interrupt = write && bus_addr_i == REG_INTERRUPT;
  wire start = write_control && bus_wdata_i[CONTROL_START];
  wire disturbs = start || (write && !write_control && !write_status && !write_interrupt);
  wire [SIZE_BITS-1:0] last = bus_wdata_i[SIZE_BITS-1:0] - 1'b1;  // 0 wraps to the most
  wire size_fits = bus_wdata_i[31:SIZE_BITS] == 0 && last < MAX_SIZE[SIZE_BITS-1:0];
  wire bad_size = write && bus_addr_i == REG_SIZE && !size_fits;
  wire finished = running_q && !start_o && !busy_i;

  always @(posedge clk_i) begin
    pending_q <= (bus_req_i || pending_q) && !serve;
    bus_ack_o <= serve;
    write_o <= write && !running_q && !bad_size;
    read_o <= serve && !bus_we_i;
    start_o <= start && !running_q;
    irq_o <= interrupt_q && done_q;

    if (write_interrupt) interrupt_q <= bus_wdata_i[INTERRUPT_ENABLE];
    if (write_status && bus_wdata_i[STATUS_DONE]) done_q <= 1'b0;
    if (write_status && bus_wdata_i[STATUS_REFUSED]) refused_q <= 1'b0;
    if (bad_size) refused_q <= 1'b1;

    if (running_q) begin
      cycles_q <= cycles_q + 1'b1;
      if (disturbs) refused_q <= 1'b1;
      if (write_control && bus_wdata_i[CONTROL_ABORT]) abort_o <= 1'b1;
      if (finished) {running_q, done_q} <= 2'b01;
    end else if (start) begin
      {running_q, done_q} <= 2'b10;
      abort_o <= 1'b0;
      use_target_o <= bus_wdata_i[CONTROL_USE_TARGET];
    end
    if (rst_i || start_o) cycles_q <= 0;

    if (rst_i) begin
      {pending_q, bus_ack_o, write_o, read_o, start_o, irq_o} <= 0;
      {running_q, done_q, refused_q, interrupt_q} <= 0;
    end
  end

  always @(posedge clk_i) begin
    bus_rdata_o <= 0;
    case (bus_addr_i)
      REG_IDENTITY: bus_rdata_o <= KILN_IDENTITY;
      REG_VERSION: bus_rdata_o <= KILN_MAP_VERSION;
      REG_CAPACITY: bus_rdata_o <= CAPACITY;
      REG_WIDTHS: bus_rdata_o <= WIDTHS;
      REG_STATUS: begin
        bus_rdata_o[STATUS_RUNNING] <= running_q;
        bus_rdata_o[STATUS_DONE] <= done_q;
        bus_rdata_o[STATUS_REFUSED] <= refused_q;
        bus_rdata_o[STATUS_REACHED] <= reached_i;
        bus_rdata_o[STATUS_FEASIBLE] <= best_feasible_i;
      end
      REG_INTERRUPT: bus_rdata_o[INTERRUPT_ENABLE] <= interrupt_q;
      REG_CYCLES: bus_rdata_o <= cycles_q[31:0];
      REG_CYCLES + 8'd1: bus_rdata_o[CYCLE_BITS-33:0] <= cycles_q[CYCLE_BITS-1:32];
      default: bus_rdata_o <= engine_rdata_i;
    endcase
  end
endmodule

`default_nettype wire
