//! The Feature Table: from its semantics to a cloud's attributes.

mod keys;
mod values;

use self::keys::Keys;
use self::values::Loader;
use super::body::Body;
use super::compression::{NAME, Stream};
use crate::base::{Budget, Buffer, Result, Warnings, ensure, error, warning};
use crate::cloud::{Array, Attribute, Attributes, Place};
use crate::convert::Decoding;
use crate::format::Semantic;
use crate::json::Json;

#[derive(Default)]
pub(super) struct FeatureTable {
    pub points_length: u32,
    pub attributes: Attributes,
    pub rtc_center: Option<[f64; 3]>,
    /// By [`Attribute`]: its semantic, and whether that is compressed.
    pub semantics: [Option<(Semantic, bool)>; 4],
    pub batch_length: Option<u32>,
    /// Whether `BATCH_ID` was declared and had to be dropped.
    pub lost_batch_ids: bool,
    pub stream: Option<Stream>,
}

impl FeatureTable {
    pub fn parse(
        json: &[u8],
        body: &Body<'_>,
        max_points: u32,
        budget: &Budget,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let keys = Keys::parse(json, warnings)?;
        let loader = &mut Loader { body, warnings };
        let points_length = points_length(&keys, max_points, loader)?;
        let batch_length = keys.batch_length.and_then(|value| {
            let length = loader.unsigned("BATCH_LENGTH", value);
            length.map_err(|fault| warning!(loader.warnings, BatchLength, "{fault}; ignored")).ok()
        });
        let rtc_center =
            keys.rtc_center.map(|value| loader.vector("RTC_CENTER", value)).transpose()?;

        let (extension, ids) = keys.compression(loader.warnings)?;
        let holds_positions = ids[Semantic::Position as usize].is_some();
        let decode =
            |extension| Stream::decode(extension, body, points_length, holds_positions, budget);
        let stream = extension.map(decode).transpose()?;

        let mut table = Self { points_length, rtc_center, batch_length, stream, ..Self::default() };
        table.attributes.origin = rtc_center.unwrap_or_default();
        for semantic in Semantic::ALL {
            let (id, value) = (ids[semantic as usize], keys.semantics[semantic as usize]);
            let array = match (id, &mut table.stream, value) {
                (Some(id), Some(stream), _) => {
                    loader.compressed(semantic, id, value.is_some(), stream)
                }
                (.., Some(value)) if semantic == Semantic::ConstantRgba => {
                    constant(value, loader, budget)
                }
                (.., Some(value)) => table.plain(semantic, value, &keys, loader),
                (.., None) => continue,
            };
            table.choose(semantic, id.is_some(), array, loader.warnings)?;
        }
        ensure!(
            table.has(Attribute::Position),
            Malformed,
            "the Feature Table has neither POSITION nor POSITION_QUANTIZED"
        );
        Ok(table)
    }

    fn has(&self, attribute: Attribute) -> bool {
        self.attributes.get(attribute).is_some()
    }

    /// Every semantic is checked, and each attribute keeps the first that is sound.
    fn choose(
        &mut self,
        semantic: Semantic,
        is_compressed: bool,
        array: Result<Array>,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let attribute = semantic.attribute();
        let is_needed = attribute == Attribute::Position && !self.has(attribute);
        match array {
            Ok(_) if self.has(attribute) => {}
            Ok(array) => {
                self.attributes.set(attribute, array);
                self.semantics[attribute as usize] = Some((semantic, is_compressed));
            }
            Err(fault) if is_needed || !fault.is_fault_of_file() => return Err(fault),
            Err(fault) => {
                warning!(warnings, AttributeDropped, "{fault}; dropped");
                self.lost_batch_ids |= semantic == Semantic::BatchId;
            }
        }
        Ok(())
    }

    /// A per-point semantic in the binary body.
    fn plain(
        &mut self,
        semantic: Semantic,
        value: Json<'_>,
        keys: &Keys<'_>,
        loader: &mut Loader<'_>,
    ) -> Result<Array> {
        self.stream.iter().try_for_each(|stream| stream.check_plain(&semantic))?;
        let (place, format) = loader.per_point(semantic, value, self.points_length)?;
        // A writer that forgets to list a semantic in the extension leaves it pointing at the
        // stream, whose bytes would read as noise.
        let is_stream = match &self.stream {
            Some(stream) => stream.overlaps(&place),
            None => loader.body.input[place.clone()].starts_with(b"DRACO\x02"),
        };
        ensure!(
            !is_stream,
            Malformed,
            "{semantic} points into a Draco stream, but {NAME} does not list it as compressed"
        );
        let decoding = match semantic {
            Semantic::PositionQuantized => self.quantized_volume(keys, loader)?,
            Semantic::Rgb565 => Decoding::Rgb565,
            Semantic::NormalOct16p => Decoding::Oct16p,
            _ => Decoding::Plain,
        };
        Ok(Array { decoding, ..Array::packed(Place::in_input(place), format) })
    }

    /// The volume's offset goes to the origin, unless `POSITION` takes precedence.
    fn quantized_volume(&mut self, keys: &Keys<'_>, loader: &mut Loader<'_>) -> Result<Decoding> {
        let mut vector = |name, value: Option<Json<'_>>| {
            let missing = || error!(Malformed, "POSITION_QUANTIZED needs {name}, which is missing");
            loader.vector(name, value.ok_or_else(missing)?)
        };
        let offset = vector("QUANTIZED_VOLUME_OFFSET", keys.quantized_volume_offset)?;
        let scale = vector("QUANTIZED_VOLUME_SCALE", keys.quantized_volume_scale)?;
        if !self.has(Attribute::Position) {
            (0..3).for_each(|axis| self.attributes.origin[axis] += offset[axis]);
        }
        Ok(Decoding::QuantizedVolume { scale })
    }
}

fn points_length(keys: &Keys<'_>, max_points: u32, loader: &mut Loader<'_>) -> Result<u32> {
    let missing = || error!(Malformed, "the Feature Table has no POINTS_LENGTH");
    let points = loader.unsigned("POINTS_LENGTH", keys.points_length.ok_or_else(missing)?)?;
    // Plain positions vouch for the count, so a false one is a fault before it is a limit.
    if let (None, Some(position)) = (keys.extensions, keys.semantics[Semantic::Position as usize]) {
        let mut quietly = Loader { body: loader.body, warnings: &mut Warnings::default() };
        quietly.per_point(Semantic::Position, position, points)?;
    }
    ensure!(
        points <= max_points,
        Limit,
        "POINTS_LENGTH is {points}, past the limit of {max_points} points; \
         set max_points in the options to raise it"
    );
    if points == 0 {
        warning!(
            loader.warnings,
            NoPoints,
            "POINTS_LENGTH is 0, and must be at least 1; the tile is empty"
        );
    }
    Ok(points)
}

/// `CONSTANT_RGBA`, as an array whose one element serves every point.
fn constant(value: Json<'_>, loader: &mut Loader<'_>, budget: &Budget) -> Result<Array> {
    let semantic = Semantic::ConstantRgba;
    let color = Buffer::copy_of(&loader.color(semantic.name(), value)?, budget, semantic.name())?;
    Ok(Array { stride: 0, ..Array::packed(Place::of(color)?, semantic.format()) })
}
