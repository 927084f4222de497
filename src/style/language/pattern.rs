//! Turns a JavaScript pattern into one for `regex-lite`.
//!
//! The two differ in their escapes, in `.` and `\s`, and in letter case outside ASCII. So every
//! character and class is spelled out as ranges of code points.

use std::fmt::Write;

use crate::base::{Result, ensure, error};
use crate::style::limits::{MAX_RECURSION, MAX_REGEXP_STATES, Meter};

/// The first and the last code point.
type Range = (u32, u32);

const LAST: u32 = char::MAX as u32;
/// No code point past this has a case.
const LAST_CASED: u32 = 0x1_e943;
const DIGITS: &[Range] = &[(0x30, 0x39)];
const WORD: &[Range] = &[(0x30, 0x39), (0x41, 0x5a), (0x5f, 0x5f), (0x61, 0x7a)];
const LINE_ENDS: &[Range] = &[(0xa, 0xa), (0xd, 0xd), (0x2028, 0x2029)];
const SPACE: &[Range] = &[
    (0x9, 0xd),
    (0x20, 0x20),
    (0xa0, 0xa0),
    (0x1680, 0x1680),
    (0x2000, 0x200a),
    (0x2028, 0x2029),
    (0x202f, 0x202f),
    (0x205f, 0x205f),
    (0x3000, 0x3000),
    (0xfeff, 0xfeff),
];

#[derive(Clone, Copy)]
pub(super) struct Flags {
    pub ignore_case: bool,
    pub multiline: bool,
    pub unicode: bool,
    pub sticky: bool,
}

pub(super) struct Translation {
    pub text: String,
    /// About how many it compiles to.
    pub states: u64,
}

/// A character, or an escape that stands for many.
enum Atom {
    One(u32),
    Many(Vec<Range>),
}

struct Translator<'t> {
    rest: &'t str,
    flags: Flags,
    meter: &'t mut Meter,
    out: Translation,
    /// The states before each open group.
    groups: Vec<u64>,
    has_capture: bool,
    /// The states of what a quantifier here would repeat.
    repeatable: Option<u64>,
}

pub(super) fn translate(pattern: &str, flags: Flags, meter: &mut Meter) -> Result<Translation> {
    let mode = if flags.multiline { "(?mR)" } else { "" };
    let out = Translation {
        text: [mode, if flags.sticky { r"\A(?:" } else { "(?:" }].concat(),
        states: 1,
    };
    let mut translator = Translator {
        rest: pattern,
        flags,
        meter,
        out,
        groups: Vec::new(),
        has_capture: false,
        repeatable: None,
    };
    while !translator.rest.is_empty() {
        translator.term()?;
        translator.check_size(0)?;
    }
    ensure!(translator.groups.is_empty(), Malformed, "it has a ( that is never closed");
    translator.out.text.push(')');
    Ok(translator.out)
}

impl Translator<'_> {
    fn take(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).inspect(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Option<char> {
        let mut characters = self.rest.chars();
        characters.next().inspect(|_| self.rest = characters.as_str())
    }

    fn check_size(&self, more: usize) -> Result<()> {
        ensure!(
            self.out.states.saturating_add(more as u64) <= MAX_REGEXP_STATES,
            Limit,
            "it is past the fixed limit of {MAX_REGEXP_STATES} states, counting what it repeats"
        );
        Ok(())
    }

    fn term(&mut self) -> Result<()> {
        let repeatable = self.repeatable.take();
        if let Some(mark) = ["|", "^", "$", r"\b", r"\B"].into_iter().find(|mark| self.take(mark)) {
            // Braces after a bare `\b` would mean something to the crate.
            self.out.text.extend(if mark == "|" { ["", mark, ""] } else { ["(?:", mark, ")"] });
            self.out.states += 1;
        } else if let Some((least, most)) = self.quantifier() {
            let states = repeatable.ok_or_else(|| {
                error!(Malformed, "it has nothing before a *, +, ? or {{}} to repeat")
            })?;
            ensure!(
                most.is_none_or(|most| least <= most),
                Malformed,
                "it has a {{}} whose numbers are out of order"
            );
            // Each copy that may be left out takes a state more.
            let [least_copies, copies] =
                [least, most.unwrap_or(least)].map(|it| it.min(2 * MAX_REGEXP_STATES));
            self.out.states += states * copies.saturating_sub(1) + (copies - least_copies).max(1);
            let (most, lazy) =
                (most.map_or(String::new(), |most| most.to_string()), self.take("?"));
            _ = write!(self.out.text, "{{{least},{most}}}{}", if lazy { "?" } else { "" });
        } else if self.take("(") {
            self.open_group()?;
        } else if self.take(")") {
            let before = self
                .groups
                .pop()
                .ok_or_else(|| error!(Malformed, "it has a ) that closes nothing"))?;
            self.out.text.push(')');
            self.repeatable = Some(self.out.states - before);
        } else if self.take("[") {
            let is_negated = self.take("^");
            let ranges = self.class()?;
            self.write_class(ranges, is_negated);
        } else if self.take(".") {
            self.write_class(LINE_ENDS.into(), true);
        } else {
            let ranges = self.atom(false).and_then(|atom| self.ranges(atom))?;
            self.write_class(ranges, false);
        }
        Ok(())
    }

    /// The least and the most times. A brace that starts no quantifier is a plain character.
    fn quantifier(&mut self) -> Option<(u64, Option<u64>)> {
        let marks = [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))];
        if let Some((_, times)) = marks.into_iter().find(|(mark, _)| self.take(mark)) {
            return Some(times);
        }
        let inside = self.rest.strip_prefix('{')?;
        let (numbers, after) =
            inside.split_at(inside.find(|it: char| !it.is_ascii_digit() && it != ',')?);
        let (least, most) = numbers.split_once(',').unwrap_or((numbers, numbers));
        let number =
            |digits: &str| (!digits.is_empty()).then(|| digits.parse().unwrap_or(u64::MAX));
        let times = (number(least).filter(|_| !most.contains(','))?, number(most));
        self.rest = after.strip_prefix('}')?;
        Some(times)
    }

    fn open_group(&mut self) -> Result<()> {
        for (mark, name) in [
            ("?=", "look-ahead"),
            ("?!", "look-ahead"),
            ("?<=", "look-behind"),
            ("?<!", "look-behind"),
        ] {
            ensure!(
                !self.take(mark),
                Malformed,
                "it has the {name} ({mark}, and look-around is not supported, since matching must take linear time"
            );
        }
        let captures = !self.take("?:");
        if captures && self.take("?<") {
            let after =
                self.rest.trim_start_matches(|it: char| it.is_alphanumeric() || "_$".contains(it));
            let named = after.strip_prefix('>').filter(|_| after.len() < self.rest.len());
            self.rest =
                named.ok_or_else(|| error!(Malformed, "it has a group whose name is not valid"))?;
        }
        ensure!(
            !self.rest.starts_with('?'),
            Malformed,
            "it has a (? that starts no kind of group; flags are the second argument"
        );
        ensure!(
            self.groups.len() < MAX_RECURSION,
            Limit,
            "it nests groups deeper than the fixed limit of {MAX_RECURSION}"
        );
        self.groups.push(self.out.states);
        self.out.states += 1;
        // Only the first group can be asked for.
        self.out.text.push_str(if captures && !self.has_capture { "(" } else { "(?:" });
        self.has_capture |= captures;
        Ok(())
    }

    fn class(&mut self) -> Result<Vec<Range>> {
        let mut ranges = Vec::new();
        while !self.take("]") {
            let first = self.atom(true)?;
            let is_range = !self.rest.starts_with("-]") && self.take("-");
            match (first, is_range.then(|| self.atom(true)).transpose()?) {
                (Atom::One(first), Some(Atom::One(last))) => {
                    ensure!(first <= last, Malformed, "it has a range in [] that is out of order");
                    ranges.extend(self.in_any_case((first, last))?);
                }
                (first, last) => {
                    let dash = is_range.then_some(Atom::One('-'.into()));
                    for atom in [Some(first), dash, last].into_iter().flatten() {
                        ranges.extend(self.ranges(atom)?);
                    }
                }
            }
            self.check_size(ranges.len())?;
        }
        Ok(ranges)
    }

    /// An escape that stands for many characters has every case of each already.
    fn ranges(&mut self, atom: Atom) -> Result<Vec<Range>> {
        match atom {
            Atom::One(point) => self.in_any_case((point, point)),
            Atom::Many(ranges) => Ok(ranges),
        }
    }

    /// A range, and if case is ignored, the other cases of its letters.
    fn in_any_case(&mut self, (first, last): Range) -> Result<Vec<Range>> {
        let mut ranges = vec![(first, last)];
        if self.flags.ignore_case {
            let cased = first..=last.min(LAST_CASED);
            self.meter.spend(2 * cased.clone().count() as u64)?;
            ranges
                .extend(cased.filter_map(char::from_u32).flat_map(other_cases).map(|it| (it, it)));
        }
        Ok(merged(ranges))
    }

    fn atom(&mut self, is_in_class: bool) -> Result<Atom> {
        let character =
            self.next().ok_or_else(|| error!(Malformed, "it has a [ that is never closed"))?;
        if character != '\\' {
            return Ok(Atom::One(character.into()));
        }
        let letter = self.next().ok_or_else(|| error!(Malformed, "it ends in a backslash"))?;
        let many = |ranges: &[Range]| {
            Ok(Atom::Many(if letter.is_uppercase() { complement(ranges) } else { ranges.into() }))
        };
        let is_backreference =
            matches!(letter, '1'..='9') || letter == 'k' && self.rest.starts_with('<');
        Ok(Atom::One(match letter {
            'd' | 'D' => return many(DIGITS),
            'w' | 'W' => return many(WORD),
            's' | 'S' => return many(SPACE),
            _ if is_backreference && !is_in_class => {
                return Err(error!(
                    Malformed,
                    "it has the backreference \\{letter}, and backreferences are not supported, since matching must take linear time"
                ));
            }
            'p' | 'P' if self.flags.unicode => {
                return Err(error!(
                    Malformed,
                    "it has the Unicode property \\{letter}, which is not supported; list the characters in []"
                ));
            }
            'b' => 0x8,
            't' => 0x9,
            'n' => 0xa,
            'v' => 0xb,
            'f' => 0xc,
            'r' => 0xd,
            '0'..='7' => self.octal(u32::from(letter) - u32::from('0')),
            'c' if self.rest.starts_with(|it: char| it.is_ascii_alphabetic()) => {
                self.next().map_or(0, u32::from) % 32
            }
            'x' => self.hexadecimal(2).unwrap_or('x'.into()),
            'u' => self.code_point()?,
            other => other.into(),
        }))
    }

    fn octal(&mut self, mut value: u32) -> u32 {
        for _ in 0..2 {
            let Some(digit) =
                self.rest.chars().next().and_then(|it| it.to_digit(8)).filter(|_| value < 32)
            else {
                break;
            };
            (value, self.rest) = (8 * value + digit, &self.rest[1..]);
        }
        value
    }

    fn hexadecimal(&mut self, length: usize) -> Option<u32> {
        let digits =
            self.rest.get(..length).filter(|it| it.bytes().all(|it| it.is_ascii_hexdigit()))?;
        u32::from_str_radix(digits, 16).ok().inspect(|_| self.rest = &self.rest[length..])
    }

    /// After `\u`.
    fn code_point(&mut self) -> Result<u32> {
        if self.flags.unicode && self.take("{") {
            let point = self.rest.find('}').and_then(|length| self.hexadecimal(length));
            return (point.filter(|&point| point <= LAST && self.take("}")))
                .ok_or_else(|| error!(Malformed, "it has a \\u{{}} that holds no code point"));
        }
        let Some(high) = self.hexadecimal(4) else { return Ok('u'.into()) };
        let before = self.rest;
        let low = self.take(r"\u").then(|| self.hexadecimal(4)).flatten();
        if let (0xd800..0xdc00, Some(low @ 0xdc00..0xe000)) = (high, low) {
            return Ok(0x1_0000 + ((high - 0xd800) << 10) + (low - 0xdc00));
        }
        self.rest = before;
        Ok(high)
    }

    fn write_class(&mut self, ranges: Vec<Range>, is_negated: bool) {
        let ranges = if is_negated { complement(&merged(ranges)) } else { merged(ranges) };
        // Text has no surrogates, and the crate takes none as the end of a range.
        let is_surrogate = |point: u32| char::from_u32(point).is_none();
        let ranges = ranges.iter().map(|&(first, last)| {
            (
                if is_surrogate(first) { 0xe000 } else { first },
                if is_surrogate(last) { 0xd7ff } else { last },
            )
        });
        let mut class = String::new();
        ranges
            .clone()
            .filter(|(first, last)| first <= last)
            .for_each(|(first, last)| _ = write!(class, r"\x{{{first:x}}}-\x{{{last:x}}}"));
        self.out.text.extend(["[", if class.is_empty() { r"^\s\S" } else { &class }, "]"]);
        let states = 1 + ranges.len() as u64 / 4;
        (self.out.states, self.repeatable) = (self.out.states + states, Some(states));
    }
}

/// As in JavaScript, a letter has no case that takes several letters, or that is on the other side of ASCII.
fn other_cases(letter: char) -> impl Iterator<Item = u32> {
    let only =
        |cases: &mut dyn ExactSizeIterator<Item = char>| cases.next().filter(|_| cases.len() == 0);
    let upper = only(&mut letter.to_uppercase());
    let cases = [
        upper,
        only(&mut upper.unwrap_or(letter).to_lowercase()),
        matches!(letter, 'σ' | 'Σ').then_some('ς'),
    ];
    cases
        .into_iter()
        .flatten()
        .filter(move |&it| it != letter && it.is_ascii() == letter.is_ascii())
        .map(u32::from)
}

/// In order, and none touches another.
fn merged(mut ranges: Vec<Range>) -> Vec<Range> {
    ranges.sort_unstable();
    ranges.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1 + 1;
        kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
        touches
    });
    ranges
}

/// Of merged ranges.
fn complement(ranges: &[Range]) -> Vec<Range> {
    let starts = [0].into_iter().chain(ranges.iter().map(|&(_, last)| last + 1));
    let ends = ranges.iter().map(|&(first, _)| first).chain([LAST + 1]);
    starts
        .zip(ends)
        .filter(|(start, end)| start < end)
        .map(|(start, end)| (start, end - 1))
        .collect()
}
