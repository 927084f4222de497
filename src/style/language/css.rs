//! The strings that `color` takes.

use super::numeric::{Doubles, hsl};

/// A keyword, 3, 4, 6 or 8 hexadecimal digits, or CSS's own `rgb()`, `rgba()`, `hsl()` or `hsla()`.
pub(in crate::style) fn parse_color(text: &str) -> Option<[f64; 4]> {
    let text = text.trim();
    if let Some(digits) = text.strip_prefix('#') {
        return hexadecimal(digits);
    }
    match text.strip_suffix(')').and_then(|call| call.split_once('(')) {
        Some((name, arguments)) => function(name.trim_end(), arguments),
        None => keyword(text),
    }
}

/// The crate knows other forms too, but only in floats. It lacks most spellings with "grey".
fn keyword(name: &str) -> Option<[f64; 4]> {
    let name = name.bytes().all(|byte| byte.is_ascii_alphabetic()).then_some(name)?;
    let color = color::parse_color(&name.to_ascii_lowercase().replace("grey", "gray")).ok()?;
    Some(color.components.map(|channel| (f64::from(channel) * 255.0).round() / 255.0))
}

fn hexadecimal(digits: &str) -> Option<[f64; 4]> {
    let (width, full) = match digits.len() {
        3 | 4 => (1, 15.0),
        6 | 8 => (2, 255.0),
        _ => return None,
    };
    let mut color = [1.0; 4];
    for (channel, digits) in color.iter_mut().zip(digits.as_bytes().chunks(width)) {
        let value = digits
            .iter()
            .try_fold(0, |value, &digit| Some(16 * value + char::from(digit).to_digit(16)?))?;
        *channel = f64::from(value) / full;
    }
    Some(color)
}

fn function(name: &str, arguments: &str) -> Option<[f64; 4]> {
    let is = |names: [&str; 2]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
    let is_hsl = is(["hsl", "hsla"]);
    let wholes = if is_hsl {
        [360.0, 100.0, 100.0, 1.0]
    } else {
        is(["rgb", "rgba"]).then_some([255.0, 255.0, 255.0, 1.0])?
    };
    let separates = |character: char| character.is_whitespace() || ",/".contains(character);
    let mut arguments = arguments.split(separates).filter(|argument| !argument.is_empty());
    let mut numbers = [1.0; 4];
    for (index, (number, whole)) in numbers.iter_mut().zip(wholes).enumerate() {
        let argument = arguments.next().or((index == 3).then_some("1"))?;
        let (digits, whole) =
            argument.strip_suffix('%').map_or((argument, whole), |digits| (digits, 100.0));
        *number = digits.parse::<f64>().ok().filter(|number| number.is_finite())? / whole;
    }
    let [first, second, third, alpha] = numbers;
    let [red, green, blue] =
        if is_hsl { hsl(&Doubles, [first, second, third]) } else { [first, second, third] };
    arguments.next().is_none().then_some([red, green, blue, alpha])
}
