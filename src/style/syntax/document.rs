//! A style's JSON: its keys, its defines and its conditions.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::replace;

use super::emitter::Emitter;
use super::parser;
use crate::base::{
    ErrorKind, MAX_WARNINGS, Quoted, Result, Warning, Warnings, ensure, error, fallible, warning,
};
use crate::json::{Json, Scanner, without_byte_order_mark};
use crate::style::code::{Code, Expression, Instruction, Span};
use crate::style::language::{COLOR, POINT_SIZE, SHOW, Signature, Value};
use crate::style::limits::MAX_JSON_BYTES;
use crate::style::spelling::nearest;

const KEYS: [&str; 5] = ["defines", "show", "color", "pointSize", "meta"];

pub(in crate::style) fn parse(json: &[u8]) -> Result<Code> {
    let root = root(json)?;
    let ([defines, show, color, point_size, meta], mut emitter) = (root.pick(KEYS), Emitter::new());

    // A define's variables are all properties, so none may be named until all are parsed.
    let defines = spans_by_name("defines", defines, &mut emitter)?;
    (emitter.code.define_names, emitter.code.defines) = defines.into_iter().unzip();

    let mut output = |json: Option<Json<'_>>, of: &'static Signature| {
        json.map(|json| span(of.name, json, Some(of), &mut emitter)).transpose()
    };
    let (show, color, point_size) =
        (output(show, &SHOW)?, output(color, &COLOR)?, output(point_size, &POINT_SIZE)?);
    let meta = spans_by_name("meta", meta, &mut emitter)?;
    let mut code =
        Code { show, color, point_size, meta, warnings: ignored_keys(root), ..emitter.code };

    let outputs = || [&code.show, &code.color, &code.point_size].into_iter().flatten();
    let uses_time = code
        .reach(outputs().chain(code.meta.values()))
        .any(|(_, it)| matches!(it, Instruction::Time));
    let mut is_listed = vec![false; code.names.len()];
    let variables = code.reach(outputs()).filter_map(|(at, instruction)| match instruction {
        Instruction::Variable(name) if !replace(&mut is_listed[name], true) => Some((name, at)),
        _ => None,
    });
    (code.variables, code.uses_time) = (variables.collect(), uses_time);
    Ok(code)
}

fn root(json: &[u8]) -> Result<Json<'_>> {
    let size = json.len();
    ensure!(
        size <= MAX_JSON_BYTES,
        Limit,
        "the style has {size} bytes, and the fixed limit is 4 MiB"
    );
    let json = without_byte_order_mark(json);
    if let Err(fault) = str::from_utf8(json) {
        return Err(Scanner::starting_at(json, fault.valid_up_to()).fault("the style is not UTF-8"));
    }
    let mut scanner = Scanner::new(json);
    let root = scanner.value().and_then(|root| scanner.finish().map(|()| root));
    let root = root.map_err(|fault| match fault.kind() {
        ErrorKind::Limit => fault,
        _ => error!(Malformed, "the style is not valid JSON: {fault}"),
    })?;
    ensure!(
        root.is_object(),
        Malformed,
        "a style is a JSON object with keys such as show and color, and this is {}",
        kind_of(root)
    );
    Ok(root)
}

/// Other keys are ignored, as in CesiumJS, but these were meant to do something.
fn ignored_keys(root: Json<'_>) -> Vec<Warning> {
    let does_nothing = root.pick(["show", "color", "pointSize"]).iter().all(Option::is_none);
    let (mut warnings, mut said) = (Warnings::default(), BTreeSet::new());
    for key in root.members().map(|(key, _)| text_of(key)).filter(|key| !KEYS.contains(&&**key)) {
        let advice = match (&*key, nearest(&key, KEYS.into_iter())) {
            (_, Some(meant)) => format!("write {meant}"),
            ("conditions", _) => "put it inside color, show or pointSize".into(),
            ("style", _) if does_nothing => "put its keys at the top".into(),
            ("root", _) if does_nothing => "this may be a tileset, and no style".into(),
            _ => continue,
        };
        if said.len() < MAX_WARNINGS / 4 && said.insert(key.clone()) {
            warning!(
                warnings,
                StyleKeyIgnored,
                "the style's key {} is ignored; {advice}",
                Quoted(&key)
            );
        }
    }
    warnings.finish()
}

/// The members of `defines` or `meta`. Of two with one name, the later counts.
fn spans_by_name(
    key: &str,
    object: Option<Json<'_>>,
    emitter: &mut Emitter,
) -> Result<BTreeMap<String, Span>> {
    let Some(object) = object else { return Ok(BTreeMap::new()) };
    ensure!(
        object.is_object(),
        Malformed,
        "{key}: expected an object of names and expressions, found {}",
        kind_of(object)
    );
    let parse = |(name, json)| {
        let name = text_of(name);
        let span =
            span(&format!("{key}.{}", &name[..name.floor_char_boundary(64)]), json, None, emitter)?;
        Ok((name, span))
    };
    object.members().map(parse).collect()
}

/// An expression, or conditions. Each of its values is checked to suit the `output`.
fn span(
    key: &str,
    json: Json<'_>,
    output: Option<&'static Signature>,
    emitter: &mut Emitter,
) -> Result<Span> {
    let start = emitter.next();
    let value = |key: String, json: Json<'_>, emitter: &mut Emitter| {
        expression(key, json, emitter)?;
        output.map_or(Ok(()), |output| emitter.call(output, 1, 0))
    };
    ensure!(
        !json.is_array(),
        Malformed,
        "{key}: expected an expression in a string, or {{\"conditions\": [...]}}, found an array"
    );
    if !json.is_object() {
        return value(key.into(), json, emitter).map(|()| start..emitter.next());
    }
    let conditions = json.member("conditions").filter(|conditions| conditions.is_array());
    let conditions = conditions.ok_or_else(|| {
        error!(
            Malformed,
            "{key}: an object here needs \"conditions\", an array of [condition, value]"
        )
    })?;
    let mut jumps = Vec::new();
    for (index, pair) in conditions.items().enumerate() {
        let (key, mut items) = (format!("{key}.conditions[{index}]"), pair.items());
        // CesiumJS ignores a third item, which people use for a comment.
        let (Some(condition), Some(then)) = (items.next(), items.next()) else {
            return Err(error!(
                Malformed,
                "{key}: expected an array of two expressions, [condition, value]"
            ));
        };
        expression(format!("{key}[0]"), condition, emitter)?;
        let jump = emitter.then(0)?;
        value(format!("{key}[1]"), then, emitter)?;
        fallible::push(&mut jumps, emitter.otherwise(jump)?, "the style")?;
    }
    emitter.constant(Value::Undefined, 0)?;
    jumps.into_iter().rev().try_for_each(|jump| emitter.choose(jump))?;
    Ok(start..emitter.next())
}

/// As in CesiumJS, a number or a boolean may stand without quotes.
fn expression(key: String, json: Json<'_>, emitter: &mut Emitter) -> Result<()> {
    ensure!(
        !json.is_array() && !json.is_object(),
        Malformed,
        "{key}: expected an expression in a string, found {}",
        kind_of(json)
    );
    let (text, start) = (text_of(json), emitter.next());
    parser::expression(&key, &text, emitter)?;
    fallible::push(&mut emitter.code.expressions, Expression { key, text, start }, "the style")
}

/// A string's characters, or any other value as it is spelled.
fn text_of(json: Json<'_>) -> String {
    let mut text = String::with_capacity(json.bytes().len());
    let mut add = |piece: &[u8]| text.push_str(&String::from_utf8_lossy(piece));
    if json.is_string() {
        _ = json.write_string(&mut add)
    } else {
        add(json.bytes())
    }
    text
}

fn kind_of(json: Json<'_>) -> &'static str {
    match json.bytes() {
        [b'{', ..] => "an object",
        [b'[', ..] => "an array",
        [b'"', ..] => "a string",
        b"true" | b"false" => "a boolean",
        b"null" => "null",
        _ => "a number",
    }
}
