//! Finds the tiles that the cameras should have, whether or not they have loaded.
//!
//! The worst screen-space error is always refined first, so the order of admission is the order of
//! urgency, and a budget cuts off what matters least. While no budget is short, the answer depends
//! on what has loaded only through sizes, failures and external tilesets.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DAffine3;

use super::document::{NONE, Refine};
use super::expansion::Visitor;
use super::history::History;
use super::id::Address;
use super::purse::{Answer, Cost, Purse, Tenure};
use super::transform::largest_scale;
use super::tree::Tree;
use super::view::{Role, Sight, View, Visit};
use crate::base::{Result, error, fallible};

pub(super) const WHAT: &str = "choosing tiles";

/// While a budget is short, a tile takes the place of one on screen only if it is so many times as
/// urgent.
const LOYALTY: f64 = 1.5;
/// So many visits cost too little to be worth a guess.
const SMALL: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    Admit,
    Replace,
}

/// How a traversal treats the budget.
#[derive(Clone, Copy)]
pub(super) enum Plan<'a> {
    /// It refuses what does not fit.
    Within(Cost, &'a History),
    /// It refuses nothing, and gives up once the view [cannot fit](Traversal::may_fit).
    Trial { ceiling: Cost, points: u64 },
}

/// The results of a traversal. Its memory is used again by the next.
#[derive(Debug, Default)]
pub(super) struct Traversal {
    pub visits: Vec<Visit>,
    /// The admitted visits, most urgent first.
    pub order: Vec<u32>,
    /// World transforms, each with its largest scale.
    pub transforms: Vec<(DAffine3, f64)>,
    pub contents: Vec<Address>,
    /// The records of the external documents that it came upon, admitted or not.
    pub links: Vec<u32>,
    /// Contents that were refused on an estimate, and are worth loading to learn their size.
    pub probes: Vec<Address>,
    /// Tiles out of view whose contents are worth having.
    pub preloads: Vec<Address>,
    pub purse: Purse,
    /// The memory limit has refused a tile its children, so no other implicit ones are made.
    pub is_full: bool,
    /// The known points of tiles that nothing would replace, admitted or not.
    pub certain_points: u64,
    /// By the bits of a rank, which sort as it does, because it is not negative. Last come the bits
    /// of the priority.
    steps: BinaryHeap<(u64, Reverse<u32>, Step, u64)>,
}

impl Traversal {
    /// False if it was a trial, and gave up.
    pub fn run(&mut self, tree: &mut Tree, view: &View<'_>, plan: Plan<'_>) -> Result<bool> {
        let Plan::Within(limit, _) = plan else {
            return self.walk(tree, view, plan, Purse::new(Cost::UNLIMITED));
        };
        self.walk(tree, view, plan, Purse::new(limit))?;
        self.purse.second_try().map_or(Ok(true), |purse| self.walk(tree, view, plan, purse))
    }

    fn walk(
        &mut self,
        tree: &mut Tree,
        view: &View<'_>,
        plan: Plan<'_>,
        purse: Purse,
    ) -> Result<bool> {
        self.clear();
        self.purse = purse;
        push(&mut self.transforms, (view.placement, largest_scale(&view.placement)))?;
        let root = tree.root(0);
        let mut walk = Walk { out: self, tree, view, plan };
        if let Sight::Seen(root) = walk.look(root, NONE, Role::Addition)? {
            walk.schedule(root, Step::Admit, f64::MAX)?;
        }
        while let Some((_, Reverse(visit), step, priority)) = walk.out.steps.pop() {
            match step {
                Step::Admit => walk.admit(visit, f64::from_bits(priority))?,
                Step::Replace => walk.replace(visit, f64::from_bits(priority))?,
            }
            if let Plan::Trial { ceiling, points } = plan
                && !walk.out.may_fit(ceiling, points)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the whole view could have at most `points`, as far as this traversal shows. In a large
    /// one, sizes even out, so what has been asked is a fair guide.
    pub fn may_fit(&self, ceiling: Cost, points: u64) -> bool {
        self.certain_points <= points
            && !self.is_full
            && (self.visits.len() <= SMALL || self.purse.asked().fits(ceiling))
    }

    pub fn clear(&mut self) {
        self.visits.clear();
        self.order.clear();
        self.transforms.clear();
        self.contents.clear();
        self.links.clear();
        self.probes.clear();
        self.preloads.clear();
        self.steps.clear();
        (self.certain_points, self.is_full) = (0, false);
    }

    pub fn admitted(&self) -> impl Iterator<Item = &Visit> {
        self.order.iter().map(|&index| &self.visits[index as usize])
    }

    /// What the admitted tiles will take once all have loaded: those that are known, those that are
    /// estimates, and how many are.
    pub fn cost_when_loaded(&self) -> (Cost, Cost, usize) {
        let (mut known, mut guessed, mut guesses) = (Cost::default(), Cost::default(), 0);
        for visit in self.admitted() {
            let sum = if visit.is_known { &mut known } else { &mut guessed };
            *sum = sum.plus(if visit.replaced {
                Cost { points: 0, ..visit.cost }
            } else {
                visit.cost
            });
            guesses += usize::from(!visit.is_known);
        }
        (known, guessed, guesses)
    }

    pub fn contents_of(&self, visit: &Visit) -> &[Address] {
        &self.contents[visit.contents.0 as usize..visit.contents.1 as usize]
    }

    /// Near enough: the other lists have an index or two for each visit.
    pub fn footprint(&self) -> usize {
        self.visits.capacity() * (size_of::<Visit>() + 48)
            + self.transforms.capacity() * size_of::<(DAffine3, f64)>()
    }
}

/// Pushes without aborting the host if memory runs out.
#[inline]
pub(super) fn push<T>(vec: &mut Vec<T>, item: T) -> Result<()> {
    fallible::push(vec, item, WHAT)
}

struct Walk<'a> {
    out: &'a mut Traversal,
    tree: &'a mut Tree,
    view: &'a View<'a>,
    plan: Plan<'a>,
}

impl Walk<'_> {
    fn visit(&mut self, index: u32) -> &mut Visit {
        &mut self.out.visits[index as usize]
    }

    fn look(&mut self, tile: Address, parent: u32, role: Role) -> Result<Sight> {
        self.view.look(self.out, self.tree, tile, parent, role)
    }

    /// Whether a tile has all its children, which are made if need be, and there is room to visit them.
    #[inline]
    fn expand(&mut self, tile: Address) -> Result<bool> {
        if self.out.visits.len() > self.view.max_visits {
            self.out.is_full = true;
            // A trial only guesses at what might be drawn.
            if matches!(self.plan, Plan::Within(..)) {
                self.tree.warnings.add_view_limit(self.view.max_visits);
            }
            return Ok(false);
        } else if !self.tree.node(tile).is_bud() {
            return Ok(true);
        }
        self.out.is_full = self.out.is_full || !self.tree.expand(tile, Visitor::Camera)?;
        Ok(!self.out.is_full)
    }

    /// Whether the step was taken before the cameras moved. An empty tile must not hold back the
    /// ones below it that were.
    #[inline]
    fn tenure(&self, index: u32, step: Step) -> Tenure {
        let Plan::Within(_, history) = self.plan else { return Tenure::OnScreen };
        let visit = &self.out.visits[index as usize];
        match step {
            Step::Admit if visit.hollow => Tenure::OnScreen,
            Step::Admit => history.of_admission(visit),
            Step::Replace => history.of_replacement(visit),
        }
    }

    fn schedule(&mut self, visit: u32, step: Step, priority: f64) -> Result<()> {
        (self.out.steps.try_reserve(1))
            .map_err(|_| error!(OutOfMemory, "out of memory for {WHAT}"))?;
        let was_limited = matches!(self.plan, Plan::Within(_, history) if history.was_limited);
        let rank = match was_limited.then(|| self.tenure(visit, step)) {
            Some(Tenure::JustCame) => f64::INFINITY,
            Some(Tenure::OnScreen) => priority * LOYALTY,
            _ => priority,
        };
        self.out.steps.push((rank.to_bits(), Reverse(visit), step, priority.to_bits()));
        Ok(())
    }

    /// Pays for the visits of a step, or else notes those that are worth probing.
    fn spend(&mut self, extra: Cost, tenure: Tenure, visits: (usize, usize)) -> Result<bool> {
        let Traversal { purse, visits: all, contents, probes, .. } = &mut *self.out;
        let answer = purse.spend(extra, tenure);
        if answer == Answer::Probe {
            for visit in all[visits.0..visits.1].iter().filter(|visit| !visit.is_known) {
                let own = &contents[visit.contents.0 as usize..visit.contents.1 as usize];
                let is_unknown =
                    |&&at: &&Address| self.tree.record(at).is_none_or(|it| it.cost.is_none());
                own.iter().filter(is_unknown).try_for_each(|&content| push(probes, content))?;
            }
        }
        Ok(answer == Answer::Admit)
    }

    fn count_if_certain(&mut self, index: u32) {
        let Visit { tile, cost, is_known, .. } = *self.visit(index);
        let node = self.tree.node(tile);
        if is_known && (node.refine == Some(Refine::Add) || node.is_leaf()) {
            self.out.certain_points = self.out.certain_points.saturating_add(cost.points);
        }
    }

    /// Admits one tile on its own.
    fn admit(&mut self, index: u32, priority: f64) -> Result<()> {
        let Visit { tile, cost, .. } = *self.visit(index);
        self.count_if_certain(index);
        let visits = (index as usize, index as usize + 1);
        if !self.spend(cost, self.tenure(index, Step::Admit), visits)? {
            return Ok(());
        }
        push(&mut self.out.order, index)?;
        for content in self.tree.node(tile).contents() {
            if let Some(root) = self.tree.external(tile.with(content))
                && let Sight::Seen(root) = self.look(root, index, Role::Attachment)?
            {
                self.visit(index).seen_below += 1;
                self.schedule(root, Step::Admit, priority)?;
            }
        }
        self.enter(index, priority)
    }

    /// Whether a failed tile may give way to its children. That goes one level past what the errors
    /// ask for, and no farther, or an outage would ask for the whole tree.
    fn may_give_way(&mut self, index: u32) -> bool {
        let visit = &mut self.out.visits[index as usize];
        let is_coarse = self.view.excess(visit.error, visit).is_some();
        let may = is_coarse || !visit.is_substitute;
        // A coarse tile that adds would have asked for only some of its children.
        visit.is_substitute |= !is_coarse || self.tree.node(visit.tile).refine == Some(Refine::Add);
        may
    }

    /// Marks a tile as admitted, and schedules its refinement if it is too coarse.
    fn enter(&mut self, index: u32, priority: f64) -> Result<()> {
        let visit = self.visit(index);
        (visit.admitted, visit.priority) = (true, priority);
        let Visit { tile, error, geometric_error, hollow, failed, replaced, .. } = *visit;
        let node = self.tree.node(tile);
        if replaced || node.is_leaf() {
            return Ok(());
        }
        let replaces = node.refine == Some(Refine::Replace);
        // Without its children, such a tile would leave a hole from any distance.
        let forced = hollow
            && (geometric_error == 0.0 || failed && replaces)
            && (!failed || self.may_give_way(index));
        let view = self.view;
        let urgency = |at: &Visit| match forced {
            true => Some(priority),
            false => view.excess(error, at).map(|pixels| pixels.min(priority)),
        };
        let Some(own_urgency) = urgency(self.visit(index)) else { return Ok(()) };
        if !self.expand(tile)? {
            return Ok(());
        }
        if replaces && (!hollow || failed && forced) {
            return self.schedule(index, Step::Replace, own_urgency);
        }
        // Nothing is replaced, so each child need only come where this tile's error shows.
        for child in self.tree.node(tile).children() {
            if let Sight::Seen(child) = self.look(tile.with(child), index, Role::Addition)? {
                self.visit(index).seen_below += 1;
                match urgency(self.visit(child)) {
                    Some(urgency) => self.schedule(child, Step::Admit, urgency)?,
                    None => drop(self.out.visits.pop()),
                }
            }
        }
        Ok(())
    }

    /// Admits all that it takes to stand in for a tile, or nothing.
    fn replace(&mut self, parent: u32, priority: f64) -> Result<()> {
        let (start, preloads) = (self.out.visits.len(), self.out.preloads.len());
        let complete = self.gather(parent)?;
        let (own, group) = (self.visit(parent).cost.points, &self.out.visits[start..]);
        let cost = group.iter().map(|visit| visit.cost).fold(Cost::default(), Cost::plus);
        // The parent is drawn until the last of them loads, and would hide all below them. So points are
        // given back only where no tile above could be drawn.
        let is_there = |it: &Visit| it.is_ready && !it.failed && (it.hollow || it.cost.points > 0);
        let is_exposed = self.out.visits[parent as usize].is_exposed && group.iter().all(is_there);
        let extra = Cost { points: cost.points.saturating_sub(own), ..cost };
        let (tenure, end) = (self.tenure(parent, Step::Replace), self.out.visits.len());
        if !(complete && self.spend(extra, tenure, (start, end))?) {
            self.out.visits.truncate(start);
            self.out.preloads.truncate(preloads);
            self.visit(parent).replaced = false;
            return Ok(());
        }
        if is_exposed {
            self.out.purse.give_back(own.saturating_sub(cost.points));
        }
        let first = self.out.order.len();
        for index in start as u32..end as u32 {
            self.visit(index).is_exposed = is_exposed;
            push(&mut self.out.order, index)?;
            self.count_if_certain(index);
            self.enter(index, priority)?;
        }
        let Traversal { order, visits, .. } = &mut *self.out;
        let distance = |index: u32| visits[index as usize].distance;
        order[first..]
            .sort_unstable_by(|&a, &b| distance(a).total_cmp(&distance(b)).then(a.cmp(&b)));
        Ok(())
    }

    /// Visits a tile's children, and on through those that have nothing to draw. False if one of
    /// them may not be shown.
    fn gather(&mut self, parent: u32) -> Result<bool> {
        let mut next = self.out.visits.len() as u32;
        let mut complete = self.gather_children(parent)?;
        while complete && next < self.out.visits.len() as u32 {
            let Visit { tile, hollow, failed, .. } = *self.visit(next);
            for content in self.tree.node(tile).contents() {
                if let Some(root) = self.tree.external(tile.with(content)) {
                    complete &= self.gather_one(root, next, Role::Attachment)?;
                }
            }
            let has_children = !self.tree.node(tile).is_leaf();
            if hollow && (!failed || has_children && self.may_give_way(next)) {
                complete &= self.gather_children(next)?;
            }
            next += 1;
        }
        Ok(complete)
    }

    fn gather_children(&mut self, parent: u32) -> Result<bool> {
        self.visit(parent).replaced = true;
        let tile = self.visit(parent).tile;
        if !self.expand(tile)? {
            return Ok(false);
        }
        for child in self.tree.node(tile).children() {
            if !self.gather_one(tile.with(child), parent, Role::Replacement)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn gather_one(&mut self, tile: Address, parent: u32, role: Role) -> Result<bool> {
        match self.look(tile, parent, role)? {
            Sight::Seen(_) => self.visit(parent).seen_below += 1,
            Sight::Barred => return Ok(false),
            Sight::Culled if self.view.frusta.iter().any(|frustum| frustum.preload_siblings) => {
                let tree = &*self.tree;
                let free =
                    |&at: &Address| tree.document(at).request_volume(tree.node(at)).is_none();
                for tile in [tile].into_iter().chain(attachments(tree, tile)).take_while(free) {
                    push(&mut self.out.preloads, tile)?;
                }
            }
            Sight::Culled => {}
        }
        Ok(true)
    }
}

/// The roots of the external tilesets among a tile's contents.
fn attachments(tree: &Tree, tile: Address) -> impl Iterator<Item = Address> {
    tree.node(tile).contents().filter_map(move |index| tree.external(tile.with(index)))
}
