//! What a testbench tells a scoreboard before its first edge.

use files::{bail, quoted};
use sim::Result;
use waveform::dump::{Declarations, MAX_WIDTH, Signal, Timescale};

/// Who finds the clock's edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Clocking {
    /// The testbench finds the edges. Each call of `Scoreboard::step` is an edge, with the values
    /// that a flip-flop takes at it.
    #[default]
    Edges,
    /// The map's `clock` gives the edges, as in a dump. Each call of `Scoreboard::step` ends a time
    /// step in which something changed.
    Changes,
}

/// A signal that the testbench can show.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Wire {
    /// The wire's name, as the map has it. The name may end with a range, as in `state[3:1]`.
    pub name: String,
    /// The wire's width in bits.
    pub width: usize,
    /// Whether the wire's type is an integer with a sign.
    pub signed: bool,
}

impl Wire {
    /// A wire of `width` bits, without a sign.
    pub fn new(name: &str, width: usize) -> Self {
        Self {
            name: name.into(),
            width,
            signed: false,
        }
    }
}

/// The signals of a testbench, and how it gives them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Testbench {
    /// The signals that the testbench can show. A wire's index in this list is its number.
    pub wires: Vec<Wire>,
    /// The scope that the wires' names start from. A map may then name them with it or without.
    pub scope: Option<String>,
    /// Who finds the edges.
    pub clocking: Clocking,
    /// A tick of time is 10 to this power, in seconds. By default it is 1 ps.
    pub tick_exponent: i8,
    /// Whether the testbench gives no LLRs, so that only those of the map's `llrs` are known.
    pub timing_only: bool,
}

impl Testbench {
    /// A testbench that finds the edges itself, and gives LLRs.
    pub fn new(wires: Vec<Wire>) -> Self {
        Self {
            wires,
            scope: None,
            clocking: Clocking::default(),
            tick_exponent: -12,
            timing_only: false,
        }
    }

    pub(crate) fn declarations(&self) -> Result<Declarations> {
        let mut signals = Vec::new();
        for (id, wire) in self.wires.iter().enumerate() {
            if !(1..=MAX_WIDTH).contains(&wire.width) {
                bail!(
                    "{} has {} bits; show 1 to 2^24",
                    quoted(&wire.name),
                    wire.width
                );
            }
            let signal = |scopes: &[String]| Signal {
                signed: wire.signed,
                ..Signal::new(scopes, &wire.name, wire.width, id)
            };
            if self.scope.is_some() {
                signals.push(signal(self.scope.as_slice()));
            }
            signals.push(signal(&[]));
        }
        Ok(Declarations {
            is_capture: false,
            signals,
            timescale: Timescale(Some(self.tick_exponent)),
        })
    }
}
