//! Dumps are played to a scoreboard, which must say what `check` says of them.

use std::path::{Path, PathBuf};

use sim::files::LlrFile;
use sim::{Design, Frames, Llrs, Numbers, RandomFrames, Run, Source, trace};
use waveform::dump::{Changes, Dump, Time};

use crate::{Clocking, Options, Report, Scoreboard, Testbench, Wire, check};

const MAP: &str = r#"(
    scope: "tb.rtl.dut", clock: "clk", reset: "reset", start: "start", done: "done", decoding: "decoding",
    f: "issue && !is_g", g: "issue && is_g", stage: "stage", bit_index: "bit_index",
    bits: (strobe: "bits_valid", value: "bits", content: All),
)"#;

/// A time, and the digits of every wire at its end.
#[derive(Clone)]
struct Step {
    ticks: u64,
    values: Vec<String>,
}

#[derive(Clone)]
struct Recording {
    wires: Vec<Wire>,
    /// By wire.
    ids: Vec<usize>,
    tick_exponent: i8,
    steps: Vec<Step>,
}

impl Changes for Recording {
    fn wants(&self, _: usize) -> bool {
        true
    }

    fn time(&mut self, time: Time) -> files::Result<()> {
        let unknown = || {
            self.wires
                .iter()
                .map(|wire| "x".repeat(wire.width))
                .collect()
        };
        let values = self
            .steps
            .last()
            .map_or_else(unknown, |step| step.values.clone());
        let ticks = (time.0 / Time::ticks(1).0) as u64;
        self.steps.push(Step { ticks, values });
        Ok(())
    }

    fn change(&mut self, id: usize, value: &[u8]) -> files::Result<()> {
        let digits = str::from_utf8(value).unwrap();
        let fill = if digits.starts_with('x') { "x" } else { "0" };
        for wire in (0..self.ids.len()).filter(|&wire| self.ids[wire] == id) {
            let missing = self.wires[wire].width.saturating_sub(digits.len());
            self.steps.last_mut().unwrap().values[wire] = fill.repeat(missing) + digits;
        }
        Ok(())
    }

    fn switch(&mut self, _: bool) {}
}

impl Recording {
    fn of(dump: &Path) -> Self {
        let (declared, body) = Dump::open(dump).unwrap();
        let signals = &declared.signals;
        let mut recording = Self {
            wires: signals
                .iter()
                .map(|signal| Wire::new(&signal.name, signal.width))
                .collect(),
            ids: signals.iter().map(|signal| signal.id).collect(),
            tick_exponent: declared.timescale.0.unwrap_or(-9),
            steps: Vec::new(),
        };
        body.stream(&mut recording).unwrap();
        recording
    }

    fn wire(&self, name: &str) -> usize {
        self.wires
            .iter()
            .position(|wire| wire.name.ends_with(name))
            .unwrap()
    }

    /// The values just before each rising edge.
    fn edges(&self) -> Vec<Step> {
        let clock = self.wire(".clk");
        let mut edges = Vec::new();
        for [before, after] in self.steps.array_windows() {
            if before.values[clock] == "0" && after.values[clock] == "1" {
                edges.push(Step {
                    ticks: after.ticks,
                    values: before.values.clone(),
                });
            }
        }
        edges
    }

    fn scoreboard(&self, design: &Design, map: &Path, clocking: Clocking) -> Scoreboard {
        let mut testbench = Testbench::new(self.wires.clone());
        testbench.clocking = clocking;
        testbench.tick_exponent = self.tick_exponent;
        Scoreboard::new(design, map, testbench).unwrap()
    }
}

/// Returns the time of the step that fails, if one does.
fn play(scoreboard: &mut Scoreboard, steps: &[Step]) -> Option<u64> {
    for step in steps {
        for wire in scoreboard.used_wires().to_vec() {
            scoreboard.set(wire, &step.values[wire]).unwrap();
        }
        if scoreboard.step(step.ticks).unwrap().is_some() {
            return Some(step.ticks);
        }
    }
    None
}

fn expect(scoreboard: &mut Scoreboard, llrs: &[f64]) {
    scoreboard.expect(Llrs::new(Numbers::F64(llrs))).unwrap();
}

fn first_error(report: &Report) -> Option<(u64, (u64, String))> {
    report
        .frames
        .iter()
        .find_map(|frame| Some((frame.frame, frame.first_error()?)))
}

/// The reference SC decoder's dump of two frames.
struct Example {
    design: Design,
    dump: PathBuf,
    map: tempfile::NamedTempFile,
    llrs: LlrFile,
    recording: Recording,
}

impl Example {
    fn new() -> Self {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/example");
        let config = folder.join("decoder.ron");
        let design = Source::open(config.to_str().unwrap())
            .unwrap()
            .design()
            .unwrap();
        let map = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&map, MAP).unwrap();
        let dump = folder.join("dump.vcd");
        Self {
            llrs: LlrFile::read(&folder.join("llr.hex"), &design, Default::default()).unwrap(),
            recording: Recording::of(&dump),
            design,
            dump,
            map,
        }
    }

    /// One that has been given the LLRs of these frames, from 0.
    fn scoreboard(&self, frames: &[usize]) -> Scoreboard {
        let mut scoreboard =
            self.recording
                .scoreboard(&self.design, self.map.path(), Clocking::Edges);
        for &frame in frames {
            expect(&mut scoreboard, self.llrs.frames().nth(frame).unwrap());
        }
        scoreboard
    }
}

#[test]
fn it_fails_at_the_edge_and_with_the_message_of_check() {
    let example = Example::new();
    let recording = &example.recording;
    let options = Options {
        llrs: Some(example.llrs.clone()),
        ..Options::default()
    };
    for (path, value, passes) in [
        ("pe.count", "2", true),
        ("pe.count", "4", false),
        ("pe.pipeline_cycles", "0", false),
        ("scheduler", "Ssc", false),
        ("frame.start_cycles", "2", false),
        ("code.construction", r#"Mask("00000000")"#, false),
    ] {
        let design = example.design.with(path, value).unwrap();
        let checked = check(&design, &example.dump, example.map.path(), &options).unwrap();
        assert_eq!(checked.passed, passes, "{path}");
        for (clocking, steps) in [
            (Clocking::Edges, recording.edges()),
            (Clocking::Changes, recording.steps.clone()),
        ] {
            let mut scoreboard = recording.scoreboard(&design, example.map.path(), clocking);
            example
                .llrs
                .frames()
                .for_each(|llrs| expect(&mut scoreboard, llrs));
            let stopped_at = play(&mut scoreboard, &steps);
            let live = scoreboard.finish().unwrap();
            assert_eq!(
                (live.passed, stopped_at.is_none()),
                (passes, passes),
                "{path}"
            );
            assert_eq!(first_error(live), first_error(&checked), "{path}");
            if let Some((_, (_, message))) = first_error(&checked) {
                let shown = waveform::dump::Timescale(Some(recording.tick_exponent))
                    .show(Time::ticks(stopped_at.unwrap()));
                assert!(message.contains(&format!("({shown})")), "{message}");
            }
        }
    }
}

#[test]
fn a_reset_at_any_edge_drops_its_frame_and_the_next_frames_pass() {
    let example = Example::new();
    let edges = example.recording.edges();
    let rise = |name: &str| {
        let wire = example.recording.wire(name);
        edges
            .iter()
            .position(|edge| edge.values[wire] == "1")
            .unwrap()
    };
    // The dump begins in reset, so it can follow any part of itself.
    for cut in rise(".start") + 1..rise(".done") {
        let mut steps = [&edges[..cut], &edges[..]].concat();
        for (ticks, step) in (1..).zip(&mut steps) {
            step.ticks = ticks;
        }
        let mut scoreboard = example.scoreboard(&[0, 0, 1]);
        assert_eq!(play(&mut scoreboard, &steps), None, "{cut}");
        let report = scoreboard.finish().unwrap();
        assert_eq!(
            (report.passed, report.frames_reset, report.frames.len()),
            (true, 1, 2)
        );
    }
}

#[test]
fn what_was_not_seen_does_not_pass() {
    let example = Example::new();
    let edges = example.recording.edges();
    let cases: [(&[usize], usize, &str); 4] = [
        (&[], 0, "no whole frame is seen"),
        (&[0, 1], 20, "the testbench ends before the frame does"),
        (&[0], edges.len(), "gave no LLRs for this frame"),
        (
            &[0, 1, 0],
            edges.len(),
            "1 frame(s) were given LLRs and never began",
        ),
    ];
    for (frames, count, message) in cases {
        let mut scoreboard = example.scoreboard(frames);
        play(&mut scoreboard, &edges[..count]);
        let report = scoreboard.finish().unwrap();
        let json = serde_json::to_string(report).unwrap();
        assert!(!report.passed && json.contains(message), "{json}");
    }
}

#[test]
fn a_value_that_is_missing_or_malformed_is_refused() {
    let example = Example::new();
    let mut scoreboard = example.scoreboard(&[]);
    let start = example.recording.wire(".start");
    for digits in ["", "10", "2"] {
        assert!(scoreboard.set(start, digits).is_err());
    }
    assert!(scoreboard.set(usize::MAX, "0").is_err());
    assert!(scoreboard.expect(Llrs::new(Numbers::I8(&[0; 7]))).is_err());
    play(&mut scoreboard, &example.recording.edges()[..2]);
    assert!(
        scoreboard
            .step(0)
            .unwrap_err()
            .message()
            .contains("goes back")
    );
    assert!(
        scoreboard
            .step(u64::MAX)
            .unwrap_err()
            .message()
            .contains("no value at this edge")
    );
}

#[test]
fn each_frame_of_a_list_is_held_to_the_cycles_of_its_own_llrs() {
    let config = "(code: (length: 32, construction: Nr(k: 20), crc: Crc6), pe: (count: 4),
        llr: Fixed(channel_bits: 5, internal_bits: 7), list: (size: 4, copy_cycles: 1), channel: Awgn(EbN0Db(1.0)))";
    let design = Source::from_text("list", config).unwrap().design().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let dump = folder.path().join("dump.vcd");
    let map = folder.path().join("map.ron");
    std::fs::write(
        &map,
        r#"(scope: "polarsim", clock: "clk", decoding: "decoding")"#,
    )
    .unwrap();
    let mut random = RandomFrames::default();
    random.count = 4;
    let mut traces = [trace::create(&dump, &trace::Header::new(&design).unwrap()).unwrap()];
    Run::new(&design, &Frames::Random(random), &mut traces).unwrap();
    traces.into_iter().for_each(|trace| trace.finish().unwrap());

    let recording = Recording::of(&dump);
    for (seed, passes) in [(random.seed, true), (random.seed + 1, false)] {
        random.seed = seed;
        let mut scoreboard = recording.scoreboard(&design, &map, Clocking::Edges);
        expect(
            &mut scoreboard,
            &sim::Frames::Random(random).in_memory(&design).unwrap().llrs,
        );
        play(&mut scoreboard, &recording.edges());
        assert_eq!(scoreboard.finish().unwrap().passed, passes);
    }
}

#[test]
fn it_may_begin_at_any_time_but_within_a_decode() {
    let example = Example::new();
    let recording = &example.recording;
    let rise = |name: &str| {
        let wire = recording.wire(name);
        let is_high = |step: &Step| step.values[wire] == "1";
        recording.steps.iter().position(is_high).unwrap()
    };
    let idle = (0..=rise(".start")).map(|first| (first, true));
    let decoding = (rise(".decoding")..rise(".done")).map(|first| (first, false));
    for (first, passes) in idle.chain(decoding) {
        let mut scoreboard =
            recording.scoreboard(&example.design, example.map.path(), Clocking::Changes);
        for llrs in example.llrs.frames() {
            expect(&mut scoreboard, llrs);
        }
        play(&mut scoreboard, &recording.steps[first..]);
        assert_eq!(scoreboard.finish().unwrap().passed, passes, "{first}");
    }
}
