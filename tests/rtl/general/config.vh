// One design. `cargo xtask cosim` writes this file anew for each that it tries.
`define N 32
`define P 3
// Bit i is 1 if u_i is frozen.
`define FROZEN 32'h0117177f
// The scheduler's rules, with the first in the lowest bytes. control/tree.vh names the bytes.
`define NODE_RULE_COUNT 2
`define NODE_RULES {80'h0000010002000008001d, 80'h00000001000000080009}
`define SKIP_RATE0 1
`define MERGE_LEAF 1
`define PRECOMPUTE 0
// Where the bit counter starts. The nodes before that bit are skipped.
`define FIRST_BIT 1
`define CHANNEL_BITS 4
// A byte for each stage, from stage 0 in the lowest.
`define WIDTHS 64'h0404040404050506
// 0 saturates, 1 saturates in two's complement, 2 wraps, and 3 is like 0 for f and like 1 for g.
`define OVERFLOW 0
// 0 is off; 1 rounds down, 2 toward zero, and 3 away from it.
`define HALVE_G 0
// The f and g that make a stage below this one have signs and magnitudes, and so may those inside a leaf.
`define SIGNS_BELOW 1
`define SIGNS_IN_LEAVES 1
// There, terms that cancel give the sign of term 1 or 2, or with 3 a plus.
`define CANCELLED_SIGN 1
// With 0, the sums in a node unit are exact.
`define NODE_SUM_BITS 5
`define TIE_IS_ONE 0
`define LEAF_BITS 2
`define BANKS 2
`define WORD_LLRS 4
`define SINGLE_PORT 1
`define READ_LATENCY 1
`define PE_PIPELINE 1
// A missing bypass is one more cycle of this.
`define WRITE_LATENCY 1
// A byte for each kind of node, from a leaf in the lowest.
`define UNIT_PAIRS 120'h030303030303030303030303030302
`define UNIT_CHUNK_CYCLES 120'h010101010101010101010101010102
`define UNIT_LATENCIES 120'h000000000000000000000000000001
// A bit for each stage, from stage 0 in the lowest.
`define UNSTORED_STAGES 8
`define ON_DEMAND_STAGES 4
// With 0, no stage is held in flip-flops.
`define FLIP_FLOPS_BELOW 2
// A byte each for the cycles before, of a chunk, and after, from the lowest: at stage 0, and then above.
`define F_COST 48'h000100000100
`define G_COST 48'h000101000101
`define DECIDE_COST 48'h000100000100
`define STORE_COST 48'h000100000000
`define COMBINE_COST 48'h010100010100
`define SKIP_COST 48'h000100000100
// The controller's rules, with the first in the lowest bytes. control/cost_rules.vh names the bytes.
`define COST_RULE_COUNT 1
`define COST_RULES {104'hff00ffff00ff0500ff00080007}
// 0 is free, 1 has its own cycle, 2 goes with the next g, and 3 with its sibling's.
`define DECISION 1
// 0 charges nothing, 1 the decision, and 2 everything.
`define AFTER_LAST_BIT 1
`define SUMS_WIDTH 4
`define SUMS_LATENCY 1
// 0 is as many as are wanted.
`define SUMS_PORTS 2
`define OVERLAPPED 1
`define START_CYCLES 1
`define LOAD_WIDTH 8
`define SETUP_CYCLES 1
// With 0, unloading takes no time.
`define UNLOAD_WIDTH 4
`define UNLOADS_ALL 0
`define FINISH_CYCLES 1
// It needs a cycle of set-up.
`define DOUBLE_BUFFERED 0
// The frames that are interleaved, and how long the testbench pauses between frames.
`define CONTEXTS 2
`define PAUSE 0
// With 0, only one frame has the PEs in any cycle.
`define FILLS_PES 1
