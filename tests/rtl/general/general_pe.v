// f or g in every fixed-point arithmetic. The result is for `stage`, and has that stage's width.
module general_pe #(
    parameter IS_IN_LEAF = 0
) (
    input  wire [31:0] stage,
    input  wire [31:0] a,
    input  wire [31:0] b,
    input  wire        is_g,
    input  wire        partial_sum,
    output reg  [31:0] result,
    output reg         overflow
);
  `include "llr.vh"
  localparam [63:0] WIDTHS = `WIDTHS;

  integer width, most, least, exact, fitted;
  reg first_sign, sign;

  always @* begin
    width = {24'd0, WIDTHS[8*stage+:8]};
    most = (1 << width - 1) - 1;
    first_sign = a[31] ^ partial_sum;
    sign = a[31] ^ b[31];
    exact = magnitude(a) < magnitude(b) ? magnitude(a) : magnitude(b);
    least = `OVERFLOW == 1 || `OVERFLOW == 3 && is_g ? -most - 1 : -most;

    if (stage + 1 > `SIGNS_BELOW && !(IS_IN_LEAF != 0 && `SIGNS_IN_LEAVES != 0)) begin
      if (sign) exact = -exact;
      if (is_g) begin
        exact = partial_sum ? value_of(b) - value_of(a) : value_of(b) + value_of(a);
        if (`HALVE_G == 1) exact = exact >>> 1;
        if (`HALVE_G == 2) exact = exact / 2;
        if (`HALVE_G == 3) exact = exact - exact / 2;
      end
      if (`OVERFLOW == 2) fitted = exact <<< 32 - width >>> 32 - width;
      else if (exact > most) fitted = most;
      else if (exact < least) fitted = least;
      else fitted = exact;
      result = llr_of(fitted);
    end else begin
      // One comparator chooses the sign, and which way round the magnitudes are subtracted.
      if (is_g) begin
        if (magnitude(a) > magnitude(b) || magnitude(a) == magnitude(b) && `CANCELLED_SIGN == 1) begin
          sign  = first_sign;
          exact = magnitude(a) - magnitude(b);
        end else begin
          sign  = b[31];
          exact = magnitude(b) - magnitude(a);
        end
        if (first_sign == b[31]) exact = magnitude(a) + magnitude(b);
        // Two terms of -0 count as terms that cancel.
        if (exact == 0 && `CANCELLED_SIGN == 3) sign = 0;
        if (`HALVE_G == 3 || `HALVE_G == 1 && sign) exact = exact + 1;
        if (`HALVE_G != 0) exact = exact >> 1;
      end
      fitted = `OVERFLOW == 2 ? exact & most : exact > most ? most : exact;
      result = {sign, 31'd0} | fitted;
    end
    overflow = fitted != exact;
  end
endmodule
