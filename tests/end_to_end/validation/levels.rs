//! Small dumps, written as a string of levels for each signal.

use crate::common::Folder;

/// A dump of one-bit signals, a character to a cycle, whose changes share their time with the edge.
pub fn dump(signals: &[(&str, &str)]) -> String {
    let mut text =
        "$timescale 1 ns $end\n$scope module tb $end\n$var wire 1 ! clk $end\n".to_string();
    signals
        .iter()
        .for_each(|(name, _)| text += &format!("$var wire 1 {name} {name} $end\n"));
    text += "$upscope $end\n$enddefinitions $end\n";
    for cycle in 0..=signals[0].1.len() {
        text += &format!("#{}\n", 10 * cycle);
        signals.iter().for_each(|(name, levels)| {
            text.extend(
                levels
                    .get(cycle..=cycle)
                    .map(|level| format!("{level}{name}\n")),
            )
        });
        text += &format!("1!\n#{}\n0!\n", 10 * cycle + 5);
    }
    text
}

/// A decode of N = 2 takes two cycles, and the LLRs give u = 01.
pub fn small(signals: &[(&str, &str)], map: &str) -> Folder {
    let folder = Folder::new();
    folder.write("c.ron", "(code: (construction: Mask(\"00\")))");
    folder.write("llr.txt", "-1 -1\n-1 -1");
    folder.write("d.vcd", dump(signals));
    folder.write(
        "map.ron",
        format!("(clock: \"tb.clk\", decoding: \"tb.run\", {map})"),
    );
    folder
}
