//! A map's `waiting`, taken apart by the port that waits.

use waveform::expr::Expr;
use waveform::sampling::Edges;

/// Whether each port waits for its neighbour at an edge. `None` is X.
#[derive(Clone, Copy, Default)]
pub(crate) struct Waits {
    pub(crate) input: Option<bool>,
    pub(crate) output: Option<bool>,
}

/// The conditions under which each port waits.
///
/// A decoder may load one frame while it unloads another. A wait on one port must then not excuse a pause on
/// the other.
#[derive(Default)]
pub(crate) struct Waiting {
    of_input: Vec<Expr>,
    of_output: Vec<Expr>,
    /// Whether some condition counts for both ports, since its signals do not say whose it is.
    pub(crate) is_shared: bool,
}

/// Whether `condition` is made of the handshake that `strobe` is made of, such as a valid and a ready.
fn is_of_port(condition: &Expr, strobe: Option<&Expr>) -> bool {
    let handshake = strobe.map(Expr::signals).unwrap_or_default();
    handshake.len() >= 2 && handshake.is_subset(&condition.signals())
}

#[inline]
fn any_holds(conditions: &[Expr], edges: &Edges) -> Option<bool> {
    let mut level = Some(false);
    for condition in conditions {
        match condition.holds(edges) {
            Some(true) => return Some(true),
            Some(false) => {}
            None => level = None,
        }
    }
    level
}

impl Waiting {
    /// `input` and `output` are the strobes of the two ports.
    pub(super) fn new(whole: Option<Expr>, input: Option<&Expr>, output: Option<&Expr>) -> Self {
        let mut waiting = Self::default();
        for condition in whole.iter().flat_map(Expr::alternatives) {
            let is_input = is_of_port(condition, input);
            let is_output = is_of_port(condition, output);
            if is_input || !is_output {
                waiting.of_input.push(condition.clone());
            }
            if is_output || !is_input {
                waiting.of_output.push(condition.clone());
            }
            waiting.is_shared |= is_input == is_output;
        }
        waiting
    }

    pub(crate) fn is_mapped(&self) -> bool {
        !self.of_input.is_empty() || !self.of_output.is_empty()
    }

    #[inline]
    pub(crate) fn at(&self, edges: &Edges) -> Waits {
        Waits {
            input: any_holds(&self.of_input, edges),
            output: any_holds(&self.of_output, edges),
        }
    }
}
