//! Affine transforms, checked once and kept in doubles.

use glam::{DAffine3, DMat3, DMat4, DVec3};

use super::{Result, ensure, error};

/// A column-major 4x4 matrix, as in glTF and `tileset.json`: the translation is at 12, 13 and 14.
pub type Matrix = [f64; 16];

/// Takes a matrix, or says what is wrong with it.
pub(crate) fn from_matrix(matrix: &Matrix) -> Result<DAffine3, &'static str> {
    // The last row is allowed the rounding of whoever wrote it.
    let last_row_errors = [matrix[3], matrix[7], matrix[11], matrix[15] - 1.0];
    if !matrix.iter().all(|number| number.is_finite()) {
        Err("holds a number that is not finite")
    } else if matrix.iter().all(|&number| number == 0.0) {
        Err("is all zeros, so its last row is not 0 0 0 1")
    } else if last_row_errors.iter().any(|error| error.abs() > 1e-9) {
        Err("has a last row other than 0 0 0 1, so it is probably row-major")
    } else {
        Ok(DAffine3::from_mat4(DMat4::from_cols_array(matrix)))
    }
}

pub(crate) fn to_matrix(transform: &DAffine3) -> Matrix {
    DMat4::from(*transform).to_cols_array()
}

/// Whether a matrix flattens space, to within rounding.
pub(crate) fn is_singular(matrix: &DMat3) -> bool {
    // The volume that the columns span, against the most that columns so long could.
    let most = matrix.x_axis.length() * matrix.y_axis.length() * matrix.z_axis.length();
    let volume = matrix.determinant().abs();
    volume.is_nan() || volume <= (1e-14 * most).max(f64::MIN_POSITIVE)
}

/// The transform of a read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Affine(pub DAffine3);

impl Affine {
    pub const IDENTITY: Self = Self(DAffine3::IDENTITY);

    /// Takes the caller's matrix.
    pub fn new(matrix: &Matrix) -> Result<Self> {
        let transform = from_matrix(matrix);
        transform.map(Self).map_err(|fault| error!(InvalidArgument, "the transform {fault}"))
    }

    pub fn is_identity(&self) -> bool {
        self.0 == DAffine3::IDENTITY
    }

    #[inline(always)]
    pub fn apply(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        let DAffine3 { matrix3: DMat3 { x_axis, y_axis, z_axis }, translation } = self.0;
        (x_axis * x + y_axis * y + z_axis * z + translation).to_array()
    }

    /// The transform of positions that have yet to go through `first`.
    pub fn after(self, first: Self) -> Self {
        Self(self.0 * first.0)
    }

    /// The transform of positions that are relative to `origin`.
    pub fn after_translation(self, origin: [f64; 3]) -> Self {
        Self(DAffine3 { translation: self.apply(origin).into(), ..self.0 })
    }

    /// The transform of positions that have yet to be multiplied by `scale`.
    pub fn after_scale(self, scale: [f64; 3]) -> Self {
        Self(DAffine3 { matrix3: self.0.matrix3 * DMat3::from_diagonal(scale.into()), ..self.0 })
    }

    /// The inverse transpose, at a size that keeps its results within the range of floats.
    pub fn for_normals(self) -> Result<Self> {
        let largest =
            |matrix: DMat3| matrix.to_cols_array().map(f64::abs).into_iter().fold(0.0, f64::max);
        let matrix = self.0.matrix3 / largest(self.0.matrix3);
        ensure!(
            !is_singular(&matrix),
            InvalidArgument,
            "the transform is singular, so it has no inverse transpose for normals"
        );
        let matrix3 = matrix.inverse().transpose();
        Ok(Self(DAffine3 { matrix3: matrix3 / largest(matrix3), translation: DVec3::ZERO }))
    }
}
