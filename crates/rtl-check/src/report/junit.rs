//! A report as JUnit XML.

use sim::escape_markup;

use super::content::{Divergence, Report, Verdict};

/// One `<testcase>` of the XML.
struct Case {
    name: String,
    verdict: Verdict,
    message: String,
}

impl Case {
    fn of_frame(name: String, verdict: Verdict, error: Option<String>) -> Self {
        Self {
            name,
            verdict,
            message: error.unwrap_or_default(),
        }
    }

    fn xml(&self, suite: &str) -> String {
        let body = match self.verdict {
            Verdict::NotChecked => "<skipped/>".into(),
            Verdict::Pass => String::new(),
            Verdict::Fail => format!("<failure message=\"{}\"/>", escape_markup(&self.message)),
        };
        format!(
            "  <testcase classname=\"{suite}\" name=\"{}\">{body}</testcase>\n",
            self.name
        )
    }
}

impl Report {
    fn cases(&self) -> Vec<Case> {
        let verdict = if self.problems.is_empty() {
            Verdict::Pass
        } else {
            Verdict::Fail
        };
        let mut cases = vec![Case {
            name: "dump".into(),
            verdict,
            message: self.problems.join("; "),
        }];
        for frame in &self.frames {
            let value_error = frame.value_error.as_ref().map(ToString::to_string);
            let name = |what: &str| format!("frame {} {what}", frame.frame);
            cases.push(Case::of_frame(
                name("timing"),
                frame.timing,
                frame.timing_error.as_deref().map(Divergence::to_string),
            ));
            cases.push(Case::of_frame(
                name("data"),
                frame.data,
                value_error.or(frame.data_error.as_deref().map(Divergence::to_string)),
            ));
        }
        cases
    }

    /// The report as JUnit XML. It has one test for the dump as a whole, and two for each frame: timing and
    /// data.
    pub fn junit(&self) -> String {
        let cases = self.cases();
        let count = |verdict: Verdict| cases.iter().filter(|case| case.verdict == verdict).count();
        let suite = escape_markup(&self.name);
        let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n");
        xml += &format!(
            "<testsuite name=\"{suite}\" tests=\"{}\" failures=\"{}\" errors=\"0\" skipped=\"{}\">\n",
            cases.len(),
            count(Verdict::Fail),
            count(Verdict::NotChecked)
        );
        for case in &cases {
            xml += &case.xml(&suite);
        }
        xml += &format!(
            "  <system-out>{}</system-out>\n",
            escape_markup(&self.text())
        );
        xml + "</testsuite>\n</testsuites>\n"
    }
}
