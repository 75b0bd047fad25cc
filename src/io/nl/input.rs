//! The letters, numbers and names of a file, whether it spells them as text or as bytes.

use crate::io::{ReadCause, Source, number, quote};
use crate::{Error, Result};

#[derive(Clone, Copy, Debug)]
enum Encoding {
    Text,
    Binary { is_big_endian: bool },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Input<'a> {
    /// Of a binary file, only the header.
    source: &'a Source,
    bytes: &'a [u8],
    encoding: Encoding,
    offset: usize,
    /// Where the last item began.
    pub(super) start: usize,
}

impl<'a> Input<'a> {
    pub(super) fn text(source: &'a Source) -> Self {
        let bytes = source.text().as_bytes();
        Self { source, bytes, encoding: Encoding::Text, offset: 0, start: 0 }
    }

    pub(super) fn binary(header: &'a Source, bytes: &'a [u8], is_big_endian: bool) -> Self {
        Self { bytes, encoding: Encoding::Binary { is_big_endian }, ..Self::text(header) }
    }

    pub(super) fn len(&self) -> usize {
        self.bytes.len()
    }

    /// An error at an offset. The bytes of a binary file count as one line after its header.
    pub(super) fn error_at(&self, offset: usize, cause: impl Into<ReadCause>) -> Error {
        match self.encoding {
            Encoding::Text => self.source.error(offset, cause),
            Encoding::Binary { .. } => self.source.error_at(
                self.source.text().lines().count() + 1,
                offset + 1,
                cause.into(),
            ),
        }
    }

    pub(super) fn error_in_header(&self, offset: usize, cause: ReadCause) -> Error {
        self.source.error(offset, cause)
    }

    /// An error at the last item.
    pub(super) fn error(&self, cause: impl Into<ReadCause>) -> Error {
        self.error_at(self.start, cause)
    }

    /// The error that the last item is not what was `expected`.
    pub(super) fn unexpected(&self, expected: &'static str) -> Error {
        let rest = &self.bytes[self.start..];
        let found = match (self.encoding, rest.first()) {
            (_, None) => "the end of the file".to_owned(),
            (Encoding::Binary { .. }, Some(byte)) => format!("the byte {byte:#04x}"),
            (Encoding::Text, Some(b'\n' | b'#')) => "the end of the line".to_owned(),
            (Encoding::Text, _) => quote(
                self.source.text()[self.start..].split_whitespace().next().unwrap_or_default(),
            ),
        };
        self.error(ReadCause::Unexpected { expected, found })
    }

    /// The character that begins the next record, unless the file ends. It is `?` if it is not ASCII.
    pub(super) fn key(&mut self) -> Option<char> {
        if matches!(self.encoding, Encoding::Text) {
            self.skip_empty_lines();
        }
        self.start = self.offset;
        let byte = *self.bytes.get(self.offset)?;
        self.offset += usize::from(byte.is_ascii());
        Some(if byte.is_ascii() { char::from(byte) } else { '?' })
    }

    /// Ends a record. In text, only a comment may be left on its line.
    pub(super) fn end(&mut self) -> Result<()> {
        let start = self.start;
        if matches!(self.encoding, Encoding::Text) {
            if !self.word().is_empty() {
                return Err(self.unexpected("the end of the line"));
            }
            self.skip_empty_lines();
        }
        self.start = start;
        Ok(())
    }

    /// Whether a line of text holds another item.
    pub(super) fn has_more(&self) -> bool {
        !{ *self }.word().is_empty()
    }

    /// A whole number, which takes four bytes.
    pub(super) fn integer(&mut self) -> Result<i64> {
        let value = match self.encoding {
            Encoding::Text => self.word().parse().ok(),
            Encoding::Binary { .. } => self.take().map(|bytes| i32::from_le_bytes(bytes).into()),
        };
        value.ok_or_else(|| self.unexpected("a whole number"))
    }

    /// A whole number from 0 to below `limit`, which is `what` it stands for.
    pub(super) fn index(&mut self, what: &str, limit: usize) -> Result<usize> {
        let value = self.integer()?;
        usize::try_from(value).ok().filter(|&index| index < limit).ok_or_else(|| {
            let range = format!("at least 0 and below {limit}");
            self.error(ReadCause::OutOfRange { what: format!("{what} {value}"), range })
        })
    }

    /// How many items follow. Each takes at least a byte.
    pub(super) fn count(&mut self) -> Result<usize> {
        self.index("the count", self.bytes.len())
    }

    /// A finite number.
    pub(super) fn real(&mut self) -> Result<f64> {
        let value = self.bound()?;
        value.is_finite().then_some(value).ok_or_else(|| self.unexpected("a finite number"))
    }

    /// A number, which may be infinite.
    pub(super) fn bound(&mut self) -> Result<f64> {
        let value = match self.encoding {
            Encoding::Text => {
                let word = self.word();
                let size = word.strip_prefix(['+', '-']).unwrap_or(word);
                let is_decimal = number::length(size) == Some(size.len());
                let size = is_decimal.then(|| number::float(size)).transpose();
                let size = size.map_err(|cause| self.error(cause))?;
                size.map(|size| if word.starts_with('-') { -size } else { size })
                    .or(word.parse().ok())
            }
            Encoding::Binary { .. } => self.take().map(f64::from_le_bytes),
        };
        value.filter(|value| !value.is_nan()).ok_or_else(|| self.unexpected("a number"))
    }

    /// A whole number that takes two bytes.
    pub(super) fn short(&mut self) -> Result<i64> {
        match self.encoding {
            Encoding::Text => self.integer(),
            Encoding::Binary { .. } => {
                let value = self.take().map(|bytes| i16::from_le_bytes(bytes).into());
                value.ok_or_else(|| self.unexpected("a whole number"))
            }
        }
    }

    pub(super) fn name(&mut self) -> Result<String> {
        let name = match self.encoding {
            Encoding::Text => self.word().as_bytes(),
            Encoding::Binary { .. } => {
                let length = self.count()?;
                let name = self.bytes.get(self.offset..self.offset + length).unwrap_or_default();
                self.offset += name.len();
                name
            }
        };
        let name = Some(String::from_utf8_lossy(name).into_owned()).filter(|name| !name.is_empty());
        name.ok_or_else(|| self.unexpected("a name"))
    }

    fn rest(&self) -> &'a str {
        &self.source.text()[self.offset..]
    }

    /// The next item on a line of text. It is empty at the line's end.
    fn word(&mut self) -> &'a str {
        let rest = self.rest().trim_start_matches(|c: char| c != '\n' && c.is_whitespace());
        let length = rest.find(|c: char| c == '#' || c.is_whitespace()).unwrap_or(rest.len());
        self.start = self.bytes.len() - rest.len();
        self.offset = self.start + length;
        &rest[..length]
    }

    fn skip_empty_lines(&mut self) {
        let mut rest = self.rest().trim_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n').unwrap_or_default().1.trim_start();
        }
        self.offset = self.bytes.len() - rest.len();
    }

    /// The next bytes, the least significant first.
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let Some(&(mut bytes)) = self.bytes[self.offset..].first_chunk::<N>() else {
            self.start = self.bytes.len();
            return None;
        };
        if matches!(self.encoding, Encoding::Binary { is_big_endian: true }) {
            bytes.reverse();
        }
        (self.start, self.offset) = (self.offset, self.offset + N);
        Some(bytes)
    }
}
