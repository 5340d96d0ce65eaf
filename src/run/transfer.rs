//! Moves what a pipeline needs between the cache and a remote.
//!
//! Every artifact is written atomically, so a transfer that is run again resumes where it stopped.

use std::collections::HashSet;
use std::sync::OnceLock;

use flow::execute::{Progress, Status};
use flow::store::cache::Cache;
use flow::store::key::Key;
use flow::store::pack::Parcel;
use flow::store::remote::interface::{Remote, RemoteError, fetch};
use rayon::prelude::*;

use super::session::Report;
use crate::yaml::diagnostic::Diagnostic;

/// The number of parallel transfers. They wait on the network, so the number of cores is irrelevant.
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
    /// The number of tasks that a run would still have to compute.
    pub missing: usize,
    /// The errors of refused files, followed by the error that ended the transfer, if any.
    pub faults: Vec<RemoteError>,
}

pub struct Transfer<'a> {
    pub cache: &'a Cache,
    pub remote: &'a dyn Remote,
    pub progress: &'a dyn Progress,
    pub scope: Scope,
}

impl Transfer<'_> {
    /// Calls `send`, which returns the bytes moved, on each of `files`. Returns false if the remote fails.
    fn each<F: Sync>(
        &self,
        files: &[F],
        tally: &mut Tally,
        send: impl Fn(&F) -> Result<Option<usize>, RemoteError> + Sync,
    ) -> bool {
        let fatal = OnceLock::new();
        let attempt = |file: &F| {
            let outcome = fatal.get().is_none().then(|| send(file));
            self.progress.finished();
            match outcome? {
                Err(error) if !matches!(error, RemoteError::Refused { .. }) => {
                    fatal.set(error).ok().and(None)
                }
                other => other.transpose(),
            }
        };
        self.progress.scheduled(files.len());
        let all = || files.par_iter().with_max_len(1).filter_map(attempt).collect::<Vec<_>>();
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

    fn wanted(&self, report: &Report) -> Vec<Parcel> {
        match self.scope {
            Scope::Everything => report.parcels(report.tasks.iter().map(|(task, _)| *task)),
            Scope::Results | Scope::ForRun => report.parcels(report.results.iter().copied()),
        }
    }

    /// Fetches what `plan` lacks. A result may call for finer solver grids, so it plans again until nothing
    /// is new.
    pub fn pull(&self, plan: impl Fn() -> Result<Report, Diagnostic>) -> Result<Tally, Diagnostic> {
        let (mut tally, mut tried) = (Tally::default(), HashSet::new());
        let receive = |&key: &Key| {
            let Some(bytes) = fetch(self.remote, key)? else { return Ok(None) };
            self.cache.admit(key, &bytes)?;
            Ok(Some(bytes.len()))
        };
        loop {
            let report = plan()?;
            let mut lacking = |mut parcels: Vec<Parcel>| -> Vec<Key> {
                parcels.retain(|parcel| tried.insert(parcel.file.key));
                let is_lacking = |parcel: &&Parcel| {
                    parcel.tasks.iter().any(|&key| self.cache.provenance(key).is_err())
                };
                let parcels: Vec<&Parcel> = parcels.par_iter().filter(is_lacking).collect();
                // A pack made for another pipeline may still hold some of the members that this one needs.
                let mut packs = Vec::from_iter(
                    parcels.iter().flat_map(|parcel| self.remote.packs_for(parcel.tasks[0])),
                );
                packs.retain(|&pack| tried.insert(pack) && self.cache.inspect(pack).is_err());
                parcels.iter().map(|parcel| parcel.file.key).chain(packs).collect()
            };
            let mut round = lacking(self.wanted(&report));
            if round.is_empty() && self.scope == Scope::ForRun {
                round = lacking(report.parcels(report.with(Status::Pending)));
            }
            tally.missing = report.with(Status::Pending).count();
            if round.is_empty() || !self.each(&round, &mut tally, receive) {
                return Ok(tally);
            }
        }
    }

    pub fn push(&self, report: &Report, overwrite: bool) -> Tally {
        let mut tally = Tally { missing: report.with(Status::Pending).count(), ..Tally::default() };
        self.each(&self.wanted(report), &mut tally, |parcel| {
            let key = parcel.file.key;
            if !parcel.tasks.iter().all(|&task| self.cache.has(task))
                || (!overwrite && self.remote.has(key)?)
            {
                return Ok(None);
            }
            let refused = |miss: flow::store::cache::Miss| RemoteError::Refused {
                name: self.cache.path(key).display().to_string(),
                cause: miss.to_string(),
            };
            let bytes = self.cache.sound_bytes_of(parcel).map_err(refused)?;
            let size = bytes.len();
            self.remote.put(key, bytes).map(|()| Some(size))
        });
        tally
    }
}
