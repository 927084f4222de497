//! The affine transforms of tiles.

use glam::DAffine3;

use crate::base::{Matrix, Result, affine};

/// No coordinate or scale is larger, so that the squares and cubes of their products stay finite.
pub(super) const MAX_MAGNITUDE: f64 = 1e40;

/// Takes a matrix that can be undone, or says what is wrong with it.
pub(super) fn from_matrix(matrix: &Matrix) -> Result<DAffine3, &'static str> {
    affine::from_matrix(matrix).and_then(|transform| check(&transform).map(|()| transform))
}

/// Takes a matrix that can place a tile, if only by flattening it, or says what is wrong with it.
pub(super) fn in_range(matrix: &Matrix) -> Result<DAffine3, &'static str> {
    affine::from_matrix(matrix).and_then(|transform| check_range(&transform).map(|()| transform))
}

/// Says what is wrong with a transform that cannot be undone.
pub(super) fn check(transform: &DAffine3) -> Result<(), &'static str> {
    check_range(transform)?;
    match is_singular(transform) {
        true => Err("is singular: it flattens the tile to a plane, a line or a point"),
        false => Ok(()),
    }
}

pub(super) fn check_range(transform: &DAffine3) -> Result<(), &'static str> {
    match transform.to_cols_array().iter().all(|number| number.abs() <= MAX_MAGNITUDE) {
        true => Ok(()),
        false => Err("has a number larger than 1e40"),
    }
}

pub(super) fn is_singular(transform: &DAffine3) -> bool {
    let [x, y, z] = scales_squared(transform).map(f64::sqrt);
    affine::is_singular(&transform.matrix3) || x.min(y).min(z) < 1.0 / MAX_MAGNITUDE
}

/// What the transform multiplies a geometric error by.
pub(super) fn largest_scale(transform: &DAffine3) -> f64 {
    let [x, y, z] = scales_squared(transform);
    x.max(y).max(z).sqrt()
}

/// At least the most that the transform stretches any direction. It is the largest scale, unless
/// the transform shears.
pub(super) fn largest_stretch(transform: &DAffine3) -> f64 {
    let gram = (transform.matrix3.transpose() * transform.matrix3).abs();
    (gram.x_axis + gram.y_axis + gram.z_axis).max_element().sqrt()
}

fn scales_squared(transform: &DAffine3) -> [f64; 3] {
    let matrix = &transform.matrix3;
    [matrix.x_axis, matrix.y_axis, matrix.z_axis].map(|axis| axis.length_squared())
}
