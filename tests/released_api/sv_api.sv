// Every name of each released polarsim_pkg.sv, with its arguments by name. It must compile, and is never run.
// Add to it; never change it.
module sv_api;
  import polarsim_pkg::*;

  polarsim_design model;
  polarsim_scoreboard scoreboard;
  real llrs[];
  bit payload[];
  bit bits[];
  string text;
  longint value;
  int handle;
  int busy;

  initial begin
    $display(POLARSIM_OK, POLARSIM_MISMATCH, POLARSIM_BAD_INPUT, POLARSIM_BAD_HANDLE, POLARSIM_BUG);
    $display(POLARSIM_QUANTISED, POLARSIM_REAL, POLARSIM_RECEIVED);

    // The imported functions, and those around them.
    llrs = new[1];
    text = polarsim_message();
    text = polarsim_llr_text(.llrs(llrs));
    polarsim_bits_of(.digits(text), .bits(payload));
    polarsim_require(.status(polarsim_design_open(.path(text), .settings(text), .handle(handle))));
    polarsim_require(polarsim_design_get(.handle(handle), .name(text), .value(value)));
    polarsim_require(polarsim_encode_text(.handle(handle), .payload(text), .transmitted(text)));
    polarsim_require(polarsim_decode_text(.handle(handle), .llrs(text), .form(0), .bits(text)));
    polarsim_require(polarsim_design_close(.handle(handle)));
    polarsim_require(
        polarsim_scoreboard_open(.design_handle(handle), .map_path(text), .timing_only(0), .handle(handle)));
    polarsim_require(polarsim_scoreboard_expect_text(.handle(handle), .llrs(text), .form(0)));
    polarsim_require(polarsim_scoreboard_discard(.handle(handle)));
    polarsim_require(polarsim_scoreboard_set(.handle(handle), .name(text), .digits(text)));
    polarsim_require(polarsim_scoreboard_edge(.handle(handle), .time_ns(0.0)));
    polarsim_require(polarsim_scoreboard_busy(.handle(handle), .busy(busy)));
    polarsim_require(polarsim_scoreboard_finish(.handle(handle)));
    polarsim_require(polarsim_scoreboard_close(.handle(handle)));

    // The classes. A call without its last argument holds the default.
    model = new(.path(text), .settings(text));
    model = new(text);
    value = model.get(.name(text));
    model.encode(.payload(payload), .transmitted(bits));
    model.decode(.llrs(llrs), .bits(bits), .form(0));
    model.decode(llrs, bits);
    scoreboard = new(.model(model), .map_path(text), .timing_only(0));
    scoreboard = new(model, text);
    scoreboard.expect_frame(.llrs(llrs), .form(0));
    scoreboard.expect_frame(llrs);
    scoreboard.discard();
    scoreboard.sample(.name(text), .digits(text));
    scoreboard.clock_edge(.time_ns(0.0));
    `POLARSIM_SAMPLE(scoreboard, model, handle)
    `POLARSIM_EDGE(scoreboard)
    $display(scoreboard.is_busy(), scoreboard.handle, value, busy, bits.size());
    scoreboard.finish();
    scoreboard.close();
    model.close();
  end
endmodule
