// polarsim for SystemVerilog, through DPI-C: link with libpolarsim. See docs/testbenches.md.
// The classes stop the simulation at any error. The imported functions return it: see polarsim.h.

// A copy of polarsim_macros.svh, so that a testbench in this compilation unit needs no other file.
`ifndef POLARSIM_MACROS_SVH
`define POLARSIM_MACROS_SVH

// A text that ends with the declared range of a signal, if it has one. A strict tool refuses the $left of a
// single bit. The $typename in Verilator does not look through a typedef or into a struct.
`ifdef VERILATOR
`define POLARSIM_TYPE_OF(signal) $sformatf("[%0d:%0d]", $left(signal), $right(signal))
`else
`define POLARSIM_TYPE_OF(signal) $typename(signal)
`endif

// Shows the scoreboard `scope.signal`, which the map calls `signal`.
`define POLARSIM_SAMPLE(scoreboard, scope, signal) \
  scoreboard.sample_typed(`"signal`", `POLARSIM_TYPE_OF(scope.signal), $sformatf("%b", scope.signal));

// Judges the signals that have been sampled since the last edge. A coarse timescale would round 1ns to 0.
`define POLARSIM_EDGE(scoreboard) scoreboard.clock_edge($realtime / 1s * 1e9);

`endif

// The package has no delays and no timescale, since a design without a timescale could not use it otherwise.
// verilator lint_off TIMESCALEMOD
// A testbench uses only some of what is here.
// verilator lint_off UNUSEDPARAM
// verilator lint_off DECLFILENAME
package polarsim_pkg;
  localparam int POLARSIM_OK = 0;
  localparam int POLARSIM_MISMATCH = 1;
  localparam int POLARSIM_BAD_INPUT = 2;
  localparam int POLARSIM_BAD_HANDLE = 3;
  localparam int POLARSIM_BUG = 4;

  localparam int POLARSIM_QUANTISED = 0;
  localparam int POLARSIM_REAL = 1;
  localparam int POLARSIM_RECEIVED = 2;

  import "DPI-C" function string polarsim_message();
  import "DPI-C" function int polarsim_design_open(
    input string path, input string settings, output int handle);
  import "DPI-C" function int polarsim_design_close(input int handle);
  import "DPI-C" function int polarsim_design_get(input int handle, input string name, output longint value);
  import "DPI-C" function int polarsim_encode_text(
    input int handle, input string payload, output string transmitted);
  import "DPI-C" function int polarsim_decode_text(
    input int handle, input string llrs, input int form, output string bits);

  import "DPI-C" function int polarsim_scoreboard_open(
    input int design_handle, input string map_path, input int timing_only, output int handle);
  import "DPI-C" function int polarsim_scoreboard_close(input int handle);
  import "DPI-C" function int polarsim_scoreboard_expect_text(input int handle, input string llrs, input int form);
  import "DPI-C" function int polarsim_scoreboard_discard(input int handle);
  import "DPI-C" function int polarsim_scoreboard_set(input int handle, input string name, input string digits);
  import "DPI-C" function int polarsim_scoreboard_set_typed(
    input int handle, input string name, input string type_name, input string digits);
  import "DPI-C" function int polarsim_scoreboard_edge(input int handle, input real time_ns);
  import "DPI-C" function int polarsim_scoreboard_busy(input int handle, output int busy);
  import "DPI-C" function int polarsim_scoreboard_finish(input int handle);

  // Prints what the last call has to say, and stops the simulation unless it worked.
  function automatic void polarsim_require(input int status);
    string message = polarsim_message();
    if (status != POLARSIM_OK) $fatal(1, "polarsim: %s", message);
    else if (message != "") $display("polarsim: %s", message);
  endfunction

  function automatic string polarsim_llr_text(input real llrs[]);
    string text = "";
    foreach (llrs[i]) text = {text, $sformatf("%0.17g ", llrs[i])};
    return text;
  endfunction

  function automatic void polarsim_bits_of(input string digits, output bit bits[]);
    bits = new[digits.len()];
    foreach (bits[i]) bits[i] = digits[i] == "1";
  endfunction

  // A config, as an encoder and a bit-true decoder.
  class polarsim_design;
    int handle;

    function new(string path, string settings = "");
      polarsim_require(polarsim_design_open(path, settings, handle));
    endfunction

    // See polarsim_design_get in polarsim.h.
    function longint get(string name);
      longint value;
      polarsim_require(polarsim_design_get(handle, name, value));
      return value;
    endfunction

    function void encode(input bit payload[], output bit transmitted[]);
      string given = "", digits;
      foreach (payload[i]) given = {given, $sformatf("%b", payload[i])};
      polarsim_require(polarsim_encode_text(handle, given, digits));
      polarsim_bits_of(digits, transmitted);
    endfunction

    function void decode(input real llrs[], output bit bits[], input int form = POLARSIM_QUANTISED);
      string digits;
      polarsim_require(polarsim_decode_text(handle, polarsim_llr_text(llrs), form, digits));
      polarsim_bits_of(digits, bits);
    endfunction

    function void close();
      polarsim_require(polarsim_design_close(handle));
    endfunction
  endclass

  // The judge of `polarsim check`. It stops the simulation at the first wrong cycle or value.
  class polarsim_scoreboard;
    int handle;

    function new(polarsim_design model, string map_path, int timing_only = 0);
      polarsim_require(polarsim_scoreboard_open(model.handle, map_path, timing_only, handle));
    endfunction

    // Call it at any time before the frame's decode begins.
    function void expect_frame(real llrs[], int form = POLARSIM_QUANTISED);
      polarsim_require(polarsim_scoreboard_expect_text(handle, polarsim_llr_text(llrs), form));
    endfunction

    // Drops the LLRs of the frames that have not begun, as after a reset.
    function void discard();
      polarsim_require(polarsim_scoreboard_discard(handle));
    endfunction

    function void sample(string name, string digits);
      polarsim_require(polarsim_scoreboard_set(handle, name, digits));
    endfunction

    // As `sample`, for a vector whose range is not [width-1:0]. `type_name` ends with that range.
    function void sample_typed(string name, string type_name, string digits);
      polarsim_require(polarsim_scoreboard_set_typed(handle, name, type_name, digits));
    endfunction

    function void clock_edge(real time_ns);
      polarsim_require(polarsim_scoreboard_edge(handle, time_ns));
    endfunction

    // Whether a frame is under way, so that it is too early to finish.
    function bit is_busy();
      int busy;
      polarsim_require(polarsim_scoreboard_busy(handle, busy));
      return busy != 0;
    endfunction

    // Prints the report. Without this call, a decoder that never started would pass.
    function void finish();
      polarsim_require(polarsim_scoreboard_finish(handle));
    endfunction

    function void close();
      polarsim_require(polarsim_scoreboard_close(handle));
    endfunction
  endclass
endpackage
// verilator lint_on DECLFILENAME
// verilator lint_on UNUSEDPARAM
// verilator lint_on TIMESCALEMOD
