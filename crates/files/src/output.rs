//! Atomic output: a file appears whole under its name, or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, Result};

/// A file being written. Dropping it without [`Output::commit`] leaves any old file as it was.
#[derive(Debug)]
pub struct Output {
    path: PathBuf,
    writer: BufWriter<File>,
    /// The temporary file, and the path that it gets on commit. A device or a pipe is written directly, and
    /// has `None`.
    draft: Option<(TempPath, PathBuf)>,
}

impl Output {
    /// Starts writing `path`.
    pub fn create(path: &Path) -> Result<Self> {
        let open = || -> io::Result<_> {
            if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
                return Ok((File::create(path)?, None));
            }
            let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
            let folder = target.parent().filter(|folder| folder.is_dir());
            let folder = folder
                .ok_or_else(|| io::Error::other("its folder does not exist; create it first"))?;
            let create = |draft: &Path| File::options().write(true).create_new(true).open(draft);
            let (file, draft) = tempfile::Builder::new()
                .prefix(".polarsim-")
                .make_in(folder, create)?
                .into_parts();
            Ok((file, Some((draft, target))))
        };
        let (file, draft) = open().map_err(|error| Error::io(path, error))?;
        Ok(Self {
            path: path.into(),
            writer: BufWriter::with_capacity(1 << 16, file),
            draft,
        })
    }

    /// Puts the finished file in place.
    pub fn commit(mut self) -> Result<()> {
        let mut finish = || -> io::Result<()> {
            self.writer.flush()?;
            if let Some((draft, target)) = self.draft.take() {
                self.writer.get_ref().sync_all()?;
                draft.persist(target)?;
            }
            Ok(())
        };
        finish().map_err(|error| Error::io(&self.path, error))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

impl Seek for Output {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.writer.seek(position)
    }
}

/// Writes a whole file atomically.
pub fn write_file(path: &Path, text: &str) -> Result<()> {
    let mut output = Output::create(path)?;
    output
        .write_all(text.as_bytes())
        .map_err(|error| Error::io(path, error))?;
    output.commit()
}
