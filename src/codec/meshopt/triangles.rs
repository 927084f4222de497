//! Mode 1, `TRIANGLES`: a byte of code for each triangle, which mostly names a recent edge and a
//! recent or new vertex.

use super::View;
use super::indices::{Data, Fault, narrow, unzigzag};
use crate::base::{Result, ensure};

/// The size of `codeaux`, the table that ends a stream.
const TAIL: usize = 16;

pub(super) struct Triangles<'a> {
    view: View,
    codes: &'a [u8],
    data: &'a [u8],
    codeaux: &'a [u8],
}

impl<'a> Triangles<'a> {
    pub fn parse(view: View, stream: &'a [u8]) -> Result<Self> {
        let triangles = view.count / 3;
        view.require(1 + u64::from(triangles) + TAIL as u64, stream)?;
        let (codes, rest) = stream[1..].split_at(triangles as usize);
        let (data, codeaux) = rest.split_at(rest.len() - TAIL);
        let has_no_f = codeaux.iter().all(|entry| entry >> 4 != 0xf && entry & 0xf != 0xf);
        ensure!(
            has_no_f && codeaux.ends_with(&[0, 0]),
            Malformed,
            "the table of codes is {codeaux:02x?}, and must end in two zeros and have no digit f"
        );
        Ok(Self { view, codes, data, codeaux })
    }

    pub fn decode(self, out: &mut [u8]) -> Result<()> {
        if self.view.stride == 2 { self.decode_as::<2>(out) } else { self.decode_as::<4>(out) }
    }

    fn decode_as<const STRIDE: usize>(self, out: &mut [u8]) -> Result<()> {
        let mut state = State {
            data: Data(self.data),
            next: 0,
            last: 0,
            edges: Fifo { entries: &mut [[0; 2]; 16], pushed: 0 },
            vertices: Fifo { entries: &mut [0; 16], pushed: 0 },
        };
        let triangles = out.as_chunks_mut::<STRIDE>().0.as_chunks_mut::<3>().0;
        for (position, (out, &code)) in triangles.iter_mut().zip(self.codes).enumerate() {
            let triangle = match code {
                ..0xf0 => state.on_edge(code),
                0xf0..0xfe => state.apart(false, self.codeaux[usize::from(code & 0xf)]),
                0xfe.. => state.explicit(code),
            };
            let [a, b, c] = triangle.map_err(|fault| fault.at(3 * position, self.view))?;
            *out = [narrow(a), narrow(b), narrow(c)];
        }
        self.view.finish(state.data.0.len())
    }
}

struct State<'a> {
    data: Data<'a>,
    /// The index that the next new vertex is expected to have.
    next: u32,
    /// The latest index that was spelled out, from which the next such is a step.
    last: u32,
    edges: Fifo<'a, [u32; 2]>,
    vertices: Fifo<'a, u32>,
}

impl State<'_> {
    /// The code's high digit is the age of an edge, and its low digit gives the third vertex.
    #[inline(always)]
    fn on_edge(&mut self, code: u8) -> Result<[u32; 3], Fault> {
        let [a, b] = self.edges.get(code >> 4)?;
        let digit = code & 0xf;
        let c = match digit {
            0 => self.take_next(),
            1..0xd => self.vertices.get(digit)?,
            0xd => self.step(u32::MAX),
            0xe => self.step(1),
            _ => self.decode_index()?,
        };
        if !matches!(digit, 1..0xd) {
            self.vertices.push(c);
        }
        self.edges.push([c, b]);
        self.edges.push([a, c]);
        Ok([a, b, c])
    }

    /// The digits come from the data, and not from `codeaux`. Two zeros begin another mesh.
    #[inline(always)]
    fn explicit(&mut self, code: u8) -> Result<[u32; 3], Fault> {
        let digits = self.data.byte()?;
        if digits == 0 {
            self.next = 0;
        }
        self.apart(code == 0xff, digits)
    }

    /// A triangle that shares no edge. The two digits give its second and third vertices.
    #[inline(always)]
    fn apart(&mut self, first_is_spelled: bool, digits: u8) -> Result<[u32; 3], Fault> {
        let (z, w) = (digits >> 4, digits & 0xf);
        let a = if first_is_spelled { self.decode_index()? } else { self.take_next() };
        let (b, c) = (self.vertex(z)?, self.vertex(w)?);
        self.vertices.push(a);
        for (digit, vertex) in [(z, b), (w, c)] {
            if matches!(digit, 0 | 0xf) {
                self.vertices.push(vertex);
            }
        }
        for edge in [[b, a], [c, b], [a, c]] {
            self.edges.push(edge);
        }
        Ok([a, b, c])
    }

    #[inline(always)]
    fn vertex(&mut self, digit: u8) -> Result<u32, Fault> {
        match digit {
            0 => Ok(self.take_next()),
            0xf => self.decode_index(),
            _ => self.vertices.get(digit - 1),
        }
    }

    #[inline(always)]
    fn take_next(&mut self) -> u32 {
        let index = self.next;
        self.next = index.wrapping_add(1);
        index
    }

    #[inline(always)]
    fn decode_index(&mut self) -> Result<u32, Fault> {
        let code = self.data.varint()?;
        Ok(self.step(unzigzag(code)))
    }

    #[inline(always)]
    fn step(&mut self, delta: u32) -> u32 {
        self.last = self.last.wrapping_add(delta);
        self.last
    }
}

/// The 16 latest entries. They are borrowed so that the rest of the state can stay in registers.
struct Fifo<'a, T> {
    entries: &'a mut [T; 16],
    pushed: u64,
}

impl<T: Copy> Fifo<'_, T> {
    #[inline(always)]
    fn push(&mut self, entry: T) {
        self.entries[self.pushed as usize % 16] = entry;
        self.pushed += 1;
    }

    /// The latest entry has the age 0.
    #[inline(always)]
    fn get(&self, age: u8) -> Result<T, Fault> {
        let position = self.pushed.checked_sub(u64::from(age) + 1).ok_or(Fault::UnwrittenEntry)?;
        Ok(self.entries[position as usize % 16])
    }
}
