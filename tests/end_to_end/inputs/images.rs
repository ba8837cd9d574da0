//! Memory images that other tools write: their widths, comments and addresses.

use crate::common::Folder;

/// What `run` makes of an image, with 6-bit channel LLRs and N = 4.
struct Read {
    llrs: Vec<i32>,
    warnings: String,
}

fn with_image(name: &str, text: &str) -> Folder {
    let folder = Folder::new();
    folder.write(
        "c.ron",
        "(code: (construction: Mask(\"0000\")), llr: Fixed(channel_bits: 6, internal_bits: 8))",
    );
    folder.write(name, text);
    folder
}

#[track_caller]
fn read(name: &str, text: &str, options: &str) -> Read {
    let folder = with_image(name, text);
    let (_, warnings) = folder.exits(
        0,
        &format!("vectors c.ron --llr {name} {options} --no-corners --kinds txt"),
    );
    let written = folder.read("vectors/llr.txt");
    let numbers = written.lines().skip(1).flat_map(str::split_whitespace);
    Read {
        llrs: numbers.map(|llr| llr.parse().unwrap()).collect(),
        warnings,
    }
}

fn mif(width: u32, radix: &str, words: &str) -> String {
    format!("WIDTH={width};\nDEPTH=4;\nDATA_RADIX={radix};\nCONTENT BEGIN\n0 : {words};\nEND;\n")
}

fn coe(radix: u32, words: &str) -> String {
    format!("memory_initialization_radix={radix};\nmemory_initialization_vector={words};\n")
}

#[test]
fn a_wider_image_keeps_its_signs_and_saturates() {
    for (name, text, options) in [
        ("a.hex", "01 fe 28 d8".into(), ""),
        ("a.hex", "001 ffe 028 fd8".into(), "--llr-per-word 1"),
        ("a.hex", "fe01 d828".into(), "--llr-per-word 2"),
        ("a.hex", "01 82 28 a8".into(), "--llr-sign-magnitude"),
        ("a.hex", "01 7e 28 58".into(), "--llr-bits 7"),
        ("a.txt", "8'h01 8'shfe 8'd40 7'b1011000".into(), ""),
        ("a.bin", "0000001 1111110 0101000 1011000".into(), ""),
        ("a.coe", coe(10, "1,-2,40,-40"), ""),
        ("a.mif", mif(8, "DEC", "1 -2 40 -40"), ""),
        ("a.mif", mif(8, "UNS", "1 254 40 216"), ""),
        ("a.mif", mif(7, "HEX", "1 7e 28 58"), ""),
    ] {
        let read = read(name, &text, options);
        assert_eq!(read.llrs, [1, -2, 31, -31], "{text}");
        assert!(
            read.warnings.contains("2 of 4 LLRs were saturated"),
            "{text}"
        );
    }
    assert_eq!(
        read("a.mif", &mif(8, "DEC", "1 2 40 4"), "").llrs,
        [1, 2, 31, 4]
    );
}

#[test]
fn a_narrower_image_keeps_its_signs() {
    for (name, text, options) in [
        ("a.bin", "00001 11110 01111 10000".into(), ""),
        ("a.mif", mif(5, "BIN", "1 11110 1111 10000"), ""),
        ("a.mif", mif(5, "HEX", "01 1e 0f 10"), ""),
        ("a.hex", "01 1e 0f 10".into(), "--llr-bits 5"),
        ("a.txt", "5'h01 5'h1e 5'h0f 5'h10".into(), ""),
        ("a.bin", "1111000001 1000001111".into(), "--llr-per-word 2"),
    ] {
        assert_eq!(read(name, &text, options).llrs, [1, -2, 15, -16], "{text}");
    }
}

#[test]
fn where_the_file_does_not_show_its_width_the_reading_is_said() {
    for (name, text, llrs, warning) in [
        ("a.hex", "01 3e 1f 21".into(), [1, -2, 31, -31], ""),
        (
            "a.hex",
            "01 1e 0f 10".into(),
            [1, 30, 15, 16],
            "no item is negative",
        ),
        (
            "a.coe",
            coe(10, "1,62,31,40"),
            [1, -2, 31, -24],
            "read as negative",
        ),
        (
            "a.mif",
            mif(8, "HEX", "01 3e 1f 28"),
            [1, -2, 31, -24],
            "read as 6 bits",
        ),
    ] {
        let read = read(name, &text, "");
        assert_eq!(read.llrs, llrs, "{text}");
        assert!(read.warnings.contains(warning), "{}", read.warnings);
        assert_eq!(
            read.warnings.is_empty(),
            warning.is_empty(),
            "{}",
            read.warnings
        );
    }
    for (name, text, options, parts) in [
        ("a.hex", "01 7e 28 58".into(), "", ["7 bits", "6 bits"]),
        ("a.coe", coe(10, "1,254,3,4"), "", ["8 bits", "--llr-bits"]),
        (
            "a.hex",
            "e1 0f".into(),
            "--llr-per-word 2",
            ["8 bits", "take 12"],
        ),
    ] {
        with_image(name, &text).refuses(&format!("run c.ron --llr {name} {options}"), &parts);
    }
}

#[test]
fn a_mark_within_a_comment_opens_nothing() {
    for (name, text) in [
        ("a.hex", "// from */*.csv\n01 3e\n/* more */ 03 04"),
        ("a.hex", "/* a // b */ 01 3e\n03 /* -- */ 04"),
        (
            "a.coe",
            "; in /*\nmemory_initialization_radix=10;\nmemory_initialization_vector=1,-2,3,4; */",
        ),
        (
            "a.mif",
            "-- 5%\nDEPTH=4;\nCONTENT BEGIN\n0 : 1 3e; -- 9%\n% -- % 2 : 3 4;\nEND;",
        ),
        (
            "a.mif",
            "-- the content of the ROM\n000001\n111110\n000011\n000100",
        ),
    ] {
        assert_eq!(read(name, text, "").llrs, [1, -2, 3, 4], "{text}");
    }
    with_image("a.hex", "1 2 3 4\n/* 1 2 3 4")
        .refuses("run c.ron --llr a.hex", &["a.hex:2", "never closed"]);
}

#[test]
fn words_go_to_their_addresses() {
    for (name, text) in [
        ("a.hex", "@2 00 05 @0 00 3d"),
        (
            "a.mif",
            "DEPTH=4;\nDATA_RADIX=DEC;\nCONTENT BEGIN\n[0..3] : 0;\n3 : 5;\n1 : -3;\nEND;",
        ),
        // Intel HEX by bytes, and by words as Quartus writes it.
        ("a.hex", ":04000000003D0005BA\n:00000001FF"),
        (
            "a.hex",
            ":0100000000FF\n:01000100FD01\n:0100020000FD\n:0100030005F7\n:00000001FF",
        ),
    ] {
        assert_eq!(read(name, text, "").llrs, [0, -3, 0, 5], "{text}");
    }
    let packed = ":020000000F40AF\n:020001000140BC\n:00000001FF";
    assert_eq!(
        read("a.hex", packed, "--llr-per-word 2").llrs,
        [0, -3, 0, 5]
    );
    for (text, part) in [
        (":04000000003D0005BB\n:00000001FF", "checksum"),
        (":04000000003D0005BA", "cut off"),
    ] {
        with_image("a.hex", text).refuses("run c.ron --llr a.hex", &["a.hex:1", part]);
    }
}
