//! Pulls JSON apart a token at a time. The caller keeps the stack, so nothing here recurses.

use super::string::Escape;
use super::{Json, MAX_DEPTH, Number, Quirks, each_byte, first_word};
use crate::base::{Error, Result, ensure, error};

/// A place in a text. A copy of it can be gone back to.
#[derive(Clone, Copy)]
pub(crate) struct Scanner<'t> {
    text: &'t [u8],
    at: usize,
    /// Whether the last token opened an object or an array, so that no comma comes next.
    opened: bool,
    allows_loose_strings: bool,
    quirks: Quirks,
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t [u8]) -> Self {
        Self::starting_at(text, 0)
    }

    pub fn starting_at(text: &'t [u8], at: usize) -> Self {
        Self { text, at, opened: false, allows_loose_strings: false, quirks: Quirks::default() }
    }

    /// Makes a quirk, and no fault, of a raw control character or an unknown escape. That suits
    /// text whose strings are never handed on as JSON.
    pub fn with_loose_strings(self) -> Self {
        Self { allows_loose_strings: true, ..self }
    }

    /// How many bytes lie behind.
    #[inline(always)]
    pub fn position(&self) -> usize {
        self.at
    }

    #[inline(always)]
    pub fn rest(&self) -> &'t [u8] {
        self.text.get(self.at..).unwrap_or_default()
    }

    pub fn quirks(&self) -> Quirks {
        self.quirks
    }

    /// The value that was passed since an earlier [`Self::position`].
    #[inline(always)]
    pub fn since(&self, start: usize) -> Json<'t> {
        Json::new(self.text, start..self.at)
    }

    /// Moves to the next token, and gives its first byte, or 0 at the end.
    #[inline(always)]
    pub fn peek(&mut self) -> u8 {
        match self.text.get(self.at) {
            Some(&byte) if byte > b' ' => byte,
            _ => {
                self.at += space_length(self.rest());
                self.text.get(self.at).copied().unwrap_or(0)
            }
        }
    }

    /// Passes `byte`, if that is the next token.
    #[inline(always)]
    pub fn take(&mut self, byte: u8) -> bool {
        let found = self.text.get(self.at) == Some(&byte) || self.peek() == byte;
        self.at += usize::from(found);
        found
    }

    /// Passes `word`, if it starts right here.
    #[inline(always)]
    pub fn take_word(&mut self, word: &[u8]) -> bool {
        let found = self.rest().starts_with(word);
        self.at += if found { word.len() } else { 0 };
        found
    }

    /// Passes a number, if one starts right here.
    #[inline(always)]
    pub fn take_number(&mut self) -> Option<Number> {
        let (number, length) = match Number::parse_plain(self.rest()) {
            Some(plain) => plain,
            None => {
                let (number, length, quirks) = Number::parse_any(self.rest())?;
                self.quirks.non_finite |= quirks.non_finite;
                self.quirks.loose_number |= quirks.loose_number;
                (number, length)
            }
        };
        self.at += length;
        Some(number)
    }

    /// Passes the string that starts right here, or stops at what is wrong with it.
    #[inline(always)]
    pub fn take_string(&mut self) -> bool {
        self.at += 1;
        loop {
            // A byte below `limit` borrows from its top bit. The lowest one found is always real.
            let below = |word: u64, limit| word.wrapping_sub(each_byte(limit)) & !word;
            let word = first_word(self.rest());
            let equal = |byte| below(word ^ each_byte(byte), 1);
            let special = (equal(b'"') | equal(b'\\') | below(word, b' ')) & each_byte(0x80);
            if special == 0 {
                self.at += 8;
                continue;
            }
            self.at += special.trailing_zeros() as usize / 8;
            let escape = match self.text.get(self.at) {
                Some(b'"') => break,
                Some(b'\\') => escape_length(self.rest()),
                Some(_) => None,
                None => return false,
            };
            if escape.is_none() && !self.allows_loose_strings {
                return false;
            }
            self.quirks.loose_string |= escape.is_none();
            self.at += escape.unwrap_or(1);
        }
        self.at += 1;
        true
    }

    #[inline(always)]
    fn expect(&mut self, byte: u8, what: &str) -> Result<()> {
        if self.take(byte) { Ok(()) } else { Err(self.expected(what)) }
    }

    #[inline]
    pub fn open_object(&mut self) -> Result<()> {
        self.opened = true;
        self.expect(b'{', "an object")
    }

    #[inline]
    pub fn open_array(&mut self) -> Result<()> {
        self.opened = true;
        self.expect(b'[', "an array")
    }

    /// Steps to the next member, or out of the object or array that `close` ends.
    #[inline(always)]
    fn step(&mut self, close: u8, what: &str) -> Result<bool> {
        let first = std::mem::take(&mut self.opened);
        if self.peek() == close {
            self.at += 1;
            return Ok(false);
        }
        if !first {
            self.expect(b',', what)?;
        }
        Ok(true)
    }

    /// Whether the array has another item, which the caller must then read.
    #[inline(always)]
    pub fn next_item(&mut self) -> Result<bool> {
        self.step(b']', "',' or ']'")
    }

    /// The object's next key, whose value the caller must then read.
    #[inline(always)]
    pub fn next_key(&mut self) -> Result<Option<Json<'t>>> {
        if !self.step(b'}', "',' or '}'")? {
            return Ok(None);
        }
        let key = self.string()?;
        self.expect(b':', "':'")?;
        Ok(Some(key))
    }

    /// Like [`Self::next_key`], but a member that is `null` counts as absent.
    pub fn next_present_key(&mut self) -> Result<Option<Json<'t>>> {
        while let Some(key) = self.next_key()? {
            if self.peek() != b'n' || !self.take_word(b"null") {
                return Ok(Some(key));
            }
        }
        Ok(None)
    }

    #[inline(always)]
    pub fn string(&mut self) -> Result<Json<'t>> {
        if self.peek() != b'"' {
            return Err(self.expected("a string"));
        }
        let start = self.at;
        if self.take_string() { Ok(self.since(start)) } else { Err(self.bad_string()) }
    }

    /// Passes over any value, and checks it.
    pub fn value(&mut self) -> Result<Json<'t>> {
        self.value_at_depth(0)
    }

    /// Like [`Self::value`], for one inside `outer` levels that count towards the limit.
    pub fn value_at_depth(&mut self, outer: u32) -> Result<Json<'t>> {
        self.peek();
        // The stack has a bit for each open level, set for an object.
        let (start, mut depth, mut stack) = (self.at, 0, 0u128);
        loop {
            match self.peek() {
                bracket @ (b'{' | b'[') => {
                    ensure!(
                        outer + depth < MAX_DEPTH,
                        Limit,
                        "JSON nests deeper than the fixed limit of {MAX_DEPTH} levels"
                    );
                    (depth, stack) = (depth + 1, stack << 1 | u128::from(bracket == b'{'));
                    (self.at, self.opened) = (self.at + 1, true);
                }
                b'"' => _ = self.string()?,
                b't' if self.take_word(b"true") => {}
                b'f' if self.take_word(b"false") => {}
                b'n' if self.take_word(b"null") => {}
                _ => _ = self.take_number().ok_or_else(|| self.expected("a value"))?,
            }
            while depth > 0
                && !(if stack & 1 == 1 { self.next_key()?.is_some() } else { self.next_item()? })
            {
                (depth, stack) = (depth - 1, stack >> 1);
            }
            if depth == 0 {
                return Ok(self.since(start));
            }
        }
    }

    /// Checks that only white space and NUL padding are left.
    pub fn finish(&mut self) -> Result<()> {
        while self.peek() == 0 && self.at < self.text.len() {
            self.at += 1;
        }
        if self.at < self.text.len() { Err(self.unexpected("the end of the file")) } else { Ok(()) }
    }

    #[cold]
    fn bad_string(self) -> Error {
        match self.rest() {
            rest if rest.len() < "\\u0000".len() && !rest.contains(&b'"') => {
                self.cut("the end of a string")
            }
            [b'\\', ..] => self.fault("a string has a backslash that starts no valid escape"),
            _ => self.fault("a string has a raw control character"),
        }
    }

    #[cold]
    fn expected(self, what: &str) -> Error {
        let rest = self.rest();
        let words: [&[u8]; 9] =
            [b"true", b"false", b"null", b"-Infinity", b"Infinity", b"NaN", b"e-", b"e+", b"."];
        if words
            .iter()
            .any(|word| word.len() >= rest.len() && word[..rest.len()].eq_ignore_ascii_case(rest))
        {
            return self.cut(what);
        }
        self.unexpected(what)
    }

    /// For text that goes on.
    #[cold]
    fn unexpected(self, what: &str) -> Error {
        let rest = self.rest();
        // It stops where the secret part of a URI could start.
        let found = rest.iter().skip(1).take(15).take_while(|byte| !b"\r\n:?#=".contains(byte));
        let found = String::from_utf8_lossy(&rest[..=found.count()]);
        self.fault(&format!("expected {what}, found `{found}`"))
    }

    /// For text that ends before or inside a token. A download may do better the next time.
    fn cut(self, what: &str) -> Error {
        let size = self.text.len();
        error!(Truncated, "the JSON ends after {size} bytes, where {what} should be")
    }

    /// An error that says where the scanner is.
    #[cold]
    pub fn fault(self, cause: &str) -> Error {
        let before = &self.text[..self.at];
        let line = before.iter().filter(|&&byte| byte == b'\n').count() + 1;
        let column = before.iter().rev().take_while(|&&byte| byte != b'\n').count() + 1;
        error!(Malformed, "{cause} at line {line}, column {column}")
    }
}

/// The length of the escape that `text` starts with, if it is one that JSON has.
fn escape_length(text: &[u8]) -> Option<usize> {
    let (escape, length) = Escape::parse(text);
    (escape != Escape::Unknown).then_some(length)
}

/// The length of the white space that `text` starts with.
#[inline(always)]
fn space_length(text: &[u8]) -> usize {
    let mut rest = text;
    while let [b' ' | b'\n' | b'\r' | b'\t', after @ ..] = rest {
        rest = after;
        // Most of an indented file is runs of spaces, and most other files have only single ones.
        while let Some(word @ [b' ', ..]) = rest.first_chunk::<8>() {
            let others = u64::from_le_bytes(*word) ^ each_byte(b' ');
            if others != 0 {
                rest = &rest[others.trailing_zeros() as usize / 8..];
                break;
            }
            rest = &rest[8..];
        }
    }
    text.len() - rest.len()
}
