//! # What a tile holds

/// Something that each point can have: one of the `PNTS_ATTRIBUTE_` values.
pub type pnts_attribute = u32;

/// Every tile has positions.
pub const PNTS_ATTRIBUTE_POSITION: pnts_attribute = 0;
/// A colour with alpha.
pub const PNTS_ATTRIBUTE_COLOR: pnts_attribute = 1;
/// A unit vector.
pub const PNTS_ATTRIBUTE_NORMAL: pnts_attribute = 2;
/// The point's row in the Batch Table.
pub const PNTS_ATTRIBUTE_BATCH_ID: pnts_attribute = 3;
/// A Batch Table property. Only a `pnts_field` takes this.
pub const PNTS_ATTRIBUTE_PROPERTY: pnts_attribute = 4;
/// The size in pixels that a style gave the point.
pub const PNTS_ATTRIBUTE_POINT_SIZE: pnts_attribute = 256;
/// The point's index in the tile as it was opened, before a style hid any.
pub const PNTS_ATTRIBUTE_SOURCE_INDEX: pnts_attribute = 257;
