//! What a tileset may cost: a fixed allowance, and more for each real file.
//!
//! A few bytes can name a file a million times, or make a billion tiles available. So nothing is
//! earned by what a file says, only by files that are new, and by loads that a camera asked for.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::id::Address;
use crate::base::{Budget, Error, Result};

/// The implicit tiles that a walk may make before any file has earned more. It is about as many as
/// memory holds. Repeated files may take as much time again.
const WALK: u64 = 1 << 20;
/// How many of those may turn out to have no file. Each is an error that the host must report.
const MISSES: u64 = 2 << 10;
/// The tiles that a subtree earns: more than 7 levels of a quadtree have, or 5 of an octree.
const TILES_PER_SUBTREE: u64 = 6 << 10;
/// An echo is a local file that a walk comes upon again for another content. It costs so many tiles,
/// and one more for so many of its bytes.
const TILES_PER_ECHO: u64 = 64;
const ECHOED_BYTES_PER_TILE: u64 = 128;
/// The tiles that a content earns: its children, and their share of subtrees and of empty tiles.
const TILES_PER_CONTENT: u64 = 64;
/// The bytes of input that pay for one implicit tile.
const INPUT_PER_TILE: u64 = 4;
/// What asking for one more file costs a host, as bytes of JSON that take as long to parse.
const REQUEST: u64 = 2 << 10;
/// What a file that fails to inflate is taken to have cost.
const FAILURE: u64 = 16 << 20;

pub(crate) fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// What tells a file from those that came before.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fingerprint {
    size: u32,
    /// `None` for a data URI, whose bytes came with the file that holds it.
    bytes: Option<u64>,
    /// For a local file. Real trees have many files that are alike.
    path: Option<u64>,
}

impl Fingerprint {
    pub const EMBEDDED: Self = Self { size: 0, bytes: None, path: None };

    /// Only the ends are hashed. To take two files for one merely earns less.
    pub fn of(bytes: &[u8], path: Option<u64>) -> Self {
        let (size, end) = (bytes.len(), bytes.len().min(1024));
        let ends = hash((size, &bytes[..end], &bytes[size - end..]));
        Self { size: size.try_into().unwrap_or(u32::MAX), bytes: Some(ends), path }
    }
}

/// What is new about a file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Novelty {
    /// Its size, unless the same bytes have come before and it is no other local file.
    size: Option<u32>,
    /// `None` for a file from a server, where any number of URIs may lead to one file.
    is_new_path: Option<bool>,
    /// What it has added to the fingerprints.
    keys: [Option<u64>; 2],
}

impl Novelty {
    /// `size` is that of the file's text.
    pub fn receipt(self, size: usize) -> Receipt {
        Receipt { novelty: Some(self), size: size as u64 }
    }
}

/// What a branch has taken from the allowance, for when it is freed.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Receipt {
    novelty: Option<Novelty>,
    size: u64,
}

impl Receipt {
    /// As many points as take its memory. A subtree's tiles take more than its file.
    pub fn weight(self) -> u32 {
        (self.size / 16).clamp(256, u32::MAX.into()) as u32
    }
}

#[derive(Debug)]
pub(super) struct Allowance {
    budget: Budget,
    /// The options set the limit on memory, and then a walk has no other.
    is_fixed: bool,
    /// What a limit that is not fixed may grow to.
    ceiling: u64,
    seen: BTreeSet<u64>,
    /// The work that is left for files that are not new, in bytes of JSON.
    repeats: u64,
    /// The bytes that reading subtrees may still pass over. It can fall into debt by one file.
    work: i64,
    /// The implicit tiles that walks may still make.
    walk: u64,
    /// How many more of their contents may fail.
    misses: u64,
    /// What is left, in tiles, for echoes.
    echoes: u64,
}

impl Allowance {
    pub fn new(max_memory: Option<u64>, ceiling: Option<u64>) -> Self {
        let ceiling = ceiling.unwrap_or(u64::MAX);
        // A tree is smaller than its JSON, and much smaller if that is indented.
        let extra = max_memory.unwrap_or(0).min(u64::MAX / 8) * 8;
        let repeats = Budget::default_limit(0).saturating_add(extra);
        Self {
            budget: Budget::new(max_memory.unwrap_or(Budget::default_limit(0).min(ceiling))),
            ceiling,
            is_fixed: max_memory.is_some(),
            seen: BTreeSet::new(),
            repeats,
            work: 0i64.saturating_add_unsigned(repeats.saturating_mul(2)),
            walk: WALK,
            misses: MISSES,
            echoes: WALK,
        }
    }

    /// Pays for the whole tree.
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Pays for a file's text while it is read.
    pub fn budget_to_inflate(&self, file: &[u8]) -> Budget {
        match self.is_fixed {
            true => self.budget.clone(),
            false => Budget::new(Budget::default_limit(file.len() as u64).min(self.ceiling)),
        }
    }

    fn meet(&mut self, file: Fingerprint) -> Novelty {
        let Some(bytes) = file.bytes else {
            return Novelty { size: None, is_new_path: Some(false), keys: [None; 2] };
        };
        let is_new_path = file.path.map(|path| self.seen.insert(path));
        let path = file.path.filter(|_| is_new_path == Some(true));
        let keys = [path, self.seen.insert(bytes).then_some(bytes)];
        Novelty { size: (keys != [None; 2]).then_some(file.size), is_new_path, keys }
    }

    /// Makes the file of a branch that has been freed as if it had never come.
    pub fn forget(&mut self, Receipt { novelty, size }: Receipt) {
        let Some(novelty) = novelty else { return };
        novelty.keys.iter().flatten().for_each(|key| _ = self.seen.remove(key));
        if novelty.size.is_none() {
            self.repeats = self.repeats.saturating_add(size);
        }
    }

    fn add_input(&mut self, size: u32) {
        if !self.is_fixed {
            self.budget.add_input(size);
            self.budget.cap(self.ceiling);
        }
        let earned = Budget::earned_by(size);
        self.repeats = self.repeats.saturating_add(earned);
        self.work = self.work.saturating_add_unsigned(earned);
    }

    /// Refuses to read a subtree once those before it have taken far more work than they earned.
    pub fn check_work(&self) -> Result<()> {
        if self.work <= 0 {
            return Err(Error::memory_limit(format_args!(
                "the subtrees refer to their own data more often than the memory limit allows"
            )));
        }
        Ok(())
    }

    pub fn spend_on_work(&mut self, bytes: u64) {
        self.work = self.work.saturating_sub_unsigned(bytes);
    }

    /// Lets a file be inflated and parsed, unless it is one repeat too many.
    pub fn admit(&mut self, file: Fingerprint) -> Result<Novelty> {
        let novelty = self.meet(file);
        match novelty.size {
            Some(size) => self.add_input(size),
            None if self.repeats > 0 => {}
            None => {
                return Err(Error::memory_limit(format_args!(
                    "the tileset repeats or embeds files out of all proportion to its size and the \
                     memory limit"
                )));
            }
        }
        Ok(novelty)
    }

    /// Accounts for a file that has inflated to `size` bytes, or has failed to.
    pub fn spend_on_text(&mut self, file: Novelty, size: Option<usize>) {
        self.spend(file, size.map_or(FAILURE, |size| size as u64));
    }

    /// Accounts for the requests that a file leads to.
    pub fn spend_on_requests(&mut self, file: Novelty, count: usize) {
        self.spend(file, REQUEST * count as u64);
    }

    fn spend(&mut self, file: Novelty, work: u64) {
        if file.size.is_none() {
            self.repeats = self.repeats.saturating_sub(work);
        }
    }

    /// For a subtree, or another file of one. Each of its bits may be a tile.
    pub fn earn_by_subtree(&mut self, file: Novelty) {
        self.lengthen_walk(8 * u64::from(file.size.unwrap_or(0)));
        match file.is_new_path {
            Some(true) => self.earn(TILES_PER_SUBTREE),
            Some(false) => self.spend_on_echo(0),
            // A server that has a subtree for any URI is left to meet the limit on memory.
            None => self.lengthen_walk(TILES_PER_SUBTREE),
        }
    }

    /// For the content of an implicit tile. True if it is an echo, which has yet to be paid for.
    pub fn meet_content(&mut self, content: Address, file: Fingerprint, has_points: bool) -> bool {
        let novelty = self.meet(file);
        let is_reload = novelty.is_new_path.is_some() && !self.is_first_load(content);
        if let Some(size) = novelty.size.filter(|_| has_points) {
            self.earn(TILES_PER_CONTENT);
            // An honest tileset may be placed several times.
            self.echoes += Budget::earned_by(size) / ECHOED_BYTES_PER_TILE;
        }
        novelty.size.is_none() && novelty.is_new_path == Some(false) && !is_reload
    }

    /// Whether a local file has come before, for another content than this one.
    pub fn is_echo(&mut self, content: Address, file: Fingerprint) -> bool {
        file.path.is_some_and(|path| self.is_first_load(content) && !self.seen.insert(path))
    }

    fn is_first_load(&mut self, content: Address) -> bool {
        self.seen.insert(hash((content.document, content.index)))
    }

    /// For the first load of a content that a camera wants, so that no flight is too long.
    pub fn earn_by_load(&mut self) {
        self.earn(TILES_PER_CONTENT);
    }

    fn earn(&mut self, tiles: u64) {
        self.lengthen_walk(tiles);
        self.add_input((tiles * INPUT_PER_TILE) as u32);
    }

    fn lengthen_walk(&mut self, tiles: u64) {
        for left in [&mut self.walk, &mut self.misses, &mut self.echoes] {
            *left += tiles;
        }
    }

    pub fn may_walk(&self) -> bool {
        self.is_fixed || self.walk > 0 && self.misses > 0 && self.echoes > 0
    }

    /// Whether a walk should not even list the implicit tiles that it has made.
    pub fn is_going_in_circles(&self) -> bool {
        !self.is_fixed && self.echoes == 0
    }

    /// `size` is without any gzip.
    pub fn spend_on_echo(&mut self, size: u64) {
        self.echoes = self.echoes.saturating_sub(TILES_PER_ECHO + size / ECHOED_BYTES_PER_TILE);
    }

    pub fn spend_on_miss(&mut self) {
        self.misses = self.misses.saturating_sub(1);
    }

    pub fn spend_on_walk(&mut self, tiles: usize) {
        self.walk = self.walk.saturating_sub(tiles as u64);
    }
}
