//! The bounds and errors that a subtree's metadata gives its tiles and contents.

use super::buffers::{Buffers, Halt};
use super::semantics::{Class, Owner, Property, Semantic, members, numbers};
use crate::base::{Budget, List, Result, ensure, error};
use crate::json::Json;
use crate::tileset::notes::{Fault, Notes};
use crate::tileset::volume::{Volume, VolumeKind};

const WHAT: &str = "a subtree's metadata";

/// The columns of a property table that have a known semantic. A row is a rank among the available.
#[derive(Debug)]
pub(super) struct Overrides(List<Column>);

#[derive(Debug)]
struct Column {
    semantic: Semantic,
    /// A row that starts with NaN has no value.
    values: List<f64>,
    /// The table leaves it out, so its one row is the default for all.
    is_constant: bool,
}

impl Overrides {
    pub fn new(budget: &Budget) -> Self {
        Self(List::new(budget, WHAT))
    }

    /// Reads a table for `rows` available tiles or contents.
    pub fn read(
        table: Json<'_>,
        owner: Owner,
        rows: u128,
        classes: &[Class],
        buffers: &mut Buffers<'_>,
        notes: &mut Notes,
    ) -> Result<Self, Halt> {
        let mut overrides = Self::new(buffers.budget());
        let [class, count] = table.pick(["class", "count"]);
        let id = class.map(Json::keyword).unwrap_or_default();
        buffers.count_work(table.bytes().len() + classes.len() * (8 + id.len().min(64)));
        let class = classes.iter().rfind(|class| *class.id == *id);
        let class = class.ok_or_else(|| error!(Malformed, "its class is not in the schema"))?;
        buffers.count_work(8 * class.properties.len());
        for property in class.properties.iter().filter(|it| it.owner == owner) {
            buffers.count_work(3 * table.bytes().len());
            let mut columns = members(table, "properties");
            let Some((_, column)) = columns.find(|(id, _)| *id.keyword() == *property.id) else {
                if let Some(default) = property.default {
                    let default = default.into_iter().take(property.semantic.width());
                    let values = List::collect(default, buffers.budget(), WHAT)?;
                    overrides.0.push(Column {
                        semantic: property.semantic,
                        values,
                        is_constant: true,
                    })?;
                }
                continue;
            };
            if count.is_some_and(|count| count.number() != Some(rows as f64)) {
                Err(error!(Malformed, "its count is not {rows}, the number available"))?;
            }
            let [values, draft, offset, scale] =
                column.pick(["values", "bufferView", "offset", "scale"]);
            let view =
                values.or(draft).ok_or_else(|| error!(Malformed, "a column has no values"))?;
            let width = property.semantic.width();
            let own = |json: Option<Json<'_>>| {
                let fault =
                    || error!(Malformed, "a column's offset or scale is not {width} numbers");
                json.map(|json| numbers(json, width).ok_or_else(fault)).transpose()
            };
            let offset = own(offset)?.or(property.offset).unwrap_or([0.0; 12]);
            let scale = own(scale)?.or(property.scale).unwrap_or([1.0; 12]);
            let bytes = buffers.view(view, notes)?;
            let values = decode(bytes, rows, property, [offset, scale], overrides.0.budget())?;
            overrides.0.push(Column { semantic: property.semantic, values, is_constant: false })?;
        }
        overrides.discard_unusable(notes);
        Ok(overrides)
    }

    fn discard_unusable(&mut self, notes: &mut Notes) {
        let mut warn = |problem| {
            let fault = Fault::invalid("a value in the subtree's metadata", problem);
            notes.add(fault.so("it overrides nothing"));
        };
        for Column { semantic, values, .. } in self.0.iter_mut() {
            for value in values.chunks_mut(semantic.width()).filter(|value| !value[0].is_nan()) {
                let checked = match *semantic {
                    _ if value.iter().any(|number| number.is_infinite()) => Err("is not finite"),
                    Semantic::Bounds(kind) => volume(kind, value).check(),
                    Semantic::GeometricError if value[0] < 0.0 => Err("is a negative error"),
                    Semantic::GeometricError => Ok(()),
                    _ => volume(VolumeKind::Box, value).check(),
                };
                if let Err(problem) = checked {
                    warn(problem);
                    value[0] = f64::NAN;
                }
            }
        }
        let rows = self.0.iter().map(|column| column.values.len() / column.semantic.width()).max();
        for _ in (0..rows.unwrap_or(0)).filter(|&row| self.has_crossed_heights(row as u128)) {
            warn("is a minimum height above its maximum");
        }
    }

    fn has_crossed_heights(&self, row: u128) -> bool {
        let heights =
            [Semantic::MinimumHeight, Semantic::MaximumHeight].map(|it| self.get(it, row));
        matches!(heights, [Some(minimum), Some(maximum)] if minimum > maximum)
    }

    fn get(&self, semantic: Semantic, row: u128) -> Option<&[f64]> {
        let column = self.0.iter().find(|column| column.semantic == semantic)?;
        let row = if column.is_constant { 0 } else { row as usize };
        let value = column.values.chunks(semantic.width()).nth(row);
        value.filter(|value| !value[0].is_nan())
    }

    pub fn geometric_error(&self, row: u128) -> Option<f64> {
        self.get(Semantic::GeometricError, row).map(|value| value[0])
    }

    /// The row's volume, or else the `computed` one. Heights apply to either, if it is a region.
    pub fn volume(&self, row: u128, computed: Option<Volume>) -> Option<Volume> {
        let own = [VolumeKind::Box, VolumeKind::Region, VolumeKind::Sphere]
            .into_iter()
            .find_map(|kind| Some(volume(kind, self.get(Semantic::Bounds(kind), row)?)));
        let mut volume = own.or(computed)?;
        if let (VolumeKind::Region, [_, _, _, _, low, high, ..]) =
            (volume.kind, &mut volume.numbers)
            && !self.has_crossed_heights(row)
        {
            if let Some(&[minimum]) = self.get(Semantic::MinimumHeight, row) {
                (*low, *high) = (minimum, high.max(minimum));
            }
            if let Some(&[maximum]) = self.get(Semantic::MaximumHeight, row) {
                (*low, *high) = (low.min(maximum), maximum);
            }
        }
        Some(volume)
    }
}

fn volume(kind: VolumeKind, value: &[f64]) -> Volume {
    let mut numbers = [0.0; 12];
    numbers[..value.len()].copy_from_slice(value);
    Volume { kind, numbers }
}

/// The final values of a column. `noData` becomes the default or else NaN, and a NaN in the file infinity.
fn decode(
    bytes: &[u8],
    rows: u128,
    property: &Property,
    [offset, scale]: [[f64; 12]; 2],
    budget: &Budget,
) -> Result<List<f64>> {
    let (width, size) = (property.semantic.width(), if property.is_double { 8 } else { 4 });
    let needed = rows * (width * size) as u128;
    ensure!(
        needed <= bytes.len() as u128,
        Malformed,
        "a column has {} bytes, and needs {needed} for {rows} rows",
        bytes.len()
    );
    let float = |bytes: &[u8]| match property.is_double {
        true => bytemuck::pod_read_unaligned::<f64>(bytes),
        false => bytemuck::pod_read_unaligned::<f32>(bytes).into(),
    };
    let stored = |number: f64| if property.is_double { number } else { f64::from(number as f32) };
    let no_data = property.no_data.map(|no_data| no_data.map(stored));
    let mut values = List::collect(bytes[..needed as usize].chunks(size).map(float), budget, WHAT)?;
    for value in values.chunks_mut(width) {
        let is_absent = no_data.is_some_and(|no_data| no_data[..width] == *value);
        for (at, number) in value.iter_mut().enumerate() {
            *number = match offset[at] + scale[at] * *number {
                _ if is_absent => property.default.map_or(f64::NAN, |default| default[at]),
                number if number.is_nan() => f64::INFINITY,
                number => number,
            };
        }
    }
    Ok(values)
}
