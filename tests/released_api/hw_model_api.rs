use hw_model::*;
use polar_core::{BlockLength, Code, Invalid, LlrFormat, Node, NodeKind, NodeRule, Pruning, Tie};

use crate::{Failure, Key, Plain, Shared, Stored, Value};

type Made<T> = Result<T, Invalid>;

#[test]
fn architectures() {
    signatures! {
        Architecture::pes => fn(&Architecture, BlockLength) -> u64;
        Architecture::unlimited => fn(&Architecture) -> Architecture;
        Architecture::validate => fn(&Architecture, BlockLength) -> Made<()>;
        Architecture::refuse_idle_fields => fn(&Architecture) -> Made<()>;
        ByStage::at => fn(&ByStage, u8) -> u64;
        ByStage::from => fn(Vec<u32>) -> ByStage;
        Frame::cycles => fn(&Frame, u64, u64, u64) -> FrameCycles;
        Resources::new => fn(&Architecture, BlockLength, LlrFormat) -> Made<Resources>;
        Scheduler::policy => fn(&Scheduler) -> Made<Policy>;
        [Ports::Single, Ports::Dual] => [Ports; 2];
        [Decision::Free, Decision::OwnCycle] => [Decision; 2];
        [Decision::WithNextG, Decision::WithSiblingG] => [Decision; 2];
        [AfterLastBit::Nothing, AfterLastBit::Decision, AfterLastBit::Everything] => [AfterLastBit; 3];
        [Scheduler::Sc, Scheduler::Ssc, Scheduler::FastSsc] => [Scheduler; 3];
        [Scheduler::TwoBit, Scheduler::Precomputation] => [Scheduler; 2];
    }
    fields!(Architecture {
        pe: PeArray,
        scheduler: Scheduler,
        memory: Memory,
        node_units: NodeUnits,
        controller: Controller,
        frame: Frame,
    });
    fields!(PeArray { count: Option<u64>, pipeline_cycles: u32 });
    fields!(Memory {
        banks: u16,
        ports: Ports,
        word_llrs: Option<u64>,
        read_latency_cycles: u32,
        write_latency_cycles: u32,
        bypass: bool,
    });
    fields!(NodeUnit { width_llrs: Option<u64>, chunk_cycles: Option<ByStage>, latency_cycles: ByStage });
    fields!(NodeUnits {
        leaf: NodeUnit,
        rate1: NodeUnit,
        rep: NodeUnit,
        spc: NodeUnit,
        rep_spc: NodeUnit,
        type1: NodeUnit,
        type2: NodeUnit,
        type3: NodeUnit,
        type4: NodeUnit,
        type5: NodeUnit,
    });
    fields!(Controller {
        f: Cost,
        g: Cost,
        decision: Decision,
        decide: Cost,
        store: Cost,
        combine: Cost,
        partial_sum_width_bits: Option<u64>,
        after_last_bit: AfterLastBit,
    });
    fields!(Cost { before_cycles: ByStage, chunk_cycles: Option<ByStage>, after_cycles: ByStage });
    fields!(Frame {
        start_cycles: u32,
        load_width_llrs: Option<u64>,
        setup_cycles: u32,
        unload_width_bits: Option<u64>,
        unload: Unload,
        finish_cycles: u32,
        double_buffered: bool,
    });
    fields!(FrameCycles {
        start: u64,
        load: u64,
        setup: u64,
        decode: u64,
        unload: u64,
        finish: u64,
        total: u64,
        interval: u64,
    });
    fields!(Resources {
        pes: u64,
        banks: u64,
        word_llrs: u64,
        channel_words: u64,
        channel_bits: u64,
        llr_words: u64,
        llr_bits: u64,
        rom_bits: u64,
        memory_bits: u64,
        partial_sum_bits: u64,
    });
    fields!(Policy {
        pruning: Pruning,
        precompute: bool
    });
    traits!(Section: Value + Eq + Default + Stored);
    implement!(Section: Architecture, PeArray, Memory, NodeUnit, NodeUnits, Controller, Frame);
    implement!(Section: Cost, ByStage, Scheduler, Decision, AfterLastBit, Unload);
    implement!(Plain: Ports, Decision, AfterLastBit, Unload, FrameCycles);
    implement!(Stored: Ports);
    implement!(Value: Policy, Resources);
    implement!(Eq: Policy, Resources);
    implement!(serde::Serialize: FrameCycles, Resources);

    let (Unload::Information | Unload::All) = Unload::default();
    if let Scheduler::Custom {
        base,
        nodes,
        skip_rate0,
        leaf_bits,
        merge_leaf,
        skip_leading_frozen,
        precompute,
        ..
    } = Scheduler::default()
    {
        signatures! {
            base => Box<Scheduler>;
            nodes => Option<Vec<NodeRule>>;
            leaf_bits => Option<u64>;
            [skip_rate0, merge_leaf, skip_leading_frozen, precompute] => [Option<bool>; 4];
        }
    }
    assert_eq!(Scheduler::Sc.policy(), Ok(Policy::default()));
}

#[test]
fn programs_and_their_timing() {
    signatures! {
        Op::code => fn(Op) -> usize;
        Op::name => fn(Op) -> &'static str;
        Op::uses_pes => fn(Op) -> bool;
        Op::try_from => fn(String) -> Result<Op, String>;
        Op::F.into() => &str;
        Stall::name => fn(Stall) -> &'static str;
        Phase::stall => fn(Phase) -> Option<Stall>;
        [Phase::Work, Phase::Before, Phase::After] => [Phase; 3];
        [Phase::WaitLlrs, Phase::WaitBits, Phase::WaitPort] => [fn(Stall) -> Phase; 3];
        latency => fn(&Code, &Architecture) -> Made<Tally>;
    }
    fields!(Instruction {
        op: Op,
        node: Node,
        merged: bool,
        last: bool
    });
    fields!(Activity {
        instruction: Instruction,
        chunk: u64,
        phase: Phase
    });
    implement!(Key: Op, Stall, Phase, Bank);
    implement!(Plain: Instruction, Activity, Access);
    implement!(std::hash::Hash: Instruction);
    implement!(Stored: Op, Stall, Phase, Bank, Access);
    implement!(Shared: Program, DependencyGraph);
    implement!(Value: Tally);
    implement!(Eq: Tally, Violation);
    implement!(Failure: Violation, Fault);

    use Op::*;
    let ops = [
        F,
        G,
        G0,
        Fg,
        Select,
        Skip,
        Store,
        Combine,
        Decide(NodeKind::Leaf),
    ];
    assert_eq!(ops.map(Op::code), [0, 1, 2, 3, 4, 5, 6, 7, 8]);
    assert!(Op::all().take(ops.len()).eq(ops));
    use Stall::*;
    let causes = [
        ReadLatency,
        PePipeline,
        NodeUnit,
        PortConflict,
        MemoryWidth,
        WriteLatency,
        NoBypass,
    ];
    assert!(Stall::ALL.starts_with(&causes));

    let code = Code::from_mask("1100").unwrap();
    let architecture = Architecture::default();
    let graph =
        DependencyGraph::new(code.length(), Program::new(&code, &Policy::default())).unwrap();
    assert_eq!(
        graph.critical_path(|step: &Instruction| step.op.uses_pes().into()),
        6u64
    );
    assert_eq!(
        graph.check(|_: &Instruction| None::<(u64, u64)>),
        Ok::<(), Violation>(())
    );

    let schedule: Vec<Activity> = Schedule::new(&code, &architecture).unwrap().collect();
    let tally = latency(&code, &architecture).unwrap();
    assert_eq!(tally.total(), schedule.len() as u64);
    signatures! {
        Tally::default().pe_operations() => u64;
        tally.cycles().next() => Option<(Op, u8, Phase, u64)>;
        tally.instructions().next() => Option<(Op, u8, u64)>;
        tally.accesses().next() => Option<(Bank, bool, u64)>;
    }
}

#[derive(Default)]
struct Events(usize);

impl Listener for Events {
    fn event(&mut self, event: Event<'_>) {
        self.0 += 1;
        match event {
            Event::Cycle { cycle, activity } => {
                signatures!((cycle, activity) => (u64, Activity););
            }
            Event::Access(Access {
                bank,
                address,
                write,
                ..
            }) => {
                let (Bank::Channel(number) | Bank::Llr(number)) = bank;
                signatures!((number, bank.to_string(), address, write) => (u16, String, u64, bool););
            }
            Event::Compute {
                index,
                operands,
                sums,
                results,
                candidates,
                bypassed,
                ..
            } => {
                signatures! {
                    (index, sums, bypassed) => (u64, &[u8], bool);
                    (operands, candidates) => ([Values; 2], Option<[Values; 2]>);
                    results.to_vec() => Vec<f64>;
                }
                match results {
                    Values::Fixed(values) => assert_ne!(values, [0i32; 0]),
                    Values::Float(values) => assert_ne!(values, [0f64; 0]),
                }
            }
            Event::Decided {
                instruction,
                llrs,
                bits,
                ..
            } => {
                signatures!((instruction, llrs, bits) => (Instruction, Values, &[u8]););
            }
            Event::PartialSums {
                instruction, bits, ..
            } => {
                signatures!((instruction, bits) => (Instruction, &[u8]););
            }
            _ => {}
        }
    }
}

#[test]
fn machines() -> Result<(), Box<dyn std::error::Error>> {
    signatures! {
        [Fault::LlrsNotReady, Fault::SumsNotReady] => [fn(u64, Node) -> Fault; 2];
        Fault::PortsExceeded => fn(u64, Bank) -> Fault;
    }
    traits!(Movable: std::fmt::Debug + Send + Sync);
    implement!(Movable: Machine, Schedule);
    implement!(Copy: Event, Values);

    let code = Code::from_mask("1100")?;
    let mut machine = Machine::new(&code, &Architecture::default(), LlrFormat::Float, Tie::Zero)?;
    assert_eq!(machine.load(&[1.0]), Err(Fault::BadFrame(4usize)));
    machine.load(&[-1.0; 4])?;
    let mut events = Events::default();
    assert!(machine.tick(Some(&mut events))?);
    assert!(machine.cycle() == 1u64 && events.0 > 0);
    assert_eq!(machine.decode(&[-1.0; 4], Some(&mut events))?, 6u64);
    assert_eq!(machine.bits(), [0u8, 0, 0, 1]);
    assert_eq!(machine.codeword(), [1u8; 4]);
    Ok(())
}
