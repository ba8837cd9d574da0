//! Tries the mutants of every subject, and reports what became of them.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::dump::Table;
use super::mutation::Mutation;
use super::oracle::Ruling;
use super::right_dumps;
use super::save::save;
use super::subject::Subject;
use super::trial::{Disagreement, Outcome, Trial};
use crate::tools::{Polarsim, root};

/// For each subject, so many mutants of each kind of disagreement are shown and saved.
const EXAMPLES: usize = 3;

/// Which mutants to try.
#[derive(clap::Args)]
pub struct Survey {
    /// Try only so many mutants of each dump with each map
    #[arg(long)]
    sample: Option<usize>,
    /// The seed that picks the sample
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Try only the dumps and maps whose name has this text, as in sc.all
    #[arg(long, default_value = "")]
    only: String,
    /// Save every mutant that is tried in this folder, for tests/python/mutants to play
    #[arg(long)]
    save: Option<PathBuf>,
}

/// How many mutants had each ruling, and whether they passed.
#[derive(Default)]
struct Tally {
    outcomes: BTreeMap<(Ruling, bool), usize>,
    disagreements: usize,
}

impl Tally {
    fn add(&mut self, outcome: &Outcome) {
        *self
            .outcomes
            .entry((outcome.ruling, outcome.passed))
            .or_default() += 1;
        self.disagreements += usize::from(outcome.disagreement.is_some());
    }

    fn count(&self, is_wanted: fn(Ruling) -> bool) -> usize {
        let wanted = self
            .outcomes
            .iter()
            .filter(|((ruling, _), _)| is_wanted(*ruling));
        wanted.map(|(_, count)| count).sum()
    }

    fn print_row(&self, name: &str) {
        let all = self.count(|_| true);
        let wrong = self.count(|ruling| matches!(ruling, Ruling::Wrong(_)));
        let right = self.count(|ruling| ruling == Ruling::Right);
        let open = all - wrong - right;
        println!(
            "{name:18} {all:9} {wrong:9} {right:9} {open:9} {:9}",
            self.disagreements
        );
    }

    /// Shows how often each rule was broken, and what `check` made of the mutants that the oracle left open.
    fn print_rulings(&self) {
        for ((ruling, passed), count) in &self.outcomes {
            let verdict = if *passed { "pass" } else { "fail" };
            println!("{count:9} {verdict}  {ruling:?}");
        }
    }
}

fn fingerprint(table: &Table) -> u64 {
    let mut hasher = DefaultHasher::new();
    table.hash(&mut hasher);
    hasher.finish()
}

/// Shows and saves the first few mutants of each kind of disagreement.
fn show_disagreements(
    subject: &Subject,
    tried: &[(Mutation, Outcome)],
    folder: &Path,
) -> Result<()> {
    let mut kinds: BTreeMap<&Disagreement, Vec<usize>> = BTreeMap::new();
    for (index, (_, outcome)) in tried.iter().enumerate() {
        if let Some(disagreement) = &outcome.disagreement {
            kinds.entry(disagreement).or_default().push(index);
        }
    }
    for (disagreement, indices) in kinds {
        eprintln!("{}: {} times {disagreement:?}", subject.name, indices.len());
        for &index in indices.iter().take(EXAMPLES) {
            let (mutation, outcome) = &tried[index];
            let mutant = mutation.apply(&subject.table, &subject.spans);
            let command = save(
                folder,
                subject,
                index + 1,
                Some(mutation),
                &mutant,
                outcome.ruling,
            )?;
            eprintln!("    {mutation:?}\n        {command}");
        }
    }
    Ok(())
}

impl Survey {
    /// The mutations to try, in a seeded order. Each gives another mutant, and none gives the right dump.
    fn mutations(&self, subject: &Subject) -> Vec<Mutation> {
        let mut mutations = Mutation::all(&subject.table, &subject.spans);
        mutations.shuffle(&mut ChaCha8Rng::seed_from_u64(self.seed));
        let mut seen = HashSet::from([fingerprint(&subject.table)]);
        let is_new = |mutation: &Mutation| {
            seen.insert(fingerprint(&mutation.apply(&subject.table, &subject.spans)))
        };
        let most = self.sample.unwrap_or(usize::MAX);
        mutations.into_iter().filter(is_new).take(most).collect()
    }

    /// Tries the right dump, which is saved as number 0, and then its mutants.
    fn try_subject(&self, subject: &Subject, failures: &Path) -> Result<Vec<(Mutation, Outcome)>> {
        let trial = Trial::new(subject)?;
        let right = trial.run(&subject.table, None)?;
        if right.ruling != Ruling::Right || !right.passed {
            let command = save(failures, subject, 0, None, &subject.table, right.ruling)?;
            anyhow::bail!(
                "the right dump should pass, and the oracle rules {:?}: {command}",
                right.ruling
            );
        }
        if let Some(folder) = &self.save {
            save(folder, subject, 0, None, &subject.table, right.ruling)?;
        }

        let try_mutation = |(index, mutation): (usize, Mutation)| {
            let mutant = mutation.apply(&subject.table, &subject.spans);
            let outcome = trial.run(&mutant, mutation.signal())?;
            if let Some(folder) = &self.save {
                save(
                    folder,
                    subject,
                    index + 1,
                    Some(&mutation),
                    &mutant,
                    outcome.ruling,
                )?;
            }
            Ok((mutation, outcome))
        };
        self.mutations(subject)
            .into_par_iter()
            .enumerate()
            .map(try_mutation)
            .collect()
    }

    pub fn run(&self) -> Result<()> {
        let failures = root().join("target/mutants");
        if failures.exists() {
            fs::remove_dir_all(&failures)?;
        }
        let dumps = right_dumps::all(&Polarsim::build()?)?;

        println!("dump                 mutants must fail must pass      open  disagree");
        let mut total = Tally::default();
        for dump in &dumps {
            let mut subjects = Subject::all_of(dump).context(dump.name)?;
            subjects.retain(|subject| subject.name.contains(&self.only));
            let mut tally = Tally::default();
            for subject in &subjects {
                let tried = self
                    .try_subject(subject, &failures)
                    .context(subject.name.clone())?;
                show_disagreements(subject, &tried, &failures)?;
                for (_, outcome) in &tried {
                    tally.add(outcome);
                    total.add(outcome);
                }
            }
            tally.print_row(dump.name);
        }
        total.print_row("all");
        total.print_rulings();

        ensure!(total.count(|_| true) > 0, "no mutant was tried");
        let disagreements = total.disagreements;
        ensure!(
            disagreements == 0,
            "`check` and the manual disagree on {disagreements} mutants"
        );
        println!("ok  `check` and the manual agree on every mutant");
        Ok(())
    }
}
