//! Resolves URIs (RFC 3986), and decodes data URIs (RFC 2397).

use base64::Engine;
use base64::alphabet::STANDARD;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use percent_encoding::{
    AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode,
};

use super::{Result, ensure, error, fallible};

/// Few servers take half as much. Data URIs may have any length.
const MAX_LENGTH: usize = 16 << 10;

/// What writers leave raw although no URI may hold it. Non-ASCII text is always encoded.
const FORBIDDEN: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>');
/// What else must be encoded to make a URI of a file's name.
const NOT_IN_NAME: &AsciiSet = &FORBIDDEN.add(b'%').add(b'?').add(b'#').add(b':').add(b'\\');

/// A URI without its fragment. Each part is empty if it is absent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parts<'a> {
    /// With its colon.
    pub scheme: &'a str,
    /// With its two slashes.
    pub authority: &'a str,
    pub path: &'a str,
    pub query: &'a str,
}

impl<'a> Parts<'a> {
    pub fn of(uri: &'a str) -> Self {
        let uri = uri.split_once('#').map_or(uri, |(uri, _)| uri);
        let (uri, query) = uri.split_once('?').unwrap_or((uri, ""));
        let in_scheme = |c: char| c.is_ascii_alphanumeric() || "+-.".contains(c);
        // One letter is a Windows drive.
        let colon = uri.find(|c| !in_scheme(c)).filter(|&at| at > 1 && uri[at..].starts_with(':'));
        let (scheme, rest) = uri.split_at(colon.map_or(0, |at| at + 1));
        let authority =
            rest.strip_prefix("//").map(|host| 2 + host.find('/').unwrap_or(host.len()));
        let (authority, path) = rest.split_at(authority.unwrap_or(0));
        Self { scheme, authority, path, query }
    }
}

pub(crate) fn is_data(uri: &str) -> bool {
    uri.get(..5).is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:"))
}

/// Whether it is an http or https URL with a host.
pub(crate) fn is_http(uri: &str) -> bool {
    let Parts { scheme, authority, .. } = Parts::of(uri);
    ["http:", "https:"].iter().any(|it| scheme.eq_ignore_ascii_case(it)) && authority.len() > 2
}

/// Whether it is a path or a file URL.
pub(crate) fn is_local(uri: &str) -> bool {
    let scheme = Parts::of(uri).scheme;
    scheme.is_empty() || scheme.eq_ignore_ascii_case("file:")
}

/// The relative URI of a file with this name.
pub(crate) fn of_file_name(name: &[u8]) -> String {
    percent_encoding::percent_encode(name, NOT_IN_NAME).to_string()
}

pub(crate) fn of_query_value(value: &[u8]) -> String {
    const RESERVED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    percent_encoding::percent_encode(value, RESERVED).to_string()
}

/// Resolves a reference that is not a data URI against the URI of the JSON that holds it.
///
/// The base's query is handed down, but only to its own server: it often holds an access token.
pub(crate) fn resolve(base: &str, reference: &str) -> Result<String> {
    ensure!(
        base.len() + reference.len() <= MAX_LENGTH,
        Limit,
        "a content's URI is longer than {MAX_LENGTH} bytes"
    );
    // Writers on Windows separate folders as they would on disk.
    let reference = utf8_percent_encode(reference, FORBIDDEN).to_string().replace('\\', "/");
    let base = base.replace('\\', "/");
    let (base, own) = (Parts::of(&base), Parts::of(&reference));

    let scheme = if own.scheme.is_empty() { base.scheme } else { own.scheme };
    let relative = own.scheme.is_empty() && own.authority.is_empty();
    let authority = if relative { base.authority } else { own.authority };
    let mut uri = [scheme, authority].concat();
    // After a host, a drive's letter would become part of its name.
    if !relative || own.path.starts_with('/') || has_drive(own.path) && authority.len() <= 2 {
        push_path(&mut uri, own.path);
    } else if own.path.is_empty() {
        uri.push_str(base.path);
    } else {
        let top = if base.authority.is_empty() { "" } else { "/" };
        let folder = base.path.rfind('/').map_or(top, |slash| &base.path[..=slash]);
        push_path(&mut uri, &[folder, own.path].concat());
    }

    let same_server =
        scheme.eq_ignore_ascii_case(base.scheme) && authority.eq_ignore_ascii_case(base.authority);
    let inherited = handed_down(if same_server { base.query } else { "" }, own.query);
    let pairs = [own.query].into_iter().chain(inherited).filter(|pair| !pair.is_empty());
    for (index, pair) in pairs.enumerate() {
        uri.push(if index == 0 { '?' } else { '&' });
        uri.push_str(pair);
    }
    Ok(uri)
}

/// The parameters of the `base` query whose keys the `own` one lacks. A file chooses both, and may
/// give each thousands, so the keys are sorted.
fn handed_down<'a>(base: &'a str, own: &'a str) -> impl Iterator<Item = &'a str> {
    let key = |pair: &'a str| pair.split_once('=').map_or(pair, |(key, _)| key);
    let mut keys: Vec<&str> = own.split('&').map(key).collect();
    keys.sort_unstable();
    base.split('&').filter(move |pair| keys.binary_search(&key(pair)).is_err())
}

pub(crate) fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':', b'/', ..] if letter.is_ascii_alphabetic())
}

/// Appends a path without its `.` and `..`. A relative one keeps those that climb out of it.
fn push_path(uri: &mut String, path: &str) {
    let rest = path.strip_prefix('/');
    let mut segments = Vec::new();
    for segment in rest.unwrap_or(path).split('/') {
        match segment {
            "." => {}
            ".." if segments.last().is_some_and(|last| *last != "..") => drop(segments.pop()),
            ".." if rest.is_some() => {}
            _ => segments.push(segment),
        }
    }
    if rest.is_some() {
        uri.push('/');
    } else if uri.is_empty() && segments.first().is_some_and(|first| looks_absolute(first)) {
        uri.push_str("./");
    }
    uri.push_str(&segments.join("/"));
}

/// Whether a relative path that starts with this segment would be read as something else.
fn looks_absolute(segment: &str) -> bool {
    segment.is_empty() || !Parts::of(segment).scheme.is_empty()
}

/// The bytes that a data URI holds. They are never more than its own.
pub(crate) fn decode_data(uri: &str) -> Result<Vec<u8>> {
    let Some((header, data)) = uri.split_once(',') else {
        return Err(error!(Malformed, "the data URI has no comma before its data"));
    };
    let mut text = Vec::new();
    fallible::reserve_exact(&mut text, data.len() as u64, "a data URI")?;
    text.extend(percent_decode_str(data));
    if !header.rsplit(';').next().is_some_and(|last| last.trim().eq_ignore_ascii_case("base64")) {
        return Ok(text);
    }
    text.retain(|byte| !byte.is_ascii_whitespace());
    let mut bytes =
        fallible::zeroed(base64::decoded_len_estimate(text.len()) as u64, "a data URI")?;
    let config =
        GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent);
    let length = GeneralPurpose::new(&STANDARD, config)
        .decode_slice(&text, &mut bytes)
        .map_err(|fault| error!(Malformed, "the data URI is not valid base64: {fault}"))?;
    bytes.truncate(length);
    Ok(bytes)
}
