//! `antenna init`

use std::fs;
use std::path::PathBuf;

use clap::Args;
use flow::store::files::{self, Access, FileError};

use super::terminal::say;
use crate::kinds::schema::schema;
use crate::pipeline::builtin::{SHIPPED, TABLES};
use crate::run::failure::Failure;
use crate::yaml::diagnostic::Diagnostic;

/// Write a commented starter project, with copies of the built-in pipelines
#[derive(Args)]
#[command(
    after_help = "Example:\n  antenna init my-study && cd my-study && antenna run study.yaml"
)]
pub struct Init {
    /// The project's folder. No file in it is overwritten
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
}

impl Init {
    pub fn execute(self) -> Result<(), Failure> {
        let mut contents = vec![("pipeline.schema.json".to_owned(), format!("{:#}\n", schema()))];
        contents.extend(SHIPPED.map(|(name, text)| match name {
            "starter" => (
                "study.yaml".to_owned(),
                format!("# yaml-language-server: $schema=pipeline.schema.json\n{text}"),
            ),
            _ => (format!("pipelines/{name}.yaml"), text.to_owned()),
        }));
        contents.extend(TABLES.map(|(name, text)| (format!("pipelines/{name}"), text.to_owned())));
        let is_taken = |name: &str| fs::symlink_metadata(self.folder.join(name)).is_ok();
        if is_taken("study.yaml") {
            return Err(Diagnostic::about(
                self.folder.join("study.yaml").display(),
                "it exists already, and is left as it is",
            )
            .into());
        }
        contents.push((".gitignore".to_owned(), "/cache\n/out\n".to_owned()));
        let pipelines = self.folder.join("pipelines/data");
        fs::create_dir_all(&pipelines).map_err(FileError::to("create", &pipelines))?;
        for (name, text) in contents.iter().filter(|(name, _)| !is_taken(name)) {
            files::write(&self.folder.join(name), text.as_bytes(), Access::Usual)?;
            say(format!("wrote {}", self.folder.join(name).display()));
        }
        say("In that folder, edit study.yaml and then: antenna run study.yaml");
        Ok(())
    }
}
