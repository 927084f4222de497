//! The types of components, and of the elements that they make up.

use std::fmt;

use bytemuck::{Pod, Zeroable};

/// The type of one component, as stored or as asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ComponentType {
    /// `i8`, the specification's `BYTE`.
    I8,
    /// `u8`, the specification's `UNSIGNED_BYTE`.
    U8,
    /// `i16`, the specification's `SHORT`.
    I16,
    /// `u16`, the specification's `UNSIGNED_SHORT`.
    U16,
    /// `i32`, the specification's `INT`.
    I32,
    /// `u32`, the specification's `UNSIGNED_INT`.
    U32,
    /// `i64`.
    I64,
    /// `u64`.
    U64,
    /// An IEEE 754 half-precision float.
    F16,
    /// `f32`, the specification's `FLOAT`.
    F32,
    /// `f64`, the specification's `DOUBLE`.
    F64,
}

impl ComponentType {
    /// The bytes that one component takes.
    pub const fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 | Self::F16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    pub(crate) const fn is_float(self) -> bool {
        matches!(self, Self::F16 | Self::F32 | Self::F64)
    }

    pub(crate) const fn is_signed_integer(self) -> bool {
        matches!(self, Self::I8 | Self::I16 | Self::I32 | Self::I64)
    }
}

impl fmt::Display for ComponentType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// The bits of an IEEE 754 half-precision float.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(transparent)]
pub struct Half(pub u16);

/// What a read can produce for each point or row: a number, or an array of numbers.
pub trait Element: sealed::Element {}

impl<E: sealed::Element> Element for E {}

mod sealed {
    use super::{ComponentType, Half};

    pub trait Element: bytemuck::Pod {
        const TYPE: ComponentType;
        const COMPONENTS: usize = 1;
    }

    impl<E: Element, const N: usize> Element for [E; N] {
        const TYPE: ComponentType = E::TYPE;
        const COMPONENTS: usize = N * E::COMPONENTS;
    }

    macro_rules! scalars {
        ($($rust:ty: $name:ident),*) => {
            $(impl Element for $rust {
                const TYPE: ComponentType = ComponentType::$name;
            })*
        };
    }

    scalars!(i8: I8, u8: U8, i16: I16, u16: U16, i32: I32, u32: U32, i64: I64, u64: U64);
    scalars!(Half: F16, f32: F32, f64: F64);
}

/// The shape of one element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Format {
    pub component_type: ComponentType,
    pub components: usize,
}

impl Format {
    pub const fn new(component_type: ComponentType, components: usize) -> Self {
        Self { component_type, components }
    }

    pub const fn of<E: Element>() -> Self {
        Self::new(E::TYPE, E::COMPONENTS)
    }

    /// The bytes that one element takes.
    pub const fn size(self) -> usize {
        self.component_type.size() * self.components
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} x {}", self.components, self.component_type)
    }
}
