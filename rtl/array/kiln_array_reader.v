// Keeps the next word of ARRAY_BESTS ready. Each half of a word waits for its replica's slot.
`default_nettype none

module kiln_array_reader #(
    parameter ENERGY_BITS = 24,
    parameter INDEX_BITS  = 8
) (
    input wire       clk_i,
    input wire       rst_i,
    input wire [3:0] slot_i,

    input  wire        write_i,
    input  wire        read_i,   // of ARRAY_BESTS
    input  wire [ 7:0] addr_i,
    input  wire [31:0] wdata_i,
    output reg  [31:0] word_o,
    output reg         busy_o,

    input wire                  running_i,
    input wire [INDEX_BITS-1:0] last_variable_i,

    input wire [ENERGY_BITS-1:0] best_energy_10_i,
    input wire                   best_feasible_10_i,

    output reg                   fetch_0_o,
    output reg  [INDEX_BITS-1:0] column_o,
    input  wire [          15:0] state_5_i
);
  `include "kiln_registers.vh"

  localparam [1:0] FEASIBLE = 0, ENERGY_LOW = 1, ENERGY_HIGH = 2, STATE = 3;
  localparam [INDEX_BITS-1:0] HALF_WORD = 16;

  reg [3:0] replica_q;
  reg [1:0] part_q;
  reg has_results_q, asks_q, streaming_q;
  reg [10:1] fetch;

  wire [63:0] energy = {
    {65 - ENERGY_BITS{best_energy_10_i[ENERGY_BITS-1]}}, best_energy_10_i[ENERGY_BITS-2:0]
  };
  wire upper_half = column_o[4];
  wire last_word = column_o >> 5 == last_variable_i >> 5;
  wire rewinds = write_i && addr_i == REG_ARRAY_REPLICA && has_results_q;
  wire steps = read_i && streaming_q;
  wire asks_now = asks_q && slot_i + 1'b1 == replica_q;

  always @(posedge clk_i) begin
    fetch_0_o <= asks_now;
    fetch <= {fetch[9:1], fetch_0_o};
    if (asks_now) asks_q <= 1'b0;

    if (fetch[5] && part_q == STATE) word_o <= {state_5_i, word_o[31:16]};
    if (fetch[10]) begin
      busy_o <= 1'b0;
      case (part_q)
        FEASIBLE: word_o <= {31'd0, best_feasible_10_i};
        ENERGY_LOW: word_o <= energy[31:0];
        ENERGY_HIGH: word_o <= energy[63:32];
        default: if (!upper_half) {busy_o, asks_q, column_o} <= {2'b11, column_o + HALF_WORD};
      endcase
    end

    if (rewinds || steps) {busy_o, asks_q, streaming_q} <= 3'b111;
    if (steps && part_q != STATE) part_q <= part_q + 1'b1;
    if (steps && part_q == STATE) column_o <= column_o + HALF_WORD;
    if (rewinds || (steps && part_q == STATE && last_word)) begin
      replica_q <= rewinds ? wdata_i[3:0] : replica_q + 1'b1;
      part_q <= FEASIBLE;
      column_o <= 0;
    end

    if (running_i) {has_results_q, streaming_q, word_o} <= {2'b10, 32'd0};
    if (rst_i) {has_results_q, streaming_q, word_o, busy_o, asks_q, fetch_0_o, fetch} <= 0;
  end

  wire unused_wdata = |wdata_i;
endmodule

`default_nettype wire
