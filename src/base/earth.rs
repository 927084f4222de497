//! Longitude, latitude and height, and the guess whether coordinates are Earth-centred at all.

use glam::{DAffine3, DVec2, DVec3};

use super::ellipsoid::{self, SEMI_MAJOR_AXIS};
use super::{Result, ensure};

/// Takes in the deepest trench, and the middle of a volume that stands 40 km tall on the ground.
const MAX_HEIGHT: f64 = 25e3;
/// No height in a projected frame is larger, in metres.
const MAX_ELEVATION: f64 = 10e3;

/// A place on Earth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Geodetic {
    /// In degrees east.
    pub longitude: f64,
    /// In degrees north, from -90 to 90.
    pub latitude: f64,
    /// In metres above the WGS 84 ellipsoid.
    pub height: f64,
}

impl Geodetic {
    /// The place's Earth-centred coordinates, in metres.
    pub fn to_earth_centered(self) -> Result<[f64; 3]> {
        let Self { longitude, latitude, height } = self;
        ensure!(
            longitude.is_finite() && height.is_finite(),
            InvalidArgument,
            "the longitude or the height is not finite"
        );
        ensure!(
            latitude.abs() <= 90.0,
            InvalidArgument,
            "the latitude is {latitude:?}, and must be in degrees, from -90 to 90"
        );
        let in_meridian = ellipsoid::on_meridian(DVec2::from_angle(latitude.to_radians()), height);
        let outward = DVec2::from_angle((longitude % 360.0).to_radians());
        Ok((outward * in_meridian.x).extend(in_meridian.y).into())
    }

    /// The place of an Earth-centred point, with a longitude from -180 to 180. A point less than
    /// half the Earth's radius from its centre, or more than 1e12 m, is refused.
    pub fn from_earth_centered(point: [f64; 3]) -> Result<Self> {
        let point = DVec3::from(point);
        check_is_on_earth(point, "the point")?;
        let (normal, height) = ellipsoid::geodetic(point);
        let (longitude, latitude) = (point.truncate().to_angle(), normal.to_angle());
        Ok(Self { longitude: longitude.to_degrees(), latitude: latitude.to_degrees(), height })
    }
}

pub(crate) fn check_is_on_earth(point: DVec3, name: &str) -> Result<()> {
    ensure!(point.is_finite(), InvalidArgument, "{name} is not finite");
    ensure!(
        (0.5 * SEMI_MAJOR_AXIS..1e12).contains(&point.length()),
        InvalidArgument,
        "{name} is {:.0} km from the Earth's centre, so it is no place on Earth",
        (point.length() / 1000.0).min(1e15)
    );
    Ok(())
}

/// Whether data around this point is probably Earth-centred. A tile does not say, so let your users
/// overrule this. A tileset [shows more](crate::tileset::Tileset::is_earth_centered).
///
/// The point must be within 25 km of the ellipsoid. Projected coordinates can be that by chance,
/// with a z that is only a height. So it must also be 10 km from the equator's plane, or else be at
/// longitude 0, where tilers put data that has no place.
pub fn is_earth_centered(point: [f64; 3]) -> bool {
    let point = DVec3::from(point);
    let is_unplaced = point.x > 0.0 && point.y.abs() < 5.0 * MAX_ELEVATION;
    is_near_surface(point) && (point.z.abs() > MAX_ELEVATION || is_unplaced)
}

/// Whether a transform stands its z axis upright on the Earth, at any scale.
pub(crate) fn stands_on_earth(transform: &DAffine3) -> bool {
    let (z, place) = (transform.matrix3.z_axis.normalize_or_zero(), transform.translation);
    is_near_surface(place) && z.dot(ellipsoid::up(place)) > 0.999
}

fn is_near_surface(point: DVec3) -> bool {
    point.is_finite() && ellipsoid::geodetic(point).1.abs() < MAX_HEIGHT
}
