//! What a stream asks of its tileset, beyond what any host can.

use std::path::PathBuf;

use super::Tileset;
use super::allowance::Fingerprint;
use super::id::ContentId;
use super::ledger::Record;
use super::purse::Cost;
use super::supply::Arrival;
use super::volume::BOUNDLESS;
use crate::base::{Result, uri};

impl Tileset {
    /// Makes up a root whose content is the file at `uri`.
    pub(super) fn take_lone(&self, uri: &str) -> Result<()> {
        let content = serde_json::Value::from(if uri.is_empty() { "data:," } else { uri });
        let json = format!(
            r#"{{"asset": {{"version": "1.1"}}, "geometricError": 0, "root": {{"refine": "ADD",
                "geometricError": 0, "boundingVolume": {{"sphere": [0, 0, 0, {BOUNDLESS}]}},
                "content": {{"uri": {content}}}}}}}"#
        );
        let mut tree = self.tree();
        tree.is_lone = true;
        let novelty = tree.allowance.admit(Fingerprint::EMBEDDED)?;
        drop(tree);
        self.graft(
            &Arrival { uri, content: None, bytes: json.as_bytes() },
            json.as_bytes(),
            novelty,
        )
    }

    /// The only content, if the file that was opened is a tile and no tileset.
    pub(crate) fn lone_content(&self) -> Option<ContentId> {
        let is_lone = self.tree().is_lone;
        is_lone.then(|| self.next_content(None))?
    }

    /// Whether a local file names the content. A remote one may not name local files.
    pub(crate) fn is_named_locally(&self, id: ContentId) -> bool {
        let tree = self.tree();
        let is_local = |content| uri::is_local(&tree.branch(content).base);
        self.0.folder.is_some() && tree.find_content(id).is_ok_and(is_local)
    }

    /// The local file that a URI names, if it may be read.
    pub(crate) fn path_of(&self, uri: &str) -> Option<PathBuf> {
        self.0.folder.as_ref()?.locate(uri).ok()
    }

    pub(crate) fn is_wanted(&self, id: ContentId) -> bool {
        let tree = self.tree();
        tree.find_content(id).is_ok_and(|content| tree.is_wanted(content))
    }

    /// The bytes of a content that has loaded before.
    pub(crate) fn known_size(&self, id: ContentId) -> Option<u64> {
        let tree = self.tree();
        Some(tree.record(tree.find_content(id).ok()?)?.cost?.bytes)
    }

    /// Notes what a content takes, and the area in the world that its points cover.
    pub(crate) fn set_measures(&self, id: ContentId, cost: Cost, area: f64) -> Result<()> {
        let mut tree = self.tree();
        let content = tree.find_content(id)?;
        let record = tree.enrol(content)?;
        if tree.record(content).is_some_and(|record| record.cost.is_none()) {
            tree.first_load(content);
        }
        tree.ledger.set_cost(record, cost);
        tree.ledger.get_mut(record).area = (area as f32).min(f32::MAX);
        Ok(())
    }

    /// Lets the children of a content that is still loading stand in for it, until its state is set.
    pub(crate) fn set_ailing(&self, id: ContentId) -> Result<()> {
        let mut tree = self.tree();
        let record = tree.find_content(id).and_then(|content| tree.enrol(content))?;
        let Record { is_ailing, external, .. } = tree.ledger.get_mut(record);
        *is_ailing = external.is_none();
        Ok(())
    }

    /// The bytes that the tree takes.
    pub(crate) fn footprint(&self) -> u64 {
        let tree = self.tree();
        tree.allowance.budget().used() + tree.ledger.footprint() as u64
    }
}
