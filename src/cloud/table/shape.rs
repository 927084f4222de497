//! What the cells of a column hold, and so which types can hold them.

use std::ops::{BitOr, BitOrAssign};

use crate::base::ComponentType::{F64, I32, I64, U8, U64};
use crate::base::{ComponentType, Format};
use crate::json::Number;

/// What a property's values are. Any kind may have nulls among them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Numbers, or vectors of one length. A boolean among numbers counts as 0 or 1.
    Number,
    /// Booleans, which read as 0 and 1.
    Boolean,
    /// Strings. Those of a glTF's enum also read as their integers.
    String,
    /// Objects, other arrays, or a mixture. They read as JSON.
    Other,
}

/// A set of facts, each true of at least one cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Shape(u16);

impl Shape {
    /// The next three bits are arrays of two, three and four numbers.
    pub const SCALAR: Self = Self(1);
    pub const BOOLEAN: Self = Self(1 << 4);
    pub const STRING: Self = Self(1 << 5);
    /// An object, or an array that is no vector.
    pub const OTHER: Self = Self(1 << 6);
    pub const NULL: Self = Self(1 << 7);
    pub const FLOAT: Self = Self(1 << 8);
    pub const NEGATIVE: Self = Self(1 << 9);
    /// An integer that the type does not hold.
    pub const PAST_U8: Self = Self(1 << 10);
    pub const PAST_I32: Self = Self(1 << 11);
    pub const PAST_I64: Self = Self(1 << 12);
    pub const PAST_F64: Self = Self(1 << 13);
    /// A NaN that is written out, and so is no null.
    pub const NAN: Self = Self(1 << 14);
    /// Binary numbers that read as a vector, but are declared to be an array or a matrix.
    pub const ARRAY: Self = Self(1 << 15);

    /// One to four numbers.
    pub fn vector(components: usize) -> Self {
        Self(1 << (components - 1))
    }

    /// What it takes to hold a number.
    #[inline(always)]
    pub fn of_number(number: Number) -> Self {
        match number {
            Number::Signed(integer) => {
                Self::NEGATIVE.when(integer < 0)
                    | Self::PAST_U8.when(u8::try_from(integer).is_err())
                    | Self::PAST_I32.when(i32::try_from(integer).is_err())
                    | Self::PAST_F64.when(integer.unsigned_abs() > Number::EXACT_IN_DOUBLE)
            }
            Number::Unsigned(_) => Self::PAST_I64 | Self::PAST_F64,
            Number::Huge(_) => Self::FLOAT | Self::PAST_F64,
            Number::Float(float) => Self::FLOAT | Self::NAN.when(float.is_nan()),
        }
    }

    /// What it takes to hold any element of a format that has up to four components.
    pub fn of_format(Format { component_type, components }: Format) -> Self {
        let (is_signed, bits) = (component_type.is_signed_integer(), 8 * component_type.size());
        let extremes = match component_type {
            _ if component_type.is_float() => Self::FLOAT,
            U64 => Self::of_number(Number::Unsigned(u64::MAX)),
            _ if is_signed => Self::of_number(Number::Signed(-1 << (bits - 1))),
            _ => Self::of_number(Number::Signed((1 << bits) - 1)),
        };
        Self::vector(components) | extremes
    }

    #[inline(always)]
    pub fn when(self, condition: bool) -> Self {
        Self(self.0 * u16::from(condition))
    }

    /// Whether any of these facts is in the set.
    pub fn has(self, facts: Self) -> bool {
        self.0 & facts.0 != 0
    }

    pub fn kind(self) -> Kind {
        match Self(self.0 & (Self::NULL.0 - 1)) {
            Self::BOOLEAN => Kind::Boolean,
            Self::STRING => Kind::String,
            _ if self.format().is_some() => Kind::Number,
            _ => Kind::Other,
        }
    }

    /// The format that holds every cell, or comes nearest. `None` unless the cells are numbers.
    pub fn format(self) -> Option<Format> {
        let lengths = self.0 & 0b1111 | Self::SCALAR.when(self.has(Self::BOOLEAN)).0;
        if self.has(Self::STRING | Self::OTHER) || lengths.count_ones() > 1 {
            return None;
        }
        let component_type = if self.has(Self::FLOAT)
            || self.has(Self::NULL) && !self.has(Self::PAST_F64)
            || self.has(Self::NEGATIVE) && self.has(Self::PAST_I64)
        {
            F64
        } else if self == Self::BOOLEAN {
            U8
        } else if self.has(Self::PAST_I64) {
            U64
        } else {
            I64
        };
        Some(Format::new(component_type, lengths.max(1).ilog2() as usize + 1))
    }

    /// A small format that holds every cell exactly, with NaN for null, if there is one.
    pub fn packing(self) -> Option<Format> {
        let format = self.format()?;
        let component_type: ComponentType = match format.component_type {
            F64 if self.has(Self::PAST_F64) => return None,
            I64 | U64 if self.has(Self::NULL) => return None,
            I64 if !self.has(Self::PAST_U8) => U8,
            I64 if !self.has(Self::PAST_I32) => I32,
            other => other,
        };
        Some(Format { component_type, ..format })
    }
}

impl BitOr for Shape {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Shape {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}
