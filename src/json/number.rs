//! JSON numbers, with all 64 bits of an integer and the nearest double for the rest.

use super::{Quirks, each_byte, first_word};

/// So many digits always fit an `i64`, and one more a `u64`.
const SAFE_DIGITS: usize = 18;
const POWERS_OF_TEN: [u64; SAFE_DIGITS + 1] = powers_of(10);
/// 5^27 is the last to fit 64 bits.
const POWERS_OF_FIVE: [u64; 28] = powers_of(5);

const fn powers_of<const N: usize>(base: u64) -> [u64; N] {
    let (mut powers, mut exponent) = ([1; N], 1);
    while exponent < N {
        powers[exponent] = base * powers[exponent - 1];
        exponent += 1;
    }
    powers
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Signed(i64),
    /// Past `i64::MAX`.
    Unsigned(u64),
    /// An integer of more than 64 bits, rounded.
    Huge(f64),
    Float(f64),
}

impl Number {
    /// Up to this size, a double holds every integer.
    pub const EXACT_IN_DOUBLE: u64 = 1 << 53;

    /// The number that `text` starts with and its length, if it is a plain decimal of up to 19
    /// digits after any leading zeros. Nearly all are.
    #[inline(always)]
    pub(super) fn parse_plain(text: &[u8]) -> Option<(Self, usize)> {
        let negative = text.first() == Some(&b'-');
        let start = usize::from(negative);
        let (mut digits, mut end) = take_digits(text, start, 0);
        let point = end;
        if text.get(end) == Some(&b'.') {
            (digits, end) = take_digits(text, end + 1, digits);
        }
        let (whole, places) = (point - start, (end - point).saturating_sub(1));
        let regular =
            (whole > 0) & ((whole == 1) | (text.get(start) != Some(&b'0'))) & (end != point + 1);
        if !regular || matches!(text.get(end), Some(b'e' | b'E')) {
            return None;
        }
        // Only a float keeps the sign of -0.
        if places == 0 && whole <= SAFE_DIGITS && (digits != 0 || !negative) {
            let size = digits as i64;
            return Some((Self::Signed(if negative { -size } else { size }), end));
        }
        let fits = whole + places <= SAFE_DIGITS + 1
            || places < POWERS_OF_FIVE.len()
                && text[start..end - (SAFE_DIGITS + 1)].iter().all(|byte| b"0.".contains(byte));
        if fits && (places > 0 || digits == 0) {
            let size = nearest_decimal(digits, places);
            return Some((Self::Float(if negative { -size } else { size }), end));
        }
        None
    }

    /// Any number that `text` starts with, its length, and how it departs from JSON.
    #[cold]
    pub(super) fn parse_any(text: &[u8]) -> Option<(Self, usize, Quirks)> {
        for (word, float) in
            [("NaN", f64::NAN), ("Infinity", f64::INFINITY), ("-Infinity", f64::NEG_INFINITY)]
        {
            if text.starts_with(word.as_bytes()) {
                let quirks = Quirks { non_finite: true, ..Quirks::default() };
                return Some((Self::Float(float), word.len(), quirks));
            }
        }
        let in_number = |byte: &&u8| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-');
        let token = str::from_utf8(&text[..text.iter().take_while(in_number).count()]).ok()?;
        let float: f64 = token.parse().ok()?;
        let is_integer = !token.contains(['.', 'e', 'E']) && float.to_bits() != (-0.0f64).to_bits();
        let number = match is_integer {
            true => (token.parse().map(Self::Signed))
                .or_else(|_| token.parse().map(Self::Unsigned))
                .unwrap_or(Self::Huge(float)),
            false => Self::Float(float),
        };
        let quirks = Quirks { loose_number: !is_regular(token), ..Quirks::default() };
        Some((number, token.len(), quirks))
    }

    /// The number, if it is a whole one of up to 64 bits.
    pub fn to_integer(self) -> Option<i128> {
        match self {
            Self::Signed(integer) => Some(integer.into()),
            Self::Unsigned(integer) => Some(integer.into()),
            Self::Float(float) if float as i64 as f64 == float => Some(float as i128),
            Self::Huge(_) | Self::Float(_) => None,
        }
    }

    /// The nearest double.
    #[inline(always)]
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Signed(integer) => integer as f64,
            Self::Unsigned(integer) => integer as f64,
            Self::Huge(float) | Self::Float(float) => float,
        }
    }
}

/// Whether JSON allows a number that Rust does.
fn is_regular(token: &str) -> bool {
    let unsigned = token.strip_prefix('-').unwrap_or(token).as_bytes();
    let after_point = unsigned.iter().position(|&byte| byte == b'.').map(|at| unsigned.get(at + 1));
    matches!(unsigned, [b'0'..=b'9', ..])
        && !matches!(unsigned, [b'0', b'0'..=b'9', ..])
        && after_point.is_none_or(|byte| byte.is_some_and(u8::is_ascii_digit))
}

/// Appends the digits from `at` on to `value`, wrapping, and tells where they end.
#[inline(always)]
fn take_digits(text: &[u8], mut at: usize, mut value: u64) -> (u64, usize) {
    loop {
        // Digits become 0 to 9, and any other byte has its top bit set or gets it from the sum.
        let word = first_word(&text[at..]) ^ each_byte(b'0');
        let others = (word.wrapping_add(each_byte(0x80 - 10)) | word) & each_byte(0x80);
        let count = others.trailing_zeros() as usize / 8;
        // With zeros before them the digits are eight, which join in twos, fours and eights.
        let mut joined = word.unbounded_shl(64 - 8 * count as u32);
        joined = (joined * 10 + (joined >> 8)) & 0x00ff_00ff_00ff_00ff;
        joined = (joined.wrapping_mul(100) + (joined >> 16)) & 0x0000_ffff_0000_ffff;
        joined = (joined.wrapping_mul(10_000) + (joined >> 32)) & 0xffff_ffff;
        value = value.wrapping_mul(POWERS_OF_TEN[count]).wrapping_add(joined);
        at += count;
        if count < 8 {
            return (value, at);
        }
    }
}

/// The double nearest to `digits / 10^places`.
#[inline(always)]
fn nearest_decimal(digits: u64, places: usize) -> f64 {
    if let (..=Number::EXACT_IN_DOUBLE, Some(&power)) = (digits, POWERS_OF_TEN.get(places)) {
        // Both are exact as doubles, so only the division rounds.
        return digits as i64 as f64 / power as i64 as f64;
    }
    // Ten is five times two, and the twos go to the exponent. The shift gives the quotient 62 or 63
    // bits, and a last one that stands for the remainder breaks ties.
    let fives = POWERS_OF_FIVE[places];
    let shift = 62 + digits.leading_zeros() - fives.leading_zeros();
    let scaled = u128::from(digits) << shift;
    let quotient = (scaled / u128::from(fives)) as u64;
    let inexact = u128::from(quotient) * u128::from(fives) != scaled;
    let scale = f64::from_bits((1023 - u64::from(shift) - places as u64) << 52);
    (quotient | u64::from(inexact)) as i64 as f64 * scale
}
