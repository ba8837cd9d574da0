//! Cycle counts from papers, chips and closed forms, on the stepped machine and in `latency`.

use hw_model::{
    DependencyGraph, Machine, Op, Phase, Program, Resources, Schedule, Scheduler, Stall, latency,
};
use polar_core::{Bec, BlockLength, Bound, Channel, Code, HalveG, LlrFormat, Overflow, Tie};

use crate::common::architecture;

fn length(n: u64) -> BlockLength {
    BlockLength::new(n).unwrap()
}

fn stepped(code: &Code, fields: &str) -> u64 {
    let architecture = architecture(fields);
    let mut machine = Machine::new(code, &architecture, LlrFormat::Float, Tie::Zero).unwrap();
    let cycles = machine
        .decode(&vec![0.0; code.length().get() as usize], None)
        .unwrap();
    assert_eq!(
        latency(code, &architecture).unwrap().total(),
        cycles,
        "{fields}"
    );
    cycles
}

fn cycles(code: &Code, scheduler: &str, pes: u64) -> u64 {
    stepped(code, &format!("scheduler: {scheduler}, pe: (count: {pes})"))
}

fn paper_code(log2: u8) -> Code {
    Code::threshold(
        length(1 << log2),
        Channel::Bec(Bec::Capacity(0.5)),
        1e-3,
        Bound::Upper,
    )
    .unwrap()
}

#[test]
fn the_papers_small_code() {
    let code = Code::from_mask("11101000").unwrap();
    assert_eq!([4, 2, 1].map(|p| cycles(&code, "Sc", p)), [14, 16, 24]);
    assert_eq!([4, 2, 1].map(|p| cycles(&code, "Ssc", p)), [10, 12, 20]);
}

#[test]
fn closed_forms() {
    for n in 1..=10i64 {
        let size = 1 << n;
        let code = Code::last_bits(length(1 << n), 1).unwrap();
        for p in 0..n {
            assert_eq!(
                cycles(&code, "Sc", 1 << p) as i64,
                2 * size + (size >> p) * (n - p - 2)
            );
        }
        let size = size as u64;
        assert_eq!(cycles(&code, "Sc", 3 * size), 2 * size - 2);
        assert_eq!(cycles(&code, "Precomputation", size / 2), size - 1);
        assert_eq!(cycles(&code, "TwoBit", size / 2), 3 * size / 2 - 2);
    }
    let huge = Code::last_bits(length(1 << 40), 1).unwrap();
    assert_eq!(
        latency(&huge, &architecture("pe: (count: 64)"))
            .unwrap()
            .total(),
        (2 << 40) + (32 << 34)
    );
    // Fully parallel SC is one chain, so a pipeline register doubles it.
    assert_eq!(
        latency(&huge, &architecture("pe: (pipeline_cycles: 1)"))
            .unwrap()
            .total(),
        (4 << 40) - 4
    );
}

#[test]
fn the_5g_code_and_the_published_chips() {
    let code = Code::nr(length(1024), 512).unwrap();
    assert_eq!(
        [1, 16, 64, 512].map(|p| cycles(&code, "Sc", p)),
        [10240, 2304, 2080, 2046]
    );
    assert_eq!(
        [1, 16, 64, 512].map(|p| cycles(&code, "Ssc", p)),
        [6896, 734, 514, 480]
    );
    assert_eq!(cycles(&code, "TwoBit", 64), 1568);
    assert_eq!(cycles(&code, "Custom(skip_leading_frozen: true)", 64), 1833);
}

#[test]
fn the_decoder_of_leroux() {
    assert_eq!(
        cycles(&Code::last_bits(length(32768), 29492).unwrap(), "Sc", 64),
        69_120
    );
    let llr = LlrFormat::fixed(5, 5, 0, Overflow::Saturate, HalveG::Off);
    assert_eq!(
        Resources::new(&architecture("pe: (count: 64)"), length(32768), llr)
            .unwrap()
            .memory_bits,
        364_288
    );
}

#[test]
fn a_uniform_code_takes_no_cycle_under_ssc() {
    for mask in ["11", "00", "11111111", "00000000"] {
        assert_eq!(cycles(&Code::from_mask(mask).unwrap(), "Ssc", 1), 0);
    }
}

#[test]
fn threshold_codes_at_scale() {
    for (log2, expected) in [
        (10, [6230, 442, 408]),
        (20, [10_867_912, 261_290, 111_062]),
        (27, [1_625_205_432, 28_960_906, 4_358_888]),
    ] {
        let found = [1, 64, 1u64 << (log2 - 1)].map(|p| {
            latency(
                &paper_code(log2),
                &architecture(&format!("scheduler: Ssc, pe: (count: {p})")),
            )
            .unwrap()
            .total()
        });
        assert_eq!(found, expected);
    }
}

#[test]
fn the_fast_path_equals_the_machine_on_threshold_codes() {
    for log2 in 1..=16 {
        cycles(&paper_code(log2), "Ssc", 64);
        stepped(
            &paper_code(log2),
            "scheduler: FastSsc, pe: (count: 7, pipeline_cycles: 2), memory: (ports: Single, banks: 3)",
        );
    }
}

/// Worked by hand for N = 4: f1 f0 g0 g1 f0 g0, where each f0 reads the word just written.
#[test]
fn each_knob_costs_what_a_timing_diagram_says() {
    let code = Code::from_mask("1100").unwrap();
    for (fields, expected) in [
        ("", 6),
        ("memory: (bypass: false)", 8),
        ("memory: (write_latency_cycles: 3)", 12),
        (
            "memory: (read_latency_cycles: 1), pe: (pipeline_cycles: 1)",
            18,
        ),
        // Each g0 waits a cycle for the port, and so does the f0 after a g1 that was written late.
        ("memory: (ports: Single)", 9),
        ("memory: (ports: Single, banks: 2)", 6),
        // The two operations on the channel read two words.
        ("memory: (word_llrs: 2)", 8),
        ("memory: (word_llrs: 2, banks: 2)", 6),
        ("controller: (decision: OwnCycle)", 10),
        (
            "controller: (decision: OwnCycle, after_last_bit: Nothing)",
            9,
        ),
        ("controller: (decision: WithNextG)", 7),
        ("controller: (decision: WithSiblingG)", 8),
        ("controller: (combine: (chunk_cycles: 1))", 7),
        (
            "controller: (combine: (chunk_cycles: 1), partial_sum_width_bits: 1, after_last_bit: Everything)",
            14,
        ),
        (
            "controller: (f: (chunk_cycles: [1, 3]), g: (after_cycles: 1))",
            11,
        ),
        (
            "scheduler: TwoBit, node_units: (leaf: (latency_cycles: 2))",
            8,
        ),
    ] {
        assert_eq!(stepped(&code, fields), expected, "{fields}");
    }
    let phases: Vec<Phase> = Schedule::new(&code, &architecture("memory: (bypass: false)"))
        .unwrap()
        .map(|a| a.phase)
        .collect();
    assert_eq!(
        phases[..3],
        [Phase::Work, Phase::WaitLlrs(Stall::NoBypass), Phase::Work]
    );
}

#[test]
fn a_second_buffer_hides_loading() {
    let frame = architecture(
        "frame: (start_cycles: 1, load_width_llrs: 4, unload_width_bits: 3, double_buffered: true)",
    )
    .frame;
    let cycles = frame.cycles(64, 10, 100);
    assert_eq!(
        (
            cycles.total,
            cycles.interval,
            frame.cycles(64, 10, 5).interval
        ),
        (121, 104, 17)
    );
}

#[test]
fn the_dependency_checker_finds_bad_orders() {
    let code = Code::from_mask("11101000").unwrap();
    let program: Vec<_> = Program::new(&code, &Scheduler::Sc.policy().unwrap()).collect();
    let graph = DependencyGraph::new(code.length(), program.clone()).unwrap();
    assert_eq!(
        graph.critical_path(|instruction| instruction.op.uses_pes().into()),
        14
    );
    assert!(graph.check(|_| Some((1, 1))).is_err());
    let without_stores = program
        .iter()
        .copied()
        .filter(|instruction| instruction.op != Op::Store);
    assert!(DependencyGraph::new(code.length(), without_stores).is_err());
    assert!(DependencyGraph::new(code.length(), program[..program.len() - 1].to_vec()).is_err());
}
