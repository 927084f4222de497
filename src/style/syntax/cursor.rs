//! A place in the text of an expression.

use std::fmt;

use crate::base::{Error, ErrorKind, Result};
use crate::style::code::place;
use crate::style::language::parse_number;
use crate::style::spelling::is_in_name;

pub(super) const QUOTES: [char; 3] = ['\'', '"', '`'];

#[derive(Clone, Copy)]
pub(super) struct Cursor<'t> {
    /// Where the expression is in the style.
    pub key: &'t str,
    pub text: &'t str,
    pub at: usize,
}

impl<'t> Cursor<'t> {
    pub fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    pub fn skip_space(&mut self) {
        self.take_while(char::is_whitespace);
    }

    /// Takes a token, and the white space before it in any case.
    pub fn take(&mut self, token: &str) -> bool {
        self.skip_space();
        let is_here = self.rest().starts_with(token);
        self.at += if is_here { token.len() } else { 0 };
        is_here
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|character| !wanted(character)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    /// It is empty if no name starts here.
    pub fn name(&mut self) -> &'t str {
        self.skip_space();
        self.take_while(is_in_name)
    }

    /// `None` if no number starts here, and NaN if a bad one does.
    pub fn number(&mut self) -> Option<f64> {
        let (start, is_digit) = (*self, |character: char| character.is_ascii_digit());
        if !self.rest().strip_prefix('.').unwrap_or(self.rest()).starts_with(is_digit) {
            return None;
        }
        self.take_while(is_digit);
        self.at += usize::from(self.rest().starts_with('.'));
        if self.take_while(is_in_name).ends_with(['e', 'E'])
            && !start.rest().starts_with("0x")
            && self.rest().starts_with(['+', '-'])
        {
            self.at += 1;
            self.take_while(is_in_name);
        }
        Some(parse_number(&self.text[start.at..self.at]))
    }

    /// Inside a string, takes characters up to its closing quote, or up to a `${` if it `has_variables`.
    /// Backslashes stay, except before the quote.
    pub fn characters(&mut self, quote: char, has_variables: bool, text: &mut String) {
        let mut characters = self.rest().chars();
        while !(self.rest().starts_with(quote) || has_variables && self.rest().starts_with("${"))
            && let Some(character) = characters.next()
        {
            let escaped = characters
                .clone()
                .next()
                .filter(|&next| character == '\\' && [quote, '\\'].contains(&next));
            text.extend(Some(character).filter(|_| escaped != Some(quote)));
            text.extend(escaped.and_then(|_| characters.next()));
            self.at = self.text.len() - characters.as_str().len();
        }
    }

    /// Takes the quote that ends the string which starts at `start`.
    pub fn close_string(&mut self, quote: char, start: Self) -> Result<()> {
        if self.rest().is_empty() {
            return Err(
                start.fault(format_args!("the string that starts here has no closing {quote}"))
            );
        }
        self.at += 1;
        Ok(())
    }

    /// Names the token that starts here. It is never more than a word, so never a URL's secrets.
    pub fn found(mut self) -> String {
        let word = self.take_while(|it| is_in_name(it) || it == '.');
        match self.rest().chars().next() {
            _ if !word.is_empty() => format!("`{}`", &word[..word.floor_char_boundary(32)]),
            Some(character) => format!("`{character}`"),
            None => "the end".into(),
        }
    }

    pub fn fault(&self, cause: fmt::Arguments<'_>) -> Error {
        self.blame(Error::new(ErrorKind::Malformed, cause))
    }

    pub fn blame(&self, cause: Error) -> Error {
        cause.within(place(self.key, self.text, self.at))
    }
}
