//! Spends a selection's budgets of points and bytes, the most urgent tile first.
//!
//! A budget that is filled to the brim spills at every turn of the camera, and what it spills comes
//! back a few frames later. So only the tiles that are on screen already may use its last part.
//!
//! Those may even overdraw it for a while, since a replacement that comes later can give points back.
//! Otherwise a picture that fits would fall apart whenever the order of its tiles changed.

/// How far a budget may be spent before tiles are no longer let in, in percent: for new ones, and for
/// those that have only just left.
const FILL: u128 = 92;
const REFILL: u128 = 75;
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
    pub const UNLIMITED: Self = Self { points: u64::MAX, bytes: u64::MAX };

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

/// What tiles that ask to be admitted have been to the picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tenure {
    /// They have only just replaced a tile, which would blink if they went.
    JustCame,
    OnScreen,
    JustLeft,
    New,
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
    refill: Cost,
    /// At least the points of any set of admitted tiles that could be drawn together.
    pub spent: Cost,
    refused: Cost,
    refusals: u32,
    /// How many answers it has given, how many of them may overdraw, and after how many it was last
    /// within its limit.
    answers: u32,
    overdraft: u32,
    solvent: u32,
    pub is_short_of_points: bool,
    pub is_short_of_bytes: bool,
}

impl Purse {
    pub fn new(limit: Cost) -> Self {
        let share = |percent: u128| {
            limit.each(limit, |limit, _| match limit {
                u64::MAX => limit,
                _ => (u128::from(limit) * percent / 100) as u64,
            })
        };
        Self {
            limit,
            fill: share(FILL),
            refill: share(REFILL),
            overdraft: u32::MAX,
            ..Self::default()
        }
    }

    /// If it has ended overdrawn, the purse to start again with. That gives the same answers for as
    /// long as they end within the limit.
    pub fn second_try(&self) -> Option<Self> {
        (!self.spent.fits(self.limit))
            .then(|| Self { overdraft: self.solvent, ..Self::new(self.limit) })
    }

    pub fn is_short(&self) -> bool {
        self.refusals > 0
    }

    /// What has been spent, and what has been refused.
    pub fn asked(&self) -> Cost {
        self.spent.plus(self.refused)
    }

    #[inline]
    pub fn spend(&mut self, extra: Cost, tenure: Tenure) -> Answer {
        if self.spent.fits(self.limit) {
            self.solvent = self.answers;
        }
        self.answers += 1;
        let (mark, limit) = match tenure {
            Tenure::JustCame | Tenure::OnScreen if self.answers <= self.overdraft => {
                (Cost::UNLIMITED, Cost::UNLIMITED)
            }
            Tenure::JustCame | Tenure::OnScreen => (self.limit, self.limit),
            Tenure::JustLeft => (self.refill, self.limit),
            Tenure::New => (self.fill, self.limit),
        };
        let (spent, after) = (self.spent, self.spent.plus(extra));
        let is_short = |part: fn(Cost) -> u64| {
            part(extra) > 0 && part(spent) > part(mark) || part(after) > part(limit)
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
