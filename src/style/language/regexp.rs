//! Regular expressions. They keep no state, and match in linear time.

use regex_lite::{Regex, RegexBuilder};

use super::pattern::{Flags, Translation, translate};
use super::value::copy;
use crate::base::{Quoted, Result, ensure, error};
use crate::style::limits::{MAX_RECURSION, Meter};

/// In the order that JavaScript prints them.
const FLAGS: &str = "gimuy";
/// Compiling a state takes so many steps, and its memory counts as a string of so many bytes.
const STEPS_TO_COMPILE: u64 = 16;
const BYTES_OF_A_STATE: usize = 32;
/// What any pattern takes, in states.
const OVERHEAD: u64 = 8;

#[derive(Debug)]
pub(in crate::style) struct RegExp {
    pattern: String,
    flags: String,
    /// What `String` gives.
    pub text: String,
    regex: Regex,
    pub states: u64,
}

impl RegExp {
    pub fn new(pattern: &str, flags: &str, meter: &mut Meter) -> Result<Self> {
        let sorted = String::from_iter(FLAGS.chars().filter(|&flag| flags.contains(flag)));
        ensure!(
            sorted.len() == flags.len(),
            Malformed,
            "a regular expression's flags are any of g, i, m, u and y, each once, and not {}",
            Quoted(flags)
        );
        let [ignore_case, multiline, unicode, sticky] =
            ['i', 'm', 'u', 'y'].map(|flag| flags.contains(flag));
        let Translation { text, states } =
            translate(pattern, Flags { ignore_case, multiline, unicode, sticky }, meter).map_err(
                |cause| cause.within(format_args!("the regular expression {}", Quoted(pattern))),
            )?;
        let states = states + OVERHEAD;
        meter.spend(STEPS_TO_COMPILE * states)?;
        meter.build(BYTES_OF_A_STATE * states as usize)?;
        // A group is up to four of the crate's levels: a repetition, a capture, a choice and a sequence.
        let regex = RegexBuilder::new(&text).nest_limit(4 * (MAX_RECURSION as u32 + 2)).build();
        let regex = regex.map_err(|cause| {
            error!(Limit, "the regular expression {} is refused: {cause}", Quoted(pattern))
        })?;
        let text = format!("/{}/{sorted}", source(pattern));
        Ok(Self { pattern: copy(pattern, meter)?, flags: flags.into(), text, regex, states })
    }

    pub fn is(&self, pattern: &str, flags: &str) -> bool {
        self.pattern == pattern && self.flags == flags
    }

    pub fn test(&self, text: &str, meter: &mut Meter) -> Result<bool> {
        self.pay(text, meter).map(|()| self.regex.is_match(text))
    }

    /// If it matches, the first group, if that took part.
    pub fn exec<'t>(&self, text: &'t str, meter: &mut Meter) -> Result<Option<Option<&'t str>>> {
        self.pay(text, meter)?;
        Ok(self.regex.captures(text).map(|groups| groups.get(1).map(|group| group.as_str())))
    }

    /// At worst every state is tried at every byte, but seldom more than a few of them are.
    fn pay(&self, text: &str, meter: &mut Meter) -> Result<()> {
        meter.spend((text.len() as u64 + 1).saturating_mul((self.states - OVERHEAD).div_ceil(4)))
    }
}

/// The pattern as it would stand between slashes.
fn source(pattern: &str) -> String {
    let (mut source, mut is_escaped, mut is_in_class) = (String::new(), false, false);
    for character in if pattern.is_empty() { "(?:)" } else { pattern }.chars() {
        let escape = if is_escaped { "" } else { "\\" };
        match character {
            '/' if !is_in_class => source.extend([escape, "/"]),
            '\n' => source.extend([escape, "n"]),
            '\r' => source.extend([escape, "r"]),
            _ => source.push(character),
        }
        is_in_class = if is_escaped {
            is_in_class
        } else {
            character == '[' || is_in_class && character != ']'
        };
        is_escaped = !is_escaped && character == '\\';
    }
    source
}
