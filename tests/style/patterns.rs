//! Regular expressions mean what they do in JavaScript, where the crate that matches them would differ.

use crate::*;

/// Each has a pattern, its flags, a text that it matches and one that it does not.
const CASES: [(&str, &str, &str, &str); 24] = [
    (r"^\s$", "", "\u{a0}", "\u{85}"),
    (r"^\S$", "i", "é", "\u{feff}"),
    (r"^.$", "", "🌲", "\u{2028}"),
    (r"^[^]$", "", "\n", ""),
    (r"a[]|b", "", "b", "a"),
    (r"^\w$", "i", "_", "é"),
    (r"^[^\W\d]$", "", "a", "1"),
    (r"^[\d-x]$", "", "-", "a"),
    (r"^[a&&b[]$", "", "[", "c"),
    (r"^[\b]$", "", "\u{8}", "b"),
    (r"\ba\B", "", "ab", "ba"),
    (r"^a{,2}$", "", "a{,2}", "aa"),
    (r"^a{1,2}?}$", "", "aa}", "aaa}"),
    (r"^\x41\u0042\cJ\0$", "", "AB\n\0", "AB\n0"),
    (r"^\ud83c\udf32$", "", "🌲", "a"),
    (r"^\u{1f332}$", "u", "🌲", "u"),
    (r"^\<\a\/$", "", "<a/", "\u{7}/"),
    (r"^[а-я]+$", "i", "ЛЕС", "LES"),
    (r"^[^é]$", "i", "e", "É"),
    (r"^s$", "i", "S", "ſ"),
    (r"^b$", "m", "a\rb\nc", "ab"),
    (r"a$", "", "ba", "a\n"),
    (r"a|b", "y", "ba", "cb"),
    (r"^(?<year>\d+)$", "", "2026", "year"),
];

#[test]
fn classes_escapes_and_flags() {
    for (pattern, flags, matched, unmatched) in CASES {
        let tile = table(json!({"text": [matched, unmatched]}));
        check(
            &tile,
            &[(&format!("regExp('{pattern}', '{flags}').test(${{text}})"), "true | false")],
        );
    }
}

#[test]
fn what_javascript_refuses_is_refused() {
    for pattern in ["a**", "(?i)a", "[b-a]", "a{2,1}", "[a", "a)", "^*", "(?<>a)"] {
        assert_says(&refusal(&format!("regExp('{pattern}')")), &["regular expression"]);
    }
}
