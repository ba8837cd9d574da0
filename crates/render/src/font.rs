//! The font of every picture. It is built in, so that a PNG or PDF is the same on every machine.

use std::sync::LazyLock;

use ttf_parser::Face;

pub(crate) const LICENCE: &str = include_str!("../../../LICENSE-FONT");
pub(crate) const FAMILY: &str = "DejaVu Sans";
/// Of ordinary text, in pixels.
pub(crate) const SIZE: f64 = 12.0;
pub(crate) const TITLE_SIZE: f64 = 14.0;

/// A viewer without the font takes another, which may be a little wider.
const SLACK: f64 = 1.03;

static FACE: LazyLock<Option<Face>> = LazyLock::new(|| Face::parse(bytes(), 0).ok());

pub(crate) fn bytes() -> &'static [u8] {
    dejavu::sans::regular()
}

/// A character's width over the font's size, if the font has it.
pub(crate) fn advance(character: char) -> Option<f64> {
    let face = FACE.as_ref()?;
    let units = face.glyph_hor_advance(face.glyph_index(character)?)?;
    Some(f64::from(units) / f64::from(face.units_per_em()))
}

/// How many pixels a label takes.
pub fn text_width(text: &str) -> f64 {
    let advances = text
        .chars()
        .map(|character| advance(character).unwrap_or(1.0));
    SLACK * SIZE * advances.sum::<f64>()
}

/// How many pixels a heading takes.
pub fn title_width(text: &str) -> f64 {
    text_width(text) * TITLE_SIZE / SIZE
}

/// `text` in lines of up to `width` pixels. It breaks at spaces, and within a word only if it must.
pub(crate) fn wrapped(text: &str, width: f64) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut line = String::new();
        for character in paragraph.chars() {
            line.push(character);
            if text_width(line.trim_end()) > width {
                let last = line.len() - character.len_utf8();
                let rest = line.split_off(line.rfind(' ').map_or(last, |space| space + 1));
                lines.push(line.trim_end().into());
                line = rest;
            }
        }
        lines.push(line);
    }
    lines
}

#[test]
fn wrapping_keeps_every_character_within_the_width() {
    let text = format!("scheduler=FastSsc, pe.count=64\n{} 极化码", "W".repeat(40));
    for width in [30.0, 75.0, 130.0, 1000.0] {
        let lines = wrapped(&text, width);
        assert!(
            lines.iter().all(|line| text_width(line) <= width),
            "{lines:?}"
        );
        assert_eq!(
            lines.concat().replace(' ', ""),
            text.replace([' ', '\n'], "")
        );
    }
    assert_eq!(
        wrapped(&text, 130.0)[..2],
        ["scheduler=FastSsc,", "pe.count=64"]
    );
}
