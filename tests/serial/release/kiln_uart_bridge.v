// Turns serial frames into register accesses; docs/serial.md defines the protocol.
//
// Every 32-bit word travels with its own CRC, so the bridge needs no frame buffer and works a bit
// at a time. Each access has a sequence number and happens only if that is the one expected, so
// the host may repeat anything that it is unsure of.
`default_nettype none

module kiln_uart_bridge #(
    parameter CLOCKS_PER_BIT = 12
) (
    input wire clk_i,
    input wire rst_i,

    input  wire rx_i,
    output wire tx_o,
    output reg  open_o,  // a host has opened a session since reset

    output reg         bus_req_o,
    output wire        bus_we_o,
    output wire [ 7:0] bus_addr_o,
    output wire [31:0] bus_wdata_o,
    input  wire        bus_ack_i,
    input  wire [31:0] bus_rdata_i
);
  localparam [2:0] VERSION = 1;
  localparam [1:0] OPEN = 1, READ = 2, WRITE = 3;  // 0 only asks for a reply
  localparam [16:0] POLYNOMIAL = 17'h1B42D;  // CAN FD's CRC-17, reflected
  localparam [5:0] LAST_BIT = 48;  // a block is a word and its CRC

  reg listening_q, replying_q;  // neither: waiting for a marker
  reg in_header_q;
  reg new_block_q, block_done_q;
  reg [5:0] index_q;
  reg [16:0] crc_q;

  reg [11:0] sequence_q;  // the number of the next access
  reg in_sequence_q;
  reg [15:0] request_q;  // address, tag and command; a reply echoes them
  reg [31:0] data_q;
  reg waiting_q;  // for the bus

  wire rx_bit, rx_marker, rx_payload, tx_payload;
  wire [1:0] command = request_q[1:0];
  wire [15:0] status = {VERSION, open_o, sequence_q};
  wire in_crc = index_q[5];
  wire in_request = in_header_q && !in_crc && index_q[4];
  wire in_status = in_header_q && !in_crc && !index_q[4];
  wire status_bit = status[index_q[3:0]];
  wire tx_bit = in_crc ? crc_q[0] : in_status ? status_bit : in_request ? request_q[0] : data_q[0];

  kiln_uart_line #(
      .CLOCKS_PER_BIT(CLOCKS_PER_BIT)
  ) u_line (
      .clk_i       (clk_i),
      .rst_i       (rst_i),
      .rx_i        (rx_i),
      .tx_o        (tx_o),
      .rx_bit_o    (rx_bit),
      .rx_marker_o (rx_marker),
      .rx_payload_o(rx_payload),
      .send_i      (replying_q && !waiting_q),
      .tx_marker_i (in_header_q && index_q == 0),
      .tx_bit_i    (tx_bit),
      .tx_payload_o(tx_payload)
  );

  assign bus_we_o = command == WRITE;
  assign bus_addr_o = request_q[15:8];
  assign bus_wdata_o = data_q;

  wire step = replying_q ? tx_payload : listening_q && rx_payload && !waiting_q;
  wire line_bit = replying_q ? tx_bit : rx_bit;

  // Sending rotates the registers, so a lost reply can be asked for again.
  always @(posedge clk_i) begin
    if (step && in_request) request_q <= {line_bit, request_q[15:1]};

    if (bus_ack_i) data_q <= bus_rdata_i;
    else if (step && !in_header_q && !in_crc) data_q <= {line_bit, data_q[31:1]};

    if (rst_i) data_q <= 0;
  end

  // A data block's CRC starts from the sequence number, so it is valid in one place only.
  always @(posedge clk_i) begin
    if (new_block_q) begin
      index_q <= 0;
      crc_q <= in_header_q ? 17'h1FFFF : {5'b10000, sequence_q};
      in_sequence_q <= open_o;
    end else if (step) begin
      index_q <= index_q + 1'b1;
      crc_q <= (crc_q >> 1) ^ (crc_q[0] != line_bit ? POLYNOMIAL : 17'd0);
      if (in_status && index_q[3:0] < 12 && line_bit != status_bit) in_sequence_q <= 1'b0;
    end
  end

  wire received = block_done_q && listening_q && crc_q == 0;
  wire access = received && in_sequence_q && (!in_header_q || command == READ);
  wire opening = received && in_header_q && command == OPEN;

  always @(posedge clk_i) begin
    block_done_q <= step && index_q == LAST_BIT;
    new_block_q <= block_done_q;
    bus_req_o <= access;
    waiting_q <= access || (waiting_q && !bus_ack_i);

    if (opening) open_o <= 1'b1;
    if (opening) sequence_q <= 0;
    else if (access) sequence_q <= sequence_q + 1'b1;

    if (block_done_q) begin
      listening_q <= received && in_sequence_q && command == WRITE;
      replying_q  <= replying_q ? in_header_q : received && command != WRITE;
      in_header_q <= listening_q && command != WRITE;
    end else if (waiting_q && rx_payload) begin
      listening_q <= 1'b0;  // the bus was slower than the line: the host will send the rest again
    end else if (rx_marker && rx_bit && !replying_q) begin
      listening_q <= 1'b1;
      in_header_q <= 1'b1;
      new_block_q <= 1'b1;
    end

    if (rst_i) begin
      listening_q <= 1'b0;
      replying_q <= 1'b0;
      block_done_q <= 1'b0;
      bus_req_o <= 1'b0;
      waiting_q <= 1'b0;
      open_o <= 1'b0;
      sequence_q <= 0;
    end
  end
endmodule

`default_nettype wire
