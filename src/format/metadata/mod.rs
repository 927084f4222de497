//! 3D Metadata: a schema's classes and enums, and the values of their properties.

mod numbers;
mod schema;
mod table;
mod text;
mod values;

pub(crate) use self::numbers::Numbers;
pub(super) use self::schema::components;
pub(crate) use self::schema::{ClassProperty, Schema};
pub(crate) use self::values::Values;
