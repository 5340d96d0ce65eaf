//! Reads an AWS profile from the files `config` and `credentials` in `~/.aws`.

use std::collections::HashMap;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::words::{invalid, variable};
use crate::store::files::from_home;
use crate::store::remote::interface::RemoteError;

const DEFAULT: &str = "default";
/// The settings that make a profile get its credentials from a login, a server or another program.
const OTHER_SOURCES: [&str; 7] = [
    "role_arn",
    "sso_session",
    "sso_start_url",
    "login_session",
    "credential_process",
    "credential_source",
    "web_identity_token_file",
];

/// The settings of one section. A key that is indented below `s3 =` is stored as `s3.KEY`.
type Section = HashMap<String, String>;

pub struct Profile {
    pub name: String,
    /// Whether the user asked for this profile by name.
    pub is_chosen: bool,
    /// Whether either file defines this profile.
    pub exists: bool,
    values: Section,
}

/// Parses the file that the environment variable `name` gives, or else `usual`. A missing file is empty.
fn sections(name: &str, usual: &str) -> Result<HashMap<String, Section>, RemoteError> {
    let path: PathBuf = from_home(Path::new(&variable(name).unwrap_or(usual.to_owned())));
    let text = match std::fs::read(&path) {
        Ok(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
        Err(error) if error.kind() == ErrorKind::NotFound => String::new(),
        Err(error) => return invalid(format!("cannot read {}: {error}", path.display())),
    };
    let mut sections = HashMap::<String, Section>::new();
    // `parent` is the enclosing key, which has no value, and its indentation.
    let (mut title, mut parent) = (String::new(), None::<(String, usize)>);
    for (number, whole) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
        let (line, indent) = (whole.trim(), whole.len() - whole.trim_start().len());
        if line.is_empty() || line.starts_with(['#', ';']) {
            continue;
        }
        if let Some((inside, _)) = line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            title = Vec::from_iter(inside.split_whitespace()).join(" ").replace(['"', '\''], "");
            sections.entry(title.clone()).or_default();
            parent = None;
            continue;
        }
        // The error does not quote the line, which may hold a secret.
        let Some((key, value)) = line.split_once(['=', ':']) else {
            return invalid(format!(
                "{}:{number}: expected `key = value` or `[profile]`",
                path.display()
            ));
        };
        let (key, value) = (key.trim().to_lowercase(), value.trim().to_owned());
        parent = parent.filter(|(_, outer)| indent > *outer);
        let key = parent.as_ref().map_or(key.clone(), |(outer, _)| format!("{outer}.{key}"));
        if value.is_empty() {
            parent.get_or_insert((key, indent));
        } else {
            sections.entry(title.clone()).or_default().insert(key, value);
        }
    }
    Ok(sections)
}

impl Profile {
    /// Reads the profile that `AWS_PROFILE` names, or else the default profile.
    pub fn read() -> Result<Self, RemoteError> {
        let chosen = variable("AWS_PROFILE").or(variable("AWS_DEFAULT_PROFILE"));
        let name = chosen.clone().unwrap_or(DEFAULT.to_owned());
        let mut config = sections("AWS_CONFIG_FILE", "~/.aws/config")?;
        let mut keys = sections("AWS_SHARED_CREDENTIALS_FILE", "~/.aws/credentials")?;
        // Later sections override earlier ones.
        let parts = [
            config.remove(DEFAULT).filter(|_| name == DEFAULT),
            config.remove(&format!("profile {name}")),
            keys.remove(&name),
        ];
        let exists = parts.iter().any(Option::is_some);
        let mut values = Section::from_iter(parts.into_iter().flatten().flatten());
        let services =
            values.get("services").and_then(|own| config.remove(&format!("services {own}")));
        values.extend(services.unwrap_or_default());
        Ok(Self { name, is_chosen: chosen.is_some(), exists, values })
    }

    pub fn get(&self, key: &str) -> Option<String> {
        self.values.get(key).cloned()
    }

    /// Returns the setting, if any, that makes this profile get its credentials from elsewhere.
    pub fn other_source(&self) -> Option<&'static str> {
        // Amazon's tools prefer keys in the profile to a program, but not to a role or a login.
        let is_unused = |key: &str| {
            key == "credential_process" && self.values.contains_key("aws_access_key_id")
        };
        OTHER_SOURCES.into_iter().find(|key| self.values.contains_key(*key) && !is_unused(key))
    }
}
