//! An SVG drawing as the bytes of a file.

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Tree};

use crate::font;

/// Pixels of a PNG for each of the drawing's. A plot in a column of a paper then has over 400 an inch.
const PNG_SCALE: f32 = 2.5;
const MAX_PNG_PIXELS: f32 = (1 << 25) as f32;

/// A kind of picture file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Picture {
    /// The drawing as it is.
    Svg,
    /// Pixels.
    Png,
    /// One page of the drawing's size, with its font.
    Pdf,
}

impl Picture {
    /// The kind that a file's extension names, in lower case.
    pub fn of(extension: &str) -> Option<Self> {
        match extension {
            "svg" => Some(Self::Svg),
            "png" => Some(Self::Png),
            "pdf" => Some(Self::Pdf),
            _ => None,
        }
    }

    /// The file of a drawing from [`Svg`](crate::svg::Svg), or what is in the way.
    pub fn encode(self, svg: &str) -> Result<Vec<u8>, String> {
        match self {
            Self::Svg => Ok(svg.into()),
            Self::Png => png(&parse(svg)?),
            Self::Pdf => pdf(&parse(svg)?),
        }
    }
}

/// Adds the machine's fonts if the built-in one lacks a character. No character may become an empty box.
fn find_fonts(svg: &str, options: &mut Options) -> Result<(), String> {
    let mut foreign: Vec<char> = svg
        .chars()
        .filter(|&character| !character.is_ascii() && font::advance(character).is_none())
        .collect();
    if foreign.is_empty() {
        return Ok(());
    }
    let fonts = options.fontdb_mut();
    fonts.load_system_fonts();
    for face in fonts.faces() {
        fonts.with_face_data(face.id, |bytes, index| {
            if let Ok(face) = ttf_parser::Face::parse(bytes, index) {
                foreign.retain(|&character| face.glyph_index(character).is_none());
            }
        });
    }
    match foreign.first() {
        Some(character) => Err(format!(
            "no font on this machine has {character:?}; install one, change the name, or write .svg"
        )),
        None => Ok(()),
    }
}

fn parse(svg: &str) -> Result<Tree, String> {
    let mut options = Options::default();
    let fonts = options.fontdb_mut();
    fonts.load_font_data(font::bytes().into());
    find_fonts(svg, &mut options)?;
    options.fontdb_mut().set_serif_family(font::FAMILY);
    Tree::from_str(svg, &options).map_err(|error| error.to_string())
}

fn png(tree: &Tree) -> Result<Vec<u8>, String> {
    let size = tree.size();
    let room = MAX_PNG_PIXELS / (size.width() * size.height());
    if room < 1.0 {
        return Err("the picture has over 2^25 pixels; write .pdf or .svg, or show less".into());
    }
    let scale = PNG_SCALE.min(room.sqrt());
    let width = (scale * size.width()) as u32;
    let height = (scale * size.height()) as u32;
    let mut pixels = Pixmap::new(width, height).ok_or("the picture is empty")?;
    resvg::render(
        tree,
        Transform::from_scale(scale, scale),
        &mut pixels.as_mut(),
    );
    pixels.encode_png().map_err(|error| error.to_string())
}

fn pdf(tree: &Tree) -> Result<Vec<u8>, String> {
    let page = svg2pdf::PageOptions { dpi: 96.0 };
    let file =
        svg2pdf::to_pdf(tree, Default::default(), page).map_err(|error| error.to_string())?;
    Ok(with_font_licence(file))
}

/// Adds the font's licence as a comment, since it must go with each copy of the font, and cutting the font down
/// drops it. The comment stands just before `startxref`, where it moves nothing that the file points at.
fn with_font_licence(mut pdf: Vec<u8>) -> Vec<u8> {
    const LAST_KEYWORD: &[u8] = b"startxref";
    let mut windows = pdf.windows(LAST_KEYWORD.len());
    if let Some(place) = windows.rposition(|bytes| bytes == LAST_KEYWORD) {
        let comment: String = font::LICENCE
            .lines()
            .map(|line| format!("% {line}\n"))
            .collect();
        pdf.splice(place..place, comment.into_bytes());
    }
    pdf
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::svg::Svg;

    fn drawing(text: &str, width: f64) -> String {
        let mut svg = Svg::default();
        svg.rect((0.0, 0.0), (20.0, 40.0), "#0072b2", "none");
        svg.text((30.0, 20.0), "start", text);
        svg.finish(width, 40.0)
    }

    #[test]
    fn a_png_has_the_shapes_and_text_of_its_measured_width() {
        let text = "α <&> µs, ×10";
        let file = Picture::Png.encode(&drawing(text, 200.0)).unwrap();
        let pixels = Pixmap::decode_png(&file).unwrap();
        assert_eq!((pixels.width(), pixels.height()), (500, 100));
        let colour = |x, y| {
            let pixel = pixels.pixel(x, y).unwrap();
            [pixel.red(), pixel.green(), pixel.blue()]
        };
        assert_eq!(colour(10, 10), [0x00, 0x72, 0xb2]);
        let has_ink = |&x: &u32| (0..100).any(|y| colour(x, y) != [255; 3]);
        let inked = f64::from((0..500).rfind(has_ink).unwrap()) / 2.5 - 30.0;
        assert!(
            (0.93..1.0).contains(&(inked / font::text_width(text))),
            "{inked}"
        );
    }

    #[test]
    fn a_pdf_holds_its_font_and_is_the_same_each_time() {
        let file = || Picture::Pdf.encode(&drawing("cycles", 200.0)).unwrap();
        let text = String::from_utf8_lossy(&file()).into_owned();
        assert!(text.starts_with("%PDF-") && text.contains("/FontFile2"));
        assert!(text.contains("% Permission is hereby granted"));
        let table: usize = text.lines().nth_back(1).unwrap().parse().unwrap();
        assert!(file()[table..].starts_with(b"xref"));
        assert!(text.contains("/MediaBox [0 0 150 30]"));
        assert_eq!(file(), file());
    }

    #[test]
    fn what_cannot_be_drawn_is_refused() {
        let unassigned = drawing("\u{e0fff}", 200.0);
        assert!(
            Picture::Pdf
                .encode(&unassigned)
                .unwrap_err()
                .contains("no font")
        );
        assert!(
            Picture::Png
                .encode(&drawing("", 1e6))
                .unwrap_err()
                .contains("2^25")
        );
    }
}
