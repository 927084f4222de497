//! Makes up the points: hills, a lake, woods and a village. Metres, with x east and z up.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use glam::{DQuat, DVec2, DVec3, dvec2, dvec3};

pub const RADIUS: f64 = 160.0;
const LAKE: DVec2 = dvec2(45.0, -65.0);
const VILLAGE: DVec2 = dvec2(-25.0, -15.0);
const SUN: DVec3 = dvec3(-0.55, -0.45, 0.7);

/// The classes of the LAS format.
#[derive(Clone, Copy)]
pub enum Class {
    Ground = 2,
    Tree = 5,
    Building = 6,
    Water = 9,
    Road = 11,
}

pub struct Point {
    pub position: DVec3,
    pub color: [u8; 3],
    pub intensity: u16,
    pub class: Class,
}

/// The whole scene in a random order, with `density` points along each metre of a surface.
pub fn scan(density: f64) -> Vec<Point> {
    let mut scanner = Scanner { points: Vec::new(), random: Rng::with_seed(1), density };
    scanner.ground();
    // Its own generator, so that the layout is the same at every density.
    let mut layout = Rng::with_seed(7);
    scanner.village(&mut layout);
    scanner.woods(&mut layout);
    scanner.random.shuffle(&mut scanner.points);
    scanner.points
}

/// Smooth, and between 0 and 1.
fn noise(at: DVec2) -> f64 {
    let (cell, t) = (at.floor(), at - at.floor());
    let corner = |x: f64, y: f64| {
        let seed = ((cell.x + x) as i64 * 7919 + (cell.y + y) as i64 * 104_729) as u64;
        Rng::with_seed(seed).f64()
    };
    let t = t * t * (3.0 - 2.0 * t);
    let row = |y| corner(0.0, y) * (1.0 - t.x) + corner(1.0, y) * t.x;
    row(0.0) * (1.0 - t.y) + row(1.0) * t.y
}

/// 1 at `center`, and next to nothing at twice `radius`.
fn bump(at: DVec2, center: DVec2, radius: f64) -> f64 {
    (-at.distance_squared(center) / (radius * radius)).exp()
}

/// The lake's surface is at 0.
fn height(at: DVec2) -> f64 {
    let hills =
        52.0 * bump(at, dvec2(15.0, 110.0), 52.0) + 28.0 * bump(at, dvec2(-95.0, 70.0), 45.0);
    let crags = 0.7 + 0.4 * noise(at / 22.0) + 0.14 * noise(at / 8.0) + 0.04 * noise(at / 3.0);
    1.5 + hills * crags + 5.0 * noise(at / 45.0) + noise(at / 12.0) - 13.0 * bump(at, LAKE, 48.0)
}

/// The road's northing at an easting.
fn road(x: f64) -> f64 {
    VILLAGE.y + 0.33 * (x - VILLAGE.x) + 9.0 * ((x - VILLAGE.x) / 30.0).sin()
}

struct Scanner {
    points: Vec<Point>,
    random: Rng,
    density: f64,
}

impl Scanner {
    /// Samples a surface of about this area. `at` maps the unit square to a position, a normal, a
    /// colour and a class.
    fn surface(&mut self, area: f64, at: impl Fn(f64, f64) -> (DVec3, DVec3, DVec3, Class)) {
        for index in 0..(area * self.density * self.density) as u32 {
            // The R2 sequence covers a square more evenly than chance.
            let [u, v] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2]
                .map(|k| (k * f64::from(index)).fract());
            let (position, normal, color, class) = at(u, v);
            let light = 0.58 + 0.55 * normal.normalize().dot(SUN).max(0.0);
            let grain = 0.96 + 0.08 * self.random.f64();
            let color = (color * light * grain).to_array().map(|channel| channel as u8);
            let reflectance = match class {
                Class::Water => 0.05,
                Class::Road => 0.25,
                Class::Tree => 0.4,
                Class::Ground => 0.6,
                Class::Building => 0.8,
            };
            let intensity = (50_000.0 * reflectance * light * grain) as u16;
            self.points.push(Point { position, color, intensity, class });
        }
    }

    fn ground(&mut self) {
        // Half as much again, for the slopes.
        self.surface(6.0 * RADIUS * RADIUS, |u, v| {
            let at = (2.0 * dvec2(u, v) - 1.0) * RADIUS;
            let z = height(at);
            if z < 0.0 {
                let color =
                    dvec3(110.0, 190.0, 195.0).lerp(dvec3(35.0, 95.0, 150.0), (-z / 5.0).min(1.0));
                return (at.extend(0.0), DVec3::Z, color, Class::Water);
            }
            let normal = dvec3(z - height(at + DVec2::X), z - height(at + DVec2::Y), 1.0);
            if (at.y - road(at.x)).abs() < 2.4 {
                return (at.extend(z), normal, dvec3(200.0, 188.0, 165.0), Class::Road);
            }
            let grass = dvec3(100.0, 150.0, 68.0).lerp(dvec3(178.0, 184.0, 92.0), noise(at / 17.0));
            let rock = ((z - 26.0 - 12.0 * noise(at / 6.0)) / 5.0).clamp(0.0, 1.0);
            let sand = (1.6 - 2.0 * z).clamp(0.0, 1.0);
            let color =
                grass.lerp(dvec3(175.0, 170.0, 165.0), rock).lerp(dvec3(222.0, 205.0, 160.0), sand);
            (at.extend(z), normal, color, Class::Ground)
        });
        self.points.retain(|point| point.position.truncate().length() < RADIUS);
    }

    fn village(&mut self, layout: &mut Rng) {
        for plot in -5..=5 {
            for side in [-1.0, 1.0] {
                let x = VILLAGE.x + 13.0 * f64::from(plot) + 2.0 * layout.f64();
                let at = dvec2(x, road(x) + side * (10.0 + 3.0 * layout.f64()));
                let turn = (road(x + 1.0) - road(x)).atan();
                let roof = dvec3(205.0, 92.0, 62.0).lerp(dvec3(150.0, 85.0, 70.0), layout.f64());
                let size = dvec3(4.0 + layout.f64(), 3.0 + layout.f64(), 4.0 + 3.0 * layout.f64());
                if (plot, side) == (0, 1.0) {
                    let slate = dvec3(95.0, 110.0, 125.0);
                    self.building(at + dvec2(-5.0, 11.0), turn, dvec3(4.5, 9.0, 9.0), 5.0, slate);
                    self.building(at, turn, dvec3(2.8, 2.8, 20.0), 12.0, slate);
                } else if height(at) > 0.8 {
                    self.building(at, turn, size, 3.2, roof);
                }
            }
        }
    }

    /// `size` is half the width, half the depth, and the height of the walls. The roof is hipped.
    fn building(&mut self, at: DVec2, turn: f64, size: DVec3, roof_height: f64, roof: DVec3) {
        let base = at.extend(height(at) - 0.5);
        let inset = size.x.min(size.y);
        for face in 0..4 {
            let rotation = DQuat::from_rotation_z(turn + f64::from(face) * PI / 2.0);
            let (depth, width) = if face % 2 == 0 { (size.x, size.y) } else { (size.y, size.x) };
            self.surface(4.0 * width * size.z, |u, v| {
                let local = dvec3(depth, (2.0 * u - 1.0) * width, v * size.z);
                let window =
                    (local.y / 2.2 + 0.2).rem_euclid(1.0) < 0.4 && (local.z / 3.0).fract() > 0.58;
                let color =
                    if window { dvec3(70.0, 80.0, 100.0) } else { dvec3(255.0, 246.0, 225.0) };
                (base + rotation * local, rotation * DVec3::X, color, Class::Building)
            });
            self.surface(4.0 * width * inset.hypot(roof_height), |u, v| {
                let [depth, width] = [depth, width].map(|half| half + 0.4 - v * (inset + 0.4));
                let local = dvec3(depth, (2.0 * u - 1.0) * width, size.z + v * roof_height);
                (
                    base + rotation * local,
                    rotation * dvec3(roof_height, 0.0, inset),
                    roof,
                    Class::Building,
                )
            });
        }
    }

    fn woods(&mut self, layout: &mut Rng) {
        for _ in 0..2200 {
            let at = DVec2::from_angle(TAU * layout.f64()) * (RADIUS - 5.0) * layout.f64().sqrt();
            let (z, size, shade) = (height(at), 0.7 + 0.6 * layout.f64(), layout.f64());
            let verge = if (at.x - VILLAGE.x).abs() < 78.0 { 32.0 } else { 7.0 };
            let wooded = noise(at / 38.0 + 3.0) + z / 70.0 > 0.66 || shade < 0.05;
            if !wooded || !(1.0..27.0).contains(&z) || (at.y - road(at.x)).abs() < verge {
                continue;
            }
            let base = at.extend(z);
            if z > 5.0 + 6.0 * shade {
                let color = dvec3(42.0, 98.0, 66.0).lerp(dvec3(78.0, 130.0, 72.0), shade);
                self.surface(130.0 * size * size, |u, v| {
                    let (out, down) = (DVec2::from_angle(TAU * u), v.sqrt());
                    let radius = 3.0 * down * (0.7 + 0.3 * (6.0 * down).fract());
                    let local = (out * radius).extend(13.0 - 12.0 * down);
                    (base + local * size, out.extend(0.6), color, Class::Tree)
                });
            } else {
                let color = dvec3(228.0, 160.0, 58.0)
                    .lerp(dvec3(88.0, 150.0, 62.0), (1.8 * shade).min(1.0));
                self.surface(170.0 * size * size, |u, v| {
                    let out = (DVec2::from_angle(TAU * u) * 2.0 * (v - v * v).sqrt())
                        .extend(2.0 * v - 1.0);
                    let lumps = noise(at + 2.5 * out.truncate() + 3.0 * out.z);
                    (
                        base + (out * (2.7 + 1.3 * lumps) + 4.0 * DVec3::Z) * size,
                        out,
                        color,
                        Class::Tree,
                    )
                });
            }
        }
    }
}
