// The controller of an N = 4 decoder, whose frames take 6 cycles. +off hides part of the second.
module fsm;
  typedef enum logic [1:0] {IDLE, DO_F, DO_G} state_t;

  logic clk = 0;
  integer cycle = -2;  // negative between frames
  state_t state;
  logic [8*64-1:0] dump;

  always_comb
    if (cycle < 0) state = IDLE;
    else if (cycle == 0 || cycle == 1 || cycle == 4) state = DO_F;
    else state = DO_G;

  always @(posedge clk) cycle <= cycle == 5 ? -2 : cycle + 1;

  initial begin
    if ($value$plusargs("dump=%s", dump) != 0) $dumpfile(dump);
    $dumpvars(0, clk, cycle, state);
    repeat (34) #5 clk = !clk;
    $display("ends in state %0d", state);
    $finish;
  end

  initial
    if ($test$plusargs("off") != 0) begin
      #112 $dumpoff;
      #20 $dumpon;
    end
endmodule
