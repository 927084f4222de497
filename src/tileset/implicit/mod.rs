//! Implicit tiling: quadtrees and octrees whose tiles are stated by bits, in subtree files.
//!
//! A subtree joins the tree as an external tileset does. A tile that links to it has the file for
//! its one content, and the subtree's root hangs below that tile. So does each further file that the
//! subtree needs, a buffer or the schema. A subtree's document starts as its root alone, and a tile
//! gets its children when someone first looks for them.

mod assembly;
mod availability;
mod buffers;
mod coordinates;
mod growth;
mod overrides;
mod semantics;
mod subtree;
mod tiling;

pub(super) use self::assembly::{Assembly, Need, Progress};
pub(super) use self::coordinates::Coordinates;
pub(super) use self::growth::{Growth, ImplicitRoot};
pub(super) use self::semantics::Schema;
pub(super) use self::tiling::Tiling;
