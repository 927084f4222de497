//! Lists the tiles inside a Composite (`cmpt`), so that a host can open each, or hand it to
//! another loader.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use crate::base::{Budget, Bytes, List, Result, Warning};
use crate::codec::gzip;
use crate::format::{self, Options, cmpt, gltf, pnts, sniff};

/// The tiles inside a composite, nested and gzipped ones too. A lone point cloud tile lists as a
/// composite of one, so one loop serves both.
///
/// ```no_run
/// # let bytes = [];
/// let composite = pnts::Composite::parse(&bytes)?;
/// for inner in composite.tiles().filter(|inner| inner.magic() == *b"pnts") {
///     let tile = pnts::Tile::parse(inner.bytes())?;
/// }
/// # Ok::<(), pnts::Error>(())
/// ```
pub struct Composite<'a> {
    /// After gzip.
    input: Bytes<'a>,
    leaves: List<Range<usize>>,
    warnings: Vec<Warning>,
}

impl<'a> Composite<'a> {
    /// Lists the tiles in `bytes`, which it borrows unless they are gzip.
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        Self::parse_with(bytes, &Options::new())
    }

    /// Like [`Self::parse`], with other options than the defaults.
    pub fn parse_with(bytes: &'a [u8], options: &Options) -> Result<Self> {
        Self::from_input(Bytes::Borrowed(bytes), options, &options.budget(bytes))
    }

    fn from_input(input: Bytes<'a>, options: &Options, budget: &Budget) -> Result<Self> {
        let input = gzip::unwrap(input, budget)?;
        let mut leaves = List::new(budget, "the list of a composite's tiles");
        let mut add = |leaf| leaves.push(leaf);
        let ((), warnings) = options.judge(|warnings| {
            if cmpt::is_composite(&input) {
                cmpt::for_each_leaf(&input, warnings, &mut add)
            } else if pnts::is_point_cloud(&input) {
                add(0..input.len())
            } else if gltf::is_gltf(&input) {
                gltf::survey(&input, budget).and_then(|_| add(0..input.len()))
            } else {
                Err(sniff::not_a_point_cloud(&input))
            }
        })?;
        Ok(Self { input, leaves, warnings })
    }

    /// The tiles that are not themselves composites, depth first.
    pub fn tiles(&self) -> impl ExactSizeIterator<Item = InnerTile<'_>> {
        self.leaves.iter().map(|leaf| self.inner(leaf))
    }

    /// The tile at an index of [`Self::tiles`].
    pub fn get(&self, index: usize) -> Option<InnerTile<'_>> {
        self.leaves.get(index).map(|leaf| self.inner(leaf))
    }

    /// Where the composite's own headers depart from the specification.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    fn inner(&self, leaf: &Range<usize>) -> InnerTile<'_> {
        InnerTile { bytes: &self.input[leaf.clone()], offset: leaf.start }
    }
}

impl Composite<'static> {
    /// Reads a file and lists its tiles.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &Options::new())
    }

    /// Like [`Self::open`], with other options than the defaults.
    pub fn open_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let (bytes, budget) = format::read_file(path.as_ref(), options.max_memory)?;
        Self::from_input(bytes, options, &budget)
    }

    pub(crate) fn copy_of(bytes: &[u8], options: &Options) -> Result<Self> {
        let Composite { input, leaves, warnings } = Composite::parse_with(bytes, options)?;
        Ok(Self { input: input.into_owned(leaves.budget())?, leaves, warnings })
    }
}

impl fmt::Debug for Composite<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Composite").field("tiles", &&*self.leaves).finish_non_exhaustive()
    }
}

/// One tile of a [`Composite`].
#[derive(Clone, Copy, Debug)]
pub struct InnerTile<'a> {
    bytes: &'a [u8],
    offset: usize,
}

impl<'a> InnerTile<'a> {
    /// Its first four bytes, such as `pnts` or `b3dm`. A lone glTF with points has `pnts` too,
    /// which means that [`Tile::parse`](crate::Tile::parse) takes it.
    pub fn magic(&self) -> [u8; 4] {
        match self.offset {
            // Only a lone point cloud starts here, and hosts open nothing but `pnts` as points.
            0 => *b"pnts",
            _ => self.bytes.first_chunk().copied().unwrap_or_default(),
        }
    }

    /// The whole tile.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// Where it starts in the composite, after any gzip is undone.
    pub fn offset(&self) -> usize {
        self.offset
    }
}
