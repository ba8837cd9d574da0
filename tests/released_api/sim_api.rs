use std::path::{Path, PathBuf};
use std::slice::Chunks;
use std::str::FromStr;

use hw_model::{Architecture, Fault, FrameCycles, Machine, Op, Resources, Tally};
use polar_core::{BlockLength, Channel, Code, Invalid};
use sim::ber::{self, Isa, Job, Limits, Point};
use sim::files::{LlrFile, LlrOptions, LlrScale, Packing, SetContent, WordFormat, export_set};
use sim::sweep::{self, Sweep};
use sim::trace::{
    self, Cycle, Difference, Explanation, Filter, Header, Page, Reader, Sink, Window,
};
use sim::{
    CodeReport, Comparison, Design, Document, Error, Format, FrameResult, Frames, Preset,
    RandomFrames, Report, Result, Run, Shard, Sizing, Source, Target, VectorOptions,
};

use crate::{Failure, Plain, Shared, Stored, Value};

type AnySink = Box<dyn Sink>;
type ErrorRate = Option<(Channel, Limits)>;
type NamedTexts = Vec<(String, String)>;

#[test]
fn errors() {
    signatures! {
        Error::new => fn(u8) -> Error;
        Error::within => fn(Error, u8) -> Error;
        Error::at_line => fn(&Path, u8, u8) -> Error;
        Error::io => fn(&Path, std::io::Error) -> Error;
        Error::message => fn(&Error) -> &str;
        Error::is_broken_pipe => fn(&Error) -> bool;
        Error::from => fn(std::io::Error) -> Error;
        Error::from => fn(serde_json::Error) -> Error;
        Error::from => fn(Invalid) -> Error;
        Error::from => fn(Fault) -> Error;
        Ok(()) => Result<(), String>;
    }
    implement!(Failure: Error);
    implement!(Eq: Error);
    implement!(FromStr<Err = Error>: Format, Shard, WordFormat, Window);
    assert_eq!(
        Error::new("what").within("where").to_string(),
        "where: what"
    );
}

#[test]
fn designs_and_reports() {
    signatures! {
        Source::open => fn(&str) -> Result<Source>;
        Source::from_text => fn(&str, &str) -> Result<Source>;
        Source::set => fn(&mut Source, &str, &str) -> Result<()>;
        Source::design => fn(&Source) -> Result<Design>;
        Source::files => fn(&Source) -> Vec<PathBuf>;
        Source::with_schedulers => fn(&Source, &str) -> Result<Vec<Design>>;
        Design::with => fn(&Design, &str, &str) -> Result<Design>;
        Design::name => fn(&Design) -> &str;
        Design::architecture => fn(&Design) -> &Architecture;
        Design::length => fn(&Design) -> BlockLength;
        Design::pes => fn(&Design) -> u64;
        Design::channel => fn(&Design) -> Channel;
        Design::is_systematic => fn(&Design) -> bool;
        Design::warnings => fn(&Design) -> &[String];
        Design::files => fn(&Design) -> Vec<PathBuf>;
        Design::code => fn(&Design) -> Result<&Code>;
        Design::frozen => fn(&Design) -> Result<Vec<bool>>;
        Design::machine => fn(&Design) -> Result<Machine>;
        Design::tally => fn(&Design) -> Result<Tally>;
        Preset::summary => fn(&Preset) -> &'static str;
        sim::presets().next() => Option<Preset>;
        sim::template => fn() -> &'static str;
        Format::of => fn(&Path) -> Result<Format>;
        [Format::Text, Format::Json, Format::Csv, Format::Markdown, Format::Svg] => [Format; 5];
        Report::new => fn(&Design) -> Result<Report>;
        Comparison::new => fn(&[Design], ErrorRate) -> Result<Comparison>;
        Sizing::new => fn(&Design, Target) -> Result<Sizing>;
        Target::Cycles => fn(u64) -> Target;
        [Target::LatencyUs, Target::ThroughputMbps, Target::WithinPercent] => [fn(f64) -> Target; 3];
        [sim::tree_dot, sim::tree_svg] => [fn(&Design) -> Result<String>; 2];
    }
    fields!(Preset { name: &'static str, text: &'static str });
    fields!(Report {
        name: String,
        cycles: FrameCycles,
        critical_path_cycles: u64,
        throughput_mbps: Option<f64>,
        utilisation: f64,
        resources: Resources,
    });
    fields!(Sizing { pes: Option<u64> });
    traits!(Output: Shared + Document + serde::Serialize);
    implement!(Output: Report, CodeReport, Comparison, Sizing, Run, Explanation, Difference);
    implement!(Output: ber::Results, sweep::Results);
    implement!(Shared: Source, Design, Preset, Target);
    implement!(Plain: Format);
    implement!(Copy: Preset, Target);

    let design = Source::open("fig3-p2").unwrap().design().unwrap();
    let text: Result<String> = CodeReport::new(&design).unwrap().render(Format::Text);
    assert!(text.unwrap().contains("11101000"));
}

#[test]
fn frames_and_files() {
    signatures! {
        Frames::Random => fn(RandomFrames) -> Frames;
        Frames::File => fn(LlrFile) -> Frames;
        LlrFile::read => fn(&Path, &Design, LlrOptions) -> Result<LlrFile>;
        LlrFile::frames => fn(&LlrFile) -> Chunks<f64>;
        LlrFile::part => fn(&LlrFile, usize, usize) -> Option<LlrFile>;
        LlrFile::saturated => fn(&LlrFile) -> u64;
        LlrFile::notes => fn(&LlrFile) -> &[String];
        export_set => fn(&[bool], SetContent, u8, WordFormat, Packing) -> Result<String>;
        sim::vectors => fn(&Design, &Frames, &VectorOptions) -> Result<NamedTexts>;
        [SetContent::FrozenMask, SetContent::InformationMask, SetContent::Aff3ct] => [SetContent; 3];
        [SetContent::FrozenIndices, SetContent::InformationIndices] => [SetContent; 2];
        [SetContent::MostReliableFirst, SetContent::LeastReliableFirst] => [SetContent; 2];
    }
    fields!(RandomFrames { seed: u64, first: u64, count: u64, channel: Option<Channel> });
    fields!(LlrOptions {
        negated: bool,
        columns: bool,
        scale: Option<LlrScale>,
        radix: Option<u32>,
        packing: Packing,
    });
    fields!(Packing { per_word: Option<u32>, msb_first: bool, sign_magnitude: bool, bit_reversed: bool });
    fields!(VectorOptions { formats: Vec<WordFormat>, llr: Packing, bits: Packing, corners: bool });
    implement!(Default: RandomFrames, LlrOptions, Packing, VectorOptions);
    implement!(Shared: Frames, RandomFrames, LlrFile, LlrOptions, VectorOptions);
    implement!(Copy: RandomFrames, LlrOptions);
    implement!(Plain: LlrScale, Packing, SetContent, WordFormat);
    implement!(Stored: Packing, SetContent);

    let (LlrScale::Real | LlrScale::Quantised) = LlrScale::Real;
    use WordFormat::*;
    assert!(WordFormat::ALL.starts_with(&[Hex, Bin, Coe, Mif, Text]));
    assert_eq!(Coe.extension(), "coe");
}

/// A user's own sink, with only the required methods.
struct Counter<'a>(&'a mut u64);

impl Sink for Counter<'_> {
    fn cycle(&mut self, _: &Cycle) -> Result<()> {
        *self.0 += 1;
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}

#[test]
fn runs_and_traces() -> Result<()> {
    signatures! {
        Header::new => fn(&Design) -> Result<Header>;
        trace::create => fn(&Path, &Header) -> Result<Box<dyn Sink>>;
        Window::new => fn(u64, u64) -> Window;
        Window::contains => fn(&Window, u64) -> bool;
        Reader::open => fn(&Path) -> Result<Reader>;
        Reader::header => fn(&Reader) -> &Header;
        Reader::copy_to => fn(Reader, &mut [AnySink]) -> Result<()>;
        Explanation::new => fn(Reader, &Filter) -> Result<Explanation>;
        Difference::new => fn([Reader; 2], &Filter) -> Result<Difference>;
        Difference::is_empty => fn(&Difference) -> bool;
        Page::MAX_CYCLES => u64;
        Page::new => fn(&Path) -> Result<Page>;
        Page::add_run => fn(&mut Page, &Design, &Frames, &Filter) -> Result<()>;
        Page::commit => fn(Page) -> Result<()>;
        <Page as Sink>::frame => fn(&mut Page, u64, &str) -> Result<()>;
    }
    fields!(Filter {
        cycles: Option<Window>,
        frames: Option<Window>,
        stages: Option<Window>,
        ops: Vec<Op>,
        stalls: bool,
    });
    fields!(Run { report: Report, frames: Vec<FrameResult> });
    fields!(FrameResult {
        frame: u64,
        cycles: u64,
        bits: String,
        bit_errors: Option<usize>,
        correct: Option<bool>,
    });
    implement!(Value: Header, Cycle, Filter, Window);
    implement!(Eq: Filter, Window);
    implement!(Stored: Header, Cycle);
    implement!(Shared: FrameResult);

    let design = Source::open("fig3-p2")?.design()?;
    let mut cycles = 0;
    let mut text = Vec::new();
    let counter = Filter::default().apply(Box::new(Counter(&mut cycles)));
    let mut sinks = [counter, trace::text_grid(&mut text, 200)];
    Run::new(
        &design,
        &Frames::Random(RandomFrames::default()),
        &mut sinks,
    )?;
    sinks.into_iter().try_for_each(|sink| sink.finish())?;
    assert!(cycles == 16 && text.starts_with(b"cycle"));
    Ok(())
}

#[test]
fn jobs() -> Result<()> {
    signatures! {
        Isa::available => fn() -> Vec<Isa>;
        [Isa::Portable, Isa::Avx2, Isa::Avx512] => [Isa; 3];
        sweep::values => fn(&str) -> Result<Vec<String>>;
        sim::merge => fn(&[PathBuf]) -> Result<Box<dyn Document>>;
        Shard::try_from => fn(String) -> Result<Shard>;
        String::from => fn(Shard) -> String;
    }
    fields!(Limits {
        seed: u64,
        max_frames: u64,
        min_errors: u64,
        threads: Option<usize>,
        isa: Option<Isa>,
    });
    fields!(Job { shard: Shard, checkpoint: Option<&Path> });
    fields!(Sweep {
        shard: Shard,
        error_rate: ErrorRate
    });
    fields!(Point {
        name: String,
        channel: Channel,
        frames: u64,
        frame_errors: u64,
        bit_errors: u64,
        fer: f64,
        fer_high: f64,
        ber: f64,
        failures: Vec<(u64, u32)>,
    });
    implement!(Plain: Isa, Shard);
    implement!(Copy: Limits, Job);
    implement!(Default: Limits, Shard);
    implement!(Shared: Limits, Job, Sweep);
    implement!(Value: Point);
    implement!(Stored: Limits, Point, Shard, ber::Results, sweep::Results);

    let source = Source::open("fig3-p2")?;
    let designs = [source.design()?];
    let mut limits = Limits::default();
    limits.max_frames = 10;
    let results = Job::new(&designs, &[designs[0].channel()], limits).run(|_: &Point| {})?;
    assert_eq!(results.points[0].frames, 10);

    let sweep = Sweep::new(source, &["pe.count=1,2"])?;
    assert_eq!(sweep.points(), 2usize);
    let _: sweep::Results = sweep.run(|| {})?;
    Ok(())
}
