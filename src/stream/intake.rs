//! Acts on what the host's threads have made of the tasks.

use std::sync::Arc;

use super::decode::Clouds;
use super::ion::Endpoint;
use super::load::{Load, Parcel, Route, Stage, Target};
use super::look::Build;
use super::problems::Problem;
use super::task::Outcome;
use super::{Source, Stream};
use crate::base::{Result, ensure, uri};
use crate::tileset::{ContentId, ContentState, Cost, Selector, Tileset};

const MAX_REDIRECTS: u32 = 10;
/// How many files one glTF may name.
const MAX_OTHERS: usize = 64;

impl Stream {
    /// Stops once there is enough for the host to upload in one frame.
    pub(super) fn take_outcomes(&mut self) -> Result<()> {
        let mut uploads: u64 =
            self.step.added.iter().map(|mesh| mesh.vertices().len() as u64).sum();
        while uploads < self.options().max_upload
            && let Some((target, outcome)) = self.worker.collect()
        {
            let before = self.step.added.len();
            self.take_outcome(target, outcome)?;
            uploads +=
                self.step.added[before..].iter().map(|it| it.vertices().len() as u64).sum::<u64>();
        }
        self.resolve_doubts()
    }

    fn take_outcome(&mut self, target: Target, outcome: Outcome) -> Result<()> {
        if let Target::Restyle(content) = target {
            return self.take_restyled(content, outcome);
        }
        let Some(mut load) = self.loads.remove(&target) else { return Ok(()) };
        let Some(run) = load.run.take() else { return Ok(()) };
        if let Outcome::Refusal(refusal) = outcome {
            return self.take_refusal(target, load, run, refusal);
        } else if load.is_request() {
            self.note_answer(target, &load, run)?;
        }
        match self.advance(target, &mut load, outcome) {
            Ok(true) => drop(self.loads.insert(target, load)),
            Ok(false) => {}
            Err(fault) => self.take_fault(target, load, run, fault)?,
        }
        Ok(())
    }

    /// True if the load has more to do.
    fn advance(&mut self, target: Target, load: &mut Load, outcome: Outcome) -> Result<bool> {
        match (outcome, target) {
            (Outcome::Fault(fault), _) => return Err(fault),
            (Outcome::Redirect(url), _) => {
                ensure!(
                    load.redirects() < MAX_REDIRECTS,
                    Io,
                    "there are more than {MAX_REDIRECTS} redirects"
                );
                load.redirect_to(Some(url));
            }
            (Outcome::Endpoint(endpoint), Target::Root) => {
                *load = self.follow(&load.uri, endpoint)?
            }
            (Outcome::Endpoint(endpoint), _) => {
                return self.access.renew(&endpoint).map(|()| false);
            }
            (Outcome::Tileset(tileset, parcel), _) => {
                return self.take_root(tileset, parcel, load).map(|()| false);
            }
            (Outcome::Needs(parcel, reference), _) => {
                load.set_stage(self.stage_for(parcel, reference)?)
            }
            (Outcome::Other(bytes), _) => load.add_other(Ok(Arc::new(bytes))),
            (Outcome::Measured(cost, corners, kept), Target::Content(content)) => {
                self.placer.survey.note(content, corners);
                self.note_size(cost.bytes);
                // The tiles wait for a frame, as far as they fit.
                let is_lone = self.source.as_ref().is_some_and(|source| source.is_lone);
                let fits = is_lone || self.memory() + cost.bytes <= self.options().max_memory / 2;
                let Some((clouds, _)) = kept.filter(|_| fits) else {
                    return self.put_off(content, cost).map(|()| false);
                };
                *load = Load::new(std::mem::take(&mut load.uri), load.route);
                load.size = Some(cost.bytes);
                load.set_stage(Stage::Build(clouds));
            }
            (Outcome::Built(clouds, build, _claim), Target::Content(content)) => {
                self.add(content, &clouds, build)?;
                self.resize_landing();
                return Ok(false);
            }
            (Outcome::Dropped(cost), Target::Content(content)) => {
                self.note_size(cost.bytes);
                return self.put_off(content, cost).map(|()| false);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Gives the load of the tileset that the endpoint at `url` names.
    fn follow(&mut self, url: &str, endpoint: Endpoint) -> Result<Load> {
        ensure!(self.access.lease.is_none(), Malformed, "the asset is itself an endpoint's reply");
        self.access.follow(url, &endpoint)?;
        self.step.attributions = endpoint.attributions;
        Ok(Load::new(endpoint.url, Route::Request))
    }

    fn take_root(&mut self, tileset: Tileset, parcel: Option<Parcel>, root: &Load) -> Result<()> {
        let is_lone = parcel.is_some();
        if let (Some(content), Some(parcel)) = (tileset.lone_content(), parcel) {
            let mut load = Load::new(root.uri.clone(), root.route);
            load.set_stage(Stage::Decode(parcel));
            self.loads.insert(Target::Content(content), load);
            tileset.set_state(content, ContentState::Loading)?;
        }
        let selector = Selector::new(&tileset);
        self.source = Some(Source {
            tileset,
            selector,
            is_lone,
            cameras: Vec::new(),
            overhead: 0,
            allowed_for: 0,
        });
        Ok(())
    }

    /// What to do about a glTF that needs another file.
    fn stage_for(&self, mut parcel: Parcel, reference: String) -> Result<Stage> {
        ensure!(
            parcel.others.len() < MAX_OTHERS && parcel.size() as u64 <= self.options().max_memory,
            Limit,
            "the glTF names more than {MAX_OTHERS} files, or more than fit the memory limit"
        );
        match uri::resolve(&parcel.url, &reference)
            .and_then(|url| self.access.check(&url).map(|()| url))
        {
            Ok(url) => Ok(Stage::FetchOther(parcel, reference, url)),
            Err(fault) => {
                parcel.others.push((reference, Err(fault)));
                Ok(Stage::Decode(parcel))
            }
        }
    }

    /// Leaves it to the selection, which now knows its size, to ask for a content again.
    fn put_off(&self, content: ContentId, cost: Cost) -> Result<()> {
        let Some(Source { tileset, .. }) = &self.source else { return Ok(()) };
        if tileset.known_size(content).is_none() {
            tileset.set_measures(content, cost, 0.0)?;
        }
        tileset.set_state(content, ContentState::Unloaded)
    }

    fn add(&mut self, content: ContentId, clouds: &Arc<Clouds>, build: Build) -> Result<()> {
        let Some(Source { tileset, .. }) = &self.source else { return Ok(()) };
        let (points, area) = (clouds.points(), build.area);
        let (name, problems) = (clouds.name.as_str(), &mut self.step.problems);
        self.log.add_style_warnings(&self.look, build.look, &build.warnings, name, problems);
        self.restyling.is_due |= build.look < self.look.number;
        let stride = self.worker.options().layout.stride;
        let bytes = self.scene.add(content, clouds.clone(), build, stride, &mut self.step)?;
        tileset.set_measures(content, Cost { points, bytes }, area)?;
        tileset.set_state(content, ContentState::Ready { points })?;
        self.note_size(bytes);

        let problems = &mut self.step.problems;
        self.log.add_tile_warnings(&clouds.warnings, name, problems);
        let loss = clouds.loss.clone().map(|loss| Problem::about(loss, name, 0));
        problems.extend(loss.filter(|loss| self.log.is_first_of_its_kind(loss)));
        Ok(())
    }
}
