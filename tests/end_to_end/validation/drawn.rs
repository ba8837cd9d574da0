//! Dumps of a tiny decoder that are drawn by hand, each with a map of its signals.

use serde_json::Value;

use super::levels::dump;
use crate::common::Folder;

/// A dump of a decoder for N = 2, whose decode takes two cycles. Both LLRs are −1, which gives u = 01.
#[derive(Clone)]
pub struct Case {
    pub frame: &'static str,
    /// Each signal with its level at each edge. A dot is 0.
    pub signals: Vec<(&'static str, &'static str)>,
}

/// Two frames, as close together as they may be. The lead is 1 + 2 + 1 cycles, and the tail 2 + 1.
pub fn whole() -> Case {
    Case {
        frame: "start_cycles: 1, load_width_llrs: 1, setup_cycles: 1, unload_width_bits: 1, finish_cycles: 1",
        signals: vec![
            ("start", ".1........1..........."),
            ("load_", "..11.......11........."),
            ("run__", ".....11.......11......"),
            ("valid", ".......11.......11...."),
            ("bit__", "........1........1...."),
            ("done_", "..........1........1.."),
        ],
    }
}

impl Case {
    /// The same dump with other levels of one signal, or with one more signal.
    pub fn with(&self, name: &'static str, levels: &'static str) -> Self {
        let mut case = self.without(&[name]);
        case.signals.push((name, levels));
        case
    }

    pub fn without(&self, names: &[&str]) -> Self {
        let mut case = self.clone();
        case.signals.retain(|(name, _)| !names.contains(name));
        case
    }

    pub fn with_frame(&self, frame: &'static str) -> Self {
        Self {
            frame,
            ..self.clone()
        }
    }

    /// The map, which has a field for each signal of the dump.
    fn map(&self) -> String {
        let mut map = String::from(r#"(clock: "clk", "#);
        for (name, _) in &self.signals {
            map += match *name {
                "start" => r#"start: "start", "#,
                "done_" => r#"done: "done_", "#,
                "run__" => r#"decoding: "run__", "#,
                "is_f_" => r#"f: "is_f_", "#,
                "wait_" => r#"waiting: "wait_", "#,
                "reset" => r#"reset: "reset", "#,
                "load_" => r#"llrs: (strobe: "load_", value: "4'hf"), "#,
                "valid" => r#"bits: (strobe: "valid", value: "bit__", content: All), "#,
                "s_val" => r#"llrs: (strobe: "s_val && s_rdy", value: "4'hf"), "#,
                "m_val" => {
                    r#"bits: (strobe: "m_val && m_rdy", value: "bit__", content: All),
                       waiting: "s_rdy && !s_val || m_val && !m_rdy", "#
                }
                "late_" => {
                    r#"bits: (strobe: "late_", value: "bit__", content: All, overlaps_next_frame: true), "#
                }
                _ => "",
            };
        }
        map + ")"
    }

    #[track_caller]
    pub fn check(&self, status: i32) -> Value {
        let folder = Folder::new();
        let config = format!(
            r#"(code: (construction: Mask("00")), llr: Fixed(channel_bits: 4, internal_bits: 4), frame: ({}))"#,
            self.frame
        );
        folder.write("c.ron", config);
        folder.write("map.ron", self.map());
        let levels: Vec<String> = self
            .signals
            .iter()
            .map(|(_, levels)| levels.replace('.', "0"))
            .collect();
        let names = self.signals.iter().map(|(name, _)| *name);
        let signals: Vec<(&str, &str)> = names.zip(levels.iter().map(String::as_str)).collect();
        folder.write("d.vcd", dump(&signals));
        let (report, _) = folder.exits(status, "check c.ron d.vcd --map map.ron --format json");
        serde_json::from_str(&report).unwrap()
    }

    #[track_caller]
    pub fn passes(&self) -> Value {
        self.check(0)
    }

    #[track_caller]
    pub fn fails(&self, reason: &str) {
        let report = self.check(1).to_string();
        assert!(report.contains(reason), "{report}");
    }
}

/// The signals that a report lists as not judged, with what is free, as text.
pub fn not_judged(report: &Value, signal: &str) -> String {
    let entries = report["not_judged"].as_array().unwrap().iter();
    let own = entries.filter(|entry| entry["signal"] == signal);
    own.map(|entry| entry["what"].as_str().unwrap()).collect()
}
