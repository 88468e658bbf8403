// Turns serial frames into register accesses; docs/serial.md defines the protocol. Each request is
// answered in its own version, 1 or 2.
//
// A block is one or more words and their CRC, and is taken a bit at a time. Its accesses wait in a
// queue until the CRC has passed. They have a sequence number, and happen only if that is the one
// expected, so the host may repeat anything that it is unsure of.
`default_nettype none

module kiln_uart_bridge #(
    parameter CLOCKS_PER_BIT = 12
) (
    input wire clk_i,
    input wire rst_i,

    input  wire rx_i,
    output wire tx_o,
    output reg  open_o,  // a host has opened a session since reset

    output wire        bus_req_o,
    output wire        bus_we_o,
    output wire [ 7:0] bus_addr_o,
    output wire [31:0] bus_wdata_o,
    input  wire        bus_ack_i,
    input  wire [31:0] bus_rdata_i
);
  localparam [1:0] OPEN = 1, READ = 2, WRITE = 3;  // 0 only asks for a reply
  localparam SEQUENCE_BITS = 12, COUNT_BITS = 6;

  // CAN FD's CRC-17 and Ethernet's CRC-32, reflected.
  localparam [31:0] SHORT_POLYNOMIAL = 32'h1B42D, LONG_POLYNOMIAL = 32'hEDB88320;
  localparam [31:0] HEADER_SEED = 32'h1FFFF, DATA_SEED = 32'h10000;
  localparam [4:0] LAST_OF_SHORT_CRC = 16, LAST_OF_WORD = 31;

  localparam [2:0] S_HUNT = 0;  // for the marker of a header
  localparam [2:0] S_HEADER = 1, S_DATA = 2, S_REPLY_HEADER = 5, S_REPLY_DATA = 6;

  reg [2:0] state_q, state_d;
  wire replying = state_q == S_REPLY_HEADER || state_q == S_REPLY_DATA;
  wire in_data = state_q == S_DATA || state_q == S_REPLY_DATA;

  // The request in hand.
  reg [1:0] command_q;
  reg [5:0] tag_q;
  reg [7:0] address_q;
  reg [COUNT_BITS-1:0] more_q;  // words after the present one
  reg version_2_q, ascending_q;
  reg accepted_q;  // it is in sequence, and the queue has had room
  reg listing_q, listed_q;  // its reads are being pushed, or just have been

  reg [SEQUENCE_BITS-1:0] sequence_q;  // the number that is expected next

  // The line, and the block that is on it.
  reg [31:0] word_q, crc_q;
  reg [4:0] index_q;
  reg in_crc_q, new_block_q, word_done_q, block_done_q, tx_bit_q;

  wire rx_bit, rx_marker, rx_payload, tx_payload, full, idle;
  wire in_burst = in_data && version_2_q;

  kiln_uart_line #(
      .CLOCKS_PER_BIT(CLOCKS_PER_BIT)
  ) u_line (
      .clk_i       (clk_i),
      .rst_i       (rst_i),
      .rx_i        (rx_i),
      .tx_o        (tx_o),
      .unmarked_i  (in_burst),
      .rx_bit_o    (rx_bit),
      .rx_marker_o (rx_marker),
      .rx_payload_o(rx_payload),
      .send_i      (replying && idle && !listing_q && !listed_q),
      .tx_marker_i (state_q == S_REPLY_HEADER && !in_crc_q && index_q == 0),
      .tx_bit_i    (tx_bit_q),
      .tx_payload_o(tx_payload)
  );

  wire [31:0] result;
  reg  [31:0] result_q;  // a block RAM leaves too little of a fast cycle to select a bit
  wire [2:0] version = version_2_q ? 3'd2 : 3'd1;
  wire [31:0] reply = in_data ? result_q : {address_q, tag_q, command_q, version, open_o, sequence_q};

  wire step = replying ? tx_payload : rx_payload && state_q != S_HUNT;
  wire line_bit = replying ? tx_bit_q : rx_bit;
  wire [31:0] polynomial = in_burst ? LONG_POLYNOMIAL : SHORT_POLYNOMIAL;

  always @(posedge clk_i) begin
    result_q <= result;
    tx_bit_q <= in_crc_q ? crc_q[0] : reply[index_q];
    if (step && !in_crc_q) word_q <= {rx_bit, word_q[31:1]};

    // A data block's CRC starts from the sequence number, so it is valid in one place only.
    if (new_block_q) begin
      {index_q, in_crc_q} <= 0;
      crc_q <= in_data ? DATA_SEED | {{32 - SEQUENCE_BITS{1'b0}}, sequence_q} : HEADER_SEED;
    end else if (step) begin
      index_q <= index_q + 1'b1;
      crc_q   <= (crc_q >> 1) ^ (crc_q[0] != line_bit ? polynomial : 32'd0);
    end else if (word_done_q && (!in_data || more_q == 0)) begin
      in_crc_q <= 1'b1;
    end

    word_done_q  <= step && !in_crc_q && index_q == LAST_OF_WORD;
    block_done_q <= step && in_crc_q && index_q == (in_burst ? LAST_OF_WORD : LAST_OF_SHORT_CRC);
    if (rst_i) {word_done_q, block_done_q} <= 0;
  end

  // The fields of a header that has just arrived.
  wire [SEQUENCE_BITS-1:0] new_sequence;
  wire [2:0] new_version;
  wire [1:0] new_command;
  wire [5:0] new_tag;
  wire [7:0] new_address;
  wire new_ascending;
  assign {new_address, new_tag, new_command, new_version, new_ascending, new_sequence} = word_q;

  wire new_version_2 = new_version != 0;
  wire new_access = new_command == READ || new_command == WRITE;
  wire [COUNT_BITS-1:0] new_more = new_access ? new_tag : new_sequence[COUNT_BITS-1:0];

  wire intact = block_done_q && crc_q == 0;
  wire got_header = intact && state_q == S_HEADER;
  wire got_data = intact && state_q == S_DATA;
  wire marked = rx_marker && rx_bit && !replying;

  wire next_word = listing_q || (word_done_q && in_data);
  wire push = accepted_q && next_word && state_q != S_REPLY_DATA;
  wire commit = accepted_q && (got_data || listed_q);

  always @* begin
    state_d = state_q;
    if (marked) state_d = S_HEADER;
    else if (block_done_q) begin
      state_d = S_HUNT;
      if (got_header && new_command == WRITE) state_d = S_DATA;
      else if (got_header && !(new_command == READ && new_version_2)) state_d = S_REPLY_HEADER;
      else if (got_data && accepted_q && !version_2_q) state_d = S_DATA;
      else if (state_q == S_REPLY_HEADER) state_d = S_REPLY_DATA;
    end
  end

  always @(posedge clk_i) begin
    state_q <= state_d;
    new_block_q <= marked || block_done_q;

    listed_q <= listing_q && more_q == 0;
    if (more_q == 0) listing_q <= 1'b0;
    if (next_word) begin
      if (more_q != 0) more_q <= more_q - 1'b1;
      if (ascending_q || state_q == S_REPLY_DATA) address_q <= address_q + 1'b1;
    end
    if (push && full) accepted_q <= 1'b0;
    if (commit) sequence_q <= sequence_q + 1'b1;

    if (got_header) begin
      {address_q, tag_q, command_q} <= {new_address, new_tag, new_command};
      version_2_q <= new_version_2;
      ascending_q <= new_version_2 && new_ascending;
      more_q <= new_version_2 ? new_more : 0;
      accepted_q <= new_access && open_o && new_sequence == sequence_q;
      listing_q <= new_command == READ;
      if (new_command == OPEN) {open_o, sequence_q} <= {1'b1, {SEQUENCE_BITS{1'b0}}};
    end

    if (rst_i) begin
      state_q <= S_HUNT;
      {listing_q, listed_q, accepted_q, open_o, sequence_q} <= 0;
    end
  end

  wire [7:0] newest;

  kiln_access_queue u_queue (
      .clk_i         (clk_i),
      .rst_i         (rst_i),
      .push_i        (push),
      .we_i          (command_q == WRITE),
      .addr_i        (address_q),
      .wdata_i       (word_q),
      .commit_i      (commit),
      .discard_i     (got_header),
      .full_o        (full),
      .idle_o        (idle),
      .restart_i     (replying && command_q == OPEN),
      .newest_o      (newest),
      .result_index_i(version_2_q ? address_q : newest),
      .result_o      (result),
      .bus_req_o     (bus_req_o),
      .bus_we_o      (bus_we_o),
      .bus_addr_o    (bus_addr_o),
      .bus_wdata_o   (bus_wdata_o),
      .bus_ack_i     (bus_ack_i),
      .bus_rdata_i   (bus_rdata_i)
  );
endmodule

`default_nettype wire
