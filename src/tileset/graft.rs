//! Makes branches of the files that join the tree: tilesets, and subtrees with what they need.
//!
//! The tree is not locked while a file is parsed, so that frames go on.

use std::cell::Cell;

use super::Tileset;
use super::allowance::{Novelty, Receipt, hash};
use super::document::Document;
use super::id::Address;
use super::implicit::{Assembly, Need, Progress, Schema};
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
        let mut base = holder.map_or(file.uri, |tile| &tree.branch(tile).base).to_owned();
        let budget = tree.allowance.budget().clone();
        drop(tree);

        let Parsed { document, schema, up_axis, version, notes } =
            parse(json, heritage, &volume, &budget)?;
        if let Some(query) = version.filter(|_| self.0.options.is_streamed && uri::is_http(&base)) {
            base = uri::resolve(&base, &query)?;
        }
        let identity = (!file.is_embedded()).then(|| self.identity(file.uri));

        let mut tree = self.tree();
        // A camera asks only for what it sees, but a walk for every content of every copy.
        if !file.content.is_some_and(|content| tree.is_wanted(content)) {
            tree.allowance.spend_on_requests(novelty, 1 + document.contents.len());
        }
        // CesiumJS takes the root tileset's for all, so external ones are written without any.
        let up_axis = up_axis.or(parent.map(|tile| tree.branch(tile).up_axis)).unwrap_or(UpAxis::Y);
        let (source, receipt) = (Source::Tileset(schema), novelty.receipt(json.len()));
        let scion = Scion { document, source, base, up_axis, identity, heritage, receipt };
        if tree.graft(scion, file.content)? {
            tree.warnings.add(notes, file.uri);
        }
        Ok(())
    }

    /// Takes one of a subtree's files.
    pub(super) fn assemble(
        &self,
        assembly: Assembly,
        content: Address,
        file: &Arrival<'_>,
    ) -> Result<()> {
        let need = assembly.need;
        let (bytes, novelty) = self.inflate(file, |bytes, budget| need.inflate(bytes, budget))?;
        // Subtrees may share one large buffer, which is only copied.
        let is_copied = matches!((need, &bytes), (Need::Buffer { .. }, Bytes::Borrowed(_)));
        let size = if is_copied { 0 } else { bytes.len() };
        self.tree().allowance.spend_on_text(novelty, Some(size));
        if self.advance(assembly, content, file.uri, Some(&bytes), novelty.receipt(size))? {
            self.tree().allowance.earn_by_subtree(novelty);
        }
        Ok(())
    }

    /// Adds the subtree that waits for a content which has failed, if that holds only metadata.
    pub(super) fn do_without(&self, content: Address) -> Result<()> {
        let tree = self.tree();
        let assembly = tree.assembly(content).filter(|_| tree.external(content).is_none());
        let Some(assembly) = assembly.filter(Assembly::can_do_without) else { return Ok(()) };
        let uri = tree.uri(content)?;
        drop(tree);
        self.advance(assembly, content, &uri, None, Receipt::default()).map(drop)
    }

    /// Adds a subtree, or else a tile whose content is the next file that it needs. False if another
    /// call was first.
    fn advance(
        &self,
        mut assembly: Assembly,
        content: Address,
        uri: &str,
        file: Option<&[u8]>,
        receipt: Receipt,
    ) -> Result<bool> {
        let (need, home, tree) = (assembly.need, assembly.home, self.tree());
        tree.allowance.check_work()?;
        let link = tree.owner(content);
        let heritage = tree.heritage(link);
        heritage.check_depth()?;
        let (mut schema, budget) = (tree.schema(home), tree.allowance.budget().clone());
        let (mut base, up_axis) = (tree.branch(home).base.clone(), tree.branch(home).up_axis);
        drop(tree);

        if need == Need::Subtree {
            assembly.base = if uri::is_data(uri) { base.clone() } else { uri.to_owned() };
        }
        let (mut notes, mut document) = (Notes::new(&budget), Document::new(&budget));
        let (work, used) = (Cell::new(0), budget.used());
        let progress = assembly.take(file, &mut schema, &mut notes, &work, &budget);

        let mut tree = self.tree();
        // What is kept has been paid for in memory.
        tree.allowance.spend_on_work(work.get().saturating_sub(budget.used().saturating_sub(used)));
        let progress = progress?;
        // Several subtrees may have asked for the schema, and one failure must not undo the others.
        if need == Need::Schema && !matches!(tree.schema(home), Schema::Read(_)) {
            tree.branches[home.document].source = Source::Tileset(schema);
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
        let scion = Scion { document, source, base, up_axis, identity: None, heritage, receipt };
        let has_joined = tree.graft(scion, Some(content))?;
        if has_joined {
            tree.warnings.add(notes, uri);
        }
        Ok(has_joined)
    }

    /// The same for the same file.
    fn identity(&self, uri: &str) -> u64 {
        // Spelled as it would be if it referred to itself.
        let spelled = || hash(uri::resolve(uri, "").as_deref().unwrap_or(uri));
        self.local_identity(uri).unwrap_or_else(spelled)
    }
}
