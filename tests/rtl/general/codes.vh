// The codes of the operations, as in a waveform. A decision has the code of its kind of node.
// No module uses them all.
// verilator lint_off UNUSEDPARAM
localparam F = 0, G = 1, G0 = 2, FG = 3, SELECT = 4, SKIP = 5, STORE = 6, COMBINE = 7;
localparam LEAF = 8, RATE0 = 9, RATE1 = 10, REP = 11, SPC = 12, REP_SPC = 13;
localparam TYPE1 = 14, TYPE2 = 15, TYPE3 = 16, TYPE4 = 17, TYPE5 = 18;
localparam G_REP = 27, G_PC = 28, SR = 29, PATTERN = 30;
// verilator lint_on UNUSEDPARAM

// A kind's entry in a table of the node units. The codes between TYPE5 and G_REP have no entry.
function automatic [7:0] of_unit_for(input [119:0] entries, input integer of_kind);
  of_unit_for = entries[8*(of_kind<G_REP ? of_kind-LEAF : of_kind-G_REP+11)+:8];
endfunction
