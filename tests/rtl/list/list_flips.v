// Keeps the weakest decisions of a frame's first attempt in order, and has each retry invert one.
module list_flips #(
    parameter FLIPS = 2,
    parameter Q = 6
) (
    input  wire         clk,
    input  wire         first,    // a frame begins
    input  wire [ 31:0] attempt,  // from 0
    input  wire         decide,   // an information bit
    input  wire [ 31:0] bit_index,
    input  wire [Q-1:0] llr,
    output wire         flip
);
  reg [FLIPS*Q-1:0] sizes;
  reg [FLIPS*32-1:0] indices;
  wire [Q-1:0] size = llr[Q-1] ? -llr : llr;
  assign flip = attempt != 0 && indices[(attempt-1)*32+:32] == bit_index;

  // Entry i of these is the entry before i.
  wire [FLIPS*Q-1:0] earlier_sizes = sizes << Q;
  wire [FLIPS*32-1:0] earlier_indices = indices << 32;
  integer i;
  always @(posedge clk)
    if (first) sizes <= {FLIPS * Q{1'b1}};
    else if (decide && attempt == 0)
      for (i = 0; i < FLIPS; i = i + 1)
        if (size < earlier_sizes[i*Q+:Q]) begin
          sizes[i*Q+:Q] <= earlier_sizes[i*Q+:Q];
          indices[i*32+:32] <= earlier_indices[i*32+:32];
        end else if (size < sizes[i*Q+:Q]) begin
          sizes[i*Q+:Q] <= size;
          indices[i*32+:32] <= bit_index;
        end
endmodule
