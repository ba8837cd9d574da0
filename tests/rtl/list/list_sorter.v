// A stable sorter: each candidate counts those that come before it. Candidate 2p + b is branch b of
// the path in slot p.
module list_sorter #(
    parameter L = 4,
    parameter M = 8
) (
    input  wire [2*L*M-1:0] metrics,
    input  wire [  2*L-1:0] exists,
    input  wire [     31:0] size,       // so many may survive
    output reg  [  L*8-1:0] survivors,  // the best first
    output reg  [    L-1:0] alive,
    output reg  [     31:0] copies      // paths with two survivors
);
  function automatic [M:0] key(input integer index, input [2*L*M-1:0] all, input [2*L-1:0] valid);
    key = valid[index] ? {1'b0, all[index*M+:M]} : {1'b1, {M{1'b0}}};
  endfunction

  integer i, j;
  reg [31:0] rank;
  reg [M:0] own, other;
  reg [2*L-1:0] survives;
  always @* begin
    survivors = 0;
    alive = 0;
    for (i = 0; i < 2 * L; i = i + 1) begin
      own  = key(i, metrics, exists);
      rank = 0;
      for (j = 0; j < 2 * L; j = j + 1) begin
        other = key(j, metrics, exists);
        if (other < own || other == own && j < i) rank = rank + 1;
      end
      survives[i] = exists[i] && rank < size;
      if (survives[i]) begin
        survivors[rank*8+:8] = i[7:0];
        alive[rank] = 1;
      end
    end
    copies = 0;
    for (i = 0; i < L; i = i + 1) if (&survives[2*i+:2]) copies = copies + 1;
  end
endmodule
