//! The links from instances to their parents.

use super::{NONE, WHAT};
use crate::base::{Budget, List, Result, ensure, error};

/// The most links to parents that an instance and its ancestors may have between them. It bounds
/// the time and the stack that a look-up takes.
const MAX_ANCESTORS: usize = 1024;
/// Telling shared ancestors apart takes a search. This many links for each instance, and a fixed
/// allowance, keep all of those together in proportion to the file.
const SEARCH_PER_INSTANCE: u64 = 64;
const SEARCH_ALLOWANCE: u64 = 4 << 20;

#[derive(Debug)]
pub(crate) struct Parents {
    /// For each instance, where its parents end in `ids`. Empty where no instance has a parent.
    ends: List<u32>,
    ids: List<u32>,
}

impl Parents {
    pub fn none(budget: &Budget) -> Self {
        Self { ends: List::new(budget, WHAT), ids: List::new(budget, WHAT) }
    }

    /// From `parentCounts`, and as many `parentIds` as those add up to. Refuses a cycle, and an
    /// instance with too many ancestors.
    pub fn new(counts: List<u32>, mut ids: List<u32>) -> Result<Self> {
        let (mut ends, mut read, mut kept) = (counts, 0, 0);
        let instances = ends.len();
        for (instance, end) in ends.iter_mut().enumerate() {
            for _ in 0..*end {
                let parent = ids[read];
                ensure!(
                    (parent as usize) < instances,
                    Malformed,
                    "parentIds has {parent}, and there are {instances} instances"
                );
                // A link to itself is how an instance says that it has no parent.
                ids[kept] = parent;
                kept += usize::from(parent as usize != instance);
                read += 1;
            }
            *end = kept as u32;
        }
        let parents = Self { ends, ids };
        parents.check_links().map(|()| parents)
    }

    pub fn link_count(&self) -> usize {
        self.ids.len()
    }

    #[inline]
    fn of(&self, instance: usize) -> &[u32] {
        let Some(&end) = self.ends.get(instance) else { return &[] };
        let start = instance.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.ids[start as usize..end as usize]
    }

    /// The first that `accept` takes, of the instance and then its ancestors: the nearest first, and
    /// of those the first parent's.
    pub fn nearest(&self, mut instance: usize, accept: &dyn Fn(usize) -> bool) -> Option<usize> {
        while !accept(instance) {
            match *self.of(instance) {
                [] => return None,
                [parent] => instance = parent as usize,
                _ => return self.search(instance, accept).ok(),
            }
        }
        Some(instance)
    }

    /// What [`Self::nearest`] gives for each instance, or [`NONE`], in one pass over the links.
    pub fn all_nearest(
        &self,
        instances: usize,
        accept: impl Fn(usize) -> bool,
    ) -> Result<List<u32>> {
        const UNREACHED: u16 = u16::MAX;
        let mut nearest = List::<u32>::zeroed(instances as u64, self.ids.budget(), WHAT)?;
        let mut distances = List::<u16>::zeroed(instances as u64, self.ids.budget(), WHAT)?;
        self.parents_first(instances, |instance| {
            // Of equals, `min_by_key` keeps the first.
            let parents = self.of(instance).iter().map(|&parent| parent as usize);
            (nearest[instance], distances[instance]) = match parents.min_by_key(|&at| distances[at])
            {
                _ if accept(instance) => (instance as u32, 0),
                Some(parent) => (nearest[parent], distances[parent].saturating_add(1)),
                None => (NONE, UNREACHED),
            };
            Ok(())
        })?;
        Ok(nearest)
    }

    /// Offers each ancestor once, breadth first. Unless one is taken, gives the number of links
    /// followed, which stops at one past the limit.
    #[inline(never)] // Its lists are on the stack only where they are used.
    fn search(&self, mut instance: usize, accept: &dyn Fn(usize) -> bool) -> Result<usize, usize> {
        // The same instances: in the order that they were met, and sorted.
        let (mut queue, mut seen) = ([0; MAX_ANCESTORS], [0; MAX_ANCESTORS]);
        let (mut met, mut done, mut links) = (0, 0, 0);
        loop {
            for &parent in self.of(instance) {
                links += 1;
                if links > MAX_ANCESTORS {
                    return Err(links);
                }
                let Err(place) = seen[..met].binary_search(&parent) else { continue };
                if accept(parent as usize) {
                    return Ok(parent as usize);
                }
                seen.copy_within(place..met, place + 1);
                (seen[place], queue[met]) = (parent, parent);
                met += 1;
            }
            if done == met {
                return Err(links);
            }
            instance = queue[done] as usize;
            done += 1;
        }
    }

    /// Visits each instance once, after its parents. Refuses a cycle.
    fn parents_first(
        &self,
        instances: usize,
        mut visit: impl FnMut(usize) -> Result<()>,
    ) -> Result<()> {
        const UNSEEN: u8 = 0;
        const OPEN: u8 = 1;
        const DONE: u8 = 2;
        let mut marks = List::<u8>::zeroed(instances as u64, self.ids.budget(), WHAT)?;
        // The way up from where the walk began, with the parents that each step has yet to visit.
        let mut path = List::<(usize, &[u32])>::new(self.ids.budget(), WHAT);
        for start in 0..instances {
            let mut next = (marks[start] == UNSEEN).then_some(start);
            loop {
                if let Some(instance) = next.take() {
                    marks[instance] = OPEN;
                    path.push((instance, self.of(instance)))?;
                }
                let Some((instance, unvisited)) = path.last_mut() else { break };
                let Some(&parent) = unvisited.split_off_first() else {
                    marks[*instance] = DONE;
                    visit(*instance)?;
                    path.pop();
                    continue;
                };
                let mark = marks[parent as usize];
                ensure!(
                    mark != OPEN,
                    Malformed,
                    "it has a cycle: instance {parent} is its own ancestor"
                );
                next = (mark == UNSEEN).then_some(parent as usize);
            }
        }
        Ok(())
    }

    /// Refuses an instance with too many links above it.
    fn check_links(&self) -> Result<()> {
        let instances = self.ends.len();
        // For each instance that is done, at least the number of links above it.
        let mut above = List::<u16>::zeroed(instances as u64, self.ids.budget(), WHAT)?;
        let mut effort = SEARCH_ALLOWANCE + SEARCH_PER_INSTANCE * instances as u64;
        self.parents_first(instances, |instance| {
            let through = |&parent: &u32| 1 + u64::from(above[parent as usize]);
            let mut links: u64 = self.of(instance).iter().map(through).sum();
            if links > MAX_ANCESTORS as u64 {
                // The sum counts an ancestor once for each way to it.
                links = self.search(instance, &|_| false).err().unwrap_or(0) as u64;
                effort = effort.checked_sub(links).ok_or_else(|| {
                    error!(
                        Malformed,
                        "its shared ancestors are past the fixed limit of {SEARCH_PER_INSTANCE} links for each instance"
                    )
                })?;
            }
            ensure!(
                links <= MAX_ANCESTORS as u64,
                Malformed,
                "instance {instance} is past the fixed limit of {MAX_ANCESTORS} links to ancestors"
            );
            above[instance] = links as u16;
            Ok(())
        })
    }
}
