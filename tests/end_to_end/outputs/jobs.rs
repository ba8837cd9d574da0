//! Sweeps, sizing and error-rate jobs: their limits, shards and checkpoints.

use std::time::Duration;

use serde_json::{Value, json};

use crate::common::{Folder, column};

const BER: &str = "ber nr-fast-ssc --set code.length=128 --set code.construction.k=64";

#[test]
fn a_sweep_marks_its_front_and_carries_on_past_an_invalid_point() {
    let points = &Folder::new()
        .json("sweep fig3-p1 --vary scheduler=Sc,Ssc --vary pe.count=0:2,N/2,2^3")["points"];
    assert_eq!(
        json!(column(points, "cycles")),
        json!([null, 24, 16, 14, 14, null, 20, 12, 10, 10])
    );
    assert_eq!(
        column(points, "pareto"),
        [
            false, false, false, false, false, false, true, true, true, false
        ]
    );
    assert!(points[0]["error"].as_str().unwrap().contains("pe.count"));
}

#[test]
fn a_sweep_over_p_walks_the_tree_once() {
    assert_eq!(
        Folder::new()
            .exits(0, "-v sweep paper-bec --vary pe.count=1:40")
            .1
            .matches("walking the tree")
            .count(),
        1
    );
}

#[test]
fn a_family_of_5g_codes_has_a_worst_case_and_shards_merge_to_the_whole() {
    let folder = Folder::new();
    let sweep = "sweep nr-rate-matched --vary code.construction.k=40:60:220 --vary code.construction.e=200,500,1000";
    let whole = folder.json(sweep);
    let slowest = column(&whole["points"], "cycles")
        .iter()
        .filter_map(Value::as_u64)
        .max();
    assert_eq!(
        whole["points"][whole["worst_cases"][0].as_u64().unwrap() as usize]["cycles"].as_u64(),
        slowest
    );
    (1..=5).for_each(|i| drop(folder.run(&format!("{sweep} --shard {i}/5 -o {i}.json"))));
    assert_eq!(
        folder.json("merge 5.json 1.json 2.json 3.json 4.json"),
        whole
    );
}

#[test]
fn size_finds_the_smallest_p_or_says_that_there_is_none() {
    let folder = Folder::new();
    for (target, pes) in [
        ("--cycles 2080", json!(64)),
        ("--latency-us 4.16", json!(64)),
        ("--throughput-mbps 25", json!(1)),
        ("--within-percent 0", json!(512)),
        ("--cycles 2045", Value::Null),
    ] {
        assert_eq!(
            folder.json(&format!("size nr-sc {target}"))["pes"],
            pes,
            "{target}"
        );
    }
    // With port conflicts, more PEs are not always faster.
    let cycles = column(
        &folder.json("sweep nr-pipelined --vary pe.count=1:512")["points"],
        "total_cycles",
    );
    for limit in [520, 540, 600, 900] {
        let first = cycles
            .iter()
            .position(|cycles| cycles.as_u64().unwrap() <= limit)
            .map(|i| i + 1);
        assert_eq!(
            folder.json(&format!("size nr-pipelined --cycles {limit}"))["pes"],
            json!(first)
        );
    }
}

#[test]
fn counts_do_not_depend_on_threads_or_shards() {
    let folder = Folder::new();
    let job = format!("{BER} --ebn0 1,4,12 --max-frames 30001 --min-errors 150");
    let whole = folder.json(&format!("{job} --threads 1"));
    assert_eq!(
        column(&whole["points"], "upper_bound"),
        [false, false, true]
    );
    assert_eq!(
        [
            &whole["points"][0]["frame_errors"],
            &whole["points"][2]["frames"]
        ],
        [150, 30_001]
    );
    assert_eq!(folder.json(&format!("{job} --threads 5")), whole);
    assert_ne!(
        folder.json(&format!("{job} --seed 2"))["points"],
        whole["points"]
    );
    (1..=3).for_each(|i| drop(folder.run(&format!("{job} --shard {i}/3 --checkpoint {i}.json"))));
    assert_eq!(folder.json("merge 3.json 1.json 2.json"), whole);

    folder.run(&format!("{job} --shard 3/3 --seed 2 -o other.json"));
    folder.write(
        "unfinished.json",
        folder
            .read("3.json")
            .replace("\"complete\": true", "\"complete\": false"),
    );
    folder.refuses("merge 1.json 3.json", &["missing: 2/3"]);
    folder.refuses(
        "merge 1.json 2.json 3.json 2.json",
        &["shard 2/3 is also in 2.json"],
    );
    folder.refuses(
        "merge 1.json 2.json other.json",
        &["other.json", "limits.seed"],
    );
    folder.refuses(
        "merge 1.json 2.json unfinished.json",
        &["unfinished.json", "3/3"],
    );
    folder.refuses(
        &format!("{job} --shard 1/3 --checkpoint 1.json --set pe.count=2"),
        &["1.json", "pe.count"],
    );
}

#[test]
fn a_killed_job_resumes_to_the_same_result() {
    let folder = Folder::new();
    let stored = || {
        std::fs::read_to_string(folder.path("c.json"))
            .map_or(Value::Null, |text| serde_json::from_str(&text).unwrap())
    };
    let job =
        |frames: u64| format!("{BER} --ebn0 5 --threads 1 --min-errors 1e15 --max-frames {frames}");
    let mut child = folder
        .command(&format!("{} --checkpoint c.json", job(1 << 40)))
        .spawn()
        .unwrap();
    while stored()["points"][0]["frames"].as_u64().unwrap_or(0) == 0 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(20));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    // The job is shortened to end soon after the point at which it was killed.
    let mut checkpoint = stored();
    let frames = checkpoint["points"][0]["frames"].as_u64().unwrap() + 5000;
    checkpoint["job"]["limits"]["max_frames"] = frames.into();
    folder.write("c.json", checkpoint.to_string());
    assert_eq!(
        folder.json(&format!("{} --checkpoint c.json", job(frames))),
        folder.json(&job(frames))
    );
}

#[test]
fn a_failing_frame_replays_in_run_and_in_vectors() {
    let folder = Folder::new();
    let failure =
        folder.json("ber nr-fast-ssc --ebn0 2.5 --min-errors 3 --seed 7")["points"][0]["failures"]
            [2]
        .clone();
    let frame = format!(
        "nr-fast-ssc --ebn0 2.5 --seed 7 --first-frame {}",
        failure[0]
    );
    let replayed = folder.json(&format!("run {frame}"))["frames"][0].clone();
    assert_eq!(replayed["bit_errors"], failure[1]);
    folder.run(&format!("vectors {frame} --no-corners"));
    assert_eq!(
        folder.json("run nr-fast-ssc --llr vectors/llr.coe")["frames"][0]["bits"],
        replayed["bits"]
    );
    assert_eq!(
        folder
            .read("vectors/bits.bin")
            .lines()
            .skip(1)
            .collect::<String>(),
        replayed["bits"]
    );
}

#[test]
fn compare_and_sweep_add_the_error_rate_of_ber() {
    let folder = Folder::new();
    let point = folder.json("ber nr-ssc --ebn0 2 --set llr.channel_bits=4")["points"][0].clone();
    assert_eq!(
        folder.json("compare nr-ssc --ebn0 2 --set llr.channel_bits=4")["designs"][0]["error_rate"],
        point
    );
    assert_eq!(
        folder.json("sweep nr-ssc --ebn0 2 --vary llr.channel_bits=4:5")["points"][0]["error_rate"],
        point
    );
}

#[test]
fn a_slurm_script_keeps_the_users_text_as_text() {
    let folder = Folder::new();
    let job = r#"ber fig3-p2 --ebn0 1 --set 'name="$(touch made) `x` \u{27};"'"#;
    folder.write(
        "job.sh",
        folder.run(&format!("slurm --shards 2 --dir 'a b' --print -- {job}")),
    );
    let done = folder.shell(
        "mkdir 'a b' && for i in 1 2; do SLURM_ARRAY_TASK_ID=$i sh job.sh shard; done && sh job.sh merge",
    );
    assert!(
        done.status.success() && !folder.path("made").exists(),
        "{done:?}"
    );
    assert_eq!(
        serde_json::from_str::<Value>(&folder.read("a b/merged.json")).unwrap(),
        folder.json(job)
    );
    folder.refuses("slurm --shards 2 --dir d -- ber nr-scc", &["nr-sc"]);
}

/// Submits to a stand-in for sbatch that keeps Slurm's default limit on arrays, and refuses the
/// partition `none`. Returns the exit status and the options of each call.
#[cfg(unix)]
fn submit(folder: &Folder, options: &str) -> (Option<i32>, Vec<String>) {
    let mock = r#"#!/bin/sh
case "$*" in *--array=1-[0-9][0-9][0-9][1-9]*|*--array=1-[2-9]000*|*=none*) exit 1;; esac
echo "$*" >>calls
wc -l <calls | tr -d ' '
"#;
    folder.write("bin/sbatch", mock);
    folder.write("calls", "");
    let line =
        format!("chmod +x bin/sbatch; PATH=$PWD/bin:$PATH polarsim slurm --dir job {options}");
    let status = folder.shell(&line).status.code();
    (
        status,
        folder.read("calls").lines().map(String::from).collect(),
    )
}

#[cfg(unix)]
#[test]
fn a_slurm_job_is_resumed_with_other_options_but_not_replaced_once_submitted() {
    let folder = Folder::new();
    for (options, status) in [
        ("--shards 3 --sbatch=--partition=none -- ber fig3-p2", 2),
        ("--shards 2 --sbatch=--time=1:00 -- ber fig3-p2", 0),
        ("--shards 2 --sbatch=--time=4:00:00 -- ber fig3-p2", 0),
        ("--shards 3 -- ber fig3-p2", 2),
        ("--shards 2 -- ber fig3-p2 --seed 2", 2),
    ] {
        assert_eq!(submit(&folder, options).0, Some(status), "{options}");
    }
    assert!(folder.read("job/job.sh").contains("--time=4:00:00"));
}

#[cfg(unix)]
#[test]
fn one_merge_follows_arrays_that_slurm_accepts() {
    let folder = Folder::new();
    let options = "--sbatch=--array=%20 --sbatch=--dependency=afterok:77 --sbatch=--qos=low";
    let (status, calls) = submit(&folder, &format!("--shards 1500 {options} -- ber fig3-p2"));
    assert_eq!((status, calls.len()), (Some(0), 3));
    assert!(calls[0].contains("--array=1-1000%20") && calls[0].contains("afterok:77"));
    assert!(
        calls[1].contains("--array=1-500%20") && calls[1].contains("low --dependency=afterany:1 ")
    );
    assert!(calls[2].contains("--dependency=afterany:1:2 ") && calls[2].contains("--qos=low"));
    assert!(!calls[2].contains("--array") && !calls[2].contains("afterok"));

    assert!(calls[1].ends_with("shard 1000"));
    assert!(
        folder
            .shell("SLURM_ARRAY_TASK_ID=7 sh job/job.sh shard 1000")
            .status
            .success()
    );
    assert!(folder.path("job/shard-1007.json").exists());
}
