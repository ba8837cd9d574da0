//! The numbers of an LLR file, whatever its format.

use std::path::Path;

use files::rows::{self, Expect, Row, Rows};
use files::words::{self, Layout, Packing, Width};
use files::{bail, npy, text};
use polar_core::FixedPoint;

use super::options::LlrOptions;
use crate::Result;

/// The numbers of an LLR file, before they are divided into frames and quantised.
pub(super) struct Numbers {
    pub(super) rows: Rows,
    /// The user's options, with any packing that the file states for itself.
    pub(super) options: LlrOptions,

    /// Whether the file states its own packing and order.
    pub(super) is_stamped: bool,
}

/// Reads a file whose frames have `length` LLRs.
pub(super) fn numbers(
    path: &Path,
    bytes: &[u8],
    length: usize,
    fixed: Option<FixedPoint>,
    mut options: LlrOptions,
) -> Result<Numbers> {
    if bytes.starts_with(npy::MAGIC) {
        refuse_options_of_images(options)?;
        return Ok(Numbers {
            rows: npy::parse(bytes)?,
            options,

            is_stamped: false,
        });
    }
    let text = text::decode(path, bytes)?;
    let stamp = Layout::stamped(&text)?;
    if let Some(stamp) = stamp {
        let packing_agrees = [Packing::default(), stamp.packing].contains(&options.packing);
        if !packing_agrees
            || options
                .item_bits
                .is_some_and(|bits| bits != stamp.item_bits)
        {
            bail!(
                "the file states its own packing and order, which differ from the options; \
                 leave them out"
            );
        }
        options.packing = stamp.packing;
    }
    let radix = words::radix_of(path, &text, options.radix)?;
    let rows = match radix {
        Some(radix) => {
            let Some(fixed) = fixed else {
                bail!("hex and binary words need a width; set `llr: Fixed(...)`")
            };
            let layout = match stamp {
                Some(stamp) => stamp,
                None => Layout::signed(
                    options.item_bits.unwrap_or(fixed.channel_bits().into()),
                    options.packing,
                )?,
            };
            let width = if stamp.is_some() || options.item_bits.is_some() {
                Width::Known
            } else {
                Width::Expected
            };
            unpad(
                words::parse(path, &text, radix, layout, width)?,
                length,
                layout.per_word(),
            )?
        }
        None => {
            if stamp.is_none() {
                refuse_options_of_images(options)?;
            }
            refuse_bare_words(&text)?;
            rows::parse(path, &text, Expect::Frames(length))?
        }
    };
    Ok(Numbers {
        rows,
        options,

        is_stamped: stamp.is_some(),
    })
}

fn refuse_options_of_images(options: LlrOptions) -> Result<()> {
    let packing = options.packing;
    if packing.per_word.is_some()
        || packing.msb_first
        || packing.sign_magnitude
        || options.item_bits.is_some()
    {
        bail!("packing options apply to hex and binary words; give the radix, or leave them out");
    }
    Ok(())
}

/// Refuses hex or binary words that come without a radix, since `000101` would be read as a decimal number.
fn refuse_bare_words(text: &str) -> Result<()> {
    let mut all_binary = true;
    let mut any_word = false;
    let mut any_leading_zero = false;
    // So many words are enough to tell.
    for word in text
        .lines()
        .map(rows::content)
        .flat_map(str::split_whitespace)
        .take(1 << 16)
    {
        if !word.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return Ok(());
        }
        any_word = true;
        all_binary &= word.len() > 3 && word.bytes().all(|byte| b"01".contains(&byte));
        any_leading_zero |= word.len() > 1 && word.starts_with('0');
    }
    if any_leading_zero || (any_word && all_binary) {
        bail!("these look like hex or binary words; give their radix with --llr-radix");
    }
    Ok(())
}

/// Regroups the words of an image as frames, without the padding of each frame's last word.
fn unpad(image: Rows, length: usize, per_word: usize) -> Result<Rows> {
    let padded = length.next_multiple_of(per_word);
    let mut frames = Rows {
        notes: image.notes,
        ..Rows::default()
    };
    let first_words = image.rows.iter().step_by(padded / per_word);
    for (frame, first_word) in image.values.chunks(padded).zip(first_words) {
        if frame.len() < padded || frame[length..].iter().any(|&padding| padding != 0.0) {
            bail!(
                "its {} words of {per_word} LLR(s) do not make whole frames of N = {length}; \
                 check the packing",
                image.rows.len()
            );
        }
        frames.values.extend(&frame[..length]);
        frames.rows.push(Row {
            length: length as u32,
            ..*first_word
        });
    }
    Ok(frames)
}
