// The first `stages` stages of the polar transform.
module encoder #(
    parameter N = 16
) (
    input  wire [ 31:0] stages,
    input  wire [N-1:0] u,
    output wire [N-1:0] x
);
  genvar s;
  generate
    for (s = 0; s <= $clog2(N); s = s + 1) begin : level
      wire [N-1:0] bits;
      if (s == 0) begin : first
        assign bits = u;
      end else begin : later
        localparam HALF = (1 << s) / 2;
        localparam [N-1:0] LEFT = {(N >> s) {{HALF{1'b0}}, {HALF{1'b1}}}};
        assign bits = level[s-1].bits ^ (s <= stages ? level[s-1].bits >> HALF & LEFT : {N{1'b0}});
      end
    end
  endgenerate
  assign x = level[$clog2(N)].bits;
endmodule
