//! Lists in each command.

use serde_json::{Value, json};

use crate::common::{Folder, column, repository};

const SMALL: &str = "(
    code: (length: 32, construction: Nr(k: 20), crc: Crc6),
    llr: Fixed(channel_bits: 5, internal_bits: 7),
    list: (size: 4, copy_cycles: 1),
    crc_check: (try_cycles: 1),
    channel: Awgn(EbN0Db(2.0)),
)";

fn small() -> Folder {
    let folder = Folder::new();
    folder.write("l.ron", SMALL);
    folder
}

fn numbers(values: Vec<Value>) -> Vec<u64> {
    values.iter().map(|value| value.as_u64().unwrap()).collect()
}

#[test]
fn latency_gives_both_bounds_and_counts_the_lists_storage() {
    let report = small().json("latency l.ron");
    // 62 for f and g and 20 sorts; 3 copies fill the list, and a sort of a full one can make 2.
    assert_eq!(report["least_cycles"]["decode"], 62 + 20 + 3 + 1);
    assert_eq!(report["cycles"]["decode"], 62 + 20 + (1 + 19 * 2) + 4);
    assert_eq!(
        report["cycles_by_operation"],
        json!({"f": 31, "g": 31, "sort": 20, "copy": 39, "crc": 4})
    );
    assert_eq!(report["throughput_bits_per_cycle"], 14.0 / 125.0);

    let with_pointers = &small().json("latency l.ron --set list.copy_cycles=0")["resources"];
    let expected = json!({"paths": 4, "path_bits": 4 * 32, "metric_bits": 4 * (7 + 5), "pointer_bits": 4 * 2 * 5 * 2});
    assert_eq!(with_pointers["list"], expected);
    let alone = &small().json("latency l.ron --set list=None")["resources"];
    assert_eq!(
        with_pointers["llr_bits"],
        4 * alone["llr_bits"].as_u64().unwrap()
    );
}

#[test]
fn run_gives_each_frame_its_payload_its_verdict_and_its_cycles() {
    let frames = small().json("run l.ron --frames 60")["frames"].take();
    for frame in frames.as_array().unwrap() {
        assert_eq!(frame["payload"], frame["bits"].as_str().unwrap()[..14]);
    }
    assert!(
        column(&frames, "crc_passed").contains(&json!(true))
            && column(&frames, "crc_passed").contains(&json!(false))
    );
    let cycles = numbers(column(&frames, "cycles"));
    let point = small().json("ber l.ron --max-frames 60")["points"][0].take();
    assert_eq!(point["cycles"]["worst"], *cycles.iter().max().unwrap());
    assert_eq!(
        point["cycles"]["mean"],
        cycles.iter().sum::<u64>() as f64 / 60.0
    );
    assert_eq!(point["information_bits"], 14);

    let plain = &Folder::new().json("run fig3-p2")["frames"][0];
    assert_eq!(
        (&plain["payload"], &plain["crc_passed"]),
        (&plain["bits"], &Value::Null)
    );
}

#[test]
fn threads_shards_and_checkpoints_keep_the_counts_and_the_cycles() {
    let folder = small();
    let job = "ber l.ron --max-frames 9000 --min-errors 0";
    let whole = folder.json(&format!("{job} --threads 1"));
    assert!(whole["points"][0]["undetected_errors"].as_u64().unwrap() > 0);
    assert_eq!(folder.json(&format!("{job} --threads 3")), whole);
    for shard in 1..=3 {
        folder.run(&format!(
            "{job} --shard {shard}/3 --checkpoint {shard}.json"
        ));
    }
    assert_eq!(folder.json("merge 1.json 2.json 3.json"), whole);

    folder.run(&format!("{job} --set list=None --checkpoint plain.json"));
    folder.refuses(
        &format!("{job} --checkpoint plain.json"),
        &["another job", "list"],
    );
    folder.run(&format!("{job} --plot-cycles cycles.svg"));
    assert!(folder.read("cycles.svg").contains("l, 99%"));
    folder.refuses("ber fig3-p2 --plot-cycles c.svg", &["the same cycles"]);
}

#[test]
fn a_trace_shows_the_forks_that_the_frame_made() {
    let folder = small();
    let frame = folder.json("run l.ron --trace t.jsonl --trace t.txt")["frames"][0].take();
    let lines: Vec<Value> = folder
        .read("t.jsonl")
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    let owned_by = |op: &'static str| lines.iter().filter(move |line| line["op"] == op);
    let forks: Vec<&Value> = owned_by("sort").map(|line| &line["paths"][0]).collect();
    assert_eq!(forks.len(), 20);
    assert_eq!(
        forks[0]["metrics"].as_array().unwrap()[2..],
        [Value::Null, Value::Null]
    );
    assert_eq!(forks[19]["metrics"], frame["metrics"]);
    assert_eq!(
        forks
            .iter()
            .map(|fork| fork["copies"].as_u64().unwrap())
            .sum::<u64>(),
        owned_by("copy").count() as u64
    );

    let first_sort = &owned_by("sort").next().unwrap()["cycle"];
    assert!(
        folder
            .run(&format!("trace t.jsonl --explain {first_sort}"))
            .contains("1 of them are copies")
    );
    assert!(folder.read("t.txt").contains("\nL3 "));
}

#[test]
fn check_needs_the_llrs_for_more_than_the_bounds() {
    let folder = small();
    folder.run("vectors l.ron --dir . --frames 4 --no-corners --kinds hex");
    let cycles = column(
        &folder.json("run l.ron --llr llr.hex --trace d.vcd")["frames"],
        "cycles",
    );
    let manifest: Value = serde_json::from_str(&folder.read("manifest.json")).unwrap();
    assert_eq!(column(&manifest["outcomes"], "cycles"), cycles);
    assert_eq!(
        manifest["files"]["schedule"]["words"],
        numbers(cycles.clone()).iter().sum::<u64>()
    );

    folder.write(
        "m.ron",
        r#"(scope: "polarsim", clock: "clk", decoding: "decoding", sort: "sort", copy: "copy")"#,
    );
    let check = |status, options: &str| -> Value {
        let (stdout, _) = folder.exits(
            status,
            &format!("check l.ron d.vcd --map m.ron --format json {options}"),
        );
        serde_json::from_str(&stdout).unwrap()
    };
    assert_eq!(
        column(&check(0, "--llr llr.hex")["frames"], "expected_cycles"),
        cycles
    );
    let slower = check(1, "--llr llr.hex --set list.sort_cycles=2");
    assert!(
        slower["mismatch"]["hints"][0]
            .as_str()
            .unwrap()
            .contains("list.sort_cycles")
    );

    let bounded = check(1, "");
    assert_eq!(
        (&bounded["passed"], &bounded["timing"]),
        (&json!(false), &json!("not_checked"))
    );
    assert!(
        bounded["not_checked"][0]
            .as_str()
            .unwrap()
            .contains("bounds")
    );
    assert_eq!(check(1, "--set list.sort_cycles=9")["timing"], "fail");
    assert_eq!(
        check(
            1,
            "--set list.sort_cycles=0 --set list.size=2 --set list.copy_cycles=0"
        )["timing"],
        "fail"
    );

    // With pointers and free tries, every frame is alike.
    let alike = "--set list.copy_cycles=0 --set crc_check.try_cycles=0";
    folder.run(&format!("run l.ron {alike} --trace d.vcd"));
    check(0, alike);
}

#[test]
fn sweeps_and_sizing_take_the_worst_case() {
    let folder = small();
    let points = folder.json("sweep l.ron --vary list.size=1,2,8")["points"].take();
    assert_eq!(
        column(&points, "cycles"),
        [82 + 1, 82 + 20 + 2, 82 + (1 + 2 + 18 * 4) + 8]
    );
    assert_eq!(folder.json("size l.ron --cycles 125")["pes"], 16);
    assert_eq!(folder.json("size l.ron --cycles 124")["pes"], Value::Null);
}

#[test]
fn a_list_that_cannot_be_is_refused_by_its_field() {
    let folder = small();
    for (settings, field) in [
        ("list.size=129", "list.size"),
        ("list.size=0", "list.size"),
        ("list.size=3 --set list.sorter=Bitonic", "list.size"),
        ("list.metric_bits=0", "list.metric_bits"),
        ("list.metric_bits=8 --set llr=Float", "list.metric_bits"),
        ("list.max_forks=2", "list.max_forks"),
        (
            "list.resort_cycles=1 --set list.slots=InPlace",
            "list.resort_cycles",
        ),
        (
            "list.sort_cycles=0 --set controller.decision=WithNextG",
            "list.sort_cycles",
        ),
        ("code.crc=Crc24C", "code.crc"),
        ("code.crc=None", "crc_check"),
        (
            "code.crc=None --set 'crc_check=(retry: Adaptive())'",
            "crc_check.retry",
        ),
        (
            "list=None --set 'crc_check.retry=Adaptive()'",
            "crc_check.retry",
        ),
        (
            "'crc_check.retry=Adaptive(first_size: 8)'",
            "crc_check.retry.first_size",
        ),
        (
            "'crc_check.retry=Adaptive(factor: 1)'",
            "crc_check.retry.factor",
        ),
        ("'crc_check.retry=Flip(flips: 2)'", "crc_check.retry"),
        (
            "list=None --set 'crc_check.retry=Flip(flips: 21)'",
            "crc_check.retry.flips",
        ),
        ("crc_check.restart_cycles=1", "crc_check.restart_cycles"),
        (
            "'code.parity_checks=[(bit: 31, of: [30])]'",
            "code.parity_checks.0",
        ),
    ] {
        folder.refuses(
            &format!("run l.ron --set {settings}"),
            &[&format!(" {field}: ")],
        );
    }
}

/// The README of that decoder counts 430 cycles and the copies, of which 3 fill the list.
#[test]
fn the_public_list_decoder_has_its_published_cycles() {
    let config = repository("tests/conformance/list-4.ron");
    let report = Folder::new().json(&format!("latency '{}'", config.display()));
    assert_eq!(report["least_cycles"]["total"], 430 + 3);
}
