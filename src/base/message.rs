//! Makes what a message quotes safe to show: short, printable, and free of credentials.

use std::fmt;

use super::uri::is_data;

/// Formats a message. Messages quote files and end up on terminals, so characters that would steer
/// one, or hide or reorder the text, are escaped.
pub(crate) fn printable(message: fmt::Arguments<'_>) -> String {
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

/// Shows a URI or a path without a user's name and password, a query, parameters or a data URI's
/// data. A path gets the same care, since a URL is often passed for one by mistake.
///
/// The tools and the Python binding follow the same rule, and `tests/data/locations.tsv` holds all
/// three to it.
pub(crate) struct Location<'a>(pub &'a str);

impl fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (scheme, place) =
            if is_data(self.0) { ("", before(self.0, &[','])) } else { split(self.0) };
        for part in [scheme, place] {
            f.write_str(&part[..part.floor_char_boundary(1024)])?;
        }
        Ok(())
    }
}

fn before<'t>(text: &'t str, ends: &[char]) -> &'t str {
    text.split(ends).next().unwrap_or(text)
}

/// What comes before the host or the path, and then those.
fn split(uri: &str) -> (&str, &str) {
    const WINDOWS_PREFIX: &str = r"\\?\";
    let prefix = if uri.starts_with(WINDOWS_PREFIX) { WINDOWS_PREFIX.len() } else { 0 };
    let host = host_start(uri).filter(|_| prefix == 0);
    let (scheme, rest) = uri.split_at(host.unwrap_or(prefix));
    let ends: &[char] = if host.is_some() { &['?', '#'] } else { &['?'] };
    let place = before(after_user(rest, host.map(|_| scheme)), ends);
    // A file's name may have these in it. They start parameters only before an '='.
    let bare = before(place, &['#', ';']);
    (scheme, if place[bare.len()..].contains('=') { bare } else { place })
}

/// Where the host starts: after a scheme, or else after two slashes. A URL that has been taken for a
/// path may follow a folder, and have lost one of its slashes. One letter before a colon is a drive.
fn host_start(uri: &str) -> Option<usize> {
    let text = before(uri, &['?', '#', '@']).as_bytes();
    let is_slash = |byte: &u8| b"/\\".contains(byte);
    let ends_scheme = |window: &[u8]| {
        window[..2].iter().all(u8::is_ascii_alphanumeric)
            && window[2] == b':'
            && is_slash(&window[3])
    };
    let slashes = (text.windows(4).position(ends_scheme).map(|at| at + 3))
        .or_else(|| text.windows(2).position(|pair| pair.iter().all(is_slash)))?;
    Some(slashes + text[slashes..].iter().take_while(|byte| is_slash(byte)).count())
}

/// What follows the user's name and password. `scheme` is what comes before a host, if one does.
fn after_user<'t>(rest: &'t str, scheme: Option<&str>) -> &'t str {
    let (authority, has_host) = (before(rest, &['/', '\\', '?', '#']), scheme.is_some());
    // After a drive's letter, even nothing passes for one.
    let is_port = |(host, port): (&str, &str)| {
        let is_drive = host.len() == 1 && scheme.is_none_or(|scheme| scheme.ends_with("///"));
        port.bytes().all(|byte| byte.is_ascii_digit())
            && (!port.is_empty() || is_drive || !rest.contains('@'))
    };
    if rest.starts_with('[') || authority.split_once(':').is_none_or(is_port) {
        return authority.rfind('@').filter(|_| has_host).map_or(rest, |at| &rest[at + 1..]);
    }
    // What is no port is a password, which people paste with its slashes and all.
    match rest.split_once('@') {
        // The '@' may instead be in a parameter, and then so is what follows it.
        Some((user, _)) if user[before(user, &['?', '#', ';']).len()..].contains('=') => "",
        Some((_, after)) => before(after, &['?']).rsplit('@').next().unwrap_or_default(),
        None if has_host => "",
        None => rest,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_location_keeps_its_place_and_loses_its_secrets() {
        for line in include_str!("../../tests/data/locations.tsv").lines() {
            let (given, shown) = line.split_once('\t').unwrap();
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
