//! Text as the readers see it: decoded, with `\n` between lines, and aware of its file.

use super::ReadCause;
use super::file::read_bytes;
use crate::{Error, ReadError, Result};
use std::path::{Path, PathBuf};

/// The text of a file or string, and the maker of errors that point into it.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    file: Option<PathBuf>,
    text: String,
}

impl Source {
    /// Reads a file in UTF-8, UTF-16 or Latin-1.
    pub(crate) fn read(path: &Path) -> Result<Self> {
        Self::from_bytes(Some(path), read_bytes(path)?)
    }

    pub(super) fn from_bytes(file: Option<&Path>, bytes: Vec<u8>) -> Result<Self> {
        let compressed = is_compressed(&bytes);
        let source = Self { file: file.map(Path::to_owned), text: normalize(decode(bytes)) };
        match source.text.find('\0') {
            _ if compressed => Err(source.error(0, ReadCause::Compressed)),
            Some(offset) => Err(source.error(offset, ReadCause::NotText)),
            None => Ok(source),
        }
    }

    pub(crate) fn from_text(text: &str) -> Self {
        Self { file: None, text: normalize(text.to_owned()) }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The same file with other text, in which everything keeps its line and column.
    pub(super) fn with_text(&self, text: String) -> Self {
        Self { file: self.file.clone(), text }
    }

    /// An error at a byte offset. An [`Error`] serves as a cause too, and so gains a place.
    pub(crate) fn error(&self, offset: usize, cause: impl Into<ReadCause>) -> Error {
        let before = &self.text[..offset];
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        self.error_at(line, column, cause.into())
    }

    pub(super) fn error_at(&self, line: usize, column: usize, cause: ReadCause) -> Error {
        ReadError::new(self.file.as_deref(), line, column, cause).into()
    }
}

/// Whether the bytes begin as gzip, zip, xz or zstd do.
fn is_compressed(bytes: &[u8]) -> bool {
    let signatures: [&[u8]; 4] = [b"\x1f\x8b", b"PK\x03\x04", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"];
    signatures.iter().any(|signature| bytes.starts_with(signature))
}

/// Every format begins with an ASCII character, so a zero byte in the first two marks UTF-16 even
/// without a byte-order mark. Bytes that are not UTF-8 are taken as Latin-1, one by one.
fn decode(bytes: Vec<u8>) -> String {
    match bytes[..] {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => decode_utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => decode_utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).unwrap_or_else(|mixed| {
            let mut text = String::new();
            for chunk in mixed.as_bytes().utf8_chunks() {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().iter().copied().map(char::from));
            }
            text
        }),
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(pairs.iter().copied().map(unit));
    let half_a_unit = rest.iter().map(|_| char::REPLACEMENT_CHARACTER);
    characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).chain(half_a_unit).collect()
}

/// Drops byte-order marks and the end-of-file mark of DOS, and ends every line with `\n`.
fn normalize(mut text: String) -> String {
    text.truncate(text.trim_end_matches('\x1a').len());
    for (odd, plain) in [("\u{feff}", ""), ("\r\n", "\n"), ("\r", "\n")] {
        if text.contains(odd) {
            text = text.replace(odd, plain);
        }
    }
    text
}
