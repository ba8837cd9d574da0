//! A scoreboard that learns its signals from the first edge, so that a testbench lists them only once.

use std::collections::HashMap;
use std::ffi::c_int;
use std::path::PathBuf;

use files::{bail, quoted};
use rtl_check::{Report, Scoreboard, Testbench, Wire};
use sim::Design;

use crate::llrs::in_form;
use crate::status::Result;

/// A signal as it was set before the first edge.
struct FirstValue {
    /// Its name, with its declared range if it has one, as in `state[2:1]`.
    reference: String,
    digits: String,
}

/// The range that the text of a type ends with: `[2:1]` of `logic signed[2:1]`.
fn range_of(type_name: &str) -> Option<&str> {
    let range = type_name[type_name.rfind('[')?..].trim_end();
    let (left, right) = range
        .strip_prefix('[')?
        .strip_suffix(']')?
        .split_once(':')?;
    let is_index = |text: &str| text.trim().parse::<i32>().is_ok();
    (is_index(left) && is_index(right)).then_some(range)
}

/// A signal's name with the range of its type. A name that ends with a range of its own keeps that one.
fn reference(name: &str, type_name: &str) -> String {
    match (range_of(name), range_of(type_name)) {
        (None, Some(range)) => format!("{name}{range}"),
        _ => name.into(),
    }
}

/// A scoreboard that collects its inputs until the first edge, when the set of signals is known.
pub(crate) struct Sampled {
    design: Design,
    map: PathBuf,
    timing_only: bool,
    frame_lengths: Vec<u64>,
    /// The number of each signal, by its name.
    wires: HashMap<String, usize>,
    /// Each signal by its number, as it was set before the first edge.
    first_values: Vec<FirstValue>,
    /// The LLRs that were given before the first edge, each call's with its `form`.
    first_llrs: Vec<(Vec<f64>, c_int)>,
    /// The scoreboard itself, which is built at the first edge.
    bound: Option<Scoreboard>,
}

impl Sampled {
    pub(crate) fn new(design: &Design, map: PathBuf, timing_only: bool) -> Result<Self> {
        Ok(Self {
            frame_lengths: Scoreboard::frame_lengths(design, &map)?,
            design: design.clone(),
            map,
            timing_only,
            wires: HashMap::new(),
            first_values: Vec::new(),
            first_llrs: Vec::new(),
            bound: None,
        })
    }

    pub(crate) fn expect(&mut self, numbers: &[f64], form: c_int) -> Result<Vec<String>> {
        let llrs = in_form(numbers, form)?;
        if let Some(scoreboard) = &mut self.bound {
            return Ok(scoreboard.expect(llrs)?);
        }
        let is_for_another_config = self.frame_lengths[1..].contains(&(numbers.len() as u64));
        let mut notes = Vec::new();
        if !is_for_another_config {
            notes = sim::files::LlrFile::from_memory(&self.design, llrs)?
                .notes()
                .into();
        }
        self.first_llrs.push((numbers.into(), form));
        Ok(notes)
    }

    pub(crate) fn discard(&mut self) {
        self.first_llrs.clear();
        if let Some(scoreboard) = &mut self.bound {
            scoreboard.discard();
        }
    }

    /// Gives a signal's value. Its type counts only when the signal is first set, and may be "".
    pub(crate) fn set(&mut self, name: &str, type_name: &str, digits: &str) -> Result<()> {
        match (&mut self.bound, self.wires.get(name)) {
            (Some(scoreboard), Some(&wire)) => scoreboard.set(wire, digits)?,
            (Some(_), None) => bail!(
                "{} was not set before the first edge; set the same signals before each",
                quoted(name)
            ),
            (None, Some(&wire)) => self.first_values[wire].digits = digits.into(),
            (None, None) => {
                self.wires.insert(name.into(), self.first_values.len());
                self.first_values.push(FirstValue {
                    reference: reference(name, type_name),
                    digits: digits.into(),
                });
            }
        }
        Ok(())
    }

    fn bind(&self) -> Result<Scoreboard> {
        let wire = |first: &FirstValue| Wire::new(&first.reference, first.digits.len());
        let mut testbench = Testbench::new(self.first_values.iter().map(wire).collect());
        testbench.timing_only = self.timing_only;
        let mut scoreboard = Scoreboard::new(&self.design, &self.map, testbench)?;
        for (wire, first) in self.first_values.iter().enumerate() {
            scoreboard.set(wire, &first.digits)?;
        }
        for (numbers, form) in &self.first_llrs {
            scoreboard.expect(in_form(numbers, *form)?)?;
        }
        Ok(scoreboard)
    }

    /// Judges a clock edge. Returns the report if anything has gone wrong so far.
    pub(crate) fn edge(&mut self, time_ns: f64) -> Result<Option<&Report>> {
        if !(0.0..1e16).contains(&time_ns) {
            bail!("the time is {time_ns} ns; give 0 to 1e16");
        }
        let scoreboard = match self.bound.take() {
            Some(scoreboard) => scoreboard,
            None => self.bind()?,
        };
        let picoseconds = (time_ns * 1000.0).round() as u64;
        Ok(self.bound.insert(scoreboard).step(picoseconds)?)
    }

    pub(crate) fn is_busy(&self) -> bool {
        self.bound.as_ref().is_some_and(Scoreboard::is_busy)
    }

    pub(crate) fn finish(&mut self) -> Result<&Report> {
        match &mut self.bound {
            Some(scoreboard) => Ok(scoreboard.finish()?),
            None => bail!("the scoreboard has seen no edge; give it each edge of the clock"),
        }
    }
}
