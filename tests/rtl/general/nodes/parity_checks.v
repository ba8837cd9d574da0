// Wagner's rule on `checks` interleaved parity checks, each of which must come to `parity`.
module parity_checks (
    input  wire    [32*`N-1:0] llrs,
    input  wire    [     31:0] size,
    input  wire    [     31:0] checks,
    input  wire                parity,
    output reg     [   `N-1:0] word,
    output integer             correlation
);
  `include "llr.vh"

  integer check, i, weakest;
  reg is_wrong;

  always @* begin
    word = 0;
    correlation = 0;
    {i, weakest, is_wrong} = 0;
    for (check = 0; check < checks; check = check + 1) begin
      is_wrong = parity;
      weakest  = check;
      for (i = check; i < size; i = i + checks) begin
        word[i] = bit_of(llrs[32*i+:32]);
        is_wrong = is_wrong ^ word[i];
        correlation = correlation + magnitude(llrs[32*i+:32]);
        if (magnitude(llrs[32*i+:32]) < magnitude(llrs[32*weakest+:32])) weakest = i;
      end
      if (is_wrong) begin
        word[weakest] = !word[weakest];
        correlation   = correlation - 2 * magnitude(llrs[32*weakest+:32]);
      end
    end
  end
endmodule
