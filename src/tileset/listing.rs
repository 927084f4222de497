//! Lists the draws and the loads of a selection, and claims each content that it needs once.

use super::history::{Entry, History};
use super::id::Address;
use super::ledger::{ContentState, Record};
use super::picture::Picture;
use super::selector::{Draw, Load, Selection};
use super::traversal::{Traversal, push};
use super::tree::Tree;
use super::view::Visit;
use crate::base::Result;

/// How many loads a selection lists that serve only to learn whether the whole view fits.
const TRIAL_LOADS: usize = 8;

pub(super) struct Listing<'a> {
    pub tree: &'a mut Tree,
    pub history: &'a mut History,
    pub wanted: &'a mut Vec<u32>,
    pub selection: &'a mut Selection,
    /// The bytes of a content that has never loaded, and of all that have been listed.
    pub estimate: u64,
    pub bytes: u64,
}

impl Listing<'_> {
    pub fn add_links(&mut self, traversal: &Traversal) -> Result<()> {
        let links = if self.tree.frees_branches { &traversal.links[..] } else { &[] };
        links.iter().try_for_each(|&link| self.keep(link).map(drop))
    }

    pub fn add_picture(&mut self, Picture { traversal, verdicts }: &Picture) -> Result<()> {
        for &index in &traversal.order {
            let (visit, verdict) = (&traversal.visits[index as usize], &verdicts[index as usize]);
            let Visit { tile, is_ready, replaced: is_replaced, .. } = *visit;
            let is_drawn = verdict.drawn;
            self.selection.failed_count += u32::from(visit.lost);
            for &content in traversal.contents_of(visit) {
                let (record, state) = self.want(content, visit.priority)?;
                self.history.admit(Entry { record, tile, is_ready, is_replaced, is_drawn })?;
                if let (ContentState::Ready { points }, true) = (state, is_drawn) {
                    let (world, _) = &traversal.transforms[visit.transform as usize];
                    let draw = Draw {
                        content: content.content_id(),
                        tile: tile.tile_id(),
                        transform: self.tree.content_transform(content, world),
                        spacing: verdict.spacing,
                        geometric_error: visit.geometric_error,
                        distance: visit.distance,
                    };
                    self.selection.points = self.selection.points.saturating_add(points);
                    push(&mut self.selection.draws, draw)?;
                }
            }
        }
        Ok(())
    }

    /// What is loaded only to learn its size.
    pub fn add_probes(&mut self, traversal: &Traversal, trial: &Traversal) -> Result<()> {
        traversal.probes.iter().try_for_each(|&content| self.want(content, 0.0).map(drop))?;
        let most_loads = self.selection.loads.len() + TRIAL_LOADS;
        for &content in trial.admitted().flat_map(|visit| trial.contents_of(visit)) {
            let is_held = self.tree.record(content).is_some_and(Record::is_in_use);
            if is_held || self.selection.loads.len() < most_loads {
                self.want(content, 0.0)?;
            }
        }
        Ok(())
    }

    pub fn add_preloads(&mut self, traversal: &Traversal, max_bytes: u64) -> Result<()> {
        for &tile in &traversal.preloads {
            for content in self.tree.node(tile).contents().map(|index| tile.with(index)) {
                if self.bytes.saturating_add(self.bytes_of(self.tree.record(content))) > max_bytes {
                    return Ok(());
                }
                self.want(content, 0.0)?;
            }
        }
        Ok(())
    }

    /// False if it has been kept already.
    #[inline]
    fn keep(&mut self, record: u32) -> Result<bool> {
        Ok(self.history.list(record)? && push(self.wanted, record).map(|()| true)?)
    }

    #[inline]
    fn bytes_of(&self, record: Option<&Record>) -> u64 {
        match record {
            Some(record) if record.external.is_some() || record.state == ContentState::Failed => 0,
            _ => record.and_then(|record| record.cost).map_or(self.estimate, |cost| cost.bytes),
        }
    }

    /// Gives the content's record and its state.
    #[inline]
    fn want(&mut self, content: Address, priority: f64) -> Result<(u32, ContentState)> {
        let index = self.tree.enrol(content)?;
        let state = self.tree.ledger.get(index).map(|record| record.state).unwrap_or_default();
        if self.keep(index)? {
            self.bytes = self.bytes.saturating_add(self.bytes_of(self.tree.ledger.get(index)));
            let Selection { loads, loading_count, ready_count, .. } = self.selection;
            match state {
                ContentState::Unloaded => {
                    // A tile on screen may have brought its children in ahead of their turn.
                    let priority =
                        loads.last().map_or(priority, |last| priority.min(last.priority));
                    push(loads, Load { content: content.content_id(), priority })?;
                }
                ContentState::Loading => *loading_count += 1,
                ContentState::Ready { .. } => *ready_count += 1,
                ContentState::Failed => {}
            }
        }
        Ok((index, state))
    }
}
