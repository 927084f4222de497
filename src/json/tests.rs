//! Holds the scanner to `serde_json` on what is JSON, and to its own rules on what is not.

use serde_json::Value;

use super::{Json, Number, Quirks, Scanner};
use crate::base::{ErrorKind, Result};

fn scan(text: &[u8]) -> Result<(Json<'_>, Quirks)> {
    let mut scanner = Scanner::new(text);
    let value = scanner.value()?;
    scanner.finish()?;
    Ok((value, scanner.quirks()))
}

fn compact(value: Json<'_>) -> String {
    let mut text = Vec::new();
    value.write_compact(&mut |piece| text.extend(piece));
    String::from_utf8(text).unwrap()
}

#[test]
fn it_agrees_with_serde_json_on_damaged_text() {
    let sound = r#" {"a": [1, -2.5e+3, 0.25, true, null, {}], "b\n\u00e9": [[], "x\"y", false]} "#;
    let alphabet = b"{}[],:\"\\ \n019.-+eEutrn";
    let mut rng = fastrand::Rng::with_seed(1);
    let mut outcomes = [0; 3];
    for _ in 0..100_000 {
        let mut text = sound.as_bytes().to_vec();
        for _ in 0..rng.usize(1..3) {
            let (at, byte) = (rng.usize(..text.len()), *rng.choice(alphabet).unwrap());
            match rng.u8(..3) {
                0 => text[at] = byte,
                1 => text.insert(at, byte),
                _ => _ = text.remove(at),
            }
        }
        let shown = text.escape_ascii();
        let is_json = serde_json::from_slice::<serde::de::IgnoredAny>(&text).is_ok();
        let Ok((value, quirks)) = scan(&text) else {
            assert!(!is_json, "{shown}");
            outcomes[0] += 1;
            continue;
        };
        assert_eq!(quirks == Quirks::default(), is_json, "{shown}");
        outcomes[1 + usize::from(is_json)] += 1;
        let written = compact(value);
        serde_json::from_str::<serde::de::IgnoredAny>(&written).unwrap();
        if let Ok(expected) = serde_json::from_slice::<Value>(&text) {
            assert_eq!(serde_json::from_str::<Value>(&written).unwrap(), expected, "{shown}");
        }
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}

#[test]
fn numbers_that_json_does_not_allow_are_read_and_noted() {
    for (text, expected, written) in [
        ("+1", Number::Signed(1), "1"),
        ("01", Number::Signed(1), "1"),
        ("-007", Number::Signed(-7), "-7"),
        ("+18446744073709551615", Number::Unsigned(u64::MAX), "18446744073709551615"),
        (".5", Number::Float(0.5), "0.5"),
        ("-.5e1", Number::Float(-5.0), "-5.0"),
        ("5.", Number::Float(5.0), "5.0"),
        ("-Infinity", Number::Float(f64::NEG_INFINITY), "null"),
    ] {
        let (value, quirks) = scan(text.as_bytes()).unwrap();
        assert_eq!(value.scanner().take_number(), Some(expected), "{text}");
        assert_eq!((compact(value).as_str(), quirks.descriptions().count()), (written, 1));
    }
    for text in ["+", ".", "-", "1e", "+-1", "1.2.3", "0x10", "nan", "-NaN", "+Infinity", "1NaN"] {
        assert!(scan(text.as_bytes()).is_err(), "{text}");
    }
}

#[test]
fn decimals_are_rounded_as_the_standard_library_rounds_them() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..200_000 {
        let whole = if rng.bool() { 0 } else { rng.u64(..) >> rng.u32(..64) };
        let mut places = "0".repeat(rng.usize(..16).saturating_sub(4));
        places.extend((0..rng.usize(1..22)).map(|_| rng.digit(10)));
        let text = format!("{}{whole}.{places}", if rng.bool() { "-" } else { "" });
        let read = Scanner::new(text.as_bytes()).take_number().unwrap().to_f64();
        assert_eq!(read.to_bits(), text.parse::<f64>().unwrap().to_bits(), "{text}");
    }
}

#[test]
fn depth_is_bounded() {
    let nested = |depth: usize| "[{\"a\":".repeat(depth / 2) + "0" + &"}]".repeat(depth / 2);
    assert!(scan(nested(128).as_bytes()).is_ok());
    assert_eq!(scan(nested(130).as_bytes()).err().unwrap().kind(), ErrorKind::Limit);
}
