// Adds a finished node to a path's bits, its partial sums and its CRC.
module list_history #(
    parameter N = 16,
    parameter P = 4,
    parameter CRC_BITS = 4,
    parameter CRC_TAPS = 3
) (
    input  wire [        31:0] stage,
    input  wire [        31:0] bit_index,
    input  wire [        31:0] rest_stage,  // of the left node in which its partial sums come to rest
    input  wire [        31:0] bits_left,   // information bits, this node's included
    input  wire [       P-1:0] is_information,
    input  wire [       P-1:0] word,
    input  wire [       N-1:0] u,
    input  wire [       N-1:0] left,        // the left sibling's partial sums at stage s are left[2^s +: 2^s]
    input  wire [CRC_BITS-1:0] crc,
    input  wire                failed,
    output wire [       N-1:0] next_u,
    output wire [       N-1:0] next_left,
    output reg  [CRC_BITS-1:0] next_crc,
    output reg                 next_failed
);
  wire [P-1:0] bits;
  encoder #(P) to_bits (stage, word, bits);
  assign next_u = u | {{N - P{1'b0}}, bits} << bit_index;

  genvar s;
  generate
    for (s = 0; s < $clog2(N); s = s + 1) begin : level
      localparam SIZE = 1 << s;
      wire [SIZE-1:0] sums;
      if (s == 0) begin : leaf
        assign sums = word[0];
      end else if (SIZE <= P) begin : small_node
        assign sums = s == stage ? word[SIZE-1:0] : {level[s-1].sums, level[s-1].sums ^ left[SIZE/2+:SIZE/2]};
      end else begin : large_node
        assign sums = {level[s-1].sums, level[s-1].sums ^ left[SIZE/2+:SIZE/2]};
      end
      assign next_left[SIZE+:SIZE] = s == rest_stage ? sums : left[SIZE+:SIZE];
    end
  endgenerate
  assign next_left[0] = left[0];

  // A CRC bit that is right leaves no feedback.
  integer i;
  reg [31:0] to_come;
  reg feedback;
  always @* begin
    {next_crc, next_failed, to_come, feedback} = {crc, failed, bits_left, 1'b0};
    for (i = 0; i < P; i = i + 1)
      if (is_information[i]) begin
        feedback = next_crc[CRC_BITS-1] ^ bits[i];
        next_failed = next_failed || feedback && to_come <= CRC_BITS;
        next_crc = next_crc << 1 ^ (feedback ? CRC_TAPS[CRC_BITS-1:0] : {CRC_BITS{1'b0}});
        to_come = to_come - 1;
      end
  end
endmodule
