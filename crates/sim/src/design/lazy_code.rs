//! The code of a config. A long code is built only when its frozen set is needed, since ranking its
//! bits is slow.

use std::sync::OnceLock;

use polar_core::{BlockLength, Code, Invalid};

use super::construction::{check_ranking, construct, ranked_k};
use crate::{Result, Source};

/// A code of up to 2^12 bits is built at once.
const EAGER_LOG2: u8 = 12;

/// A checked code whose frozen set may not have been worked out yet.
#[derive(Clone, Debug)]
pub(super) struct LazyCode {
    pub(super) length: BlockLength,
    code: OnceLock<Code>,
}

impl LazyCode {
    /// Checks the code of `source`. Whatever looks wrong but is allowed is added to `warnings`.
    pub(super) fn new(source: &Source, warnings: &mut Vec<String>) -> Result<Self> {
        let explain = |invalid| source.explain(invalid);
        let section = source.code();
        let stated = section.length.map(BlockLength::new).transpose();
        let stated = stated.map_err(explain)?;
        if let (Some(length), Some(k)) = (stated, ranked_k(section))
            && length.log2() > EAGER_LOG2
        {
            check_ranking(&section.construction, length, k).map_err(explain)?;
            let code = OnceLock::new();
            return Ok(Self { length, code });
        }

        let code = construct(source, stated, warnings)?;
        let length = code.length();
        if let Some(stated) = stated.filter(|&stated| stated != length) {
            let message = format!(
                "the construction gives N = {}, not {}; use that, or leave length out",
                length.get(),
                stated.get()
            );
            return Err(explain(Invalid::new("code.length", message)));
        }
        let code = OnceLock::from(code);
        Ok(Self { length, code })
    }

    /// The code, if it has been built. A code that is still unbuilt has no CRC, rate matching or segments.
    pub(super) fn if_built(&self) -> Option<&Code> {
        self.code.get()
    }

    /// The code, which is built now if it has not been. `source` must be the source that the code
    /// was checked with.
    pub(super) fn built(&self, source: &Source) -> Result<&Code> {
        if let Some(code) = self.code.get() {
            return Ok(code);
        }
        let code = construct(source, Some(self.length), &mut Vec::new())?;
        Ok(self.code.get_or_init(|| code))
    }
}
