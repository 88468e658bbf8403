// Unpacks the upper triangle of couplings, a bit in each cycle, and has the tiles patch each one in
// on both sides of the diagonal. The diagonal itself is never stored or used.
`default_nettype none

module kiln_array_loader #(
    parameter WEIGHT_BITS = 9,
    parameter INDEX_BITS  = 8
) (
    input wire clk_i,
    input wire rst_i,

    input  wire        write_i,
    input  wire [ 7:0] addr_i,
    input  wire [31:0] wdata_i,
    output wire        busy_o,

    input wire [INDEX_BITS-1:0] last_variable_i,

    // The others hold for three cycles from a patch.
    output reg                    patch_o,
    output reg  [ INDEX_BITS-1:0] row_o,
    output reg  [ INDEX_BITS-1:0] column_o,
    output reg  [WEIGHT_BITS-1:0] coupling_o
);
  `include "kiln_registers.vh"

  localparam PATCH_CYCLES = 3;
  localparam MIRROR = PATCH_CYCLES - 1, ADVANCE = 2 * PATCH_CYCLES - 1;

  reg [31:0] word_q;
  reg [5:0] unread_q;  // bits of the word
  reg [4:0] packing_q, taken_q;  // bits of a coupling
  reg [ADVANCE:0] step_q;  // one-hot, while a coupling is patched in
  reg patching_q, complete_q;

  wire takes_bit = unread_q != 0 && !patching_q;
  wire last_bit = taken_q == packing_q;
  wire stores = takes_bit && last_bit && !complete_q;

  // While the mirror image is patched, row and column are exchanged.
  wire [INDEX_BITS-1:0] row = column_o, column = row_o;
  wire [INDEX_BITS-1:0] next_row = row + 1'b1;
  wire row_ends = column == last_variable_i;

  assign busy_o = unread_q != 0 || patching_q;

  always @(posedge clk_i) begin
    if (takes_bit) begin
      word_q <= word_q << 1;
      unread_q <= unread_q - 1'b1;
      taken_q <= last_bit ? 5'd1 : taken_q + 1'b1;
      // The first bit is the sign, and fills the register.
      coupling_o <= taken_q == 1 ? {WEIGHT_BITS{word_q[31]}} :
          {coupling_o[WEIGHT_BITS-2:0], word_q[31]};
    end

    step_q  <= {step_q[ADVANCE-1:0], stores};
    patching_q <= stores || step_q[ADVANCE-1:0] != 0;
    patch_o <= stores || step_q[MIRROR];
    if (step_q[MIRROR]) {row_o, column_o} <= {column_o, row_o};
    if (step_q[ADVANCE]) begin
      row_o <= row_ends ? next_row : row;
      column_o <= (row_ends ? next_row : column) + 1'b1;
      complete_q <= row_ends && next_row == last_variable_i;
    end

    if (write_i && addr_i == REG_ARRAY_COUPLINGS) {word_q, unread_q} <= {wdata_i, 6'd32};
    if (write_i && addr_i == REG_ARRAY_PACKING) begin
      packing_q <= wdata_i[4:0];
      taken_q <= 1;
      row_o <= 0;
      column_o <= 1;
      complete_q <= last_variable_i == 0;
    end

    if (rst_i) begin
      {unread_q, step_q, patching_q, patch_o} <= 0;
      complete_q <= 1'b1;
    end
  end
endmodule

`default_nettype wire
