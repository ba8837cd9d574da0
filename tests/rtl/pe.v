// One merged processing element: min-sum f, or g with symmetric saturation.
module pe #(
    parameter Q = 8
) (
    input  wire signed [Q-1:0] a,
    input  wire signed [Q-1:0] b,
    input  wire                is_g,
    input  wire                partial_sum,
    output wire signed [Q-1:0] result
);
  localparam signed [Q:0] MOST = {2'b00, {(Q - 1) {1'b1}}};

  wire        [Q-1:0] size_a = a[Q-1] ? -a : a;
  wire        [Q-1:0] size_b = b[Q-1] ? -b : b;
  wire        [Q-1:0] least = size_a < size_b ? size_a : size_b;
  wire        [Q-1:0] f = a[Q-1] ^ b[Q-1] ? -least : least;

  wire signed [  Q:0] sum = partial_sum ? {b[Q-1], b} - {a[Q-1], a} : {b[Q-1], b} + {a[Q-1], a};
  wire        [Q-1:0] g = sum > MOST ? MOST[Q-1:0] : sum < -MOST ? -MOST[Q-1:0] : sum[Q-1:0];

  assign result = is_g ? g : f;
endmodule
