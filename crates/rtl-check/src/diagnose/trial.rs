//! Tries a setting on the cycles that the RTL showed, before a hint offers it.

use sim::Design;

use crate::configs::Config;
use crate::judge::{Planner, Probe, Seen};

/// Changes of a config that belong together, each as a path and a value for `--set`.
pub(super) type Settings = Vec<(String, String)>;

/// One line of advice.
#[derive(Clone)]
pub(crate) struct Hint {
    pub(crate) text: String,
    /// The numbers of the configs whose cycles the hint's setting would change. The list is empty if the hint
    /// offers no setting.
    pub(super) changed_configs: Vec<usize>,
}

impl From<String> for Hint {
    fn from(text: String) -> Self {
        Self {
            text,
            changed_configs: Vec::new(),
        }
    }
}

/// Something regular in how the RTL's cycles differ from the model's, and how a config might say the same.
pub(super) struct Finding {
    pub(super) what: String,
    /// The settings in words, which are shown only if one of `choices` helps.
    pub(super) remedy: String,
    pub(super) choices: Vec<Settings>,
}

impl Finding {
    /// A finding that offers no setting.
    pub(super) fn plain(what: impl Into<String>) -> Self {
        Self {
            what: what.into(),
            remedy: String::new(),
            choices: Vec::new(),
        }
    }

    /// A finding whose remedy is all of `settings`.
    pub(super) fn with(what: impl Into<String>, settings: &[(&str, String)]) -> Self {
        let in_words: Vec<String> = settings
            .iter()
            .map(|(path, value)| format!("{path}: {value}"))
            .collect();
        let settings = settings
            .iter()
            .map(|(path, value)| (path.to_string(), value.clone()));
        Self {
            what: what.into(),
            remedy: in_words.join(", "),
            choices: vec![settings.collect()],
        }
    }

    /// The hint of a finding whose settings do not help. It only says where to look.
    fn without_remedy(self) -> Hint {
        let paths = self.choices.iter().flatten().map(|(path, _)| path.as_str());
        let paths: Vec<&str> = paths.collect();
        if paths.is_empty() {
            return self.what.into();
        }
        format!("{}: see {}", self.what, paths.join(" and ")).into()
    }
}

fn with_settings(design: &Design, settings: &Settings) -> Option<Design> {
    let mut source = design.source().clone();
    for (path, value) in settings {
        source.set(path, value).ok()?;
    }
    source.design().ok()
}

fn total_cycles(design: &Design) -> Option<u64> {
    design.tally().ok().map(|tally| tally.total())
}

/// The decode of one frame as the RTL showed it, against which settings are tried.
pub(super) struct Trial<'a> {
    pub(super) design: &'a Design,
    /// All the configs of the check, which a `--set` would change too.
    pub(super) configs: &'a [Config],
    pub(super) probe: &'a Probe,
    pub(super) seen: &'a [Seen],
    /// The cycle in which `design` first differs.
    pub(super) first_difference: u64,
}

impl Trial<'_> {
    /// The cycle in which the design first differs from the RTL with `settings`, or `u64::MAX` if it never
    /// does. Returns `None` if the settings are not valid.
    fn first_difference_with(&self, settings: &Settings) -> Option<u64> {
        let design = with_settings(self.design, settings)?;
        let plan = Planner::new(&design).ok()?.plan(None).ok()?;
        let pairs = plan.cycles.iter().zip(self.seen);
        let agreeing = pairs.take_while(|(expected, seen)| self.probe.agrees(**expected, **seen));
        let agreeing = agreeing.count();
        if agreeing == plan.cycles.len() && agreeing == self.seen.len() {
            return Some(u64::MAX);
        }
        Some(agreeing as u64 + 1)
    }

    /// The hint `text`, which offers `settings`.
    fn offer(&self, text: String, settings: &Settings) -> Hint {
        let mut changed_configs = Vec::new();
        for (number, Config { design, .. }) in self.configs.iter().enumerate() {
            let changed = with_settings(design, settings);
            let is_own = std::ptr::eq(design, self.design);
            if is_own || changed.as_ref().and_then(total_cycles) != total_cycles(design) {
                changed_configs.push(number);
            }
        }
        Hint {
            text,
            changed_configs,
        }
    }

    /// The hint for one setting, if that gives the RTL's number of cycles and moves the first difference later.
    pub(super) fn guess(&self, path: &str, value: &str) -> Option<Hint> {
        let settings = vec![(path.to_string(), value.to_string())];
        let measured = self.seen.len() as u64;
        if total_cycles(&with_settings(self.design, &settings)?)? != measured {
            return None;
        }
        let mut text = format!("--set '{path}={value}' gives exactly {measured} cycles");
        match self.first_difference_with(&settings)? {
            u64::MAX => {}
            cycle if cycle > self.first_difference => {
                text += &format!(", and agrees up to cycle {}", cycle - 1);
            }
            _ => return None,
        }
        Some(self.offer(text, &settings))
    }

    /// The hints for `findings`. A remedy is offered only if it moves the first difference later, on top of the
    /// remedies before it. So the hints come in the order in which to follow them.
    pub(super) fn hints(&self, mut findings: Vec<Finding>) -> Vec<Hint> {
        let mut hints = Vec::new();
        let mut settings = Settings::new();
        let mut reached = self.first_difference;
        while let Some(step) = self.next_step(&findings, &settings, reached) {
            let Finding { what, remedy, .. } = findings.remove(step.finding);
            let order = if hints.is_empty() { "" } else { "after that, " };
            hints.push(self.offer(format!("{order}{what}: {remedy}"), &step.settings));
            settings = step.settings;
            reached = step.first_difference;
        }
        hints.extend(findings.into_iter().map(Finding::without_remedy));
        hints
    }

    /// The first remedy that gets past the cycle `reached`, together with the `earlier` settings.
    fn next_step(&self, findings: &[Finding], earlier: &Settings, reached: u64) -> Option<Step> {
        for (index, finding) in findings.iter().enumerate() {
            for choice in &finding.choices {
                let settings = [earlier.clone(), choice.clone()].concat();
                let first_difference = self.first_difference_with(&settings).unwrap_or(0);
                if first_difference > reached {
                    return Some(Step {
                        finding: index,
                        settings,
                        first_difference,
                    });
                }
            }
        }
        None
    }
}

/// A remedy that helps.
struct Step {
    /// The index of the finding whose remedy it is.
    finding: usize,
    /// The remedy's settings, after those of the earlier steps.
    settings: Settings,
    first_difference: u64,
}
