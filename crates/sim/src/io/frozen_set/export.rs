//! Writes a frozen set.

use files::bail;
use files::words::{Layout, Packing};
use polar_core::bit_reverse;

use super::content::SetContent;
use crate::Result;
use crate::io::word_format::WordFormat;

fn items(frozen: &[bool], content: SetContent, first_index: u8) -> Vec<i64> {
    let numbered = || (i64::from(first_index)..).zip(frozen);
    let frozen_indices = numbered()
        .filter(|(_, frozen)| **frozen)
        .map(|(index, _)| index);
    let information_indices = numbered()
        .filter(|(_, frozen)| !**frozen)
        .map(|(index, _)| index);
    match content {
        SetContent::FrozenMask => frozen.iter().map(|&frozen| frozen.into()).collect(),
        SetContent::InformationMask => frozen.iter().map(|&frozen| (!frozen).into()).collect(),
        SetContent::FrozenIndices => frozen_indices.collect(),
        SetContent::InformationIndices => information_indices.collect(),
        SetContent::LeastReliableFirst => frozen_indices.chain(information_indices).collect(),
        SetContent::MostReliableFirst | SetContent::Aff3ct => {
            let mut order = items(frozen, SetContent::LeastReliableFirst, first_index);
            order.reverse();
            order
        }
    }
}

fn as_text(items: &[i64], content: SetContent) -> String {
    let numbers: Vec<String> = items.iter().map(i64::to_string).collect();
    match content {
        SetContent::Aff3ct => format!("{}\nawgn\n*\n{}\n", items.len(), numbers.join(" ")),
        _ if items.is_empty() => "[]\n".into(),
        _ if content.is_mask() => numbers.concat() + "\n",
        _ => numbers.join(" ") + "\n",
    }
}

/// The text of a file that holds the frozen set `frozen`.
///
/// A mask does not rank its bits. So an exported reliability order sorts the information bits by index, and
/// the frozen bits likewise, and is valid for this K only.
pub fn export_set(
    frozen: &[bool],
    content: SetContent,
    first_index: u8,
    format: WordFormat,
    packing: Packing,
) -> Result<String> {
    let may_count_from_one = !content.is_mask() && content != SetContent::Aff3ct;
    let greatest_first_index = if may_count_from_one { 1 } else { 0 };
    if first_index > greatest_first_index {
        bail!("indices count from 0 or 1, those of a .pc file from 0, and a mask has none");
    }
    if packing.per_word.is_some() && (!content.is_mask() || format == WordFormat::Text) {
        bail!("only a mask in a memory image is packed into words");
    }
    let mut frozen = frozen.to_vec();
    if packing.bit_reversed {
        bit_reverse(&mut frozen);
    }
    let items = items(&frozen, content, first_index);
    if format == WordFormat::Text {
        return Ok(as_text(&items, content));
    }
    if content == SetContent::Aff3ct {
        bail!("AFF3CT's format is text; name the file .pc");
    }
    let item_bits = if content.is_mask() {
        1
    } else {
        frozen.len().max(1).ilog2() + 1
    };
    Ok(Layout::unsigned(item_bits, packing)?.write(format.image(), &[items])?)
}
