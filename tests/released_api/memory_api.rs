//! Frames and signals from memory, and pictures.

use std::path::Path;

use rtl_check::{Report, Scoreboard, Testbench, Wire};
use sim::files::{LlrFile, LlrScale, check_picture_name, write_picture};
use sim::trace::{Columns, Header, Named, Overview};
use sim::{
    Chart, Decoded, Decoder, Design, Document, Error, Format, Frames, Llrs, Numbers, Plot, Result,
    SentFrames, Sizes,
};

#[test]
fn decoding() {
    signatures! {
        Decoder::new => fn(&Design) -> Result<Decoder>;
        Decoder::frame_bits => fn(&Decoder) -> usize;
        Decoder::payload_places => fn(&Decoder) -> Result<Vec<usize>>;
        Decoder::decode => fn(&Decoder, Llrs, &mut [u8], Option<usize>) -> Result<Decoded>;
        Design::encode => fn(&Design, &[u8]) -> Result<Vec<u8>>;
        Design::sizes => fn(&Design) -> Result<Sizes>;
        Frames::in_memory => fn(&Frames, &Design) -> Result<SentFrames>;
        Llrs::new => fn(Numbers<'static>) -> Llrs<'static>;
        LlrFile::from_memory => fn(&Design, Llrs) -> Result<LlrFile>;
        [Columns::take_pes, Columns::take_cycles] => [fn(&mut Columns) -> Named; 2];
    }
    fields!(Llrs { received: bool, scale: Option<LlrScale> });
    fields!(SentFrames { payloads: Vec<u8>, llrs: Vec<f64> });
}

#[test]
fn scoreboards() {
    signatures! {
        Wire::new => fn(&str, usize) -> Wire;
        Testbench::new => fn(Vec<Wire>) -> Testbench;
        Scoreboard::new => fn(&Design, &Path, Testbench) -> Result<Scoreboard>;
        Scoreboard::used_wires => fn(&Scoreboard) -> &[usize];
        Scoreboard::frame_lengths => fn(&Design, &Path) -> Result<Vec<u64>>;
        Scoreboard::expect => fn(&mut Scoreboard, Llrs) -> Result<Vec<String>>;
        Scoreboard::discard => fn(&mut Scoreboard);
        Scoreboard::set => fn(&mut Scoreboard, usize, &str) -> Result<()>;
        Scoreboard::step => fn(&mut Scoreboard, u64) -> Result<Option<&Report>>;
        Scoreboard::is_busy => fn(&Scoreboard) -> bool;
        Scoreboard::finish => fn(&mut Scoreboard) -> Result<&Report>;
    }
    fields!(Testbench { timing_only: bool });
}

#[test]
fn pictures() {
    signatures! {
        [Chart::Cycles, Chart::Memory, Chart::Fer] => [Chart; 3];
        <sim::sweep::Results as Document>::plot => fn(&sim::sweep::Results, Chart) -> Result<Plot>;
        <Plot as Document>::save => fn(&Plot, &Path) -> Result<()>;
        Plot::add_front => fn(&mut Plot, Vec<(f64, f64)>);
        Format::to_save => fn(&Path) -> Result<Format>;
        check_picture_name => fn(&Path) -> Result<()>;
        write_picture => fn(&Path, &str) -> Result<()>;
        Overview::new => fn(&Header) -> Overview;
        Overview::svg => fn(&Overview) -> String;
        Error::in_colour => fn(&Error) -> String;
    }
}
