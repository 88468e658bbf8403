// Sequences the single-flip engine. Everything that it does is a pass over the problem's groups of
// variables: clearing, setting a bit, fetching, and an iteration. Stage s of a pass is where a
// group is s cycles after its memories were read.
//
// An iteration's pass applies the previous flip and tries the next. Only at its end is it known
// whether the state that it tried from ends the run; if so, its choice is dropped. So a run is: a
// pass to start the random numbers, one for each iteration, the dropped one, and one to copy the
// best state.
`default_nettype none

module kiln_flip_passes #(
    parameter GROUP_BITS = 6,
    parameter LATENCY = 5,  // from reading a group to knowing the choice
    parameter DRAW_STAGE = 0  // the last group is here when the next pass's draws must begin
) (
    input wire clk_i,
    input wire rst_i,

    input wire [GROUP_BITS-1:0] last_group_i,

    input  wire pass_i,   // make one pass
    input  wire start_i,  // make a run
    input  wire stop_i,
    output reg  busy_o,

    output reg  [GROUP_BITS-1:0] group_o,  // at stage 0
    output wire [           2:0] valid_o,  // by stage
    output wire [           2:0] first_o,
    output wire                  last_o,   // at stage 2

    output wire choice_o,  // stage 0 of the next pass: the choice is ready
    output reg  running_o,
    output wire draw_first_o,
    output wire offer_o,
    output wire cool_o,
    output wire step_o
);
  localparam COOL_STAGE = 3;  // the new temperature then arrives between two passes
  localparam ENERGY_STAGE = 4;

  reg begin_q, more_q;
  reg trying_q;  // this pass has its random numbers
  reg [2:1] valid_q, first_q;
  reg [LATENCY:1] last_q;

  wire first = begin_q || (choice_o && running_o);
  wire valid = first || more_q;
  wire more = valid && group_o != last_group_i;
  wire [LATENCY-1:0] last = {last_q[LATENCY-1:1], valid && !more};

  assign valid_o = {valid_q, valid};
  assign first_o = {first_q, first};
  assign last_o = last[2];
  assign choice_o = last_q[LATENCY];

  assign draw_first_o = running_o && last[DRAW_STAGE];
  assign offer_o = running_o && last[ENERGY_STAGE];
  assign cool_o = trying_q && last[COOL_STAGE];
  assign step_o = trying_q && choice_o && !stop_i;

  always @(posedge clk_i) begin
    begin_q <= pass_i || start_i;
    more_q  <= more;
    group_o <= more ? group_o + 1'b1 : 0;
    valid_q <= valid_o[1:0];
    first_q <= first_o[1:0];
    last_q  <= last;

    if (choice_o) begin
      busy_o <= running_o;
      running_o <= running_o && !stop_i;
      trying_q <= running_o && !stop_i;
    end
    if (pass_i || start_i) busy_o <= 1'b1;
    if (start_i) running_o <= 1'b1;

    if (rst_i) begin
      {begin_q, more_q, group_o, valid_q, last_q} <= 0;
      {busy_o, running_o, trying_q} <= 0;
    end
  end
endmodule

`default_nettype wire
