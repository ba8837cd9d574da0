//! Cycle traces. A run and a stored trace give the same records, and every format is a [`Sink`] of them.

mod csv;
mod figure;
mod file;
mod filter;
mod grid;
mod jsonl;
mod page;
mod perfetto;
mod query;
mod record;
mod sink;
mod waveform;

pub use file::create;
pub use filter::{Filter, Window};
pub use grid::text_grid;
pub use jsonl::Reader;
pub use page::Page;
pub use query::{Difference, Explanation};
pub(crate) use record::Recorder;
pub use record::{Cycle, Header};
pub use sink::Sink;
