//! Spends a selection's budgets of points and bytes, the most urgent tile first.
//!
//! A budget that is filled to the brim spills at every turn of the camera, and what it spills comes
//! back a few frames later. So only the tiles that are on screen already may use its last part.

/// The percentage of a budget up to which new tiles are let in.
const FILL: u128 = 92;
/// How many tiles that seem too large are loaded all the same, to learn their size.
const PROBES: u32 = 16;

/// What tiles take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cost {
    /// While they are drawn.
    pub points: u64,
    /// While they are loaded. Only a stream knows these.
    pub bytes: u64,
}

impl Cost {
    fn each(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self { points: combine(self.points, other.points), bytes: combine(self.bytes, other.bytes) }
    }

    pub fn plus(self, other: Self) -> Self {
        self.each(other, u64::saturating_add)
    }

    pub fn at_most(self, other: Self) -> Self {
        self.each(other, u64::min)
    }

    pub fn fits(self, limit: Self) -> bool {
        self.points <= limit.points && self.bytes <= limit.bytes
    }
}

/// What becomes of tiles that ask to be admitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Answer {
    Admit,
    Refuse,
    /// They are refused, but worth loading if their cost was only an estimate.
    Probe,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Purse {
    limit: Cost,
    fill: Cost,
    /// At least the points of any set of admitted tiles that could be drawn together.
    pub spent: Cost,
    refused: Cost,
    refusals: u32,
    pub is_short_of_points: bool,
    pub is_short_of_bytes: bool,
}

impl Purse {
    pub fn new(limit: Cost) -> Self {
        let fill = limit.each(limit, |limit, _| match limit {
            u64::MAX => limit,
            _ => (u128::from(limit) * FILL / 100) as u64,
        });
        Self { limit, fill, ..Self::default() }
    }

    pub fn is_short(&self) -> bool {
        self.refusals > 0
    }

    /// What has been spent, and what has been refused.
    pub fn asked(&self) -> Cost {
        self.spent.plus(self.refused)
    }

    #[inline]
    pub fn spend(&mut self, extra: Cost, is_on_screen: bool) -> Answer {
        let (spent, after) = (self.spent, self.spent.plus(extra));
        let is_short = |part: fn(Cost) -> u64| {
            let is_shut_out = !is_on_screen && part(extra) > 0 && part(spent) > part(self.fill);
            is_shut_out || part(after) > part(self.limit)
        };
        let (of_points, of_bytes) = (is_short(|cost| cost.points), is_short(|cost| cost.bytes));
        if !of_points && !of_bytes {
            self.spent = after;
            return Answer::Admit;
        }
        self.is_short_of_points |= of_points;
        self.is_short_of_bytes |= of_bytes;
        // The first keeps a wrong estimate from hiding that all fits; the second fills the budget.
        let is_worth_it =
            self.asked().fits(self.limit) || spent.fits(self.fill) && self.refusals < PROBES;
        (self.refused, self.refusals) = (self.refused.plus(extra), self.refusals + 1);
        if is_worth_it { Answer::Probe } else { Answer::Refuse }
    }

    pub fn give_back(&mut self, points: u64) {
        self.spent.points = self.spent.points.saturating_sub(points);
    }
}
