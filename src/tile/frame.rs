//! Makes the transform from a tile to an engine's world.

use glam::{DAffine3, DMat3, DVec3};

use super::Tile;
use crate::base::{Affine, Matrix, Result, affine, earth, ellipsoid, ensure};

/// What x, y and z mean in an engine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Axes {
    /// East, north and up in metres, as in 3D Tiles. Right-handed.
    #[default]
    EastNorthUp,
    /// East, up and south in metres, as in glTF and Godot. Right-handed.
    Gltf,
    /// East, up and north in metres. Left-handed.
    Unity,
    /// East, south and up in centimetres. Left-handed.
    Unreal,
}

impl Axes {
    /// From east, north and up in metres.
    fn matrix(self) -> DMat3 {
        match self {
            Self::EastNorthUp => DMat3::IDENTITY,
            Self::Gltf => DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y),
            Self::Unity => DMat3::from_cols(DVec3::X, DVec3::Z, DVec3::Y),
            Self::Unreal => DMat3::from_diagonal(DVec3::new(100.0, -100.0, 100.0)),
        }
    }
}

/// An engine's world: where its origin is in the data, and what its axes mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    anchor: DVec3,
    /// From the data's axes to the engine's.
    linear: DMat3,
}

impl Frame {
    /// The frame that stands upright on the WGS 84 ellipsoid at `anchor`, an Earth-centred point
    /// in metres.
    pub fn earth_centered(anchor: [f64; 3], axes: Axes) -> Result<Self> {
        let Self { anchor, linear } = Self::local(anchor, axes)?;
        earth::check_is_on_earth(anchor, "the anchor").map_err(|fault| {
            fault.reworded(format_args!(
                "{fault}; for data in a local or projected frame, ask for a local frame"
            ))
        })?;
        let up = ellipsoid::up(anchor);
        // At a pole any direction is east; this one continues the prime meridian.
        let east = DVec3::Z.cross(up).try_normalize().unwrap_or(DVec3::Y);
        Ok(Self { anchor, linear: linear * DMat3::from_cols(east, up.cross(east), up).transpose() })
    }

    /// The frame for data whose axes are east, north and up already. `anchor` becomes the origin.
    pub fn local(anchor: [f64; 3], axes: Axes) -> Result<Self> {
        let anchor = DVec3::from(anchor);
        ensure!(anchor.is_finite(), InvalidArgument, "the frame's anchor is not finite");
        Ok(Self { anchor, linear: axes.matrix() })
    }

    /// The transform to read a tile with, given the tile's own from its tileset. Without one, it
    /// takes the tileset's world to the engine's.
    pub fn transform(&self, tile_transform: Option<&Matrix>) -> Result<Matrix> {
        Ok(affine::to_matrix(&self.affine(tile_transform)?))
    }

    /// Like [`Self::transform`], but keeps the floats small however far the tile is from the
    /// anchor: they come out relative to the tile, and the second result says where to put it.
    ///
    /// They are relative to [`Tile::origin`], or to the first point where that is zero.
    pub fn relative_transform(
        &self,
        tile: &Tile<'_>,
        tile_transform: Option<&Matrix>,
    ) -> Result<(Matrix, [f64; 3])> {
        let mut pivot = [tile.origin()];
        if pivot == [[0.0; 3]] && tile.point_count() > 0 {
            tile.positions().read(0, &mut pivot)?;
        }
        let pivot =
            Some(DVec3::from(pivot[0])).filter(|pivot| pivot.is_finite()).unwrap_or_default();
        let whole = self.affine(tile_transform)?;
        let relative = DAffine3 { translation: -(whole.matrix3 * pivot), ..whole };
        Ok((affine::to_matrix(&relative), whole.transform_point3(pivot).into()))
    }

    pub(crate) fn affine(&self, tile_transform: Option<&Matrix>) -> Result<DAffine3> {
        let Affine(tile) = tile_transform.map_or(Ok(Affine::IDENTITY), Affine::new)?;
        // The large numbers cancel before they are rotated.
        let translation = self.linear * (tile.translation - self.anchor);
        Ok(DAffine3 { matrix3: self.linear * tile.matrix3, translation })
    }
}
