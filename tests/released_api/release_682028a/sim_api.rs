use std::path::Path;

use sim::*;

#[test]
fn functions_and_variants() {
    signatures! {
        Chart::missing => fn(Chart) -> Error;
        Decoder::with_isa => fn(&Design, ber::Isa) -> Result<Decoder>;
        Design::source => fn(&Design) -> &Source;
        Design::fixed_point => fn(&Design) -> Option<polar_core::FixedPoint>;
        Design::segments => fn(&Design) -> u64;
        Design::least_cycles => fn(&Design) -> Result<u64>;
        Design::flight => fn(&Design) -> Result<Option<hw_model::Flight<'_>>>;
        Encoded::new => fn(&Design, &Path) -> Result<Encoded>;
        Encoded::notes => fn(&Encoded) -> &[String];
        Llrs::frames => fn(&Llrs<'static>, &Design) -> Result<usize>;
        Numbers::I8 => fn(&'static [i8]) -> Numbers<'static>;
        Numbers::I16 => fn(&'static [i16]) -> Numbers<'static>;
        Numbers::I32 => fn(&'static [i32]) -> Numbers<'static>;
        Numbers::I64 => fn(&'static [i64]) -> Numbers<'static>;
        Numbers::F32 => fn(&'static [f32]) -> Numbers<'static>;
        Numbers::F64 => fn(&'static [f64]) -> Numbers<'static>;
        Numbers::count => fn(Numbers<'static>) -> usize;
        Numbers::part => fn(Numbers<'static>, std::ops::Range<usize>) -> Numbers<'static>;
        Numbers::are_floats => fn(Numbers<'static>) -> bool;
        Plot::series_named => for<'a> fn(&'a mut Plot, &str) -> &'a mut Series;
        Plot::svg => fn(&Plot) -> String;
        RonFile::new => fn(&str, String) -> RonFile;
        RonFile::name => fn(&RonFile) -> &str;
        RonFile::text => fn(&RonFile) -> &str;
        Source::stated => for<'a> fn(&'a Source, &str) -> Option<&'a str>;
        Stop::raise => fn(&Stop);
        Stop::watched => fn() -> Stop;
        Table::header => fn(&Table) -> &[String];
        Table::body => fn(&Table) -> &[Vec<String>];
        Table::without_empty_columns => fn(Table) -> Table;
        Table::transposed => fn(&Table) -> Table;
        Table::text => fn(&Table) -> String;
        Table::markdown => fn(&Table) -> String;
        Table::csv => fn(&Table) -> std::io::Result<String>;
        ber::Cycles::new => fn(Option<u64>) -> ber::Cycles;
        ber::Cycles::add => fn(&mut ber::Cycles, u64, u64);
        ber::Point::new => fn(&str, polar_core::Channel, u64) -> ber::Point;
        ber::Point::without_frames => fn(&ber::Point) -> ber::Point;
        ber::Point::fail => fn(&mut ber::Point, u64, u32, u64);
        ber::Point::miss => fn(&mut ber::Point, u64);
        ber::Point::estimate => fn(&mut ber::Point);
        ber::Results::cycles_plot => fn(&ber::Results) -> Plot;
        escape_markup => fn(&str) -> String;
        files::LlrFile::of_frame => fn(&[f64]) -> files::LlrFile;
        files::WordFormat::extension => fn(files::WordFormat) -> &'static str;
        files::write_file => fn(&Path, &str) -> Result<()>;
        sweep::Sweep::points => fn(&sweep::Sweep) -> usize;
        trace::Cells::Whole => fn(Vec<i64>) -> trace::Cells;
        trace::Cells::Real => fn(Vec<f64>) -> trace::Cells;
        trace::Cells::Words => fn(Vec<&'static str>) -> trace::Cells;
        trace::Filter::apply => fn(&trace::Filter, Box<dyn trace::Sink>) -> Box<dyn trace::Sink>;
        trace::Page::add_runs => fn(&mut trace::Page, &[Design], &Frames, &trace::Filter) -> Result<()>;
        trace::Page::focus => fn(&mut trace::Page, u64, &str) -> Result<()>;
        trace::Window::greatest_named => fn(&trace::Window) -> u64;
    }
}

#[test]
fn fields() {
    fields!(Decoded { crc_passed: Option<Vec<bool>>, cycles: Option<Vec<u64>>, notes: Vec<String> });
    fields!(FrameResult {
        first_clock: Option<u64>,
        payload: String,
        crc_passed: Option<bool>,
        passes: Option<u32>,
        stopped: Option<bool>,
        overflows: Option<u64>,
    });
    fields!(Llrs<'static> { numbers: Numbers<'static> });
    fields!(Plot {
        title: String,
        labels: [String; 2],
        log: [Option<f64>; 2],
        note: String,
        series: Vec<Series>,
    });
    fields!(Report { least_cycles: Option<hw_model::FrameCycles> });
    fields!(Series {
        name: String,
        points: Vec<(f64, f64)>,
        rings: Vec<(f64, f64)>,
        bars: Vec<(f64, f64, f64)>,
    });
    fields!(Sizes {
        payload_bits: u64,
        information_bits: u64,
        transmitted_bits: u64,
        llrs: u64
    });
    fields!(ber::Cycles {
        mean: f64,
        p99: u64,
        worst: u64,
        without_stops: Option<u64>,
        saved: Option<f64>,
        histogram: std::collections::BTreeMap<u64, u64>,
    });
    fields!(ber::Point {
        ebn0_db: Option<f64>,
        information_bits: u64,
        fer_low: f64,
        ber_low: f64,
        ber_high: f64,
        upper_bound: bool,
        complete: bool,
        position: u64,
        bit_errors_squared: u64,
        cycles: Option<ber::Cycles>,
        undetected_errors: Option<u64>,
        undetected: Vec<u64>,
        false_alarm_rate: Option<f64>,
    });
    fields!(ber::Results { points: Vec<ber::Point> });
    fields!(files::LlrOptions { received: bool, item_bits: Option<u32>, other_lengths: u64 });
}

#[test]
fn generic_items() {
    let _ = |numbers: Numbers| -> Vec<f64> { numbers.reals().collect() };
    let _ = |source: Source, target: Target| -> Result<Sizing> {
        Sizing::over(source, &["a=1"], target, 1u64)
    };
    let _ = |stop: &Stop| -> Result<()> { Ok(stop.watch(Stop::check)?) };
    let _ = |page: &mut trace::Page| -> Result<()> {
        page.add_observed("RTL", [(1u64, "f", Some(0u8))])
    };
    let _ = |page: &mut trace::Page| -> Result<()> { page.mark_wrong(&0) };
    let _ = |path: &Path| -> Result<u8> { Ok(RonFile::read(path)?.parse(1u32)?) };
    let _ = |file: &RonFile| -> Error { file.error_in("field", "message").into() };
    let _ = |path: &Path| -> Result<()> { Ok(files::open_text(path).map(drop)?) };
    let _ = || -> Series { Series::new("name", vec![(0.0, 1.0)]) };
    let _ = || -> Plot { Plot::new("title", "x", "y") };
    let _ = || {
        let mut table = Table::new(["header"]);
        table.row(["cell"]);
        table.record([("header", String::new())]);
    };
}

/// These types belong to inner crates, where `cargo semver-checks` does not follow them.
#[test]
fn the_traits_of_re_exported_types() {
    implement!(Clone: Numbers<'static>, Plot, RonFile, Series, Stop, Table, ber::Cycles, ber::Isa, ber::Limits, ber::Point, files::Packing);
    implement!(Copy: Numbers<'static>, ber::Isa, ber::Limits, files::Packing);
    implement!(Default: Plot, Series, Stop, Table, ber::Cycles, ber::Limits, files::Packing);
    implement!(Eq: ber::Isa, files::Packing);
    implement!(PartialEq: ber::Cycles, ber::Isa, ber::Point, files::Packing);
    implement!(Send: Numbers<'static>, Plot, RonFile, Series, Stop, Table, ber::Cycles, ber::Isa, ber::Limits, ber::Point, files::Packing);
    implement!(Sync: Numbers<'static>, Plot, RonFile, Series, Stop, Table, ber::Cycles, ber::Isa, ber::Limits, ber::Point, files::Packing);
    implement!(serde::Serialize: ber::Cycles, ber::Limits, ber::Point, files::Packing);
    implement!(serde::de::DeserializeOwned: ber::Cycles, ber::Limits, ber::Point, files::Packing);
    implement!(std::fmt::Debug: Numbers<'static>, Plot, RonFile, Series, Stop, Table, ber::Cycles, ber::Isa, ber::Limits, ber::Point, files::Packing);
}
