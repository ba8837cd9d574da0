//! Sorts the user's sbatch options into those for the array and those that the merge needs too.

use sim::{Error, Result};

/// An sbatch option that applies to the shards alone, and not to the merge. Such an option sets their number,
/// size, order, names or logs.
struct OfShards {
    long: &'static str,
    short: Option<&'static str>,
    /// The length of the shortest abbreviation of `long`. sbatch takes any beginning of a name that no other
    /// option shares.
    least_letters: usize,
    has_value: bool,
}

const fn option(long: &'static str, short: Option<&'static str>, least_letters: usize) -> OfShards {
    OfShards {
        long,
        short,
        least_letters,
        has_value: true,
    }
}

const fn flag(long: &'static str, short: Option<&'static str>, least_letters: usize) -> OfShards {
    OfShards {
        has_value: false,
        ..option(long, short, least_letters)
    }
}

const OF_SHARDS: [OfShards; 14] = [
    option("array", Some("-a"), 2),
    option("begin", Some("-b"), 2),
    option("cpus-per-task", Some("-c"), 10),
    option("dependency", Some("-d"), 3),
    option("error", Some("-e"), 2),
    option("job-name", Some("-J"), 4),
    option("mincpus", None, 2),
    option("nodes", Some("-N"), 5),
    option("ntasks", Some("-n"), 6),
    option("ntasks-per-node", None, 12),
    option("output", Some("-o"), 2),
    flag("exclusive", None, 5),
    flag("hold", Some("-H"), 2),
    flag("wait", Some("-W"), 4),
];

impl OfShards {
    /// The value that `argument` holds, if `argument` names this option. The value may be empty.
    fn value_in<'a>(&self, argument: &'a str) -> Option<&'a str> {
        let Some(long) = argument.strip_prefix("--") else {
            return argument.strip_prefix(self.short?);
        };
        let (name, value) = long.split_once('=').unwrap_or((long, ""));
        let is_named = name.len() >= self.least_letters && self.long.starts_with(name);
        is_named.then_some(value)
    }
}

/// The user's sbatch options, sorted by whether the array of shards or the merge needs them.
#[derive(Debug, Default, PartialEq)]
pub struct SbatchOptions {
    pub for_array: Vec<String>,
    pub for_merge: Vec<String>,
    /// The tasks that the user names, as in `3,7-9`. `None` means all tasks.
    pub tasks: Option<String>,
    /// How many tasks may run at once.
    pub at_once: Option<u32>,
}

impl SbatchOptions {
    pub fn new(arguments: &[String], shards: u32) -> Result<Self> {
        let mut sorted = Self::default();
        let mut arguments = arguments.iter();
        while let Some(argument) = arguments.next() {
            let known = OF_SHARDS
                .iter()
                .find_map(|option| Some((option, option.value_in(argument)?)));
            let Some((option, value)) = known else {
                sorted.for_array.push(argument.clone());
                sorted.for_merge.push(argument.clone());
                continue;
            };
            let next_argument = if option.has_value && value.is_empty() {
                arguments.next()
            } else {
                None
            };
            if option.long == "array" {
                sorted.take_array(next_argument.map_or(value, String::as_str), shards)?;
            } else {
                sorted.for_array.push(argument.clone());
                sorted.for_array.extend(next_argument.cloned());
            }
        }
        Ok(sorted)
    }

    fn take_array(&mut self, value: &str, shards: u32) -> Result<()> {
        let refusal = || {
            Error::new(format!(
                "`{value}` is not an array of the shards 1 to {shards}; write it as \
                 --array=1-{shards}%20, or as --array=%20"
            ))
            .within("--sbatch")
        };
        let mut tasks = value;
        if let Some((before, at_once)) = value.split_once('%') {
            tasks = before;
            self.at_once = Some(at_once.parse().map_err(|_| refusal())?);
            if tasks.is_empty() {
                return Ok(());
            }
        }
        let is_shard = |number: &str| {
            number
                .parse()
                .is_ok_and(|number| (1..=shards).contains(&number))
        };
        if !tasks.split([',', '-', ':']).all(is_shard) {
            return Err(refusal());
        }
        self.tasks = Some(tasks.into());
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arguments(line: &str) -> Vec<String> {
        line.split(' ').map(String::from).collect()
    }

    #[test]
    fn each_spelling_of_an_option_of_the_shards_stays_off_the_merge() {
        for spelling in [
            "--dependency=afterok:7",
            "--dep afterok:7",
            "-d afterok:7",
            "-dafterok:7",
            "-H",
            "--exclusive",
        ] {
            let sorted =
                SbatchOptions::new(&arguments(&format!("-p long {spelling} --nodelist=a")), 9)
                    .unwrap();
            assert_eq!(sorted.for_merge, arguments("-p long --nodelist=a"));
            assert_eq!(
                sorted.for_array.join(" "),
                format!("-p long {spelling} --nodelist=a")
            );
        }
    }

    #[test]
    fn an_array_names_only_shards_that_exist() {
        let sorted = SbatchOptions::new(&arguments("-a 2,5-9%3"), 9).unwrap();
        assert_eq!(
            (sorted.tasks.as_deref(), sorted.at_once),
            (Some("2,5-9"), Some(3))
        );
        for array in ["--array=0-8", "--array=1-10", "--array=1-9%", "--array"] {
            assert!(SbatchOptions::new(&arguments(array), 9).is_err(), "{array}");
        }
    }
}
