// The package as an encoder and a decoder, and its functions' errors.
module decode_tb;
  import polarsim_pkg::*;

  polarsim_design model = new("nr-sc", "code.length=8; code.construction=Mask(\"11101000\"); pe.count=4");
  bit payload[] = new[4];
  bit sent[], decoded[];
  real llrs[] = new[8];
  string unused_bits;

  initial begin
    // u3 alone gives row 3 of the Kronecker product.
    payload[0] = 1;
    model.encode(payload, sent);
    foreach (sent[i]) begin
      if (sent[i] != (i < 4)) $fatal(1, "x%0d is wrong", i);
      llrs[i] = sent[i] ? -1.5 : 1.5;
    end
    llrs[2] = 0.5;
    model.decode(llrs, decoded, POLARSIM_REAL);
    foreach (payload[i]) if (decoded[i] != payload[i]) $fatal(1, "bit %0d is wrong", i);

    $display("cycles: %0d", model.get("cycles"));
    $display("short frame: %0d", polarsim_decode_text(model.handle, "1 2 3", POLARSIM_REAL, unused_bits));
    model.close();
    $display("stale handle: %0d", polarsim_design_close(model.handle));
    $finish;
  end
endmodule
