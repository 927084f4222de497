//! Makes what a message quotes safe to show: short, printable, and free of credentials.

use std::fmt;

/// Formats a message. Messages quote files and end up on terminals, so characters that would steer
/// one, or hide or reorder the text, are escaped.
pub(super) fn printable(message: fmt::Arguments<'_>) -> String {
    let mut text = String::new();
    for character in message.to_string().chars() {
        if character.is_control() || is_invisible(character) {
            text.extend(character.escape_default());
        } else {
            text.push(character);
        }
    }
    text
}

/// Unicode's line separators, and its format characters that have no glyph.
fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{ad}'
            | '\u{61c}'
            | '\u{180e}'
            | '\u{200b}'..='\u{200f}'
            | '\u{2028}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}'
            | '\u{feff}'
            | '\u{fff9}'..='\u{fffb}'
            | '\u{e0000}'..='\u{e007f}'
    )
}

/// Shows text from a file in quotes, cut short so that a message stays small.
pub(crate) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(64) {
            Some((end, _)) => write!(f, "\"{}...\"", &self.0[..end]),
            None => write!(f, "\"{}\"", self.0),
        }
    }
}

/// Shows a URI or a path without a user's name and password, a query, a fragment's parameters or a
/// data URI's data. A path gets the same care, since a URL is often passed for one by mistake.
pub(crate) struct Location<'a>(pub &'a str);

impl fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_data = self.0.get(..5).is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:"));
        let (scheme, rest) = match is_data {
            true => ("", before(self.0, ',')),
            false => without_user(self.0),
        };
        // A file's name may have a '#' in it.
        let has_parameters = rest.split_once('#').is_some_and(|(_, after)| after.contains('='));
        let rest = if has_parameters || !scheme.is_empty() { before(rest, '#') } else { rest };
        let rest = before(rest, '?');
        write!(f, "{scheme}{}", &rest[..rest.floor_char_boundary(1024)])
    }
}

fn before(text: &str, end: char) -> &str {
    text.split_once(end).map_or(text, |(start, _)| start)
}

/// Splits a URI into its scheme with the slashes, and what follows the user's name and password.
fn without_user(uri: &str) -> (&str, &str) {
    const SLASHES: [char; 2] = ['/', '\\'];
    let after_name = uri.trim_start_matches(|c: char| c.is_alphanumeric() || "+-. ".contains(c));
    let after_colon = after_name.strip_prefix(':').unwrap_or(uri);
    let after_slashes = after_colon.trim_start_matches(SLASHES);
    let has_host = after_colon.len() - after_slashes.len() >= 2;
    let (scheme, rest) = uri.split_at(if has_host { uri.len() - after_slashes.len() } else { 0 });

    let authority = rest.split(['/', '\\', '?', '#']).next().unwrap_or_default();
    let after_colon = authority.rsplit_once(':').map(|(_, after)| after);
    // What is no port is a password, which people paste with its slashes and all.
    let has_password = after_colon.is_some_and(|port| !port.bytes().all(|b| b.is_ascii_digit()));
    let user_end = match authority.rfind('@') {
        Some(at) if has_host || authority[..at].contains(':') => Some(at),
        None if has_password && !authority.starts_with('[') => rest.rfind('@'),
        _ => None,
    };
    (scheme, user_end.map_or(rest, |at| &rest[at + 1..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_location_keeps_its_place_and_loses_its_secrets() {
        for (given, shown) in [
            ("https://me:secret@host/a.json?token=secret#secret", "https://host/a.json"),
            ("https://secret@host:8080/a@2x/b.json", "https://host:8080/a@2x/b.json"),
            ("https://me:sec@ret@host/a", "https://host/a"),
            ("https://me:se/cr?et@host/a?secret", "https://host/a"),
            (r"HTTPS:\\me:secret@host\a", r"HTTPS:\\host\a"),
            ("//me:secret@host/a", "//host/a"),
            ("me:secret@host/a", "host/a"),
            ("http://[::1]/a@b?to=c@secret", "http://[::1]/a@b"),
            ("tileset.json?token=secret", "tileset.json"),
            ("tileset.json#token=secret", "tileset.json"),
            ("DATA:text/plain;base64,secret", "DATA:text/plain;base64"),
            ("me@work/scan #2.pnts", "me@work/scan #2.pnts"),
            (r"C:\me@work\a.pnts", r"C:\me@work\a.pnts"),
        ] {
            assert_eq!(Location(given).to_string(), shown);
        }
    }

    #[test]
    fn nothing_invisible_is_printed() {
        let text = "é\n\u{1b}[2J\u{9b}\u{202e}\u{2066}\u{2028}名";
        let escaped = r"é\n\u{1b}[2J\u{9b}\u{202e}\u{2066}\u{2028}名";
        assert_eq!(printable(format_args!("{text}")), escaped);
    }
}
