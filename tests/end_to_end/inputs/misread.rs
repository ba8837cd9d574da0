//! Files that can be read in more than one way: the likely slip gets a warning, and a sound file none.

use crate::common::Folder;

fn nr_mask(folder: &Folder, construction: &str) -> Vec<bool> {
    let report = folder.json(&format!("code fig3-p2 --set 'code={construction}'"));
    report["mask"]
        .as_str()
        .unwrap()
        .chars()
        .map(|digit| digit == '1')
        .collect()
}

fn digits(length: usize, is_one: impl Fn(usize) -> bool) -> String {
    (0..length)
        .map(|index| if is_one(index) { '1' } else { '0' })
        .collect()
}

fn indices(mask: &[bool], frozen: bool, first: usize) -> String {
    let listed = (0..mask.len()).filter(|&index| mask[index] == frozen);
    listed.map(|index| format!("{}\n", index + first)).collect()
}

/// The warnings on a set of `length` bits in a file with these fields.
fn set_warnings(folder: &Folder, length: usize, text: &str, fields: &str) -> String {
    folder.write("s.txt", text);
    folder.write(
        "c.ron",
        format!(
            "(code: (length: {length}, construction: File(path: \"s.txt\", content: {fields})))"
        ),
    );
    folder.exits(0, "latency c.ron").1
}

#[test]
fn a_slip_in_a_frozen_set_is_named() {
    let folder = Folder::new();
    for (length, k) in [(32, 8), (64, 32), (128, 80), (1024, 512)] {
        let mask = nr_mask(
            &folder,
            &format!("(length: {length}, construction: Nr(k: {k}))"),
        );
        let moved = |from: &dyn Fn(usize) -> usize| digits(length, |index| mask[from(index)]);
        let reversed = |index: usize| index.reverse_bits() >> (usize::BITS - length.ilog2());
        let bytes: String = moved(&|index| index)
            .as_bytes()
            .chunks(8)
            .map(|byte| format!("{}\n", str::from_utf8(byte).unwrap()))
            .collect();
        assert_eq!(
            set_warnings(&folder, length, &moved(&|index| index), "FrozenMask"),
            ""
        );
        for (text, fields, mend) in [
            (
                indices(&mask, true, 1),
                "FrozenIndices, first_index: 0",
                "`first_index: 1`",
            ),
            (
                indices(&mask, false, 0),
                "InformationIndices, first_index: 1",
                "`first_index: 0`",
            ),
            (
                indices(&mask, false, 0),
                "FrozenIndices, first_index: 0",
                "InformationIndices",
            ),
            (moved(&reversed), "FrozenMask", "`bit_reversed: true`"),
            (
                moved(&|index| length - 1 - index),
                "FrozenMask",
                "its bits in reverse order",
            ),
            (
                moved(&|index| index ^ 7),
                "FrozenMask",
                "reverse order within each 8 bits",
            ),
            (
                moved(&|index| index ^ 24),
                "FrozenMask",
                "its bytes in reverse order",
            ),
            (
                bytes,
                "FrozenMask, radix: 2, per_word: 8",
                "`msb_first: true`",
            ),
            (
                "0\n".to_string() + &indices(&mask, false, 0),
                "InformationIndices, first_index: 0",
                "header",
            ),
        ] {
            let warnings = set_warnings(&folder, length, &text, fields);
            assert!(
                warnings.contains(mend),
                "({length}, {k}), {mend}: {warnings}"
            );
        }
    }
    let scrambled = digits(64, |index| index * index % 7 < 2);
    assert!(set_warnings(&folder, 64, &scrambled, "FrozenMask").contains("badly"));
}

#[test]
fn a_rate_matched_set_is_sound() {
    let folder = Folder::new();
    for (k, e) in [
        (40, 70),
        (60, 90),
        (100, 130),
        (100, 400),
        (300, 600),
        (230, 768),
    ] {
        let mask = nr_mask(&folder, &format!("(construction: Nr(k: {k}, e: {e}))"));
        let text = digits(mask.len(), |index| mask[index]);
        assert_eq!(
            set_warnings(&folder, mask.len(), &text, "FrozenMask"),
            "",
            "K = {k}, E = {e}"
        );
    }
}

#[test]
fn a_mask_that_is_read_as_indices_is_called_a_mask() {
    let folder = Folder::new();
    folder.write("s.txt", "1 1 1 0 1 0 0 0");
    let construction = r#"File(path: "s.txt", content: FrozenIndices, first_index: 0)"#;
    folder.refuses(
        &format!("code fig3-p2 --set 'code.construction={construction}'"),
        &["FrozenMask"],
    );
}

/// Writes frames of a (64, 20) code as `llr.txt`, without the comment that states their order.
fn unstamped(folder: &Folder, options: &str) -> String {
    let design = "nr-sc --set code.length=64 --set code.construction.k=20";
    folder.run(&format!(
        "vectors {design} --frames 4 --ebn0 5 --no-corners --kinds txt {options}"
    ));
    let stamped = folder.read("vectors/llr.txt");
    folder.write("llr.txt", stamped.split_once('\n').unwrap().1);
    format!("run {design} --llr llr.txt")
}

#[test]
fn llrs_in_the_wrong_order_are_noticed() {
    let folder = Folder::new();
    for (written, read, warning) in [
        ("", "", None),
        ("--bit-reversed", "--llr-bit-reversed", None),
        ("--bit-reversed", "", Some("with --llr-bit-reversed")),
        ("", "--llr-bit-reversed", Some("without --llr-bit-reversed")),
    ] {
        let (_, warnings) = folder.exits(0, &format!("{} {read}", unstamped(&folder, written)));
        match warning {
            Some(warning) => assert!(warnings.contains(warning), "{warning}: {warnings}"),
            None => assert_eq!(warnings, ""),
        }
    }
}

#[test]
fn a_doubtful_reading_of_llrs_is_said() {
    let folder = Folder::new();
    let run =
        "run fig3-p2 --set llr=Fixed(channel_bits:6,internal_bits:8,fraction_bits:2) --llr l.txt";
    for (text, warning) in [
        ("2 2 2 2 2 2 2 2", None),
        ("2.5 2 2 2 2 2 2 2", None),
        (
            "2.00 2.00 2.00 2.00 2.00 2.00 2.00 2.00",
            Some("already quantised"),
        ),
        (
            "2 2 2 2 2 2 2 2\n2.5 2 2 2 2 2 2 2",
            Some("frame 1 has only whole numbers"),
        ),
        (
            "1,2,3,4,5,6,7,8\n2,2,2,2,2,2,2,2",
            Some("the first frame is 1, 2, 3"),
        ),
    ] {
        folder.write("l.txt", text);
        let (_, warnings) = folder.exits(0, run);
        match warning {
            Some(warning) => assert!(warnings.contains(warning), "{warning}: {warnings}"),
            None => assert_eq!(warnings, ""),
        }
    }
    for text in ["1 ".repeat(36), "1\n".repeat(72)] {
        folder.write("l.txt", text);
        folder.refuses(
            "run fig3-p2 --set 'code=(construction: Nr(k: 32, e: 36))' --llr l.txt",
            &["E = 36"],
        );
    }
}
