//! `antenna bundle`, `antenna report` and `antenna hepdata`: a run, and then one more file.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::Args;
use flow::store::files::{self, Access};
use flow::store::remote::bundle::{self, Contents};
use flow::store::remote::zip_file::write_zip;
use indicatif::DecimalBytes;

use super::compute::{Compute, Finished};
use super::terminal::{say, say_note};
use crate::publish::hepdata;
use crate::publish::html::Page;
use crate::run::failure::Failure;

#[derive(Args)]
pub struct Publish {
    #[command(flatten)]
    compute: Compute,
    /// The file to write [default: in the output folder, named after the pipeline]
    file: Option<PathBuf>,
}

impl Publish {
    fn with(
        &self,
        ending: &str,
        write: impl FnOnce(&Finished, &Path) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let path = self.file.clone().unwrap_or_else(|| self.compute.usual_file(ending));
        let finished = self.compute.run(None, None, Some(&path))?;
        if self.file.is_some() && path.is_file() {
            say_note(&format!("this replaces {}", path.display()));
        }
        let (written, concluded) = (write(&finished, &path), finished.conclude());
        written.inspect(|()| say(format!("  {}", path.display()))).and(concluded)
    }

    pub fn bundle(&self, with_inner_tables: bool) -> Result<(), Failure> {
        self.with(".zip", |Finished { loaded, cache, report, files, .. }, path| {
            if !report.failures.is_empty() {
                return Err(Failure::Other("an incomplete run is not bundled".to_owned()));
            }
            // A result that is missing from the cache must fail the bundle. An inner task need not.
            let mut artifacts = report.parcels(report.results.iter().copied());
            if with_inner_tables {
                let results =
                    HashSet::<_>::from_iter(artifacts.iter().map(|parcel| parcel.file.key));
                artifacts = report.parcels(report.tasks.iter().map(|(task, _)| *task));
                artifacts.retain(|parcel| {
                    results.contains(&parcel.file.key)
                        || parcel.tasks.iter().all(|&key| cache.provenance(key).is_ok())
                });
            }
            let results = files
                .iter()
                .map(PathBuf::as_path)
                .filter(|file| file.extension().is_some_and(|extension| extension != "parquet"));
            let inputs = loaded.pipeline.files_to_share()?;
            let contents =
                Contents { artifacts, results: results.collect(), ..loaded.contents(inputs) };
            Ok(bundle::write(path, cache, contents)?)
        })
    }

    pub fn report(&self) -> Result<(), Failure> {
        self.with(".html", |Finished { loaded, cache, report, .. }, path| {
            let page = Page {
                title: &loaded.origin.1,
                text: &loaded.text,
                set: &loaded.set,
                pipeline: &loaded.pipeline,
                report,
                cache,
            };
            Ok(files::write(path, page.html().as_bytes(), Access::Usual)?)
        })
    }

    pub fn hepdata(&self) -> Result<(), Failure> {
        let files = |finished: &Finished| {
            hepdata::files(&finished.report.outputs)
                .map_err(|error| Failure::Other(error.to_string()))
        };
        self.with("-hepdata.zip", |finished, path| match files(finished)? {
            members if members.is_empty() => Err(Failure::Other(
                "no table of results is written; give one an `output`".to_owned(),
            )),
            members => {
                write_zip(path, members.into_iter().map(Ok))?;
                match path.metadata().map_or(0, |file| file.len()) {
                    size if size > hepdata::MAX_UPLOAD_BYTES => Err(Failure::Other(format!(
                        "{} has {}, and HEPData takes at most {}; submit fewer curves or points",
                        path.display(),
                        DecimalBytes(size),
                        DecimalBytes(hepdata::MAX_UPLOAD_BYTES)
                    ))),
                    _ => Ok(()),
                }
            }
        })
    }
}
