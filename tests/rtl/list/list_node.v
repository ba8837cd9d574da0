// What a path can say of the LLRs of a node.
module list_node #(
    parameter P = 4,
    parameter Q = 6
) (
    input  wire [P*Q-1:0] llrs,
    input  wire [  P-1:0] lanes,     // those of the node
    input  wire [  P-1:0] taken,     // those that cannot be the weakest
    output reg  [  P-1:0] signs,
    output reg  [   31:0] cost_of_zeros,
    output reg  [   31:0] cost_of_ones,
    output reg  [  P-1:0] weakest,   // one-hot; the first of equals
    output reg  [   31:0] least
);
  integer i;
  reg [31:0] magnitude;
  always @* begin
    {signs, weakest} = 0;
    cost_of_zeros = 0;
    cost_of_ones = 0;
    least = 1 << Q;
    magnitude = 0;
    for (i = 0; i < P; i = i + 1)
      if (lanes[i]) begin
        signs[i]  = llrs[i*Q+Q-1];
        magnitude = {{32 - Q{1'b0}}, signs[i] ? -llrs[i*Q+:Q] : llrs[i*Q+:Q]};
        if (signs[i]) cost_of_zeros = cost_of_zeros + magnitude;
        else cost_of_ones = cost_of_ones + magnitude;
        if (!taken[i] && magnitude < least) begin
          least = magnitude;
          weakest = 0;
          weakest[i] = 1;
        end
      end
  end
endmodule
