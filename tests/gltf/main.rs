//! glTF points through the public API.

#[path = "../support/mod.rs"]
mod support;

mod corpus;

const IDENTITY: pnts::Matrix = [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.];
