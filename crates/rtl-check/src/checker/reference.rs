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
    let frozen = design.frozen()?;
    let indices: Vec<usize> = match bits.content {
        Content::Payload => {
            let positions = design.code()?.payload_positions()?;
            positions.into_iter().map(|bit| bit as usize).collect()
        }
        Content::Information => (0..frozen.len()).filter(|&bit| !frozen[bit]).collect(),
        Content::All | Content::Codeword => (0..frozen.len()).collect(),
    };

    let is_known_beforehand = |bit: usize| frozen[bit] && !from_codeword;
    let last_information_bit = frozen.iter().rposition(|is_frozen| !is_frozen);
    let needed_bit = |&bit: &usize| {
        if from_codeword {
            // The last decision can change any bit of the codeword.
            last_information_bit
        } else {
            (!is_known_beforehand(bit)).then_some(bit)
        }
    };
    let may_skip = |&bit: &usize| is_known_beforehand(bit) && bits.index.is_some();
    Ok(WantedBits {
        letter: if from_codeword { 'x' } else { 'u' },
        may_skip: indices.iter().map(may_skip).collect(),
        needed_bits: indices.iter().map(needed_bit).collect(),
        indices,
    })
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

    pub(crate) fn wanted(&self) -> &WantedBits {
        &self.wanted
    }

    /// The judge of a frame's bits. Without `llrs`, it only counts them.
    pub(crate) fn judge(&mut self, llrs: Option<&[f64]>) -> Result<DataJudge> {
        let expected = llrs.map(|llrs| self.decode(llrs)).transpose()?;
        Ok(DataJudge::new(self.wanted.clone(), expected))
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
