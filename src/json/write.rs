//! Writes JSON piece by piece, so that the caller decides where it goes.

use std::io;

use serde::Serialize;

use super::{Json, Number, Quirks, Scanner};
use crate::base::{List, Result};

/// Takes text in pieces.
pub(crate) type Out<'o> = &'o mut dyn FnMut(&[u8]);

/// Writes a string or a number. NaN and the infinities are `null`.
pub(crate) fn serialize(value: &impl Serialize, out: Out<'_>) {
    serde_json::to_writer(Writer(out), value).expect("neither the value nor the writer can fail");
}

/// Adds what `write` makes to a list, as far as its budget allows.
pub(crate) fn append(list: &mut List<u8>, write: impl FnOnce(Out<'_>) -> Result<()>) -> Result<()> {
    let mut added = Ok(());
    write(&mut |piece| {
        if added.is_ok() {
            added = list.extend_from_slice(piece);
        }
    })?;
    added
}

impl Number {
    pub fn write(self, out: Out<'_>) {
        match self {
            Self::Signed(integer) => serialize(&integer, out),
            Self::Unsigned(integer) => serialize(&integer, out),
            Self::Huge(float) | Self::Float(float) => serialize(&float, out),
        }
    }
}

impl Json<'_> {
    /// Writes the value as it is spelled, less white space. Only a number that JSON does not allow
    /// is spelled anew.
    pub fn write_compact(self, out: Out<'_>) {
        let mut rest = self.bytes();
        while !rest.is_empty() {
            let mut scanner = Scanner::new(rest);
            let mut number = None;
            match rest[0] {
                b'"' => _ = scanner.take_string(),
                b'0'..=b'9' | b'-' | b'+' | b'.' | b'N' | b'I' => number = scanner.take_number(),
                _ => {}
            }
            let token;
            (token, rest) = rest.split_at(scanner.position().max(1));
            match number.filter(|_| scanner.quirks() != Quirks::default()) {
                Some(number) => number.write(out),
                None => out(token.trim_ascii()),
            }
        }
    }
}

struct Writer<'o>(Out<'o>);

impl io::Write for Writer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (self.0)(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
