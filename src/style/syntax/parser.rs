//! Parses one expression. What is still open waits on a list, and not on the host's stack.

use std::f64::consts::{E, PI};

use super::advice::{foreign_operator, unexpected, unknown_name};
use super::cursor::{Cursor, QUOTES};
use super::emitter::Emitter;
use super::variable::{string, variable};
use crate::base::{Error, Result, error, fallible};
use crate::style::code::Instruction;
use crate::style::language::{
    ARRAY, BINARY, FUNCTIONS, Function, MEMBER, METHODS, OPACITY, Signature, UNARY, Value,
};
use crate::style::limits::{MAX_DEPTH, MAX_RECURSION};

const UNARY_PRECEDENCE: u8 = 7;

/// Something whose last operand has not ended yet.
#[derive(Clone, Copy)]
enum Open {
    Operator {
        of: &'static Signature,
        precedence: u8,
        shortcut: Option<usize>,
    },
    Parenthesis,
    /// A call, an array or an index, with the operands that have ended.
    List {
        of: &'static Signature,
        count: usize,
    },
    /// These two have the jump that leads past their operand.
    Then(usize),
    Else(usize),
}

struct Parser<'t, 'e> {
    cursor: Cursor<'t>,
    emitter: &'e mut Emitter,
    /// Each with its offset in the text.
    open: Vec<(Open, usize)>,
    /// How many of those count towards the limits, and how many are arrays.
    depth: usize,
    arrays: usize,
}

pub(super) fn expression(key: &str, text: &str, emitter: &mut Emitter) -> Result<()> {
    // CesiumJS allows a semicolon at the end.
    let cursor = Cursor { key, text: text.trim_end().trim_end_matches(';'), at: 0 };
    let mut parser = Parser { cursor, emitter, open: Vec::new(), depth: 0, arrays: 0 };
    loop {
        parser.operand()?;
        if !parser.what_follows()? {
            return Ok(());
        }
    }
}

impl Open {
    /// A chain of binary operators or of alternatives may be of any length.
    fn is_nesting(self) -> bool {
        !matches!(self, Self::Operator { precedence: ..UNARY_PRECEDENCE, .. } | Self::Else(_))
    }

    fn is_array(self) -> bool {
        matches!(self, Self::List { of, .. } if of.function == Function::Array)
    }

    fn closer(self) -> &'static str {
        match self {
            Self::Then(_) => ":",
            Self::List { of, .. } if matches!(of.function, Function::Array | Function::Member) => {
                "]"
            }
            _ => ")",
        }
    }
}

impl Parser<'_, '_> {
    /// Takes an operand's prefixes and brackets, and then its first value.
    fn operand(&mut self) -> Result<()> {
        loop {
            self.cursor.skip_space();
            let (start, rest) = (self.cursor, self.cursor.rest());
            let open = if let Some(of) = UNARY.iter().find(|it| self.cursor.take(it.name)) {
                Open::Operator { of, precedence: UNARY_PRECEDENCE, shortcut: None }
            } else if self.cursor.take("(") {
                Open::Parenthesis
            } else if self.cursor.take("[") {
                Open::List { of: &ARRAY, count: 0 }
            } else if rest.starts_with("${") {
                return variable(&mut self.cursor, self.emitter);
            } else if let Some(quote) = rest.chars().next().filter(|it| QUOTES.contains(it)) {
                return string(&mut self.cursor, quote, self.emitter);
            } else if let Some(number) = self.cursor.number() {
                if number.is_nan() {
                    return Err(unexpected(start, "a number such as 1, 0.5 or 2e3"));
                }
                return self.emit(start.at, |it| it.constant(Value::number(number), start.at));
            } else {
                match self.named()? {
                    Ok(of) => Open::List { of, count: 0 },
                    Err(constant) => {
                        return self.emit(start.at, |it| it.constant(constant, start.at));
                    }
                }
            };
            if !self.begin(open, start.at)? {
                return Ok(());
            }
        }
    }

    /// A function and its opening parenthesis, or else a constant.
    fn named(&mut self) -> Result<Result<&'static Signature, Value<'static>>> {
        let start = self.cursor;
        let mut name = self.cursor.name().to_owned();
        if name.is_empty() {
            return Err(unexpected(start, "a value"));
        }
        if ["Math", "Number"].contains(&&*name) && self.cursor.take(".") {
            name = [&name, ".", self.cursor.name()].concat();
        }
        if self.cursor.take("(") {
            return FUNCTIONS
                .iter()
                .find(|it| it.name == name)
                .map(Ok)
                .ok_or_else(|| unknown_name(start, &name, true));
        }
        Ok(Err(match &*name {
            "true" | "false" => Value::boolean(name == "true"),
            "null" => Value::Null,
            "undefined" => Value::Undefined,
            "NaN" => Value::number(f64::NAN),
            "Infinity" | "Number.POSITIVE_INFINITY" => Value::number(f64::INFINITY),
            "Math.PI" => Value::number(PI),
            "Math.E" => Value::number(E),
            _ => return Err(unknown_name(start, &name, false)),
        }))
    }

    /// Takes members and closing brackets, and then what leads to another operand. False at the end.
    fn what_follows(&mut self) -> Result<bool> {
        loop {
            self.cursor.skip_space();
            let start = self.cursor;
            if let Some(fault) = foreign_operator(start) {
                return Err(fault);
            }
            let is_operand_next = if let Some((precedence, of)) =
                BINARY.iter().find(|(_, it)| self.cursor.take(it.name))
            {
                self.binary(of, *precedence, start.at)?
            } else if self.cursor.take("?") {
                self.end_operators(1)?;
                let jump = self.emit(start.at, |it| it.then(start.at))?;
                self.begin(Open::Then(jump), start.at)?
            } else if self.cursor.take("[") {
                self.begin(Open::List { of: &MEMBER, count: 1 }, start.at)?
            } else if self.cursor.take(".") {
                self.member()?
            } else {
                self.end_operators(0)?;
                match self.end() {
                    Some((open, offset)) => self.close(open, offset)?,
                    None if start.rest().is_empty() => return Ok(false),
                    None => return Err(unexpected(start, "an operator or the end")),
                }
            };
            if is_operand_next {
                return Ok(true);
            }
        }
    }

    // The next four tell whether an operand has to follow.

    fn binary(&mut self, of: &'static Signature, precedence: u8, offset: usize) -> Result<bool> {
        self.end_operators(precedence)?;
        let shortcut = matches!(of.function, Function::Logic(_)).then(|| self.emitter.next());
        if shortcut.is_some() {
            self.emit(offset, |it| it.emit(Instruction::Shortcut { of, end: 0 }, offset))?;
        }
        self.begin(Open::Operator { of, precedence, shortcut }, offset)
    }

    /// After a dot.
    fn member(&mut self) -> Result<bool> {
        self.cursor.skip_space();
        let (start, name) = (self.cursor, self.cursor.name());
        if name.is_empty() || name.starts_with(|it: char| it.is_ascii_digit()) {
            return Err(unexpected(start, "a name after the dot"));
        }
        if !self.cursor.take("(") {
            self.emit(start.at, |it| it.constant(Value::String(name.to_owned().into()), start.at))?;
            return self.emit(start.at, |it| it.call(&MEMBER, 2, start.at)).map(|()| false);
        }
        let Some(of) = METHODS.iter().find(|it| it.name == name) else {
            let advice = if FUNCTIONS.iter().any(|it| it.name == name) {
                "call it as a function"
            } else {
                "there are test, exec and toString"
            };
            return Err(
                start.fault(format_args!("the language has no method {}; {advice}", start.found()))
            );
        };
        self.begin(Open::List { of, count: 1 }, start.at)
    }

    fn begin(&mut self, open: Open, offset: usize) -> Result<bool> {
        if let Open::List { of, count } = open
            && of.function != Function::Member
            && self.cursor.take(open.closer())
        {
            return self.call(of, count, offset).map(|()| false);
        }
        self.resume(open, offset).map(|()| true)
    }

    /// Takes the comma, the colon or the bracket that ends an operand of what was open.
    fn close(&mut self, open: Open, offset: usize) -> Result<bool> {
        let (start, closer) = (self.cursor, open.closer());
        match open {
            Open::List { of, count }
                if of.function != Function::Member && self.cursor.take(",") =>
            {
                if of.function == Function::Color && count == 0 {
                    // The colour is then a constant, even where its alpha is not.
                    self.emit(offset, |it| it.call(of, 1, offset))?;
                }
                if open.is_array() && self.cursor.take("]") {
                    return self.call(of, count + 1, offset).map(|()| false);
                }
                self.resume(Open::List { of, count: count + 1 }, offset).map(|()| true)
            }
            _ if !self.cursor.take(closer) => {
                let column = start.text[..offset].chars().count() + 1;
                let takes_comma =
                    matches!(open, Open::List { of, .. } if of.function != Function::Member);
                let comma = if takes_comma { " a comma," } else { "" };
                let expected = format!(
                    "an operator,{comma} or the {closer} for what starts at column {column}"
                );
                Err(unexpected(start, &expected))
            }
            Open::Then(jump) => {
                let jump = self.emit(start.at, |it| it.otherwise(jump))?;
                self.resume(Open::Else(jump), start.at).map(|()| true)
            }
            Open::List { of, count } => self.call(of, count + 1, offset).map(|()| false),
            _ => Ok(false),
        }
    }

    fn call(&mut self, of: &'static Signature, count: usize, offset: usize) -> Result<()> {
        if !of.operands.contains(&count) {
            let given = count - usize::from(METHODS.iter().any(|method| method.name == of.name));
            let (Signature { name, takes, .. }, s) = (of, if given == 1 { "" } else { "s" });
            return Err(self.blame(
                offset,
                error!(Malformed, "{name} takes {takes}, and has {given} argument{s}"),
            ));
        }
        let of = if of.function == Function::Color && count == 2 { &OPACITY } else { of };
        self.emit(offset, |it| it.call(of, count, offset))
    }

    /// Ends the operators that bind at least so tightly. With 0, it ends alternatives too.
    fn end_operators(&mut self, least: u8) -> Result<()> {
        while let Some(&(open, offset)) = self.open.last() {
            match open {
                Open::Operator { of, precedence, shortcut } if precedence >= least => {
                    self.emit(offset, |it| it.call(of, *of.operands.end(), offset))?;
                    shortcut.inspect(|&jump| self.emitter.land(jump));
                }
                Open::Else(jump) if least == 0 => self.emit(offset, |it| it.choose(jump))?,
                _ => break,
            }
            self.end();
        }
        Ok(())
    }

    fn resume(&mut self, open: Open, offset: usize) -> Result<()> {
        self.depth += usize::from(open.is_nesting());
        self.arrays += usize::from(open.is_array());
        if self.depth > MAX_DEPTH || self.arrays > MAX_RECURSION {
            let cause = error!(
                Limit,
                "the expression nests deeper than the fixed limit of {MAX_DEPTH} levels, or {MAX_RECURSION} of arrays"
            );
            return Err(self.blame(offset, cause));
        }
        fallible::push(&mut self.open, (open, offset), "the style")
    }

    fn end(&mut self) -> Option<(Open, usize)> {
        let (open, offset) = self.open.pop()?;
        self.depth -= usize::from(open.is_nesting());
        self.arrays -= usize::from(open.is_array());
        Some((open, offset))
    }

    fn emit<T>(
        &mut self,
        offset: usize,
        emit: impl FnOnce(&mut Emitter) -> Result<T>,
    ) -> Result<T> {
        emit(self.emitter).map_err(|fault| self.blame(offset, fault))
    }

    fn blame(&self, offset: usize, cause: Error) -> Error {
        Cursor { at: offset, ..self.cursor }.blame(cause)
    }
}
