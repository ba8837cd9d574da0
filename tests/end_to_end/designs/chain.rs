//! The 5G chain in each command.

use serde_json::{Value, json};

use crate::common::{Folder, column};

fn payload(bits: usize) -> String {
    (0..bits)
        .map(|index| if index * index % 7 < 2 { '1' } else { '0' })
        .collect()
}

/// Writes two frames of `bits` payload bits as rx.txt, and returns the options that name the code.
fn receive(folder: &Folder, construction: &str, bits: usize) -> String {
    let code = format!("--set 'code.construction={construction}'");
    folder.write("a.txt", format!("{0}\n{0}\n", payload(bits)));
    let sent = folder.run(&format!("encode nr-uci {code} --payload a.txt"));
    folder.write("rx.txt", sent.replace('0', "7 ").replace('1', "-7 "));
    code
}

/// The last row of F^⊗n is all ones, and the one before it has ones in every other place.
#[test]
fn encode_works_for_any_code() {
    let folder = Folder::new();
    folder.write("a.txt", "# two payloads\n0001\n0 0 1 0\n");
    assert_eq!(
        folder.run("encode fig3-p2 --payload a.txt"),
        "11111111\n10101010\n"
    );
    let systematic = folder.json("encode fig3-p2 --set code.systematic=true --payload a.txt");
    assert_eq!(systematic["frames"][0]["transmitted"], "01101001");
    for (text, parts) in [
        ("0001\n001\n", ["a.txt:2", "3 bits"]),
        ("0 0 2 0", ["a.txt:1", "not a bit"]),
        ("", ["a.txt", "no numbers"]),
    ] {
        folder.write("a.txt", text);
        folder.refuses("encode fig3-p2 --payload a.txt", &parts);
    }
}

#[test]
fn received_llrs_decode_to_the_payload() {
    let folder = Folder::new();
    for (construction, bits) in [
        ("Uci(a: 13, e: 30)", 13),
        ("Uci(a: 19, e: 1100)", 19),
        ("Uci(a: 1013, e: 1087)", 1013),
        ("Dci(a: 7, e: 216, rnti: 5)", 7),
        ("Bch", 32),
        ("Nr(k: 230, e: 768)", 230),
    ] {
        let code = receive(&folder, construction, bits);
        let (stdout, stderr) = folder.exits(
            0,
            &format!("run nr-uci {code} --received rx.txt --format json"),
        );
        let run: Value = serde_json::from_str(&stdout).unwrap();
        assert_eq!(
            column(&run["frames"], "payload"),
            [payload(bits), payload(bits)],
            "{construction}"
        );
        assert_ne!(run["frames"][0]["crc_passed"], false);
        assert!(!stderr.contains("--llr"), "{stderr}");
    }
}

#[test]
fn both_segments_are_timed_traced_checked_and_written() {
    let folder = Folder::new();
    let code = receive(&folder, "Uci(a: 361, e: 1089)", 361)
        + " --set scheduler=Sc --set list=None --set pe.count=512";
    let run = folder.json(&format!(
        "run nr-uci {code} --received rx.txt --trace d.vcd"
    ));
    // Each segment has N = 512, and so takes 2N − 2 cycles.
    assert_eq!(
        (&run["code"]["segments"], &run["code"]["length"]),
        (&json!(2), &json!(512))
    );
    assert_eq!(column(&run["frames"], "cycles"), [2044, 2044]);
    assert_eq!(run["cycles"]["decode"], 2044);
    assert_eq!(run["throughput_bits_per_cycle"], 361.0 / 2044.0);

    let bits = r#"(strobe: "$fell(decoding)", value: "$past(u)", content: All)"#;
    folder.write(
        "m.ron",
        format!(r#"(scope: "polarsim", clock: "clk", decoding: "decoding", bits: {bits})"#),
    );
    let checked = folder.json(&format!(
        "check nr-uci d.vcd --map m.ron {code} --received rx.txt"
    ));
    assert_eq!(column(&checked["frames"], "data"), ["pass"; 4]);

    folder.run(&format!(
        "vectors nr-uci {code} --received rx.txt --frames 1 --no-corners --dir ."
    ));
    let again = folder.json(&format!("run nr-uci {code} --llr llr.hex"));
    assert_eq!(column(&again["frames"], "payload"), [payload(361)]);
    folder.write("odd.txt", "1 ".repeat(512));
    folder.refuses(
        &format!("run nr-uci {code} --llr odd.txt"),
        &["two segments"],
    );
}

#[test]
fn the_wrong_sign_the_wrong_option_and_the_wrong_rnti_are_told_apart() {
    let folder = Folder::new();
    let code = receive(&folder, "Dci(a: 40, e: 108, rnti: 5)", 40);
    let (stdout, stderr) = folder.exits(
        0,
        &format!("run nr-uci {code} --received rx.txt --set code.construction.rnti=6"),
    );
    assert!(
        stdout.contains("CRC fails") && stderr.is_empty(),
        "{stdout}{stderr}"
    );
    folder.refuses(
        &format!("run nr-uci {code} --llr rx.txt"),
        &["E = 108", "--received"],
    );

    folder.write(
        "rx.txt",
        folder.read("rx.txt").replace("-7", "+9").replace('7', "-9"),
    );
    let (_, stderr) = folder.exits(0, &format!("run nr-uci {code} --received rx.txt"));
    assert!(
        stderr.contains("opposite sign") && stderr.contains("with --llr-negated"),
        "{stderr}"
    );
    assert!(
        folder
            .run(&format!(
                "run nr-uci {code} --received rx.txt --llr-negated"
            ))
            .contains("CRC passes")
    );
    folder.write("n.txt", "1 ".repeat(128));
    folder.refuses(
        &format!("run nr-uci {code} --received n.txt"),
        &["N = 128", "--llr"],
    );
}

#[test]
fn sizes_outside_the_standard_are_refused_with_their_range() {
    let folder = Folder::new();
    for (setting, parts) in [
        (
            "code.construction=Uci(a:11,e:100)",
            ["construction.a", "Reed-Muller"],
        ),
        (
            "code.construction=Uci(a:1707,e:4000)",
            ["construction.a", "12 to 1706"],
        ),
        (
            "code.construction=Uci(a:12,e:20)",
            ["construction.e", "21 to 8192"],
        ),
        (
            "code.construction=Dci(a:141,e:864)",
            ["construction.a", "1 to 140"],
        ),
        (
            "code.construction=Dci(a:1,e:8193)",
            ["construction.e", "36 to 8192"],
        ),
        ("code.crc=Crc6", ["code.crc", "themselves"]),
        ("code.systematic=true", ["code.systematic", "themselves"]),
        ("code.length=1024", ["code.length", "N = 256"]),
        ("traffic=Rnti(3)", ["traffic", "Dci"]),
    ] {
        folder.refuses(&format!("latency nr-uci --set '{setting}'"), &parts);
    }
    let warning = |setting: &str| {
        folder
            .exits(0, &format!("latency nr-rate-matched --set '{setting}'"))
            .1
    };
    assert!(warning("code.construction=Nr(k:165,e:400,link:Downlink)").contains("164"));
    assert_eq!(
        warning("code.construction=Nr(k:164,e:400,link:Downlink)"),
        ""
    );
    assert!(
        folder
            .exits(
                0,
                "latency nr-uci --set code.construction.e=100 --set llr.overflow=Wrap"
            )
            .1
            .contains("shortened")
    );
}

/// Each of L paths passes a CRC of r bits by chance with probability 2^−r.
#[test]
fn noise_alone_raises_false_alarms_at_the_rate_of_the_crc() {
    let folder = Folder::new();
    let job = "ber nr-uci --set code.construction.a=16 --set traffic=Noise --max-frames 20000 --min-errors 0";
    for (list, paths) in [("None", 1.0), ("(size:4)", 4.0)] {
        let rate =
            folder.json(&format!("{job} --set 'list={list}'"))["points"][0]["false_alarm_rate"]
                .as_f64()
                .unwrap();
        assert!((rate * 64.0 / paths - 1.0).abs() < 0.2, "{rate}");
    }
    folder.refuses(&format!("{job} --erasure 0.1"), &["AWGN"]);
}

#[test]
fn the_distributed_crc_stops_noise_early_and_never_a_good_frame() {
    let folder = Folder::new();
    let point = |options: &str| {
        folder.json(&format!("ber nr-dci --max-frames 2000 {options}"))["points"][0].take()
    };
    let worst = folder.json("latency nr-dci")["cycles"]["decode"]
        .as_f64()
        .unwrap();
    let noise = point("--set traffic=Noise");
    assert!(noise["cycles"]["saved"].as_f64().unwrap() > 0.0);
    assert_eq!(
        noise["cycles"]["saved"],
        worst - noise["cycles"]["mean"].as_f64().unwrap()
    );
    assert_eq!(
        point("--set traffic=Noise --set crc_check.stop_early=false")["cycles"]["mean"],
        worst
    );
    assert_eq!(point("--set traffic=Rnti(1)")["false_alarm_rate"], 0.0);
    assert_eq!(
        point("--ebn0 3")["failures"].as_array().unwrap().len(),
        point("--ebn0 3 --set crc_check.stop_early=false")["failures"]
            .as_array()
            .unwrap()
            .len()
    );
}

#[test]
fn sweep_and_size_skip_what_the_standard_forbids_and_name_the_worst_code() {
    let folder = Folder::new();
    let grid = "nr-dci --set scheduler=Sc --set 'list=(size:8)' --vary code.construction.a=60,100,140 --vary code.construction.e=108,432";
    let sweep = folder.json(&format!("sweep {grid}"));
    // Neither 124 nor 164 bits fit in 108.
    assert_eq!(
        (&sweep["skipped"], &sweep["worst_cases"]),
        (&json!(2), &json!([5]))
    );
    assert!(folder.run(&format!("sweep {grid}")).contains("skipped: 2"));

    // N = 512 and K = 164 on P = 64 take 2N + (N/P)·log2(N/4P) + K cycles.
    let each = 1024 + 8 + 164;
    let sized = folder.json(&format!("size {grid} --cycles {} --decodes 44", 44 * each));
    assert_eq!(
        (&sized["pes"], &sized["codes"], &sized["skipped"]),
        (&json!(64), &json!(4), &json!(2))
    );
    assert_eq!(
        sized["worst_case"],
        "code.construction.a=140, code.construction.e=432"
    );
    assert_eq!(sized["worst_cycles"], 44 * each);
    folder.refuses(
        "size nr-dci --cycles 999 --vary pe.pipeline_cycles=0,999",
        &["pe.pipeline_cycles"],
    );
}
