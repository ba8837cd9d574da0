// Signals of each type, which are 1 for the 16 cycles of preset fig3-p2, and else 0.
module types (input wire clk);
  integer count = 0;
  always @(posedge clk) count <= count + 1;
  wire busy = count >= 3 && count < 19;

  wire [2:1] descending = busy;
  wire [0:3] ascending = busy;
  logic [7:0] memory[0:1];
  integer negated;
  always_comb memory[1] = busy;
  always_comb negated = busy ? -1 : 0;
  parameter ONE = 1;

  // These are X or Z throughout.
  typedef enum integer {IDLE, RUN} wide_state_t;
  typedef enum logic [1:0] {OFF, ON} state_t;
  integer x_integer;
  integer z_integer = 'z;
  integer partly_x_integer = 32'b0x0;
  integer x_integers[0:1];
  time x_time;
  wide_state_t x_integer_enum;
  state_t x_enum;
  // Icarus drops a variable that nothing reads.
  wire unused = ^{x_integer, z_integer, partly_x_integer, x_integers[0], x_time, x_integer_enum, x_enum};
endmodule
