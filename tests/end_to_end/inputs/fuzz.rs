//! Mutates good inputs and feeds them to every parser. `POLARSIM_FUZZ_ROUNDS` sets the effort.
//!
//! An input may be refused, but only with an error, and what is accepted must be usable.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sim::files::{LlrFile, LlrOptions};
use sim::trace::{self, Reader, Window};
use sim::{Design, Encoded, Format, Frames, RandomFrames, Report, Run, Source};

use crate::common::{Folder, repository};

const PIECES: [&str; 40] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ",",
    ";",
    ":",
    "..",
    "=",
    "\"",
    "'",
    "\\",
    "/*",
    "*/",
    "//",
    "#",
    "%",
    "@",
    "$",
    "\n",
    " ",
    "-",
    "0",
    "1",
    "9",
    "é",
    "\u{feff}",
    "1e999",
    "NaN",
    "2^63",
    "4294967295",
    "18446744073709551615",
    "65535",
    "1e-320",
    "N^",
    "r#\"",
    "x",
    "$end",
];

struct Mutator(ChaCha8Rng);

impl Mutator {
    fn below(&mut self, limit: usize) -> usize {
        self.0.random_range(..limit)
    }

    fn mutate(&mut self, seed: &[u8]) -> Vec<u8> {
        let mut bytes = seed.to_vec();
        for _ in 0..=self.below(3) {
            let start = self.below(bytes.len() + 1);
            let end = bytes.len().min(start + self.below(4));
            let from = self.below(seed.len());
            let piece = match self.below(5) {
                0 => Vec::new(),
                1 => vec![self.below(256) as u8],
                2 => seed[from..seed.len().min(from + self.below(24))].into(),
                _ => PIECES[self.below(PIECES.len())].into(),
            };
            bytes.splice(start..end, piece);
        }
        bytes
    }
}

/// `accepts` must take each seed, must refuse some mutants, and must never panic.
fn fuzz(seeds: &[impl AsRef<[u8]>], accepts: impl Fn(&[u8]) -> bool) {
    let rounds =
        std::env::var("POLARSIM_FUZZ_ROUNDS").map_or(150, |rounds| rounds.parse().unwrap());
    let mut mutator = Mutator(ChaCha8Rng::seed_from_u64(rounds));
    let mut refused = 0;
    for seed in seeds.iter().map(AsRef::as_ref) {
        assert!(accepts(seed), "{}", String::from_utf8_lossy(seed));
        for _ in 0..rounds {
            let input = mutator.mutate(seed);
            let outcome = catch_unwind(AssertUnwindSafe(|| accepts(&input)));
            refused += u32::from(!outcome.unwrap_or_else(|_| {
                panic!("this input panics: {:?}", String::from_utf8_lossy(&input))
            }));
        }
    }
    assert!(refused > 0);
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(repository(name)).unwrap()
}

fn example() -> Design {
    Source::from_text("example", &text(&sample("docs/example/decoder.ron")))
        .unwrap()
        .design()
        .unwrap()
}

fn is_usable(source: sim::Result<Source>) -> bool {
    source
        .and_then(|source| source.design())
        .and_then(|design| {
            if design.length().log2() > 14 {
                Ok(())
            } else if design.length().log2() > 5 {
                Report::new(&design).map(drop)
            } else {
                Run::new(&design, &Frames::Random(RandomFrames::default()), &mut []).map(drop)
            }
        })
        .is_ok()
}

#[test]
fn configs_and_settings() {
    fuzz(
        &[
            "configs/nr-pipelined.ron",
            "configs/nr-hanif.ron",
            "configs/nr-dci.ron",
            "tests/conformance/list-crc-flip.ron",
            "tests/formats/v1/config.ron",
            "tests/formats/v1-list/config.ron",
            "tests/formats/v1-flight/config.ron",
        ]
        .map(sample),
        |bytes| is_usable(Source::from_text("fuzz", &text(bytes))),
    );
    let settings = [
        "pe.count=N^(1/3.63)",
        "scheduler.nodes=[(kind: Spc, max_size: 2)]",
        "controller.g.after_cycles=[1, 2]",
        "code.construction.0=\"1_0\"",
        "code.length=2^3",
    ];
    fuzz(
        &settings.map(|setting| setting.replace("1_0", "1110_1000")),
        |bytes| {
            let setting = text(bytes);
            let mut source = Source::open("fig3-p2").unwrap();
            setting
                .split_once('=')
                .is_some_and(|(path, value)| is_usable(source.set(path, value).map(|()| source)))
        },
    );
}

#[test]
fn ranges() {
    fuzz(
        &["1:0.5:4,7", "2^3:2^9,1:*3:99", "-1..=2,Nr(k: 1, e: 2)"],
        |bytes| {
            sim::sweep::values(&text(bytes))
                .inspect(|values| assert!(!values.is_empty()))
                .is_ok()
        },
    );
    fuzz(&["1:5,9,12:"], |bytes| {
        text(bytes).parse::<Window>().is_ok()
    });
}

#[test]
fn numbers_and_words() {
    let folder = Folder::new();
    let design = example();
    let npy = [
        b"\x93NUMPY\x01\x00\x1c\x00{'descr':'|i1','shape':(8,)}",
        &[1; 8][..],
    ]
    .concat();
    for (name, seed) in [
        ("f.txt", b"a;b\n1,5;0;0;1;1;1;0;1\n".to_vec()),
        ("f.txt", b"x = [[1 0 1 1\n 0 0 1e0 1]] % c".to_vec()),
        ("f.npy", npy),
        ("f.hex", sample("docs/example/llr.hex")),
        (
            "f.coe",
            b"memory_initialization_radix=2;\nmemory_initialization_vector=1,1,1,0,\n1,0,0,0;"
                .to_vec(),
        ),
        (
            "f.mif",
            b"DEPTH=8;DATA_RADIX=DEC;\nCONTENT BEGIN\n[0..5]:1;\n6:0 1;\nEND;".to_vec(),
        ),
    ] {
        fuzz(&[seed], |bytes| {
            folder.write(name, bytes);
            for content in [
                "FrozenMask",
                "FrozenIndices, first_index: 0",
                "Aff3ct, k: 2",
                "MostReliableFirst, k: 1",
            ] {
                let set = design.with(
                    "code.construction",
                    &format!("File(path: {:?}, content: {content})", folder.path(name)),
                );
                assert!(set.map_or(true, |design| design.frozen().unwrap().len() == 8));
            }
            let file = LlrFile::read(&folder.path(name), &design, LlrOptions::default());
            file.inspect(|file| {
                file.frames().for_each(|frame| {
                    assert_eq!(design.machine().unwrap().decode(frame, None), Ok(30))
                })
            })
            .is_ok()
        });
    }
}

#[test]
fn payloads_and_received_llrs() {
    let folder = Folder::new();
    let design = Source::open("nr-uci").unwrap().design().unwrap();
    let design = design
        .with("code.construction", "Uci(a: 12, e: 21)")
        .unwrap();
    fuzz(
        &["# two\n101100111000\n1,0,1,1,0,0,1,1,1,0,0,0\n"],
        |bytes| {
            folder.write("a.txt", bytes);
            Encoded::new(&design, &folder.path("a.txt")).is_ok()
        },
    );
    let mut options = LlrOptions::default();
    options.received = true;
    fuzz(&["1 -2 Inf -Inf 0.5 9 9 ".repeat(3)], |bytes| {
        folder.write("e.txt", bytes);
        let file = LlrFile::read(&folder.path("e.txt"), &design, options);
        file.map(|file| Run::new(&design, &Frames::File(file), &mut []).unwrap())
            .is_ok()
    });
}

#[test]
fn maps_and_dumps() {
    let folder = Folder::copy_of("docs/example");
    let design = example();
    let mut options = rtl_check::Options::default();
    options.llrs = LlrFile::read(&folder.path("llr.hex"), &design, LlrOptions::default()).ok();
    let passes = |dump: &str, map: &str| {
        rtl_check::check(&design, &folder.path(dump), &folder.path(map), &options)
            .is_ok_and(|report| report.passed)
    };
    folder.write("map.ron", sample("tests/formats/v1/map.ron"));
    let maps = [
        "tests/formats/v1/map.ron",
        "tests/formats/v1-values/map.ron",
    ];
    fuzz(&maps.map(sample), |bytes| {
        folder.write("mutant", bytes);
        passes("dump.vcd", "mutant")
    });
    fuzz(&[sample("docs/example/dump.vcd")], |bytes| {
        folder.write("mutant", bytes);
        // Whatever a dump shows, its signals can be looked for.
        if let Ok(signals) = rtl_check::Signals::read(&folder.path("mutant"), "") {
            assert!(signals.draft_map().contains("clock"));
        }
        passes("mutant", "map.ron")
    });
}

#[test]
fn captures_of_logic_analysers() {
    let folder = Folder::copy_of("tests/captures");
    let config = Source::from_text("captures", &folder.read("config.ron")).unwrap();
    let design = config.design().unwrap();
    let options = rtl_check::Options::default();
    let captures = ["tests/captures/ila.csv", "tests/captures/signal-tap.csv"];
    fuzz(&captures.map(sample), |bytes| {
        folder.write("mutant", bytes);
        let mutant = folder.path("mutant");
        if let Ok(signals) = rtl_check::Signals::read(&mutant, "") {
            assert!(signals.draft_map().contains("clock"));
        }
        rtl_check::check(&design, &mutant, &folder.path("map.ron"), &options)
            .is_ok_and(|report| report.passed)
    });
}

#[test]
fn traces_and_results() {
    let folder = Folder::new();
    fuzz(
        &[
            "tests/formats/v1/trace.jsonl",
            "tests/formats/v1-list/trace.jsonl",
            "tests/formats/v1-flight/trace.jsonl",
        ]
        .map(sample),
        |bytes| {
            folder.write("t.jsonl", bytes);
            let convert = |reader: Reader| {
                let sinks = ["txt", "csv", "json", "svg", "vcd"].map(|extension| {
                    trace::create(&folder.path(&format!("t.{extension}")), reader.header())
                });
                reader.copy_to(&mut sinks.into_iter().collect::<sim::Result<Vec<_>>>()?)
            };
            Reader::open(&folder.path("t.jsonl"))
                .and_then(convert)
                .is_ok()
        },
    );
    fuzz(
        &[
            "tests/formats/v1/ber.json",
            "tests/formats/v1/sweep.json",
            "tests/formats/v1-list/ber.json",
            "tests/formats/v1-list/sweep.json",
        ]
        .map(sample),
        |bytes| {
            folder.write("r.json", bytes);
            sim::merge(&[folder.path("r.json")])
                .and_then(|result| result.render(Format::Text).and(result.render(Format::Svg)))
                .is_ok()
        },
    );
}
