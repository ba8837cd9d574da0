//! Writes FST, the compressed format of GTKWave.

use files::{Error, Output, Result};
use fst_writer::{
    FstBodyWriter, FstFileType, FstHeaderWriter, FstInfo, FstScopeType, FstSignalId, FstSignalType,
    FstVarDirection, FstVarType,
};

use super::{Variable, Writer};

/// Changes wait in memory until there are this many bytes of them, and are then written as a block.
const BLOCK_BYTES: usize = 8 << 20;

/// An FST file that is being written.
pub struct FstWriter {
    body: FstBodyWriter<Output>,
    /// The file's identifier for each variable.
    ids: Vec<FstSignalId>,
}

impl FstWriter {
    /// Writes the header, which declares `variables` in the one scope `scope`.
    pub fn new(output: Output, scope: &str, variables: &[Variable]) -> Result<Self> {
        let info = FstInfo {
            start_time: 0,
            timescale_exponent: -12,
            version: "polarsim".into(),
            date: String::new(),
            file_type: FstFileType::Verilog,
        };
        let declare = || {
            let mut header = FstHeaderWriter::new(output, &info)?;
            header.scope(scope, "", FstScopeType::Module)?;
            let mut ids = Vec::new();
            for variable in variables {
                ids.push(header.var(
                    variable.declaration(),
                    FstSignalType::bit_vec(variable.width as u32),
                    FstVarType::Wire,
                    FstVarDirection::Implicit,
                    None,
                )?);
            }
            header.up_scope()?;
            header.finish().map(|body| Self { body, ids })
        };
        declare().map_err(Error::new)
    }
}

impl Writer for FstWriter {
    fn time(&mut self, picoseconds: u64) -> Result<()> {
        if self.body.size() > BLOCK_BYTES {
            self.body.flush().map_err(Error::new)?;
        }
        self.body.time_change(picoseconds).map_err(Error::new)
    }

    fn change(&mut self, variable: usize, value: &[u8]) -> Result<()> {
        self.body
            .signal_change(self.ids[variable], value)
            .map_err(Error::new)
    }

    fn close(self) -> Result<()> {
        self.body.finish().map_err(Error::new)?.commit()
    }
}
