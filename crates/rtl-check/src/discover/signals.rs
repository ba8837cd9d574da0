//! The signals of a dump, and a first draft of its map.

use std::path::{Path, PathBuf};

use serde::Serialize;
use sim::{Document, Error, Format, Result, Table};
use waveform::dump::{Dump, Kind, Signal};

use super::draft::Discovery;

/// The signals that a dump declares.
#[derive(Clone, Debug, Serialize)]
pub struct Signals {
    signals: Vec<Signal>,
    #[serde(skip)]
    dump: PathBuf,
}

impl Signals {
    /// Reads the declarations of a dump, and keeps the names that contain `part`.
    pub fn read(dump: &Path, part: &str) -> Result<Self> {
        let (declared, _) = Dump::open(dump)?;
        let mut signals = declared.signals;
        let part = part.to_lowercase();
        signals.retain(|signal| signal.name.to_lowercase().contains(&part));
        Ok(Self {
            signals,
            dump: dump.into(),
        })
    }

    /// A commented map. It reads the dump to see what the signals do; if it cannot, it goes by their names.
    pub fn draft_map(&self) -> String {
        let by_behaviour = self
            .dump
            .is_file()
            .then(|| Discovery::new(&self.dump, &self.signals, None).ok());
        by_behaviour
            .flatten()
            .unwrap_or_else(|| Discovery::by_names(&self.signals))
            .text()
    }

    fn table(&self) -> Table {
        let mut table = Table::new(["signal", "bits"]);
        for signal in &self.signals {
            let bits = match signal.kind {
                Kind::Bits => signal.width.to_string(),
                Kind::Text => "text".into(),
                Kind::Real => "real".into(),
            };
            table.row([signal.name.clone(), bits]);
        }
        table
    }
}

impl Document for Signals {
    fn render(&self, format: Format) -> Result<String> {
        match format {
            Format::Text => Ok(self.table().text()),
            Format::Json => Ok(serde_json::to_string_pretty(self)? + "\n"),
            _ => Err(Error::new("signals are listed as text or json")),
        }
    }
}
