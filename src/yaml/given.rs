//! A pipeline or a value that a calling program passes as data instead of YAML text.

use std::sync::Arc;

use super::diagnostic::Place;
use super::node::{Node, Yaml};
use super::numbers::{Arrays, Numbers};
use super::source::Source;

/// These keys are omitted from a value's location, so that it reads as in `--set STAGE.NAME`.
const SILENT_KEYS: [&str; 2] = ["stages", "parameters"];
const GRID_NAME: &str = "arrays";

/// A YAML value, or in-memory data that replaces a file.
#[allow(missing_docs)]
pub enum Given {
    Null,
    Number(f64),
    Text(String),
    List(Vec<Given>),
    Map(Vec<(String, Given)>),
    /// The text of a table.
    Table {
        name: String,
        text: String,
    },
    /// A hydrodynamic grid, as the named columns of a data frame. Without names the lists are τ, x, y, T
    /// and perhaps vx and vy: either columns, or the nodes of each axis and then the values.
    Grid {
        names: Vec<String>,
        lists: Vec<Vec<f64>>,
    },
}

impl Given {
    /// Converts the data to a node. Each value's location is the path of keys that leads to it.
    pub(crate) fn into_node(self, source: Arc<Source>) -> Node {
        self.below("", source)
    }

    fn below(self, path: &str, source: Arc<Source>) -> Node {
        let at = |source: &Arc<Source>, value: Yaml| Node {
            value,
            place: Place { source: source.clone(), node: 0 },
        };
        let packed = || Source { folder: None, ..source.part(source.name.clone()) };
        let value = match self {
            Self::Null => Yaml::Null,
            Self::Number(number) => Yaml::Number(number),
            Self::Text(text) => Yaml::Text(text),
            Self::List(items) => {
                Yaml::List(items.into_iter().map(|item| item.below(path, source.clone())).collect())
            }
            Self::Map(entries) => {
                let entry = |(key, value): (String, Self)| {
                    let own = [path, &key].join(".");
                    let path = if SILENT_KEYS.contains(&key.as_str()) {
                        path
                    } else {
                        own.trim_start_matches('.')
                    };
                    let part = Arc::new(source.part(if path.is_empty() {
                        key.clone()
                    } else {
                        path.to_owned()
                    }));
                    (at(&part, Yaml::Text(key)), value.below(path, part))
                };
                Yaml::Map(entries.into_iter().map(entry).collect())
            }
            Self::Table { name, text } => {
                return at(
                    &Arc::new(packed().with_files([(name.clone(), text)].into())),
                    Yaml::Text(name),
                );
            }
            Self::Grid { names, lists } => {
                let lists = Numbers(lists.into_iter().map(Arc::new).collect());
                let arrays = Some(Arrays { names, lists });
                return at(
                    &Arc::new(Source { arrays, ..packed() }),
                    Yaml::Text(GRID_NAME.to_owned()),
                );
            }
        };
        at(&source, value)
    }
}
