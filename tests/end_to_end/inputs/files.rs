//! Files as people save them give the same result as clean ones.

use crate::common::{Folder, column};

/// Two frames of a rate-1 code of length 4. Their u are 1011 and 0110 by x = u·F⊗F.
const BITS: [&str; 2] = ["1011", "0110"];
const CLEAN: &str = "-1.5 -2 3 -0.25\n1 -20 -3 4\n";

fn folder(llr: &str) -> Folder {
    let folder = Folder::new();
    folder.write(
        "c.ron",
        format!("(code: (construction: Mask(\"0000\")), llr: {llr})"),
    );
    folder
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn npy(header: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    b"\x93NUMPY\x01\x00"
        .iter()
        .copied()
        .chain((header.len() as u16).to_le_bytes())
        .chain(header.bytes())
        .chain(data)
        .collect()
}

#[test]
fn llrs_are_read_however_they_are_written() {
    let folder = folder("Float");
    let texts = [
        CLEAN,
        "\u{feff}# a comment\r\n\r\n-1.5,-2,3,-0.25\r\n1,-20,-3,4",
        "-1.5\t-2\t3\t-.25\r+1\t-2e1\t-3\t4\t\r",
        "sep=;\nLLRs of run 7;;;\na;b;c;d\n-1,5;-2;3;-0,25\n;;;\n1;-20;-3;4\n",
        "-1,5\t-2\t3\t-0,25\n1\t-20\t-3\t4\n",
        "\"llr0\",\"llr1\",\"llr2\",\"llr3\"\n\"-1.5\",\"-2\",\"3\",\"-0.25\"\n1,−20,-3,4\n",
        "\"-1,5\",\"-2\",\"3\",\"-0,25\"\n\"1\",\"-20\",\"-3\",\"4\"\n",
        "llr = [-1.5 -2 3 -0.25; 1 -Inf -3 4];  % MATLAB\n",
        "[[-1.5e+00 -2.0e+00\n   3.0e+00 -2.5e-01]\n [ 1.  -20.\n  -3.  4. ]]\n",
        "array([[-1.5, -2, 3, -0.25],\n       [1, -20, -3, 4]], dtype=float32)\n",
        "(-1.5, -2, 3, -0.25)\narray([1, -20, -3, 4])",
        "[np.float64(-1.5), np.float32(-2.0), np.int64(3), np.float64(-0.25)]\ntensor([1., -20., -3., 4.])",
        "%{\n9 9 9 9\n%}\n-1.5 -2 3 -0.25\n1 -20 -3 4",
        "LLR (natural)\n-1.5\n-2\n3\n-0.25\n1\n-20\n-3\n4\n",
        "-1,5\n-2\n3\n-0,25\n1\n-20\n-3\n4\n",
    ];
    let values = [-1.5f32, -2.0, 3.0, -0.25, 1.0, -20.0, -3.0, 4.0];
    let binary = [
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        [b"# caf\xe9\n", CLEAN.as_bytes()].concat(),
        npy(
            "{'descr': '<f4', 'fortran_order': False, 'shape': (2, 4), }",
            values.into_iter().flat_map(f32::to_le_bytes),
        ),
        npy(
            "{'descr': '<f4', 'fortran_order': False, 'shape': (8,), }",
            values.into_iter().flat_map(f32::to_le_bytes),
        ),
        npy(
            "{'descr': '>i2', 'fortran_order': True, 'shape': (2, 4), }",
            [-2i16, 1, -2, -20, 3, -3, -1, 4]
                .into_iter()
                .flat_map(i16::to_be_bytes),
        ),
    ];
    for content in texts.map(Vec::from).into_iter().chain(binary) {
        folder.write("llr.txt", &content);
        assert_eq!(
            column(&folder.json("run c.ron --llr llr.txt")["frames"], "bits"),
            BITS,
            "{}",
            String::from_utf8_lossy(&content)
        );
    }
    assert_eq!(
        column(
            &folder.json("run c.ron --llr llr.txt --frames 1 --seed 2")["frames"],
            "bits"
        ),
        BITS[..1]
    );
    folder.refuses("run c.ron --llr llr.txt --frames 3", &["2 frame(s)"]);
    for (text, option) in [
        ("1.5 2 -3 0.25\n-1 20 3 -4", "negated"),
        ("-1.5 3 -2 -0.25\n1 -3 -20 4", "bit-reversed"),
        ("-1.5 1\n-2 -20\n3 -3\n-0.25 4", "columns"),
    ] {
        folder.write("llr.txt", text);
        assert_eq!(
            column(
                &folder.json(&format!("run c.ron --llr llr.txt --llr-{option}"))["frames"],
                "bits"
            ),
            BITS
        );
    }
}

#[test]
fn doubtful_llrs_are_refused_with_the_cause() {
    let folder = folder("Fixed(channel_bits: 4, internal_bits: 6)");
    for (name, text, parts) in [
        (
            "l.txt",
            "1 2 3 4\n1 2 3\n",
            &["l.txt:2", "3 LLRs", "N is 4"][..],
        ),
        ("l.txt", "1 2 3 4 5 6 7 8\n", &["l.txt:1", "8 LLRs"]),
        ("l.txt", "1 2 NaN 4\n", &["l.txt:1", "NaN"]),
        ("l.txt", "1 2 3 4\nx y z w\n", &["l.txt:2", "`x`"]),
        ("l.txt", "1 2x 3 4\n1 2 3 4\n", &["l.txt:1", "`2x`"]),
        ("l.txt", "1,,2,3,4\n", &["l.txt:1", "empty"]),
        ("l.txt", "0,5\n1,-3\n2,7\n3,1\n", &["column of indices"]),
        ("l.txt", "[1 2 3 4\n", &["cut off"]),
        ("l.txt", "(1.5),2,3,(4)\n", &["l.txt:1", "`(1.5)`"]),
        ("l.txt", "1,2,3,4\n#DIV/0!,2,3,4\n", &["l.txt:2", "#DIV/0!"]),
        (
            "l.txt",
            "[[1 2 3 4]\n ...\n [1 2 3 4]]",
            &["l.txt:2", "left out"],
        ),
        ("l.txt", "a,1\nb,2\nc,3\nd,4", &["l.txt:1", "header"]),
        ("l.txt", "# nothing\n", &["no LLRs"]),
        ("l.txt", "0001\n1111\n0101\n1000\n", &["--llr-radix"]),
        ("l.mem", "1\n2\n3\n4\n", &["radix"]),
        ("l.hex", "1\n2\n13\n4\n", &["l.hex:3", "`13`"]),
        ("l.hex", "1\n2\n@5\n3\n4\n", &["l.hex:3", "address"]),
        (
            "l.coe",
            "memory_initialization_radix=16;\nmemory_initialization_vector=1,2,3,4",
            &["cut off"],
        ),
    ] {
        folder.write(name, text);
        folder.refuses(&format!("run c.ron --llr {name}"), parts);
    }
}

/// The first frame's channel LLRs, as the PEs see them.
fn loaded(folder: &Folder, options: &str) -> Vec<String> {
    folder.run(&format!("run c.ron --trace t.csv {options}"));
    let trace = folder.read("t.csv");
    let first: Vec<Vec<&str>> = trace
        .lines()
        .skip(1)
        .take(2)
        .map(|line| line.split(',').collect())
        .collect();
    [first[0][6], first[1][6], first[0][7], first[1][7]]
        .map(String::from)
        .into()
}

#[test]
fn whole_numbers_are_quantised_already_and_saturation_is_counted() {
    let folder = folder("Fixed(channel_bits: 4, internal_bits: 6, fraction_bits: 1)");
    folder.write("whole.txt", "1 -2 -8 99");
    folder.write("real.txt", "1 -1.25 0.2 3.5");
    assert_eq!(loaded(&folder, "--llr whole.txt"), ["1", "-2", "-7", "7"]);
    assert_eq!(
        loaded(&folder, "--llr whole.txt --llr-scale real"),
        ["2", "-4", "-7", "7"]
    );
    assert_eq!(loaded(&folder, "--llr real.txt"), ["2", "-3", "0", "7"]);
    assert!(
        folder
            .exits(0, "run c.ron --llr whole.txt")
            .1
            .contains("2 of 4 LLRs were saturated")
    );
}

#[test]
fn memory_images_hold_the_words_that_a_testbench_expects() {
    let folder = folder("Fixed(channel_bits: 6, internal_bits: 6)");
    folder.write("in.txt", "1 -2 31 -31");
    for (options, words) in [
        ("", "01 3e 1f 21"),
        ("--sign-magnitude", "01 22 1f 3f"),
        ("--llrs-per-word 2", "f81 85f"),
        (
            "--llrs-per-word 3 --msb-first --bit-reversed",
            "017fe 21000",
        ),
    ] {
        folder.run(&format!(
            "vectors c.ron --llr in.txt --no-corners --dir v {options}"
        ));
        assert_eq!(
            folder
                .read("v/llr.hex")
                .lines()
                .skip(1)
                .collect::<Vec<_>>()
                .join(" "),
            words
        );
        for kind in ["hex", "bin", "coe", "mif", "txt"] {
            assert_eq!(
                loaded(&folder, &format!("--llr v/llr.{kind}")),
                ["1", "-2", "31", "-31"],
                "{kind} {options}"
            );
        }
    }
    for (name, text, options) in [
        ("a.hex", "@0 01 FE /* two\nlines */ 1f // c\ne1", ""),
        ("a.txt", "0x01 0x3e 6'h1f 6'b10_0001", ""),
        (
            "a.mem",
            "07e\n7e1",
            "--llr-radix 16 --llr-per-word 2 --llr-msb-first",
        ),
        (
            "a.coe",
            "; c\nMEMORY_INITIALIZATION_RADIX = 10;\nmemory_initialization_vector = 1, -2,\n31, -31; c",
            "",
        ),
        ("a.mif", "000001\n111110\n011111\n100001", ""),
        (
            "a.mif",
            "% c %\nDEPTH = 4; WIDTH = 6;\nDATA_RADIX = DEC; -- c\nCONTENT\nBEGIN\n0 : 1 -2;\n[2..2] : 31;\n3 : -31;\nEND;",
            "",
        ),
    ] {
        folder.write(name, text);
        assert_eq!(
            loaded(&folder, &format!("--llr {name} {options}")),
            ["1", "-2", "31", "-31"],
            "{text}"
        );
    }
}

fn set_config(folder: &Folder, name: &str, fields: &str) {
    folder.write(
        "deep/c.ron",
        format!("(code: (length: 8, construction: File(path: \"{name}\", content: {fields})))"),
    );
}

#[test]
fn frozen_sets_are_read_in_every_form_relative_to_the_config() {
    let folder = Folder::new();
    for (name, text, fields) in [
        ("s.txt", "1111 1010\n", "FrozenMask"),
        (
            "s.csv",
            "info\r\n0\r\n0\r\n0\r\n0\r\n0\r\n1.0e+00\r\n0\r\nTRUE\r\n",
            "InformationMask",
        ),
        (
            "s.txt",
            "5 7",
            "InformationIndices, first_index: 0, bit_reversed: true",
        ),
        (
            "s.txt",
            "[0, 1, 2, 3, 4, 6]",
            "FrozenIndices, first_index: 0",
        ),
        (
            "s.txt",
            "[np.int64(5), np.uint16(7)]",
            "InformationIndices, first_index: 0",
        ),
        ("s.txt", "8;6", "InformationIndices, first_index: 1"),
        ("s.txt", "8 6 7 4 5 3 2 1", "MostReliableFirst, k: 2"),
        ("s.txt", "0 1 2 4 8 3 6 5 9 7", "LeastReliableFirst, k: 2"),
        ("s.pc", "8\nawgn\n*\n7 5 6 3 4 2 1 0", "Aff3ct, k: 2"),
        ("s.hex", "5f", "FrozenMask, per_word: 8"),
        (
            "s.mem",
            "1111\n1010",
            "FrozenMask, radix: 2, per_word: 4, msb_first: true",
        ),
    ] {
        folder.write(&format!("deep/{name}"), text);
        set_config(&folder, name, fields);
        assert_eq!(folder.json("code deep/c.ron")["mask"], "11111010", "{text}");
    }
    for (text, fields, parts) in [
        (
            "0 1\n1 2",
            "FrozenIndices, first_index: 0",
            &["s.txt:2", "repeated from line 1"][..],
        ),
        (
            "1 8",
            "FrozenIndices, first_index: 0",
            &["s.txt:1", "first_index"],
        ),
        (
            "1 2.5",
            "FrozenIndices, first_index: 0",
            &["s.txt:1", "2.5"],
        ),
        ("0 1 2 4", "FrozenMask", &["s.txt:1", "content"]),
        (
            "index,note\n3,a\n5,b",
            "FrozenIndices, first_index: 0",
            &["s.txt:2", "column 2"],
        ),
        (
            "[int(3), int(5)]",
            "FrozenIndices, first_index: 0",
            &["s.txt:1"],
        ),
        ("1110", "FrozenMask", &["4 bits"]),
        ("", "FrozenIndices, first_index: 0", &["no numbers"]),
        ("11111010", "FrozenMask, k: 6", &["2 information bits"]),
    ] {
        folder.write("deep/s.txt", text);
        set_config(&folder, "s.txt", fields);
        folder.refuses("code deep/c.ron", parts);
    }
}

#[test]
fn every_export_reads_back_and_a_slip_is_warned_of() {
    let folder = Folder::new();
    let mask = folder.json("code nr-sc")["mask"].clone();
    let reread = |file: &str, fields: &str| {
        format!("code nr-sc --set 'code.construction=File(path: \"{file}\", content: {fields})'")
    };
    for (options, fields) in [
        ("", "FrozenMask"),
        (
            "--content information-mask --bit-reversed",
            "InformationMask, bit_reversed: true",
        ),
        (
            "--content frozen-indices --first-index 1",
            "FrozenIndices, first_index: 1",
        ),
        (
            "--content information-indices",
            "InformationIndices, first_index: 0",
        ),
        ("--content most-reliable-first", "MostReliableFirst, k: 512"),
        (
            "--content least-reliable-first",
            "LeastReliableFirst, k: 512",
        ),
    ] {
        for file in ["s.txt", "s.hex", "s.bin", "s.coe", "s.mif"] {
            folder.run(&format!("code nr-sc --export {file} {options}"));
            assert_eq!(
                folder.json(&reread(file, fields))["mask"],
                mask,
                "{file} {options}"
            );
        }
    }
    folder.run("code nr-sc --export s.pc --export s.txt");
    folder.run("code nr-sc --export s.coe --per-word 24 --msb-first");
    assert_eq!(folder.json(&reread("s.pc", "Aff3ct, k: 512"))["mask"], mask);
    assert_eq!(folder.json(&reread("s.coe", "FrozenMask"))["mask"], mask);
    assert_eq!(folder.exits(0, &reread("s.txt", "FrozenMask")).1, "");
    assert!(
        folder
            .exits(0, &reread("s.txt", "InformationMask"))
            .1
            .contains("looks inverted")
    );
    assert!(
        folder
            .exits(0, &reread("s.txt", "FrozenMask, bit_reversed: true"))
            .1
            .contains("looks bit-reversed")
    );
}

#[test]
fn a_config_may_be_saved_in_any_encoding() {
    let folder = Folder::new();
    let text = "// café\r\n(code: (construction: Mask(\"1100\")))";
    for content in [
        format!("\u{feff}{text}").into_bytes(),
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        text.chars().map(|c| c as u8).collect(),
    ] {
        folder.write("c.ron", content);
        assert_eq!(folder.json("latency c.ron")["cycles"]["decode"], 6);
    }
}
