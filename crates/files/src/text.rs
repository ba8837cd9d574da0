//! Text as people save it: with a byte-order mark, in UTF-16 or a legacy code page, with any line ends.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::did_you_mean;
use crate::{Error, Result};

/// The largest file that may be read whole. Dumps and traces are streamed, and have no limit.
const MAX_BYTES: u64 = 256 << 20;

/// Opens a file. If the file does not exist, the error suggests a similar name from the same folder.
pub fn open(path: &Path) -> Result<File> {
    File::open(path).map_err(|error| {
        if error.kind() != std::io::ErrorKind::NotFound {
            return Error::io(path, error);
        }
        let folder = path
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let entries = folder
            .read_dir()
            .into_iter()
            .flatten()
            .filter_map(Result::ok);
        let names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
        let hint = did_you_mean(
            &path.file_name().unwrap_or_default().to_string_lossy(),
            names,
        );
        Error::new(format!("no such file.{hint}")).within(path.display())
    })
}

/// Reads a whole file. Fails if the file is larger than 256 MiB.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let file = open(path)?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    let mut bytes = Vec::new();
    if size <= MAX_BYTES {
        file.take(MAX_BYTES + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| Error::io(path, error))?;
    }
    if size.max(bytes.len() as u64) > MAX_BYTES {
        return Err(
            Error::new("the file is over the limit of 256 MiB; split it").within(path.display()),
        );
    }
    Ok(bytes)
}

/// The encoding that the first bytes show. Our formats start in ASCII, so a zero byte gives away
/// UTF-16 that has no mark.
fn sniff(start: &[u8]) -> Option<&'static Encoding> {
    Encoding::for_bom(start)
        .map(|(encoding, _)| encoding)
        .or(match start {
            [1..=255, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        })
}

/// Decodes the bytes of a file into text whose lines end in `\n`.
pub fn decode(path: &Path, bytes: &[u8]) -> Result<String> {
    let encoding = sniff(bytes).unwrap_or(if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    });
    let text = encoding.decode_with_bom_removal(bytes).0;
    if text.contains('\0') {
        return Err(
            Error::new("this is not a text file; save it as plain text or CSV")
                .within(path.display()),
        );
    }
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into_owned()
    })
}

/// Reads a whole text file. Its lines end in `\n`.
pub fn read_text(path: &Path) -> Result<String> {
    decode(path, &read_bytes(path)?)
}

/// Opens a text file of any size as a stream without byte-order mark. UTF-16 becomes UTF-8; other
/// bytes, and line ends, stay as they are.
pub fn open_text(path: &Path) -> Result<Box<dyn BufRead>> {
    const BUFFER: usize = 1 << 16;
    let mut reader = BufReader::with_capacity(BUFFER, open(path)?);
    Ok(
        match sniff(reader.fill_buf().map_err(|error| Error::io(path, error))?) {
            None => Box::new(reader),
            encoding => Box::new(BufReader::with_capacity(
                BUFFER,
                DecodeReaderBytesBuilder::new()
                    .encoding(encoding)
                    .build(reader),
            )),
        },
    )
}
