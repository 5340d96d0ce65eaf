//! Moves what a pipeline needs between the cache and a remote.
//!
//! Every artifact lands whole, so a transfer that is run again resumes where it stopped.

use std::collections::HashSet;
use std::sync::OnceLock;

use flow::execute::{Progress, Status};
use flow::graph::TaskId;
use flow::store::cache::Cache;
use flow::store::key::Key;
use flow::store::remote::interface::{Remote, RemoteError, fetch};
use rayon::prelude::*;

use super::session::Report;
use crate::yaml::diagnostic::Diagnostic;

/// Transfers wait on the network, so they do not go by the number of cores.
const STREAMS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// Every task, so that the other side can also vary the study cheaply.
    Everything,
    /// The tasks that the outputs are made of.
    Results,
    /// The results, and what is needed to compute those that the remote lacks.
    ForRun,
}

#[derive(Default)]
pub struct Tally {
    pub moved: usize,
    pub bytes: u64,
    /// Tasks that a run would still have to compute.
    pub missing: usize,
    /// Files that were refused, and last the fault that ended the transfer, if one did.
    pub faults: Vec<RemoteError>,
}

pub struct Transfer<'a> {
    pub cache: &'a Cache,
    pub remote: &'a dyn Remote,
    pub progress: &'a dyn Progress,
    pub scope: Scope,
}

fn keys(report: &Report, tasks: impl Iterator<Item = TaskId>) -> Vec<Key> {
    tasks.map(|task| report.graph[task].key).collect()
}

impl Transfer<'_> {
    /// Calls `send` for each key. It returns the bytes moved. False if the remote has failed.
    fn each(
        &self,
        keys: &[Key],
        tally: &mut Tally,
        send: impl Fn(Key) -> Result<Option<usize>, RemoteError> + Sync,
    ) -> bool {
        let fatal = OnceLock::new();
        let attempt = |&key: &Key| {
            let outcome = fatal.get().is_none().then(|| send(key));
            self.progress.finished();
            match outcome? {
                Err(error) if !matches!(error, RemoteError::Refused { .. }) => {
                    fatal.set(error).ok().and(None)
                }
                other => other.transpose(),
            }
        };
        self.progress.scheduled(keys.len());
        let all = || keys.par_iter().with_max_len(1).filter_map(attempt).collect::<Vec<_>>();
        for outcome in rayon::ThreadPoolBuilder::new()
            .num_threads(STREAMS)
            .build()
            .map_or_else(|_| all(), |pool| pool.install(all))
        {
            match outcome {
                Ok(bytes) => {
                    (tally.moved, tally.bytes) = (tally.moved + 1, tally.bytes + bytes as u64)
                }
                Err(refusal) => tally.faults.push(refusal),
            }
        }
        let is_alive = fatal.get().is_none();
        tally.faults.extend(fatal.into_inner());
        is_alive
    }

    fn wanted(&self, report: &Report) -> Vec<Key> {
        match self.scope {
            Scope::Everything => keys(report, report.tasks.iter().map(|(task, _)| *task)),
            Scope::Results | Scope::ForRun => keys(report, report.results.iter().copied()),
        }
    }

    /// A result may call for finer grids, so the pipeline is planned again until nothing is new.
    pub fn pull(&self, plan: impl Fn() -> Result<Report, Diagnostic>) -> Result<Tally, Diagnostic> {
        let (mut tally, mut tried) = (Tally::default(), HashSet::new());
        let receive = |key: Key| {
            let Some(bytes) = fetch(self.remote, key)? else { return Ok(None) };
            self.cache.admit(key, &bytes)?;
            Ok(Some(bytes.len()))
        };
        loop {
            let report = plan()?;
            let mut lacking = |keys: Vec<Key>| -> Vec<Key> {
                let new: Vec<Key> = keys.into_iter().filter(|&key| tried.insert(key)).collect();
                new.into_par_iter().filter(|&key| self.cache.inspect(key).is_err()).collect()
            };
            let mut round = lacking(self.wanted(&report));
            if round.is_empty() && self.scope == Scope::ForRun {
                round = lacking(keys(&report, report.with(Status::Pending)));
            }
            tally.missing = report.with(Status::Pending).count();
            if round.is_empty() || !self.each(&round, &mut tally, receive) {
                return Ok(tally);
            }
        }
    }

    pub fn push(&self, report: &Report, overwrite: bool) -> Tally {
        let mut tally = Tally { missing: report.with(Status::Pending).count(), ..Tally::default() };
        self.each(&self.wanted(report), &mut tally, |key| {
            if !self.cache.has(key) || (!overwrite && self.remote.has(key)?) {
                return Ok(None);
            }
            let refused = |miss: flow::store::cache::Miss| RemoteError::Refused {
                name: self.cache.path(key).display().to_string(),
                cause: miss.to_string(),
            };
            let bytes = self.cache.sound_bytes(key).map_err(refused)?;
            let size = bytes.len();
            self.remote.put(key, bytes).map(|()| Some(size))
        });
        tally
    }
}
