// The running sums of a few counts, a cycle later: for each, the sum of it and those before it.
`default_nettype none

module kiln_array_sums #(
    parameter TERMS = 4,
    parameter TERM_BITS = 5,
    parameter SUM_BITS = 7  // at least TERM_BITS
) (
    input  wire                       clk_i,
    input  wire [TERMS*TERM_BITS-1:0] terms_i,
    output reg  [ TERMS*SUM_BITS-1:0] sums_o
);
  reg [TERMS*SUM_BITS-1:0] sums_d;

  // Sklansky's network, whose depth is the logarithm of TERMS.
  integer span, term;
  always @* begin
    sums_d = 0;
    for (term = 0; term < TERMS; term = term + 1) begin
      sums_d[term*SUM_BITS+:TERM_BITS] = terms_i[term*TERM_BITS+:TERM_BITS];
    end
    for (span = 1; span < TERMS; span = 2 * span) begin
      for (term = span; term < TERMS; term = (term + 1) | span) begin
        sums_d[term*SUM_BITS+:SUM_BITS] = sums_d[term*SUM_BITS+:SUM_BITS] +
            sums_d[(term/span*span-1)*SUM_BITS+:SUM_BITS];
      end
    end
  end

  always @(posedge clk_i) sums_o <= sums_d;
endmodule

`default_nettype wire
