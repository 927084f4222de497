//! Remakes the meshes that have an earlier look, from the tiles that the stream has kept.
//!
//! A mesh is drawn until its successor comes. A job that a newer look overtakes is still taken in, so
//! that a style which changes in every frame gets to the screen.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Stream;
use super::load::{Stage, Target};
use super::look::not_applied;
use super::task::{Outcome, Task};
use crate::base::{Result, ensure, fallible};
use crate::style::{Style, StyleOptions};
use crate::tileset::ContentId;

/// More jobs than this at once would only flood the host's queue.
const MOST_JOBS: usize = 256;

#[derive(Default)]
pub(super) struct Restyling {
    /// Some mesh may have an earlier look.
    pub is_due: bool,
    /// How many contents had one at the latest update.
    pub stale_count: usize,
    /// The jobs that are with the host, each with the number of its look and the bytes of its vertices.
    jobs: BTreeMap<ContentId, (u64, u64)>,
}

impl Stream {
    /// Styles the stream's points, or with `None` stops doing so.
    ///
    /// Nothing is fetched again. Jobs remake the meshes, and each is drawn until the step that replaces
    /// it with one of another id. The phase is not `Final` until all have been. Hidden points are in no
    /// mesh, but still count towards the budgets. The style's warnings are problems of later steps.
    ///
    /// To animate a style, call this in each frame with the time. A call that changes nothing costs nothing.
    ///
    /// # Errors
    /// `InvalidArgument` for options that keep hidden points, or whose time is not finite.
    pub fn set_style(&mut self, style: Option<&Style>, options: &StyleOptions) -> Result<()> {
        options.check()?;
        ensure!(!options.keep_hidden, InvalidArgument, "a stream cannot keep hidden points");
        if let Some(look) = self.look.next(style, options) {
            self.worker.set_look(look.clone());
            (self.look, self.restyling.is_due) = (look, true);
        }
        Ok(())
    }

    /// Starts jobs. Their vertices are outside the budget, since making room for them would evict tiles,
    /// which might then be fetched again. So only a few are made at a time.
    pub(super) fn restyle(&mut self) -> Result<()> {
        let Restyling { is_due: is_due @ true, stale_count, jobs } = &mut self.restyling else {
            return Ok(());
        };
        let (stale, options) = (self.scene.stale(&self.look)?, self.worker.options());
        (*is_due, *stale_count) = (stale.len() > 0, stale.len());
        let most_bytes = options.max_upload.saturating_mul(2).min(options.max_memory / 16);
        let mut all_bytes: u64 = jobs.values().map(|&(_, bytes)| bytes).sum();
        for content in stale {
            let Some(clouds) = self.scene.clouds(content).filter(|_| !jobs.contains_key(&content))
            else {
                continue;
            };
            let bytes = clouds.points() * options.layout.stride as u64;
            all_bytes += bytes;
            if jobs.len() == MOST_JOBS || !jobs.is_empty() && all_bytes > most_bytes {
                break;
            }
            fallible::reserve(&mut self.step.jobs, 1, "the stream's jobs")?;
            self.step.jobs.push(self.worker.post(Task {
                target: Target::Restyle(content),
                is_request: false,
                stage: Stage::Build(clouds.clone()),
                uri: String::new(),
                url: String::new(),
                tileset: None,
                frame: self.step.placement.map(|placement| placement.frame),
                may_retry: false,
            }));
            jobs.insert(content, (self.look.number, bytes));
        }
        Ok(())
    }

    pub(super) fn take_restyled(&mut self, content: ContentId, outcome: Outcome) -> Result<()> {
        let (look, _) = self.restyling.jobs.remove(&content).unwrap_or_default();
        // The content may have been evicted since, and even loaded again.
        let Some(clouds) = self.scene.clouds(content).cloned() else { return Ok(()) };
        let (name, problems) = (clouds.name.as_str(), &mut self.step.problems);
        match outcome {
            Outcome::Restyled(styled, build)
                if Arc::ptr_eq(&styled, &clouds) && self.scene.is_older(content, build.look) =>
            {
                self.log.add_style_warnings(
                    &self.look,
                    build.look,
                    &build.warnings,
                    name,
                    problems,
                );
                self.scene.replace(content, build, &mut self.step)?;
            }
            Outcome::Fault(fault) => {
                self.log.add_style_warnings(
                    &self.look,
                    look,
                    &[not_applied(&fault)],
                    name,
                    problems,
                );
                self.scene.pass_over(content, look);
            }
            _ => {}
        }
        Ok(())
    }
}
