//! One run of a pipeline for another program, which gets its tables and figures in memory.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use flow::execute::{Progress, Status};
use flow::store::cache::Cache;
use flow::store::memory::MemoryStore;
use flow::store::remote::interface::Notify;
use physics::numerics::interrupt::stop_if;
use table::{BadColumn, Table};

use super::repeats::{Repeat, Repeatable};
use super::workers::Running;
use crate::output::files::Output;
use crate::output::pictures;
use crate::parameters::overrides::Override;
use crate::run::failure::Failure;
use crate::run::job::{Job, Listener, check_cache};
use crate::run::loaded::Loaded;
use crate::run::session::{Options, Report};
use crate::yaml::given::Given;
use crate::yaml::remarks::{Remark, Remarks};
use crate::yaml::source::Source;
use crate::yaml::text::printable;

/// The in-memory cache. It fits the solves of a few hundred curves, yet a sampler can run many processes.
static MEMORY: MemoryStore = MemoryStore::new(256 << 20);
/// What messages and the cache's notes call a pipeline that has no file.
const UNNAMED: &str = "pipeline";

pub enum Script {
    /// A file, a bundle, or the name of a built-in pipeline.
    Named(PathBuf),
    Given(Given),
}

pub struct Call {
    pub script: Script,
    /// The folder that relative file names in the given values refer to.
    pub folder: PathBuf,
    pub set: Vec<(String, Given)>,
    pub stage: Option<String>,
    /// The cache's folder. Without it, tables are kept in memory, and `out` and `remote` are ignored.
    pub cache: Option<PathBuf>,
    pub out: Option<PathBuf>,
    pub remote: Option<String>,
    /// The number of threads. 0 means one for each core.
    pub jobs: usize,
}

/// A figure's files, by their extensions.
pub type Formats = Vec<(&'static str, Vec<u8>)>;

#[derive(Default)]
pub struct Outputs {
    pub tables: Vec<(String, Table)>,
    pub figures: Vec<(String, Formats)>,
    pub files: Vec<PathBuf>,
    /// The curves that missed their tolerance.
    pub shortfalls: Vec<String>,
    /// The number of tasks that were computed.
    pub computed: usize,
    pub reused: usize,
}

pub enum Fault {
    BadInput(String),
    File(String),
    Other(String),
}

pub struct Answer {
    /// Notes and warnings. They are kept after a failure too, as they may explain it.
    pub remarks: Vec<Remark>,
    pub outcome: Result<Outputs, Fault>,
}

/// Clears the in-memory cache.
pub fn forget() {
    MEMORY.clear();
}

#[derive(Clone, Copy)]
struct Host<'a> {
    remarks: &'a Remarks,
    is_stopped: &'a AtomicBool,
}

impl Progress for Host<'_> {
    fn starting(&self) {
        stop_if(self.is_stopped);
    }

    fn finished(&self) {
        stop_if(self.is_stopped);
    }
}

impl Listener for Host<'_> {
    // The caller may wait for a minute, and should know why.
    const NOTIFY: Notify = |text| drop(writeln!(std::io::stderr(), "note: {}", printable(text)));

    fn progress(&self, _: &str) -> impl Progress {
        *self
    }

    fn fetched(&self, artifacts: usize, remote: &str) {
        self.remarks.add(Remark::Note(format!("artifacts fetched from {remote}: {artifacts}")));
    }

    fn hear(&self, remarks: &[Remark]) {
        remarks.iter().for_each(|remark| self.remarks.add(remark.clone()));
    }
}

impl Call {
    pub fn start(self) -> Result<Running<Answer>, Fault> {
        let work = |call: Self, is_stopped: &AtomicBool| {
            let remarks = Remarks::default();
            let outcome =
                call.run(Host { remarks: &remarks, is_stopped }).map_err(|failure| match failure {
                    Failure::BadInput(_) => Fault::BadInput(failure.to_string()),
                    Failure::File(_) => Fault::File(failure.to_string()),
                    Failure::Other(_) | Failure::Tolerance => Fault::Other(failure.to_string()),
                });
            Answer { remarks: remarks.all(), outcome }
        };
        Running::start(self.jobs, move |is_stopped| work(self, is_stopped))
            .map_err(|error| Fault::Other(format!("cannot start the threads: {error}")))
    }

    fn run(self, host: Host<'_>) -> Result<Outputs, Failure> {
        let (Script::Given(pipeline), None, [], None) =
            (&self.script, &self.cache, &self.set[..], &self.stage)
        else {
            return self.compute(host).map(|(outputs, _)| outputs);
        };
        let repeat = Repeat::of(pipeline);
        if let Some(Repeatable { name, table, remarks, shortfalls }) = repeat.recall(&MEMORY) {
            host.hear(&remarks);
            return Ok(Outputs { tables: vec![(name, table)], shortfalls, ..Outputs::default() });
        }
        let (outputs, has_read_files) = self.compute(host)?;
        if let ([only], [], false) = (&outputs.tables[..], &outputs.figures[..], has_read_files) {
            let ((name, table), shortfalls) = (only.clone(), outputs.shortfalls.clone());
            repeat
                .keep(&MEMORY, Repeatable { name, table, remarks: host.remarks.all(), shortfalls });
        }
        Ok(outputs)
    }

    /// Runs the pipeline. Returns its outputs, and whether it has read any input file.
    fn compute(self, host: Host<'_>) -> Result<(Outputs, bool), Failure> {
        let source = |name: &str| {
            let source = Source {
                is_file: false,
                remarks: host.remarks.clone(),
                ..Source::new(name.to_owned(), String::new())
            };
            Arc::new(source.in_folder(&self.folder))
        };
        let set = self
            .set
            .into_iter()
            .map(|(target, value)| Override { value: value.into_node(source(&target)), target });
        let loaded = match self.script {
            Script::Named(path) => Loaded::new(&path, &[], set.collect(), host.remarks)?,
            Script::Given(root) => {
                let origin = (self.folder.display().to_string(), UNNAMED.to_owned());
                Loaded::of_data(&root.into_node(source(UNNAMED)), set.collect(), origin)?
            }
        };
        let (loaded, stage) = (&loaded, self.stage.as_deref());
        let (report, files) = match self.cache {
            Some(folder) => {
                host.hear(check_cache(&folder)?.as_slice());
                let (cache, out, remote) =
                    (&Cache::at(folder), self.out.as_deref(), self.remote.as_deref());
                Job { loaded, cache, out, remote, stage, shard: None, also: None }.run(&host)?
            }
            None => {
                let options = Options {
                    cache: &MEMORY,
                    progress: &host,
                    dry: false,
                    origin: loaded.origin.clone(),
                };
                (loaded.study(stage)?.run(options), Vec::new())
            }
        };
        host.hear(&report.remarks);
        host.hear(&Vec::from_iter(report.cache_faults().map(Remark::Warning)));
        match &report.failures[..] {
            [] => {
                let outputs = outputs(report).map_err(|error| Failure::Other(error.to_string()))?;
                Ok((Outputs { files, ..outputs }, !loaded.pipeline.paths().is_empty()))
            }
            [only] => Err(Failure::Other(only.clone())),
            [first, more @ ..] => {
                Err(Failure::Other(format!("{first}; and {} more failed", more.len())))
            }
        }
    }
}

fn outputs(report: Report) -> Result<Outputs, BadColumn> {
    let [computed, reused] =
        [Status::Computed, Status::Reused].map(|status| report.with(status).count());
    let mut all = Outputs { computed, reused, shortfalls: report.shortfalls, ..Outputs::default() };
    for output in report.outputs {
        match output {
            Output::Table(table) => {
                all.tables.push((table.name, table.layout.stack(0, &table.tables)?))
            }
            Output::Figure { name, table } => {
                all.figures.push((
                    name,
                    pictures::files(&table)?
                        .map(|(format, bytes)| (format, bytes.to_vec()))
                        .collect(),
                ));
            }
        }
    }
    Ok(all)
}
