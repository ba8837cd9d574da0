//! `polarsim slurm`.

mod command;
mod options;
mod script;

pub use command::Slurm;
