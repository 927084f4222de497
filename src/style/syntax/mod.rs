//! From a style's JSON to its [`Code`](super::code::Code).

mod advice;
mod cursor;
mod document;
mod emitter;
mod parser;
mod variable;

pub(super) use self::document::parse;
