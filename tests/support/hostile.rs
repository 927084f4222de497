//! Text that a tool must not print as it is.

/// Bytes, and how a tool shows them.
pub const ESCAPES: [(&[u8], &str); 11] = [
    (b"\x1b[2J\n\x7f", r"\u001b[2J\u000a\u007f"),
    ("\u{80}\u{9b}".as_bytes(), r"\u0080\u009b"),
    ("\u{202e}\u{2066}\u{200f}\u{61c}".as_bytes(), r"\u202e\u2066\u200f\u061c"),
    ("\u{ad}\u{200b}\u{2028}\u{feff}".as_bytes(), r"\u00ad\u200b\u2028\ufeff"),
    ("\u{e0041}".as_bytes(), r"\udb40\udc41"),
    // ESC in each overlong form, a surrogate, a number past Unicode, and a character cut short.
    (b"\xc0\x9b\xe0\x80\x9b", r"\ufffd\ufffd\ufffd\ufffd\ufffd"),
    (b"\xf0\x80\x80\x9b", r"\ufffd\ufffd\ufffd\ufffd"),
    (b"\xed\xa0\x80", r"\ufffd\ufffd\ufffd"),
    (b"\xf4\x90\x80\x80", r"\ufffd\ufffd\ufffd\ufffd"),
    (b"\xff\xe2\x80", r"\ufffd\ufffd\ufffd"),
    ("é\u{a0}点😀\u{10ffff}".as_bytes(), "é\u{a0}点😀\u{10ffff}"),
];

/// Each holds `SECRET` where a credential may be. A test that would fetch one puts its own server in.
pub const CREDENTIALS: [&str; 11] = [
    "https://user:SECRET@example.invalid/a.pnts",
    "https://SECRET@example.invalid/a.pnts",
    "https://user:a@SECRET@example.invalid/a.pnts",
    "//user:SECRET@example.invalid/a.pnts",
    "https://example.invalid/a.pnts?mail=a@b&token=SECRET",
    "https://example.invalid/a#SECRET",
    "a.pnts?SECRET",
    "a.pnts?name=a b&token=SECRET",
    "a.pnts#token=SECRET",
    "s3://key:SEC/SECRET@example.invalid/a.pnts",
    "https://user:SECRET?x@example.invalid/a.pnts",
];
