//! The WGS 84 ellipsoid of Earth-centred coordinates.
//!
//! A point in the plane of a meridian is its distances from the Earth's axis and from the equator's
//! plane. A latitude is the normal there: its cosine and its sine.

use glam::{DVec2, DVec3};

/// In metres.
pub(crate) const SEMI_MAJOR_AXIS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
const ECCENTRICITY_SQUARED: f64 = FLATTENING * (2.0 - FLATTENING);

/// The point at a latitude and a height, in the plane of its meridian.
pub(crate) fn on_meridian(normal: DVec2, height: f64) -> DVec2 {
    let radius = prime_vertical(normal.y);
    normal * DVec2::new(radius + height, radius * (1.0 - ECCENTRICITY_SQUARED) + height)
}

/// The latitude and the height of an Earth-centred point, to a micrometre near the surface.
pub(crate) fn geodetic(point: DVec3) -> (DVec2, f64) {
    let in_meridian = |vector: DVec3| DVec2::new(vector.truncate().length(), vector.z);
    // This guess is exact on the surface.
    let guess = point.with_z(point.z / (1.0 - ECCENTRICITY_SQUARED));
    let normal = in_meridian(refine_normal(point, guess, 4));
    (normal, (in_meridian(point) - on_meridian(normal, 0.0)).dot(normal))
}

/// The normal of the ellipsoid at the place straight below an Earth-centred point.
pub(crate) fn up(point: DVec3) -> DVec3 {
    refine_normal(point, point, 8)
}

/// The normal meets the polar axis below the centre, by an amount that depends on the latitude. Each
/// round gains two digits.
fn refine_normal(point: DVec3, guess: DVec3, rounds: u32) -> DVec3 {
    (0..rounds).fold(guess.normalize_or(DVec3::X), |up, _| {
        let below = ECCENTRICITY_SQUARED * prime_vertical(up.z) * up.z;
        (point + DVec3::Z * below).normalize_or(DVec3::X)
    })
}

/// The length of the normal from the surface to the polar axis, by the sine of the latitude.
fn prime_vertical(sine: f64) -> f64 {
    SEMI_MAJOR_AXIS / (1.0 - ECCENTRICITY_SQUARED * sine * sine).sqrt()
}
