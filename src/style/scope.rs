//! What a style's variables mean on one tile.

use super::code::{Code, TIME};
use super::language::{Numeric, Type, Value};
use super::spelling::{nearest, variable_for};
use crate::base::ComponentType::{F32, F64, U8};
use crate::base::{Affine, Format, Quoted, Result};
use crate::cloud::{Attribute, Cloud, Property, Reader};
use crate::convert::{ColorStyle, Scratch, unaligned};

const SEMANTICS: [&str; 4] = ["POSITION", "POSITION_ABSOLUTE", "COLOR", "NORMAL"];
/// How many of a tile's properties are searched for a near match.
const NEAR_MATCHES: usize = 1000;

#[derive(Clone, Copy)]
pub(super) struct Scope<'t> {
    pub code: &'t Code,
    pub cloud: &'t Cloud<'t>,
    /// The tile's own, from its tileset.
    pub transform: Affine,
    pub time: f64,
}

#[expect(clippy::large_enum_variant, reason = "most are the large one")]
pub(super) enum Binding<'t> {
    Missing,
    Source(Source<'t>),
    /// A property of strings, arrays or mixed values.
    Cells(Property<'t>),
}

/// A variable whose values are all of one type, and are read in blocks.
#[derive(Clone, Copy)]
pub(super) struct Source<'t> {
    pub reader: Reader<'t>,
    /// Of doubles, of floats where those are exact, or of a colour's bytes.
    pub format: Format,
    pub of: Type,
    /// Whether a value that is all NaN is null.
    pub is_nullable: bool,
    pub property: Option<Property<'t>>,
}

impl<'t> Scope<'t> {
    /// A property hides a semantic of the same name.
    pub fn bind(&self, name: usize) -> Result<Binding<'t>> {
        let (cloud, name) = (self.cloud, &*self.code.names[name]);
        if let Some(property) = cloud.property(name) {
            let Some(uniform) = property.uniform() else { return Ok(Binding::Cells(property)) };
            let format = Format::new(F64, uniform.components);
            let of = if uniform.is_boolean {
                Type::Boolean
            } else {
                Type::Numbers(uniform.components as u8)
            };
            let (reader, is_nullable) = (property.reader(true, format)?, uniform.is_nullable);
            return Ok(Binding::Source(Source {
                reader,
                format,
                of,
                is_nullable,
                property: Some(property),
            }));
        }
        let (attribute, component_type, transform) = match name {
            "POSITION" => {
                (Attribute::Position, if cloud.has_float_positions() { F32 } else { F64 }, None)
            }
            "POSITION_ABSOLUTE" => (Attribute::Position, F64, Some(self.transform)),
            "NORMAL" if cloud.has(Attribute::Normal) => (Attribute::Normal, F64, None),
            "COLOR" => return self.own_color().map(Binding::Source),
            _ => return Ok(Binding::Missing),
        };
        let format = Format::new(component_type, 3);
        Ok(Binding::Source(Source::semantic(
            cloud.reader(attribute, format, transform, ColorStyle::default())?,
            format,
        )))
    }

    /// It is white if the tile has none.
    pub fn own_color(&self) -> Result<Source<'t>> {
        let format = Format::new(U8, 4);
        let reader = match self.cloud.has(Attribute::Color) {
            true => self.cloud.reader(Attribute::Color, format, None, ColorStyle::default())?,
            false => Reader::constant(&[255; 4]),
        };
        Ok(Source::semantic(reader, format))
    }

    pub fn lacks(&self, name: usize) -> bool {
        let name = &*self.code.names[name];
        let is_semantic =
            SEMANTICS.contains(&name) && (name != "NORMAL" || self.cloud.has(Attribute::Normal));
        !is_semantic && self.cloud.property(name).is_none()
    }

    /// Says that the tile lacks a name, and what may have been meant.
    pub fn describe_lack(&self, name: usize) -> String {
        let name = &*self.code.names[name];
        if name == "NORMAL" {
            return "the tile has no normals, so \"NORMAL\" is undefined".into();
        }
        let properties = self.cloud.properties().take(NEAR_MATCHES).map(|property| property.name());
        let names = properties
            .chain(SEMANTICS)
            .chain([TIME])
            .chain(self.code.define_names.iter().map(|it| &**it).take(NEAR_MATCHES));
        let advice = match (nearest(name, names), name) {
            (Some(meant), _) if meant == name => {
                "; a define cannot use another, nor can ${feature.NAME} read one".into()
            }
            (Some(meant), _) => format!("; did you mean {}?", variable_for(meant)),
            (None, "x" | "y" | "z" | "X" | "Y" | "Z") => {
                format!("; did you mean ${{POSITION_ABSOLUTE}}.{}?", name.to_lowercase())
            }
            (None, _) => String::new(),
        };
        format!("the tile has no property {}, so it is undefined{advice}", Quoted(name))
    }
}

impl<'t> Source<'t> {
    fn semantic(reader: Reader<'t>, format: Format) -> Self {
        Self {
            reader,
            format,
            of: Type::Numbers(format.components as u8),
            is_nullable: false,
            property: None,
        }
    }

    pub fn is_color(&self) -> bool {
        self.format.component_type == U8
    }

    /// One point's value.
    pub fn value(&self, point: usize) -> Result<Value<'static>> {
        let mut scratch = Scratch::<{ size_of::<[f64; 4]>() }>::sized();
        let mut sink = scratch.sink();
        self.reader.fill(point..point + 1, &mut sink)?;
        let (bytes, size) = (sink.written(), self.format.component_type.size());
        let value = Numeric::new(self.of, |at| match self.format.component_type {
            U8 => f64::from(bytes[at]) / 255.0,
            F32 => unaligned::<f32>(&bytes[at * size..]).next().unwrap_or_default().into(),
            _ => unaligned::<f64>(&bytes[at * size..]).next().unwrap_or_default(),
        });
        let is_null = self.is_nullable && value.parts().iter().all(|part| part.is_nan());
        Ok(if is_null { Value::Null } else { Value::Numeric(value) })
    }
}
