//! A hierarchy: rows are instances of classes, and inherit properties from other instances.

mod build;
mod parents;

use std::cell::Cell;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{OnceLock, PoisonError, RwLock};

pub(crate) use self::parents::Parents;
use super::{Names, Shape, Store};
use crate::base::{Budget, List, Result};
use crate::cloud::Array;

const WHAT: &str = "the hierarchy";
/// The owner of an instance that inherits nothing.
const NONE: u32 = u32::MAX;
/// How many lists of owners are kept beyond the room. One read of vertices takes its properties in turn.
const SPARES: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Instance {
    pub class: u32,
    /// Its place in the columns of its class.
    pub index: u32,
}

/// A property of the hierarchy: the columns of one name, in any number of classes.
#[derive(Debug)]
pub(crate) struct Inherited {
    pub shape: Shape,
    /// Its part of [`Hierarchy::by_property`].
    columns: Range<u32>,
    /// Its entry in [`Hierarchy::lineages`].
    lineage: u32,
    /// The numbers of each row, once they have been resolved.
    pub(in crate::cloud) numbers: OnceLock<Option<Array>>,
}

#[derive(Debug)]
pub(crate) struct Hierarchy {
    pub classes: Names,
    /// The rows, and then the instances that are only inherited from.
    instances: List<Instance>,
    parents: Parents,
    /// Each column, after its class.
    columns: List<(u32, Store)>,
    /// Indices of `columns`, by property and then by class.
    by_property: List<u32>,
    lineages: List<Lineage>,
    /// The bytes that reads may still add to the tile.
    room: AtomicUsize,
    /// The owners of the last lineages that were worth resolving and found no room, after their indices.
    spares: RwLock<VecDeque<(u32, List<u32>)>>,
}

/// Whom instances get a property from. Neighbouring properties of the same classes share one.
#[derive(Debug, Default)]
struct Lineage {
    /// For each instance, the nearest that has the property, or `None` if there was no room.
    owners: OnceLock<Option<List<u32>>>,
    /// The ancestors that look-ups have met since there last was a list.
    climbed: AtomicUsize,
}

impl Hierarchy {
    pub fn budget(&self) -> &Budget {
        self.instances.budget()
    }

    /// The instances and the links between them, which is the work of resolving a property.
    pub fn size(&self) -> usize {
        self.instances.len().max(self.parents.link_count())
    }

    pub fn class_of(&self, instance: usize) -> usize {
        self.instances[instance].class as usize
    }

    /// Whether the instance or one of its ancestors has a class of this name, and how many were tried.
    pub fn is_class(&self, instance: usize, name: &str) -> (bool, usize) {
        let tried = Cell::new(0);
        let found = self.parents.nearest(instance, &|met| {
            tried.update(|tried| tried + 1);
            self.classes.bytes(self.class_of(met)) == name.as_bytes()
        });
        (found.is_some(), tried.get())
    }

    /// The columns that make up a property.
    pub fn columns_of(&self, property: &Inherited) -> impl Iterator<Item = &Store> + Clone {
        self.indices(property).iter().map(|&index| &self.columns[index as usize].1)
    }

    /// Whether an instance has a property, or inherits it.
    pub fn reaches(&self, property: &Inherited, instance: usize) -> bool {
        self.owner(property, instance).is_some()
    }

    /// The column, and the place in it, that an instance gets a property from.
    #[inline]
    pub fn find(&self, property: &Inherited, instance: usize) -> Option<(&Store, usize)> {
        let Instance { class, index } = self.instances[self.owner(property, instance)?];
        Some((self.column(property, class)?, index as usize))
    }

    /// Whether so many more bytes may be kept for the sake of later reads.
    pub fn claim_room(&self, bytes: usize) -> bool {
        self.room.fetch_update(Relaxed, Relaxed, |room| room.checked_sub(bytes)).is_ok()
    }

    /// Finds for every instance the one that it gets a property from, unless that has been tried.
    pub fn resolve(&self, property: &Inherited) -> Result<()> {
        let mut outcome = Ok(());
        self.lineages[property.lineage as usize].owners.get_or_init(|| {
            let has_room = self.claim_room(size_of::<u32>() * self.instances.len());
            let owners = has_room.then(|| self.all_owners(property))?;
            owners.map_err(|refusal| outcome = Err(refusal)).ok()
        });
        outcome
    }

    fn all_owners(&self, property: &Inherited) -> Result<List<u32>> {
        self.parents.all_nearest(self.instances.len(), |instance| self.has(property, instance))
    }

    #[inline]
    fn owner(&self, property: &Inherited, instance: usize) -> Option<usize> {
        let listed = match self.lineages[property.lineage as usize].owners.get() {
            Some(Some(owners)) => Some(owners[instance]),
            Some(None) => self.spare_owner(property, instance),
            None => None,
        };
        match listed {
            Some(owner) => (owner != NONE).then_some(owner as usize),
            None => self.climb(property, instance),
        }
    }

    fn spare_owner(&self, property: &Inherited, instance: usize) -> Option<u32> {
        let spares = self.spares.read().unwrap_or_else(PoisonError::into_inner);
        let (_, owners) = spares.iter().find(|(lineage, _)| *lineage == property.lineage)?;
        Some(owners[instance])
    }

    /// Finds one instance's owner. Once that has cost as much as finding them all, it does that too,
    /// so neither a tooltip nor a pass over every row takes more than twice the steps that it must.
    fn climb(&self, property: &Inherited, instance: usize) -> Option<usize> {
        let steps = Cell::new(0);
        let owner = self.parents.nearest(instance, &|met| {
            steps.update(|steps| steps + usize::from(met != instance));
            self.has(property, met)
        });
        let Lineage { owners, climbed } = &self.lineages[property.lineage as usize];
        if climbed.fetch_add(steps.get(), Relaxed) > self.size() {
            climbed.store(0, Relaxed);
            // Without memory for a list, climbing goes on giving the same answers.
            let _ = self.resolve(property);
            if let Some(None) = owners.get()
                && let Ok(list) = self.all_owners(property)
            {
                let mut spares = self.spares.write().unwrap_or_else(PoisonError::into_inner);
                spares.truncate(SPARES - 1);
                spares.push_front((property.lineage, list));
            }
        }
        owner
    }

    fn has(&self, property: &Inherited, instance: usize) -> bool {
        self.column(property, self.instances[instance].class).is_some()
    }

    #[inline]
    fn column(&self, property: &Inherited, class: u32) -> Option<&Store> {
        let (indices, column) =
            (self.indices(property), |index: u32| &self.columns[index as usize]);
        let place = indices.binary_search_by_key(&class, |&index| column(index).0).ok()?;
        Some(&column(indices[place]).1)
    }

    fn indices(&self, property: &Inherited) -> &[u32] {
        &self.by_property[property.columns.start as usize..property.columns.end as usize]
    }
}
