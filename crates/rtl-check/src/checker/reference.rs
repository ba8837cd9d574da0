//! The bits that the model decodes, in the form in which the RTL puts them out.

use std::sync::Arc;

use hw_model::Machine;
use polar_core::bit_reverse;
use sim::{Design, Result};

use crate::judge::{DataJudge, WantedBits};
use crate::map::{Bits, Content};

fn wanted_bits(design: &Design, bits: &Bits) -> Result<WantedBits> {
    let from_codeword = match bits.content {
        Content::Information | Content::Payload => design.is_systematic(),
        Content::All => false,
        Content::Codeword => true,
    };
    let mut wanted = WantedBits {
        letter: if from_codeword { 'x' } else { 'u' },
        indices: Vec::new(),
        may_skip: Vec::new(),
    };
    if bits.content == Content::Payload {
        let positions = design.code()?.payload_positions()?;
        wanted.indices = positions
            .into_iter()
            .map(|position| position as usize)
            .collect();
        wanted.may_skip = vec![false; wanted.indices.len()];
        return Ok(wanted);
    }
    for (index, is_frozen) in design.frozen()?.into_iter().enumerate() {
        if bits.content != Content::Information || !is_frozen {
            wanted.indices.push(index);
            wanted
                .may_skip
                .push(is_frozen && !from_codeword && bits.index.is_some());
        }
    }
    Ok(wanted)
}

/// Decodes a frame on the machine, to get the bits that the RTL should put out.
pub(crate) struct Reference<'a> {
    machine: Machine<'a>,
    wanted: Arc<WantedBits>,
}

impl<'a> Reference<'a> {
    pub(crate) fn new(design: &'a Design, bits: &Bits) -> Result<Self> {
        Ok(Self {
            machine: design.machine()?,
            wanted: Arc::new(wanted_bits(design, bits)?),
        })
    }

    fn decode(&mut self, llrs: &[f64]) -> Result<Vec<bool>> {
        self.machine.decode(llrs, None)?;
        let all = if self.wanted.letter == 'x' {
            self.machine.codeword()
        } else {
            self.machine.bits()
        };
        Ok(self
            .wanted
            .indices
            .iter()
            .map(|&index| all[index] == 1)
            .collect())
    }

    pub(crate) fn judge(&mut self, llrs: &[f64]) -> Result<DataJudge> {
        Ok(DataJudge::new(self.wanted.clone(), self.decode(llrs)?))
    }

    /// A judge that only counts bits, for a frame that takes its share of a stream unchecked.
    pub(crate) fn counter(&self) -> DataJudge {
        DataJudge::new(self.wanted.clone(), vec![false; self.wanted.indices.len()])
    }

    /// Tries `llrs` negated and in bit-reversed order. Returns a hint if one of those readings
    /// gives the RTL's bits.
    pub(crate) fn other_reading(
        &mut self,
        llrs: &[f64],
        judge: &DataJudge,
    ) -> Result<Option<String>> {
        let readings = [
            (true, false, "with the opposite sign", "--llr-negated"),
            (false, true, "in bit-reversed order", "--llr-bit-reversed"),
            (
                true,
                true,
                "negated and in bit-reversed order",
                "--llr-negated and --llr-bit-reversed",
            ),
        ];
        for (negates, reverses, how, flags) in readings {
            let mut other: Vec<f64> = llrs
                .iter()
                .map(|&llr| if negates { -llr } else { llr })
                .collect();
            if reverses {
                bit_reverse(&mut other);
            }
            // The most negative LLR has no negation.
            if self.decode(&other).is_ok_and(|bits| judge.fits(&bits)) {
                return Ok(Some(format!(
                    "the model gives this frame's bits from the LLRs {how}: add, or drop, {flags}"
                )));
            }
        }
        Ok(None)
    }
}
