//! The file formats of a trace. Each one is a [`Sink`](super::Sink).

mod csv;
mod figure;
mod file;
mod grid;
mod jsonl;
mod page;
mod perfetto;
mod waveform;

pub use file::{create, create_with_ports, waveform_map};
pub use grid::text_grid;
pub use jsonl::Reader;
pub use page::Page;
