// A half-duplex 8N1 serial line, presented a bit at a time. Bit 0 of each byte is a marker and
// the other seven are payload. Both directions share one timer, so nothing is heard while sending.
`default_nettype none

module kiln_uart_line #(
    parameter CLOCKS_PER_BIT = 12  // at least 6
) (
    input wire clk_i,
    input wire rst_i,

    input  wire rx_i,  // asynchronous
    output reg  tx_o,

    output wire rx_bit_o,
    output wire rx_marker_o,  // rx_bit_o is a marker bit
    output wire rx_payload_o, // rx_bit_o is a payload bit

    input  wire send_i,  // bytes follow one another while this is high
    input  wire tx_marker_i,
    input  wire tx_bit_i,
    output wire tx_payload_o  // tx_bit_i is being taken
);
  localparam TIMER_BITS = $clog2(CLOCKS_PER_BIT);
  localparam integer WHOLE_BIT = CLOCKS_PER_BIT - 2;
  // Noticing the start bit and registering the tick each use up a cycle of the half bit.
  localparam integer HALF_BIT = CLOCKS_PER_BIT / 2 - 2;
  localparam [3:0] START = 0, MARKER = 1, STOP = 9;

  reg [1:0] rx_q;
  reg active_q, sending_q, tick_q;
  reg [TIMER_BITS-1:0] timer_q;
  reg [3:0] slot_q;

  wire payload = slot_q != START && slot_q != MARKER && slot_q != STOP;
  wire glitch = slot_q == START && !sending_q && rx_bit_o;

  assign rx_bit_o = rx_q[1];
  assign rx_marker_o = tick_q && !sending_q && slot_q == MARKER;
  assign rx_payload_o = tick_q && !sending_q && payload;
  assign tx_payload_o = tick_q && sending_q && payload;

  always @(posedge clk_i) begin
    rx_q   <= {rx_q[0], rx_i};
    tick_q <= active_q && !tick_q && timer_q == 0;

    if (!active_q) begin
      active_q <= send_i || !rx_bit_o;
      sending_q <= send_i;
      slot_q <= START;
      // A sender waits a whole bit, which is the stop bit of its last byte.
      timer_q <= send_i ? WHOLE_BIT[TIMER_BITS-1:0] : HALF_BIT[TIMER_BITS-1:0];
    end else if (tick_q) begin
      active_q <= slot_q != STOP && !glitch;
      slot_q <= slot_q + 1'b1;
      timer_q <= WHOLE_BIT[TIMER_BITS-1:0];
      if (sending_q) tx_o <= payload ? tx_bit_i : slot_q == MARKER ? tx_marker_i : slot_q == STOP;
    end else begin
      timer_q <= timer_q - 1'b1;
    end

    if (rst_i) begin
      active_q <= 1'b0;
      tick_q <= 1'b0;
      tx_o <= 1'b1;
    end
  end
endmodule

`default_nettype wire
