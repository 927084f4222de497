//! The properties of a metadata schema whose semantic overrides a tile's bounds or error.

use crate::base::{Budget, List, Result, Shared, WarningCode};
use crate::json::Json;
use crate::tileset::notes::{Fault, Notes};
use crate::tileset::volume::VolumeKind;

const WHAT: &str = "the metadata schema";

/// What a column means, for a tile or for a content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Semantic {
    Bounds(VolumeKind),
    MinimumHeight,
    MaximumHeight,
    GeometricError,
}

impl Semantic {
    fn named(name: &[u8]) -> Option<(Owner, Self)> {
        let (owner, name) = match name.strip_prefix(b"TILE_") {
            Some(name) => (Owner::Tile, name),
            None => (Owner::Content, name.strip_prefix(b"CONTENT_")?),
        };
        let semantic = match name {
            b"BOUNDING_BOX" => Self::Bounds(VolumeKind::Box),
            b"BOUNDING_REGION" => Self::Bounds(VolumeKind::Region),
            b"BOUNDING_SPHERE" => Self::Bounds(VolumeKind::Sphere),
            b"MINIMUM_HEIGHT" => Self::MinimumHeight,
            b"MAXIMUM_HEIGHT" => Self::MaximumHeight,
            b"GEOMETRIC_ERROR" if owner == Owner::Tile => Self::GeometricError,
            _ => return None,
        };
        Some((owner, semantic))
    }

    /// The numbers in one value.
    pub fn width(self) -> usize {
        match self {
            Self::Bounds(kind) => kind.schema().1,
            _ => 1,
        }
    }
}

/// What the rows of a table describe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Owner {
    Tile,
    Content,
}

/// A class property with a known semantic.
#[derive(Debug)]
pub(super) struct Property {
    pub id: List<u8>,
    pub owner: Owner,
    pub semantic: Semantic,
    /// Or else it is FLOAT32.
    pub is_double: bool,
    pub offset: Option<[f64; 12]>,
    pub scale: Option<[f64; 12]>,
    pub no_data: Option<[f64; 12]>,
    pub default: Option<[f64; 12]>,
}

#[derive(Debug)]
pub(in crate::tileset) struct Class {
    pub(super) id: List<u8>,
    pub(super) properties: List<Property>,
}

/// What a tileset has of a schema.
#[derive(Clone, Debug, Default)]
pub(in crate::tileset) enum Schema {
    #[default]
    Absent,
    /// In the file at this URI, which is requested when a subtree first has metadata.
    Outside(Shared<List<u8>>),
    /// That request has failed.
    Lost,
    Read(Shared<List<Class>>),
}

impl Schema {
    pub fn read(json: Json<'_>, notes: &mut Notes, budget: &Budget) -> Result<Self> {
        let mut classes = List::new(budget, WHAT);
        for (id, class) in members(json, "classes") {
            let (mut properties, mut repeated) = (List::<Property>::new(budget, WHAT), Vec::new());
            for (id, property) in members(class, "properties") {
                let Some(property) = Property::read(id, property, notes, budget)? else { continue };
                if !properties.iter().any(|other| other.role() == property.role()) {
                    properties.push(property)?;
                } else if !repeated.contains(&property.role()) {
                    repeated.push(property.role());
                    let fault = Fault::invalid("a class", "has two properties with one semantic");
                    notes.add(fault.so("they override nothing"));
                }
            }
            properties.retain(|property| !repeated.contains(&property.role()));
            classes.push(Class { id: copy(id, budget)?, properties })?;
        }
        budget.share(classes, WHAT).map(Self::Read)
    }

    /// Goes on without the outside file, unless another subtree has had it meanwhile.
    pub(super) fn give_up(&mut self, notes: &mut Notes) {
        if let Self::Outside(_) = self {
            let fault = Fault::new(WarningCode::SchemaUnread, "the schema", "could not be had");
            notes.add(fault.so("the metadata of subtrees overrides nothing"));
            *self = Self::Lost;
        }
    }
}

impl Property {
    fn role(&self) -> (Owner, Semantic) {
        (self.owner, self.semantic)
    }

    /// `None` if it overrides nothing.
    fn read(
        id: Json<'_>,
        json: Json<'_>,
        notes: &mut Notes,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        let Some(name) = json.member("semantic") else { return Ok(None) };
        for (semantic, outcome) in [
            ("TILE_TRANSFORM", "implicit tiles that have it may be out of place"),
            ("TILE_REFINE", "implicit tiles refine as their root does"),
        ] {
            if name.is(semantic) {
                notes.add(
                    Fault::invalid(semantic, "is a semantic that is not supported").so(outcome),
                );
            }
        }
        let Some((owner, semantic)) = Semantic::named(&name.keyword()) else { return Ok(None) };
        let Some(is_double) = float_size(json, semantic.width()) else {
            let fault = Fault::invalid("a property", "does not have the type of its semantic");
            notes.add_found(fault.so("it overrides nothing"), name);
            return Ok(None);
        };
        let given = json.pick(["offset", "scale", "noData", "default"]);
        let read = given.map(|value| numbers(value?, semantic.width()));
        if given.iter().zip(&read).any(|(given, read)| given.is_some() && read.is_none()) {
            let problem =
                "has an offset, a scale, a noData or a default of another type than its own";
            notes.add_found(Fault::invalid("a property", problem).so("it overrides nothing"), name);
            return Ok(None);
        }
        let [offset, scale, no_data, default] = read;
        let id = copy(id, budget)?;
        Ok(Some(Self { id, owner, semantic, is_double, offset, scale, no_data, default }))
    }
}

fn copy(name: Json<'_>, budget: &Budget) -> Result<List<u8>> {
    List::collect(name.keyword().iter().copied(), budget, WHAT)
}

pub(super) fn members<'j>(
    json: Json<'j>,
    key: &str,
) -> impl Iterator<Item = (Json<'j>, Json<'j>)> + use<'j> {
    json.member(key).into_iter().flat_map(Json::members)
}

/// Whether a property of `width` floats has doubles. `None` for any other type. Drafts had
/// `componentCount` for `count`, and a scalar's component type as its `type`.
fn float_size(property: Json<'_>, width: usize) -> Option<bool> {
    let [kind, component, count, draft_count, array] =
        property.pick(["type", "componentType", "count", "componentCount", "array"]);
    let components = match &*kind.map(Json::keyword).unwrap_or_default() {
        b"VEC2" => 2,
        b"VEC3" => 3,
        b"VEC4" | b"MAT2" => 4,
        b"MAT3" | b"MAT4" => return None,
        _ => 1,
    };
    let count = match count.or(draft_count) {
        Some(count) => count.unsigned()? as usize,
        None if array.is_some_and(|array| array.bytes() == b"true") => return None,
        None => 1,
    };
    let component = component.or(kind).filter(|_| count.checked_mul(components) == Some(width))?;
    (component.is("FLOAT64") || component.is("FLOAT32")).then(|| component.is("FLOAT64"))
}

/// Exactly `width` numbers, and then zeros.
pub(super) fn numbers(json: Json<'_>, width: usize) -> Option<[f64; 12]> {
    let (mut numbers, mut leaves) = ([0.0; 12], json.leaves());
    for number in &mut numbers[..width] {
        *number = leaves.next()?.number()?;
    }
    leaves.next().is_none().then_some(numbers)
}
