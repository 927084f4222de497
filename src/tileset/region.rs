//! Regions: ranges of longitude, latitude and height on the WGS 84 ellipsoid.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DAffine3, DMat3, DVec2, DVec3};

use crate::base::Result;
use crate::base::ellipsoid::{geodetic, on_meridian};

/// Angles are in radians, and heights in metres.
#[derive(Clone, Copy, Debug)]
pub(super) struct Region {
    west: f64,
    south: f64,
    east: f64,
    north: f64,
    heights: [f64; 2],
}

impl Region {
    pub fn new(numbers: &[f64; 12]) -> Self {
        let [west, south, east, north, lowest, highest, ..] = *numbers;
        Self { west, south, east, north, heights: [lowest, highest] }
    }

    /// Says what is wrong with a region that encloses nothing.
    pub fn check(&self) -> Result<(), &'static str> {
        // Writers round pi, and some count longitudes from 0 to 2 pi.
        let within = |angle: f64, limit: f64| angle.abs() <= limit + 1e-3;
        let longitudes = within(self.west, TAU) && within(self.east, TAU);
        if !(longitudes && within(self.south, FRAC_PI_2) && within(self.north, FRAC_PI_2)) {
            Err("has an angle out of range: it must be in radians, not degrees")
        } else if self.south > self.north {
            Err("has its south above its north")
        } else if self.heights[0] > self.heights[1] {
            Err("has its minimum height above its maximum height")
        } else {
            Ok(())
        }
    }

    /// The middle longitude, and the angle from there to either side.
    fn longitudes(&self) -> (f64, f64) {
        let across_antimeridian = if self.east < self.west { TAU } else { 0.0 };
        let half_width = ((self.east - self.west + across_antimeridian) / 2.0).clamp(0.0, PI);
        (self.west + half_width, half_width)
    }

    /// The tightest box along east, north and up at the region's middle, as the transform that
    /// takes the cube from -1 to 1 there.
    pub fn enclosing_box(&self) -> DAffine3 {
        let (longitude, half_width) = self.longitudes();
        let side = DVec2::from_angle(half_width);
        let edges = [self.south, self.north].map(DVec2::from_angle);
        let up = DVec2::from_angle((self.south + self.north) / 2.0);
        let north = up.perp();

        // How far the region reaches along a direction in the plane of a meridian. The farthest
        // point is on an edge, or where the ellipsoid's normal is that direction.
        let reach = |direction: DVec2| {
            let normal = direction.try_normalize().filter(|normal| normal.x > 0.0);
            let between = normal.filter(|normal| (edges[0].y..edges[1].y).contains(&normal.y));
            let farthest = |normal: DVec2| {
                let lift = self.heights.map(|height| height * normal.dot(direction));
                on_meridian(normal, 0.0).dot(direction) + lift[0].max(lift[1])
            };
            edges.into_iter().chain(between).map(farthest).fold(f64::MIN, f64::max)
        };
        // Seen from the middle meridian, those at the sides are foreshortened.
        let reach_all = |axis: DVec2| reach(axis).max(reach(axis * DVec2::new(side.x, 1.0)));
        let span = |axis: DVec2| {
            let (least, most) = (-reach_all(-axis), reach_all(axis));
            (axis * (most + least) / 2.0, axis * (most - least) / 2.0)
        };
        let ((north_center, north_half), (up_center, up_half)) = (span(north), span(up));
        let east_half = reach(DVec2::X) * if side.x > 0.0 { side.y } else { 1.0 };

        let meridian = DVec2::from_angle(longitude);
        let place = |point: DVec2| (meridian * point.x).extend(point.y);
        let east = meridian.perp().extend(0.0) * east_half;
        DAffine3 {
            matrix3: DMat3::from_cols(east, place(north_half), place(up_half)),
            translation: place(north_center + up_center),
        }
    }

    /// The distance to an Earth-centred point from where its coordinates are clamped to the region.
    pub fn distance(&self, point: DVec3) -> f64 {
        let (longitude, half_width) = self.longitudes();
        let turn = (point.y.atan2(point.x) - longitude + PI).rem_euclid(TAU) - PI;
        let (normal, height) = geodetic(point);
        let latitude = normal.to_angle();
        let clamped = [
            turn.max(-half_width).min(half_width),
            latitude.max(self.south).min(self.north),
            height.max(self.heights[0]).min(self.heights[1]),
        ];
        if clamped == [turn, latitude, height] {
            return 0.0;
        }
        let nearest = on_meridian(DVec2::from_angle(clamped[1]), clamped[2]);
        point.distance((DVec2::from_angle(longitude + clamped[0]) * nearest.x).extend(nearest.y))
    }
}
