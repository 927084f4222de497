//! Makes properties of the columns that a hierarchy's classes have.

use std::sync::OnceLock;

use super::{Hierarchy, Inherited, Instance, Lineage, Parents, WHAT};
use crate::base::{List, Result};
use crate::cloud::table::{Names, Shape, Store};

/// What reads may keep: a fixed amount, and enough for several properties however many rows there are.
const ROOM: u64 = 16 << 20;
const ROOM_PER_INSTANCE: u64 = 64;

impl Hierarchy {
    /// The hierarchy, and its properties in the order of their first columns, each after the index
    /// of that column. `columns` come class by class, each after its class, and `names` are theirs.
    pub fn new(
        classes: Names,
        instances: List<Instance>,
        parents: Parents,
        columns: List<(u32, Store)>,
        names: Names,
    ) -> Result<(Self, List<(usize, Inherited)>)> {
        let budget = &instances.budget().clone();
        let leaders = leaders(&columns, names)?;
        let mut by_property = List::collect(0..columns.len() as u32, budget, WHAT)?;
        by_property.sort_unstable_by_key(|&index| (leaders[index as usize], index));

        let (mut properties, mut lineages) = (List::new(budget, WHAT), List::new(budget, WHAT));
        let classes_of = |group| classes_of(&columns, group);
        let (mut start, mut previous) = (0, &[][..]);
        for group in by_property.chunk_by(|&a, &b| leaders[a as usize] == leaders[b as usize]) {
            if !classes_of(group).eq(classes_of(previous)) {
                lineages.push(Lineage::default())?;
            }
            let mut shape = Shape::NULL.when(group.len() < classes.len());
            for &index in group {
                shape |= columns[index as usize].1.shape();
            }
            let (end, lineage) = (start + group.len() as u32, lineages.len() as u32 - 1);
            let property =
                Inherited { shape, columns: start..end, lineage, numbers: OnceLock::new() };
            properties.push((group[0] as usize, property))?;
            (start, previous) = (end, group);
        }
        // Half of the budget stays free, for the spare lists above all.
        let room =
            (ROOM + ROOM_PER_INSTANCE * instances.len() as u64).min(columns.budget().left() / 2);
        let (room, spares) = (usize::try_from(room).unwrap_or(usize::MAX).into(), <_>::default());
        Ok((
            Self { classes, instances, parents, columns, by_property, lineages, room, spares },
            properties,
        ))
    }
}

fn classes_of(columns: &[(u32, Store)], indices: &[u32]) -> impl Iterator<Item = u32> {
    indices.iter().map(|&index| columns[index as usize].0)
}

/// For each column, the first one of its property. A name that repeats within a class starts
/// another property.
fn leaders(columns: &List<(u32, Store)>, mut names: Names) -> Result<List<u32>> {
    names.sort()?;
    let mut leaders = List::zeroed(columns.len() as u64, columns.budget(), WHAT)?;
    let mut by_repeat = List::new(columns.budget(), WHAT);
    let class = |index: u32| columns[index as usize].0;
    for same_name in names.groups() {
        by_repeat.truncate(0);
        for same_class in same_name.chunk_by(|&a, &b| class(a) == class(b)) {
            for (repeat, &index) in same_class.iter().enumerate() {
                if repeat == by_repeat.len() {
                    by_repeat.push(index)?;
                }
                leaders[index as usize] = by_repeat[repeat];
            }
        }
    }
    Ok(leaders)
}
