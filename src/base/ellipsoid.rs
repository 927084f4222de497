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
    let radius = SEMI_MAJOR_AXIS / (1.0 - ECCENTRICITY_SQUARED * normal.y * normal.y).sqrt();
    normal * DVec2::new(radius + height, radius * (1.0 - ECCENTRICITY_SQUARED) + height)
}

/// The latitude and the height of an Earth-centred point, by two rounds of Bowring's method.
pub(crate) fn geodetic(point: DVec3) -> (DVec2, f64) {
    let point = DVec2::new(point.truncate().length(), point.z);
    let ratio = 1.0 - FLATTENING;
    let evolute = DVec2::new(-1.0, 1.0 / ratio) * ECCENTRICITY_SQUARED * SEMI_MAJOR_AXIS;
    let mut normal = point * DVec2::new(ratio * ratio, 1.0);
    for _ in 0..2 {
        let reduced = (normal * DVec2::new(1.0, ratio)).normalize_or(DVec2::X);
        normal = (point + evolute * reduced * reduced * reduced).normalize_or(DVec2::X);
    }
    (normal, (point - on_meridian(normal, 0.0)).dot(normal))
}

/// The normal of the ellipsoid at the place straight below an Earth-centred point.
pub(crate) fn up(point: DVec3) -> DVec3 {
    let (normal, _) = geodetic(point);
    (point.truncate().normalize_or_zero() * normal.x).extend(normal.y)
}
