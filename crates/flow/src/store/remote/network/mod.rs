//! S3 buckets and static HTTP servers.

mod client;
mod profile;
mod s3;
mod settings;
mod signature;
mod words;

use std::sync::atomic::{AtomicBool, Ordering};

use bytes::Bytes;
use percent_encoding::{CONTROLS, utf8_percent_encode};
use reqwest::{Method, Request, StatusCode, Url};

use super::bundle::Bundle;
use super::interface::{MAX_ARTIFACT_BYTES, Notify, Remote, RemoteError, without_secrets};
use crate::store::cache::Cache;
use crate::store::key::Key;
use client::{Client, Reply};
use s3::Bucket;

/// The size limit of a downloaded bundle, which is held in memory.
const MAX_BUNDLE_BYTES: u64 = 4 << 30;

/// The codes with which servers refuse a key or a token.
const WRONG_KEYS: [&str; 7] = [
    "InvalidAccessKeyId",
    "SignatureDoesNotMatch",
    "ExpiredToken",
    "InvalidToken",
    "InvalidTokenId",
    "InvalidClientTokenId",
    "TokenRefreshRequired",
];

enum Server {
    Http(Client, Url),
    /// A bucket, and the prefix within it.
    S3(Box<Bucket>, String),
}

struct Network {
    server: Server,
    was_denied: AtomicBool,
}

pub fn open(address: &str, to_write: bool, notify: Notify) -> Result<Box<dyn Remote>, RemoteError> {
    let invalid = |cause: &str| RemoteError::Invalid(cause.to_owned());
    let shown = without_secrets(address);
    // Links to Zenodo have either ending, and may have a query.
    let is_bundle = [".zip", ".zip/content"].iter().any(|end| shown.to_lowercase().ends_with(end));
    if !address.starts_with(&shown) || (shown != address && !is_bundle) {
        return Err(invalid(
            "a URL may not hold a user or a password, and only a bundle's may have a query; for S3, set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY",
        ));
    }
    let server = match address.strip_prefix("s3://") {
        Some(location) => {
            let (bucket, prefix) = location.split_once('/').unwrap_or((location, ""));
            let parts: Vec<&str> = prefix.split('/').filter(|part| !part.is_empty()).collect();
            if parts.iter().any(|part| [".", ".."].contains(part)) {
                return Err(invalid("a prefix cannot have `.` or `..` as a part"));
            }
            Server::S3(Box::new(Bucket::open(bucket, notify)?), parts.join("/"))
        }
        None => {
            let url = Url::parse(address).map_err(|error| invalid(&error.to_string()))?;
            Server::Http(Client::new(|builder| builder, url.scheme() == "http", notify)?, url)
        }
    };
    let network = Network { server, was_denied: AtomicBool::new(false) };
    if !is_bundle {
        return Ok(Box::new(network));
    }
    // In a bucket, a name ending in `.zip` may also be a prefix. Both reading and writing take it as a prefix
    // unless an object has that name.
    let is_bucket = matches!(network.server, Server::S3(..));
    if is_bucket && !network.exists("")? {
        notify(
            "there is no bundle of this name, so it is taken as a prefix; `antenna bundle` makes a bundle",
        );
        return Ok(Box::new(network));
    }
    if to_write {
        return Err(invalid("a bundle is read-only; push to a prefix of another name"));
    }
    let reply = network.send(&Method::GET, "", &Bytes::new(), MAX_BUNDLE_BYTES)?;
    // A server may send a page of its own in place of the file.
    let bundle = Bundle::of_bytes(successful(reply)?);
    Ok(Box::new(bundle.map_err(|error| RemoteError::Unreachable(error.to_string()))?))
}

/// Returns `prefix` in its legacy spelling, with some characters percent-encoded. Reads fall back on it.
fn released_prefix(prefix: &str) -> String {
    let encode = |character: char| match character.to_string() {
        text if "\\{^}%`]\">[~<#|*?".contains(character) => format!("%{:02X}", text.as_bytes()[0]),
        text => utf8_percent_encode(&text, CONTROLS).to_string(),
    };
    prefix.chars().map(encode).collect()
}

fn joined(prefix: &str, name: &str) -> String {
    format!("{prefix}/{name}").trim_matches('/').to_owned()
}

fn successful(reply: Reply) -> Result<Vec<u8>, RemoteError> {
    let advice = match reply.element("Code") {
        _ if reply.status.is_success() => return Ok(reply.body),
        Some(code) if WRONG_KEYS.contains(&code) => {
            "; the AWS keys in the environment are wrong, or have expired, or else those of the profile"
        }
        Some("RequestTimeTooSkewed") => "; this machine's clock is wrong",
        _ if reply.status == StatusCode::UNAUTHORIZED => {
            "; it wants credentials that it did not get, so for S3 check the keys in the environment or the profile; an HTTP remote must be public"
        }
        _ => "",
    };
    Err(RemoteError::Unreachable(format!("{}{advice}", reply.describe())))
}

impl Network {
    /// Sends a request for the file `name` below the address, or for the address itself if `name` is empty.
    fn send(
        &self,
        method: &Method,
        name: &str,
        body: &Bytes,
        limit: u64,
    ) -> Result<Reply, RemoteError> {
        match &self.server {
            Server::S3(bucket, prefix) => bucket.send(method, &joined(prefix, name), body, limit),
            Server::Http(client, base) => {
                let mut url = base.clone();
                url.set_path(&joined(base.path().trim_end_matches('/'), name));
                client.send(|| Request::new(method.clone(), url.clone()), name, limit)
            }
        }
    }

    /// Returns whether the file `name` exists and may be read.
    fn exists(&self, name: &str) -> Result<bool, RemoteError> {
        Ok(self.send(&Method::HEAD, name, &Bytes::new(), u64::MAX)?.status == StatusCode::OK)
    }

    /// Returns the file in `reply`, or `None` if it is missing. S3 reports a missing file as `AccessDenied`
    /// to a client that may not list the bucket.
    fn file(&self, reply: Reply) -> Result<Option<Vec<u8>>, RemoteError> {
        match (reply.status, reply.element("Code")) {
            (StatusCode::NOT_FOUND, code) if code != Some("NoSuchBucket") => Ok(None),
            (StatusCode::FORBIDDEN, Some("AccessDenied")) => {
                self.was_denied.store(true, Ordering::Relaxed);
                Ok(None)
            }
            _ => successful(reply).map(Some),
        }
    }
}

impl Remote for Network {
    fn get(&self, key: Key) -> Result<Option<Vec<u8>>, RemoteError> {
        let (name, none) = (Cache::name(key), Bytes::new());
        match (self.file(self.send(&Method::GET, &name, &none, MAX_ARTIFACT_BYTES)?)?, &self.server)
        {
            (None, Server::S3(bucket, prefix)) if released_prefix(prefix) != *prefix => {
                let object = joined(&released_prefix(prefix), &name);
                self.file(bucket.send(&Method::GET, &object, &none, MAX_ARTIFACT_BYTES)?)
            }
            (found, _) => Ok(found),
        }
    }

    fn has(&self, key: Key) -> Result<bool, RemoteError> {
        match self.send(&Method::HEAD, &Cache::name(key), &Bytes::new(), u64::MAX)?.status {
            StatusCode::OK => Ok(true),
            StatusCode::NOT_FOUND => Ok(false),
            // Only the body of a GET reply distinguishes a missing file from wrong credentials.
            _ => Ok(self.get(key)?.is_some()),
        }
    }

    fn put(&self, key: Key, bytes: Vec<u8>) -> Result<(), RemoteError> {
        successful(self.send(&Method::PUT, &Cache::name(key), &bytes.into(), MAX_ARTIFACT_BYTES)?)
            .map(drop)
    }

    fn why_missing(&self) -> Option<&'static str> {
        self.was_denied.load(Ordering::Relaxed).then_some(
            "the server answered 403 AccessDenied, which means a missing file, or no right to read it",
        )
    }
}
