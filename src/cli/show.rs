//! `antenna show`

use std::path::{Path, PathBuf};

use clap::Args;
use flow::store::artifact::Provenance;
use flow::store::cache::{Cache, Miss};
use flow::store::key::Key;

use super::arguments::CacheFolder;
use super::terminal::print;
use crate::output::files::{CSV_CHECKSUM, LAYOUT_CHECKSUM, Origin, origin};
use crate::output::recipes::{flat_parameters, spell};
use crate::run::failure::Failure;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::text::shortened;

/// Print the parameters, inputs and version behind an output file or a key
#[derive(Args)]
#[command(after_help = "\
Examples:
  antenna show out/spectrum.csv
  antenna show out/energy.pdf
  antenna show 3fa94c --csv > table.csv")]
pub struct Show {
    /// An output file, or a key or its first digits (at least 4)
    #[arg(value_name = "FILE|KEY")]
    subject: PathBuf,
    #[command(flatten)]
    cache: CacheFolder,
    /// Print the whole record as JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print a key's table as CSV instead
    #[arg(long)]
    csv: bool,
}

impl Show {
    pub fn execute(self) -> Result<(), Failure> {
        let cache = self.cache.open()?;
        let bad =
            |cause: String| Failure::BadInput(Diagnostic::about(self.subject.display(), cause));
        let origin = if self.subject.is_file() {
            origin(&self.subject).map_err(bad)?
        } else {
            Origin::Task(find(&cache, &self.subject)?)
        };
        let missed = |key: Key, miss: Miss| match miss {
            Miss::Absent => {
                bad(format!("the task {key} is not in the cache at `{}`", cache.root().display()))
            }
            other => Failure::Other(format!("entry {key} cannot be used: {other}")),
        };
        match origin {
            Origin::Task(key) if self.csv => {
                print(cache.load(key).map_err(|miss| missed(key, miss))?.to_csv(true))
            }
            Origin::Recorded(_) if self.csv => Err(bad("--csv takes a key".to_owned())),
            Origin::Task(key) => {
                self.print(&cache.provenance(key).map_err(|miss| missed(key, miss))?)
            }
            Origin::Recorded(provenance) => self.print(&provenance),
        }
    }

    fn print(&self, Provenance { recipe, version }: &Provenance) -> Result<(), Failure> {
        const INPUTS_SHOWN: usize = 12;
        if self.json {
            return print(format!(
                "{:#}\n",
                serde_json::json!({"key": recipe.key(), "version": version, "recipe": recipe})
            ));
        }
        let mut lines = vec![
            format!("kind:     {} (revision {})", recipe.kind, recipe.revision),
            format!("key:      {}", recipe.key()),
            format!("version:  qcd-antenna {version}"),
            "parameters:".to_owned(),
        ];
        let mut parameters = flat_parameters(recipe);
        let drawn = parameters
            .remove("data")
            .map(crate::output::layout::parameter_values)
            .unwrap_or_default();
        parameters.extend(drawn.iter().map(|(name, values)| (name.as_str(), values)));
        parameters
            .retain(|name, _| ![CSV_CHECKSUM, LAYOUT_CHECKSUM, "style", "grids"].contains(name));
        lines.extend(parameters.iter().map(|(name, value)| {
            let meaning = if *name == "theta_c_rad" { " (θ̄_c = 2/(μL))" } else { "" };
            format!("  {name}{meaning}: {}", shortened(&spell(value), 90))
        }));
        lines.push(format!("inputs:{}", if recipe.inputs.is_empty() { "   none" } else { "" }));
        lines.extend(
            recipe
                .inputs
                .iter()
                .take(INPUTS_SHOWN)
                .map(|input| format!("  {} {}", input.key.short(), input.kind)),
        );
        lines.extend(
            recipe
                .inputs
                .len()
                .checked_sub(INPUTS_SHOWN + 1)
                .map(|more| format!("  and {} more; --json lists all", more + 1)),
        );
        print(lines.join("\n") + "\n")
    }
}

/// The one key in the cache that starts with `digits`.
fn find(cache: &Cache, digits: &Path) -> Result<Key, Failure> {
    let bad = |cause: String| Err(Diagnostic::about(digits.display(), cause).into());
    let digits = digits.to_string_lossy().to_lowercase();
    if digits.len() < 4 || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return bad("this is neither a file nor the first 4 or more digits of a key".to_owned());
    }
    if let Ok(key) = digits.parse() {
        return Ok(key);
    }
    // A task in a pack shares its first two digits with that.
    let entries =
        cache.entries()?.into_iter().filter(|entry| entry.key.short()[..2] == digits[..2]);
    let mut keys = Vec::from_iter(entries.flat_map(|entry| cache.keys_in(&entry)));
    keys.retain(|key| key.to_string().starts_with(&digits));
    keys.sort();
    keys.dedup();
    match keys[..] {
        [key] => Ok(key),
        [] => bad(format!("no key in the cache {} starts with this", cache.root().display())),
        _ => bad(format!("{} keys start with this; give more digits", keys.len())),
    }
}
