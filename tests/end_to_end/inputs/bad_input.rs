//! Bad input exits 2 with the place and the mend, and harms no file.

use crate::common::Folder;

#[test]
fn a_bad_config_is_refused_at_its_line() {
    let folder = Folder::new();
    for (line, parts) in [
        (
            "pe: (cuont: 2)",
            &["c.ron:3:6", "Did you mean `count`", "pipeline_cycles"][..],
        ),
        (
            "scheduler: SSC",
            &["c.ron:3:12", "Did you mean `Ssc`", "FastSsc"],
        ),
        ("pe: (count: 0)", &["c.ron:3:13", "pe.count", "use 1 to"]),
        ("pe: (count: -1)", &["c.ron:3:", "whole number"]),
        ("clock_mhz: NaN", &["c.ron:3:12", "clock_mhz"]),
        ("channel: Bsc(Crossover(0.7))", &["c.ron:3:", "0 to 0.5"]),
        (
            "llr: Fixed(channel_bits: 6, internal_bits: 5)",
            &["c.ron:3:44", "from channel_bits (6)"],
        ),
        (
            "llr: Fixed(channel_bits: 6, internal_bits: [8, 1])",
            &["c.ron:3:44", "1 bits at stage 1", "2 to 30"],
        ),
        (
            "llr: Fixed(channel_bits: 6, internal_bits: [])",
            &["c.ron:3:", "is empty"],
        ),
        (
            "llr: Fixed(channel_bits: 6, internal_bits: -8)",
            &["c.ron:3:", "2 to 30, or a table"],
        ),
        (
            "llr: Fixed(channel_bits: 6, internal_bits: 6, overflow: SaturateTwosComplement, sign_magnitude: Pes(First))",
            &["c.ron:3:", "use Saturate or Wrap"],
        ),
        (
            "controller: (skip: (chunk_cycles: 1))",
            &["c.ron:3:", "no effect", "skips frozen"],
        ),
        (
            "llr: Fixed(channel_bits: 6, internal_bits: 6, sign_magnitude: Pes)",
            &["c.ron:3:", "`(value)`"],
        ),
        ("memory: (word_llrs: 9)", &["c.ron:3:", "1 to 8"]),
        (
            "controller: (f: (chunk_cycles: [1, 0]))",
            &["c.ron:3:", "1 to 10000"],
        ),
        (
            "controller: (g: (after_cycles: 99999999999))",
            &["c.ron:3:", "10000"],
        ),
        (
            "controller: (partial_sum_width_bits: 4)",
            &["c.ron:3:", "no effect"],
        ),
        (
            "scheduler: Precomputation, controller: (decision: WithNextG)",
            &["c.ron:3:", "no g cycle"],
        ),
        (
            "node_units: (spc: (latency_cycles: 1))",
            &["c.ron:3:", "no effect", "Spc"],
        ),
        (
            "frame: (double_buffered: true)",
            &["c.ron:3:", "load_width_llrs"],
        ),
        (
            "scheduler: Custom(nodes: [(kind: Rep), (kind: Rep, side: Left)])",
            &["c.ron:3:40", "no effect"],
        ),
        (
            "scheduler: Custom(leaf_bits: 3)",
            &["c.ron:3:", "power of two"],
        ),
        ("version: 2, later: 1", &["c.ron:3:", "upgrade"]),
    ] {
        folder.write(
            "c.ron",
            format!("(\ncode: (length: 8, construction: Nr(k: 4)),\n{line},\n)"),
        );
        folder.refuses("latency c.ron", parts);
    }
    for (code, parts) in [
        ("length: 1000, construction: Nr(k: 4)", &["512 or 1024"][..]),
        (
            "length: 8, construction: Nr(k: 9)",
            &["K = 9 is more than N = 8"],
        ),
        (
            "length: 2048, construction: Nr(k: 9)",
            &["ends at N = 1024"],
        ),
        ("construction: Nr(k: 9)", &["add `length"]),
        (
            "length: 512, construction: Nr(k: 230, e: 768)",
            &["gives N = 1024"],
        ),
        ("construction: Nr(k: 20, e: 100)", &["parity-check"]),
        ("construction: Mask(\"110\")", &["2 or 4"]),
        ("construction: Mask(\"1x\")", &["u1"]),
        (
            "length: 8, construction: Threshold(channel: Awgn(EbN0Db(1.0)), error_probability: 0.1)",
            &["EsN0Db"],
        ),
        (
            "length: 8, construction: Threshold(channel: Bec(Capacity(0.5)), error_probability: NaN)",
            &["error_probability"],
        ),
        (
            "length: 65536, construction: GaussianApproximation(k: 4, channel: Bec(Capacity(0.5)))",
            &["needs Awgn"],
        ),
        (
            "length: 8, construction: File(path: \"x\", content: FrozenIndices)",
            &["first_index"],
        ),
    ] {
        folder.write("c.ron", format!("(\ncode: ({code}))"));
        folder.refuses("latency c.ron", &[&["c.ron:2:"], parts].concat());
    }
}

#[test]
fn bad_arguments_and_sizes_past_the_limits_are_refused() {
    let folder = Folder::new();
    folder.write("decoder.ron", "");
    for (arguments, parts) in [
        ("run fig3p2", &["Did you mean `fig3-p2`"][..]),
        ("run Decoder.ron", &["Did you mean `decoder.ron`"]),
        ("run decoder.ron", &["decoder.ron:1:1"]),
        ("run fig3-p2 --set pe.count", &["PATH=VALUE"]),
        ("run fig3-p2 --set pe.cont=1", &["pe.cont=1", "`count`"]),
        ("run fig3-p2 --set pe.count=0", &["with pe.count=0"]),
        (
            "run fig3-p2 --set 'pe.count=1), tie: (One'",
            &["not one value"],
        ),
        ("run fig3-p2 --set llr.channel_bits=4", &["llr=Fixed"]),
        ("run fig3-p2 --trace t.jpg", &["t.jpg", ".html"]),
        ("run fig3-p2 --frames 0", &["1 to"]),
        ("run fig3-p2 --frames 1e12", &["`ber` takes more"]),
        ("run fig3-p2 --cycles 9:3", &["not a range"]),
        ("run nr-sc --trace t.svg", &["--cycles"]),
        ("run paper-bec --set code.length=2^25", &["2^24"]),
        (
            "run paper-bec --set controller.f.chunk_cycles=10000 --set pe.count=1",
            &["2^32", "latency"],
        ),
        ("latency paper-bec --set code.length=2^41", &["2^40"]),
        (
            "code nr-sc --set code.construction='ReedMuller(k: 1)' --set code.length=4096 --tree t.svg",
            &["4096 nodes"],
        ),
        ("sweep nr-sc --vary pe.count=1:1e9", &["100000"]),
        (
            "sweep nr-sc --vary pe.count=1:1000 --vary memory.banks=1:1000",
            &["100000"],
        ),
        (
            "sweep nr-sc --vary pe.cuont=1,2",
            &["no point is valid", "`count`"],
        ),
        ("ber nr-sc --ebn0 4:1", &["--ebn0", "rising"]),
        ("ber nr-sc --ebn0 nan", &["--ebn0"]),
        ("ber paper-bec --set code.length=2^21", &["2^20"]),
        ("size fig3-p1 --latency-us 1", &["clock_mhz"]),
        ("vectors fig3-p1", &["Fixed"]),
    ] {
        folder.refuses(arguments, parts);
    }
    assert_eq!(
        folder.path("").read_dir().unwrap().count(),
        1,
        "a refused command left a file"
    );
}

#[test]
fn an_output_never_replaces_an_input_or_appears_in_part() {
    let folder = Folder::new();
    folder.write("llr.csv", "1,1,1,1,1,1,1,1");
    folder.refuses("run fig3-p2 --llr llr.csv --trace ./llr.csv", &["an input"]);
    folder.refuses(
        "run fig3-p2 --trace a.csv --trace a.csv",
        &["already an output"],
    );
    folder.refuses("run fig3-p2 --trace nowhere/a.csv", &["folder"]);
    folder.write("old.svg", "old");
    folder.refuses("run nr-sc --trace old.svg", &["old.svg"]);
    assert_eq!(
        (folder.read("llr.csv"), folder.read("old.svg")),
        ("1,1,1,1,1,1,1,1".into(), "old".into())
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::new();
    for extension in ["txt", "csv", "jsonl", "json", "html", "svg", "vcd", "fst"] {
        let name = format!("full.{extension}");
        std::os::unix::fs::symlink("/dev/full", folder.path(&name)).unwrap();
        folder.refuses(
            &format!("run fig3-p2 --no-schedule --trace {name}"),
            &[&name],
        );
    }
    assert_eq!(
        folder
            .shell("polarsim latency fig3-p2 > /dev/full")
            .status
            .code(),
        Some(2)
    );
}
