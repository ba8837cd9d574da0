//! Cycle traces. A run and a stored trace give the same records, and every format is a [`Sink`] of them.

mod columns;
mod filter;
mod formats;
mod overview;
mod query;
mod record;
mod recorder;
mod sent_path;
mod sink;

pub use columns::{Cells, Columns, Named};
pub use filter::{Filter, Window};
pub use formats::{Page, Reader, create, create_with_ports, text_grid, waveform_map};
pub use overview::Overview;
pub use query::{Difference, Explanation};
pub(crate) use record::Value;
pub use record::{Cycle, Header};
pub(crate) use recorder::Recorder;
pub use sink::{Extent, Sink};
