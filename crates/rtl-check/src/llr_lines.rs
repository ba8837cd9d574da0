//! The LLR file of a check: how many frames it asks for, and which of its lines belongs to each frame.

use std::collections::BTreeMap;
use std::sync::Arc;

use files::bail;
use sim::files::LlrFile;
use sim::trace::Window;
use sim::{Design, Result};

use crate::options::Options;

/// Every length that a code may have, as a bitwise OR.
const ANY_LENGTH: u64 = !1;

/// The LLR file, as each design of a check reads it.
#[derive(Default)]
pub(crate) struct LlrLines {
    /// For each design, the frames of the file that have its length, if any do. The list is empty if there is
    /// no file.
    files: Vec<Option<LlrFile>>,
    /// Whether the file has lines for codes that no design describes. Such a line stands for a frame that is
    /// not picked, so the lines must be in the order of the frames.
    has_foreign_lines: bool,
    /// Whether the file has only the picked frames, since it is too short for all.
    has_only_picked: bool,
    /// How many frames the dump must have.
    pub(crate) frames_wanted: u64,
}

/// How many lines the frames so far have taken, for each length N.
#[derive(Default)]
pub(crate) struct LinesTaken(BTreeMap<u64, usize>);

/// Reads the file for each design, and skips the lines that have any other of `lengths`.
fn read(designs: &[&Design], options: &Options, lengths: u64) -> Result<Vec<Option<LlrFile>>> {
    let mut outcomes = Vec::new();
    for design in designs {
        if let Some((path, stated)) = &options.llr_file {
            let mut among_others = *stated;
            among_others.other_lengths = lengths;
            outcomes.push(LlrFile::read(path, design, among_others));
        } else if let Some(file) = &options.llrs {
            if design.length().get() != lengths {
                bail!("frames of several lengths need their LLRs as `llr_file`");
            }
            outcomes.push(Ok(file.clone()));
        }
    }

    // A design that no frame uses needs no line.
    let readable = outcomes.iter().flatten().next();
    let found = readable.map(|file| file.line_lengths().to_vec());
    let mut files = Vec::new();
    for (design, outcome) in designs.iter().zip(outcomes) {
        let length = design.length().get() as u32;
        let has_no_line = found.as_ref().is_some_and(|found| !found.contains(&length));
        files.push(match outcome {
            Err(_) if has_no_line => None,
            outcome => Some(outcome?),
        });
    }
    Ok(files)
}

/// The number of the last frame that a file of `lines` lines and the window `picked` ask for.
fn last_wanted(picked: &Window, lines: u64) -> u64 {
    let named = picked.greatest_named();
    let is_open = picked.contains(u64::MAX);
    if !is_open {
        return named;
    }
    if lines >= named {
        return lines;
    }
    // The file has only the picked frames. Those that the named ranges leave over follow in the open range.
    let picked_so_far = picked.count(&(1..=named));
    named.saturating_add(lines.saturating_sub(picked_so_far))
}

impl LlrLines {
    pub(crate) fn new(designs: &[&Design], options: &Options) -> Result<Self> {
        // Each length is a power of two, so their OR is the set of all the lengths.
        let mut lengths = 0;
        for design in designs {
            lengths |= design.length().get();
        }
        let mut lines = Self::default();
        match read(designs, options, lengths) {
            Ok(files) => lines.files = files,
            // A frame that is not picked needs no config, and so may have any length.
            Err(error) if options.frames.is_some() && options.llr_file.is_some() => {
                lines.files = read(designs, options, ANY_LENGTH).map_err(|_| error)?;
                lines.has_foreign_lines = true;
            }
            Err(error) => return Err(error),
        }

        let count = lines.count(designs);
        lines.frames_wanted = match &options.frames {
            Some(picked) => last_wanted(picked, count),
            None => count,
        };
        lines.has_only_picked = lines.frames_wanted > count;
        Ok(lines)
    }

    /// How many frames the file holds.
    fn count(&self, designs: &[&Design]) -> u64 {
        if self.has_foreign_lines {
            let file = self.files.iter().flatten().next();
            return file.map_or(0, |file| file.line_lengths().len() as u64);
        }
        let mut by_length = BTreeMap::new();
        for (design, file) in designs.iter().zip(&self.files) {
            let frames = file.as_ref().map_or(0, |file| file.frames().len());
            by_length.insert(design.length().get(), frames as u64);
        }
        by_length.values().sum()
    }

    /// Takes the LLRs of the next frame, whose design is number `design` and has N = `length`. Returns
    /// `Ok(None)` if there is no file, or the frame is not picked.
    pub(crate) fn take(
        &self,
        taken: &mut LinesTaken,
        design: usize,
        length: u64,
        is_picked: bool,
    ) -> std::result::Result<Option<Arc<[f64]>>, String> {
        let Some(file) = self.files.get(design) else {
            return Ok(None);
        };
        let mut line: usize = taken.0.values().sum();
        let of_this_length = taken.0.entry(length).or_default();
        if !self.has_foreign_lines {
            line = *of_this_length;
        }
        if is_picked || !self.has_only_picked {
            *of_this_length += 1;
        }
        if !is_picked {
            return Ok(None);
        }

        let missing =
            "the LLR file has no line for this frame; add it, or pick frames with --frame";
        let file = file.as_ref().ok_or(missing)?;
        if self.has_foreign_lines {
            line = among_own_length(file, line, length)?;
        }
        let llrs = file.frames().nth(line).ok_or(missing)?;
        Ok(Some(llrs.into()))
    }

    /// What the user should know about how the file was read.
    pub(crate) fn notes(&self) -> Vec<String> {
        let mut notes: Vec<String> = Vec::new();
        for note in self.files.iter().flatten().flat_map(LlrFile::notes) {
            if !notes.contains(note) {
                notes.push(note.clone());
            }
        }
        notes
    }
}

/// How many lines of `length` LLRs come before `line`, which must have that length too.
fn among_own_length(
    file: &LlrFile,
    line: usize,
    length: u64,
) -> std::result::Result<usize, String> {
    let lengths = file.line_lengths();
    if let Some(&found) = lengths.get(line)
        && u64::from(found) != length
    {
        return Err(format!(
            "this frame has {found} LLRs in the LLR file, and N is {length}; give it a config of its own with --frame-config"
        ));
    }
    let earlier = lengths.iter().take(line);
    Ok(earlier.filter(|&&own| u64::from(own) == length).count())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_open_range_asks_for_every_line_of_the_file() {
        for (picked, lines, wanted) in [
            ("1:", 5, 5),
            ("3:", 5, 5),
            ("1:2", 5, 2),
            ("4:", 0, 4),
            // These files are too short for all frames, so they hold 4 and 5, and 1, 6 and 7.
            ("4:", 2, 5),
            ("1,6:", 3, 7),
        ] {
            assert_eq!(last_wanted(&picked.parse().unwrap(), lines), wanted);
        }
    }
}
