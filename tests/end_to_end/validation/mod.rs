//! The commands that hold a dump of RTL against the model.

mod check;
mod drawn;
mod dumps;
mod fit;
mod hints;
mod levels;
mod own_waveform;
mod streams;
mod timeline;
mod values;
