//! `antenna init`

use std::fs;
use std::path::PathBuf;

use clap::Args;
use flow::store::files::{self, Access, FileError};

use super::terminal::{print, say};
use crate::kinds::schema::schema;
use crate::pipeline::builtin::{SHIPPED, TABLES, shipped, tables_of};
use crate::run::failure::Failure;
use crate::yaml::diagnostic::Diagnostic;

/// Write a pipeline to edit, or a starter project with copies of all the built-in ones
#[derive(Args)]
#[command(
    after_help = "Examples:\n  antenna init --list\n  antenna init --from lhc && antenna run lhc.yaml\n  \
        antenna init my-study && cd my-study && antenna run study.yaml"
)]
pub struct Init {
    /// The project's folder. No file in it is overwritten
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
    /// Write only this built-in pipeline, as NAME.yaml, and the files that it needs
    #[arg(long, value_name = "NAME")]
    from: Option<String>,
    /// List the built-in pipelines, and write nothing
    #[arg(long, conflicts_with_all = ["from", "folder"])]
    list: bool,
}

/// Files' names and contents. The first is the pipeline to edit.
type Contents = Vec<(String, String)>;

fn whole_project() -> Contents {
    let mut contents = Vec::from(SHIPPED.map(|(name, _, text)| match name {
        "starter" => (
            "study.yaml".to_owned(),
            format!(
                "# yaml-language-server: $schema=pipeline.schema.json\n{}",
                text.replace("starter.yaml", "study.yaml")
            ),
        ),
        _ => (format!("pipelines/{name}.yaml"), text.to_owned()),
    }));
    contents.sort_by_key(|(name, _)| name != "study.yaml");
    contents.push(("pipeline.schema.json".to_owned(), format!("{:#}\n", schema())));
    contents.extend(TABLES.map(|(name, text)| (format!("pipelines/{name}"), text.to_owned())));
    contents.push((".gitignore".to_owned(), "/cache\n/out\n".to_owned()));
    contents
}

impl Init {
    fn one_pipeline(&self, name: &str) -> Result<Contents, Diagnostic> {
        if self.folder.extension().is_some_and(|own| own == "yaml" || own == "yml") {
            let cause = format!("expected a folder; the pipeline is written in it as {name}.yaml");
            return Err(Diagnostic::about(self.folder.display(), cause));
        }
        let text =
            shipped(name).map_err(|cause| Diagnostic::about(format!("--from {name}"), cause))?;
        let mut contents = vec![(format!("{name}.yaml"), text.replace("run pipelines/", "run "))];
        for (name, table) in tables_of(text) {
            // The pipeline would read other data than it was written for.
            let path = self.folder.join(name);
            if fs::read(&path).is_ok_and(|found| found != table.as_bytes()) {
                return Err(Diagnostic::about(
                    path.display(),
                    "it exists already with other content; choose another folder",
                ));
            }
            contents.push((name.to_owned(), table.to_owned()));
        }
        Ok(contents)
    }

    pub fn execute(self) -> Result<(), Failure> {
        if self.list {
            let width = SHIPPED.iter().map(|(name, ..)| name.len()).max().unwrap_or(0);
            let lines = SHIPPED.map(|(name, summary, _)| format!("{name:width$}  {summary}\n"));
            return print(lines.concat());
        }
        let contents = self.from.as_ref().map_or_else(
            || Ok(whole_project()),
            |name| self.one_pipeline(name.trim_end_matches(".yaml")),
        )?;
        let (main, _) = &contents[0];
        let is_taken = |name: &str| fs::symlink_metadata(self.folder.join(name)).is_ok();
        if is_taken(main) {
            let cause = "it exists already, and is left as it is";
            return Err(Diagnostic::about(self.folder.join(main).display(), cause).into());
        }
        for (name, text) in contents.iter().filter(|(name, _)| !is_taken(name)) {
            let path = self.folder.join(name);
            let folder = path.parent().unwrap_or(&self.folder);
            fs::create_dir_all(folder).map_err(FileError::to("create", folder))?;
            files::write(&path, text.as_bytes(), Access::Usual)?;
            say(format!("wrote {}", path.display()));
        }
        say(format!("In that folder, edit {main} and then: antenna run {main}"));
        Ok(())
    }
}
