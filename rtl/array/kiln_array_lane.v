// One variable: brings its change of energy up to date with the replica's last flip, and tries it.
// A name's number is its stage in the pipeline of docs/array-hardware.md.
`default_nettype none

module kiln_array_lane #(
    parameter WEIGHT_BITS = 9,
    parameter FIELD_BITS  = 16
) (
    input wire clk_i,

    // The coupling is added, subtracted or ignored; with both set, the operand replaces it.
    input  wire                   add_2_i,
    input  wire                   subtract_2_i,
    input  wire [WEIGHT_BITS-1:0] coupling_2_i,
    output reg  [WEIGHT_BITS-1:0] addend_3_o,

    input  wire                  negate_2_i,  // this variable is the one that flips
    input  wire                  load_2_i,    // the threshold register holds the bias: take it
    input  wire [FIELD_BITS-1:0] change_2_i,
    output reg  [FIELD_BITS-1:0] change_4_o,

    input  wire [FIELD_BITS-1:0] threshold_i,
    input  wire [FIELD_BITS-2:0] operand_i,    // a coupling at stage 2, or the offset at stage 3
    output reg  [FIELD_BITS-1:0] limit_4_o,
    input  wire                  in_use_4_i,
    output reg                   accepted_5_o
);
  localparam SIGN = FIELD_BITS - 1;

  reg [FIELD_BITS-1:0] change_3;
  reg carry_3;

  wire [FIELD_BITS-1:0] addend_3 = {
    {FIELD_BITS - WEIGHT_BITS{addend_3_o[WEIGHT_BITS-1]}}, addend_3_o
  };
  wire [FIELD_BITS:0] margin_4 = {1'b0, limit_4_o} - {2'b00, change_4_o[SIGN-1:0]};

  always @(posedge clk_i) begin
    case ({add_2_i, subtract_2_i})
      2'b00:   addend_3_o <= 0;
      2'b10:   addend_3_o <= coupling_2_i;
      2'b01:   addend_3_o <= ~coupling_2_i;
      default: addend_3_o <= operand_i[WEIGHT_BITS-1:0];
    endcase
    change_3 <= (load_2_i ? threshold_i : change_2_i) ^ {FIELD_BITS{negate_2_i}};
    carry_3 <= subtract_2_i || negate_2_i;

    change_4_o <= change_3 + addend_3 + {{FIELD_BITS - 1{1'b0}}, carry_3};
    limit_4_o <= {1'b0, threshold_i[SIGN-1:0]} + {1'b0, operand_i};

    accepted_5_o <= in_use_4_i && (change_4_o[SIGN] || !margin_4[FIELD_BITS]);
  end

  wire unused_margin = |margin_4;
endmodule

`default_nettype wire
