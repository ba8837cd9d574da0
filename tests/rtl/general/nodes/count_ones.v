// How many of the bits are 1.
module count_ones #(
    parameter WIDTH = 1
) (
    input  wire    [WIDTH-1:0] bits,
    output integer             count
);
  integer i;
  always @* begin
    count = 0;
    for (i = 0; i < WIDTH; i = i + 1) if (bits[i]) count = count + 1;
  end
endmodule
