// Adds to a flip's change of energy its change of penalty: the sum, over the rows, of the weight
// times the change of the excess. It takes a variable in every cycle.
//
//     cycle   0      1      2         3        4          5 ...          CYCLES - 2   CYCLES - 1
//             read   sign   surplus   excess   multiply   sum, a level   shift        add
//                           after     change              a cycle
`default_nettype none

module kiln_constrained_lane #(
    parameter GROUPS = 40,
    parameter ROWS = 5,
    parameter COEFFICIENT_BITS = 16,
    parameter FIELD_BITS = 32,
    parameter WEIGHT_BITS = 16,
    parameter SHIFT_BITS = 5,
    parameter CYCLES = 10  // 7 + log2(ROWS), rounded up
) (
    input wire clk_i,

    input wire                             load_i,
    input wire [                     15:0] load_group_i,
    input wire [COEFFICIENT_BITS*ROWS-1:0] column_i,

    // Cycle 0.
    input wire [          15:0] group_i,
    input wire                  bit_i,
    input wire [FIELD_BITS-1:0] delta_i,

    input wire [COEFFICIENT_BITS*ROWS-1:0] surpluses_i,  // cycle 2
    input wire [COEFFICIENT_BITS*ROWS-1:0] excesses_i,   // cycle 3
    input wire [     WEIGHT_BITS*ROWS-1:0] weights_i,    // cycle 4
    input wire [           SHIFT_BITS-1:0] shift_i,

    output reg [FIELD_BITS-1:0] penalised_o
);
  localparam SIGN = COEFFICIENT_BITS - 1;
  localparam DEPTH = $clog2(ROWS);
  localparam PRODUCT_BITS = COEFFICIENT_BITS + WEIGHT_BITS;
  localparam SUM_BITS = PRODUCT_BITS + DEPTH;

  wire [COEFFICIENT_BITS*ROWS-1:0] column;
  reg [2:1] falling_q;

  kiln_ram #(
      .WIDTH       (COEFFICIENT_BITS * ROWS),
      .DEPTH       (GROUPS),
      .ADDRESS_BITS(16)
  ) u_columns (
      .clk_i          (clk_i),
      .write_i        (load_i),
      .write_address_i(load_group_i),
      .data_i         (column_i),
      .read_address_i (group_i),
      .data_o         (column)
  );

  always @(posedge clk_i) falling_q <= {falling_q[1], bit_i};

  genvar level, i;
  generate
    for (level = 0; level <= DEPTH; level = level + 1) begin : g_level
      for (i = 0; i << level < ROWS; i = i + 1) begin : g_node
        reg signed [PRODUCT_BITS+level-1:0] sum_q;

        if (level == 0) begin : g_row
          wire [SIGN:0] surplus = surpluses_i[COEFFICIENT_BITS*i+:COEFFICIENT_BITS];
          wire [SIGN:0] excess = excesses_i[COEFFICIENT_BITS*i+:COEFFICIENT_BITS];
          wire signed [WEIGHT_BITS:0] weight = {1'b0, weights_i[WEIGHT_BITS*i+:WEIGHT_BITS]};

          reg [SIGN:0] addend_q;  // the coefficient, or its complement
          reg [SIGN+1:0] surplus_after_q;
          reg signed [SIGN:0] change_q;
          wire [SIGN:0] excess_after = surplus_after_q[SIGN+1] ? 0 : surplus_after_q[SIGN:0];

          always @(posedge clk_i) begin
            addend_q <= column[COEFFICIENT_BITS*i+:COEFFICIENT_BITS] ^ {COEFFICIENT_BITS{falling_q[1]}};
            surplus_after_q <= {surplus[SIGN], surplus} + {addend_q[SIGN], addend_q} +
                {{COEFFICIENT_BITS{1'b0}}, falling_q[2]};
            change_q <= excess_after - excess;
            sum_q <= change_q * weight;
          end
        end else if ((2 * i + 1) << (level - 1) < ROWS) begin : g_pair
          always @(posedge clk_i) sum_q <= g_level[level-1].g_node[2*i].sum_q + g_level[level-1].g_node[2*i+1].sum_q;
        end else begin : g_single
          localparam TOP = PRODUCT_BITS + level - 2;
          wire [TOP:0] only = g_level[level-1].g_node[2*i].sum_q;
          always @(posedge clk_i) sum_q <= {only[TOP], only};
        end
      end
    end
  endgenerate

  wire [FIELD_BITS-1:0] delta;

  kiln_delay #(
      .WIDTH (FIELD_BITS),
      .CYCLES(CYCLES - 1)
  ) u_delta (
      .clk_i  (clk_i),
      .value_i(delta_i),
      .value_o(delta)
  );

  reg [SHIFT_BITS-1:0] shift_q;  // a copy near the shifter
  reg [FIELD_BITS-1:0] penalty_q;

  // The host has proved that the result fits, so the bits above it are copies of its sign.
  wire [SUM_BITS-1:0] sum = g_level[DEPTH].g_node[0].sum_q;
  wire signed [FIELD_BITS+SUM_BITS-1:0] wide_sum = {{FIELD_BITS{sum[SUM_BITS-1]}}, sum};
  wire [FIELD_BITS+SUM_BITS-1:0] penalty = wide_sum >>> shift_q;
  wire unused_signs = |penalty[FIELD_BITS+:SUM_BITS];

  always @(posedge clk_i) begin
    shift_q <= shift_i;
    penalty_q <= penalty[FIELD_BITS-1:0];
    penalised_o <= delta + penalty_q;
  end
endmodule

`default_nettype wire
