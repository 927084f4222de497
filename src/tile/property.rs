//! Batch Table properties, which read the same way however the tile stores them.
//!
//! ```no_run
//! let tile = pnts::Tile::open("cloud.pnts")?;
//! if let Some(intensity) = tile.property("Intensity") {
//!     let values: Vec<f32> = intensity.by_point().to_vec()?;
//!     let [least, greatest] = intensity.range(0)?.unwrap_or([0.0, 1.0]);
//! }
//! println!("{}", tile.point_json(0)?);
//! # Ok::<(), pnts::Error>(())
//! ```

use super::values::Subject;
use super::{Tile, Values};
use crate::base::ComponentType::F64;
use crate::base::{Format, Quoted, Result, ensure, error, fallible};
pub use crate::cloud::Property;
pub use crate::cloud::table::{Kind, Storage};
use crate::convert::{Scratch, blocks};
use crate::json::Out;

impl<'t> Property<'t> {
    /// The numbers of each row, in any type and with the property's own number of components.
    pub fn by_row(&self) -> Values<'t> {
        Values::new(Subject::Property { property: *self, by_point: false })
    }

    /// The numbers of each point, found through its batch id if it has one.
    pub fn by_point(&self) -> Values<'t> {
        Values::new(Subject::Property { property: *self, by_point: true })
    }

    /// The least and the greatest value of a component, for a colour ramp. Nulls and values that
    /// are not finite are left out. This passes over the rows.
    pub fn range(&self, component: usize) -> Result<Option<[f64; 2]>> {
        let Format { components, .. } = self.numeric_format()?;
        ensure!(
            component < components,
            InvalidArgument,
            "there is no component {component}: {} has {components}",
            self.label()
        );
        let values = if self.is_by_point_only() { self.by_point() } else { self.by_row() };
        let format = Format::new(F64, components);
        let (reader, mut scratch) = (values.reader(format)?, Scratch::new());
        let (mut least, mut greatest) = (f64::INFINITY, f64::NEG_INFINITY);
        let rows = self.telling_rows(values.len());
        for block in rows.flat_map(|rows| blocks(rows, Scratch::capacity(format.size()))) {
            for element in reader.block(block, &mut scratch)?.chunks_exact(format.size()) {
                let value: f64 = bytemuck::pod_read_unaligned(&element[8 * component..][..8]);
                if (value < least || value > greatest) && value.is_finite() {
                    (least, greatest) = (least.min(value), greatest.max(value));
                }
            }
        }
        Ok((least <= greatest).then_some([least, greatest]))
    }

    /// A row's string, or `None` for null. Any other value is an error.
    pub fn string(&self, row: usize) -> Result<Option<String>> {
        let mut is_string = false;
        let text = collect(&mut |out| self.write_string(row, out).map(|is| is_string = is))?;
        Ok(is_string.then_some(text))
    }

    /// A row's value as JSON, whatever it is. NaN and the infinities are `null`.
    pub fn json(&self, row: usize) -> Result<String> {
        collect(&mut |out| self.write_json(row, out))
    }

    /// A point's value as JSON.
    pub fn point_json(&self, point: usize) -> Result<String> {
        collect(&mut |out| self.write_point_json(point, out))
    }
}

impl Tile<'_> {
    /// The Batch Table's columns in file order, and then the properties that rows inherit.
    pub fn properties(&self) -> impl ExactSizeIterator<Item = Property<'_>> {
        self.cloud.properties()
    }

    /// The property of this name. Letter case counts.
    pub fn property(&self, name: &str) -> Option<Property<'_>> {
        self.cloud.property(name)
    }

    /// The property at this place in [`Self::properties`].
    pub fn property_at(&self, index: usize) -> Option<Property<'_>> {
        self.cloud.property_at(index)
    }

    /// The attributes of the Draco stream that neither a semantic nor a property names. They have
    /// a value for each point, of up to 255 components.
    pub fn unnamed_attributes(&self) -> impl ExactSizeIterator<Item = Property<'_>> {
        self.cloud.unnamed()
    }

    /// A point's row: its batch id, or else its own index.
    pub fn point_row(&self, point: usize) -> Result<usize> {
        self.cloud.row_of(point)
    }

    /// All of a row's properties as one JSON object.
    pub fn row_json(&self, row: usize) -> Result<String> {
        collect(&mut |out| self.cloud.write_row(row, out))
    }

    /// All of a point's properties as one JSON object, for a tooltip.
    pub fn point_json(&self, point: usize) -> Result<String> {
        collect(&mut |out| self.cloud.write_point(point, out))
    }

    /// The names of the hierarchy's classes. There are none without a hierarchy.
    pub fn classes(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.cloud.class_count()).map(|class| self.cloud.class_name(class).unwrap_or_default())
    }

    /// The name of a row's own class, if there is such a row and a hierarchy.
    pub fn row_class(&self, row: usize) -> Option<&str> {
        self.cloud.class_of(row)
    }

    /// Whether a row, or any of its ancestors, is of this class.
    pub fn row_is_class(&self, row: usize, class: &str) -> bool {
        self.cloud.is_class(row, class).0
    }

    /// A property, or the error that says the tile has none of this name.
    pub(crate) fn require_property(&self, name: &str) -> Result<Property<'_>> {
        self.property(name)
            .ok_or_else(|| error!(NotFound, "the tile has no property {}", Quoted(name)))
    }
}

/// The length of the text that `write` makes.
pub(crate) fn measure(write: &mut dyn FnMut(Out<'_>) -> Result<()>) -> Result<usize> {
    let mut length = 0usize;
    write(&mut |piece| length = length.saturating_add(piece.len()))?;
    Ok(length)
}

/// Measures first, so that a cell too large for memory is an error and not an abort.
fn collect(write: &mut dyn FnMut(Out<'_>) -> Result<()>) -> Result<String> {
    let mut text = Vec::new();
    fallible::reserve_exact(&mut text, measure(write)? as u64, "the text")?;
    write(&mut |piece| text.extend_from_slice(piece))?;
    String::from_utf8(text).map_err(|_| error!(Internal, "a property's text is not UTF-8"))
}
