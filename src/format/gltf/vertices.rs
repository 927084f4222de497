//! A primitive's `attributes`: from a name to an array, wherever its values are.

use super::accessor::Accessors;
use super::extensions::{self, DRACO};
use crate::base::{List, Result, Warnings, ensure, error, warning};
use crate::cloud::Array;
use crate::codec::draco;
use crate::convert::Pipeline;
use crate::format::draco::array_of;
use crate::format::fields::{Dictionary, member, required_unsigned};
use crate::json::Json;

const WHAT: &str = "a primitive's attributes";
/// glTF's own attributes, of which those that end in an underscore are followed by a number.
const SEMANTICS: [&str; 7] =
    ["POSITION", "NORMAL", "TANGENT", "COLOR_", "TEXCOORD_", "JOINTS_", "WEIGHTS_"];

pub(super) struct Vertices<'t> {
    pub count: u32,
    attributes: Dictionary<'t>,
    /// For each of `attributes`: whether metadata or a feature id has taken it.
    claimed: List<bool>,
    stream: Option<Stream<'t>>,
    /// One of the primitive's that is not read. It may hold what an accessor has no bytes for.
    pub unknown_extension: Option<Json<'t>>,
}

/// An attribute's stored numbers.
pub(super) struct Stored {
    pub array: Array,
    pub normalized: bool,
}

/// The attributes of a Draco stream.
struct Stream<'t> {
    unique_ids: Dictionary<'t>,
    arrays: List<(u32, Array)>,
    reorders_points: bool,
}

impl<'t> Vertices<'t> {
    pub fn new(
        primitive: Json<'t>,
        max_points: u32,
        accessors: &mut Accessors<'t>,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let budget = &accessors.buffers.document.budget;
        let [attributes, extensions] = primitive.pick(["attributes", "extensions"]);
        let attributes = Dictionary::new(attributes, "attributes", budget)?;
        let position = required_unsigned(attributes.get(b"POSITION"), "POSITION")?;
        let position = accessors.declaration(position).map_err(|it| it.within("POSITION"))?;
        super::check_point_count(position.count.into(), max_points)?;

        // Where there is plain data beside the stream, that is the same points.
        let stream = member(extensions, DRACO).filter(|_| !position.has_view).map(|extension| {
            Stream::decode(extension, position.count, accessors).map_err(|it| it.within(DRACO))
        });
        let stream = stream.transpose()?;
        if stream.is_some() {
            warning!(
                warnings,
                DracoExtension,
                "{DRACO} does not allow POINTS; read the Draco stream"
            );
        }
        let mut names = extensions.into_iter().flat_map(Json::members).map(|(name, _)| name);
        let unknown_extension = names.find(|&name| extensions::is_unknown(name));
        if stream.is_none() && position.is_blank() {
            blank("POSITION", unknown_extension, warnings)?;
        }
        let claimed = List::zeroed(attributes.members().len() as u64, budget, WHAT)?;
        Ok(Self { count: position.count, attributes, claimed, stream, unknown_extension })
    }

    pub fn has(&self, name: &str) -> bool {
        self.attributes.find(name.as_bytes()).is_some()
    }

    pub fn has_draco(&self) -> bool {
        self.stream.is_some()
    }

    pub fn is_compressed(&self, name: &str) -> bool {
        self.stream.as_ref().is_some_and(|it| it.unique_ids.find(name.as_bytes()).is_some())
    }

    pub fn get(&self, name: &[u8], accessors: &mut Accessors<'t>) -> Result<Stored> {
        let index = self.attributes.get(name).ok_or_else(|| {
            let name = name[..name.len().min(64)].escape_ascii();
            error!(Malformed, "the primitive has no attribute {name}")
        })?;
        let index = required_unsigned(Some(index), "its accessor")?;
        let declared = accessors.declaration(index)?;
        let (has, needs) = (declared.count, self.count);
        ensure!(
            has == needs,
            Malformed,
            "accessor {index} has {has} elements, and POSITION {needs}"
        );
        let array = match self.stream.as_ref().map(|stream| (stream, stream.unique_ids.get(name))) {
            Some((stream, Some(unique_id))) => stream.get(unique_id)?,
            Some((stream, None)) if stream.reorders_points || !declared.has_view => {
                return Err(error!(
                    Malformed,
                    "it is not in the Draco stream, and has no data in the order of those points"
                ));
            }
            _ => match self.unknown_extension.filter(|_| declared.is_blank()) {
                Some(extension) => {
                    return Err(error!(
                        Malformed,
                        "it has no bufferView, and {extension} is not read"
                    ));
                }
                None => accessors.array(index, declared)?,
            },
        };
        let normalized = declared.normalized && !array.format.component_type.is_float();
        Ok(Stored { array, normalized })
    }

    /// Keeps an attribute from also being a property under its own name, and gives that name.
    pub fn claim(&mut self, name: &[u8]) -> Option<Json<'t>> {
        let index = self.attributes.find(name)?;
        self.claimed[index] = true;
        Some(self.attributes.members()[index].0)
    }

    /// The application's own attributes that nothing has claimed.
    pub fn unclaimed(&self) -> impl Iterator<Item = Json<'t>> {
        let is_free = |name: &[u8]| self.attributes.find(name).is_some_and(|at| !self.claimed[at]);
        let names = self.attributes.unique_members().map(|(name, _)| name);
        names.filter(move |name| !is_semantic(&name.keyword()) && is_free(&name.keyword()))
    }
}

/// Whether glTF defines an attribute, or an extension does, as in `KHR_name:ATTRIBUTE`.
fn is_semantic(name: &[u8]) -> bool {
    let is = |semantic: &str| match name.strip_prefix(semantic.as_bytes()) {
        Some(set) if semantic.ends_with('_') => set.first().is_some_and(u8::is_ascii_digit),
        rest => rest.is_some_and(<[u8]>::is_empty),
    };
    !name.starts_with(b"_") && (name.contains(&b':') || SEMANTICS.into_iter().any(is))
}

/// Judges positions or indices that have no bytes. glTF makes them zeros, which no writer means.
pub(super) fn blank(
    what: &str,
    unknown_extension: Option<Json<'_>>,
    warnings: &mut Warnings,
) -> Result<()> {
    if let Some(extension) = unknown_extension {
        return Err(error!(
            Unsupported,
            "{what} has no bufferView, so its data may be in the extension {extension}, which is not read"
        ));
    }
    warning!(
        warnings,
        MissingProperty,
        "{what} has no bufferView and is not sparse; read as zeros"
    );
    Ok(())
}

impl<'t> Stream<'t> {
    fn decode(extension: Json<'t>, count: u32, accessors: &mut Accessors<'t>) -> Result<Self> {
        let (document, input) = (accessors.buffers.document, accessors.buffers.input);
        let (budget, [view, ids]) =
            (&document.budget, extension.pick(["bufferView", "attributes"]));
        let bytes = accessors.buffers.view_at(view)?.place;
        document.work.spend(bytes.len() as u64)?;
        // A point takes a byte at least, so a wild count meets the limit whatever the stream holds.
        drop(budget.charge(count.into(), "decoding the Draco stream's points")?);
        let mut cloud = draco::decode(bytes.bytes(input), count, budget)?;

        // These files are off the specification and rare, so their values are simply worked out now.
        let mut arrays = List::new(budget, WHAT);
        for attribute in cloud.attributes.drain(..) {
            let (unique_id, coded) = (attribute.unique_id, array_of(attribute, budget)?);
            let format = coded.raw(input).decoded_format();
            let pipeline = Pipeline::numbers(coded.raw(input), format.component_type);
            let all = 0..count as usize;
            let plain =
                Array::filled(count.into(), format, budget, WHAT, |sink| pipeline.fill(all, sink));
            arrays.push((unique_id, plain?))?;
        }
        let unique_ids = Dictionary::new(ids, "attributes", budget)?;
        Ok(Self { unique_ids, arrays, reorders_points: cloud.reorders_points })
    }

    fn get(&self, unique_id: Json<'_>) -> Result<Array> {
        let found = self.arrays.iter().find(|(id, _)| Some(*id) == unique_id.unsigned());
        let fault = || error!(Malformed, "the Draco stream has no unique id {unique_id}");
        found.map(|(_, array)| array.clone()).ok_or_else(fault)
    }
}
