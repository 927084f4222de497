//! Decides what a failure means: another try, a new token, an outage, or the end of a file.

use super::Stream;
use super::load::{Load, Route, Run, Stage, Target};
use super::problems::Problem;
use super::retry::TIME_OUT;
use super::task::Refusal;
use crate::base::{Error, ErrorKind, Location, Result, error};
use crate::tileset::ContentState;

/// One file is given up after so many tokens have expired on it.
const MAX_REFUSALS: u32 = 4;

impl Stream {
    /// Takes back the requests that the host has left unanswered for too long.
    pub(super) fn time_out(&mut self) -> Result<()> {
        let is_late = |(&target, load): (&Target, &Load)| {
            Some((target, load.run.filter(|run| run.start + run.time_out <= self.now)?))
        };
        for (target, run) in Vec::from_iter(self.loads.iter().filter_map(is_late)) {
            if self.withdraw(target)?
                && let Some(mut load) = self.loads.remove(&target)
            {
                load.run = None;
                self.pace.note_time_out(run.time_out);
                let fault = error!(Io, "the request got no reply in {:.0} seconds", run.time_out);
                self.take_refusal(
                    target,
                    load,
                    run,
                    Refusal { status: 0, retry_after: Some(0.0), fault },
                )?;
            }
        }
        Ok(())
    }

    /// Notes that a server has answered. If it was down, all that waits for it may go on at once.
    pub(super) fn note_answer(&mut self, target: Target, load: &Load, run: Run) -> Result<()> {
        let is_leased = target != Target::Token && self.access.is_leased(&load.origin);
        if let Some(lease) =
            self.access.lease.as_mut().filter(|it| is_leased && it.number == run.lease)
        {
            lease.has_worked = true;
        }
        self.pace.note_reply(self.now - run.start);
        self.revive(load, run)
    }

    fn revive(&mut self, answered: &Load, run: Run) -> Result<()> {
        if !self.servers.succeed(&answered.origin, self.now) {
            return Ok(());
        }
        let (mut untried, mut lost) = (Vec::new(), Vec::new());
        for (&target, load) in
            self.loads.iter_mut().filter(|(_, load)| load.origin == answered.origin)
        {
            load.retry.due = self.now;
            // The link is quick, so what was sent long before this went into the outage.
            let is_lost = |other: Run| {
                self.now - run.start < TIME_OUT / 4.0 && other.start < run.start - TIME_OUT / 4.0
            };
            lost.extend((load.is_request() && load.run.is_some_and(is_lost)).then_some(target));
            let is_untried = load.run.is_none() && load.retry.failures + load.redirects() == 0;
            if is_untried && matches!((target, load.stage()), (Target::Content(_), Stage::Fetch)) {
                untried.push(target);
            }
        }
        for target in lost {
            if self.withdraw(target)? {
                self.loads.entry(target).and_modify(|load| load.run = None);
            }
        }
        // The selection lists these again, in their proper order.
        untried.into_iter().try_for_each(|target| self.abandon(target))
    }

    pub(super) fn take_refusal(
        &mut self,
        target: Target,
        mut load: Load,
        run: Run,
        refusal: Refusal,
    ) -> Result<()> {
        if refusal.retry_after.is_some() {
            return self.retry(target, load, run, refusal);
        }
        self.revive(&load, run)?;
        let has_expired =
            refusal.status == 401 && target != Target::Token && self.access.is_leased(&load.origin);
        if !has_expired {
            return self.fail(target, load, refusal.fault, refusal.status);
        }
        (load.refusals, load.doubt) = (load.refusals + 1, Some((run.lease, refusal.fault)));
        self.loads.insert(target, load);
        Ok(())
    }

    fn retry(&mut self, target: Target, mut load: Load, run: Run, refusal: Refusal) -> Result<()> {
        self.servers.fail(&load.origin, self.now, refusal.retry_after.unwrap_or_default());
        load.retry.fail(self.now, run.task.to_bits());
        if self.is_stalled(&load) && !std::mem::replace(&mut self.log.is_in_outage, true) {
            let fault = refusal
                .fault
                .reworded(format_args!("{}, and the stream keeps trying", refusal.fault));
            self.step.problems.push(Problem::about(fault, load.url(), refusal.status));
        }
        if let (Target::Content(content), Some(source), true) =
            (target, &self.source, load.retry.is_lasting)
        {
            source.tileset.set_ailing(content)?;
        }
        // A redirect may lead to a URL that is signed for a short time.
        load.redirect_to(None);
        self.loads.insert(target, load);
        Ok(())
    }

    /// Goes on with the loads that have had a 401. A token that has worked has expired, but one that
    /// is new and has never worked will not, so a second 401 with such a one is final.
    pub(super) fn resolve_doubts(&mut self) -> Result<()> {
        let doubted = self.loads.iter().filter(|(_, load)| load.doubt.is_some());
        for target in Vec::from_iter(doubted.map(|(&target, _)| target)) {
            let (Some(lease), Some(load)) = (&self.access.lease, self.loads.get(&target)) else {
                continue;
            };
            let is_outdated =
                load.doubt.as_ref().is_some_and(|(number, _)| *number != lease.number);
            let endpoint =
                lease.endpoint.clone().filter(|_| load.refusals == 1 || lease.has_worked);
            let is_renewed = is_outdated || self.loads.contains_key(&Target::Token);
            // A reply that is still being decoded may yet show that the token works.
            let may_tell = |other: &Load| {
                other.run.is_some() && other.is_request() && other.origin == load.origin
            };
            if !is_renewed && endpoint.is_none() && self.loads.values().any(may_tell) {
                continue;
            }
            let Some(mut load) = self.loads.remove(&target) else { continue };
            let Some((_, fault)) = load.doubt.take() else { continue };
            if load.refusals > MAX_REFUSALS || !is_renewed && endpoint.is_none() {
                self.fail(target, load, fault, 401)?;
                continue;
            }
            if let Some(url) = endpoint.filter(|_| !is_renewed) {
                self.loads.insert(Target::Token, Load::new(url, Route::Request));
            }
            self.loads.insert(target, load);
        }
        Ok(())
    }

    /// For a file that has come, and cannot be read.
    pub(super) fn take_fault(
        &mut self,
        target: Target,
        mut load: Load,
        run: Run,
        fault: Error,
    ) -> Result<()> {
        // The endpoint has answered well before, so this is more likely a captive portal.
        if target == Target::Token && fault.is_fault_of_file() {
            return self.retry(target, load, run, Refusal { status: 0, retry_after: None, fault });
        } else if fault.kind() != ErrorKind::Truncated || !load.may_retry_if_cut() {
            return self.fail(target, load, fault, 0);
        }
        load.cuts += 1;
        load.retry.fail(self.now, run.task.to_bits());
        load.retry.is_lasting = false;
        load.set_stage(Stage::Fetch);
        self.loads.insert(target, load);
        Ok(())
    }

    /// Gives a file up for good. `status` is that of its reply, or 0.
    fn fail(&mut self, target: Target, mut load: Load, fault: Error, status: u16) -> Result<()> {
        if let Stage::FetchOther(..) = load.stage() {
            // The glTF may be able to do without it.
            load.add_other(Err(fault));
            self.loads.insert(target, load);
            return Ok(());
        }
        // A file that did not fit may be tried again when there is room.
        let may_return = fault.is_lifted_by_max_memory();
        // The failure to read a local root has named it already.
        let is_named = fault.message().ends_with(&format!(" {}", Location(&load.uri)));
        let problem = Problem::about(fault, if is_named { "" } else { &load.uri }, status);
        match (target, &self.source, &mut self.access.lease) {
            (Target::Content(content), Some(source), _) if !source.is_lone => {
                source.tileset.set_state(content, ContentState::Failed)?;
                let is_new_file = may_return || self.log.add_failure(&load.uri);
                // These have one cause, however many files they cost.
                let is_shared = may_return || [401, 403].contains(&status);
                if is_new_file && (!is_shared || self.log.is_first_of_its_kind(&problem)) {
                    self.step.problems.push(problem);
                }
            }
            (Target::Token, _, Some(lease)) => {
                lease.endpoint = None;
                self.step.problems.push(problem);
            }
            _ => self.give_up(problem)?,
        }
        Ok(())
    }

    /// Ends the whole stream.
    pub(super) fn give_up(&mut self, problem: Problem) -> Result<()> {
        self.has_failed = true;
        self.step.problems.push(problem);
        for target in Vec::from_iter(self.loads.keys().copied()) {
            self.withdraw(target)?;
        }
        self.loads.clear();
        Ok(())
    }
}
