//! Damages the dumps of the reference RTL at random, and holds `check`'s verdicts against a second,
//! much simpler reading of what each dump shows.

mod meaning;
mod mutants;
mod table;

pub use mutants::run;
