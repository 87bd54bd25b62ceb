//! Brings a job of an earlier session back to where it was, or as near as its files allow.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Duration;

use super::active::{Active, Flight};
use super::history::{Fate, JobHistory};
use super::jobs::Pending;
use super::journal::{self, Record};
use super::{Ending, Error, Job, JobId, Run};
use crate::engine::{Action, Engine, RunError};
use crate::net::{Object, Outcome, Value, Workflow};
use crate::ssi::store;

/// The objects that calls made, each with the index of its completion.
type Made = Vec<(usize, Object)>;

impl Run {
    /// Only a finished job stays ended: one that failed or ran out of time goes on, perhaps with other options.
    pub(super) fn restore(
        &mut self,
        mut past: JobHistory,
        workflow: &Arc<Workflow>,
        timeout: Option<Duration>,
    ) -> Result<(), Error> {
        let id = JobId(self.labels.len());
        self.labels.push(past.label.clone());
        past.inputs.iter().for_each(|(_, value)| self.ledger.keep(value));
        if let Some((_, end)) = past.end.take()
            && let Ending::Finished(outputs) = &end.result
            && self.verify(outputs.iter().flat_map(|port| &port.1)).is_ok()
        {
            outputs.iter().flat_map(|port| &port.1).for_each(|value| self.ledger.keep(value));
            self.ended.push_back(end);
            return Ok(());
        }
        self.verify(past.inputs.iter().map(|input| &input.1)).map_err(|error| {
            Error::Damaged(format!("{error}; it is an input of {}, and cannot be computed again", past.label))
        })?;
        let pending = match self.replay_soundly(id, &mut past, workflow)? {
            Some(mut job) => {
                let ran = past.attempts.iter().filter(|attempt| attempt.fate == Some(Fate::Cancelled));
                let ran = ran.map(|attempt| attempt.call).chain(past.completions.iter().map(|done| done.call));
                job.calls = ran.filter(|call| !job.flights.contains_key(call)).collect::<BTreeSet<_>>().len() as u64;
                let last = past.attempts.iter().flat_map(|attempt| &attempt.spans).map(|span| span.end).max();
                job.earlier =
                    last.zip(past.admitted).map_or(Duration::ZERO, |(last, first)| last.saturating_sub(first));
                job.timeout = timeout;
                Pending::Replayed(Box::new(job))
            }
            None => Pending::New(
                past.net,
                Job { label: past.label, workflow: workflow.clone(), inputs: past.inputs, timeout },
            ),
        };
        self.pending.push_back((id, pending));
        Ok(())
    }

    fn verify<'a>(&self, values: impl Iterator<Item = &'a Value>) -> Result<(), store::Error> {
        let mut objects = Vec::new();
        values.for_each(|value| value.for_each_object(&mut |object| objects.push(object.clone())));
        objects.iter().try_for_each(|object| store::verify(self.objects(), object).map(drop))
    }

    /// Replays as many completions as leave only tokens whose files are sound; nothing if that is none.
    ///
    /// The call that made a lost file needs its own inputs, whose files may have been deleted as spent, and so on
    /// back. Going back by steps that double keeps the number of replays logarithmic.
    fn replay_soundly(
        &mut self,
        id: JobId,
        past: &mut JobHistory,
        workflow: &Arc<Workflow>,
    ) -> Result<Option<Active>, Error> {
        let (mut keep, mut stride, mut first_loss) = (past.completions.len(), 1, None);
        let mut sound = BTreeMap::new();
        let job = loop {
            if keep == 0 {
                break None;
            }
            let (job, made) = self.replay(past, keep, workflow)?;
            let live: Made = made.into_iter().filter(|(_, object)| Arc::strong_count(&object.0) > 1).collect();
            let mut is_sound = |object: &Object| {
                *sound.entry(object.name.clone()).or_insert_with(|| {
                    store::verify(self.objects(), object).map_err(|error| first_loss.get_or_insert(error)).is_ok()
                })
            };
            let Some((birth, _)) = live.iter().find(|(_, object)| !is_sound(object)) else {
                live.into_iter().for_each(|(_, object)| self.ledger.track(Some(id), &object.into()));
                break Some(job);
            };
            keep = keep.saturating_sub(stride).min(*birth);
            stride *= 2;
        };
        if let Some(loss) = first_loss {
            let (again, all) = (past.completions.len() - keep, past.completions.len());
            tracing::warn!("{loss}; to compute it again, {again} of {all} finished calls will be repeated");
            self.journal.record(self.clock.now(), &Record::Rewind { job: id, keep });
            past.rewind(keep);
        }
        Ok(job)
    }

    fn replay(&self, past: &JobHistory, keep: usize, workflow: &Arc<Workflow>) -> Result<(Active, Made), Error> {
        let astray = |detail: &dyn std::fmt::Display| {
            let (folder, release) = (self.directory().display(), &self.directory.manifest.singflow);
            Error::Damaged(format!("the journal of {folder} (by singflow {release}) does not fit its net: {detail}"))
        };
        let engine = Engine::new(workflow.clone(), past.inputs.clone(), self.settings.seed);
        let mut job = Active::new(past.net, engine.map_err(|error| astray(&error))?, None);
        let mut made = Made::new();
        for (index, completion) in past.completions[..keep].iter().enumerate() {
            catch_up(&mut job, completion.firings).map_err(|error| astray(&error))?;
            let digest = job.flights.remove(&completion.call).map(|flight| journal::digest(&flight.call));
            if digest != Some(completion.digest) || job.engine.firings() != completion.firings {
                return Err(astray(&format!("call {} is not the one recorded", completion.call.0)));
            }
            let outcome = detach(&completion.outcome).map_err(|error| astray(&error))?;
            if let Outcome::Done(values) = &outcome {
                let mut note = |object: &Object| made.push((index, object.clone()));
                values.iter().flatten().for_each(|value| value.for_each_object(&mut note));
            }
            job.engine.complete(completion.call, outcome).map_err(|error| astray(&error))?;
        }
        // A net that fails here does so again when the job goes on.
        let _ = catch_up(&mut job, past.firings_after(keep));
        Ok((job, made))
    }
}

fn catch_up(job: &mut Active, firings: u64) -> Result<(), RunError> {
    let mut actions = Vec::new();
    job.engine.advance_to(firings, &mut actions)?;
    for action in actions {
        match action {
            Action::Start(call) => job.flights.insert(call.id, Flight::new(call)),
            Action::Cancel(call) => job.flights.remove(&call),
        };
    }
    Ok(())
}

/// A copy that shares no handle with the original, so that counting references tells which are still tokens.
fn detach(outcome: &Outcome) -> serde_json::Result<Outcome> {
    serde_json::from_slice(&serde_json::to_vec(outcome)?)
}
