//! A tile's `implicitTiling`, and its template URIs.

use std::io::Write;

use super::coordinates::{Coordinates, MAX_LEVELS, Scheme};
use crate::base::{Budget, List, Result};
use crate::json::Json;
use crate::tileset::notes::{Fault, Notes, Subject};
use crate::tileset::parse::push_uri;

/// Every tile looks at the availability of each.
const MAX_CONTENTS: usize = 64;
const WHAT: &str = "the template URIs";

/// What it takes to read a subtree's bits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub scheme: Scheme,
    pub subtree_levels: u32,
    /// Only checked: one tiler writes it too low, so the bits decide.
    pub available_levels: Option<u32>,
    pub contents: usize,
    /// The extension of 1.0 had drafts, with other names for some keys.
    pub is_extension: bool,
}

#[derive(Debug)]
pub(in crate::tileset) struct Tiling {
    /// The `numbers` of the implicit root's node.
    pub key: u32,
    /// False if the root's volume is not its own, and so says nothing of where its parts lie.
    pub is_divisible: bool,
    /// Whether a subtree has been found to have tiles below `availableLevels`.
    pub exceeds_levels: bool,
    pub(super) layout: Layout,
    pub subtrees: Template,
    /// Empty for a content without a URI, which still has its place among the availabilities.
    pub(super) contents: List<Template>,
}

impl Tiling {
    /// The tiling, or else the fault that leaves its tiles' places in doubt.
    pub fn read<'u>(
        json: Json<'_>,
        is_extension: bool,
        content_uris: impl Iterator<Item = &'u str>,
        notes: &mut Notes,
        budget: &Budget,
    ) -> Result<Result<Self, Fault>> {
        let mut contents = List::new(budget, WHAT);
        for uri in content_uris {
            contents.push(Template(List::collect(uri.bytes(), budget, WHAT)?))?;
        }
        let layout = match Layout::read(json, is_extension, contents.len(), notes) {
            Ok(layout) => layout,
            Err(fault) => return Ok(Err(fault)),
        };
        let mut subtrees = Template(List::new(budget, WHAT));
        let subject = Subject("implicitTiling", "subtrees.uri");
        let Some(uri) = json.member("subtrees").and_then(|it| it.member("uri")) else {
            return Ok(Err(Fault::missing(subject)));
        };
        if let Err(problem) = push_uri(uri, &mut subtrees.0)? {
            return Ok(Err(Fault::invalid(subject, problem)));
        }
        let of_contents = contents.iter().map(|template| (template, Subject("content", "uri")));
        for (template, subject) in of_contents.chain([(&subtrees, subject)]) {
            if let Some(name) = template.lacks(layout.scheme).filter(|_| !template.is_empty()) {
                let fault = Fault::invalid(subject, "is a template that lacks a variable");
                notes.add_found(
                    fault.so("several tiles may name one file"),
                    format_args!("{{{name}}}"),
                );
            }
        }
        Ok(Ok(Self {
            key: 0,
            is_divisible: true,
            exceeds_levels: false,
            layout,
            subtrees,
            contents,
        }))
    }

    /// Appends the URI that a template gives for a tile.
    pub fn fill(&self, template: &Template, tile: Coordinates, uris: &mut List<u8>) -> Result<()> {
        let [x, y, z] = tile.xyz;
        let mut rest = &template.0[..];
        while let Some(&first) = rest.first() {
            let Some((variable, after)) = variable(rest, self.layout.scheme) else {
                uris.push(first)?;
                rest = &rest[1..];
                continue;
            };
            let mut digits = std::io::Cursor::new([0; 10]);
            let _ = write!(digits, "{}", [tile.level, x, y, z][variable]);
            uris.extend_from_slice(&digits.get_ref()[..digits.position() as usize])?;
            rest = after;
        }
        Ok(())
    }
}

impl Layout {
    fn read(
        json: Json<'_>,
        is_extension: bool,
        contents: usize,
        notes: &mut Notes,
    ) -> Result<Self, Fault> {
        let subject = |key| Subject("implicitTiling", key);
        if !json.is_object() {
            return Err(Fault::invalid("implicitTiling", "is not an object"));
        }
        if contents > MAX_CONTENTS {
            return Err(Fault::invalid("the implicit root", "has more than 64 contents"));
        }
        let [name, subtree_levels, available_levels, maximum_level] =
            json.pick(["subdivisionScheme", "subtreeLevels", "availableLevels", "maximumLevel"]);

        let name = name.ok_or(Fault::missing(subject("subdivisionScheme")))?.keyword();
        let fault = |problem| Fault::invalid(subject("subdivisionScheme"), problem);
        let scheme = match name {
            _ if name.eq_ignore_ascii_case(b"QUADTREE") => Scheme::Quadtree,
            _ if name.eq_ignore_ascii_case(b"OCTREE") => Scheme::Octree,
            _ => return Err(fault("is neither QUADTREE nor OCTREE")),
        };
        if name.iter().any(u8::is_ascii_lowercase) {
            notes.add(fault("is not in capitals").so("it is read as if it were"));
        }

        let subtree_levels = subtree_levels.ok_or(Fault::missing(subject("subtreeLevels")))?;
        let subtree_levels = count(subtree_levels, subject("subtreeLevels"), notes)
            .filter(|&levels| levels <= MAX_LEVELS)
            .ok_or(Fault::invalid(
                subject("subtreeLevels"),
                "is not a whole number from 1 to 32",
            ))?;

        let subject = subject("availableLevels");
        let drafted = maximum_level.and_then(|level| level.unsigned()?.checked_add(1));
        let drafted = drafted.filter(|_| is_extension);
        let stated = available_levels.map(|levels| count(levels, subject, notes));
        match stated {
            None if drafted.is_none() => notes.add(Fault::missing(subject)),
            Some(None) => notes.add(Fault::invalid(subject, "is not a whole number from 1 up")),
            _ => {}
        }
        let available_levels = stated.unwrap_or(drafted);
        Ok(Self { scheme, subtree_levels, available_levels, contents, is_extension })
    }

    /// The number of tiles in a full subtree.
    pub fn tiles(&self) -> u128 {
        self.scheme.tiles_above(self.subtree_levels)
    }
}

fn count(value: Json<'_>, subject: Subject, notes: &mut Notes) -> Option<u32> {
    let quoted = str::from_utf8(&value.keyword()).ok().and_then(|text| text.parse().ok());
    if quoted.is_some() {
        notes.add(Fault::quoted_number(subject));
    } else if value.is_array() {
        notes.add(Fault::invalid(subject, "is an array"));
    }
    quoted.or(value.unsigned()).filter(|&count| count > 0)
}

/// A URI with variables for a tile's coordinates.
#[derive(Debug)]
pub(in crate::tileset) struct Template(List<u8>);

const VARIABLES: [&str; 4] = ["level", "x", "y", "z"];

impl Template {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The first variable that it should have and has not.
    fn lacks(&self, scheme: Scheme) -> Option<&'static str> {
        let found = (0..self.0.len()).filter_map(|at| variable(&self.0[at..], scheme));
        let mask = found.fold(0u8, |mask, (variable, _)| mask | 1 << variable);
        VARIABLES[..=scheme.axes()].get(mask.trailing_ones() as usize).copied()
    }
}

/// The variable that `text` starts with, and what follows it. Some writers percent-encode the braces.
#[inline]
fn variable(text: &[u8], scheme: Scheme) -> Option<(usize, &[u8])> {
    let ([b'{', inside @ ..] | [b'%', b'7', b'B' | b'b', inside @ ..]) = text else { return None };
    VARIABLES[..=scheme.axes()].iter().enumerate().find_map(|(index, name)| {
        match inside.strip_prefix(name.as_bytes())? {
            [b'}', rest @ ..] | [b'%', b'7', b'D' | b'd', rest @ ..] => Some((index, rest)),
            _ => None,
        }
    })
}
