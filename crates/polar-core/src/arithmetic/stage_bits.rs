//! A width for each stage.

/// The number of stages below the channel of the longest code. They are stages 0 to 39.
const STAGES: usize = 40;

/// The width of the LLRs that each stage holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StageBits([u8; STAGES]);

impl StageBits {
    /// Takes a table of widths that starts at stage 0. The last entry serves all higher stages.
    pub(super) fn new(table: &[u8]) -> Result<Self, String> {
        let Some(&last) = table.last() else {
            return Err("the table of widths is empty; write it as [8, 8, 7, 6]".into());
        };
        if table.len() > STAGES {
            return Err(format!(
                "the table has {} widths, and no code has over {STAGES} stages; shorten it",
                table.len()
            ));
        }
        let mut widths = [last; STAGES];
        widths[..table.len()].copy_from_slice(table);
        Ok(Self(widths))
    }

    pub(super) fn uniform(bits: u8) -> Self {
        Self([bits; STAGES])
    }

    #[inline(always)]
    pub(super) fn at(&self, stage: u8) -> u8 {
        self.0[usize::from(stage).min(STAGES - 1)]
    }

    /// The shortest table that gives these widths.
    pub(super) fn table(&self) -> &[u8] {
        let last = self.0[STAGES - 1];
        let differing = self.0.iter().rposition(|&bits| bits != last);
        let first_of_last_run = differing.map_or(0, |stage| stage + 1);
        &self.0[..=first_of_last_run]
    }
}
