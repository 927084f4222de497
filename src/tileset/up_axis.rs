//! Stands upright the glTF contents that are not y-up.

use glam::{DAffine3, DMat3, DVec3};

use super::transform;
use crate::base::{Result, error};

/// `asset.gltfUpAxis`, which older tilers and CesiumJS know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum UpAxis {
    X,
    Y,
    Z,
}

impl UpAxis {
    /// What to apply to an opened glTF, which has been taken for y-up. That turned its points about
    /// `rtc_center`, so this does too.
    pub fn correction(self, rtc_center: Option<[f64; 3]>) -> Result<Option<DAffine3>> {
        // Opening took (x, y, z) to (x, -z, y). X-up needs (-z, y, x), and z-up (x, y, z).
        let turn = match self {
            Self::X => DMat3::from_cols(DVec3::Z, DVec3::X, DVec3::Y),
            Self::Y => return Ok(None),
            Self::Z => DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y),
        };
        let center = rtc_center.map_or(DVec3::ZERO, DVec3::from);
        let correction = DAffine3::from_mat3_translation(turn, center - turn * center);
        transform::check_range(&correction)
            .map(|()| Some(correction))
            .map_err(|problem| error!(Malformed, "the centre of CESIUM_RTC {problem}"))
    }
}
