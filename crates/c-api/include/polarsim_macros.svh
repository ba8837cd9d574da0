// The macros that go with polarsim_pkg.sv. Include this file in each file that uses them: a macro lasts only to
// the end of its compilation unit, and a tool may make a unit of each file.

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
