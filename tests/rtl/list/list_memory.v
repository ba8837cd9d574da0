// LLRs in words of P. Each of the stages 0 to STAGES − 1 starts a new word.
module list_memory #(
    parameter STAGES = 4,
    parameter P = 4,
    parameter Q = 6
) (
    input  wire           clk,
    input  wire           write,
    input  wire [   31:0] stage,
    input  wire [   31:0] chunk,
    input  wire [P*Q-1:0] results,
    // The operands of that chunk, from the stage above.
    output wire [P*Q-1:0] lower,
    output wire [P*Q-1:0] upper
);
  localparam LOG_P = $clog2(P);

  function automatic [31:0] first_word(input [31:0] of_stage);
    first_word = of_stage <= LOG_P ? of_stage : LOG_P - 1 + (1 << of_stage - LOG_P);
  endfunction

  reg [P*Q-1:0] words[0:first_word(STAGES)-1];
  always @(posedge clk) if (write) words[first_word(stage)+chunk] <= results;

  assign lower = words[first_word(stage+1)+chunk];
  assign upper = stage < LOG_P ? lower >> (Q << stage) : words[first_word(stage+1)+chunk+(1<<stage-LOG_P)];
endmodule
