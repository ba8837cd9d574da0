//! The faults that are seeded in the RTL, to show that the judge can fail.

use crate::rtl::Patch;

/// Each must make the RTL differ from the model in some design.
pub const FAULTS: &[(&str, Patch)] = &[
    (
        "a read that does not give way to a write",
        Patch {
            file: "read_ports.v",
            old: "(banks_read | busy_banks)",
            new: "banks_read",
        },
    ),
    (
        "a bank that takes two writes at once",
        Patch {
            file: "write_queue.v",
            old: "taken | wanted[32*served+:32]",
            new: "taken",
        },
    ),
    (
        "a node unit that takes one cycle at most",
        Patch {
            file: "timed_node.v",
            old: "remaining <= latency;",
            new: "remaining <= latency != 0;",
        },
    ),
    (
        "the other sign where the terms of g cancel",
        Patch {
            file: "general_pe.v",
            old: "`CANCELLED_SIGN == 1",
            new: "`CANCELLED_SIGN == 2",
        },
    ),
    (
        "the last of equally weak LLRs flipped",
        Patch {
            file: "llr_lists.vh",
            old: ") < magnitude(",
            new: ") <= magnitude(",
        },
    ),
    (
        "partial sums that are read without their latency",
        Patch {
            file: "general_control.v",
            old: "step_reads_sums[own] ? progress_at_read : progress",
            new: "progress",
        },
    ),
    (
        "a g that takes the read port from a combine",
        Patch {
            file: "general_control.v",
            old: "own_has_sums && has_port",
            new: "own_has_sums",
        },
    ),
    (
        "a recomputed row that is read before it is there",
        Patch {
            file: "remade_llrs.v",
            old: "in_pes == 0",
            new: "in_pes <= 1",
        },
    ),
    (
        "a frame that takes the PEs of an older one",
        Patch {
            file: "general_tb.v",
            old: "? free - granted",
            new: "? free",
        },
    ),
    (
        "the other of two candidates that correlate equally",
        Patch {
            file: "llr_lists.vh",
            old: "earlier && `TIE_IS_ONE != 0",
            new: "earlier && `TIE_IS_ONE == 0",
        },
    ),
    (
        "an SR unit that takes a node with too many sequences",
        Patch {
            file: "tree.vh",
            old: "<= most;",
            new: "<= 2 * most;",
        },
    ),
    (
        "a rule whose `after` does not look past the partial sums",
        Patch {
            file: "cost_rules.vh",
            old: "comes_after = previous_past_sums;",
            new: "comes_after = previous;",
        },
    ),
    (
        "an f or g on demand that does not wait for a skip",
        Patch {
            file: "on_demand.vh",
            old: "op_of[number] != SKIP",
            new: "1",
        },
    ),
    (
        "flip-flops that are read with the write latency",
        Patch {
            file: "general_decoder.v",
            old: "is_written = written",
            new: "is_written = arrived",
        },
    ),
];
