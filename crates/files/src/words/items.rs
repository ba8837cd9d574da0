//! Takes the words of a memory image apart into their items.

use std::path::Path;

use super::comments::without_comments;
use super::layout::Layout;
use super::syntax;
use super::width::{Reading, Width, reading};
use super::word::{Word, used_bits};
use crate::rows::{MAX_VALUES, Row, Rows, TOO_MANY};
use crate::{Error, Result, bail, quoted};

/// Reads a memory image. Each row of the result holds the items of one word.
pub fn parse(path: &Path, text: &str, radix: u32, layout: Layout, width: Width) -> Result<Rows> {
    let text = without_comments(path, text)?;
    let image = syntax::parse(path, &text, radix)?;
    if image.words.len().saturating_mul(layout.per_word()) > MAX_VALUES {
        bail!("{TOO_MANY}");
    }
    if layout.packing.per_word.is_none() && width == Width::Expected {
        for word in &image.words {
            refuse_room_for_more(word, layout)
                .map_err(|error| Error::at_line(path, word.line, error))?;
        }
    }
    let reading = reading(path, &image, layout, width)?;

    let mut rows = Rows::default();
    if let Some(note) = &reading.note {
        rows.notes.push(format!("{}: {note}", path.display()));
    }
    for word in &image.words {
        unpack(word, &reading, &mut rows.values)
            .map_err(|error| Error::at_line(path, word.line, error))?;
        rows.rows.push(Row {
            line: word.line,
            length: layout.per_word() as u32,
            bracket: 0,
        });
    }
    Ok(rows)
}

/// Fails if a word has enough digits for several items. Its leading zeros might then be further items.
fn refuse_room_for_more(word: &Word, layout: Layout) -> Result<()> {
    // A byte is the usual way to write even the narrowest item in hex.
    let least_room = if word.radix == 2 { 2 } else { 9 };
    if word.radix != 10 && word.bits()?.len() >= (2 * layout.word_bits()).max(least_room) {
        bail!(
            "{} has room for several items of {} bit(s); say how many items a word holds",
            quoted(word.digits),
            layout.item_bits
        );
    }
    Ok(())
}

/// Appends the items of one word.
fn unpack(word: &Word, reading: &Reading, values: &mut Vec<f64>) -> Result<()> {
    let mut layout = reading.layout;
    if let Some(size) = word.size
        && layout.signed
        && size.is_multiple_of(layout.per_word() as u32)
    {
        layout.item_bits = size / layout.per_word() as u32;
        layout.checked()?;
    }
    let mut bits = word.bits()?;
    let is_one_signed_item = layout.signed && layout.per_word() == 1;
    match word.decimal()? {
        Some(number) if is_one_signed_item && (number < 0 || reading.decimals_are_items) => {
            values.push(number as f64);
            return Ok(());
        }
        // A packed word may be written as a negative number.
        Some(number @ ..0) if layout.signed && bits.len() <= layout.word_bits() => {
            bits = (0..layout.word_bits())
                .map(|bit| number >> bit.min(127) & 1 == 1)
                .collect();
        }
        Some(..0) => bail!("{} is negative; mend it", quoted(word.digits)),
        _ => {}
    }

    let from_sign_up = bits.get(layout.word_bits() - 1..).unwrap_or_default();
    let extends_sign = is_one_signed_item
        && !layout.packing.sign_magnitude
        && word.radix != 10
        && !from_sign_up.contains(&false);
    if used_bits(&bits) > layout.word_bits() && !extends_sign {
        bail!(
            "{} does not fit {} item(s) of {} bit(s); say how many items a word holds",
            quoted(word.digits),
            layout.per_word(),
            layout.item_bits
        );
    }
    bits.resize(layout.word_bits(), false);
    for lane in 0..layout.per_word() {
        let item = bits[layout.bits_of(lane)]
            .iter()
            .rfold(0, |item, &bit| 2 * item + i64::from(bit));
        values.push(layout.decode(item));
    }
    Ok(())
}
