//! Makes branches of the files that join the tree: tilesets, and subtrees with what they need.
//!
//! The tree is not locked while a file is parsed, so that frames go on.

use std::cell::Cell;

use super::Tileset;
use super::allowance::{Novelty, hash};
use super::document::Document;
use super::id::Address;
use super::implicit::{Assembly, Need, Progress};
use super::inherit::Heritage;
use super::notes::{Fault, Notes};
use super::parse::{Parsed, parse};
use super::supply::Arrival;
use super::tree::{Scion, Source};
use super::up_axis::UpAxis;
use super::volume::Volume;
use crate::base::{Bytes, Result, uri};

impl Tileset {
    /// Adds the root tileset or an external one.
    pub(super) fn graft(&self, file: &Arrival<'_>, json: &[u8], novelty: Novelty) -> Result<()> {
        let mut tree = self.tree();
        tree.allowance.spend_on_text(novelty, Some(json.len()));
        let parent = file.content.map(|content| tree.owner(content));
        let heritage = parent.map_or(Heritage::TOP, |tile| tree.heritage(tile));
        let volume = parent.map_or(Volume::EVERYWHERE, |tile| tree.volume(tile));
        let holder = parent.filter(|_| file.is_embedded());
        let base = holder.map_or(file.uri, |tile| &tree.branch(tile).base).to_owned();
        let budget = tree.allowance.budget().clone();
        drop(tree);

        let Parsed { document, schema, up_axis, notes } = parse(json, heritage, &volume, &budget)?;
        let identity = (!file.is_embedded()).then(|| self.identity(file.uri));

        let mut tree = self.tree();
        // A camera asks only for what it sees, but a walk for every content of every copy.
        if !file.content.is_some_and(|content| tree.is_wanted(content)) {
            tree.allowance.spend_on_requests(novelty, 1 + document.contents.len());
        }
        // CesiumJS takes the root tileset's for all, so external ones are written without any.
        let up_axis = up_axis.or(parent.map(|tile| tree.branch(tile).up_axis)).unwrap_or(UpAxis::Y);
        let scion =
            Scion { document, source: Source::Tileset(schema), base, up_axis, identity, heritage };
        if tree.graft(scion, file.content)? {
            tree.warnings.add(notes, file.uri);
        }
        Ok(())
    }

    /// Adds a subtree, or else a tile whose content is the next file that it needs.
    pub(super) fn assemble(
        &self,
        mut assembly: Assembly,
        content: Address,
        file: &Arrival<'_>,
    ) -> Result<()> {
        let (need, home) = (assembly.need, assembly.home);
        let (bytes, novelty) = self.inflate(file, |bytes, budget| need.inflate(bytes, budget))?;

        let mut tree = self.tree();
        // Subtrees may share one large buffer, which is only copied.
        if !matches!((need, &bytes), (Need::Buffer { .. }, Bytes::Borrowed(_))) {
            tree.allowance.spend_on_text(novelty, Some(bytes.len()));
        }
        tree.allowance.check_work()?;
        let link = tree.owner(content);
        let heritage = tree.heritage(link);
        heritage.check_depth()?;
        let (mut schema, budget) = (tree.schema(home), tree.allowance.budget().clone());
        let (mut base, up_axis) = (tree.branch(home).base.clone(), tree.branch(home).up_axis);
        drop(tree);

        if need == Need::Subtree {
            assembly.base = if file.is_embedded() { base.clone() } else { file.uri.to_owned() };
        }
        let (mut notes, mut document) = (Notes::new(&budget), Document::new(&budget));
        let (work, used) = (Cell::new(0), budget.used());
        let progress = assembly.take(&bytes, &mut schema, &mut notes, &work, &budget);

        let mut tree = self.tree();
        // What is kept has been paid for in memory.
        tree.allowance.spend_on_work(work.get().saturating_sub(budget.used().saturating_sub(used)));
        let progress = progress?;
        if need == Need::Schema {
            tree.branches[home.document as usize].source = Source::Tileset(schema);
        }
        let source = match progress {
            Progress::Whole(mut growth) => {
                if growth.check_levels(&mut notes) && tree.is_first_to_exceed_levels(home) {
                    let fault = Fault::invalid("implicitTiling.availableLevels", "is too low");
                    notes.add(fault.so("the subtree's bits are followed"));
                }
                tree.plant(&mut growth, &mut document)?;
                Source::Subtree(growth)
            }
            Progress::Waiting(assembly, uri) => {
                document.add_link(&uri, &tree.volume(link), &heritage)?;
                if assembly.need != Need::Schema {
                    base.clone_from(&assembly.base);
                }
                Source::Waiting(assembly)
            }
        };
        let scion = Scion { document, source, base, up_axis, identity: None, heritage };
        if tree.graft(scion, Some(content))? {
            tree.warnings.add(notes, file.uri);
            tree.allowance.earn_by_subtree(novelty);
        }
        Ok(())
    }

    /// The same for the same file.
    fn identity(&self, uri: &str) -> u64 {
        // Spelled as it would be if it referred to itself.
        let spelled = || hash(uri::resolve(uri, "").as_deref().unwrap_or(uri));
        self.local_identity(uri).unwrap_or_else(spelled)
    }
}
