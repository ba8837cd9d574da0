//! Finds the likely *slip* in a frozen set: a mistake in writing it down, such as an inverted mask.
//!
//! A slip breaks the polar partial order, which says that certain bits are more reliable than others on any
//! channel. This file looks for the reading under which the set would be a proper polar code.

use files::words::Packing;
use polar_core::{Suspicion, breaks_order_badly, order_breaks, suspect};

use super::content::SetContent;
use super::meaning::{Meaning, Numbers};

const BREAKS: &str = "breaks the polar partial order";

/// One way to read a file's numbers, and the frozen set that results.
#[derive(Clone)]
struct Reading {
    frozen: Vec<bool>,
    /// For each slip that this reading undoes, how the set looks with the slip, such as "inverted".
    looks: Vec<String>,
    /// For each of those slips, the change that corrects it, such as "with `bit_reversed: true`".
    mends: Vec<String>,
}

impl Reading {
    fn plain(frozen: Vec<bool>) -> Self {
        Self {
            frozen,
            looks: Vec::new(),
            mends: Vec::new(),
        }
    }

    fn undoing(mut self, looks: &str, mend: &str) -> Self {
        self.looks.push(looks.into());
        self.mends.push(mend.into());
        self
    }
}

/// A search for the readings that have the fewest breaks of the partial order.
struct Search {
    /// The most breaks that a reading may have and still join `best`.
    allowed: usize,
    best: Vec<Reading>,
}

impl Search {
    /// Starts a search for a set that has `breaks` breaks as it is written.
    ///
    /// A slip need explain only nine tenths of the breaks, since sets that were found by simulation have some
    /// of their own. A short 5G set has one or two.
    fn new(breaks: usize) -> Self {
        let fewer = breaks.saturating_sub(1);
        Self {
            allowed: (fewer / 10).max((fewer / 2).min(2)),
            best: Vec::new(),
        }
    }

    /// Whether a set is at least as good as the best readings so far. A better set also clears `best`.
    fn admits(&mut self, length: usize, is_frozen: impl Fn(usize) -> bool) -> bool {
        let breaks = order_breaks(length, is_frozen, self.allowed + 1);
        if breaks < self.allowed {
            self.allowed = breaks;
            self.best.clear();
        }
        breaks == self.allowed
    }

    fn consider(&mut self, reading: &Reading) {
        if self.admits(reading.frozen.len(), |index| reading.frozen[index]) {
            self.best.push(reading.clone());
        }
    }

    /// Tries the bits, bytes or words of the set in reverse order, within each larger part.
    fn consider_reorderings(&mut self, reading: &Reading, packing: Packing) {
        let length = reading.frozen.len();
        for unit in [1, 8, 16, 32, 64] {
            let parts = (0..=length.ilog2()).rev().map(|stage| 1 << stage);
            for part in parts.filter(|&part| part > unit) {
                let is_frozen = |index: usize| reading.frozen[index ^ (part - unit)];
                if self.admits(length, is_frozen) {
                    let (looks, mend) = reordering(unit, part, length, packing);
                    self.best.push(reading.clone().undoing(&looks, &mend));
                }
            }
        }
    }

    /// The warning that names the likely slip, if a reading was found.
    ///
    /// Up to three equally simple corrections are named, since a set that is written last bit first also
    /// looks inverted.
    fn warning(self) -> Option<String> {
        let simplest = self.best.iter().min_by_key(|reading| reading.mends.len())?;
        let mut mends: Vec<String> = Vec::new();
        for reading in &self.best {
            let mend = reading.mends.join(" and ");
            if reading.mends.len() == simplest.mends.len() && !mends.contains(&mend) {
                mends.push(mend);
            }
        }
        mends.truncate(3);
        Some(format!(
            "the frozen set looks {}, since it {BREAKS}; it is a proper polar code {}",
            simplest.looks.join(" and "),
            mends.join(", or ")
        ))
    }
}

/// Describes the slip in which groups of `unit` bits are in reverse order within each `part` bits. Returns
/// how the set looks, and the correction.
fn reordering(unit: usize, part: usize, length: usize, packing: Packing) -> (String, String) {
    let units = match unit {
        1 => "bits".into(),
        8 => "bytes".into(),
        _ => format!("words of {unit} bits"),
    };
    let within = if part == length {
        String::new()
    } else {
        format!(" within each {part} bits")
    };
    let looks = match unit {
        1 => "to have the wrong bit order",
        8 => "to have the wrong byte order",
        _ => "to have the wrong word order",
    };
    let mend = if unit == 1 && packing.per_word == Some(part as u32) {
        format!("with `msb_first: {}`", !packing.msb_first)
    } else {
        format!("with its {units} in reverse order{within}")
    };
    (looks.into(), mend)
}

/// A warning about the likely slip in a mask that is written in the config itself, if there is a slip.
pub(crate) fn warning_on_mask(frozen: &[bool]) -> Option<String> {
    let (looks, check) = match suspect(frozen)? {
        Suspicion::Inverted => (
            "inverted",
            "whether 1 means frozen, and whether u0 comes first",
        ),
        Suspicion::BitReversed => ("bit-reversed", "its order"),
        Suspicion::InvertedAndBitReversed => {
            ("inverted and bit-reversed", "its polarity and its order")
        }
    };
    Some(format!(
        "the frozen set looks {looks}, since it {BREAKS}; check {check}"
    ))
}

/// A change to one field of the config that might undo a slip.
struct Toggle {
    looks: &'static str,
    mend: String,
    apply: fn(&mut Meaning),
}

fn toggles(meaning: Meaning) -> Vec<Toggle> {
    let mut toggles = Vec::new();
    if let Some(first) = meaning.first_index
        && meaning.content.is_list()
    {
        toggles.push(Toggle {
            looks: "shifted by one",
            mend: format!("with `first_index: {}`", 1 - first),
            apply: |meaning| meaning.first_index = meaning.first_index.map(|first| 1 - first),
        });
    }
    toggles.push(Toggle {
        looks: "bit-reversed",
        mend: format!("with `bit_reversed: {}`", !meaning.bit_reversed),
        apply: |meaning| meaning.bit_reversed ^= true,
    });
    if let Some(opposite) = meaning.content.opposite() {
        toggles.push(Toggle {
            looks: "inverted",
            mend: format!("with `content: {opposite:?}`"),
            apply: |meaning| {
                meaning.content = meaning.content.opposite().unwrap_or(meaning.content)
            },
        });
    }
    toggles
}

/// Every valid reading that a combination of toggles gives. Readings that change fewer fields come first.
fn readings(meaning: Meaning, numbers: &Numbers) -> Vec<Reading> {
    let toggles = toggles(meaning);
    let mut choices: Vec<usize> = (0..1 << toggles.len()).collect();
    choices.sort_by_key(|choice| choice.count_ones());
    let mut readings = Vec::new();
    for choice in choices {
        let mut changed = meaning;
        let mut reading = Reading::plain(Vec::new());
        for (index, toggle) in toggles.iter().enumerate() {
            let is_chosen = (choice >> index) & 1 == 1;
            if is_chosen {
                (toggle.apply)(&mut changed);
                reading = reading.undoing(toggle.looks, &toggle.mend);
            }
        }
        if let Ok(frozen) = changed.frozen(numbers) {
            readings.push(Reading { frozen, ..reading });
        }
    }
    readings
}

/// The reading in which the bits of each word are reversed, if the file is a mask that is packed into words.
fn with_words_reversed(numbers: &Numbers, meaning: Meaning, packing: Packing) -> Option<Reading> {
    let per_word = packing.per_word.filter(|_| meaning.content.is_mask())?;
    let mut rows = numbers.rows.clone();
    for word in rows.values.chunks_mut(per_word as usize) {
        word.reverse();
    }
    let frozen = meaning.frozen(&Numbers { rows, ..*numbers }).ok()?;
    let mend = format!("with `msb_first: {}`", !packing.msb_first);
    Some(Reading::plain(frozen).undoing("to have the wrong bit order", &mend))
}

/// A warning, if the set `frozen`, which was read from `numbers`, looks like a mistake.
pub(super) fn warning_on_file(
    frozen: &[bool],
    meaning: Meaning,
    numbers: &Numbers,
    packing: Packing,
) -> Option<String> {
    let breaks = order_breaks(frozen.len(), |index| frozen[index], usize::MAX);
    if breaks == 0 {
        return None;
    }
    let mut search = Search::new(breaks);
    let is_bad = breaks_order_badly(frozen);
    let readings = readings(meaning, numbers);
    for reading in with_words_reversed(numbers, meaning, packing)
        .iter()
        .chain(&readings)
    {
        search.consider(reading);
    }
    if meaning.content.is_mask() || meaning.content.is_list() {
        for reading in &readings {
            search.consider_reorderings(reading, packing);
        }
    }

    let starts_with_zero = numbers.rows.values.first() == Some(&0.0);
    if is_bad
        && meaning.content == SetContent::InformationIndices
        && starts_with_zero
        && search.best.is_empty()
    {
        return Some(format!(
            "the frozen set {BREAKS}, with u0 as an information bit; remove the first 0 if it is a header"
        ));
    }
    if let Some(warning) = search.warning() {
        return Some(warning);
    }
    if !is_bad {
        return None;
    }
    Some(format!(
        "the frozen set badly {BREAKS}; check `content`, \
         `first_index`, `bit_reversed` and `msb_first`"
    ))
}
