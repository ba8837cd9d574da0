//! A frame on its way from payload to transmitted bits, and from received LLRs to the decoder.

use crate::{Code, FLOAT_LIMIT, Invalid, RateMatchingMode, encode, encode_systematic};

impl Code {
    /// Where a segment's payload bits are, in order: in x if the code is systematic, and else in u.
    pub fn payload_positions(&self) -> Result<Vec<u32>, Invalid> {
        if let Some(outer) = &self.outer {
            return Ok(outer.payload().to_vec());
        }
        let frozen = self.frozen()?;
        Ok((0..frozen.len() as u32)
            .filter(|&index| !frozen[index as usize])
            .collect())
    }

    /// The coded bit in each place of a segment, in the order sent.
    fn sent_bits(&self) -> Vec<u32> {
        match &self.rate_matching {
            Some(matching) => matching.sent.clone(),
            None => (0..self.length().get() as u32).collect(),
        }
    }

    /// The bits that are sent for `payload`. A code that has an outer code ignores `systematic`,
    /// and uses the value that the outer code was built with.
    pub fn transmit(&self, payload: &[u8], systematic: bool) -> Result<Vec<u8>, Invalid> {
        let message = format!(
            "{} bits are given, and the code takes {}",
            payload.len(),
            self.payload_bits()
        );
        Invalid::unless(
            payload.len() as u64 == self.payload_bits(),
            "payload",
            message,
        )?;
        let positions = self.payload_positions()?;
        let filler = std::iter::repeat_n(&0, self.filler_bits() as usize);
        let mut bits = filler.chain(payload);

        let mut transmitted = Vec::new();
        for _ in 0..self.segments() {
            let mut codeword = vec![0u64; self.length().listed()?];
            for (&position, &bit) in positions.iter().zip(bits.by_ref()) {
                codeword[position as usize] = bit.into();
            }
            match &self.outer {
                Some(outer) => outer.encode(&mut codeword),
                None if systematic => encode_systematic(&mut codeword, &self.frozen()?),
                None => encode(&mut codeword),
            }
            transmitted.extend(
                self.sent_bits()
                    .into_iter()
                    .map(|index| (codeword[index as usize] & 1) as u8),
            );
        }
        // If two segments share an odd E, the last bit is left at 0.
        transmitted.resize(self.transmitted_bits() as usize, 0);
        Ok(transmitted)
    }

    /// Undoes rate matching. Takes a frame's LLRs in the order sent, and returns the N LLRs of each
    /// segment in turn. The LLRs of a repeated bit are added, a punctured bit gets 0, and a
    /// shortened bit gets `known`.
    pub fn recover(&self, received: &[f64], known: f64) -> Result<Vec<f64>, Invalid> {
        let message = format!(
            "{} LLRs are given, and the code sends {}",
            received.len(),
            self.transmitted_bits()
        );
        Invalid::unless(
            received.len() as u64 == self.transmitted_bits(),
            "received",
            message,
        )?;
        let mut empty = vec![0.0; self.length().listed()?];
        if let Some(matching) = self
            .rate_matching
            .as_ref()
            .filter(|matching| matching.mode == RateMatchingMode::Shortening)
        {
            empty = matching
                .copies
                .iter()
                .map(|&copies| if copies == 0 { known } else { 0.0 })
                .collect();
        }
        let sent = self.sent_bits();
        let mut recovered = Vec::new();
        for segment in received.chunks_exact(sent.len()) {
            let mut llrs = empty.clone();
            for (&index, llr) in sent.iter().zip(segment) {
                // Infinities of both signs would add up to NaN.
                llrs[index as usize] += llr.clamp(-FLOAT_LIMIT, FLOAT_LIMIT);
            }
            recovered.extend(llrs);
        }
        Ok(recovered)
    }
}
