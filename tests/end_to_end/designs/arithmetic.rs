//! Fixed-point formats as a user meets them, on frames that are small enough to work out on paper.

use serde_json::json;

use crate::common::{Folder, column};

/// A folder with `c.ron` and `l.txt`.
fn folder(mask: &str, llr: &str, llrs: &str) -> Folder {
    let folder = Folder::new();
    folder.write(
        "c.ron",
        format!("(code: (construction: Mask(\"{mask}\")), llr: Fixed(channel_bits: 4, {llr}))"),
    );
    folder.write("l.txt", llrs);
    folder
}

#[test]
fn signs_and_magnitudes_differ_on_ties() {
    for (signs, scheduler, mask, llrs, bits) in [
        // f(0, −3) is −0.
        ("Off", "Sc", "00", "0 -3", "01"),
        ("Pes(First)", "Sc", "00", "0 -3", "11"),
        ("Leaves(First)", "Sc", "00", "0 -3", "01"),
        ("Leaves(First)", "TwoBit", "00", "0 -3", "11"),
        // The terms of g cancel.
        ("Off", "Sc", "10", "-2 2", "0"),
        ("Pes(First)", "Sc", "10", "-2 2", "1"),
        ("Pes(Second)", "Sc", "10", "-2 2", "0"),
        ("Pes(Second)", "Sc", "10", "2 -2", "1"),
        // The leaf gets f(0, −3) and f(5, 5), and only PEs with signs hand it a −0.
        ("Pes(First)", "TwoBit", "0011", "0 5 -3 5", "10"),
        ("Leaves(First)", "TwoBit", "0011", "0 5 -3 5", "00"),
    ] {
        let llr = format!("internal_bits: 4, sign_magnitude: {signs}");
        let run = folder(mask, &llr, llrs).json(&format!(
            "run c.ron --llr l.txt --set scheduler={scheduler}"
        ));
        assert_eq!(run["frames"][0]["bits"], bits, "{signs} {scheduler} {llrs}");
    }
}

#[test]
fn a_trace_has_minus_zero_only_where_it_decides() {
    let folder = folder("00", "internal_bits: 4, sign_magnitude: Pes(First)", "0 -3");
    folder.run("run c.ron --llr l.txt --trace signs.jsonl");
    assert!(folder.read("signs.jsonl").contains(r#""results":[-0.0]"#));
    assert!(folder.run("trace signs.jsonl --explain 1").contains("-0"));

    folder.run("run c.ron --llr l.txt --set llr=Float --trace float.jsonl");
    assert!(folder.read("float.jsonl").contains(r#""results":[0]"#));
}

#[test]
fn minus_zero_in_an_image_is_not_dropped_silently() {
    let folder = folder("00", "internal_bits: 4, sign_magnitude: Pes(First)", "");
    folder.write("l.hex", "8\nb\n");
    let run = "run c.ron --llr l.hex --llr-sign-magnitude";
    assert!(folder.exits(0, run).1.contains("1 LLRs are −0"));
    let in_twos_complement = format!("{run} --set llr.sign_magnitude=Off");
    assert_eq!(folder.exits(0, &in_twos_complement).1, "");
}

#[test]
fn a_run_counts_its_overflows_by_stage_and_by_frame() {
    // In the first frame, g gives 14 and 9 at stage 1, and 7 + 2 and 7 + 7 at stage 0.
    let folder = folder("0000", "internal_bits: 4", "7 2 7 7\n1 1 1 1");
    let run = folder.json("run c.ron --llr l.txt");
    assert_eq!(column(&run["frames"], "overflows"), [4, 0]);
    assert_eq!(
        run["overflows"],
        json!([{"stage": 0, "f": 0, "g": 2}, {"stage": 1, "f": 0, "g": 2}])
    );
    assert!(
        folder
            .run("run c.ron --llr l.txt")
            .contains("stage 1: 0 of f, 2 of g")
    );

    let growing = "run c.ron --llr l.txt --set llr.internal_bits=[6,5]";
    assert!(
        folder
            .run(growing)
            .contains("no result saturated or wrapped")
    );
    assert!(folder.json("run c.ron --set llr=Float")["overflows"].is_null());
}

#[test]
fn a_list_counts_the_overflows_of_its_paths_and_not_of_empty_slots() {
    // After u0 there are two paths, whose g are 7 + 7 and 7 − 7. A frozen u0 leaves only the first.
    for (mask, llrs, overflows) in [
        ("00", "7 7", 1),
        ("10", "7 7", 1),
        ("10", "7 -7", 0),
        ("00", "7 -7", 1),
    ] {
        for scheduler in ["Sc", "TwoBit"] {
            let run = folder(mask, "internal_bits: 4", llrs).json(&format!(
                "run c.ron --llr l.txt --set list=(size:8) --set scheduler={scheduler}"
            ));
            assert_eq!(
                run["frames"][0]["overflows"], overflows,
                "{mask} {llrs} {scheduler}"
            );
        }
    }
}
