//! S3 settings, from the environment variables and profiles that Amazon's tools and `object_store` read.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use md5::{Digest, Md5};
use reqwest::{Certificate, Url};

use super::profile::Profile;
use super::signature::{Credentials, Headers};
use super::words::{invalid, is_plain, variable};
use crate::store::files::from_home;
use crate::store::remote::interface::{Notify, RemoteError, without_secrets};

/// The environment variables for encryption with a server-held key, and the upload headers that they set.
const ENCRYPTION: [(&str, &str); 2] = [
    ("AWS_SERVER_SIDE_ENCRYPTION", "x-amz-server-side-encryption"),
    ("AWS_SSE_KMS_KEY_ID", "x-amz-server-side-encryption-aws-kms-key-id"),
];
const CUSTOMER_KEY: &str = "AWS_SSE_CUSTOMER_KEY_BASE64";
/// The length of a key for AES-256.
const KEY_BYTES: usize = 32;

/// Where a request names its bucket.
#[derive(Clone, Copy, PartialEq)]
pub enum Addressing {
    /// As the first part of the path.
    Path,
    /// As a subdomain of the server's host name.
    Host,
    /// Nowhere, because the user's endpoint already includes the bucket.
    Endpoint,
}

pub struct Settings {
    /// The server's URL. The default is Amazon's server.
    pub endpoint: Option<Url>,
    pub addressing: Addressing,
    pub region: String,
    /// Without credentials, access is anonymous. No metadata service is asked, as that hangs on a cluster.
    pub credentials: Option<Credentials>,
    /// If set, only these root certificates are trusted.
    pub certificates: Option<Vec<Certificate>>,
    /// The headers sent with every request. Uploads also get `upload_headers`.
    pub headers: Headers,
    pub upload_headers: Headers,
}

/// A setting, with the place that it comes from.
struct Found {
    place: String,
    text: String,
}

/// Returns the first of `variables` that is set, or else the first of `keys` that the profile has.
fn find(variables: &[&str], profile: &Profile, keys: &[&str]) -> Option<Found> {
    let set = |name: &&str| Some(Found { place: (*name).to_owned(), text: variable(name)? });
    let written = |key: &&str| {
        let place = format!("`{key}` of the AWS profile `{}`", profile.name);
        Some(Found { place, text: profile.get(key)? })
    };
    variables.iter().find_map(set).or_else(|| keys.iter().find_map(written))
}

/// Returns a setting's text, after checking that it is safe to put in an HTTP header.
fn word(found: Option<Found>) -> Result<Option<String>, RemoteError> {
    match found {
        Some(Found { place, text }) if !text.chars().all(|letter| letter.is_ascii_graphic()) => {
            invalid(format!("{place} holds a space or a control character"))
        }
        found => Ok(found.map(|found| found.text)),
    }
}

/// Reads a boolean environment variable.
fn switch(name: &str) -> Result<Option<bool>, RemoteError> {
    match variable(name).map(|text| text.to_lowercase()).as_deref() {
        None => Ok(None),
        Some("1" | "true" | "on" | "yes" | "y") => Ok(Some(true)),
        Some("0" | "false" | "off" | "no" | "n") => Ok(Some(false)),
        Some(_) => invalid(format!("{name} must be true or false")),
    }
}

fn endpoint(profile: &Profile) -> Result<Option<Url>, RemoteError> {
    let names = ["AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL", "AWS_ENDPOINT"];
    let Some(Found { place, text }) = find(&names, profile, &["s3.endpoint_url", "endpoint_url"])
    else {
        return Ok(None);
    };
    match Url::parse(&text) {
        Ok(url) if ["http", "https"].contains(&url.scheme()) && without_secrets(&text) == text => {
            Ok(Some(url))
        }
        _ => invalid(format!(
            "{place} must be a URL that starts with http:// or https://, without a user or a password"
        )),
    }
}

/// Reads the credentials from the environment, or else from the profile. The two are never mixed.
fn credentials(profile: &Profile, notify: Notify) -> Result<Option<Credentials>, RemoteError> {
    const VARIABLES: [&[&str]; 3] =
        [&["AWS_ACCESS_KEY_ID"], &["AWS_SECRET_ACCESS_KEY"], &["AWS_SESSION_TOKEN", "AWS_TOKEN"]];
    const KEYS: [&str; 3] = ["aws_access_key_id", "aws_secret_access_key", "aws_session_token"];
    if switch("AWS_SKIP_SIGNATURE")? == Some(true) {
        return Ok(None);
    }
    let [id, secret, token] = VARIABLES.map(|names| word(find(names, profile, &[])));
    match (id?, secret?) {
        (Some(id), Some(secret)) => return Ok(Some(Credentials { id, secret, token: token? })),
        (None, None) => {}
        _ => return invalid("set both AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or neither"),
    }
    let name = &profile.name;
    if profile.is_chosen && !profile.exists {
        return invalid(format!(
            "there is no AWS profile `{name}` in the files `config` and `credentials`"
        ));
    }
    if let Some(source) = profile.other_source() {
        let cause = format!(
            "the AWS profile `{name}` gets its keys by `{source}`, and only keys that are written in a profile can be read; \
            `aws configure export-credentials --format env` prints them as variables"
        );
        if profile.is_chosen {
            return invalid(cause);
        }
        notify(&format!("access is anonymous, as {cause}"));
        return Ok(None);
    }
    let [id, secret, token] = KEYS.map(|key| word(find(&[], profile, &[key])));
    match (id?, secret?) {
        (Some(id), Some(secret)) => Ok(Some(Credentials { id, secret, token: token? })),
        (None, None) => Ok(None),
        _ => {
            invalid(format!("the AWS profile `{name}` needs both `{}` and `{}`", KEYS[0], KEYS[1]))
        }
    }
}

fn certificates(profile: &Profile) -> Result<Option<Vec<Certificate>>, RemoteError> {
    let Some(Found { place, text: path }) = find(&["AWS_CA_BUNDLE"], profile, &["ca_bundle"])
    else {
        return Ok(None);
    };
    match std::fs::read(from_home(path.as_ref())).map(|text| Certificate::from_pem_bundle(&text)) {
        Ok(Ok(certificates)) if !certificates.is_empty() => Ok(Some(certificates)),
        Ok(_) => invalid(format!("{place}: {path} holds no certificate in PEM format")),
        Err(error) => invalid(format!("{place}: cannot read {path}: {error}")),
    }
}

/// Returns the headers for SSE-C: encryption with the user's own key, which every read must send too.
fn customer_key() -> Result<Option<Headers>, RemoteError> {
    let is_asked = variable(ENCRYPTION[0].0).is_some_and(|kind| kind.eq_ignore_ascii_case("sse-c"));
    let key = match (is_asked, variable(CUSTOMER_KEY)) {
        (false, None) => return Ok(None),
        (true, Some(key)) => key,
        _ => {
            return invalid(format!(
                "set both AWS_SERVER_SIDE_ENCRYPTION=sse-c and {CUSTOMER_KEY}, or neither"
            ));
        }
    };
    let Some(bytes) = STANDARD.decode(&key).ok().filter(|bytes| bytes.len() == KEY_BYTES) else {
        return invalid(format!("{CUSTOMER_KEY} must be a key of {KEY_BYTES} bytes, in base64"));
    };
    Ok(Some(Headers::from([
        ("x-amz-server-side-encryption-customer-algorithm", "AES256".to_owned()),
        ("x-amz-server-side-encryption-customer-key", key),
        ("x-amz-server-side-encryption-customer-key-md5", STANDARD.encode(Md5::digest(bytes))),
    ])))
}

/// Returns the headers that ask the server to encrypt an upload with a key of its own.
fn server_key(profile: &Profile) -> Result<Headers, RemoteError> {
    let mut headers = Headers::new();
    for (name, header) in ENCRYPTION {
        headers.extend(word(find(&[name], profile, &[]))?.map(|value| (header, value)));
    }
    if let Some(is_on) = switch("AWS_SSE_BUCKET_KEY_ENABLED")? {
        headers.insert("x-amz-server-side-encryption-bucket-key-enabled", is_on.to_string());
    }
    Ok(headers)
}

impl Settings {
    pub fn read(notify: Notify) -> Result<Self, RemoteError> {
        let profile = &Profile::read()?;
        let region = find(&["AWS_REGION", "AWS_DEFAULT_REGION"], profile, &["region"]);
        let region = region.map_or("us-east-1".to_owned(), |found| found.text);
        if !is_plain(&region) {
            return invalid("the name of the region is not valid");
        }
        let endpoint = endpoint(profile)?;
        let addressing = match switch("AWS_VIRTUAL_HOSTED_STYLE_REQUEST")? {
            Some(true) if endpoint.is_some() => Addressing::Endpoint,
            Some(true) => Addressing::Host,
            None if profile.get("s3.addressing_style").as_deref() == Some("virtual") => {
                Addressing::Host
            }
            _ => Addressing::Path,
        };
        let (mut headers, upload_headers) = match customer_key()? {
            Some(headers) => (headers, Headers::new()),
            None => (Headers::new(), server_key(profile)?),
        };
        let payer = variable("AWS_REQUEST_PAYER");
        if payer.as_deref() == Some("requester") || switch("AWS_REQUEST_PAYER")? == Some(true) {
            headers.insert("x-amz-request-payer", "requester".to_owned());
        }
        let (credentials, certificates) = (credentials(profile, notify)?, certificates(profile)?);
        Ok(Self {
            endpoint,
            addressing,
            region,
            credentials,
            certificates,
            headers,
            upload_headers,
        })
    }
}
