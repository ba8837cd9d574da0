//! Cycle traces. A run and a stored trace give the same records, and every format is a [`Sink`] of them.

mod columns;
mod csv;
mod figure;
mod file;
mod filter;
mod grid;
mod jsonl;
mod overview;
mod page;
mod perfetto;
mod query;
mod record;
mod recorder;
mod sent_word;
mod sink;
mod waveform;
mod waveform_files;
mod waveform_signals;

pub use columns::{Cells, Columns, Named};
pub use file::create;
pub use filter::{Filter, Window};
pub use grid::text_grid;
pub use jsonl::Reader;
pub use overview::Overview;
pub use page::Page;
pub use query::{Difference, Explanation};
pub(crate) use record::Value;
pub use record::{Cycle, Header};
pub(crate) use recorder::Recorder;
pub use sink::{Extent, Sink};
