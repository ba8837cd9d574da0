use hw_model::*;
use polar_core::{BlockLength, Code, Invalid, LlrFormat, Node, NodeKind};

#[test]
fn functions_and_variants() {
    signatures! {
        Architecture::policy => fn(&Architecture, BlockLength) -> Result<Policy, Invalid>;
        Architecture::paths => fn(&Architecture) -> usize;
        Architecture::is_unrolled => fn(&Architecture) -> bool;
        Architecture::depends_on_data => fn(&Architecture) -> bool;
        Architecture::validate_for => fn(&Architecture, &Code) -> Result<(), Invalid>;
        Architecture::validate_with => fn(&Architecture, LlrFormat) -> Result<(), Invalid>;
        Census::new => fn(&Code, &Policy) -> Census;
        Census::latency => fn(&Census, &Architecture) -> Result<Option<Tally>, Invalid>;
        CrcCheck::is_default => fn(&CrcCheck) -> bool;
        Event::Slot => fn(usize) -> Event<'static>;
        Fault::PesExceeded => fn(u64) -> Fault;
        Fault::NoSuchWord => fn(u64, Bank, u64) -> Fault;
        Fault::WrongLanes => fn(u64, Node) -> Fault;
        Fault::ResultsNotReady => fn(u64, Node) -> Fault;
        Flight::pace => fn(Flight<'static>) -> Pace;
        Flight::new => fn(&'static Code, &Architecture) -> Result<Option<Flight<'static>>, Invalid>;
        Flight::alone => fn(&Flight<'static>) -> FrameCycles;
        Flight::frames => fn(&Flight<'static>) -> u64;
        Flight::least_gap => fn(&Flight<'static>) -> u64;
        Flight::next_turn => fn(&mut Flight<'static>) -> Turn;
        Flight::turn_at => fn(&mut Flight<'static>, u64) -> Turn;
        Flight::reset => fn(&mut Flight<'static>);
        ForkLimits::forks => fn(ForkLimits, NodeKind, u64) -> u64;
        FrameCycles::times => fn(FrameCycles, u64) -> FrameCycles;
        List::new => fn(u32) -> List;
        Machine::take_turn => fn(&mut Machine<'static>, &Turn);
        Machine::load => fn(&mut Machine<'static>, &[f64]) -> Result<(), Fault>;
        Machine::tick => fn(&mut Machine<'static>, Option<&mut dyn Listener>) -> Result<bool, Fault>;
        Machine::decode => fn(&mut Machine<'static>, &[f64], Option<&mut dyn Listener>) -> Result<u64, Fault>;
        Machine::cycle => fn(&Machine<'static>) -> u64;
        Machine::bits => for<'a> fn(&'a Machine<'static>) -> &'a [u8];
        Machine::codeword => for<'a> fn(&'a Machine<'static>) -> &'a [u8];
        Machine::crc_passed => fn(&Machine<'static>) -> Option<bool>;
        Machine::has_stopped => fn(&Machine<'static>) -> bool;
        Machine::count_overflows => fn(&mut Machine<'static>);
        Machine::overflows => fn(&Machine<'static>) -> Vec<Overflows>;
        Machine::passes => fn(&Machine<'static>) -> u32;
        Machine::metrics => for<'a> fn(&'a Machine<'static>) -> &'a [f64];
        MetricUnit::new => fn(&Architecture) -> MetricUnit;
        MetricUnit::begin => fn(&mut MetricUnit, u32);
        MetricUnit::metrics => fn(&MetricUnit) -> &[f64];
        MetricUnit::add => fn(&mut MetricUnit, usize, f64);
        MetricUnit::ranking => fn(&MetricUnit) -> Vec<usize>;
        Op::Decide => fn(NodeKind) -> Op;
        PartialSums::is_default => fn(&PartialSums) -> bool;
        Pass::all => fn(&Code, &Architecture) -> Result<Vec<Pass>, Invalid>;
        Pass::cycles => fn(&Pass, Facts) -> u64;
        Recompute::Stages => fn(Vec<u8>) -> Recompute;
        Recompute::Top => fn(u8) -> Recompute;
        Resources::for_code => fn(&Architecture, &Code, LlrFormat) -> Result<Resources, Invalid>;
        Schedule::in_turn => fn(&'static Code, &Architecture, &Turn) -> Result<Schedule<'static>, Invalid>;
        Tally::total => fn(&Tally) -> u64;
        Tally::times => fn(&Tally, u64) -> Tally;
        Tally::pe_operations => fn(&Tally) -> u64;
        Turn::first_pe => fn(&Turn, u64) -> u64;
        Values::to_vec => fn(Values<'static>) -> Vec<f64>;
        least_latency => fn(&Code, &Architecture) -> Result<u64, Invalid>;
    }
}

#[test]
fn fields() {
    fields!(Access {
        bank: Bank,
        address: u64,
        write: bool
    });
    fields!(Activity { sums_beside: bool });
    fields!(Architecture {
        partial_sums: PartialSums,
        in_flight: Option<InFlight>,
        list: Option<List>,
        crc_check: CrcCheck,
    });
    fields!(Controller { skip: Cost });
    fields!(CrcCheck { try_cycles: u32, stop_early: bool, retry: Option<Retry>, restart_cycles: u32 });
    variant_fields!(Event::Written {
        access: Access,
        node: Node,
        lane: u64,
        llrs: Values
    });
    variant_fields!(Event::Paths {
        survivors: &[u8],
        metrics: &[f64],
        copies: u64
    });
    fields!(Facts { is_retry: bool, copies: u64, tries: u64, stop: Option<usize> });
    fields!(FlightResources {
        frames: u64,
        pes: u64
    });
    variant_fields!(InFlight::Unrolled {
        interval_cycles: u32
    });
    variant_fields!(InFlight::Interleaved {
        frames: u32,
        fills: Fills
    });
    fields!(List {
        size: u32,
        metric_bits: Option<u8>,
        normalise: bool,
        sorter: Sorting,
        slots: Slots,
        output_ties: OutputTies,
        max_forks: Option<u32>,
        max_spc_forks: Option<u32>,
        sort_cycles: ByStage,
        resort_cycles: ByStage,
        copy_cycles: ByStage,
        update_cycles: ByStage,
        choose_cycles: ByStage,
    });
    fields!(ListResources {
        paths: u64,
        path_bits: u64,
        metric_bits: u64,
        pointer_bits: u64
    });
    fields!(Memory { recompute: Option<Recompute> });
    fields!(Overflows { f: u64, g: u64 });
    fields!(Pace {
        frames: u64,
        cycles: u64,
        repeats: bool,
        slowest: Tally
    });
    fields!(PartialSums { read_latency_cycles: u32, ports: Option<Ports>, overlapped: bool });
    fields!(Pass {
        architecture: Architecture,
        attempts: u32
    });
    fields!(Policy { forks: Option<ForkLimits> });
    fields!(Resources {
        alignment_bits: u64,
        recompute_bits: u64,
        list: Option<ListResources>,
        in_flight: Option<FlightResources>,
    });
    variant_fields!(Retry::Adaptive {
        first_size: u32,
        factor: u32
    });
    variant_fields!(Retry::Flip { flips: u32 });
    fields!(Turn {
        offset: u64,
        context: u64,
        cycles: u64
    });
}

#[test]
fn generic_items() {
    let _ = |unit: &mut MetricUnit, survivors: &mut [u8]| -> u64 {
        unit.fork(|_: usize| [0.0, 1.0], survivors)
    };
    let _ = |listener: &dyn Listener| -> bool { listener.hears_all_slots() };
}
