//! Predicts normals, which are points on an octahedron that is unfolded into a square.

use std::hint::select_unpredictable;

use crate::base::{Result, ensure, unlikely};
use crate::codec::draco::reader::Reader;

/// A point of the square, from its centre.
type Pair = (i32, i32);

#[derive(Clone, Copy)]
pub(in crate::codec::draco) struct Octahedron {
    /// The coordinate of the square's centre, and the distance from there to its edges.
    centre: i32,
    /// Whether differences are taken after turning the prediction into one quadrant.
    rotates: bool,
}

impl Octahedron {
    /// The one that an encoder uses for normals of 2 to 30 bits.
    pub fn new(bits: u8) -> Self {
        Self { centre: (1 << (bits - 1)) - 1, rotates: true }
    }

    pub fn read(reader: &mut Reader<'_>, rotates: bool) -> Result<Self> {
        let size = reader.u32("the octahedron's size")?;
        ensure!(
            size % 2 == 1 && (3..1 << 30).contains(&size),
            Malformed,
            "the octahedron's size is {size}, not an odd number from 3 to 2^30 - 1"
        );
        if rotates {
            reader.u32("the octahedron's centre")?;
        }
        Ok(Self { centre: (1 << size.ilog2()) - 1, rotates })
    }

    /// The coordinate of the square's far edges.
    pub fn largest(self) -> i32 {
        2 * self.centre
    }

    /// The codes that lead from `previous` to `pair`. There are none if `pair` lies outside the
    /// square, or on that half of an edge which the mirror folds onto the other.
    pub fn codes(self, previous: [i32; 2], pair: [i32; 2]) -> Option<[u32; 2]> {
        let centre = self.centre;
        if !pair.iter().all(|coordinate| (0..=self.largest()).contains(coordinate)) {
            return None;
        }
        let [mut from, mut to] = [previous, pair].map(|[s, t]| (s - centre, t - centre));
        if from.0.abs() + from.1.abs() > centre {
            if self.mirror(self.mirror(to)) != to {
                return None;
            }
            (from, to) = (self.mirror(from), self.mirror(to));
        }
        // Three turns back are one turn forward.
        let (s, t) = (0..3).fold((to.0 - from.0, to.1 - from.1), |step, _| turn_back(step, from));
        Some([s, t].map(|step| if step < 0 { step + 2 * centre + 1 } else { step } as u32))
    }

    /// Replaces pairs of codes by pairs of coordinates. Real normals change quadrant at random, so
    /// nothing here branches on them.
    #[inline(always)]
    pub fn undo(self, previous: &[u32], numbers: &mut [u32]) -> Result<()> {
        let centre = self.centre;
        let largest = numbers.iter().fold(0, |largest, &code| code.max(largest));
        ensure!(
            largest <= self.largest() as u32,
            Malformed,
            "a normal lies outside its octahedron"
        );

        // A step that is less than half the square seldom leaves it.
        numbers.iter_mut().for_each(|code| *code = self.reduce(*code as i32) as u32);

        // Steps are taken inside the diamond, so a point in a corner is kept as its mirror image.
        let point = (previous[0] as i32 - centre, previous[1] as i32 - centre);
        let mut outer = point.0.abs() + point.1.abs() > centre;
        let mut inner = choose(outer, self.mirror(point), point);
        for pair in numbers.as_chunks_mut::<2>().0 {
            let mut step = (pair[0] as i32, pair[1] as i32);
            if self.rotates {
                step = turn_back(step, inner);
            }
            let mut moved = (inner.0 + step.0, inner.1 + step.1);
            if moved.0.abs().max(moved.1.abs()) > centre {
                unlikely();
                moved = (self.reduce(moved.0), self.reduce(moved.1));
            }
            let mirrored = self.mirror(moved);
            let point = choose(outer, mirrored, moved);
            // Stored as one number, or the compiler would move all this to slower vector code.
            let both = u64::from((point.1 + centre) as u32) << 32 | (point.0 + centre) as u64;
            *pair = bytemuck::cast(both);

            let distance = moved.0.abs() + moved.1.abs();
            inner = choose(distance > centre, mirrored, moved);
            outer = select_unpredictable(outer, distance < centre, distance > centre);
        }
        Ok(())
    }

    /// Exchanges the inside of the square's diamond with its corners.
    #[inline(always)]
    fn mirror(self, (a, b): Pair) -> Pair {
        // A zero takes the sign of the other coordinate.
        let signed = |magnitude: i32, own: i32, other: i32| {
            select_unpredictable(2 * own + (other >> 31) < 0, -magnitude, magnitude)
        };
        (signed(self.centre - b.abs(), a, b), signed(self.centre - a.abs(), b, a))
    }

    #[inline(always)]
    fn reduce(self, coordinate: i32) -> i32 {
        let size = 2 * self.centre + 1;
        let raised = select_unpredictable(coordinate < -self.centre, coordinate + size, coordinate);
        select_unpredictable(coordinate > self.centre, coordinate - size, raised)
    }
}

/// The encoder turned the prediction into the lower left quadrant and took the step there. Turning
/// the step back comes to the same as turning the prediction there and the sum back.
#[inline(always)]
fn turn_back((s, t): Pair, (a, b): Pair) -> Pair {
    let quarter = ((a >= 0) & (b < 0)) | ((a <= 0) & (b > 0));
    let half = ((a > 0) & (b >= 0)) | ((a <= 0) & (b > 0));
    let (s, t) = choose(quarter, (-t, s), (s, t));
    choose(half, (-s, -t), (s, t))
}

#[inline(always)]
fn choose(condition: bool, yes: Pair, no: Pair) -> Pair {
    (select_unpredictable(condition, yes.0, no.0), select_unpredictable(condition, yes.1, no.1))
}
